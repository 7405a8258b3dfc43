#include "stream/table/json/json_arrays.h"

#include "stream/text/ascii.h"

enum { MOST_AXES = 3, LONGEST_POSITION = 4 };

hm_text hm_json_take_item(hm_text *items)
{
    size_t size = 0, depth = 0;
    for (bool in_string = false; size < items->size; size++) {
        char c = items->data[size];
        if (in_string && c == '\\' && size + 1 < items->size)
            size++;
        else if (in_string || c == '"')
            in_string ^= c == '"';
        else if (c == ',' && depth == 0)
            break;
        else if (c == '[')
            depth++;
        else if (c == ']')
            depth--;
    }
    hm_text item = {items->data, size};
    size += size < items->size;
    *items = (hm_text){items->data + size, items->size - size};
    return item;
}

size_t hm_json_item_count(hm_text items)
{
    size_t count = 0;
    for (; items.size > 0; count++)
        hm_json_take_item(&items);
    return count;
}

hm_status hm_json_item_text(hm_text item, hm_bytes *scratch, hm_text *text, hm_error *err)
{
    *text = hm_text_is_like(item, "null") ? hm_text_of("") : item;
    if (item.size < 2 || item.data[0] != '"')
        return HM_OK;
    *text = (hm_text){item.data + 1, item.size - 2};
    if (!memchr(text->data, '\\', text->size))
        return HM_OK;
    scratch->size = 0;
    for (size_t i = 0; i < text->size; i++) {
        i += text->data[i] == '\\' && i + 1 < text->size;
        HM_TRY(hm_bytes_append(scratch, text->data + i, 1, err));
    }
    *text = (hm_text){scratch->data, scratch->size};
    return HM_OK;
}

static bool holds_several(hm_text array)
{
    return hm_text_starts_like(array, hm_text_of("[[["));
}

/* The quick test, which rules out a line of more positions than a stroke has arrays. */
static bool closes_early(hm_text array)
{
    const char *at = array.data, *end = at + array.size;
    for (size_t i = 0; i < MOST_AXES; i++) {
        at = memchr(at, ']', (size_t)(end - at));
        if (!at || ++at == end)
            return false;
        if (*at == ']')
            return i > 0;
    }
    return false;
}

/* The points of a stroke, or 0 if it is none. */
static size_t stroke_length(hm_text stroke)
{
    size_t axes = 0, length = 0;
    for (hm_text rest = hm_json_items(stroke); rest.size > 0; axes++) {
        hm_text numbers = hm_json_items(hm_json_take_item(&rest));
        size_t count = hm_json_item_count(numbers);
        if (axes == MOST_AXES || count == 0 || (axes > 0 && count != length) ||
            memchr(numbers.data, '[', numbers.size) || *numbers.data == '"')
            return 0;
        length = count;
    }
    return axes >= 2 ? length : 0;
}

hm_strokes hm_json_holds_strokes(hm_text array)
{
    if (!hm_text_starts_like(array, hm_text_of("[[")) || !hm_json_is_array(array) ||
        !closes_early(array))
        return HM_STROKES_NO;
    hm_strokes verdict = HM_STROKES_MAYBE;
    size_t first_length = 0;
    for (hm_text rest = holds_several(array) ? hm_json_items(array) : array; rest.size > 0;) {
        size_t length = stroke_length(hm_json_take_item(&rest));
        if (length == 0)
            return HM_STROKES_NO;
        first_length = first_length ? first_length : length;
        if (length > LONGEST_POSITION || length != first_length)
            verdict = HM_STROKES_YES;
    }
    return verdict;
}

static hm_status transpose(hm_text stroke, hm_bytes *out, hm_error *err)
{
    hm_text axes = hm_json_items(stroke);
    hm_text xs = hm_json_items(hm_json_take_item(&axes));
    hm_text ys = hm_json_items(hm_json_take_item(&axes));
    for (const char *opening = "[["; xs.size > 0; opening = ",[") {
        hm_text x = hm_json_take_item(&xs), y = hm_json_take_item(&ys);
        const hm_text parts[] = {hm_text_of(opening), x, hm_text_of(","), y, hm_text_of("]")};
        for (size_t i = 0; i < HM_COUNT_OF(parts); i++)
            HM_TRY(hm_bytes_append(out, parts[i].data, parts[i].size, err));
    }
    return hm_bytes_append(out, "]", 1, err);
}

hm_status hm_json_transpose_strokes(hm_text array, hm_bytes *out, hm_error *err)
{
    out->size = 0;
    for (hm_text rest = holds_several(array) ? hm_json_items(array) : array; rest.size > 0;) {
        HM_TRY(hm_bytes_append(out, out->size == 0 ? "[" : ",", 1, err));
        HM_TRY(transpose(hm_json_take_item(&rest), out, err));
    }
    return hm_bytes_append(out, "]", 1, err);
}
