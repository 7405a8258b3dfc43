/* The last stage of a search: fitting all centres with ever finer steps. */
#ifndef HM_SEARCH_POLISH_H
#define HM_SEARCH_POLISH_H

#include "core/search/local/partition.h"

/* On the driving thread. No round starts once `allowance` work is done. */
void hm_polish(hm_partition *partition, hm_evaluator *evaluator, double allowance);

#endif
