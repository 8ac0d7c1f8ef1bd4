/* Hildreth and Houck's (1968) regression: β(t) = μ + noise. */
#include "models/common/drv-suggest.h"
#include "models/regression/drv-constancy.h"
#include "models/regression/drv-scatter.h"

static const DrvChoice methods[] = {
  { "moments", N_ ("Hildreth and Houck") },
  { "theil", N_ ("Theil’s weights") },
  { "ml", N_ ("Maximum likelihood") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  DRV_REGRESSION_CONSTANT,
  { "method", DRV_OPTION_CHOICE, N_ ("Method"),
    N_ ("How the coefficients’ variances are estimated"), "moments", .choices = methods },
  DRV_COMMON_NO_CONST,
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

/* The variance of g (below) that the estimated variances bring, by the delta method. g·xⱼ lies in
 * [0, 1], so its variance is at most ¼. */
static double
find_share_variance (const DrvRegression *regression,
                     const DrvScatter *scatter,
                     int j,
                     int t,
                     double share)
{
  double *const *x = regression->sample->x.values;
  double slopes[DRV_REGRESSION_MAX_TERMS], sum = 0;

  for (int a = 0; a < regression->k; a++) {
    slopes[a] = ((a == j) * x[j][t] - share * x[a][t] * x[a][t]) / scatter->noise[t];
    for (int b = 0; b <= a; b++)
      sum += (a == b ? 1 : 2) * slopes[a] * scatter->covariance[a * regression->k + b] * slopes[b];
  }
  return CLAMP (sum, 0, 0.25 / (x[j][t] * x[j][t]));
}

/* The best linear prediction of each date's coefficient (Griffiths 1972) gives it the share
 * g = σⱼ²xⱼ/ω of that date's residual. Its error is the noise that is left, the error in μ̂, which
 * enters with the weights eⱼ − g·x, and the error in g itself. */
static void
predict_path (const DrvRegression *regression,
              const DrvScatter *scatter,
              int j,
              double variance,
              const double *signal,
              const DrvMoments *path)
{
  double *const *x = regression->sample->x.values;
  const double *y = regression->sample->y.values[0];
  double weights[DRV_REGRESSION_MAX_TERMS];

  for (int t = 0; t < regression->n; t++) {
    double share = isnan (y[t]) ? 0 : variance * x[j][t] / scatter->noise[t], uncertainty;

    for (int i = 0; i < regression->k; i++)
      weights[i] = (i == j) - share * x[i][t];
    path->mean[t] = drv_design_combine (regression->design, scatter->gls, weights, &uncertainty);
    if (share != 0) {
      double residual = y[t] - signal[t];

      path->mean[t] += share * y[t];
      uncertainty += residual * residual * find_share_variance (regression, scatter, j, t, share);
    }
    path->se[t] = sqrt (variance * fmax (1 - share * x[j][t], 0) + uncertainty);
  }
}

static void
write_equation (const DrvRegression *regression, const DrvScatter *scatter)
{
  double still[DRV_REGRESSION_MAX_TERMS];

  for (int j = 0; j < regression->k; j++)
    still[j] = regression->varies[j]
                   ? NAN
                   : drv_design_get_coefficient (regression->design, scatter->gls, j);

  g_autoptr (GString) text = drv_regression_start_equation (regression, still);
  if (regression->sample->has_constant && !regression->varies[0])
    g_string_append (text, " + ε(t)");
  for (int j = 0; j < regression->k; j++) {
    if (!regression->varies[j])
      continue;
    g_string_append_printf (text, "\nβ%d(t) = ", j);
    drv_report_append_term (text, drv_design_get_coefficient (regression->design, scatter->gls, j),
                            NULL);
    g_string_append_printf (text, " + u%d(t)", j);
  }
  drv_result_set_equation (regression->result, "%s", text->str);
}

static gboolean
report_paths (const DrvRegression *regression, const DrvScatter *scatter, GError **error)
{
  g_autofree DrvPath *paths = drv_regression_new_paths (regression, TRUE);
  g_autofree double *signal = drv_doubles_new (regression->n, 0);
  double variances[DRV_REGRESSION_MAX_TERMS], own_error = 0;

  drv_design_predict (regression->design, scatter->gls, 0, regression->n, signal, NULL);
  for (int j = 0; j < regression->k; j++) {
    /* The variance of a constant that is not to vary belongs to the equation's error. */
    variances[j] = regression->varies[j] ? scatter->variances[j] : 0;
    own_error += scatter->variances[j] - variances[j];
    predict_path (regression, scatter, j, variances[j], signal, &paths[j].smoothed);
    if (!drv_job_check (regression->job, error))
      return FALSE;
  }
  drv_regression_report_paths (regression, paths, NULL, signal);

  /* The paths have been copied, and a simulation draws around the means. */
  for (int j = 0; j < regression->k; j++)
    for (int t = 0; t < regression->n; t++)
      paths[j].smoothed.mean[t] = drv_design_get_coefficient (regression->design, scatter->gls, j);
  drv_regression_report_simulation (regression, paths, variances, own_error);
  return TRUE;
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvRegression) regression = { 0 };
  DrvScatterMethod method = drv_spec_is (job->spec, "method", "ml")      ? DRV_SCATTER_ML
                            : drv_spec_is (job->spec, "method", "theil") ? DRV_SCATTER_THEIL
                                                                         : DRV_SCATTER_MOMENTS;
  gboolean tested[DRV_REGRESSION_MAX_TERMS];

  if (!drv_regression_init (&regression, job, "", result, error))
    return FALSE;
  /* Noise in the constant cannot be told from the error. */
  for (int j = 0; j < regression.k; j++)
    tested[j] = regression.varies[j] && !drv_regression_is_intercept (&regression, j);

  g_autoptr (DrvScatter) scatter =
      drv_scatter_new (&regression, regression.design, regression.ols, method, error);
  if (scatter == NULL || !drv_constancy_report (&regression, DRV_CHANGE_NOISE, tested, 0, error) ||
      !report_paths (&regression, scatter, error))
    return FALSE;
  write_equation (&regression, scatter);
  drv_regression_report_residuals (&regression, regression.design, scatter->gls, scatter->noise);
  drv_regression_report_forecast (&regression, regression.design, scatter->gls, scatter->noise);
  return TRUE;
}

const DrvModel drv_model_random_coefficients = {
  .name = "random-coefficients",
  .family = DRV_FAMILY_REGRESSION,
  .label = N_ ("Random coefficients"),
  .summary = N_ ("Hildreth and Houck’s regression: each date draws its own coefficients around "
                 "fixed means, so the errors grow with the regressors."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_regressor,
};
