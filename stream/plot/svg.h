/* The marks and the colours that all parts of the plot share. Lengths are pixels, y runs down. */
#ifndef HM_PLOT_SVG_H
#define HM_PLOT_SVG_H

#include "core/base/array.h"
#include "stream/result/wording.h"
#include "stream/text/ascii.h"
#include "stream/text/printer.h"

#define SVG_INK "#1f2933"
#define SVG_SOFT_INK "#616e7c"
#define SVG_RULE "#d5dbe1"
#define SVG_FAINT_RULE "#e8ecf0"
#define SVG_OUTLIER "#8a929b"
#define SVG_PANEL "#fbfcfd"

/* Attributes for hm_svg_text. */
#define SVG_SMALL " font-size=\"11\" fill=\"" SVG_SOFT_INK "\""
#define SVG_MIDDLE " text-anchor=\"middle\""
#define SVG_END " text-anchor=\"end\""
#define SVG_BOLD " font-weight=\"600\""

typedef struct {
    double left, top, width, height;
} hm_box;

const char *hm_svg_colour(uint32_t cluster);
bool hm_svg_colour_is_light(uint32_t cluster);

/* The cluster's colour at about half its brightness, for its typical curve. */
hm_figure hm_svg_dark_colour(uint32_t cluster);

/* Character data, with markup and control characters made harmless. */
void hm_svg_escape(hm_printer *out, hm_text words);

void hm_svg_text(hm_printer *out, hm_point at, const char *attributes, const char *words);

/* Shortens `words` in the middle to fit `width` at a font size of 11, with all of it as a title. */
void hm_svg_fitted_text(hm_printer *out, hm_point at, double width, hm_text words);

void hm_svg_line(hm_printer *out, hm_point from, hm_point to, const char *colour);
void hm_svg_rectangle(hm_printer *out, hm_box shape, const char *fill, const char *stroke);

/* A cluster's number on a disc of its colour, so that colour is never the only cue. */
void hm_svg_badge(hm_printer *out, hm_point at, uint32_t cluster);

/* The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
double hm_svg_round_step(double limit);

#endif
