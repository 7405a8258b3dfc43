/* What an intake holds. Parsers see it only through intake.h. */
#ifndef HM_INTAKE_STATE_H
#define HM_INTAKE_STATE_H

#include "core/base/batch.h"
#include "stream/intake/manifest.h"
#include "stream/tracks/collator.h"
#include "stream/tracks/latest_senders.h"
#include "stream/tracks/live/assembler.h"
#include "stream/tracks/live/clock_guard.h"
#include "stream/tracks/track_audit.h"

enum { HM_SKIP_KINDS = HM_SKIP_NOT_A_CURVE + 1, HM_MOST_NOTES = 32, HM_LABEL_SIZE = 256 };

/* How much of a growing count the user has been told, and when. */
typedef struct {
    uint64_t count;
    double when;
} hm_told;

/* What is known of the latest input. */
typedef struct {
    char name[HM_MAX_ID_BYTES + 1]; /* safe to print */
    char format[HM_LABEL_SIZE], layout[HM_LABEL_SIZE], encoding[HM_LABEL_SIZE], crs[HM_LABEL_SIZE];
    char columns[HM_COLUMN_SLOTS][HM_LABEL_SIZE];
    const char *notes[HM_MOST_NOTES]; /* the formats of those that were given */
    size_t note_count;

    hm_skipped skips[HM_SKIP_KINDS], bad, beyond_pole;
    hm_told told_skips[HM_SKIP_KINDS], told_bad, told_beyond_pole;
    hm_error first_bad, first_beyond_pole;
    uint64_t records; /* that were accepted */

    uint64_t source, row; /* for hm_position */
    uint32_t pieces;      /* that the row has given */
    bool row_is_set, is_arrays;

    /* For a file that a state will list. */
    uint64_t line_feeds;
    bool is_ending, is_stopping, is_on_last_line, has_last_line, has_half_line;

    /* The evidence for warnings about the coordinates. */
    bool units_are_stated, has_fractions;
    uint64_t points, at_origin;
    hm_point low, high; /* of the points that are not at the origin */

    char
        key[HM_MAX_KEY_BYTES]; /* of the track, if the whole input is one; else of the last point */
    size_t key_size;
    uint64_t key_suffix; /* tells its keys from those of other inputs */
    bool key_is_name;
} hm_input;

/* A note that inputs have had, so that thousands of them don't each repeat it. */
typedef struct {
    uint64_t kind, text;     /* hashes of its format and of its latest words */
    uint64_t source, inputs; /* the last input that it was given for, and how many it was */
    uint64_t withheld, withheld_source;
    bool warning;
    char first[HM_LABEL_SIZE]; /* the first input's name */
} hm_note_kind;

/* What warnings about all inputs together rest on. */
typedef struct {
    uint64_t tracks, lone_points; /* made from points, and those of one point */
    uint64_t timed, untimed;      /* points and whole curves, by whether they had times */
    bool has_own_ids;             /* some id is not the number of its row */
    uint64_t set_aside, early, set_backs;
    char example_id[HM_LABEL_SIZE]; /* of the latest record that was set aside or early */
    double example_time;
    double began;
    hm_told told_set_aside, told_early, told_set_backs, told_late, told_evicted, told_full,
        told_untimed, told_lone_points;
    hm_audit_findings audit;
    hm_advice advice;
    char advice_value[HM_LABEL_SIZE], advice_reason[2 * HM_LABEL_SIZE];
} hm_findings;

struct hm_intake {
    hm_reader_options options;
    hm_sink sink;
    hm_pool *pool;
    hm_reader_info info;
    hm_input input;
    uint64_t input_count;
    bool is_resuming; /* the input is the state to go on from */

    bool has_resumed, has_units, has_rules;
    char units_source[HM_LABEL_SIZE], first_crs[HM_LABEL_SIZE];
    double stated_unit; /* metres, or 0 */
    uint64_t table_zone;
    hm_track_rules rules, curve_rules, saved_rules; /* for points, whole curves, and of the state */
    uint64_t serial;                                /* keeps tracks apart whose ids are equal */

    hm_point *piece; /* a curve without its missing vertices */
    size_t piece_capacity;
    hm_trip_builder curve_builder;
    hm_record_queue provisional; /* the curves of a last line */
    hm_clock_guard guard;
    hm_collator *collator;
    hm_latest_senders senders; /* of the points in the collator */
    hm_assembler live;
    hm_manifest manifest;

    hm_batch ready;       /* curves that wait for the sink */
    hm_curves in_sink;    /* a parser's own batch, while the sink has it */
    hm_origin *origins;   /* of either */
    uint64_t *point_rows; /* of the vertices in `ready` */
    size_t origin_capacity, point_row_capacity;
    char **sources; /* the inputs' names, if origins are kept */
    size_t source_count, source_capacity;
    hm_bytes attachment;

    hm_findings found;
    hm_note_kind note_kinds[2 * HM_MOST_NOTES];
    size_t note_kind_count;
};

void hm_intake_set_encoding(hm_intake *intake, const char *encoding);

/* A note that may be repeated. `about` is the latest input's name, or NULL. */
void hm_intake_tell(hm_intake *intake, bool warning, const char *about, const char *format, ...)
    HM_PRINTF(4, 5);

/* Whether to tell a count now: if it has grown, and it is the first, the last or a minute on. */
bool hm_told_is_due(hm_told *told, uint64_t count, bool is_final);

/* Says how many notes were withheld as repeats. */
void hm_intake_tell_withheld(hm_intake *intake);

hm_status hm_intake_fail_as_no_state(hm_intake *intake, hm_error *err);

/* Moves on to the row of the record on this line. */
static inline void hm_intake_next_row(hm_intake *intake, uint64_t line)
{
    hm_input *input = &intake->input;
    if (!input->row_is_set) {
        input->row++;
        input->pieces = 0;
    }
    input->row_is_set = false;
    input->is_on_last_line = input->is_ending && line == input->line_feeds + 1;
}

static inline uint64_t hm_intake_position(const hm_intake *intake)
{
    return hm_position(intake->input.source, intake->options.origins ? intake->input.row : 0);
}

static inline bool hm_intake_keeps_tracks_open(const hm_intake *intake)
{
    return intake->options.live || intake->options.carry;
}

#endif
