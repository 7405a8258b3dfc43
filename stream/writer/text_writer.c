#include "stream/writer/text_writer.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"

enum { BUFFER_BYTES = 64 << 10 };

struct hm_text_writer {
    hm_format format;
    hm_units units;
    hm_output output;
    bool has_curves;
    hm_error failure; /* the output's first; what is put after it is dropped */
    size_t size;
    char buffer[BUFFER_BYTES];
};

static void drain(hm_text_writer *writer)
{
    if (writer->size > 0 && writer->failure.status == HM_OK)
        writer->failure.status = writer->output.write(writer->output.context, writer->buffer,
                                                      writer->size, &writer->failure);
    writer->size = 0;
}

static hm_status outcome(const hm_text_writer *writer, hm_error *err)
{
    if (writer->failure.status != HM_OK && err)
        *err = writer->failure;
    return writer->failure.status;
}

static inline char *room_for(hm_text_writer *writer, size_t size)
{
    if (size > BUFFER_BYTES - writer->size)
        drain(writer);
    return writer->buffer + writer->size;
}

static inline void put_text(hm_text_writer *writer, hm_text text)
{
    memcpy(room_for(writer, text.size), text.data, text.size);
    writer->size += text.size;
}

static inline void put(hm_text_writer *writer, const char *string)
{
    put_text(writer, hm_text_of(string));
}

static void put_number(hm_text_writer *writer, double value)
{
    char *room = room_for(writer, HM_NUMBER_SIZE);
    writer->size += hm_number_format(value, room);
}

static inline void put_vertices(hm_text_writer *writer, hm_line line, const char *between_axes,
                                const char *between_vertices)
{
    for (size_t i = 0; i < line.count; i++) {
        if (i > 0)
            put(writer, between_vertices);
        put_number(writer, line.points[i].x);
        put(writer, between_axes);
        put_number(writer, line.points[i].y);
    }
}

static void put_wkt(hm_text_writer *writer, hm_line line)
{
    put(writer, line.count == 1 ? "POINT (" : "LINESTRING (");
    put_vertices(writer, line, " ", ", ");
    put(writer, ")");
}

static void put_id(hm_text_writer *writer, hm_text id)
{
    char *room = room_for(writer, HM_TEXT_ROOM(id.size));
    writer->size += hm_text_format(writer->format, id.data, id.size, room);
}

static void put_csv_row(hm_text_writer *writer, const hm_curve *curve)
{
    put_id(writer, curve->id);
    put(writer, ",");
    put_number(writer, curve->weight);
    put(writer, ",");
    if (!isnan(curve->time))
        put_number(writer, curve->time);
    put(writer, writer->units == HM_LONLAT ? ",\"SRID=4326;" : ",\"");
    put_wkt(writer, curve->line);
    put(writer, "\"\n");
}

static void put_feature(hm_text_writer *writer, const hm_curve *curve)
{
    put(writer, writer->has_curves ? ",\n" : "\n");
    put(writer, "{\"type\":\"Feature\",\"properties\":{\"id\":");
    if (curve->id.size > 0)
        put_id(writer, curve->id);
    else
        put(writer, "null");
    put(writer, ",\"weight\":");
    put_number(writer, curve->weight);
    if (!isnan(curve->time)) {
        put(writer, ",\"time\":");
        put_number(writer, curve->time);
    }
    bool is_point = curve->line.count == 1;
    put(writer, "},\"geometry\":{\"type\":");
    put(writer, is_point ? "\"Point\",\"coordinates\":[" : "\"LineString\",\"coordinates\":[[");
    put_vertices(writer, curve->line, ",", "],[");
    put(writer, is_point ? "]}}" : "]]}}");
}

hm_status hm_text_writer_create(hm_format format, hm_units units, const hm_output *output,
                                hm_text_writer **out, hm_error *err)
{
    hm_text_writer *writer = *out = HM_NEW(hm_text_writer, 1);
    if (!writer)
        return hm_out_of_memory(err);
    writer->format = format;
    writer->units = units;
    writer->output = *output;
    if (format == HM_FORMAT_CSV)
        put(writer, "id,weight,time,wkt\n");
    if (format == HM_FORMAT_GEOJSON) {
        put(writer, "{\"type\":\"FeatureCollection\",\"hausmeans\":{\"units\":");
        put(writer, units == HM_LONLAT ? "\"m\"" : "\"planar\"");
        put(writer, "},\"features\":[");
    }
    return HM_OK;
}

hm_status hm_text_writer_add(hm_text_writer *writer, const hm_curves *curves, hm_error *err)
{
    for (size_t i = 0; i < curves->count && writer->failure.status == HM_OK; i++) {
        hm_curve curve = hm_curve_at(curves, i);
        if (writer->format == HM_FORMAT_CSV) {
            put_csv_row(writer, &curve);
        } else if (writer->format == HM_FORMAT_GEOJSON) {
            put_feature(writer, &curve);
        } else {
            put_wkt(writer, curve.line);
            put(writer, "\n");
        }
        writer->has_curves = true;
    }
    return outcome(writer, err);
}

hm_status hm_text_writer_flush(hm_text_writer *writer, hm_error *err)
{
    drain(writer);
    return outcome(writer, err);
}

hm_status hm_text_writer_finish(hm_text_writer *writer, hm_error *err)
{
    if (writer->format == HM_FORMAT_GEOJSON)
        put(writer, "\n]}\n");
    return hm_text_writer_flush(writer, err);
}

void hm_text_writer_destroy(hm_text_writer *writer)
{
    free(writer);
}
