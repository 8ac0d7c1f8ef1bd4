#include "models/custom/drv-custom.h"
#include "numeric/drv-stats.h"

#define MAX_EQUATION_LINES 8
#define MAX_PANELS 6
/* A forecast error below this share of the series’ spread is rounding. */
#define NO_ERROR_SHARE 1e-9
/* Fewer effective particles than this give no trustworthy mean. */
#define FEW_PARTICLES 10

static int
count_named_paths (const DrvCustom *self)
{
  return self->equations->n_states + self->equations->n_shows;
}

/* The observations, then the states, as they were written. */
static void
write_equation (const DrvCustom *self, DrvResult *result)
{
  const DrvMapping *sides[] = { &self->equations->observation, &self->equations->transition };
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize s = 0; s < G_N_ELEMENTS (sides); s++) {
    for (int i = 0; i < MIN (sides[s]->n_rows, MAX_EQUATION_LINES / 2); i++) {
      const DrvStatement *statement = drv_cells_get (sides[s]->rows, i)->statement;
      g_autofree char *subject = drv_statement_dup_source (statement, statement->subject);

      g_string_append_printf (text, s == 0 && self->sample->logged ? "log(%s)" : "%s", subject);
      g_string_append_printf (text, "%s = %s\n", s == 0 ? "" : "(t+1)",
                              statement->text + statement->value->start);
    }
    if (sides[s]->n_rows > MAX_EQUATION_LINES / 2)
      g_string_append (text, "…\n");
  }
  drv_result_set_equation (result, "%s", g_strchomp (text->str));
}

static void
report_params (const DrvCustom *self,
               const DrvEstimate *estimate,
               const DrvTrack *track,
               DrvResult *result)
{
  drv_report_likelihood (result, track->loglik, self->sample->n_observed,
                         self->params->n_free + track->n_diffuse);
  if (self->method != DRV_METHOD_KALMAN)
    drv_result_set_likelihood_basis (result, "%s", drv_custom_methods[self->method].value);
  else if (track->n_diffuse > 0)
    drv_result_set_likelihood_basis (result, "diffuse %d", track->n_diffuse);
  drv_estimate_report (estimate, self->params, result);
  for (int p = 0; p < estimate->count; p++)
    if (estimate->on_bound[p])
      drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                           estimate->values[p] == 0 ? _ ("“%s” is zero, on its bound.")
                                                    : _ ("“%s” is on its bound."),
                           self->params->slots[p].info.label);
}

static gboolean
learns (const DrvCustom *self, const DrvTrack *track)
{
  for (int i = 0; i < self->equations->n_states; i++) {
    const DrvPath *path = &track->paths[i];

    for (int t = 0; t < self->sample->n; t++)
      if (path->filtered.se[t] < 0.99 * path->predicted.se[t])
        return TRUE;
  }
  return FALSE;
}

void
drv_custom_check_particles (const DrvCustom *self, const DrvTrack *track, DrvResult *result)
{
  const DrvSample *sample = self->sample;
  int draws = drv_custom_count_draws (self, DRV_METHOD_PARTICLE);

  drv_result_add_stat (result, "ess", _ ("Fewest effective particles"), track->smallest_ess);
  if (track->smallest_ess >= FEW_PARTICLES)
    return;

  DrvNote *note = drv_result_add_note (
      result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
      _ ("At %s the weight falls on about %.0f of the %d particles, so the estimates near that "
         "date are rough."),
      drv_date_display (sample->frequency, sample->ticks[track->smallest_ess_row]).text,
      track->smallest_ess, draws);
  if (draws <= 100000)
    note->action = drv_action_new (_ ("Use More Particles"), "draws",
                                   drv_number_to_text (5.0 * draws).text, NULL);
}

static void
report_method (const DrvCustom *self, const DrvTrack *track, DrvResult *result)
{
  gboolean curved = drv_equations_find_curved (self->equations) != NULL;
  gboolean simulated = self->method >= DRV_METHOD_MONTE_CARLO;
  gboolean approximate = curved || self->method == DRV_METHOD_PARTICLE;

  drv_result_add_stat (result, "approximate", NULL, approximate);
  if (simulated)
    drv_result_add_stat (result, "draws", _ ("Draws"), drv_custom_count_draws (self, self->method));
  if (approximate) {
    DrvNote *note = drv_result_add_note (
        result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        curved ? _ ("The equations are nonlinear, so these results are approximate (filter: %s).")
               : _ ("These results are simulated, and so approximate (filter: %s)."),
        _ (drv_custom_methods[self->method].label));

    if (!drv_spec_get_flag (self->job->spec, "compare"))
      note->action = drv_action_new (_ ("Compare the Filters"), "compare", "true", NULL);
  }
  if (track->n_unsettled > 0)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The iterated update did not settle at %d of the dates."),
                         track->n_unsettled);
  if (self->method == DRV_METHOD_PARTICLE)
    drv_custom_check_particles (self, track, result);
  else if (curved && !drv_equations_has_signal (self->equations) && !learns (self, track))
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The states only scale a shock, so this filter learns nothing about "
                            "them from the data. The particle filter does."))
        ->action = drv_action_new (_ ("Use the Particle Filter"), "filter", "particle", NULL);
}

/* The likelihood grows without limit on a series that the equations reproduce. */
static void
check_noise (const DrvCustom *self, const DrvTrack *track, DrvResult *result)
{
  const DrvSample *sample = self->sample;

  for (int k = 0; k < sample->y.count; k++) {
    double nothing = NO_ERROR_SHARE * sqrt (drv_variance (sample->y.values[k], sample->n));
    int exact = 0;

    for (int t = 0; t < sample->n; t++)
      exact += track->forecasts[k].se[t] < nothing;
    if (2 * exact > sample->n)
      drv_result_add_note (
          result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
          _ ("The model reproduces “%s” exactly, so its variances and likelihood mean nothing."),
          sample->y.names[k]);
  }
}

static void
report_components (const DrvCustom *self, const DrvTrack *track, DrvResult *result)
{
  const DrvSample *sample = self->sample;
  int named = count_named_paths (self);

  for (int i = 0; i < named; i++) {
    const char *name = drv_custom_get_path_name (self, i);
    const DrvComponent *component =
        drv_report_component (result, name, drv_custom_get_label (self, name), &track->paths[i]);

    for (int t = 0; t < sample->n; t++) {
      if (!isnan (component->smoothed->values[t]))
        continue;
      drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                           _ ("“%s” cannot be computed at %s, and is left empty wherever that is "
                              "so."),
                           name, drv_date_display (sample->frequency, sample->ticks[t]).text);
      break;
    }
  }
  for (int k = 0; k < sample->y.count; k++) {
    g_autofree char *name = drv_report_name_for (sample, "signal", k);
    g_autofree char *label = sample->y.count > 1
                                 ? g_strdup_printf ("%s: %s", _ ("Signal"), sample->y.names[k])
                                 : g_strdup (_ ("Signal"));

    drv_report_component (result, name, label, &track->paths[named + k]);
  }
}

static void
report_component_forecasts (const DrvCustom *self, const DrvTrack *track, DrvResult *result)
{
  const DrvSample *sample = self->sample;
  DrvTable *table =
      drv_result_add_table (result, "forecast_components", _ ("Forecast of the components"),
                            DRV_PAGE_FORECAST, sample->n_ahead);

  table->folded = TRUE;
  drv_table_add_dates (table, "date", _ ("Date"), sample->ticks + sample->n);
  for (int i = 0; i < count_named_paths (self); i++) {
    const char *name = drv_custom_get_path_name (self, i);
    const char *label = drv_custom_get_label (self, name);
    g_autofree char *se_name = g_strconcat (name, "_se", NULL);
    g_autofree char *se_label = g_strdup_printf (_ ("%s, s.e."), label);

    drv_table_add_numbers (table, name, label, track->paths[i].smoothed.mean + sample->n);
    drv_table_add_numbers (table, se_name, se_label, track->paths[i].smoothed.se + sample->n);
  }
}

static gboolean
report_forecast (const DrvCustom *self,
                 const double *values,
                 DrvTrack *track,
                 DrvResult *result,
                 GError **error)
{
  const DrvSample *sample = self->sample;
  gboolean simulated = drv_custom_simulates_forecasts (self, self->method);
  gsize ahead = sample->n_ahead;
  g_autofree DrvForecast *forecasts = g_new0 (DrvForecast, sample->y.count);
  g_autofree double *quantiles = drv_doubles_new (4 * ahead * sample->y.count, NAN);

  if (simulated && !drv_custom_forecast (self, values, result->confidence, track, quantiles, error))
    return FALSE;
  for (int k = 0; k < sample->y.count; k++) {
    const double *own = quantiles + 4 * ahead * k;

    if (simulated)
      forecasts[k] = (DrvForecast){ .lower = own,
                                    .median = own + ahead,
                                    .upper = own + 2 * ahead,
                                    .mean_of_exp = own + 3 * ahead };
    forecasts[k].mean = track->forecasts[k].mean + sample->n;
    forecasts[k].se = track->forecasts[k].se + sample->n;
  }
  drv_report_forecast (result, sample, forecasts);
  report_component_forecasts (self, track, result);
  if (simulated)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_FORECAST,
                         _ ("The forecasts and their intervals come from simulated futures."));
  return TRUE;
}

static gboolean
report_simulation (const DrvCustom *self,
                   const double *values,
                   const DrvTrack *track,
                   DrvResult *result,
                   GError **error)
{
  g_autofree double *drawn = drv_custom_simulate (self, values, track, error);

  if (drawn == NULL)
    return FALSE;

  DrvTable *table = drv_report_simulation (result, self->sample, drawn);
  for (int i = 0; i < count_named_paths (self); i++) {
    const char *name = drv_custom_get_path_name (self, i);

    drv_table_add_numbers (table, name, drv_custom_get_label (self, name),
                           drawn + (gsize) (self->sample->y.count + i) * self->sample->n);
  }
  return TRUE;
}

gboolean
drv_custom_report (const DrvCustom *self,
                   const DrvEstimate *estimate,
                   DrvTrack *track,
                   DrvResult *result,
                   GError **error)
{
  write_equation (self, result);
  report_params (self, estimate, track, result);
  report_method (self, track, result);
  check_noise (self, track, result);
  report_components (self, track, result);
  /* One variance only sets the scale, and costs the correlogram nothing. */
  drv_report_residuals (result, self->sample, track->forecasts,
                        MAX (self->params->n_free / self->sample->y.count - 1, 0));
  return (self->sample->n_ahead == 0 ||
          report_forecast (self, estimate->values, track, result, error)) &&
         (!drv_spec_get_flag (self->job->spec, "simulate") ||
          report_simulation (self, estimate->values, track, result, error));
}

DrvPanel *
drv_custom_draw_series (const DrvCustom *self, DrvChart *chart, int series)
{
  const DrvSample *sample = self->sample;
  DrvResult *result = chart->result;
  gboolean lone = sample->y.count == 1;
  const char *title = lone ? result->subject : sample->y.names[series];
  DrvPanel *panel = drv_chart_add_panel (chart, title);

  drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                 series == 0
                     ? result->observed
                     : drv_result_add_plotted (result, title, sample->y.values[series], sample->n),
                 DRV_COLOUR_DATA, series == 0 ? _ ("Observed") : NULL);
  drv_panel_add_component (panel, result->components->pdata[count_named_paths (self) + series],
                           DRV_COLOUR_SERIES, series == 0 ? _ ("Signal") : NULL);
  return panel;
}

static void
draw_paths (DrvChart *chart, int first, int end)
{
  for (int i = first; i < end; i++)
    drv_report_component_panel (chart, chart->result->components->pdata[i],
                                DRV_COLOUR_SERIES + 1 + i - first, FALSE);
}

/* What the user chose to show comes first, and the states stand in where there is nothing. */
void
drv_custom_draw (const DrvCustom *self, DrvResult *result)
{
  int m = self->equations->n_states, p = self->sample->y.count, named = count_named_paths (self);
  int first = named > m ? m : 0;
  gboolean together = p + named - first <= MAX_PANELS;
  DrvChart *chart =
      drv_result_add_chart (result, "fit", _ ("Fit"), DRV_PAGE_CHARTS, p > MAX_PANELS ? 2 : 1);

  for (int k = 0; k < p; k++)
    drv_custom_draw_series (self, chart, k)->weight = p == 1 ? 2 : 1;
  if (together)
    draw_paths (chart, first, named);
  else if (first > 0)
    draw_paths (drv_result_add_chart (result, "components", _ ("Components"), DRV_PAGE_CHARTS,
                                      named - m > MAX_PANELS ? 2 : 1),
                m, MIN (named, m + 2 * MAX_PANELS));
  if (first > 0 || !together)
    draw_paths (drv_result_add_chart (result, "states", _ ("States"), DRV_PAGE_CHARTS,
                                      m > MAX_PANELS ? 2 : 1),
                0, MIN (m, 2 * MAX_PANELS));
}
