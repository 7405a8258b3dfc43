#include "stream/tracks/grouper.h"

#include "stream/tracks/sorted_runs.h"

/* A track's chunks in the slice are a linked list. Their places count from 1, and 0 is none. */
struct hm_grouped_track {
    uint64_t sequence;
    uint32_t first, last;
};

struct hm_grouped_chunk {
    uint32_t offset, next;
};

void hm_grouper_init(hm_grouper *grouper, size_t memory)
{
    grouper->slice_size = memory / 2;
    grouper->directory.memory = memory / 2;
    grouper->sorted.memory = memory / 4;
    grouper->overflow.memory = memory / 16;
}

static hm_status link_chunk(hm_grouper *grouper, uint64_t track, size_t offset, hm_error *err)
{
    HM_TRY(HM_RESERVE(grouper->chunks, grouper->chunk_capacity, grouper->chunk_count + 2, err));
    uint32_t place = (uint32_t)++grouper->chunk_count;
    struct hm_grouped_track *list = &grouper->tracks[track];
    grouper->chunks[place] = (struct hm_grouped_chunk){(uint32_t)offset, 0};
    grouper->chunks[list->last].next = place; /* place 0 is spare */
    list->first = list->first ? list->first : place;
    list->last = place;
    return HM_OK;
}

/* Once the directory is full it stays so, and a key that it lacks goes to the overflow for good. */
static hm_status index_slice(hm_grouper *grouper, uint64_t seed, hm_error *err)
{
    hm_directory *directory = &grouper->directory;
    grouper->chunk_count = 0;
    for (size_t at = 0, size; at < grouper->slice.size; at += size) {
        const char *chunk = grouper->slice.data + at;
        hm_text key = hm_chunk_key(chunk);
        uint64_t hash = hm_quick_hash(key, seed), track = directory->count;
        size = hm_chunk_size(hm_chunk_header_at(chunk));
        if (!hm_directory_find(directory, key, hash, &track)) {
            if (directory->count > 0 && hm_directory_is_full(directory)) {
                HM_TRY(hm_run_write(&grouper->overflow, (hm_sorted){0, {chunk, size}}, err));
                continue;
            }
            HM_TRY(HM_RESERVE(grouper->tracks, grouper->track_capacity, track + 1, err));
            HM_TRY(hm_directory_add(directory, key, hash, track, err));
            grouper->tracks[track] =
                (struct hm_grouped_track){hm_chunk_header_at(chunk).sequence, 0, 0};
        }
        HM_TRY(link_chunk(grouper, track, at, err));
    }
    return HM_OK;
}

/* Joins the chunks from `place` on for as long as they fit in one, and moves `place` past them. */
static hm_text join_chunks(const hm_grouper *grouper, uint32_t *place,
                           char joined[HM_MAX_CHUNK_BYTES])
{
    const char *first = grouper->slice.data + grouper->chunks[*place].offset;
    hm_chunk_header header = hm_chunk_header_at(first);
    size_t size = hm_chunk_size(header), stride = hm_chunk_stride(header);
    *place = grouper->chunks[*place].next;
    if (*place == 0)
        return (hm_text){first, size};
    memcpy(joined, first, size);
    for (; *place; *place = grouper->chunks[*place].next) {
        const char *chunk = grouper->slice.data + grouper->chunks[*place].offset;
        hm_chunk_header next = hm_chunk_header_at(chunk);
        unsigned count = (unsigned)header.count + (unsigned)next.count;
        if (next.extra_words != header.extra_words || count > HM_MAX_CHUNK_POINTS)
            break;
        if (next.count == 1)
            hm_copy_point_fields(joined + size, chunk + hm_chunk_points_offset(next),
                                 next.extra_words);
        else
            memcpy(joined + size, chunk + hm_chunk_points_offset(next), next.count * stride);
        size += next.count * stride;
        header.count = count & HM_MAX_CHUNK_POINTS;
    }
    memcpy(joined, &header, sizeof header);
    return (hm_text){joined, size};
}

static hm_status write_slice(hm_grouper *grouper, hm_error *err)
{
    char joined[HM_MAX_CHUNK_BYTES];
    uint64_t start = hm_spool_size(&grouper->sorted);
    for (size_t i = 0; i < grouper->directory.count; i++) {
        struct hm_grouped_track *track = &grouper->tracks[i];
        while (track->first) {
            hm_sorted record = {track->sequence, join_chunks(grouper, &track->first, joined)};
            HM_TRY(hm_run_write(&grouper->sorted, record, err));
        }
        track->last = 0;
    }
    return hm_spool_ranges_add(&grouper->runs, hm_spool_since(&grouper->sorted, start), err);
}

hm_status hm_grouper_take(hm_grouper *grouper, const hm_partitions *partitions,
                          const hm_partition *partition, hm_error *err)
{
    uint64_t overflow_start = hm_spool_size(&grouper->overflow);
    hm_directory_clear(&grouper->directory);
    for (size_t block = 0; block <= partition->block_count;) {
        grouper->slice.size = 0;
        do
            HM_TRY(hm_partitions_read(partitions, partition, block++, &grouper->slice, err));
        while (block <= partition->block_count && grouper->slice.size < grouper->slice_size);
        HM_TRY(index_slice(grouper, partitions->seed, err));
        HM_TRY(write_slice(grouper, err));
    }
    return hm_spool_ranges_add(&grouper->left, hm_spool_since(&grouper->overflow, overflow_start),
                               err);
}

void hm_grouper_rest(hm_grouper *grouper)
{
    hm_bytes_free(&grouper->slice);
    hm_directory_free(&grouper->directory);
    free(grouper->tracks);
    free(grouper->chunks);
    grouper->tracks = NULL;
    grouper->chunks = NULL;
    grouper->track_capacity = grouper->chunk_capacity = 0;
}

void hm_grouper_free(hm_grouper *grouper)
{
    hm_grouper_rest(grouper);
    hm_spool_free(&grouper->sorted);
    hm_spool_free(&grouper->overflow);
    free(grouper->runs.at);
    free(grouper->left.at);
}
