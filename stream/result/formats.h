/* The forms in which a result is written. */
#ifndef HM_RESULT_FORMATS_H
#define HM_RESULT_FORMATS_H

#include "hausmeans/result.h"
#include "stream/text/printer.h"

hm_status hm_write_options_read(const hm_write_options *given, hm_write_options *full,
                                hm_error *err);

void hm_print_result_json(hm_printer *out, const hm_result *result, const hm_write_options *how);
void hm_print_typical_json(hm_printer *out, const hm_result *result, const hm_write_options *how);
void hm_print_certificate_json(hm_printer *out, const hm_result *result);

#endif
