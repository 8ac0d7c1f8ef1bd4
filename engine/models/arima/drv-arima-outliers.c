/* Outliers and level shifts that the residuals point to (Chang, Tiao and Chen 1988; Tsay 1988). An
 * event at t leaves in the residuals its own shape passed through π(B) = φΦΔ/(θΘ), and its t ratio
 * is that of the residuals' regression on that trace. */
#include <gsl/gsl_cdf.h>

#include "models/arima/drv-arima.h"

#define MAX_SUGGESTIONS 3
/* The chance that a clean sample gets a suggestion of one kind. */
#define FALSE_ALARM 0.05

enum {
  PULSE,
  LEVEL,
  N_KINDS
};

static const char *const kinds[N_KINDS] = { "pulse", "level" };

/* x ← π(B)x, from zeros before the start. */
static void
whiten (const DrvArimaFit *fit, double *x, int n)
{
  const DrvArmaData *data = &fit->likelihood.design->data;

  for (int t = n - 1; t > 0; t--)
    for (int k = 1; k <= MIN (data->n_lost, t); k++)
      x[t] += data->difference[k] * x[t - k];
  drv_arima_apply (&fit->likelihood.orders, fit->estimate->values, TRUE, x, n);
}

/* ratios[kind·n + t]. The regressions at all dates are one pass of π over the reversed residuals.
 */
static void
find_ratios (const DrvArimaFit *fit, const double *residuals, int n, double *ratios)
{
  g_autofree double *products = drv_doubles_new (n, 0), *trace = drv_doubles_new (n, 0);
  double level_product = 0, level_trace = 0, squares[N_KINDS] = { 0 };

  for (int i = 0; i < n; i++)
    products[i] = isnan (residuals[n - 1 - i]) ? 0 : residuals[n - 1 - i];
  trace[0] = 1;
  whiten (fit, products, n);
  whiten (fit, trace, n);
  for (int i = 0, t = n - 1; i < n; i++, t--) {
    level_product += products[i];
    level_trace += trace[i];
    squares[PULSE] += trace[i] * trace[i];
    squares[LEVEL] += level_trace * level_trace;
    if (isnan (residuals[t]))
      continue;
    ratios[PULSE * n + t] = products[i] / sqrt (squares[PULSE]);
    /* At either end a shift is an outlier by another name. */
    if (i > 0 && t > 1)
      ratios[LEVEL * n + t] = level_product / sqrt (squares[LEVEL]);
  }
}

static void
rule_out_around (double *ratios, int n, int row)
{
  for (int kind = 0; kind < N_KINDS; kind++)
    for (int t = MAX (row - 2, 0); t <= MIN (row + 2, n - 1); t++)
      ratios[kind * n + t] = 0;
}

void
drv_arima_report_outliers (const DrvArimaFit *fit, DrvResult *result)
{
  const DrvArima *model = fit->likelihood.design->model;
  int n = model->sample->n;
  g_autofree double *ratios = drv_doubles_new ((gsize) N_KINDS * n, 0);
  double threshold = fmax (3, gsl_cdf_ugaussian_Qinv (FALSE_ALARM / (2 * n)));

  find_ratios (fit, drv_result_find_series (result, "std_residual")->values, n, ratios);
  for (guint i = 0; i < model->terms->len; i++) {
    const DrvTerm *term = model->terms->pdata[i];

    for (int kind = 0; kind < N_KINDS; kind++)
      if (g_strcmp0 (term->kind, kinds[kind]) == 0)
        ratios[kind * n + term->row] = 0;
  }
  for (int count = 0; count < MAX_SUGGESTIONS; count++) {
    int top = 0;

    for (int i = 1; i < N_KINDS * n; i++)
      if (fabs (ratios[i]) > fabs (ratios[top]))
        top = i;
    if (!(fabs (ratios[top]) > threshold))
      return;
    drv_terms_suggest (result, model->sample, kinds[top / n], top % n, ratios[top]);
    rule_out_around (ratios, n, top % n);
  }
}
