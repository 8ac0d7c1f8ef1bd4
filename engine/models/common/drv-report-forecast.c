#include <gsl/gsl_cdf.h>

#include "models/common/drv-report.h"

enum {
  MEAN,
  SE,
  LOWER,
  UPPER,
  MEDIAN,
  N_MEASURES
};

typedef struct {
  DrvResult *result;
  const DrvSample *sample;
  int series;
  double *values[N_MEASURES];
} Fan;

static void
fill_fan (Fan *fan, const DrvForecast *forecast)
{
  double tail = (1 - fan->result->confidence) / 2;
  double quantile =
      forecast->df > 0 ? gsl_cdf_tdist_Qinv (tail, forecast->df) : gsl_cdf_ugaussian_Qinv (tail);

  for (int h = 0; h < fan->sample->n_ahead; h++) {
    fan->values[MEAN][h] = forecast->mean[h];
    fan->values[SE][h] = forecast->se[h];
    fan->values[LOWER][h] =
        forecast->lower ? forecast->lower[h] : forecast->mean[h] - quantile * forecast->se[h];
    fan->values[UPPER][h] =
        forecast->upper ? forecast->upper[h] : forecast->mean[h] + quantile * forecast->se[h];
    fan->values[MEDIAN][h] = forecast->median ? forecast->median[h] : forecast->mean[h];
  }
}

static gboolean
is_complete (const Fan *fan)
{
  for (int i = 0; i < N_MEASURES; i++)
    for (int h = 0; h < fan->sample->n_ahead; h++)
      if (!isfinite (fan->values[i][h]))
        return FALSE;
  return TRUE;
}

static void
undo_logs (Fan *fan, const DrvForecast *forecast)
{
  gboolean normal = forecast->df == 0 && forecast->lower == NULL;

  for (int h = 0; h < fan->sample->n_ahead; h++) {
    double lognormal = exp (forecast->mean[h] + forecast->se[h] * forecast->se[h] / 2);

    fan->values[MEAN][h] = forecast->mean_of_exp ? forecast->mean_of_exp[h]
                           : normal              ? lognormal
                                                 : NAN;
    for (int i = LOWER; i <= MEDIAN; i++)
      fan->values[i][h] = exp (fan->values[i][h]);
  }
}

static const DrvColumn *
add_measure (const Fan *fan, DrvTable *table, int measure, gboolean is_centre)
{
  static const char *const names[N_MEASURES] = { "mean", "se", "lower", "upper", "median" };
  static const char *const labels[N_MEASURES] = { N_ ("Mean"), N_ ("Standard error"), N_ ("Lower"),
                                                  N_ ("Upper"), N_ ("Median") };
  const char *y = fan->sample->y.names[fan->series];

  if (fan->sample->y.count == 1)
    return drv_table_add_numbers (table, names[measure], _ (labels[measure]), fan->values[measure]);

  g_autofree char *name = is_centre ? g_strdup (y) : g_strconcat (y, "_", names[measure], NULL);
  g_autofree char *label =
      is_centre ? g_strdup (y) : g_strconcat (y, ": ", _ (labels[measure]), NULL);
  return drv_table_add_numbers (table, name, label, fan->values[measure]);
}

static void
add_score (const Fan *fan, const char *name, const char *label, double value)
{
  const DrvSample *sample = fan->sample;
  g_autofree char *full_name = drv_report_name_for (sample, name, fan->series);
  g_autofree char *full_label = sample->y.count > 1
                                    ? g_strconcat (label, ": ", sample->y.names[fan->series], NULL)
                                    : g_strdup (label);

  drv_result_add_stat (fan->result, full_name, full_label, value);
}

/* On the model's scale. MASE is against the seasonal naive forecast within the sample. */
static void
score_holdout (const Fan *fan)
{
  const DrvSample *sample = fan->sample;
  const double *y = sample->actual.values[fan->series];
  int period = (int) lround (drv_frequency_get_period (sample->frequency));
  int lag = period < sample->n ? period : 1;
  double squares = 0, absolute = 0, relative = 0, naive = 0;
  int count = 0, covered = 0, n_naive = 0;

  for (int h = 0; h < MIN (sample->n_holdout, sample->n_ahead); h++) {
    double actual = y[sample->n + h], miss = fabs (actual - fan->values[MEAN][h]);

    if (isnan (miss))
      continue;
    count++;
    squares += miss * miss;
    absolute += miss;
    relative += miss / fabs (actual);
    covered += actual >= fan->values[LOWER][h] && actual <= fan->values[UPPER][h];
  }
  for (int t = lag; t < sample->n; t++) {
    if (isnan (y[t] - y[t - lag]))
      continue;
    naive += fabs (y[t] - y[t - lag]);
    n_naive++;
  }
  add_score (fan, "holdout_rmse", _ ("Holdout RMSE"), sqrt (squares / count));
  add_score (fan, "holdout_mae", _ ("Holdout MAE"), absolute / count);
  add_score (fan, "holdout_mape", _ ("Holdout MAPE, per cent"), 100 * relative / count);
  add_score (fan, "holdout_mase", _ ("Holdout MASE"), absolute / count / (naive / n_naive));
  add_score (fan, "holdout_coverage", _ ("Holdout share inside the interval"),
             (double) covered / count);
}

static void
draw_fan (const Fan *fan,
          DrvChart *chart,
          const DrvColumn *dates,
          const DrvColumn *const columns[3])
{
  const DrvSample *sample = fan->sample;
  const char *name = sample->y.names[fan->series];
  int n = sample->n, ahead = sample->n_ahead;
  g_autofree double *y = drv_doubles_dup (sample->actual.values[fan->series], n + ahead);
  DrvPanel *panel = drv_chart_add_panel (chart, name);
  gboolean lone = sample->y.count == 1, has_actual = FALSE;

  for (int t = 0; t < n + ahead; t++) {
    if (sample->logged)
      y[t] = exp (y[t]);
    has_actual |= t >= n && !isnan (y[t]);
  }
  panel->x_min = sample->ticks[MAX (0, n - MAX (5 * ahead, 40))];
  drv_panel_add_band (panel, dates, columns[1], columns[2], DRV_COLOUR_SERIES);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_result_add_plotted (fan->result, name, y, n),
                 DRV_COLOUR_DATA, lone ? _ ("Observed") : NULL);
  drv_panel_add (panel, ahead > 1 ? DRV_LAYER_LINE : DRV_LAYER_POINTS, dates, columns[0],
                 DRV_COLOUR_SERIES, lone ? _ ("Forecast") : NULL);
  if (has_actual)
    drv_panel_add (panel, DRV_LAYER_POINTS, dates,
                   drv_result_add_plotted (fan->result, _ ("What happened"), y + n, ahead),
                   DRV_COLOUR_SERIES + 1, _ ("What happened"));
}

static DrvTable *
start_table (DrvResult *result, const DrvSample *sample, const char *name, const char *title)
{
  DrvTable *table = drv_result_add_table (result, name, title, DRV_PAGE_FORECAST, sample->n_ahead);

  drv_table_add_dates (table, "date", _ ("Date"), sample->ticks + sample->n);
  drv_table_set_caption (table, _ ("The interval from lower to upper has a probability of %g%%."),
                         100 * result->confidence);
  return table;
}

void
drv_report_forecast (DrvResult *result, const DrvSample *sample, const DrvForecast *forecasts)
{
  if (sample->n_ahead == 0)
    return;

  DrvTable *original =
      sample->logged ? start_table (result, sample, "forecast_original", _ ("Forecast")) : NULL;
  DrvTable *table = start_table (result, sample, "forecast",
                                 sample->logged ? _ ("Forecast in logs") : _ ("Forecast"));
  DrvChart *chart = drv_result_add_chart (result, "forecast", _ ("Forecast"), DRV_PAGE_FORECAST,
                                          sample->y.count > 3 ? 2 : 1);
  g_autofree double *memory = drv_doubles_new (N_MEASURES * sample->n_ahead, 0);
  Fan fan = { result, sample };
  gboolean complete = TRUE;

  table->folded = sample->logged;
  for (int i = 0; i < N_MEASURES; i++)
    fan.values[i] = memory + i * sample->n_ahead;
  for (; fan.series < sample->y.count; fan.series++) {
    const DrvColumn *drawn[3];

    fill_fan (&fan, &forecasts[fan.series]);
    complete &= is_complete (&fan);
    drawn[0] = add_measure (&fan, table, MEAN, TRUE);
    add_measure (&fan, table, SE, FALSE);
    drawn[1] = add_measure (&fan, table, LOWER, FALSE);
    drawn[2] = add_measure (&fan, table, UPPER, FALSE);
    if (sample->n_holdout > 0)
      score_holdout (&fan);
    if (original != NULL) {
      undo_logs (&fan, &forecasts[fan.series]);
      drawn[0] = add_measure (&fan, original, MEDIAN, TRUE);
      add_measure (&fan, original, MEAN, FALSE);
      drawn[1] = add_measure (&fan, original, LOWER, FALSE);
      drawn[2] = add_measure (&fan, original, UPPER, FALSE);
    }
    draw_fan (&fan, chart, (original ? original : table)->columns->pdata[0], drawn);
  }
  if (!complete)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_FORECAST,
                         _ ("Some forecasts or their intervals cannot be computed, and are left "
                            "empty. Try a shorter horizon or a simpler model."));
}
