/* Rebuilds a clusterer from the records of a summary, which are not trusted. */
#ifndef HM_SUMMARY_DECODER_H
#define HM_SUMMARY_DECODER_H

#include "stream/binary/part_decoder.h"

hm_part_decoder_create hm_summary_decoder_create;

#endif
