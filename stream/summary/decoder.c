#include "stream/summary/decoder.h"

#include "core/coreset/state.h"
#include "stream/binary/message.h"
#include "stream/summary/leaf_message.h"

/* The number of stored curves is random, and its bound holds only in expectation. */
enum { STORED_SLACK_FACTOR = 2, STORED_SLACK = 1024 };

/* Far above any sum of valid weights, and far enough below overflow for costs. */
static const double MOST_TOTAL_WEIGHT = 1e150;

typedef struct {
    hm_part_decoder base;
    hm_intake *intake;
    hm_units units;
    hm_clusterer *clusterer; /* NULL until the state has come */
    size_t centres, stored;  /* as the state announces */
    size_t entries;          /* read so far; their curves follow */
    uint64_t next_position;
    bool has_identity;
} decoder;

static hm_status corrupt(hm_error *err, const char *cause)
{
    return hm_fail(err, HM_ERR_DATA, "%s", cause);
}

/* Adds the place to a failure that gives only its cause. */
static hm_status placed(const decoder *self, hm_status status, hm_error *err)
{
    if (status != HM_ERR_DATA && status != HM_ERR_ARGUMENT)
        return status;
    hm_error cause = *err;
    return hm_intake_fail(self->intake, 0, err, "the summary is corrupt: %s", cause.message);
}

static hm_span span_from(const Hm__Summary__Span *message)
{
    return message ? (hm_span){(hm_span_unit)message->unit, message->length}
                   : (hm_span){HM_SPAN_NONE, 0};
}

static hm_status create_clusterer(decoder *self, const Hm__Summary__State *state, hm_error *err)
{
    const Hm__Summary__Options *given = state->options;
    if (!given)
        return corrupt(err, "it has no options");
    hm_options options = {.size = sizeof options,
                          .k = given->k,
                          .segments = given->segments,
                          .epsilon = given->epsilon,
                          .delta = given->delta,
                          .coreset_size = given->coreset_size,
                          .seed = given->seed,
                          .threads = hm_intake_options(self->intake)->threads,
                          .window = span_from(given->window),
                          .half_life = span_from(given->half_life)};
    hm_metric_options metric = {sizeof metric, given->directed != 0};
    HM_TRY(hm_clusterer_create_with(&options, &metric, &self->clusterer, err));
    hm_clusterer_set_auto(self->clusterer, given->auto_k != 0, given->auto_segments != 0);
    if (state->coreset_size < options.k || state->coreset_size > HM_MAX_CORESET_SIZE ||
        state->coresets < HM_LEAST_CORESETS || state->coresets > HM_MAX_CORESETS)
        return corrupt(err, "the size or number of its coresets is out of range");
    /* The sizes are the writer's, so that a release with other defaults goes on alike. */
    self->clusterer->plan = hm_plan_with(&options, state->coreset_size, state->coresets);
    self->clusterer->store.curves.units = self->clusterer->last_centres.units = self->units;
    return HM_OK;
}

static hm_status read_totals(decoder *self, const Hm__Summary__State *state, hm_error *err)
{
    const hm_plan *plan = &self->clusterer->plan;
    if (state->curves > HM_MAX_CURVES || state->skipped > HM_MAX_CURVES ||
        state->stored > state->curves || state->thinned_until > state->curves ||
        state->n_dropped > HM_DROP_SLOTS ||
        state->stored > STORED_SLACK_FACTOR * plan->most_curves + STORED_SLACK)
        return corrupt(err, "a count is out of range");
    if (!(state->weight >= 0 && state->weight <= MOST_TOTAL_WEIGHT) ||
        !(state->load >= 0 && state->load <= (double)plan->most_curves))
        return corrupt(err, "its weight or load is out of range");
    if (isinf(state->now) || isinf(state->latest_time) || isinf(state->thinned_time) ||
        !(isnan(state->latest_time) || state->latest_time <= state->now))
        return corrupt(err, "its times are out of range or order");
    hm_totals *totals = &self->clusterer->totals;
    totals->curves = state->curves;
    totals->skipped = state->skipped;
    for (size_t i = 0; i < state->n_dropped; i++)
        totals->dropped[i] = state->dropped[i];
    totals->weight = state->weight;
    totals->only_segments = state->only_segments;
    totals->ageing.latest = (hm_moment){state->curves ? state->curves - 1 : 0, state->latest_time};
    totals->ageing.now = state->now;
    totals->random.state = state->random;
    totals->load = state->load;
    totals->thinned_until = (hm_moment){state->thinned_until, state->thinned_time};
    self->stored = state->stored;
    return HM_OK;
}

static hm_status read_centre_numbers(decoder *self, const Hm__Summary__State *state, hm_error *err)
{
    self->centres = state->n_centre_numbers;
    if (self->centres > HM_MAX_K)
        return corrupt(err, "it has too many centres");
    if (state->n_centre_generations > 0 && state->n_centre_generations != self->centres)
        return corrupt(err, "its centres' numbers and generations disagree in length");
    uint32_t *numbers = self->clusterer->last_numbers = HM_NEW(uint32_t, 2 * self->centres);
    if (!numbers)
        return hm_out_of_memory(err);
    for (size_t i = 0; i < self->centres; i++) {
        numbers[i] = state->centre_numbers[i];
        numbers[self->centres + i] = state->n_centre_generations ? state->centre_generations[i] : 0;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (numbers[earlier] == numbers[i])
                return corrupt(err, "two of its centres have one number");
    }
    return HM_OK;
}

static hm_status read_identity(decoder *self, const Hm__Summary__Identity *message, hm_error *err)
{
    self->has_identity = message != NULL;
    if (!message)
        return HM_OK;
    if (message->hashed > HM_FINGERPRINT_CURVES || message->n_merged > HM_MAX_FINGERPRINTS)
        return corrupt(err, "a count in its identity is out of range");
    hm_identity given = {message->own, message->hashed, message->merged, message->n_merged};
    return hm_identity_assign(&self->clusterer->identity, &given, err);
}

static hm_status read_state(decoder *self, const Hm__Summary__State *state, hm_error *err)
{
    if (self->clusterer)
        return corrupt(err, "it has two states");
    HM_TRY(create_clusterer(self, state, err));
    HM_TRY(read_totals(self, state, err));
    HM_TRY(read_centre_numbers(self, state, err));
    HM_TRY(read_identity(self, state->identity, err));
    const Hm__Summary__Leaf *leaf = state->exact_leaf ? state->exact_leaf : state->leaf;
    if (!leaf)
        return HM_OK;
    if (state->curves == 0)
        return corrupt(err, "it has a leaf but no curves");
    HM_TRY(hm_leaf_from_message(leaf, self->units, self->clusterer->plan.coresets,
                                &self->clusterer->leaf, err));
    self->clusterer->leaf.bicriteria.directed = self->clusterer->directed;
    return HM_OK;
}

/* Whether every curve that has been announced has come. */
static bool has_all_announced(const decoder *self)
{
    return self->clusterer && self->clusterer->last_centres.count == self->centres &&
           self->clusterer->store.curves.count == self->entries;
}

static hm_status read_entry(decoder *self, const Hm__Summary__Entries *columns, size_t i,
                            hm_error *err)
{
    hm_clusterer *clusterer = self->clusterer;
    uint32_t coresets = columns->coresets[i], all = hm_all_coresets(clusterer->plan.coresets);
    double inclusion = columns->inclusions[i], error = columns->errors[i];
    if (columns->gaps[i] >= clusterer->totals.curves - self->next_position)
        return corrupt(err, "a curve's position is past the count");
    if (!(inclusion >= HM_LEAST_INCLUSION && inclusion <= 1) || !(error >= 0) || isinf(error))
        return corrupt(err, "a curve's inclusion or error is out of range");
    if (coresets == 0 || coresets > all || (inclusion == 1 && coresets != all))
        return corrupt(err, "a curve is in the wrong coresets");
    uint64_t position = self->next_position + columns->gaps[i];
    if (inclusion < 1 && position >= clusterer->totals.thinned_until.position)
        return corrupt(err, "a curve is sampled where none is said to be");
    clusterer->store.entries[self->entries++] =
        (hm_entry){position, inclusion, error, (uint16_t)coresets, columns->simplified[i] != 0};
    self->next_position = position + 1;
    return HM_OK;
}

static hm_status read_entries(decoder *self, const Hm__Summary__Entries *columns, hm_error *err)
{
    size_t count = columns->n_gaps;
    if (!has_all_announced(self))
        return corrupt(err, "its state or some curves are missing");
    if (columns->n_coresets != count || columns->n_inclusions != count ||
        columns->n_errors != count || columns->n_simplified != count)
        return corrupt(err, "the columns of its entries disagree in length");
    if (count > self->stored - self->entries)
        return corrupt(err, "it has more entries than it announces");
    hm_store *store = &self->clusterer->store;
    HM_TRY(HM_RESERVE(store->entries, store->entry_capacity, self->entries + count, err));
    for (size_t i = 0; i < count; i++)
        HM_TRY(read_entry(self, columns, i, err));
    return HM_OK;
}

static hm_status take_message(hm_part_decoder *base, hm_text packed, hm_error *err)
{
    decoder *self = (decoder *)base;
    ProtobufCMessage *message;
    HM_TRY(placed(self, hm_message_unpack(&hm__summary__part__descriptor, packed, &message, err),
                  err));
    const Hm__Summary__Part *part = (const Hm__Summary__Part *)message;
    hm_status status = HM_OK; /* also for a kind of part from a later release */
    if (part->kind_case == HM__SUMMARY__PART__KIND_STATE)
        status = read_state(self, part->state, err);
    else if (part->kind_case == HM__SUMMARY__PART__KIND_ENTRIES)
        status = read_entries(self, part->entries, err);
    hm_message_free(message);
    return placed(self, status, err);
}

static hm_status read_centres(decoder *self, const hm_curves *curves, hm_error *err)
{
    hm_batch *centres = &self->clusterer->last_centres;
    if (curves->count > self->centres - centres->count)
        return corrupt(err, "it has more centres than it announces");
    for (size_t i = 0; i < curves->count; i++)
        if (hm_line_at(curves, i).count > HM_MAX_SEGMENTS + 1)
            return corrupt(err, "a centre has too many segments");
    return hm_batch_add_all(centres, curves, err);
}

static hm_status read_curves(decoder *self, const hm_curves *curves, hm_error *err)
{
    if (!self->clusterer)
        return corrupt(err, "curves come before its state");
    if (self->entries == 0)
        return read_centres(self, curves, err);
    hm_store *store = &self->clusterer->store;
    size_t most_bytes = self->clusterer->plan.most_bytes;
    if (curves->count > self->entries - store->curves.count)
        return corrupt(err, "it has more curves than entries");
    if (hm_store_bytes(store) + hm_curves_bytes(curves) > most_bytes)
        return hm_fail(err, HM_ERR_DATA, "its curves take more than its bound of %zu bytes",
                       most_bytes);
    HM_TRY(hm_store_reserve(store, hm_vertex_total(curves), err));
    return hm_batch_add_all(&store->curves, curves, err);
}

static hm_status take_curves(hm_part_decoder *base, const hm_curves *curves, hm_error *err)
{
    decoder *self = (decoder *)base;
    return placed(self, read_curves(self, curves, err), err);
}

static hm_status end(hm_part_decoder *base, hm_error *err)
{
    decoder *self = (decoder *)base;
    if (!has_all_announced(self) || self->entries != self->stored)
        return placed(self, corrupt(err, "its state or some curves are missing"), err);
    if (!self->has_identity) { /* its stored curves then stand for its input */
        hm_curves stored = hm_batch_view(&self->clusterer->store.curves);
        hm_identity_add(&self->clusterer->identity, &stored);
    }
    return hm_intake_summary(self->intake, self->clusterer, err);
}

static void destroy(hm_part_decoder *base)
{
    hm_clusterer_destroy(((decoder *)base)->clusterer);
    free(base);
}

hm_status hm_summary_decoder_create(hm_intake *intake, hm_units units, hm_part_decoder **out,
                                    hm_error *err)
{
    decoder *self = HM_NEW(decoder, 1);
    if (!self)
        return hm_out_of_memory(err);
    *self = (decoder){{take_message, take_curves, end, destroy}, .intake = intake, .units = units};
    *out = &self->base;
    return HM_OK;
}
