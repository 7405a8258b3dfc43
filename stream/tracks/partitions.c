#include "stream/tracks/partitions.h"

enum { SIZE_BITS = 16, LARGEST_BLOCK = 32 << 10 };

_Static_assert(LARGEST_BLOCK + HM_MAX_CHUNK_BYTES < 1 << SIZE_BITS, "a block's size fits");

void hm_partitions_reset(hm_partitions *partitions, size_t memory, uint64_t seed)
{
    for (size_t i = 0; i < HM_PARTITIONS; i++) {
        free(partitions->at[i].blocks);
        hm_bytes_free(&partitions->at[i].tail);
    }
    hm_block_writer_free(&partitions->writer);
    *partitions =
        (hm_partitions){.writer.spool.memory = hm_min_size(memory, LARGEST_BLOCK / 2),
                        .block_size = hm_min_size(memory / HM_PARTITIONS + 1, LARGEST_BLOCK),
                        .seed = seed};
}

static hm_status write_block(hm_partitions *partitions, hm_partition *partition, hm_error *err)
{
    HM_TRY(
        HM_RESERVE(partition->blocks, partition->block_capacity, partition->block_count + 1, err));
    partition->blocks[partition->block_count++] =
        partitions->writer.size << SIZE_BITS | partition->tail.size;
    return hm_block_writer_add(&partitions->writer, &partition->tail, err);
}

/* Makes the hash's partition the latest, with room for a new chunk of `size` bytes. */
static inline hm_status open_chunk(hm_partitions *partitions, uint64_t hash, size_t size,
                                   hm_error *err)
{
    hm_partition *partition = &partitions->at[hash >> (64 - HM_PARTITION_BITS)];
    hm_bytes *tail = &partition->tail;
    partitions->latest = NULL;
    if (tail->size >= partitions->block_size)
        HM_TRY(write_block(partitions, partition, err));
    HM_TRY(HM_RESERVE(tail->data, tail->capacity, tail->size + size, err));
    partitions->latest = partition;
    partitions->latest_start = tail->size;

    return HM_OK;
}

static bool continues_latest(const hm_partitions *partitions, hm_text key, hm_key_ends ends,
                             unsigned extra_words)
{
    hm_chunk_header header = partitions->latest_header;
    if (ends.back != partitions->latest_key.back || ends.front != partitions->latest_key.front ||
        key.size != header.key_size || !partitions->latest || header.count == HM_MAX_CHUNK_POINTS ||
        header.extra_words < extra_words)
        return false;
    return key.size <= HM_SHORT_KEY_BYTES ||
           hm_keys_are_equal(hm_chunk_key(partitions->latest->tail.data + partitions->latest_start),
                             key);
}

/* The tail has room for it. */
static inline void append_point(hm_partitions *partitions, hm_chunk_header header, char *to,
                                const hm_timed_point *sample)
{
    hm_bytes *tail = &partitions->latest->tail;
    char *data = tail->data;
    size_t start = partitions->latest_start;
    partitions->latest_header = header;
    tail->size = (size_t)(to - data) + hm_chunk_stride(header);
    hm_copy_point_fields(to, sample, header.extra_words);
    memcpy(data + start, &header, sizeof header);
    __builtin_prefetch(to + 128, 1);
}

hm_status hm_partitions_add_point(hm_partitions *partitions, hm_text key, double weight,
                                  const hm_timed_point *sample, hm_error *err)
{
    hm_key_ends ends = hm_key_ends_of(key);
    unsigned extra_words = hm_extra_words(sample);
    if (continues_latest(partitions, key, ends, extra_words)) {
        hm_bytes *tail = &partitions->latest->tail;
        HM_TRY(HM_RESERVE(tail->data, tail->capacity, tail->size + sizeof *sample, err));
        hm_chunk_header header = partitions->latest_header;
        header.count++;
        append_point(partitions, header, tail->data + tail->size, sample);
        return HM_OK;
    }
    hm_chunk_header header = {1, extra_words & 3, weight != 1, key.size & 0x1fff,
                              partitions->sequence++ % (UINT64_C(1) << HM_CHUNK_SEQUENCE_BITS)};
    HM_TRY(
        open_chunk(partitions, hm_quick_hash(key, partitions->seed), hm_chunk_size(header), err));
    char *chunk = partitions->latest->tail.data + partitions->latest_start;
    partitions->latest_key = ends;
    memcpy(chunk + sizeof header, &weight, sizeof weight); /* the key may take its place */
    hm_copy_key(chunk + hm_chunk_key_offset(header), key);
    append_point(partitions, header, chunk + hm_chunk_points_offset(header), sample);
    return HM_OK;
}

hm_status hm_partitions_add_chunk(hm_partitions *partitions, hm_text chunk, hm_error *err)
{
    uint64_t hash = hm_quick_hash(hm_chunk_key(chunk.data), partitions->seed);
    HM_TRY(open_chunk(partitions, hash, chunk.size, err));
    return hm_bytes_append(&partitions->latest->tail, chunk.data, chunk.size, err);
}

hm_status hm_partitions_read(const hm_partitions *partitions, const hm_partition *partition,
                             size_t index, hm_bytes *to, hm_error *err)
{
    if (index == partition->block_count)
        return hm_bytes_append(to, partition->tail.data, partition->tail.size, err);
    uint64_t block = partition->blocks[index];
    size_t size = block % (1 << SIZE_BITS);
    HM_TRY(HM_RESERVE(to->data, to->capacity, to->size + size, err));
    to->size += size;
    return hm_spool_copy(&partitions->writer.spool, block >> SIZE_BITS, to->data + to->size - size,
                         size, err);
}
