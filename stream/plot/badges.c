#include "stream/plot/parts.h"

#include <math.h>

enum { BADGE_PLACES = 9, TRACE_POINTS = 40 };
static const double BADGE_ROOM = 45;   /* more is no better */
static const double BADGE_GAP = 12;    /* between a short centre and the middle of its badge */
static const double POINT_RADIUS = 3;  /* a smaller centre is shown by its badge alone */
static const double USED_LENGTH = 0.7; /* of a long centre, whose ends stay free */

/* What a badge should not cover. */
typedef struct {
    hm_point badge;
    hm_point along[TRACE_POINTS];
} trace;

/* How far a badge at `place` would be from the earlier ones, and from the other centres. */
static double room_for_badge(const trace *traces, size_t count, size_t centre, hm_point place)
{
    double room = BADGE_ROOM;
    for (size_t other = 0; other < count; other++) {
        if (other < centre)
            room = fmin(room, hm_pixels_apart(place, traces[other].badge));
        for (int i = 0; other != centre && i < TRACE_POINTS; i++)
            room = fmin(room, BADGE_ROOM / 2 + hm_pixels_apart(place, traces[other].along[i]));
    }
    return room;
}

/* The places to try, best first: along a long centre from its middle outwards, and around a
 * short one, which the badge would hide. */
static hm_point place_for_badge(const hm_scene *view, size_t centre, int attempt)
{
    const hm_curves *centres = &view->result->centres;
    double length = hm_pixel_length(view, centres, centre);
    hm_point middle = hm_pixel_along(view, centre, length / 2);
    double radius = 0;
    for (size_t i = centres->starts[centre]; i < centres->starts[centre + 1]; i++)
        radius = fmax(radius, hm_pixels_apart(middle, hm_vertex_pixel(view, centres, i)));
    if (radius < POINT_RADIUS || radius > BADGE_ROOM) {
        int steps = attempt % 2 ? (attempt + 1) / 2 : -attempt / 2;
        return hm_pixel_along(view, centre, length * (0.5 + steps * USED_LENGTH / BADGE_PLACES));
    }
    double angle = 2 * M_PI * attempt / BADGE_PLACES;
    double out = 0;
    hm_point outermost = middle;
    for (size_t i = centres->starts[centre]; i < centres->starts[centre + 1]; i++) {
        hm_point p = hm_vertex_pixel(view, centres, i);
        double ahead = (middle.x - p.x) * cos(angle) + (middle.y - p.y) * sin(angle);
        if (ahead >= out) {
            out = ahead;
            outermost = p;
        }
    }
    return (hm_point){outermost.x - BADGE_GAP * cos(angle), outermost.y - BADGE_GAP * sin(angle)};
}

void hm_draw_badges(hm_printer *out, const hm_scene *view)
{
    const hm_curves *centres = &view->result->centres;
    if (centres->count > MOST_BADGES)
        return;
    trace traces[MOST_BADGES];
    for (size_t centre = 0; centre < centres->count; centre++) {
        double spacing = hm_pixel_length(view, centres, centre) / (TRACE_POINTS - 1);
        for (int i = 0; i < TRACE_POINTS; i++)
            traces[centre].along[i] = hm_pixel_along(view, centre, i * spacing);
    }
    for (size_t centre = 0; centre < centres->count; centre++) {
        double best_room = -1;
        for (int i = 0; i < BADGE_PLACES; i++) {
            hm_point place = place_for_badge(view, centre, i);
            double room = room_for_badge(traces, centres->count, centre, place);
            if (room > best_room) {
                best_room = room;
                traces[centre].badge = place;
            }
        }
        hm_svg_badge(out, traces[centre].badge, view->result->numbers[centre]);
    }
}
