/* Formats that the reader refuses but other tools convert, so that a front end can run them. */
#ifndef HAUSMEANS_FORMATS_H
#define HAUSMEANS_FORMATS_H

#include "reader.h"

typedef enum {
    HM_FOREIGN_NONE = 0, /* anything else: give it to the reader */
    HM_FOREIGN_SHAPEFILE = 1,
    HM_FOREIGN_GEOPACKAGE = 2,
    HM_FOREIGN_FLATGEOBUF = 3,
    HM_FOREIGN_KML = 4,
    HM_FOREIGN_TCX = 5,
    HM_FOREIGN_FIT = 6,
    HM_FOREIGN_NMEA = 7,
    HM_FOREIGN_IGC = 8,
    HM_FOREIGN_PARQUET = 9
} hm_foreign_format;

typedef struct {
    hm_foreign_format format;
    const char *what; /* for a message, such as "a Shapefile"; NULL for HM_FOREIGN_NONE */
    bool is_gzipped;
    char member[1024]; /* its name in the zip archive that the file is; else empty */
} hm_foreign_file;

/* Recognises such a format from the content, also under gzip or as the one track file of a zip
 * archive. It fails only if `file` can't be read or memory runs out. */
HM_API hm_status hm_file_identify(const hm_file *file, hm_foreign_file *found, hm_error *err);

/* Writes the content of a file that is gzipped, or of its `member`, to `output`. */
HM_API hm_status hm_file_unpack(const hm_file *file, const hm_foreign_file *found,
                                const hm_output *output, hm_error *err);

#endif
