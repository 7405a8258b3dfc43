/* hausmeans: k-means on segments and polylines under the Hausdorff distance.
 *
 * A handle serves one thread at a time; different handles are independent. The library never
 * prints or exits. Every `_destroy` accepts NULL, and every `err` may be NULL. When a `_create`
 * fails, `*out` is NULL. */
#ifndef HAUSMEANS_H
#define HAUSMEANS_H

#include "hausmeans/base.h"
#include "hausmeans/clusterer.h"
#include "hausmeans/epsg.h"
#include "hausmeans/figure.h"
#include "hausmeans/formats.h"
#include "hausmeans/generator.h"
#include "hausmeans/geometry.h"
#include "hausmeans/labels.h"
#include "hausmeans/merge.h"
#include "hausmeans/plot.h"
#include "hausmeans/reader.h"
#include "hausmeans/result.h"
#include "hausmeans/solve.h"
#include "hausmeans/summary.h"
#include "hausmeans/table.h"
#include "hausmeans/writer.h"

#endif
