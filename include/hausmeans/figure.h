/* Numbers rounded for people, as reports and plots show them, in any locale. Use the value in
 * place: printf("%s", hm_figure_count(n).text). */
#ifndef HAUSMEANS_FIGURE_H
#define HAUSMEANS_FIGURE_H

#include "base.h"

typedef struct {
    char text[48];
} hm_figure;

HM_API hm_figure hm_figure_count(uint64_t count);                     /* 1,234,567 */
HM_API hm_figure hm_figure_counted(uint64_t count, const char *noun); /* 1 curve, 1,200 curves */
HM_API hm_figure hm_figure_amount(double value); /* 0.0123, 38.2, 311,204, 3.41e+09 */
HM_API hm_figure hm_figure_distance(double length, hm_units units); /* 38.2, 850 m, 412 km */
HM_API hm_figure hm_figure_percent(double share);                   /* 0.04%, 12.5% */
HM_API hm_figure hm_figure_bytes(double bytes);                     /* 1.23 GB */
HM_API hm_figure hm_figure_duration(double seconds); /* 45 s, 3 min 20 s, 2 h 5 min */

#endif
