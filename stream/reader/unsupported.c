#include "stream/reader/unsupported.h"

#include "stream/gis/gpx/parser.h"
#include "stream/intake/state.h"
#include "stream/reader/encoding.h"
#include "stream/text/ascii.h"

#include <stdio.h>

enum { MARKUP_LOOK = 2048, MOST_LINES_LOOKED_AT = 2, LONGEST_QUOTED_NAME = 400 };

/* The command is `before`, the file's name, and `after`. */
typedef struct {
    hm_text signature;
    const char *what, *before, *after;
    hm_foreign_format converted_as;
} unsupported_format;

#define BY_GDAL(format) "ogr2ogr -f GeoJSON out.geojson ", "", HM_FOREIGN_##format
#define BY_SPREADSHEET "ogr2ogr -f CSV out.csv ", "", HM_FOREIGN_NONE
#define BY_GPSBABEL(name, format) \
    "gpsbabel -t -i " name " -f ", " -o gpx -F out.gpx", HM_FOREIGN_##format
#define BY_PANDAS(function, format)                                                         \
    "python3 -c 'import sys, pandas; pandas." function "(sys.argv[1]).to_csv(index=False, " \
    "path_or_buf=\"out.csv\")' ",                                                           \
        "", HM_FOREIGN_##format
#define BY_COMMAND(before, after) before " ", after, HM_FOREIGN_NONE
#define BY_FILTER(command) BY_COMMAND(command, " | hausmeans ...")

/* A signature that text could start with must not be listed. */
static const unsupported_format BY_FIRST_BYTES[] = {
    {HM_BYTES_OF("\0\0\x27\x0a"), "a Shapefile", BY_GDAL(SHAPEFILE)},
    {HM_BYTES_OF("SQLite format 3\0"), "a GeoPackage or another SQLite database",
     BY_GDAL(GEOPACKAGE)},
    {HM_BYTES_OF("fgb\x03"), "a FlatGeobuf file", BY_GDAL(FLATGEOBUF)},
    {HM_BYTES_OF("ARROW1\0"), "an Arrow or Feather file", BY_PANDAS("read_feather", NONE)},
    {HM_BYTES_OF("PAR1\x15"), "a Parquet file", BY_PANDAS("read_parquet", PARQUET)},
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
    {HM_BYTES_OF("7z\xbc\xaf\x27\x1c"), "a 7-Zip archive", BY_COMMAND("7z x", "")},
    {HM_BYTES_OF("Rar!\x1a\x07"), "a RAR archive", BY_COMMAND("unrar x", "")}};

/* These are looked for only in what is no text. */
static const struct {
    size_t offset;
    unsupported_format format;
} BY_LATER_BYTES[] = {
    {0, {HM_BYTES_OF("PAR1"), "a Parquet file", BY_PANDAS("read_parquet", PARQUET)}},
    {4, {HM_BYTES_OF("1AY&SY"), "compressed by bzip2", BY_FILTER("bzip2 -dc")}},
    {8, {HM_BYTES_OF(".FIT"), "a Garmin FIT file", BY_GPSBABEL("garmin_fit", FIT)}},
    {6,
     {HM_BYTES_OF("OSMHeader"), "an OpenStreetMap PBF file",
      BY_COMMAND("ogr2ogr out.geojson", " lines")}},
    {257, {HM_BYTES_OF("ustar"), "a tar archive", BY_COMMAND("tar -xf", "")}}};

/* By text near the start. The last fits any XML. */
static const unsupported_format MARKUP[] = {
    {HM_BYTES_OF("<kml"), "KML", BY_GDAL(KML)},
    {HM_BYTES_OF("opengis.net/kml"), "KML", BY_GDAL(KML)},
    {HM_BYTES_OF("opengis.net/gml"), "GML", BY_GDAL(NONE)},
    {HM_BYTES_OF("<TrainingCenterDatabase"), "a Garmin TCX file", BY_GPSBABEL("gtrnctr", TCX)},
    {HM_BYTES_OF("<osm"), "OpenStreetMap XML", BY_COMMAND("ogr2ogr out.geojson", " lines")},
    {HM_BYTES_OF("<html"), "a web page (HTML), perhaps from a download that failed", NULL, NULL,
     HM_FOREIGN_NONE},
    {HM_BYTES_OF("<?xml"), "XML other than GPX", BY_GDAL(NONE)}};

static const unsupported_format NMEA = {{0}, "an NMEA 0183 log", BY_GPSBABEL("nmea", NMEA)};
static const unsupported_format IGC = {{0}, "an IGC flight log", BY_GPSBABEL("igc", IGC)};
static const unsupported_format AIS = {
    {0}, "AIS in NMEA sentences", BY_COMMAND("gpsdecode <", " | hausmeans ...")};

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

/* Each of the finders gives NULL for a format that it doesn't know, and then sets `needs_more` if
 * one may yet show. */
static const unsupported_format *find_later(const hm_prefix *prefix, bool *needs_more)
{
    for (size_t i = 0; i < HM_COUNT_OF(BY_LATER_BYTES) && !*needs_more; i++) {
        const unsupported_format *format = &BY_LATER_BYTES[i].format;
        hm_verdict match = hm_prefix_has(prefix, BY_LATER_BYTES[i].offset, format->signature);
        if (match == HM_VERDICT_YES)
            return format;
        *needs_more = match == HM_VERDICT_NEEDS_MORE;
    }
    return NULL;
}

static const unsupported_format *find_binary(const hm_prefix *prefix, bool *needs_more)
{
    hm_verdict match = HM_VERDICT_NO;
    for (size_t i = 0; i < HM_COUNT_OF(BY_FIRST_BYTES) && match == HM_VERDICT_NO; i++) {
        match = hm_prefix_has(prefix, 0, BY_FIRST_BYTES[i].signature);
        if (match == HM_VERDICT_YES)
            return &BY_FIRST_BYTES[i];
    }
    /* The level of bzip2 is a digit that varies. */
    if (match == HM_VERDICT_NO && hm_prefix_has(prefix, 0, hm_text_of("BZh")) == HM_VERDICT_YES)
        match = hm_prefix_has(prefix, strlen("BZh9"), hm_text_of("1AY&SY"));
    *needs_more = match == HM_VERDICT_NEEDS_MORE;
    return match == HM_VERDICT_YES ? find_later(prefix, needs_more) : NULL;
}

static const unsupported_format *find_markup(hm_text start, bool is_final, bool *needs_more)
{
    *needs_more = start.size < MARKUP_LOOK && !is_final;
    size_t size = hm_min_size(start.size, MARKUP_LOOK);
    for (size_t i = 0; i < HM_COUNT_OF(MARKUP) && !*needs_more; i++)
        if (memmem(start.data, size, MARKUP[i].signature.data, MARKUP[i].signature.size))
            return &MARKUP[i];
    return NULL;
}

static bool has_letters(hm_text line, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        if (i >= line.size || !(hm_is_letter(line.data[i]) || (i > 2 && hm_is_digit(line.data[i]))))
            return false;
    return true;
}

/* A sentence such as $GPRMC,... or, from a maker's own set, $PMTK001,... */
static const unsupported_format *find_sentence(hm_text line)
{
    const char *comma = memchr(line.data, ',', line.size);
    size_t size = comma ? (size_t)(comma - line.data) : 0;
    if (size < strlen("$PUBX") || size > strlen("$PMTKLOG1") || !has_letters(line, 1, size))
        return NULL;
    bool has_checksum = line.data[line.size - strlen("*00")] == '*';
    if (*line.data == '!' && has_checksum)
        return &AIS;
    hm_text kind = {line.data + strlen("$GP"), size - strlen("$GP")};
    return *line.data == '$' && (has_checksum || hm_text_rank(kind, "gga rmc gsa gsv gll vtg zda"))
               ? &NMEA
               : NULL;
}

/* NMEA may start in the middle of a sentence. IGC has a line for the recorder, and then headers. */
static const unsupported_format *find_log(hm_text start, bool is_final, bool *needs_more)
{
    bool follows_recorder = false;
    for (int i = 0; i < MOST_LINES_LOOKED_AT; i++) {
        start = hm_after_blanks(start);
        size_t size = 0;
        while (size < start.size && start.data[size] != '\n' && start.data[size] != '\r')
            size++;
        *needs_more = size == start.size && !is_final;
        hm_text line = hm_without_blanks((hm_text){start.data, size});
        if (*needs_more || line.size == 0)
            return NULL;
        if (follows_recorder && *line.data == 'H' && has_letters(line, 0, strlen("HFDTE")) &&
            strchr("FOPS", line.data[1]))
            return &IGC;
        if (find_sentence(line))
            return find_sentence(line);
        follows_recorder =
            *line.data == 'A' && line.size >= strlen("AXXX") && !memchr(line.data, ',', line.size);
        bool ends_sentence =
            line.size >= strlen("*00") && line.data[line.size - strlen("*00")] == '*';
        if (!follows_recorder && !ends_sentence)
            return NULL;
        start = (hm_text){start.data + size, start.size - size};
    }
    return NULL;
}

static const unsupported_format *find_text(hm_text start, bool is_final, bool *needs_more)
{
    start = hm_after_blanks(start);
    if (start.size > 0 && *start.data == '<')
        return find_markup(start, is_final, needs_more);
    return find_log(start, is_final, needs_more);
}

hm_status hm_refuse_unsupported_binary(const hm_prefix *prefix, bool *needs_more, hm_error *err)
{
    const unsupported_format *format = find_binary(prefix, needs_more);
    return format ? refuse(prefix->intake, format, err) : HM_OK;
}

hm_status hm_refuse_unsupported_text(const hm_prefix *prefix, hm_text start, bool *needs_more,
                                     hm_error *err)
{
    const unsupported_format *format = find_text(start, prefix->is_final, needs_more);
    return format ? refuse(prefix->intake, format, err) : HM_OK;
}

hm_status hm_refuse_unknown_binary(const hm_prefix *prefix, hm_error *err)
{
    bool needs_more = false;
    const unsupported_format *format = find_later(prefix, &needs_more);
    if (format || needs_more)
        return format ? refuse(prefix->intake, format, err) : HM_OK;
    return hm_intake_fail(prefix->intake, 0, err,
                          "this is binary data of no known format, or a corrupt stream; hausmeans "
                          "reads its own streams and summaries, CSV, JSON, WKT, GeoJSON and GPX");
}

hm_foreign_format hm_foreign_format_of(hm_text start, const char **what)
{
    static const hm_text BYTE_ORDER_MARK = HM_BYTES_OF("\xef\xbb\xbf");
    hm_prefix prefix = {.start = start, .is_final = true};
    bool unused = false;
    hm_encoding encoding;
    const unsupported_format *format = find_binary(&prefix, &unused);
    if (hm_text_starts_like(start, BYTE_ORDER_MARK))
        start = (hm_text){start.data + BYTE_ORDER_MARK.size, start.size - BYTE_ORDER_MARK.size};
    if (!format && hm_encoding_recognise(&prefix, &encoding) == HM_VERDICT_NO)
        format = find_later(&prefix, &unused);
    else if (!format && hm_gpx_matches(start) != HM_VERDICT_YES)
        format = find_text(start, true, &unused);
    *what = format ? format->what : NULL;
    return format ? format->converted_as : HM_FOREIGN_NONE;
}
