#include "stream/plot/parts.h"

#include <math.h>

enum {
    LINE_SPACING = 210, /* at most; rounding the step down narrows it */
    PROBES = 16,
    PIECES = 64,
    MOST_LINES = 40,
    LABEL_ROOM = 26,
    POLE = 90,
    HALF_TURN = 180,
    TURN = 360
};

typedef enum { ALONG_X, ALONG_Y } axis;

/* The ranges of x and y that are in view. Longitudes run on across the antimeridian. */
typedef struct {
    double low[2], high[2];
} ranges;

static bool is_degrees(const hm_scene *view)
{
    return view->result->centres.units == HM_LONLAT;
}

static ranges find_ranges(const hm_scene *view)
{
    ranges seen = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    double meridian = view->result->plane_origin.x;
    for (int row = 0; row <= PROBES; row++) {
        for (int column = 0; column <= PROBES; column++) {
            hm_point pixel = {view->frame.left + view->frame.width * column / PROBES,
                              view->frame.top + view->frame.height * row / PROBES};
            hm_point p = hm_scene_from_page(view, pixel);
            double values[2] = {is_degrees(view) ? meridian + remainder(p.x - meridian, TURN) : p.x,
                                p.y};
            for (axis which = ALONG_X; which <= ALONG_Y; which++) {
                seen.low[which] = fmin(seen.low[which], values[which]);
                seen.high[which] = fmax(seen.high[which], values[which]);
            }
        }
    }
    for (int pole = -POLE; is_degrees(view) && pole <= POLE; pole += 2 * POLE) {
        if (hm_scene_shows(view, hm_scene_to_page(view, (hm_point){0, pole})))
            seen = (ranges){{-HALF_TURN, fmin(seen.low[ALONG_Y], pole)},
                            {HALF_TURN, fmax(seen.high[ALONG_Y], pole)}};
    }
    return seen;
}

/* For degrees, from their length in the middle of the map. */
static double find_step(const hm_scene *view, axis which)
{
    static const double METRES_PER_DEGREE = 111e3;
    static const double WIDEST_DEGREES = 30; /* 20 and 50 do not divide a quarter turn */
    double limit = LINE_SPACING / view->scale;
    if (!is_degrees(view))
        return hm_svg_round_step(limit);
    const hm_box *frame = &view->frame;
    hm_point middle = {frame->left + frame->width / 2, frame->top + frame->height / 2};
    double latitude = hm_scene_from_page(view, middle).y * M_PI / HALF_TURN;
    limit /= METRES_PER_DEGREE * (which == ALONG_X ? cos(latitude) : 1);
    return limit < WIDEST_DEGREES ? fmin(hm_svg_round_step(limit), 10) : WIDEST_DEGREES;
}

static void draw_label(hm_printer *out, const hm_scene *view, axis which, double value, hm_point at)
{
    char label[2 * HM_NUMBER_SIZE];
    if (is_degrees(view)) {
        double angle = remainder(value, TURN);
        const char *side = which == ALONG_X ? (angle < 0 ? "W" : "E") : (angle < 0 ? "S" : "N");
        hm_format_text(label, sizeof label, "%.10g\u00b0%s", fabs(angle),
                       fmod(angle, HALF_TURN) == 0 ? "" : side);
    } else {
        hm_format_text(label, sizeof label, "%.12g", value + 0.0); /* no negative zero */
    }
    const hm_box *frame = &view->frame;
    double bottom = frame->top + frame->height;
    if (which == ALONG_X && at.x > frame->left + LABEL_ROOM &&
        at.x < frame->left + frame->width - LABEL_ROOM)
        hm_svg_text(out, (hm_point){at.x, frame->top + 14}, SVG_MIDDLE, label);
    if (which == ALONG_Y && at.y > frame->top + 1.5 * LABEL_ROOM && at.y < bottom - 2 * LABEL_ROOM)
        hm_svg_text(out, (hm_point){frame->left + 5, at.y - 3}, "", label);
}

/* Where the step from `a` to `b` crosses the edge that carries the labels of `which`. */
static bool crosses_edge(const hm_box *frame, axis which, hm_point a, hm_point b, hm_point *at)
{
    double from = which == ALONG_X ? a.y - frame->top : a.x - frame->left;
    double to = which == ALONG_X ? b.y - frame->top : b.x - frame->left;
    if ((from > 0) == (to > 0))
        return false;
    double part = from / (from - to);
    *at = (hm_point){a.x + part * (b.x - a.x), a.y + part * (b.y - a.y)};
    return true;
}

static void draw_line(hm_printer *out, const hm_scene *view, const ranges *seen, axis which,
                      double value)
{
    axis other = which == ALONG_X ? ALONG_Y : ALONG_X;
    int pieces = is_degrees(view) ? PIECES : 1;
    double overshoot = (seen->high[other] - seen->low[other]) / PROBES;
    double from = seen->low[other] - overshoot;
    double to = seen->high[other] + overshoot;
    hm_point previous = {0};
    hm_point crossing = {0};
    bool crossed = false;
    hm_print(out, "<path fill=\"none\" stroke=\"" SVG_FAINT_RULE "\" d=\"");
    for (int i = 0; i <= pieces; i++) {
        double along = from + (to - from) * i / pieces;
        hm_point p = which == ALONG_X ? (hm_point){value, along} : (hm_point){along, value};
        if (is_degrees(view))
            p.y = fmax(-POLE, fmin(p.y, POLE));
        hm_point pixel = hm_scene_to_page(view, p);
        /* The plane tears apart at the point opposite its origin. */
        bool joined = i > 0 && (pieces == 1 || hypot(pixel.x - previous.x, pixel.y - previous.y) <
                                                   view->frame.width / 4);
        hm_print_format(out, "%c%.1f %.1f", joined ? 'L' : 'M', pixel.x, pixel.y);
        if (joined && !crossed)
            crossed = crosses_edge(&view->frame, which, previous, pixel, &crossing);
        previous = pixel;
    }
    hm_print(out, "\"/>\n");
    if (crossed)
        draw_label(out, view, which, value, crossing);
}

void hm_draw_grid(hm_printer *out, const hm_scene *view)
{
    ranges seen = find_ranges(view);
    hm_print(out, "<g id=\"grid\" font-size=\"10\" fill=\"#8895a3\">\n");
    for (axis which = ALONG_X; which <= ALONG_Y; which++) {
        double step = find_step(view, which);
        double first = ceil(seen.low[which] / step);
        for (int i = 0; i < MOST_LINES && (first + i) * step < seen.high[which]; i++)
            draw_line(out, view, &seen, which, (first + i) * step);
    }
    hm_print(out, "</g>\n");
}
