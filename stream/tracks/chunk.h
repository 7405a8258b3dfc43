/* Points of one track as the collator stores them: a header, the weight unless it is 1, the key,
 * and of each point only the fields up to the last that is in use. Nothing is aligned. */
#ifndef HM_TRACKS_CHUNK_H
#define HM_TRACKS_CHUNK_H

#include "stream/tracks/track.h"

#include <string.h>

enum { HM_MAX_CHUNK_POINTS = 127, HM_CHUNK_SEQUENCE_BITS = 41 };

/* The fields are words, from the 2 of a point to all 5. */
__extension__ typedef struct {
    uint64_t count : 7, extra_words : 2, has_weight : 1, key_size : 13;
    uint64_t sequence : HM_CHUNK_SEQUENCE_BITS; /* its number in the input */
} hm_chunk_header;

_Static_assert(sizeof(hm_chunk_header) == 8 && HM_MAX_KEY_BYTES < 1 << 13 &&
                   sizeof(hm_timed_point) == 5 * sizeof(double),
               "a chunk's header is one word");

enum {
    HM_MAX_CHUNK_BYTES = sizeof(hm_chunk_header) + sizeof(double) + HM_MAX_KEY_BYTES +
                         HM_MAX_CHUNK_POINTS * sizeof(hm_timed_point)
};

static inline unsigned hm_extra_words(const hm_timed_point *sample)
{
    return sample->split ? 3 : sample->position ? 2 : isnan(sample->time) ? 0U : 1U;
}

static inline hm_chunk_header hm_chunk_header_at(const char *chunk)
{
    hm_chunk_header header;
    memcpy(&header, chunk, sizeof header);
    return header;
}

static inline size_t hm_chunk_stride(hm_chunk_header header)
{
    return sizeof(hm_point) + (size_t)header.extra_words * sizeof(double);
}

static inline size_t hm_chunk_key_offset(hm_chunk_header header)
{
    return sizeof header + (size_t)header.has_weight * sizeof(double);
}

static inline size_t hm_chunk_points_offset(hm_chunk_header header)
{
    return hm_chunk_key_offset(header) + (size_t)header.key_size;
}

static inline size_t hm_chunk_size(hm_chunk_header header)
{
    return hm_chunk_points_offset(header) + (size_t)header.count * hm_chunk_stride(header);
}

static inline hm_text hm_chunk_key(const char *chunk)
{
    hm_chunk_header header = hm_chunk_header_at(chunk);
    return (hm_text){chunk + hm_chunk_key_offset(header), header.key_size};
}

/* Word by word, as a call of memcpy would cost more than the copy. */
static inline void hm_copy_point_fields(void *to, const void *from, unsigned extra_words)
{
    memcpy(to, from, sizeof(hm_point));
    for (size_t i = 0, at = sizeof(hm_point); i < 3; i++, at += sizeof(double))
        if (i < extra_words)
            memcpy((char *)to + at, (const char *)from + at, sizeof(double));
}

#endif
