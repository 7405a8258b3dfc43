/* A route is a Bezier curve. A track moves each of its control points a little, so it strays
 * smoothly, and then each of its vertices by a receiver's jitter. Lengths are metres. */
#include "hausmeans/generator.h"

#include "core/base/error.h"
#include "core/base/sized.h"

#include <math.h>
#include <stdlib.h>

enum {
    CONTROLS = 6,
    MOST_PORTS = 160,
    CANDIDATES = 24, /* for each port and route, of which the most distinct is taken */
    RECENT = 32,     /* the latest routes, which a new one keeps away from */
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

struct hm_generator {
    hm_generator_options options;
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

static void lay_routes(hm_generator *generator)
{
    uint64_t *random = &generator->random;
    hm_point ports[MOST_PORTS];
    size_t port_count = (size_t)fmin(3 + 2 * sqrt((double)generator->options.routes), MOST_PORTS);
    place_ports(random, ports, port_count);
    for (size_t i = 0; i < generator->options.routes; i++) {
        double best_room = -1;
        for (int candidate = 0; candidate < CANDIDATES; candidate++) {
            size_t from = draw(random) % port_count;
            size_t to = (from + 1 + draw(random) % (port_count - 1)) % port_count;
            route drawn = draw_route(random, ports[from], ports[to]);
            double room = fmin(apart(ports[from], ports[to]), SHORTEST_ROUTE);
            for (size_t j = i > RECENT ? i - RECENT : 0; j < i; j++)
                room = fmin(room, routes_apart(&drawn, &generator->routes[j]));
            if (room > best_room) {
                best_room = room;
                generator->routes[i] = drawn;
            }
        }
    }
}

static const hm_generator_options DEFAULTS = {.routes = 8, .vertices = 16, .noise = 1};

void hm_generator_options_init(hm_generator_options *options, size_t size)
{
    hm_sized_init(options, size, &DEFAULTS, sizeof DEFAULTS);
}

hm_status hm_generator_create(const hm_generator_options *options, hm_generator **out,
                              hm_error *err)
{
    *out = NULL;
    hm_generator_options own = DEFAULTS;
    HM_TRY(hm_sized_read(&own, sizeof own, options, "hm_generator_options_init", err));
    if (own.routes < 1 || own.routes > HM_MAX_K || own.vertices < 1 ||
        own.vertices > HM_MAX_VERTICES || !(own.noise >= 0 && own.noise <= HM_MAX_NOISE))
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "expected `routes` from 1 to %d, `vertices` from 1 to %d and `noise` from 0 "
                       "to %d",
                       HM_MAX_K, HM_MAX_VERTICES, HM_MAX_NOISE);
    hm_generator *generator = malloc(sizeof *generator);
    if (!generator)
        return hm_out_of_memory(err);
    size_t chunk_curves = CHUNK_VERTICES / own.vertices + 1;
    *generator = (hm_generator){.options = own,
                                .random = (own.seed + 1) * UINT64_C(0x9e3779b97f4a7c15) | 1,
                                .chunk_curves = chunk_curves,
                                .routes = calloc(own.routes, sizeof(route)),
                                .vertices = malloc(chunk_curves * own.vertices * sizeof(hm_point)),
                                .starts = malloc((chunk_curves + 1) * sizeof(size_t))};
    if (!generator->routes || !generator->vertices || !generator->starts) {
        hm_generator_destroy(generator);
        return hm_out_of_memory(err);
    }
    for (size_t i = 0; i <= chunk_curves; i++)
        generator->starts[i] = i * own.vertices;
    lay_routes(generator);
    *out = generator;
    return HM_OK;
}

/* The coefficients of a track's polynomial, from the constant up. */
static void draw_polynomial(const hm_generator *generator, uint64_t *random,
                            hm_point terms[CONTROLS])
{
    static const double BINOMIALS[CONTROLS] = {1, 5, 10, 10, 5, 1};
    double pick = draw_unit(random);
    pick *= 1 - WEIGHT_SKEW + WEIGHT_SKEW * pick;
    const route *followed = &generator->routes[(size_t)(pick * (double)generator->options.routes)];
    bool returning = draw_unit(random) < RETURN_SHARE;
    for (int i = 0; i < CONTROLS; i++)
        terms[i] = moved(followed->control[returning ? CONTROLS - 1 - i : i], draw_offset(random),
                         STRAY[i] * generator->options.noise);
    for (int order = 1; order < CONTROLS; order++)
        for (int i = CONTROLS - 1; i >= order; i--)
            terms[i] = moved(terms[i], terms[i - 1], -1);
    for (int i = 0; i < CONTROLS; i++)
        terms[i] = moved((hm_point){0, 0}, terms[i], BINOMIALS[i]);
}

/* Coordinates are whole metres, as short in text and in a stream as a receiver's are. */
static void draw_track(hm_generator *generator, hm_point *vertices)
{
    uint64_t random = generator->random;
    hm_point terms[CONTROLS];
    draw_polynomial(generator, &random, terms);
    int count = (int)generator->options.vertices;
    double step = count > 1 ? 1.0 / (count - 1) : 0;
    double jitter = JITTER * generator->options.noise;
    for (int i = 0; i < count; i++) {
        hm_point p = terms[CONTROLS - 1];
        for (int power = CONTROLS - 2; power >= 0; power--)
            p = moved(terms[power], p, i * step);
        p = moved(p, draw_offset(&random), jitter);
        vertices[i] = (hm_point){(int32_t)p.x, (int32_t)p.y};
    }
    generator->random = random;
}

hm_curves hm_generator_next(hm_generator *generator, size_t most)
{
    size_t count = most < generator->chunk_curves ? most : generator->chunk_curves;
    for (size_t i = 0; i < count; i++)
        draw_track(generator, generator->vertices + generator->starts[i]);
    for (size_t i = 0; generator->options.units == HM_LONLAT && i < generator->starts[count]; i++) {
        hm_point steps = moved(CORNER, generator->vertices[i], 1);
        generator->vertices[i] = (hm_point){steps.x / STEPS_PER_DEGREE, steps.y / STEPS_PER_DEGREE};
    }
    return (hm_curves){.count = count,
                       .vertices = generator->vertices,
                       .starts = generator->starts,
                       .units = generator->options.units};
}

void hm_generator_destroy(hm_generator *generator)
{
    if (!generator)
        return;
    free(generator->routes);
    free(generator->vertices);
    free(generator->starts);
    free(generator);
}
