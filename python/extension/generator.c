/* Made-up tracks. */
#include "fields.h"

static void destroy_generator(void *generator)
{
    hm_generator_destroy(generator);
}

static const handle_type GENERATOR = {"hausmeans.generator", destroy_generator};

#define OPTION(member) FIELD(hm_generator_options, member)
static const field OPTIONS[] = {OPTION(routes), OPTION(vertices), OPTION(noise),
                                OPTION(seed),   OPTION(units),    {0}};

FUNCTION(generator_create)
{
    PyObject *dict;
    hm_generator_options options;
    hm_generator_options_init(&options, sizeof options);
    if (!PyArg_ParseTuple(arguments, "O", &dict) || !fields_from_dict(OPTIONS, dict, &options))
        return NULL;
    hm_generator *generator;
    hm_error err;
    if (hm_generator_create(&options, &generator, &err) != HM_OK)
        return raise_failure(&err);
    return handle_new(&GENERATOR, generator);
}

FUNCTION(generator_next)
{
    PyObject *handle;
    Py_ssize_t most;
    if (!PyArg_ParseTuple(arguments, "On", &handle, &most))
        return NULL;
    hm_generator *generator = handle_get(&GENERATOR, handle);
    if (!generator)
        return NULL;
    hm_curves curves;
    WITHOUT_GIL(curves = hm_generator_next(generator, (size_t)most));
    return curves_to_dict(&curves);
}

PyMethodDef GENERATOR_METHODS[] = {ENTRY(generator_create), ENTRY(generator_next), {0}};
