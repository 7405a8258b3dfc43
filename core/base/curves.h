/* Looking into a hm_curves view, and checking it. */
#ifndef HM_BASE_CURVES_H
#define HM_BASE_CURVES_H

#include "core/base/error.h"

#include <math.h>

/* One curve's vertices: at least one. */
typedef struct {
    const hm_point *points;
    size_t count;
} hm_line;

/* Text that is not terminated. */
typedef struct {
    const char *data;
    size_t size;
} hm_text;

/* One curve with all that it carries. It owns nothing. */
typedef struct {
    hm_line line;
    double weight;
    double time; /* NaN: unknown */
    hm_text id;  /* empty: none */
} hm_curve;

static inline hm_line hm_line_at(const hm_curves *curves, size_t i)
{
    return (hm_line){curves->vertices + curves->starts[i],
                     curves->starts[i + 1] - curves->starts[i]};
}

static inline double hm_weight_at(const hm_curves *curves, size_t i)
{
    return curves->weights ? curves->weights[i] : 1;
}

static inline double hm_time_at(const hm_curves *curves, size_t i)
{
    return curves->times ? curves->times[i] : NAN;
}

static inline hm_text hm_id_at(const hm_curves *curves, size_t i)
{
    if (!curves->id_starts || curves->id_starts[i] == curves->id_starts[i + 1])
        return (hm_text){"", 0};
    return (hm_text){curves->id_text + curves->id_starts[i],
                     curves->id_starts[i + 1] - curves->id_starts[i]};
}

static inline hm_curve hm_curve_at(const hm_curves *curves, size_t i)
{
    return (hm_curve){hm_line_at(curves, i), hm_weight_at(curves, i), hm_time_at(curves, i),
                      hm_id_at(curves, i)};
}

/* A curve of weight 1 with no time or id. */
static inline hm_curve hm_plain_curve(hm_line line)
{
    return (hm_curve){line, 1, NAN, {"", 0}};
}

static inline size_t hm_vertex_total(const hm_curves *curves)
{
    return curves->count ? curves->starts[curves->count] - curves->starts[0] : 0;
}

/* The most that x and y may be, in absolute value. Tracks that are unwrapped across the
 * antimeridian run past one turn. */
static inline hm_point hm_coordinate_limit(hm_units units)
{
    return units == HM_LONLAT ? (hm_point){720, 90}
                              : (hm_point){HM_MAX_COORDINATE, HM_MAX_COORDINATE};
}

static inline bool hm_weight_is_valid(double weight)
{
    return weight >= HM_MIN_WEIGHT && weight <= HM_MAX_WEIGHT;
}

/* Gives HM_ERR_DATA and the cause, with no place, for a curve that is empty or past a limit. */
hm_status hm_curve_check(const hm_curve *curve, hm_units units, hm_error *err);

/* The same for many, quickly. The message numbers the curve, the first being `first_number`. */
hm_status hm_curves_check(const hm_curves *curves, uint64_t first_number, hm_error *err);

/* "planar coordinates" or "degrees", for messages. */
const char *hm_units_name(hm_units units);

#endif
