#include "stream/gis/gpx/namespaces.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"
#include "stream/tracks/track.h"

/* Later declarations are left out, so that no lookup is slow. Their prefixes are foreign. */
enum { MOST_BINDINGS = 256 };

static uint64_t hash_of(hm_text text)
{
    return text.size > 0 ? hm_key_hash(text, 0) : 0;
}

hm_status hm_xml_namespaces_open(hm_xml_namespaces *namespaces, unsigned depth,
                                 const char **attributes, hm_error *err)
{
    static const char XMLNS[] = "xmlns";
    while (namespaces->count > 0 && namespaces->bindings[namespaces->count - 1].depth >= depth)
        namespaces->count--;
    for (; *attributes && namespaces->count < MOST_BINDINGS; attributes += 2) {
        if (**attributes != *XMLNS || strncmp(*attributes, XMLNS, strlen(XMLNS)) != 0)
            continue;
        const char *rest = *attributes + strlen(XMLNS), *uri = attributes[1];
        if (*rest != ':' && *rest != 0)
            continue;
        HM_TRY(HM_RESERVE(namespaces->bindings, namespaces->capacity, namespaces->count + 1, err));
        /* Careless writers put the format's elements in no namespace, with xmlns="". */
        namespaces->bindings[namespaces->count++] =
            (hm_xml_binding){hash_of(hm_text_of(rest + (*rest == ':'))), hash_of(hm_text_of(uri)),
                             depth, !*uri || strcasestr(uri, namespaces->uri_part)};
    }
    return HM_OK;
}

bool hm_xml_is_foreign(hm_xml_namespaces *namespaces, unsigned depth, hm_text prefix)
{
    uint64_t wanted = hash_of(prefix);
    const hm_xml_binding *found = NULL;
    for (size_t i = namespaces->count; i > 0 && !found; i--)
        if (namespaces->bindings[i - 1].prefix == wanted)
            found = &namespaces->bindings[i - 1];
    if (depth == 0) {
        namespaces->root_prefix = wanted;
        namespaces->root_uri = found ? found->uri : 0;
    }
    if (!found)
        return prefix.size > 0 && wanted != namespaces->root_prefix;
    return !found->is_own && found->uri != namespaces->root_uri;
}

void hm_xml_namespaces_free(hm_xml_namespaces *namespaces)
{
    free(namespaces->bindings);
}
