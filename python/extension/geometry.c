/* Distances between curves, written into the caller's arrays. */
#include "fields.h"

static const field OPTIONS[] = {
    FIELD(hm_distance_options, directed), FIELD(hm_distance_options, threads), {0}};

static int as_options(PyObject *dict, void *out)
{
    hm_distance_options_init(out, sizeof(hm_distance_options));
    return fields_from_dict(OPTIONS, dict, out);
}

FUNCTION(distance)
{
    PyObject *first, *second, *array;
    hm_distance_options options;
    hm_curves a, b;
    if (!PyArg_ParseTuple(arguments, "OOO&O", &first, &second, as_options, &options, &array) ||
        !curves_from_dict(first, &a) || !curves_from_dict(second, &b))
        return NULL;
    double *distances = array_target(array, a.count * sizeof *distances);
    if (!distances)
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_curves_distance_with(&a, &b, &options, distances, &err));
    return none_or_failure(status, &err);
}

FUNCTION(pairwise)
{
    PyObject *first, *second, *array;
    hm_distance_options options;
    Py_ssize_t row, rows;
    hm_curves a, b;
    if (!PyArg_ParseTuple(arguments, "OOnnO&O", &first, &second, &row, &rows, as_options, &options,
                          &array) ||
        !curves_from_dict(first, &a) || !curves_from_dict(second == Py_None ? first : second, &b))
        return NULL;
    double *matrix = array_target(array, a.count * b.count * sizeof *matrix);
    if (!matrix)
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_curves_pairwise(&a, second == Py_None ? NULL : &b, (size_t)row,
                                            (size_t)rows, &options, matrix, &err));
    return none_or_failure(status, &err);
}

PyMethodDef GEOMETRY_METHODS[] = {ENTRY(distance), ENTRY(pairwise), {0}};
