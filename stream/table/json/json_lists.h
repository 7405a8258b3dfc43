/* The lists of objects in a JSON record, kept as events until the record has closed, since what
 * names a list may follow it. A long one goes to a temporary file. */
#ifndef HM_TABLE_JSON_LISTS_H
#define HM_TABLE_JSON_LISTS_H

#include "stream/text/json.h"
#include "stream/tracks/spool.h"

/* All zeros is empty. */
typedef struct {
    hm_spool spool;
    size_t count;
    uint64_t first_path; /* a hash */
    bool paths_differ;
} hm_json_lists;

/* A list ends where the next starts. */
hm_status hm_json_lists_start(hm_json_lists *lists, hm_text path, hm_error *err);

/* An event of one of the latest list's objects. `line` is kept for those that open an object. */
hm_status hm_json_lists_add(hm_json_lists *lists, const hm_json_event *event, uint64_t line,
                            hm_error *err);

void hm_json_lists_clear(hm_json_lists *lists);

typedef struct {
    bool starts_list;    /* then `event.key` is its path */
    hm_json_event event; /* at depth 0 for a list's own objects */
    uint64_t line;
    unsigned depth; /* of the next event */
} hm_json_list_entry;

/* Replaces `entry`, which starts as zeros, with the next. Its text stays until the next call. */
hm_status hm_json_lists_next(hm_spool_cursor *cursor, hm_json_list_entry *entry, hm_error *err);

#endif
