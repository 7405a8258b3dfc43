/* What the command line asked for. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <hausmeans.h>

/* In the order of the help. */
typedef enum {
    OPTION_K,
    OPTION_SEGMENTS,
    OPTION_TRIM,
    OPTION_DIRECTED,
    OPTION_EPSILON,
    OPTION_DELTA,
    OPTION_CORESET_SIZE,
    OPTION_NO_CERTIFY,
    OPTION_TIME_LIMIT,
    OPTION_TIDY,
    OPTION_CENTERS,
    OPTION_BROADCAST,
    OPTION_COUNT,
    OPTION_ROUTES,
    OPTION_VERTICES,
    OPTION_NOISE,
    OPTION_SEED,
    OPTION_OUTPUT,
    OPTION_TO,
    OPTION_LABELS,
    OPTION_DETAILS,
    OPTION_PLOT,
    OPTION_TILES,
    OPTION_TYPICAL,
    OPTION_CERTIFICATE,
    OPTION_CRS,
    OPTION_CUT_ANTIMERIDIAN,
    OPTION_PLANAR,
    OPTION_LONLAT,
    OPTION_ID,
    OPTION_X,
    OPTION_Y,
    OPTION_X2,
    OPTION_Y2,
    OPTION_TIME,
    OPTION_WEIGHT,
    OPTION_GEOMETRY,
    OPTION_VALID,
    OPTION_MISSING,
    OPTION_SKIP_BAD,
    OPTION_ENCODING,
    OPTION_DELIMITER,
    OPTION_DECIMAL,
    OPTION_DATES,
    OPTION_TRIPS,
    OPTION_MAX_GAP,
    OPTION_STOP,
    OPTION_STOP_RADIUS,
    OPTION_MIN_EXTENT,
    OPTION_DESPIKE,
    OPTION_MAX_SPEED,
    OPTION_MAX_JUMP,
    OPTION_SPLIT_ON,
    OPTION_ID_PER_FILE,
    OPTION_LIVE,
    OPTION_MAX_TRACK_POINTS,
    OPTION_MAX_OPEN_TRACKS,
    OPTION_EVERY,
    OPTION_WINDOW,
    OPTION_HALF_LIFE,
    OPTION_STATE,
    OPTION_CARRY,
    OPTION_WARM_START,
    OPTION_THREADS,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_TOTAL
} option_id;

typedef struct {
    bool given[OPTION_TOTAL];    /* an option that is not given holds its default */
    bool has_unit[OPTION_TOTAL]; /* a distance was given as 500m, not as 500 */
    const char *const *files;    /* at least one; "-" is standard input */
    size_t file_count;
    bool only_summaries;

    hm_options clusterer;
    hm_solve_options solve; /* k, segments and epsilon are 0 unless given */
    hm_reader_options reader;
    hm_span every;
    hm_generator_options generator;
    size_t count; /* of generated curves */

    hm_format format;
    const char *output, *labels, *plot, *certificate, *state, *centers; /* paths, or NULL */
    const char *typical, *tiles; /* a path and a URL, or NULL */
    bool directed, details, cut_antimeridian, carry;
    size_t epsg; /* of --crs, or 0 */
} cli_options;

#endif
