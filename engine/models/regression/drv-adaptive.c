/* Cooley and Prescott's (1973) adaptive regression. The constant is a random walk, and the one
 * reported is that of the period after the sample; δ is the share of the error's variance σ² that
 * lasts. Seen from that period, the errors' covariance is σ²((1 − δ)I + δR), with
 * rᵢⱼ = min (T − i + 1, T − j + 1): a walk that runs backwards from zero, plus noise. A scalar
 * Kalman filter in that direction therefore whitens each column, and GLS takes O(T). */
#include <gsl/gsl_cdf.h>

#include "models/common/drv-suggest.h"
#include "models/regression/drv-constancy.h"
#include "models/regression/drv-drift.h"
#include "models/regression/drv-running.h"

#define N_GRID 61

enum {
  DELTA,
  SIGMA2,
  N_PARAMS
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  { "no-const", DRV_OPTION_FLAG, N_ ("Constant"), N_ ("This model always has a constant"),
    .flags = DRV_OPTION_INVERTED | DRV_OPTION_HIDDEN },
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

typedef struct {
  DrvRegression regression;
  DrvParams *params;
  DrvEstimate *estimate;
  DrvRunning *gls;
  double held_sigma2; /* or NAN */
  double grid[N_GRID], profile[N_GRID];
} Adaptive;

static void
clear_adaptive (Adaptive *self)
{
  g_free (self->gls);
  drv_estimate_free (self->estimate);
  drv_params_free (self->params);
  drv_regression_clear (&self->regression);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Adaptive, clear_adaptive)

/* Fills `gls` for this δ, and returns the log of the covariance's determinant, without σ². */
static double
run_gls (const Adaptive *self, double delta, DrvRunning *gls)
{
  const DrvDesign *design = self->regression.design;
  double levels[DRV_REGRESSION_MAX_TERMS + 1] = { 0 };
  double p = 0, log_det = 0;

  drv_running_reset (gls);
  for (int t = self->regression.n - 1; t >= 0; t--) {
    p += delta;
    if (isnan (design->y[t]))
      continue;

    double f = p + 1 - delta, gain = p / f;
    for (int j = 0; j <= design->k; j++) {
      gls->row[j] = (j < design->k ? design->x[j][t] : design->y[t]) - levels[j];
      levels[j] += gain * gls->row[j];
    }
    drv_running_add (gls, 1 / f);
    log_det += log (f);
    p = gain * (1 - delta);
  }
  return log_det;
}

static double
get_sigma2 (const Adaptive *self, const DrvRunning *gls)
{
  return isnan (self->held_sigma2) ? gls->rss / gls->count : self->held_sigma2;
}

/* At σ², or with NAN at its best value for this δ. */
static double
find_loglik (const Adaptive *self, double delta, double sigma2, DrvRunning *gls)
{
  double log_det = run_gls (self, delta, gls);

  if (isnan (sigma2))
    sigma2 = get_sigma2 (self, gls);
  return -(gls->count * log (2 * G_PI * sigma2) + log_det + gls->rss / sigma2) / 2;
}

static void
loglik (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  for (int i = 0; i < count; i++, values += N_PARAMS)
    logliks[i] = find_loglik (data, values[DELTA], values[SIGMA2], workspace);
}

static gpointer
new_workspace (gconstpointer data)
{
  return drv_running_new (((const Adaptive *) data)->regression.design->k);
}

static gboolean
declare_params (Adaptive *self, GError **error)
{
  double scale = self->regression.ols->sigma2;

  self->params = drv_params_new ();
  drv_params_add (self->params, &(DrvParamInfo){ "delta", _ ("Lasting share of the errors, δ"),
                                                 DRV_RANGE_BETWEEN, 0.5, .upper = 1 });
  drv_params_add_variance (self->params, "sigma2", _ ("Variance of the errors"), scale, scale);
  self->held_sigma2 = NAN;
  drv_job_get_fixed (self->regression.job, "sigma2", &self->held_sigma2);
  return drv_regression_finish_params (&self->regression, self->params, error);
}

/* The profile often has a second peak at δ = 0, and in a long sample the first is close beside it,
 * so the grid is dense there and the search climbs from each of its peaks. */
static gboolean
estimate (Adaptive *self, GError **error)
{
  const DrvJob *job = self->regression.job;
  double starts[N_GRID][N_PARAMS];
  DrvProblem problem = {
    loglik, self, new_workspace, g_free, .starts = starts[0], .no_probing = TRUE
  };

  self->gls = new_workspace (self);
  for (int i = 0; i < N_GRID && !drv_job_is_cancelled (job); i++) {
    double u = i / (N_GRID - 1.0);

    self->grid[i] = u * u * u * (2 - u);
    self->profile[i] = find_loglik (self, self->grid[i], NAN, self->gls);
    starts[i][DELTA] = self->grid[i];
    starts[i][SIGMA2] = get_sigma2 (self, self->gls);
    drv_job_report (job, _ ("Maximising the likelihood"), u / 2);
  }
  for (int i = 0; i < N_GRID && !drv_job_is_cancelled (job); i++) {
    if (self->profile[i] <
        fmax (self->profile[MAX (i - 1, 0)], self->profile[MIN (i + 1, N_GRID - 1)]))
      continue;
    starts[problem.n_starts][DELTA] = starts[i][DELTA];
    starts[problem.n_starts++][SIGMA2] = starts[i][SIGMA2];
  }
  self->estimate = drv_estimate_new (self->params, &problem, job, error);
  if (self->estimate == NULL)
    return FALSE;

  /* The climb only comes near the σ² that has a formula. */
  double *values = self->estimate->values;
  self->estimate->loglik = find_loglik (self, values[DELTA], NAN, self->gls);
  values[SIGMA2] = get_sigma2 (self, self->gls);
  self->estimate->n_climbs = 1;
  return TRUE;
}

static void
report_params (const Adaptive *self)
{
  const DrvRegression *regression = &self->regression;
  const double *values = self->estimate->values;
  double still[DRV_REGRESSION_MAX_TERMS];

  for (int j = 0; j < regression->k; j++) {
    const DrvDesignTerm *term = &regression->design->terms[j];
    double variance = NAN;

    still[j] = term->column < 0 ? term->held
                                : drv_running_get_coefficient (self->gls, term->column, &variance);
    drv_result_add_param (regression->result, term->name,
                          j == 0 ? _ ("Constant, after the sample") : NULL, still[j],
                          sqrt (values[SIGMA2] * variance),
                          term->column < 0 ? DRV_PARAM_HELD : DRV_PARAM_COEFFICIENT);
  }
  drv_report_likelihood (regression->result, self->estimate->loglik, self->gls->count,
                         regression->design->k + self->params->n_free);
  drv_estimate_report (self->estimate, self->params, regression->result);
  if (self->estimate->on_bound[DELTA])
    drv_result_add_note (
        regression->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES, "%s",
        values[DELTA] < 0.5
            ? _ ("No error lasts: δ is zero, and this is ordinary least squares.")
            : _ ("Every error lasts: δ is one, and this is a regression in differences."));

  still[0] = NAN;
  g_autoptr (GString) text = drv_regression_start_equation (regression, still);
  drv_result_set_equation (regression->result,
                           "%s + ε(t)\nβ0(t+1) = β0(t) + η(t)\nVar ε = (1 − δ)σ², Var η = δσ²",
                           text->str);
}

static void
report_profile (const Adaptive *self)
{
  DrvResult *result = self->regression.result;
  const char *title = _ ("Profile of the likelihood");
  DrvTable *table = drv_result_add_table (result, "profile", title, DRV_PAGE_ESTIMATES, N_GRID);
  const DrvColumn *delta = drv_table_add_numbers (table, "delta", "δ", self->grid);
  const DrvColumn *profile =
      drv_table_add_numbers (table, "loglik", _ ("Log-likelihood"), self->profile);
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, "profile", title, DRV_PAGE_CHARTS, 1), profile->label);
  gboolean held = self->params->slots[DELTA].coordinate < 0;

  table->folded = TRUE;
  drv_panel_set_x_label (panel, self->params->slots[DELTA].info.label);
  drv_panel_add (panel, DRV_LAYER_LINE, delta, profile, DRV_COLOUR_SERIES, NULL);
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, self->estimate->values[DELTA], DRV_COLOUR_SERIES + 1,
                      held ? _ ("Held value") : _ ("Estimate"));
  if (!held)
    drv_panel_add_rule (panel, DRV_LAYER_RULE,
                        self->estimate->loglik - gsl_cdf_chisq_Pinv (result->confidence, 1) / 2,
                        DRV_COLOUR_GUIDE, _ ("Plausible above this line"));
}

static void
report_forecast (const Adaptive *self)
{
  const DrvRegression *regression = &self->regression;
  const double *values = self->estimate->values;
  int ahead = regression->sample->n_ahead;
  g_autofree double *mean = drv_doubles_new (ahead, 0);
  g_autofree double *se = drv_doubles_new (ahead, 0);

  for (int h = 0; h < ahead; h++) {
    double variance;

    mean[h] = drv_running_predict (self->gls, regression->design, regression->n + h, &variance);
    se[h] = sqrt (values[SIGMA2] * (variance + 1 + (h - 1) * values[DELTA]));
  }
  drv_report_forecast (regression->result, regression->sample, &(DrvForecast){ mean, se });
}

/* The same model, filtered forwards from a diffuse start, gives the constant's path. A held
 * constant is then one more observation of the last, a step of the walk away. */
static gboolean
report_paths (const Adaptive *self, GError **error)
{
  const DrvRegression *regression = &self->regression;
  double delta = self->estimate->values[DELTA], sigma2 = self->estimate->values[SIGMA2];
  const double variances[] = { (1 - delta) * sigma2, delta * sigma2 };
  g_auto (DrvDrift) drift = { 0 };

  drv_drift_init (&drift, regression);
  drift.variance[0] = 1;
  if (!isnan (drift.held[0]) && delta > 0) {
    drv_drift_add_anchor (&drift,
                          &(DrvAnchor){ regression->n - 1, drift.held[0], variances[1], { 1 } });
    drift.held[0] = NAN;
  }

  g_autoptr (DrvSmoothed) smoothed = drv_drift_smooth (&drift, variances, error);
  if (smoothed == NULL)
    return FALSE;
  drv_regression_report_paths (regression, smoothed->outputs, NULL, NULL);
  drv_report_residuals (regression->result, regression->sample, smoothed->forecasts, 1);
  drv_drift_report_simulation (&drift, variances, smoothed);
  return TRUE;
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  static const gboolean tested[DRV_REGRESSION_MAX_TERMS] = { TRUE };
  g_auto (Adaptive) self = { 0 };

  if (drv_spec_get_flag (job->spec, "no-const"))
    return drv_fail (error, "no-const",
                     _ ("The adaptive regression needs its constant, which is what adapts."));
  if (!drv_regression_init (&self.regression, job, "", result, error) ||
      !declare_params (&self, error) || !estimate (&self, error) ||
      !drv_constancy_report (&self.regression, DRV_CHANGE_DRIFT, tested, 0, error) ||
      !report_paths (&self, error))
    return FALSE;
  report_params (&self);
  report_profile (&self);
  report_forecast (&self);
  return TRUE;
}

const DrvModel drv_model_adaptive = {
  .name = "adaptive",
  .family = DRV_FAMILY_REGRESSION,
  .label = N_ ("Adaptive regression"),
  .summary = N_ ("Cooley and Prescott’s regression: the slopes are fixed, and the constant drifts "
                 "to absorb whatever was left out."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_regressor,
};
