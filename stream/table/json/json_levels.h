/* The records that are open while JSON is unnested, each in a list of the one before it, and what
 * they hand down. */
#ifndef HM_TABLE_JSON_LEVELS_H
#define HM_TABLE_JSON_LEVELS_H

#include "stream/table/json/json_shape.h"

typedef struct hm_json_level hm_json_level;
struct hm_json_level {
    hm_json_level *outer, *inner; /* `inner` is made when first needed */
    unsigned depth;
    hm_json_record record;
    hm_json_shapes shapes;
    uint64_t line;

    /* The list that the record is in: */
    uint64_t list; /* its number in the input; 0 for the outermost record */
    char path_text[HM_JSON_MAX_PATH];
    hm_text path;
    bool is_chosen; /* the geometry option names it, or a list around it */
    bool has_rows;
    uint64_t blanks, first_blank_line; /* records without a position, before the first row */
};

/* The member that holds an object's key, in a list that was written as an object. */
#define HM_JSON_KEY_MEMBER "key"

/* Gives the record the members of outer ones that the options name, and a weight, if it lacks
 * them. It fails as hm_json_record_put does. */
hm_status hm_json_level_inherit(hm_json_level *level, const hm_reader_options *options,
                                hm_error *err);

/* The id that the records around a list give it; its data is NULL if they give none. `is_near`
 * says that it is the id of the very record that has the list. */
hm_text hm_json_level_label(const hm_json_level *level, bool *is_near);

/* The time that they give it, or NaN. */
double hm_json_level_time(const hm_json_level *level, hm_date_order order);

/* With all levels inside it. */
void hm_json_level_destroy(hm_json_level *level);

#endif
