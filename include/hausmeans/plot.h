/* Drawing a result: a sample of the curves, the centres and each cluster's typical member, with a
 * legend, the cost of each k that was tried, and what was proved. */
#ifndef HAUSMEANS_PLOT_H
#define HAUSMEANS_PLOT_H

#include "result.h"

typedef enum {
    HM_PLOT_SVG = 0,
    HM_PLOT_HTML = 1 /* an interactive map in one file */
} hm_plot_format;

#define HM_DEFAULT_TILES "https://tiles.openfreemap.org/planet"

typedef struct {
    size_t size; /* set by hm_plot_options_init */
    hm_plot_format format;
    /* The rest is for HTML. */
    /* The base map: a URL with {z}, {x} and {y}, that of a TileJSON file, or "none". Words after a
     * # are its attribution. Default NULL: HM_DEFAULT_TILES. */
    const char *tiles;
    size_t
        epsg; /* of planar coordinates, which get a base map in UTM and Web Mercator; default 0 */
    /* Gives any other planar system a base map, by turning points into degrees. May be NULL. */
    hm_status (*to_degrees)(void *context, hm_point *points, size_t count, hm_error *err);
    void *context;
    double reload_seconds;      /* the page loads itself again this often; default 0: never */
    const hm_feed_health *feed; /* default NULL: not a live run */
} hm_plot_options;

/* Wherever these options are taken, NULL gives the defaults. */
HM_API void hm_plot_options_init(hm_plot_options *options, size_t size);

/* Fails as hm_plot_write would for its options, before there is a result. That includes HTML from a
 * library that was built without Leaflet. */
HM_API hm_status hm_plot_check(const hm_plot_options *options, hm_error *err);

HM_API hm_status hm_plot_write(const hm_result *result, const hm_plot_options *options,
                               const hm_output *output, hm_error *err);

#endif
