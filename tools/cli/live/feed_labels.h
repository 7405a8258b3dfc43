/* --labels with --every: each curve is labelled once, against the latest routes. Every call accepts
 * NULL, which stands for no labels. */
#ifndef CLI_FEED_LABELS_H
#define CLI_FEED_LABELS_H

#include "base/failure.h"
#include "options/options.h"

typedef struct feed_labels feed_labels;

/* A result as it is written, which is how a state keeps the routes to label against. */
typedef struct {
    char *bytes;
    size_t size;
} routes;

/* Leaves `out` empty if the result has no centres. The caller frees its bytes. */
hm_status routes_from_result(const hm_result *result, routes *out, hm_error *err);

/* Destroy `*out` in any case. */
hm_status feed_labels_create(const cli_options *options, feed_labels **out, hm_error *err);

/* The curves wait for feed_labels_flush. `position` is the first one's among all of the feed. */
hm_status feed_labels_add(feed_labels *all, const hm_curves *curves, const hm_origin *origins,
                          uint64_t position, hm_error *err);

/* Copies the routes for all that is flushed from now on. Empty ones change nothing. */
hm_status feed_labels_set_routes(feed_labels *all, const void *bytes, size_t size, hm_error *err);

/* Empty before the first. */
routes feed_labels_routes(const feed_labels *all);

/* Labels the curves that wait, if there are routes. */
hm_status feed_labels_flush(feed_labels *all, bool is_durable, hm_error *err);

/* Whether curves wait for the first routes, and whether so many do that they must have them now. */
bool feed_labels_need_routes(const feed_labels *all);
bool feed_labels_are_full(const feed_labels *all);

/* For the end of a run in which no result had routes. */
void feed_labels_warn_of_waiting(const feed_labels *all);

void feed_labels_destroy(feed_labels *all);

#endif
