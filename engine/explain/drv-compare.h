/* Analyses of one dataset, side by side. */
#pragma once

#include "core/drv-job.h"
#include "core/drv-result.h"

typedef struct {
  const char *title;
  const DrvSpec *spec;
  const DrvResult *result;
} DrvContender;

/* A result with overlaid components and forecasts, and the tables `criteria` and, unless the job is
 * a draft, `accuracy`, for which each model is refitted at a dozen origins. The job's spec is not
 * used. NULL only if it is cancelled. */
DrvResult *
drv_compare (const DrvContender *contenders, int count, const DrvJob *job, GError **error);

/* Between its two files. */
/* The first series that a contender models, as typed; or NULL. */
const char *drv_contender_get_series (const DrvContender *self);
/* That series' point forecasts in its own units, and their dates; or NULL. */
const DrvColumn *drv_compare_find_forecast (const DrvResult *result, const DrvColumn **dates);
void
drv_compare_accuracy (const DrvContender *contenders, int count, const DrvJob *job, DrvResult *out);
