/* The status line of long work. It shows only on a terminal, and not for work that ends at once. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double start, next_showing;
    double done, total; /* in bytes or curves; a total of 0 is unknown */
} progress;

progress progress_start(double total);

/* `bytes` more have been read, which brings the count to `curves`. */
void progress_of_reading(progress *work, uint64_t bytes, uint64_t curves);

/* `curves` of the total have been written. */
void progress_of_writing(progress *work, uint64_t curves);

void progress_of_solving(progress *work, double cost, double lower_bound);

#endif
