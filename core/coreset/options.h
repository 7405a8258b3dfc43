/* The defaults and limits of a clusterer's options. */
#ifndef HM_CORESET_OPTIONS_H
#define HM_CORESET_OPTIONS_H

#include "core/base/error.h"
#include "hausmeans/clusterer.h"

enum { HM_MAX_CORESET_SIZE = 10000000 };

/* Lays `given`, which may be NULL, over the defaults and checks the result. */
hm_status hm_options_read(const hm_options *given, hm_options *out, hm_error *err);

/* The two options that a solve may override. */
hm_status hm_options_check_goal(size_t segments, double epsilon, hm_error *err);

#endif
