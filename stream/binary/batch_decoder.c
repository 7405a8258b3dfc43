#include "stream/binary/batch_decoder.h"

#include "core/base/cpu.h"

#include <inttypes.h>
#include <string.h>

enum { SLICE_VERTICES = 16384, SLICE_CURVES = 8192 };

void hm_batch_decoder_init(hm_batch_decoder *decoder)
{
    hm_cpu level = hm_cpu_level();
    *decoder = (hm_batch_decoder){.expand = HM_FOR_CPU(level, hm_deltas_expand)};
}

static uint64_t sum_of(const uint32_t *sizes, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += sizes[i];
    return sum;
}

static hm_status open_deltas(const Hm__Wire__Scaled *scaled, hm_deltas *deltas, hm_error *err)
{
    if (scaled->decimals > HM_MAX_DECIMALS)
        return hm_fail(err, HM_ERR_DATA, "a batch has %" PRIu32 " decimals, the limit is %d",
                       scaled->decimals, HM_MAX_DECIMALS);
    if (scaled->width < 1 || scaled->width > HM_MAX_DELTA_WIDTH ||
        scaled->steps.len % scaled->width != 0)
        return hm_fail(err, HM_ERR_DATA, "a batch has %zu bytes of steps of width %" PRIu32,
                       scaled->steps.len, scaled->width);
    hm_point origin = {(double)scaled->x, (double)scaled->y};
    *deltas = (hm_deltas){.next = scaled->steps.data,
                          .plane_size = scaled->steps.len / scaled->width,
                          .width = scaled->width,
                          .scale = hm_decimal_scale(scaled->decimals),
                          .at = origin,
                          .max_abs = {fabs(origin.x), fabs(origin.y)}};
    for (size_t i = 0; i < scaled->n_negative_zeros; i++)
        if (scaled->negative_zeros[i] >= deltas->plane_size ||
            (i > 0 && scaled->negative_zeros[i] <= scaled->negative_zeros[i - 1]))
            return hm_fail(err, HM_ERR_DATA, "a batch lists its negative zeros wrongly");
    return HM_OK;
}

static hm_status check_column(const char *name, size_t entries, size_t curves, hm_error *err)
{
    if (entries != 0 && entries != curves)
        return hm_fail(err, HM_ERR_DATA, "a batch has %zu %s for %zu curves", entries, name,
                       curves);
    return HM_OK;
}

static hm_status check_attributes(const Hm__Wire__Batch *message, hm_error *err)
{
    HM_TRY(check_column("weights", message->n_weights, message->n_vertex_counts, err));
    HM_TRY(check_column("times", message->n_times, message->n_vertex_counts, err));
    HM_TRY(check_column("ids", message->n_id_sizes, message->n_vertex_counts, err));
    if (sum_of(message->id_sizes, message->n_id_sizes) != message->id_text.len)
        return hm_fail(err, HM_ERR_DATA, "a batch's id sizes do not add up to its id text");
    return HM_OK;
}

static hm_status restore_negative_zeros(hm_batch_decoder *decoder, double *values, size_t count,
                                        hm_error *err)
{
    const Hm__Wire__Scaled *scaled = decoder->message->scaled;
    for (; decoder->zeros_taken < scaled->n_negative_zeros; decoder->zeros_taken++) {
        size_t at = scaled->negative_zeros[decoder->zeros_taken] - 2 * decoder->vertices_taken;
        if (at >= count)
            break;
        if (values[at] != 0)
            return hm_fail(err, HM_ERR_DATA, "a batch lists %g as a negative zero", values[at]);
        values[at] = -0.0;
    }
    return HM_OK;
}

/* Decodes vertices after those carried, until the slice has `total`. */
static hm_status take_vertices(hm_batch_decoder *decoder, size_t total, hm_error *err)
{
    if (total > HM_MAX_VERTICES)
        return hm_fail(err, HM_ERR_DATA, "a curve has more than the limit of %d vertices",
                       HM_MAX_VERTICES);
    HM_TRY(hm_batch_reserve(&decoder->slice, 0, hm_max_size(total, 1), 0, err));
    size_t count = total - decoder->carried;
    if (count == 0)
        return HM_OK;
    hm_point *vertices = decoder->slice.vertices + decoder->carried;
    if (decoder->message->scaled) {
        decoder->expand(&decoder->deltas, count, vertices);
        if (decoder->deltas.max_abs.x > HM_MAX_SCALED || decoder->deltas.max_abs.y > HM_MAX_SCALED)
            return hm_fail(err, HM_ERR_DATA, "a scaled coordinate is beyond the limit of 2^50");
        HM_TRY(restore_negative_zeros(decoder, (double *)vertices, 2 * count, err));
    } else {
        memcpy(vertices, decoder->message->coordinates + 2 * decoder->vertices_taken,
               count * sizeof *vertices);
    }
    decoder->vertices_taken += count;
    return HM_OK;
}

hm_status hm_batch_decoder_open(hm_batch_decoder *decoder, const Hm__Wire__Batch *message,
                                hm_error *err)
{
    decoder->message = message;
    decoder->curves_taken = decoder->vertices_taken = 0;
    decoder->id_bytes_taken = decoder->zeros_taken = 0;
    HM_TRY(check_attributes(message, err));
    size_t values = message->n_coordinates;
    if (message->scaled) {
        if (values > 0)
            return hm_fail(err, HM_ERR_DATA, "a batch has both plain and scaled coordinates");
        HM_TRY(open_deltas(message->scaled, &decoder->deltas, err));
        values = decoder->deltas.plane_size;
    }
    if (values % 2 != 0)
        return hm_fail(err, HM_ERR_DATA, "a batch has an odd number of coordinates");
    size_t present = decoder->carried + values / 2;
    if (message->n_vertex_counts == 0) {
        HM_TRY(take_vertices(decoder, present, err));
        decoder->carried = present;
        return HM_OK;
    }
    uint64_t counted = sum_of(message->vertex_counts, message->n_vertex_counts);
    if (counted != present || message->vertex_counts[0] < decoder->carried)
        return hm_fail(err, HM_ERR_DATA,
                       "a batch's vertex counts add up to %" PRIu64 ", but it has %zu vertices",
                       counted, present);
    return HM_OK;
}

/* Sets the starts of as many curves as fit a slice, and at least one. Returns their number. */
static size_t take_starts(const uint32_t *counts, size_t most, size_t *starts, bool *has_empty)
{
    size_t taken = 0, total = 0;
    bool empty = false;
    do {
        empty |= counts[taken] == 0;
        total += counts[taken];
        starts[++taken] = total;
    } while (taken < most && total + counts[taken] <= SLICE_VERTICES);
    *has_empty = empty;
    return taken;
}

static void take_attributes(hm_batch_decoder *decoder, hm_curves *curves)
{
    const Hm__Wire__Batch *message = decoder->message;
    size_t first = decoder->curves_taken;
    curves->weights = message->n_weights ? message->weights + first : NULL;
    curves->times = message->n_times ? message->times + first : NULL;
    if (message->id_text.len == 0)
        return;
    size_t *starts = decoder->slice.id_starts;
    for (size_t i = 0; i < curves->count; i++)
        starts[i + 1] = starts[i] + message->id_sizes[first + i];
    curves->id_starts = starts;
    curves->id_text = (const char *)message->id_text.data + decoder->id_bytes_taken;
    decoder->id_bytes_taken += starts[curves->count];
}

/* Scaled vertices are all in range if their farthest corner is, which saves a pass over them. */
static bool pass_with_farthest_corner(const hm_curves *curves, const hm_deltas *deltas)
{
    hm_point corner = {deltas->max_abs.x / deltas->scale, deltas->max_abs.y / deltas->scale};
    bool alike = !curves->weights && !curves->times && !curves->id_starts;
    for (size_t i = 0; i < (alike ? 1 : curves->count); i++) {
        hm_curve curve = hm_curve_at(curves, i);
        curve.line = (hm_line){&corner, 1};
        if (hm_curve_check(&curve, curves->units, NULL) != HM_OK)
            return false;
    }
    return true;
}

hm_status hm_batch_decoder_next(hm_batch_decoder *decoder, hm_curves *curves, bool *valid,
                                hm_error *err)
{
    const Hm__Wire__Batch *message = decoder->message;
    hm_batch *slice = &decoder->slice;
    *curves = (hm_curves){.units = slice->units};
    size_t most = hm_min_size(message->n_vertex_counts - decoder->curves_taken, SLICE_CURVES);
    if (most == 0)
        return HM_OK;
    HM_TRY(hm_batch_reserve(slice, most, 0, 0, err));
    bool has_empty;
    curves->count = take_starts(message->vertex_counts + decoder->curves_taken, most, slice->starts,
                                &has_empty);
    HM_TRY(take_vertices(decoder, slice->starts[curves->count], err));
    curves->vertices = slice->vertices;
    curves->starts = slice->starts;
    take_attributes(decoder, curves);
    *valid = message->scaled && !has_empty && decoder->carried == 0 &&
             pass_with_farthest_corner(curves, &decoder->deltas);
    decoder->curves_taken += curves->count;
    decoder->carried = 0;
    return HM_OK;
}

void hm_batch_decoder_free(hm_batch_decoder *decoder)
{
    hm_batch_free(&decoder->slice);
}
