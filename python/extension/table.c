/* For tables in columns: the guess of what each holds, WKB, and what an EPSG code means. */
#include "fields.h"

#include <hausmeans/epsg.h>
#include <hausmeans/table.h>

// clang-format off
#define GUESS(member) FIELD(hm_table_columns, member)
static const field GUESS_FIELDS[] = {
    INLINE_FIELD(hm_table_columns, columns), GUESS(second_id), GUESS(other_id), GUESS(date),
    GUESS(units), GUESS(has_points), GUESS(needs_reader), GUESS(minus_one_is_no_id), {0}};

static const field WKB_FIELDS[] = {
    FIELD(hm_wkb_curves, curves), ARRAY_FIELD(hm_wkb_curves, rows, curves.count),
    FIELD(hm_wkb_curves, srid), FIELD(hm_wkb_curves, all_points), {0}};

static const field EPSG_FIELDS[] = {
    FIELD(hm_epsg_system, kind), FIELD(hm_epsg_system, factor),
    FIELD(hm_epsg_system, prime_meridian), {0}};
// clang-format on

/* `cells` is a list of bytes, row after row, that starts with the names. */
FUNCTION(table_guess)
{
    hm_table_sample sample = {.size = sizeof sample, .note = append_note};
    PyObject *list, *dict;
    Py_ssize_t width;
    int is_whole;
    hm_reader_options options;
    if (!PyArg_ParseTuple(arguments, "yO!npOO", &sample.name, &PyList_Type, &list, &width,
                          &is_whole, &dict, &sample.context) ||
        !reader_options_from_dict(dict, &options))
        return NULL;
    Py_ssize_t count = PyList_Size(list);
    if (width < 1 || count < width)
        return PyErr_Format(PyExc_ValueError, "%s has no columns", sample.name);
    const char **cells = calloc((size_t)count, sizeof *cells);
    if (!cells)
        return PyErr_NoMemory();
    bool ok = true;
    for (Py_ssize_t i = 0; ok && i < count; i++)
        ok = text_borrow(PyList_GetItem(list, i), &cells[i]);
    sample.names = cells;
    sample.cells = cells + width;
    sample.column_count = (size_t)width;
    sample.row_count = (size_t)(count / width - 1);
    sample.is_whole = is_whole;
    hm_table_columns found = {.size = sizeof found};
    hm_error err = {0};
    ok = ok && hm_table_guess(&sample, &options, &found, &err) == HM_OK && !PyErr_Occurred();
    free((void *)cells);
    return ok ? fields_to_dict(GUESS_FIELDS, &found) : raise_failure(&err);
}

FUNCTION(wkb_decode)
{
    PyObject *dict;
    Py_ssize_t count, first_row;
    const char *bytes;
    const size_t *offsets;
    if (!PyArg_ParseTuple(arguments, "Onn", &dict, &count, &first_row) ||
        !texts_from_dict(dict, (size_t)count, &bytes, &offsets))
        return NULL;
    hm_wkb_decoder *decoder;
    const hm_wkb_curves *found = NULL;
    hm_error err;
    hm_status status = hm_wkb_decoder_create(&decoder, &err);
    if (status == HM_OK)
        WITHOUT_GIL(status = hm_wkb_decode(decoder, bytes, (const int64_t *)offsets, (size_t)count,
                                           (uint64_t)first_row, &found, &err));
    PyObject *answer = status == HM_OK ? fields_to_dict(WKB_FIELDS, found) : raise_failure(&err);
    hm_wkb_decoder_destroy(decoder);
    return answer;
}

FUNCTION(epsg_describe)
{
    unsigned code;
    return PyArg_ParseTuple(arguments, "I", &code)
               ? fields_to_dict(EPSG_FIELDS, hm_epsg_describe(code))
               : NULL;
}

PyMethodDef TABLE_METHODS[] = {ENTRY(table_guess), ENTRY(wkb_decode), ENTRY(epsg_describe), {0}};
