#include "stream/text/json.h"

#include "core/base/array.h"

#include <setjmp.h>
#include <string.h>
#include <yajl/yajl_parse.h>

enum {
    SCAN_BYTES = 16,
    MOST_BLOCKS = 16, /* yajl holds 7 at most */
    /* A token that spans pieces goes through yajl's buffer, where its size can be refused. */
    LARGEST_PIECE = 256 << 10
};

typedef struct {
    const char *word, *stand_in;
} extension;

static const extension EXTENSIONS[] = {{"NaN", "\"NaN\""}, {"Infinity", "1e999 "}};

struct hm_json {
    hm_json_handler *handle;
    void *context;
    yajl_handle yajl; /* NULL until first used */
    unsigned depth;
    uint64_t values;
    hm_bytes key;
    hm_status status;
    hm_error *err;
    bool malformed;

    bool in_string, escaped;
    const extension *extension;
    size_t matched; /* of its word; 0: none is open */

    /* yajl does not check its allocations, so a failed one jumps out, and they are freed here. */
    jmp_buf escape;
    void *blocks[MOST_BLOCKS];
};

static void **slot_of(hm_json *json, const void *block)
{
    void **slot = json->blocks;
    while (*slot != block && slot + 1 < json->blocks + MOST_BLOCKS)
        slot++;
    return slot;
}

static void *reallocate(void *context, void *block, size_t size)
{
    hm_json *json = context;
    void **slot = slot_of(json, block);
    json->malformed = size > HM_JSON_MAX_TOKEN_BYTES;
    void *moved = json->malformed ? NULL : realloc(block, size);
    if (!moved)
        longjmp(json->escape, 1);
    return *slot = moved;
}

static void *allocate(void *context, size_t size)
{
    return reallocate(context, NULL, size);
}

static void release(void *context, void *block)
{
    *slot_of(context, block) = NULL;
    free(block);
}

static int emit(hm_json *json, hm_json_kind kind, const void *text, size_t size)
{
    hm_json_event event = {kind, json->depth, {json->key.data, json->key.size}, {text, size}};
    json->key.size = 0;
    json->status = json->handle(json->context, &event, json->err);
    return json->status == HM_OK;
}

static int on_null(void *json)
{
    return emit(json, HM_JSON_NULL, "", 0);
}

static int on_boolean(void *json, int value)
{
    const char *text = value ? "true" : "false";
    return emit(json, HM_JSON_BOOLEAN, text, strlen(text));
}

static int on_number(void *json, const char *text, size_t size)
{
    return emit(json, HM_JSON_NUMBER, text, size);
}

static int on_string(void *json, const unsigned char *text, size_t size)
{
    return emit(json, HM_JSON_STRING, text, size);
}

static int on_key(void *context, const unsigned char *text, size_t size)
{
    hm_json *json = context;
    json->status = hm_bytes_append(&json->key, text, size, json->err);
    return json->status == HM_OK;
}

static int open_value(hm_json *json, hm_json_kind kind)
{
    if (json->depth == HM_JSON_MAX_DEPTH) {
        json->malformed = true;
        json->status = hm_fail(json->err, HM_ERR_DATA, "the JSON nests deeper than the limit of %d",
                               HM_JSON_MAX_DEPTH);
        return false;
    }
    json->values += json->depth == 0;
    int goes_on = emit(json, kind, "", 0);
    json->depth++;
    return goes_on;
}

static int on_object(void *json)
{
    return open_value(json, HM_JSON_OBJECT);
}

static int on_array(void *json)
{
    return open_value(json, HM_JSON_ARRAY);
}

static int on_close(void *context)
{
    hm_json *json = context;
    json->depth--;
    return emit(json, HM_JSON_CLOSE, "", 0);
}

static const yajl_callbacks CALLBACKS = {.yajl_null = on_null,
                                         .yajl_boolean = on_boolean,
                                         .yajl_number = on_number,
                                         .yajl_string = on_string,
                                         .yajl_start_map = on_object,
                                         .yajl_map_key = on_key,
                                         .yajl_end_map = on_close,
                                         .yajl_start_array = on_array,
                                         .yajl_end_array = on_close};

hm_status hm_json_create(hm_json_handler *handle, void *context, hm_json **out, hm_error *err)
{
    if (!(*out = HM_NEW(hm_json, 1)))
        return hm_out_of_memory(err);
    (*out)->handle = handle;
    (*out)->context = context;
    return HM_OK;
}

static hm_status fail_as_yajl_says(hm_json *json)
{
    unsigned char *report = yajl_get_error(json->yajl, 0, NULL, 0);
    /* It reads "parse error: the cause.\n", sometimes with more sentences. */
    const char *colon = strchr((char *)report, ':'), *cause = colon ? colon + 2 : "";
    hm_error_set(json->err, HM_ERR_DATA, "the JSON is malformed: %.*s", (int)strcspn(cause, ".\n"),
                 cause);
    yajl_free_error(json->yajl, report);
    json->malformed = true;
    return HM_ERR_DATA;
}

static hm_status parse(hm_json *json, const char *text, size_t size)
{
    if (setjmp(json->escape) != 0) {
        if (!json->malformed)
            return hm_out_of_memory(json->err);
        return hm_fail(json->err, HM_ERR_DATA,
                       "a JSON string or number reaches the limit of %d MiB",
                       HM_JSON_MAX_TOKEN_BYTES >> 20);
    }
    if (!json->yajl) {
        yajl_alloc_funcs allocator = {allocate, reallocate, release, json};
        json->yajl = yajl_alloc(&CALLBACKS, &allocator, json);
        yajl_config(json->yajl, yajl_allow_multiple_values, 1);
        yajl_config(json->yajl, yajl_dont_validate_strings, 1); /* the reader has */
    }
    yajl_status outcome = yajl_parse(json->yajl, (const unsigned char *)text, size);
    return outcome == yajl_status_error ? fail_as_yajl_says(json) : json->status;
}

/* How much of `text` is standard JSON as it stands, a byte at a time. */
static size_t plain_span(hm_json *json, hm_text text)
{
    bool in_string = json->in_string, escaped = json->escaped;
    size_t size = 0;
    for (; size < text.size; size++) {
        char c = text.data[size];
        if (in_string) {
            in_string = escaped || c != '"';
            escaped = !escaped && c == '\\';
        } else if (c == 'N' || c == 'I') {
            break;
        } else {
            in_string = c == '"';
        }
    }
    json->in_string = in_string;
    json->escaped = escaped;
    return size;
}

/* The same. In a run with no escape and no extension's first letter, only the parity of the quotes
 * matters. */
static size_t standard_span(hm_json *json, hm_text text)
{
    typedef char bytes __attribute__((vector_size(SCAN_BYTES)));
    typedef uint64_t halves __attribute__((vector_size(SCAN_BYTES)));
    size_t size = 0;
    for (; size + SCAN_BYTES <= text.size; size += SCAN_BYTES) {
        const char *run = text.data + size;
        bytes all;
        memcpy(&all, run, sizeof all);
        halves quotes = (halves)(all == '"');
        halves others = (halves)((all == '\\') | (all == 'N') | (all == 'I'));
        if (!(others[0] | others[1]) && !json->escaped) {
            json->in_string ^=
                __builtin_parityll((quotes[0] ^ quotes[1]) & 0x0101010101010101U) != 0;
            continue;
        }
        size_t plain = plain_span(json, (hm_text){run, SCAN_BYTES});
        if (plain < SCAN_BYTES)
            return size + plain;
    }
    return size + plain_span(json, (hm_text){text.data + size, text.size - size});
}

/* Takes one character of an extension, and at its last gives yajl the stand-in. */
static hm_status take_extension(hm_json *json, char c)
{
    if (json->matched == 0)
        for (json->extension = EXTENSIONS; json->extension->word[0] != c;)
            json->extension++;
    if (json->extension->word[json->matched++] != c)
        return parse(json, json->extension->word, 1); /* which yajl refuses */
    if (json->extension->word[json->matched] != '\0')
        return HM_OK;
    json->matched = 0;
    return parse(json, json->extension->stand_in, strlen(json->extension->stand_in));
}

hm_status hm_json_feed(hm_json *json, hm_text text, hm_error *err)
{
    json->err = err;
    for (size_t at = 0, size; at < text.size; at += hm_max_size(size, 1)) {
        hm_text piece = {text.data + at, hm_min_size(text.size - at, LARGEST_PIECE)};
        size = json->matched > 0 ? 0 : standard_span(json, piece);
        HM_TRY(size > 0 ? parse(json, piece.data, size) : take_extension(json, *piece.data));
    }
    return HM_OK;
}

hm_status hm_json_end(hm_json *json, hm_error *err)
{
    /* A line end completes a last number, and is an error in a string that was left open. */
    if (json->depth == 0)
        return hm_json_feed(json, (hm_text){"\n", 1}, err);
    json->malformed = true;
    return hm_fail(err, HM_ERR_DATA, "the JSON is cut short: a bracket is not closed");
}

bool hm_json_is_malformed(const hm_json *json)
{
    return json->malformed;
}

void hm_json_reject(hm_json *json)
{
    json->malformed = true;
}

bool hm_json_is_open(const hm_json *json)
{
    return json->depth > 0;
}

uint64_t hm_json_values(const hm_json *json)
{
    return json->values;
}

void hm_json_restart(hm_json *json)
{
    for (size_t i = 0; i < MOST_BLOCKS; i++)
        free(json->blocks[i]);
    hm_bytes_free(&json->key);
    *json = (hm_json){.handle = json->handle, .context = json->context, .values = json->values};
}

void hm_json_destroy(hm_json *json)
{
    if (json)
        hm_json_restart(json);
    free(json);
}
