#include "stream/table/columns/guess.h"

#include "stream/table/columns/guesser.h"

static hm_status check_shape(const hm_guess *guess, hm_error *err)
{
    const hm_layout *layout = &guess->layout;
    bool has_x = hm_layout_has(layout, HM_ROLE_X), has_y = hm_layout_has(layout, HM_ROLE_Y);
    if (hm_layout_has(layout, HM_ROLE_GEOMETRY) && (has_x || has_y))
        return hm_guess_fail(guess, "give either `geometry`, or `x` and `y`", err);
    if (!hm_layout_has(layout, HM_ROLE_GEOMETRY) && !(has_x && has_y))
        return hm_guess_fail(
            guess, "found no coordinates: name them with `x` and `y`, or with `geometry`", err);
    if (has_x && layout->columns[HM_ROLE_X] == layout->columns[HM_ROLE_Y])
        return hm_guess_fail(guess, "`x` and `y` are the same column", err);
    if (hm_layout_has(layout, HM_ROLE_X2) != hm_layout_has(layout, HM_ROLE_Y2))
        return hm_guess_fail(guess, "the far end of a segment needs both `x2` and `y2`", err);
    return HM_OK;
}

/* A weight marks a table of whole curves, of which the first happens to be a point. */
static bool rows_are_points(const hm_guess *guess)
{
    if (guess->layout.notation.kind == HM_NOTATION_PAIR)
        return true;
    if (hm_layout_has(&guess->layout, HM_ROLE_GEOMETRY))
        return hm_cell_is_point(hm_guess_cell(guess, HM_ROLE_GEOMETRY)) &&
               !hm_layout_has(&guess->layout, HM_ROLE_WEIGHT);
    return !hm_layout_has(&guess->layout, HM_ROLE_X2);
}

static void start_guess(hm_guess *guess, hm_intake *intake, const hm_table_start *sample)
{
    *guess = (hm_guess){.intake = intake,
                        .options = sample->options ? sample->options : hm_intake_options(intake),
                        .sample = sample,
                        .names = sample->names,
                        .first = sample->row_count ? sample->rows[0] : (hm_row){NULL, 0}};
    for (size_t i = 0; i < hm_min_size(sample->names.count, HM_COUNT_OF(guess->keys)); i++)
        guess->keys[i] = hm_name_key_of(sample->names.cells[i]);
}

hm_status hm_layout_guess_shape(hm_intake *intake, const hm_table_start *sample, hm_layout *out,
                                hm_error *err)
{
    hm_guess guess;
    start_guess(&guess, intake, sample);
    for (int role = 0; role < HM_ROLES; role++)
        guess.layout.columns[role] = HM_NO_COLUMN;
    HM_TRY(hm_guess_follow_options(&guess, err));
    HM_TRY(sample->names.count ? hm_guess_shape(&guess, err) : hm_guess_headerless(&guess, err));
    HM_TRY(check_shape(&guess, err));
    HM_TRY(hm_guess_notation(&guess, err));
    hm_guess_weight(&guess);
    guess.layout.has_points = rows_are_points(&guess);
    *out = guess.layout;
    return HM_OK;
}

/* The id is tested with the likeliest time, and then the time with that id. */
static hm_status guess_tracks(hm_guess *guess, hm_error *err)
{
    HM_TRY(hm_point_sample_fill(&guess->points, guess->sample, &guess->layout, err));
    if (guess->points.count > 0)
        guess->first = guess->points.points[0].row;
    if (guess->names.count)
        HM_TRY(hm_guess_time(guess, err));
    hm_time_options options;
    hm_guess_time_options(guess, &options);
    hm_layout named = guess->layout;
    bool is_evident = options.count > 0 && options.at[0].tolerance > 1;
    hm_guess_use_time(guess, is_evident ? &options.at[0].layout : &named);
    HM_TRY(hm_guess_id(guess, err));
    hm_guess_choose_time(guess, &named, &options);
    return HM_OK;
}

static hm_status complete(hm_guess *guess, hm_layout *layout, hm_error *err)
{
    guess->layout = *layout;
    hm_guess_axis_order(guess);
    hm_status status = HM_OK;
    if (layout->has_points)
        status = guess_tracks(guess, err);
    else if (guess->names.count && (status = hm_guess_time(guess, err)) == HM_OK)
        status = hm_guess_id(guess, err);
    if (status == HM_OK)
        hm_guess_qualifiers(guess);
    if (status == HM_OK && layout->has_points) {
        hm_guess_review_id(guess);
        hm_guess_review_order(guess);
    }
    hm_point_sample_free(&guess->points);
    *layout = guess->layout;
    return status;
}

hm_status hm_layout_complete(hm_intake *intake, const hm_table_start *sample, hm_layout *layout,
                             hm_error *err)
{
    hm_guess guess;
    start_guess(&guess, intake, sample);
    return complete(&guess, layout, err);
}

hm_status hm_layout_try(hm_intake *intake, const hm_table_start *sample, hm_layout *layout,
                        hm_trial_outcome *outcome, hm_error *err)
{
    hm_guess guess;
    start_guess(&guess, intake, sample);
    guess.is_trial = true;
    hm_status status = complete(&guess, layout, err);
    *outcome = guess.wants_rows || status != HM_OK ? HM_TRIAL_WANTS_ROWS
               : guess.has_notes                   ? HM_TRIAL_HAS_NOTES
                                                   : HM_TRIAL_IS_FINAL;
    return status == HM_ERR_DATA ? HM_OK : status;
}

size_t hm_header_coordinate_column(const hm_reader_options *options, hm_row names)
{
    static const hm_role SHAPES[] = {HM_ROLE_GEOMETRY, HM_ROLE_X, HM_ROLE_Y};
    size_t column = HM_NO_COLUMN;
    for (size_t i = 0; i < HM_COUNT_OF(SHAPES) && column == HM_NO_COLUMN; i++) {
        const char *option = options->columns[SHAPES[i]];
        if (option && !hm_cell_is_integer(hm_text_of(option)) && strcmp(option, "none") != 0)
            column = hm_column_find(names, hm_text_of(option));
    }
    if (column == HM_NO_COLUMN)
        column = hm_guess_any_pair(names);
    for (size_t i = 0; i < names.count && column == HM_NO_COLUMN; i++)
        if (hm_name_is_geometry(names.cells[i]) && !hm_cell_is_geometry(names.cells[i]))
            column = i;
    return column;
}
