#include "stream/reader/transcode.h"

#include "stream/intake/state.h"
#include "stream/text/ascii.h"
#include "stream/text/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>

enum {
    BUFFER_SIZE = 64 << 10,
    LONGEST_CHARACTER = 16,
    ASCII_BLOCK = 128,
    UPPER_HALF = 128,
    LONGEST_STRAY = 3
};

static const char ASSUMED_CODE_PAGE[] = "WINDOWS-1252";

typedef struct {
    hm_filter filter;
    iconv_t converter;
    bool has_converter;
    bool is_stated, is_utf8, saw_multibyte;
    uint64_t first_stray; /* the first byte, from 1, that was not UTF-8; 0: none */
    char strays[UPPER_HALF][LONGEST_STRAY + 1]; /* each such byte as UTF-8, once it has been met */
    uint64_t offset;                            /* of the first byte that is not yet converted */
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
    HM_TRY(hm_parser_idle(self->filter.next, err));
    return hm_intake_fail(self->filter.intake, 0, err,
                          "byte %" PRIu64 " %s %s; if the text has another encoding, name it with "
                          "`encoding`",
                          self->offset + 1, cause, self->filter.intake->info.encoding);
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
        if (cause != 0 && cause != E2BIG)
            return fail_at(self, "is not valid", err);
    }
    return HM_OK;
}

/* NULL if the code page is not installed. */
static const char *stray_as_utf8(transcoder *self, char byte)
{
    char *known = self->strays[(unsigned char)byte - UPPER_HALF], *in = &byte, *out = known;
    if (*known)
        return known;
    if (!self->has_converter &&
        !(self->has_converter = open_converter(ASSUMED_CODE_PAGE, &self->converter)))
        return NULL;
    size_t in_left = 1, out_left = LONGEST_STRAY;
    /* Windows reads the five bytes that its code page leaves out as the controls of that number. */
    if (iconv(self->converter, &in, &in_left, &out, &out_left) == (size_t)-1) {
        known[0] = '\xc2';
        known[1] = byte;
    }
    return known;
}

/* Whether a valid UTF-8 character could as well be a letter and its punctuation in Windows-1252, as
 * the bytes of "é", a no-break space and "»" are. No word ends in the commonest first bytes. */
static bool may_be_code_page(hm_text character)
{
    static const char AFTER_WORDS[] = "\x85\x91\x92\x93\x94\x96\x97\x99\xa0\xab\xae\xbb";
    static const char IN_CAPITALS[] = "\x8a\x8e\x9a\x9e"; /* S and Z with a caron */
    if (strchr("\xc2\xc3\xe2", character.data[0]))
        return false;
    for (size_t i = 1; i < character.size; i++)
        if (!strchr(AFTER_WORDS, character.data[i]) && !strchr(IN_CAPITALS, character.data[i]))
            return false;
    return true;
}

static void note_strays(transcoder *self)
{
    hm_intake *intake = self->filter.intake;
    hm_intake_set_encoding(intake, self->saw_multibyte ? "UTF-8" : ASSUMED_CODE_PAGE);
    if (self->saw_multibyte)
        hm_intake_note(intake, true,
                       "the text is UTF-8 with stray bytes (the first is byte %" PRIu64 "), which "
                       "are read as Windows-1252; `encoding` names another encoding",
                       self->first_stray);
    else
        hm_intake_note(intake, false,
                       "the text is not UTF-8 (at byte %" PRIu64 "), so it is read as "
                       "Windows-1252; `encoding` names another code page",
                       self->first_stray);
}

/* Takes the next character of text that has had stray bytes, and gives it as UTF-8. It gives no
 * bytes for one that is incomplete. */
static hm_status take_mixed(transcoder *self, hm_text *text, bool is_last, hm_text *out,
                            hm_error *err)
{
    size_t length = hm_utf8_length(*text);
    *out = (hm_text){text->data, length <= text->size ? length : 0};
    if (length > text->size && !is_last)
        return HM_OK;
    if (out->size > 0 && (self->saw_multibyte || !may_be_code_page(*out))) {
        if (!self->saw_multibyte) {
            self->saw_multibyte = true;
            note_strays(self);
        }
        consume(self, text, length);
        return HM_OK;
    }
    const char *stray = stray_as_utf8(self, *text->data);
    if (!stray)
        return fail_at(self, "is not valid", err);
    *out = hm_text_of(stray);
    consume(self, text, 1);
    return HM_OK;
}

/* Leaves in `text` only a character that is incomplete. */
static hm_status convert_mixed(transcoder *self, hm_text *text, bool is_last, hm_error *err)
{
    size_t used = 0;
    for (hm_text next = *text; text->size > 0 && next.size > 0;) {
        size_t most = hm_min_size(text->size, ASCII_BLOCK);
        next = (hm_text){text->data, hm_is_ascii((hm_text){text->data, most}) ? most : 0};
        while (next.size < most && (unsigned char)next.data[next.size] < UPPER_HALF)
            next.size++;
        if (next.size > 0)
            consume(self, text, next.size);
        else
            HM_TRY(take_mixed(self, text, is_last, &next, err));
        memcpy(self->buffer + used, next.data, next.size);
        used += next.size;
        if (used > BUFFER_SIZE - ASCII_BLOCK) {
            HM_TRY(pass_on(self, self->buffer, used, err));
            used = 0;
        }
    }
    return pass_on(self, self->buffer, used, err);
}

/* Leaves in `text` only a character that is incomplete. */
static hm_status take(transcoder *self, hm_text *text, bool is_last, hm_error *err)
{
    if (!self->is_utf8)
        return convert(self, text, err);
    if (self->first_stray == 0) {
        size_t valid = valid_prefix(*text, &self->saw_multibyte);
        HM_TRY(pass_on(self, text->data, valid, err));
        consume(self, text, valid);
        if (text->size == 0 || (hm_utf8_length(*text) > 0 && (!is_last || self->is_stated)))
            return HM_OK;
        if (self->is_stated)
            return fail_at(self, "is not valid", err);
        self->first_stray = self->offset + 1;
        note_strays(self);
    }
    return convert_mixed(self, text, is_last, err);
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

static hm_status flush(transcoder *self, hm_error *err)
{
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
    return HM_OK;
}

static hm_status end(hm_parser *base, hm_error *err)
{
    transcoder *self = (transcoder *)base;
    HM_TRY(flush(self, err));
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

static hm_status start(transcoder *self, const char *encoding, hm_error *err)
{
    self->is_stated = encoding != NULL;
    self->is_utf8 = !encoding || hm_text_rank(hm_text_of(encoding), "utf-8 utf8");
    hm_intake_set_encoding(self->filter.intake, self->is_utf8 ? "UTF-8" : encoding);
    if (self->is_utf8 || (self->has_converter = open_converter(encoding, &self->converter)))
        return HM_OK;
    return hm_intake_fail(self->filter.intake, 0, err,
                          "the encoding \"%s\" is unknown here; name it with `encoding`", encoding);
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
    *out = &self->filter.base;
    return start(self, encoding, err);
}

hm_status hm_transcode_stage_switch(hm_parser *stage, const char *encoding, hm_error *err)
{
    transcoder *self = (transcoder *)stage;
    HM_TRY(flush(self, err));
    if (self->has_converter)
        iconv_close(self->converter);
    self->has_converter = self->saw_multibyte = false;
    self->first_stray = 0;
    return start(self, encoding, err);
}
