#include "stream/table/head.h"

#include "stream/table/names.h"
#include "stream/table/quantity.h"

enum { CONVINCING_RUN = 3 }; /* rows; fewer may be a title with numbers in it */

hm_text hm_head_uncomment(hm_text record, char delimiter)
{
    if (record.size < 2 || record.data[0] != '#' ||
        (delimiter != ' ' && record.data[1] == delimiter))
        return record; /* # may name the column that numbers the rows */
    return (hm_text){record.data + 1, record.size - 1};
}

bool hm_head_is_filler(hm_text record)
{
    record = hm_cell_trim(record);
    return record.size == 0 || hm_text_rank(record, "\x1a ``` ```csv ```tsv ```text");
}

bool hm_head_has_comment_mark(hm_text record)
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

bool hm_head_is_value(hm_text cell)
{
    hm_quantity number;
    return hm_quantity_guess(cell, &number) || hm_cell_is_geometry(cell) || hm_cell_is_point(cell);
}

/* A record that is malformed under this delimiter has no cells. */
static hm_status try_split(hm_splitter *splitter, hm_text record, char delimiter, hm_row *row,
                           hm_error *err)
{
    hm_status status = hm_split(splitter, record, delimiter, err);
    *row = (hm_row){splitter->cells, status == HM_OK ? splitter->count : 0};
    return status == HM_ERR_DATA ? HM_OK : status;
}

static void settle(hm_head *head, char delimiter, size_t header, size_t first_row)
{
    head->delimiter = delimiter;
    head->header = header;
    head->first_row = first_row;
    head->is_settled = true;
}

/* How much a row looks like data. */
typedef struct {
    size_t width, values, others;
    bool has_geometry;
} likeness;

static likeness likeness_of(hm_row row)
{
    likeness found = {.width = row.count};
    for (size_t i = 0; i < row.count; i++) {
        found.has_geometry |= row.count > 1 && hm_cell_is_geometry(row.cells[i]);
        if (hm_head_is_value(row.cells[i]))
            found.values++;
        else if (!hm_cell_is_void(row.cells[i]))
            found.others++;
    }
    return found;
}

/* Titles and comments are full of spaces, so a header among them must fit its rows closely. */
static bool follows(const hm_head_candidate *header, char delimiter, hm_row row, hm_text record)
{
    if (!header->found || !hm_head_is_value(hm_row_cell(row, header->probe)))
        return false;
    if (hm_head_has_comment_mark(record) &&
        (row.count != header->width || record.size < 2 || record.data[1] == ' '))
        return false;
    if (header->width == 1) /* a title may be one word too, such as Coordinates */
        return hm_cell_is_geometry(row.cells[0]) || hm_cell_is_point(row.cells[0]);
    if (header->is_comment)
        return row.count == header->width;
    return delimiter != ' ' || row.count >= header->width;
}

/* Looks at the latest record as a header. */
static hm_status consider_header(hm_head *head, hm_splitter *splitter, char delimiter,
                                 hm_head_candidate *candidate, hm_error *err)
{
    hm_text record = hm_head_text(head, head->count - 1);
    hm_text names = hm_head_uncomment(record, delimiter);
    bool is_comment = names.size != record.size;
    if (is_comment && candidate->found && !candidate->is_comment)
        return HM_OK;
    hm_row row;
    HM_TRY(try_split(splitter, names, delimiter, &row, err));
    size_t probe = hm_layout_probe(head->options, row);
    /* A row of units, such as degrees_east and degrees_north, does not replace its header. */
    bool is_units = candidate->found && hm_name_is_unit(hm_row_cell(row, candidate->probe)) &&
                    row.count == candidate->width;
    if (probe != HM_NO_COLUMN && !is_units)
        *candidate = (hm_head_candidate){true, is_comment, head->count - 1, row.count, probe};
    return HM_OK;
}

/* The nearest record above the data with as many cells is its header, though no name is known. */
static hm_status settle_on_run(hm_head *head, hm_splitter *splitter, hm_error *err)
{
    char delimiter = head->run_delimiter;
    hm_row row;
    HM_TRY(try_split(splitter, hm_head_text(head, head->run_start), delimiter, &row, err));
    size_t width = hm_row_extent(row), count = row.count;
    size_t header = HM_NO_RECORD, first_row = head->run_start;
    for (size_t i = head->run_start; i-- > 0 && header == HM_NO_RECORD;) {
        hm_text record = hm_head_text(head, i);
        HM_TRY(try_split(splitter, record, delimiter, &row, err));
        size_t extent = hm_row_extent(row);
        bool fits = delimiter == ' ' ? extent == width : extent > 1 && 2 * extent > width;
        if (hm_head_has_comment_mark(record))
            continue;
        if (fits && likeness_of(row).values == 0)
            header = i;
        else if (row.count == count && i + 1 == first_row && likeness_of(row).values + 1 >= count)
            first_row = i; /* a row with a blank or a fault, which must not pass for a title */
    }
    settle(head, delimiter, header, first_row);
    return HM_OK;
}

/* A lone line with words in it, and unlike the next, was a title with some numbers. */
static void extend_run(hm_head *head, char delimiter, likeness row)
{
    bool was_title = head->run_length == 1 && head->run_has_words && row.width != head->run_width;
    if (head->run_length == 0 || was_title ||
        (delimiter != head->run_delimiter && head->run_length == 1)) {
        head->run_start = head->count - 1;
        head->run_length = 0;
        head->run_delimiter = delimiter;
        head->run_width = row.width;
        head->run_has_words = row.others > 0 && !row.has_geometry;
    }
    head->run_length++;
}

/* Whether more rows could change nothing, or a live feed can't wait for them. */
static bool run_is_enough(const hm_head *head, likeness row)
{
    const char *const *columns = head->options->columns;
    bool is_told = columns[HM_COLUMN_X] || columns[HM_COLUMN_GEOMETRY];
    bool is_sure = row.others == 0 || row.has_geometry || head->run_length >= CONVINCING_RUN;
    if (is_sure && ((is_told && columns[HM_COLUMN_ID]) || row.values + row.others == 2))
        return true;
    return head->run_length >= (head->options->live ? CONVINCING_RUN : HM_HEAD_SAMPLE_ROWS);
}

/* The delimiter under which a record made the widest header, or HM_NO_RECORD. Where there is data
 * that did not fit, a comment or words between spaces were no header. */
static size_t best_candidate(const hm_head *head, const char *delimiters)
{
    size_t best = HM_NO_RECORD;
    for (size_t i = 0; delimiters[i]; i++) {
        const hm_head_candidate *next = &head->candidates[i];
        bool is_prose = next->is_comment || (delimiters[i] == ' ' && head->run_length > 0 &&
                                             head->run_delimiter != ' ');
        if (next->found && !(is_prose && head->run_length > 0) &&
            (best == HM_NO_RECORD ||
             (delimiters[i] != ' ' && next->width > head->candidates[best].width)))
            best = i;
    }
    return best;
}

static const char *delimiters_to_try(const hm_head *head, char only[2])
{
    only[0] = head->delimiter;
    only[1] = '\0';
    return head->delimiter ? only : HM_DELIMITERS;
}

static hm_status examine(hm_head *head, hm_splitter *splitter, hm_error *err)
{
    hm_text record = hm_head_text(head, head->count - 1);
    char only[2], best_delimiter = 0;
    const char *delimiters = delimiters_to_try(head, only);
    likeness best = {0};
    for (size_t i = 0; delimiters[i]; i++) {
        hm_row row;
        HM_TRY(try_split(splitter, record, delimiters[i], &row, err));
        if (follows(&head->candidates[i], delimiters[i], row, record)) {
            settle(head, delimiters[i], head->candidates[i].record, head->count - 1);
            return HM_OK;
        }
        likeness next = likeness_of(row);
        /* "1,5 2,5" is two numbers between spaces. */
        bool is_better =
            !best_delimiter || (best.others > 0 && next.others == 0 && best_delimiter == ',');
        if ((next.values >= 2 || next.has_geometry) && is_better &&
            !hm_head_has_comment_mark(record)) {
            best = next;
            best_delimiter = delimiters[i];
        }
        if (next.values < 2 || head->run_length == 0)
            HM_TRY(consider_header(head, splitter, delimiters[i], &head->candidates[i], err));
    }
    if (!best_delimiter)
        return HM_OK;
    extend_run(head, best_delimiter, best);
    bool is_headerless = best_candidate(head, delimiters) == HM_NO_RECORD;
    return is_headerless && run_is_enough(head, best) ? settle_on_run(head, splitter, err) : HM_OK;
}

/* Excel's way of naming the delimiter, which it may also have put in quotes. */
static char declared_delimiter(hm_text record)
{
    size_t at = record.data[0] == '"';
    bool declares = record.size > at + 4 && !hm_is_letter(record.data[at + 4]) &&
                    hm_text_starts_like((hm_text){record.data + at, 4}, hm_text_of("sep="));
    return (char)(declares && record.data[at + 4] != '"' ? record.data[at + 4] : 0);
}

hm_status hm_head_add(hm_head *head, hm_splitter *splitter, hm_text record, uint64_t line,
                      hm_error *err)
{
    if (head->count == 0 && declared_delimiter(record)) {
        if (!head->options->delimiter)
            head->delimiter = declared_delimiter(record);
        return HM_OK;
    }
    head->records[head->count] = (hm_head_record){head->text.size, record.size, line};
    HM_TRY(hm_bytes_append(&head->text, record.data, record.size, err));
    head->count++;
    HM_TRY(examine(head, splitter, err));
    bool is_full = head->count == HM_HEAD_MAX_RECORDS || head->text.size > HM_HEAD_MAX_BYTES;
    return is_full && !head->is_settled ? hm_head_settle(head, splitter, err) : HM_OK;
}

/* Nothing looks like a table, so the first record stands as a header for the message. */
static hm_status settle_on_first(hm_head *head, hm_splitter *splitter, const char *delimiters,
                                 hm_error *err)
{
    size_t first = 0;
    while (first < head->count && hm_head_text(head, first).data[0] == '#')
        first++;
    hm_row row = {NULL, 0};
    for (; first < head->count && delimiters[1]; delimiters++) {
        HM_TRY(try_split(splitter, hm_head_text(head, first), *delimiters, &row, err));
        if (row.count > 1)
            break;
    }
    settle(head, *delimiters, first < head->count ? first : HM_NO_RECORD, HM_NO_RECORD);
    return HM_OK;
}

hm_status hm_head_settle(hm_head *head, hm_splitter *splitter, hm_error *err)
{
    char only[2];
    const char *delimiters = delimiters_to_try(head, only);
    size_t best = best_candidate(head, delimiters);
    if (best == HM_NO_RECORD)
        return head->run_length ? settle_on_run(head, splitter, err)
                                : settle_on_first(head, splitter, delimiters, err);
    size_t header = head->candidates[best].record;
    bool has_data = head->run_length > 0 && head->run_start > header;
    settle(head, delimiters[best], header, has_data ? head->run_start : HM_NO_RECORD);
    return HM_OK;
}
