/* Cuts delimited text into records and counts its lines. The first records go to the sniffer, and
 * all of them from the header on to the body. */
#include "core/base/cpu.h"
#include "stream/table/delimited/body.h"
#include "stream/table/parsers.h"

typedef struct {
    hm_parser base;
    hm_intake *intake;
    hm_tokenise_fast *tokenise_fast; /* NULL: there is no fast path for this table or CPU */
    hm_tokeniser tokeniser;
    hm_csv_scan scan;
    hm_bytes pending;  /* the start of a record that the last chunk cut off */
    uint64_t line;     /* on which the next record starts */
    bool after_return; /* so an LF ends no further line */
    hm_sniffer sniffer;
    hm_body body;
} table_parser;

static hm_status take_body_record(table_parser *parser, hm_text record, uint64_t line, bool unended,
                                  hm_error *err)
{
    hm_error cause;
    hm_status status = hm_tokenise(&parser->tokeniser, record, parser->sniffer.delimiter, &cause);
    if (status == HM_OK)
        return hm_body_take(&parser->body, &parser->tokeniser, record, line, unended, err);
    if (status != HM_ERR_DATA)
        return hm_out_of_memory(err);
    return record.data[0] == '#' ? HM_OK
                                 : hm_intake_bad(parser->intake, line, err, "%s", cause.message);
}

static hm_status start_body(table_parser *parser, bool last_is_unended, hm_error *err)
{
    hm_sniffer *sniffer = &parser->sniffer;
    HM_TRY(hm_body_start(&parser->body, parser->intake, sniffer, &parser->tokeniser, err));
    size_t first = sniffer->header == HM_NO_RECORD ? sniffer->first_row : sniffer->header + 1;
    if (first == HM_NO_RECORD && sniffer->count == HM_SNIFF_MAX_RECORDS)
        return hm_intake_fail(parser->intake, parser->line, err,
                              "no table starts within the limit of %d lines", HM_SNIFF_MAX_RECORDS);
    for (size_t i = first; i < sniffer->count; i++)
        HM_TRY(take_body_record(parser, hm_sniffer_text(sniffer, i), sniffer->records[i].line,
                                last_is_unended && i + 1 == sniffer->count, err));
    hm_bytes_free(&sniffer->text);
#ifdef HM_X86
    if (hm_cpu_level() >= HM_CPU_AVX2)
        parser->tokenise_fast = hm_tokenise_fast_avx2;
#endif
    return HM_OK;
}

static hm_status take_record(table_parser *parser, hm_text record, bool unended, hm_error *err)
{
    hm_sniffer *sniffer = &parser->sniffer;
    if (sniffer->has_decided)
        return take_body_record(parser, record, parser->line, unended, err);
    if (hm_text_starts_like(record, hm_text_of("{\"")) && sniffer->count > 0 &&
        !hm_cell_is_geometry(record))
        return hm_intake_fail(parser->intake, parser->line, err,
                              "JSON starts here, and can have no other text above it");
    if (!hm_csv_is_filler(record))
        HM_TRY(hm_sniffer_add(sniffer, &parser->tokeniser, record, parser->line, err));
    hm_bytes_free(&parser->pending); /* the sniffer has its own copy, which may be huge */
    if (unended && !sniffer->has_decided)
        HM_TRY(hm_sniffer_decide(sniffer, &parser->tokeniser, err));
    return sniffer->has_decided ? start_body(parser, unended && record.size > 0, err) : HM_OK;
}

/* Steps over the line end at `at`. */
static const char *end_line(table_parser *parser, const char *at)
{
    parser->line++;
    parser->after_return = *at == '\r';
    return at + 1;
}

/* Steps over the LF of a CR LF. */
static const char *complete_line_end(table_parser *parser, const char *at, const char *end)
{
    if (!parser->after_return || at == end)
        return at;
    parser->after_return = false;
    return at + (*at == '\n');
}

/* Takes records by the fast path for as long as it will have them. */
static hm_status feed_fast(table_parser *parser, const char **from, const char *end, hm_error *err)
{
    const char *at = *from;
    while (at < end && *at != '#') {
        const char *limit = at + hm_min_size((size_t)(end - at), HM_MAX_ROW_BYTES);
        const char *stop =
            parser->tokenise_fast(&parser->tokeniser, parser->sniffer.delimiter, at, limit);
        if (!stop)
            break;
        HM_TRY(hm_body_take(&parser->body, &parser->tokeniser, hm_text_between(at, stop),
                            parser->line, false, err));
        at = complete_line_end(parser, end_line(parser, stop), end);
    }
    *from = at;
    return HM_OK;
}

/* Takes one record, or keeps its start for the next chunk. */
static hm_status feed_record(table_parser *parser, const char **from, const char *end,
                             hm_error *err)
{
    hm_bytes *pending = &parser->pending;
    size_t room = HM_MAX_ROW_BYTES - pending->size;
    const char *limit = *from + hm_min_size((size_t)(end - *from), room + 1);
    const char *stop = hm_csv_record_end(&parser->scan, parser->sniffer.delimiter, *from, limit);
    hm_text record = hm_text_between(*from, stop);
    if (record.size > room)
        return hm_intake_fail(parser->intake, parser->line, err,
                              "the row is longer than the limit of %d MiB%s", HM_MAX_ROW_MIB,
                              parser->scan.inner_lines ? "; a quote in it is not closed" : "");
    *from = stop;
    if (stop == end || pending->size) {
        HM_TRY(hm_bytes_append(pending, record.data, record.size, err));
        record = (hm_text){pending->data, pending->size};
    }
    if (stop == end)
        return HM_OK;
    HM_TRY(take_record(parser, record, false, err));
    parser->line += parser->scan.inner_lines;
    parser->scan = (hm_csv_scan){0};
    pending->size = 0;
    *from = end_line(parser, stop);
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    table_parser *parser = (table_parser *)base;
    const char *at = bytes, *end = bytes + size;
    while ((at = complete_line_end(parser, at, end)) < end) {
        if (parser->tokenise_fast && parser->pending.size == 0)
            HM_TRY(feed_fast(parser, &at, end, err));
        if (at < end)
            HM_TRY(feed_record(parser, &at, end, err));
    }
    return HM_OK;
}

static hm_status end_input(hm_parser *base, hm_error *err)
{
    table_parser *parser = (table_parser *)base;
    if (parser->scan.place == HM_IN_QUOTES && parser->scan.inner_lines > 0)
        return hm_intake_fail(parser->intake, parser->line, err, "a quote is never closed");
    hm_text last = {parser->pending.size ? parser->pending.data : "", parser->pending.size};
    HM_TRY(take_record(parser, last, true, err));
    return hm_body_end(&parser->body, err);
}

static void destroy(hm_parser *base)
{
    table_parser *parser = (table_parser *)base;
    hm_tokeniser_free(&parser->tokeniser);
    hm_bytes_free(&parser->pending);
    hm_bytes_free(&parser->sniffer.text);
    hm_body_free(&parser->body);
    free(parser);
}

hm_status hm_table_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    table_parser *parser = HM_NEW(table_parser, 1);
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){feed, NULL, end_input, destroy};
    parser->intake = intake;
    parser->line = 1;
    parser->sniffer.options = hm_intake_options(intake);
    parser->sniffer.delimiter = parser->sniffer.options->delimiter;
    hm_intake_set_format(intake, "table", NULL);
    *out = &parser->base;
    return HM_OK;
}
