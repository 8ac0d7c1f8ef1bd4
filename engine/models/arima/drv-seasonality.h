/* Seasons of a whole period: the --period option, and a quick look at how strong they are. */
#pragma once

#include "core/drv-calendar.h"
#include "core/drv-spec.h"

/* From this strength on, a seasonal difference forecasts better (Hyndman and Athanasopoulos 2021).
 */
#define DRV_STRONG_SEASONS 0.64

/* clang-format off */
#define DRV_WHOLE_PERIOD \
  { "period", DRV_OPTION_INTEGER, N_("Seasonal period"), \
    N_("Periods in one seasonal cycle; 1 for no seasons"), .min = 1, .max = 100000, \
    .flags = DRV_OPTION_ADVANCED }
/* clang-format on */

/* --period, or else the data's own, rounded; 1 where there are no seasons. */
int drv_whole_period_read (const DrvSpec *spec, DrvFrequency frequency);
/* Refuses a period of 1. */
gboolean drv_whole_period_require (int period, GError **error);

/* y less its centred moving average over one cycle; NAN at the gaps and the ends. */
double *drv_seasonality_detrend (const double *y, int n, int period);
/* The share of the detrended series' variance that a slowly changing seasonal pattern explains
 * (after Wang, Smith and Hyndman 2006). NAN without seasons, or with too few cycles. */
double drv_seasonality_measure (const double *y, int n, int period);
