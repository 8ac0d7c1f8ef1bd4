#include <gsl/gsl_cdf.h>

#include "models/discount/drv-discount.h"
#include "numeric/drv-stats.h"

/* In units of S₀. */
#define VAGUE_PRIOR 5000
/* A forecast scale, in standard deviations of the series. */
#define RUNAWAY 100

static void
write_equation (const DrvDiscount *self, const double *factors, DrvResult *result)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "%s = %s", result->subject, _ ("Level"));
  if (self->seasonal >= 0)
    g_string_append_printf (text, " + %s", _ ("Seasonal"));
  for (int i = 0; i < self->sample->x.count; i++)
    g_string_append_printf (text, " + β%d(t)·%s", i + 1, self->sample->x.names[i]);
  g_string_append_printf (text, " + %s", _ ("Irregular"));
  if (self->slope >= 0)
    g_string_append_printf (text, "\n%s(t+1) = %s(t) + %s(t) + η(t)", _ ("Level"), _ ("Level"),
                            _ ("Slope"));
  for (int p = 0; p < self->n_usual; p++)
    g_string_append_printf (text, "%s%s = %s", p ? "; " : "\n", self->params->slots[p].info.label,
                            drv_number_display (factors[p], 3).text);
  drv_result_set_equation (result, "%s", text->str);
}

static void
describe_memory (DrvDlmBlock block, double factor, DrvResult *result)
{
  static const char *const when_fixed[DRV_DLM_N_BLOCKS] = {
    N_ ("The trend is fixed: its discount factor is 1."),
    N_ ("The seasonal pattern is fixed: its discount factor is 1."),
    N_ ("The coefficients are fixed: their discount factor is 1."),
  };

  if (factor == 1) {
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES, "%s", _ (when_fixed[block]));
    return;
  }

  g_autofree char *span =
      drv_frequency_describe_span (result->frequency, drv_discount_to_half_life (factor));
  drv_result_add_note (
      result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
      block == DRV_DLM_TREND      ? _ ("What is known of the trend has a half-life of %s.")
      : block == DRV_DLM_SEASONAL ? _ ("What is known of the seasonal has a half-life of %s.")
                                  : _ ("What is known of the coefficients has a half-life of %s."),
      span);
}

static void
describe_factors (const DrvDiscount *self, const double *factors, DrvResult *result)
{
  for (int block = 0; block < DRV_DLM_N_BLOCKS; block++)
    if (self->dlm.usual[block] >= 0)
      describe_memory (block, factors[self->dlm.usual[block]], result);
  for (int p = 0; p < self->params->count; p++) {
    const DrvParam *param = drv_result_find_param (result, self->params->slots[p].info.name);

    if (param->status == DRV_PARAM_ON_BOUND && (p >= self->n_usual || param->value < 1))
      drv_result_add_note (
          result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
          param->value < 1 ? _ ("“%s” is on its lower bound: the past is all but forgotten.")
                           : _ ("“%s” is on its bound of 1: nothing is forgotten at that date."),
          param->label);
  }
}

static gboolean
has_unequal_factors (const DrvDiscount *self, const double *factors)
{
  const DrvDlm *dlm = &self->dlm;
  gboolean unequal = FALSE;

  for (int block = 1; block < DRV_DLM_N_BLOCKS; block++) {
    if (dlm->usual[block] < 0)
      continue;
    unequal |= factors[dlm->usual[block]] != factors[0];
    for (guint i = 0; i < dlm->events->len; i++) {
      const DrvDlmEvent *event = &g_array_index (dlm->events, DrvDlmEvent, i);

      unequal |= factors[event->factor[block]] != factors[event->factor[0]] * event->harder;
    }
  }
  return unequal;
}

static void
report_doubts (const DrvDiscount *self,
               const double *factors,
               const DrvDlmTrack *track,
               DrvResult *result)
{
  const DrvDlm *dlm = &self->dlm;
  gboolean indefinite = dlm->form == DRV_DLM_FORM_FULL && has_unequal_factors (self, factors);

  if (indefinite)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("With unequal factors, the full form’s evolution variance can be "
                            "indefinite. Smoothed and forecast standard errors are doubtful, and "
                            "are left empty where a variance is negative."))
        ->action = drv_action_new (_ ("Discount by Block"), "discount-form", "", NULL);
  if (track->forecast.se[dlm->n - 1] > RUNAWAY * sqrt (drv_variance (dlm->y, dlm->n)))
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("These factors forget faster than the data can teach, so the "
                            "uncertainty grows without limit. Try factors nearer 1."));
  else if (track->n_lost > 0 || (track->n_negative > 0 && !indefinite))
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("Some standard errors are lost to rounding, and are left empty. Try "
                            "discount factors nearer 1, or a smaller prior variance."));
  if (dlm->form == DRV_DLM_FORM_BLOCK && self->n_usual > 1 && dlm->prior_variance[0] > VAGUE_PRIOR)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The prior is vague, and discounting by block never quite forgets a "
                            "vague prior. The default one may forecast better."))
        ->action = drv_action_new (_ ("Use the Default Prior"), "prior-mean", "", "prior-variance",
                                   "", "prior-scale", "", NULL);
}

static void
report_regression (const DrvDiscount *self, const DrvDlmTrack *track, DrvChart *chart)
{
  DrvResult *result = chart->result;
  const DrvSeriesSet *x = &self->sample->x;
  const DrvPath *effects = &track->outputs[self->regression];
  g_autofree double *signal = drv_doubles_new (result->n, 0);
  const char *label = _ ("Without seasonal and irregular");

  drv_report_component (result, "regression", _ ("Regression effects"), effects);
  for (int view = DRV_VIEW_SMOOTHED; view <= DRV_VIEW_FILTERED; view++) {
    for (int t = 0; t < result->n; t++)
      signal[t] = view == DRV_VIEW_SMOOTHED
                      ? track->outputs[0].smoothed.mean[t] + effects->smoothed.mean[t]
                      : track->outputs[0].filtered.mean[t] + effects->filtered.mean[t];
    drv_panel_add (chart->panels->pdata[0], DRV_LAYER_LINE, NULL,
                   drv_result_add_plotted (result, label, signal, result->n), DRV_COLOUR_SERIES,
                   label)
        ->view = view;
  }
  for (int i = 0; i < x->count; i++) {
    g_autofree char *name = g_strconcat ("coef_", x->names[i], NULL);
    g_autofree char *title = g_strdup_printf (_ ("Coefficient of %s"), x->names[i]);

    drv_report_component_panel (
        chart,
        drv_report_component (result, name, title, &track->outputs[self->first_coefficient + i]),
        DRV_COLOUR_SERIES + 3 + i, TRUE);
  }
}

static void
report_irregular (const DrvDiscount *self, const DrvDlmTrack *track, DrvChart *chart)
{
  const int parts[] = { 0, self->seasonal, self->regression };
  g_autofree double *irregular = drv_doubles_dup (self->sample->y.values[0], self->sample->n);
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Irregular"));

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    for (int t = 0; t < self->sample->n && parts[i] >= 0; t++)
      irregular[t] -= track->outputs[parts[i]].smoothed.mean[t];
  drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, NULL,
                 drv_result_add_series (chart->result, "irregular", _ ("Irregular"), irregular),
                 DRV_COLOUR_DATA, NULL);
}

static void
report_components (const DrvDiscount *self, const DrvDlmTrack *track, DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "decomposition", _ ("Decomposition"), DRV_PAGE_CHARTS, 1);
  DrvPanel *top = drv_chart_add_panel (chart, result->subject);
  const DrvComponent *level = drv_report_component (result, "level", _ ("Level"), track->outputs);

  top->weight = 2;
  drv_panel_add (top, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  if (self->regression < 0)
    drv_panel_add_component (top, level, DRV_COLOUR_SERIES, level->label);
  else
    drv_report_component_panel (chart, level, DRV_COLOUR_SERIES, FALSE);
  if (self->slope >= 0)
    drv_report_component_panel (
        chart, drv_report_component (result, "slope", _ ("Slope"), &track->outputs[self->slope]),
        DRV_COLOUR_SERIES + 1, TRUE);
  if (self->seasonal >= 0)
    drv_report_component_panel (
        chart,
        drv_report_component (result, "seasonal", _ ("Seasonal"), &track->outputs[self->seasonal]),
        DRV_COLOUR_SERIES + 2, TRUE);
  if (self->regression >= 0)
    report_regression (self, track, chart);
  report_irregular (self, track, chart);
}

/* The tests leave out what the likelihood does: the burn-in, and values set aside. */
static void
report_errors (const DrvDiscount *self, const DrvDlmTrack *track, DrvResult *result)
{
  const DrvDlm *dlm = &self->dlm;
  g_autofree double *scale = drv_doubles_dup (track->forecast.se, dlm->n);
  const char *label = _ ("Observation variance");

  for (int t = 0; t < dlm->n; t++)
    if (t < dlm->burn_in || (isnan (dlm->y[t]) && !isnan (self->sample->y.values[0][t])))
      scale[t] = NAN;
  drv_report_residuals (result, self->sample, &(DrvMoments){ track->forecast.mean, scale },
                        MIN (self->params->n_free, self->n_usual));
  drv_result_add_series (result, "fitted_scale", _ ("Scale of the one-step forecast"),
                         track->forecast.se);
  drv_result_add_stat (result, "obs_variance", label, track->obs_variance[dlm->n - 1]);

  const DrvColumn *variance =
      drv_result_add_series (result, "obs_variance", label, track->obs_variance);
  if (dlm->concentrated)
    return;

  DrvChart *chart = drv_result_add_chart (result, "obs-variance", label, DRV_PAGE_DIAGNOSTICS, 1);
  drv_panel_add (drv_chart_add_panel (chart, label), DRV_LAYER_LINE, NULL, variance,
                 DRV_COLOUR_SERIES, NULL)
      ->settle = dlm->burn_in;
}

void
drv_discount_report (const DrvDiscount *self,
                     const double *factors,
                     const DrvDlmTrack *track,
                     DrvResult *result)
{
  const DrvDlm *dlm = &self->dlm;
  double loglik, normal_quantile = result->band_quantile;

  drv_dlm_score (dlm, 1, factors, &loglik, NULL);
  drv_report_likelihood (result, loglik, dlm->n_scored, self->params->n_free + dlm->concentrated);
  drv_result_set_likelihood_basis (result, "predictive %d of %d", dlm->n_scored, dlm->n);
  drv_report_suggest_logs (result, self->sample);
  write_equation (self, factors, result);
  describe_factors (self, factors, result);
  report_doubts (self, factors, track, result);

  /* The components' bands are Student's; the residual charts' are not. */
  if (dlm->df > 0)
    result->band_quantile = gsl_cdf_tdist_Qinv ((1 - result->confidence) / 2, dlm->df);
  report_components (self, track, result);
  result->band_quantile = normal_quantile;

  drv_report_adjusted (result, self->sample,
                       self->seasonal >= 0 ? track->outputs[self->seasonal].smoothed.mean : NULL);
  report_errors (self, track, result);
  drv_report_forecast (
      result, self->sample,
      &(DrvForecast){ track->forecast.mean + dlm->n, track->forecast.se + dlm->n, dlm->df });
}
