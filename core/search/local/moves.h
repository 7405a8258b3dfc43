/* The ways out of a local optimum. None leaves a partition worse. */
#ifndef HM_SEARCH_MOVES_H
#define HM_SEARCH_MOVES_H

#include "core/search/local/partition.h"

typedef struct {
    hm_evaluator evaluator;
    hm_partition trial; /* room for a move that may be taken back */
} hm_move_space;

/* Tries one move, drawn at random. `donor` holds centres that did well elsewhere. */
void hm_move(hm_partition *partition, hm_move_space *space, const hm_batch *donor);

/* Takes over each of the donor's centres that lowers the cost as it stands. */
void hm_move_recombine(hm_partition *partition, hm_move_space *space, const hm_partition *donor);

#endif
