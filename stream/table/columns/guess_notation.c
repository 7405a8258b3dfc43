/* Finds how a table's coordinates are written, and which of them is the latitude. */
#include "stream/table/cells/polyline.h"
#include "stream/table/columns/guesser.h"
#include "stream/table/columns/names.h"

static hm_name_key key_of(const hm_guess *guess, hm_role role)
{
    return hm_name_key_of(hm_row_cell(guess->names, guess->layout.columns[role]));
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
    if (!hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_X), &x) ||
        !hm_quantity_guess(hm_guess_cell(guess, HM_ROLE_Y), &y))
        return;
    for (size_t i = 0; i < HM_COUNT_OF(SCALES); i++) {
        const char *ending = SCALES[i].ending;
        bool is_named =
            hm_name_key_ends_with(&key, ending) ||
            (strlen(ending) > 2 && memmem(name.data, name.size, ending, strlen(ending)));
        if (is_named && y.value == floor(y.value))
            layout->units_per_degree = SCALES[i].units_per_degree;
    }
    layout->has_arc_minutes = (y.hemisphere || hm_layout_has(layout, HM_ROLE_Y_HEMISPHERE)) &&
                              fabs(y.value) >= 100 && fabs(y.value) <= 9000 &&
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
    bool is_planar = guess->options->force_units && guess->options->units == HM_PLANAR;
    if (layout->units == HM_LONLAT || is_planar || hm_name_key_ends_with(&key, "xy"))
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
    enum { LEAST_DECIMALS = 3 };
    size_t decimals = 0;
    for (size_t i = 0; i < guess->sample->row_count; i++) {
        hm_text cell = hm_row_cell(guess->sample->rows[i], guess->layout.columns[HM_ROLE_X]);
        size_t digits = 0;
        while (digits < cell.size && hm_is_digit(cell.data[cell.size - 1 - digits]))
            digits++;
        decimals = digits + 1 < cell.size ? hm_max_size(decimals, digits) : decimals;
    }
    return decimals >= LEAST_DECIMALS && (x.least > 1 || x.most < -1 || y.least > 1 || y.most < -1);
}

void hm_guess_axis_order(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    const hm_reader_options *options = guess->options;
    if (layout->notation.kind == HM_NOTATION_PAIR)
        order_pair(guess);
    if (!hm_layout_has(layout, HM_ROLE_X) || layout->units == HM_LONLAT ||
        options->columns[HM_ROLE_X] || options->columns[HM_ROLE_Y] ||
        (options->force_units && options->units == HM_PLANAR))
        return;
    double first = hm_cell_number(hm_guess_cell(guess, HM_ROLE_X));
    if (!(fabs(first) <= 90))
        return;
    hm_column_profile x = hm_guess_profile(guess, layout->columns[HM_ROLE_X]);
    hm_column_profile y = hm_guess_profile(guess, layout->columns[HM_ROLE_Y]);
    double most_y = fmax(-y.least, y.most);
    if (fmax(-x.least, x.most) > 90 || most_y > 360)
        return;
    hm_excerpt to_x = hm_column_selector(guess->names, layout->columns[HM_ROLE_Y]);
    hm_excerpt to_y = hm_column_selector(guess->names, layout->columns[HM_ROLE_X]);
    bool is_beyond_pole = y.least > 90 || y.most < -90;
    if (options->force_units && is_beyond_pole && guess->names.count == 0) {
        swap_columns(layout, HM_ROLE_X, HM_ROLE_Y);
        swap_columns(layout, HM_ROLE_X2, HM_ROLE_Y2);
        HM_GUESS_NOTE(guess, false, "the latitude comes first, as the other numbers are past 90");
    } else if (!looks_like_degrees(guess, x, y) || hm_layout_has(layout, HM_ROLE_X2)) {
        return;
    } else if (most_y > 90) {
        HM_GUESS_NOTE(guess, true,
                      "the coordinates look like degrees with the latitude first; if so, give "
                      "`x=%s` `y=%s` `lonlat`, and if not, `planar`",
                      to_x.text, to_y.text);
    } else if (guess->names.count == 0) {
        HM_GUESS_NOTE(guess, false,
                      "column %s is read as x or the longitude; if it is the latitude, give `x=%s` "
                      "`y=%s`",
                      to_y.text, to_x.text, to_y.text);
    }
}
