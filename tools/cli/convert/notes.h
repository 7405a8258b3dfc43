/* What the conversions have to say, however many files there are and however often each is read. */
#ifndef CLI_CONVERT_NOTES_H
#define CLI_CONVERT_NOTES_H

#include "base/failure.h"

/* Says each text once, and only the first few notes and the first few warnings of a run. */
void say_of_conversion(bool warning, const char *format, ...) PRINTF_LIKE(2);

#endif
