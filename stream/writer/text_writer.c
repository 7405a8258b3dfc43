#include "stream/writer/text_writer.h"

#include "core/base/array.h"
#include "stream/text/printer.h"

struct hm_text_writer {
    hm_format format;
    hm_units units;
    bool has_curves;
    hm_printer out;
};

static inline void put_vertices(hm_printer *out, hm_line line, const char *between_axes,
                                const char *between_vertices)
{
    for (size_t i = 0; i < line.count; i++) {
        if (i > 0)
            hm_print(out, between_vertices);
        hm_print_number(out, line.points[i].x);
        hm_print(out, between_axes);
        hm_print_number(out, line.points[i].y);
    }
}

static void put_wkt(hm_printer *out, hm_line line)
{
    hm_print(out, line.count == 1 ? "POINT (" : "LINESTRING (");
    put_vertices(out, line, " ", ", ");
    hm_print(out, ")");
}

static void put_csv_row(hm_text_writer *writer, const hm_curve *curve)
{
    hm_printer *out = &writer->out;
    hm_print_quoted(out, writer->format, curve->id);
    hm_print(out, ",");
    hm_print_number(out, curve->weight);
    hm_print(out, ",");
    if (!isnan(curve->time))
        hm_print_number(out, curve->time);
    hm_print(out, writer->units == HM_LONLAT ? ",\"SRID=4326;" : ",\"");
    put_wkt(out, curve->line);
    hm_print(out, "\"\n");
}

static void put_feature(hm_text_writer *writer, const hm_curve *curve)
{
    hm_printer *out = &writer->out;
    hm_print(out, writer->has_curves ? ",\n" : "\n");
    hm_print(out, "{\"type\":\"Feature\",\"properties\":{\"id\":");
    if (curve->id.size > 0)
        hm_print_quoted(out, writer->format, curve->id);
    else
        hm_print(out, "null");
    hm_print(out, ",\"weight\":");
    hm_print_number(out, curve->weight);
    if (!isnan(curve->time)) {
        hm_print(out, ",\"time\":");
        hm_print_number(out, curve->time);
    }
    bool is_point = curve->line.count == 1;
    hm_print(out, "},\"geometry\":{\"type\":");
    hm_print(out, is_point ? "\"Point\",\"coordinates\":[" : "\"LineString\",\"coordinates\":[[");
    put_vertices(out, curve->line, ",", "],[");
    hm_print(out, is_point ? "]}}" : "]]}}");
}

hm_status hm_text_writer_create(hm_format format, hm_units units, const hm_output *output,
                                hm_text_writer **out, hm_error *err)
{
    hm_text_writer *writer = *out = HM_NEW(hm_text_writer, 1);
    if (!writer)
        return hm_out_of_memory(err);
    writer->format = format;
    writer->units = units;
    hm_printer *text = &writer->out;
    hm_printer_start(text, output);
    if (format == HM_FORMAT_CSV)
        hm_print(text, "id,weight,time,wkt\n");
    if (format == HM_FORMAT_GEOJSON) {
        hm_print(text, "{\"type\":\"FeatureCollection\",\"hausmeans\":{\"units\":");
        hm_print(text, units == HM_LONLAT ? "\"m\"" : "\"planar\"");
        hm_print(text, "},\"features\":[");
    }
    return HM_OK;
}

hm_status hm_text_writer_add(hm_text_writer *writer, const hm_curves *curves, hm_error *err)
{
    hm_printer *out = &writer->out;
    for (size_t i = 0; i < curves->count && out->failure.status == HM_OK; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        if (writer->format == HM_FORMAT_CSV) {
            put_csv_row(writer, &curve);
        } else if (writer->format == HM_FORMAT_GEOJSON) {
            put_feature(writer, &curve);
        } else {
            put_wkt(out, curve.line);
            hm_print(out, "\n");
        }
        writer->has_curves = true;
    }
    return hm_printer_status(out, err);
}

hm_status hm_text_writer_flush(hm_text_writer *writer, hm_error *err)
{
    return hm_printer_flush(&writer->out, err);
}

hm_status hm_text_writer_finish(hm_text_writer *writer, hm_error *err)
{
    if (writer->format == HM_FORMAT_GEOJSON)
        hm_print(&writer->out, "\n]}\n");
    return hm_text_writer_flush(writer, err);
}

void hm_text_writer_destroy(hm_text_writer *writer)
{
    free(writer);
}
