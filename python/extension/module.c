/* hausmeans._engine: the library's public calls, with dicts for structs and capsules for handles.
 * hausmeans/_engine.pyi gives the signatures. */
#include "binding.h"

static struct PyModuleDef MODULE = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "hausmeans._engine",
    .m_doc = "The C library, for the package's own use.",
};

PyMODINIT_FUNC PyInit__engine(void);

PyMODINIT_FUNC PyInit__engine(void)
{
    PyMethodDef *tables[] = {CLUSTERER_METHODS, GEOMETRY_METHODS, LABEL_METHODS, READER_METHODS,
                             RESULT_METHODS,    TABLE_METHODS,    CSV_METHODS,   GENERATOR_METHODS};
    PyObject *module = PyModule_Create(&MODULE);
    bool ok = module && PyModule_AddStringConstant(module, "VERSION", hm_version()) == 0 &&
              PyModule_AddIntMacro(module, HM_DEFAULT_MOST_K) == 0 &&
              PyModule_AddIntMacro(module, HM_MAX_K) == 0 &&
              PyModule_AddIntMacro(module, HM_MAX_SEGMENTS) == 0 &&
              PyModule_AddIntMacro(module, HM_MAX_THREADS) == 0;
    for (size_t i = 0; ok && i < LENGTH_OF(tables); i++)
        ok = PyModule_AddFunctions(module, tables[i]) == 0;
    return keep_if(ok, module);
}
