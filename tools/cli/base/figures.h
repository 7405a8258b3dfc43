/* Numbers rounded for people. Use the result in place: printf("%s", figure_count(n).text). */
#ifndef CLI_FIGURES_H
#define CLI_FIGURES_H

#include <hausmeans.h>

typedef struct {
    char text[48];
} figure;

figure figure_count(uint64_t count);                     /* 1,234,567 */
figure figure_counted(uint64_t count, const char *noun); /* 1 curve, 1,200 curves */
figure figure_amount(double value);                      /* 0.0123, 38.2, 311,204, 3.41e+09 */
figure figure_distance(double length, hm_units units);   /* 38.2, 850 m, 412 km */
figure figure_percent(double share);                     /* 0.04%, 12.5% */
figure figure_bytes(double bytes);                       /* 1.23 GB */
figure figure_duration(double seconds);                  /* 45 s, 3 min 20 s, 2 h 5 min */

#endif
