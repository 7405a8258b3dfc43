#include "stream/intake/last_line.h"

static hm_last_line line_of_input(const hm_intake *intake)
{
    const hm_manifest_entry *current = &intake->manifest.current;
    return (hm_last_line){.file = current->bytes.digest, .before = current->records};
}

bool hm_last_line_note_point(hm_intake *intake, hm_text key, const hm_timed_point *sample)
{
    hm_manifest *manifest = &intake->manifest;
    if (key.size > HM_LAST_LINE_KEY_BYTES)
        return false;
    /* A line of several points is a list, which can't be read unless it is whole. */
    if (intake->input.has_last_line) {
        size_t count = manifest->last_line_count;
        if (count > 0 && manifest->last_lines[count - 1].file == manifest->current.bytes.digest)
            hm_manifest_remove_last_line(manifest, count - 1);
        return false;
    }
    hm_last_line line = line_of_input(intake);
    line.is_point = intake->input.has_last_line = true;
    line.point = (hm_delta_base){sample->point, sample->time};
    line.key_size = key.size;
    memcpy(line.key, key.data, key.size);
    hm_manifest_add_last_line(manifest, &line);
    return true;
}

bool hm_last_line_has_point(const hm_intake *intake, hm_text key, const hm_timed_point *sample)
{
    for (size_t i = 0; i < intake->manifest.last_line_count; i++) {
        const hm_last_line *line = &intake->manifest.last_lines[i];
        if (line->is_point && hm_distance2(line->point.point, sample->point) == 0 &&
            !(line->point.time < sample->time) && line->key_size == key.size &&
            memcmp(line->key, key.data, key.size) == 0)
            return true;
    }
    return false;
}

hm_status hm_last_line_hold_curve(hm_intake *intake, const hm_trip *trip, bool *is_held,
                                  hm_error *err)
{
    /* A row of a table can lose its last digits and still be read, but it has few vertices. */
    *is_held = intake->input.has_last_line ||
               (intake->info.columns[HM_COLUMN_X] || intake->info.columns[HM_COLUMN_GEOMETRY]);
    *is_held &= trip->curve.line.count <= HM_LIVE_MOST_TRACK_POINTS;
    if (!*is_held) {
        hm_last_line_settle_curves(intake);
        return HM_OK;
    }
    if (!intake->input.has_last_line) {
        hm_last_line line = line_of_input(intake);
        hm_manifest_add_last_line(&intake->manifest, &line);
        intake->input.has_last_line = true;
    }
    return hm_record_queue_add(&intake->provisional, trip, err);
}

void hm_last_line_settle_curves(hm_intake *intake)
{
    for (size_t i = intake->manifest.last_line_count; i-- > 0;)
        if (!intake->manifest.last_lines[i].is_point)
            hm_manifest_remove_last_line(&intake->manifest, i);
}

static hm_status retract_point(hm_intake *intake, const hm_last_line *line, bool *was_there,
                               hm_error *err)
{
    for (hm_record *held = intake->guard.held.last; held; held = held->previous) {
        const hm_curve *curve = &held->trip.curve;
        *was_there = held->status.is_point && curve->time == line->point.time &&
                     curve->id.size == line->key_size &&
                     memcmp(curve->id.data, line->key, line->key_size) == 0;
        if (*was_there) {
            free(hm_record_queue_take(&intake->guard.held, held));
            return HM_OK;
        }
    }
    return hm_assembler_retract(&intake->live, (hm_text){line->key, line->key_size}, line->point,
                                was_there, err);
}

hm_status hm_last_line_retract(hm_intake *intake, hm_manifest_entry *entry, bool *stays,
                               hm_error *err)
{
    *stays = false;
    hm_manifest *manifest = &intake->manifest;
    for (size_t i = 0; i < manifest->last_line_count; i++) {
        hm_last_line line = manifest->last_lines[i];
        if (line.file != entry->bytes.digest || line.before.length >= entry->records.length)
            continue;
        hm_manifest_remove_last_line(manifest, i);
        bool was_there = !line.is_point;
        if (line.is_point)
            HM_TRY(retract_point(intake, &line, &was_there, err));
        else
            hm_record_queue_free(&intake->provisional);
        *stays = !was_there;
        if (was_there)
            entry->records = line.before;
        break;
    }
    return HM_OK;
}
