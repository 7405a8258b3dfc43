/* Readers, which deliver to Python functions. */
#include "fields.h"

#include <hausmeans/formats.h>
#include <unistd.h>

_Static_assert(sizeof(hm_origin) == 5 * sizeof(uint64_t), "the package reads five words a curve");

typedef struct {
    hm_reader *reader;
    PyObject *take_curves, *take_summary, *notes;
    bool point_rows;
    PyObject *given; /* borrowed, during reader_add_curves */
    hm_curves given_curves;
} python_reader;

static void destroy_reader(void *object)
{
    python_reader *state = object;
    hm_reader_destroy(state->reader);
    Py_XDECREF(state->take_curves);
    Py_XDECREF(state->take_summary);
    Py_XDECREF(state->notes);
    free(state);
}

static const handle_type READER = {"hausmeans.reader", destroy_reader};

static int as_reader(PyObject *handle, void *out)
{
    const python_reader *state = handle_get(&READER, handle);
    *(hm_reader **)out = state ? state->reader : NULL;
    return state != NULL;
}

/* The name of each input, by the address that origins hold. */
static PyObject *names_of_sources(const hm_origin *origins, size_t count)
{
    PyObject *names = PyDict_New();
    bool ok = names;
    for (size_t i = 0; ok && i < count; i++) {
        if (i > 0 && origins[i].source == origins[i - 1].source)
            continue;
        PyObject *address = PyLong_FromVoidPtr((void *)origins[i].source);
        PyObject *name = PyBytes_FromString(origins[i].source);
        ok = address && name && PyDict_SetItem(names, address, name) == 0;
        Py_XDECREF(address);
        Py_XDECREF(name);
    }
    return keep_if(ok, names);
}

/* Curves that need no preparing come out as the arrays that went in, which saves a copy. */
static PyObject *delivered_curves(const python_reader *state, const hm_curves *curves)
{
    const hm_curves *given = &state->given_curves;
    if (!state->given || curves->vertices != given->vertices || curves->starts != given->starts ||
        curves->count != given->count || curves->times != given->times)
        return curves_to_dict(curves);
    PyObject *dict = PyDict_Copy(state->given);
    return keep_if(dict && dict_put(dict, "units", PyLong_FromUnsignedLong(curves->units)), dict);
}

static PyObject *describe_delivery(const python_reader *state, const hm_curves *curves)
{
    PyObject *dict = PyErr_Occurred() ? NULL : delivered_curves(state, curves);
    const hm_origin *origins = hm_reader_origins(state->reader);
    if (!dict || !origins)
        return dict;
    const uint64_t *rows = state->point_rows ? hm_reader_point_rows(state->reader) : NULL;
    size_t first = curves->starts[0], vertices = curves->starts[curves->count] - first;
    bool ok =
        dict_put(dict, "origins", array_copy(origins, curves->count * sizeof *origins, "u8")) &&
        dict_put(dict, "sources", names_of_sources(origins, curves->count)) &&
        dict_put(dict, "point_rows",
                 array_copy(rows ? rows + first : NULL, vertices * sizeof *rows, "i8"));
    return keep_if(ok, dict);
}

static hm_status take_curves(void *context, const hm_curves *curves, hm_error *err)
{
    const python_reader *state = context;
    PyGILState_STATE gil = PyGILState_Ensure();
    hm_status status = call_with(state->take_curves, describe_delivery(state, curves), err);
    PyGILState_Release(gil);
    return status;
}

static hm_status take_summary(void *context, const hm_clusterer *summary, hm_error *err)
{
    const python_reader *state = context;
    hm_clusterer *copy;
    hm_status status = hm_clusterer_copy(summary, 1, &copy, err);
    if (status != HM_OK)
        return status;
    PyGILState_STATE gil = PyGILState_Ensure();
    status = call_with(state->take_summary, handle_new(&CLUSTERER, copy), err);
    PyGILState_Release(gil);
    return status;
}

static void take_note(void *context, bool warning, const char *text)
{
    append_note(((const python_reader *)context)->notes, warning, text);
}

FUNCTION(reader_create)
{
    PyObject *dict, *curves, *summary, *notes;
    hm_reader_options options;
    if (!PyArg_ParseTuple(arguments, "OOOO", &dict, &curves, &summary, &notes) ||
        !reader_options_from_dict(dict, &options))
        return NULL;
    python_reader *state = malloc(sizeof *state);
    if (!state)
        return PyErr_NoMemory();
    *state = (python_reader){.take_curves = Py_NewRef(curves),
                             .take_summary = Py_NewRef(summary),
                             .notes = Py_NewRef(notes),
                             .point_rows = options.point_rows};
    hm_sink sink = {state, take_curves, summary == Py_None ? NULL : take_summary, take_note, NULL};
    hm_error err;
    if (hm_reader_create(&options, &sink, &state->reader, &err) == HM_OK)
        return handle_new(&READER, state);
    destroy_reader(state);
    return raise_failure(&err);
}

FUNCTION(reader_begin)
{
    hm_reader *reader;
    const char *name;
    if (!PyArg_ParseTuple(arguments, "O&y", as_reader, &reader, &name))
        return NULL;
    hm_error err;
    return none_or_failure(hm_reader_begin(reader, name, &err), &err);
}

FUNCTION(reader_feed)
{
    hm_reader *reader;
    PyObject *block;
    const void *bytes;
    size_t size;
    if (!PyArg_ParseTuple(arguments, "O&O", as_reader, &reader, &block) ||
        !array_borrow(block, 0, &bytes, &size))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_reader_feed(reader, bytes, size, &err));
    return none_or_failure(status, &err);
}

FUNCTION(reader_add_curves)
{
    PyObject *handle, *dict;
    hm_curves curves;
    const void *times;
    if (!PyArg_ParseTuple(arguments, "OO", &handle, &dict) || !curves_from_dict(dict, &curves) ||
        !array_borrow(dict_item(dict, "vertex_times"), curves.starts[curves.count] * sizeof(double),
                      &times, NULL))
        return NULL;
    python_reader *state = handle_get(&READER, handle);
    if (!state)
        return NULL;
    state->given = dict;
    state->given_curves = curves;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_reader_add_curves(state->reader, &curves, times, &err));
    state->given = NULL;
    return none_or_failure(status, &err);
}

// clang-format off
#define EACH_POINT(member) ARRAY_FIELD(hm_points, member, count)
static const field POINTS_FIELDS[] = {
    FIELD(hm_points, count), FIELD(hm_points, units), EACH_POINT(x), EACH_POINT(y),
    EACH_POINT(times), EACH_POINT(weights), EACH_POINT(ids), {0}};

#define INFO(member) FIELD(hm_reader_info, member)
static const field INFO_FIELDS[] = {
    INFO(curves), INFO(skipped), INFO(units), INFO(crs), INFO(points_wait), INFO(rows),
    INLINE_FIELD(hm_reader_info, dropped), {0}};
// clang-format on

FUNCTION(reader_add_points)
{
    hm_reader *reader;
    PyObject *dict;
    hm_points points = {.size = sizeof points};
    if (!PyArg_ParseTuple(arguments, "O&O", as_reader, &reader, &dict) ||
        !fields_from_dict(POINTS_FIELDS, dict, &points) ||
        !texts_from_dict(dict, points.count, &points.id_text, &points.id_starts))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_reader_add_points(reader, &points, &err));
    return none_or_failure(status, &err);
}

static PyObject *run_step(hm_status (*step)(hm_reader *, hm_error *), PyObject *arguments)
{
    hm_reader *reader;
    if (!PyArg_ParseTuple(arguments, "O&", as_reader, &reader))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = step(reader, &err));
    return none_or_failure(status, &err);
}

FUNCTION(reader_end)
{
    return run_step(hm_reader_end, arguments);
}

FUNCTION(reader_finish)
{
    return run_step(hm_reader_finish, arguments);
}

FUNCTION(reader_describe)
{
    hm_reader *reader;
    if (!PyArg_ParseTuple(arguments, "O&", as_reader, &reader))
        return NULL;
    const hm_reader_info *info = hm_reader_describe(reader);
    PyObject *dict = fields_to_dict(INFO_FIELDS, info);
    return keep_if(
        dict && dict_put(dict, "advice", advice_to_list(info->advice, info->advice_count)), dict);
}

static hm_status read_at(void *descriptor, uint64_t offset, void *bytes, size_t size, hm_error *err)
{
    if (pread(*(int *)descriptor, bytes, size, (off_t)offset) == (ssize_t)size)
        return HM_OK;
    *err = (hm_error){HM_ERR_IO, "a file cannot be read"};
    return err->status;
}

FUNCTION(file_identify)
{
    int descriptor;
    Py_ssize_t size;
    hm_file file = {.context = &descriptor, .read = read_at};
    if (!PyArg_ParseTuple(arguments, "yin", &file.name, &descriptor, &size))
        return NULL;
    file.size = (uint64_t)size;
    hm_foreign_file found;
    hm_error err;
    if (hm_file_identify(&file, &found, &err) != HM_OK)
        return raise_failure(&err);
    return Py_BuildValue("iNy", found.format, PyBool_FromLong(found.is_gzipped), found.member);
}

PyMethodDef READER_METHODS[] = {ENTRY(file_identify),     ENTRY(reader_create),
                                ENTRY(reader_begin),      ENTRY(reader_feed),
                                ENTRY(reader_add_curves), ENTRY(reader_add_points),
                                ENTRY(reader_end),        ENTRY(reader_finish),
                                ENTRY(reader_describe),   {0}};
