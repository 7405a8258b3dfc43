/* Decompresses small zstd frames ahead on a pool's threads. Their content is delivered in order, on
 * the calling thread, and only once a frame's checksum has passed. */
#ifndef HM_BINARY_FRAMES_H
#define HM_BINARY_FRAMES_H

#include "stream/binary/records.h"

typedef struct hm_frames hm_frames;

hm_status hm_frames_create(hm_intake *intake, hm_records *records, hm_frames **out, hm_error *err);

/* Takes one whole frame and keeps no pointer to it. It states a `content_size` of at most
 * HM_MAX_FRAME_CONTENT. */
hm_status hm_frames_add(hm_frames *frames, hm_text frame, size_t content_size, hm_error *err);

/* Delivers all that was added. */
hm_status hm_frames_drain(hm_frames *frames, hm_error *err);

void hm_frames_destroy(hm_frames *frames);

/* Reports one of zstd's error codes. */
hm_status hm_frame_fail(hm_records *records, size_t code, hm_error *err);

#endif
