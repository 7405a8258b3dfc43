/* The result, its typical curves and its certificate as JSON. */
#include "core/base/array.h"
#include "stream/result/formats.h"
#include "stream/result/geometry_text.h"
#include "stream/result/members.h"
#include "stream/result/wording.h"

static void add_units(hm_printer *out, const hm_result *result)
{
    bool degrees = result->centres.units == HM_LONLAT;
    hm_member_string(out, "units", degrees ? "m" : "planar");
}

static void add_plane(hm_printer *out, const hm_result *result)
{
    if (result->centres.units != HM_LONLAT)
        return;
    hm_print(out, ", \"plane\": {\"projection\": \"aeqd\"");
    hm_member_number(out, "lon_0", result->plane_origin.x);
    hm_member_number(out, "lat_0", result->plane_origin.y);
    hm_member_number(out, "mean_scale_error", result->mean_scale_error);
    hm_member_number(out, "worst_scale_error", result->worst_scale_error);
    hm_print_byte(out, '}');
}

static void add_solved(hm_printer *out, const hm_solved *solved)
{
    hm_print_format(out, ", \"solved\": {\"curves\": %zu", solved->curves.count);
    hm_member_number(out, "cost", solved->cost);
    hm_member_number(out, "lower_bound", solved->lower_bound);
    hm_member_number(out, "ratio", solved->ratio);
    hm_member_flag(out, "within_epsilon", solved->within_epsilon);
    hm_member_number(out, "margin", solved->margin);
    hm_print_byte(out, '}');
}

static void add_costs_by_k(hm_printer *out, const hm_result *result)
{
    if (result->cost_count == 0)
        return;
    hm_print_format(out, ", \"sweep\": {\"%s\": %zu", result->k_rule ? "chosen" : "elbow",
                    result->k);
    hm_member_string(out, "rule", result->k_rule ? result->k_rule : HM_ELBOW_RULE);
    hm_member_key(out, "costs");
    for (size_t i = 0; i < result->cost_count; i++) {
        hm_print_format(out, "%s{\"k\": %zu", i ? ", " : "[", result->least_k + i);
        hm_member_number(out, "cost", result->costs[i]);
        hm_member_number(out, "silhouette", result->silhouettes ? result->silhouettes[i] : NAN);
        hm_print_byte(out, '}');
    }
    hm_print(out, "]}");
}

static void add_objective(hm_printer *out, const hm_result *result)
{
    hm_member_flag(out, "directed", result->directed);
    hm_member_number(out, "trim", result->trim);
}

static void add_dropped(hm_printer *out, const uint64_t *dropped)
{
    for (size_t i = 0; i < HM_COUNT_OF(hm_drop_words); i++) {
        hm_print_format(out, "%s\"%s\": ", i ? ", " : ", \"dropped\": {", hm_drop_words[i].key);
        hm_print_integer(out, dropped[i]);
    }
    hm_print_byte(out, '}');
}

static void add_figures(hm_printer *out, const hm_result *result, const hm_feed_health *feed)
{
    hm_print_format(out, ", \"hausmeans\": {\"k\": %zu", result->k);
    hm_member_count(out, "segments", result->segments);
    hm_member_count(out, "curves", result->curves);
    hm_member_number(out, "weight", result->weight);
    hm_member_count(out, "skipped", result->skipped);
    add_units(out, result);
    hm_member_flag(out, "sampled", result->sampled);
    hm_member_number(out, "cost", result->cost);
    hm_member_flag(out, "cost_exact", result->cost_exact);
    hm_member_key(out, "cost_interval");
    hm_json_numbers(out, (double[]){result->cost_low, result->cost_high}, 2);
    add_solved(out, result->solved);
    hm_member_number(out, "statistical_lower_bound", result->statistical_lower_bound);
    hm_member_number(out, "epsilon", result->epsilon);
    hm_member_number(out, "delta", result->delta);
    hm_member_flag(out, "interrupted", result->interrupted);
    add_plane(out, result);
    add_costs_by_k(out, result);
    if (result->segments_rule)
        hm_member_string(out, "segments_rule", result->segments_rule);
    add_objective(out, result);
    hm_member_number(out, "outlier_distance", result->outlier_distance);
    hm_member_number(out, "outlier_weight", result->outlier_weight);
    add_dropped(out, result->dropped);
    hm_member_advice(out, result);
    hm_member_feed(out, feed);
    hm_print_byte(out, '}');
}

static void begin_collection(hm_printer *out, const hm_result *result, size_t epsg)
{
    hm_print(out, "{\"type\": \"FeatureCollection\"");
    /* The current GeoJSON has no such member, but GDAL and QGIS honour this older one. */
    if (epsg && result->centres.units == HM_PLANAR)
        hm_print_format(out,
                        ", \"crs\": {\"type\": \"name\", \"properties\": "
                        "{\"name\": \"urn:ogc:def:crs:EPSG::%zu\"}}",
                        epsg);
}

static void begin_feature(hm_printer *out, const hm_result *result, size_t index, bool is_first)
{
    hm_print_format(out, "%s{\"type\": \"Feature\", \"properties\": {\"cluster\": %u",
                    is_first ? "" : ", ", (unsigned)result->numbers[index]);
}

static void end_feature(hm_printer *out, const hm_curves *curves, size_t index,
                        const hm_write_options *how)
{
    hm_print(out, "}, \"geometry\": ");
    hm_print_geometry(out, HM_FORMAT_GEOJSON, hm_line_at(curves, index),
                      how->cut_antimeridian && curves->units == HM_LONLAT);
    hm_print_byte(out, '}');
}

void hm_print_result_json(hm_printer *out, const hm_result *result, const hm_write_options *how)
{
    const hm_curves *centres = &result->centres;
    begin_collection(out, result, how->epsg);
    add_figures(out, result, how->feed);
    hm_print(out, ", \"features\": [");
    double total_weight = hm_total_weight(result);
    for (size_t i = 0; i < centres->count; i++) {
        begin_feature(out, result, i, i == 0);
        hm_member_number(out, "weight", centres->weights[i]);
        hm_member_number(out, "rms_distance", result->rms_distances[i]);
        hm_member_number(out, "share", centres->weights[i] / total_weight);
        hm_member_number(out, "forward_share", result->forward_shares[i]);
        hm_member_text(out, "typical_id", hm_id_at(centres, i));
        if (result->moved) {
            hm_member_number(out, "moved", result->moved[i]);
            hm_member_count(out, "generation", result->generations[i]);
        }
        end_feature(out, centres, i, how);
    }
    hm_print(out, "]}\n");
}

void hm_print_typical_json(hm_printer *out, const hm_result *result, const hm_write_options *how)
{
    begin_collection(out, result, how->epsg);
    hm_print_format(out, ", \"hausmeans\": {\"k\": %zu", result->k);
    add_units(out, result);
    add_plane(out, result);
    hm_print(out, "}, \"features\": [");
    for (size_t i = 0; i < result->typical.count; i++) {
        char position[HM_NUMBER_SIZE];
        begin_feature(out, result, i, i == 0);
        hm_member_text(out, "id",
                       hm_id_or_position(&result->typical, result->typical_positions, i, position));
        end_feature(out, &result->typical, i, how);
    }
    hm_print(out, "]}\n");
}

static void add_solved_curves(hm_printer *out, const hm_curves *curves)
{
    hm_member_key(out, "weights");
    hm_json_numbers(out, curves->weights, curves->count);
    hm_print(out, ", \"curves\": [");
    for (size_t i = 0; i < curves->count; i++) {
        hm_print(out, i ? ",\n" : "\n");
        hm_print_positions(out, hm_line_at(curves, i));
    }
    hm_print_byte(out, ']');
}

void hm_print_certificate_json(hm_printer *out, const hm_result *result)
{
    const hm_solved *solved = result->solved;
    hm_print_format(out, "{\"k\": %zu", result->k);
    hm_member_count(out, "segments", result->segments);
    add_units(out, result);
    add_plane(out, result);
    hm_member_flag(out, "sampled", result->sampled);
    hm_member_number(out, "margin", solved->margin);
    hm_member_number(out, "gain_bound", solved->gain_bound);
    add_objective(out, result);
    hm_member_number(out, "tau", solved->tau);
    hm_member_key(out, "multipliers");
    hm_json_numbers(out, solved->multipliers, solved->multipliers ? solved->curves.count : 0);
    /* Without the whole input as it was read, nobody could tell which curves these belong to. */
    if (result->sampled || solved->margin > 0 || solved->curves.count != result->curves)
        add_solved_curves(out, &solved->curves);
    hm_print(out, "}\n");
}
