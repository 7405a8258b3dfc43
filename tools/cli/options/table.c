#include "options/table.h"

#define AT(member) offsetof(cli_options, member)
#define COLUMN(which) AT(reader.columns[HM_COLUMN_##which])

enum {
    FOR_SUMMARIES = FOR_CLUSTER | FOR_SUMMARIZE | FOR_MERGE,
    FOR_READERS = FOR_CLUSTER | FOR_ENCODE | FOR_DECODE | FOR_SUMMARIZE | FOR_ASSIGN |
                  FOR_DISTANCE | FOR_INFO,
    FOR_FEEDS = FOR_READERS & ~FOR_DISTANCE,
    FOR_ALL = FOR_READERS | FOR_MERGE | FOR_GENERATE
};
enum { MOST_ITEMS = 1000000000 };
#define MOST_CURVES 1000000000000000

// clang-format off
const option_spec OPTION_TABLE[OPTION_TOTAL] = {
    [OPTION_K] = {"-k", NULL, "K", FOR_SUMMARIES, KIND_K, AT(clusterer.k),
        "number of routes; or auto, auto:MOST or a range such as 2:15 (default: a summary's own, "
        "else auto:40)", HM_MAX_K},
    [OPTION_SEGMENTS] = {"-l", "--segments", "L", FOR_SUMMARIES, KIND_SEGMENTS,
        AT(clusterer.segments),
        "most segments in a route, or auto (default: 1 if every curve is a segment, else 6)",
        HM_MAX_SEGMENTS},
    [OPTION_TRIM] = {NULL, "--trim", "SHARE", FOR_CLUSTER | FOR_ASSIGN, KIND_SHARE, AT(solve.trim),
        "count the farthest share of the weight, such as 5%, as outliers that cost nothing", 0},
    [OPTION_DIRECTED] = {NULL, "--directed", NULL, FOR_SUMMARIES | FOR_ASSIGN | FOR_DISTANCE,
        KIND_FLAG, AT(directed),
        "tell opposite directions apart, by also comparing starts with starts and ends with ends",
        0},
    [OPTION_EPSILON] = {NULL, "--epsilon", "E", FOR_SUMMARIES, KIND_FRACTION, AT(clusterer.epsilon),
        "target accuracy (default: 0.05)", 0},
    [OPTION_DELTA] = {NULL, "--delta", "D", FOR_SUMMARIES, KIND_FRACTION, AT(clusterer.delta),
        "failure probability of the sampling (default: 0.05)", 0},
    [OPTION_CORESET_SIZE] = {NULL, "--coreset-size", "M", FOR_SUMMARIES, KIND_COUNT,
        AT(clusterer.coreset_size), "curves in a coreset (default: derived from K, L, E and D)",
        MOST_ITEMS},
    [OPTION_NO_CERTIFY] = {NULL, "--no-certify", NULL, FOR_CLUSTER, KIND_FLAG, 0,
        "skip the lower bound", 0},
    [OPTION_TIME_LIMIT] = {NULL, "--time-limit", "SECONDS", FOR_CLUSTER, KIND_DURATION,
        AT(solve.time_limit),
        "solve until E is proved or this time is up, in place of the default work budget", 0},
    [OPTION_TIDY] = {NULL, "--tidy", "FRACTION", FOR_CLUSTER, KIND_FACTOR, AT(solve.tidy),
        "share of the cost that may go to straightening routes and keeping them on their tracks "
        "(default: 0.003)", 1},
    [OPTION_CENTERS] = {NULL, "--centers", "FILE", FOR_ASSIGN, KIND_WORD, AT(centers),
        "a result of cluster, or any file of curves", 0},
    [OPTION_BROADCAST] = {NULL, "--broadcast", NULL, FOR_DISTANCE, KIND_FLAG, 0,
        "B holds one curve; measure every curve of A against it", 0},
    [OPTION_COUNT] = {"-n", "--count", "N", FOR_GENERATE, KIND_COUNT, AT(count),
        "curves, such as 5000 or 100M (default: 100000; 10 on a terminal)", MOST_CURVES},
    [OPTION_ROUTES] = {NULL, "--routes", "R", FOR_GENERATE, KIND_COUNT, AT(generator.routes),
        "routes that the curves follow (default: 8)", HM_MAX_K},
    [OPTION_VERTICES] = {NULL, "--vertices", "V", FOR_GENERATE, KIND_COUNT, AT(generator.vertices),
        "vertices in a curve; 2 gives segments (default: 16)", HM_MAX_VERTICES},
    [OPTION_NOISE] = {NULL, "--noise", "FACTOR", FOR_GENERATE, KIND_FACTOR, AT(generator.noise),
        "scales how far curves stray from their route (default: 1)", HM_MAX_NOISE},
    [OPTION_SEED] = {NULL, "--seed", "S", FOR_SUMMARIES | FOR_GENERATE, KIND_SEED,
        AT(clusterer.seed), "the same seed gives the same bytes (default: 0)", 0},

    [OPTION_OUTPUT] = {"-o", "--output", "FILE", FOR_ALL, KIND_WORD, AT(output),
        "replace FILE atomically (default: standard output)", 0},
    [OPTION_TO] = {NULL, "--to", "stream|wkt|geojson|csv", FOR_CLUSTER | FOR_DECODE | FOR_GENERATE,
        KIND_FORMAT, AT(format), "the format; by default the ending of -o FILE may name it", 0},
    [OPTION_LABELS] = {NULL, "--labels", "FILE", FOR_CLUSTER, KIND_WORD, AT(labels),
        "also write id,cluster,distance for every curve, which makes the cost exact", 0},
    [OPTION_DETAILS] = {NULL, "--details", NULL, FOR_CLUSTER | FOR_ASSIGN, KIND_FLAG, AT(details),
        "add source, row, piece, start, end, forward and score to the labels", 0},
    [OPTION_PLOT] = {NULL, "--plot", "FILE", FOR_CLUSTER, KIND_WORD, AT(plot),
        "also draw the clusters: FILE.html is an interactive map, any other name SVG", 0},
    [OPTION_TILES] = {NULL, "--tiles", "URL", FOR_CLUSTER, KIND_WORD, AT(tiles),
        "the base map of FILE.html, as a URL with {z}, {x} and {y}; or none", 0},
    [OPTION_TYPICAL] = {NULL, "--typical", "FILE", FOR_CLUSTER, KIND_WORD, AT(typical),
        "also write each cluster's typical real member, as GeoJSON", 0},
    [OPTION_CERTIFICATE] = {NULL, "--certificate", "FILE", FOR_CLUSTER, KIND_WORD, AT(certificate),
        "also write the evidence for the lower bound, as JSON", 0},
    [OPTION_CRS] = {NULL, "--crs", "EPSG:N", FOR_READERS, KIND_EPSG, AT(epsg),
        "the input's reference system, which gives its unit and lets a GIS place the result", 0},
    [OPTION_CUT_ANTIMERIDIAN] = {NULL, "--cut-antimeridian", NULL, FOR_CLUSTER, KIND_FLAG,
        AT(cut_antimeridian), "write a route that crosses longitude 180 in parts", 0},

    [OPTION_PLANAR] = {NULL, "--planar", NULL, FOR_READERS | FOR_GENERATE, KIND_FLAG, 0,
        "coordinates are planar, and distances are in their unit", 0},
    [OPTION_LONLAT] = {NULL, "--lonlat", NULL, FOR_READERS | FOR_GENERATE, KIND_FLAG, 0,
        "coordinates are degrees, and distances are metres", 0},
    [OPTION_ID] = {NULL, "--id", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(ID),
        "the column of the track's id: a name, a number from 1, or none (default: guessed, as are "
        "the others)", 0},
    [OPTION_X] = {NULL, "--x", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(X), "x or longitude", 0},
    [OPTION_Y] = {NULL, "--y", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(Y), "y or latitude", 0},
    [OPTION_X2] = {NULL, "--x2", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(X2),
        "x of the far end, with a segment a row", 0},
    [OPTION_Y2] = {NULL, "--y2", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(Y2),
        "y of the far end", 0},
    [OPTION_TIME] = {NULL, "--time", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(TIME),
        "the time, which orders a track's points", 0},
    [OPTION_WEIGHT] = {NULL, "--weight", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(WEIGHT),
        "the curve's weight", 0},
    [OPTION_GEOMETRY] = {NULL, "--geometry", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(GEOMETRY),
        "a whole curve, as WKT or a JSON array", 0},
    [OPTION_VALID] = {NULL, "--valid", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(VALID),
        "leave out rows where this is false or 0, or true if its name says outlier", 0},
    [OPTION_MISSING] = {NULL, "--missing", "VALUE", FOR_READERS, KIND_NUMBER, AT(reader.missing),
        "a coordinate that means none, such as 0 or -999", 0},
    [OPTION_SKIP_BAD] = {NULL, "--skip-bad", NULL, FOR_READERS, KIND_FLAG, 0,
        "count and skip malformed records; without it the first one ends the run", 0},
    [OPTION_ENCODING] = {NULL, "--encoding", "NAME", FOR_READERS, KIND_WORD, AT(reader.encoding),
        "of text, such as CP1251 (default: recognised)", 0},
    [OPTION_DELIMITER] = {NULL, "--delimiter", "CHAR", FOR_READERS, KIND_DELIMITER,
        AT(reader.delimiter), "between fields: a character, tab or space (default: recognised)", 0},
    [OPTION_DECIMAL] = {NULL, "--decimal", "point|comma", FOR_READERS, KIND_DECIMAL,
        AT(reader.decimal_mark), "the decimal mark (default: recognised)", 0},
    [OPTION_DATES] = {NULL, "--dates", "dmy|mdy", FOR_READERS, KIND_DATES, AT(reader.date_order),
        "whether 01/02/2024 has the day or the month first", 0},

    [OPTION_TRIPS] = {NULL, "--trips", NULL, FOR_READERS, KIND_FLAG, AT(reader.trips),
        "make trips of raw positions in degrees: --max-gap 30m --stop 10m --min-extent 500m "
        "--despike; each of the first three also takes another value, or none", 0},
    [OPTION_MAX_GAP] = {NULL, "--max-gap", "DURATION", FOR_READERS, KIND_DURATION,
        AT(reader.max_gap),
        "split a track at a longer pause, such as 90s, 10m or 6h (default: never; 10m when live)",
        0},
    [OPTION_STOP] = {NULL, "--stop", "DURATION", FOR_READERS, KIND_DURATION, AT(reader.stop),
        "end a track where it stays within the stop radius this long; the stay makes no curve", 0},
    [OPTION_STOP_RADIUS] = {NULL, "--stop-radius", "DISTANCE", FOR_READERS, KIND_DISTANCE,
        AT(reader.stop_radius), "of a stay (default: 150m; planar input must give it)", 0},
    [OPTION_MIN_EXTENT] = {NULL, "--min-extent", "DISTANCE", FOR_READERS, KIND_DISTANCE,
        AT(reader.min_extent), "drop a curve that fits in a circle this wide", 0},
    [OPTION_DESPIKE] = {NULL, "--despike", NULL, FOR_READERS, KIND_FLAG, AT(reader.despike),
        "drop points that leave the track and come straight back", 0},
    [OPTION_MAX_SPEED] = {NULL, "--max-speed", "SPEED", FOR_READERS, KIND_SPEED,
        AT(reader.max_speed), "drop points that could only be reached faster, such as 40kn", 0},
    [OPTION_MAX_JUMP] = {NULL, "--max-jump", "DISTANCE", FOR_READERS, KIND_DISTANCE,
        AT(reader.max_jump), "split a track at a longer step, such as 500m or 5km", 0},
    [OPTION_SPLIT_ON] = {NULL, "--split-on", "COLUMN", FOR_READERS, KIND_WORD, COLUMN(SPLIT),
        "end a track where this column's value changes", 0},
    [OPTION_ID_PER_FILE] = {NULL, "--id-per-file", NULL, FOR_READERS, KIND_FLAG,
        AT(reader.id_per_file), "equal ids in different files are different tracks", 0},
    [OPTION_LIVE] = {NULL, "--live", NULL, FOR_FEEDS, KIND_FLAG, 0,
        "assemble tracks as points arrive, in place of sorting the whole input", 0},
    [OPTION_MAX_TRACK_POINTS] = {NULL, "--max-track-points", "N", FOR_FEEDS, KIND_COUNT,
        AT(reader.max_track_points), "when live, end a track at this length", HM_MAX_VERTICES},
    [OPTION_MAX_OPEN_TRACKS] = {NULL, "--max-open-tracks", "N", FOR_FEEDS, KIND_COUNT,
        AT(reader.max_open_tracks), "when live, end the oldest track once this many are open",
        MOST_ITEMS},

    [OPTION_EVERY] = {NULL, "--every", "N|DURATION", FOR_CLUSTER, KIND_SPAN, AT(every),
        "write a result every N curves or, say, every 30s; implies --live", 0},
    [OPTION_WINDOW] = {NULL, "--window", "N|DURATION", FOR_CLUSTER | FOR_SUMMARIZE, KIND_SPAN,
        AT(clusterer.window), "forget curves older than this", 0},
    [OPTION_HALF_LIFE] = {NULL, "--half-life", "N|DURATION", FOR_CLUSTER | FOR_SUMMARIZE, KIND_SPAN,
        AT(clusterer.half_life), "halve a curve's weight each time this passes", 0},
    [OPTION_STATE] = {NULL, "--state", "FILE", FOR_CLUSTER, KIND_WORD, AT(state),
        "resume from this summary if it exists, and keep it current", 0},
    [OPTION_CARRY] = {NULL, "--carry", NULL, FOR_CLUSTER, KIND_FLAG, AT(carry),
        "keep tracks that have not ended open in the state, for the next run's files", 0},
    [OPTION_WARM_START] = {NULL, "--warm-start", NULL, FOR_CLUSTER, KIND_FLAG, 0,
        "start from the centres in the state or summary and keep their numbers, as --every does",
        0},

    [OPTION_THREADS] = {NULL, "--threads", "T", FOR_ALL, KIND_THREADS, AT(clusterer.threads),
        "never changes the output (default: the cores available)", HM_MAX_THREADS},
    [OPTION_QUIET] = {"-q", "--quiet", NULL, FOR_ALL, KIND_FLAG, 0,
        "say nothing but errors and warnings", 0},
    [OPTION_HELP] = {"-h", "--help", NULL, FOR_ALL, KIND_FLAG, 0, "show this help", 0},
};
// clang-format on

const char *option_heading(option_id id)
{
    static const struct {
        option_id first;
        const char *heading;
    } sections[] = {{OPTION_THREADS, "General"},        {OPTION_EVERY, "Feeds"},
                    {OPTION_TRIPS, "Preparing tracks"}, {OPTION_PLANAR, "Input"},
                    {OPTION_OUTPUT, "Output"},          {OPTION_K, "Options"}};
    size_t section = 0;
    while (id < sections[section].first)
        section++;
    return sections[section].heading;
}

const char *option_name(option_id id)
{
    return OPTION_TABLE[id].name ? OPTION_TABLE[id].name : OPTION_TABLE[id].letter;
}

const char *option_of_column(size_t column)
{
    for (option_id id = 0; id < OPTION_TOTAL; id++)
        if (OPTION_TABLE[id].field == AT(reader.columns) + column * sizeof(const char *))
            return option_name(id);
    return NULL;
}

const char *option_of_key(text key)
{
    for (option_id id = 0; id < OPTION_TOTAL; id++) {
        const char *flag = option_name(id), *word = flag + (flag[1] == '-' ? 2 : 1);
        size_t same = 0;
        while (same < key.size && word[same] == (key.bytes[same] == '_' ? '-' : key.bytes[same]))
            same++;
        if (same == key.size && !word[same])
            return flag;
    }
    return NULL;
}
