/* What the members of a flattened JSON record say of its positions, and of the lists inside it. */
#ifndef HM_TABLE_JSON_SHAPE_H
#define HM_TABLE_JSON_SHAPE_H

#include "hausmeans/reader.h"
#include "stream/table/columns/names.h"
#include "stream/table/json/json_record.h"

enum { HM_JSON_KNOWN_SHAPES = 16 };

/* What a column's name says, and what its arrays have shown. */
typedef struct {
    hm_id_kind id_kind;
    int time_rank;     /* 0: it names no time */
    bool is_position;  /* position */
    bool is_extent;    /* bounds, center */
    bool is_times;     /* timestamps */
    bool is_header;    /* columns */
    bool is_inherited; /* its value came from a record around this one */
    bool has_strokes, has_lines;
} hm_json_traits;

/* The columns of note in records that have the same members. Each may be HM_NO_COLUMN. */
typedef struct {
    uint64_t signature;
    size_t coordinates; /* among the members that are no arrays */
    size_t arrays;      /* the coordinates among the others */
    size_t times, header;
    bool is_known;
    bool is_end;  /* `coordinates` is one end of a segment */
    bool is_axis; /* `arrays` holds x, and not geometries */
} hm_json_shape;

/* Of one hm_json_record. All zeros knows nothing. */
typedef struct {
    hm_json_traits traits[HM_JSON_MAX_COLUMNS];
    size_t count;
    hm_json_shape recent[HM_JSON_KNOWN_SHAPES];
} hm_json_shapes;

hm_json_traits *hm_json_traits_of(hm_json_shapes *shapes, const hm_json_record *record,
                                  size_t column);

/* After hm_json_record_row. It also brings the traits up to date. */
hm_json_shape hm_json_shape_of(hm_json_shapes *shapes, const hm_json_record *record,
                               const hm_reader_options *options);

/* A name without the last key that only wraps an array, as in latlng.data. */
hm_text hm_json_unwrapped(hm_text name);

/* The column of an array that has the x, the position or the geometry of a row in each item. */
size_t hm_json_parallel_column(const hm_json_shapes *shapes, const hm_json_shape *shape,
                               const hm_json_record *record, const hm_reader_options *options);

/* Whether the record is nothing but lines, under keys that name them. */
bool hm_json_is_keyed_lines(const hm_json_shapes *shapes, const hm_json_record *record);

/* The column of an array of rows that the shape's header names, if those include coordinates. */
size_t hm_json_rows_under_header(const hm_json_shape *shape, hm_row row,
                                 const hm_reader_options *options);

typedef enum {
    HM_POSITION_NONE,
    HM_POSITION_OUTLINE, /* ends, a centre or bounds, which a list of points says more than */
    HM_POSITION_OWN
} hm_json_position;

hm_json_position hm_json_position_of(const hm_json_shapes *shapes, const hm_json_shape *shape,
                                     const hm_json_record *record,
                                     const hm_reader_options *options);

/* Whether a cell is a position or a geometry, by its value or by its name. */
bool hm_json_cell_is_place(hm_text name, hm_text cell);

/* The option's column, or NULL if it is left to a guess or is "none". */
const char *hm_json_named(const hm_reader_options *options, hm_column column);

/* The member that best names, or dates, the record's list at `path`; else HM_NO_COLUMN. */
size_t hm_json_find_label(const hm_json_shapes *shapes, const hm_json_record *record, hm_text path);
size_t hm_json_find_time(const hm_json_shapes *shapes, const hm_json_record *record, hm_text path);

#endif
