#include "stream/binary/frames.h"

#include "core/base/array.h"
#include "stream/binary/ahead.h"
#include "stream/binary/layout.h"
#include "stream/binary/window.h"

#include <stdatomic.h>
#include <zstd.h>
#include <zstd_errors.h>

/* A job and its workspace hold about 2 MiB. */
enum {
    MOST_JOBS = 5,
    LEAST_JOB_BYTES = 32 << 10,
    WORKSPACES_A_WORKER = 3,
    WORKSPACES = MOST_JOBS + 1
};

/* Where a job is worked on. A worker prefers the same few, which stay in its core's cache. */
typedef struct {
    atomic_bool taken;
    ZSTD_DCtx *zstd;
    hm_bytes content;
    hm_ahead ahead;
} workspace;

/* A run of frames, long enough to be worth waking a thread. */
typedef struct {
    hm_task task;
    hm_bytes copied;
    hm_text frames; /* `copied`, or the caller's own bytes if the job is done before it returns */
    size_t frame_count, stated_size;
    hm_forecast forecast;
    workspace *workspaces, *workspace;
    size_t failure; /* zstd's code for the frame after those in the workspace's content, or 0 */
    bool out_of_memory;
} job;

struct hm_frames {
    hm_intake *intake;
    hm_pool *pool;
    hm_records *records;
    job jobs[MOST_JOBS]; /* a ring: those from `delivered` to `submitted` run, and the next fills */
    size_t job_count, delivered, submitted;
    workspace workspaces[WORKSPACES];
};

hm_status hm_frame_fail(hm_records *records, size_t code, hm_error *err)
{
    switch (ZSTD_getErrorCode(code)) {
    case ZSTD_error_memory_allocation:
        return hm_out_of_memory(err);
    case ZSTD_error_frameParameter_windowTooLarge:
        return hm_records_fail(records, err, "a zstd window is larger than the limit of %d MiB",
                               HM_MAX_WINDOW_MIB);
    case ZSTD_error_checksum_wrong:
        return hm_records_fail(records, err, "a frame fails its checksum");
    default:
        return hm_records_fail(records, err, "a frame does not decompress");
    }
}

hm_status hm_frames_create(hm_intake *intake, hm_records *records, hm_frames **out, hm_error *err)
{
    hm_frames *frames = *out = HM_NEW(hm_frames, 1);
    if (!frames)
        return hm_out_of_memory(err);
    frames->intake = intake;
    frames->pool = hm_intake_pool(intake);
    frames->records = records;
    frames->job_count = hm_pool_size(frames->pool) == 1 ? 1 : MOST_JOBS;
    return HM_OK;
}

/* There are more workspaces than jobs, so one is always free. */
static workspace *take_workspace(workspace *workspaces, unsigned worker)
{
    size_t i = (size_t)worker * WORKSPACES_A_WORKER;
    while (atomic_exchange(&workspaces[i % WORKSPACES].taken, true))
        i++;
    return &workspaces[i % WORKSPACES];
}

static void decompress(job *work, ZSTD_DCtx *zstd, hm_bytes *content)
{
    for (size_t at = 0, size; at < work->frames.size; at += size) {
        const char *frame = work->frames.data + at;
        size = ZSTD_findFrameCompressedSize(frame, work->frames.size - at);
        size_t made = ZSTD_decompressDCtx(zstd, content->data + content->size,
                                          ZSTD_getFrameContentSize(frame, size), frame, size);
        if (ZSTD_isError(made)) {
            work->failure = made;
            return;
        }
        content->size += made;
    }
}

static void run_job(void *context, unsigned worker)
{
    job *work = context;
    workspace *own = work->workspace = take_workspace(work->workspaces, worker);
    hm_bytes *content = &own->content;
    content->size = 0;
    work->out_of_memory =
        (!own->zstd && !(own->zstd = hm_bounded_zstd_create())) ||
        HM_RESERVE(content->data, content->capacity, work->stated_size + 1, NULL) != HM_OK;
    if (work->out_of_memory)
        return;
    decompress(work, own->zstd, content);
    hm_ahead_prepare(&own->ahead, (hm_text){content->data, content->size}, &work->forecast);
}

static job *filling(hm_frames *frames)
{
    return &frames->jobs[frames->submitted % frames->job_count];
}

static hm_status deliver_oldest(hm_frames *frames, hm_error *err)
{
    job *work = &frames->jobs[frames->delivered++ % frames->job_count];
    hm_pool_wait(frames->pool, &work->task);
    if (work->out_of_memory)
        return hm_out_of_memory(err);
    workspace *used = work->workspace;
    work->frames.size = work->copied.size = work->frame_count = work->stated_size = 0;
    HM_TRY(hm_ahead_deliver(&used->ahead, (hm_text){used->content.data, used->content.size},
                            frames->records, err));
    used->taken = false;
    return work->failure ? hm_frame_fail(frames->records, work->failure, err) : HM_OK;
}

static hm_status submit(hm_frames *frames, hm_error *err)
{
    job *work = filling(frames);
    if (work->frames.size == 0)
        return HM_OK;
    if (frames->job_count > 1)
        HM_TRY(hm_forecast_update(&work->forecast, hm_intake_clusterer(frames->intake), err));
    work->workspaces = frames->workspaces;
    work->task = (hm_task){.run = run_job, .context = work};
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
    if (frames->job_count != 1)
        HM_TRY(hm_bytes_append(&work->copied, frame.data, frame.size, err));
    work->frames = frames->job_count == 1 ? frame : (hm_text){work->copied.data, work->copied.size};
    work->stated_size += content_size;
    work->frame_count++;
    /* With no thread to wake, one frame at a time stays in the cache. */
    bool is_full = work->frame_count >= HM_AHEAD_BATCHES && work->stated_size >= LEAST_JOB_BYTES;
    return frames->job_count == 1 || is_full ? submit(frames, err) : HM_OK;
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
        hm_bytes_free(&work->copied);
        hm_forecast_free(&work->forecast);
    }
    for (workspace *used = frames->workspaces; used < frames->workspaces + WORKSPACES; used++) {
        ZSTD_freeDCtx(used->zstd);
        hm_bytes_free(&used->content);
        hm_ahead_free(&used->ahead);
    }
    free(frames);
}
