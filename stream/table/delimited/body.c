#include "stream/table/delimited/body.h"

#include "stream/table/columns/guess.h"
#include "stream/table/columns/names.h"
#include "stream/table/delimited/filler.h"

#include <stdio.h>

enum { SAMPLED_CELL_BYTES = 4096 }; /* enough to tell what a cell holds */

static const char *delimiter_name(char delimiter)
{
    static const char *const NAMES[] = {"tabs", "semicolons", "bars", "commas", "spaces"};
    static const char KNOWN[] = HM_DELIMITERS;
    const char *known = strchr(KNOWN, delimiter);
    return known ? NAMES[known - KNOWN] : "the given delimiter";
}

/* Decimal commas between commas would make 3,5,4,5 the point (3, 5). */
static hm_status check_unnamed(hm_body *body, hm_row first, uint64_t line, hm_error *err)
{
    size_t named = hm_row_extent(body->names), extent = hm_row_extent(first);
    if (named == 0 || extent <= body->names.count)
        return HM_OK;
    bool is_split = body->delimiter == ',';
    for (size_t i = body->coordinate_column; i < body->coordinate_column + 2; i++)
        is_split = is_split && hm_cell_is_integer(hm_row_cell(first, i));
    if (is_split && !hm_intake_options(body->intake)->decimal_mark)
        return hm_intake_fail(body->intake, line, err,
                              "the row has %zu fields and the header %zu, as if commas in numbers "
                              "had split them; quote such numbers, or confirm with `decimal=point`",
                              extent, named);
    hm_intake_note(body->intake, false,
                   "rows have %zu fields, of which the header names the first %zu", extent, named);
    return HM_OK;
}

static hm_status adopt_layout(hm_body *body, const hm_row *rows, size_t count, uint64_t line,
                              hm_error *err)
{
    char syntax[80];
    (void)snprintf(syntax, sizeof syntax, "a row, separated by %s%s",
                   delimiter_name(body->delimiter), body->names.count ? "" : ", with no header");
    hm_table_start sample = {.names = body->names, .rows = rows, .row_count = count, .line = line};
    HM_TRY(hm_rows_start(&body->rows, &sample, "table", syntax, err));
    const hm_layout *layout = hm_rows_layout(&body->rows);
    body->coordinate_column = hm_layout_coordinate_column(layout);
    body->needed = 0;
    for (hm_role role = HM_ROLE_X; role <= HM_ROLE_Y2; role++)
        if (role != HM_ROLE_TIME && hm_layout_has(layout, role))
            body->needed = hm_max_size(body->needed, layout->columns[role] + 1);
    body->width = hm_max_size(body->names.count, count ? rows[0].count : 0);
    body->has_layout = true;
    return count ? check_unnamed(body, rows[0], line, err) : HM_OK;
}

/* R writes no name above the column that numbers its rows. */
static hm_status name_row_numbers(hm_body *body, hm_error *err)
{
    hm_text *names = HM_NEW(hm_text, body->names.count + 1);
    if (!names)
        return hm_out_of_memory(err);
    names[0] = hm_text_of("");
    memcpy(names + 1, body->names.cells, body->names.count * sizeof *names);
    hm_status status = hm_row_keep(&body->names, (hm_row){names, body->names.count + 1}, err);
    free(names);
    return status;
}

static hm_status copy_sample(hm_body *body, const hm_sniffer *sniffer, hm_tokeniser *tokeniser,
                             hm_row rows[HM_SNIFF_SAMPLE_ROWS], size_t *count, hm_error *err)
{
    size_t most = sniffer->header == HM_NO_RECORD ? HM_SNIFF_SAMPLE_ROWS : 1;
    for (size_t i = sniffer->first_row; i < sniffer->count && *count < most; i++) {
        hm_text record = hm_sniffer_text(sniffer, i);
        hm_status status = hm_tokenise(tokeniser, record, body->delimiter, err);
        if (status == HM_ERR_DATA || (*count && record.data[0] == '#'))
            continue;
        HM_TRY(status);
        hm_tokeniser_rejoin(tokeniser, record);
        for (size_t j = 0; j < tokeniser->count; j++)
            tokeniser->cells[j].size = hm_min_size(tokeniser->cells[j].size, SAMPLED_CELL_BYTES);
        HM_TRY(hm_row_keep(&rows[(*count)++], hm_tokeniser_row(tokeniser), err));
        if (body->names.count && tokeniser->count == body->names.count + 1 &&
            hm_text_starts_like(record, hm_text_of("\"1\"")))
            HM_TRY(name_row_numbers(body, err));
    }
    return HM_OK;
}

/* Without a header, a line above the data might have been meant as a row. */
static void warn_of_title(const hm_body *body, const hm_sniffer *sniffer)
{
    for (size_t i = 0; i < sniffer->first_row; i++)
        if (!hm_csv_has_comment_mark(hm_sniffer_text(sniffer, i)))
            hm_intake_note(
                body->intake, true,
                "the table has no header; what stands above line %llu is taken for a title",
                (unsigned long long)sniffer->records[sniffer->first_row].line);
}

hm_status hm_body_start(hm_body *body, hm_intake *intake, const hm_sniffer *sniffer,
                        hm_tokeniser *tokeniser, hm_error *err)
{
    *body = (hm_body){.intake = intake, .delimiter = sniffer->delimiter};
    hm_rows_init(&body->rows, intake, sniffer->delimiter);
    size_t top = hm_min_size(sniffer->header, sniffer->first_row);
    if (top == HM_NO_RECORD)
        return HM_OK;
    if (sniffer->header != HM_NO_RECORD) {
        hm_error cause;
        hm_text names = hm_csv_uncomment(hm_sniffer_text(sniffer, top), sniffer->delimiter);
        hm_status status = hm_tokenise(tokeniser, names, sniffer->delimiter, &cause);
        if (status != HM_OK)
            return status == HM_ERR_DATA ? hm_intake_fail(intake, sniffer->records[top].line, err,
                                                          "%s", cause.message)
                                         : hm_out_of_memory(err);
        HM_TRY(hm_row_keep(&body->names, hm_tokeniser_row(tokeniser), err));
    } else {
        warn_of_title(body, sniffer);
    }
    hm_row rows[HM_SNIFF_SAMPLE_ROWS] = {{NULL, 0}};
    size_t count = 0;
    hm_status status = copy_sample(body, sniffer, tokeniser, rows, &count, err);
    if (status == HM_OK)
        status = adopt_layout(body, rows, count, sniffer->records[top].line, err);
    for (size_t i = 0; i < count; i++)
        hm_row_release(&rows[i]);
    return status;
}

/* An id may start with #, so a whole row that has its id first is data. */
static bool is_comment(const hm_body *body, hm_row row, hm_text record)
{
    if (!hm_csv_has_comment_mark(record))
        return false;
    const hm_layout *layout = hm_rows_layout(&body->rows);
    bool starts_with_number = layout->columns[HM_ROLE_X] == 0 || layout->columns[HM_ROLE_Y] == 0 ||
                              layout->columns[HM_ROLE_TIME] == 0;
    return starts_with_number || row.count != body->width || record.size < 2 ||
           record.data[1] == ' ' || !hm_cell_is_value(hm_row_cell(row, body->coordinate_column));
}

static bool is_units(const hm_body *body, hm_row row)
{
    const size_t *columns = hm_rows_layout(&body->rows)->columns;
    hm_text x = hm_row_cell(row, columns[HM_ROLE_X]), y = hm_row_cell(row, columns[HM_ROLE_Y]);
    return !body->has_rows && body->names.count && hm_name_is_unit(x) && hm_name_is_unit(y);
}

/* Files that were joined end to end repeat their header, and may order their columns anew. */
static hm_status take_header(hm_body *body, hm_row row, uint64_t line, bool *is_header,
                             hm_error *err)
{
    hm_text name = hm_cell_trim(hm_row_cell(body->names, body->coordinate_column));
    hm_text cell = hm_cell_trim(hm_row_cell(row, body->coordinate_column));
    bool has_value = false;
    for (size_t i = 0; i < row.count; i++)
        has_value = has_value || hm_cell_is_value(row.cells[i]);
    bool repeats = name.size && cell.size == name.size && hm_text_starts_like(cell, name);
    *is_header =
        body->names.count && !has_value &&
        (repeats || (body->has_rows && hm_header_coordinate_column(hm_intake_options(body->intake),
                                                                   row) != HM_NO_COLUMN));
    if (!*is_header)
        return HM_OK;
    const hm_layout *layout = hm_rows_layout(&body->rows);
    if (layout->has_points && !hm_layout_has(layout, HM_ROLE_ID) && body->has_rows)
        hm_intake_note(body->intake, true,
                       "line %llu is another header, but with no id column the rows after it "
                       "continue the same track; give each file as an input of its own to keep "
                       "them apart",
                       (unsigned long long)line);
    body->has_layout = body->has_rows = false;
    return hm_row_keep(&body->names, row, err);
}

static hm_status check_width(hm_body *body, hm_row row, uint64_t line, bool unended, bool *fits,
                             hm_error *err)
{
    size_t extent = hm_row_extent(row), whole = hm_row_extent(body->names);
    bool is_short = row.count < (whole ? whole : body->width);
    bool is_cut = is_short && unended && body->has_rows && !body->had_short_row;
    /* Between spaces, an empty cell can't be seen, and a last cell of text may have many words. */
    bool has_words = body->delimiter == ' ' && body->needed < body->width &&
                     !hm_cell_is_value(hm_row_cell(row, body->width - 1));
    *fits = (extent <= body->width || has_words) && row.count >= body->needed && !is_cut;
    if (!*fits)
        return hm_rows_bad(&body->rows, line, err, "the row has %zu field%s, expected %zu; %s",
                           row.count, row.count == 1 ? "" : "s", body->width,
                           extent > body->width ? "a field that holds the delimiter needs quotes"
                           : unended            ? "the input may be cut short"
                                                : "some are missing");
    if (is_short)
        hm_intake_note(body->intake, true,
                       "line %llu has %zu fields, not %zu; the last ones are taken as empty",
                       (unsigned long long)line, row.count, body->width);
    body->had_short_row |= is_short;
    return HM_OK;
}

/* More data shows that the row held back was data too, as of a track named Total. */
static hm_status take_data(hm_body *body, hm_row row, uint64_t line, hm_error *err)
{
    bool continues = body->total.count > 0;
    if (continues) {
        HM_TRY(hm_rows_take(&body->rows, body->total, body->total_line, err));
        hm_row_release(&body->total);
    }
    if (hm_row_is_total(row) && body->has_rows && !continues && body->total_line == 0) {
        body->total_line = line;
        return hm_row_keep(&body->total, row, err);
    }
    if (hm_row_is_total(row))
        body->total_line = line;
    body->has_rows = true;
    return hm_rows_take(&body->rows, row, line, err);
}

__attribute__((noinline)) static hm_status take_unusual(hm_body *body, hm_row row, hm_text record,
                                                        uint64_t line, bool unended, hm_error *err)
{
    if (is_comment(body, row, record) || hm_csv_is_filler(record))
        return HM_OK;
    if (hm_row_extent(row) == 0) {
        body->rows.row_count += row.count > 1; /* to a data frame, ",," is a row */
        return HM_OK;
    }
    if (!body->has_layout || !hm_cell_is_value(hm_row_cell(row, body->coordinate_column))) {
        bool is_header;
        HM_TRY(take_header(body, row, line, &is_header, err));
        if (is_header || is_units(body, row))
            return HM_OK;
    }
    if (!body->has_layout)
        HM_TRY(adopt_layout(body, &row, 1, line, err));
    bool fits;
    HM_TRY(check_width(body, row, line, unended, &fits, err));
    return fits ? take_data(body, row, line, err) : HM_OK;
}

/* A quick test that passes most numbers and geometries, and no name. */
static bool is_plainly_value(hm_text cell)
{
    enum { LONGEST_NAME = 256 };
    if (cell.size == 0)
        return false;
    char last = cell.data[cell.size - 1];
    if (cell.size > LONGEST_NAME)
        return true;
    if (hm_is_digit(last))
        return cell.data[0] <= '9';
    return (last == ')' || last == ']') && cell.size > 1 &&
           (hm_is_digit(cell.data[cell.size - 2]) || cell.data[cell.size - 2] == last);
}

hm_status hm_body_take(hm_body *body, hm_tokeniser *tokeniser, hm_text record, uint64_t line,
                       bool unended, hm_error *err)
{
    hm_row row = hm_tokeniser_row(tokeniser);
    if (row.count == body->width && body->has_rows &&
        is_plainly_value(hm_row_cell(row, body->coordinate_column)) && record.data[0] != '#')
        return take_data(body, row, line, err);
    if (row.count > body->width)
        hm_tokeniser_rejoin(tokeniser, record);
    return take_unusual(body, hm_tokeniser_row(tokeniser), record, line, unended, err);
}

bool hm_body_fits(const hm_body *body, hm_row row)
{
    return row.count == body->width && hm_cell_is_value(hm_row_cell(row, body->coordinate_column));
}

hm_status hm_body_end(hm_body *body, hm_error *err)
{
    if (body->total.count) {
        hm_intake_note(body->intake, true, "line %llu is taken for a row of totals, and skipped",
                       (unsigned long long)body->total_line);
        hm_intake_skip(body->intake, HM_SKIP_NO_COORDINATES, body->total_line);
    }
    return hm_rows_end(&body->rows, err);
}

void hm_body_free(hm_body *body)
{
    hm_rows_free(&body->rows);
    hm_row_release(&body->names);
    hm_row_release(&body->total);
}
