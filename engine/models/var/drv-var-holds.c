/* Maximum likelihood with some coefficients held: iterated GLS given β, and Gauss-Newton steps in
 * β on the likelihood that is left. G is (Z′Z)⁻¹, and Σ the errors' covariance. */
#include "models/var/drv-var-estimate.h"

#define MAX_STEPS 500
#define MAX_HALVINGS 30
#define GLS_TOLERANCE 1e-14

int
drv_var_holds_count (const DrvVarHolds *self)
{
  return self ? (int) (self->coef->len + self->beta->len) : 0;
}

static void
impose (DrvMat values, const GArray *holds)
{
  for (guint h = 0; h < holds->len; h++) {
    const DrvVarHold *hold = &g_array_index (holds, DrvVarHold, h);

    DRV_AT (values, hold->row, hold->column) = hold->value;
  }
}

/* The covariance of every coefficient, equation by equation, with each held one. */
static DrvMat
covary_with_holds (DrvPool *pool, DrvMat g, DrvMat sigma, const GArray *holds)
{
  DrvMat covariance = drv_mat_new (pool, g.rows * sigma.rows, (int) holds->len);

  for (int h = 0; h < covariance.cols; h++) {
    const DrvVarHold *hold = &g_array_index (holds, DrvVarHold, h);

    for (int i = 0; i < covariance.rows; i++)
      DRV_AT (covariance, i, h) =
          DRV_AT (g, i % g.rows, hold->row) * DRV_AT (sigma, i / g.rows, hold->column);
  }
  return covariance;
}

/* The rows of `stacked` that belong to held coefficients, where an equation has k. */
static DrvMat
pick_holds (DrvPool *pool, DrvMat stacked, int k, const GArray *holds)
{
  DrvMat picked = drv_mat_new (pool, (int) holds->len, stacked.cols);

  for (int h = 0; h < picked.rows; h++) {
    const DrvVarHold *hold = &g_array_index (holds, DrvVarHold, h);

    drv_mat_assign (drv_mat_rows (picked, h, 1),
                    drv_mat_rows (stacked, hold->column * k + hold->row, 1));
  }
  return picked;
}

DrvMat
drv_var_holds_get_gain (DrvPool *pool, const DrvVarHolds *self, DrvMat g, DrvMat sigma)
{
  DrvMat covariance = covary_with_holds (pool, g, sigma, self->coef);
  DrvMat gain =
      drv_mat_sandwich (pool, covariance, pick_holds (pool, covariance, g.rows, self->coef));

  return (DrvMat){ g.rows, sigma.rows, g.rows, gain.data };
}

/* Turns least-squares coefficients into the GLS ones whose held elements are those of `wanted`. */
static void
restrict_coef (DrvPool *pool, DrvMat coef, DrvMat wanted, DrvMat covariance, const GArray *holds)
{
  DrvMat excess = pick_holds (pool, drv_mat_stack (coef), coef.rows, holds);

  drv_mat_add (excess, -1, pick_holds (pool, drv_mat_stack (wanted), coef.rows, holds));

  DrvMat weights = drv_mat_solve (pool, pick_holds (pool, covariance, coef.rows, holds), excess);

  drv_mat_add (drv_mat_stack (coef), -1, drv_mat_times (pool, covariance, weights));
}

static DrvMat
get_residuals (DrvPool *pool, DrvMat target, DrvMat regressors, DrvMat coef)
{
  DrvMat residuals = drv_mat_copy (pool, target);

  drv_mat_add (residuals, -1, drv_mat_times (pool, regressors, coef));
  return residuals;
}

static DrvVarFit
fit_given (DrvPool *pool,
           const DrvVarDesign *design,
           DrvVarOrder order,
           DrvMat beta,
           const GArray *holds)
{
  DrvVarFit fit = drv_var_estimate_given (pool, design, order, beta);
  DrvMat g = drv_mat_inverse_cross (pool, fit.regressors);
  DrvMat unrestricted = drv_mat_copy (pool, fit.coef), wanted = drv_mat_copy (pool, fit.coef);

  impose (wanted, holds);
  fit.loglik = -INFINITY;
  fit.converged = FALSE;
  for (int step = 0; step < MAX_STEPS && !fit.converged; step++) {
    g_autoptr (DrvPool) scratch = drv_pool_new ();
    DrvMat sigma = drv_mat_cross (scratch, fit.root, fit.root);
    double before = fit.loglik;

    drv_mat_assign (fit.coef, unrestricted);
    restrict_coef (scratch, fit.coef, wanted, covary_with_holds (scratch, g, sigma, holds), holds);
    impose (fit.coef, holds);
    drv_mat_assign (fit.root, drv_mat_triangle (scratch, get_residuals (scratch, design->target,
                                                                        fit.regressors, fit.coef)));
    fit.loglik = drv_var_get_loglik (design, drv_mat_log_det (fit.root));
    fit.converged = !(fit.loglik - before > GLS_TOLERANCE * fit.n_rows);
  }
  return fit;
}

/* The errors, scaled to unit covariance and stacked. */
static DrvMat
standardise (DrvPool *pool, const DrvVarFit *fit, DrvMat errors)
{
  DrvMat inverse = drv_mat_solve_upper (pool, fit->root, drv_mat_identity (pool, errors.cols));

  drv_mat_scale (inverse, sqrt (fit->n_rows));
  return drv_mat_stack (drv_mat_times (pool, errors, inverse));
}

/* What each element of β adds to the standardised fit, beyond what the free coefficients could. */
static DrvMat
differentiate (DrvPool *pool, const DrvVarFit *fit, const DrvVarDesign *design, const GArray *holds)
{
  DrvMat z = fit->regressors, g = drv_mat_inverse_cross (pool, z), levels = design->levels;
  DrvMat projected = drv_mat_times (pool, g, drv_mat_cross (pool, z, levels));
  DrvMat covariance =
      covary_with_holds (pool, g, drv_mat_cross (pool, fit->root, fit->root), holds);
  DrvMat zeros = drv_mat_new (pool, fit->coef.rows, fit->coef.cols);
  DrvMat slopes = drv_mat_new (pool, z.rows * fit->coef.cols, levels.cols * fit->order.rank);

  for (int i = 0; i < slopes.cols; i++) {
    DrvMat alpha = drv_mat_rows (fit->coef, design->outer.cols + i / levels.cols, 1);
    DrvMat change = drv_mat_times (pool, drv_mat_columns (levels, i % levels.cols, 1), alpha);
    DrvMat coef = drv_mat_times (pool, drv_mat_columns (projected, i % levels.cols, 1), alpha);

    restrict_coef (pool, coef, zeros, covariance, holds);
    drv_mat_assign (drv_mat_columns (slopes, i, 1),
                    standardise (pool, fit, get_residuals (pool, change, z, coef)));
  }
  return slopes;
}

DrvMat
drv_var_holds_pick_free (DrvPool *pool, const DrvVarHolds *self, DrvMat beta)
{
  DrvMat fixed = drv_mat_new (pool, beta.rows, beta.cols);
  DrvMat picks = drv_mat_new (pool, beta.rows * beta.cols, beta.rows * beta.cols);
  int count = 0;

  drv_mat_scale (drv_mat_rows (fixed, beta.cols, beta.rows - beta.cols), NAN);
  impose (fixed, self->beta);
  for (int i = 0; i < picks.rows; i++)
    if (isnan (fixed.data[i]))
      DRV_AT (picks, i, count++) = 1;
  return drv_mat_columns (picks, 0, count);
}

/* The Gauss-Newton change in β, which also takes its held elements to their values. */
static DrvMat
find_step (DrvPool *pool,
           const DrvVarFit *fit,
           const DrvVarDesign *design,
           const DrvVarHolds *holds)
{
  DrvMat slopes = differentiate (pool, fit, design, holds->coef);
  DrvMat picks = drv_var_holds_pick_free (pool, holds, fit->beta),
         step = drv_mat_copy (pool, fit->beta);
  DrvMat errors =
      standardise (pool, fit, get_residuals (pool, design->target, fit->regressors, fit->coef));

  impose (step, holds->beta);
  drv_mat_add (step, -1, fit->beta);
  errors = get_residuals (pool, errors, slopes, drv_mat_stack (step));

  DrvMat triangle =
      drv_mat_triangle (pool, drv_mat_join (pool, drv_mat_times (pool, slopes, picks), errors));
  DrvMat moves =
      drv_mat_solve_upper (pool, triangle, drv_mat_block (triangle, 0, picks.cols, picks.cols, 1));

  drv_mat_add (drv_mat_stack (step), 1, drv_mat_times (pool, picks, moves));
  return step;
}

/* Moves β along a step, halved until the likelihood rises, and returns the rise. The first step is
 * taken whole, since it is the one that brings β under the holds. */
static double
improve (DrvMat beta,
         const DrvVarDesign *design,
         DrvVarOrder order,
         const DrvVarHolds *holds,
         gboolean first)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvVarFit fit = fit_given (pool, design, order, beta, holds->coef);
  DrvMat step = find_step (pool, &fit, design, holds);

  for (int halving = 0; halving < MAX_HALVINGS; halving++) {
    DrvMat trial = drv_mat_copy (pool, beta);

    drv_mat_add (trial, ldexp (1, -halving), step);
    impose (trial, holds->beta);

    double rise =
        first ? INFINITY : fit_given (pool, design, order, trial, holds->coef).loglik - fit.loglik;
    if (rise > 0) {
      drv_mat_assign (beta, trial);
      return rise;
    }
  }
  return 0;
}

DrvVarFit
drv_var_estimate_held (DrvPool *pool,
                       const DrvVarDesign *design,
                       DrvVarOrder order,
                       DrvMat start,
                       const DrvVarMethod *method)
{
  DrvMat beta = drv_var_normalise (pool, start);
  gboolean settled = order.rank == 0;

  for (int step = 0; step < MAX_STEPS && !settled && !drv_job_is_cancelled (method->job); step++)
    settled = improve (beta, design, order, method->holds, step == 0) <
              method->tolerance * design->n_rows;

  DrvVarFit fit = fit_given (pool, design, order, beta, method->holds->coef);

  fit.converged &= settled;
  return fit;
}
