/* Results. Python keeps one as a dict of all its members, so that it can be pickled. For writing
 * and drawing, a struct is laid over that dict again. */
#include "fields.h"

enum { MOST_ADVICE = 32 };

static void destroy_result(void *result)
{
    hm_result_destroy(result);
}

const handle_type RESULT = {"hausmeans.result", destroy_result};

// clang-format off
#define SOLVED(member) FIELD(hm_solved, member)
#define EACH_SOLVED(member) ARRAY_FIELD(hm_solved, member, curves.count)
static const field SOLVED_FIELDS[] = {
    SOLVED(curves), SOLVED(cost), SOLVED(margin), SOLVED(lower_bound), SOLVED(ratio),
    SOLVED(within_epsilon), SOLVED(gain_bound), SOLVED(tau), SOLVED(more_time_helps),
    EACH_SOLVED(labels), EACH_SOLVED(multipliers), EACH_SOLVED(distances), EACH_SOLVED(positions),
    {0}};

#define FIGURE(member) FIELD(hm_result, member)
#define EACH_CENTRE(member) ARRAY_FIELD(hm_result, member, centres.count)
static const field RESULT_FIELDS[] = {
    FIGURE(k), FIGURE(segments), FIGURE(epsilon), FIGURE(delta), FIGURE(curves), FIGURE(skipped),
    FIGURE(weight), FIGURE(sampled), FIGURE(interrupted), FIGURE(cost), FIGURE(cost_exact),
    FIGURE(cost_low), FIGURE(cost_high), FIGURE(statistical_lower_bound), FIGURE(centres),
    FIGURE(plane_origin.x), FIGURE(plane_origin.y), FIGURE(mean_scale_error),
    FIGURE(worst_scale_error), FIGURE(least_k), FIGURE(cost_count), FIGURE(k_rule),
    FIGURE(segments_rule), FIGURE(directed), FIGURE(trim), FIGURE(outlier_distance),
    FIGURE(outlier_weight), FIGURE(typical), INLINE_FIELD(hm_result, dropped),
    ARRAY_FIELD(hm_result, costs, cost_count), ARRAY_FIELD(hm_result, silhouettes, cost_count),
    EACH_CENTRE(numbers), EACH_CENTRE(rms_distances), EACH_CENTRE(forward_shares),
    EACH_CENTRE(typical_positions), EACH_CENTRE(moved), EACH_CENTRE(generations), {0}};

static const field WRITE_OPTIONS[] = {
    FIELD(hm_write_options, epsg), FIELD(hm_write_options, cut_antimeridian), {0}};

static const field PLOT_OPTIONS[] = {
    FIELD(hm_plot_options, format), FIELD(hm_plot_options, tiles), FIELD(hm_plot_options, epsg),
    {0}};
// clang-format on

FUNCTION(result_advise)
{
    PyObject *handle, *tuple;
    hm_advice advice;
    if (!PyArg_ParseTuple(arguments, "OO", &handle, &tuple) || !advice_from_tuple(tuple, &advice))
        return NULL;
    hm_result *result = handle_get(&RESULT, handle);
    hm_error err;
    return result ? none_or_failure(hm_result_advise(result, &advice, &err), &err) : NULL;
}

FUNCTION(result_describe)
{
    PyObject *handle;
    if (!PyArg_ParseTuple(arguments, "O", &handle))
        return NULL;
    const hm_result *result = handle_get(&RESULT, handle);
    PyObject *dict = result ? fields_to_dict(RESULT_FIELDS, result) : NULL;
    bool ok = dict && dict_put(dict, "solved", fields_to_dict(SOLVED_FIELDS, result->solved)) &&
              dict_put(dict, "advice", advice_to_list(result->advice, result->advice_count));
    return keep_if(ok, dict);
}

typedef struct {
    hm_result result;
    hm_solved solved;
    hm_advice advice[MOST_ADVICE];
} result_view;

static int as_view(PyObject *dict, void *out)
{
    result_view *view = out;
    *view = (result_view){.result = {.solved = &view->solved, .advice = view->advice}};
    if (!fields_from_dict(RESULT_FIELDS, dict, &view->result) ||
        !fields_from_dict(SOLVED_FIELDS, dict_item(dict, "solved"), &view->solved))
        return false;
    PyObject *list = dict_item(dict, "advice");
    Py_ssize_t count = PyList_Size(list);
    for (Py_ssize_t i = 0; i < count && i < MOST_ADVICE; i++)
        if (!advice_from_tuple(PyList_GetItem(list, i), &view->advice[view->result.advice_count++]))
            return false;
    return count >= 0;
}

FUNCTION(result_write)
{
    result_view view;
    const char *what;
    PyObject *dict, *write;
    hm_write_options options;
    hm_write_options_init(&options, sizeof options);
    if (!PyArg_ParseTuple(arguments, "O&sOO", as_view, &view, &what, &dict, &write) ||
        !fields_from_dict(WRITE_OPTIONS, dict, &options))
        return NULL;
    const hm_result *result = &view.result;
    hm_output output = output_to(write);
    hm_error err;
    hm_status status;
    if (strcmp(what, "typical") == 0)
        status = hm_result_write_typical(result, &options, &output, &err);
    else if (strcmp(what, "table") == 0)
        status = hm_result_write_table(result, HM_TABLE_CLUSTERS, &output, &err);
    else if (strcmp(what, "certificate") == 0)
        WITHOUT_GIL(status = hm_result_write_certificate(result, &output, &err));
    else
        status = hm_result_write(result, &options, &output, &err);
    return none_or_failure(status, &err);
}

FUNCTION(result_say)
{
    result_view view;
    unsigned topic;
    if (!PyArg_ParseTuple(arguments, "O&I", as_view, &view, &topic))
        return NULL;
    hm_sentence said = hm_result_say(&view.result, (hm_topic)topic);
    return text_new(said.text);
}

FUNCTION(result_notes)
{
    result_view view;
    PyObject *notes;
    if (!PyArg_ParseTuple(arguments, "O&O", as_view, &view, &notes))
        return NULL;
    hm_result_notes(&view.result, NULL, append_note, notes);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

/* `function` changes an array of x, y, x, y, ... in place. */
static hm_status to_degrees(void *function, hm_point *points, size_t count, hm_error *err)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    size_t size = count * sizeof *points;
    PyObject *array = array_copy(points, size, "f8");
    hm_status status = call_with(function, Py_XNewRef(array), err);
    const void *changed = status == HM_OK ? array_target(array, size) : NULL;
    if (changed)
        memcpy(points, changed, size);
    Py_XDECREF(array);
    PyGILState_Release(gil);
    return status;
}

FUNCTION(result_plot)
{
    result_view view;
    PyObject *dict, *write;
    hm_plot_options options;
    hm_plot_options_init(&options, sizeof options);
    if (!PyArg_ParseTuple(arguments, "O&OO", as_view, &view, &dict, &write) ||
        !fields_from_dict(PLOT_OPTIONS, dict, &options))
        return NULL;
    options.context = dict_item(dict, "to_degrees");
    options.to_degrees = options.context == Py_None ? NULL : to_degrees;
    hm_output output = output_to(write);
    hm_error err;
    hm_status status;
    WITHOUT_GIL(status = hm_plot_write(&view.result, &options, &output, &err));
    return none_or_failure(status, &err);
}

PyMethodDef RESULT_METHODS[] = {ENTRY(result_advise),
                                ENTRY(result_describe),
                                ENTRY(result_write),
                                ENTRY(result_say),
                                ENTRY(result_notes),
                                ENTRY(result_plot),
                                {0}};
