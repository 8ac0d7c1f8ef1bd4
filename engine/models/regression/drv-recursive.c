/* Recursive and moving-window least squares. */
#include "models/common/drv-suggest.h"
#include "models/regression/drv-cusum.h"
#include "models/regression/drv-rolling.h"

static const DrvChoice windows[] = { { "none", N_ ("None") }, { NULL } };

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  { "window", DRV_OPTION_INTEGER, N_ ("Moving window"),
    N_ ("Fit only this many periods up to each date, instead of all of them"), "none", 2,
    DRV_MAX_ROWS, windows },
  DRV_COMMON_NO_CONST,
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

/* From the last window. FALSE if that cannot forecast: a dummy that was idle in it comes back. */
static gboolean
report_window_forecast (const DrvRegression *regression, DrvRunning *last)
{
  int ahead = regression->sample->n_ahead;
  g_autofree double *mean = drv_doubles_new (ahead, 0);
  g_autofree double *se = drv_doubles_new (ahead, 0);

  for (int h = 0; h < ahead; h++) {
    double variance;

    mean[h] = drv_running_predict (last, regression->design, regression->n + h, &variance);
    se[h] = sqrt (drv_running_get_sigma2 (last) * (variance + 1));
    if (!(se[h] > 0))
      return FALSE;
  }
  drv_report_forecast (regression->result, regression->sample,
                       &(DrvForecast){ mean, se, last->count - last->rank });
  return TRUE;
}

static void
report_forecast (const DrvRegression *regression, DrvRunning *last, int window)
{
  if (regression->sample->n_ahead == 0)
    return;
  if (window > 0 && report_window_forecast (regression, last)) {
    drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_FORECAST,
                         _ ("The forecast uses the coefficients of the last window."));
    return;
  }
  if (window > 0)
    drv_result_add_note (regression->result, DRV_NOTE_WARNING, DRV_PAGE_FORECAST,
                         _ ("The last window cannot determine the forecast, so it uses the "
                            "coefficients of the whole sample."));
  drv_regression_report_forecast (regression, regression->design, regression->ols, NULL);
}

static void
write_equation (const DrvRegression *regression)
{
  double values[DRV_REGRESSION_MAX_TERMS];

  for (int j = 0; j < regression->k; j++)
    values[j] = drv_design_get_coefficient (regression->design, regression->ols, j);

  g_autoptr (GString) text = drv_regression_start_equation (regression, values);
  drv_result_set_equation (regression->result, "%s + ε(t)", text->str);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvRegression) regression = { 0 };
  int window = drv_spec_get_int (job->spec, "window", 0);

  if (!drv_regression_init (&regression, job, "", result, error) ||
      (window > 0 && !drv_rolling_check_window (&regression, window, error)))
    return FALSE;

  g_autoptr (DrvRolling) rolling = drv_rolling_new (&regression, window, error);
  if (rolling == NULL)
    return FALSE;
  drv_regression_report_ols (&regression, regression.design, regression.ols);
  write_equation (&regression);
  drv_regression_report_paths (&regression, rolling->paths, rolling->df, NULL);
  drv_cusum_report (&regression);
  drv_regression_report_residuals (&regression, regression.design, regression.ols, NULL);
  report_forecast (&regression, rolling->last, window);
  drv_regression_report_simulation (&regression, NULL, NULL, regression.ols->sigma2);
  return TRUE;
}

const DrvModel drv_model_recursive = {
  .name = "recursive",
  .family = DRV_FAMILY_REGRESSION,
  .label = N_ ("Recursive least squares"),
  .summary = N_ ("Refits a regression at each date, on all the data so far or on a moving window: "
                 "a first look at whether it is stable."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_regressor,
};
