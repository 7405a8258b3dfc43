/* Shapefile, GeoPackage, FlatGeobuf and KML, through ogr2ogr. */
#include "convert/converters.h"

#include "convert/notes.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 24, LONGEST_QUERY = 1024 };

/* ogr2ogr writes one layer to a GeoJSON text, so the package gives a query for each of its own. In
 * hexadecimal, a name needs no quoting in CSV. */
static const char LIST_LAYERS[] =
    "SELECT hex('SELECT * FROM \"' || replace(table_name, '\"', '\"\"') || '\"') AS query "
    "FROM gpkg_geometry_columns ORDER BY rowid";

typedef struct {
    const job *work;
    char program[PATH_MAX];
    const char *source;
} conversion;

/* `options` ends with NULL. */
static hm_status run(const conversion *self, const char *const *options, int output, hm_error *err)
{
    /* The drivers that are left out would follow a file's references to other files and hosts. */
    const char *arguments[MOST_ARGUMENTS] = {"ogr2ogr",     "--config",    "GDAL_SKIP",
                                             "OGR_VRT WFS", "/vsistdout/", self->source};
    size_t count = 0;
    while (arguments[count])
        count++;
    while (*options)
        arguments[count++] = *options++;
    process child;
    const job *work = self->work;
    TRY(process_start(self->program, arguments, work->descriptor, output, &child, err));
    hm_status status = process_wait(&child, work->file.name, err);
    if (status == HM_OK)
        process_warn(&child, work->file.name);
    process_close(&child);
    return status;
}

/* `query` may be NULL, for the only layer. */
static hm_status convert_layer(const conversion *self, const char *query, int output, hm_error *err)
{
    const char *options[] = {
        "-f",  "GeoJSON",       "-nlt", "CONVERT_TO_LINEAR", query ? "-sql" : NULL,
        query, "-preserve_fid", NULL};
    off_t start = lseek(output, 0, SEEK_END);
    TRY(run(self, options, output, err));
    if (!file_has_near(output, start, "\n\"crs\":"))
        say_of_conversion(
            false,
            "%s: it has no reference system with an EPSG code, so it is read as degrees "
            "unless --planar is given",
            self->work->file.name);
    return HM_OK;
}

/* False for a line that is not hexadecimal, such as the header. */
static bool decode_query(const char *line, char query[LONGEST_QUERY])
{
    line += *line == '"';
    size_t size = strspn(line, "0123456789ABCDEF") / 2;
    for (size_t i = 0; i < size; i++)
        query[i] = (char)strtol((const char[]){line[2 * i], line[2 * i + 1], 0}, NULL, 16);
    query[size] = 0;
    return size > 0;
}

static hm_status convert_listed(const conversion *self, FILE *list, int output, hm_error *err)
{
    size_t layers = 0;
    char line[2 * LONGEST_QUERY - 1], query[LONGEST_QUERY];
    for (rewind(list); fgets(line, sizeof line, list);)
        if (decode_query(line, query)) {
            layers++;
            TRY(convert_layer(self, query, output, err));
        }
    if (layers == 0)
        return FAIL(err, HM_ERR_DATA, "%s: the GeoPackage has no layer with geometries",
                    self->work->file.name);
    if (layers > 1)
        say_of_conversion(
            true, "%s: all %zu layers are read; to read one: ogr2ogr out.geojson FILE LAYER",
            self->work->file.name, layers);
    return HM_OK;
}

static hm_status convert_package(const conversion *self, int output, hm_error *err)
{
    scratch_file scratch;
    TRY(scratch_create(NULL, &scratch, err));
    FILE *list = fdopen(scratch.descriptor, "r");
    if (!list) {
        scratch_close(&scratch);
        return FAIL_MEMORY(err);
    }
    hm_status status = run(self, (const char *[]){"-f", "CSV", "-sql", LIST_LAYERS, NULL},
                           scratch.descriptor, err);
    if (status == HM_OK)
        status = convert_listed(self, list, output, err);
    fclose(list);
    return status;
}

static hm_status convert_source(const conversion *self, int output, hm_error *err)
{
    /* KML is always in degrees, and a sequence can take all of its folders. */
    static const char *const AS_SEQUENCE[] = {
        "-f", "GeoJSONSeq", "-lco", "COORDINATE_PRECISION=15", "-mapFieldType", "DateTime=String",
        NULL};
    switch (self->work->found.format) {
    case HM_FOREIGN_GEOPACKAGE:
        return convert_package(self, output, err);
    case HM_FOREIGN_KML:
        return run(self, AS_SEQUENCE, output, err);
    default:
        return convert_layer(self, NULL, output, err);
    }
}

/* GDAL knows these formats by the ending of the name. */
static const char *ending_of(hm_foreign_format format)
{
    return format == HM_FOREIGN_KML ? ".kml" : format == HM_FOREIGN_GEOPACKAGE ? ".gpkg" : ".fgb";
}

static bool is_named_well(const job *work)
{
    const char *dot = work->path ? strrchr(work->path, '.') : NULL;
    return dot && !job_is_packed(work) && strcmp(dot, ending_of(work->found.format)) == 0;
}

hm_status gdal_convert(const job *work, int output, hm_error *err)
{
    char source[PATH_MAX];
    conversion self = {.work = work, .source = source};
    TRY(job_find_program(work, "ogr2ogr", "gdal-bin", self.program, err));
    bool is_shapefile = work->found.format == HM_FOREIGN_SHAPEFILE;
    if (is_shapefile && work->found.member[0]) {
        /* The archive is the converter's standard input, so its name plays no part. */
        snprintf(source, sizeof source, "/vsizip/{/dev/fd/0}/%s", work->found.member);
        return convert_source(&self, output, err);
    }
    if (is_shapefile && (!work->path || work->found.is_gzipped))
        return FAIL(err, HM_ERR_DATA,
                    "%s: a Shapefile needs the files beside it; give the path of its .shp, or a "
                    "zip archive of them all",
                    work->file.name);
    if (is_shapefile || is_named_well(work)) {
        TRY(job_plain_path(work->path, source, err));
        return convert_source(&self, output, err);
    }
    /* KMZ stays packed, as its main file may only link to the others. */
    job packed = *work;
    bool is_kmz = strcmp(work->found.member, "doc.kml") == 0;
    packed.found = (hm_foreign_file){0};
    scratch_file copy;
    TRY(job_copy(is_kmz ? &packed : work, is_kmz ? ".kmz" : ending_of(work->found.format), &copy,
                 err));
    self.source = copy.path;
    hm_status status = convert_source(&self, output, err);
    scratch_close(&copy);
    return status;
}
