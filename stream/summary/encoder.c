#include "stream/summary/encoder.h"

#include "core/coreset/coreset.h"
#include "core/coreset/state.h"
#include "hausmeans/summary.h"
#include "stream/summary/leaf_message.h"

enum { BLOCK_CURVES = 4096 };

typedef struct {
    uint64_t gaps[BLOCK_CURVES];
    uint32_t coresets[BLOCK_CURVES];
    double inclusions[BLOCK_CURVES], errors[BLOCK_CURVES];
    protobuf_c_boolean simplified[BLOCK_CURVES];
} columns;

static Hm__Summary__Span span_message(hm_span span)
{
    Hm__Summary__Span message = HM__SUMMARY__SPAN__INIT;
    message.unit = (Hm__Summary__Span__Unit)span.unit;
    message.length = span.length;
    return message;
}

/* Without its spans, which the caller must own. */
static Hm__Summary__Options options_message(const hm_clusterer *clusterer)
{
    const hm_options *options = &clusterer->options;
    Hm__Summary__Options message = HM__SUMMARY__OPTIONS__INIT;
    message.k = (uint32_t)options->k;
    message.segments = (uint32_t)options->segments;
    message.epsilon = options->epsilon;
    message.delta = options->delta;
    message.coreset_size = options->coreset_size;
    message.seed = options->seed;
    message.directed = clusterer->directed;
    message.auto_k = clusterer->auto_k;
    message.auto_segments = clusterer->auto_segments;
    return message;
}

static Hm__Summary__Identity identity_message(const hm_identity *identity)
{
    Hm__Summary__Identity message = HM__SUMMARY__IDENTITY__INIT;
    message.own = identity->own;
    message.hashed = (uint32_t)identity->hashed;
    message.n_merged = identity->merged_count;
    message.merged = identity->merged;
    return message;
}

/* Without its options, identity and leaf, likewise. */
static Hm__Summary__State state_message(const hm_clusterer *clusterer)
{
    const hm_totals *totals = &clusterer->totals;
    Hm__Summary__State message = HM__SUMMARY__STATE__INIT;
    message.coreset_size = clusterer->plan.coreset_size;
    message.coresets = (uint32_t)clusterer->plan.coresets;
    message.stored = clusterer->store.curves.count;
    message.curves = totals->curves;
    message.skipped = totals->skipped;
    message.weight = totals->weight;
    message.only_segments = totals->only_segments;
    message.latest_time = totals->ageing.latest.time;
    message.now = totals->ageing.now;
    message.n_centre_numbers = clusterer->last_centres.count;
    message.centre_numbers = clusterer->last_numbers;
    message.n_centre_generations = clusterer->last_centres.count;
    message.centre_generations = (uint32_t *)hm_clusterer_last_centres(clusterer).generations;
    message.dropped = (uint64_t *)totals->dropped;
    for (size_t i = 0; i < HM_DROP_SLOTS; i++)
        message.n_dropped = totals->dropped[i] ? i + 1 : message.n_dropped;
    message.thinned_until = totals->thinned_until.position;
    message.thinned_time = totals->thinned_until.time;
    message.random = totals->random.state;
    message.load = totals->load;
    return message;
}

static hm_status write_state(const hm_clusterer *clusterer, Hm__Summary__Leaf *leaf,
                             hm_record_writer *writer, hm_error *err)
{
    Hm__Summary__Span window = span_message(clusterer->options.window);
    Hm__Summary__Span half_life = span_message(clusterer->options.half_life);
    Hm__Summary__Options options = options_message(clusterer);
    Hm__Summary__Identity identity = identity_message(&clusterer->identity);
    Hm__Summary__State state = state_message(clusterer);
    Hm__Summary__Part part = HM__SUMMARY__PART__INIT;
    options.window = &window;
    options.half_life = &half_life;
    state.options = &options;
    state.identity = &identity;
    *(hm_bicriteria_is_exact(&clusterer->leaf.bicriteria) ? &state.exact_leaf : &state.leaf) = leaf;
    part.kind_case = HM__SUMMARY__PART__KIND_STATE;
    part.state = &state;
    HM_TRY(hm_record_writer_add_message(writer, HM_PART_SUMMARY, &part.base, err));
    hm_curves centres = hm_batch_view(&clusterer->last_centres);
    return hm_record_writer_add_curves(writer, &centres, err);
}

static hm_status write_state_with_leaf(const hm_clusterer *clusterer, hm_record_writer *writer,
                                       hm_error *err)
{
    if (!hm_leaf_samples(&clusterer->leaf))
        return write_state(clusterer, NULL, writer, err);
    Hm__Summary__Leaf leaf;
    hm_status status = hm_leaf_to_message(&clusterer->leaf, &leaf, err);
    if (status == HM_OK)
        status = write_state(clusterer, &leaf, writer, err);
    hm_leaf_message_free(&leaf);
    return status;
}

static hm_status write_block(const hm_store *store, size_t first, columns *block,
                             hm_record_writer *writer, hm_error *err)
{
    size_t count = hm_min_size(store->curves.count - first, BLOCK_CURVES);
    uint64_t next = first > 0 ? store->entries[first - 1].position + 1 : 0;
    for (size_t i = 0; i < count; i++) {
        const hm_entry *entry = &store->entries[first + i];
        block->gaps[i] = entry->position - next;
        block->coresets[i] = entry->coresets;
        block->inclusions[i] = entry->inclusion;
        block->errors[i] = entry->error;
        block->simplified[i] = entry->simplified;
        next = entry->position + 1;
    }
    Hm__Summary__Entries entries = HM__SUMMARY__ENTRIES__INIT;
    entries.n_gaps = entries.n_coresets = entries.n_inclusions = count;
    entries.n_errors = entries.n_simplified = count;
    entries.gaps = block->gaps;
    entries.coresets = block->coresets;
    entries.inclusions = block->inclusions;
    entries.errors = block->errors;
    entries.simplified = block->simplified;
    Hm__Summary__Part part = HM__SUMMARY__PART__INIT;
    part.kind_case = HM__SUMMARY__PART__KIND_ENTRIES;
    part.entries = &entries;
    HM_TRY(hm_record_writer_add_message(writer, HM_PART_SUMMARY, &part.base, err));
    hm_curves all = hm_batch_view(&store->curves), curves = hm_curves_slice(&all, first, count);
    return hm_record_writer_add_curves(writer, &curves, err);
}

static hm_status write_store(const hm_store *store, hm_record_writer *writer, hm_error *err)
{
    columns *block = HM_NEW(columns, 1);
    if (!block)
        return hm_out_of_memory(err);
    hm_status status = HM_OK;
    for (size_t first = 0; status == HM_OK && first < store->curves.count; first += BLOCK_CURVES)
        status = write_block(store, first, block, writer, err);
    free(block);
    return status;
}

hm_status hm_summary_begin(const hm_clusterer *clusterer, hm_units units, uint64_t features,
                           const hm_output *output, hm_record_writer **out, hm_error *err)
{
    units = clusterer->totals.curves > 0 ? clusterer->store.curves.units : units;
    hm_file_header header = {HM_CONTENT_SUMMARY, units,
                             features | (clusterer->directed ? HM_FEATURE_DIRECTED : 0)};
    HM_TRY(hm_record_writer_create(header, output, clusterer->options.threads, out, err));
    hm_status status = write_state_with_leaf(clusterer, *out, err);
    if (status == HM_OK)
        status = write_store(&clusterer->store, *out, err);
    if (status != HM_OK) {
        hm_record_writer_destroy(*out);
        *out = NULL;
    }
    return status;
}

hm_status hm_summary_write(const hm_clusterer *clusterer, const hm_output *output, hm_error *err)
{
    hm_record_writer *writer;
    HM_TRY(hm_summary_begin(clusterer, clusterer->store.curves.units, 0, output, &writer, err));
    hm_status status = hm_record_writer_finish(writer, err);
    hm_record_writer_destroy(writer);
    return status;
}
