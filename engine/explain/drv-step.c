#include "explain/drv-step.h"

#include <gsl/gsl_randist.h>

#include "core/drv-chart.h"

#define PAGE 240 /* rows on the time axis at once */
#define CURVE 101
#define DIGITS 5

enum {
  PRIOR_COLOUR = DRV_COLOUR_SERIES + 1,
  POSTERIOR_COLOUR = DRV_COLOUR_SERIES
};

typedef struct {
  double mean, se;
} Belief;

typedef struct {
  DrvResult *out;
  int first, row;
} Step;

gboolean
drv_step_is_available (const DrvResult *result, const DrvComponent *component)
{
  return component->predicted != NULL && component->filtered_se != NULL &&
         result->fitted_scale != NULL && drv_result_find_series (result, "fitted") != NULL;
}

/* mean + side·band, on the rows from `since` to the present one. */
static const DrvColumn *
reveal (const Step *step, const DrvColumn *mean, const DrvColumn *se, int side, int since)
{
  g_autofree double *values = drv_doubles_new (step->out->n, NAN);

  for (int t = MAX (since, step->first); t <= step->row; t++)
    values[t - step->first] =
        mean->values[t] + (side ? side * step->out->band_quantile * se->values[t] : 0);
  return drv_result_add_plotted (step->out, mean->label, values, step->out->n);
}

/* Limits from the whole page, so that the axis holds still while the filter runs. */
static void
hold_axis (const Step *step, DrvPanel *panel, const DrvColumn *column, int settle)
{
  double low = NAN, high = NAN;

  for (int t = MAX (step->first, settle); t < step->first + step->out->n; t++) {
    low = fmin (low, column->values[t]);
    high = fmax (high, column->values[t]);
  }
  panel->y_min = low - 0.25 * (high - low);
  panel->y_max = high + 0.25 * (high - low);
}

static void
add_estimate (const Step *step,
              DrvPanel *panel,
              const DrvColumn *mean,
              const DrvColumn *se,
              gboolean present_only,
              int colour,
              const char *label)
{
  int since = present_only ? step->row : 0;

  drv_panel_add_band (panel, NULL, reveal (step, mean, se, -1, since),
                      reveal (step, mean, se, 1, since), colour);
  drv_panel_add (panel, present_only ? DRV_LAYER_POINTS : DRV_LAYER_LINE, NULL,
                 reveal (step, mean, se, 0, since), colour, label);
}

static void
add_density (DrvPanel *panel, Belief belief, int colour, const char *label)
{
  double x[CURVE], density[CURVE];

  if (!(belief.se > 0))
    return;
  for (int i = 0; i < CURVE; i++) {
    double z = 8.0 * i / (CURVE - 1) - 4;

    x[i] = belief.mean + z * belief.se;
    density[i] = gsl_ran_ugaussian_pdf (z) / belief.se;
  }
  drv_panel_add (panel, DRV_LAYER_LINE, drv_result_add_plotted (panel->result, label, x, CURVE),
                 drv_result_add_plotted (panel->result, label, density, CURVE), colour, label);
}

static void
write_arithmetic (DrvResult *out, Belief prior, Belief forecast, double y, Belief posterior)
{
  double error = y - forecast.mean, gain = (posterior.mean - prior.mean) / error;
  const double numbers[] = { prior.mean, prior.se, forecast.mean,  forecast.se, y,
                             error,      gain,     posterior.mean, posterior.se };
  DrvLabel s[G_N_ELEMENTS (numbers)];
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    s[i] = drv_number_display (numbers[i], DIGITS);
  if (isnan (prior.mean + forecast.mean)) {
    g_string_append (text, _ ("The start is still diffuse: the values so far cannot give a "
                              "forecast, and only pin the states down."));
  } else {
    g_string_append_printf (text, _ ("Prior: a = %s ± %s.  One-step forecast: f = %s ± %s."),
                            s[0].text, s[1].text, s[2].text, s[3].text);
    g_string_append_c (text, '\n');
    if (isnan (y))
      g_string_append (text, _ ("There is no observation, so the prior stands as the posterior."));
    else
      g_string_append_printf (text,
                              _ ("Observation: y = %s.  Error: v = y − f = %s.  Gain: K = %s."),
                              s[4].text, s[5].text, s[6].text);
    g_string_append_c (text, '\n');
    if (!isnan (y))
      g_string_append_printf (text, _ ("Posterior: m = a + K·v = %s + (%s)(%s) = %s ± %s."),
                              s[0].text, s[6].text, s[5].text, s[7].text, s[8].text);
  }
  drv_result_set_equation (out, "%s", text->str);
  drv_result_add_stat (out, "prior", NULL, prior.mean);
  drv_result_add_stat (out, "forecast", NULL, forecast.mean);
  drv_result_add_stat (out, "observation", NULL, y);
  drv_result_add_stat (out, "gain", NULL, gain);
  drv_result_add_stat (out, "posterior", NULL, posterior.mean);
}

DrvResult *
drv_step_explain (const DrvResult *result, const DrvComponent *component, int row)
{
  g_return_val_if_fail (drv_step_is_available (result, component) && row >= 0 && row < result->n,
                        NULL);

  const DrvColumn *fitted = drv_result_find_series (result, "fitted");
  Belief prior = { component->predicted->values[row], component->predicted_se->values[row] };
  Belief posterior = { component->filtered->values[row], component->filtered_se->values[row] };
  Belief forecast = { fitted->values[row], result->fitted_scale->values[row] };
  double y = result->observed->values[row];
  Step step = { drv_result_new (NULL, result->confidence),
                MAX (MIN (row / PAGE * PAGE, result->n - PAGE), 0), row };
  int ticks[PAGE], n = MIN (result->n, PAGE);

  for (int t = 0; t < n; t++)
    ticks[t] = (int) result->dates->values[step.first + t];
  drv_result_set_dates (step.out, result->frequency, ticks, n);
  write_arithmetic (step.out, prior, forecast, y, posterior);

  DrvChart *chart =
      drv_result_add_chart (step.out, "step", _ ("Step through the filter"), DRV_PAGE_CHARTS, 2);
  DrvPanel *panel = drv_chart_add_panel (chart, result->observed->label);
  DrvLabel date = drv_date_display (result->frequency, ticks[row - step.first]);

  hold_axis (&step, panel, result->observed, 0);
  add_estimate (&step, panel, fitted, result->fitted_scale, FALSE, PRIOR_COLOUR, _ ("Forecast"));
  drv_panel_add (panel, DRV_LAYER_POINTS, NULL, reveal (&step, result->observed, NULL, 0, 0),
                 DRV_COLOUR_DATA, _ ("Observed"));

  panel = drv_chart_add_panel (chart, date.text);
  add_density (panel, forecast, PRIOR_COLOUR, _ ("Forecast"));
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, y, DRV_COLOUR_DATA, _ ("Observed"));

  panel = drv_chart_add_panel (chart, component->label);
  hold_axis (&step, panel, component->filtered, drv_component_count_unsettled (component));
  add_estimate (&step, panel, component->filtered, component->filtered_se, FALSE, POSTERIOR_COLOUR,
                _ ("Posterior"));
  add_estimate (&step, panel, component->predicted, component->predicted_se, TRUE, PRIOR_COLOUR,
                _ ("Prior"));

  panel = drv_chart_add_panel (chart, date.text);
  add_density (panel, prior, PRIOR_COLOUR, _ ("Prior"));
  add_density (panel, posterior, POSTERIOR_COLOUR, _ ("Posterior"));
  return step.out;
}
