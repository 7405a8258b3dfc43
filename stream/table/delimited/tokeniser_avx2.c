/* Visits only the delimiters, quotes and line ends of a record, found 64 bytes at a time. */
#include "stream/table/delimited/tokeniser.h"

#include <immintrin.h>

enum { BLOCK = 64 };

static inline uint64_t find(__m256i low, __m256i high, char c)
{
    __m256i wanted = _mm256_set1_epi8(c);
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(low, wanted)) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(high, wanted)) << 32;
}

/* Bit i becomes the parity of bits 0 to i: set from an opening quote up to its closing one. */
static inline uint64_t running_parity(uint64_t bits)
{
    for (int shift = 1; shift < BLOCK; shift *= 2)
        bits ^= bits << shift;
    return bits;
}

/* Drops padding and quotes. False unless the record's `quotes` all wrap whole cells. */
static bool trim_cells(hm_text *cells, size_t count, size_t quotes)
{
    for (hm_text *cell = cells; cell < cells + count; cell++) {
        *cell = hm_cell_unpad(*cell);
        if (cell->size >= 2 && cell->data[0] == '"' && cell->data[cell->size - 1] == '"') {
            *cell = (hm_text){cell->data + 1, cell->size - 2};
            quotes -= 2;
        }
    }
    return quotes == 0;
}

/* A run of spaces is one delimiter. */
static size_t drop_empty(hm_text *cells, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        cells[kept] = cells[i];
        kept += cells[i].size > 0;
    }
    return hm_max_size(kept, 1);
}

const char *hm_tokenise_fast_avx2(hm_tokeniser *tokeniser, char delimiter, const char *at,
                                  const char *end)
{
    hm_text *cells = tokeniser->cells;
    size_t count = 0, quote_count = 0, room = hm_min_size(tokeniser->capacity, HM_MAX_COLUMNS);
    uint64_t padded = 0, after_cut = 1, after_padding = 0;
    for (const char *start = at; end - at >= BLOCK && count + BLOCK < room; at += BLOCK) {
        __m256i low = _mm256_loadu_si256((const __m256i *)at);
        __m256i high = _mm256_loadu_si256((const __m256i *)at + 1);
        uint64_t line_ends = find(low, high, '\n') | find(low, high, '\r');
        uint64_t record = _blsmsk_u64(line_ends), quotes = find(low, high, '"') & record;
        uint64_t blanks = find(low, high, ' ') | find(low, high, '\t');
        uint64_t cuts = delimiter == ' ' ? blanks : find(low, high, delimiter);
        uint64_t padding = blanks & ~cuts;
        if (quotes || quote_count % 2) {
            cuts &= ~(running_parity(quotes) ^ (0 - (uint64_t)(quote_count % 2)));
            quote_count += (size_t)__builtin_popcountll(quotes);
        }
        cuts = (cuts | line_ends) & record;
        padded |=
            (padding & record & (cuts << 1 | after_cut)) | (cuts & (padding << 1 | after_padding));
        after_cut = cuts >> (BLOCK - 1);
        after_padding = padding >> (BLOCK - 1);
        for (; cuts; cuts = _blsr_u64(cuts)) {
            const char *cut = at + _tzcnt_u64(cuts);
            cells[count++] = hm_text_between(start, cut);
            start = cut + 1;
        }
        if (line_ends) {
            tokeniser->count = count = delimiter == ' ' ? drop_empty(cells, count) : count;
            bool is_plain = !padded && !quote_count;
            return is_plain || trim_cells(cells, count, quote_count) ? start - 1 : NULL;
        }
    }
    return NULL;
}
