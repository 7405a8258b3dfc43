/* The public calls of a reader, and the order in which they may come. */
#include "hausmeans/reader.h"

#include "core/base/watch.h"
#include "hausmeans/writer.h"
#include "stream/checkpoint/checkpoint.h"
#include "stream/intake/admission.h"
#include "stream/intake/arrays.h"
#include "stream/intake/delivery.h"
#include "stream/intake/diagnostics.h"
#include "stream/intake/rules.h"
#include "stream/intake/sorted_tracks.h"
#include "stream/intake/track_warnings.h"
#include "stream/reader/options.h"
#include "stream/reader/recognise.h"
#include "stream/reader/state.h"
#include "stream/text/ascii.h"

#include <time.h>

/* One thread takes the curves in order, which more would only wait for, and each takes memory. */
enum { MOST_THREADS = 4 };

static hm_status set_up(hm_intake *intake, const hm_reader_options *options, hm_error *err)
{
    HM_TRY(hm_reader_options_copy(&intake->options, options, err));
    options = &intake->options;
    intake->info.units = options->force_units ? options->units : HM_PLANAR;
    intake->info.latest_time = intake->info.feed_time = NAN;
    intake->guard.clock = HM_GUARD_CLOCK_START;
    intake->found.began = hm_clock();
    hm_rules_update(intake);
    hm_assembler_init(&intake->live, &intake->rules, (hm_trip_sink){intake, hm_take_live_trip},
                      options->max_track_points, options->max_open_tracks);
    intake->live.keeps_positions = options->origins;
    intake->live.dropped = intake->info.dropped;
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
    hm_update_info(&reader->intake);
    reader->failure.status = status;
    if (status != HM_OK && err)
        *err = reader->failure;
    return status;
}

hm_status hm_reader_resume(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->has_begun, __func__, err));
    reader->intake.is_resuming = reader->intake.has_resumed = true;
    return HM_OK;
}

static hm_status begin_input(hm_reader *reader, hm_error *err)
{
    hm_intake *intake = &reader->intake;
    hm_input *input = &intake->input;
    intake->input_count++;
    /* A live run that resumes must make the same keys again. */
    input->key_suffix =
        intake->options.live ? hm_key_hash(hm_text_of(input->name), 0) : ++intake->serial;
    HM_TRY(hm_add_source(intake, input->name, &input->source, err));
    return hm_any_parser_create(intake, &reader->parser, err);
}

hm_status hm_reader_begin(hm_reader *reader, const char *name, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->is_open && !reader->is_flushed, __func__, err));
    reader->has_begun = reader->is_open = true;
    hm_intake *intake = &reader->intake;
    memset(&intake->input, 0, sizeof intake->input);
    name = name ? name : "input";
    hm_text_show(name, strlen(name), intake->input.name, sizeof intake->input.name);
    hm_reader_info *info = &intake->info;
    info->format = info->compression = info->encoding = info->layout = info->crs = NULL;
    memset((void *)info->columns, 0, sizeof info->columns);
    info->has_plane_origin = false;
    info->plane_origin = (hm_point){0, 0};
    return end_call(reader, begin_input(reader, &reader->failure), err);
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
    intake->live.wall = intake->guard.wall = wall_clock();
    return hm_assembler_age(&intake->live, 0, err);
}

static hm_status feed(hm_reader *reader, const void *bytes, size_t size, hm_error *err)
{
    hm_intake *intake = &reader->intake;
    reader->has_bytes = true;
    if (intake->manifest.is_kept) {
        hm_fingerprint_add_bytes(&intake->manifest.current.bytes, bytes, size);
        for (size_t i = 0; i < size; i++)
            intake->input.line_feeds += ((const char *)bytes)[i] == '\n';
    }
    HM_TRY(note_arrival(intake, err));
    HM_TRY(reader->parser->feed(reader->parser, bytes, size, err));
    hm_diagnose_feed(intake, false);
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
        reader, !reader->has_bytes && !reader->is_flushed && !reader->intake.is_resuming, call,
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
        status = hm_admit_pause(&reader->intake, quiet_seconds, &reader->failure);
    if (status == HM_OK && reader->is_open)
        hm_diagnose_feed(&reader->intake, quiet_seconds > 0);
    return end_call(reader, status, err);
}

/* An input that is not `whole` is left where it stands, without its last partial record. */
static hm_status end_input(hm_reader *reader, bool whole, hm_error *err)
{
    hm_parser *parser = reader->parser;
    hm_intake *intake = &reader->intake;
    intake->input.is_stopping = !whole;
    intake->input.is_ending = whole && intake->manifest.is_kept && !intake->info.compression;
    HM_TRY(whole && parser ? parser->end(parser, err) : hm_parser_idle(parser, err));
    hm_parser_destroy(parser);
    reader->parser = NULL;
    reader->is_open = reader->has_bytes = false;
    intake->is_resuming = intake->input.is_ending = intake->input.is_on_last_line = false;
    HM_TRY(hm_diagnose_input(intake, err));
    HM_TRY(hm_admit_end_of_input(intake, err));
    return hm_manifest_end_input(&intake->manifest, whole, err);
}

hm_status hm_reader_end(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, reader->is_open, __func__, err));
    return end_call(reader, end_input(reader, true, &reader->failure), err);
}

static hm_status flush(hm_reader *reader, hm_error *err)
{
    if (reader->is_open)
        HM_TRY(end_input(reader, false, err));
    reader->is_flushed = true;
    return hm_deliver_sorted_tracks(&reader->intake, err);
}

hm_status hm_reader_flush(hm_reader *reader, hm_error *err)
{
    HM_TRY(hm_reader_expect(reader, !reader->is_flushed, __func__, err));
    return end_call(reader, flush(reader, &reader->failure), err);
}

static hm_status finish(hm_reader *reader, hm_error *err)
{
    if (reader->is_open)
        HM_TRY(end_input(reader, false, err));
    reader->is_flushed = true;
    reader->intake.options.carry = false;
    HM_TRY(hm_admit_rest(&reader->intake, err));
    HM_TRY(hm_deliver_ready(&reader->intake, err));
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

const hm_origin *hm_reader_origins(const hm_reader *reader)
{
    return reader->intake.origins;
}

const uint64_t *hm_reader_point_rows(const hm_reader *reader)
{
    return reader->intake.in_sink.count > 0 ? NULL : reader->intake.point_rows;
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
    hm_trip_builder_free(&intake->curve_builder);
    hm_record_queue_free(&intake->provisional);
    hm_record_queue_free(&intake->guard.held);
    for (size_t i = 0; intake->sources && i < intake->source_count; i++)
        free(intake->sources[i]);
    free((void *)intake->sources);
    free(intake->origins);
    free(intake->point_rows);
    hm_bytes_free(&intake->attachment);
    hm_pool_destroy(intake->pool);
    hm_reader_options_free(&intake->options);
    free(reader);
}
