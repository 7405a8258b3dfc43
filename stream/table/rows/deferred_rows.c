#include "stream/table/rows/deferred_rows.h"

void hm_deferred_rows_start(hm_deferred_rows *deferred, const hm_layout *layout)
{
    deferred->filled_count = 0;
    for (hm_role role = 0; role < HM_ROLES; role++) {
        deferred->cells[role] = (hm_text){"", 0};
        if (hm_layout_has(layout, role))
            deferred->filled[deferred->filled_count++] = role;
    }
}

static hm_status fail_as_ambiguous(const hm_deferred_rows *deferred, hm_intake *intake,
                                   hm_error *err)
{
    return hm_intake_fail(intake, deferred->ambiguity_line, err, "%s", deferred->ambiguity.message);
}

hm_status hm_deferred_rows_check(const hm_deferred_rows *deferred, hm_intake *intake, hm_error *err)
{
    return deferred->bytes.size ? fail_as_ambiguous(deferred, intake, err) : HM_OK;
}

static void note_ambiguity(hm_deferred_rows *deferred, uint64_t line, const hm_error *cause)
{
    deferred->ambiguity = *cause;
    deferred->ambiguity_line = line;
}

/* A live feed can't wait: it might stay silent for days, and then fail. */
static hm_status defer(hm_deferred_rows *deferred, hm_intake *intake, hm_row_place place,
                       hm_error *err)
{
    if (deferred->bytes.size > HM_MAX_DEFERRED_BYTES || hm_intake_options(intake)->live)
        return fail_as_ambiguous(deferred, intake, err);
    HM_TRY(hm_bytes_append(&deferred->bytes, &place, sizeof place, err));
    for (size_t i = 0; i < deferred->filled_count; i++) {
        hm_text cell = deferred->cells[deferred->filled[i]];
        uint32_t size = (uint32_t)cell.size;
        HM_TRY(hm_bytes_append(&deferred->bytes, &size, sizeof size, err));
        HM_TRY(hm_bytes_append(&deferred->bytes, cell.data, cell.size, err));
    }
    return HM_OK;
}

/* Makes the deferred row at `at` the current row, and returns where the next one starts. */
static size_t load(hm_deferred_rows *deferred, size_t at, hm_row_place *place)
{
    const char *bytes = deferred->bytes.data;
    memcpy(place, bytes + at, sizeof *place);
    at += sizeof *place;
    for (size_t i = 0; i < deferred->filled_count; i++) {
        uint32_t size;
        memcpy(&size, bytes + at, sizeof size);
        deferred->cells[deferred->filled[i]] = (hm_text){bytes + at + sizeof size, size};
        at += sizeof size + size;
    }
    return at;
}

static hm_status take_deferred(hm_deferred_rows *deferred, hm_interpreter *interpreter,
                               hm_error *err)
{
    for (size_t at = 0, next; at < deferred->bytes.size; at = next) {
        hm_row_place place;
        bool ambiguous;
        next = load(deferred, at, &place);
        HM_TRY(hm_interpreter_take(interpreter, deferred->cells, place, &ambiguous, err));
        if (ambiguous) {
            note_ambiguity(deferred, place.line, err);
            hm_bytes_drop_front(&deferred->bytes, at);
            return HM_OK;
        }
    }
    hm_bytes_free(&deferred->bytes);
    return HM_OK;
}

__attribute__((cold)) static hm_status take_while_deferring(hm_deferred_rows *deferred,
                                                            hm_interpreter *interpreter,
                                                            hm_row_place place, hm_error *err)
{
    char mark = interpreter->decimals.known;
    hm_date_order order = interpreter->times.order;
    HM_TRY(hm_interpreter_learn(interpreter, deferred->cells, place.line, err));
    HM_TRY(defer(deferred, interpreter->intake, place, err));
    bool learned = mark != interpreter->decimals.known || order != interpreter->times.order;
    return learned ? take_deferred(deferred, interpreter, err) : HM_OK;
}

hm_status hm_deferred_rows_take(hm_deferred_rows *deferred, hm_interpreter *interpreter, hm_row row,
                                hm_row_place place, hm_error *err)
{
    const size_t *columns = interpreter->layout.columns;
    for (const hm_role *role = deferred->filled, *end = role + deferred->filled_count; role < end;
         role++)
        deferred->cells[*role] = hm_row_cell(row, columns[*role]);
    if (deferred->bytes.size)
        return take_while_deferring(deferred, interpreter, place, err);
    bool ambiguous;
    HM_TRY(hm_interpreter_take(interpreter, deferred->cells, place, &ambiguous, err));
    if (!ambiguous)
        return HM_OK;
    note_ambiguity(deferred, place.line, err);
    return defer(deferred, interpreter->intake, place, err);
}
