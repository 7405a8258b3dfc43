/* The public writers, and the routes as CSV or WKT. */
#include "core/base/sized.h"
#include "stream/result/formats.h"
#include "stream/result/geometry_text.h"
#include "stream/result/wording.h"

void hm_write_options_init(hm_write_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_write_options){.format = HM_FORMAT_GEOJSON}, sizeof *options);
}

hm_status hm_write_options_read(const hm_write_options *given, hm_write_options *full,
                                hm_error *err)
{
    hm_write_options_init(full, sizeof *full);
    HM_TRY(hm_sized_read(full, sizeof *full, given, "hm_write_options_init", err));
    if (full->format < HM_FORMAT_WKT || full->format > HM_FORMAT_CSV)
        return hm_fail(err, HM_ERR_ARGUMENT, "a result is written as geojson, csv or wkt");
    return HM_OK;
}

static void print_cell(hm_printer *out, double value)
{
    if (isfinite(value))
        hm_print_number(out, value);
    hm_print_byte(out, ',');
}

static void print_properties(hm_printer *out, const hm_result *result, size_t index, double total)
{
    print_cell(out, result->numbers[index]);
    print_cell(out, result->centres.weights[index]);
    print_cell(out, result->rms_distances[index]);
    print_cell(out, result->centres.weights[index] / total);
    print_cell(out, result->forward_shares[index]);
    hm_print_quoted(out, HM_FORMAT_CSV, hm_id_at(&result->centres, index));
    hm_print_byte(out, ',');
    if (result->moved) {
        print_cell(out, result->moved[index]);
        print_cell(out, result->generations[index]);
    }
}

static void print_rows(hm_printer *out, const hm_result *result, const hm_write_options *how)
{
    bool is_table = how->format == HM_FORMAT_CSV;
    bool cut = how->cut_antimeridian && result->centres.units == HM_LONLAT;
    if (is_table)
        hm_print_format(out, "cluster,weight,rms_distance,share,forward_share,typical_id,%swkt\n",
                        result->moved ? "moved,generation," : "");
    double total = hm_total_weight(result);
    for (size_t i = 0; i < result->centres.count; i++) {
        if (is_table)
            print_properties(out, result, i, total);
        hm_print(out, is_table ? "\"" : "");
        hm_print_geometry(out, HM_FORMAT_WKT, hm_line_at(&result->centres, i), cut);
        hm_print(out, is_table ? "\"\n" : "\n");
    }
}

hm_status hm_result_write(const hm_result *result, const hm_write_options *options,
                          const hm_output *output, hm_error *err)
{
    hm_write_options how;
    HM_TRY(hm_write_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    if (how.format == HM_FORMAT_GEOJSON)
        hm_print_result_json(&out, result, &how);
    else
        print_rows(&out, result, &how);
    return hm_printer_flush(&out, err);
}

hm_status hm_result_write_typical(const hm_result *result, const hm_write_options *options,
                                  const hm_output *output, hm_error *err)
{
    hm_write_options how;
    HM_TRY(hm_write_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    hm_print_typical_json(&out, result, &how);
    return hm_printer_flush(&out, err);
}

hm_status hm_result_write_certificate(const hm_result *result, const hm_output *output,
                                      hm_error *err)
{
    hm_printer out;
    hm_printer_start(&out, output);
    hm_print_certificate_json(&out, result);
    return hm_printer_flush(&out, err);
}
