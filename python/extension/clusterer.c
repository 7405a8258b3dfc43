/* Clusterers: adding, merging, storing and solving. */
#include "fields.h"

static void destroy_clusterer(void *clusterer)
{
    hm_clusterer_destroy(clusterer);
}

const handle_type CLUSTERER = {"hausmeans.clusterer", destroy_clusterer};

// clang-format off
#define OPTION(member) FIELD(hm_options, member)
static const field OPTIONS[] = {
    OPTION(k), OPTION(segments), OPTION(epsilon), OPTION(delta), OPTION(coreset_size), OPTION(seed),
    OPTION(threads), OPTION(window.unit), OPTION(window.length), OPTION(half_life.unit),
    OPTION(half_life.length), {0}};

#define INFO(member) FIELD(hm_clusterer_info, member)
static const field INFO_FIELDS[] = {
    INFO(units), INFO(curves), INFO(directed), INFO(auto_k), INFO(auto_segments), {0}};

#define MERGE(member) FIELD(hm_merge_options, member)
static const field MERGE_OPTIONS[] = {
    MERGE(given), MERGE(directed), MERGE(auto_k), MERGE(auto_segments), {0}};

#define SOLVE(member) FIELD(hm_solve_options, member)
static const field SOLVE_OPTIONS[] = {
    SOLVE(k), SOLVE(least_k), SOLVE(segments), SOLVE(epsilon), SOLVE(certify), SOLVE(warm_start),
    SOLVE(time_limit), SOLVE(tidy), SOLVE(auto_k), SOLVE(auto_segments), SOLVE(trim), {0}};
// clang-format on

/* One dict holds the members of both. */
static bool read_options(PyObject *dict, hm_options *options, hm_merge_options *how)
{
    hm_options_init(options, sizeof *options);
    hm_merge_options_init(how, sizeof *how);
    how->asked = options;
    return fields_from_dict(OPTIONS, dict, options) && fields_from_dict(MERGE_OPTIONS, dict, how);
}

FUNCTION(clusterer_create)
{
    PyObject *dict;
    hm_options options;
    hm_merge_options how;
    if (!PyArg_ParseTuple(arguments, "O", &dict) || !read_options(dict, &options, &how))
        return NULL;
    hm_metric_options metric;
    hm_metric_options_init(&metric, sizeof metric);
    metric.directed = how.directed;
    hm_clusterer *clusterer;
    hm_error err;
    if (hm_clusterer_create_with(&options, &metric, &clusterer, &err) != HM_OK)
        return raise_failure(&err);
    hm_clusterer_set_auto(clusterer, how.auto_k, how.auto_segments);
    return handle_new(&CLUSTERER, clusterer);
}

static int as_clusterer(PyObject *handle, void *out)
{
    return (*(void **)out = handle_get(&CLUSTERER, handle)) != NULL;
}

FUNCTION(clusterer_add)
{
    hm_clusterer *clusterer;
    PyObject *dict;
    hm_curves curves;
    if (!PyArg_ParseTuple(arguments, "O&O", as_clusterer, &clusterer, &dict) ||
        !curves_from_dict(dict, &curves))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_clusterer_add(clusterer, &curves, &err));
    return none_or_failure(status, &err);
}

FUNCTION(clusterer_count)
{
    hm_clusterer *clusterer;
    unsigned long long skipped;
    PyObject *array;
    if (!PyArg_ParseTuple(arguments, "O&KO", as_clusterer, &clusterer, &skipped, &array))
        return NULL;
    const uint64_t *dropped = array_target(array, HM_DROP_SLOTS * sizeof *dropped);
    if (!dropped)
        return NULL;
    hm_clusterer_count_skipped(clusterer, skipped);
    hm_clusterer_count_dropped(clusterer, dropped);
    Py_RETURN_NONE;
}

FUNCTION(clusterer_copy)
{
    hm_clusterer *clusterer, *copy;
    unsigned threads;
    if (!PyArg_ParseTuple(arguments, "O&I", as_clusterer, &clusterer, &threads))
        return NULL;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_clusterer_copy(clusterer, threads, &copy, &err));
    return status == HM_OK ? handle_new(&CLUSTERER, copy) : raise_failure(&err);
}

FUNCTION(clusterer_raise_k)
{
    hm_clusterer *clusterer;
    unsigned k;
    if (!PyArg_ParseTuple(arguments, "O&I", as_clusterer, &clusterer, &k))
        return NULL;
    hm_error err;
    return none_or_failure(hm_clusterer_raise_k(clusterer, k, &err), &err);
}

FUNCTION(clusterer_describe)
{
    hm_clusterer *clusterer;
    if (!PyArg_ParseTuple(arguments, "O&", as_clusterer, &clusterer))
        return NULL;
    const hm_clusterer_info *info = hm_clusterer_describe(clusterer);
    PyObject *dict = fields_to_dict(INFO_FIELDS, info);
    return keep_if(dict && dict_put(dict, "options", fields_to_dict(OPTIONS, &info->options)),
                   dict);
}

FUNCTION(summary_merge)
{
    PyObject *handle, *dict, *notes;
    hm_clusterer *into = NULL, *summary;
    hm_options options;
    hm_merge_options how;
    if (!PyArg_ParseTuple(arguments, "OO&OO", &handle, as_clusterer, &summary, &dict, &notes) ||
        (handle != Py_None && !as_clusterer(handle, &into)) || !read_options(dict, &options, &how))
        return NULL;
    how.note = append_note;
    how.context = notes;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_summary_merge(&into, summary, &how, &err));
    if (handle != Py_None)
        PyCapsule_SetPointer(Py_NewRef(handle), into);
    else
        handle = into ? handle_new(&CLUSTERER, into) : NULL;
    if (status == HM_OK && !PyErr_Occurred())
        return handle;
    Py_XDECREF(handle);
    return raise_failure(&err);
}

FUNCTION(summary_write)
{
    hm_clusterer *clusterer;
    PyObject *write;
    if (!PyArg_ParseTuple(arguments, "O&O", as_clusterer, &clusterer, &write))
        return NULL;
    hm_output output = output_to(write);
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_summary_write(clusterer, &output, &err));
    return none_or_failure(status, &err);
}

/* Running Python code here is what lets Ctrl-C raise its exception. */
static bool report_progress(void *function, double cost, double lower_bound)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    hm_error unused;
    bool goes_on = !PyErr_Occurred() &&
                   call_with(function, Py_BuildValue("dd", cost, lower_bound), &unused) == HM_OK;
    PyGILState_Release(gil);
    return goes_on;
}

FUNCTION(clusterer_solve)
{
    hm_clusterer *clusterer;
    PyObject *dict, *progress;
    hm_solve_options options;
    hm_solve_options_init(&options, sizeof options);
    if (!PyArg_ParseTuple(arguments, "O&OO", as_clusterer, &clusterer, &dict, &progress) ||
        !fields_from_dict(SOLVE_OPTIONS, dict, &options))
        return NULL;
    hm_curves start;
    if (dict_item(dict, "start") != Py_None) {
        if (!curves_from_dict(dict_item(dict, "start"), &start))
            return NULL;
        options.start = &start;
    }
    options.progress = report_progress;
    options.context = progress;
    hm_result *result;
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_clusterer_solve(clusterer, &options, &result, &err));
    if (status == HM_OK && !PyErr_Occurred())
        return handle_new(&RESULT, result);
    hm_result_destroy(result);
    return raise_failure(&err);
}

FUNCTION(clusterer_remember)
{
    hm_clusterer *clusterer;
    PyObject *handle;
    if (!PyArg_ParseTuple(arguments, "O&O", as_clusterer, &clusterer, &handle))
        return NULL;
    const hm_result *result = handle_get(&RESULT, handle);
    hm_error err;
    return result ? none_or_failure(hm_clusterer_remember(clusterer, result, &err), &err) : NULL;
}

PyMethodDef CLUSTERER_METHODS[] = {ENTRY(clusterer_create),
                                   ENTRY(clusterer_add),
                                   ENTRY(clusterer_count),
                                   ENTRY(clusterer_copy),
                                   ENTRY(clusterer_raise_k),
                                   ENTRY(clusterer_describe),
                                   ENTRY(clusterer_solve),
                                   ENTRY(clusterer_remember),
                                   ENTRY(summary_merge),
                                   ENTRY(summary_write),
                                   {0}};
