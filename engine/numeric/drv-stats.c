#include "numeric/drv-stats.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>

#include "core/drv-number.h"
#include "numeric/drv-ols.h"

static const DrvTest no_test = { NAN, NAN, NAN };

/* The mean of (x − centre)^power, and how many values it is over. */
static double
moment (const double *x, int n, double centre, int power, int *count)
{
  double sum = 0;

  *count = 0;
  for (int t = 0; t < n; t++) {
    if (isnan (x[t]))
      continue;
    double term = 1;
    for (int k = 0; k < power; k++)
      term *= x[t] - centre;
    sum += term;
    ++*count;
  }
  return *count > 0 ? sum / *count : NAN;
}

double
drv_mean (const double *x, int n)
{
  int count;
  return moment (x, n, 0, 1, &count);
}

double
drv_variance (const double *x, int n)
{
  int count;
  double spread = moment (x, n, drv_mean (x, n), 2, &count);

  return count > 1 ? spread * count / (count - 1) : NAN;
}

int
drv_compact (const double *x, int n, double *out)
{
  int count = 0;

  for (int t = 0; t < n; t++)
    if (!isnan (x[t]))
      out[count++] = x[t];
  return count;
}

double
drv_step_variance (const double *x, int n)
{
  g_autofree double *steps = drv_doubles_new (n, 0);
  int count = drv_compact (x, n, steps) - 1;

  for (int t = 0; t < count; t++)
    steps[t] = steps[t + 1] - steps[t];

  double variance = drv_variance (steps, count);
  double square = steps[0] * steps[0];
  return variance > 1e-20 * square ? variance : square;
}

void
drv_sort (double *x, int n)
{
  gsl_sort (x, 1, n);
}

double
drv_quantile (const double *sorted, int n, double p)
{
  double position = p * (n - 1);
  int below = (int) position;

  if (n < 1)
    return NAN;
  if (below >= n - 1)
    return sorted[n - 1];
  return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

void
drv_acf (const double *x, int n, int n_lags, double *acf)
{
  g_autofree double *centred = drv_doubles_new (n, 0);
  double mean = drv_mean (x, n);
  double total = 0;

  for (int t = 0; t < n; t++) {
    centred[t] = isnan (x[t]) ? 0 : x[t] - mean;
    total += centred[t] * centred[t];
  }
  for (int k = 1; k <= n_lags; k++) {
    double sum = 0;

    for (int t = k; t < n; t++)
      sum += centred[t] * centred[t - k];
    acf[k - 1] = sum / total;
  }
}

static DrvTest
chi_squared (double statistic, int df)
{
  return isfinite (statistic) ? (DrvTest){ statistic, df, gsl_cdf_chisq_Q (statistic, df) }
                              : no_test;
}

DrvTest
drv_test_ljung_box (const double *acf, int n_lags, int n_values, int n_fitted)
{
  double sum = 0;

  if (n_lags < 1 || n_lags >= n_values)
    return no_test;
  for (int k = 1; k <= n_lags; k++)
    sum += acf[k - 1] * acf[k - 1] / (n_values - k);
  return chi_squared (sum * n_values * (n_values + 2.0), MAX (n_lags - n_fitted, 1));
}

DrvTest
drv_test_normality (const double *x, int n)
{
  int count;
  double mean = drv_mean (x, n);
  double m2 = moment (x, n, mean, 2, &count);
  double skewness = moment (x, n, mean, 3, &count) / pow (m2, 1.5);
  double excess = moment (x, n, mean, 4, &count) / (m2 * m2) - 3;

  return count < 4 ? no_test
                   : chi_squared (count * (skewness * skewness / 6 + excess * excess / 24), 2);
}

DrvTest
drv_test_heteroskedasticity (const double *x, int n)
{
  g_autofree double *values = drv_doubles_new (n, 0);
  int count = drv_compact (x, n, values);
  int h = (count + 1) / 3;
  double ratio = moment (values + count - h, h, 0, 2, &n) / moment (values, h, 0, 2, &n);

  if (h < 2 || !isfinite (ratio))
    return no_test;

  double below = gsl_cdf_fdist_P (ratio, h, h);
  return (DrvTest){ ratio, h, 2 * fmin (below, 1 - below) };
}

DrvTest
drv_test_arch (const double *x, int n, int n_lags)
{
  g_autofree double *squares = drv_doubles_new (n, 0);
  int rows = drv_compact (x, n, squares) - n_lags;

  if (rows < 2 * n_lags + 3)
    return no_test;

  g_autofree double *ones = drv_doubles_new (rows, 1);
  g_autofree double **columns = g_new (double *, n_lags + 1);

  for (int t = 0; t < rows + n_lags; t++)
    squares[t] *= squares[t];
  for (int k = 0; k < n_lags; k++)
    columns[k] = squares + k;
  columns[n_lags] = ones;

  g_autoptr (DrvOls) fit =
      drv_ols_new (squares + n_lags, columns, n_lags + 1, rows, NULL, NULL, NULL);
  if (fit == NULL)
    return no_test;
  return chi_squared (rows * (1 - fit->rss / (drv_variance (squares + n_lags, rows) * (rows - 1))),
                      n_lags);
}
