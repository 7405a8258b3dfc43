/* An external group-by in the manner of a Grace hash join, so that the work for a point does not
 * grow with the number of tracks. Points are dealt into partitions by the hash of their keys. At
 * the end, threads group one partition each in memory, into runs that are sorted by first
 * appearance, and a merge of those gives the tracks. Keys that overflow a partition's table are
 * dealt out again with another hash. */
#include "stream/tracks/collator.h"

#include "core/base/random.h"
#include "stream/tracks/grouper.h"
#include "stream/tracks/sorted_runs.h"

enum { MOST_GROUPERS = 4, BATCH_POINTS = 1024 };

struct hm_collator {
    size_t share; /* of the memory, for each of the parts that are at work together */
    hm_pool *pool;
    hm_partitions partitions;
    hm_grouper groupers[MOST_GROUPERS];
    hm_run_merger merger;
    char key[HM_MAX_KEY_BYTES];
    hm_timed_point batch[BATCH_POINTS];
    size_t batch_count;
};

hm_status hm_collator_create(size_t memory, hm_collator **out, hm_error *err)
{
    hm_collator *collator = *out = HM_NEW(hm_collator, 1);
    if (!collator)
        return hm_out_of_memory(err);
    collator->share = collator->merger.memory = memory / 4;
    hm_partitions_reset(&collator->partitions, collator->share, hm_key_seed());
    for (size_t i = 0; i < MOST_GROUPERS; i++)
        hm_grouper_init(&collator->groupers[i], collator->share);
    return HM_OK;
}

void hm_collator_use_pool(hm_collator *collator, hm_pool *pool)
{
    collator->partitions.writer.pool = pool;
    collator->pool = hm_pool_size(pool) <= MOST_GROUPERS ? pool : NULL;
}

hm_status hm_collator_add(hm_collator *collator, hm_text key, double weight,
                          const hm_timed_point *sample, hm_error *err)
{
    return hm_partitions_add_point(&collator->partitions, key, weight, sample, err);
}

static void group_partition(void *context, size_t index, unsigned worker)
{
    hm_collator *collator = context;
    hm_grouper *grouper = &collator->groupers[worker];
    if (grouper->failure.status == HM_OK)
        grouper->failure.status = hm_grouper_take(
            grouper, &collator->partitions, &collator->partitions.at[index], &grouper->failure);
}

/* Leaves the partitions empty, and ready for another hash. */
static hm_status group_partitions(hm_collator *collator, hm_error *err)
{
    HM_TRY(hm_block_writer_flush(&collator->partitions.writer, err));
    bool is_small = collator->partitions.writer.size == 0;
    if (is_small) /* all of it is in memory, and stays there */
        collator->groupers[0].sorted.memory = 2 * collator->share;
    hm_pool_for(is_small ? NULL : collator->pool, HM_PARTITIONS, group_partition, collator);
    hm_partitions_reset(&collator->partitions, collator->share,
                        hm_mix(collator->partitions.seed, 1));
    for (size_t i = 0; i < MOST_GROUPERS; i++) {
        const hm_error *failure = &collator->groupers[i].failure;
        if (failure->status != HM_OK)
            return hm_fail(err, failure->status, "%s", failure->message);
    }
    return HM_OK;
}

static hm_status deal_out(hm_collator *collator, hm_spool_range chunks, hm_error *err)
{
    hm_run_merger reader = {.memory = collator->share};
    hm_sorted record = {0};
    hm_status status = hm_spool_ranges_add(&reader.runs, chunks, err);
    while (status == HM_OK && (status = hm_run_merger_next(&reader, &record, err)) == HM_OK &&
           record.payload.data)
        status = hm_partitions_add_chunk(&collator->partitions, record.payload, err);
    hm_run_merger_free(&reader);
    return status;
}

/* All chunks of a track are in one grouper's runs, in order, so the groupers' order is free. */
static hm_status make_runs(hm_collator *collator, hm_error *err)
{
    HM_TRY(group_partitions(collator, err));
    for (size_t i = 0; i < MOST_GROUPERS;) {
        hm_spool_ranges *left = &collator->groupers[i++].left;
        if (left->count == 0)
            continue;
        HM_TRY(deal_out(collator, left->at[--left->count], err));
        HM_TRY(group_partitions(collator, err));
        i = 0;
    }
    for (hm_grouper *next = collator->groupers; next < collator->groupers + MOST_GROUPERS; next++) {
        hm_grouper_rest(next);
        for (size_t i = 0; i < next->runs.count; i++)
            HM_TRY(hm_spool_ranges_add(&collator->merger.runs, next->runs.at[i], err));
    }
    return HM_OK;
}

static hm_status begin_track(hm_collator *collator, const char *chunk, const hm_group_sink *sink,
                             hm_error *err)
{
    hm_text key = hm_chunk_key(chunk);
    double weight = 1;
    if (hm_chunk_header_at(chunk).has_weight)
        memcpy(&weight, chunk + sizeof(hm_chunk_header), sizeof weight);
    hm_copy_key(collator->key, key);
    collator->batch_count = 0;
    return sink->begin(sink->context, (hm_text){collator->key, key.size}, weight, err);
}

/* Gathers points in the batch, and passes that on whenever it is full. */
static hm_status unpack(hm_collator *collator, const char *chunk, const hm_group_sink *sink,
                        hm_error *err)
{
    hm_chunk_header header = hm_chunk_header_at(chunk);
    if (collator->batch_count + header.count > BATCH_POINTS) {
        HM_TRY(sink->points(sink->context, collator->batch, collator->batch_count, err));
        collator->batch_count = 0;
    }
    hm_timed_point *to = collator->batch + collator->batch_count;
    const char *from = chunk + hm_chunk_points_offset(header);
    for (size_t i = 0; i < header.count; i++, from += hm_chunk_stride(header)) {
        to[i] = (hm_timed_point){.time = NAN};
        hm_copy_point_fields(&to[i], from, header.extra_words);
    }
    collator->batch_count += header.count;
    return HM_OK;
}

hm_status hm_collator_finish(hm_collator *collator, const hm_group_sink *sink, hm_error *err)
{
    HM_TRY(make_runs(collator, err));
    hm_sorted next;
    HM_TRY(hm_run_merger_next(&collator->merger, &next, err));
    while (next.payload.data) {
        HM_TRY(begin_track(collator, next.payload.data, sink, err));
        for (uint64_t track = next.key; next.payload.data && next.key == track;) {
            HM_TRY(unpack(collator, next.payload.data, sink, err));
            HM_TRY(hm_run_merger_next(&collator->merger, &next, err));
        }
        HM_TRY(sink->points(sink->context, collator->batch, collator->batch_count, err));
        HM_TRY(sink->end(sink->context, err));
    }
    return HM_OK;
}

void hm_collator_destroy(hm_collator *collator)
{
    if (!collator)
        return;
    hm_run_merger_free(&collator->merger);
    hm_partitions_reset(&collator->partitions, 0, 0);
    for (size_t i = 0; i < MOST_GROUPERS; i++)
        hm_grouper_free(&collator->groupers[i]);
    free(collator);
}
