/* How a series depends on its past: by lag, and by frequency. */
#include <gsl/gsl_fft_real.h>

#include "models/arima/drv-describe.h"
#include "models/arima/drv-unit-root.h"
#include "numeric/drv-stats.h"

/* The transform is slow for a length with a large prime factor, so longer series are padded. */
#define LONGEST_UNPADDED 2000

/* Durbin-Levinson. Dividing by n keeps the autocorrelations positive definite, gaps or not. */
static void
find_partials (const double *acf, int n_lags, double *pacf)
{
  g_autofree double *phi = drv_doubles_new (n_lags, 0), *before = drv_doubles_new (n_lags, 0);
  double variance = 1;

  for (int k = 0; k < n_lags; k++) {
    double unexplained = acf[k];

    for (int j = 0; j < k; j++) {
      unexplained -= phi[j] * acf[k - 1 - j];
      before[j] = phi[j];
    }
    phi[k] = pacf[k] = unexplained / variance;
    for (int j = 0; j < k; j++)
      phi[j] -= pacf[k] * before[k - 1 - j];
    variance *= 1 - pacf[k] * pacf[k];
  }
}

static void
draw_correlogram (const DrvDescription *self,
                  DrvChart *chart,
                  const DrvColumn *lags,
                  const DrvColumn *values)
{
  DrvPanel *panel = drv_chart_add_panel (chart, values->label);

  drv_panel_set_x_label (panel, _ ("Lag"));
  for (int side = -1; side <= 1; side++)
    drv_panel_add_rule (panel, DRV_LAYER_RULE,
                        side * chart->result->band_quantile / sqrt (self->count), DRV_COLOUR_GUIDE,
                        NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, lags, values, DRV_COLOUR_SERIES, NULL);
}

/* Three seasonal cycles, or 10·log₁₀ n lags, within half the sample. */
static int
choose_lags (const DrvDescription *self)
{
  int usual = (int) (10 * log10 (self->count));

  return MIN (MAX (usual, MIN (3 * self->period, 400)), self->count / 2);
}

gboolean
drv_describe_correlations (const DrvDescription *self, DrvChart *chart, GError **error)
{
  int n_lags = drv_spec_get_int (self->job->spec, "lags", choose_lags (self));

  if (n_lags >= self->count)
    return drv_fail (error, "lags", _ ("With %d values, --lags can be at most %d."), self->count,
                     self->count - 1);

  g_autofree double *lags = drv_doubles_new (5 * (gsize) n_lags, 0);
  double *acf = lags + n_lags, *pacf = acf + n_lags, *q = pacf + n_lags, *p = q + n_lags;

  drv_acf (self->y, self->n, n_lags, acf);
  find_partials (acf, n_lags, pacf);
  for (int k = 0; k < n_lags; k++) {
    DrvTest test = drv_test_ljung_box (acf, k + 1, self->count, 0);

    lags[k] = k + 1;
    q[k] = test.statistic;
    p[k] = test.p;
  }

  DrvTable *table = drv_result_add_table (chart->result, "acf", _ ("Autocorrelations"),
                                          DRV_PAGE_DIAGNOSTICS, n_lags);
  const DrvColumn *x = drv_table_add_numbers (table, "lag", _ ("Lag"), lags);

  draw_correlogram (self, chart, x,
                    drv_table_add_numbers (table, "acf", _ ("Autocorrelation"), acf));
  draw_correlogram (self, chart, x,
                    drv_table_add_numbers (table, "pacf", _ ("Partial autocorrelation"), pacf));
  drv_table_add_numbers (table, "q", _ ("Ljung-Box Q"), q);
  drv_table_add_numbers (table, "p", _ ("p-value"), p);
  drv_table_set_caption (
      table,
      p[n_lags - 1] < 0.05
          ? _ ("Up to lag %d the series is autocorrelated, at the 5 per cent level: its past helps "
               "to forecast it.")
          : _ ("Up to lag %d the series passes for white noise, at the 5 per cent level."),
      n_lags);
  return drv_job_check (self->job, error);
}

static int
choose_length (int n)
{
  for (int length = n;; length++) {
    int rest = length;

    for (int factor = 2; factor <= 5; factor++)
      while (rest % factor == 0)
        rest /= factor;
    if (rest == 1 || n <= LONGEST_UNPADDED)
      return length;
  }
}

/* |Σ xₜ·exp (−2πijt/length)|² / count for j = 1…length/2, so that its mean is about the variance.
 */
static double *
find_power (const double *x, int n, int length, int count)
{
  g_autofree double *waves = drv_doubles_new (length + 1, 0);
  double *power = drv_doubles_new (length / 2, 0);
  gsl_fft_real_wavetable *table = gsl_fft_real_wavetable_alloc (length);
  gsl_fft_real_workspace *workspace = gsl_fft_real_workspace_alloc (length);

  for (int t = 0; t < n; t++)
    waves[t] = isnan (x[t]) ? 0 : x[t];
  gsl_fft_real_transform (waves, 1, length, table, workspace);
  for (int j = 1; j <= length / 2; j++)
    power[j - 1] = (waves[2 * j - 1] * waves[2 * j - 1] + waves[2 * j] * waves[2 * j]) / count;
  gsl_fft_real_wavetable_free (table);
  gsl_fft_real_workspace_free (workspace);
  return power;
}

/* Triangular weights, cut off at the ends. */
static double *
smooth_power (const double *power, int n)
{
  int reach = CLAMP ((int) (sqrt (n) / 4), 1, 100);
  double *smooth = drv_doubles_new (n, 0);

  for (int j = 0; j < n; j++) {
    double weights = 0;

    for (int i = MAX (j - reach, 0); i <= MIN (j + reach, n - 1); i++) {
      smooth[j] += (reach + 1 - ABS (i - j)) * power[i];
      weights += reach + 1 - ABS (i - j);
    }
    smooth[j] /= weights;
  }
  return smooth;
}

/* Power spans many orders of magnitude, but what is only rounding is left out. */
static const DrvColumn *
add_logs (DrvResult *result, const DrvColumn *power, double highest)
{
  g_autofree double *logs = drv_doubles_new (power->length, 0);

  for (int j = 0; j < power->length; j++)
    logs[j] = log10 (fmax (power->values[j], 1e-14 * highest));
  return drv_result_add_plotted (result, power->label, logs, power->length);
}

/* Fisher's test says whether the highest ordinate stands out from white noise. */
static void
conclude (DrvTable *table, const double *power, const double *periods, int top)
{
  int n = table->n_rows;
  double share = power[top] / (n * drv_mean (power, n));
  g_autofree char *span = drv_frequency_describe_span (table->result->frequency, periods[top]);

  if (n * pow (1 - share, n - 1) > 0.05)
    drv_table_set_caption (table, _ ("No cycle stands out."));
  else if (top < 2)
    drv_table_set_caption (table, _ ("The slowest movements are the strongest, as with a trend."));
  else
    drv_table_set_caption (table, _ ("The strongest cycle lasts about %s."), span);
}

void
drv_describe_periodogram (const DrvDescription *self, DrvResult *result)
{
  int lost = self->d + self->period * self->seasonal_d, rows = self->n - lost;
  g_autofree double *x = drv_remove_deterministic (self->y + lost, rows, DRV_DETERMINISTIC_TREND);

  if (x == NULL || !(drv_variance (x, rows) > 1e-24 * drv_variance (self->y, self->n)))
    return;

  int length = choose_length (rows), n = length / 2, top = 0;
  g_autofree double *power = find_power (x, rows, length, self->count);
  g_autofree double *smooth = smooth_power (power, n);
  g_autofree double *frequencies = drv_doubles_new (n, 0), *periods = drv_doubles_new (n, 0);

  for (int j = 0; j < n; j++) {
    frequencies[j] = (j + 1.0) / length;
    periods[j] = length / (j + 1.0);
    top = power[j] > power[top] ? j : top;
  }

  DrvTable *table =
      drv_result_add_table (result, "periodogram", _ ("Periodogram"), DRV_PAGE_DIAGNOSTICS, n);
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, "periodogram", _ ("Periodogram"), DRV_PAGE_CHARTS, 1),
      _ ("Power (base-10 logarithm)"));
  const DrvColumn *axis =
      drv_table_add_numbers (table, "frequency", _ ("Cycles per period"), frequencies);

  table->folded = TRUE;
  drv_table_add_numbers (table, "period", _ ("Period"), periods);
  drv_panel_set_x_label (panel, axis->label);
  for (int j = 1; j <= MIN (self->period / 2, 6); j++)
    drv_panel_add_rule (panel, DRV_LAYER_VRULE, (double) j / self->period, DRV_COLOUR_GUIDE,
                        j == 1 ? _ ("Seasonal frequencies") : NULL);
  drv_panel_add (
      panel, DRV_LAYER_LINE, axis,
      add_logs (result, drv_table_add_numbers (table, "power", _ ("Power"), power), power[top]),
      DRV_COLOUR_DATA, _ ("Periodogram"));
  drv_panel_add (panel, DRV_LAYER_LINE, axis,
                 add_logs (result,
                           drv_table_add_numbers (table, "smoothed", _ ("Smoothed"), smooth),
                           power[top]),
                 DRV_COLOUR_SERIES, _ ("Smoothed"));
  conclude (table, power, periods, top);
}
