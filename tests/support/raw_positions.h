/* Seeded tables of raw positions, in time order: movers that drive, stop, spike and fall silent. */
#ifndef TESTS_SUPPORT_RAW_POSITIONS_H
#define TESTS_SUPPORT_RAW_POSITIONS_H

#include "core/base/array.h"
#include "hausmeans/reader.h"

#define RAW_HEADER "id,time,x,y,leg\n"

/* The caller frees it. */
hm_bytes raw_positions(uint64_t seed, size_t movers, size_t ticks);

/* Rules that suit those. Each bit of `which` turns on one of six. */
hm_reader_options raw_options(unsigned which);

#endif
