/* The parts of a summary.
 *
 * A summary holds messages and batches. Each message is marked with its part, whose schema is
 * unknown here. A batch belongs to the part of the latest message. */
#ifndef HM_BINARY_PARTS_H
#define HM_BINARY_PARTS_H

typedef enum {
    HM_PART_SUMMARY,    /* the clusterer's state; every summary has it */
    HM_PART_CHECKPOINT, /* the reader's state */
    HM_PART_COUNT
} hm_part;

#endif
