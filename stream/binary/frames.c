#include "stream/binary/frames.h"

#include "core/base/array.h"
#include "stream/binary/layout.h"

#include <zstd.h>
#include <zstd_errors.h>

/* A job holds at most about 1 MiB, in and out together. */
enum { MOST_JOBS = 6 };

/* A run of frames, long enough to be worth waking a thread. */
typedef struct {
    hm_task task;
    hm_bytes frames, content;
    size_t stated_size;
    size_t failure; /* zstd's code for the frame after those in `content`, or 0 */
    ZSTD_DCtx *zstd;
} job;

struct hm_frames {
    hm_pool *pool;
    hm_records *records;
    job jobs[MOST_JOBS]; /* a ring: those from `delivered` to `submitted` run, and the next fills */
    size_t job_count, delivered, submitted;
};

hm_status hm_frame_fail(hm_records *records, size_t code, hm_error *err)
{
    switch (ZSTD_getErrorCode(code)) {
    case ZSTD_error_memory_allocation:
        return hm_out_of_memory(err);
    case ZSTD_error_frameParameter_windowTooLarge:
        return hm_records_fail(records, err, "a zstd window is larger than the limit of %d MiB",
                               1 << (HM_MAX_WINDOW_LOG - 20));
    case ZSTD_error_checksum_wrong:
        return hm_records_fail(records, err, "a frame fails its checksum");
    default:
        return hm_records_fail(records, err, "a frame does not decompress");
    }
}

hm_status hm_frames_create(hm_pool *pool, hm_records *records, hm_frames **out, hm_error *err)
{
    hm_frames *frames = *out = HM_NEW(hm_frames, 1);
    if (!frames)
        return hm_out_of_memory(err);
    frames->pool = pool;
    frames->records = records;
    frames->job_count = hm_min_size(2 * (size_t)hm_pool_size(pool) - 1, MOST_JOBS);
    return HM_OK;
}

static void decompress(void *context, unsigned worker)
{
    (void)worker;
    job *work = context;
    hm_bytes *content = &work->content;
    for (size_t at = 0, size; at < work->frames.size; at += size) {
        const char *frame = work->frames.data + at;
        size = ZSTD_findFrameCompressedSize(frame, work->frames.size - at);
        size_t made = ZSTD_decompressDCtx(work->zstd, content->data + content->size,
                                          ZSTD_getFrameContentSize(frame, size), frame, size);
        if (ZSTD_isError(made)) {
            work->failure = made;
            return;
        }
        content->size += made;
    }
}

static job *filling(hm_frames *frames)
{
    return &frames->jobs[frames->submitted % frames->job_count];
}

static hm_status deliver_oldest(hm_frames *frames, hm_error *err)
{
    job *work = &frames->jobs[frames->delivered++ % frames->job_count];
    hm_pool_wait(frames->pool, &work->task);
    hm_text content = {work->content.data, work->content.size};
    work->frames.size = work->content.size = work->stated_size = 0;
    HM_TRY(hm_records_feed(frames->records, content, true, err));
    return work->failure ? hm_frame_fail(frames->records, work->failure, err) : HM_OK;
}

static hm_status submit(hm_frames *frames, hm_error *err)
{
    job *work = filling(frames);
    if (work->frames.size == 0)
        return HM_OK;
    if (!work->zstd && !(work->zstd = ZSTD_createDCtx()))
        return hm_out_of_memory(err);
    HM_TRY(HM_RESERVE(work->content.data, work->content.capacity, work->stated_size + 1, err));
    work->task = (hm_task){.run = decompress, .context = work};
    frames->submitted++;
    hm_pool_submit(frames->pool, &work->task);
    return frames->submitted - frames->delivered == frames->job_count ? deliver_oldest(frames, err)
                                                                      : HM_OK;
}

hm_status hm_frames_add(hm_frames *frames, hm_text frame, size_t content_size, hm_error *err)
{
    if (filling(frames)->stated_size + content_size > HM_MAX_FRAME_CONTENT ||
        filling(frames)->frames.size + frame.size > HM_MAX_FRAME_CONTENT)
        HM_TRY(submit(frames, err));
    job *work = filling(frames);
    HM_TRY(hm_bytes_append(&work->frames, frame.data, frame.size, err));
    work->stated_size += content_size;
    /* With no thread to wake, one frame at a time stays in the cache. */
    return frames->job_count == 1 ? submit(frames, err) : HM_OK;
}

hm_status hm_frames_drain(hm_frames *frames, hm_error *err)
{
    HM_TRY(submit(frames, err));
    while (frames->delivered < frames->submitted)
        HM_TRY(deliver_oldest(frames, err));
    return HM_OK;
}

void hm_frames_destroy(hm_frames *frames)
{
    if (!frames)
        return;
    for (size_t i = frames->delivered; i < frames->submitted; i++)
        hm_pool_wait(frames->pool, &frames->jobs[i % frames->job_count].task);
    for (job *work = frames->jobs; work < frames->jobs + MOST_JOBS; work++) {
        hm_bytes_free(&work->frames);
        hm_bytes_free(&work->content);
        ZSTD_freeDCtx(work->zstd);
    }
    free(frames);
}
