/* The look before modelling: a summary, correlograms, the periodogram, the seasons and unit roots.
 */
#pragma once

#include "models/common/drv-report.h"

typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  int period; /* 1 where there are no seasons */
  int d, seasonal_d;
  double *y;   /* after those differences, so NAN at first */
  int n;       /* rows */
  int count;   /* values */
  char *label; /* of y */
} DrvDescription;

/* drv-describe-dependence.c */
gboolean drv_describe_correlations (const DrvDescription *self, DrvChart *chart, GError **error);
void drv_describe_periodogram (const DrvDescription *self, DrvResult *result);

/* drv-describe-seasons.c */
void drv_describe_seasons (const DrvDescription *self, DrvResult *result);

/* drv-describe-stationarity.c */
gboolean drv_describe_stationarity (const DrvDescription *self, DrvResult *result, GError **error);
