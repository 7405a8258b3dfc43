/* Storing a clusterer as a .hmc summary. A reader opens one again, through hm_sink.summary. */
#ifndef HAUSMEANS_SUMMARY_H
#define HAUSMEANS_SUMMARY_H

#include "clusterer.h"

HM_API hm_status hm_summary_write(const hm_clusterer *clusterer, const hm_output *output,
                                  hm_error *err);

#endif
