/* Seasonal adjustment by X-11's iterated moving averages, on the series extended at both ends by
 * the forecasts of an ARIMA model. */
#pragma once

#include "core/drv-job.h"
#include "core/drv-result.h"
#include "numeric/drv-stats.h"

typedef struct {
  double period;
  gboolean multiplicative;
  int henderson;     /* terms of the trend filter, an odd number; 0 chooses by the data */
  int seasonal_span; /* the k of the final 3×k seasonal filter; 0 is 5 */
  gboolean keep_extremes;
  int n_ahead;              /* the ARIMA model forecasts at least so far */
  const char *const *fixes; /* optional: its held parameters, as for --fix */
} DrvX11Settings;

typedef struct {
  /* Multiplicative seasonals and irregulars are ratios around 1. */
  double *trend, *seasonal, *irregular, *adjusted;
  double *weight; /* from 1 down to 0 for an extreme irregular */
  int henderson;
  double noise_ratio; /* I/C: the irregular's mean absolute change over the trend's */
  DrvTest stable;     /* F for stable seasonality; `df` is the denominator's */
  /* Of y, or if multiplicative of its log. NULL if it could not be fitted, and the series was
   * extended by repeating its end cycles with their average growth. */
  DrvResult *arima;
} DrvX11;

/* y has no gaps, and is positive if multiplicative. Refuses a period that is not whole, or fewer
 * than three cycles. */
DrvX11 *drv_x11_new (const double *y,
                     int n,
                     const DrvX11Settings *settings,
                     const DrvJob *job,
                     GError **error);
void drv_x11_free (DrvX11 *self);

/* drv-x11-extend.c: y with `margin` more values at each end. Sets `arima` as in DrvX11. */
double *drv_x11_extend (const double *y,
                        int n,
                        int margin,
                        const DrvX11Settings *settings,
                        const DrvJob *job,
                        DrvResult **arima,
                        GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvX11, drv_x11_free)
