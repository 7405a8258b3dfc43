/* What the extension's files share: failures, handles, arrays and callbacks.
 *
 * The module is private to the package, whose Python side checks types and shapes. Pointers into
 * arrays and strings are borrowed from a call's arguments, which outlive the call. */
#ifndef PYTHON_BINDING_H
#define PYTHON_BINDING_H

#define Py_LIMITED_API 0x030B0000
#include <Python.h>

#include <hausmeans.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(size_t) == sizeof(int64_t), "offsets pass as 64-bit integers");

#define LENGTH_OF(array) (sizeof(array) / sizeof *(array))

/* Defines a function of the module, and its entry in a table. */
#define FUNCTION(name) static PyObject *name(PyObject *Py_UNUSED(module), PyObject *arguments)
// clang-format off
#define ENTRY(name) {#name, name, METH_VARARGS, NULL}
// clang-format on

/* Runs a statement while other Python threads do. */
#define WITHOUT_GIL(statement)                             \
    do {                                                   \
        PyThreadState *saved_thread = PyEval_SaveThread(); \
        statement;                                         \
        PyEval_RestoreThread(saved_thread);                \
    } while (0)

/* Raises the library's failure, unless a callback has raised its own. Returns NULL. */
PyObject *raise_failure(const hm_error *err);
PyObject *none_or_failure(hm_status status, const hm_error *err);

/* A handle is a capsule that destroys the library's object. */
typedef struct {
    const char *name;
    void (*destroy)(void *object);
} handle_type;

extern const handle_type CLUSTERER, RESULT;

/* Takes over `object`, even on failure. */
PyObject *handle_new(const handle_type *type, void *object);
void *handle_get(const handle_type *type, PyObject *handle);

/* A NumPy array with a copy of `size` bytes, or None if `bytes` is NULL. */
PyObject *array_copy(const void *bytes, size_t size, const char *dtype);

/* Borrows a contiguous buffer of at least `least` bytes. None gives NULL. `size` may be NULL. */
bool array_borrow(PyObject *array, size_t least, const void **bytes, size_t *size);

/* The same for a buffer to fill, which must be there. */
void *array_target(PyObject *array, size_t least);

/* A str, with U+FFFD for what is not UTF-8, or None. */
PyObject *text_new(const char *text);
bool text_borrow(PyObject *text, const char **bytes);

/* Sets a key and takes over `value`, which may be NULL after a failure. */
bool dict_put(PyObject *dict, const char *key, PyObject *value);

/* Borrowed; None if it is not there. */
PyObject *dict_item(PyObject *dict, const char *key);

/* Returns `object` if `ok`, and else drops it. */
PyObject *keep_if(bool ok, PyObject *object);

/* Calls `function` with one argument, which it takes over. An exception stays set, and comes back
 * through the library as a failure. The caller holds the GIL. */
hm_status call_with(PyObject *function, PyObject *argument, hm_error *err);

/* These take the GIL themselves. */
void append_note(void *list, bool warning, const char *text);
hm_output output_to(PyObject *write);

extern PyMethodDef CLUSTERER_METHODS[], GEOMETRY_METHODS[], LABEL_METHODS[], READER_METHODS[],
    RESULT_METHODS[], TABLE_METHODS[], CSV_METHODS[], GENERATOR_METHODS[];

#endif
