/* Standard errors, and held coefficients. Below, G = (Z′Z)⁻¹ and Σ is the errors' covariance, so
 * that unrestricted coefficients have the covariance Σ ⊗ G. */
#include "models/var/drv-var-estimate.h"

#define MAX_GLS_STEPS 1000
#define GLS_TOLERANCE 1e-14

DrvMat
drv_var_normalise (DrvPool *pool, DrvMat vectors)
{
  DrvMat top = drv_mat_rows (vectors, 0, vectors.cols);
  DrvMat identity = drv_mat_identity (pool, vectors.cols);
  DrvMat normal = drv_mat_times (pool, vectors, drv_mat_solve (pool, top, identity));

  drv_mat_assign (drv_mat_rows (normal, 0, vectors.cols), identity);
  return normal;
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
          DRV_AT (g, i % g.rows, hold->row) * DRV_AT (sigma, i / g.rows, hold->equation);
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
                    drv_mat_rows (stacked, hold->equation * k + hold->row, 1));
  }
  return picked;
}

/* The columns of a whole matrix, one under another. */
static DrvMat
stack (DrvMat a)
{
  return (DrvMat){ a.rows * a.cols, 1, a.rows * a.cols, a.data };
}

void
drv_var_hold (DrvPool *pool, DrvVarFit *fit, const DrvVarDesign *design, const GArray *holds)
{
  int k = fit->coef.rows;
  DrvMat g = drv_mat_inverse_cross (pool, fit->regressors);
  DrvMat unrestricted = drv_mat_copy (pool, fit->coef);
  DrvMat excess = pick_holds (pool, stack (unrestricted), k, holds);

  for (int h = 0; h < excess.rows; h++)
    excess.data[h] -= g_array_index (holds, DrvVarHold, h).value;
  fit->loglik = -INFINITY;
  fit->converged = FALSE;
  for (int step = 0; step < MAX_GLS_STEPS && !fit->converged; step++) {
    g_autoptr (DrvPool) scratch = drv_pool_new ();
    DrvMat covariance =
        covary_with_holds (scratch, g, drv_mat_cross (scratch, fit->root, fit->root), holds);
    DrvMat weights = drv_mat_solve (scratch, pick_holds (scratch, covariance, k, holds), excess);
    DrvMat residuals = drv_mat_copy (scratch, design->target);
    double before = fit->loglik;

    drv_mat_assign (fit->coef, unrestricted);
    drv_mat_add (stack (fit->coef), -1, drv_mat_times (scratch, covariance, weights));
    for (guint h = 0; h < holds->len; h++) {
      const DrvVarHold *hold = &g_array_index (holds, DrvVarHold, h);

      DRV_AT (fit->coef, hold->row, hold->equation) = hold->value;
    }
    drv_mat_add (residuals, -1, drv_mat_times (scratch, fit->regressors, fit->coef));
    drv_mat_assign (fit->root, drv_mat_triangle (scratch, residuals));
    fit->loglik = drv_var_get_loglik (design, drv_mat_log_det (fit->root));
    fit->converged = !(fit->loglik - before > GLS_TOLERANCE * fit->n_rows);
  }
}

/* The diagonal of A·B⁻¹·A′, as a column. */
static DrvMat
sandwich (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat left = drv_mat_transpose (pool, a), right = drv_mat_solve (pool, b, left);
  DrvMat diagonal = drv_mat_new (pool, a.rows, 1);

  for (int i = 0; i < a.rows; i++)
    diagonal.data[i] = drv_mat_dot (&DRV_AT (left, 0, i), &DRV_AT (right, 0, i), a.cols);
  return diagonal;
}

/* With cofeatures b and basis J the covariance is (Σ − S) ⊗ G + S ⊗ J(J′Z′ZJ)⁻¹J′, where
 * S = Σb(b′Σb)⁻¹b′Σ (Anderson 1999). β converges fast enough to count as known. */
DrvMat
drv_var_get_coef_se (DrvPool *pool, const DrvVarFit *fit, DrvMat sigma, const GArray *holds)
{
  DrvMat g = drv_mat_inverse_cross (pool, fit->regressors);
  DrvMat within = drv_mat_inverse_cross (pool, drv_mat_times (pool, fit->regressors, fit->basis));
  DrvMat reduced = drv_mat_times (pool, drv_mat_times (pool, fit->basis, within),
                                  drv_mat_transpose (pool, fit->basis));
  DrvMat spread = drv_mat_times (pool, sigma, fit->cofeatures);
  DrvMat share = sandwich (pool, spread, drv_mat_cross (pool, fit->cofeatures, spread));
  DrvMat se = drv_mat_new (pool, g.rows, sigma.rows);

  for (int e = 0; e < se.cols; e++)
    for (int i = 0; i < se.rows; i++)
      DRV_AT (se, i, e) = (DRV_AT (sigma, e, e) - share.data[e]) * DRV_AT (g, i, i) +
                          share.data[e] * DRV_AT (reduced, i, i);
  if (holds->len > 0) {
    DrvMat covariance = covary_with_holds (pool, g, sigma, holds);

    drv_mat_add (stack (se), -1,
                 sandwich (pool, covariance, pick_holds (pool, covariance, g.rows, holds)));
  }
  for (int i = 0; i < se.rows * se.cols; i++)
    se.data[i] = sqrt (se.data[i]);
  return se;
}

/* (α′Σ⁻¹α)⁻¹ ⊗ (R′R)⁻¹, where R is the levels below the identity, net of the other regressors
 * (Johansen 1995, section 13.3). */
DrvMat
drv_var_get_beta_se (DrvPool *pool, const DrvVarFit *fit, const DrvVarDesign *design, DrvMat sigma)
{
  int rank = fit->order.rank, n_free = design->levels.cols - rank;
  DrvMat alpha = drv_mat_transpose (pool, drv_mat_rows (fit->coef, design->outer.cols, rank));
  DrvMat strength = sandwich (pool, drv_mat_identity (pool, rank),
                              drv_mat_cross (pool, alpha, drv_mat_solve (pool, sigma, alpha)));
  DrvMat g = drv_mat_inverse_cross (
      pool, drv_mat_join (pool, drv_mat_columns (design->levels, rank, n_free),
                          drv_mat_join (pool, design->outer, design->short_run)));
  DrvMat se = drv_mat_new (pool, design->levels.cols, rank);

  for (int j = 0; j < rank; j++)
    for (int i = 0; i < se.rows; i++)
      DRV_AT (se, i, j) = i < rank ? NAN : sqrt (strength.data[j] * DRV_AT (g, i - rank, i - rank));
  return se;
}
