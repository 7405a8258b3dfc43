#include "stream/table/columns/layout.h"

#include <stdio.h>

hm_excerpt hm_column_label(hm_row names, size_t column)
{
    hm_excerpt label = hm_cell_excerpt(hm_cell_trim(hm_row_cell(names, column)));
    if (!label.text[0])
        (void)snprintf(label.text, sizeof label.text, "column %zu", column + 1);
    return label;
}
