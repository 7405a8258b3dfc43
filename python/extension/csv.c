/* Spelling columns as CSV, for tables whose values only the reader's text parsers understand. Each
 * function fills an array of bytes that the caller has made large enough. */
#include "fields.h"

#include <math.h>

enum { PART_SIZE = sizeof "MULTILINESTRING ((), )", VERTEX_SIZE = 2 * HM_NUMBER_SIZE + 2 };

static char *put(char *at, const char *text)
{
    while (*text)
        *at++ = *text++;
    return at;
}

static char *put_number(char *at, double value)
{
    if (isfinite(value))
        return at + hm_number_format(value, at);
    return put(at, isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
}

static char *put_integer(char *at, int64_t value)
{
    char digits[HM_NUMBER_SIZE], *first = digits + sizeof digits;
    *--first = 0;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do
        *--first = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    return put(put(at, value < 0 ? "-" : ""), first);
}

/* Cells are written one after another, and `ends` gets where each stops. */
typedef struct {
    char *text;
    size_t *ends;
} cells;

static bool open_cells(PyObject *text, size_t size, PyObject *ends, size_t count, cells *out)
{
    out->text = array_target(text, size);
    out->ends = out->text ? array_target(ends, count * sizeof *out->ends) : NULL;
    return out->ends;
}

static void spell_all_numbers(const void *values, size_t count, bool are_integers, cells out)
{
    const int64_t *integers = values;
    const double *reals = values;
    char *at = out.text;
    for (size_t i = 0; i < count; i++) {
        if (are_integers)
            at = put_integer(at, integers[i]);
        else if (!isnan(reals[i]))
            at = put_number(at, reals[i]);
        out.ends[i] = (size_t)(at - out.text);
    }
}

FUNCTION(spell_numbers)
{
    PyObject *array, *text, *ends;
    int are_integers;
    const void *values;
    size_t size;
    cells out;
    if (!PyArg_ParseTuple(arguments, "OpOO", &array, &are_integers, &text, &ends) ||
        !array_borrow(array, 0, &values, &size))
        return NULL;
    size_t count = size / sizeof(double);
    if (!open_cells(text, count * HM_NUMBER_SIZE, ends, count, &out))
        return NULL;
    WITHOUT_GIL(spell_all_numbers(values, count, are_integers, out));
    Py_RETURN_NONE;
}

static char *put_vertices(char *at, const hm_curves *curves, size_t index)
{
    size_t first = curves->starts[index], end = curves->starts[index + 1];
    for (size_t i = first; i < end; i++) {
        at = put_number(put(at, i == first ? "(" : ","), curves->vertices[i].x);
        at = put_number(put(at, " "), curves->vertices[i].y);
    }
    return put(at, first == end ? "EMPTY" : ")");
}

typedef struct {
    hm_curves curves;
    const size_t *row_starts; /* into the curves; each row has at least one */
    size_t rows;
    const char *prefix;
    int are_points;
} geometries;

static void spell_all_geometries(const geometries *column, cells out)
{
    char *at = out.text;
    for (size_t row = 0; row < column->rows; row++) {
        size_t first = column->row_starts[row], end = column->row_starts[row + 1];
        bool is_multi = end - first > 1;
        at = put(put(at, column->prefix), is_multi             ? "MULTILINESTRING ("
                                          : column->are_points ? "POINT "
                                                               : "LINESTRING ");
        for (size_t i = first; i < end; i++)
            at = put_vertices(put(at, i == first ? "" : ","), &column->curves, i);
        at = put(at, is_multi ? ")" : "");
        out.ends[row] = (size_t)(at - out.text);
    }
}

FUNCTION(spell_geometries)
{
    PyObject *dict, *starts, *text, *ends;
    geometries column;
    Py_ssize_t rows;
    cells out;
    if (!PyArg_ParseTuple(arguments, "OOnspOO", &dict, &starts, &rows, &column.prefix,
                          &column.are_points, &text, &ends) ||
        !curves_from_dict(dict, &column.curves))
        return NULL;
    column.rows = (size_t)rows;
    column.row_starts = array_target(starts, (column.rows + 1) * sizeof(size_t));
    size_t count = column.curves.count;
    size_t size =
        count * (PART_SIZE + strlen(column.prefix)) + column.curves.starts[count] * VERTEX_SIZE;
    if (!column.row_starts || !open_cells(text, size, ends, column.rows, &out))
        return NULL;
    WITHOUT_GIL(spell_all_geometries(&column, out));
    Py_RETURN_NONE;
}

typedef struct {
    const char *text;
    const size_t *starts; /* NULL: every cell is empty */
} text_column;

static char *put_cell(char *at, const char *text, size_t size)
{
    bool is_plain = size == 0 || text[0] != '#';
    for (size_t i = 0; is_plain && i < size; i++)
        is_plain = text[i] != ',' && text[i] != '"' && text[i] != ';' && text[i] != '|' &&
                   (unsigned char)text[i] >= ' ';
    if (is_plain)
        return (char *)memcpy(at, text, size) + size;
    *at++ = '"';
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '"')
            *at++ = '"';
        *at++ = text[i];
    }
    *at++ = '"';
    return at;
}

static size_t join_all_rows(const text_column *columns, size_t width, size_t rows,
                            const char *ending, char *out)
{
    char *at = out;
    for (size_t row = 0; row < rows; row++) {
        for (const text_column *column = columns; column < columns + width; column++) {
            if (column->starts)
                at = put_cell(at, column->text + column->starts[row],
                              column->starts[row + 1] - column->starts[row]);
            *at++ = ',';
        }
        at = put(at, ending);
    }
    return (size_t)(at - out);
}

/* Each cell is followed by a comma, and each row by `ending`. */
FUNCTION(join_rows)
{
    PyObject *list, *text;
    Py_ssize_t count;
    const char *ending;
    if (!PyArg_ParseTuple(arguments, "O!nsO", &PyList_Type, &list, &count, &ending, &text))
        return NULL;
    size_t width = (size_t)PyList_Size(list), rows = (size_t)count;
    text_column *columns = calloc(width + 1, sizeof *columns);
    if (!columns)
        return PyErr_NoMemory();
    size_t size = rows * (3 * width + strlen(ending));
    bool ok = true;
    for (size_t i = 0; ok && i < width; i++) {
        ok = texts_from_dict(PyList_GetItem(list, (Py_ssize_t)i), rows, &columns[i].text,
                             &columns[i].starts);
        size += ok && columns[i].starts ? 2 * (columns[i].starts[rows] - columns[i].starts[0]) : 0;
    }
    char *out = ok ? array_target(text, size) : NULL;
    if (out)
        WITHOUT_GIL(size = join_all_rows(columns, width, rows, ending, out));
    free(columns);
    return out ? PyLong_FromSize_t(size) : NULL;
}

PyMethodDef CSV_METHODS[] = {ENTRY(spell_numbers), ENTRY(spell_geometries), ENTRY(join_rows), {0}};
