/* The ways out of a local optimum. None leaves a partition worse. */
#ifndef HM_SEARCH_MOVES_H
#define HM_SEARCH_MOVES_H

#include "core/search/partition.h"

typedef struct {
    hm_gauge gauge;
    hm_partition trial; /* room for a move that may be taken back */
} hm_mover;

/* Tries one move, drawn at random. `donor` holds centres that did well elsewhere. */
void hm_move(hm_partition *partition, hm_mover *mover, const hm_batch *donor);

/* Takes over each of the donor's centres that lowers the cost as it stands. */
void hm_move_absorb(hm_partition *partition, hm_mover *mover, const hm_partition *donor);

#endif
