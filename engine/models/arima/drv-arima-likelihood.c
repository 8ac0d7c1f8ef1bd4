/* The profile likelihood of the polynomials' coefficients, and β and σ² at its peak. The ARMA
 * kernel pays for each gap, so with many the general state-space filter gives the same number
 * sooner. */
#include "models/arima/drv-arima.h"
#include "statespace/drv-likelihood.h"

/* For the derivatives of β̂ and σ̂². */
#define STEP 1e-6

typedef struct {
  DrvArmaProblem problem;
  const DrvArmaKernel *kernel; /* NULL for the general filter */
  gpointer pass;
  DrvLikelihood *general;
  DrvSsm *systems[DRV_MAX_LANES];
} Workspace;

const DrvArmaKernel *
drv_arma_kernel_get (DrvIsa isa)
{
  return DRV_ISA_PICK (drv_arma_kernel, isa);
}

static double
get_kernel_cost (const DrvArimaLikelihood *self)
{
  const DrvArmaData *data = &self->design->data;
  double width = data->n_columns + (self->conditional ? 0 : 0.6 * data->n_gaps);

  return data->n *
         ((width + 2) * drv_arima_orders_count_states (&self->orders) + width * width / 2 + 20);
}

static double
get_general_cost (const DrvArimaLikelihood *self)
{
  const DrvArmaData *data = &self->design->data;
  double m = drv_arima_orders_count_states (&self->orders) + data->n_lost + data->n_columns + 2;

  return (data->n + data->n_lost) * 3 * m * m * MIN (data->n_columns, 2);
}

static gboolean
uses_kernel (const DrvArimaLikelihood *self)
{
  return self->conditional || self->design->data.n_gaps == 0 ||
         get_kernel_cost (self) < get_general_cost (self);
}

double
drv_arima_likelihood_get_cost (const DrvArimaLikelihood *self)
{
  return uses_kernel (self) ? get_kernel_cost (self) : get_general_cost (self);
}

int
drv_arima_likelihood_count (const DrvArimaLikelihood *self)
{
  const DrvArmaData *data = &self->design->data;

  if (!self->conditional)
    return data->n - data->n_gaps;

  int given = drv_arima_orders_get_degree (&self->orders, DRV_ARMA_AR);
  int early_gaps = drv_ticks_search (data->gaps, data->n_gaps, data->n_lost + given);

  return data->n - given - (data->n_gaps - early_gaps);
}

static gpointer
workspace_new (gconstpointer data)
{
  const DrvArimaLikelihood *likelihood = data;
  const DrvArimaDesign *design = likelihood->design;
  Workspace *self = g_new0 (Workspace, 1);

  self->problem = (DrvArmaProblem){ &design->data, &likelihood->orders, likelihood->conditional,
                                    design->model->job };
  if (uses_kernel (likelihood)) {
    self->kernel = drv_arma_kernel_get (drv_isa_get ());
    self->pass = self->kernel->create (&self->problem);
    return self;
  }
  self->general = drv_likelihood_new (drv_isa_get (), design->model->job);
  for (int l = 0; l < DRV_MAX_LANES; l++)
    self->systems[l] =
        drv_ssm_new ((const double *const *) &design->y, 1, design->model->sample->n);
  return self;
}

static void
workspace_free (Workspace *self)
{
  g_aligned_free (self->pass);
  drv_likelihood_free (self->general);
  for (int l = 0; l < DRV_MAX_LANES; l++)
    drv_ssm_free (self->systems[l]);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Workspace, workspace_free)

/* With β diffuse the squares are those at β̂, but the determinant gains |X′V⁻¹X|, which the profile
 * likelihood does not have. That is taken from the system without β. */
static void
sum_generally (const DrvArimaLikelihood *self,
               Workspace *workspace,
               int count,
               const double *values,
               DrvArmaSums *sums)
{
  const DrvSsm *const *systems = (const DrvSsm *const *) workspace->systems;
  int n_values = drv_arima_orders_find (&self->orders, DRV_ARMA_N_PARTS);
  DrvFiltered filtered[DRV_MAX_LANES];

  for (int l = 0; l < count; l++) {
    drv_ssm_clear (workspace->systems[l]);
    drv_arima_build (&self->orders, values + l * n_values, 1, workspace->systems[l]);
  }
  drv_likelihood_run (workspace->general, systems, count, filtered);
  for (int l = 0; l < count; l++) {
    sums[l].log_det = filtered[l].log_det;
    drv_arima_add_terms (self->design, workspace->systems[l]);
  }
  if (self->design->free->len > 0)
    drv_likelihood_run (workspace->general, systems, count, filtered);
  for (int l = 0; l < count; l++)
    sums[l].squares = filtered[l].squares;
}

/* In y's units. */
static void
sum (const DrvArimaLikelihood *self,
     Workspace *workspace,
     int count,
     const double *values,
     DrvArmaSums *sums,
     double *swept)
{
  if (workspace->kernel == NULL) {
    sum_generally (self, workspace, count, values, sums);
    return;
  }
  workspace->kernel->run (&workspace->problem, workspace->pass, count, values, sums, swept);
  for (int l = 0; l < count; l++)
    sums[l].squares /= self->design->recipes[0] * self->design->recipes[0];
}

static void
evaluate (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  const DrvArimaLikelihood *self = data;
  double held = self->design->model->sigma2;
  int n = drv_arima_likelihood_count (self);
  DrvArmaSums sums[DRV_MAX_LANES];

  sum (self, workspace, count, values, sums, NULL);
  for (int l = 0; l < count; l++) {
    double sigma2 = isnan (held) ? sums[l].squares / n : held;

    logliks[l] = -0.5 * (n * log (2 * G_PI * sigma2) + sums[l].log_det + sums[l].squares / sigma2);
  }
}

DrvProblem
drv_arima_likelihood_get_problem (const DrvArimaLikelihood *self)
{
  return (DrvProblem){ evaluate, self, workspace_new, (GDestroyNotify) workspace_free,
                       drv_isa_get_lanes (drv_isa_get ()) };
}

/* Carries the regression of the orthogonal columns back to the terms. */
static void
read_swept (const DrvArimaDesign *design, const double *swept, double *beta, double *unscaled)
{
  int k = design->data.n_columns;

  for (int term = 1; term < k; term++) {
    const double *weights = design->recipes + term;

    beta[term - 1] = -weights[0] / design->recipes[0];
    unscaled[term - 1] = 0;
    for (int i = 1; i < k; i++) {
      beta[term - 1] += swept[i] * weights[i * k] / design->recipes[0];
      for (int j = 1; j < k; j++)
        unscaled[term - 1] -= weights[i * k] * swept[i * k + j] * weights[j * k];
    }
  }
}

/* One coefficient at a time, so that memory does not grow with their number. */
static gboolean
smooth_terms (DrvSsm *ssm, int k, const DrvJob *job, double *beta, double *unscaled, GError **error)
{
  for (int i = 0; i < k; i++) {
    ssm->parts[DRV_SSM_OUTPUT].count = 0;
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, 0, ssm->n_states - k + i, 1);

    g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, job, error);
    if (smoothed == NULL)
      return FALSE;
    beta[i] = smoothed->outputs[0].filtered.mean[ssm->n - 1];
    unscaled[i] = pow (smoothed->outputs[0].filtered.se[ssm->n - 1], 2);
  }
  return TRUE;
}

/* `best` gets β̂ and then σ̂², and `variances` theirs were the values known. */
static gboolean
concentrate (const DrvArimaLikelihood *self,
             Workspace *workspace,
             const double *values,
             double *best,
             double *variances,
             GError **error)
{
  const DrvArima *model = self->design->model;
  int k = (int) self->design->free->len, n = drv_arima_likelihood_count (self);
  g_autofree double *swept = drv_doubles_new ((gsize) (k + 1) * (k + 1), 0);
  DrvArmaSums sums;

  sum (self, workspace, 1, values, &sums, swept);
  if (workspace->kernel != NULL)
    read_swept (self->design, swept, best, variances);
  else if (!smooth_terms (workspace->systems[0], k, model->job, best, variances, error))
    return FALSE;
  best[k] = isnan (model->sigma2) ? sums.squares / n : model->sigma2;
  variances[k] = 2 * best[k] / n;
  for (int i = 0; i <= k; i++)
    variances[i] *= best[k];
  return TRUE;
}

/* The inverse Hessian of all the parameters has, for those concentrated out, their variance given
 * the others ψ plus J·Var (ψ̂)·J′, where J is their derivative by ψ. */
gboolean
drv_arima_fit_complete (DrvArimaFit *fit, GError **error)
{
  const DrvArimaLikelihood *likelihood = &fit->likelihood;
  const DrvEstimate *estimate = fit->estimate;
  int k = (int) likelihood->design->free->len + 1, count = estimate->count;
  g_autoptr (Workspace) workspace = workspace_new (likelihood);
  g_autofree double *values = drv_doubles_dup (estimate->values, count);
  g_autofree double *moved = drv_doubles_new ((gsize) (count + 1) * k, 0);

  fit->beta = drv_doubles_new (k, 0);
  fit->beta_se = drv_doubles_new (k, 0);
  if (!concentrate (likelihood, workspace, values, fit->beta, fit->beta_se, error))
    return FALSE;
  for (int a = 0; a < count; a++) {
    if (!(estimate->covariance[a * count + a] > 0))
      continue;
    memcpy (values, estimate->values, count * sizeof (double));
    values[a] += STEP;
    if (!concentrate (likelihood, workspace, values, moved + a * k, moved + count * k, error))
      return FALSE;
    for (int i = 0; i < k; i++) {
      double slope = (moved[a * k + i] - fit->beta[i]) / STEP;

      moved[a * k + i] = isfinite (slope) ? slope : 0;
    }
  }
  for (int i = 0; i < k; i++) {
    for (int a = 0; a < count; a++)
      for (int b = 0; b < count; b++)
        fit->beta_se[i] +=
            moved[a * k + i] * estimate->covariance[a * count + b] * moved[b * k + i];
    fit->beta_se[i] = sqrt (fit->beta_se[i]);
  }
  fit->sigma2 = fit->beta[k - 1];
  fit->sigma2_se = fit->beta_se[k - 1];
  return TRUE;
}

void
drv_arima_fit_clear (DrvArimaFit *fit)
{
  g_clear_pointer (&fit->params, drv_params_free);
  g_clear_pointer (&fit->estimate, drv_estimate_free);
  g_clear_pointer (&fit->beta, g_free);
  g_clear_pointer (&fit->beta_se, g_free);
}

int
drv_arima_fit_count_params (const DrvArimaFit *fit)
{
  const DrvArimaDesign *design = fit->likelihood.design;

  return fit->params->n_free + (int) design->free->len + (isnan (design->model->sigma2) != 0);
}

/* Hurvich and Tsai (1989). */
double
drv_arima_fit_get_aicc (const DrvArimaFit *fit)
{
  int n = drv_arima_likelihood_count (&fit->likelihood), k = drv_arima_fit_count_params (fit);

  return n > k + 1 ? -2 * fit->estimate->loglik + 2.0 * k * n / (n - k - 1) : NAN;
}
