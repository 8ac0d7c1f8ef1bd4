#include "models/structural/drv-structural.h"
#include "statespace/drv-simulate.h"

#define MAX_SUGGESTIONS 3

static const struct {
  const char *name, *label, *when_still;
} parts[DRV_N_PARTS] = {
  { "irregular", N_ ("Irregular"), N_ ("There is no irregular: its variance is zero.") },
  { "level", N_ ("Level"), N_ ("The level has no shocks of its own: its variance is zero.") },
  { "slope", N_ ("Slope"), N_ ("The slope is fixed: its variance is zero.") },
  { "seasonal", N_ ("Seasonal"), N_ ("The seasonal pattern is fixed: its variance is zero.") },
  { "cycle", N_ ("Cycle"), N_ ("There is no cycle: its variance is zero.") },
  { "ar", N_ ("Autoregression"), N_ ("There is no autoregression: its variance is zero.") },
  { "trend", N_ ("Trend"), NULL },
};

static void
write_equation (const DrvStructural *self, DrvResult *result)
{
  static const DrvPart summed[] = { DRV_PART_LEVEL, DRV_PART_SEASONAL, DRV_PART_CYCLE,
                                    DRV_PART_AR };
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (summed); i++)
    if (self->has[summed[i]])
      g_string_append_printf (text, " + %s", _ (parts[summed[i]].label));
  for (guint i = 0; i < self->terms->len; i++)
    drv_term_write (self->terms->pdata[i], result, text);
  if (self->has[DRV_PART_IRREGULAR])
    g_string_append_printf (text, " + %s", _ (parts[DRV_PART_IRREGULAR].label));
  if (self->has[DRV_PART_LEVEL]) {
    g_string_append_printf (text, "\n%s(t+1) = %s(t)", _ ("Level"), _ ("Level"));
    if (self->has[DRV_PART_SLOPE])
      g_string_append_printf (text, " + %s(t)", _ ("Slope"));
    if (self->variance[DRV_PART_LEVEL] >= 0)
      g_string_append (text, " + η(t)");
  }
  if (self->has[DRV_PART_SLOPE])
    g_string_append_printf (text, "\n%s(t+1) = %s(t)%s", _ ("Slope"), _ ("Slope"),
                            self->variance[DRV_PART_SLOPE] >= 0 ? " + ζ(t)" : "");
  drv_result_set_equation (result, "%s =%s", result->subject,
                           text->str + (g_str_has_prefix (text->str, " +") ? 2 : 0));
}

static void
report_params (const DrvStructural *self, const DrvStructuralFit *fit, DrvResult *result)
{
  const DrvEstimate *estimate = fit->estimate;
  int last = self->sample->n - 1;

  drv_report_likelihood (result, estimate->loglik, self->sample->n_observed,
                         self->params->n_free + fit->ssm->n_diffuse);
  drv_result_set_likelihood_basis (result, "diffuse %d", fit->ssm->n_diffuse);
  drv_estimate_report (estimate, self->params, result);
  for (guint i = 0; i < self->terms->len; i++) {
    const DrvTerm *term = self->terms->pdata[i];
    const DrvMoments *coefficient = &fit->smoothed->outputs[DRV_OUTPUT_FIRST_TERM + i].filtered;
    gboolean held = !isnan (term->held);

    drv_result_add_param (result, term->name, term->label, coefficient->mean[last],
                          held ? NAN : coefficient->se[last],
                          held ? DRV_PARAM_HELD : DRV_PARAM_COEFFICIENT);
  }
  for (int part = 0; part < DRV_PART_TREND; part++)
    if (self->variance[part] >= 0 && estimate->on_bound[self->variance[part]])
      drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES, "%s",
                           _ (parts[part].when_still));
  for (int k = 0; k < self->ar_order; k++) {
    if (!estimate->on_bound[self->first_ar + k] || estimate->on_bound[self->variance[DRV_PART_AR]])
      continue;
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The autoregression has a root on the unit circle: it acts as a trend "
                            "or a fixed wave."));
    break;
  }
  if (!self->has[DRV_PART_CYCLE] || estimate->on_bound[self->variance[DRV_PART_CYCLE]])
    return;

  g_autofree char *length =
      drv_frequency_describe_span (self->sample->frequency, estimate->values[self->cycle_period]);
  if (estimate->values[self->cycle_period] > self->sample->n)
    drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
        _ ("The cycle is longer than the sample, so it only acts as an autoregression."));
  else if (estimate->values[self->cycle_damping] > 0.9999)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The cycle is a fixed wave of %s: its damping is at its bound of 1."),
                         length);
  else
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS, _ ("The cycle lasts about %s."),
                         length);
}

static gboolean
has_terms (const DrvStructural *self, gboolean in_trend)
{
  for (guint i = 0; i < self->terms->len; i++) {
    const char *kind = ((DrvTerm *) self->terms->pdata[i])->kind;

    if ((kind != NULL && !g_str_equal (kind, "pulse")) == in_trend)
      return TRUE;
  }
  return FALSE;
}

static void
report_components (const DrvStructural *self, const DrvSmoothed *smoothed, DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "decomposition", _ ("Decomposition"), DRV_PAGE_CHARTS, 1);
  DrvPanel *top = drv_chart_add_panel (chart, result->subject);

  top->weight = 2;
  drv_panel_add (top, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  if (self->has[DRV_PART_TREND] || has_terms (self, TRUE)) {
    const DrvComponent *trend =
        drv_report_component (result, "trend", _ ("Trend"), &smoothed->outputs[DRV_PART_TREND]);

    /* Beside a regressor whose mean is far from zero, the trend is nowhere near the series. */
    if (self->sample->x.count > 0)
      drv_report_component_panel (chart, trend, DRV_COLOUR_SERIES, FALSE);
    else
      drv_panel_add_component (top, trend, DRV_COLOUR_SERIES, _ ("Trend"));
  }
  for (int part = DRV_PART_LEVEL; part <= DRV_PART_AR; part++) {
    if (!self->has[part])
      continue;

    const DrvComponent *component = drv_report_component (
        result, parts[part].name, _ (parts[part].label), &smoothed->outputs[part]);
    if (part != DRV_PART_LEVEL)
      drv_report_component_panel (chart, component, DRV_COLOUR_SERIES + part - 1, TRUE);
  }
  if (has_terms (self, FALSE)) {
    const char *label = self->sample->x.count > 0 ? _ ("Regression effects") : _ ("Outliers");

    drv_report_component_panel (
        chart,
        drv_report_component (result, "regression", label, &smoothed->outputs[DRV_OUTPUT_TERMS]),
        DRV_COLOUR_SERIES + 5, FALSE);
  }
  if (self->sample->x.count > 0) {
    g_autofree double *signal = drv_doubles_dup (self->sample->y.values[0], result->n);

    for (int t = 0; t < result->n; t++)
      signal[t] -=
          smoothed->irregulars[0].mean[t] +
          (self->has[DRV_PART_SEASONAL] ? smoothed->outputs[DRV_PART_SEASONAL].smoothed.mean[t]
                                        : 0);
    drv_panel_add (
        top, DRV_LAYER_LINE, NULL,
        drv_result_add_plotted (result, _ ("Without seasonal and irregular"), signal, result->n),
        DRV_COLOUR_SERIES, _ ("Without seasonal and irregular"));
  }
  if (!self->has[DRV_PART_IRREGULAR])
    return;

  const DrvColumn *irregular =
      drv_result_add_series (result, "irregular", _ ("Irregular"), smoothed->irregulars[0].mean);
  if (drv_result_get_param (result, "var_irregular", NULL) > 0) {
    DrvPanel *panel = drv_chart_add_panel (chart, irregular->label);

    drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
    drv_panel_add (panel, DRV_LAYER_STEMS, NULL, irregular, DRV_COLOUR_DATA, NULL);
  }
}

static void
add_auxiliary (const DrvStructural *self,
               DrvChart *chart,
               const char *name,
               const char *label,
               const double *values)
{
  DrvPanel *panel = drv_chart_add_panel (chart, label);

  for (int side = -1; side <= 1; side++)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, side * drv_structural_get_threshold (self),
                        DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, NULL,
                 drv_result_add_series (chart->result, name, label, values),
                 DRV_COLOUR_SERIES + (int) chart->panels->len - 1, NULL);
}

static void
report_auxiliary (const DrvStructural *self, const DrvSmoothed *smoothed, DrvResult *result)
{
  DrvChart *chart = drv_result_add_chart (result, "auxiliary-residuals", _ ("Auxiliary residuals"),
                                          DRV_PAGE_DIAGNOSTICS, 1);
  const DrvSample *sample = self->sample;
  DrvSuspect suspects[MAX_SUGGESTIONS];

  add_auxiliary (self, chart, "aux_irregular", _ ("Auxiliary residual: outliers"),
                 smoothed->irregulars[0].aux);
  if (self->has[DRV_PART_LEVEL])
    add_auxiliary (self, chart, "aux_level", _ ("Auxiliary residual: level shifts"),
                   smoothed->shocks[DRV_SHOCK_LEVEL].aux);
  if (self->has[DRV_PART_SLOPE])
    add_auxiliary (self, chart, "aux_slope", _ ("Auxiliary residual: slope changes"),
                   smoothed->shocks[DRV_SHOCK_SLOPE].aux);

  int count = drv_structural_has_room (self, 1)
                  ? drv_structural_find_suspects (self, smoothed, suspects, MAX_SUGGESTIONS)
                  : 0;
  for (int i = 0; i < count; i++)
    drv_terms_suggest (result, sample, suspects[i].kind, suspects[i].row, suspects[i].t);
}

static gboolean
report_simulation (const DrvStructural *self, const DrvSsm *ssm, DrvResult *result, GError **error)
{
  g_autofree double *start = drv_ssm_smooth_start (ssm, self->job, error);
  DrvRandom random = drv_random_make (drv_job_get_seed (self->job), 1);

  if (start == NULL)
    return FALSE;

  g_autofree double *drawn = drv_ssm_simulate (ssm, start, &random);
  DrvTable *table = drv_report_simulation (result, self->sample, drawn);

  for (int part = DRV_PART_LEVEL; part <= DRV_PART_TREND; part++)
    if (self->has[part])
      drv_table_add_numbers (table, parts[part].name, _ (parts[part].label),
                             drawn + (gsize) (1 + part) * ssm->n);
  return TRUE;
}

gboolean
drv_structural_report (const DrvStructural *self,
                       const DrvStructuralFit *fit,
                       DrvResult *result,
                       GError **error)
{
  const DrvSample *sample = self->sample;
  const DrvMoments *forecasts = fit->smoothed->forecasts;

  drv_report_suggest_logs (result, sample);
  report_params (self, fit, result);
  write_equation (self, result);
  report_components (self, fit->smoothed, result);
  drv_report_adjusted (result, sample,
                       self->has[DRV_PART_SEASONAL]
                           ? fit->smoothed->outputs[DRV_PART_SEASONAL].smoothed.mean
                           : NULL);
  /* One variance only sets the scale, and costs the correlogram nothing. */
  drv_report_residuals (result, sample, forecasts, MAX (self->params->n_free - 1, 0));
  report_auxiliary (self, fit->smoothed, result);
  drv_report_forecast (result, sample,
                       &(DrvForecast){ forecasts->mean + sample->n, forecasts->se + sample->n });
  return !drv_spec_get_flag (self->job->spec, "simulate") ||
         report_simulation (self, fit->ssm, result, error);
}
