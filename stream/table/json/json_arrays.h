/* The arrays that hm_json_record keeps as text: compact JSON, with only " and \ escaped. A string
 * that only looks like one gives items of no use, but is safe. */
#ifndef HM_TABLE_JSON_ARRAYS_H
#define HM_TABLE_JSON_ARRAYS_H

#include "core/base/array.h"
#include "core/base/curves.h"

static inline bool hm_json_is_array(hm_text cell)
{
    return cell.size >= 2 && cell.data[0] == '[' && cell.data[cell.size - 1] == ']';
}

/* The items of an array, for the calls below. */
static inline hm_text hm_json_items(hm_text array)
{
    return hm_json_is_array(array) ? (hm_text){array.data + 1, array.size - 2} : (hm_text){"", 0};
}

/* Takes the first item off `items`, as it is written. */
hm_text hm_json_take_item(hm_text *items);

size_t hm_json_item_count(hm_text items);

/* An item as a cell: a string's content, and nothing for null. It may point into `scratch`. */
hm_status hm_json_item_text(hm_text item, hm_bytes *scratch, hm_text *text, hm_error *err);

/* A stroke is [[x, ...], [y, ...]], perhaps with a third array of times. */
typedef enum {
    HM_STROKES_NO,
    HM_STROKES_MAYBE, /* its arrays could as well be positions */
    HM_STROKES_YES
} hm_strokes;

/* Whether an array is a stroke, or an array of them. */
hm_strokes hm_json_holds_strokes(hm_text array);

/* Replaces `out` with such an array's lines, as arrays of positions. */
hm_status hm_json_transpose_strokes(hm_text array, hm_bytes *out, hm_error *err);

#endif
