#include "stream/table/delimited/filler.h"

#include "core/base/array.h"

hm_text hm_csv_uncomment(hm_text record, char delimiter)
{
    if (record.size < 2 || record.data[0] != '#' ||
        (delimiter != ' ' && record.data[1] == delimiter))
        return record; /* # may name the column that numbers the rows */
    return (hm_text){record.data + 1, record.size - 1};
}

/* ----+----, +----+ or |:---|. */
static bool is_rule(hm_text record)
{
    for (size_t i = 0; i < record.size; i++)
        if (!record.data[i] || !strchr("-=+|:,; \t", record.data[i]))
            return false;
    return memmem(record.data, record.size, "---", 3) || memmem(record.data, record.size, "===", 3);
}

/* psql's "(2 rows)" in any language, SQL Server's "(2 rows affected)", MySQL's "2 rows in set" and
 * Oracle's "2 rows selected". */
static bool is_row_count(hm_text record)
{
    bool in_brackets =
        record.size > 2 && *record.data == '(' && record.data[record.size - 1] == ')';
    size_t at = in_brackets;
    while (at < record.size && hm_is_digit(record.data[at]))
        at++;
    if (at == (size_t)in_brackets || at + 1 >= record.size || record.data[at] != ' ')
        return false;
    hm_text words = {record.data + at + 1, record.size - at - 1};
    if (!in_brackets)
        return hm_text_starts_like(words, hm_text_of("rows in set")) ||
               hm_text_starts_like(words, hm_text_of("row in set")) ||
               hm_text_starts_like(words, hm_text_of("rows selected"));
    for (size_t i = 0; i < words.size; i++)
        if (hm_is_digit(words.data[i]))
            return false;
    return true;
}

/* psql's "Time: 0.5 ms". */
static bool is_timing(hm_text record)
{
    return record.size > strlen("Time: 0 ms") && memcmp(record.data, "Time: ", 6) == 0 &&
           memcmp(record.data + record.size - 3, " ms", 3) == 0;
}

bool hm_csv_is_filler(hm_text record)
{
    record = hm_cell_trim(record);
    return record.size == 0 || hm_text_rank(record, "\x1a ``` ```csv ```tsv ```text") ||
           is_rule(record) || is_row_count(record) || is_timing(record);
}

bool hm_csv_has_comment_mark(hm_text record)
{
    static const char *const ERRORS[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    if (record.size == 0 || record.data[0] != '#')
        return false;
    for (size_t i = 0; i < HM_COUNT_OF(ERRORS); i++)
        if (hm_text_starts_like(record, hm_text_of(ERRORS[i])))
            return false;
    return true;
}
