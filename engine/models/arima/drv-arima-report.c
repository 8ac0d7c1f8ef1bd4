#include "models/arima/drv-arima.h"

static void
report_params (const DrvArimaFit *fit, DrvResult *result)
{
  static const char *const order_names[DRV_ARMA_N_PARTS] = { "ar_order", "ma_order", "sar_order",
                                                             "sma_order" };
  const DrvArimaLikelihood *likelihood = &fit->likelihood;
  const DrvArimaDesign *design = likelihood->design;
  const DrvArimaOrders *orders = &likelihood->orders;
  gboolean held_sigma2 = !isnan (design->model->sigma2);

  drv_report_likelihood (result, fit->estimate->loglik, drv_arima_likelihood_count (likelihood),
                         drv_arima_fit_count_params (fit));
  drv_result_add_stat (result, "aicc", _ ("Corrected Akaike criterion (AICc)"),
                       drv_arima_fit_get_aicc (fit));
  if (likelihood->conditional)
    drv_result_set_likelihood_basis (result, "conditional %d %d %d", orders->d, orders->seasonal_d,
                                     drv_arima_orders_get_degree (orders, DRV_ARMA_AR));
  else if (design->data.n_lost > 0)
    drv_result_set_likelihood_basis (result, "differenced %d %d", orders->d,
                                     orders->seasonal_d * orders->period);
  drv_estimate_report (fit->estimate, fit->params, result);
  for (guint i = 0, n_free = 0; i < design->terms->len; i++) {
    const DrvTerm *term = design->terms->pdata[i];

    if (isnan (term->held)) {
      drv_result_add_param (result, term->name, term->label, fit->beta[n_free],
                            fit->beta_se[n_free], DRV_PARAM_COEFFICIENT);
      n_free++;
    } else {
      drv_result_add_param (result, term->name, term->label, term->held, NAN, DRV_PARAM_HELD);
    }
  }
  drv_result_add_param (result, "sigma2", _ ("Variance of the shocks"), fit->sigma2,
                        held_sigma2 ? NAN : fit->sigma2_se,
                        held_sigma2 ? DRV_PARAM_HELD : DRV_PARAM_ESTIMATED);
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    drv_result_add_stat (result, order_names[part], NULL, orders->order[part]);
  drv_result_add_stat (result, "differences", NULL, orders->d);
  drv_result_add_stat (result, "seasonal_differences", NULL, orders->seasonal_d);
}

static void
write_power (GString *text, int power)
{
  static const char *const digits[] = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" };
  gssize at = (gssize) text->len;

  for (int rest = power > 1 ? power : 0; rest > 0; rest /= 10)
    g_string_insert (text, at, digits[rest % 10]);
}

static void
write_polynomial (GString *text, const DrvArimaFit *fit, DrvArmaPart part)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  const double *values = fit->estimate->values + drv_arima_orders_find (orders, part);

  if (orders->order[part] == 0)
    return;
  g_string_append (text, "(1");
  for (int k = 0; k < orders->order[part]; k++) {
    if (values[k] == 0)
      continue;
    g_string_append_printf (text, " %s %.3fB",
                            (values[k] > 0) == drv_arma_part_is_ar (part) ? "−" : "+",
                            fabs (values[k]));
    write_power (text, (k + 1) * (part >= DRV_ARMA_SEASONAL_AR ? orders->period : 1));
  }
  g_string_append_c (text, ')');
}

static void
write_difference (GString *text, int lag, int times)
{
  if (times == 0)
    return;
  g_string_append (text, "(1 − B");
  write_power (text, lag);
  g_string_append_c (text, ')');
  write_power (text, times);
}

void
drv_arima_write_differences (const DrvArimaOrders *orders, GString *text)
{
  write_difference (text, 1, orders->d);
  write_difference (text, orders->period, orders->seasonal_d);
}

static void
write_regression (GString *text, const DrvArimaDesign *design, const DrvResult *result)
{
  g_string_append_printf (text, "%s = ", result->subject);
  for (guint i = 0; i < design->terms->len; i++) {
    const DrvTerm *term = design->terms->pdata[i];

    if (i < design->constants->len)
      drv_report_append_term (text, drv_result_get_param (result, term->name, NULL),
                              g_str_equal (term->name, "drift") ? "t" : NULL);
    else
      drv_term_write (term, result, text);
  }
  g_string_append (text, " + u(t)\n");
}

static void
write_equation (const DrvArimaFit *fit, DrvResult *result)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  gboolean has_terms = fit->likelihood.design->terms->len > 0;
  g_autofree char *name = drv_arima_orders_describe (orders);
  g_autoptr (GString) text = g_string_new (NULL);

  if (has_terms)
    write_regression (text, fit->likelihood.design, result);
  write_polynomial (text, fit, DRV_ARMA_AR);
  write_polynomial (text, fit, DRV_ARMA_SEASONAL_AR);
  drv_arima_write_differences (orders, text);
  g_string_append_printf (text,
                          "%s%s = ", g_str_has_suffix (text->str, "\n") || !text->len ? "" : " ",
                          has_terms ? "u(t)" : result->subject);
  write_polynomial (text, fit, DRV_ARMA_MA);
  write_polynomial (text, fit, DRV_ARMA_SEASONAL_MA);
  drv_result_set_equation (result, "%s\n%s%sε(t)", name, text->str,
                           g_str_has_suffix (text->str, " ") ? "" : " ");
}

static void
draw_gaps (const DrvArimaPaths *paths, DrvPanel *panel)
{
  DrvResult *result = panel->result;
  g_autofree double *filled = drv_doubles_dup (paths->interpolated.mean, result->n);

  drv_report_component (result, "interpolated", _ ("With the gaps filled"),
                        &(DrvPath){ .smoothed = paths->interpolated });
  for (int t = 0; t < result->n; t++)
    if (!isnan (result->observed->values[t]))
      filled[t] = NAN;
  drv_panel_add (panel, DRV_LAYER_POINTS, NULL,
                 drv_result_add_plotted (result, _ ("Estimate of a gap"), filled, result->n),
                 DRV_COLOUR_SERIES + 2, _ ("Estimate of a gap"));
}

static void
draw_forecast (DrvPanel *panel)
{
  const DrvTable *table = drv_result_find_table (panel->result, "forecast");

  if (table == NULL)
    return;

  const DrvColumn *dates = drv_table_find_column (table, "date");
  drv_panel_add_band (panel, dates, drv_table_find_column (table, "lower"),
                      drv_table_find_column (table, "upper"), DRV_COLOUR_SERIES);
  drv_panel_add (panel, table->n_rows > 1 ? DRV_LAYER_LINE : DRV_LAYER_POINTS, dates,
                 drv_table_find_column (table, "mean"), DRV_COLOUR_SERIES, _ ("Forecast"));
}

static void
draw_fit (const DrvArimaFit *fit, const DrvArimaPaths *paths, DrvChart *chart)
{
  DrvResult *result = chart->result;
  DrvPanel *top = drv_chart_add_panel (chart, result->subject);

  top->weight = 2.5;
  drv_panel_add (top, DRV_LAYER_LINE, NULL, drv_result_find_series (result, "fitted"),
                 DRV_COLOUR_SERIES + 1, _ ("One step ahead"));
  drv_panel_add (top, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  draw_forecast (top);
  if (paths->interpolated.mean != NULL)
    draw_gaps (paths, top);
  if (fit->likelihood.design->model->terms->len > 0)
    drv_panel_add (
        drv_chart_add_panel (chart, _ ("Regression effects")), DRV_LAYER_LINE, NULL,
        drv_result_add_series (result, "regression", _ ("Regression effects"), paths->effect),
        DRV_COLOUR_SERIES + 5, NULL);

  DrvPanel *bottom = drv_chart_add_panel (chart, _ ("Residual"));
  drv_panel_add_rule (bottom, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (bottom, DRV_LAYER_STEMS, NULL, drv_result_find_series (result, "residual"),
                 DRV_COLOUR_DATA, NULL);
}

gboolean
drv_arima_report (const DrvArimaFit *fit, DrvResult *result, GError **error)
{
  const DrvArima *model = fit->likelihood.design->model;
  const DrvSample *sample = model->sample;
  g_auto (DrvArimaPaths) paths = { 0 };

  if (!drv_arima_predict (fit, &paths, error))
    return FALSE;

  DrvChart *chart = drv_result_add_chart (result, "fit", _ ("Fit"), DRV_PAGE_CHARTS, 1);
  drv_report_suggest_logs (result, sample);
  report_params (fit, result);
  write_equation (fit, result);
  drv_arima_report_roots (fit, result);
  drv_report_residuals (result, sample, &paths.forecasts, fit->params->n_free);
  drv_arima_report_outliers (fit, result);
  drv_report_forecast (
      result, sample,
      &(DrvForecast){ paths.forecasts.mean + sample->n, paths.forecasts.se + sample->n });
  draw_fit (fit, &paths, chart);
  if (!drv_spec_get_flag (model->job->spec, "simulate"))
    return TRUE;

  g_autofree double *drawn = drv_arima_simulate (fit, &paths, error);
  return drawn != NULL && drv_report_simulation (result, sample, drawn) != NULL;
}
