/* One thread's means of measuring curves against a centre, and its count of the work done. */
#ifndef HM_SEARCH_GAUGE_H
#define HM_SEARCH_GAUGE_H

#include "core/base/random.h"
#include "core/search/crew.h"
#include "core/search/kernel.h"
#include "core/search/workset.h"

/* A curve to be measured. */
typedef struct {
    uint32_t curve;
    float limit2;    /* a distance from here up need not be exact */
    float distance2; /* the answer */
} hm_query;

typedef struct {
    const hm_workset *set;
    hm_crew *crew;
    bool drives; /* this is the thread that polls the watch */
    hm_random random;
    /* A unit is about one comparison of a block's points with an edge each. */
    uint64_t work;
    hm_kernel *kernel;
    void *scratch;
    /* Lists for any caller's passing use, each with room for all curves, and the last twice. */
    hm_query *queries, *neighbours;
    uint32_t *curves;
} hm_gauge;

/* The caller frees `gauge`, also after a failure. */
hm_status hm_gauge_init(hm_gauge *gauge, const hm_workset *set, hm_crew *crew, bool drives,
                        hm_error *err);
void hm_gauge_free(hm_gauge *gauge);

void hm_gauge_charge(hm_gauge *gauge, uint64_t work);

/* Measures from 1 to HM_BLOCK curves, with their contacts. */
void hm_gauge_contacts(hm_gauge *gauge, hm_line centre, const hm_query *queries, size_t count,
                       hm_block_answer *answer);

/* Answers any number of queries. It is fastest when they are in the order of their curves. */
void hm_gauge_measure(hm_gauge *gauge, hm_line centre, hm_query *queries, size_t count);

#endif
