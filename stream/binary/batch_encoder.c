/* Delta coding: decimal coordinates become integers, whose differences are zigzag-coded and split
 * into byte planes, which compress well. */
#include "stream/binary/batch_encoder.h"

#include "core/base/scalar.h"
#include "stream/binary/deltas.h"

#include <string.h>

/* Adding it rounds a double below 2^51 to an integer, which then stands in the sum's low bits. */
static const double ROUNDER = 0x1.8p52;
/* Room for a step between any two, and for rounding the product that finds each. */
static const double LARGEST_SCALED = HM_MAX_SCALED / 2;
enum { PROBE = 64 /* coordinates tested at a time */ };

static int64_t scaled_integer(double value, double scale)
{
    return (int64_t)(hm_bits_of(value * scale + ROUNDER) - hm_bits_of(ROUNDER));
}

/* Has no early exit, so that it compiles to vector code. */
static bool scale_is_exact(const double *values, size_t count, double scale)
{
    double missed = 0;
    for (size_t i = 0; i < count; i++) {
        double integer = values[i] * scale + ROUNDER - ROUNDER;
        missed = integer / scale == values[i] && fabs(integer) <= LARGEST_SCALED ? missed : 1;
    }
    return missed == 0;
}

/* The fewest decimals that give back every value, or more than HM_MAX_DECIMALS if none do. */
static unsigned find_decimals(const double *values, size_t count)
{
    unsigned decimals = 0;
    double scale = 1;
    for (size_t first = 0; first < count && decimals <= HM_MAX_DECIMALS;) {
        if (scale_is_exact(values + first, hm_min_size(PROBE, count - first), scale)) {
            first += PROBE;
        } else {
            scale = hm_decimal_scale(++decimals);
            first = 0; /* an earlier value may now be too large */
        }
    }
    return decimals;
}

/* Returns the bytes that the widest step needs. */
static unsigned take_deltas(const double *values, size_t count, double scale, uint64_t *zigzags)
{
    uint64_t any = zigzags[0] = zigzags[1] = 0;
    for (size_t i = 2; i < count; i++) {
        uint64_t step =
            (uint64_t)(scaled_integer(values[i], scale) - scaled_integer(values[i - 2], scale));
        zigzags[i] = step << 1 ^ -(step >> 63);
        any |= zigzags[i];
    }
    unsigned width = 1;
    while (any >> 8 * width)
        width++;
    return width;
}

static void split_into_planes(const uint64_t *restrict zigzags, size_t count, unsigned width,
                              uint8_t *restrict planes)
{
    for (unsigned byte = 0; byte < width; byte++, planes += count)
        for (size_t i = 0; i < count; i++)
            planes[i] = (uint8_t)(zigzags[i] >> 8 * byte);
}

static hm_status list_negative_zeros(hm_batch_encoder *encoder, const double *values, size_t count,
                                     hm_error *err)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (hm_bits_of(values[i]) != hm_bits_of(-0.0))
            continue;
        HM_TRY(HM_RESERVE(encoder->negative_zeros, encoder->zero_capacity, found + 1, err));
        encoder->negative_zeros[found++] = (uint32_t)i;
    }
    encoder->scaled.n_negative_zeros = found;
    encoder->scaled.negative_zeros = encoder->negative_zeros;
    return HM_OK;
}

static hm_status encode_coordinates(hm_batch_encoder *encoder, double *values, size_t count,
                                    hm_error *err)
{
    unsigned decimals = find_decimals(values, count);
    if (decimals > HM_MAX_DECIMALS) {
        encoder->message.n_coordinates = count;
        encoder->message.coordinates = values;
        return HM_OK;
    }
    double scale = hm_decimal_scale(decimals);
    HM_TRY(HM_RESERVE(encoder->zigzags, encoder->zigzag_capacity, count, err));
    unsigned width = take_deltas(values, count, scale, encoder->zigzags);
    HM_TRY(HM_RESERVE(encoder->planes, encoder->plane_capacity, count * width, err));
    split_into_planes(encoder->zigzags, count, width, encoder->planes);

    Hm__Wire__Scaled *scaled = encoder->message.scaled = &encoder->scaled;
    hm__wire__scaled__init(scaled);
    scaled->decimals = decimals;
    scaled->x = scaled_integer(values[0], scale);
    scaled->y = scaled_integer(values[1], scale);
    scaled->width = width;
    scaled->steps = (ProtobufCBinaryData){count * width, encoder->planes};
    return list_negative_zeros(encoder, values, count, err);
}

static void take_sizes(const size_t *starts, size_t count, uint32_t *sizes)
{
    for (size_t i = 0; i < count; i++)
        sizes[i] = (uint32_t)(starts[i + 1] - starts[i]);
}

static hm_status encode_attributes(hm_batch_encoder *encoder, hm_batch *curves, hm_error *err)
{
    Hm__Wire__Batch *message = &encoder->message;
    message->weights = curves->weights;
    message->times = curves->times;
    for (size_t i = 0; i < curves->count; i++) {
        if (curves->weights[i] != 1)
            message->n_weights = curves->count;
        if (!isnan(curves->times[i]))
            message->n_times = curves->count;
    }
    size_t id_bytes = curves->id_starts[curves->count];
    if (id_bytes == 0)
        return HM_OK;
    HM_TRY(HM_RESERVE(encoder->id_sizes, encoder->id_capacity, curves->count, err));
    take_sizes(curves->id_starts, curves->count, encoder->id_sizes);
    message->n_id_sizes = curves->count;
    message->id_sizes = encoder->id_sizes;
    message->id_text = (ProtobufCBinaryData){id_bytes, (uint8_t *)curves->id_text};
    return HM_OK;
}

hm_status hm_batch_encode(hm_batch_encoder *encoder, hm_batch *curves, bool leading, size_t carried,
                          hm_error *err)
{
    hm__wire__batch__init(&encoder->message);
    HM_TRY(encode_coordinates(encoder, (double *)curves->vertices,
                              2 * hm_batch_vertex_total(curves), err));
    if (leading)
        return HM_OK;
    HM_TRY(HM_RESERVE(encoder->vertex_counts, encoder->count_capacity, curves->count, err));
    take_sizes(curves->starts, curves->count, encoder->vertex_counts);
    encoder->vertex_counts[0] += (uint32_t)carried;
    encoder->message.n_vertex_counts = curves->count;
    encoder->message.vertex_counts = encoder->vertex_counts;
    return encode_attributes(encoder, curves, err);
}

void hm_batch_encoder_free(hm_batch_encoder *encoder)
{
    free(encoder->vertex_counts);
    free(encoder->id_sizes);
    free(encoder->negative_zeros);
    free(encoder->zigzags);
    free(encoder->planes);
}
