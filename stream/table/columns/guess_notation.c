/* Finds how a table's coordinates are written, and which of them is the latitude. */
#include "stream/table/cells/polyline.h"
#include "stream/table/columns/guesser.h"
#include "stream/text/number.h"

#include <stdio.h>

static hm_name_key key_of(const hm_guess *guess, hm_role role)
{
    return hm_guess_key(guess, guess->layout.columns[role]);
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

static void guess_geometry_notation(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    hm_name_key key = key_of(guess, HM_ROLE_GEOMETRY);
    hm_text cell = hm_cell_trim(hm_guess_cell(guess, HM_ROLE_GEOMETRY));
    hm_quantity pair[2];
    if (hm_polyline_begins(cell)) {
        bool has_six = hm_name_key_ends_with(&key, "6") || hm_polyline_needs_six_decimals(cell);
        layout->notation = (hm_notation){HM_NOTATION_POLYLINE, has_six ? 1e6 : 1e5, false};
        layout->units = HM_LONLAT;
        return;
    }
    if (hm_cell_is_pair(cell, pair))
        layout->notation.kind = HM_NOTATION_PAIR;
    layout->notation.latitude_first =
        hm_name_key_ends_with(&key, "latlon latlng latlong latlons latlngs latitudelongitude");
    if (layout->notation.latitude_first ||
        hm_name_key_ends_with(&key, "lonlat lnglat longlat longitudelatitude") ||
        is_geojson(guess, &key))
        layout->units = HM_LONLAT;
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
           !(word > name.data && word[-1] == '/') && !hm_layout_has(&guess->layout, HM_ROLE_X2) &&
           hm_quantity_guess(hm_guess_cell(guess, role), &first) && first.value > 0;
}

/* Hemispheres in the columns that follow the coordinates, as GPS loggers write them. */
static void guess_hemispheres(hm_guess *guess)
{
    size_t *columns = guess->layout.columns;
    if (!hm_layout_has(&guess->layout, HM_ROLE_X2) &&
        hm_text_rank(hm_row_cell(guess->first, columns[HM_ROLE_X] + 1), "e w") &&
        hm_text_rank(hm_row_cell(guess->first, columns[HM_ROLE_Y] + 1), "n s")) {
        columns[HM_ROLE_X_HEMISPHERE] = columns[HM_ROLE_X] + 1;
        columns[HM_ROLE_Y_HEMISPHERE] = columns[HM_ROLE_Y] + 1;
    }
}

/* Whole numbers of small angles, or NMEA's degrees and minutes run together. */
static void guess_scale(hm_guess *guess)
{
    static const struct {
        const char *ending;
        double units_per_degree;
    } SCALES[] = {{"e7", 1e7}, {"e6", 1e6}, {"e5", 1e5}, {"semicircles", 0x1p31 / 180}};
    hm_layout *layout = &guess->layout;
    hm_text name = hm_row_cell(guess->names, layout->columns[HM_ROLE_Y]);
    hm_name_key key = hm_name_key_of(name);
    hm_quantity x, y;
    if (!hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_X), &x))
        return;
    bool has_y = hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_Y), &y);
    if (!has_y) /* half a position still shows how they are written */
        y = x;
    for (size_t i = 0; i < HM_COUNT_OF(SCALES); i++) {
        const char *ending = SCALES[i].ending;
        bool is_named =
            hm_name_key_ends_with(&key, ending) ||
            (strlen(ending) > 2 && memmem(name.data, name.size, ending, strlen(ending)));
        if (is_named && y.value == floor(y.value))
            layout->units_per_degree = SCALES[i].units_per_degree;
    }
    layout->has_arc_minutes = (y.hemisphere || hm_layout_has(layout, HM_ROLE_Y_HEMISPHERE)) &&
                              fabs(y.value) >= (has_y ? 100 : 400) &&
                              fabs(y.value) <= (has_y ? 9000 : 18000) &&
                              fmod(fabs(y.value), 100) < 60 && fmod(fabs(x.value), 100) < 60;
    if (layout->has_arc_minutes)
        HM_GUESS_NOTE(guess, false, "the coordinates are read as degrees and minutes, ddmm.mmm");
}

hm_status hm_guess_notation(hm_guess *guess, hm_error *err)
{
    hm_layout *layout = &guess->layout;
    if (hm_layout_has(layout, HM_ROLE_GEOMETRY)) {
        guess_geometry_notation(guess);
        return HM_OK;
    }
    guess_hemispheres(guess);
    hm_axis_name x, y;
    hm_quantity value;
    if (guess->names.count && hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_X), &value) &&
        value.is_angle && fabs(value.value) <= 360)
        layout->units = HM_LONLAT;
    if (!hm_name_is_axis(hm_row_cell(guess->names, layout->columns[HM_ROLE_X]), &x) ||
        !hm_name_is_axis(hm_row_cell(guess->names, layout->columns[HM_ROLE_Y]), &y) ||
        !x.in_degrees || !y.in_degrees)
        return HM_OK;
    layout->units = HM_LONLAT;
    if (!guess->options->force_units || guess->options->units == HM_LONLAT)
        guess_scale(guess);
    if (is_counted_backwards(guess, HM_ROLE_X, "w west") ||
        is_counted_backwards(guess, HM_ROLE_Y, "s south"))
        HM_GUESS_NOTE(guess, true,
                      "a coordinate is named as west or south, but its positive values are read "
                      "as east or north");
    if (x.is_y && !y.is_y && !guess->options->force_units)
        return hm_intake_fail(guess->intake, guess->sample->line, err,
                              "`x` names a latitude and `y` a longitude; swap them, or confirm "
                              "them with `lonlat` or `planar`");
    return HM_OK;
}

/* "47.1,8.2" has its latitude first, as in ISO 6709 and on web maps, unless it can't be so. */
static void order_pair(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    hm_name_key key = key_of(guess, HM_ROLE_GEOMETRY);
    if (layout->units == HM_LONLAT || hm_name_key_ends_with(&key, "xy"))
        return;
    hm_point most = {0, 0};
    hm_quantity pair[2];
    char hemisphere = 0;
    for (size_t i = 0; i < guess->sample->row_count; i++)
        if (hm_cell_is_pair(hm_row_cell(guess->sample->rows[i], layout->columns[HM_ROLE_GEOMETRY]),
                            pair)) {
            most = (hm_point){fmax(most.x, fabs(pair[0].value)), fmax(most.y, fabs(pair[1].value))};
            hemisphere = pair[0].hemisphere;
        }
    if (fmax(most.x, most.y) > 360 || fmin(most.x, most.y) > 90)
        return;
    layout->units = HM_LONLAT;
    layout->notation.latitude_first = most.x <= 90 && hemisphere != 'E' && hemisphere != 'W';
    if (!hemisphere && most.x <= 90 && most.y <= 90)
        HM_GUESS_NOTE(guess, false,
                      "%s is read as a latitude and then a longitude; under the name lonlat it is "
                      "read the other way, and with `planar` as x and y",
                      hm_column_label(guess->names, layout->columns[HM_ROLE_GEOMETRY]).text);
}

static void swap_columns(hm_layout *layout, hm_role one, hm_role other)
{
    size_t column = layout->columns[one];
    layout->columns[one] = layout->columns[other];
    layout->columns[other] = column;
}

/* Positions on Earth have several decimals, and seldom lie about the origin. */
static bool looks_like_degrees(const hm_guess *guess, hm_column_profile x, hm_column_profile y)
{
    enum { LEAST_DECIMALS = 2 };
    size_t decimals = 0;
    bool has_odd_fractions = false; /* not only the halves and quarters of made-up numbers */
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_text cell = hm_row_cell(guess->sample->rows[i], guess->layout.columns[HM_ROLE_X]);
        size_t digits = 0;
        has_odd_fractions |= remainder(hm_cell_number(cell), 0.25) != 0;
        while (digits < cell.size && hm_is_digit(cell.data[cell.size - 1 - digits]))
            digits++;
        decimals = digits + 1 < cell.size ? hm_max_size(decimals, digits) : decimals;
    }
    return decimals >= LEAST_DECIMALS && has_odd_fractions &&
           (x.least > 1 || x.most < -1 || y.least > 1 || y.most < -1);
}

static bool is_beyond_pole(double least, double most)
{
    enum { PAST_AIS = 92 }; /* 91 is its word for no latitude */
    return (least >= PAST_AIS && most <= 360) || (most < -90 && least >= -360);
}

/* Takes the next position of WKT or JSON text. */
static bool take_position(const char **at, const char *end, hm_point *position)
{
    double *values[] = {&position->x, &position->y};
    for (size_t i = 0; i < HM_COUNT_OF(values) && *at; i++) {
        while (*at < end && (hm_is_letter(**at) || (**at && strchr("([], ", **at))))
            ++*at;
        *at = hm_number_scan(*at, end, '.', values[i]);
    }
    return *at != NULL;
}

/* Text such as [[34.05, -118.25], ...] has no option for its order, but shows it where it can't be
 * in degrees the usual way. */
static void order_positions(hm_guess *guess)
{
    hm_text cell = hm_guess_cell(guess, HM_ROLE_GEOMETRY);
    const char *at = cell.data, *end = at + cell.size;
    hm_point first, second;
    if (!take_position(&at, end, &first) || fabs(first.x) > 90 || !is_beyond_pole(first.y, first.y))
        return;
    guess->layout.notation.latitude_first = guess->options->force_units;
    if (guess->options->force_units)
        HM_GUESS_NOTE(
            guess, true,
            "the geometry is read with the latitude first, as its second number is past 90");
    else if (fabs(first.y) <= 180 && first.x != floor(first.x) &&
             take_position(&at, end, &second) &&
             fabs(second.x - first.x) + fabs(second.y - first.y) < 0.25)
        HM_GUESS_NOTE(guess, true,
                      "the geometry looks like degrees with the latitude first; if so, give "
                      "`lonlat`, and if not, `planar`");
}

typedef struct {
    char text[4 * (sizeof(hm_excerpt) + 8)];
} swapped_options;

static swapped_options options_to_swap(const hm_guess *guess)
{
    const size_t *columns = guess->layout.columns;
    swapped_options out;
    int size = snprintf(out.text, sizeof out.text, "`x=%s` `y=%s`",
                        hm_column_selector(guess->names, columns[HM_ROLE_Y]).text,
                        hm_column_selector(guess->names, columns[HM_ROLE_X]).text);
    if (hm_layout_has(&guess->layout, HM_ROLE_X2))
        (void)snprintf(out.text + size, sizeof out.text - (size_t)size, " `x2=%s` `y2=%s`",
                       hm_column_selector(guess->names, columns[HM_ROLE_Y2]).text,
                       hm_column_selector(guess->names, columns[HM_ROLE_X2]).text);
    return out;
}

static void order_columns(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    if (layout->units == HM_LONLAT && fabs(hm_cell_number(hm_guess_cell(guess, HM_ROLE_Y))) <= 90)
        return;
    hm_column_profile x = hm_guess_profile(guess, layout->columns[HM_ROLE_X]);
    hm_column_profile y = hm_guess_profile(guess, layout->columns[HM_ROLE_Y]);
    double most_y = fmax(-y.least, y.most);
    if (y.numbers == 0 || fmax(-x.least, x.most) > 90 || most_y > 360)
        return;
    bool in_degrees = guess->options->force_units || layout->units == HM_LONLAT;
    bool must_swap = in_degrees && is_beyond_pole(y.least, y.most);
    if (must_swap && guess->names.count == 0 && (y.numbers > 1 || !guess->options->skip_bad)) {
        swap_columns(layout, HM_ROLE_X, HM_ROLE_Y);
        swap_columns(layout, HM_ROLE_X2, HM_ROLE_Y2);
        HM_GUESS_NOTE(guess, false, "the latitude comes first, as the other numbers are past 90");
    } else if (must_swap) {
        HM_GUESS_NOTE(guess, true,
                      "%s is past 90, so it is no latitude; %s `lonlat` swaps the axes",
                      hm_column_label(guess->names, layout->columns[HM_ROLE_Y]).text,
                      options_to_swap(guess).text);
    } else if (layout->units == HM_LONLAT || !looks_like_degrees(guess, x, y)) {
        return;
    } else if (most_y > 90 && most_y <= 180) {
        HM_GUESS_NOTE(guess, true,
                      "the coordinates look like degrees with the latitude first; if so, give %s "
                      "`lonlat`, and if not, `planar`",
                      options_to_swap(guess).text);
    } else if (guess->names.count == 0 && most_y <= 90) {
        HM_GUESS_NOTE(guess, false,
                      "column %zu is read as x or the longitude; if it is the latitude, give %s",
                      layout->columns[HM_ROLE_X] + 1, options_to_swap(guess).text);
    }
}

void hm_guess_axis_order(hm_guess *guess)
{
    const hm_layout *layout = &guess->layout;
    const hm_reader_options *options = guess->options;
    if (options->force_units && options->units == HM_PLANAR)
        return;
    if (layout->notation.kind == HM_NOTATION_PAIR)
        order_pair(guess);
    else if (hm_layout_has(layout, HM_ROLE_GEOMETRY) && layout->units == HM_PLANAR)
        order_positions(guess);
    else if (hm_layout_has(layout, HM_ROLE_X) && !options->columns[HM_ROLE_X] &&
             !options->columns[HM_ROLE_Y] && layout->units_per_degree == 0 &&
             !layout->has_arc_minutes)
        order_columns(guess);
}
