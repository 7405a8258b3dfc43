#include "result/label_rows.h"

#include "options/values.h"

#include <string.h>

enum { CURVES_AT_ONCE = 8192 };

static bool is_among(char byte, const char *set)
{
    return byte && strchr(set, byte);
}

/* A spreadsheet runs a cell that starts with one of these, quoted or not, unless it is a number.
 * An id with apostrophes before it gets one more, so that taking one off always restores it. */
static bool looks_like_formula(text id)
{
    size_t first = 0;
    while (first + 1 < id.size && id.bytes[first] == '\'')
        first++;
    if (!is_among(id.bytes[first], "=+-@\t\r"))
        return false;
    char word[HM_MAX_ID_BYTES + 1];
    snprintf(word, sizeof word, "%.*s", (int)id.size, id.bytes);
    double number;
    return !value_number(word, &number);
}

/* Semicolons and tabs separate cells in some spreadsheets. */
static bool needs_quotes(text id)
{
    bool special = id.bytes[0] == ' ' || id.bytes[id.size - 1] == ' ';
    for (size_t i = 0; i < id.size; i++) {
        unsigned char byte = (unsigned char)id.bytes[i];
        special |= byte < ' ' || byte == '"' || byte == ',' || byte == ';';
    }
    return special;
}

static void write_id(output *out, text id)
{
    bool quoted = needs_quotes(id);
    if (quoted)
        output_byte(out, '"');
    if (looks_like_formula(id))
        output_byte(out, '\'');
    if (!quoted) {
        output_bytes(out, id.bytes, id.size);
        return;
    }
    for (size_t i = 0; i < id.size; i++) {
        if (id.bytes[i] == '"')
            output_byte(out, '"');
        output_byte(out, id.bytes[i]);
    }
    output_byte(out, '"');
}

void label_header_write(output *out)
{
    output_string(out, "id,cluster,distance\n");
}

void label_row_write(output *out, const label_row *row)
{
    if (row->id.size > 0)
        write_id(out, row->id);
    else
        output_integer(out, row->position);
    output_byte(out, ',');
    output_integer(out, row->cluster);
    output_byte(out, ',');
    output_number(out, row->distance);
    output_byte(out, '\n');
}

hm_status labelling_add(labelling *work, const hm_curves *curves, hm_error *err)
{
    uint32_t nearest[CURVES_AT_ONCE];
    double distances[CURVES_AT_ONCE];
    for (size_t first = 0; first < curves->count; first += CURVES_AT_ONCE) {
        size_t left = curves->count - first;
        hm_curves part =
            hm_curves_slice(curves, first, left < CURVES_AT_ONCE ? left : CURVES_AT_ONCE);
        TRY(hm_labeller_assign(work->labeller, &part, nearest, distances, err));
        for (size_t i = 0; i < part.count; i++) {
            label_row row = {text_of_id(&part, i), work->count++, nearest[i], distances[i]};
            work->take(work->context, &row);
        }
    }
    return HM_OK;
}
