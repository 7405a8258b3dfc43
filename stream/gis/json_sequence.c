#include "stream/gis/json_sequence.h"

#include "stream/text/ascii.h"

enum { RECORD_SEPARATOR = 0x1e, LONGEST_MEMBER = 4 << 20 };

static const char CUT_SHORT[] = "the JSON is cut short: a bracket is not closed";

hm_status hm_json_sequence_init(hm_json_sequence *sequence, hm_intake *intake,
                                hm_json_handler *handle, hm_json_abandon *abandon, void *context,
                                hm_error *err)
{
    *sequence = (hm_json_sequence){.intake = intake, .abandon = abandon, .context = context};
    return hm_json_create(handle, context, &sequence->json, err);
}

static bool is_fault(const hm_json_sequence *self, hm_status status)
{
    return status == HM_ERR_DATA && hm_json_is_malformed(self->json);
}

static hm_status parse(hm_json_sequence *self, hm_text text, hm_error *err)
{
    hm_status status = hm_json_feed(self->json, text, err);
    if (hm_json_values(self->json) != self->values) {
        self->values = hm_json_values(self->json);
        self->value_line = hm_json_sequence_line(self);
        self->value_indent = self->indent;
        self->keeps_member = false;
        self->member_line = 0;
    }
    return status;
}

static hm_status drop_value(hm_json_sequence *self, hm_json_fault fault, uint64_t line,
                            hm_error *err)
{
    fault.is_record |=
        self->has_separators ||
        (!fault.spans_lines && (self->values > 1 || hm_intake_options(self->intake)->live));
    HM_TRY(self->abandon(self->context, &fault, err));
    hm_json_restart(self->json);
    self->keeps_member = false;
    return hm_intake_bad(self->intake, line, err, "%s", fault.cause);
}

/* Passes on `status`, unless it is a fault in the text that can be stepped over. */
static hm_status recover(hm_json_sequence *self, hm_status status, hm_error *err)
{
    if (!is_fault(self, status))
        return status;
    hm_error cause = *err;
    uint64_t line = hm_json_sequence_line(self);
    if (self->keeps_member && self->member_line == line) { /* two damaged lines in a row */
        HM_TRY(drop_value(self, (hm_json_fault){.cause = CUT_SHORT, .spans_lines = true},
                          self->value_line, err));
    }
    bool spans_lines = hm_json_is_open(self->json) && self->value_line < line;
    self->state = spans_lines ? HM_JSON_SKIPPING_VALUE : HM_JSON_SKIPPING_LINE;
    return drop_value(self, (hm_json_fault){.cause = cause.message, .spans_lines = spans_lines},
                      line, err);
}

/* The member holds no separator and no line that starts a value, so it takes no further member. */
static hm_status read_member_again(hm_json_sequence *self, hm_error *err)
{
    hm_lines lines = self->lines;
    self->lines = (hm_lines){self->member_line - 1, false};
    hm_status status = HM_OK;
    for (hm_text rest = {self->member.data, self->member.size}; rest.size && status == HM_OK;) {
        const char *end = memchr(rest.data, '\n', rest.size);
        size_t size = end ? (size_t)(end - rest.data) + 1 : rest.size;
        status = parse(self, (hm_text){rest.data, size}, err);
        self->lines.ended += status == HM_OK;
        rest = (hm_text){rest.data + size, rest.size - size};
    }
    if (status == HM_OK)
        status = hm_json_end(self->json, err);
    status = recover(self, status, err);
    self->lines = lines;
    return status;
}

/* The open value is cut short, as something else starts or the input ends. */
static hm_status drop_cut_value(hm_json_sequence *self, bool is_followed, hm_error *err)
{
    bool has_member = self->keeps_member && !self->has_delivered;
    bool spans_lines = !has_member && self->text_line > self->value_line;
    hm_json_fault fault = {CUT_SHORT, is_followed && !spans_lines, spans_lines, !is_followed};
    HM_TRY(drop_value(self, fault, self->value_line, err));
    return has_member && !self->has_delivered ? read_member_again(self, err) : HM_OK;
}

static hm_status end_value(hm_json_sequence *self, bool is_followed, hm_error *err)
{
    if (hm_json_is_open(self->json))
        HM_TRY(drop_cut_value(self, is_followed, err));
    else
        HM_TRY(recover(self, hm_json_end(self->json, err), err));
    self->state = HM_JSON_READING;
    return HM_OK;
}

static hm_status keep_member(hm_json_sequence *self, hm_text text, hm_error *err)
{
    self->keeps_member = self->member.size + text.size <= LONGEST_MEMBER;
    return self->keeps_member ? hm_bytes_append(&self->member, text.data, text.size, err) : HM_OK;
}

static hm_status take_text(hm_json_sequence *self, hm_text text, hm_error *err)
{
    if (self->state != HM_JSON_READING)
        return HM_OK;
    if (self->keeps_member)
        HM_TRY(keep_member(self, text, err));
    return recover(self, parse(self, text, err), err);
}

/* A line starts with a bracket, where the next value would, while one is still open. */
static hm_status try_bracket(hm_json_sequence *self, hm_text bracket, hm_error *err)
{
    bool skips_bad = hm_intake_options(self->intake)->skip_bad;
    bool follows_first_line = self->text_line == self->value_line;
    hm_status status = parse(self, bracket, err);
    if (is_fault(self, status) && (skips_bad || follows_first_line)) {
        HM_TRY(drop_cut_value(self, true, err));
        self->state = HM_JSON_READING;
        return take_text(self, bracket, err);
    }
    HM_TRY(recover(self, status, err));
    self->keeps_member = status == HM_OK && skips_bad && self->member_line == 0;
    self->member_line = hm_json_sequence_line(self);
    self->member.size = 0;
    return self->keeps_member ? keep_member(self, bracket, err) : HM_OK;
}

/* Takes the indent off `piece`, and the first character if that needs a closer look. */
static hm_status start_line(hm_json_sequence *self, hm_text *piece, hm_error *err)
{
    for (; piece->size > 0 && (*piece->data == ' ' || *piece->data == '\t'); self->indent++)
        *piece = (hm_text){piece->data + 1, piece->size - 1};
    if (piece->size == 0)
        return HM_OK;
    self->line_has_text = true;
    char first = *piece->data;
    if ((first == '{' || first == '[') && self->indent <= self->value_indent) {
        if (self->state == HM_JSON_SKIPPING_VALUE && first == '{')
            self->state = HM_JSON_READING;
        if (hm_json_is_open(self->json)) {
            HM_TRY(try_bracket(self, (hm_text){piece->data, 1}, err));
            *piece = (hm_text){piece->data + 1, piece->size - 1};
        }
    }
    if (first != RECORD_SEPARATOR)
        self->text_line = hm_json_sequence_line(self);
    return HM_OK;
}

static hm_status take_piece(void *context, hm_text piece, bool ends_line, hm_error *err)
{
    hm_json_sequence *self = context;
    if (!self->line_has_text)
        HM_TRY(start_line(self, &piece, err));
    for (const char *separator; (separator = memchr(piece.data, RECORD_SEPARATOR, piece.size));) {
        HM_TRY(take_text(self, hm_text_between(piece.data, separator), err));
        self->has_separators = true;
        HM_TRY(end_value(self, true, err));
        piece = hm_text_between(separator + 1, piece.data + piece.size);
    }
    HM_TRY(take_text(self, piece, err));
    if (!ends_line)
        return HM_OK;
    HM_TRY(take_text(self, (hm_text){"\n", 1}, err));
    if (self->state == HM_JSON_SKIPPING_LINE)
        self->state = HM_JSON_READING;
    self->line_has_text = false;
    self->indent = 0;
    return HM_OK;
}

hm_status hm_json_sequence_feed(hm_json_sequence *sequence, hm_text text, hm_error *err)
{
    return hm_lines_feed(&sequence->lines, text, take_piece, sequence, err);
}

hm_status hm_json_sequence_end(hm_json_sequence *sequence, hm_error *err)
{
    return end_value(sequence, false, err);
}

void hm_json_sequence_free(hm_json_sequence *sequence)
{
    hm_json_destroy(sequence->json);
    hm_bytes_free(&sequence->member);
}
