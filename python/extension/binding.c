#include "binding.h"

enum { READ_ONLY_VIEW = 0x100 }; /* PyBUF_READ */

PyObject *raise_failure(const hm_error *err)
{
    if (PyErr_Occurred())
        return NULL;
    PyObject *wording = PyImport_ImportModule("hausmeans._wording");
    PyObject *message =
        wording ? PyObject_CallMethod(wording, "respell", "N", text_new(err->message)) : NULL;
    if (message)
        PyErr_SetObject(err->status == HM_ERR_MEMORY ? PyExc_MemoryError
                        : err->status == HM_ERR_IO   ? PyExc_OSError
                                                     : PyExc_ValueError,
                        message);
    Py_XDECREF(message);
    Py_XDECREF(wording);
    return NULL;
}

PyObject *none_or_failure(hm_status status, const hm_error *err)
{
    return status == HM_OK && !PyErr_Occurred() ? Py_NewRef(Py_None) : raise_failure(err);
}

static void destroy_handle(PyObject *handle)
{
    const handle_type *type = PyCapsule_GetContext(handle);
    type->destroy(PyCapsule_GetPointer(handle, type->name));
}

PyObject *handle_new(const handle_type *type, void *object)
{
    PyObject *handle = PyCapsule_New(object, type->name, destroy_handle);
    if (handle)
        PyCapsule_SetContext(handle, (void *)type);
    else
        type->destroy(object);
    return handle;
}

void *handle_get(const handle_type *type, PyObject *handle)
{
    return PyCapsule_GetPointer(handle, type->name);
}

PyObject *array_copy(const void *bytes, size_t size, const char *dtype)
{
    if (!bytes)
        return Py_NewRef(Py_None);
    PyObject *numpy = PyImport_ImportModule("numpy");
    if (!numpy)
        return NULL;
    PyObject *memory = PyMemoryView_FromMemory((char *)bytes, (Py_ssize_t)size, READ_ONLY_VIEW);
    PyObject *view = PyObject_CallMethod(numpy, "frombuffer", "Ns", memory, dtype);
    PyObject *copy = view ? PyObject_CallMethod(view, "copy", NULL) : NULL;
    Py_XDECREF(view);
    Py_DECREF(numpy);
    return copy;
}

static bool borrow(PyObject *array, int flags, size_t least, void **bytes, size_t *size)
{
    Py_buffer view;
    if (PyObject_GetBuffer(array, &view, flags) != 0)
        return false;
    *bytes = view.buf;
    *size = (size_t)view.len;
    PyBuffer_Release(&view);
    if (*size < least)
        PyErr_Format(PyExc_ValueError, "an array has %zu bytes, expected %zu", *size, least);
    return *size >= least;
}

bool array_borrow(PyObject *array, size_t least, const void **bytes, size_t *size)
{
    void *found = NULL;
    size_t length = 0;
    bool ok = array == Py_None || borrow(array, PyBUF_SIMPLE, least, &found, &length);
    *bytes = found;
    if (size)
        *size = length;
    return ok;
}

void *array_target(PyObject *array, size_t least)
{
    void *bytes;
    size_t size;
    return borrow(array, PyBUF_WRITABLE, least, &bytes, &size) ? bytes : NULL;
}

PyObject *text_new(const char *text)
{
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace")
                : Py_NewRef(Py_None);
}

bool text_borrow(PyObject *text, const char **bytes)
{
    *bytes = text == Py_None       ? NULL
             : PyBytes_Check(text) ? PyBytes_AsString(text)
                                   : PyUnicode_AsUTF8AndSize(text, NULL);
    return *bytes || text == Py_None;
}

bool dict_put(PyObject *dict, const char *key, PyObject *value)
{
    bool ok = value && PyDict_SetItemString(dict, key, value) == 0;
    Py_XDECREF(value);
    return ok;
}

PyObject *dict_item(PyObject *dict, const char *key)
{
    PyObject *item = PyDict_GetItemString(dict, key);
    return item ? item : Py_None;
}

PyObject *keep_if(bool ok, PyObject *object)
{
    if (!ok)
        Py_XDECREF(object);
    return ok ? object : NULL;
}

hm_status call_with(PyObject *function, PyObject *argument, hm_error *err)
{
    PyObject *answer = argument ? PyObject_CallFunctionObjArgs(function, argument, NULL) : NULL;
    Py_XDECREF(argument);
    if (!answer) {
        *err = (hm_error){HM_ERR_IO, "a Python exception"};
        return err->status;
    }
    Py_DECREF(answer);
    return HM_OK;
}

void append_note(void *list, bool warning, const char *text)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *note =
        PyErr_Occurred() ? NULL : Py_BuildValue("NN", PyBool_FromLong(warning), text_new(text));
    if (note)
        PyList_Append(list, note);
    Py_XDECREF(note);
    PyGILState_Release(gil);
}

static hm_status write_bytes(void *write, const void *bytes, size_t size, hm_error *err)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    hm_status status = call_with(write, PyBytes_FromStringAndSize(bytes, (Py_ssize_t)size), err);
    PyGILState_Release(gil);
    return status;
}

hm_output output_to(PyObject *write)
{
    return (hm_output){write, write_bytes};
}
