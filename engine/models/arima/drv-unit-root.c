#include "models/arima/drv-unit-root.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_poly.h>

#include "core/drv-number.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"

#define MAX_CHOSEN_LAGS 36
#define MIN_DF 3
/* Residual variance below this share of the series' own is rounding. */
#define NO_NOISE 1e-22

/* MacKinnon (1994), tables 3 and 4: Φ⁻¹(p) as a polynomial in the statistic, one for each side of
 * `join`. They turn back outside `lowest` to `highest`. */
static const struct {
  double lowest, join, highest, left[3], right[4], critical;
} dickey_fuller[] = {
  { -19.04,
    -1.04,
    10,
    { 0.6344, 1.2378, 0.032496 },
    { 0.4797, 0.93557, -0.06999, 0.033066 },
    -1.94 },
  { -18.83,
    -1.61,
    2.74,
    { 2.1659, 1.4412, 0.038269 },
    { 1.7339, 0.93202, -0.12745, -0.010368 },
    -2.86 },
  { -16.18,
    -2.89,
    0.7,
    { 3.2512, 1.6047, 0.049588 },
    { 2.5261, 0.61654, -0.37956, -0.060285 },
    -3.41 },
};

static double
find_adf_p (double statistic, DrvDeterministic deterministic)
{
  double tau =
      CLAMP (statistic, dickey_fuller[deterministic].lowest, dickey_fuller[deterministic].highest);

  return gsl_cdf_ugaussian_P (tau <= dickey_fuller[deterministic].join
                                  ? gsl_poly_eval (dickey_fuller[deterministic].left, 3, tau)
                                  : gsl_poly_eval (dickey_fuller[deterministic].right, 4, tau));
}

/* The k-th positive zero, from 1, of the determinant below. With a trend, every second one solves
 * tan (u/2) = u/2. */
static double
find_zero (int k, gboolean trend)
{
  double u = (k + trend) * G_PI;

  for (int i = 0; i < 12 && trend && k % 2 == 0; i++)
    u = k * G_PI + 2 * atan (u / 2);
  return u;
}

/* The limit is ∫V² for a Brownian bridge V of the first or second level. Smirnov's formula gives
 * its tail from the Fredholm determinant D(u²) (Tanaka 1996), as an alternating sum of integrals of
 * 2·exp (−xu²/2) / (πu·√−D) between D's zeros. Chebyshev's nodes absorb the poles at their ends. */
double
drv_kpss_p (double statistic, DrvDeterministic deterministic)
{
  enum {
    NODES = 48,
    TERMS = 24
  };
  gboolean trend = deterministic == DRV_DETERMINISTIC_TREND;
  double p = 0;

  if (!(statistic > 0.003))
    return isnan (statistic) ? NAN : 1;
  for (int k = 1; k <= TERMS; k++) {
    double from = find_zero (2 * k - 1, trend), to = find_zero (2 * k, trend);

    for (int i = 0; i < NODES && statistic * from * from < 1400; i++) {
      double angle = G_PI * (i + 0.5) / NODES;
      double u = (from + to) / 2 + (to - from) / 2 * cos (angle);
      double determinant = trend ? 12 * (2 - u * sin (u) - 2 * cos (u)) / pow (u, 4) : sin (u) / u;

      p += (k % 2 ? 1 : -1) * (to - from) * sin (angle) * exp (-statistic * u * u / 2) /
           (NODES * u * sqrt (-determinant));
    }
  }
  return CLAMP (p, 0, 1);
}

/* A constant and then time, n of each. */
static double *
new_deterministic (int n)
{
  double *columns = drv_doubles_new (2 * (gsize) n, 1);

  for (int t = 0; t < n; t++)
    columns[n + t] = t + 1;
  return columns;
}

double *
drv_remove_deterministic (const double *y, int n, DrvDeterministic deterministic)
{
  g_autofree double *columns = new_deterministic (n);
  g_autoptr (DrvOls) fit =
      drv_ols_new (y, (double *[]){ columns, columns + n }, deterministic, n, NULL, NULL, NULL);

  return fit ? g_steal_pointer (&fit->residual) : NULL;
}

/* Δy on the deterministic terms, y₋₁ and then `lags` of Δy, over the rows that have them all. */
static DrvOls *
regress_changes (const double *y, int n, DrvDeterministic deterministic, int lags)
{
  int rows = n - 1 - lags, k = (int) deterministic + 1 + lags;

  if (rows < k + MIN_DF)
    return NULL;

  g_autofree double *fixed = new_deterministic (rows);
  g_autofree double *levels = drv_doubles_dup (y, n), *changes = drv_doubles_new (n - 1, 0);
  g_autofree double *explained = drv_doubles_new (rows, NAN);
  g_autofree double **columns = g_new (double *, k);
  double centre = deterministic == DRV_DETERMINISTIC_NONE ? 0 : drv_mean (y, n);
  int usable = 0;

  for (int t = 0, run = 0; t < n - 1; t++) {
    changes[t] = y[t + 1] - y[t];
    levels[t] -= centre;
    run = isnan (changes[t]) ? 0 : run + 1;
    usable += run > lags;
    if (run > lags)
      explained[t - lags] = changes[t];
  }
  for (int j = 0; j < (int) deterministic; j++)
    columns[j] = fixed + (gsize) j * rows;
  columns[deterministic] = levels + lags;
  for (int lag = 1; lag <= lags; lag++)
    columns[deterministic + lag] = changes + lags - lag;
  return usable >= k + MIN_DF ? drv_ols_new (explained, columns, k, rows, NULL, NULL, NULL) : NULL;
}

/* Drops the last regressor from a fit's coefficients, inverse and sum of squares. */
static void
drop_last (DrvOls *fit, int stride)
{
  int last = --fit->k;
  const double *row = fit->inverse + last * stride;

  fit->rss += fit->coef[last] * fit->coef[last] / row[last];
  for (int i = 0; i < last; i++) {
    fit->coef[i] -= row[i] / row[last] * fit->coef[last];
    for (int j = 0; j < last; j++)
      fit->inverse[i * stride + j] -= row[i] / row[last] * row[j];
  }
}

/* Up to Schwert's (1989) limit, or fewer where gaps would cost half the rows. */
static int
choose_lags (const double *y, int n, DrvDeterministic deterministic)
{
  g_autoptr (DrvOls) shortest = regress_changes (y, n, deterministic, 0);
  g_autoptr (DrvOls) fit = NULL;

  if (shortest == NULL)
    return 0;

  int lags = MIN ((int) (12 * pow (n / 100.0, 0.25)), MIN (n / 4, MAX_CHOSEN_LAGS));
  for (; lags > 0; lags -= 1 + lags / 8) {
    fit = regress_changes (y, n, deterministic, lags);
    if (fit != NULL && 2 * fit->n >= shortest->n)
      break;
    g_clear_pointer (&fit, drv_ols_free);
  }

  int chosen = 0;
  double best = INFINITY;

  for (int stride = fit ? fit->k : 0; fit != NULL && lags >= 0; lags--) {
    double aic = fit->n * log (fit->rss) + 2 * lags;

    if (aic <= best) {
      best = aic;
      chosen = lags;
    }
    drop_last (fit, stride);
  }
  return chosen;
}

DrvUnitRootTest
drv_test_adf (const double *y, int n, DrvDeterministic deterministic, int lags)
{
  DrvUnitRootTest test = { NAN, NAN, dickey_fuller[deterministic].critical,
                           lags < 0 ? choose_lags (y, n, deterministic) : lags };
  g_autoptr (DrvOls) fit = regress_changes (y, n, deterministic, test.lags);

  if (fit != NULL && fit->sigma2 > NO_NOISE * drv_variance (y, n)) {
    test.statistic = fit->coef[deterministic] / fit->se[deterministic];
    test.p = find_adf_p (test.statistic, deterministic);
  }
  return test;
}

DrvUnitRootTest
drv_test_kpss (const double *y, int n, DrvDeterministic deterministic, int lags)
{
  g_autofree double *e =
      drv_remove_deterministic (y, n, MAX (deterministic, DRV_DETERMINISTIC_CONSTANT));
  int count = e ? drv_compact (e, n, e) : 0;
  DrvUnitRootTest test = { NAN, NAN, deterministic == DRV_DETERMINISTIC_TREND ? 0.148 : 0.461,
                           lags < 0 ? (int) (4 * pow (count / 100.0, 0.25)) : lags };
  double variance = drv_variance (e, count), mean = drv_mean (y, n);

  if (count < MAX (test.lags, 2) + MIN_DF ||
      !(variance > NO_NOISE * (drv_variance (y, n) + 1e-4 * mean * mean)))
    return test;

  g_autofree double *acf = drv_doubles_new (test.lags, 0);
  double long_run = 1, sum = 0, squares = 0;

  drv_acf (e, count, test.lags, acf);
  for (int k = 1; k <= test.lags; k++)
    long_run += 2 * (1 - k / (test.lags + 1.0)) * acf[k - 1];
  for (int t = 0; t < count; t++) {
    sum += e[t];
    squares += sum * sum;
  }
  test.statistic = squares / (count * (count - 1.0) * variance * long_run);
  test.p = drv_kpss_p (test.statistic, deterministic);
  return test;
}
