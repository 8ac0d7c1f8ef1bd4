/* Standard errors. Below, G = (Z′Z)⁻¹ and Σ is the errors' covariance, so that unrestricted
 * coefficients have the covariance Σ ⊗ G. */
#include "models/var/drv-var-estimate.h"

DrvMat
drv_var_normalise (DrvPool *pool, DrvMat vectors)
{
  DrvMat top = drv_mat_rows (vectors, 0, vectors.cols);
  DrvMat identity = drv_mat_identity (pool, vectors.cols);
  DrvMat normal = drv_mat_times (pool, vectors, drv_mat_solve (pool, top, identity));

  drv_mat_assign (drv_mat_rows (normal, 0, vectors.cols), identity);
  return normal;
}

/* With cofeatures b and basis J the covariance is (Σ − S) ⊗ G + S ⊗ J(J′Z′ZJ)⁻¹J′, where
 * S = Σb(b′Σb)⁻¹b′Σ (Anderson 1999). β converges fast enough to count as known. */
DrvMat
drv_var_get_coef_se (DrvPool *pool, const DrvVarFit *fit, DrvMat sigma, const DrvVarHolds *holds)
{
  DrvMat g = drv_mat_inverse_cross (pool, fit->regressors);
  DrvMat within = drv_mat_inverse_cross (pool, drv_mat_times (pool, fit->regressors, fit->basis));
  DrvMat reduced = drv_mat_times (pool, drv_mat_times (pool, fit->basis, within),
                                  drv_mat_transpose (pool, fit->basis));
  DrvMat spread = drv_mat_times (pool, sigma, fit->cofeatures);
  DrvMat share = drv_mat_sandwich (pool, spread, drv_mat_cross (pool, fit->cofeatures, spread));
  DrvMat se = drv_mat_new (pool, g.rows, sigma.rows);

  for (int e = 0; e < se.cols; e++)
    for (int i = 0; i < se.rows; i++)
      DRV_AT (se, i, e) = (DRV_AT (sigma, e, e) - share.data[e]) * DRV_AT (g, i, i) +
                          share.data[e] * DRV_AT (reduced, i, i);
  drv_mat_add (se, -1, drv_var_holds_get_gain (pool, holds, g, sigma));
  for (int i = 0; i < se.rows * se.cols; i++)
    se.data[i] = sqrt (se.data[i]);
  for (guint h = 0; h < holds->coef->len; h++) {
    const DrvVarHold *hold = &g_array_index (holds->coef, DrvVarHold, h);

    DRV_AT (se, hold->row, hold->column) = NAN;
  }
  return se;
}

/* The information in β is α′Σ⁻¹α ⊗ R′R, where R is the levels net of the other regressors (Johansen
 * 1995, section 13.3). The triangles of the two factors give that of their product. */
DrvMat
drv_var_get_beta_se (DrvPool *pool,
                     const DrvVarFit *fit,
                     const DrvVarDesign *design,
                     const DrvVarHolds *holds)
{
  int rank = fit->order.rank, size = fit->beta.rows, n = fit->coef.cols;
  DrvMat others = drv_mat_join (pool, design->outer, design->short_run);
  DrvMat levels =
      drv_mat_block (drv_mat_triangle (pool, drv_mat_join (pool, others, design->levels)),
                     others.cols, size, others.cols, size);
  DrvMat alpha = drv_mat_times (pool, drv_mat_rows (fit->coef, design->outer.cols, rank),
                                drv_mat_solve_upper (pool, fit->root, drv_mat_identity (pool, n)));
  DrvMat strength = drv_mat_triangle (pool, drv_mat_transpose (pool, alpha));
  DrvMat product = drv_mat_new (pool, rank * size, rank * size);

  for (int j = 0; j < rank; j++)
    for (int i = 0; i <= j; i++)
      drv_mat_add (drv_mat_block (product, i * size, size, j * size, size), DRV_AT (strength, i, j),
                   levels);

  DrvMat picks = drv_var_holds_pick_free (pool, holds, fit->beta);
  DrvMat inverse = drv_mat_inverse_cross (pool, drv_mat_times (pool, product, picks));
  DrvMat covariance =
      drv_mat_times (pool, drv_mat_times (pool, picks, inverse), drv_mat_transpose (pool, picks));
  DrvMat se = drv_mat_new (pool, size, rank);

  for (int i = 0; i < covariance.rows; i++)
    se.data[i] =
        DRV_AT (covariance, i, i) > 0 ? sqrt (DRV_AT (covariance, i, i) / fit->n_rows) : NAN;
  return se;
}
