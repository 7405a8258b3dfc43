#include "tests/support/transcript.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

/* Longer input is fed in pieces of a prime size in place of single bytes. */
enum { LONGEST_BYTEWISE = 20000, PRIME_PIECE = 4093 };

hm_bytes repeated(const char *start, const char *piece, size_t times, const char *end)
{
    hm_bytes text = {0};
    hm_status status = HM_OK;
    for (size_t i = 0; i <= times + 1 && status == HM_OK; i++) {
        const char *part = i == 0 ? start : i <= times ? piece : end;
        status = hm_bytes_append(&text, part, strlen(part), NULL);
    }
    ck_assert_int_eq(status, HM_OK);
    return text;
}

hm_reader_options transcript_options(void)
{
    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = 1;
    return options;
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    transcript *read = context;
    read->curves.units = curves->units;
    return hm_batch_add_all(&read->curves, curves, err);
}

static void take_note(void *context, bool warning, const char *text)
{
    transcript *read = context;
    size_t used = strlen(read->notes);
    snprintf(read->notes + used, sizeof read->notes - used, "%s%s\n", warning ? "warning: " : "",
             text);
}

hm_sink transcript_sink(transcript *to)
{
    return (hm_sink){.context = to, .curves = take_curves, .note = take_note};
}

hm_status read_input(hm_reader *reader, const char *name, hm_text input, size_t piece,
                     hm_error *err)
{
    HM_TRY(hm_reader_begin(reader, name, err));
    for (size_t at = 0, size; at < input.size; at += size) {
        size = hm_min_size(piece, input.size - at);
        HM_TRY(hm_reader_feed(reader, input.data + at, size, err));
    }
    return hm_reader_end(reader, err);
}

hm_status read_and_finish(hm_reader *reader, const char *name, hm_text input, size_t piece,
                          hm_error *err)
{
    HM_TRY(read_input(reader, name, input, piece, err));
    return hm_reader_finish(reader, err);
}

transcript transcribe(hm_text input, const hm_reader_options *options, size_t piece)
{
    transcript read = {0};
    hm_reader_options defaults = transcript_options();
    hm_sink sink = transcript_sink(&read);
    hm_reader *reader;
    if (hm_reader_create(options ? options : &defaults, &sink, &reader, &read.error) != HM_OK)
        return read;
    read.error.status = read_and_finish(reader, "in", input, piece, &read.error);
    const hm_reader_info *info = hm_reader_describe(reader);
    read.skipped = info->skipped;
    read.set_aside = info->set_aside;
    memcpy(read.dropped, info->dropped, sizeof read.dropped);
    read.has_plane = info->has_plane_origin;
    read.plane = info->plane_origin;
    snprintf(read.crs, sizeof read.crs, "%s", info->crs ? info->crs : "");
    hm_reader_destroy(reader);
    return read;
}

void transcript_free(transcript *read)
{
    hm_batch_free(&read->curves);
}

static hm_status append(void *context, const void *bytes, size_t size, hm_error *err)
{
    return hm_bytes_append(context, bytes, size, err);
}

hm_output output_to_bytes(hm_bytes *out)
{
    return (hm_output){out, append};
}

hm_status write_curves(hm_format format, const hm_curves *curves, unsigned threads, size_t piece,
                       hm_bytes *out, hm_error *err)
{
    hm_output output = output_to_bytes(out);
    hm_writer *writer;
    hm_status status = hm_writer_create(format, &output, threads, &writer, err);
    for (size_t at = 0, count; status == HM_OK && at < curves->count; at += count) {
        count = hm_min_size(piece, curves->count - at);
        hm_curves slice = hm_curves_slice(curves, at, count);
        status = hm_writer_add(writer, &slice, err);
    }
    if (status == HM_OK)
        status = hm_writer_finish(writer, err);
    hm_writer_destroy(writer);
    return status;
}

static bool curves_are_same(hm_curve a, hm_curve b)
{
    return a.line.count == b.line.count && a.id.size == b.id.size && a.weight == b.weight &&
           (a.time == b.time || (isnan(a.time) && isnan(b.time))) &&
           memcmp((const void *)a.line.points, (const void *)b.line.points,
                  a.line.count * sizeof(hm_point)) == 0 &&
           memcmp(a.id.data, b.id.data, a.id.size) == 0;
}

bool curves_begin(const hm_batch *all, const hm_batch *start)
{
    hm_curves a = hm_batch_view(all), b = hm_batch_view(start);
    bool same = b.count <= a.count && (b.count == 0 || a.units == b.units);
    for (size_t i = 0; same && i < b.count; i++)
        same = curves_are_same(hm_curve_at(&a, i), hm_curve_at(&b, i));
    return same;
}

size_t curves_missing(const hm_batch *all, const hm_batch *some)
{
    hm_curves a = hm_batch_view(all), b = hm_batch_view(some);
    size_t missing = 0;
    for (size_t i = 0; i < b.count; i++) {
        size_t at = 0;
        while (at < a.count && !curves_are_same(hm_curve_at(&a, at), hm_curve_at(&b, i)))
            at++;
        missing += at == a.count;
    }
    return missing;
}

static void describe(const hm_curves *curves, FILE *out)
{
    fputs(curves->count == 0           ? "nothing"
          : curves->units == HM_LONLAT ? "degrees:"
                                       : "planar:",
          out);
    for (size_t i = 0; i < curves->count; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        fprintf(out, " %.*s", (int)curve.id.size, curve.id.data);
        if (curve.weight != 1)
            fprintf(out, "*%.15g", curve.weight);
        if (!isnan(curve.time))
            fprintf(out, "@%.15g", curve.time);
        for (size_t v = 0; v < curve.line.count; v++)
            fprintf(out, "%c%.15g %.15g", v ? ',' : '(', curve.line.points[v].x,
                    curve.line.points[v].y);
        fputc(')', out);
    }
}

void assert_curves_are(const hm_batch *batch, const char *expected)
{
    char found[1024] = "";
    FILE *out = fmemopen(found, sizeof found - 1, "w");
    hm_curves curves = hm_batch_view(batch);
    describe(&curves, out);
    fclose(out);
    ck_assert_str_eq(found, expected);
}

static size_t piece_for(hm_text input, int round)
{
    return round == 0 ? SIZE_MAX : input.size > LONGEST_BYTEWISE ? PRIME_PIECE : 1;
}

void assert_reads_as(hm_text input, const hm_reader_options *options, const char *expected)
{
    for (int round = 0; round < 2; round++) {
        transcript read = transcribe(input, options, piece_for(input, round));
        ck_assert_msg(read.error.status == HM_OK, "for \"%s\": %s", expected, read.error.message);
        assert_curves_are(&read.curves, expected);
        transcript_free(&read);
    }
}

void assert_is_refused(hm_text input, const hm_reader_options *options, const char *words)
{
    for (int round = 0; round < 2; round++) {
        transcript read = transcribe(input, options, piece_for(input, round));
        transcript_free(&read);
        ck_assert_msg(read.error.status == HM_ERR_DATA && strstr(read.error.message, words),
                      "status %d, \"%s\" lacks \"%s\"", read.error.status, read.error.message,
                      words);
    }
}

void assert_is_noted(hm_text input, const hm_reader_options *options, const char *words,
                     uint64_t skipped)
{
    transcript read = transcribe(input, options, SIZE_MAX);
    transcript_free(&read);
    ck_assert_msg(read.error.status == HM_OK, "%s", read.error.message);
    ck_assert_msg(strstr(read.notes, words), "\"%s\" lacks \"%s\"", read.notes, words);
    ck_assert_uint_eq(read.skipped, skipped);
}

hm_status read_in_pieces(void *context, hm_error *err)
{
    const hm_text *input = context;
    transcript read = transcribe(*input, NULL, input->size / 7 + 1);
    transcript_free(&read);
    *err = read.error;
    return read.error.status;
}
