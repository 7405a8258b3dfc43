/* What an intake holds. Parsers see it only through intake.h. */
#ifndef HM_INTAKE_STATE_H
#define HM_INTAKE_STATE_H

#include "core/base/batch.h"
#include "stream/intake/manifest.h"
#include "stream/tracks/assembler.h"
#include "stream/tracks/collator.h"

enum { HM_SKIP_KINDS = HM_SKIP_NOT_A_CURVE + 1, HM_MOST_NOTES = 32, HM_LABEL_SIZE = 256 };

/* Records of one kind that were passed over. */
typedef struct {
    uint64_t count, first_line;
} hm_skipped;

/* What is known of the latest input. */
typedef struct {
    char name[HM_MAX_ID_BYTES + 1]; /* safe to print */
    char format[HM_LABEL_SIZE], layout[HM_LABEL_SIZE], encoding[HM_LABEL_SIZE], crs[HM_LABEL_SIZE];
    char columns[HM_COLUMN_SLOTS][HM_LABEL_SIZE];
    const char *notes[HM_MOST_NOTES]; /* the formats of those that were given */
    size_t note_count;

    hm_skipped skips[HM_SKIP_KINDS], bad, beyond_pole;
    hm_error first_bad, first_beyond_pole;
    uint64_t records; /* that were accepted */
    uint64_t rows;    /* that have come as arrays */

    /* The evidence for warnings about the coordinates. */
    bool units_are_stated, has_fractions;
    uint64_t points, at_origin;
    hm_point low, high; /* of the points that are not at the origin */

    char key[HM_MAX_KEY_BYTES]; /* of the track, if the whole input is one */
    size_t key_size;
} hm_input;

struct hm_intake {
    hm_reader_options options;
    hm_sink sink;
    hm_pool *pool;
    hm_reader_info info;
    hm_input input;

    bool has_units;
    char units_source[HM_LABEL_SIZE], first_crs[HM_LABEL_SIZE];
    hm_split_rules rules;
    uint64_t serial; /* keeps tracks apart whose ids are equal */

    hm_batch ready;  /* curves that wait for the sink */
    hm_point *piece; /* a curve without its missing vertices */
    size_t piece_capacity;
    hm_curves in_sink; /* a parser's own batch, while the sink has it */
    hm_collator *collator;
    hm_assembler live;
    hm_manifest manifest;
    bool is_resuming;             /* the input is the state to go on from */
    uint64_t tracks, lone_points; /* made from points with ids, and those of one point */
};

/* Whether no option changes a whole curve that has no times. */
bool hm_intake_takes_batches(const hm_intake *intake);

void hm_intake_set_encoding(hm_intake *intake, const char *encoding);

/* A note that may be repeated. `about` is an input's name, or NULL. */
void hm_intake_tell(hm_intake *intake, bool warning, const char *about, const char *format, ...)
    HM_PRINTF(4, 5);

hm_status hm_intake_fail_as_no_state(hm_intake *intake, hm_error *err);
void hm_intake_count_skipped(hm_intake *intake, hm_skipped *tally, uint64_t line);

#endif
