/* The one description of every option, from which come the parser and the help. The man page and
 * the completion are made from that help. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "base/text.h"
#include "options/options.h"

typedef enum {
    FOR_CLUSTER = 1 << 0,
    FOR_ENCODE = 1 << 1,
    FOR_DECODE = 1 << 2,
    FOR_SUMMARIZE = 1 << 3,
    FOR_MERGE = 1 << 4,
    FOR_ASSIGN = 1 << 5,
    FOR_DISTANCE = 1 << 6,
    FOR_INFO = 1 << 7,
    FOR_GENERATE = 1 << 8
} command_bit;

/* How a value is read, and the type of the field that takes it. */
typedef enum {
    KIND_FLAG,      /* bool, unless `field` is 0; `given` records it too */
    KIND_WORD,      /* const char * */
    KIND_K,         /* clusterer.k, solve.least_k and solve.auto_k */
    KIND_SEGMENTS,  /* clusterer.segments and solve.auto_segments */
    KIND_COUNT,     /* size_t, from 1 to `most` */
    KIND_THREADS,   /* unsigned */
    KIND_SEED,      /* uint64_t */
    KIND_NUMBER,    /* double */
    KIND_FRACTION,  /* double, between 0 and 1 */
    KIND_SHARE,     /* double, from 0 to below 1, or as a percentage */
    KIND_SPEED,     /* double, metres a second */
    KIND_FACTOR,    /* double, from 0 to `most` */
    KIND_DURATION,  /* double, seconds */
    KIND_DISTANCE,  /* double, metres */
    KIND_SPAN,      /* hm_span */
    KIND_DELIMITER, /* char */
    KIND_DECIMAL,   /* char */
    KIND_DATES,     /* hm_date_order */
    KIND_FORMAT,    /* hm_format */
    KIND_EPSG       /* size_t */
} option_kind;

typedef struct {
    const char *letter; /* such as "-o"; may be NULL */
    const char *name;   /* such as "--output"; may be NULL */
    const char *value;  /* its name in the help, or the choices; NULL for a flag */
    unsigned commands;  /* of command_bit */
    option_kind kind;
    size_t field; /* the offset in cli_options */
    const char *help;
    size_t most;
} option_spec;

extern const option_spec OPTION_TABLE[OPTION_TOTAL];

/* The heading of the help that an option stands under. */
const char *option_heading(option_id id);

const char *option_name(option_id id);

/* The flag that names this column, or NULL. */
const char *option_of_column(size_t column);

/* The flag for a key in the library's messages, such as --max-gap for max_gap; or NULL. */
const char *option_of_key(text key);

#endif
