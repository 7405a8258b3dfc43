#include "stream/tracks/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_READ_AHEAD = 32 << 10 };

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static hm_status fail_file(const char *action, hm_error *err)
{
    char cause[128];
    return hm_fail(err, HM_ERR_IO, "cannot %s a temporary file in %s: %s; TMPDIR names the folder",
                   action, temporary_folder(), strerror_r(errno, cause, sizeof cause));
}

static hm_status open_file(hm_spool *spool, hm_error *err)
{
    spool->file = open(temporary_folder(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (spool->file < 0) {
        /* Not every file system has nameless files. */
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/hausmeans-XXXXXX", temporary_folder());
        spool->file = mkostemp(path, O_CLOEXEC);
        if (spool->file < 0)
            return fail_file("create", err);
        unlink(path);
    }
    spool->has_file = true;
    return HM_OK;
}

static hm_status write_file(hm_spool *spool, const char *bytes, size_t size, hm_error *err)
{
    if (!spool->has_file)
        HM_TRY(open_file(spool, err));
    while (size > 0) {
        ssize_t written = write(spool->file, bytes, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return fail_file("write", err);
        bytes += written;
        size -= (size_t)written;
        spool->filed += (uint64_t)written;
    }
    return HM_OK;
}

hm_status hm_spool_make_room(hm_spool *spool, size_t size, hm_error *err)
{
    /* Once there is a file, a tail that stays in the cache is faster than a long one. */
    enum { CACHED_TAIL = 256 << 10 };
    size_t limit = spool->has_file ? hm_min_size(spool->memory, CACHED_TAIL) : spool->memory;
    if (spool->tail.size + size > limit) {
        HM_TRY(write_file(spool, spool->tail.data, spool->tail.size, err));
        if (spool->tail.size > CACHED_TAIL)
            hm_bytes_free(&spool->tail);
        spool->tail.size = 0;
    }
    return HM_RESERVE(spool->tail.data, spool->tail.capacity, spool->tail.size + size + 1, err);
}

hm_status hm_spool_write(hm_spool *spool, const void *bytes, size_t size, hm_error *err)
{
    enum { WORTH_A_CALL = 16 << 10 };
    if (size >= WORTH_A_CALL && size > spool->memory && spool->tail.size == 0)
        return write_file(spool, bytes, size, err);
    char *room;
    HM_TRY(hm_spool_extend(spool, size, &room, err));
    if (size > 0)
        memcpy(room, bytes, size);
    return HM_OK;
}

void hm_spool_free(hm_spool *spool)
{
    if (spool->has_file)
        close(spool->file);
    hm_bytes_free(&spool->tail);
    *spool = (hm_spool){.memory = spool->memory};
}

hm_status hm_spool_copy(const hm_spool *spool, uint64_t offset, char *to, size_t size,
                        hm_error *err)
{
    while (size > 0 && offset < spool->filed) {
        ssize_t got = pread(spool->file, to, size, (off_t)offset);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return fail_file("read", err);
        to += got;
        size -= (size_t)got;
        offset += (uint64_t)got;
    }
    if (size > 0)
        memcpy(to, spool->tail.data + (offset - spool->filed), size);
    return HM_OK;
}

hm_status hm_spool_ranges_add(hm_spool_ranges *ranges, hm_spool_range range, hm_error *err)
{
    if (range.offset == range.end)
        return HM_OK;
    HM_TRY(HM_RESERVE(ranges->at, ranges->capacity, ranges->count + 1, err));
    ranges->at[ranges->count++] = range;
    return HM_OK;
}

hm_status hm_spool_read_ahead(hm_spool_cursor *cursor, size_t size, hm_error *err)
{
    hm_bytes *ahead = &cursor->ahead;
    hm_bytes_drop_front(ahead, cursor->used);
    cursor->used = 0;
    size_t read_ahead = cursor->read_ahead ? cursor->read_ahead : USUAL_READ_AHEAD;
    size_t wanted = hm_min_size(hm_max_size(size, read_ahead), cursor->end - cursor->offset);
    if (wanted < size)
        return hm_fail(err, HM_ERR_IO, "a temporary file in %s is damaged", temporary_folder());
    HM_TRY(HM_RESERVE(ahead->data, ahead->capacity, wanted + 1, err));
    HM_TRY(hm_spool_copy(cursor->spool, cursor->offset + ahead->size, ahead->data + ahead->size,
                         wanted - ahead->size, err));
    ahead->size = wanted;
    return HM_OK;
}

void hm_spool_cursor_free(hm_spool_cursor *cursor)
{
    hm_bytes_free(&cursor->ahead);
    cursor->used = 0;
}
