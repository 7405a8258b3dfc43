/* The table id,cluster,distance, and labelling curves for it. */
#ifndef CLI_LABEL_ROWS_H
#define CLI_LABEL_ROWS_H

#include "io/output.h"

typedef struct {
    text id; /* empty: the row shows `position` */
    uint64_t position;
    uint32_t cluster;
    double distance;
} label_row;

void label_header_write(output *out);
void label_row_write(output *out, const label_row *row);

/* Takes rows whose `cluster` is an index into the labeller's centres. */
typedef struct {
    hm_labeller *labeller;
    uint64_t count; /* of the rows so far */
    void *context;
    void (*take)(void *context, label_row *row);
} labelling;

hm_status labelling_add(labelling *work, const hm_curves *curves, hm_error *err);

#endif
