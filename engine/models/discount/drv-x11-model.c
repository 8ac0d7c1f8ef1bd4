#include "models/common/drv-report.h"
#include "models/discount/drv-x11.h"

/* X-11's own level for its F test, whose assumptions hold only roughly. */
#define SIGNIFICANCE 0.001

static const DrvChoice modes[] = {
  { "additive", N_ ("Additive") },
  { "multiplicative", N_ ("Multiplicative") },
  { NULL },
};

static const DrvChoice seasonal_filters[] = {
  { "3x3", "3×3" },
  { "3x5", "3×5" },
  { "3x9", "3×9" },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  { "mode", DRV_OPTION_CHOICE, N_ ("Decomposition"),
    N_ ("How the components combine; multiplicative by default for a positive series"),
    .choices = modes, .when = "!log" },
  { "seasonal-filter", DRV_OPTION_CHOICE, N_ ("Seasonal filter"),
    N_ ("A longer average lets the seasonal pattern change more slowly"), "3x5",
    .choices = seasonal_filters },
  { "henderson", DRV_OPTION_INTEGER, N_ ("Trend filter"),
    N_ ("The terms in Henderson’s average, an odd number; more give a smoother trend"), .min = 3,
    .max = 101 },
  { "keep-extremes", DRV_OPTION_FLAG, N_ ("Keep extreme values"),
    N_ ("Give every value its full weight") },
  DRV_COMMON_LOG,
  { "period", DRV_OPTION_INTEGER, N_ ("Seasonal period"), N_ ("Periods in one seasonal cycle"),
    .min = 2, .max = 366, .flags = DRV_OPTION_ADVANCED },
  DRV_COMMON_REST,
  { NULL },
};

/* In logs, a multiplicative model is an additive one. */
static gboolean
read_mode (const DrvSpec *spec, const DrvSample *sample, gboolean *multiplicative, GError **error)
{
  const double *y = sample->y.values[0];

  *multiplicative = !sample->logged && !drv_spec_is (spec, "mode", "additive");
  for (int t = 0; t < sample->n && *multiplicative; t++) {
    *multiplicative = y[t] > 0;
    if (*multiplicative || !drv_spec_is_set (spec, "mode"))
      continue;
    drv_set_error (
        error, "mode", _ ("“%s” is %g at %s, and the multiplicative mode needs positive values."),
        sample->y.names[0], y[t], drv_date_display (sample->frequency, sample->ticks[t]).text);
    drv_error_offer (error, drv_action_new (_ ("Use the Additive Mode"), "mode", "additive", NULL));
    return FALSE;
  }
  return TRUE;
}

static gboolean
read_settings (const DrvSpec *spec, const DrvSample *sample, DrvX11Settings *out, GError **error)
{
  *out = (DrvX11Settings){
    .period = drv_spec_get_number (spec, "period", drv_frequency_get_period (sample->frequency)),
    .henderson = drv_spec_get_int (spec, "henderson", 0),
    .seasonal_span = g_ascii_digit_value (drv_spec_get (spec, "seasonal-filter")[2]),
    .keep_extremes = drv_spec_get_flag (spec, "keep-extremes"),
    .n_ahead = sample->n_ahead,
    .fixes = drv_spec_get_list (spec, "fix"),
  };
  if (out->henderson > 0 && out->henderson % 2 == 0)
    return drv_fail (error, "henderson", _ ("%s must be an odd number, not %d."), "henderson",
                     out->henderson);
  return read_mode (spec, sample, &out->multiplicative, error);
}

static void
add_component_panel (DrvChart *chart, const DrvColumn *column, double neutral, int colour)
{
  DrvPanel *panel = drv_chart_add_panel (chart, column->label);

  drv_panel_add_rule (panel, DRV_LAYER_RULE, neutral, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, column, colour, NULL);
}

static void
report_components (const DrvX11 *x11,
                   const DrvSample *sample,
                   gboolean multiplicative,
                   DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "decomposition", _ ("Decomposition"), DRV_PAGE_CHARTS, 1);
  DrvPanel *top = drv_chart_add_panel (chart, result->subject);
  const DrvColumn *trend = drv_result_add_series (result, "trend", _ ("Trend"), x11->trend);
  g_autofree double *values = drv_doubles_new (sample->n, 0);

  top->weight = 2;
  drv_panel_add (top, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  drv_panel_add (top, DRV_LAYER_LINE, NULL, trend, DRV_COLOUR_SERIES, trend->label);
  add_component_panel (chart,
                       drv_result_add_series (result, "seasonal", _ ("Seasonal"), x11->seasonal),
                       multiplicative, DRV_COLOUR_SERIES + 2);
  add_component_panel (chart,
                       drv_result_add_series (result, "irregular", _ ("Irregular"), x11->irregular),
                       multiplicative, DRV_COLOUR_DATA);
  drv_result_add_series (result, "weight", _ ("Weight"), x11->weight);

  for (int t = 0; t < sample->n; t++)
    values[t] = x11->weight[t] == 0 ? x11->irregular[t] : NAN;
  drv_panel_add (chart->panels->pdata[2], DRV_LAYER_POINTS, NULL,
                 drv_result_add_plotted (result, _ ("Set aside"), values, sample->n),
                 DRV_COLOUR_SERIES + 1, _ ("Set aside"));
  for (int t = 0; t < sample->n; t++)
    values[t] = sample->y.values[0][t] - x11->adjusted[t];
  drv_report_adjusted (result, sample, values);
}

static void
report_tests (const DrvX11 *x11, DrvResult *result)
{
  drv_result_add_stat (result, "nobs", _ ("Observations"), result->n);
  drv_result_add_stat (result, "f_stable", _ ("F for stable seasonality"), x11->stable.statistic);
  drv_result_add_stat (result, "f_stable_p", _ ("Stable seasonality p-value"), x11->stable.p);
  drv_result_add_stat (result, "henderson", _ ("Terms in the trend filter"), x11->henderson);
  drv_result_add_stat (result, "ic_ratio", _ ("Irregular’s changes over the trend’s (I/C)"),
                       x11->noise_ratio);
  if (x11->stable.p < SIGNIFICANCE)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The series has a stable seasonal pattern (F = %.1f)."),
                         x11->stable.statistic);
  else
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The F test finds no stable seasonal pattern, so the series may be "
                            "better left unadjusted."));
}

/* The ARIMA model's forecasts, brought back from logs if it took them. */
static void
report_forecasts (const DrvResult *arima,
                  const DrvSample *sample,
                  gboolean multiplicative,
                  DrvResult *result)
{
  int count = sample->n_ahead;
  const double *centre = drv_result_get_column (arima, "forecast", "mean", NULL);
  const double *spread = drv_result_get_column (arima, "forecast", "se", NULL);
  g_autofree double *mean = drv_doubles_new (4 * (gsize) count, 0);
  double *se = mean + count, *lower = se + count, *upper = lower + count;

  for (int h = 0; h < count && multiplicative; h++) {
    mean[h] = exp (centre[h] + spread[h] * spread[h] / 2);
    se[h] = mean[h] * sqrt (expm1 (spread[h] * spread[h]));
    lower[h] = exp (centre[h] - result->band_quantile * spread[h]);
    upper[h] = exp (centre[h] + result->band_quantile * spread[h]);
  }
  drv_report_forecast (result, sample,
                       multiplicative ? &(DrvForecast){ mean, se, .lower = lower, .upper = upper }
                                      : &(DrvForecast){ centre, spread });
}

static void
report_extension (const DrvResult *arima,
                  const DrvSample *sample,
                  gboolean multiplicative,
                  DrvResult *result)
{
  g_autofree double *mean =
      drv_doubles_dup (drv_result_get_series (arima, "fitted", NULL), sample->n);
  g_autofree double *se = drv_doubles_dup (arima->fitted_scale->values, sample->n);

  for (guint i = 0; i < arima->params->len; i++) {
    const DrvParam *param = arima->params->pdata[i];

    drv_result_add_param (result, param->name, param->label, param->value, param->se,
                          param->status);
  }
  drv_result_add_stat (result, "converged", NULL, drv_result_get_stat (arima, "converged"));
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                       _ ("The parameters, residuals and forecasts are those of the "
                          "ARIMA(0,1,1)(0,1,1) model that extends the series."));
  for (int t = 0; t < sample->n && multiplicative; t++) {
    mean[t] = exp (mean[t]);
    se[t] *= mean[t];
  }
  drv_report_residuals (result, sample, &(DrvMoments){ mean, se }, 2);
  report_forecasts (arima, sample, multiplicative, result);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_autoptr (DrvSample) sample = drv_sample_new (job, 0, result, error);
  DrvX11Settings settings;

  if (sample == NULL || !read_settings (job->spec, sample, &settings, error))
    return FALSE;

  g_autoptr (DrvX11) x11 = drv_x11_new (sample->y.values[0], sample->n, &settings, job, error);
  if (x11 == NULL)
    return FALSE;

  const char *sign = settings.multiplicative ? "×" : "+";
  drv_result_set_equation (result, "%s = %s %s %s %s %s", result->subject, _ ("Trend"), sign,
                           _ ("Seasonal"), sign, _ ("Irregular"));
  report_components (x11, sample, settings.multiplicative, result);
  report_tests (x11, result);
  if (x11->arima != NULL)
    report_extension (x11->arima, sample, settings.multiplicative, result);
  else
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_FORECAST,
                         _ ("No ARIMA model could be fitted, so the series is extended by "
                            "repeating its first and last cycles, and there are no forecasts."));
  return TRUE;
}

/* A year is not a whole number of weeks. */
static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  if (dataset->frequency == DRV_FREQUENCY_WEEKLY)
    drv_spec_set (spec, "period", "52", NULL);
}

const DrvModel drv_model_x11 = {
  .name = "x11",
  .family = DRV_FAMILY_STRUCTURAL,
  .label = N_ ("X-11 adjustment"),
  .summary = N_ ("The statistical offices’ seasonal adjustment by moving averages, as a yardstick "
                 "for the other models."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
