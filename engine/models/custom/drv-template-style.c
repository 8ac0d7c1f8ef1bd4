/* Returns-based style analysis (Sharpe 1992) with weights that drift. Each asset has a random-walk
 * score and a weight in proportion to exp (score), so the order of the assets does not matter. */
#include "models/custom/drv-template.h"
#include "numeric/drv-dense.h"
#include "numeric/drv-stats.h"

#define SWEEPS 30
#define MAX_PANELS 5
/* The share of the first weights that is spread evenly: a score far below the rest never recovers.
 */
#define EVEN_SHARE 0.15

/* Moves weight from asset j to asset i, as far as lowers the residuals' variance. */
static void
trade (const DrvSample *sample, int i, int j, double *weights, double *residuals, double *gaps)
{
  int n = sample->n;
  double both = 0, own = 0;

  for (int t = 0; t < n; t++)
    gaps[t] = isnan (residuals[t]) ? NAN : sample->x.values[i][t] - sample->x.values[j][t];

  double mean = drv_mean (gaps, n);
  for (int t = 0; t < n; t++) {
    if (isnan (gaps[t]))
      continue;
    both += (gaps[t] - mean) * residuals[t];
    own += (gaps[t] - mean) * (gaps[t] - mean);
  }

  double move = own > 0 ? CLAMP (both / own, -weights[i], weights[j]) : 0;
  weights[i] += move;
  weights[j] -= move;
  drv_dense_add (residuals, -move, gaps, n);
}

/* Constant weights by least squares on the simplex, and their residuals. */
static void
fit_constant (const DrvSample *sample, double *weights, double *residuals)
{
  int k = sample->x.count;
  g_autofree double *gaps = drv_doubles_new (sample->n, 0);

  for (int i = 0; i < k; i++) {
    weights[i] = 1.0 / k;
    drv_dense_add (residuals, -weights[i], sample->x.values[i], sample->n);
  }
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int i = 0; i < k; i++)
      trade (sample, i, (i + 1 + sweep % (k - 1)) % k, weights, residuals, gaps);
}

static void
write_weights (DrvForm *form, const double *weights)
{
  const DrvSeriesSet *x = &form->sample->x;
  const char *const *tags = form->tags + 1;
  const char *total = NULL, *blend = NULL;

  for (int i = 0; i < x->count; i++) {
    const char *size = drv_form_print (form, "exp(a_%s)", tags[i]);
    const char *part = drv_form_print (form, "%s*%s", size, drv_form_refer (form, x->names[i]));

    drv_form_line (form, NULL, "shock u_%s variance var_weights", tags[i]);
    drv_form_line (form, NULL, "state a_%s = a_%s + u_%s", tags[i], tags[i], tags[i]);
    drv_form_line (
        form, NULL, "start a_%s = %s variance 0.5", tags[i],
        drv_form_rough (form, log ((1 - EVEN_SHARE) * weights[i] * x->count + EVEN_SHARE)));
    total = total ? drv_form_print (form, "%s + %s", total, size) : size;
    blend = blend ? drv_form_print (form, "%s + %s", blend, part) : part;
  }
  drv_form_line (form, NULL, "observe %s = %s(%s) / (%s) + e", form->series[0],
                 drv_spec_get_flag (form->spec, "no-const") ? "" : "alpha + ", blend, total);
  for (int i = 0; i < x->count; i++)
    drv_form_line (form, drv_form_print (form, _ ("Weight of %s"), x->names[i]),
                   "show w_%s = exp(a_%s) / (%s)", tags[i], tags[i], total);
}

static gboolean
write_equations (DrvForm *form, GError **error)
{
  const DrvSample *sample = form->sample;

  if (sample->x.count < 2)
    return drv_form_refuse_few (
        form, "x", _ ("Choose the returns of at least two assets that the fund may hold (--x)."),
        error);

  g_autofree double *weights = drv_doubles_new (sample->x.count, 0);
  g_autofree double *residuals = drv_doubles_dup (sample->y.values[0], sample->n);

  fit_constant (sample, weights, residuals);

  double variance = fmax (drv_variance (residuals, sample->n),
                          1e-6 * drv_variance (sample->y.values[0], sample->n));
  double alpha = drv_mean (residuals, sample->n);

  drv_form_comment (form,
                    _ ("A fund’s return as a mix of assets’, with weights that drift but stay "
                       "positive and sum to one."));
  /* A start sets its parameter's scale, so alpha's is kept a standard error away from zero. */
  if (!drv_spec_get_flag (form->spec, "no-const"))
    drv_form_line (
        form, _ ("Alpha, the return beyond the style"), "param alpha = %s",
        drv_form_rough (form, copysign (fmax (fabs (alpha), sqrt (variance / sample->n)), alpha)));
  drv_form_variance (form, "var_weights", _ ("Variance of the drift in the weights"), 0.005);
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), variance);
  drv_form_line (form, NULL, "shock e variance var_irregular");
  write_weights (form, weights);
  return TRUE;
}

static void
conclude (const DrvCustom *model, DrvResult *result)
{
  int k = model->equations->n_states, last = result->n - 1, largest = 0;
  DrvComponent **weights = (DrvComponent **) result->components->pdata + k;
  double explained =
      1 - drv_variance (drv_result_get_series (result, "residual", NULL), result->n) /
              drv_variance (result->observed->values, result->n);

  for (int i = 1; i < k; i++)
    if (weights[i]->smoothed->values[last] > weights[largest]->smoothed->values[last])
      largest = i;
  drv_result_add_stat (result, "r_squared", _ ("Share of the variance that the style explains"),
                       explained);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("%s is the largest at the end: %.0f%%, from %.0f%% at the start."),
                       weights[largest]->label, 100 * weights[largest]->smoothed->values[last],
                       100 * weights[largest]->smoothed->values[0]);
}

static void
report (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  const DrvSeriesSet *x = &form->sample->x;
  DrvChart *style = drv_result_add_chart (result, "style", _ ("Style"), DRV_PAGE_CHARTS, 1);
  DrvChart *each = drv_result_add_chart (result, "weights", _ ("Weights"), DRV_PAGE_CHARTS,
                                         x->count > MAX_PANELS ? 2 : 1);
  DrvPanel *stack =
      drv_chart_add_panel (style, drv_form_print (form, _ ("Weights in %s"), result->subject));

  stack->weight = 2;
  stack->y_min = 0;
  stack->y_max = 1;
  for (int i = 0; i < x->count; i++) {
    const DrvComponent *weight = result->components->pdata[x->count + i];
    int colour = DRV_COLOUR_SERIES + i;

    drv_panel_add (stack, DRV_LAYER_STACK, NULL, weight->smoothed, colour, x->names[i])->view =
        DRV_VIEW_SMOOTHED;
    drv_panel_add (stack, DRV_LAYER_STACK, NULL, weight->filtered, colour, x->names[i])->view =
        DRV_VIEW_FILTERED;

    DrvPanel *own = drv_report_component_panel (each, weight, colour, FALSE);
    own->y_min = 0;
    own->y_max = 1;
  }
  drv_custom_draw_series (model, style, 0);
  conclude (model, result);
}

const DrvTemplate drv_template_style = { "style", DRV_TEMPLATE_REGRESSORS | DRV_TEMPLATE_NO_LOGS,
                                         write_equations, report };
