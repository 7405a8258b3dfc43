/* The library's structs as dicts, by a table of each one's members. A key is its member's name. */
#ifndef PYTHON_FIELDS_H
#define PYTHON_FIELDS_H

#include "binding.h"

typedef enum {
    FIELD_BOOL,
    FIELD_CHAR,
    FIELD_UINT32, /* enums too */
    FIELD_UINT64,
    FIELD_DOUBLE,
    FIELD_TEXT,
    FIELD_CURVES,
    FIELD_INLINE, /* an array inside the struct */
    FIELD_ARRAY   /* a pointer, whose count is a member that comes earlier in the table */
} field_kind;

/* A table ends with a field that has no name. */
typedef struct {
    const char *name;
    field_kind kind;
    size_t offset;
    const char *dtype;
    size_t size; /* of an inline array, or of one item of another */
    size_t count_offset;
} field;

#define MEMBER(type, member) (((type *)0)->member)

// clang-format off
#define KIND_OF(value) _Generic(value,                                                             \
    bool: FIELD_BOOL, char: FIELD_CHAR, uint32_t: FIELD_UINT32, uint64_t: FIELD_UINT64,            \
    double: FIELD_DOUBLE, const char *: FIELD_TEXT, hm_curves: FIELD_CURVES)
#define DTYPE_OF(item) _Generic(item, uint32_t: "u4", uint64_t: "u8", int64_t: "i8", double: "f8")

#define FIELD(type, member)                                                                        \
    {#member, KIND_OF(MEMBER(type, member)), offsetof(type, member), NULL, 0, 0}
#define INLINE_FIELD(type, member)                                                                 \
    {#member, FIELD_INLINE, offsetof(type, member), DTYPE_OF(*MEMBER(type, member)),               \
     sizeof MEMBER(type, member), 0}
#define ARRAY_FIELD(type, member, count)                                                           \
    {#member, FIELD_ARRAY, offsetof(type, member), DTYPE_OF(*MEMBER(type, member)),                \
     sizeof *MEMBER(type, member), offsetof(type, count)}
// clang-format on

PyObject *fields_to_dict(const field *fields, const void *record);

/* Members whose key is absent or None stay as they are. Other keys are ignored. */
bool fields_from_dict(const field *fields, PyObject *dict, void *record);

/* Curves are a dict of the arrays of hm_curves, and `units`. */
PyObject *curves_to_dict(const hm_curves *curves);
bool curves_from_dict(PyObject *dict, hm_curves *curves);

/* `count` strings under the keys "id_text" and "id_starts", which may be absent. */
bool texts_from_dict(PyObject *dict, size_t count, const char **text, const size_t **starts);

/* Advice is a list of (option, value, reason). */
PyObject *advice_to_list(const hm_advice *advice, size_t count);
bool advice_from_tuple(PyObject *tuple, hm_advice *advice);

/* The key "origin", an array of two numbers or None. */
bool origin_from_dict(PyObject *dict, const hm_point **origin);

bool reader_options_from_dict(PyObject *dict, hm_reader_options *options);

#endif
