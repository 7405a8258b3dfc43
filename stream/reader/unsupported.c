#include "stream/reader/unsupported.h"

#include "stream/intake/state.h"
#include "stream/text/ascii.h"

#include <stdio.h>

enum { ZIP_LOOK = 4096, MARKUP_LOOK = 2048, LONGEST_QUOTED_NAME = 400 };

/* The command is `before`, the file's name, and `after`. */
typedef struct {
    hm_text signature;
    const char *what, *before, *after;
} unsupported_format;

#define BY_GDAL "ogr2ogr -f GeoJSON out.geojson ", ""
#define BY_SPREADSHEET "ogr2ogr -f CSV out.csv ", ""
#define BY_GPSBABEL(format) "gpsbabel -i " format " -f ", " -o gpx -F out.gpx"
#define BY_PANDAS(function)                                                                 \
    "python3 -c 'import sys, pandas; pandas." function "(sys.argv[1]).to_csv(index=False, " \
    "path_or_buf=\"out.csv\")' ",                                                           \
        ""
#define BY_FILTER(command) command " ", " | hausmeans ..."

/* A signature that text could start with must not be listed. */
static const unsupported_format BY_FIRST_BYTES[] = {
    {HM_BYTES_OF("\0\0\x27\x0a"), "a Shapefile", BY_GDAL},
    {HM_BYTES_OF("SQLite format 3\0"), "a GeoPackage or another SQLite database", BY_GDAL},
    {HM_BYTES_OF("fgb\x03"), "a FlatGeobuf file", BY_GDAL},
    {HM_BYTES_OF("ARROW1\0"), "an Arrow or Feather file", BY_PANDAS("read_feather")},
    {HM_BYTES_OF("PAR1\x15"), "a Parquet file", BY_PANDAS("read_parquet")},
    {HM_BYTES_OF("\xd0\xcf\x11\xe0"), "an Excel workbook (xls)", BY_SPREADSHEET},
    {HM_BYTES_OF("\x89HDF\r\n"), "an HDF5 or netCDF file", BY_SPREADSHEET},
    {HM_BYTES_OF("CDF\x01\0"), "a netCDF file", BY_SPREADSHEET},
    {HM_BYTES_OF("CDF\x02\0"), "a netCDF file", BY_SPREADSHEET},
    {HM_BYTES_OF("\xfd"
                 "7zXZ\0"),
     "compressed by xz", BY_FILTER("xz -dc")},
    {HM_BYTES_OF("\x04\x22\x4d\x18"), "compressed by lz4", BY_FILTER("lz4 -dc")},
    {HM_BYTES_OF("LZIP\x01"), "compressed by lzip", BY_FILTER("lzip -dc")},
    {HM_BYTES_OF("\x1f\x9d"), "packed by compress", BY_FILTER("gzip -dc")},
    {HM_BYTES_OF("7z\xbc\xaf\x27\x1c"), "a 7-Zip archive", "7z x ", ""},
    {HM_BYTES_OF("Rar!\x1a\x07"), "a RAR archive", "unrar x ", ""}};

/* These are looked for only in what is no text. */
static const struct {
    size_t offset;
    unsupported_format format;
} BY_LATER_BYTES[] = {
    {0, {HM_BYTES_OF("PAR1"), "a Parquet file", BY_PANDAS("read_parquet")}},
    {4, {HM_BYTES_OF("1AY&SY"), "compressed by bzip2", BY_FILTER("bzip2 -dc")}},
    {8, {HM_BYTES_OF(".FIT"), "a Garmin FIT file", BY_GPSBABEL("garmin_fit")}},
    {6, {HM_BYTES_OF("OSMHeader"), "an OpenStreetMap PBF file", "ogr2ogr out.geojson ", " lines"}},
    {257, {HM_BYTES_OF("ustar"), "a tar archive", "tar -xf ", ""}}};

/* By a name among the first entries. The last fits any archive. */
static const unsupported_format ZIP_CONTENTS[] = {
    {HM_BYTES_OF("[Content_Types].xml"), "an Excel workbook (xlsx)", BY_SPREADSHEET},
    {HM_BYTES_OF("xl/work"), "an Excel workbook (xlsx)", BY_SPREADSHEET},
    {HM_BYTES_OF("docProps/"), "an Excel workbook (xlsx)", BY_SPREADSHEET},
    {HM_BYTES_OF("_rels/.rels"), "an Excel workbook (xlsx)", BY_SPREADSHEET},
    {HM_BYTES_OF("opendocument.spreadsheet"), "a spreadsheet (ods)", BY_SPREADSHEET},
    {HM_BYTES_OF(".kml"), "zipped KML (KMZ)", BY_GDAL},
    {HM_BYTES_OF(".shp"), "a zipped Shapefile", "ogr2ogr -f GeoJSON out.geojson /vsizip/", ""},
    {HM_BYTES_OF(".dbf"), "a zipped Shapefile", "ogr2ogr -f GeoJSON out.geojson /vsizip/", ""},
    {HM_BYTES_OF(".prj"), "a zipped Shapefile", "ogr2ogr -f GeoJSON out.geojson /vsizip/", ""},
    {HM_BYTES_OF("PK"), "a zip archive", BY_FILTER("unzip -p")}};

/* By text near the start. The last fits any XML. */
static const unsupported_format MARKUP[] = {
    {HM_BYTES_OF("<kml"), "KML", BY_GDAL},
    {HM_BYTES_OF("opengis.net/kml"), "KML", BY_GDAL},
    {HM_BYTES_OF("opengis.net/gml"), "GML", BY_GDAL},
    {HM_BYTES_OF("<TrainingCenterDatabase"), "a Garmin TCX file", BY_GPSBABEL("gtrnctr")},
    {HM_BYTES_OF("<osm"), "OpenStreetMap XML", "ogr2ogr out.geojson ", " lines"},
    {HM_BYTES_OF("<html"), "a web page (HTML), perhaps from a download that failed", NULL, NULL},
    {HM_BYTES_OF("<?xml"), "XML other than GPX", BY_GDAL}};

static hm_status refuse(hm_intake *intake, const unsupported_format *format, hm_error *err)
{
    if (!format->before)
        return hm_intake_fail(intake, 0, err, "this is %s", format->what);
    /* A name that a shell would take apart is quoted, and one that quotes can't hold left out. */
    const char *name = intake->input.name, *quote = "";
    if (strpbrk(name, "'\\") || strlen(name) > LONGEST_QUOTED_NAME || !strchr(name, '.'))
        name = "FILE";
    else if (strpbrk(name, " !\"#$&()*;<>?[]^`{|}~"))
        quote = "'";
    return hm_intake_fail(intake, 0, err,
                          "this is %s, which hausmeans does not read; convert it with: %s%s%s%s%s",
                          format->what, format->before, quote, name, quote, format->after);
}

/* Refuses the first of `formats` whose signature is within the first `look` bytes. */
static hm_status refuse_by_content(const hm_prefix *prefix, const unsupported_format *formats,
                                   size_t count, size_t look, bool *needs_more, hm_error *err)
{
    *needs_more = prefix->start.size < look && !prefix->is_final;
    size_t size = hm_min_size(prefix->start.size, look);
    for (size_t i = 0; i < count && !*needs_more; i++)
        if (memmem(prefix->start.data, size, formats[i].signature.data, formats[i].signature.size))
            return refuse(prefix->intake, &formats[i], err);
    return HM_OK;
}

hm_status hm_refuse_unsupported_binary(const hm_prefix *prefix, bool *needs_more, hm_error *err)
{
    hm_verdict match = hm_prefix_has(prefix, 0, hm_text_of("PK\x03\x04"));
    if (match == HM_VERDICT_YES)
        return refuse_by_content(prefix, ZIP_CONTENTS, HM_COUNT_OF(ZIP_CONTENTS), ZIP_LOOK,
                                 needs_more, err);
    for (size_t i = 0; i < HM_COUNT_OF(BY_FIRST_BYTES) && match == HM_VERDICT_NO; i++) {
        match = hm_prefix_has(prefix, 0, BY_FIRST_BYTES[i].signature);
        if (match == HM_VERDICT_YES)
            return refuse(prefix->intake, &BY_FIRST_BYTES[i], err);
    }
    /* The level of bzip2 is a digit that varies. */
    if (match == HM_VERDICT_NO && hm_prefix_has(prefix, 0, hm_text_of("BZh")) == HM_VERDICT_YES) {
        match = hm_prefix_has(prefix, strlen("BZh9"), hm_text_of("1AY&SY"));
        if (match == HM_VERDICT_YES)
            return hm_refuse_unknown_binary(prefix, err);
    }
    *needs_more = match == HM_VERDICT_NEEDS_MORE;
    return HM_OK;
}

hm_status hm_refuse_unsupported_markup(const hm_prefix *prefix, bool *needs_more, hm_error *err)
{
    return refuse_by_content(prefix, MARKUP, HM_COUNT_OF(MARKUP), MARKUP_LOOK, needs_more, err);
}

hm_status hm_refuse_unknown_binary(const hm_prefix *prefix, hm_error *err)
{
    for (size_t i = 0; i < HM_COUNT_OF(BY_LATER_BYTES); i++) {
        const unsupported_format *format = &BY_LATER_BYTES[i].format;
        hm_verdict match = hm_prefix_has(prefix, BY_LATER_BYTES[i].offset, format->signature);
        if (match != HM_VERDICT_NO)
            return match == HM_VERDICT_YES ? refuse(prefix->intake, format, err) : HM_OK;
    }
    return hm_intake_fail(prefix->intake, 0, err,
                          "this is binary data of no known format, or a corrupt stream; hausmeans "
                          "reads its own streams and summaries, CSV, WKT, GeoJSON and GPX");
}
