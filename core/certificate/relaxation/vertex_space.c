#include "core/certificate/relaxation/vertex_space.h"

#include "core/base/array.h"
#include "core/certificate/kernels/kernels.h"
#include "core/geometry/hausdorff.h"
#include "core/geometry/simplify.h"

/* Work for a block: of a witness against an edge, and of all else. */
#define PAIR_WORK 1.3
#define OUTLINE_WORK 22.0
#define SIMPLIFY_WORK 30.0 /* for a vertex */
/* Work for a curve: of the exact distance, for each pair of vertices. */
#define EXACT_WORK 15.0

enum { MOST_TABLE_BYTES = 7 << 20 };

void hm_space_vertices(const hm_space *space, const double *point, hm_point *vertices)
{
    for (size_t v = 0; v < space->dimensions / 2; v++)
        vertices[v] = hm_from_scaled(space->scaling, (hm_point){point[2 * v], point[(2 * v) + 1]});
}

/* Vertices at even steps, which include all those of a line that has no more than a centre. */
static void embed_vertices(const hm_space *space, hm_line line, double *point)
{
    size_t last = (space->dimensions / 2) - 1;
    for (size_t v = 0; v <= last; v++) {
        hm_point vertex = hm_to_scaled(space->scaling, line.points[v * (line.count - 1) / last]);
        point[2 * v] = vertex.x;
        point[(2 * v) + 1] = vertex.y;
    }
    hm_space_orient(space, point);
}

/* The keys are the sides of the bounding box. */
static hm_status arrange_by_boxes(hm_space *space, hm_error *err)
{
    const hm_curves *curves = space->scaling->curves;
    double *keys = HM_NEW(double, (curves->count * HM_KEYS));
    if (!keys)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < curves->count; i++) {
        hm_box box = hm_line_box(hm_line_at(curves, i));
        hm_point low = hm_to_scaled(space->scaling, box.low);
        hm_point high = hm_to_scaled(space->scaling, box.high);
        double *key = keys + (i * HM_KEYS);
        key[0] = low.x;
        key[1] = low.y;
        key[2] = high.x;
        key[3] = high.y;
    }
    hm_status status = hm_space_arrange(space, keys, HM_KEYS, err);
    free(keys);
    for (size_t j = 0; status == HM_OK && j < space->dimensions; j++) {
        space->root[j] = -1 - HM_SCALED_DIAMETER;
        space->root[space->dimensions + j] = 1 + HM_SCALED_DIAMETER;
    }
    return status;
}

static double *put_point(double *row, hm_point p)
{
    row[0] = p.x;
    row[HM_BLOCK_SLOTS] = p.y;
    return row + ((size_t)HM_POINT_FIELDS * HM_BLOCK_SLOTS);
}

static hm_point vertex_of(const hm_space *space, hm_line line, size_t index)
{
    return hm_to_scaled(space->scaling, line.points[index]);
}

/* Curve points are vertices. A curve with too few has the rest spread over its edges. */
static hm_status put_curve_points(const hm_space *space, hm_line line, double *row, hm_error *err)
{
    size_t curve_points = space->detail.curve_points, kept[HM_MOST_CURVE_POINTS] = {0};
    hm_simplified outline = {.count = line.count};
    if (line.count > curve_points)
        HM_TRY(hm_simplify(line, 0, curve_points, kept, &outline, err));
    for (size_t i = 0; i < outline.count; i++)
        row = put_point(row, vertex_of(space, line, line.count > curve_points ? kept[i] : i));
    size_t spare = curve_points - outline.count, edges = hm_max_size(line.count - 1, 1);
    for (size_t i = 0; i < spare; i++) {
        size_t edge = i % edges, on_edge = (spare - edge + edges - 1) / edges, rank = i / edges;
        hm_point to = vertex_of(space, line, hm_min_size(edge + 1, line.count - 1));
        double position = (double)(rank + 1) / (double)(on_edge + 1);
        row = put_point(row, hm_lerp(vertex_of(space, line, edge), to, position));
    }
    return HM_OK;
}

static hm_status put_outline(const hm_space *space, size_t slot, hm_error *err)
{
    hm_line line = hm_space_line(space, slot);
    double *row = hm_space_row(space, slot);
    size_t kept[HM_MOST_CURVE_POINTS];
    hm_simplified outline;
    HM_TRY(hm_simplify(line, 0, space->detail.edges + 1, kept, &outline, err));
    *row = outline.error * space->scaling->scale * (1 + HM_GEOMETRY_ERROR);
    row += (size_t)HM_ERROR_FIELDS * HM_BLOCK_SLOTS;
    HM_TRY(put_curve_points(space, line, row, err));
    row += space->detail.curve_points * HM_POINT_FIELDS * HM_BLOCK_SLOTS;
    for (size_t e = 0; e < space->detail.edges; e++) {
        size_t to = hm_min_size(e + 1, outline.count - 1), from = to ? to - 1 : 0;
        hm_edge edge =
            hm_edge_between(vertex_of(space, line, kept[from]), vertex_of(space, line, kept[to]));
        row = put_point(put_point(row, edge.start), edge.unit);
        *row = edge.length;
        row += HM_BLOCK_SLOTS;
    }
    if (space->scaling->directed)
        put_point(put_point(row, vertex_of(space, line, 0)),
                  vertex_of(space, line, line.count - 1));
    return HM_OK;
}

static hm_row_detail needed_detail(const hm_curves *curves, size_t segments, hm_row_detail detail)
{
    size_t most = 2;
    for (size_t i = 0; i < curves->count; i++)
        most = hm_max_size(most, hm_line_at(curves, i).count);
    /* The distance to a segment is convex along an edge, so only vertices can be farthest. */
    return (hm_row_detail){.curve_points = segments == 1 ? hm_min_size(detail.curve_points, most)
                                                         : detail.curve_points,
                           .edges = hm_min_size(detail.edges, most - 1),
                           .steps = most == 2 ? 1 : detail.steps};
}

static size_t field_count(hm_row_detail detail)
{
    return HM_ERROR_FIELDS + (detail.curve_points * HM_POINT_FIELDS) +
           (detail.edges * HM_EDGE_FIELDS);
}

bool hm_outline_fits(const hm_curves *curves, size_t segments, hm_row_detail detail)
{
    detail = needed_detail(curves, segments, detail);
    return (segments == 1 && detail.edges == 1) ||
           field_count(detail) * curves->count <= MOST_TABLE_BYTES / sizeof(double);
}

double hm_outline_work(const hm_curves *curves, size_t segments, hm_row_detail detail)
{
    detail = needed_detail(curves, segments, detail);
    size_t pairs =
        (((segments * detail.steps) + 4) * detail.edges) + (detail.curve_points * segments);
    return (OUTLINE_WORK * (double)(segments * segments)) + (PAIR_WORK * (double)pairs);
}

hm_status hm_outline_space(hm_space *space, const hm_scaling *scaling, size_t segments,
                           hm_row_detail detail, hm_cpu cpu, hm_budget *budget, hm_error *err)
{
    detail = needed_detail(scaling->curves, segments, detail);
    *space =
        (hm_space){.scaling = scaling,
                   .dimensions = 2 * (segments + 1),
                   .of_vertices = true,
                   .exact = segments == 1 && detail.edges == 1,
                   .kernel = HM_FOR_CPU(cpu, hm_kernels)().outline,
                   .block_work = hm_outline_work(scaling->curves, segments, detail),
                   .embed = embed_vertices,
                   .detail = detail,
                   .fields = field_count(detail) + (scaling->directed ? 2 * HM_POINT_FIELDS : 0)};
    HM_TRY(arrange_by_boxes(space, err));
    for (size_t slot = 0; slot < hm_space_slots(space) && !budget->over; slot++) {
        HM_TRY(put_outline(space, slot, err));
        hm_budget_spend(budget, SIMPLIFY_WORK * (double)hm_space_line(space, slot).count);
    }
    return HM_OK;
}

static void measure_exactly(const hm_space *space, const double *point, size_t block,
                            double *distances2)
{
    hm_point vertices[HM_MAX_SEGMENTS + 1];
    hm_space_vertices(space, point, vertices);
    hm_line centre = {vertices, space->dimensions / 2};
    double scale = space->scaling->scale;
    for (size_t i = 0; i < HM_BLOCK_SLOTS; i++) {
        size_t slot = (block * HM_BLOCK_SLOTS) + i;
        distances2[i] = space->weights[slot] > 0 ? hm_metric2(hm_space_line(space, slot), centre,
                                                              space->scaling->directed) *
                                                       scale * scale
                                                 : HM_SCALED_DIAMETER * HM_SCALED_DIAMETER * 2;
    }
}

/* The farthest that a vertex in the box is from the middle's. */
static double reach_of(const hm_space *space, const hm_probe *probe)
{
    double reach2 = 0;
    for (size_t j = 0; j < space->dimensions; j += 2) {
        hm_point radius = {probe->radius[j], probe->radius[j + 1]};
        reach2 = hm_max(reach2, hm_dot(radius, radius));
    }
    return sqrt(reach2);
}

static void bound_exactly(const hm_space *space, hm_probe *probe)
{
    double reach = reach_of(space, probe);
    size_t live = 0;
    probe->constant_bound = probe->gain = probe->weight = 0;
    for (size_t at = 0; at < probe->count; at++) {
        size_t first = (size_t)probe->blocks[at] * HM_BLOCK_SLOTS;
        double distances2[HM_BLOCK_SLOTS], bound = 0;
        measure_exactly(space, probe->middle, probe->blocks[at], distances2);
        for (size_t i = 0; i < HM_BLOCK_SLOTS; i++) {
            double weight = space->weights[first + i], multiplier = probe->multipliers[first + i];
            double least = hm_scaled_least_distance(space->scaling, distances2[i], reach);
            bound += weight * hm_max(multiplier - (least * least), 0);
            probe->gain += weight * hm_max(multiplier - distances2[i], 0);
            probe->weight += multiplier > distances2[i] ? weight : 0;
        }
        probe->constant_bound += bound;
        hm_probe_keep(probe, at, &live, bound > 0);
    }
    probe->count = live;
    probe->level = probe->constant_bound;
}

hm_status hm_exact_space(hm_space *space, const hm_scaling *scaling, size_t segments, hm_error *err)
{
    double vertices = (double)hm_vertex_total(scaling->curves) / (double)scaling->curves->count;
    *space =
        (hm_space){.scaling = scaling,
                   .dimensions = 2 * (segments + 1),
                   .of_vertices = true,
                   .exact = true,
                   .kernel = {bound_exactly, measure_exactly},
                   .block_work = EXACT_WORK * HM_BLOCK_SLOTS * vertices * (double)(segments + 1),
                   .embed = embed_vertices};
    return arrange_by_boxes(space, err);
}
