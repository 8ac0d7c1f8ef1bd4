#include "models/regression/drv-scatter.h"

#include <gsl/gsl_cblas.h>
#include <string.h>

#include "models/regression/drv-running.h"

/* Shares of the least-squares σ²: no ω is taken below the first, which keeps its weight finite, and
 * one below the second is warned of. */
#define FLOOR 1e-8
#define DOMINANT 1e-3

typedef struct {
  const DrvRegression *regression;
  const DrvDesign *design;
  const DrvOls *ols;
  DrvParams *params;
  int regressors[DRV_REGRESSION_MAX_TERMS]; /* of each parameter */
} Model;

/* The regression of the squared residuals, in which they and every column are of order one. Its
 * coefficients are `shares`: each variance over its parameter's scale. */
typedef struct {
  int n, m;
  double *squares; /* NAN at a gap */
  double *columns[DRV_REGRESSION_MAX_TERMS];
  double *weights;
} Moments;

static void
clear_moments (Moments *self)
{
  for (int p = 0; p < self->m; p++)
    g_free (self->columns[p]);
  g_free (self->squares);
  g_free (self->weights);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Moments, clear_moments)

static double
find_noise (const Model *model, const double *values, int t)
{
  double sum = 0;

  for (int p = 0; p < model->params->count; p++) {
    double x = model->regression->sample->x.values[model->regressors[p]][t];

    sum += values[p] * x * x;
  }
  return fmax (sum, FLOOR * model->ols->sigma2);
}

/* An orthonormal basis Q of the design, with zeros at the gaps, so that M = I − QQ′. */
static double *
find_basis (const DrvDesign *design)
{
  gsize n = design->sample->n;
  double *q = drv_doubles_new (design->k * n, 0);

  for (int j = 0; j < design->k; j++)
    for (gsize t = 0; t < n; t++)
      q[j * n + t] = isnan (design->y[t]) ? 0 : design->x[j][t];
  drv_orthonormalise (q, design->k, (int) n);
  return q;
}

/* Row t of (M∘M)v is v(t)·(1 − 2q′q) + q′(Q′·diag (v)·Q)q, where q is row t of Q. */
static double *
apply_squared_projector (const double *q, int k, int n, const double *v)
{
  double *out = drv_doubles_dup (v, n);

  for (int a = 0; a < k; a++) {
    for (int b = 0; b <= a; b++) {
      const double *qa = q + (gsize) a * n, *qb = q + (gsize) b * n;
      double inner = 0;

      for (int t = 0; t < n; t++)
        inner += qa[t] * qb[t] * v[t];
      for (int t = 0; t < n; t++)
        out[t] += qa[t] * qb[t] * (a == b ? inner - 2 * v[t] : 2 * inner);
    }
  }
  return out;
}

static void
fill_moments (Moments *self, const Model *model)
{
  const DrvRegression *regression = model->regression;
  g_autofree double *q = find_basis (model->design);
  g_autofree double *v = drv_doubles_new (regression->n, 0);

  self->n = regression->n;
  self->squares = drv_doubles_new (self->n, 0);
  self->weights = drv_doubles_new (self->n, 1);
  for (int t = 0; t < self->n; t++)
    self->squares[t] = model->ols->residual[t] * model->ols->residual[t] / model->ols->sigma2;
  for (; self->m < model->params->count && !drv_job_is_cancelled (regression->job); self->m++) {
    int j = model->regressors[self->m];
    const double *x = regression->sample->x.values[j];

    for (int t = 0; t < self->n; t++)
      v[t] = x[t] * x[t] / regression->mean_square[j];
    self->columns[self->m] = apply_squared_projector (q, model->design->k, self->n, v);
  }
}

/* Least squares on the columns marked `active`, with the others' coefficients as in `shares`. */
static DrvOls *
fit_active (const Moments *self, const gboolean *active, const double *shares)
{
  g_autofree double *y = drv_doubles_dup (self->squares, self->n);
  double *x[DRV_REGRESSION_MAX_TERMS];
  int count = 0;

  for (int p = 0; p < self->m; p++) {
    if (active[p])
      x[count++] = self->columns[p];
    else
      cblas_daxpy (self->n, -shares[p], self->columns[p], 1, y, 1);
  }
  return drv_ols_new (y, x, count, self->n, self->weights, NULL, NULL);
}

/* The free column outside the fit that is most correlated with its residuals, if positively. */
static int
find_entering (const Moments *self, const Model *model, const gboolean *active, const DrvOls *fit)
{
  double best = 1e-8 * sqrt (fit->rss);
  int entering = -1;

  for (int p = 0; p < self->m; p++) {
    double inner = 0, norm = 0;

    if (active[p] || model->params->slots[p].coordinate < 0)
      continue;
    for (int t = 0; t < self->n; t++) {
      if (isnan (fit->residual[t]))
        continue;
      inner += self->weights[t] * self->columns[p][t] * fit->residual[t];
      norm += self->weights[t] * self->columns[p][t] * self->columns[p][t];
    }
    if (inner > best * sqrt (norm)) {
      best = inner / sqrt (norm);
      entering = p;
    }
  }
  return entering;
}

/* Moves the shares towards the fit until one reaches zero and leaves. TRUE if none did. */
static gboolean
step_towards (const DrvOls *fit, int m, gboolean *active, double *shares)
{
  double step = 1;
  int leaving = -1;

  for (int p = 0, i = 0; p < m; i += active[p++]) {
    if (active[p] && fit->coef[i] < 0 && shares[p] < step * (shares[p] - fit->coef[i])) {
      step = shares[p] / (shares[p] - fit->coef[i]);
      leaving = p;
    }
  }
  for (int p = 0, i = 0; p < m; i += active[p++])
    if (active[p])
      shares[p] = fmax (shares[p] + step * (fit->coef[i] - shares[p]), 0);
  if (leaving >= 0) {
    shares[leaving] = 0;
    active[leaving] = FALSE;
  }
  return leaving < 0;
}

/* White's, since squared residuals are far from having one variance. `covariance` is m × m, and is
 * left alone if the marked columns are collinear. */
static void
find_covariance (const Moments *self,
                 const gboolean *marked,
                 const double *shares,
                 double *covariance)
{
  g_autoptr (DrvOls) fit = fit_active (self, marked, shares);
  double influence[DRV_REGRESSION_MAX_TERMS];
  int places[DRV_REGRESSION_MAX_TERMS], k = 0;

  if (fit == NULL)
    return;
  for (int p = 0; p < self->m; p++)
    if (marked[p])
      places[k++] = p;
  memset (covariance, 0, (gsize) self->m * self->m * sizeof (double));
  for (int t = 0; t < self->n; t++) {
    for (int a = 0; a < k && !isnan (fit->residual[t]); a++) {
      influence[a] = 0;
      for (int b = 0; b < k; b++)
        influence[a] += fit->inverse[a * k + b] * self->columns[places[b]][t];
      influence[a] *= self->weights[t] * fit->residual[t];
      for (int b = 0; b <= a; b++)
        covariance[places[b] * self->m + places[a]] = covariance[places[a] * self->m + places[b]] +=
            influence[a] * influence[b];
    }
  }
}

/* The standard errors take the variances on their bound as known, like those of a Hessian. The
 * covariance does not: a zero from this method is often far from the truth. */
static void
fill_estimate (const Moments *self,
               const DrvParams *params,
               const double *shares,
               DrvEstimate *estimate)
{
  gboolean inside[DRV_REGRESSION_MAX_TERMS] = { FALSE }, free[DRV_REGRESSION_MAX_TERMS] = { FALSE };
  int m = self->m;

  for (int p = 0; p < m; p++) {
    free[p] = params->slots[p].coordinate >= 0;
    inside[p] = free[p] && shares[p] > 0;
    estimate->on_bound[p] = free[p] && !inside[p];
    estimate->values[p] =
        free[p] ? shares[p] * params->slots[p].info.scale : params->slots[p].value;
  }
  find_covariance (self, inside, shares, estimate->covariance);
  for (int p = 0; p < m; p++)
    if (inside[p])
      estimate->se[p] = sqrt (estimate->covariance[p * m + p]) * params->slots[p].info.scale;
  find_covariance (self, free, shares, estimate->covariance);
  for (int p = 0; p < m; p++)
    for (int q = 0; q < m; q++)
      estimate->covariance[p * m + q] *= params->slots[p].info.scale * params->slots[q].info.scale;
}

/* Lawson and Hanson's (1974) active-set method. FALSE if it does not settle. */
static gboolean
solve_non_negative (const Moments *self, const Model *model, double *shares)
{
  gboolean active[DRV_REGRESSION_MAX_TERMS] = { FALSE };

  for (int p = 0; p < self->m; p++)
    if (model->params->slots[p].coordinate >= 0)
      shares[p] = 0;
  for (int i = 0; i < 10 * self->m + 10 && !drv_job_is_cancelled (model->regression->job); i++) {
    g_autoptr (DrvOls) fit = fit_active (self, active, shares);

    if (fit == NULL)
      return FALSE;
    if (!step_towards (fit, self->m, active, shares))
      continue;

    int entering = find_entering (self, model, active, fit);
    if (entering < 0)
      return TRUE;
    active[entering] = TRUE;
  }
  return FALSE;
}

/* A squared normal residual has twice its squared mean as its variance (Theil and Mennes 1959). */
static void
weigh_moments (Moments *self, const double *shares)
{
  for (int t = 0; t < self->n; t++) {
    double mean = 0;

    for (int p = 0; p < self->m; p++)
      mean += shares[p] * self->columns[p][t];
    self->weights[t] = pow (fmax (mean, DOMINANT), -2);
  }
}

static DrvEstimate *
match_moments (const Model *model, gboolean weighted)
{
  const DrvParams *params = model->params;
  g_auto (Moments) moments = { 0 };
  DrvEstimate *self = g_new0 (DrvEstimate, 1);
  double shares[DRV_REGRESSION_MAX_TERMS] = { 0 };

  self->count = params->count;
  self->values = drv_doubles_new (params->count, 0);
  self->se = drv_doubles_new (params->count, NAN);
  self->covariance = drv_doubles_new ((gsize) params->count * params->count, 0);
  self->on_bound = g_new0 (gboolean, params->count);
  for (int p = 0; p < params->count; p++)
    shares[p] = params->slots[p].value / params->slots[p].info.scale;

  fill_moments (&moments, model);
  self->converged = solve_non_negative (&moments, model, shares);
  if (weighted) {
    weigh_moments (&moments, shares);
    self->converged &= solve_non_negative (&moments, model, shares);
  }
  fill_estimate (&moments, params, shares, self);
  return self;
}

/* With the means at their GLS values. */
static double
find_loglik (const Model *model, const double *values, DrvRunning *gls)
{
  double log_det = 0;

  drv_running_reset (gls);
  for (int t = 0; t < model->regression->n; t++) {
    double noise = find_noise (model, values, t);

    drv_running_add_design (gls, model->design, t, 1 / noise);
    log_det += isnan (model->design->y[t]) ? 0 : log (noise);
  }
  return -(gls->count * log (2 * G_PI) + log_det + gls->rss) / 2;
}

static void
loglik (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  const Model *model = data;

  for (int i = 0; i < count; i++)
    logliks[i] = find_loglik (model, values + i * model->params->count, workspace);
}

static gpointer
new_workspace (gconstpointer data)
{
  return drv_running_new (((const Model *) data)->design->k);
}

static DrvEstimate *
estimate_variances (const Model *model, DrvScatterMethod method, GError **error)
{
  const DrvJob *job = model->regression->job;
  g_autoptr (DrvEstimate) moments = match_moments (model, method == DRV_SCATTER_THEIL);

  if (!drv_job_check (job, error))
    return NULL;
  if (method != DRV_SCATTER_ML)
    return g_steal_pointer (&moments);

  DrvProblem problem = { loglik,       model, new_workspace, g_free, .starts = moments->values,
                         .n_starts = 1 };

  drv_regression_plan_search (model->regression, 4, 20, &problem);
  return drv_estimate_new (model->params, &problem, job, error);
}

static gboolean
declare_params (Model *model, GError **error)
{
  const DrvRegression *regression = model->regression;

  for (int j = 0; j < regression->k; j++)
    if (regression->varies[j] || drv_regression_is_intercept (regression, j))
      model->regressors[drv_regression_add_variance (regression, model->params, j,
                                                     1.0 / regression->k, model->ols->sigma2)] = j;
  if (!drv_regression_finish_params (regression, model->params, error))
    return FALSE;
  for (int p = 0; p < model->params->count; p++)
    if (model->params->slots[p].coordinate >= 0 || model->params->slots[p].value > 0)
      return TRUE;
  return drv_fail (error, model->params->count > 0 ? "fix" : "constant",
                   _ ("Nothing in this model is random. Let a coefficient have a variance."));
}

static void
warn_of_dominance (const DrvScatter *self, const DrvRegression *regression, double sigma2)
{
  const DrvOption *method = drv_model_find_option (regression->result->model, "method");
  int quietest = 0;

  for (int t = 0; t < regression->n; t++)
    if (!isnan (regression->design->y[t]) && self->noise[t] < self->noise[quietest])
      quietest = t;
  if (self->noise[quietest] >= DOMINANT * sigma2)
    return;

  DrvNote *note = drv_result_add_note (
      regression->result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
      _ ("These variances leave almost no room for error at %s, so that date dominates the "
         "estimates and the bands are too narrow. Try another method, or fewer varying "
         "coefficients."),
      drv_date_display (regression->sample->frequency, regression->sample->ticks[quietest]).text);

  if (drv_option_get_choice_label (method, "ml") &&
      !drv_spec_is (regression->job->spec, "method", "ml"))
    note->action = drv_action_new (_ ("Use Maximum Likelihood"), "method", "ml", NULL);
}

static void
report_findings (const DrvScatter *self, const Model *model, const DrvEstimate *estimate)
{
  const DrvRegression *regression = model->regression;

  for (int p = 0; p < model->params->count; p++) {
    if (estimate->on_bound[p] && drv_regression_is_intercept (regression, model->regressors[p]))
      drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                           _ ("The constant and the error have no variance: all the noise comes "
                              "through the regressors’ coefficients."));
    else if (estimate->on_bound[p])
      drv_regression_report_still (regression, model->regressors[p]);
  }
  warn_of_dominance (self, regression, model->ols->sigma2);
}

DrvScatter *
drv_scatter_new (const DrvRegression *regression,
                 const DrvDesign *design,
                 const DrvOls *ols,
                 DrvScatterMethod method,
                 GError **error)
{
  g_autoptr (DrvParams) params = drv_params_new ();
  Model model = { regression, design, ols, params };
  g_autoptr (DrvEstimate) estimate =
      declare_params (&model, error) ? estimate_variances (&model, method, error) : NULL;

  if (estimate == NULL)
    return NULL;

  int length = regression->n + regression->sample->n_ahead;
  g_autoptr (DrvScatter) self = g_new0 (DrvScatter, 1);
  g_autofree double *weights = drv_doubles_new (length, 0);
  g_autofree DrvRunning *workspace = new_workspace (&model);

  self->noise = drv_doubles_new (length, 0);
  for (int t = 0; t < length; t++) {
    self->noise[t] = find_noise (&model, estimate->values, t);
    weights[t] = 1 / self->noise[t];
  }
  self->covariance = drv_doubles_new ((gsize) regression->k * regression->k, 0);
  for (int p = 0; p < params->count; p++) {
    self->variances[model.regressors[p]] = estimate->values[p];
    for (int q = 0; q < params->count; q++)
      self->covariance[model.regressors[p] * regression->k + model.regressors[q]] =
          estimate->covariance[p * params->count + q];
  }
  self->gls = drv_design_fit (design, weights, error);
  if (self->gls == NULL)
    return NULL;

  drv_design_report (design, self->gls, 1, regression->result);
  drv_report_likelihood (regression->result, find_loglik (&model, estimate->values, workspace),
                         ols->n, design->k + params->n_free);
  drv_estimate_report (estimate, params, regression->result);
  report_findings (self, &model, estimate);
  return g_steal_pointer (&self);
}

void
drv_scatter_free (DrvScatter *self)
{
  if (self == NULL)
    return;
  g_free (self->covariance);
  g_free (self->noise);
  drv_ols_free (self->gls);
  g_free (self);
}
