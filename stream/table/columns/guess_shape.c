/* Finds the coordinates in a header: pairs of an x and a y that are named alike, or a geometry. */
#include "stream/table/cells/quantity.h"
#include "stream/table/columns/guesser.h"
#include "stream/table/columns/names.h"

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
    hm_name_key end_key = hm_name_key_of(hm_row_cell(guess->names, end ? end->x : HM_NO_COLUMN));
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

/* Lines count for more than points, and a usual name for more than none. 0: no geometry. */
static int geometry_score(const hm_guess *guess, size_t column)
{
    hm_text name = hm_row_cell(guess->names, column), cell = hm_row_cell(guess->first, column);
    hm_name_key key = hm_name_key_of(name);
    bool named = hm_name_is_geometry(name), is_geometry = hm_cell_is_geometry(cell);
    if (hm_cell_is_point(cell)) {
        named = named || hm_name_key_rank(&key, "position pos location loc point xy lonlat lnglat "
                                                "latlon latlng latlong");
        return named || is_geometry ? 2 + named : 0;
    }
    return is_geometry ? 4 + named : named;
}

static hm_status choose_geometry(hm_guess *guess, const kinds *sorted, bool has_pairs,
                                 hm_error *err)
{
    enum { LEAST_FOR_LINES = 4 };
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
    if (best_score == 0 || (has_pairs && best_score < LEAST_FOR_LINES))
        return HM_OK;
    if (tied != HM_NO_COLUMN)
        return hm_guess_undecided(guess, best, tied, "the geometry", "`geometry`", err);
    if (sorted->count[HM_PAIR_PLAIN])
        return hm_guess_undecided(guess, best, sorted->of[HM_PAIR_PLAIN][0]->x, "the coordinates",
                                  "`geometry`, or with `x` and `y`", err);
    guess->layout.columns[HM_ROLE_GEOMETRY] = best;
    return HM_OK;
}

static bool is_geojson(const hm_guess *guess, const hm_name_key *key)
{
    if (hm_text_starts_like(hm_guess_cell(guess, HM_ROLE_GEOMETRY), hm_text_of("{")))
        return true;
    /* A geometry inside a JSON record arrives as its members. */
    for (size_t i = 0; i < guess->first.count && hm_name_key_ends_with(key, "coordinates"); i++)
        if (hm_text_rank(guess->first.cells[i], "point linestring multilinestring"))
            return key->leaf > 0;
    return false;
}

/* As in "Longitude (W)". */
static bool is_counted_backwards(const hm_guess *guess, hm_role role, const char *words)
{
    hm_text name = hm_row_cell(guess->names, guess->layout.columns[role]);
    while (name.size && !hm_is_letter(name.data[name.size - 1]))
        name.size--;
    const char *end = name.data + name.size, *word = end;
    while (word > name.data && hm_is_letter(word[-1]))
        word--;
    hm_quantity first;
    return hm_text_rank(hm_text_between(word, end), words) &&
           !hm_layout_has(&guess->layout, HM_ROLE_X2) &&
           hm_quantity_guess(hm_guess_cell(guess, role), &first) && first.value > 0;
}

static hm_status guess_units(hm_guess *guess, hm_error *err)
{
    hm_layout *layout = &guess->layout;
    hm_name_key key = hm_name_key_of(hm_row_cell(guess->names, layout->columns[HM_ROLE_GEOMETRY]));
    layout->latitude_first = hm_name_key_ends_with(&key, "latlon latlng latlong latlons latlngs");
    if (layout->latitude_first || hm_name_key_ends_with(&key, "lonlat lnglat") ||
        is_geojson(guess, &key))
        layout->units = HM_LONLAT;
    hm_axis_name x, y;
    hm_quantity value;
    if (hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_X), &value) && value.is_angle &&
        fabs(value.value) <= 360)
        layout->units = HM_LONLAT;
    if (!hm_name_is_axis(hm_row_cell(guess->names, layout->columns[HM_ROLE_X]), &x) ||
        !hm_name_is_axis(hm_row_cell(guess->names, layout->columns[HM_ROLE_Y]), &y) ||
        !x.in_degrees || !y.in_degrees)
        return HM_OK;
    layout->units = HM_LONLAT;
    if (is_counted_backwards(guess, HM_ROLE_X, "w west") ||
        is_counted_backwards(guess, HM_ROLE_Y, "s south"))
        hm_intake_note(guess->intake, true,
                       "a coordinate is named as west or south, but its positive values are read "
                       "as east or north");
    if (x.is_y && !y.is_y && !guess->options->force_units)
        return hm_intake_fail(guess->intake, guess->sample->line, err,
                              "`x` names a latitude and `y` a longitude; swap them, or confirm "
                              "them with `lonlat` or `planar`");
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
        return guess_units(guess, err);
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
    return guess_units(guess, err);
}
