#include "stream/table/delimited/sniffer.h"

#include "stream/table/cells/polyline.h"
#include "stream/table/cells/wkb.h"
#include "stream/table/columns/guess.h"
#include "stream/table/columns/names.h"
#include "stream/table/delimited/filler.h"
#include "stream/text/timestamp.h"

enum { CONVINCING_RUN = 3 }; /* rows; fewer may be a title with numbers in it */

/* A record that is malformed under this delimiter has no cells. */
static hm_status try_split(hm_tokeniser *tokeniser, hm_text record, char delimiter, hm_row *row,
                           hm_error *err)
{
    hm_status status = hm_tokenise(tokeniser, record, delimiter, err);
    *row = (hm_row){tokeniser->cells, status == HM_OK ? tokeniser->count : 0};
    return status == HM_ERR_DATA ? HM_OK : status;
}

static void decide(hm_sniffer *sniffer, char delimiter, size_t header, size_t first_row)
{
    sniffer->delimiter = delimiter;
    sniffer->header = header;
    sniffer->first_row = first_row;
    sniffer->has_decided = true;
}

/* How much a row looks like data. */
typedef struct {
    size_t width, values, others;
    bool has_geometry, has_untagged_geometry;
} row_profile;

static row_profile profile_row(hm_row row, bool is_quoted)
{
    row_profile found = {.width = row.count};
    for (size_t i = 0; i < row.count; i++) {
        found.has_geometry |=
            (row.count > 1 || hm_wkb_hex_type(row.cells[i])) && hm_cell_is_geometry(row.cells[i]);
        found.has_untagged_geometry |= row.count > 1 || is_quoted
                                           ? hm_cell_is_untagged_geometry(row.cells[i])
                                           : hm_polyline_is_evident(row.cells[i]);
        if (hm_cell_is_value(row.cells[i]))
            found.values++;
        else if (!hm_cell_is_missing(row.cells[i]))
            found.others++;
    }
    return found;
}

/* Titles and comments are full of spaces, so a header among them must fit its rows closely. */
static bool follows(const hm_header_candidate *header, char delimiter, hm_row row, hm_text record)
{
    hm_text cell = hm_row_cell(row, header->coordinate_column);
    bool is_polyline = header->names_geometry && hm_polyline_begins(cell);
    if (!header->found || !(is_polyline || hm_cell_is_value(cell)))
        return false;
    if (hm_csv_has_comment_mark(record) &&
        (row.count != header->width || record.size < 2 || record.data[1] == ' '))
        return false;
    if (header->width == 1) /* a title may be one word too, such as Coordinates */
        return hm_cell_is_geometry(cell) || hm_cell_is_point(cell) ||
               (is_polyline && row.count == 1);
    if (header->is_comment)
        return row.count == header->width;
    return delimiter != ' ' || row.count >= header->width;
}

/* A bit for each of the first columns that is named as a date or a time. */
static uint64_t find_time_columns(hm_row names)
{
    uint64_t columns = 0;
    for (size_t i = 0; i < names.count && i < 64; i++) {
        hm_name_key key = hm_name_key_of(names.cells[i]);
        columns |= (uint64_t)(hm_name_key_has(&key, "date time") || hm_name_key_rank(&key, "t ts"))
                   << i;
    }
    return columns;
}

static bool has_times(hm_row row, uint64_t columns)
{
    double seconds;
    for (; columns; columns &= columns - 1)
        if (hm_timestamp_parse(hm_row_cell(row, (size_t)__builtin_ctzll(columns)), HM_DATES_AUTO,
                               &seconds) == HM_TIMESTAMP_BAD)
            return false;
    return true;
}

/* The first row sets the table's width, and much of a live feed's layout. Where it may be damaged,
 * and is not what the header promises, the next row has to confirm it. */
static bool is_trusted(const hm_sniffer *sniffer, hm_header_candidate *header, hm_row row)
{
    if (!sniffer->options->skip_bad ||
        hm_cell_is_geometry(hm_row_cell(row, header->coordinate_column)))
        return true;
    bool is_confirmed = row.count == header->last_row_width;
    header->last_row_width = row.count;
    return is_confirmed || (row.count == header->width && has_times(row, header->time_columns));
}

/* Looks at the latest record as a header. */
static hm_status consider_header(hm_sniffer *sniffer, hm_tokeniser *tokeniser, char delimiter,
                                 hm_header_candidate *candidate, hm_error *err)
{
    hm_text record = hm_sniffer_text(sniffer, sniffer->count - 1);
    hm_text names = hm_csv_uncomment(record, delimiter);
    bool is_comment = names.size != record.size;
    if (is_comment && candidate->found && !candidate->is_comment)
        return HM_OK;
    hm_row row;
    HM_TRY(try_split(tokeniser, names, delimiter, &row, err));
    size_t coordinate_column = hm_header_coordinate_column(sniffer->options, row);
    /* A row of units, such as degrees_east and degrees_north, does not replace its header. */
    bool is_units = candidate->found &&
                    hm_name_is_unit(hm_row_cell(row, candidate->coordinate_column)) &&
                    row.count == candidate->width;
    if (coordinate_column != HM_NO_COLUMN && !is_units)
        *candidate = (hm_header_candidate){true,
                                           is_comment,
                                           sniffer->count - 1,
                                           row.count,
                                           coordinate_column,
                                           hm_name_is_geometry(row.cells[coordinate_column]),
                                           find_time_columns(row),
                                           0};
    return HM_OK;
}

/* The nearest record above the data with as many cells is its header, though no name is known. */
static hm_status decide_on_run(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_error *err)
{
    char delimiter = sniffer->run_delimiter;
    hm_row row;
    HM_TRY(
        try_split(tokeniser, hm_sniffer_text(sniffer, sniffer->run_start), delimiter, &row, err));
    size_t width = hm_row_extent(row), count = row.count;
    size_t header = HM_NO_RECORD, first_row = sniffer->run_start;
    for (size_t i = sniffer->run_start; i-- > 0 && header == HM_NO_RECORD;) {
        hm_text record = hm_sniffer_text(sniffer, i);
        HM_TRY(try_split(tokeniser, record, delimiter, &row, err));
        size_t extent = hm_row_extent(row);
        bool fits =
            delimiter == ' ' || count == 1 ? extent == width : extent > 1 && 2 * extent > width;
        if (hm_csv_has_comment_mark(record))
            continue;
        if (fits && profile_row(row, false).values == 0)
            header = i;
        else if (row.count == count && i + 1 == first_row &&
                 profile_row(row, false).values + 1 >= count)
            first_row = i; /* a row with a blank or a fault, which must not pass for a title */
    }
    decide(sniffer, delimiter, header, first_row);
    return HM_OK;
}

/* A lone line with words in it, and unlike the next, was a title with some numbers. */
static void extend_run(hm_sniffer *sniffer, char delimiter, row_profile row)
{
    bool was_title =
        sniffer->run_length == 1 && sniffer->run_has_words && row.width != sniffer->run_width;
    if (sniffer->run_length == 0 || was_title ||
        (delimiter != sniffer->run_delimiter && sniffer->run_length == 1)) {
        sniffer->run_start = sniffer->count - 1;
        sniffer->run_length = 0;
        sniffer->run_delimiter = delimiter;
        sniffer->run_width = row.width;
        sniffer->run_has_words = row.others > 0 && !row.has_geometry;
    }
    sniffer->run_length++;
}

/* Whether more rows could change nothing, or a live feed can't wait for them. */
static bool run_is_enough(const hm_sniffer *sniffer, row_profile row)
{
    const char *const *columns = sniffer->options->columns;
    bool is_told = columns[HM_COLUMN_X] || columns[HM_COLUMN_GEOMETRY];
    /* Where records may be damaged, the first may be half of one, and a header may follow. */
    bool is_sure = sniffer->run_length >= CONVINCING_RUN ||
                   ((row.others == 0 || row.has_geometry) && !sniffer->options->skip_bad);
    if (is_sure && ((is_told && columns[HM_COLUMN_ID]) || row.values + row.others == 2))
        return true;
    return sniffer->run_length >= (sniffer->options->live ? CONVINCING_RUN : HM_SNIFF_SAMPLE_ROWS);
}

/* The delimiter under which a record made the widest header, or HM_NO_RECORD. Where there is data
 * that did not fit, a comment or words between spaces were no header. */
static size_t best_candidate(const hm_sniffer *sniffer, const char *delimiters)
{
    size_t best = HM_NO_RECORD;
    for (size_t i = 0; delimiters[i]; i++) {
        const hm_header_candidate *next = &sniffer->candidates[i];
        bool is_prose = next->is_comment || (delimiters[i] == ' ' && sniffer->run_length > 0 &&
                                             sniffer->run_delimiter != ' ');
        if (next->found && !(is_prose && sniffer->run_length > 0) &&
            (best == HM_NO_RECORD ||
             (delimiters[i] != ' ' && next->width > sniffer->candidates[best].width)))
            best = i;
    }
    return best;
}

static const char *delimiters_to_try(const hm_sniffer *sniffer, char only[2])
{
    only[0] = sniffer->delimiter;
    only[1] = '\0';
    return sniffer->delimiter ? only : HM_DELIMITERS;
}

static hm_status examine(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_error *err)
{
    hm_text record = hm_sniffer_text(sniffer, sniffer->count - 1);
    char only[2], best_delimiter = 0;
    const char *delimiters = delimiters_to_try(sniffer, only);
    row_profile best = {0};
    for (size_t i = 0; delimiters[i]; i++) {
        hm_row row;
        HM_TRY(try_split(tokeniser, record, delimiters[i], &row, err));
        if (tokeniser->count == HM_MAX_COLUMNS && row.count == 0 && !sniffer->too_wide_line &&
            !hm_csv_has_comment_mark(record) &&
            (delimiters[i] != ' ' || !memchr(record.data, ',', record.size)))
            sniffer->too_wide_line = sniffer->records[sniffer->count - 1].line;
        if (follows(&sniffer->candidates[i], delimiters[i], row, record) &&
            is_trusted(sniffer, &sniffer->candidates[i], row)) {
            decide(sniffer, delimiters[i], sniffer->candidates[i].record, sniffer->count - 1);
            return HM_OK;
        }
        row_profile next = profile_row(row, record.data[0] == '"');
        /* "1,5 2,5" is two numbers between spaces. */
        bool is_better =
            !best_delimiter || (best.others > 0 && next.others == 0 && best_delimiter == ',');
        bool has_untagged = next.has_untagged_geometry && delimiters[i] != ' ';
        if ((next.values >= 2 || next.has_geometry || has_untagged) && is_better &&
            !hm_csv_has_comment_mark(record)) {
            best = next;
            best_delimiter = delimiters[i];
        }
        if (next.values < 2 || sniffer->run_length == 0)
            HM_TRY(
                consider_header(sniffer, tokeniser, delimiters[i], &sniffer->candidates[i], err));
    }
    if (!best_delimiter)
        return HM_OK;
    extend_run(sniffer, best_delimiter, best);
    bool is_headerless = best_candidate(sniffer, delimiters) == HM_NO_RECORD;
    return is_headerless && run_is_enough(sniffer, best) ? decide_on_run(sniffer, tokeniser, err)
                                                         : HM_OK;
}

hm_status hm_sniffer_sees_row(const hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_text line,
                              bool *is_row, hm_error *err)
{
    char only[2];
    *is_row = false;
    for (const char *next = delimiters_to_try(sniffer, only); *next && !*is_row; next++) {
        hm_row row;
        HM_TRY(try_split(tokeniser, line, *next, &row, err));
        size_t numbers = 0;
        for (size_t i = 0; i < row.count; i++)
            numbers += isnan(hm_cell_number(row.cells[i])) ? 0 : 1;
        *is_row =
            *next != ' ' && row.count > 1 &&
            (numbers >= 2 || hm_header_coordinate_column(sniffer->options, row) != HM_NO_COLUMN);
    }
    return HM_OK;
}

bool hm_sniffer_has_header(const hm_sniffer *sniffer)
{
    char only[2];
    return best_candidate(sniffer, delimiters_to_try(sniffer, only)) != HM_NO_RECORD;
}

/* Excel's way of naming the delimiter, which it may also have put in quotes. */
static char declared_delimiter(hm_text record)
{
    size_t at = record.data[0] == '"';
    bool declares = record.size > at + 4 && !hm_is_letter(record.data[at + 4]) &&
                    hm_text_starts_like((hm_text){record.data + at, 4}, hm_text_of("sep="));
    return (char)(declares && record.data[at + 4] != '"' ? record.data[at + 4] : 0);
}

hm_status hm_sniffer_add(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_text record,
                         uint64_t line, hm_error *err)
{
    if (sniffer->count == 0 && declared_delimiter(record)) {
        if (!sniffer->options->delimiter)
            sniffer->delimiter = declared_delimiter(record);
        return HM_OK;
    }
    sniffer->records[sniffer->count] = (hm_sniffed_record){sniffer->text.size, record.size, line};
    HM_TRY(hm_bytes_append(&sniffer->text, record.data, record.size, err));
    sniffer->count++;
    HM_TRY(examine(sniffer, tokeniser, err));
    sniffer->is_full =
        sniffer->count == HM_SNIFF_MAX_RECORDS || sniffer->text.size > HM_SNIFF_MAX_BYTES;
    return sniffer->is_full && !sniffer->has_decided ? hm_sniffer_decide(sniffer, tokeniser, err)
                                                     : HM_OK;
}

/* Nothing looks like a table, so the first record stands as a header for the message. */
static hm_status decide_on_first(hm_sniffer *sniffer, hm_tokeniser *tokeniser,
                                 const char *delimiters, hm_error *err)
{
    size_t first = 0;
    while (first < sniffer->count && hm_sniffer_text(sniffer, first).data[0] == '#')
        first++;
    hm_row row = {NULL, 0};
    for (; first < sniffer->count && delimiters[1]; delimiters++) {
        HM_TRY(try_split(tokeniser, hm_sniffer_text(sniffer, first), *delimiters, &row, err));
        if (row.count > 1)
            break;
    }
    decide(sniffer, *delimiters, first < sniffer->count ? first : HM_NO_RECORD, HM_NO_RECORD);
    return HM_OK;
}

hm_status hm_sniffer_decide(hm_sniffer *sniffer, hm_tokeniser *tokeniser, hm_error *err)
{
    char only[2];
    const char *delimiters = delimiters_to_try(sniffer, only);
    size_t best = best_candidate(sniffer, delimiters);
    if (best == HM_NO_RECORD)
        return sniffer->run_length ? decide_on_run(sniffer, tokeniser, err)
                                   : decide_on_first(sniffer, tokeniser, delimiters, err);
    size_t header = sniffer->candidates[best].record;
    bool has_data = sniffer->run_length > 0 && sniffer->run_start > header;
    decide(sniffer, delimiters[best], header, has_data ? sniffer->run_start : HM_NO_RECORD);
    return HM_OK;
}
