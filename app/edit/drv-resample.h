/* Series brought down to a lower frequency. */
#pragma once

#include "core/drv-dataset.h"

/* A sum is of a whole period, or else missing; so is a mean of months or quarters. A mean of days
 * or weeks, the first and the last use the values that there are. */
typedef enum {
  DRV_AGGREGATE_MEAN,
  DRV_AGGREGATE_SUM,
  DRV_AGGREGATE_FIRST,
  DRV_AGGREGATE_LAST,
} DrvAggregate;

/* Whether a period of `to` holds several of `from`. */
gboolean drv_resample_is_lower (DrvFrequency from, DrvFrequency to);
/* The period of `to` that holds this date. Weeks run from Monday to Sunday, and are named by the
 * same weekday as the day `anchor`. */
int drv_resample_tick (DrvFrequency from, DrvFrequency to, int anchor, int tick);
double drv_resample_get_periods_per_year (DrvFrequency frequency);

/* The values of every column, formula or not, at the same frequency or a lower one. */
DrvDataset *drv_resample (const DrvDataset *data, DrvFrequency to, int anchor, DrvAggregate how);
