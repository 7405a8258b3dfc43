#include "stream/table/delimited/records.h"

#include "stream/table/delimited/filler.h"
#include "stream/text/lines.h"

static hm_status take_body_record(hm_csv_records *records, hm_text record, uint64_t line,
                                  bool unended, hm_error *err)
{
    hm_error cause;
    hm_status status = hm_tokenise(&records->tokeniser, record, records->sniffer.delimiter, &cause);
    if (status == HM_OK)
        return hm_body_take(&records->body, &records->tokeniser, record, line, unended, err);
    if (status != HM_ERR_DATA)
        return hm_out_of_memory(err);
    return record.data[0] == '#' ? HM_OK
                                 : hm_rows_bad(&records->body.rows, line, err, "%s", cause.message);
}

/* A limit that the sniffer met is a likelier cause of a failure than the one that it gives. */
static hm_status blame_limit(const hm_csv_records *records, hm_status status, hm_error *err)
{
    const hm_sniffer *sniffer = &records->sniffer;
    bool has_data = sniffer->first_row != HM_NO_RECORD;
    if (status != HM_OK && status != HM_ERR_DATA)
        return status;
    if (sniffer->too_wide_line && (status != HM_OK || sniffer->header == HM_NO_RECORD) &&
        !(has_data && sniffer->options->skip_bad))
        return hm_intake_fail(records->intake, sniffer->too_wide_line, err,
                              "the row has more than %d fields, which is the limit",
                              HM_MAX_COLUMNS);
    if (!sniffer->is_full || has_data ||
        (status == HM_OK && sniffer->header != HM_NO_RECORD && sniffer->delimiter != ' ' &&
         !hm_csv_has_comment_mark(hm_sniffer_text(sniffer, sniffer->header))))
        return status;
    return hm_intake_fail(records->intake, records->line, err,
                          "no table starts within the limit of %d lines or %d MiB",
                          HM_SNIFF_MAX_RECORDS, HM_SNIFF_MAX_BYTES >> 20);
}

static hm_status start_body(hm_csv_records *records, bool last_is_unended, hm_error *err)
{
    hm_sniffer *sniffer = &records->sniffer;
    HM_TRY(blame_limit(
        records, hm_body_start(&records->body, records->intake, sniffer, &records->tokeniser, err),
        err));
    size_t first = sniffer->header == HM_NO_RECORD ? sniffer->first_row : sniffer->header + 1;
    for (size_t i = first; i < sniffer->count; i++)
        HM_TRY(take_body_record(records, hm_sniffer_text(sniffer, i), sniffer->records[i].line,
                                last_is_unended && i + 1 == sniffer->count, err));
    hm_bytes_free(&sniffer->text);
    records->tokenise_fast = hm_tokenise_fast_choose();
    return HM_OK;
}

static hm_status take_record(hm_csv_records *records, hm_text record, bool unended, hm_error *err)
{
    hm_sniffer *sniffer = &records->sniffer;
    if (sniffer->has_decided)
        return take_body_record(records, record, records->line, unended, err);
    if (hm_text_starts_like(record, hm_text_of("{\"")) && sniffer->count > 0 &&
        !hm_cell_is_geometry(record) &&
        !(sniffer->options->skip_bad && hm_sniffer_has_header(sniffer)))
        return hm_intake_fail(records->intake, records->line, err,
                              "JSON starts here, and can have no other text above it");
    if (!hm_csv_is_filler(record))
        HM_TRY(hm_sniffer_add(sniffer, &records->tokeniser, record, records->line, err));
    hm_bytes_free(&records->pending); /* the sniffer has its own copy, which may be huge */
    if (unended && !sniffer->has_decided)
        HM_TRY(hm_sniffer_decide(sniffer, &records->tokeniser, err));
    return sniffer->has_decided ? start_body(records, unended && record.size > 0, err) : HM_OK;
}

/* Steps over the line end at `at`. */
static const char *end_line(hm_csv_records *records, const char *at)
{
    records->line++;
    records->after_return = *at == '\r';
    return at + 1;
}

/* Steps over the LF of a CR LF. */
static const char *complete_line_end(hm_csv_records *records, const char *at, const char *end)
{
    if (!records->after_return || at == end)
        return at;
    records->after_return = false;
    return at + (*at == '\n');
}

/* Takes records by the fast path for as long as it will have them. */
static hm_status feed_fast(hm_csv_records *records, const char **from, const char *end,
                           const char *readable_end, hm_error *err)
{
    const char *at = *from;
    while (at < end && *at != '#') {
        const char *limit = at + hm_min_size((size_t)(readable_end - at), HM_MAX_ROW_BYTES);
        const char *stop =
            records->tokenise_fast(&records->tokeniser, records->sniffer.delimiter, at, limit);
        if (!stop)
            break;
        HM_TRY(hm_body_take(&records->body, &records->tokeniser, hm_text_between(at, stop),
                            records->line, false, err));
        at = complete_line_end(records, end_line(records, stop), end);
    }
    *from = at;
    return HM_OK;
}

static hm_status take_lone_line(void *context, hm_text text, bool ends_line, hm_error *err)
{
    hm_csv_records *records = context;
    (void)ends_line;
    HM_TRY(take_record(records, text, false, err));
    records->line++;
    return HM_OK;
}

/* The pending record has a quote that was never meant to be open. Each of its whole lines is then a
 * record, of which the first is bad. What follows the last line end stays pending. */
static hm_status undo_open_quote(hm_csv_records *records, hm_error *err)
{
    hm_bytes text = records->pending;
    size_t whole = text.size;
    while (whole > 0 && !hm_is_line_end(text.data[whole - 1]))
        whole--;
    records->pending = (hm_bytes){0};
    records->scan = (hm_csv_scan){0};
    records->inner_line_start = 0;
    records->after_return = whole == text.size && text.data[whole - 1] == '\r';
    hm_lines lines = {0};
    hm_status status =
        hm_lines_feed(&lines, (hm_text){text.data, whole}, take_lone_line, records, err);
    hm_csv_record_end(&records->scan, records->sniffer.delimiter, text.data + whole,
                      text.data + text.size);
    hm_bytes_drop_front(&text, whole);
    records->pending = text;
    return status;
}

static hm_status is_whole_row(hm_csv_records *records, hm_text text, bool *is_row, hm_error *err)
{
    if (!records->sniffer.has_decided)
        return hm_sniffer_sees_row(&records->sniffer, &records->tokeniser, text, is_row, err);
    hm_status status = hm_tokenise(&records->tokeniser, text, records->sniffer.delimiter, err);
    *is_row =
        status == HM_OK && hm_body_fits(&records->body, hm_tokeniser_row(&records->tokeniser));
    return status == HM_ERR_DATA ? HM_OK : status;
}

/* A quoted field may have line ends, but hardly a line that is a whole row of the table. */
static hm_status check_inner_line(hm_csv_records *records, hm_error *err)
{
    const hm_bytes *pending = &records->pending;
    size_t start = records->inner_line_start;
    bool is_row = false;
    records->inner_line_start = pending->size;
    if (start > 0)
        HM_TRY(is_whole_row(records, (hm_text){pending->data + start, pending->size - 1 - start},
                            &is_row, err));
    return is_row ? undo_open_quote(records, err) : HM_OK;
}

/* Whether a record of several lines has a sound end. If not, a later quote has closed a stray one.
 */
static hm_status ends_soundly(hm_csv_records *records, hm_text record, bool *is_sound,
                              hm_error *err)
{
    hm_text last = {record.data + records->inner_line_start,
                    record.size - records->inner_line_start};
    bool last_is_row;
    HM_TRY(is_whole_row(records, last, &last_is_row, err));
    HM_TRY(is_whole_row(records, record, is_sound, err));
    *is_sound = *is_sound || !last_is_row;
    return HM_OK;
}

/* Takes one record, or keeps its start for the next chunk. With `skip_bad` it stops at each line.
 */
static hm_status feed_record(hm_csv_records *records, const char **from, const char *end,
                             hm_error *err)
{
    hm_bytes *pending = &records->pending;
    bool skips = records->sniffer.options->skip_bad;
    size_t room = HM_MAX_ROW_BYTES - pending->size;
    const char *limit = *from + hm_min_size((size_t)(end - *from), room + 1);
    const char *line_end = skips ? hm_find_line_end(*from, limit) : limit;
    limit = line_end + (line_end < limit);
    const char *stop = hm_csv_record_end(&records->scan, records->sniffer.delimiter, *from, limit);
    hm_text record = hm_text_between(*from, stop);
    if (record.size > room)
        return hm_intake_fail(records->intake, records->line, err,
                              "the row is longer than the limit of %d MiB%s", HM_MAX_ROW_MIB,
                              records->scan.inner_lines ? "; a quote in it is not closed" : "");
    *from = stop;
    if (stop == limit || pending->size) {
        HM_TRY(hm_bytes_append(pending, record.data, record.size, err));
        record = (hm_text){pending->data, pending->size};
    }
    if (stop == limit)
        return skips && hm_is_line_end(stop[-1]) ? check_inner_line(records, err) : HM_OK;
    bool is_sound = true;
    if (records->inner_line_start)
        HM_TRY(ends_soundly(records, record, &is_sound, err));
    if (!is_sound)
        return undo_open_quote(records, err);
    HM_TRY(take_record(records, record, false, err));
    records->line += records->scan.inner_lines;
    records->scan = (hm_csv_scan){0};
    pending->size = records->inner_line_start = 0;
    *from = end_line(records, stop);
    return HM_OK;
}

hm_status hm_csv_records_feed(hm_csv_records *records, hm_text text, const char *readable_end,
                              hm_error *err)
{
    const char *at = text.data, *end = at + text.size;
    while ((at = complete_line_end(records, at, end)) < end) {
        if (records->tokenise_fast && records->pending.size == 0)
            HM_TRY(feed_fast(records, &at, end, readable_end, err));
        if (at < end)
            HM_TRY(feed_record(records, &at, end, err));
    }
    return HM_OK;
}

hm_status hm_csv_records_end(hm_csv_records *records, hm_error *err)
{
    bool is_sound = records->scan.place != HM_IN_QUOTES;
    if (records->inner_line_start && is_sound)
        HM_TRY(ends_soundly(records, (hm_text){records->pending.data, records->pending.size},
                            &is_sound, err));
    if (records->inner_line_start && !is_sound)
        HM_TRY(undo_open_quote(records, err));
    if (records->scan.place == HM_IN_QUOTES && records->scan.inner_lines > 0)
        return records->sniffer.has_decided
                   ? hm_rows_bad(&records->body.rows, records->line, err, "a quote is never closed")
                   : hm_intake_fail(records->intake, records->line, err, "a quote is never closed");
    hm_text last = {records->pending.size ? records->pending.data : "", records->pending.size};
    HM_TRY(take_record(records, last, true, err));
    return hm_body_end(&records->body, err);
}

void hm_csv_records_init(hm_csv_records *records, hm_intake *intake)
{
    records->intake = intake;
    records->line = 1;
    records->sniffer.options = hm_intake_options(intake);
    records->sniffer.delimiter = records->sniffer.options->delimiter;
}

void hm_csv_records_free(hm_csv_records *records)
{
    hm_tokeniser_free(&records->tokeniser);
    hm_bytes_free(&records->pending);
    hm_bytes_free(&records->sniffer.text);
    hm_body_free(&records->body);
}
