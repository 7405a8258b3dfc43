#include "tests/support/raw_positions.h"

#include "core/base/random.h"
#include "tests/support/suite.h"
#include "tests/support/transcript.h"

#include <stdio.h>

enum { MOST_MOVERS = 8, TICK_SECONDS = 10 };

typedef enum { DRIVING, STANDING, DRIFTING, SILENT, MODES } mode;

typedef struct {
    hm_point at;
    double heading;
    mode doing;
    size_t leg;
} mover;

static hm_point step(mover *one, hm_random *random)
{
    static const double SPEEDS[MODES] = {40, 0, 2, 10};
    if (hm_random_below(random, 12) == 0)
        one->doing = (mode)hm_random_below(random, MODES);
    one->leg += hm_random_below(random, 60) == 0;
    one->heading += hm_random_uniform(random) - 0.5;
    double length = hm_random_below(random, 150) ? SPEEDS[one->doing] : 3000;
    one->at.x += length * cos(one->heading);
    one->at.y += length * sin(one->heading);
    double noise = hm_random_below(random, 25) ? 8 : 4000;
    return (hm_point){one->at.x + noise * hm_random_uniform(random),
                      one->at.y + noise * hm_random_uniform(random)};
}

hm_bytes raw_positions(uint64_t seed, size_t movers, size_t ticks)
{
    hm_bytes table = repeated(RAW_HEADER, "", 0, "");
    hm_random random = {seed};
    mover all[MOST_MOVERS] = {0};
    for (size_t i = 0; i < movers * ticks; i++) {
        mover *one = &all[i % movers];
        hm_point seen = step(one, &random);
        char line[128];
        int size = snprintf(line, sizeof line, "m%zu,%zu,%.0f,%.0f,l%zu\n", i % movers,
                            i / movers * TICK_SECONDS, seen.x, seen.y, one->leg);
        if (one->doing != SILENT)
            ASSERT_OK(hm_bytes_append(&table, line, (size_t)size, &err));
    }
    return table;
}

hm_reader_options raw_options(unsigned which)
{
    hm_reader_options options = transcript_options();
    options.columns[HM_COLUMN_ID] = "id";
    options.force_units = true;
    options.max_gap = 65;
    options.stop = which & 1 ? 50 : 0;
    options.stop_radius = 30;
    options.despike = which & 2;
    options.max_speed = which & 4 ? 20 : 0;
    options.max_jump = which & 8 ? 1000 : 0;
    options.min_extent = which & 16 ? 100 : 0;
    options.columns[HM_COLUMN_SPLIT] = which & 32 ? "leg" : NULL;
    return options;
}
