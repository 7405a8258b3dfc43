/* Writing a clusterer as the records of a summary. */
#ifndef HM_SUMMARY_ENCODER_H
#define HM_SUMMARY_ENCODER_H

#include "hausmeans/clusterer.h"
#include "stream/binary/layout.h"
#include "stream/binary/record_writer.h"

/* Starts a summary and adds the clusterer's records. The caller may add records of other parts,
 * then finishes the writer and destroys it. `units` are for a clusterer that has had no curve yet.
 * `features` are those that the other parts need. On failure `*out` is NULL. */
hm_status hm_summary_begin(const hm_clusterer *clusterer, hm_units units, uint64_t features,
                           const hm_output *output, hm_record_writer **out, hm_error *err);

#endif
