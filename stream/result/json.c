/* The result and the certificate as JSON. */
#include "core/base/sized.h"
#include "stream/result/wording.h"
#include "stream/text/ascii.h"
#include "stream/text/printer.h"

#include <math.h>

/* JSON has no NaN, and the library gives NaN for "none". */
static void write_number(hm_printer *out, double value)
{
    if (isfinite(value))
        hm_print_number(out, value);
    else
        hm_print(out, "null");
}

/* These add a member to an object that already has one. */
static void add_key(hm_printer *out, const char *key)
{
    hm_print_format(out, ", \"%s\": ", key);
}

static void add_number(hm_printer *out, const char *key, double value)
{
    add_key(out, key);
    write_number(out, value);
}

static void add_count(hm_printer *out, const char *key, uint64_t value)
{
    add_key(out, key);
    hm_print_integer(out, value);
}

static void add_flag(hm_printer *out, const char *key, bool value)
{
    add_key(out, key);
    hm_print(out, value ? "true" : "false");
}

static void add_string(hm_printer *out, const char *key, hm_text value)
{
    add_key(out, key);
    hm_print_quoted(out, HM_FORMAT_GEOJSON, value);
}

static void write_numbers(hm_printer *out, const double *values, size_t count)
{
    hm_print_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        hm_print(out, i ? ", " : "");
        write_number(out, values ? values[i] : 1);
    }
    hm_print_byte(out, ']');
}

/* A LineString needs two positions, so a point is written twice. */
static void write_coordinates(hm_printer *out, const hm_curves *curves, size_t index)
{
    size_t count = curves->starts[index + 1] - curves->starts[index];
    for (size_t i = 0; i < count || i < 2; i++) {
        hm_point p = curves->vertices[curves->starts[index] + (i < count ? i : 0)];
        hm_print(out, i ? ", " : "[");
        write_numbers(out, (double[]){p.x, p.y}, 2);
    }
    hm_print_byte(out, ']');
}

static void add_units(hm_printer *out, const hm_result *result)
{
    bool degrees = result->centres.units == HM_LONLAT;
    add_string(out, "units", hm_text_of(degrees ? "m" : "planar"));
}

static void add_plane(hm_printer *out, const hm_result *result)
{
    if (result->centres.units != HM_LONLAT)
        return;
    hm_print(out, ", \"plane\": {\"projection\": \"aeqd\"");
    add_number(out, "lon_0", result->plane_origin.x);
    add_number(out, "lat_0", result->plane_origin.y);
    add_number(out, "mean_scale_error", result->mean_scale_error);
    add_number(out, "worst_scale_error", result->worst_scale_error);
    hm_print_byte(out, '}');
}

static void add_solved(hm_printer *out, const hm_solved *solved)
{
    hm_print_format(out, ", \"solved\": {\"curves\": %zu", solved->curves.count);
    add_number(out, "cost", solved->cost);
    add_number(out, "lower_bound", solved->lower_bound);
    add_number(out, "ratio", solved->ratio);
    add_flag(out, "within_epsilon", solved->within_epsilon);
    add_number(out, "margin", solved->margin);
    hm_print_byte(out, '}');
}

static void add_costs_by_k(hm_printer *out, const hm_result *result)
{
    if (result->cost_count == 0)
        return;
    hm_print_format(out, ", \"sweep\": {\"elbow\": %zu", result->k);
    add_string(out, "rule", hm_text_of(HM_ELBOW_RULE));
    add_key(out, "costs");
    for (size_t i = 0; i < result->cost_count; i++) {
        hm_print_format(out, "%s{\"k\": %zu", i ? ", " : "[", result->least_k + i);
        add_number(out, "cost", result->costs[i]);
        hm_print_byte(out, '}');
    }
    hm_print(out, "]}");
}

static void add_figures(hm_printer *out, const hm_result *result)
{
    hm_print_format(out, ", \"hausmeans\": {\"k\": %zu", result->k);
    add_count(out, "segments", result->segments);
    add_count(out, "curves", result->curves);
    add_number(out, "weight", result->weight);
    add_count(out, "skipped", result->skipped);
    add_units(out, result);
    add_flag(out, "sampled", result->sampled);
    add_number(out, "cost", result->cost);
    add_flag(out, "cost_exact", result->cost_exact);
    add_key(out, "cost_interval");
    write_numbers(out, (double[]){result->cost_low, result->cost_high}, 2);
    add_solved(out, result->solved);
    add_number(out, "statistical_lower_bound", result->statistical_lower_bound);
    add_number(out, "epsilon", result->epsilon);
    add_number(out, "delta", result->delta);
    add_flag(out, "interrupted", result->interrupted);
    add_plane(out, result);
    add_costs_by_k(out, result);
    hm_print_byte(out, '}');
}

static void write_feature(hm_printer *out, const hm_result *result, size_t index,
                          double total_weight)
{
    const hm_curves *centres = &result->centres;
    hm_print_format(out, "{\"type\": \"Feature\", \"properties\": {\"cluster\": %u",
                    (unsigned)result->numbers[index]);
    add_number(out, "weight", centres->weights[index]);
    add_number(out, "rms_distance", result->rms_distances[index]);
    add_number(out, "share", centres->weights[index] / total_weight);
    add_number(out, "forward_share", result->forward_shares[index]);
    add_string(out, "typical_id", hm_id_at(centres, index));
    hm_print(out, "}, \"geometry\": {\"type\": \"LineString\", \"coordinates\": ");
    write_coordinates(out, centres, index);
    hm_print(out, "}}");
}

static void write_result(hm_printer *out, const hm_result *result, size_t epsg)
{
    hm_print(out, "{\"type\": \"FeatureCollection\"");
    /* The current GeoJSON has no such member, but GDAL and QGIS honour this older one. */
    if (epsg && result->centres.units == HM_PLANAR)
        hm_print_format(out,
                        ", \"crs\": {\"type\": \"name\", \"properties\": "
                        "{\"name\": \"urn:ogc:def:crs:EPSG::%zu\"}}",
                        epsg);
    add_figures(out, result);
    hm_print(out, ", \"features\": [");
    double total_weight = hm_clusters_weight(result);
    for (size_t i = 0; i < result->centres.count; i++) {
        hm_print(out, i ? ", " : "");
        write_feature(out, result, i, total_weight);
    }
    hm_print(out, "]}\n");
}

static void add_solved_curves(hm_printer *out, const hm_curves *curves)
{
    add_key(out, "weights");
    write_numbers(out, curves->weights, curves->count);
    hm_print(out, ", \"curves\": [");
    for (size_t i = 0; i < curves->count; i++) {
        hm_print(out, i ? ",\n" : "\n");
        write_coordinates(out, curves, i);
    }
    hm_print_byte(out, ']');
}

static void write_certificate(hm_printer *out, const hm_result *result)
{
    const hm_solved *solved = result->solved;
    hm_print_format(out, "{\"k\": %zu", result->k);
    add_count(out, "segments", result->segments);
    add_units(out, result);
    add_plane(out, result);
    add_flag(out, "sampled", result->sampled);
    add_number(out, "margin", solved->margin);
    add_number(out, "gain_bound", solved->gain_bound);
    add_key(out, "multipliers");
    write_numbers(out, solved->multipliers, solved->multipliers ? solved->curves.count : 0);
    /* Without the whole input as it was read, nobody could tell which curves these belong to. */
    if (result->sampled || solved->margin > 0 || solved->curves.count != result->curves)
        add_solved_curves(out, &solved->curves);
    hm_print(out, "}\n");
}

void hm_write_options_init(hm_write_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_write_options){0}, sizeof *options);
}

hm_status hm_result_write(const hm_result *result, const hm_write_options *options,
                          const hm_output *output, hm_error *err)
{
    hm_write_options how = {0};
    HM_TRY(hm_sized_read(&how, sizeof how, options, "hm_write_options_init", err));
    hm_printer out;
    hm_printer_start(&out, output);
    write_result(&out, result, how.epsg);
    return hm_printer_flush(&out, err);
}

hm_status hm_result_write_certificate(const hm_result *result, const hm_output *output,
                                      hm_error *err)
{
    hm_printer out;
    hm_printer_start(&out, output);
    write_certificate(&out, result);
    return hm_printer_flush(&out, err);
}
