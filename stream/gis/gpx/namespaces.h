/* Which XML prefixes stand for a format's own namespaces. expat can resolve prefixes too, but then
 * refuses undeclared ones, which many GPS devices write in their extensions. */
#ifndef HM_GPX_NAMESPACES_H
#define HM_GPX_NAMESPACES_H

#include "core/base/curves.h"

typedef struct {
    uint64_t prefix, uri; /* hashes */
    unsigned depth;       /* of the element that declares it */
    bool is_own;          /* by its URI alone */
} hm_xml_binding;

/* Set `uri_part`, which the format's URIs hold, and zero the rest. */
typedef struct {
    const char *uri_part;
    hm_xml_binding *bindings; /* those in force, the innermost last */
    size_t count, capacity;
    uint64_t root_prefix, root_uri;
} hm_xml_namespaces;

/* Takes the declarations of an element that opens, and drops those of elements that have closed. */
hm_status hm_xml_namespaces_open(hm_xml_namespaces *namespaces, unsigned depth,
                                 const char **attributes, hm_error *err);

/* Of the element that has just opened. The root's namespace counts as the format's. */
bool hm_xml_is_foreign(hm_xml_namespaces *namespaces, unsigned depth, hm_text prefix);

void hm_xml_namespaces_free(hm_xml_namespaces *namespaces);

#endif
