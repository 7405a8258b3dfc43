/* Finds the coordinates in a header: pairs of an x and a y that are named alike, or a geometry. */
#include "stream/table/cells/polyline.h"
#include "stream/table/cells/wkb.h"
#include "stream/table/columns/guesser.h"

enum { MOST_AXES = 256, MOST_PAIRS = 64 };

typedef struct {
    size_t x, y;
    bool in_degrees;
    hm_pair_kind kind;
    char number; /* the last digit of a numbered pair */
} pair;

typedef struct {
    pair at[MOST_PAIRS];
    size_t count;
} pairs;

static void find_pairs(hm_row names, pairs *found)
{
    struct {
        hm_axis_name name;
        size_t column;
    } axes[MOST_AXES];
    size_t count = 0;
    for (size_t i = 0; i < names.count && count < MOST_AXES; i++)
        if (hm_name_is_axis(names.cells[i], &axes[count].name))
            axes[count++].column = i;
    found->count = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count && found->count < MOST_PAIRS; j++) {
            const hm_axis_name *x = &axes[i].name, *y = &axes[j].name;
            size_t size = x->rest.size;
            if (!x->is_y && y->is_y && x->in_degrees == y->in_degrees && size == y->rest.size &&
                memcmp(x->rest.text, y->rest.text, size) == 0)
                found->at[found->count++] =
                    (pair){axes[i].column, axes[j].column, x->in_degrees, hm_pair_kind_of(&x->rest),
                           x->rest.text[size ? size - 1 : 0]};
        }
}

size_t hm_guess_any_pair(hm_row names)
{
    pairs found;
    find_pairs(names, &found);
    const pair *best = NULL;
    for (const pair *next = found.at; next < found.at + found.count; next++)
        if (!best || next->kind < best->kind)
            best = next;
    return best ? best->x : HM_NO_COLUMN;
}

static bool same_number(hm_row row, size_t one, size_t other)
{
    hm_quantity a, b;
    return hm_quantity_guess(hm_row_cell(row, one), &a) &&
           hm_quantity_guess(hm_row_cell(row, other), &b) && a.value == b.value;
}

/* A pair is superseded by one of its kind in the units that the options ask for, and a planar pair
 * by one in degrees with the same values, as a GIS adds when it exports. */
static bool is_superseded(const hm_guess *guess, const pair *one, const pair *other)
{
    if (one->kind != other->kind || one->in_degrees == other->in_degrees)
        return false;
    if (guess->options->force_units)
        return other->in_degrees == (guess->options->units == HM_LONLAT);
    return other->in_degrees && same_number(guess->first, one->x, other->x) &&
           same_number(guess->first, one->y, other->y);
}

/* The first few pairs of each kind. Two numbered pairs count as a start and an end. */
typedef struct {
    const pair *of[HM_PAIR_KINDS][3];
    size_t count[HM_PAIR_KINDS];
} kinds;

static void add_kind(kinds *sorted, hm_pair_kind kind, const pair *next)
{
    if (sorted->count[kind] < sizeof sorted->of[kind] / sizeof(const pair *))
        sorted->of[kind][sorted->count[kind]++] = next;
}

static kinds sort_pairs(const hm_guess *guess, const pairs *found)
{
    kinds sorted = {0};
    for (const pair *next = found->at; next < found->at + found->count; next++) {
        bool stays = true;
        for (const pair *other = found->at; other < found->at + found->count; other++)
            stays = stays && !is_superseded(guess, next, other);
        if (stays)
            add_kind(&sorted, next->kind, next);
    }
    const pair **numbered = sorted.of[HM_PAIR_NUMBERED];
    size_t count = sorted.count[HM_PAIR_NUMBERED];
    if (count == 2 && numbered[0]->number != numbered[1]->number) {
        bool reversed = numbered[0]->number > numbered[1]->number;
        add_kind(&sorted, HM_PAIR_START, numbered[reversed]);
        add_kind(&sorted, HM_PAIR_END, numbered[!reversed]);
        sorted.count[HM_PAIR_NUMBERED] = 0;
    } else if (count == 1) {
        add_kind(&sorted, HM_PAIR_END, numbered[0]);
        sorted.count[HM_PAIR_NUMBERED] = 0;
    }
    return sorted;
}

static void use_pair(hm_guess *guess, const pair *chosen, hm_role x, hm_role y)
{
    if (hm_guess_is_unfilled(guess, x))
        guess->layout.columns[x] = chosen->x;
    if (hm_guess_is_unfilled(guess, y))
        guess->layout.columns[y] = chosen->y;
}

static hm_status two_pairs(const hm_guess *guess, const pair *one, const pair *other, hm_error *err)
{
    bool same_x = one->x == other->x;
    return hm_guess_undecided(guess, same_x ? one->y : one->x, same_x ? other->y : other->x,
                              same_x ? "the y coordinate" : "the x coordinate",
                              "`x` and `y`, and for the far end of a segment `x2` and `y2`", err);
}

static hm_status choose_pairs(hm_guess *guess, const kinds *sorted, hm_error *err)
{
    const pair *plain = sorted->of[HM_PAIR_PLAIN][0], *start = sorted->of[HM_PAIR_START][0];
    const pair *end = sorted->of[HM_PAIR_END][0], *near = plain ? plain : start;
    for (int kind = 0; kind < HM_PAIR_KINDS; kind++)
        if (sorted->count[kind] > 1 && (kind != HM_PAIR_OTHER || !near))
            return two_pairs(guess, sorted->of[kind][0], sorted->of[kind][1], err);
    /* A ship's reports may name where it is bound. */
    hm_name_key end_key = hm_guess_key(guess, end ? end->x : HM_NO_COLUMN);
    if (plain && end && hm_name_key_starts_with(&end_key, "dest target arriv"))
        return two_pairs(guess, plain, end, err);
    if (plain && start && end)
        return two_pairs(guess, plain, start, err);
    const pair *other = sorted->of[HM_PAIR_OTHER][0];
    if (!plain && !(start && end) && other && (start || end))
        return two_pairs(guess, start ? start : end, other, err);
    if (near && end && near->in_degrees == end->in_degrees)
        use_pair(guess, end, HM_ROLE_X2, HM_ROLE_Y2);
    if (near || end || other)
        use_pair(guess, near ? near : end ? end : other, HM_ROLE_X, HM_ROLE_Y);
    return HM_OK;
}

/* Where the options name a coordinate, its partner and a segment's far end follow from the name. */
static void complete_pairs(hm_guess *guess, const pairs *found, const kinds *sorted)
{
    const size_t *columns = guess->layout.columns;
    for (const pair *next = found->at; next < found->at + found->count; next++) {
        if (next->x == columns[HM_ROLE_X] || next->y == columns[HM_ROLE_Y])
            use_pair(guess, next, HM_ROLE_X, HM_ROLE_Y);
        if (next->x == columns[HM_ROLE_X2] || next->y == columns[HM_ROLE_Y2])
            use_pair(guess, next, HM_ROLE_X2, HM_ROLE_Y2);
    }
    const pair *start = sorted->of[HM_PAIR_START][0], *end = sorted->of[HM_PAIR_END][0];
    if (start && sorted->count[HM_PAIR_END] == 1 && start->x == columns[HM_ROLE_X] &&
        start->y == columns[HM_ROLE_Y] && !guess->options->columns[HM_ROLE_X2] &&
        !guess->options->columns[HM_ROLE_Y2])
        use_pair(guess, end, HM_ROLE_X2, HM_ROLE_Y2);
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_axis_name axis;
        if (hm_name_is_axis(guess->names.cells[i], &axis) && axis.rest.size == 0 &&
            !hm_guess_is_taken(guess, i) &&
            hm_guess_is_unfilled(guess, axis.is_y ? HM_ROLE_Y : HM_ROLE_X))
            guess->layout.columns[axis.is_y ? HM_ROLE_Y : HM_ROLE_X] = i;
    }
}

enum { UNNAMED_PAIR = 1, POINTS = 2, LINES = 4 };

/* Lines count for more than points, and a usual name for more than none. 0: no geometry. */
static int geometry_score(const hm_guess *guess, size_t column)
{
    hm_text name = hm_row_cell(guess->names, column), cell = hm_row_cell(guess->first, column);
    bool named = hm_name_is_geometry(name), is_geometry = hm_cell_is_geometry(cell);
    hm_quantity numbers[2];
    if (hm_cell_is_point(cell)) {
        named = named || hm_name_is_position(name);
        return named || is_geometry ? POINTS + named : 0;
    }
    if (is_geometry || hm_polyline_is_evident(cell) || (named && hm_polyline_begins(cell)))
        return LINES + named;
    if (hm_cell_is_pair(cell, numbers))
        return named || hm_name_is_position(name) ? POINTS : UNNAMED_PAIR;
    return named;
}

static hm_status choose_geometry(hm_guess *guess, const kinds *sorted, bool has_pairs,
                                 hm_error *err)
{
    size_t best = HM_NO_COLUMN, tied = HM_NO_COLUMN;
    int best_score = 0;
    for (size_t i = 0; i < guess->names.count; i++) {
        int score = hm_guess_is_taken(guess, i) ? 0 : geometry_score(guess, i);
        if (score > best_score) {
            best_score = score;
            best = i;
            tied = HM_NO_COLUMN;
        } else if (score == best_score) {
            tied = i;
        }
    }
    if (best_score == 0 || (has_pairs && best_score < LINES))
        return HM_OK;
    hm_text cell = hm_row_cell(guess->first, best);
    if (sorted->count[HM_PAIR_PLAIN] && (hm_wkb_hex_type(cell) || hm_polyline_begins(cell))) {
        HM_GUESS_NOTE(
            guess, true,
            "each row is read as a point; to read the lines in \"%s\", give `geometry=%s`",
            hm_column_label(guess->names, best).text, hm_column_selector(guess->names, best).text);
        return HM_OK;
    }
    if (tied != HM_NO_COLUMN)
        return hm_guess_undecided(guess, best, tied, "the geometry", "`geometry`", err);
    if (sorted->count[HM_PAIR_PLAIN])
        return hm_guess_undecided(guess, best, sorted->of[HM_PAIR_PLAIN][0]->x, "the coordinates",
                                  "`geometry`, or with `x` and `y`", err);
    guess->layout.columns[HM_ROLE_GEOMETRY] = best;
    return HM_OK;
}

hm_status hm_guess_shape(hm_guess *guess, hm_error *err)
{
    pairs found;
    find_pairs(guess->names, &found);
    kinds sorted = sort_pairs(guess, &found);
    const hm_layout *layout = &guess->layout;
    if (hm_layout_has(layout, HM_ROLE_X) || hm_layout_has(layout, HM_ROLE_Y)) {
        complete_pairs(guess, &found, &sorted);
        return HM_OK;
    }
    if (hm_guess_is_unfilled(guess, HM_ROLE_GEOMETRY))
        HM_TRY(choose_geometry(guess, &sorted, found.count > 0, err));
    if (!hm_layout_has(layout, HM_ROLE_GEOMETRY)) {
        if (guess->options->columns[HM_ROLE_X2] || guess->options->columns[HM_ROLE_Y2]) {
            sorted.of[HM_PAIR_END][0] = NULL;
            sorted.count[HM_PAIR_END] = 0;
        }
        HM_TRY(choose_pairs(guess, &sorted, err));
    }
    return HM_OK;
}
