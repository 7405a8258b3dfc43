#include "stream/result/geometry_text.h"

#include "stream/result/antimeridian.h"

typedef struct {
    const char *line, *multi_line, *end;
    char open, close;
    const char *before_x, *before_y, *after_y;
} syntax;

static const syntax GEOJSON = {"{\"type\": \"LineString\", \"coordinates\": ",
                               "{\"type\": \"MultiLineString\", \"coordinates\": ",
                               "}",
                               '[',
                               ']',
                               "[",
                               ", ",
                               "]"};
static const syntax WKT = {"LINESTRING ", "MULTILINESTRING ", "", '(', ')', "", " ", ""};

typedef struct {
    hm_printer *out;
    const syntax *words;
    size_t parts;
} line_writer;

static void write_vertex(void *context, hm_point vertex, bool starts_part)
{
    line_writer *writer = context;
    hm_printer *out = writer->out;
    if (starts_part && writer->parts > 0)
        hm_print_byte(out, writer->words->close);
    hm_print(out, writer->parts > 0 ? ", " : "");
    if (starts_part)
        hm_print_byte(out, writer->words->open);
    writer->parts += starts_part;
    hm_print(out, writer->words->before_x);
    hm_print_number(out, vertex.x);
    hm_print(out, writer->words->before_y);
    hm_print_number(out, vertex.y);
    hm_print(out, writer->words->after_y);
}

static void write_line(hm_printer *out, const syntax *words, hm_line line)
{
    line_writer writer = {out, words, 0};
    for (size_t i = 0; i < line.count || i < 2; i++)
        write_vertex(&writer, line.points[i < line.count ? i : 0], i == 0);
    hm_print_byte(out, words->close);
}

void hm_print_positions(hm_printer *out, hm_line line)
{
    write_line(out, &GEOJSON, line);
}

void hm_print_geometry(hm_printer *out, hm_format format, hm_line line, bool cut)
{
    const syntax *words = format == HM_FORMAT_GEOJSON ? &GEOJSON : &WKT;
    if (cut && hm_crosses_antimeridian(line)) {
        hm_print(out, words->multi_line);
        hm_print_byte(out, words->open);
        hm_cut_at_antimeridian(line, write_vertex, &(line_writer){out, words, 0});
        hm_print_byte(out, words->close);
        hm_print_byte(out, words->close);
    } else {
        hm_print(out, words->line);
        write_line(out, words, line);
    }
    hm_print(out, words->end);
}
