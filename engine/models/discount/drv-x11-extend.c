#include "models/discount/drv-x11.h"

/* The airline model, (0,1,1)(0,1,1). */
static DrvResult *
fit_airline (const double *y,
             int n,
             int horizon,
             const DrvX11Settings *settings,
             const DrvJob *job,
             GError **error)
{
  g_autoptr (DrvDataset) dataset = drv_dataset_new (DRV_FREQUENCY_UNDATED, "1", n, error);
  g_autoptr (DrvSpec) spec = drv_spec_new_for_model (drv_model_lookup ("arima"));
  DrvLabel period = drv_number_to_text (settings->period), steps = drv_number_to_text (horizon);
  g_autoptr (DrvAction) options =
      drv_action_new ("", "y", "y", "order", "0,1,1", "seasonal-order", "0,1,1", "period",
                      period.text, "horizon", steps.text, NULL);

  if (dataset == NULL || !drv_dataset_add_series (dataset, "y", y, error) ||
      !drv_spec_apply (spec, options, error) ||
      !drv_spec_set_list (spec, "fix", settings->fixes, error))
    return NULL;
  return drv_job_run (&(DrvJob){ spec, dataset, job->cancellable }, error);
}

/* Fills y[n…n + count − 1], from the model if there is one. */
static void
continue_series (double *y, int n, int count, int period, const DrvResult *arima)
{
  const double *forecasts = arima ? drv_result_get_column (arima, "forecast", "mean", NULL) : NULL;
  double growth = drv_mean (y + n - period, period) - drv_mean (y + n - 2 * period, period);

  for (int h = 0; h < count; h++)
    y[n + h] = forecasts ? forecasts[h] : y[n + h - period] + growth;
}

static void
reverse (double *values, int n)
{
  for (int i = 0; i < n / 2; i++) {
    double kept = values[i];

    values[i] = values[n - 1 - i];
    values[n - 1 - i] = kept;
  }
}

double *
drv_x11_extend (const double *y,
                int n,
                int margin,
                const DrvX11Settings *settings,
                const DrvJob *job,
                DrvResult **arima,
                GError **error)
{
  int period = (int) settings->period, length = n + 2 * margin;
  g_autofree double *extended = drv_doubles_new (length, 0);
  double *middle = extended + margin;
  gboolean held = settings->fixes != NULL && settings->fixes[0] != NULL;

  for (int t = 0; t < n; t++)
    middle[t] = settings->multiplicative ? log (y[t]) : y[t];
  *arima =
      fit_airline (middle, n, MAX (margin, settings->n_ahead), settings, job, held ? error : NULL);
  if (*arima == NULL && held)
    return NULL;
  continue_series (middle, n, margin, period, *arima);

  reverse (extended, length);
  g_autoptr (DrvResult) backwards = fit_airline (middle, n, margin, settings, job, NULL);
  continue_series (middle, n, margin, period, backwards);
  reverse (extended, length);

  for (int t = 0; t < length && settings->multiplicative; t++)
    extended[t] = exp (extended[t]);
  return g_steal_pointer (&extended);
}
