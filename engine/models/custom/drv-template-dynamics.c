/* The templates for one series whose own behaviour drifts: its volatility, or its persistence. */
#include "models/custom/drv-template.h"
#include "numeric/drv-stats.h"

/* The mean of log χ²(1), whose variance is π²/2. */
#define LOG_SQUARE_MEAN "1.2704"
/* Added to each squared return, as a share of their variance, so that a zero has a logarithm. */
#define OFFSET 1e-4
#define MAX_PANELS 5

/* Quasi-maximum likelihood on log squared returns (Harvey, Ruiz and Shephard 1994). The particle
 * filter needs no such approximation, and is given the returns themselves. */
static gboolean
write_volatility (DrvForm *form, GError **error)
{
  const double *y = form->sample->y.values[0];
  double mean = drv_mean (y, form->sample->n), variance = drv_variance (y, form->sample->n);

  drv_form_comment (form,
                    _ ("Stochastic volatility: the log of the variance is an autoregression."));
  drv_form_line (form, _ ("Typical volatility"), "param sigma = %s in (0, inf)",
                 drv_form_rough (form, sqrt (variance)));
  drv_form_line (form, _ ("Persistence"), "param phi = 0.9 in (-1, 1)");
  drv_form_variance (form, "var_h", _ ("Variance of the volatility’s shocks"), 0.05);
  drv_form_line (form, NULL, "shock u variance var_h");
  drv_form_line (form, _ ("Log variance, less its mean"), "state h = phi*h + u");
  drv_form_line (form, NULL, "start h stationary");
  if (drv_spec_is (form->spec, "filter", "particle")) {
    drv_form_line (form, NULL, "shock e variance 1");
    drv_form_line (form, NULL, "observe %s = %s + sigma*exp(h/2)*e", form->series[0],
                   drv_form_exact (form, mean));
  } else {
    /* No more digits than the mean's standard error can bear. */
    double unit = pow (10, floor (log10 (variance) / 2) - 4);

    drv_form_line (form, NULL, "shock e variance pi^2/2");
    drv_form_line (form, NULL, "observe log((%s %c %s)^2 + %s) = 2*log(sigma) + h - %s + e",
                   form->series[0], mean < 0 ? '+' : '-',
                   drv_form_exact (form, unit * round (fabs (mean) / unit)),
                   drv_form_rough (form, OFFSET * variance), LOG_SQUARE_MEAN);
  }
  drv_form_line (form, _ ("Volatility"), "show volatility = sigma*exp(h/2)");
  return TRUE;
}

static void
draw_envelope (DrvPanel *panel, double mean, const DrvColumn *volatility, DrvView view)
{
  DrvResult *result = panel->result;
  g_autofree double *edge = drv_doubles_new (result->n, 0);
  const DrvColumn *edges[2];

  for (int side = 0; side < 2; side++) {
    g_autofree char *label =
        g_strdup_printf (side ? _ ("%s, upper") : _ ("%s, lower"), volatility->label);

    for (int t = 0; t < result->n; t++)
      edge[t] = mean + (2 * side - 1) * result->band_quantile * volatility->values[t];
    edges[side] = drv_result_add_plotted (result, label, edge, result->n);
  }
  drv_panel_add_band (panel, NULL, edges[0], edges[1], DRV_COLOUR_SERIES + 1)->view = view;
}

/* What is wanted of this model is the volatility ahead, whatever series it observes. */
static void
draw_outlook (const DrvCustom *model, const DrvComponent *volatility, DrvResult *result)
{
  DrvTable *table = (DrvTable *) drv_result_find_table (result, "forecast_components");

  if (table == NULL)
    return;

  DrvChart *chart = drv_result_add_chart (result, "volatility-forecast",
                                          _ ("Forecast of the volatility"), DRV_PAGE_FORECAST, 1);
  DrvPanel *panel = drv_chart_add_panel (chart, volatility->label);

  table->folded = FALSE;
  g_ptr_array_insert (result->charts, 0,
                      g_ptr_array_steal_index (result->charts, result->charts->len - 1));
  panel->x_min = model->sample->ticks[MAX (0, result->n - 10 * table->n_rows)];
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, volatility->smoothed, DRV_COLOUR_DATA,
                 _ ("Estimate"));
  drv_panel_add (panel, table->n_rows > 1 ? DRV_LAYER_LINE : DRV_LAYER_POINTS,
                 drv_table_find_column (table, "date"), drv_table_find_column (table, "volatility"),
                 DRV_COLOUR_SERIES, _ ("Forecast"));
}

static void
suggest_returns (const DrvForm *form, DrvResult *result)
{
  const double *y = form->sample->y.values[0];
  int n = form->sample->n;
  gboolean positive = TRUE;

  if (drv_step_variance (y, n) > drv_variance (y, n) / 2)
    return;
  for (int t = 0; t < n; t++)
    positive &= !(y[t] <= 0);
  drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                       _ ("“%s” moves like a price or a level, and this template needs returns."),
                       form->sample->y.names[0])
      ->action = drv_action_new (
      _ ("Use Its Changes"), "y", "", "y",
      drv_form_print (form, positive ? "100*diff(log(%s))" : "diff(%s)", form->series[0]), NULL);
}

/* Returns, drawn from the simulated volatility, in place of their log squares. */
static void
simulate_returns (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  double *returns = drv_form_reclaim_simulated (form, result, 0);
  const double *volatility = drv_result_get_column (result, "simulation", "volatility", NULL);
  double mean = drv_mean (form->sample->y.values[0], result->n);
  DrvRandom random = drv_random_make (drv_job_get_seed (model->job), 5);

  for (int t = 0; t < result->n && returns != NULL; t++)
    returns[t] = mean + volatility[t] * drv_random_normal (&random);
}

static void
report_volatility (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  const char *name = form->sample->y.names[0];
  const double *y = form->sample->y.values[0];
  const DrvComponent *volatility = drv_custom_get_component (model, result, "volatility");
  DrvChart *chart =
      drv_result_add_chart (result, "volatility", _ ("Volatility"), DRV_PAGE_CHARTS, 1);
  DrvPanel *panel = drv_chart_add_panel (chart, name);
  double phi = drv_result_get_param (result, "phi", NULL);

  draw_envelope (panel, drv_mean (y, result->n), volatility->smoothed, DRV_VIEW_SMOOTHED);
  draw_envelope (panel, drv_mean (y, result->n), volatility->filtered, DRV_VIEW_FILTERED);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_result_add_plotted (result, name, y, result->n),
                 DRV_COLOUR_DATA, NULL);
  drv_custom_draw_component (model, chart, "volatility", FALSE);
  draw_outlook (model, volatility, result);
  suggest_returns (form, result);
  if (phi > 0.5 && drv_result_get_param (result, "var_h", NULL) > 0) {
    g_autofree char *span = drv_frequency_describe_span (result->frequency, -G_LN2 / log (phi));

    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("A shock to the volatility halves in about %s."), span);
  }
  if (model->method == DRV_METHOD_PARTICLE)
    return;
  simulate_returns (form, model, result);
  g_free (result->subject);
  result->subject = g_strdup (name);
  drv_result_add_stat (result, "approximate", NULL, 1);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("These results are approximate: they treat the noise in the log squared "
                          "returns as normal."))
      ->action = drv_action_new (_ ("Use the Particle Filter"), "filter", "particle", NULL);
}

const DrvTemplate drv_template_volatility = { "volatility", DRV_TEMPLATE_NO_LOGS, write_volatility,
                                              report_volatility };

static void
write_walk (DrvForm *form, const char *name, const char *label, double variance)
{
  drv_form_variance (form, drv_form_print (form, "var_%s", name),
                     drv_form_print (form, _ ("%s, variance"), label), variance);
  drv_form_line (form, NULL, "shock u_%s variance var_%s", name, name);
  drv_form_line (form, label, "state %s = %s + u_%s", name, name, name);
}

static gboolean
write_autoregression (DrvForm *form, GError **error)
{
  const double *y = form->sample->y.values[0];
  int n = form->sample->n, order = drv_spec_get_int (form->spec, "ar", 1);
  double step = drv_step_variance (y, n), square = drv_variance (y, n) + pow (drv_mean (y, n), 2);
  const char *mean = "", *sum = NULL;

  drv_form_comment (form, _ ("An autoregression whose coefficients are random walks."));
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), step / 2);
  drv_form_line (form, NULL, "shock e variance var_irregular");
  if (!drv_spec_get_flag (form->spec, "no-const")) {
    write_walk (form, "const", _ ("Constant"), step / 100);
    mean = "const + ";
  }
  for (int lag = 1; lag <= order; lag++) {
    const char *name = drv_form_print (form, "ar%d", lag);
    const char *past = drv_form_print (form, "lag(%s, %d)", form->series[0], lag);

    write_walk (form, name, drv_form_print (form, _ ("Coefficient of lag %d"), lag),
                step / 100 / square);
    mean = drv_form_print (form, form->sample->logged ? "%s%s*log(%s) + " : "%s%s*%s + ", mean,
                           name, past);
    sum = sum ? drv_form_print (form, "%s + %s", sum, name) : name;
  }
  drv_form_line (form, NULL, "observe %s = %se", form->series[0], mean);
  drv_form_line (form, _ ("Persistence"), "show persistence = %s", sum);
  return TRUE;
}

static void
report_autoregression (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "persistence", _ ("Persistence"), DRV_PAGE_CHARTS, 1);
  int m = model->equations->n_states;
  DrvChart *each = drv_result_add_chart (result, "coefficients", _ ("Coefficients"),
                                         DRV_PAGE_CHARTS, m > MAX_PANELS ? 2 : 1);
  const double *sum = drv_custom_get_component (model, result, "persistence")->smoothed->values;
  int top = 0;

  drv_custom_draw_series (model, chart, 0);
  drv_custom_draw_component (model, chart, "persistence", TRUE);
  for (int i = 0; i < m; i++)
    drv_custom_draw_component (model, each, drv_custom_get_path_name (model, i), TRUE);
  for (int t = 1; t < result->n; t++)
    top = sum[t] > sum[top] ? t : top;
  if (sum[top] > fmin (sum[0], sum[result->n - 1]) + 0.01)
    drv_result_add_note (
        result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        _ ("Persistence, the sum of the lags’ coefficients, peaks at %.2f in %s and ends at %.2f."),
        sum[top], drv_date_display (result->frequency, model->sample->ticks[top]).text,
        sum[result->n - 1]);
}

const DrvTemplate drv_template_tv_ar = { "tv-ar", 0, write_autoregression, report_autoregression };
