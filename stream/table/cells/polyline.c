#include "stream/table/cells/polyline.h"

#include "stream/text/ascii.h"

enum { FIRST_CHARACTER = '?', BITS = 5, MORE = 1 << BITS, MOST_BITS = 35 };

static bool is_coded(char c)
{
    return (unsigned)(unsigned char)c - FIRST_CHARACTER < 2 * MORE;
}

/* Takes one step from the front, and adds it to `value`. */
static bool take_step(hm_text *text, int64_t *value)
{
    int64_t folded = 0;
    for (size_t i = 0; i < text->size && i * BITS < MOST_BITS && is_coded(text->data[i]); i++) {
        int64_t chunk = text->data[i] - FIRST_CHARACTER;
        folded |= chunk % MORE << i * BITS;
        if (chunk < MORE) {
            *value += folded % 2 ? -(folded + 1) / 2 : folded / 2;
            *text = (hm_text){text->data + i + 1, text->size - i - 1};
            return true;
        }
    }
    return false;
}

typedef struct {
    int64_t latitude, longitude;
} position;

static bool take_position(hm_text *text, position *at)
{
    return take_step(text, &at->latitude) && take_step(text, &at->longitude);
}

static bool is_on_earth(position at, int64_t units_per_degree)
{
    return llabs(at.latitude) <= 90 * units_per_degree &&
           llabs(at.longitude) <= 180 * units_per_degree;
}

bool hm_polyline_begins(hm_text text)
{
    enum { NEAR_ORIGIN = 1 << 14 }; /* three characters hold less */
    position first = {0, 0};
    hm_text rest = text;
    if (!take_position(&rest, &first) || !is_on_earth(first, 1000000) ||
        llabs(first.latitude) + llabs(first.longitude) < NEAR_ORIGIN)
        return false;
    for (size_t i = 0; i < rest.size; i++)
        if (!is_coded(rest.data[i]))
            return false;
    return true;
}

bool hm_polyline_is_evident(hm_text text)
{
    enum { SHORT_STEP = 1 << 14, ENOUGH_SHORT_STEPS = 2 };
    position first = {0, 0};
    hm_text rest = text;
    if (!hm_polyline_begins(text) || !take_position(&rest, &first))
        return false;
    size_t steps = 0, short_steps = 0;
    for (position step = {0, 0}; steps < ENOUGH_SHORT_STEPS && take_position(&rest, &step);
         steps++) {
        short_steps += llabs(step.latitude) + llabs(step.longitude) < SHORT_STEP;
        step = (position){0, 0};
    }
    bool has_sign = false;
    for (size_t i = 0; i < text.size && !has_sign; i++)
        has_sign = !hm_is_letter(text.data[i]) && text.data[i] != '_' && text.data[i] != '\\';
    return (steps > 0 && has_sign) || short_steps == ENOUGH_SHORT_STEPS;
}

bool hm_polyline_needs_six_decimals(hm_text text)
{
    position first = {0, 0};
    return take_position(&text, &first) && !is_on_earth(first, 100000);
}

hm_status hm_polyline_read(hm_text text, double units_per_degree, hm_geometry *geometry,
                           hm_error *err)
{
    hm_geometry_clear(geometry);
    position at = {0, 0};
    for (hm_text rest = text; rest.size > 0;) {
        if (!take_position(&rest, &at))
            return hm_fail(err, HM_ERR_DATA,
                           "the encoded polyline is damaged or cut short at character %zu",
                           text.size - rest.size + 1);
        hm_point vertex = {(double)at.longitude / units_per_degree,
                           (double)at.latitude / units_per_degree};
        HM_TRY(hm_geometry_add_vertex(geometry, vertex, err));
    }
    return hm_geometry_end_curve(geometry, err);
}
