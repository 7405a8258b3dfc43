/* Curves as WKT, GeoJSON or CSV, in a form that reads back the same. Plain WKT has no units. */
#ifndef HM_WRITER_TEXT_WRITER_H
#define HM_WRITER_TEXT_WRITER_H

#include "core/base/curves.h"
#include "hausmeans/writer.h"

/* After a failure it can only be destroyed. */
typedef struct hm_text_writer hm_text_writer;

hm_status hm_text_writer_create(hm_format format, hm_units units, const hm_output *output,
                                hm_text_writer **out, hm_error *err);
hm_status hm_text_writer_add(hm_text_writer *writer, const hm_curves *curves, hm_error *err);
hm_status hm_text_writer_flush(hm_text_writer *writer, hm_error *err);
hm_status hm_text_writer_finish(hm_text_writer *writer, hm_error *err);
void hm_text_writer_destroy(hm_text_writer *writer);

#endif
