#include "stream/intake/manifest.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/scalar.h"

#include <string.h>
#include <zlib.h>

/* CRC-32 in the high half and Adler-32 in the low. */
static uint64_t extend_digest(const hm_fingerprint *print, const unsigned char *bytes, size_t size)
{
    uint64_t digest = print->length > 0 ? print->digest : 1;
    return (uint64_t)crc32_z(digest >> 32, bytes, size) << 32 |
           adler32_z(digest & UINT32_MAX, bytes, size);
}

void hm_fingerprint_add_bytes(hm_fingerprint *print, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (print->length < HM_HEAD_BYTES)
        print->head = extend_digest(print, bytes, hm_min_size(size, HM_HEAD_BYTES - print->length));
    print->digest = extend_digest(print, bytes, size);
    print->length += size;
}

static uint64_t fold(uint64_t digest, uint64_t word)
{
    hm_random state = {digest ^ word};
    return hm_random_next(&state);
}

static uint64_t bits_of(double value)
{
    return isnan(value) ? UINT64_MAX : hm_bits_of(value);
}

void hm_fingerprint_add_curve(hm_fingerprint *print, const hm_curve *curve)
{
    uint64_t digest = fold(fold(print->digest, bits_of(curve->weight)), bits_of(curve->time));
    digest = fold(digest,
                  curve->id.size ? crc32_z(0, (const Bytef *)curve->id.data, curve->id.size) : 0);
    for (size_t i = 0; i < curve->line.count; i++)
        digest =
            fold(fold(digest, bits_of(curve->line.points[i].x)), bits_of(curve->line.points[i].y));
    print->digest = digest;
    if (print->length++ == 0)
        print->head = digest;
}

void hm_manifest_entry_add(hm_manifest_entry *entry, const hm_curve *record)
{
    hm_fingerprint_add_curve(&entry->records, record);
    if (record->line.count == 0)
        return;
    hm_point first = record->line.points[0], last = record->line.points[record->line.count - 1];
    uint64_t hash =
        fold(bits_of(record->time) + record->id.size, bits_of(first.x) + 3 * bits_of(last.y));
    uint32_t *bucket = &entry->minhash[hash % HM_MINHASH_SIZE], value = (uint32_t)(hash >> 32);
    *bucket = value > *bucket ? value : *bucket;
}

/* The share of equal buckets estimates the Jaccard index. */
static bool are_alike(const hm_manifest_entry *a, const hm_manifest_entry *b)
{
    size_t used = 0, equal = 0;
    for (size_t i = 0; i < HM_MINHASH_SIZE; i++) {
        used += a->minhash[i] || b->minhash[i];
        equal += a->minhash[i] && a->minhash[i] == b->minhash[i];
    }
    return equal > 0 && 2 * equal >= used;
}

bool hm_manifest_is_repeated(const hm_manifest *manifest)
{
    if (!manifest->is_kept ||
        2 * manifest->known.records.length >= manifest->current.records.length)
        return false;
    for (size_t i = 0; i < manifest->count; i++)
        if (manifest->entries[i].records.length > manifest->known.records.length &&
            are_alike(&manifest->entries[i], &manifest->current))
            return true;
    return false;
}

void hm_manifest_remove_last_line(hm_manifest *manifest, size_t index)
{
    hm_last_line *line = &manifest->last_lines[index];
    memmove(line, line + 1, (--manifest->last_line_count - index) * sizeof *line);
}

void hm_manifest_add_last_line(hm_manifest *manifest, const hm_last_line *line)
{
    if (manifest->last_line_count == HM_MOST_LAST_LINES)
        hm_manifest_remove_last_line(manifest, 0);
    manifest->last_lines[manifest->last_line_count++] = *line;
}

void hm_manifest_count(hm_manifest *manifest, const hm_curve *record)
{
    if (!manifest->is_kept)
        return;
    hm_manifest_entry_add(&manifest->current, record);
    if (manifest->watch)
        manifest->watch(manifest->context, &manifest->current.records);
}

hm_status hm_manifest_add(hm_manifest *manifest, const hm_manifest_entry *entry, hm_error *err)
{
    if (manifest->count == HM_MOST_MANIFEST_ENTRIES) {
        size_t forgotten = HM_MOST_MANIFEST_ENTRIES / 5;
        manifest->count -= forgotten;
        memmove(manifest->entries, manifest->entries + forgotten, manifest->count * sizeof *entry);
    }
    HM_TRY(HM_RESERVE(manifest->entries, manifest->capacity, manifest->count + 1, err));
    manifest->entries[manifest->count++] = *entry;
    return HM_OK;
}

hm_status hm_manifest_end_input(hm_manifest *manifest, bool complete, hm_error *err)
{
    manifest->current.complete = complete;
    if (hm_manifest_is_new(manifest, &manifest->current))
        HM_TRY(hm_manifest_add(manifest, &manifest->current, err));
    manifest->is_kept = false;
    manifest->current = manifest->known = (hm_manifest_entry){0};
    return HM_OK;
}
