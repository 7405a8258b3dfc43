#include "stream/plot/svg.h"

#include "stream/text/utf8.h"

enum { SHOWN_SIZE = 1024, BADGE_RADIUS = 9 };

/* The palette of Okabe and Ito without its yellow, then Paul Tol's muted colours. Both stay apart
 * under the common kinds of colour blindness. */
static const struct {
    const char *colour;
    bool is_light;
} PALETTE[] = {{"#0072b2", false}, {"#e69f00", true},  {"#009e73", false}, {"#d55e00", false},
               {"#56b4e9", true},  {"#cc79a7", true},  {"#332288", false}, {"#882255", false},
               {"#999933", true},  {"#117733", false}, {"#44aa99", true},  {"#aa4499", false}};

const char *hm_svg_colour(uint32_t cluster)
{
    return PALETTE[cluster % HM_COUNT_OF(PALETTE)].colour;
}

bool hm_svg_colour_is_light(uint32_t cluster)
{
    return PALETTE[cluster % HM_COUNT_OF(PALETTE)].is_light;
}

hm_figure hm_svg_dark_colour(uint32_t cluster)
{
    hm_figure dark;
    unsigned long colour = strtoul(hm_svg_colour(cluster) + 1, NULL, 16);
    hm_format_text(dark.text, sizeof dark.text, "#%06lx", colour >> 1 & 0x7f7f7f);
    return dark;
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

/* On the wide side for the usual sans-serif fonts, as the writer cannot know the viewer's. */
static double width_of(unsigned code)
{
    if (code > '~' || strchr("MWmw@%", (int)code))
        return code >= 0x1100 ? 15 : 11.5;
    if (strchr("fijlrtI.,:;!'|/\\()[] -", (int)code))
        return 4.6;
    return code >= 'A' && code <= 'Z' ? 8.6 : hm_is_digit((char)code) || code >= 'a' ? 6.6 : 8;
}

void hm_svg_fitted_text(hm_printer *out, hm_point at, double width, hm_text words)
{
    static const double ELLIPSIS_WIDTH = 11;
    char shown[SHOWN_SIZE];
    hm_text all = hm_text_of(hm_text_show(words.data, words.size, shown, sizeof shown));
    double total = 0, passed = 0, half = (width - ELLIPSIS_WIDTH) / 2;
    for (hm_text rest = all; rest.size > 0;)
        total += width_of(hm_utf8_take(&rest).code);
    hm_print_format(out, "<text x=\"%.1f\" y=\"%.1f\"" SVG_SMALL ">", at.x, at.y);
    for (hm_text rest = all; rest.size > 0;) {
        hm_character next = hm_utf8_take(&rest);
        double end = passed + width_of(next.code);
        if (total <= width || end <= half || passed >= total - half)
            hm_svg_escape(out, next.bytes);
        else if (passed <= half)
            hm_print(out, "\u2026");
        passed = end;
    }
    if (total > width) {
        hm_print(out, "<title>");
        hm_svg_escape(out, all);
        hm_print(out, "</title>");
    }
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
                    hm_svg_colour_is_light(cluster) ? SVG_INK : "#fff", (unsigned)cluster);
}

double hm_svg_round_step(double limit)
{
    double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}
