/* Decimal text to doubles, rounded correctly and in any locale. */
#ifndef HM_TEXT_NUMBER_H
#define HM_TEXT_NUMBER_H

#include <stdbool.h>

/* Reads the number that starts at `text`, with no leading space, and never looks at `end` or
 * beyond. Returns where it stops, or NULL if there is none. "nan", "inf" and hexadecimal are not
 * numbers; an overflow gives an infinity. */
const char *hm_number_scan(const char *text, const char *end, char decimal_mark, double *value);

enum { HM_SHORT_NUMBER_BYTES = 16 };

/* The fast path, for text that is all one short number with no exponent or plus sign. It gives what
 * hm_number_scan does, or false. It loads the HM_SHORT_NUMBER_BYTES before `end`. */
bool hm_number_read_short_avx2(const char *text, const char *end, char decimal_mark, double *value);

#endif
