#include "stream/trackfile/fields.h"

#include "core/base/array.h"
#include "stream/text/number.h"

enum { LONGEST_COUNT = 9 };

static bool separates(const hm_fields *fields, char c)
{
    return (unsigned char)c <= ' ' || c == '"' || c == ';' || c == '|' ||
           (c == ',' && fields->commas_separate);
}

static void advance(hm_fields *fields, size_t size)
{
    hm_text *rest = &fields->rest;
    while (size < rest->size && separates(fields, rest->data[size]))
        size++;
    *rest = (hm_text){rest->data + size, rest->size - size};
}

hm_fields hm_fields_of(hm_text line)
{
    static const hm_text BYTE_ORDER_MARK = {"\xef\xbb\xbf", 3}; /* of a file joined on */
    hm_fields fields = {line, true};
    bool has_field = false;
    for (size_t i = 0; i < hm_min_size(line.size, HM_FIELDS_LOOK); i++) {
        char c = line.data[i];
        bool is_padding = c == '\t' && (!has_field || line.data[i - 1] == ',');
        if ((c == ';' || c == '\t' || c == '|') && !is_padding)
            fields.commas_separate = false;
        has_field |= (unsigned char)c > ' ';
    }
    advance(&fields, hm_text_starts_like(line, BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.size : 0);
    return fields;
}

bool hm_fields_of_next_line(hm_text *start, hm_fields *fields)
{
    do {
        size_t size = 0;
        while (size < start->size && size < HM_FIELDS_LOOK && start->data[size] != '\n' &&
               start->data[size] != '\r')
            size++;
        if (size == start->size)
            return false;
        *fields = hm_fields_of((hm_text){start->data, size});
        *start = (hm_text){start->data + size + 1, start->size - size - 1};
    } while (!hm_fields_are_left(fields));
    return true;
}

static size_t field_size(const hm_fields *fields)
{
    size_t size = 0;
    while (size < fields->rest.size && !separates(fields, fields->rest.data[size]))
        size++;
    return size;
}

hm_text hm_fields_take(hm_fields *fields)
{
    hm_text field = {fields->rest.data, field_size(fields)};
    advance(fields, field.size);
    return field;
}

/* The bytes of the finite number that starts the field of `size` bytes, or 0. */
static size_t scan(const hm_fields *fields, size_t size, double *value)
{
    const char *start = fields->rest.data;
    char mark = memchr(start, ',', size) ? ',' : '.';
    const char *stop = hm_number_scan(start, start + size, mark, value);
    return stop && isfinite(*value) ? (size_t)(stop - start) : 0;
}

bool hm_fields_take_number(hm_fields *fields, double *value)
{
    enum { LONGEST_NUMBER = 400 }; /* so that a run of numbers with no spaces takes linear time */
    hm_fields start = {{fields->rest.data, hm_min_size(fields->rest.size, LONGEST_NUMBER)},
                       fields->commas_separate};
    size_t size = field_size(&start), used = scan(fields, size, value);
    if (used == 0 || used == LONGEST_NUMBER || (used < size && fields->rest.data[used] != '-'))
        return false;
    advance(fields, used);
    return true;
}

bool hm_fields_take_count(hm_fields *fields, unsigned *value)
{
    size_t size = field_size(fields);
    if (size == 0 || size > LONGEST_COUNT)
        return false;
    *value = 0;
    for (size_t i = 0; i < size; i++) {
        if (!hm_is_digit(fields->rest.data[i]))
            return false;
        *value = 10 * *value + hm_digit_value(fields->rest.data[i]);
    }
    advance(fields, size);
    return true;
}

bool hm_fields_take_angle(hm_fields *fields, const char *hemispheres, double *value)
{
    size_t size = field_size(fields);
    if (size < 2 || scan(fields, size - 1, value) != size - 1)
        return false;
    char letter = hm_lower(fields->rest.data[size - 1]);
    if (letter != hemispheres[0] && letter != hemispheres[1])
        return false;
    *value = letter == hemispheres[0] ? *value : 0 - *value;
    advance(fields, size);
    return true;
}
