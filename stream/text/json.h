/* JSON text in any chunking as a series of events, through yajl and within limits. Any number of
 * values may follow one another.
 *
 * Python writes NaN and Infinity bare. They arrive as the string "NaN" and the number 1e999. */
#ifndef HM_TEXT_JSON_H
#define HM_TEXT_JSON_H

#include "core/base/curves.h"

enum { HM_JSON_MAX_DEPTH = 64, HM_JSON_MAX_TOKEN_BYTES = 4 << 20 };

typedef enum {
    HM_JSON_NULL,
    HM_JSON_BOOLEAN,
    HM_JSON_NUMBER,
    HM_JSON_STRING,
    HM_JSON_OBJECT, /* these two open a value, */
    HM_JSON_ARRAY,
    HM_JSON_CLOSE /* and this closes the latest */
} hm_json_kind;

typedef struct {
    hm_json_kind kind;
    unsigned depth; /* the objects and arrays around the value; the same when it closes */
    hm_text key;    /* of a member; empty in an array, at the top and when a value closes */
    hm_text text;   /* a string's content, or a number or boolean as written */
} hm_json_event;

/* A failure stops the parse and is passed on unchanged. */
typedef hm_status hm_json_handler(void *context, const hm_json_event *event, hm_error *err);

typedef struct hm_json hm_json;

hm_status hm_json_create(hm_json_handler *handle, void *context, hm_json **out, hm_error *err);

/* Malformed text gives HM_ERR_DATA and the cause, with no place. `err` is not NULL. */
hm_status hm_json_feed(hm_json *json, hm_text text, hm_error *err);

/* Fails if the text ends inside a value. */
hm_status hm_json_end(hm_json *json, hm_error *err);

/* Whether the latest failure was of the text itself, and not of the handler. */
bool hm_json_is_malformed(const hm_json *json);

/* For a handler that fails with HM_ERR_DATA and a cause: the fault counts as one of the text. */
void hm_json_reject(hm_json *json);

/* Whether an object or array is open. */
bool hm_json_is_open(const hm_json *json);

/* The objects and arrays that have been opened at the top, also before a restart. */
uint64_t hm_json_values(const hm_json *json);

/* Forgets any failure and any open value. */
void hm_json_restart(hm_json *json);

void hm_json_destroy(hm_json *json);

static inline bool hm_json_opens(const hm_json_event *event)
{
    return event->kind == HM_JSON_OBJECT || event->kind == HM_JSON_ARRAY;
}

#endif
