/* Labellers, and the exact pass over a result's own curves. */
#include "fields.h"

static void destroy_labeller(void *labeller)
{
    hm_labeller_destroy(labeller);
}

static const handle_type LABELLER = {"hausmeans.labeller", destroy_labeller};

static const field LABELLER_OPTIONS[] = {FIELD(hm_labeller_options, directed),
                                         FIELD(hm_labeller_options, threads),
                                         FIELD(hm_labeller_options, outlier_distance),
                                         {0}};

FUNCTION(labeller_create)
{
    PyObject *curves, *dict;
    hm_curves centres;
    hm_labeller_options options;
    hm_labeller_options_init(&options, sizeof options);
    if (!PyArg_ParseTuple(arguments, "OO", &curves, &dict) || !curves_from_dict(curves, &centres) ||
        !fields_from_dict(LABELLER_OPTIONS, dict, &options) ||
        !origin_from_dict(dict, &options.origin))
        return NULL;
    hm_labeller *labeller;
    hm_error err;
    if (hm_labeller_create_with(&centres, &options, &labeller, &err) != HM_OK)
        return raise_failure(&err);
    return handle_new(&LABELLER, labeller);
}

FUNCTION(labeller_assign)
{
    PyObject *handle, *dict, *arrays[4];
    hm_curves curves;
    if (!PyArg_ParseTuple(arguments, "OOOOOO", &handle, &dict, &arrays[0], &arrays[1], &arrays[2],
                          &arrays[3]) ||
        !curves_from_dict(dict, &curves))
        return NULL;
    size_t count = curves.count;
    hm_labeller *labeller = handle_get(&LABELLER, handle);
    uint32_t *labels = labeller ? array_target(arrays[0], count * sizeof *labels) : NULL;
    double *distances = labels ? array_target(arrays[1], count * sizeof *distances) : NULL;
    uint32_t *nearest = distances ? array_target(arrays[2], count * sizeof *nearest) : NULL;
    bool *forward = nearest ? array_target(arrays[3], count * sizeof *forward) : NULL;
    if (!forward)
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_labeller_assign_details(labeller, &curves, labels, distances, nearest,
                                                    forward, &err));
    return none_or_failure(status, &err);
}

FUNCTION(labeller_distances)
{
    PyObject *handle, *dict, *array;
    unsigned k;
    hm_curves curves;
    if (!PyArg_ParseTuple(arguments, "OOIO", &handle, &dict, &k, &array) ||
        !curves_from_dict(dict, &curves))
        return NULL;
    hm_labeller *labeller = handle_get(&LABELLER, handle);
    double *matrix = labeller ? array_target(array, curves.count * k * sizeof *matrix) : NULL;
    if (!matrix)
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_labeller_distances(labeller, &curves, matrix, &err));
    return none_or_failure(status, &err);
}

typedef struct {
    hm_exact_pass *pass;
    PyObject *progress; /* borrowed, during pass_finish */
} python_pass;

static void destroy_pass(void *object)
{
    hm_exact_pass_destroy(((python_pass *)object)->pass);
    free(object);
}

static const handle_type PASS = {"hausmeans.exact_pass", destroy_pass};

static int as_pass(PyObject *handle, void *out)
{
    return (*(void **)out = handle_get(&PASS, handle)) != NULL;
}

static hm_status report_progress(void *context, uint64_t done, uint64_t total, hm_error *err)
{
    (void)total;
    const python_pass *state = context;
    PyGILState_STATE gil = PyGILState_Ensure();
    hm_status status = call_with(state->progress, PyLong_FromSize_t(done), err);
    PyGILState_Release(gil);
    return status;
}

FUNCTION(pass_create)
{
    hm_label_options options;
    hm_label_options_init(&options, sizeof options);
    int keep_curves;
    if (!PyArg_ParseTuple(arguments, "Ip", &options.threads, &keep_curves))
        return NULL;
    python_pass *state = calloc(1, sizeof *state);
    if (!state)
        return PyErr_NoMemory();
    options.keep_curves = keep_curves;
    options.progress = report_progress;
    options.context = state;
    hm_error err;
    if (hm_exact_pass_create(&options, &state->pass, &err) == HM_OK)
        return handle_new(&PASS, state);
    free(state);
    return raise_failure(&err);
}

static PyObject *give_curves(bool again, PyObject *arguments)
{
    python_pass *state;
    PyObject *dict;
    hm_curves curves;
    if (!PyArg_ParseTuple(arguments, "O&O", as_pass, &state, &dict) ||
        !curves_from_dict(dict, &curves))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = again ? hm_exact_pass_add(state->pass, &curves, &err)
                               : hm_exact_pass_count(state->pass, &curves, NULL, &err));
    return none_or_failure(status, &err);
}

FUNCTION(pass_count)
{
    return give_curves(false, arguments);
}

FUNCTION(pass_add)
{
    return give_curves(true, arguments);
}

FUNCTION(pass_begin)
{
    python_pass *state;
    PyObject *handle;
    if (!PyArg_ParseTuple(arguments, "O&O", as_pass, &state, &handle))
        return NULL;
    hm_result *result = handle_get(&RESULT, handle);
    if (!result)
        return NULL;
    bool needs_curves;
    hm_error err;
    return none_or_failure(hm_exact_pass_begin(state->pass, result, &needs_curves, &err), &err);
}

static const field LABEL_FIELDS[] = {
    ARRAY_FIELD(hm_labels, clusters, count), ARRAY_FIELD(hm_labels, distances, count), {0}};

static hm_status take_labels(void *function, const hm_labels *labels, hm_error *err)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    hm_status status = call_with(function, fields_to_dict(LABEL_FIELDS, labels), err);
    PyGILState_Release(gil);
    return status;
}

FUNCTION(pass_finish)
{
    python_pass *state;
    PyObject *take, *progress;
    if (!PyArg_ParseTuple(arguments, "O&OO", as_pass, &state, &take, &progress))
        return NULL;
    state->progress = progress;
    hm_label_sink sink = {take, take_labels};
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_exact_pass_finish(state->pass, &sink, &err));
    return none_or_failure(status, &err);
}

PyMethodDef LABEL_METHODS[] = {
    ENTRY(labeller_create), ENTRY(labeller_assign), ENTRY(labeller_distances),
    ENTRY(pass_create),     ENTRY(pass_count),      ENTRY(pass_begin),
    ENTRY(pass_add),        ENTRY(pass_finish),     {0}};
