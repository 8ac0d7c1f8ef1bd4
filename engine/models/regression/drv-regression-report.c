#include <gsl/gsl_cdf.h>

#include "models/regression/drv-regression.h"

/* More coefficients than this are drawn in two columns. */
#define TALL_CHART 4

DrvPath *
drv_regression_new_paths (const DrvRegression *self, gboolean smoothed)
{
  gsize n = self->n, k = self->k;
  DrvPath *paths = g_malloc (k * (sizeof (DrvPath) + 2 * n * sizeof (double)));
  double *values = (double *) (paths + k);

  for (gsize i = 0; i < 2 * n * k; i++)
    values[i] = NAN;
  for (gsize j = 0; j < k; j++) {
    DrvMoments moments = { values + 2 * j * n, values + (2 * j + 1) * n };

    paths[j] = smoothed ? (DrvPath){ .smoothed = moments } : (DrvPath){ .filtered = moments };
  }
  return paths;
}

char *
drv_regression_dup_label (const DrvRegression *self, int j)
{
  return drv_regression_is_intercept (self, j)
             ? g_strdup (_ ("Constant"))
             : g_strdup_printf (_ ("Coefficient of %s"), self->sample->x.names[j]);
}

static double *
find_t_quantiles (const DrvRegression *self, const double *df)
{
  double *quantiles = drv_doubles_new (self->n, NAN);

  for (int t = 0; t < self->n; t++)
    if (df[t] > 0)
      quantiles[t] = t > 0 && df[t] == df[t - 1]
                         ? quantiles[t - 1]
                         : gsl_cdf_tdist_Qinv ((1 - self->result->confidence) / 2, df[t]);
  return quantiles;
}

static const DrvColumn *
widen_edge (DrvResult *result,
            const DrvColumn *edge,
            const DrvMoments *moments,
            const double *quantiles,
            int side)
{
  g_autofree double *values = drv_doubles_new (result->n, 0);

  for (int t = 0; t < result->n; t++)
    values[t] = moments->mean[t] + side * quantiles[t] * moments->se[t];
  return drv_result_add_plotted (result, edge->label, values, result->n);
}

static void
add_coefficient (const DrvRegression *self,
                 DrvChart *chart,
                 int j,
                 const DrvPath *path,
                 const double *quantiles)
{
  DrvResult *result = self->result;
  g_autofree char *name = g_strconcat ("coef_", self->sample->x.names[j], NULL);
  g_autofree char *label = drv_regression_dup_label (self, j);
  DrvComponent component = *drv_report_component (result, name, label, path);
  DrvPanel *panel = drv_chart_add_panel (chart, label);

  if (quantiles != NULL) {
    component.filtered_lower =
        widen_edge (result, component.filtered_lower, &path->filtered, quantiles, -1);
    component.filtered_upper =
        widen_edge (result, component.filtered_upper, &path->filtered, quantiles, 1);
  }
  drv_panel_add_component (panel, &component, DRV_COLOUR_SERIES + j, NULL);

  g_autofree double *level =
      drv_doubles_new (self->n, drv_design_get_coefficient (self->design, self->ols, j));

  drv_panel_add (panel, DRV_LAYER_DASHED, NULL,
                 drv_result_add_plotted (result, _ ("Least squares"), level, self->n),
                 DRV_COLOUR_DATA, _ ("Least squares"));
}

static const DrvColumn *
add_centred (const DrvRegression *self, const DrvColumn *column)
{
  g_autofree double *values = drv_doubles_dup (column->values, self->n);
  double mean = drv_mean (values, self->n);

  for (int t = 0; t < self->n; t++)
    values[t] -= mean;
  return drv_result_add_plotted (self->result, column->label, values, self->n);
}

/* A regressor far from zero has a large, dull contribution that the constant cancels, so the chart
 * shows each one's departure from its own average. Returns their sum. */
static double *
add_contributions (const DrvRegression *self, const DrvPath *paths)
{
  const DrvColumn *parts[DRV_REGRESSION_MAX_TERMS];
  g_autofree double *part = drv_doubles_new (self->n, 0);
  double *sum = drv_doubles_new (self->n, 0);

  for (int j = 0; j < self->k; j++) {
    const double *x = self->sample->x.values[j];
    const double *beta = paths[j].smoothed.mean;
    double still = drv_design_get_coefficient (self->design, self->ols, j);
    const char *regressor = self->sample->x.names[j];
    g_autofree char *name = g_strconcat ("contribution_", regressor, NULL);
    g_autofree char *label = drv_regression_is_intercept (self, j)
                                 ? g_strdup (_ ("Contribution of the constant"))
                                 : g_strdup_printf (_ ("Contribution of %s"), regressor);

    for (int t = 0; t < self->n; t++) {
      part[t] = x[t] * (beta ? beta[t] : still);
      sum[t] += part[t];
    }
    parts[j] = drv_result_add_series (self->result, name, label, part);
  }
  if (self->k == 1)
    return sum;

  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (self->result, "contributions", _ ("Contributions"), DRV_PAGE_CHARTS, 1),
      _ ("Each term’s contribution, as a departure from its average"));

  for (int j = 0; j < self->k; j++)
    drv_panel_add (
        panel, DRV_LAYER_STACK, NULL, add_centred (self, parts[j]), DRV_COLOUR_SERIES + j,
        drv_regression_is_intercept (self, j) ? _ ("Constant") : self->sample->x.names[j]);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, add_centred (self, self->result->observed),
                 DRV_COLOUR_DATA, self->result->subject);
  return sum;
}

void
drv_regression_report_paths (const DrvRegression *self,
                             const DrvPath *paths,
                             const double *df,
                             const double *signal)
{
  DrvResult *result = self->result;
  DrvChart *chart = drv_result_add_chart (result, "coefficients", _ ("Coefficients"),
                                          DRV_PAGE_CHARTS, self->k > TALL_CHART ? 2 : 1);
  DrvPanel *top = drv_chart_add_panel (chart, result->subject);
  g_autofree double *quantiles = df ? find_t_quantiles (self, df) : NULL;

  for (int j = 0; j < self->k; j++)
    add_coefficient (self, chart, j, &paths[j], quantiles);

  g_autofree double *sum = add_contributions (self, paths);
  const char *label = paths[0].smoothed.mean ? _ ("Regression") : _ ("Least squares");

  /* The series goes in front, since with no irregular the two lines are one. */
  drv_panel_add (top, DRV_LAYER_LINE, NULL,
                 drv_result_add_plotted (result, label, signal ? signal : sum, self->n),
                 DRV_COLOUR_SERIES, label);
  drv_panel_add (top, DRV_LAYER_LINE, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
}

void
drv_regression_report_residuals (const DrvRegression *self,
                                 const DrvDesign *design,
                                 const DrvOls *fit,
                                 const double *noise)
{
  g_autofree double *mean = drv_doubles_new (self->n, 0);
  g_autofree double *se = drv_doubles_new (self->n, 0);

  drv_design_predict (design, fit, 0, self->n, mean, NULL);
  for (int t = 0; t < self->n; t++)
    se[t] = sqrt (noise ? noise[t] : fit->sigma2);
  drv_report_residuals (self->result, self->sample, &(DrvMoments){ mean, se }, 0);
}

void
drv_regression_report_forecast (const DrvRegression *self,
                                const DrvDesign *design,
                                const DrvOls *fit,
                                const double *noise)
{
  int ahead = self->sample->n_ahead;
  g_autofree double *mean = drv_doubles_new (ahead, 0);
  g_autofree double *se = drv_doubles_new (ahead, 0);

  drv_design_predict (design, fit, self->n, ahead, mean, se);
  for (int h = 0; h < ahead; h++)
    se[h] = sqrt (noise ? se[h] + noise[self->n + h] : (se[h] + 1) * fit->sigma2);
  drv_report_forecast (self->result, self->sample,
                       &(DrvForecast){ mean, se, noise ? 0 : fit->n - fit->k });
}

void
drv_regression_report_ols (const DrvRegression *self, const DrvDesign *design, const DrvOls *fit)
{
  const double *y = self->sample->y.values[0];
  double mean = drv_mean (y, self->n);
  double total = (fit->n - 1) * drv_variance (y, self->n) +
                 (self->sample->has_constant ? 0 : fit->n * mean * mean);

  self->result->test_df = fit->n - fit->k;
  drv_design_report (design, fit, fit->sigma2, self->result);
  drv_report_likelihood (self->result, -0.5 * fit->n * (log (2 * G_PI * fit->rss / fit->n) + 1),
                         fit->n, fit->k + 1);
  drv_result_add_stat (self->result, "sigma", _ ("Standard error of the regression"),
                       sqrt (fit->sigma2));
  if (design->n_terms > self->sample->has_constant)
    drv_result_add_stat (self->result, "r_squared", _ ("R²"), 1 - fit->rss / total);
}

void
drv_regression_report_verdict (const DrvRegression *self, double p)
{
  if (isnan (p))
    return;
  drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       p < DRV_REGRESSION_SIGNIFICANCE
                           ? _ ("The data rejects constant coefficients (p-value %s).")
                           : _ ("Constant coefficients fit the data well enough (p-value %s)."),
                       drv_number_display_p (p).text);
}

void
drv_regression_report_still (const DrvRegression *self, int j)
{
  const char *name = self->sample->x.names[j];
  DrvNote *note =
      drv_regression_is_intercept (self, j)
          ? drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                                 _ ("The constant does not move: its variance is zero."))
          : drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                                 _ ("The coefficient of %s does not move: its variance is zero."),
                                 name);

  note->action = drv_action_new (_ ("Make It Constant"), "constant", name, NULL);
}

void
drv_regression_report_drawn (const DrvRegression *self, const double *drawn, gsize stride)
{
  DrvTable *table = drv_report_simulation (self->result, self->sample, drawn);

  for (int j = 0; j < self->k; j++) {
    g_autofree char *name = g_strconcat ("coef_", self->sample->x.names[j], NULL);
    g_autofree char *label = drv_regression_dup_label (self, j);

    drv_table_add_numbers (table, name, label, drawn + (j + 1) * stride);
  }
}

void
drv_regression_report_simulation (const DrvRegression *self,
                                  const DrvPath *centres,
                                  const double *variances,
                                  double sigma2)
{
  if (!drv_spec_get_flag (self->job->spec, "simulate"))
    return;

  gsize n = self->n;
  g_autofree double *drawn = drv_doubles_new ((self->k + 1) * n, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (self->job), 1);

  for (gsize t = 0; t < n; t++) {
    drawn[t] = sqrt (sigma2) * drv_random_normal (&random);
    for (int j = 0; j < self->k; j++) {
      double beta = centres ? centres[j].smoothed.mean[t]
                            : drv_design_get_coefficient (self->design, self->ols, j);

      if (variances != NULL)
        beta += sqrt (variances[j]) * drv_random_normal (&random);
      drawn[(j + 1) * n + t] = beta;
      drawn[t] += beta * self->sample->x.values[j][t];
    }
  }
  drv_regression_report_drawn (self, drawn, n);
}

GString *
drv_regression_start_equation (const DrvRegression *self, const double *values)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%s = ", self->result->subject);
  for (int j = 0; j < self->k; j++) {
    const char *name = drv_regression_is_intercept (self, j) ? NULL : self->sample->x.names[j];

    if (!isnan (values[j])) {
      drv_report_append_term (text, values[j], name);
      continue;
    }
    g_string_append_printf (text, "%sβ%d(t)%s%s", j ? " + " : "", j, name ? "·" : "",
                            name ? name : "");
  }
  return text;
}
