/* Lossless delta coding of an open track's points: a decimal is stored as its difference from the
 * one before, so that several times as many points fit in the same memory. */
#ifndef HM_TRACKS_DELTA_CODING_H
#define HM_TRACKS_DELTA_CODING_H

#include "stream/tracks/track.h"

enum { HM_MAX_ENCODED_POINT = HM_TIMED_POINT_VALUES * (1 + sizeof(double)) };

/* Where packing and unpacking start. */
#define HM_DELTA_START ((hm_timed_point){{0, 0}, NAN})

/* Both move `latest` on to the sample, unless that is late. Each returns the packed size. */
size_t hm_delta_encode(hm_timed_point *latest, const hm_timed_point *sample, unsigned char *packed);
size_t hm_delta_decode(hm_timed_point *latest, const unsigned char *packed, hm_timed_point *sample);

#endif
