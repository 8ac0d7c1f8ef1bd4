#include "models/discount/drv-x11-filters.h"

#include "core/drv-number.h"

#define LOWER_LIMIT 1.5
#define UPPER_LIMIT 2.5
#define SIGMA_CYCLES 5
#define NEIGHBOURS 4

/* weights[k] is for the values k strides away on either side. */
static void
convolve (const double *x, int n, const double *weights, int reach, int stride, double *out)
{
  for (int t = 0; t < n; t++) {
    double sum = 0, total = 0;

    for (int k = -MIN (reach, t / stride); k <= MIN (reach, (n - 1 - t) / stride); k++) {
      sum += weights[ABS (k)] * x[t + k * stride];
      total += weights[ABS (k)];
    }
    out[t] = sum / total;
  }
}

void
drv_x11_average_cycle (const double *x, int n, int period, double *out)
{
  int reach = period / 2;
  g_autofree double *weights = drv_doubles_new (reach + 1, 1);

  if (period % 2 == 0)
    weights[reach] = 0.5;
  convolve (x, n, weights, reach, 1, out);
  /* Part of a cycle would let the seasons through, so the ends repeat the nearest whole one. */
  for (int t = 0; t < reach; t++) {
    out[t] = out[reach];
    out[n - 1 - t] = out[n - 1 - reach];
  }
}

void
drv_x11_average_seasons (const double *x, int n, int period, int span, double *out)
{
  int reach = span / 2 + 1;
  g_autofree double *weights = drv_doubles_new (reach + 1, 0);

  for (int k = 0; k <= reach; k++)
    weights[k] = MIN (3, reach + 1 - k);
  convolve (x, n, weights, reach, period, out);
}

void
drv_x11_average_henderson (const double *x, int n, int terms, double *out)
{
  int reach = terms / 2;
  double p = reach + 2;
  g_autofree double *weights = drv_doubles_new (reach + 1, 0);

  for (int k = 0; k <= reach; k++)
    weights[k] = ((p - 1) * (p - 1) - k * k) * (p * p - k * k) * ((p + 1) * (p + 1) - k * k) *
                 (3 * p * p - 16 - 11 * k * k);
  convolve (x, n, weights, reach, 1, out);
}

/* Each cycle's σ, from the values whose weight is above zero. */
static void
find_sigmas (const double *x, int n, int period, const double *weights, double *sigmas)
{
  int span = SIGMA_CYCLES * period;

  for (int cycle = 0; cycle * period < n; cycle++) {
    int first = MAX (0, MIN ((cycle - SIGMA_CYCLES / 2) * period, n - span)), count = 0;
    double squares = 0;

    for (int t = first; t < MIN (first + span, n); t++) {
      squares += weights[t] > 0 ? x[t] * x[t] : 0;
      count += weights[t] > 0;
    }
    sigmas[cycle] = sqrt (squares / count);
  }
}

void
drv_x11_weigh_extremes (const double *x, int n, int period, double negligible, double *weights)
{
  g_autofree double *sigmas = drv_doubles_new (n / period + 1, 0);

  for (int t = 0; t < n; t++)
    weights[t] = 1;
  for (int round = 0; round < 2; round++) {
    find_sigmas (x, n, period, weights, sigmas);
    for (int t = 0; t < n; t++) {
      double size = fabs (x[t]) / fmax (sigmas[t / period], negligible);

      weights[t] = CLAMP ((UPPER_LIMIT - size) / (UPPER_LIMIT - LOWER_LIMIT), 0, 1);
    }
  }
}

/* The next row of this season with full weight, going by `step`; −1 if there is none. */
static int
find_full (const double *weights, int n, int row, int step)
{
  if (row < 0)
    return -1;
  for (row += step; row >= 0 && row < n; row += step)
    if (weights[row] == 1)
      return row;
  return -1;
}

void
drv_x11_replace_extremes (double *x, int n, int period, const double *weights)
{
  for (int t = 0; t < n; t++) {
    int sides[2] = { t, t }, count = 0;
    double sum = 0;

    /* Taking the sides in turn gives two from each, or more from one where the other runs out. */
    for (int turn = 0; weights[t] < 1 && turn < 2 * NEIGHBOURS && count < NEIGHBOURS; turn++) {
      int row = sides[turn % 2] =
          find_full (weights, n, sides[turn % 2], turn % 2 ? period : -period);

      sum += row < 0 ? 0 : x[row];
      count += row >= 0;
    }
    if (count > 0)
      x[t] = (weights[t] * x[t] + sum) / (weights[t] + count);
  }
}
