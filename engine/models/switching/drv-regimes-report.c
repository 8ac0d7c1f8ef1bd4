#include "models/switching/drv-regimes-report.h"

#include <gsl/gsl_cblas.h>

#include "numeric/drv-stats.h"

#define STEP 1e-6
#define LONG_TABLE 15
/* A regressor with less than this share of its variation inside a regime is constant there. */
#define STILL 1e-6
/* Regimes are twins if their means differ by less than this many standard deviations, and their
 * standard deviations by less than this share. */
#define ALIKE 0.05
/* First autocorrelations that suggest a trend, without and with an autoregression in the model. */
#define WANDERING 0.7
#define WANDERING_AR 0.92

DrvLabel
drv_regime_get_label (int regime)
{
  DrvLabel label;

  g_snprintf (label.text, sizeof label.text, _ ("Regime %d"), regime + 1);
  return label;
}

const DrvColumn *
drv_regime_find_series (const DrvResult *result, const char *prefix, int regime)
{
  g_autofree char *name = g_strdup_printf ("%s[%d]", prefix, regime + 1);

  return drv_result_find_series (result, name);
}

/* A row for each inner parameter that has a standard error. */
static double *
find_jacobian (const DrvEstimate *estimate, DrvPublish publish, gconstpointer model, int count)
{
  double *jacobian = drv_doubles_new ((gsize) estimate->count * count, 0);
  g_autofree double *inner = drv_doubles_dup (estimate->values, estimate->count);
  g_autofree double *behind = drv_doubles_new (count, 0);

  for (int i = 0; i < estimate->count; i++) {
    double *row = jacobian + (gsize) i * count, step = fmin (estimate->se[i] / 1000, STEP);

    if (!(estimate->se[i] > 0))
      continue;
    inner[i] = estimate->values[i] + step;
    publish (model, inner, row);
    inner[i] = estimate->values[i] - step;
    publish (model, inner, behind);
    inner[i] = estimate->values[i];
    for (int p = 0; p < count; p++)
      row[p] = (row[p] - behind[p]) / (2 * step);
  }
  return jacobian;
}

static void
tabulate_coefficients (const DrvRegimes *self, DrvResult *result)
{
  int k = self->data->k;
  DrvTable *table = drv_result_add_table (result, "coefficients", _ ("The regimes side by side"),
                                          DRV_PAGE_ESTIMATES, k + 1);
  g_autofree const char **keys = g_new (const char *, k + 1);
  g_autofree const char **texts = g_new (const char *, k + 1);
  g_autofree double *values = drv_doubles_new (k + 1, 0);
  g_autofree double *errors = drv_doubles_new (k + 1, 0);

  for (int j = 0; j <= k; j++) {
    keys[j] = j < k ? self->data->names[j] : "sigma2";
    texts[j] = j == k ? _ ("Variance") : g_str_equal (keys[j], "const") ? _ ("Constant") : keys[j];
  }
  drv_table_add_text (table, "name", _ ("Parameter"), keys, texts);
  for (int h = 0; h < self->count; h++) {
    g_autofree char *name = g_strdup_printf ("value[%d]", h + 1);
    g_autofree char *se_name = g_strdup_printf ("se[%d]", h + 1);

    for (int j = 0; j <= k; j++) {
      int p = j < k ? self->terms.param[h * k + j] : self->variances[h].param;

      values[j] = drv_result_get_param (result, self->shown->slots[p].info.name, &errors[j]);
    }
    drv_table_add_numbers (table, name, drv_regime_get_label (h).text, values);
    drv_table_add_numbers (table, se_name, _ ("s.e."), errors);
  }
}

void
drv_regimes_report_params (const DrvRegimes *self,
                           const DrvEstimate *estimate,
                           DrvPublish publish,
                           gconstpointer model,
                           DrvResult *result)
{
  int count = self->shown->count, m = estimate->count;
  g_autofree double *jacobian = find_jacobian (estimate, publish, model, count);
  g_autofree double *values = drv_doubles_new (count, 0);
  g_autofree double *errors = drv_doubles_new (count, NAN);
  g_autofree gboolean *on_bound = g_new0 (gboolean, count);
  DrvEstimate shown = *estimate;

  publish (model, estimate->values, values);
  for (int h = 0; h < self->count; h++) {
    const DrvVariance *variance = &self->variances[h];

    if (variance->slot < 0 || !estimate->on_bound[variance->slot])
      continue;
    values[variance->param] = 0;
    on_bound[variance->param] = TRUE;
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("Regime %d has no error of its own: its variance is zero."), h + 1);
  }
  for (int p = 0; p < count; p++) {
    const DrvParamSlot *slot = &self->shown->slots[p];
    double variance = 0;

    for (int i = 0; i < m; i++)
      variance += jacobian[i * count + p] *
                  cblas_ddot (m, estimate->covariance + i * m, 1, jacobian + p, count);
    if (slot->coordinate < 0)
      values[p] = slot->value;
    else if (slot->info.range == DRV_RANGE_BETWEEN)
      on_bound[p] = values[p] <= slot->info.lower || values[p] >= slot->info.upper;
    if (variance > 0 && slot->coordinate >= 0 && !on_bound[p])
      errors[p] = sqrt (variance);
  }
  shown.values = values;
  shown.se = errors;
  shown.on_bound = on_bound;
  drv_estimate_report (&shown, self->shown, result);
  tabulate_coefficients (self, result);
}

void
drv_regimes_append_term (GString *text, double value, const char *name)
{
  drv_report_append_term (text, value, g_str_equal (name, "const") ? NULL : name);
}

void
drv_regimes_write_equation (const DrvRegimes *self, const char *rule, DrvResult *result)
{
  const DrvSwitching *data = self->data;
  const DrvParamSlot *slots = self->shown->slots;
  g_autoptr (GString) text = g_string_new (NULL);

  for (int h = 0; h < self->count; h++) {
    g_autoptr (GString) sum = g_string_new (NULL);
    double variance =
        drv_result_get_param (result, slots[self->variances[h].param].info.name, NULL);

    for (int j = 0; j < data->k; j++) {
      const char *name = slots[self->terms.param[h * data->k + j]].info.name;

      drv_regimes_append_term (sum, drv_result_get_param (result, name, NULL), data->names[j]);
    }
    g_string_append_printf (text, "%s%s: %s = %s%s%s;  σ = %s", h ? "\n" : "",
                            drv_regime_get_label (h).text, result->subject, sum->str,
                            sum->len ? " + " : "", data->order ? "u(t)" : "ε",
                            drv_number_display (sqrt (variance), 4).text);
  }
  drv_result_set_equation (result, "%s%s%s", text->str, rule ? "\n" : "", rule ? rule : "");
}

static int
find_likeliest (const DrvRegimes *self, const double *probs, int t)
{
  return (int) cblas_idamax (self->count, probs + t, self->data->n);
}

static void
tabulate_spells (const DrvRegimes *self, const double *probs, DrvResult *result)
{
  const DrvSample *sample = self->data->sample;
  int n = sample->n, count = 0;
  g_autofree int *starts = g_new (int, n), *ends = g_new (int, n);
  g_autofree double *regimes = drv_doubles_new (n, 0), *lengths = drv_doubles_new (n, 0);
  g_autofree double *certainty = drv_doubles_new (n, 0);

  for (int t = 0; t < n; t++) {
    int h = find_likeliest (self, probs, t);

    if (t == 0 || h + 1 != regimes[count - 1]) {
      starts[count] = sample->ticks[t];
      regimes[count++] = h + 1;
    }
    ends[count - 1] = sample->ticks[t];
    lengths[count - 1]++;
    certainty[count - 1] += (probs[(gsize) h * n + t] - certainty[count - 1]) / lengths[count - 1];
  }

  DrvTable *table =
      drv_result_add_table (result, "spells", _ ("Spells"), DRV_PAGE_ESTIMATES, count);
  table->folded = count > LONG_TABLE;
  drv_table_add_numbers (table, "regime", _ ("Regime"), regimes);
  drv_table_add_dates (table, "start", _ ("From"), starts);
  drv_table_add_dates (table, "end", _ ("To"), ends);
  drv_table_add_numbers (table, "length", _ ("Periods"), lengths);
  if (drv_mean (certainty, count) < 1) {
    drv_table_add_numbers (table, "probability", _ ("Mean probability"), certainty);
    drv_table_set_caption (table, _ ("Each date is counted in its likeliest regime."));
  }
}

static void
warn_of_still_regressors (const DrvRegimes *self, const double *probs, DrvResult *result)
{
  const DrvSwitching *data = self->data;
  int m = data->n_switching;
  g_autofree double *coef = drv_doubles_new (m, 0);

  for (int h = 0; h < self->count; h++) {
    g_autofree double *moments = drv_doubles_new (drv_gram_size (m), 0);

    for (int t = data->order; t < data->n; t++)
      if (!isnan (data->y[t]))
        drv_gram_add (moments, m, drv_basis_get_row (&data->basis, t), 0,
                      probs[(gsize) h * data->n + t]);

    int j = drv_gram_solve (moments, m, STILL, coef);
    if (j > 0 && self->shown->slots[self->terms.param[h * data->k + j]].coordinate >= 0)
      drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                           _ ("“%s” is all but constant within regime %d, so its coefficient there "
                              "means little."),
                           data->names[j], h + 1)
          ->action = drv_switching_offer_common (data->names[j]);
  }
}

static void
warn_of_twins (const DrvRegimes *self, const double *laws, DrvResult *result)
{
  const double *variances = laws + self->terms.size;
  int k = self->data->k;

  for (int a = 0; a < self->count; a++) {
    for (int b = a + 1; b < self->count; b++) {
      double distance = 0;

      for (int j = 0; j < k; j++)
        distance = hypot (distance, laws[a * k + j] - laws[b * k + j]);
      if (distance > ALIKE * sqrt (variances[a]) ||
          fabs (log (variances[a] / variances[b])) > 2 * ALIKE)
        continue;
      drv_result_add_note (
          result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
          _ ("Regimes %d and %d cannot be told apart: their coefficients and "
             "variances are almost the same, so their probabilities mean nothing."),
          a + 1, b + 1);
      return;
    }
  }
}

/* Regimes will cut any trend into steps, and then the series still wanders within them. */
static void
suggest_changes (const DrvRegimes *self, const double *laws, const double *probs, DrvResult *result)
{
  const DrvSwitching *data = self->data;
  g_autofree double *deviations = drv_doubles_dup (data->sample->y.values[0], data->n);
  double persistence;

  if (data->k > data->sample->has_constant)
    return;
  for (int h = 0; h < self->count; h++)
    for (int t = 0; t < data->n; t++)
      deviations[t] -= probs[(gsize) h * data->n + t] * drv_regimes_get_mean (self, laws, h, t);
  drv_acf (deviations, data->n, 1, &persistence);
  if (!(persistence > (data->order ? WANDERING_AR : WANDERING)))
    return;

  gboolean logged = data->sample->logged;
  g_autofree char *changes = drv_switching_wrap_y (data->job->spec, data->job->dataset,
                                                   logged ? "diff(log" : "diff", logged ? ")" : "");
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("The series wanders even within its regimes, so they may only retrace a "
                          "trend. Its changes may switch more clearly."))
      ->action = drv_action_new (_ ("Model the Changes"), "y", changes, "log", "", NULL);
}

static void
add_dots (const DrvRegimes *self, DrvPanel *panel, const double *probs, const DrvColumn *x)
{
  const DrvSample *sample = self->data->sample;
  g_autofree double *y = drv_doubles_new (sample->n, 0);

  for (int h = 0; h < self->count; h++) {
    DrvLabel label = drv_regime_get_label (h);

    for (int t = 0; t < sample->n; t++)
      y[t] = find_likeliest (self, probs, t) == h ? sample->y.values[0][t] : NAN;
    drv_panel_add (panel, DRV_LAYER_POINTS, x,
                   drv_result_add_plotted (panel->result, label.text, y, sample->n),
                   DRV_COLOUR_SERIES + h, label.text);
  }
}

DrvPanel *
drv_regimes_add_scatter (const DrvRegimes *self,
                         DrvChart *chart,
                         const double *probs,
                         const char *name,
                         const double *x)
{
  DrvPanel *panel = drv_chart_add_panel (chart, chart->result->subject);

  drv_panel_set_x_label (panel, name);
  add_dots (self, panel, probs, drv_result_add_plotted (chart->result, name, x, self->data->n));
  return panel;
}

DrvChart *
drv_regimes_report_path (const DrvRegimes *self,
                         const double *laws,
                         const double *probs,
                         DrvRegimeStyle style,
                         DrvResult *result)
{
  DrvChart *chart = drv_result_add_chart (result, "regimes", _ ("Regimes"), DRV_PAGE_CHARTS, 1);
  DrvPanel *panel = drv_chart_add_panel (chart, result->subject);
  int unshaded =
      style == DRV_REGIMES_RECURRING && self->count == 2 ? drv_mean (probs, result->n) < 0.5 : -1;

  panel->weight = 2;
  for (int h = 0; h < self->count; h++) {
    g_autofree char *name = g_strdup_printf ("prob[%d]", h + 1);
    g_autofree char *label = g_strdup_printf (_ ("Probability of regime %d"), h + 1);
    const DrvColumn *column =
        drv_result_add_series (result, name, label, probs + (gsize) h * result->n);

    if (style != DRV_REGIMES_DOTTED && self->count > 1 && h != unshaded)
      drv_panel_add (panel, DRV_LAYER_SHADE, NULL, column, DRV_COLOUR_SERIES + h,
                     drv_regime_get_label (h).text);
  }
  if (style == DRV_REGIMES_DOTTED)
    add_dots (self, panel, probs, NULL);
  else
    drv_panel_add (panel, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  tabulate_spells (self, probs, result);
  drv_report_suggest_logs (result, self->data->sample);
  suggest_changes (self, laws, probs, result);
  warn_of_still_regressors (self, probs, result);
  if (style != DRV_REGIMES_IN_TURN)
    warn_of_twins (self, laws, result);
  return chart;
}

void
drv_regimes_report_normal (const DrvRegimes *self, const DrvMoments *fit, DrvChart *chart)
{
  const DrvSwitching *data = self->data;
  DrvResult *result = chart->result;

  drv_report_residuals (result, data->sample, fit, 0);
  drv_panel_add (chart->panels->pdata[0], DRV_LAYER_LINE, NULL,
                 drv_result_find_series (result, "fitted"), DRV_COLOUR_SERIES + self->count,
                 _ ("Fitted"));
  drv_report_forecast (result, data->sample,
                       &(DrvForecast){ fit->mean + data->n, fit->se + data->n });
  if (!drv_spec_get_flag (data->job->spec, "simulate"))
    return;

  g_autofree double *drawn = drv_doubles_new (data->n, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (data->job), G_MAXUINT64);

  for (int t = 0; t < data->n; t++)
    drawn[t] = fit->mean[t] + fit->se[t] * drv_random_normal (&random);
  drv_table_add_numbers (drv_report_simulation (result, data->sample, drawn), "mean", _ ("Mean"),
                         fit->mean);
}
