/* The fields of a line of a track file, also as a spreadsheet saves it again: between spaces,
 * quotes and commas, or between semicolons, tabs or bars and then perhaps with a decimal comma.
 * Empty fields are passed over. */
#ifndef HM_TRACKFILE_FIELDS_H
#define HM_TRACKFILE_FIELDS_H

#include "stream/text/ascii.h"

enum { HM_FIELDS_LOOK = 256 }; /* the bytes of a line that decide what a comma is */

typedef struct {
    hm_text rest; /* it starts with a field, or is empty */
    bool commas_separate;
} hm_fields;

hm_fields hm_fields_of(hm_text line);

/* Takes the first line that has fields off the start of an input. False if its end has not come,
 * and less than HM_FIELDS_LOOK bytes of it have. */
bool hm_fields_of_next_line(hm_text *start, hm_fields *fields);

static inline bool hm_fields_are_left(const hm_fields *fields)
{
    return fields->rest.size > 0;
}

/* Empty if none is left. */
hm_text hm_fields_take(hm_fields *fields);

/* These take a field only if it is of that kind. A minus sign ends a number, as it does where
 * Fortran's fixed widths leave no space. A count is a whole number from 0 to 999,999,999. */
bool hm_fields_take_number(hm_fields *fields, double *value);
bool hm_fields_take_count(hm_fields *fields, unsigned *value);

/* A number that ends in one of two letters, of which the second makes it negative. */
bool hm_fields_take_angle(hm_fields *fields, const char *hemispheres, double *value);

#endif
