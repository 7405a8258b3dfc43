/* UTF-8 XML in any chunking as elements and text, through expat and within limits. Entities are
 * refused, and names lose their prefixes. Documents may follow one another, and under `skip_bad`
 * a damaged one is left where it breaks off. */
#ifndef HM_GPX_XML_H
#define HM_GPX_XML_H

#include "stream/intake/intake.h"

enum {
    HM_XML_MAX_DEPTH = 64,
    HM_XML_MAX_TAG_BYTES = 1 << 20,
    HM_XML_MAX_NAME_BYTES = 256,
    HM_XML_MAX_NAMES = 10000 /* different ones in a document */
};

typedef struct {
    unsigned depth; /* the elements around it */
    const char *name;
    const char **attributes; /* names and values in turn, ended by NULL */
    bool is_foreign;         /* of another namespace than the format's */
} hm_xml_element;

/* A failure is passed on unchanged. */
typedef struct {
    void *context;
    const char *root;     /* the name of a document's outermost element */
    const char *uri_part; /* in the format's namespaces, of which the root's is one in any case */
    hm_status (*open)(void *context, const hm_xml_element *element, hm_error *err);
    hm_status (*text)(void *context, hm_text piece, hm_error *err);
    hm_status (*close)(void *context, unsigned depth, hm_error *err);
    void (*damage)(void *context); /* the open elements will not be closed */
} hm_xml_handlers;

typedef struct hm_xml hm_xml;

/* Malformed text is reported through `intake`. */
hm_status hm_xml_create(const hm_xml_handlers *handlers, hm_intake *intake, hm_xml **out,
                        hm_error *err);
hm_status hm_xml_feed(hm_xml *xml, hm_text text, hm_error *err);
hm_status hm_xml_end(hm_xml *xml, hm_error *err);

/* Of the current event, from 1. */
uint64_t hm_xml_line(const hm_xml *xml);

void hm_xml_destroy(hm_xml *xml);

#endif
