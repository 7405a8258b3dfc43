/* The public calls of a reader, and the order in which they may come. */
#include "hausmeans/reader.h"

#include "hausmeans/writer.h"
#include "stream/checkpoint/checkpoint.h"
#include "stream/intake/arrays.h"
#include "stream/intake/delivery.h"
#include "stream/intake/diagnostics.h"
#include "stream/reader/options.h"
#include "stream/reader/recognise.h"
#include "stream/reader/state.h"

#include <time.h>

/* One thread takes the curves in order, which more would only wait for, and each takes memory. */
enum { MOST_THREADS = 4 };

static hm_status set_up(hm_intake *intake, const hm_reader_options *options, hm_error *err)
{
    HM_TRY(hm_reader_options_copy(&intake->options, options, err));
    options = &intake->options;
    intake->info.units = options->force_units ? options->units : HM_PLANAR;
    intake->rules = (hm_split_rules){
        .max_gap = options->max_gap, .max_jump = options->max_jump, .units = intake->info.units};
    intake->info.latest_time = NAN;
    if (options->live && options->max_gap == 0)
        intake->rules.max_gap = HM_LIVE_MAX_GAP;
    hm_assembler_init(&intake->live, &intake->rules, (hm_track_sink){intake, hm_deliver_track},
                      options->max_track_points, options->max_open_tracks);
    HM_TRY(hm_pool_create(options->threads, &intake->pool, err));
    hm_pool_limit(intake->pool, MOST_THREADS);
    return HM_OK;
}

hm_status hm_reader_create(const hm_reader_options *options, const hm_sink *sink, hm_reader **out,
                           hm_error *err)
{
    *out = NULL;
    if (!sink || !sink->curves)
        return hm_fail(err, HM_ERR_ARGUMENT, "a reader needs a sink for its curves");
    hm_reader *reader = HM_NEW(hm_reader, 1);
    if (!reader)
        return hm_out_of_memory(err);
    reader->intake.sink = *sink;
    hm_status status = set_up(&reader->intake, options, err);
    if (status == HM_OK)
        *out = reader;
    else
        hm_reader_destroy(reader);
    return status;
}

hm_status hm_reader_expect(const hm_reader *reader, bool is_in_order, const char *call,
                           hm_error *err)
{
    if (reader->failure.status != HM_OK)
        return hm_fail(err, HM_ERR_ARGUMENT, "%s was called on a reader that has failed", call);
    if (!is_in_order)
        return hm_fail(err, HM_ERR_ARGUMENT, "%s was called out of order", call);
    return HM_OK;
}

/* Ends a call. What came before a fault is still delivered, as it would be in smaller chunks. */
static hm_status end_call(hm_reader *reader, hm_status status, hm_error *err)
{
    hm_error sink_failure;
    if (status == HM_OK || status == HM_ERR_DATA) {
        hm_status delivered = hm_deliver_ready(&reader->intake, &sink_failure);
        if (delivered != HM_OK) {
            status = delivered;
            reader->failure = sink_failure;
        }
    }
    reader->intake.info.open_tracks = reader->intake.live.table.count;
    reader->failure.status = status;
    if (status != HM_OK && err)
        *err = reader->failure;
    return status;
}

hm_status hm_reader_resume(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->has_begun, __func__, err));
    reader->intake.is_resuming = true;
    return HM_OK;
}

hm_status hm_reader_begin(hm_reader *reader, const char *name, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->is_open && !reader->is_finished, __func__, err));
    reader->has_begun = reader->is_open = true;
    hm_intake *intake = &reader->intake;
    memset(&intake->input, 0, sizeof intake->input);
    name = name ? name : "input";
    hm_text_show(name, strlen(name), intake->input.name, sizeof intake->input.name);
    intake->info = (hm_reader_info){.curves = intake->info.curves,
                                    .vertices = intake->info.vertices,
                                    .skipped = intake->info.skipped,
                                    .units = intake->info.units,
                                    .latest_time = intake->info.latest_time,
                                    .points_wait = intake->info.points_wait};
    return end_call(reader, hm_any_parser_create(intake, &reader->parser, &reader->failure), err);
}

static double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static hm_status note_arrival(hm_intake *intake, hm_error *err)
{
    if (!intake->options.live)
        return HM_OK;
    intake->live.wall = wall_clock();
    return hm_assembler_age(&intake->live, 0, err);
}

static hm_status feed(hm_reader *reader, const void *bytes, size_t size, hm_error *err)
{
    hm_intake *intake = &reader->intake;
    reader->has_bytes = true;
    if (intake->manifest.is_kept)
        hm_fingerprint_add_bytes(&intake->manifest.current.bytes, bytes, size);
    HM_TRY(note_arrival(intake, err));
    HM_TRY(reader->parser->feed(reader->parser, bytes, size, err));
    hm_diagnose_feed(intake);
    return HM_OK;
}

hm_status hm_reader_feed(hm_reader *reader, const void *bytes, size_t size, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, reader->parser, __func__, err));
    if (size == 0)
        return HM_OK;
    return end_call(reader, feed(reader, bytes, size, &reader->failure), err);
}

/* An input is either bytes or arrays, and arrays need no parser. */
static hm_status open_for_arrays(hm_reader *reader, const char *call, hm_error *err)
{
    HM_TRY(hm_reader_expect(
        reader, !reader->has_bytes && !reader->is_finished && !reader->intake.is_resuming, call,
        err));
    if (!reader->is_open)
        HM_TRY(hm_reader_begin(reader, NULL, err));
    hm_parser_destroy(reader->parser);
    reader->parser = NULL;
    return end_call(reader, note_arrival(&reader->intake, &reader->failure), err);
}

hm_status hm_reader_add_points(hm_reader *reader, const hm_points *points, hm_error *err)
{
    HM_TRY(open_for_arrays(reader, __func__, err));
    return end_call(reader, hm_intake_point_arrays(&reader->intake, points, &reader->failure), err);
}

hm_status hm_reader_add_curves(hm_reader *reader, const hm_curves *curves,
                               const double *vertex_times, hm_error *err)
{
    HM_TRY(open_for_arrays(reader, __func__, err));
    return end_call(reader,
                    hm_intake_curve_arrays(&reader->intake, curves, vertex_times, &reader->failure),
                    err);
}

hm_status hm_reader_idle(hm_reader *reader, double quiet_seconds, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->is_finished, __func__, err));
    hm_status status = hm_parser_idle(reader->parser, &reader->failure);
    if (status == HM_OK && quiet_seconds > 0)
        status = hm_assembler_age(&reader->intake.live, quiet_seconds, &reader->failure);
    return end_call(reader, status, err);
}

/* An input that is not `whole` is left where it stands, without its last partial record. */
static hm_status end_input(hm_reader *reader, bool whole, hm_error *err)
{
    hm_parser *parser = reader->parser;
    HM_TRY(whole && parser ? parser->end(parser, err) : hm_parser_idle(parser, err));
    hm_parser_destroy(parser);
    reader->parser = NULL;
    reader->is_open = reader->has_bytes = false;
    hm_intake *intake = &reader->intake;
    intake->is_resuming = false;
    HM_TRY(hm_diagnose_input(intake, err));
    HM_TRY(hm_deliver_track_of_input(intake, err));
    return hm_manifest_end_input(&intake->manifest, whole, err);
}

hm_status hm_reader_end(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, reader->is_open, __func__, err));
    return end_call(reader, end_input(reader, true, &reader->failure), err);
}

static hm_status finish(hm_reader *reader, hm_error *err)
{
    if (reader->is_open)
        HM_TRY(end_input(reader, false, err));
    HM_TRY(hm_deliver_tracks(&reader->intake, err));
    hm_diagnose_tracks(&reader->intake);
    reader->is_finished = true;
    return HM_OK;
}

hm_status hm_reader_finish(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->is_finished, __func__, err));
    return end_call(reader, finish(reader, &reader->failure), err);
}

hm_status hm_checkpoint_create(const hm_reader *reader, size_t untaken, hm_checkpoint **out,
                               hm_error *err)
{
    const hm_intake *intake = &reader->intake;
    *out = NULL;
    HM_TRY(hm_reader_expect(reader, !intake->is_resuming && untaken <= intake->in_sink.count,
                            __func__, err));
    if (intake->info.points_wait)
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "there is no checkpoint while points wait to be sorted into tracks");
    return hm_checkpoint_take(intake, untaken, out, err);
}

const hm_reader_info *hm_reader_describe(const hm_reader *reader)
{
    return &reader->intake.info;
}

void hm_reader_destroy(hm_reader *reader)
{
    if (!reader)
        return;
    hm_intake *intake = &reader->intake;
    hm_parser_destroy(reader->parser);
    hm_collator_destroy(intake->collator);
    hm_assembler_free(&intake->live);
    free(intake->manifest.entries);
    hm_batch_free(&intake->ready);
    free(intake->piece);
    hm_pool_destroy(intake->pool);
    hm_reader_options_free(&intake->options);
    free(reader);
}
