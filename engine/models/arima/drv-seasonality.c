#include "models/arima/drv-seasonality.h"

#include "numeric/drv-stats.h"

/* A season's effect is the mean of this many cycles on each side, and its own. */
#define REACH 3

int
drv_whole_period_read (const DrvSpec *spec, DrvFrequency frequency)
{
  return drv_spec_get_int (spec, "period", (int) lround (drv_frequency_get_period (frequency)));
}

gboolean
drv_whole_period_require (int period, GError **error)
{
  return period > 1 ||
         drv_fail (error, "period",
                   _ ("This data has no seasons of its own. Give the seasonal’s period, or leave "
                      "the seasonal out."));
}

static void
bridge_gaps (double *y, int n)
{
  for (int t = 0, last = -1; t < n; t++) {
    if (isnan (y[t]))
      continue;
    for (int gap = last + 1; gap < t; gap++)
      y[gap] = last < 0 ? y[t] : y[last] + (y[t] - y[last]) * (gap - last) / (t - last);
    last = t;
  }
}

double *
drv_seasonality_detrend (const double *y, int n, int period)
{
  g_autofree double *whole = drv_doubles_dup (y, n);
  double *detrended = drv_doubles_new (n, NAN);
  int half = period / 2;
  double sum = 0;

  bridge_gaps (whole, n);
  for (int t = 0; t < MIN (2 * half, n); t++)
    sum += whole[t];
  for (int t = half; t + half < n; t++) {
    double ends = whole[t - half] + whole[t + half];

    sum += whole[t + half];
    detrended[t] = y[t] - (sum - (period % 2 == 0 ? ends / 2 : 0)) / period;
    sum -= whole[t - half];
  }
  return detrended;
}

double
drv_seasonality_measure (const double *y, int n, int period)
{
  if (period < 2 || n <= 2 * period)
    return NAN;

  g_autofree double *detrended = drv_seasonality_detrend (y, n, period);
  double squares = 0, df = 0;

  for (int t = 0; t < n; t++) {
    double sum = 0;
    int count = 0;

    for (int other = t - REACH * period; other <= t + REACH * period; other += period) {
      if (other < 0 || other >= n || isnan (detrended[other]))
        continue;
      sum += detrended[other];
      count++;
    }
    if (isnan (detrended[t]))
      continue;
    squares += pow (detrended[t] - sum / count, 2);
    df += 1 - 1.0 / count;
  }

  double variance = drv_variance (detrended, n);
  /* What a straight line leaves is rounding. */
  if (!(variance > 1e-16 * drv_variance (y, n)))
    return 0;
  return df >= 2 ? fmax (0, 1 - squares / df / variance) : NAN;
}
