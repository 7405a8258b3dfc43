/* The programs that convert, and how each is called. */
#ifndef CLI_CONVERTERS_H
#define CLI_CONVERTERS_H

#include "convert/job.h"

/* These write all of the result to the empty file `output`: GeoJSON, and GPX. */
hm_status gdal_convert(const job *work, int output, hm_error *err);
hm_status gpsbabel_convert(const job *work, int output, hm_error *err);

/* Whether a folder has a Parquet file in it, at any depth that a data set would use. */
bool parquet_is_in_folder(const char *path);

/* Starts to write a Parquet file or folder to the pipe `*output`, as a table or a stream. */
hm_status parquet_start(const char *path, const hm_reader_options *options, process *child,
                        int *output, hm_error *err);

#endif
