#ifndef CLI_SOLVING_H
#define CLI_SOLVING_H

#include <hausmeans.h>

/* hm_clusterer_solve with a status line. From here on Ctrl-C does not end the process: it ends
 * the solve with the best centres and bound so far. A request from before the call does not. */
hm_status solve_in_view(const hm_clusterer *clusterer, const hm_solve_options *options,
                        hm_result **out, hm_error *err);

#endif
