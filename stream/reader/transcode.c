#include "stream/reader/transcode.h"

#include "stream/intake/state.h"
#include "stream/text/ascii.h"
#include "stream/text/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>

enum { BUFFER_SIZE = 64 << 10, LONGEST_CHARACTER = 16, ASCII_BLOCK = 128 };

static const char ASSUMED_CODE_PAGE[] = "WINDOWS-1252";

typedef struct {
    hm_filter filter;
    iconv_t converter;
    bool has_converter;
    bool is_stated, is_utf8, saw_multibyte;
    uint64_t offset;             /* of the first byte that is not yet converted */
    char cut[LONGEST_CHARACTER]; /* a character that the last piece left incomplete */
    size_t cut_size;
    char buffer[BUFFER_SIZE];
} transcoder;

static bool open_converter(const char *encoding, iconv_t *converter)
{
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool hm_encoding_is_known(const char *encoding)
{
    iconv_t converter;
    if (!*encoding || !open_converter(encoding, &converter))
        return false;
    iconv_close(converter);
    return true;
}

static size_t valid_prefix(hm_text text, bool *saw_multibyte)
{
    size_t at = 0;
    while (at < text.size) {
        size_t end = hm_min_size(at + ASCII_BLOCK, text.size);
        if (hm_is_ascii((hm_text){text.data + at, end - at}))
            at = end;
        while (at < end) {
            size_t length = hm_utf8_length((hm_text){text.data + at, text.size - at});
            if (length == 0 || length > text.size - at)
                return at;
            *saw_multibyte |= length > 1;
            at += length;
        }
    }
    return at;
}

static hm_status pass_on(transcoder *self, const char *text, size_t size, hm_error *err)
{
    return size > 0 ? self->filter.next->feed(self->filter.next, text, size, err) : HM_OK;
}

static void consume(transcoder *self, hm_text *text, size_t size)
{
    self->offset += size;
    *text = (hm_text){text->data + size, text->size - size};
}

static hm_status fail_at(transcoder *self, const char *cause, hm_error *err)
{
    return hm_intake_fail(self->filter.intake, 0, err,
                          "byte %" PRIu64 " %s %s; if the text has another encoding, name it with "
                          "`encoding`",
                          self->offset + 1, cause, self->filter.intake->info.encoding);
}

/* Windows reads the five bytes that its code page leaves out as the controls of that number. */
static hm_status pass_unassigned_byte(transcoder *self, hm_text *text, hm_error *err)
{
    const char control[] = {'\xc2', text->data[0]};
    consume(self, text, 1);
    return pass_on(self, control, sizeof control, err);
}

/* Leaves in `text` only a character that is incomplete. */
static hm_status convert(transcoder *self, hm_text *text, hm_error *err)
{
    while (text->size > 0) {
        char *in = (char *)text->data, *out = self->buffer;
        size_t in_left = text->size, out_left = BUFFER_SIZE;
        bool stopped = iconv(self->converter, &in, &in_left, &out, &out_left) == (size_t)-1;
        int cause = stopped ? errno : 0;
        consume(self, text, text->size - in_left);
        HM_TRY(pass_on(self, self->buffer, BUFFER_SIZE - out_left, err));
        if (cause == EINVAL && text->size < LONGEST_CHARACTER)
            break;
        if (cause == 0 || cause == E2BIG)
            continue;
        if (self->is_stated)
            return fail_at(self, "is not valid", err);
        HM_TRY(pass_unassigned_byte(self, text, err));
    }
    return HM_OK;
}

/* Deals with the first byte of `text`, which is not UTF-8. */
static hm_status fall_back(transcoder *self, hm_text *text, hm_error *err)
{
    if (!self->is_stated && !self->has_converter)
        self->has_converter = open_converter(ASSUMED_CODE_PAGE, &self->converter);
    if (!self->has_converter)
        return fail_at(self, "is not valid", err);
    if (!self->saw_multibyte) {
        self->is_utf8 = false;
        hm_intake_set_encoding(self->filter.intake, ASSUMED_CODE_PAGE);
        hm_intake_note(self->filter.intake, false,
                       "the text is not UTF-8 (at byte %" PRIu64 "), so it is read as "
                       "Windows-1252; `encoding` names another code page",
                       self->offset + 1);
        return HM_OK;
    }
    hm_intake_note(self->filter.intake, true,
                   "the text is UTF-8 with stray bytes (the first is byte %" PRIu64 "), which are "
                   "read as Windows-1252; `encoding` names another encoding",
                   self->offset + 1);
    hm_text stray = {text->data, 1};
    *text = (hm_text){text->data + 1, text->size - 1};
    return convert(self, &stray, err);
}

/* Leaves in `text` only a character that is incomplete. */
static hm_status take(transcoder *self, hm_text *text, bool is_last, hm_error *err)
{
    while (self->is_utf8) {
        size_t valid = valid_prefix(*text, &self->saw_multibyte);
        HM_TRY(pass_on(self, text->data, valid, err));
        consume(self, text, valid);
        if (text->size == 0 || (hm_utf8_length(*text) > 0 && (!is_last || self->is_stated)))
            return HM_OK;
        HM_TRY(fall_back(self, text, err));
    }
    return convert(self, text, err);
}

static hm_status take_and_keep_the_rest(transcoder *self, hm_text text, bool is_last, hm_error *err)
{
    HM_TRY(take(self, &text, is_last, err));
    memmove(self->cut, text.data, text.size);
    self->cut_size = text.size;
    return HM_OK;
}

static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    transcoder *self = (transcoder *)base;
    for (; self->cut_size > 0 && size > 0; size--) {
        self->cut[self->cut_size] = *bytes++;
        HM_TRY(take_and_keep_the_rest(self, (hm_text){self->cut, self->cut_size + 1}, false, err));
    }
    return size > 0 ? take_and_keep_the_rest(self, (hm_text){bytes, size}, false, err) : HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    transcoder *self = (transcoder *)base;
    HM_TRY(take_and_keep_the_rest(self, (hm_text){self->cut, self->cut_size}, true, err));
    if (self->cut_size > 0)
        return fail_at(self, "starts a character that is cut short in", err);
    if (!self->is_utf8) {
        /* Some code pages hold a letter back in case an accent follows. */
        char *out = self->buffer;
        size_t out_left = BUFFER_SIZE;
        iconv(self->converter, NULL, NULL, &out, &out_left);
        HM_TRY(pass_on(self, self->buffer, BUFFER_SIZE - out_left, err));
    }
    return self->filter.next->end(self->filter.next, err);
}

static void destroy(hm_parser *base)
{
    transcoder *self = (transcoder *)base;
    if (self->has_converter)
        iconv_close(self->converter);
    hm_parser_destroy(self->filter.next);
    free(self);
}

hm_status hm_transcode_stage_create(hm_intake *intake, const char *encoding, hm_parser *next,
                                    hm_parser **out, hm_error *err)
{
    transcoder *self = HM_NEW(transcoder, 1);
    if (!self) {
        hm_parser_destroy(next);
        return hm_out_of_memory(err);
    }
    self->filter = (hm_filter){{feed, hm_filter_idle, end, destroy}, intake, next};
    self->is_stated = encoding != NULL;
    self->is_utf8 = !encoding || hm_text_rank(hm_text_of(encoding), "utf-8 utf8");
    hm_intake_set_encoding(intake, self->is_utf8 ? "UTF-8" : encoding);
    *out = &self->filter.base;
    if (self->is_utf8)
        return HM_OK;
    self->has_converter = open_converter(encoding, &self->converter);
    if (self->has_converter)
        return HM_OK;
    return hm_intake_fail(intake, 0, err,
                          "the encoding \"%s\" is unknown here; name it with `encoding`", encoding);
}
