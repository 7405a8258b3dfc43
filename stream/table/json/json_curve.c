#include "stream/table/json/json_curve.h"

#include "core/base/random.h"
#include "core/geometry/point.h"
#include "stream/intake/state.h"
#include "stream/text/ascii.h"
#include "stream/text/utf8.h"
#include "stream/tracks/directory.h"

/* A longer list is sorted as the points of a table are, out of memory. */
enum { MOST_GATHERED = 1 << 15, MOST_ID_BYTES = 1 << 20 };

static hm_text label_of(const hm_json_curve *self)
{
    return (hm_text){self->label.size > 0 ? self->label.data : "", self->label.size};
}

static hm_status set_label(hm_json_curve *self, hm_text label, hm_error *err)
{
    self->label.size = 0;
    HM_TRY(hm_bytes_append(&self->label, label.data, label.size, err));
    hm_utf8_repair(self->label.data, self->label.size);
    return HM_OK;
}

hm_status hm_json_curve_start(hm_json_curve *curve, hm_text label, bool is_named, double time,
                              hm_error *err)
{
    curve->is_named = is_named;
    curve->time = time;
    curve->is_passed = curve->has_doubtful_ids = false;
    curve->lists++;
    return set_label(curve, label, err);
}

static hm_text id_of(const hm_json_curve *self, const hm_json_point *point)
{
    return point->fix.id.size > 0 ? (hm_text){self->ids.data + point->id_start, point->fix.id.size}
                                  : hm_text_of("");
}

/* Settles whether the doubtful ids tell tracks apart. Once they have, they always do. */
static hm_status judge_ids(hm_json_curve *self, hm_error *err)
{
    hm_directory seen = {0};
    uint64_t seed = hm_key_seed(), unused;
    hm_status status = HM_OK;
    for (size_t i = 0; i < self->count && !self->ids_repeat && status == HM_OK; i++) {
        hm_text id = id_of(self, &self->points[i]);
        uint64_t hash = hm_key_hash(id, seed);
        self->ids_repeat = hm_directory_find(&seen, id, hash, &unused);
        if (!self->ids_repeat)
            status = hm_directory_add(&seen, id, hash, 0, err);
    }
    hm_directory_free(&seen);
    if (!self->ids_repeat)
        hm_intake_note(self->intake, false,
                       "no id comes twice in a list of points, so each list is read as one curve; "
                       "`id` names a key that tells tracks apart");
    return status;
}

/* Makes the label a key that no other list has, the same in every run. */
static hm_status make_label_unique(hm_json_curve *self, hm_error *err)
{
    uint64_t number = hm_mix(hm_key_hash(hm_text_of(self->intake->input.name), 0), self->lists);
    HM_TRY(hm_bytes_append(&self->label, &(char){HM_KEY_SEPARATOR}, 1, err));
    return hm_bytes_append(&self->label, &number, sizeof number, err);
}

/* Von Neumann's ratio, the mean squared step over the variance, is about 2 for points in no order
 * and far below 1 along a path. A list in no order is more likely a snapshot of many movers. */
static void warn_unless_path(hm_json_curve *self)
{
    enum { ENOUGH_POINTS = 6 };
    static const double MOST_RATIO = 1.25;
    if (!self->is_named || self->count < ENOUGH_POINTS)
        return;
    hm_point first = self->points[0].fix.point, last = first, sum = {0, 0};
    double steps2 = 0, squares = 0, count = (double)self->count;
    for (size_t i = 1; i < self->count; i++) {
        hm_point at = self->points[i].fix.point, from = hm_minus(at, first);
        steps2 += hm_distance2(at, last);
        squares += hm_dot(from, from);
        sum = (hm_point){sum.x + from.x, sum.y + from.y};
        last = at;
    }
    double variance = (squares - hm_dot(sum, sum) / count) / count;
    if (steps2 / (count - 1) > MOST_RATIO * variance)
        hm_intake_note(self->intake, true,
                       "each list of points is read as one curve, but some follow no one path; if "
                       "a key of the points tells tracks apart, name it with `id`");
}

static hm_status pass_gathered(hm_json_curve *self, bool by_own_ids, hm_error *err)
{
    for (size_t i = 0; i < self->count; i++) {
        hm_json_point *point = &self->points[i];
        point->fix.id = by_own_ids ? id_of(self, point) : label_of(self);
        HM_TRY(hm_intake_fix(self->intake, &point->fix, point->line, err));
    }
    self->count = self->ids.size = 0;
    return HM_OK;
}

static hm_status stop_gathering(hm_json_curve *self, hm_error *err)
{
    if (self->has_doubtful_ids)
        HM_TRY(judge_ids(self, err));
    self->is_passed = true;
    HM_TRY(make_label_unique(self, err));
    return pass_gathered(self, self->has_doubtful_ids && self->ids_repeat, err);
}

hm_status hm_json_curve_add(hm_json_curve *curve, const hm_fix *fix, hm_point_id id, uint64_t line,
                            hm_error *err)
{
    hm_fix dated = *fix;
    bool has_own_time = !isnan(fix->time) && !fix->time_is_rank;
    bool has_own_id = id == HM_POINT_ID_OF_TRACK ||
                      (id == HM_POINT_ID_DOUBTFUL && (!curve->is_named || curve->ids_repeat));
    if (has_own_id && isnan(fix->time))
        dated.time = curve->time;
    if (has_own_id)
        return hm_intake_fix(curve->intake, &dated, line, err);
    if (id == HM_POINT_ID_OF_LIST && curve->count == 0 && !curve->is_passed) {
        HM_TRY(set_label(curve, fix->id, err));
        curve->is_named = true;
    }
    /* A feed sends a track in batches, and its pauses part one trip from the next. */
    bool continues = hm_intake_options(curve->intake)->live && curve->is_named && has_own_time &&
                     id != HM_POINT_ID_DOUBTFUL;
    if (curve->is_passed || continues) {
        dated.id = label_of(curve);
        return hm_intake_fix(curve->intake, &dated, line, err);
    }
    HM_TRY(HM_RESERVE(curve->points, curve->capacity, curve->count + 1, err));
    curve->points[curve->count] = (hm_json_point){dated, curve->ids.size, curve->count, line};
    curve->count++;
    if (id == HM_POINT_ID_DOUBTFUL)
        HM_TRY(hm_bytes_append(&curve->ids, fix->id.data, fix->id.size, err));
    else
        curve->points[curve->count - 1].fix.id.size = 0;
    curve->has_doubtful_ids |= id == HM_POINT_ID_DOUBTFUL;
    bool is_full = curve->count == MOST_GATHERED || curve->ids.size > MOST_ID_BYTES;
    return is_full ? stop_gathering(curve, err) : HM_OK;
}

static int compare_times(const void *one, const void *other)
{
    const hm_json_point *a = one, *b = other;
    if (a->fix.time < b->fix.time || a->fix.time > b->fix.time)
        return a->fix.time < b->fix.time ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* A point with no time stays after the one that it follows. */
static void sort_by_time(hm_json_curve *self)
{
    bool is_sorted = true;
    double before = -INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        double *time = &self->points[i].fix.time;
        *time = isnan(*time) ? before : *time;
        is_sorted = is_sorted && *time >= before;
        before = *time;
    }
    if (!is_sorted)
        qsort(self->points, self->count, sizeof *self->points, compare_times);
}

static hm_status deliver_gathered(hm_json_curve *self, hm_error *err)
{
    hm_geometry *geometry = &self->geometry;
    const hm_json_point *points = self->points;
    hm_curve attributes = {.weight = points->fix.weight, .time = self->time, .id = label_of(self)};
    uint64_t line = points->line;
    sort_by_time(self);
    warn_unless_path(self);
    bool has_times = !points->fix.time_is_rank && points[self->count - 1].fix.time > -INFINITY;
    hm_geometry_clear(geometry);
    for (size_t i = 0; i < self->count; i++) {
        const hm_fix *fix = &points[i].fix;
        if (i > 0 && fix->split != points[i - 1].fix.split)
            HM_TRY(hm_geometry_end_curve(geometry, err));
        HM_TRY(hm_geometry_add_vertex(geometry, fix->point, err));
        if (has_times)
            HM_TRY(hm_geometry_add_time(geometry, fix->time > -INFINITY ? fix->time : NAN, err));
    }
    self->count = self->ids.size = 0;
    HM_TRY(hm_geometry_end_curve(geometry, err));
    return hm_geometry_deliver(geometry, &attributes, self->intake, line, err);
}

hm_status hm_json_curve_end(hm_json_curve *curve, hm_error *err)
{
    if (curve->count == 0)
        return HM_OK;
    if (curve->has_doubtful_ids)
        HM_TRY(judge_ids(curve, err));
    return curve->has_doubtful_ids && curve->ids_repeat ? pass_gathered(curve, true, err)
                                                        : deliver_gathered(curve, err);
}

void hm_json_curve_free(hm_json_curve *curve)
{
    hm_bytes_free(&curve->label);
    hm_bytes_free(&curve->ids);
    free(curve->points);
    hm_geometry_free(&curve->geometry);
}
