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
    bool is_header;    /* columns */
    bool is_inherited; /* its value came from a record around this one */
    bool has_strokes, has_lines;
} hm_json_traits;

/* The columns of note in records that have the same members. Each may be HM_NO_COLUMN. */
typedef struct {
    uint64_t signature;
    size_t coordinates, header;
    bool is_known, is_axis, is_end; /* the last two of `coordinates`: an x, and a segment's */
} hm_json_shape;

/* Of one hm_json_record. All zeros knows nothing. */
typedef struct {
    hm_json_traits traits[HM_JSON_MAX_COLUMNS];
    size_t count;
    hm_json_shape recent[HM_JSON_KNOWN_SHAPES];
} hm_json_shapes;

/* Also brings the traits up to date. */
hm_json_shape hm_json_shape_of(hm_json_shapes *shapes, const hm_json_record *record,
                               const hm_reader_options *options);

/* Whether the coordinates are arrays, each with an item for each point. */
bool hm_json_is_parallel(const hm_json_shape *shape, hm_row row);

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
