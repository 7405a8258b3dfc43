/* Looks at sorted tracks for signs that they join what should be apart. */
#ifndef HM_TRACKS_TRACK_AUDIT_H
#define HM_TRACKS_TRACK_AUDIT_H

#include "stream/tracks/track.h"

enum { HM_AUDIT_OCTAVES = 40, HM_AUDIT_ID_SIZE = 64 };

typedef struct {
    uint64_t tracks;
    uint64_t paused;    /* tracks with a pause far longer than their usual step */
    double usual_step;  /* the longest among those */
    double longest;     /* pause */
    uint64_t clashing;  /* tracks whose inputs tell of different places at the same times */
    uint64_t chained;   /* tracks with no times that go on in another input */
    uint64_t scattered; /* tracks with one point from each of several inputs */
    char paused_id[HM_AUDIT_ID_SIZE], clashing_id[HM_AUDIT_ID_SIZE]; /* examples, safe to print */
} hm_audit_findings;

/* All zeros to start. */
typedef struct {
    hm_audit_findings found;
    struct {
        hm_timed_point last, before_last;
        uint64_t points, changes, clashes; /* of the input, from one point to the next */
        double longest_pause;
        uint32_t steps[HM_AUDIT_OCTAVES]; /* by the binary logarithm of their time */
    } track;
} hm_track_audit;

void hm_track_audit_add(hm_track_audit *audit, const hm_track_rules *rules,
                        const hm_timed_point *points, size_t count);

/* The median time between the track's points, rounded up to a power of two; 0 if it has none. */
double hm_track_audit_usual_step(const hm_track_audit *audit);

void hm_track_audit_end(hm_track_audit *audit, hm_text id);

#endif
