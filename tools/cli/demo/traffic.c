/* A route is a Bezier curve. A track moves each of its control points a little, so it strays
 * smoothly, and then each of its vertices by a receiver's jitter. Lengths are metres. */
#include "demo/traffic.h"

#include <math.h>
#include <stdlib.h>

enum {
    CONTROLS = 6,
    MOST_PORTS = 160,
    CANDIDATES = 24, /* for each port and route, of which the most distinct is taken */
    RIVALS = 32,     /* the latest routes, which a new one keeps away from */
    CHUNK_VERTICES = 1 << 15
};
static const hm_point REGION = {120000, 80000};
static const double SHORTEST_ROUTE = 50000;
static const double BEND = 0.42; /* of a route's length */
static const double STRAY[CONTROLS] = {700, 2200, 3400, 3400, 2200, 700};
static const double JITTER = 150;
static const double WEIGHT_SKEW = 0.6; /* 0 makes all routes equally busy */
static const double RETURN_SHARE = 0.2;
/* In degrees the region lies in the open Atlantic, and a metre becomes about 1e-5 degrees. */
static const hm_point CORNER = {-30e5, 5e5};
static const double STEPS_PER_DEGREE = 1e5;

typedef struct {
    hm_point control[CONTROLS];
} route;

struct traffic {
    demo_options options;
    hm_units units;
    uint64_t random;
    size_t chunk_curves;
    route *routes;
    hm_point *vertices;
    size_t *starts;
};

/* Marsaglia's xorshift, with Vigna's multiplier. */
static uint64_t draw(uint64_t *random)
{
    *random ^= *random >> 12;
    *random ^= *random << 25;
    *random ^= *random >> 27;
    return *random * UINT64_C(0x2545f4914f6cdd1d);
}

static double draw_unit(uint64_t *random)
{
    return (double)(int64_t)(draw(random) >> 11) * 0x1p-53;
}

/* Bell-shaped, with a standard deviation near 1 on each axis: the sum of four bytes. */
static hm_point draw_offset(uint64_t *random)
{
    static const double MEAN = 510;
    static const double DEVIATION = 147.8;
    const uint64_t even_bytes = UINT64_C(0x00ff00ff00ff00ff);
    uint64_t bits = draw(random);
    uint64_t sums = (bits & even_bytes) + (bits >> 8 & even_bytes);
    sums += sums >> 16;
    return (hm_point){((uint16_t)sums - MEAN) * (1 / DEVIATION),
                      ((uint16_t)(sums >> 32) - MEAN) * (1 / DEVIATION)};
}

static hm_point moved(hm_point from, hm_point step, double times)
{
    return (hm_point){from.x + step.x * times, from.y + step.y * times};
}

static double apart(hm_point a, hm_point b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static void place_ports(uint64_t *random, hm_point *ports, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double best_room = -1;
        for (int candidate = 0; candidate < CANDIDATES; candidate++) {
            hm_point port;
            port.x = draw_unit(random) * REGION.x;
            port.y = draw_unit(random) * REGION.y;
            double room = INFINITY;
            for (size_t j = 0; j < i; j++)
                room = fmin(room, apart(port, ports[j]));
            if (room > best_room) {
                best_room = room;
                ports[i] = port;
            }
        }
    }
}

static route draw_route(uint64_t *random, hm_point from, hm_point to)
{
    hm_point along = moved(to, from, -1);
    hm_point across = {-along.y, along.x};
    double early_bend = BEND * (2 * draw_unit(random) - 1);
    double late_bend = BEND * (2 * draw_unit(random) - 1);
    const double bends[CONTROLS] = {0, early_bend / 3, early_bend, late_bend, late_bend / 3, 0};
    route drawn;
    for (int i = 0; i < CONTROLS; i++)
        drawn.control[i] = moved(moved(from, along, i / (CONTROLS - 1.0)), across, bends[i]);
    return drawn;
}

/* By their ends alone, so that routes differ also when tracks are segments. */
static double routes_apart(const route *a, const route *b)
{
    const hm_point *p = a->control;
    const hm_point *q = b->control;
    const int last = CONTROLS - 1;
    return fmin(apart(p[0], q[0]) + apart(p[last], q[last]),
                apart(p[0], q[last]) + apart(p[last], q[0]));
}

static void lay_routes(traffic *source)
{
    uint64_t *random = &source->random;
    hm_point ports[MOST_PORTS];
    size_t port_count = (size_t)fmin(3 + 2 * sqrt((double)source->options.routes), MOST_PORTS);
    place_ports(random, ports, port_count);
    for (size_t i = 0; i < source->options.routes; i++) {
        double best_room = -1;
        for (int candidate = 0; candidate < CANDIDATES; candidate++) {
            size_t from = draw(random) % port_count;
            size_t to = (from + 1 + draw(random) % (port_count - 1)) % port_count;
            route drawn = draw_route(random, ports[from], ports[to]);
            double room = fmin(apart(ports[from], ports[to]), SHORTEST_ROUTE);
            for (size_t j = i > RIVALS ? i - RIVALS : 0; j < i; j++)
                room = fmin(room, routes_apart(&drawn, &source->routes[j]));
            if (room > best_room) {
                best_room = room;
                source->routes[i] = drawn;
            }
        }
    }
}

traffic *traffic_create(const demo_options *options, uint64_t seed, hm_units units)
{
    traffic *source = calloc(1, sizeof *source);
    if (!source)
        return NULL;
    size_t chunk_curves = CHUNK_VERTICES / options->vertices + 1;
    *source = (traffic){.options = *options,
                        .units = units,
                        .random = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15) | 1,
                        .chunk_curves = chunk_curves,
                        .routes = calloc(options->routes, sizeof(route)),
                        .vertices = malloc(chunk_curves * options->vertices * sizeof(hm_point)),
                        .starts = malloc((chunk_curves + 1) * sizeof(size_t))};
    if (!source->routes || !source->vertices || !source->starts) {
        traffic_destroy(source);
        return NULL;
    }
    for (size_t i = 0; i <= chunk_curves; i++)
        source->starts[i] = i * options->vertices;
    lay_routes(source);
    return source;
}

/* The coefficients of a track's polynomial, from the constant up. */
static void draw_polynomial(const traffic *source, uint64_t *random, hm_point terms[CONTROLS])
{
    static const double BINOMIALS[CONTROLS] = {1, 5, 10, 10, 5, 1};
    double pick = draw_unit(random);
    pick *= 1 - WEIGHT_SKEW + WEIGHT_SKEW * pick;
    const route *followed = &source->routes[(size_t)(pick * (double)source->options.routes)];
    bool returning = draw_unit(random) < RETURN_SHARE;
    for (int i = 0; i < CONTROLS; i++)
        terms[i] = moved(followed->control[returning ? CONTROLS - 1 - i : i], draw_offset(random),
                         STRAY[i] * source->options.noise);
    for (int order = 1; order < CONTROLS; order++)
        for (int i = CONTROLS - 1; i >= order; i--)
            terms[i] = moved(terms[i], terms[i - 1], -1);
    for (int i = 0; i < CONTROLS; i++)
        terms[i] = moved((hm_point){0, 0}, terms[i], BINOMIALS[i]);
}

/* Coordinates are whole metres, as short in text and in a stream as a receiver's are. */
static void draw_track(traffic *source, hm_point *vertices)
{
    uint64_t random = source->random;
    hm_point terms[CONTROLS];
    draw_polynomial(source, &random, terms);
    int count = (int)source->options.vertices;
    double step = count > 1 ? 1.0 / (count - 1) : 0;
    double jitter = JITTER * source->options.noise;
    for (int i = 0; i < count; i++) {
        hm_point p = terms[CONTROLS - 1];
        for (int power = CONTROLS - 2; power >= 0; power--)
            p = moved(terms[power], p, i * step);
        p = moved(p, draw_offset(&random), jitter);
        vertices[i] = (hm_point){(int32_t)p.x, (int32_t)p.y};
    }
    source->random = random;
}

hm_curves traffic_next(traffic *source, size_t most)
{
    size_t count = most < source->chunk_curves ? most : source->chunk_curves;
    for (size_t i = 0; i < count; i++)
        draw_track(source, source->vertices + source->starts[i]);
    for (size_t i = 0; source->units == HM_LONLAT && i < source->starts[count]; i++) {
        hm_point steps = moved(CORNER, source->vertices[i], 1);
        source->vertices[i] = (hm_point){steps.x / STEPS_PER_DEGREE, steps.y / STEPS_PER_DEGREE};
    }
    return (hm_curves){.count = count,
                       .vertices = source->vertices,
                       .starts = source->starts,
                       .units = source->units};
}

void traffic_destroy(traffic *source)
{
    if (!source)
        return;
    free(source->routes);
    free(source->vertices);
    free(source->starts);
    free(source);
}
