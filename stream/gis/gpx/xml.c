#include "stream/gis/gpx/xml.h"

#include "core/base/array.h"
#include "stream/gis/gpx/namespaces.h"
#include "stream/intake/parser.h"
#include "stream/text/ascii.h"
#include "stream/tracks/directory.h"
#include "stream/tracks/track.h"

#include <expat.h>
#include <string.h>

enum { LARGEST_PIECE = 16 << 10, LONGEST_QUOTE = 60, RECENT_NAMES = 61 };

struct hm_xml {
    hm_xml_handlers handlers;
    hm_intake *intake;
    XML_Parser expat;
    hm_status status;
    hm_error *err;
    unsigned depth;
    size_t bytes_since_event; /* fed since the latest event */
    uint64_t earlier_lines;   /* before the current document */
    uint64_t end_line;        /* of the latest document; 0: none has ended */
    bool in_document;
    bool has_left;   /* the document, at its end or at damage */
    bool is_seeking; /* the start of the next document, after damage */
    hm_xml_namespaces namespaces;
    hm_directory names;            /* of the elements and attributes in this document */
    uint64_t recent[RECENT_NAMES]; /* short ones among them, a byte to each of their letters */
    uint64_t seed;
    hm_bytes unread; /* what expat had been given of the next document */
};

uint64_t hm_xml_line(const hm_xml *xml)
{
    return xml->earlier_lines + XML_GetCurrentLineNumber(xml->expat);
}

static void end_event(hm_xml *xml, hm_status status)
{
    xml->bytes_since_event = 0;
    xml->status = status;
    if (status != HM_OK || xml->has_left)
        XML_StopParser(xml->expat, XML_FALSE);
}

/* expat keeps each name until its document ends. */
static hm_status count_name(hm_xml *xml, const char *name)
{
    uint64_t packed = 0;
    size_t size = 0;
    for (; name[size] && size < sizeof packed; size++)
        packed = packed << 8 | (unsigned char)name[size];
    if (!name[size]) {
        if (xml->recent[packed % RECENT_NAMES] == packed)
            return HM_OK;
        xml->recent[packed % RECENT_NAMES] = packed;
    }
    hm_text key = {name, strlen(name)};
    uint64_t hash = hm_key_hash(key, xml->seed), unused;
    if (hm_directory_find(&xml->names, key, hash, &unused))
        return HM_OK;
    if (key.size > HM_XML_MAX_NAME_BYTES)
        return hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                              "an XML name is longer than the limit of %d bytes",
                              HM_XML_MAX_NAME_BYTES);
    if (xml->names.count == HM_XML_MAX_NAMES)
        return hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                              "the XML has more different names than the limit of %d",
                              HM_XML_MAX_NAMES);
    return hm_directory_add(&xml->names, key, hash, 0, xml->err);
}

/* expat reads one document, so it is stopped and started again on what follows, from `skipped`
 * bytes after its current event. */
static hm_status leave_document(hm_xml *xml, int skipped)
{
    int offset = 0, size = 0;
    const char *buffer = XML_GetInputContext(xml->expat, &offset, &size);
    xml->has_left = true;
    xml->end_line = hm_xml_line(xml);
    offset += skipped;
    if (!buffer || offset >= size)
        return HM_OK;
    return hm_bytes_append(&xml->unread, buffer + offset, (size_t)(size - offset), xml->err);
}

static hm_status leave_damaged(hm_xml *xml, const char *state, const char *cause)
{
    HM_TRY(hm_intake_bad(xml->intake, hm_xml_line(xml), xml->err,
                         "the XML is %s: %s, so the rest of its document is lost", state, cause));
    xml->handlers.damage(xml->handlers.context);
    xml->is_seeking = true;
    /* A document that is damaged at its first byte must not be found again. */
    return leave_document(xml, XML_GetCurrentByteIndex(xml->expat) <= 0);
}

static hm_status open_element(hm_xml *xml, const char *name, const char **attributes)
{
    if (xml->depth == HM_XML_MAX_DEPTH)
        return hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                              "the XML nests deeper than the limit of %d", HM_XML_MAX_DEPTH);
    HM_TRY(count_name(xml, name));
    for (const char **pair = attributes; *pair; pair += 2)
        HM_TRY(count_name(xml, *pair));
    const char *colon = strchr(name, ':');
    hm_xml_element element = {xml->depth, colon ? colon + 1 : name, attributes, false};
    HM_TRY(hm_xml_namespaces_open(&xml->namespaces, xml->depth, attributes, xml->err));
    element.is_foreign = hm_xml_is_foreign(&xml->namespaces, xml->depth,
                                           (hm_text){name, colon ? (size_t)(colon - name) : 0});
    bool is_root = hm_text_is_like(hm_text_of(element.name), xml->handlers.root);
    if (xml->depth == 0 && !is_root)
        return hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                              "the document is <%.*s>, expected <%s>", LONGEST_QUOTE, element.name,
                              xml->handlers.root);
    if (xml->depth > 0 && is_root && !element.is_foreign)
        return leave_damaged(xml, "cut short", "another document starts");
    xml->depth++;
    return xml->handlers.open(xml->handlers.context, &element, xml->err);
}

static void on_open(void *context, const char *name, const char **attributes)
{
    end_event(context, open_element(context, name, attributes));
}

static void on_text(void *context, const char *text, int size)
{
    hm_xml *xml = context;
    if (xml->status == HM_OK && !xml->has_left)
        end_event(xml, xml->handlers.text(xml->handlers.context, (hm_text){text, (size_t)size},
                                          xml->err));
}

static void on_close(void *context, const char *name)
{
    (void)name;
    hm_xml *xml = context;
    if (xml->status != HM_OK || xml->has_left)
        return;
    hm_status status = xml->handlers.close(xml->handlers.context, --xml->depth, xml->err);
    end_event(xml, status == HM_OK && xml->depth == 0
                       ? leave_document(xml, XML_GetCurrentByteCount(xml->expat))
                       : status);
}

static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations)
{
    (void)name;
    (void)system_id;
    (void)public_id;
    hm_xml *xml = context;
    if (has_declarations)
        end_event(
            xml, hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                                "the XML declares entities or types of its own, which is refused"));
}

static void on_comment(void *context, const char *text)
{
    (void)text;
    ((hm_xml *)context)->bytes_since_event = 0;
}

static void set_handlers(hm_xml *xml)
{
    XML_SetUserData(xml->expat, xml);
    XML_SetElementHandler(xml->expat, on_open, on_close);
    XML_SetCharacterDataHandler(xml->expat, on_text);
    XML_SetStartDoctypeDeclHandler(xml->expat, on_doctype);
    XML_SetCommentHandler(xml->expat, on_comment);
}

hm_status hm_xml_create(const hm_xml_handlers *handlers, hm_intake *intake, hm_xml **out,
                        hm_error *err)
{
    *out = NULL;
    hm_xml *xml = HM_NEW(hm_xml, 1);
    /* The text has been decoded, whatever its declaration says. */
    if (!xml || !(xml->expat = XML_ParserCreate("UTF-8"))) {
        free(xml);
        return hm_out_of_memory(err);
    }
    xml->handlers = *handlers;
    xml->intake = intake;
    xml->namespaces.uri_part = handlers->uri_part;
    xml->seed = hm_key_seed();
    set_handlers(xml);
    *out = xml;
    return HM_OK;
}

static hm_status fail_as_expat_says(hm_xml *xml)
{
    enum XML_Error code = XML_GetErrorCode(xml->expat);
    if (code == XML_ERROR_NO_MEMORY)
        return hm_out_of_memory(xml->err);
    if (code == XML_ERROR_NO_ELEMENTS && xml->depth == 0 && xml->end_line > 0)
        return HM_OK; /* only comments followed the last document */
    bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                  code == XML_ERROR_PARTIAL_CHAR || code == XML_ERROR_UNCLOSED_CDATA_SECTION;
    return is_cut ? leave_damaged(xml, "cut short", "an element is not closed")
                  : leave_damaged(xml, "malformed", XML_ErrorString(code));
}

/* Whether a declaration or the root's tag starts `text`, or may with more of it. */
static hm_verdict starts_document(const hm_xml *xml, hm_text text)
{
    size_t size = 1, local = 1;
    for (; size < text.size && (unsigned char)text.data[size] > ' ' &&
           !strchr("<>/", text.data[size]);
         size++) {
        if (size > HM_XML_MAX_NAME_BYTES)
            return HM_VERDICT_NO;
        local = text.data[size] == ':' ? size + 1 : local;
    }
    if (size == text.size)
        return HM_VERDICT_NEEDS_MORE;
    hm_text name = {text.data + local, size - local};
    bool starts = hm_text_is_like(name, "?xml") || hm_text_is_like(name, xml->handlers.root);
    return starts ? HM_VERDICT_YES : HM_VERDICT_NO;
}

/* Drops unread text up to the next document, or up to what may yet be its start. */
static void seek_document(hm_xml *xml)
{
    size_t at = 0;
    for (; at < xml->unread.size; at++) {
        hm_text rest = {xml->unread.data + at, xml->unread.size - at};
        hm_verdict match = *rest.data == '<' ? starts_document(xml, rest) : HM_VERDICT_NO;
        xml->is_seeking = match != HM_VERDICT_YES;
        if (match != HM_VERDICT_NO)
            break;
        xml->earlier_lines += *rest.data == '\n';
    }
    hm_bytes_drop_front(&xml->unread, at);
}

/* Parses up to the end of `text` or of a root element. */
static hm_status parse(hm_xml *xml, hm_text text, bool is_last)
{
    /* expat takes no space before a declaration. */
    for (; !xml->in_document && text.size > 0 && (unsigned char)*text.data <= ' '; text.size--)
        xml->earlier_lines += *text.data++ == '\n';
    xml->in_document |= text.size > 0;
    if (!xml->in_document)
        return HM_OK;
    xml->bytes_since_event += text.size;
    enum XML_Status outcome = XML_Parse(xml->expat, text.data, (int)text.size, is_last);
    if (xml->status != HM_OK || xml->has_left)
        return xml->status;
    if (outcome != XML_STATUS_OK)
        return fail_as_expat_says(xml);
    if (xml->bytes_since_event > HM_XML_MAX_TAG_BYTES)
        return hm_intake_fail(xml->intake, hm_xml_line(xml), xml->err,
                              "an XML tag or comment is longer than the limit of %d bytes",
                              HM_XML_MAX_TAG_BYTES);
    return HM_OK;
}

static void restart(hm_xml *xml)
{
    xml->earlier_lines = xml->end_line - 1;
    xml->in_document = xml->has_left = false;
    xml->depth = 0;
    xml->bytes_since_event = 0;
    XML_ParserReset(xml->expat, "UTF-8");
    hm_directory_free(&xml->names);
    memset(xml->recent, 0, sizeof xml->recent);
    set_handlers(xml);
}

static hm_status parse_documents(hm_xml *xml, hm_text text, bool is_last)
{
    hm_status status = xml->is_seeking
                           ? hm_bytes_append(&xml->unread, text.data, text.size, xml->err)
                           : parse(xml, text, is_last);
    while (status == HM_OK && (xml->has_left || xml->is_seeking)) {
        if (xml->has_left)
            restart(xml);
        if (xml->is_seeking)
            seek_document(xml);
        if (xml->is_seeking)
            break;
        hm_bytes next = xml->unread;
        xml->unread = (hm_bytes){0};
        status = parse(xml, (hm_text){next.data, next.size}, is_last);
        hm_bytes_free(&next);
    }
    return status;
}

hm_status hm_xml_feed(hm_xml *xml, hm_text text, hm_error *err)
{
    xml->err = err;
    for (size_t at = 0; at < text.size; at += LARGEST_PIECE)
        HM_TRY(parse_documents(
            xml, (hm_text){text.data + at, hm_min_size(text.size - at, LARGEST_PIECE)}, false));
    return HM_OK;
}

hm_status hm_xml_end(hm_xml *xml, hm_error *err)
{
    xml->err = err;
    return parse_documents(xml, (hm_text){"", 0}, true);
}

void hm_xml_destroy(hm_xml *xml)
{
    if (!xml)
        return;
    XML_ParserFree(xml->expat);
    hm_directory_free(&xml->names);
    hm_bytes_free(&xml->unread);
    hm_xml_namespaces_free(&xml->namespaces);
    free(xml);
}
