/* Finds the column that tells one track from another. */
#include "stream/table/cells/quantity.h"
#include "stream/table/columns/guesser.h"
#include "stream/table/columns/names.h"

/* The first two free columns of each kind. */
typedef struct {
    size_t first[HM_ID_NONE], second[HM_ID_NONE];
} candidates;

static candidates find_candidates(const hm_guess *guess)
{
    candidates found;
    for (int kind = 0; kind < HM_ID_NONE; kind++)
        found.first[kind] = found.second[kind] = HM_NO_COLUMN;
    for (size_t i = guess->names.count; i-- > 0;) {
        hm_id_kind kind = hm_name_id_kind(hm_cell_trim(guess->names.cells[i]));
        hm_text cell = hm_row_cell(guess->first, i);
        hm_quantity number;
        /* To a GPS, "track" is the heading. */
        bool is_heading = hm_text_is_like(guess->names.cells[i], "track") &&
                          hm_quantity_guess(cell, &number) &&
                          (!hm_cell_is_integer(cell) ||
                           hm_guess_find(guess, "speed gs groundspeed velocity") != HM_NO_COLUMN);
        bool is_empty_label = kind == HM_ID_LABEL && cell.size == 0;
        if (kind == HM_ID_NONE || is_heading || is_empty_label || hm_guess_is_taken(guess, i))
            continue;
        found.second[kind] = found.first[kind];
        found.first[kind] = i;
    }
    return found;
}

static bool is_named(const hm_guess *guess, size_t column, const char *words)
{
    hm_name_key key = hm_name_key_of(hm_row_cell(guess->names, column));
    return hm_name_key_rank(&key, words);
}

/* A whole curve's id is only a label, so no choice is a misreading. */
static size_t choose_label(const hm_guess *guess, const candidates *found)
{
    if (found->first[HM_ID_BARE] != HM_NO_COLUMN)
        return found->first[HM_ID_BARE];
    size_t column = hm_guess_find(
        guess, "linkid edgeid segmentid roadid wayid osmid featureid fid gid objectid");
    if (column == HM_NO_COLUMN && found->first[HM_ID_OF_OTHER] == 0)
        return 0;
    for (int kind = 0; kind < HM_ID_NONE && column == HM_NO_COLUMN; kind++)
        if (kind != HM_ID_OF_OTHER)
            column = found->first[kind];
    return column;
}

/* Some names are so well established, or so loose, that a pair with one of them is no tie. */
static size_t break_tie(const hm_guess *guess, size_t first, size_t second)
{
    static const char SURE[] = "mmsi icao24 sid individuallocalidentifier shapeid";
    static const char LOOSE[] = "track route routeid lineid deviceid trackerid";
    int preference = is_named(guess, first, SURE) - is_named(guess, second, SURE);
    if (preference == 0)
        preference = is_named(guess, second, LOOSE) - is_named(guess, first, LOOSE);
    return preference > 0 ? first : preference < 0 ? second : HM_NO_COLUMN;
}

static void warn_of_one_track(const hm_guess *guess)
{
    for (size_t i = 0; i < guess->names.count; i++) {
        hm_text cell = hm_row_cell(guess->first, i);
        hm_quantity number;
        if (hm_guess_is_taken(guess, i) || cell.size == 0 || guess->names.cells[i].size == 0 ||
            (i > 0 && hm_quantity_guess(cell, &number)))
            continue;
        hm_intake_note(guess->intake, true,
                       "no column is named like an id, so all rows are one track; if \"%s\" or "
                       "another column tells tracks apart, name it with `id`",
                       hm_column_label(guess->names, i).text);
        return;
    }
}

static void find_companions(hm_guess *guess, const candidates *found, hm_id_kind kind)
{
    hm_layout *layout = &guess->layout;
    /* In GDAL's tables of GPX points, a track's segments are numbered within it. */
    if (is_named(guess, layout->columns[HM_ROLE_ID], "trackfid")) {
        layout->columns[HM_ROLE_ID_PART] = hm_guess_find(guess, "tracksegid");
        return;
    }
    size_t mover = found->first[HM_ID_OF_MOVER];
    mover = mover != HM_NO_COLUMN ? mover : found->first[HM_ID_OF_DEVICE];
    layout->other_id_is_mover = kind == HM_ID_OF_TRACK && mover != HM_NO_COLUMN;
    if (kind < HM_ID_BARE)
        layout->columns[HM_ROLE_OTHER_ID] =
            layout->other_id_is_mover ? mover : found->first[HM_ID_BARE];
    if (kind == HM_ID_LABEL)
        hm_intake_note(guess->intake, false,
                       "points with the same %s are one track; `id` names another column",
                       hm_column_label(guess->names, layout->columns[HM_ROLE_ID]).text);
}

hm_status hm_guess_id(hm_guess *guess, hm_error *err)
{
    if (!hm_guess_is_unfilled(guess, HM_ROLE_ID))
        return HM_OK;
    size_t *columns = guess->layout.columns;
    candidates found = find_candidates(guess);
    if (!guess->layout.has_points) {
        columns[HM_ROLE_ID] = choose_label(guess, &found);
        return HM_OK;
    }
    hm_id_kind kind = 0;
    while (kind < HM_ID_NONE && found.first[kind] == HM_NO_COLUMN)
        kind++;
    if (kind == HM_ID_NONE) {
        warn_of_one_track(guess);
        return HM_OK;
    }
    size_t first = found.first[kind], second = found.second[kind];
    columns[HM_ROLE_ID] = second == HM_NO_COLUMN ? first : break_tie(guess, first, second);
    if (columns[HM_ROLE_ID] == HM_NO_COLUMN)
        return hm_guess_undecided(guess, first, second, "the id of a track", "`id`", err);
    find_companions(guess, &found, kind);
    return HM_OK;
}
