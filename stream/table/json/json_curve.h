/* The points of one nested JSON list on their way to the intake. They are one curve, named after
 * the record around them, unless they have ids of their own that tell tracks apart. */
#ifndef HM_TABLE_JSON_CURVE_H
#define HM_TABLE_JSON_CURVE_H

#include "stream/gis/geometry.h"

/* What a point's id is worth. */
typedef enum {
    HM_POINT_ID_NONE,
    HM_POINT_ID_OF_LIST,  /* it is the list's own */
    HM_POINT_ID_DOUBTFUL, /* it may only name the point, unless ids repeat */
    HM_POINT_ID_OF_TRACK
} hm_point_id;

typedef struct {
    hm_fix fix; /* its id starts at `id_start` */
    size_t id_start, index;
    uint64_t line;
} hm_json_point;

/* Set `intake` and zero the rest. */
typedef struct {
    hm_intake *intake;
    hm_bytes label, ids;
    double time;    /* for points that have none; may be NaN */
    bool is_named;  /* by the record that has the list */
    bool is_passed; /* on point by point */
    bool ids_repeat, has_doubtful_ids;
    uint64_t lists;
    hm_json_point *points;
    size_t count, capacity;
    hm_geometry geometry;
} hm_json_curve;

/* The list before it must have ended. */
hm_status hm_json_curve_start(hm_json_curve *curve, hm_text label, bool is_named, double time,
                              hm_error *err);
hm_status hm_json_curve_add(hm_json_curve *curve, const hm_fix *fix, hm_point_id id, uint64_t line,
                            hm_error *err);
hm_status hm_json_curve_end(hm_json_curve *curve, hm_error *err);
void hm_json_curve_free(hm_json_curve *curve);

#endif
