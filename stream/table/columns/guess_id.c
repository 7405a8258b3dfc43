/* Finds the column that tells one track from another. Names rank the candidates, and values rule
 * out those that are headings, flags, row counters, frame numbers or constants. */
#include "stream/table/columns/guesser.h"

enum { MOST_CANDIDATES = 32, ENOUGH_ROWS = 4 };

static const char NUMBERED[] = "id number num no nr";

typedef struct {
    size_t column;
    hm_id_kind kind;
    hm_grouping tracks;
} candidate;

/* From the surest name to the least sure, and then from left to right. */
typedef struct {
    candidate at[MOST_CANDIDATES];
    size_t count;
} candidates;

static size_t first_of_kind(const candidates *found, hm_id_kind kind)
{
    for (size_t i = 0; i < found->count; i++)
        if (found->at[i].kind == kind)
            return found->at[i].column;
    return HM_NO_COLUMN;
}

/* Whether the column cuts the tracks that `id` makes where they neither jump nor pause. */
static bool cuts_at_random(const hm_guess *guess, size_t column, size_t id)
{
    hm_grouping whole = hm_point_sample_group(&guess->points, id, HM_NO_COLUMN);
    hm_grouping cut = hm_point_sample_group(&guess->points, column, id);
    return whole.collisions == 0 && whole.pause > 0 && !hm_grouping_beats(cut, whole) &&
           (cut.steps == 0 || 2 * cut.pause >= whole.pause);
}

/* To a GPS, "track" is the heading: a fraction, or a number of degrees that changes on the way. */
static bool is_heading(const hm_guess *guess, size_t column)
{
    hm_text cell = hm_row_cell(guess->first, column);
    if (!hm_guess_is_named(guess, column, "track trk") || isnan(hm_cell_number(cell)))
        return false;
    bool has_speed = hm_guess_find(guess, "speed gs groundspeed velocity") != HM_NO_COLUMN;
    if (hm_text_is_like(guess->names.cells[column], "track") &&
        (!hm_cell_is_integer(cell) || has_speed))
        return true;
    hm_column_profile values = hm_guess_profile(guess, column);
    if (values.numbers < values.values || values.least < -180 || values.most > 360)
        return false;
    if (values.whole_numbers < values.numbers || hm_guess_key(guess, column).unit[0])
        return true;
    bool has_flight_data =
        has_speed || hm_guess_find(guess, "gndspd spd ias tas hdg heading") != HM_NO_COLUMN;
    if (guess->points.count < ENOUGH_ROWS)
        return has_flight_data;
    hm_grouping tracks = hm_point_sample_group(&guess->points, column, HM_NO_COLUMN);
    bool is_like_degrees = values.most > (double)tracks.groups && tracks.groups > 1 &&
                           (tracks.runs > tracks.groups || guess->layout.units == HM_LONLAT);
    return (has_flight_data || is_like_degrees) &&
           cuts_at_random(guess, column, hm_guess_find(guess, "icao24 icao hex mmsi callsign id"));
}

/* Values that no id has, whatever the other columns hold. */
static bool is_ruled_out(const hm_guess *guess, size_t column, hm_id_kind kind)
{
    hm_text value = hm_guess_value(guess, column);
    if (kind == HM_ID_LABEL && hm_row_cell(guess->first, column).size == 0)
        return true;
    if (guess->layout.has_points && hm_guess_is_named(guess, column, "tag") &&
        hm_text_rank(value, "t g"))
        return true; /* a GPS logger's kind of point */
    if (!guess->layout.has_points || kind > HM_ID_OF_MOVER)
        return false;
    if (value.size == 0)
        return guess->sample->is_whole && guess->sample->row_count >= ENOUGH_ROWS;
    return is_heading(guess, column) || hm_text_rank(value, "true false yes no");
}

static void find_candidates(const hm_guess *guess, candidates *found)
{
    found->count = 0;
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_id_kind kind = hm_name_id_kind(hm_cell_trim(guess->names.cells[i]));
        if (kind == HM_ID_NONE || hm_guess_is_taken(guess, i) || is_ruled_out(guess, i, kind))
            continue;
        size_t at = hm_min_size(found->count, MOST_CANDIDATES - 1);
        found->count = at + 1;
        for (; at > 0 && found->at[at - 1].kind > kind; at--)
            found->at[at] = found->at[at - 1];
        found->at[at] = (candidate){i, kind, {0}};
    }
}

/* A whole curve's id is only a label, so no choice is a misreading. */
static size_t choose_label(const hm_guess *guess, const candidates *found)
{
    if (first_of_kind(found, HM_ID_BARE) != HM_NO_COLUMN)
        return first_of_kind(found, HM_ID_BARE);
    size_t column = hm_guess_find(
        guess, "linkid edgeid segmentid roadid wayid osmid featureid fid gid objectid");
    if (column == HM_NO_COLUMN && first_of_kind(found, HM_ID_OF_OTHER) == 0)
        return 0;
    for (size_t i = 0; i < found->count && column == HM_NO_COLUMN; i++)
        if (found->at[i].kind != HM_ID_OF_OTHER)
            column = found->at[i].column;
    return column;
}

/* A frame holds each track once, and the tracks have far shorter steps than the frames. */
static bool is_frame_of(const hm_guess *guess, const candidate *frame, const candidate *id)
{
    return frame->tracks.steps > 0 && 4 * id->tracks.step2 < frame->tracks.step2 &&
           hm_grouping_beats(id->tracks, frame->tracks) && !hm_grouping_collides(id->tracks) &&
           hm_point_sample_group(&guess->points, frame->column, id->column).steps == 0;
}

static bool is_flag(const hm_guess *guess, const candidate *flag)
{
    hm_name_key key = hm_guess_key(guess, flag->column);
    hm_column_profile values = hm_guess_profile(guess, flag->column);
    return flag->tracks.groups <= 2 && values.truth_values == values.values &&
           !hm_name_key_ends_with(&key, NUMBERED) &&
           !hm_name_key_rank(&key, "track trk traj trajectory");
}

/* Whether `other` makes tracks where `one` only counts rows or frames, is a flag or is constant. */
static bool gives_way_to(hm_guess *guess, const candidate *one, const candidate *other)
{
    if (!hm_grouping_beats(other->tracks, one->tracks) || hm_grouping_collides(other->tracks))
        return false;
    if (is_frame_of(guess, one, other))
        return true;
    bool is_counter = one->tracks.steps == 0 && other->tracks.step2 < guess->points.variance &&
                      (guess->points.times_advance || hm_guess_profile(guess, one->column).rises);
    bool is_constant = one->tracks.groups == 1 && !guess->sample->needs_no_id;
    if (!is_counter && !is_constant && !is_flag(guess, one))
        return false;
    guess->wants_rows = true;
    return guess->sample->is_whole;
}

/* Flags and measurements that change along one path only describe its points. */
static bool describes_one_track(const hm_guess *guess, const candidate *one)
{
    hm_name_key key = hm_guess_key(guess, one->column);
    hm_column_profile values = hm_guess_profile(guess, one->column);
    bool is_mark = (hm_name_key_rank(&key, "tag sensor") || is_flag(guess, one)) &&
                   one->tracks.runs > one->tracks.groups;
    bool is_measurement = values.whole_numbers < values.numbers &&
                          values.numbers == values.values && one->tracks.groups > 1 &&
                          !hm_name_key_ends_with(&key, NUMBERED);
    return (is_mark || is_measurement) && guess->points.times_advance &&
           hm_point_sample_is_path(&guess->points) &&
           cuts_at_random(guess, one->column, HM_NO_COLUMN);
}

/* A value of its own on each row of one path. Without times that could be a set of single points,
 * and in part of a table, the first points of many tracks. */
static bool numbers_one_track(hm_guess *guess, const candidate *counter)
{
    if (counter->tracks.steps > 0 || !hm_point_sample_is_path(&guess->points))
        return false;
    bool has_times = hm_layout_has_time(&guess->layout);
    bool is_in_order =
        (!has_times || guess->sample->is_whole) && hm_guess_profile(guess, counter->column).rises;
    if (!guess->points.times_advance && !is_in_order)
        return false;
    hm_excerpt label = hm_column_label(guess->names, counter->column);
    if (guess->points.times_advance && guess->sample->is_whole) {
        HM_GUESS_NOTE(guess, false,
                      "%s only numbers the rows, so it is not the id; `id=%s` makes it that",
                      label.text, hm_column_selector(guess->names, counter->column).text);
        return true;
    }
    HM_GUESS_NOTE(guess, true,
                  "%s is taken for the id, but seems only to number the rows; if each input is one "
                  "track, give `id=none`",
                  label.text);
    return false;
}

static bool should_drop(hm_guess *guess, const candidates *found, const candidate *one)
{
    if (one->column == guess->layout.columns[HM_ROLE_SPLIT] && found->count > 1)
        return true;
    if (guess->points.count < ENOUGH_ROWS)
        return false;
    guess->wants_rows |= one->tracks.steps == 0 &&
                         (guess->points.times_advance || !hm_layout_has_time(&guess->layout));
    for (const candidate *other = found->at; other < found->at + found->count; other++)
        if (other != one && gives_way_to(guess, one, other)) {
            if (other->kind > one->kind)
                HM_GUESS_NOTE(guess, false, "%s does not tell the tracks apart, and %s does",
                              hm_column_label(guess->names, one->column).text,
                              hm_column_label(guess->names, other->column).text);
            return true;
        }
    return describes_one_track(guess, one) || numbers_one_track(guess, one);
}

/* Only those of the best kind that is left are in the running. */
static void drop_by_values(hm_guess *guess, candidates *found)
{
    for (size_t i = 0; i < found->count; i++)
        found->at[i].tracks =
            hm_point_sample_group(&guess->points, found->at[i].column, HM_NO_COLUMN);
    for (size_t i = 0; i < found->count && found->at[i].kind == found->at[0].kind;) {
        if (should_drop(guess, found, &found->at[i]))
            memmove(&found->at[i], &found->at[i + 1], (--found->count - i) * sizeof *found->at);
        else
            i++;
    }
}

/* Some names are so well established, or so loose, that a pair with one of them is no tie. */
static size_t break_tie(const hm_guess *guess, size_t first, size_t second)
{
    static const char SURE[] = "mmsi icao24 sid individuallocalidentifier shapeid";
    static const char LOOSE[] = "track route routeid lineid deviceid trackerid";
    int preference = hm_guess_is_named(guess, first, SURE) - hm_guess_is_named(guess, second, SURE);
    if (preference == 0)
        preference =
            hm_guess_is_named(guess, second, LOOSE) - hm_guess_is_named(guess, first, LOOSE);
    return preference > 0 ? first : preference < 0 ? second : HM_NO_COLUMN;
}

static void find_companions(hm_guess *guess, const candidates *found, hm_id_kind kind)
{
    hm_layout *layout = &guess->layout;
    /* In GDAL's tables of GPX points, a track's segments are numbered within it. */
    if (hm_guess_is_named(guess, layout->columns[HM_ROLE_ID], "trackfid")) {
        layout->columns[HM_ROLE_ID_PART] = hm_guess_find(guess, "tracksegid");
        return;
    }
    size_t mover = first_of_kind(found, HM_ID_OF_MOVER);
    mover = mover != HM_NO_COLUMN ? mover : first_of_kind(found, HM_ID_OF_DEVICE);
    layout->other_id_is_mover = kind == HM_ID_OF_TRACK && mover != HM_NO_COLUMN;
    if (kind < HM_ID_BARE)
        layout->columns[HM_ROLE_OTHER_ID] =
            layout->other_id_is_mover ? mover : first_of_kind(found, HM_ID_BARE);
    if (kind == HM_ID_LABEL)
        HM_GUESS_NOTE(guess, false,
                      "points with the same %s are one track; `id` names another column",
                      hm_column_label(guess->names, layout->columns[HM_ROLE_ID]).text);
}

/* Trackers write the frame and then the id, as in MOTChallenge's files. */
static void check_unnamed_id(hm_guess *guess)
{
    size_t *columns = guess->layout.columns;
    if (columns[HM_ROLE_ID] != 0 || hm_guess_is_taken(guess, 1))
        return;
    candidate frame = {.column = 0}, id = {.column = 1};
    frame.tracks = hm_point_sample_group(&guess->points, frame.column, HM_NO_COLUMN);
    id.tracks = hm_point_sample_group(&guess->points, id.column, HM_NO_COLUMN);
    hm_column_profile values = hm_guess_profile(guess, id.column);
    if (values.whole_numbers == 0 || values.whole_numbers < values.numbers)
        return;
    guess->wants_rows |= frame.tracks.groups == 1 && id.tracks.steps == 0;
    if (!is_frame_of(guess, &frame, &id))
        return;
    columns[HM_ROLE_ID] = id.column;
    if (hm_guess_is_unfilled(guess, HM_ROLE_TIME) && !guess->options->live &&
        !isnan(hm_cell_number(hm_guess_value(guess, frame.column)))) {
        columns[HM_ROLE_TIME] = frame.column;
        guess->layout.time_is_rank = true;
    }
    HM_GUESS_NOTE(guess, false,
                  "column 1 numbers frames, so column 2 is the id; `id=1` swaps that");
}

hm_status hm_guess_id(hm_guess *guess, hm_error *err)
{
    if (guess->names.count == 0 && !guess->options->columns[HM_ROLE_ID])
        check_unnamed_id(guess);
    if (!hm_guess_is_unfilled(guess, HM_ROLE_ID))
        return HM_OK;
    size_t *columns = guess->layout.columns;
    candidates found;
    find_candidates(guess, &found);
    if (!guess->layout.has_points) {
        columns[HM_ROLE_ID] = choose_label(guess, &found);
        return HM_OK;
    }
    drop_by_values(guess, &found);
    if (found.count == 0)
        return HM_OK;
    const candidate *first = &found.at[0], *second = &found.at[1];
    bool is_tie = found.count > 1 && second->kind == first->kind;
    columns[HM_ROLE_ID] = is_tie ? break_tie(guess, first->column, second->column) : first->column;
    if (columns[HM_ROLE_ID] == HM_NO_COLUMN)
        return hm_guess_undecided(guess, first->column, second->column, "the id of a track", "`id`",
                                  err);
    find_companions(guess, &found, first->kind);
    guess->id_is_sure = first->kind <= HM_ID_OF_MOVER &&
                        !hm_guess_is_named(guess, first->column, "run route line tour");
    guess->layout.blank_is_no_id =
        first->kind == HM_ID_OF_TRACK &&
        hm_guess_is_named(guess, first->column, "trackid trackno tracknumber");
    return HM_OK;
}
