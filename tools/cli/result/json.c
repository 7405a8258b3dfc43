#include "result/json.h"

#include "base/wording.h"

#include <math.h>

/* JSON has no NaN, and the library gives NaN for "none". */
static void write_number(output *out, double value)
{
    if (isfinite(value))
        output_number(out, value);
    else
        output_string(out, "null");
}

/* These add a member to an object that already has one. */
static void add_key(output *out, const char *key)
{
    output_format(out, ", \"%s\": ", key);
}

static void add_number(output *out, const char *key, double value)
{
    add_key(out, key);
    write_number(out, value);
}

static void add_count(output *out, const char *key, uint64_t value)
{
    add_key(out, key);
    output_integer(out, value);
}

static void add_flag(output *out, const char *key, bool value)
{
    add_key(out, key);
    output_string(out, value ? "true" : "false");
}

static void add_string(output *out, const char *key, text value)
{
    add_key(out, key);
    output_text(out, HM_FORMAT_GEOJSON, value);
}

static void write_numbers(output *out, const double *values, size_t count)
{
    output_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        output_string(out, i ? ", " : "");
        write_number(out, values ? values[i] : 1);
    }
    output_byte(out, ']');
}

/* A LineString needs two positions, so a point is written twice. */
static void write_coordinates(output *out, const hm_curves *curves, size_t index)
{
    size_t count = curves->starts[index + 1] - curves->starts[index];
    for (size_t i = 0; i < count || i < 2; i++) {
        hm_point p = curves->vertices[curves->starts[index] + (i < count ? i : 0)];
        output_string(out, i ? ", " : "[");
        write_numbers(out, (double[]){p.x, p.y}, 2);
    }
    output_byte(out, ']');
}

static void add_units(output *out, const hm_result *result)
{
    bool degrees = result->centres.units == HM_LONLAT;
    add_string(out, "units", text_from(degrees ? "m" : "planar"));
}

static void add_plane(output *out, const hm_result *result)
{
    if (result->centres.units != HM_LONLAT)
        return;
    output_string(out, ", \"plane\": {\"projection\": \"aeqd\"");
    add_number(out, "lon_0", result->plane_origin.x);
    add_number(out, "lat_0", result->plane_origin.y);
    add_number(out, "mean_scale_error", result->mean_scale_error);
    add_number(out, "worst_scale_error", result->worst_scale_error);
    output_byte(out, '}');
}

static void add_solved(output *out, const hm_solved *solved)
{
    output_format(out, ", \"solved\": {\"curves\": %zu", solved->curves.count);
    add_number(out, "cost", solved->cost);
    add_number(out, "lower_bound", solved->lower_bound);
    add_number(out, "ratio", solved->ratio);
    add_flag(out, "within_epsilon", solved->within_epsilon);
    add_number(out, "margin", solved->margin);
    output_byte(out, '}');
}

static void add_sweep(output *out, const hm_result *result)
{
    if (result->cost_count == 0)
        return;
    output_format(out, ", \"sweep\": {\"elbow\": %zu", result->k);
    add_string(out, "rule", text_from(WORDING_ELBOW));
    add_key(out, "costs");
    for (size_t i = 0; i < result->cost_count; i++) {
        output_format(out, "%s{\"k\": %zu", i ? ", " : "[", result->least_k + i);
        add_number(out, "cost", result->costs[i]);
        output_byte(out, '}');
    }
    output_string(out, "]}");
}

static void add_figures(output *out, const hm_result *result)
{
    output_format(out, ", \"hausmeans\": {\"k\": %zu", result->k);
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
    add_sweep(out, result);
    output_byte(out, '}');
}

static void write_feature(output *out, const hm_result *result, size_t index, double total_weight)
{
    const hm_curves *centres = &result->centres;
    output_format(out, "{\"type\": \"Feature\", \"properties\": {\"cluster\": %u",
                  (unsigned)result->numbers[index]);
    add_number(out, "weight", centres->weights[index]);
    add_number(out, "rms_distance", result->rms_distances[index]);
    add_number(out, "share", centres->weights[index] / total_weight);
    add_number(out, "forward_share", result->forward_shares[index]);
    add_string(out, "typical_id", text_of_id(centres, index));
    output_string(out, "}, \"geometry\": {\"type\": \"LineString\", \"coordinates\": ");
    write_coordinates(out, centres, index);
    output_string(out, "}}");
}

void json_write_result(output *out, const hm_result *result, size_t epsg)
{
    output_string(out, "{\"type\": \"FeatureCollection\"");
    /* The current GeoJSON has no such member, but GDAL and QGIS honour this older one. */
    if (epsg && result->centres.units == HM_PLANAR)
        output_format(out,
                      ", \"crs\": {\"type\": \"name\", \"properties\": "
                      "{\"name\": \"urn:ogc:def:crs:EPSG::%zu\"}}",
                      epsg);
    add_figures(out, result);
    output_string(out, ", \"features\": [");
    double total_weight = clusters_weight(result);
    for (size_t i = 0; i < result->centres.count; i++) {
        output_string(out, i ? ", " : "");
        write_feature(out, result, i, total_weight);
    }
    output_string(out, "]}\n");
}

static void add_solved_curves(output *out, const hm_curves *curves)
{
    add_key(out, "weights");
    write_numbers(out, curves->weights, curves->count);
    output_string(out, ", \"curves\": [");
    for (size_t i = 0; i < curves->count; i++) {
        output_string(out, i ? ",\n" : "\n");
        write_coordinates(out, curves, i);
    }
    output_byte(out, ']');
}

void json_write_certificate(output *out, const hm_result *result)
{
    const hm_solved *solved = result->solved;
    output_format(out, "{\"k\": %zu", result->k);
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
    output_string(out, "}\n");
}
