#include "stream/plot/svg.h"

#include <math.h>

enum { SHOWN_SIZE = 512, BADGE_RADIUS = 9 };

/* The palette of Okabe and Ito without its yellow, then Paul Tol's muted colours. Both stay apart
 * under the common kinds of colour blindness. */
static const struct {
    const char *colour;
    bool is_light;
} PALETTE[] = {{"#0072b2", false}, {"#e69f00", true},  {"#009e73", false}, {"#d55e00", false},
               {"#56b4e9", true},  {"#cc79a7", true},  {"#332288", false}, {"#882255", false},
               {"#999933", true},  {"#444444", false}, {"#44aa99", true},  {"#aa4499", false}};

const char *hm_svg_colour(uint32_t cluster)
{
    return PALETTE[cluster % HM_COUNT_OF(PALETTE)].colour;
}

void hm_svg_escape(hm_printer *out, hm_text words)
{
    char shown[SHOWN_SIZE];
    for (const char *next = hm_text_show(words.data, words.size, shown, sizeof shown); *next;
         next++) {
        if (*next == '<')
            hm_print(out, "&lt;");
        else if (*next == '>')
            hm_print(out, "&gt;");
        else if (*next == '&')
            hm_print(out, "&amp;");
        else if (*next == '"')
            hm_print(out, "&quot;");
        else
            hm_print_byte(out, *next);
    }
}

void hm_svg_text(hm_printer *out, hm_point at, const char *attributes, const char *words)
{
    hm_print_format(out, "<text x=\"%.1f\" y=\"%.1f\"%s>", at.x, at.y, attributes);
    hm_svg_escape(out, hm_text_of(words));
    hm_print(out, "</text>\n");
}

void hm_svg_line(hm_printer *out, hm_point from, hm_point to, const char *colour)
{
    hm_print_format(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", from.x, from.y, to.x,
                    to.y, colour);
}

void hm_svg_rectangle(hm_printer *out, hm_box shape, const char *fill, const char *stroke)
{
    hm_print_format(out,
                    "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" "
                    "stroke=\"%s\"/>\n",
                    shape.left, shape.top, shape.width, shape.height, fill, stroke);
}

void hm_svg_badge(hm_printer *out, hm_point at, uint32_t cluster)
{
    int font_size = cluster < 10 ? 11 : cluster < 100 ? 10 : 7;
    hm_print_format(out,
                    "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"%s\" stroke=\"#fff\" "
                    "stroke-width=\"1.5\"/>\n",
                    at.x, at.y, BADGE_RADIUS, hm_svg_colour(cluster));
    hm_print_format(out,
                    "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\" fill=\"%s\"" SVG_MIDDLE SVG_BOLD
                    ">%u</text>\n",
                    at.x, at.y + 0.35 * font_size, font_size,
                    PALETTE[cluster % HM_COUNT_OF(PALETTE)].is_light ? SVG_INK : "#fff",
                    (unsigned)cluster);
}

double hm_svg_round_step(double limit)
{
    double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}
