/* The Hausdorff distance and its gradient, for any vector width. Each lane holds one curve and
 * never affects another, so all widths give the same bits. */
#include "core/base/array.h"
#include "core/search/distance/kernel_edges.h"

/* Distances below this share of the centre's size are rounding error, and count as 0. */
static const float NOISE = 5e-7F;
/* A second contact counts if its squared distance is within this factor of the first. */
static const float CONTACT_RATIO = 1.3F;

/* Both sides are taken about the centre's first vertex, so a far origin costs no precision.
 * A short curve repeats its last vertex. */
static void load_curves(const hm_block *block, const hm_line *curves, side *out)
{
    typedef double wide_lanes __attribute__((vector_size(LANES * sizeof(double))));
    const hm_point origin = block->centre.points[0];
    const double scale = block->scale;
    for (size_t i = 0, count = block->longest; i < count; i++) {
        wide_lanes x = {0}, y = {0};
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANES; lane++) {
            const hm_point *p = curves[lane].points + hm_min_size(i, curves[lane].count - 1);
            x[lane] = p->x;
            y[lane] = p->y;
        }
        out->edges[i].start = (pair){__builtin_convertvector((x - origin.x) * scale, lanes),
                                     __builtin_convertvector((y - origin.y) * scale, lanes)};
    }
    join_vertices(out);
}

/* Gives the centre's size. */
static lanes load_centre(const hm_block *block, side *out)
{
    const hm_point *points = block->centre.points;
    lanes size2 = splat(0);
    for (size_t i = 0; i < block->centre.count; i++) {
        pair at = {splat((float)((points[i].x - points[0].x) * block->scale)),
                   splat((float)((points[i].y - points[0].y) * block->scale))};
        out->edges[i].start = at;
        size2 = greater(size2, dot(at, at));
    }
    join_vertices(out);
    return root(size2);
}

/* The offsets to the witness from the target's nearest points behind it and ahead of it, weighted
 * so that their sum is square to the witness's edge, along which the witness is free to slide. */
static void find_contacts(const witness *farthest, const side *target, location found[HM_CONTACTS])
{
    const lanes far = splat(FLT_MAX);
    lanes behind2 = far, ahead2 = far;
    location behind = {0}, ahead = {0};
    for (size_t j = 0; j < target->edge_count; j++) {
        location offset = offset_from(&target->edges[j], farthest->where.at);
        offset.position += (float)j;
        lanes distance2 = dot(offset.at, offset.at);
        lane_mask is_ahead = below(dot(offset.at, farthest->heading), splat(0));
        lanes as_behind = choose(is_ahead, far, distance2);
        lanes as_ahead = choose(is_ahead, distance2, far);
        behind = choose_location(below(as_behind, behind2), offset, behind);
        ahead = choose_location(below(as_ahead, ahead2), offset, ahead);
        behind2 = lesser(behind2, as_behind);
        ahead2 = lesser(ahead2, as_ahead);
    }
    lanes rise = dot(behind.at, farthest->heading), fall = dot(ahead.at, farthest->heading);
    lanes share = choose(below(greater(behind2, ahead2), lesser(behind2, ahead2) * CONTACT_RATIO),
                         rise / greater(rise - fall, splat(FLT_MIN)),
                         choose(below(ahead2, behind2), splat(1), splat(0)));
    found[0] = (location){{behind.at.x * (1 - share), behind.at.y * (1 - share)}, behind.position};
    found[1] = (location){{ahead.at.x * share, ahead.at.y * share}, ahead.position};
}

/* The offset to the centre from the curve, at whichever of their two ends it is longer. */
static location farther_end(const comparison *work)
{
    const side *centre = &work->centre, *curve = &work->curve;
    location start = {minus(centre->edges[0].start, curve->edges[0].start), splat(0)};
    location end = {
        minus(centre->edges[centre->edge_count].start, curve->edges[curve->edge_count].start),
        splat((float)centre->edge_count)};
    return choose_location(below(dot(start.at, start.at), dot(end.at, end.at)), end, start);
}

/* `end` is the contact in the lanes where it is as long as the distance. */
static void store_contacts(const comparison *work, location end, size_t first,
                           hm_block_answer *answer)
{
    const witness *farthest = &work->farthest;
    location on_centre[HM_CONTACTS] = {0}, on_curve[HM_CONTACTS] = {0};
    lane_mask at_end = equal(dot(end.at, end.at), farthest->distance2);
    if (any(equal(farthest->on_centre, splat(0))))
        find_contacts(farthest, &work->centre, on_centre);
    if (any(equal(farthest->on_centre, splat(1))))
        find_contacts(farthest, &work->curve, on_curve);
    for (size_t c = 0; c < HM_CONTACTS; c++) {
        location from_curve = {{-on_centre[c].at.x, -on_centre[c].at.y}, on_centre[c].position};
        location from_centre = {on_curve[c].at, farthest->where.position};
        location contact =
            choose_location(below(splat(0), farthest->on_centre), from_centre, from_curve);
        contact = choose_location(at_end, c == 0 ? end : (location){0}, contact);
        memcpy(answer->contacts[c].position + first, &contact.position, sizeof(lanes));
        memcpy(answer->contacts[c].x + first, &contact.at.x, sizeof(lanes));
        memcpy(answer->contacts[c].y + first, &contact.at.y, sizeof(lanes));
    }
}

_Static_assert(sizeof(edge) == HM_KERNEL_EDGE_VECTORS * sizeof(lanes), "scratch size");
_Static_assert(sizeof(piece) == HM_KERNEL_PIECE_VECTORS * sizeof(lanes), "scratch size");

/* Gives the scratch space that is left. */
static lanes *place_side(side *line, size_t vertices, size_t other_vertices, float is_centre,
                         void *scratch)
{
    bool keeps_rows = vertices * other_vertices <= HM_KERNEL_KEPT_DISTANCES;
    line->edges = scratch;
    line->edge_count = vertices - 1;
    line->rows = (lanes *)(line->edges + vertices);
    line->stride = keeps_rows ? other_vertices - 1 : 0;
    line->is_centre = splat(is_centre);
    line->splits = 0;
    return line->rows + line->edge_count * line->stride + other_vertices;
}

/* Lanes past their limit may go on for the sake of others. The cap on the answers hides that. */
static inline void compare_lanes(comparison *work, const hm_block *block, size_t first,
                                 hm_block_answer *answer)
{
    load_curves(block, block->curves + first, &work->curve);
    location end = block->directed ? farther_end(work) : (location){0};
    lanes distance2 = work->farthest.distance2 = dot(end.at, end.at);
    if (!any(below(distance2, work->limit2)))
        return;
    distance2 = work->farthest.distance2 =
        greater(distance2, measure_vertices(&work->curve, &work->centre));
    if (!any(below(distance2, work->limit2)))
        return;
    work->farthest =
        (witness){.distance2 = greater(distance2, measure_vertices(&work->centre, &work->curve))};
    if (block->wants_contacts) {
        find_farthest_vertex(&work->farthest, &work->centre);
        find_farthest_vertex(&work->farthest, &work->curve);
    }
    search_edges(work, &work->centre, &work->curve);
    search_edges(work, &work->curve, &work->centre);
    if (block->wants_contacts)
        store_contacts(work, end, first, answer);
}

static void compare_block(const hm_block *block, void *scratch, hm_block_answer *answer)
{
    comparison work;
    const size_t longest = block->longest, centre_vertices = block->centre.count;
    scratch = place_side(&work.curve, longest, centre_vertices, 0, scratch);
    work.rows = place_side(&work.centre, centre_vertices, longest, 1, scratch);
    size_t most = hm_max_size(longest, centre_vertices);
    work.open_edges = (uint32_t *)(work.rows + 3 * most);
    work.pieces = (piece *)(work.rows + 4 * most);
    work.slack = splat(1 + block->tolerance);
    work.noise = load_centre(block, &work.centre) * NOISE;
    for (size_t first = 0; first < HM_BLOCK; first += LANES) {
        lanes noise2 = work.noise * work.noise, limit2 = load(block->limits2 + first);
        work.limit2 = choose(below(splat(0), limit2), greater(limit2, noise2), splat(0));
        work.farthest.distance2 = splat(0);
        if (any(below(splat(0), limit2)))
            compare_lanes(&work, block, first, answer);
        lanes distance2 = work.farthest.distance2;
        store(answer->distances2 + first,
              choose(below(distance2, noise2), splat(0), lesser(distance2, limit2)));
    }
    answer->curve_splits = work.curve.splits;
    answer->centre_splits = work.centre.splits;
}
