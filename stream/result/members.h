/* The pieces from which results and plots write their JSON. */
#ifndef HM_RESULT_MEMBERS_H
#define HM_RESULT_MEMBERS_H

#include "hausmeans/result.h"
#include "stream/text/printer.h"

/* JSON has no NaN or infinity, which the library gives for "none". They become null. */
void hm_json_number(hm_printer *out, double value);
void hm_json_numbers(hm_printer *out, const double *values, size_t count);

/* These add a member to an object that already has one. */
void hm_member_key(hm_printer *out, const char *key);
void hm_member_number(hm_printer *out, const char *key, double value);
void hm_member_count(hm_printer *out, const char *key, uint64_t value);
void hm_member_flag(hm_printer *out, const char *key, bool value);
void hm_member_text(hm_printer *out, const char *key, hm_text value);
void hm_member_string(hm_printer *out, const char *key, const char *value); /* NULL gives null */

void hm_member_advice(hm_printer *out, const hm_result *result);
void hm_member_feed(hm_printer *out, const hm_feed_health *feed); /* none for NULL */

#endif
