/* Finds the columns that qualify a row: its weight, whether it is valid, its zone and its height.
 */
#include "stream/table/columns/guesser.h"

void hm_guess_weight(hm_guess *guess)
{
    for (size_t i = 0; i < guess->names.count && hm_guess_is_unfilled(guess, HM_ROLE_WEIGHT); i++) {
        hm_name_key key = hm_guess_key(guess, i);
        if (hm_text_is_like(hm_name_key_text(&key), "weight") && !hm_guess_is_taken(guess, i))
            guess->layout.columns[HM_ROLE_WEIGHT] = i;
    }
}

/* A column of these names that holds nothing but truth values and blanks. */
static size_t find_marks(const hm_guess *guess, const char *words)
{
    size_t column = hm_guess_find(guess, words);
    hm_column_profile values = hm_guess_profile(guess, column);
    return values.truth_values == values.values ? column : HM_NO_COLUMN;
}

/* Movebank's `visible` sums up its other marks, among them one that overrules an outlier. */
static void guess_validity(hm_guess *guess)
{
    static const char OUTLIERS[] = "manuallymarkedoutlier algorithmmarkedoutlier "
                                   "importmarkedoutlier markedoutlier isoutlier outlier invalid";
    hm_layout *layout = &guess->layout;
    size_t *columns = layout->columns;
    if (layout->has_points && hm_guess_is_unfilled(guess, HM_ROLE_VALID)) {
        columns[HM_ROLE_VALID] = find_marks(guess, "visible valid isvalid gpsvalid fixvalid");
        if (!hm_layout_has(layout, HM_ROLE_VALID)) {
            columns[HM_ROLE_VALID] = find_marks(guess, OUTLIERS);
            columns[HM_ROLE_OUTLIER] = find_marks(guess, OUTLIERS);
        }
    }
    hm_name_key key = hm_guess_key(guess, columns[HM_ROLE_VALID]);
    layout->valid_marks_outliers = hm_name_key_has(&key, "outlier invalid");
}

static bool is_within_utm_zone(const hm_guess *guess)
{
    double x = hm_cell_number(hm_guess_cell(guess, HM_ROLE_X));
    double y = hm_cell_number(hm_guess_cell(guess, HM_ROLE_Y));
    return x >= 1e5 && x <= 9e5 && y >= 0 && y <= 1e7;
}

static void guess_zone(hm_guess *guess)
{
    hm_layout *layout = &guess->layout;
    if (layout->units == HM_LONLAT)
        return;
    size_t zone = hm_guess_find(guess, "utmzone zoneutm utmzonenumber zonenumber utmzona");
    layout->zone_is_certain = zone != HM_NO_COLUMN;
    if (zone == HM_NO_COLUMN && is_within_utm_zone(guess))
        zone = hm_guess_find(guess, "zone utm gridzone mgazone zona fuso huso fuseau sone");
    layout->zone_is_utm = zone != HM_NO_COLUMN;
    if (zone == HM_NO_COLUMN)
        zone = hm_guess_find(guess, "epsg srid crs epsgcode");
    hm_name_key x = hm_guess_key(guess, layout->columns[HM_ROLE_X]);
    layout->zone_is_certain |= !layout->zone_is_utm || hm_name_key_has(&x, "east utm");
    layout->columns[HM_ROLE_ZONE] = zone;
}

/* pz beside px, and so on. */
static size_t find_partner_of_x(const hm_guess *guess)
{
    hm_name_key x = hm_guess_key(guess, guess->layout.columns[HM_ROLE_X]);
    char word[sizeof x.text + 1] = {0};
    memcpy(word, x.text, x.size);
    char *letter = hm_name_key_ends_with(&x, "x") ? word + x.size - 1 : word;
    if (*letter != 'x')
        return HM_NO_COLUMN;
    *letter = 'z';
    return hm_guess_find(guess, word);
}

static void note_height(hm_guess *guess)
{
    if (!hm_layout_has(&guess->layout, HM_ROLE_X))
        return;
    size_t z = hm_guess_find(guess, "z altitude alt elevation ele elev");
    if (z == HM_NO_COLUMN)
        z = find_partner_of_x(guess);
    if (z == HM_NO_COLUMN && guess->layout.units == HM_PLANAR &&
        hm_guess_find(guess, "width") == HM_NO_COLUMN)
        z = hm_guess_find(guess, "height depth");
    if (z != HM_NO_COLUMN)
        HM_GUESS_NOTE(guess, false, "Z values (%s) are ignored",
                      hm_column_label(guess->names, z).text);
}

void hm_guess_qualifiers(hm_guess *guess)
{
    guess_validity(guess);
    guess_zone(guess);
    note_height(guess);
    if (guess->layout.has_points && hm_layout_has(&guess->layout, HM_ROLE_ID)) {
        hm_column_profile ids = hm_guess_profile(guess, guess->layout.columns[HM_ROLE_ID]);
        guess->layout.minus_one_is_no_id =
            ids.whole_numbers == ids.values && ids.least >= -1 && ids.most >= 0;
    }
}
