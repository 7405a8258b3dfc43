#include "tests/fuzz/driver.h"

#include "core/base/array.h"
#include "core/base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PICK(random, choices) \
    (choices)[hm_random_below(random, sizeof(choices) / sizeof *(choices))]

enum { SLOW_PIECE = 16 };

/* All that must not depend on how the bytes were cut. */
typedef struct {
    hm_status status;
    uint64_t digest;
    uint64_t skipped;
    fuzz_outcome outcome;
} reading;

/* How the bytes arrive. */
typedef struct {
    size_t longest_piece; /* 0: all at once */
    bool pauses;          /* after each piece, as on a slow pipe */
    hm_random random;
} arrival;

hm_status fuzz_append(void *context, const void *bytes, size_t size, hm_error *err)
{
    return hm_bytes_append(context, bytes, size, err);
}

void fuzz_require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "violated: %s\n", what);
    abort();
}

static uint64_t mix_bytes(uint64_t hash, const void *bytes, size_t size)
{
    const uint64_t fnv_prime = 0x100000001b3U;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * fnv_prime;
    return hm_mix(hash, size);
}

static uint64_t check_and_mix_curve(uint64_t hash, const hm_curves *curves, size_t i)
{
    size_t first = curves->starts[i], end = curves->starts[i + 1];
    fuzz_require(first < end && end - first <= HM_MAX_VERTICES, "a curve has vertices");
    for (size_t v = first; v < end; v++) {
        hm_point point = curves->vertices[v];
        fuzz_require(fabs(point.x) <= HM_MAX_COORDINATE && fabs(point.y) <= HM_MAX_COORDINATE,
                     "coordinates are within the limit");
    }
    hash = mix_bytes(hash, curves->vertices + first, (end - first) * sizeof(hm_point));

    double weight = curves->weights ? curves->weights[i] : 1;
    fuzz_require(weight > 0 && isfinite(weight), "a weight is positive and finite");
    hash = mix_bytes(hash, &weight, sizeof weight);
    if (curves->times && !isnan(curves->times[i]))
        hash = mix_bytes(hash, &curves->times[i], sizeof(double));

    size_t id_size = curves->id_starts ? curves->id_starts[i + 1] - curves->id_starts[i] : 0;
    fuzz_require(id_size <= HM_MAX_ID_BYTES, "an id is within the limit");
    if (id_size > 0)
        hash = mix_bytes(hash, curves->id_text + curves->id_starts[i], id_size);
    return hm_mix(hash, curves->units);
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    (void)err;
    reading *seen = context;
    seen->outcome = (fuzz_outcome){true, curves->units};
    for (size_t i = 0; i < curves->count; i++)
        seen->digest = check_and_mix_curve(seen->digest, curves, i);
    return HM_OK;
}

static void take_note(void *context, bool warning, const char *text)
{
    (void)context;
    (void)warning;
    fuzz_require(strlen(text) > 0, "a note has words");
}

static bool one_time_in(hm_random *random, size_t times)
{
    return hm_random_below(random, times) == 0;
}

/* Each option keeps its default most of the time, so that most inputs still parse. */
static hm_reader_options choose_options(hm_random *random)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "CP1252"};
    static const char *const columns[] = {"1", "2", "3", "none", "x", "id"};
    static const char delimiters[] = {',', ';', '\t', ' '};
    static const char decimal_marks[] = {'.', ','};
    static const hm_date_order orders[] = {HM_DATES_AUTO, HM_DATES_DAY_FIRST, HM_DATES_MONTH_FIRST};

    hm_reader_options options;
    hm_reader_options_init(&options, sizeof options);
    options.threads = 1;
    options.skip_bad = one_time_in(random, 2);
    options.force_units = one_time_in(random, 4);
    options.units = one_time_in(random, 2) ? HM_PLANAR : HM_LONLAT;
    options.date_order = PICK(random, orders);
    options.max_gap = one_time_in(random, 4) ? 60 : 0;
    options.max_jump = one_time_in(random, 4) ? 10 : 0;
    if (one_time_in(random, 8))
        options.missing = 0;
    if (one_time_in(random, 4)) {
        options.live = true;
        options.max_track_points = 4;
        options.max_open_tracks = 3;
    }
    if (one_time_in(random, 16))
        options.encoding = PICK(random, encodings);
    if (one_time_in(random, 16))
        options.delimiter = PICK(random, delimiters);
    if (one_time_in(random, 16))
        options.decimal_mark = PICK(random, decimal_marks);
    if (one_time_in(random, 8))
        options.columns[hm_random_below(random, HM_COLUMN_Y2 + 1)] = PICK(random, columns);
    return options;
}

/* Each piece gets a block of its own, so that the sanitizer sees a read past its end, or later. */
static hm_status feed_pieces(hm_reader *reader, const uint8_t *bytes, size_t size, arrival how,
                             hm_error *err)
{
    hm_status status = HM_OK;
    for (size_t at = 0; at < size && status == HM_OK;) {
        size_t length = 1 + hm_random_below(&how.random, how.longest_piece);
        length = length < size - at ? length : size - at;
        uint8_t *piece = malloc(length);
        fuzz_require(piece != NULL, "there is memory for a piece");
        status = hm_reader_feed(reader, memcpy(piece, bytes + at, length), length, err);
        free(piece);
        if (status == HM_OK && how.pauses)
            status = hm_reader_idle(reader, 0, err);
        at += length;
    }
    return status;
}

static hm_status read_into(const uint8_t *bytes, size_t size, const hm_reader_options *options,
                           const hm_sink *sink, arrival how, uint64_t *skipped)
{
    hm_error err = {0};
    hm_reader *reader = NULL;
    hm_status status = hm_reader_create(options, sink, &reader, &err);
    if (status == HM_OK)
        status = hm_reader_begin(reader, "input", &err);
    if (status == HM_OK)
        status = how.longest_piece ? feed_pieces(reader, bytes, size, how, &err)
                                   : hm_reader_feed(reader, bytes, size, &err);
    if (status == HM_OK)
        status = hm_reader_end(reader, &err);
    if (status == HM_OK)
        status = hm_reader_finish(reader, &err);
    if (status == HM_OK)
        *skipped = hm_reader_describe(reader)->skipped;
    else
        fuzz_require(err.status == status && err.message[0], "a failure has a message");
    hm_reader_destroy(reader);
    return status;
}

hm_status fuzz_read_slowly(const uint8_t *bytes, size_t size, const hm_reader_options *options,
                           const hm_sink *sink)
{
    uint64_t skipped;
    return read_into(bytes, size, options, sink, (arrival){SLOW_PIECE, true, {size}}, &skipped);
}

static reading read_all(const uint8_t *bytes, size_t size, const hm_reader_options *options,
                        hm_sink sink, arrival how)
{
    reading seen = {0};
    sink.context = &seen;
    seen.status = read_into(bytes, size, options, &sink, how, &seen.skipped);
    return seen;
}

fuzz_outcome fuzz_reader(const uint8_t *bytes, size_t size,
                         hm_status (*summary)(void *context, const hm_clusterer *summary,
                                              hm_error *err))
{
    /* The options follow from the length alone, so that changing a byte changes one thing. */
    hm_random by_length = {size};
    hm_reader_options options = choose_options(&by_length);
    static const size_t longest_pieces[] = {1, 7, 64, 1000};
    hm_random cuts = {mix_bytes(0, bytes, size)};
    hm_sink sink = {.curves = take_curves, .summary = summary, .note = take_note};

    reading whole = read_all(bytes, size, &options, sink, (arrival){0});
    size_t longest_piece = PICK(&cuts, longest_pieces);
    reading cut = read_all(bytes, size, &options, sink, (arrival){longest_piece, false, cuts});
    fuzz_require(whole.status == cut.status, "the status is the same in any chunking");
    if (whole.status == HM_OK)
        fuzz_require(whole.digest == cut.digest && whole.skipped == cut.skipped,
                     "the curves are the same in any chunking");
    /* A pause may force a guess early, so this reading need not agree. */
    if (one_time_in(&cuts, 4))
        fuzz_read_slowly(bytes, size, &options,
                         &(hm_sink){&cut, take_curves, summary, take_note, NULL});
    return whole.outcome;
}
