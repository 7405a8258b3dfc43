#include "stream/table/columns/layout.h"

#include "stream/table/columns/names.h"

#include <stdio.h>

hm_excerpt hm_column_label(hm_row names, size_t column)
{
    hm_excerpt label = hm_cell_excerpt(hm_cell_trim(hm_row_cell(names, column)));
    if (!label.text[0])
        (void)snprintf(label.text, sizeof label.text, "column %zu", column + 1);
    return label;
}

size_t hm_column_find(hm_row names, hm_text wanted)
{
    for (size_t i = 0; i < names.count; i++) {
        hm_text name = hm_cell_trim(names.cells[i]);
        if (name.size == wanted.size && memcmp(name.data, wanted.data, name.size) == 0)
            return i;
    }
    hm_name_key key = hm_name_key_of(wanted);
    char word[sizeof key.text + 1] = {0};
    memcpy(word, key.text, key.size);
    size_t found = HM_NO_COLUMN, matches = 0;
    for (size_t i = 0; i < names.count; i++) {
        hm_name_key name = hm_name_key_of(names.cells[i]);
        if (hm_name_key_rank(&name, word) && (!key.unit[0] || strcmp(key.unit, name.unit) == 0)) {
            found = i;
            matches++;
        }
    }
    return matches == 1 ? found : HM_NO_COLUMN;
}

hm_excerpt hm_column_selector(hm_row names, size_t column)
{
    hm_excerpt selector = hm_column_label(names, column);
    if (hm_column_find(names, hm_text_of(selector.text)) != column || strchr(selector.text, '`') ||
        strcmp(selector.text, "none") == 0 || selector.text[0] == '-')
        (void)snprintf(selector.text, sizeof selector.text, "%zu", column + 1);
    return selector;
}
