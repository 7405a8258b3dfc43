/* Every EPSG code, by its kind and unit. */
#ifndef HM_GIS_EPSG_TABLE_H
#define HM_GIS_EPSG_TABLE_H

#include "hausmeans/epsg.h"

/* Consecutive codes of one class. */
typedef struct {
    uint32_t first, last;
    uint8_t class_index;
} hm_epsg_run;

extern const hm_epsg_system hm_epsg_classes[];
extern const hm_epsg_run hm_epsg_runs[]; /* in rising order */
extern const size_t hm_epsg_run_count;

#endif
