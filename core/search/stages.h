/* One run of the search's stages, at one number of segments. */
#ifndef HM_SEARCH_STAGES_H
#define HM_SEARCH_STAGES_H

#include "core/search/population.h"

/* As hm_search, from allowed centres. With no work it only descends. */
hm_status hm_run_stages(const hm_problem *problem, hm_effort effort, hm_solution *solution,
                        hm_error *err);

#endif
