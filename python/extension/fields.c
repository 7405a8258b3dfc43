#include "fields.h"

static size_t array_size(const field *member, const void *record)
{
    return member->size * *(const size_t *)((const char *)record + member->count_offset);
}

static PyObject *member_to_object(const field *member, const void *record)
{
    const void *at = (const char *)record + member->offset;
    switch (member->kind) {
    case FIELD_BOOL:
        return PyBool_FromLong(*(const bool *)at);
    case FIELD_CHAR:
        return PyLong_FromLong(*(const char *)at);
    case FIELD_UINT32:
        return PyLong_FromUnsignedLong(*(const uint32_t *)at);
    case FIELD_UINT64:
        return PyLong_FromSize_t(*(const uint64_t *)at);
    case FIELD_DOUBLE:
        return PyFloat_FromDouble(*(const double *)at);
    case FIELD_TEXT:
        return text_new(*(const char *const *)at);
    case FIELD_CURVES:
        return curves_to_dict(at);
    case FIELD_INLINE:
        return array_copy(at, member->size, member->dtype);
    default:
        return array_copy(*(const void *const *)at, array_size(member, record), member->dtype);
    }
}

PyObject *fields_to_dict(const field *fields, const void *record)
{
    PyObject *dict = PyDict_New();
    bool ok = dict;
    for (; ok && fields->name; fields++)
        ok = dict_put(dict, fields->name, member_to_object(fields, record));
    return keep_if(ok, dict);
}

static void member_from_object(const field *member, PyObject *value, void *record)
{
    void *at = (char *)record + member->offset;
    const void *bytes;
    switch (member->kind) {
    case FIELD_BOOL:
        *(bool *)at = PyObject_IsTrue(value) == 1;
        break;
    case FIELD_CHAR:
        *(char *)at = (char)PyLong_AsLong(value);
        break;
    case FIELD_UINT32:
        *(uint32_t *)at = (uint32_t)PyLong_AsSize_t(value);
        break;
    case FIELD_UINT64:
        *(uint64_t *)at = PyLong_AsSize_t(value);
        break;
    case FIELD_DOUBLE:
        *(double *)at = PyFloat_AsDouble(value);
        break;
    case FIELD_TEXT:
        text_borrow(value, at);
        break;
    case FIELD_CURVES:
        curves_from_dict(value, at);
        break;
    case FIELD_INLINE:
        if (array_borrow(value, member->size, &bytes, NULL))
            memcpy(at, bytes, member->size);
        break;
    default:
        array_borrow(value, array_size(member, record), at, NULL);
    }
}

bool fields_from_dict(const field *fields, PyObject *dict, void *record)
{
    for (; fields->name && !PyErr_Occurred(); fields++) {
        PyObject *value = dict_item(dict, fields->name);
        if (value != Py_None)
            member_from_object(fields, value, record);
    }
    return !PyErr_Occurred();
}

static const field CURVES_FIELDS[] = {FIELD(hm_curves, count),
                                      FIELD(hm_curves, units),
                                      ARRAY_FIELD(hm_curves, weights, count),
                                      ARRAY_FIELD(hm_curves, times, count),
                                      {0}};

/* Copies the items that `starts` spans, and the offsets as they are. */
static bool put_ragged(PyObject *dict, const char *const keys[2], const void *items, size_t size,
                       const char *dtype, const size_t *starts, size_t count)
{
    const char *first = starts && items ? (const char *)items + starts[0] * size : "";
    size_t bytes = starts ? (starts[count] - starts[0]) * size : 0;
    return dict_put(dict, keys[0], array_copy(first, bytes, dtype)) &&
           dict_put(dict, keys[1], array_copy(starts, (count + 1) * sizeof *starts, "i8"));
}

static bool take_ragged(PyObject *dict, const char *const keys[2], const void **items, size_t size,
                        const size_t **starts, size_t count)
{
    const void *offsets;
    if (!array_borrow(dict_item(dict, keys[1]), (count + 1) * sizeof(size_t), &offsets, NULL))
        return false;
    *starts = offsets;
    return array_borrow(dict_item(dict, keys[0]), *starts ? (*starts)[count] * size : 0, items,
                        NULL);
}

static const char *const VERTEX_KEYS[] = {"vertices", "starts"};
static const char *const ID_KEYS[] = {"id_text", "id_starts"};

/* Makes the offsets under `key`, which were copied just now, start at 0. */
static bool rebase(PyObject *dict, const char *key, size_t count)
{
    PyObject *array = dict_item(dict, key);
    if (array == Py_None)
        return true;
    size_t *starts = array_target(array, (count + 1) * sizeof *starts);
    for (size_t i = count + 1; starts && i-- > 0;)
        starts[i] -= starts[0];
    return starts;
}

PyObject *curves_to_dict(const hm_curves *curves)
{
    size_t count = curves->count;
    PyObject *dict = fields_to_dict(CURVES_FIELDS, curves);
    bool ok = dict &&
              put_ragged(dict, VERTEX_KEYS, curves->vertices, sizeof(hm_point), "f8",
                         count > 0 ? curves->starts : &(size_t){0}, count) &&
              put_ragged(dict, ID_KEYS, curves->id_text, 1, "u1",
                         count > 0 ? curves->id_starts : NULL, count) &&
              rebase(dict, "starts", count) && rebase(dict, "id_starts", count);
    return keep_if(ok, dict);
}

bool texts_from_dict(PyObject *dict, size_t count, const char **text, const size_t **starts)
{
    const void *bytes = NULL;
    bool ok = take_ragged(dict, ID_KEYS, &bytes, 1, starts, count);
    *text = bytes;
    return ok;
}

bool curves_from_dict(PyObject *dict, hm_curves *curves)
{
    *curves = (hm_curves){0};
    const void *vertices = NULL;
    bool ok = fields_from_dict(CURVES_FIELDS, dict, curves) &&
              take_ragged(dict, VERTEX_KEYS, &vertices, sizeof(hm_point), &curves->starts,
                          curves->count) &&
              texts_from_dict(dict, curves->count, &curves->id_text, &curves->id_starts);
    curves->vertices = vertices;
    return ok;
}

PyObject *advice_to_list(const hm_advice *advice, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    bool ok = list;
    for (size_t i = 0; ok && i < count; i++) {
        PyObject *item = Py_BuildValue("zzz", advice[i].option, advice[i].value, advice[i].reason);
        ok = item && PyList_SetItem(list, (Py_ssize_t)i, item) == 0;
    }
    return keep_if(ok, list);
}

bool advice_from_tuple(PyObject *tuple, hm_advice *advice)
{
    return PyArg_ParseTuple(tuple, "szs", &advice->option, &advice->value, &advice->reason);
}

bool origin_from_dict(PyObject *dict, const hm_point **origin)
{
    const void *bytes;
    bool ok = array_borrow(dict_item(dict, "origin"), sizeof **origin, &bytes, NULL);
    *origin = bytes;
    return ok;
}

#define OPTION(member) FIELD(hm_reader_options, member)
#define COLUMN(key, which)                                                                   \
    {                                                                                        \
        key, FIELD_TEXT, offsetof(hm_reader_options, columns[HM_COLUMN_##which]), NULL, 0, 0 \
    }

// clang-format off
static const field READER_OPTIONS[] = {
    COLUMN("id", ID), COLUMN("x", X), COLUMN("y", Y), COLUMN("time", TIME),
    COLUMN("weight", WEIGHT), COLUMN("geometry", GEOMETRY), COLUMN("x2", X2), COLUMN("y2", Y2),
    COLUMN("split_on", SPLIT), COLUMN("valid", VALID),
    OPTION(force_units), OPTION(units), OPTION(missing), OPTION(skip_bad), OPTION(encoding),
    OPTION(delimiter), OPTION(decimal_mark), OPTION(date_order), OPTION(max_gap), OPTION(max_jump),
    OPTION(threads), OPTION(stop), OPTION(stop_radius), OPTION(min_extent), OPTION(max_speed),
    OPTION(despike), OPTION(trips), OPTION(max_jump_in_metres), OPTION(stop_radius_in_metres),
    OPTION(min_extent_in_metres), OPTION(id_per_file), OPTION(origins), OPTION(point_rows),
    OPTION(metres_per_unit), OPTION(time_scale), {0}};
// clang-format on

bool reader_options_from_dict(PyObject *dict, hm_reader_options *options)
{
    hm_reader_options_init(options, sizeof *options);
    return fields_from_dict(READER_OPTIONS, dict, options);
}
