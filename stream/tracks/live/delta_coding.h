/* Lossless delta coding of an open track's points: a decimal is stored as its difference from the
 * one before, so that several times as many points fit in the same memory. */
#ifndef HM_TRACKS_DELTA_CODING_H
#define HM_TRACKS_DELTA_CODING_H

#include "stream/tracks/track.h"

enum {
    HM_MAX_ENCODED_POINT = 3 * (1 + sizeof(double)),
    HM_MAX_ENCODED_TAGS = 10 + sizeof(uint64_t)
};

/* The latest point of a track. */
typedef struct {
    hm_point point;
    double time;
} hm_delta_base;

/* Where encoding and decoding start. */
#define HM_DELTA_START ((hm_delta_base){{0, 0}, NAN})

/* The coordinates and the time. Both move `latest` on to the sample, unless that is late, and
 * return the encoded size. */
size_t hm_delta_encode(hm_delta_base *latest, const hm_timed_point *sample, unsigned char *packed);
size_t hm_delta_decode(hm_delta_base *latest, const unsigned char *packed, hm_timed_point *sample);

/* The position and split value of the point that came last. All zeros to start. */
typedef struct {
    uint64_t position, split;
} hm_tags;

/* Those two likewise. */
size_t hm_delta_encode_tags(hm_tags *last, const hm_timed_point *sample, unsigned char *packed);
size_t hm_delta_decode_tags(hm_tags *last, const unsigned char *packed, hm_timed_point *sample);

#endif
