#include "stream/table/json/json_lists.h"

#include "stream/tracks/track.h"

#include <string.h>

enum { MEMORY_BYTES = 2 << 20, STARTS_LIST = HM_JSON_CLOSE + 1 };

/* In the spool, it is followed by the key and the text. An object's text is its line. */
typedef struct {
    uint32_t text_size;
    uint16_t key_size, kind;
} header;

static hm_status write_entry(hm_json_lists *lists, unsigned kind, hm_text key, hm_text text,
                             hm_error *err)
{
    header head = {(uint32_t)text.size, (uint16_t)hm_min_size(key.size, UINT16_MAX),
                   (uint16_t)kind};
    char *room;
    HM_TRY(hm_spool_extend(&lists->spool, sizeof head + head.key_size + text.size, &room, err));
    memcpy(room, &head, sizeof head);
    if (head.key_size > 0)
        memcpy(room + sizeof head, key.data, head.key_size);
    if (text.size > 0)
        memcpy(room + sizeof head + head.key_size, text.data, text.size);
    return HM_OK;
}

hm_status hm_json_lists_start(hm_json_lists *lists, hm_text path, hm_error *err)
{
    uint64_t hash = hm_key_hash(path, 0);
    if (lists->count++ == 0)
        lists->first_path = hash;
    lists->paths_differ |= hash != lists->first_path;
    lists->spool.memory = MEMORY_BYTES;
    return write_entry(lists, STARTS_LIST, path, (hm_text){0}, err);
}

hm_status hm_json_lists_add(hm_json_lists *lists, const hm_json_event *event, uint64_t line,
                            hm_error *err)
{
    hm_text line_bytes = {(const char *)&line, sizeof line};
    return write_entry(lists, event->kind, event->key,
                       event->kind == HM_JSON_OBJECT ? line_bytes : event->text, err);
}

void hm_json_lists_clear(hm_json_lists *lists)
{
    hm_spool_free(&lists->spool);
    lists->count = 0;
    lists->paths_differ = false;
}

hm_status hm_json_lists_next(hm_spool_cursor *cursor, hm_json_list_entry *entry, hm_error *err)
{
    header head;
    const char *bytes;
    HM_TRY(hm_spool_read(cursor, sizeof head, &bytes, err));
    memcpy(&head, bytes, sizeof head);
    HM_TRY(hm_spool_read(cursor, (size_t)head.key_size + head.text_size, &bytes, err));
    hm_json_event *event = &entry->event;
    entry->starts_list = head.kind == STARTS_LIST;
    event->kind = entry->starts_list ? HM_JSON_NULL : (hm_json_kind)head.kind;
    event->key = (hm_text){bytes, head.key_size};
    event->text = (hm_text){bytes + head.key_size, head.text_size};
    if (event->kind == HM_JSON_OBJECT) {
        memcpy(&entry->line, event->text.data, sizeof entry->line);
        event->text.size = 0;
    }
    entry->depth -= event->kind == HM_JSON_CLOSE;
    event->depth = entry->depth;
    entry->depth += hm_json_opens(event);
    return HM_OK;
}
