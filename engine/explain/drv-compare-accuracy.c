/* Rolling-origin evaluation (Tashman 2000): each model is estimated again on the data up to each of
 * the last few dates, and its forecasts are scored in the series' own units. */
#include "core/drv-formula.h"
#include "explain/drv-compare.h"
#include "numeric/drv-parallel.h"

#define MAX_ORIGINS 12
#define MAX_STEPS 12
#define SLOTS (MAX_ORIGINS * MAX_STEPS)

/* The contenders that forecast one series. */
typedef struct {
  const DrvJob *job;
  GPtrArray *contenders;
  int last_row; /* that all of their samples reach */
  int n_origins, n_steps;
  double *forecasts; /* SLOTS for each contender, then for the naive rule */
  int n_done;
} Trial;

enum {
  RMSE_FIRST,
  RMSE,
  MAE,
  RELATIVE,
  N_SCORES
};

static int
find_last_row (const DrvDataset *data, const DrvResult *result)
{
  return drv_ticks_search (data->ticks, data->n_rows, (int) result->dates->values[result->n - 1]);
}

/* Origin 0 is one period before the last row. */
static void
forecast_from (gpointer data, int task, int worker)
{
  Trial *trial = data;
  int index = task / trial->n_origins, origin = task % trial->n_origins;
  const DrvContender *contender = trial->contenders->pdata[index];
  int held = drv_spec_get_int (contender->spec, "holdout", 0) +
             find_last_row (trial->job->dataset, contender->result) - trial->last_row + origin + 1;
  g_autoptr (DrvSpec) spec = drv_spec_copy (contender->spec);
  DrvJob job = { spec, trial->job->dataset, trial->job->cancellable, TRUE };
  g_autoptr (DrvResult) result =
      drv_spec_set (spec, "holdout", drv_number_to_text (held).text, NULL) &&
              !drv_job_is_cancelled (&job)
          ? drv_job_run (&job, NULL)
          : NULL;
  const DrvColumn *dates, *forecast = result ? drv_compare_find_forecast (result, &dates) : NULL;

  for (int h = 0; forecast != NULL && h < MIN (MIN (trial->n_steps, origin + 1), forecast->length);
       h++)
    trial->forecasts[index * SLOTS + origin * MAX_STEPS + h] = forecast->values[h];
  drv_job_report (trial->job, _ ("Refitting at earlier dates"),
                  (g_atomic_int_add (&trial->n_done, 1) + 1.0) /
                      (trial->contenders->len * trial->n_origins));
}

static double *
find_errors (Trial *trial, const double *y, int period)
{
  int count = (int) trial->contenders->len;
  double *errors = drv_doubles_new ((count + 1) * SLOTS, NAN);

  for (int slot = 0; slot < trial->n_origins * MAX_STEPS; slot++) {
    int h = slot % MAX_STEPS, target = trial->last_row - slot / MAX_STEPS + h;
    int earlier = target - period * (h / period + 1);
    gboolean complete = h < trial->n_steps && target <= trial->last_row && earlier >= 0;

    if (complete)
      trial->forecasts[count * SLOTS + slot] = y[earlier];
    /* Only where all of them have a forecast, so that none is scored on easier dates. */
    for (int i = 0; i <= count && complete; i++)
      complete = isfinite (y[target] - trial->forecasts[i * SLOTS + slot]);
    for (int i = 0; i <= count && complete; i++)
      errors[i * SLOTS + slot] = y[target] - trial->forecasts[i * SLOTS + slot];
  }
  return errors;
}

/* Over every `stride`-th error. */
static double
mean_power (const double *errors, int stride, int power)
{
  double sum = 0;
  int count = 0;

  for (int slot = 0; slot < SLOTS; slot += stride) {
    sum += isnan (errors[slot]) ? 0 : pow (fabs (errors[slot]), power);
    count += !isnan (errors[slot]);
  }
  return pow (sum / count, 1.0 / power);
}

static void
tabulate (const Trial *trial, const double *errors, const char *series, int period, DrvResult *out)
{
  static const char *const names[N_SCORES] = { "rmse_one_step", "rmse", "mae", "relative_rmse" };
  const char *const labels[N_SCORES] = { _ ("RMSE, one step"), _ ("RMSE"), _ ("MAE"),
                                         _ ("RMSE over the naive rule’s") };
  int rows = (int) trial->contenders->len + 1;
  g_autofree const char **titles = g_new (const char *, rows);
  g_autofree double *scores = drv_doubles_new (N_SCORES * rows, NAN);
  g_autofree char *title = g_strdup_printf (_ ("Forecast accuracy: %s"), series);
  g_autofree char *name = drv_result_find_table (out, "accuracy")
                              ? g_strconcat ("accuracy_", series, NULL)
                              : g_strdup ("accuracy");
  DrvTable *table = drv_result_add_table (out, name, title, DRV_PAGE_CHARTS, rows);

  for (int i = 0; i < rows; i++) {
    titles[i] = i < rows - 1 ? ((DrvContender *) trial->contenders->pdata[i])->title
                : period > 1 ? _ ("Naive: the same season before")
                             : _ ("Naive: the last value");
    scores[RMSE_FIRST * rows + i] = mean_power (errors + i * SLOTS, MAX_STEPS, 2);
    scores[RMSE * rows + i] = mean_power (errors + i * SLOTS, 1, 2);
    scores[MAE * rows + i] = mean_power (errors + i * SLOTS, 1, 1);
    scores[RELATIVE * rows + i] =
        scores[RMSE * rows + i] / mean_power (errors + (rows - 1) * SLOTS, 1, 2);
    if (scores[RMSE * rows + i] <
        (table->chosen_row < 0 ? INFINITY : scores[RMSE * rows + table->chosen_row]))
      table->chosen_row = i;
  }
  drv_table_add_text (table, "analysis", _ ("Analysis"), titles, NULL);
  for (int s = 0; s < N_SCORES; s++)
    drv_table_add_numbers (table, names[s], labels[s], scores + s * rows);
  if (table->chosen_row < 0)
    drv_table_set_caption (
        table, "%s", _ ("There is no recent date from which all of these models can forecast."));
  else
    drv_table_set_caption (table,
                           _ ("“%s” forecasts best. Each model was estimated again at each of the "
                              "last %d dates, and forecast up to %d periods ahead."),
                           titles[table->chosen_row], trial->n_origins, trial->n_steps);
}

static void
run_trial (GPtrArray *contenders, const char *series, const DrvJob *job, DrvResult *out)
{
  const DrvDataset *data = job->dataset;
  int period = (int) lround (drv_frequency_get_period (data->frequency));
  g_autofree double *y = drv_formula_evaluate (series, data, data->n_rows, NULL, NULL);
  g_autofree double *forecasts = drv_doubles_new ((contenders->len + 1) * SLOTS, NAN);
  Trial trial = { job, contenders, data->n_rows - 1, MAX_ORIGINS, .forecasts = forecasts };

  for (guint i = 0; i < contenders->len; i++) {
    const DrvResult *result = ((DrvContender *) contenders->pdata[i])->result;

    trial.last_row = MIN (trial.last_row, find_last_row (data, result));
    trial.n_origins = CLAMP (result->n / 4, 1, trial.n_origins);
  }
  trial.n_steps = MIN (CLAMP (period, 4, MAX_STEPS), trial.n_origins);
  drv_parallel_for ((int) contenders->len * trial.n_origins, forecast_from, &trial);

  g_autofree double *errors = y ? find_errors (&trial, y, period) : NULL;
  if (errors != NULL)
    tabulate (&trial, errors, series, period, out);
}

void
drv_compare_accuracy (const DrvContender *contenders, int count, const DrvJob *job, DrvResult *out)
{
  g_autoptr (GHashTable) tried = g_hash_table_new (g_str_hash, g_str_equal);

  for (int first = 0; first < count; first++) {
    const char *series = drv_contender_get_series (&contenders[first]);
    g_autoptr (GPtrArray) alike = g_ptr_array_new ();

    if (series == NULL || !g_hash_table_add (tried, (gpointer) series))
      continue;
    for (int i = first; i < count; i++)
      if (g_strcmp0 (drv_contender_get_series (&contenders[i]), series) == 0 &&
          drv_model_find_option (contenders[i].result->model, "holdout") != NULL)
        g_ptr_array_add (alike, (gpointer) &contenders[i]);
    if (alike->len > 0)
      run_trial (alike, series, job, out);
  }
}
