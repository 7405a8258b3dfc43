/* Finds how much of a file an earlier run counted. */
#include "hausmeans/reader.h"

#include "stream/intake/last_line.h"
#include "stream/reader/state.h"

#include <inttypes.h>

enum { BLOCK_SIZE = 64 << 10 };

/* An entry whose head matches, with its fingerprint of the kind that is being compared. */
typedef struct {
    const hm_fingerprint *print;
    const hm_manifest_entry *entry;
} candidate;

typedef struct {
    const hm_manifest *manifest;
    const hm_file *file;
    candidate *candidates; /* by rising length; there is room for every entry */
    size_t count, passed;
    hm_manifest_entry best;
    const hm_manifest_entry *grown; /* the longest whose bytes the file starts with */
    bool is_whole, starts_alike, has_records;
    unsigned char block[BLOCK_SIZE];
    uint64_t heads[HM_HEAD_BYTES + 1]; /* the digest of the file's first bytes, by their number */
} search;

static int by_length(const void *one, const void *other)
{
    const candidate *a = one, *b = other;
    if (a->print->length != b->print->length)
        return a->print->length < b->print->length ? -1 : 1;
    return (a->entry > b->entry) - (a->entry < b->entry);
}

/* Judges the candidates that end where `reached` does. */
static void compare(search *found, const hm_fingerprint *reached)
{
    for (; found->passed < found->count; found->passed++) {
        candidate next = found->candidates[found->passed];
        if (next.print->length > reached->length)
            return;
        if (next.print->digest != reached->digest)
            continue;
        if (next.entry->records.length >= found->best.records.length)
            found->best = *next.entry;
        if (next.print == &next.entry->bytes)
            found->grown = next.entry;
        found->is_whole |= next.print == &next.entry->bytes && next.entry->complete &&
                           next.print->length == found->file->size;
    }
}

static hm_status read_block(search *found, uint64_t offset, uint64_t end, size_t *size,
                            hm_error *err)
{
    *size = hm_min_size(BLOCK_SIZE, end - offset);
    return found->file->read(found->file->context, offset, found->block, *size, err);
}

static hm_status choose_by_first_bytes(search *found, hm_error *err)
{
    size_t size;
    HM_TRY(read_block(found, 0, hm_min_size(found->file->size, HM_HEAD_BYTES), &size, err));
    for (hm_fingerprint start = {0}; start.length < size;) {
        hm_fingerprint_add_bytes(&start, found->block + start.length, 1);
        found->heads[start.length] = start.head;
    }
    for (size_t i = 0; i < found->manifest->count; i++) {
        const hm_manifest_entry *entry = &found->manifest->entries[i];
        if (entry->bytes.length > 0 && entry->bytes.length <= found->file->size &&
            entry->bytes.head == found->heads[hm_min_size(entry->bytes.length, HM_HEAD_BYTES)])
            found->candidates[found->count++] = (candidate){&entry->bytes, entry};
    }
    qsort(found->candidates, found->count, sizeof(candidate), by_length);
    return HM_OK;
}

static hm_status compare_bytes(search *found, hm_error *err)
{
    HM_TRY(choose_by_first_bytes(found, err));
    for (hm_fingerprint reached = {0}; found->passed < found->count; compare(found, &reached)) {
        size_t size;
        HM_TRY(read_block(found, reached.length, found->candidates[found->passed].print->length,
                          &size, err));
        hm_fingerprint_add_bytes(&reached, found->block, size);
    }
    return HM_OK;
}

static void watch_records(void *context, const hm_fingerprint *reached)
{
    search *found = context;
    if (!found->has_records) {
        found->has_records = true;
        for (size_t i = 0; i < found->manifest->count; i++) {
            const hm_manifest_entry *entry = &found->manifest->entries[i];
            if (entry->records.length > found->best.records.length &&
                entry->records.head == reached->head)
                found->candidates[found->count++] = (candidate){&entry->records, entry};
        }
        qsort(found->candidates, found->count, sizeof(candidate), by_length);
        found->starts_alike = found->count > 0;
    }
    compare(found, reached);
}

static hm_status ignore_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)context, (void)curves, (void)err;
    return HM_OK;
}

static hm_status ignore_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    (void)context, (void)summary, (void)err;
    return HM_OK;
}

/* Reads the file without counting it, for as long as its records may match an entry. */
static hm_status dry_run(search *found, hm_reader *reader, hm_error *err)
{
    reader->intake.manifest = (hm_manifest){.is_kept = true,
                                            .known.records.length = UINT64_MAX,
                                            .watch = watch_records,
                                            .context = found};
    HM_TRY(hm_reader_begin(reader, found->file->name, err));
    for (uint64_t offset = 0; offset < found->file->size;) {
        if (found->has_records && found->passed == found->count)
            return HM_OK;
        size_t size;
        HM_TRY(read_block(found, offset, found->file->size, &size, err));
        HM_TRY(hm_reader_feed(reader, found->block, size, err));
        offset += size;
    }
    return hm_reader_end(reader, err);
}

static hm_status compare_records(search *found, const hm_intake *intake, hm_error *err)
{
    hm_reader_options options = intake->options;
    found->count = found->passed = 0;
    options.live = options.origins = options.point_rows = false;
    hm_reader *reader;
    hm_sink sink = {.curves = ignore_curves, .summary = ignore_summary};
    HM_TRY(hm_reader_create(&options, &sink, &reader, err));
    /* Whole curves are counted as they come out of the rules. */
    reader->intake.options.carry = hm_intake_keeps_tracks_open(intake);
    reader->intake.saved_rules = intake->saved_rules;
    hm_status status = dry_run(found, reader, err);
    hm_reader_destroy(reader);
    /* A fault in the data is for the real reading to report. */
    return status == HM_ERR_DATA ? HM_OK : status;
}

static void tell_outcome(hm_intake *intake, const search *found)
{
    const char *name = found->file->name;
    if (found->is_whole)
        hm_intake_tell(intake, false, name, "passed over, as the state has counted it already");
    else if (found->best.records.length > 0)
        hm_intake_tell(intake, false, name,
                       "passing over its first %" PRIu64 " records, which the state has counted",
                       found->best.records.length);
    else if (found->starts_alike)
        hm_intake_tell(intake, true, name,
                       "it starts like a file that the state has counted but then differs, so all "
                       "of it counts as new");
}

static hm_status take_back_last_line(hm_intake *intake, search *found, hm_error *err)
{
    hm_manifest_entry *entry = intake->manifest.entries + (found->grown - intake->manifest.entries);
    bool stays;
    HM_TRY(hm_last_line_retract(intake, entry, &stays, err));
    found->best = *entry;
    char next = '\n';
    if (stays && entry->bytes.length < found->file->size)
        HM_TRY(found->file->read(found->file->context, entry->bytes.length, &next, 1, err));
    if (next != '\n' && next != '\r')
        hm_intake_tell(intake, true, found->file->name,
                       "a line was half written when the state counted it, and stays so, as its "
                       "track has ended; `carry` or `live` keeps tracks open");
    return HM_OK;
}

static hm_status recall(hm_intake *intake, search *found, hm_error *err)
{
    intake->input_count++;
    if (intake->manifest.count > 0 && found->file->size > 0) {
        HM_TRY(compare_bytes(found, err));
        if (!found->is_whole)
            HM_TRY(compare_records(found, intake, err));
    }
    if (!found->is_whole && found->grown &&
        found->grown->records.length == found->best.records.length)
        HM_TRY(take_back_last_line(intake, found, err));
    tell_outcome(intake, found);
    intake->manifest.is_kept = !found->is_whole;
    intake->manifest.known = found->is_whole ? (hm_manifest_entry){0} : found->best;
    return HM_OK;
}

hm_status hm_reader_recall(hm_reader *reader, const hm_file *file, bool *is_counted, hm_error *err)
{
    *is_counted = false;
    HM_TRY(hm_reader_expect(reader, !reader->is_open, __func__, err));
    hm_intake *intake = &reader->intake;
    search *found = HM_NEW(search, 1);
    if (!found)
        return hm_out_of_memory(err);
    found->manifest = &intake->manifest;
    found->file = file;
    found->candidates = HM_NEW(candidate, intake->manifest.count);
    hm_error unwanted;
    hm_status status =
        found->candidates ? recall(intake, found, err ? err : &unwanted) : hm_out_of_memory(err);
    *is_counted = status == HM_OK && found->is_whole;
    free(found->candidates);
    free(found);
    return status;
}
