#include "models/arima/drv-describe.h"

#include <gsl/gsl_statistics_double.h>

#include "core/drv-formula.h"
#include "models/arima/drv-arima.h"
#include "models/arima/drv-seasonality.h"
#include "numeric/drv-stats.h"

#define FEWEST_VALUES 4

static const DrvChoice deterministics[] = {
  { "none", N_ ("None") },
  { "const", N_ ("Constant") },
  { "trend", N_ ("Constant and trend") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  { "differences", DRV_OPTION_INTEGER, N_ ("Differences"),
    N_ ("Look at the changes from one period to the next"), "0", 0, DRV_ARIMA_MAX_DIFFERENCES },
  { "seasonal-differences", DRV_OPTION_INTEGER, N_ ("Seasonal differences"),
    N_ ("Look at the changes from one seasonal cycle to the next"), "0", 0, 2 },
  { "lags", DRV_OPTION_INTEGER, N_ ("Lags"), N_ ("How far the correlograms go"), .min = 1,
    .max = 2000 },
  { "deterministic", DRV_OPTION_CHOICE, N_ ("Deterministic terms"),
    N_ ("What the unit-root tests let the series vary around"), "const",
    .choices = deterministics },
  { "adf-lags", DRV_OPTION_INTEGER, N_ ("Dickey-Fuller lags"),
    N_ ("Lagged changes in the test’s regression; chosen by AIC by default"), .min = 0, .max = 100,
    .flags = DRV_OPTION_ADVANCED },
  { "kpss-lags", DRV_OPTION_INTEGER, N_ ("KPSS lags"),
    N_ ("Autocorrelations in the test’s long-run variance"), .min = 0, .max = 1000,
    .flags = DRV_OPTION_ADVANCED },
  DRV_WHOLE_PERIOD,
  DRV_COMMON_SPAN,
  { "confidence", DRV_OPTION_NUMBER, N_ ("Confidence"),
    N_ ("The coverage of the correlograms’ bands"), "0.95", 0, 1,
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN },
  { NULL },
};

static void
clear_description (DrvDescription *self)
{
  drv_sample_free (self->sample);
  g_free (self->y);
  g_free (self->label);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvDescription, clear_description)

static gboolean
take_differences (DrvDescription *self, const DrvResult *result, GError **error)
{
  const DrvSpec *spec = self->job->spec;
  const double *levels = self->sample->y.values[0];
  g_autoptr (GString) label = g_string_new (NULL);

  self->n = self->sample->n;
  self->period = drv_whole_period_read (spec, self->sample->frequency);
  self->d = drv_spec_get_int (spec, "differences", 0);
  self->seasonal_d = drv_spec_get_int (spec, "seasonal-differences", 0);
  if (self->seasonal_d > 0 && !drv_whole_period_require (self->period, error))
    return FALSE;

  DrvArimaOrders orders = { { 0 }, self->d, self->seasonal_d, self->period };
  self->y = drv_doubles_dup (levels, self->n);
  drv_arima_difference (&orders, self->y, self->n);
  drv_arima_write_differences (&orders, label);
  self->label = g_strconcat (label->str, label->len ? " " : "", result->subject, NULL);
  for (int t = 0; t < self->n; t++)
    self->count += !isnan (self->y[t]);
  if (self->count < FEWEST_VALUES)
    return drv_fail (error, label->len ? "differences" : "y",
                     _ ("There are too few values: “%s” has %d in the sample, and this model needs "
                        "at least %d."),
                     self->label, self->count, FEWEST_VALUES);
  return drv_variance (self->y, self->n) > 1e-26 * drv_variance (levels, self->n) ||
         drv_fail (error, "differences",
                   _ ("“%s” is constant in the sample, so there is nothing to model."),
                   self->label);
}

static void
summarise (const DrvDescription *self, DrvResult *result)
{
  g_autofree double *sorted = drv_doubles_new (self->n, 0);
  int n = drv_compact (self->y, self->n, sorted);
  double mean = drv_mean (sorted, n), sd = sqrt (drv_variance (sorted, n));
  double spread = sd * sqrt ((n - 1.0) / n);

  drv_sort (sorted, n);
  drv_result_add_stat (result, "nobs", _ ("Observations"), n);
  drv_result_add_stat (result, "missing", _ ("Gaps"), self->n - self->sample->n_observed);
  drv_result_add_stat (result, "mean", _ ("Mean"), mean);
  drv_result_add_stat (result, "sd", _ ("Standard deviation"), sd);
  drv_result_add_stat (result, "min", _ ("Minimum"), sorted[0]);
  drv_result_add_stat (result, "q25", _ ("Lower quartile"), drv_quantile (sorted, n, 0.25));
  drv_result_add_stat (result, "median", _ ("Median"), drv_quantile (sorted, n, 0.5));
  drv_result_add_stat (result, "q75", _ ("Upper quartile"), drv_quantile (sorted, n, 0.75));
  drv_result_add_stat (result, "max", _ ("Maximum"), sorted[n - 1]);
  drv_result_add_stat (result, "skewness", _ ("Skewness"),
                       gsl_stats_skew_m_sd (sorted, 1, n, mean, spread));
  drv_result_add_stat (result, "excess_kurtosis", _ ("Excess kurtosis"),
                       gsl_stats_kurtosis_m_sd (sorted, 1, n, mean, spread));
}

static void
draw_series (const DrvDescription *self, DrvChart *chart)
{
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_chart_add_panel (chart, self->label);

  panel->weight = 1.4;
  drv_panel_add_rule (panel, DRV_LAYER_RULE, drv_result_get_stat (result, "mean"), DRV_COLOUR_GUIDE,
                      _ ("Mean"));
  drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                 self->d + self->seasonal_d > 0
                     ? drv_result_add_series (result, "differenced", self->label, self->y)
                     : result->observed,
                 DRV_COLOUR_DATA, NULL);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvDescription) self = { job, drv_sample_new (job, DRV_SAMPLE_GAPS, result, error) };

  if (self.sample == NULL || !take_differences (&self, result, error))
    return FALSE;

  DrvChart *chart = drv_result_add_chart (result, "correlograms", _ ("Series and correlograms"),
                                          DRV_PAGE_CHARTS, 1);
  drv_report_suggest_logs (result, self.sample);
  summarise (&self, result);
  draw_series (&self, chart);
  if (!drv_describe_correlations (&self, chart, error))
    return FALSE;
  drv_describe_seasons (&self, result);
  drv_describe_periodogram (&self, result);
  return drv_describe_stationarity (&self, result, error);
}

/* The tests allow for a trend where the series has travelled further than a driftless walk would.
 */
static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  const char *name = drv_spec_get (spec, "y");
  int n = dataset->n_rows, period = drv_whole_period_read (spec, dataset->frequency);
  g_autofree double *y = name ? drv_formula_evaluate (name, dataset, n, NULL, NULL) : NULL;

  if (y == NULL || n < 3 * period)
    return;
  drv_arima_difference (&(DrvArimaOrders){ .seasonal_d = 1, .period = period }, y, n);
  if (fabs (drv_mean (y, n)) > 2 * sqrt (drv_variance (y, n) * period / n))
    drv_spec_set (spec, "deterministic", "trend", NULL);
}

const DrvModel drv_model_describe = {
  .name = "describe",
  .family = DRV_FAMILY_ARIMA,
  .label = N_ ("Describe a series"),
  .summary = N_ ("The look before modelling: correlograms, cycles, seasons, and whether the series "
                 "needs differencing."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
