#include "stream/intake/ledger.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/scalar.h"

#include <string.h>
#include <zlib.h>

/* CRC-32 in the high half and Adler-32 in the low. */
static uint64_t extend_digest(const hm_mark *mark, const unsigned char *bytes, size_t size)
{
    uint64_t digest = mark->length > 0 ? mark->digest : 1;
    return (uint64_t)crc32_z(digest >> 32, bytes, size) << 32 |
           adler32_z(digest & UINT32_MAX, bytes, size);
}

void hm_mark_add_bytes(hm_mark *mark, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (mark->length < HM_HEAD_BYTES)
        mark->head = extend_digest(mark, bytes, hm_min_size(size, HM_HEAD_BYTES - mark->length));
    mark->digest = extend_digest(mark, bytes, size);
    mark->length += size;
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

void hm_mark_add_curve(hm_mark *mark, const hm_curve *curve)
{
    uint64_t digest = fold(fold(mark->digest, bits_of(curve->weight)), bits_of(curve->time));
    digest = fold(digest,
                  curve->id.size ? crc32_z(0, (const Bytef *)curve->id.data, curve->id.size) : 0);
    for (size_t i = 0; i < curve->line.count; i++)
        digest =
            fold(fold(digest, bits_of(curve->line.points[i].x)), bits_of(curve->line.points[i].y));
    mark->digest = digest;
    if (mark->length++ == 0)
        mark->head = digest;
}

void hm_ledger_count(hm_ledger *ledger, const hm_curve *record)
{
    if (!ledger->is_kept)
        return;
    hm_mark_add_curve(&ledger->current.records, record);
    if (ledger->watch)
        ledger->watch(ledger->context, &ledger->current.records);
}

hm_status hm_ledger_add(hm_ledger *ledger, const hm_ledger_entry *entry, hm_error *err)
{
    if (ledger->count == HM_MOST_LEDGER_ENTRIES) {
        size_t forgotten = HM_MOST_LEDGER_ENTRIES / 5;
        ledger->count -= forgotten;
        memmove(ledger->entries, ledger->entries + forgotten, ledger->count * sizeof *entry);
    }
    HM_TRY(HM_RESERVE(ledger->entries, ledger->capacity, ledger->count + 1, err));
    ledger->entries[ledger->count++] = *entry;
    return HM_OK;
}

hm_status hm_ledger_end_input(hm_ledger *ledger, bool complete, hm_error *err)
{
    ledger->current.complete = complete;
    if (hm_ledger_is_news(ledger, &ledger->current))
        HM_TRY(hm_ledger_add(ledger, &ledger->current, err));
    ledger->is_kept = false;
    ledger->current = ledger->known = (hm_ledger_entry){0};
    return HM_OK;
}
