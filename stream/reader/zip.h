/* Finds the one file of tracks in a zip archive and unpacks it, through minizip. */
#ifndef HM_READER_ZIP_H
#define HM_READER_ZIP_H

#include "hausmeans/reader.h"

enum { HM_ZIP_MAX_NAME = 1024, HM_ZIP_MAX_ENTRIES = 1000000 };

#define HM_ZIP_MAGIC "PK\x03\x04"

typedef struct hm_zip hm_zip;

/* Chooses shapes.txt in a GTFS feed, doc.kml in KMZ, and else the only file that is no
 * documentation or sidecar. These give HM_ERR_DATA and the cause, with no place. `file` must
 * outlast the handle. */
hm_status hm_zip_open(const hm_file *file, hm_zip **out, hm_error *err);

/* Gives the next bytes of that file. Only at its end is `*size` 0, and its checksum then held. */
hm_status hm_zip_read(hm_zip *zip, char *bytes, size_t capacity, size_t *size, hm_error *err);

const char *hm_zip_member(const hm_zip *zip);
void hm_zip_close(hm_zip *zip);

#endif
