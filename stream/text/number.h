/* Decimal text to doubles, rounded correctly and in any locale. */
#ifndef HM_TEXT_NUMBER_H
#define HM_TEXT_NUMBER_H

/* Reads the number that starts at `text`, with no leading space, and never looks at `end` or
 * beyond. Returns where it stops, or NULL if there is none. "nan", "inf" and hexadecimal are not
 * numbers; an overflow gives an infinity. */
const char *hm_number_scan(const char *text, const char *end, char decimal_mark, double *value);

#endif
