/* The values of options. Each reader returns false if `word` is not of its kind. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include <hausmeans.h>

bool value_number(const char *word, double *number); /* finite */
bool value_seed(const char *word, uint64_t *seed);
bool value_count(const char *word, size_t *count);               /* 5000, 5e3, 5k, 2M */
bool value_range(const char *word, size_t *least, size_t *most); /* 2:15; 8 has a least of 0 */
bool value_duration(const char *word, double *seconds);          /* 90, 30s, 10m, 1h30m, 7d */
bool value_span(const char *word, hm_span *span);                /* a count, or a duration */
bool value_distance(const char *word, double *metres);           /* 500, 500m, 5km, 3nmi */
bool value_speed(const char *word, double *metres_a_second);     /* 130km/h, 40kn, 25m/s */
bool value_share(const char *word, double *share);               /* 0.05, 5% */
bool value_delimiter(const char *word, char *delimiter);         /* ; or tab */
bool value_epsg(const char *word, size_t *code);                 /* EPSG:32616 */

/* The position of `word` in a list such as "wkt|geojson|csv". */
bool value_choice(const char *word, const char *choices, int *position);

#endif
