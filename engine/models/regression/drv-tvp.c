/* Regression by the Kalman filter, with coefficients that are random walks or return to normality
 * (Harvey and Phillips 1982). */
#include "models/common/drv-suggest.h"
#include "models/regression/drv-constancy.h"
#include "models/regression/drv-drift.h"
#include "models/regression/drv-running.h"

#define KAPPA 1e7
#define ZIGZAG (-0.9999)

static const DrvChoice dynamics[] = {
  { "random-walk", N_ ("Random walk") },
  { "mean-reverting", N_ ("Return to a mean") },
  { NULL },
};

static const DrvChoice starts[] = {
  { "diffuse", N_ ("Exactly diffuse") },
  { "big-kappa", N_ ("Large variance") },
  { "gls", N_ ("From the first values") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  DRV_REGRESSION_CONSTANT,
  { "dynamics", DRV_OPTION_CHOICE, N_ ("Coefficients move as"),
    N_ ("Whether a coefficient wanders freely, or is pulled back to its mean"), "random-walk",
    .choices = dynamics },
  { "ar-errors", DRV_OPTION_FLAG, N_ ("Autocorrelated errors"),
    N_ ("The irregular follows an autoregression of order 1") },
  { "init", DRV_OPTION_CHOICE, N_ ("Start"),
    N_ ("How the filter starts, knowing nothing of the coefficients"), "diffuse", .choices = starts,
    .flags = DRV_OPTION_ADVANCED },
  DRV_COMMON_NO_CONST,
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

typedef struct {
  DrvRegression regression;
  DrvDrift drift;
  gboolean reverting;
  DrvParams *params;
  DrvEstimate *estimate;
  DrvSmoothed *smoothed;
} Tvp;

static void
clear_tvp (Tvp *self)
{
  drv_smoothed_free (self->smoothed);
  drv_estimate_free (self->estimate);
  drv_params_free (self->params);
  drv_drift_clear (&self->drift);
  drv_regression_clear (&self->regression);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Tvp, clear_tvp)

/* Where coefficients wander, least-squares residuals do too, and their steps are the better guide
 * to the size of a shock. */
static double
find_scale (const DrvRegression *regression)
{
  return fmin (drv_step_variance (regression->ols->residual, regression->n),
               2 * regression->ols->sigma2);
}

static int
add_persistence (DrvParams *params, const char *name, const char *label, double start)
{
  return drv_params_add (params,
                         &(DrvParamInfo){ name, label, DRV_RANGE_BETWEEN, start, .lower = -1,
                                          .upper = 1, .open = TRUE, .coefficient = TRUE });
}

static DrvParams *
declare_errors (DrvDrift *drift)
{
  DrvParams *params = drv_params_new ();
  double scale = find_scale (drift->regression);

  drift->irregular = drv_params_add_variance (params, "var_irregular",
                                              _ ("Variance of the irregular"), 0.3 * scale, scale);
  if (drv_spec_get_flag (drift->regression->job->spec, "ar-errors"))
    drift->rho = add_persistence (params, "rho", _ ("Autocorrelation of the irregular"), 0.3);
  return params;
}

static void
declare_params (Tvp *self)
{
  const DrvRegression *regression = &self->regression;
  double scale = find_scale (regression);

  self->params = declare_errors (&self->drift);
  for (int j = 0; j < regression->k; j++) {
    /* Holding a random walk at a value makes it constant; holding a mean does not. */
    if (regression->varies[j] && (self->reverting || isnan (self->drift.held[j])))
      self->drift.variance[j] = drv_regression_add_variance (
          regression, self->params, j, (self->reverting ? 0.3 : 0.03) / regression->k, scale);
  }
  for (int j = 0; j < regression->k && self->reverting; j++) {
    const char *regressor = regression->sample->x.names[j];
    g_autofree char *name = g_strconcat ("phi_", regressor, NULL);
    g_autofree char *label =
        drv_regression_is_intercept (regression, j)
            ? g_strdup (_ ("Persistence of the constant"))
            : g_strdup_printf (_ ("Persistence of the coefficient of %s"), regressor);

    if (regression->varies[j])
      self->drift.phi[j] = add_persistence (self->params, name, label, 0.8);
  }
}

/* With y and the regressors standardised, each free coefficient starts from N (0, κ). As anchors on
 * diffuse states this is that very prior, without the digits that filtering from P = κI loses. */
static void
add_vague_prior (DrvDrift *drift)
{
  const DrvRegression *regression = drift->regression;
  const DrvDesign *design = regression->design;
  int n = regression->n;
  gboolean centred = regression->sample->has_constant && isnan (drift->held[0]);
  double mean = drv_mean (design->y, n);
  double variance = KAPPA * (drv_variance (design->y, n) + (centred ? 0 : mean * mean));

  for (int j = 0; j < regression->k; j++) {
    DrvAnchor anchor = { .variance = variance };

    if (!isnan (drift->held[j]))
      continue;
    if (centred && j == 0) {
      anchor.mean = mean;
      for (int i = 0; i < regression->k; i++)
        anchor.weight[i] = isnan (drift->held[i]) ? drv_mean (design->terms[i].values, n) : 0;
    } else {
      anchor.weight[j] =
          sqrt (centred ? drv_variance (design->terms[j].values, n) : regression->mean_square[j]);
    }
    drv_drift_add_anchor (drift, &anchor);
  }
}

static gboolean
estimate (Tvp *self, GError **error)
{
  DrvSsmModel model = drv_drift_get_model (&self->drift, self->params->count);
  DrvProblem problem = drv_ssm_model_get_problem (&model);
  gboolean rugged = self->reverting || self->drift.rho >= 0;

  drv_regression_plan_search (&self->regression,
                              self->reverting ? 24
                              : rugged        ? 12
                                              : 4,
                              rugged ? 96 : 20, &problem);
  self->estimate = drv_estimate_new (self->params, &problem, self->regression.job, error);
  if (self->estimate == NULL)
    return FALSE;
  self->smoothed = drv_drift_smooth (&self->drift, self->estimate->values, error);
  return self->smoothed != NULL;
}

static void
forget (const DrvMoments *moments, int t)
{
  moments->mean[t] = moments->se[t] = NAN;
}

/* Under a vague prior, what the data has not yet determined is only that prior: it is left blank,
 * as the diffuse filter leaves it. */
static void
forget_prior (const Tvp *self)
{
  const DrvDesign *design = self->regression.design;
  g_autofree DrvRunning *seen = drv_running_new (design->k);

  for (int t = 0; t < self->regression.n && seen->rank < design->k; t++) {
    double variance;

    if (isnan (drv_running_predict (seen, design, t, &variance)))
      forget (self->smoothed->forecasts, t);
    for (int after = 0; after < 2; after++) {
      if (after)
        drv_running_add_design (seen, design, t, 1);
      for (int j = 0; j < design->n_terms; j++) {
        const DrvPath *path = &self->smoothed->outputs[j];
        int column = design->terms[j].column;

        if (column >= 0 && isnan (drv_running_get_coefficient (seen, column, &variance)))
          forget (after ? &path->filtered : &path->predicted, t);
      }
    }
  }
}

/* GLS on the first values that determine the coefficients gives the very state that the diffuse
 * filter has after them (Harvey 1989, section 3.4). That start and the vague one differ from it in
 * their likelihood, which is that of the later values given the first. */
static void
report_likelihood (const Tvp *self)
{
  const DrvRegression *regression = &self->regression;
  const DrvMoments *forecasts = self->smoothed->forecasts;
  int k = regression->design->k, count = 0;
  double loglik = 0;

  if (drv_spec_is (regression->job->spec, "init", "diffuse")) {
    drv_report_likelihood (regression->result, self->estimate->loglik,
                           regression->sample->n_observed, self->params->n_free + k);
    drv_result_set_likelihood_basis (regression->result, "diffuse %d", k);
    return;
  }
  for (int t = 0; t < regression->n; t++) {
    double z = (regression->sample->y.values[0][t] - forecasts->mean[t]) / forecasts->se[t];

    if (isnan (z))
      continue;
    loglik -= (log (2 * G_PI) + z * z) / 2 + log (forecasts->se[t]);
    count++;
  }
  drv_report_likelihood (regression->result, loglik, count, self->params->n_free);
  drv_result_set_likelihood_basis (regression->result, "conditional %d", k);
}

/* The part of coefficient j that does not move, if it has one. */
static const DrvMoments *
get_still_part (const Tvp *self, int j)
{
  if (self->drift.phi[j] >= 0)
    return &self->smoothed->outputs[self->regression.k + j].filtered;
  return self->drift.variance[j] < 0 ? &self->smoothed->outputs[j].filtered : NULL;
}

static void
report_still_parts (const Tvp *self)
{
  const DrvRegression *regression = &self->regression;
  int last = regression->n - 1;

  for (int j = 0; j < regression->k; j++) {
    const DrvMoments *part = get_still_part (self, j);
    const char *regressor = regression->sample->x.names[j];
    gboolean held = !isnan (self->drift.held[j]);
    g_autofree char *name = g_strconcat (self->reverting ? "mean_" : "", regressor, NULL);
    g_autofree char *plain = drv_regression_dup_label (regression, j);
    g_autofree char *label =
        self->drift.phi[j] >= 0 ? g_strdup_printf (_ ("%s, mean"), plain) : g_strdup (plain);

    if (part != NULL)
      drv_result_add_param (regression->result, name, label, part->mean[last],
                            held ? NAN : part->se[last],
                            held ? DRV_PARAM_HELD : DRV_PARAM_COEFFICIENT);
  }
}

/* A process with no shocks has no persistence either, whatever the search left there. */
static void
drop_idle_persistence (const Tvp *self, int persistence, int variance)
{
  DrvEstimate *estimate = self->estimate;

  if (persistence < 0 || estimate->values[variance] > 0 ||
      self->params->slots[persistence].coordinate < 0)
    return;
  estimate->values[persistence] = 0;
  estimate->se[persistence] = NAN;
  estimate->on_bound[persistence] = FALSE;
}

static void
report_movement (const Tvp *self, int j)
{
  const DrvRegression *regression = &self->regression;
  int variance = self->drift.variance[j], phi = self->drift.phi[j];
  g_autofree char *label = drv_regression_dup_label (regression, j);

  if (variance >= 0 && self->estimate->on_bound[variance]) {
    drv_regression_report_still (regression, j);
    return;
  }
  if (phi < 0 || self->estimate->values[variance] == 0 || self->estimate->values[phi] < 0.5)
    return;

  double half_life = log (0.5) / log (self->estimate->values[phi]);
  g_autofree char *span = drv_frequency_describe_span (regression->sample->frequency, half_life);

  if (half_life < regression->n / 2.0)
    drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("%s: half of a departure from the mean is gone in %s."), label, span);
  else
    drv_result_add_note (regression->result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("%s: it does not return to its mean within the sample, so the mean "
                            "says little."),
                         label)
        ->action = drv_action_new (_ ("Use Random Walks"), "dynamics", "random-walk", NULL);
}

static void
report_oddities (const Tvp *self)
{
  const DrvDrift *drift = &self->drift;
  const double *values = self->estimate->values;
  gboolean zigzags = drift->rho >= 0 && values[drift->rho] < ZIGZAG;

  for (int j = 0; j < self->regression.k; j++)
    zigzags |= drift->phi[j] >= 0 && values[drift->phi[j]] < ZIGZAG;
  if (zigzags)
    drv_result_add_note (self->regression.result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("A persistence of −1 is only a fixed zigzag from one period to the "
                            "next. Look for a seasonal pattern that the model leaves out."));
  if (drift->rho >= 0 && drift->phi[0] >= 0 && self->regression.sample->has_constant)
    drv_result_add_note (self->regression.result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The constant and the irregular are both autoregressions, so their "
                            "estimates could change places and fit as well."))
        ->action = drv_action_new (_ ("Make It Constant"), "constant", "const", NULL);
}

static void
report_params (const Tvp *self)
{
  const DrvRegression *regression = &self->regression;

  drop_idle_persistence (self, self->drift.rho, self->drift.irregular);
  for (int j = 0; j < regression->k; j++)
    drop_idle_persistence (self, self->drift.phi[j], self->drift.variance[j]);
  report_likelihood (self);
  report_still_parts (self);
  drv_estimate_report (self->estimate, self->params, regression->result);
  if (self->estimate->on_bound[self->drift.irregular])
    drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("There is no irregular: its variance is zero."));
  for (int j = 0; j < regression->k; j++)
    report_movement (self, j);
  report_oddities (self);
}

static void
write_equation (const Tvp *self)
{
  const DrvRegression *regression = &self->regression;
  double still[DRV_REGRESSION_MAX_TERMS];
  gboolean moves = FALSE;

  for (int j = 0; j < regression->k; j++) {
    still[j] =
        self->drift.variance[j] < 0 ? get_still_part (self, j)->mean[regression->n - 1] : NAN;
    moves |= isnan (still[j]) != 0;
  }

  g_autoptr (GString) text = drv_regression_start_equation (regression, still);
  g_string_append (text, " + ε(t)");
  if (moves)
    g_string_append (text, self->reverting ? "\nβ(t+1) − μ = φ·(β(t) − μ) + η(t)"
                                           : "\nβ(t+1) = β(t) + η(t)");
  if (self->drift.rho >= 0) {
    g_string_append (text, "\nε(t+1) = ");
    drv_report_append_term (text, self->estimate->values[self->drift.rho], "ε(t) + ξ(t)");
  }
  drv_result_set_equation (regression->result, "%s", text->str);
}

static void
suggest_ar_errors (const Tvp *self)
{
  DrvResult *result = self->regression.result;
  double acf;

  drv_acf (drv_result_get_series (result, "std_residual", NULL), result->n, 1, &acf);
  if (self->drift.rho < 0 && fabs (acf) > 3 / sqrt (self->regression.sample->n_observed))
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Each residual is correlated with the one before, which can pass for "
                            "a change in the coefficients."))
        ->action = drv_action_new (_ ("Allow for It"), "ar-errors", "true", NULL);
}

/* The errors' autocorrelation if the coefficients are constant; NAN if that fit fails. */
static double
find_null_rho (const Tvp *self, GError **error)
{
  double held;

  if (self->drift.rho < 0)
    return 0;
  if (drv_job_get_fixed (self->regression.job, "rho", &held))
    return held;

  g_auto (DrvDrift) still = { 0 };
  drv_drift_init (&still, &self->regression);

  g_autoptr (DrvParams) params = declare_errors (&still);
  DrvSsmModel model = drv_drift_get_model (&still, params->count);
  DrvProblem problem = drv_ssm_model_get_problem (&model);

  problem.no_probing = problem.no_errors = TRUE;

  g_autoptr (DrvEstimate) fit = drv_estimate_new (params, &problem, self->regression.job, error);
  return fit ? fit->values[still.rho] : NAN;
}

static gboolean
report_constancy (const Tvp *self, GError **error)
{
  gboolean tested[DRV_REGRESSION_MAX_TERMS];
  double rho = find_null_rho (self, error);

  for (int j = 0; j < self->regression.k; j++)
    tested[j] = self->drift.variance[j] >= 0;
  return !isnan (rho) &&
         drv_constancy_report (&self->regression,
                               self->reverting ? DRV_CHANGE_REVERTING : DRV_CHANGE_DRIFT, tested,
                               rho, error);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (Tvp) self = { .reverting = drv_spec_is (job->spec, "dynamics", "mean-reverting") };
  DrvRegression *regression = &self.regression;
  gboolean vague = drv_spec_is (job->spec, "init", "big-kappa");

  if (!drv_regression_init (regression, job, self.reverting ? "mean_" : "", result, error))
    return FALSE;
  drv_drift_init (&self.drift, regression);
  declare_params (&self);
  if (vague)
    add_vague_prior (&self.drift);
  if (!drv_regression_finish_params (regression, self.params, error) || !estimate (&self, error) ||
      !report_constancy (&self, error))
    return FALSE;
  if (vague)
    forget_prior (&self);

  const DrvMoments *forecasts = self.smoothed->forecasts;
  report_params (&self);
  write_equation (&self);
  drv_regression_report_paths (regression, self.smoothed->outputs, NULL, NULL);
  /* One variance only sets the scale, and costs the correlogram nothing. */
  drv_report_residuals (result, regression->sample, forecasts, MAX (self.params->n_free - 1, 0));
  suggest_ar_errors (&self);
  drv_report_forecast (
      result, regression->sample,
      &(DrvForecast){ forecasts->mean + regression->n, forecasts->se + regression->n });
  drv_drift_report_simulation (&self.drift, self.estimate->values, self.smoothed);
  return TRUE;
}

const DrvModel drv_model_tvp = {
  .name = "tvp",
  .family = DRV_FAMILY_REGRESSION,
  .label = N_ ("Drifting coefficients"),
  .summary = N_ ("A regression whose coefficients change gradually, at speeds that the data "
                 "decides."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_regressor,
};
