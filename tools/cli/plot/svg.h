/* The marks and the colours that all parts of the plot share. Lengths are pixels, y runs down. */
#ifndef CLI_SVG_H
#define CLI_SVG_H

#include "io/output.h"

#define SVG_INK "#1f2933"
#define SVG_SOFT_INK "#616e7c"
#define SVG_RULE "#d5dbe1"
#define SVG_FAINT_RULE "#e8ecf0"
#define SVG_PANEL "#fbfcfd"

/* Attributes for svg_text. */
#define SVG_SMALL " font-size=\"11\" fill=\"" SVG_SOFT_INK "\""
#define SVG_MIDDLE " text-anchor=\"middle\""
#define SVG_END " text-anchor=\"end\""
#define SVG_BOLD " font-weight=\"600\""

typedef struct {
    double left, top, width, height;
} box;

const char *svg_colour(uint32_t cluster);

/* Character data, with markup and control characters made harmless. */
void svg_escape(output *out, text words);

void svg_text(output *out, hm_point at, const char *attributes, const char *words);
void svg_line(output *out, hm_point from, hm_point to, const char *colour);
void svg_rectangle(output *out, box shape, const char *fill, const char *stroke);

/* A cluster's number on a disc of its colour, so that colour is never the only cue. */
void svg_badge(output *out, hm_point at, uint32_t cluster);

/* The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
double svg_round_step(double limit);

#endif
