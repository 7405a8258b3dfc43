/* The stage that gives each of several joined XML documents the encoding that it declares. */
#ifndef HM_READER_XML_DOCUMENTS_H
#define HM_READER_XML_DOCUMENTS_H

#include "stream/reader/filter.h"

/* `transcoder` is from hm_transcode_stage_create, for an encoding that keeps ASCII as it is. The
 * stage owns it, even if this fails. */
hm_status hm_xml_documents_stage_create(hm_intake *intake, hm_parser *transcoder, hm_parser **out,
                                        hm_error *err);

#endif
