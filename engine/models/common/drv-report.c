#include "models/common/drv-report.h"

#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"

#define CIRCLE_POINTS 121

void
drv_report_likelihood (DrvResult *result, double loglik, int n_observations, int n_params)
{
  drv_result_add_stat (result, "loglik", _ ("Log-likelihood"), loglik);
  drv_result_add_stat (result, "nobs", _ ("Observations"), n_observations);
  drv_result_add_stat (result, "aic", _ ("Akaike criterion (AIC)"), -2 * loglik + 2 * n_params);
  drv_result_add_stat (result, "bic", _ ("Schwarz criterion (BIC)"),
                       -2 * loglik + n_params * log (n_observations));
  drv_result_add_stat (result, "hq", _ ("Hannan-Quinn criterion"),
                       -2 * loglik + 2 * n_params * log (log (n_observations)));
  if (isnan (drv_result_get_stat (result, "converged")))
    drv_result_add_stat (result, "converged", NULL, 1);
}

static const DrvColumn *
add_edge (DrvResult *result, const char *label, const DrvMoments *moments, int side)
{
  g_autofree char *text = g_strdup_printf (side < 0 ? _ ("%s, lower") : _ ("%s, upper"), label);
  g_autofree double *edge = drv_doubles_new (result->n, 0);

  for (int t = 0; t < result->n; t++)
    edge[t] = moments->mean[t] + side * result->band_quantile * moments->se[t];
  return drv_result_add_plotted (result, text, edge, result->n);
}

const DrvComponent *
drv_report_component (DrvResult *result, const char *name, const char *label, const DrvPath *path)
{
  DrvComponent *self = g_new0 (DrvComponent, 1);
  g_autofree char *se_name = g_strconcat (name, "_se", NULL);
  g_autofree char *se_label = g_strdup_printf (_ ("%s, s.e."), label);
  gboolean smoothed = path->smoothed.mean != NULL;

  self->label = g_strdup (label);
  g_ptr_array_add (result->components, self);
  if (smoothed)
    self->smoothed = drv_result_add_series (result, name, label, path->smoothed.mean);
  if (smoothed && path->smoothed.se != NULL) {
    drv_result_add_series (result, se_name, se_label, path->smoothed.se);
    self->lower = add_edge (result, label, &path->smoothed, -1);
    self->upper = add_edge (result, label, &path->smoothed, 1);
  }

  g_autofree char *filtered_name = g_strconcat (name, smoothed ? "_filtered" : "", NULL);
  g_autofree char *filtered_label =
      smoothed ? g_strdup_printf (_ ("%s, filtered"), label) : g_strdup (label);

  if (path->filtered.mean != NULL)
    self->filtered =
        drv_result_add_series (result, filtered_name, filtered_label, path->filtered.mean);
  if (path->filtered.mean != NULL && path->filtered.se != NULL) {
    self->filtered_se =
        smoothed ? drv_result_add_plotted (result, se_label, path->filtered.se, result->n)
                 : drv_result_add_series (result, se_name, se_label, path->filtered.se);
    self->filtered_lower = add_edge (result, filtered_label, &path->filtered, -1);
    self->filtered_upper = add_edge (result, filtered_label, &path->filtered, 1);
  }
  if (path->predicted.mean != NULL && path->predicted.se != NULL) {
    self->predicted = drv_result_add_plotted (result, label, path->predicted.mean, result->n);
    self->predicted_se = drv_result_add_plotted (result, se_label, path->predicted.se, result->n);
  }
  return self;
}

DrvPanel *
drv_report_component_panel (DrvChart *chart,
                            const DrvComponent *component,
                            int colour,
                            gboolean zero_line)
{
  DrvPanel *panel = drv_chart_add_panel (chart, component->label);

  if (zero_line)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add_component (panel, component, colour, NULL);
  return panel;
}

void
drv_report_adjusted (DrvResult *result, const DrvSample *sample, const double *seasonal)
{
  g_autofree double *plain = drv_doubles_dup (sample->y.values[0], sample->n);
  g_autofree double *adjusted = drv_doubles_new (sample->n, 0);

  for (int t = 0; t < sample->n; t++) {
    adjusted[t] = plain[t] - (seasonal ? seasonal[t] : 0);
    if (sample->logged) {
      adjusted[t] = exp (adjusted[t]);
      plain[t] = exp (plain[t]);
    }
  }

  const DrvColumn *column =
      drv_result_add_series (result, "adjusted", _ ("Seasonally adjusted"), adjusted);
  if (seasonal == NULL)
    return;

  const char *name = sample->y.names[0];
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, "adjusted", column->label, DRV_PAGE_CHARTS, 1), name);

  drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                 sample->logged ? drv_result_add_plotted (result, name, plain, sample->n)
                                : result->observed,
                 DRV_COLOUR_DATA, _ ("Observed"));
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, column, DRV_COLOUR_SERIES, column->label);
}

DrvTable *
drv_report_simulation (DrvResult *result, const DrvSample *sample, const double *drawn)
{
  DrvTable *table =
      drv_result_add_table (result, "simulation", _ ("Simulation"), DRV_PAGE_ESTIMATES, sample->n);

  table->folded = TRUE;
  drv_table_add_dates (table, "date", _ ("Date"), sample->ticks);
  for (int k = 0; k < sample->y.count; k++) {
    g_autofree double *y = drv_doubles_dup (drawn + (gsize) k * sample->n, sample->n);

    for (int t = 0; t < sample->n && sample->logged; t++)
      y[t] = exp (y[t]);
    drv_table_add_numbers (table, sample->y.names[k], NULL, y);
  }
  return table;
}

/* Regresses the log of each stretch's spread on the log of its level. Logs steady a series whose
 * slope is 1; it has to be clearly above 0, and nearer to 1. Where the level varies by less than
 * a tenth, logs would change nothing. */
void
drv_report_suggest_logs (DrvResult *result, const DrvSample *sample)
{
  int length = (int) ceil (fmax (drv_frequency_get_period (sample->frequency), 8));
  int count = sample->n / length;
  const double *y = sample->y.values[0];

  if (sample->logged || count < 6 || g_strrstr (sample->y.names[0], "log(") != NULL)
    return;
  for (int t = 0; t < sample->n; t++)
    if (y[t] <= 0)
      return;

  g_autofree double *spreads = drv_doubles_new (count, 0);
  g_autofree double *levels = drv_doubles_new (count, 0);
  g_autofree double *ones = drv_doubles_new (count, 1);

  for (int i = 0; i < count; i++) {
    levels[i] = log (drv_mean (y + i * length, length));
    spreads[i] = log (drv_step_variance (y + i * length, length)) / 2;
    if (!isfinite (spreads[i]) || !isfinite (levels[i]))
      spreads[i] = NAN;
  }

  g_autoptr (DrvOls) fit =
      drv_ols_new (spreads, (double *[]){ ones, levels }, 2, count, NULL, NULL, NULL);
  if (fit != NULL && drv_variance (levels, count) > 0.01 && fit->coef[1] > 0.6 &&
      fit->coef[1] < 2.5 && fit->coef[1] > 4 * fit->se[1])
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The swings grow with the level, so logs should fit better."))
        ->action = drv_action_new (_ ("Use Logs"), "log", "true", NULL);
}

void
drv_report_append_term (GString *text, double value, const char *name)
{
  if (text->len == 0 || g_str_has_suffix (text->str, "= "))
    g_string_append (text, value < 0 ? "−" : "");
  else
    g_string_append (text, value < 0 ? " − " : " + ");
  g_string_append (text, drv_number_display (fabs (value), 4).text);
  if (name != NULL)
    g_string_append_printf (text, "·%s", name);
}

DrvPanel *
drv_report_unit_circle (DrvChart *chart, const char *title)
{
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_chart_add_panel (chart, title);
  double x[CIRCLE_POINTS], y[CIRCLE_POINTS];

  for (int i = 0; i < CIRCLE_POINTS; i++) {
    x[i] = cos (2 * G_PI * i / (CIRCLE_POINTS - 1));
    y[i] = sin (2 * G_PI * i / (CIRCLE_POINTS - 1));
  }
  panel->square = TRUE;
  drv_panel_set_x_label (panel, _ ("Real part"));
  drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (
      panel, DRV_LAYER_LINE, drv_result_add_plotted (result, _ ("Real part"), x, CIRCLE_POINTS),
      drv_result_add_plotted (result, _ ("Unit circle"), y, CIRCLE_POINTS), DRV_COLOUR_GUIDE, NULL);
  return panel;
}

char *
drv_report_name_for (const DrvSample *sample, const char *name, int index)
{
  return sample->y.count > 1 ? g_strconcat (name, "_", sample->y.names[index], NULL)
                             : g_strdup (name);
}
