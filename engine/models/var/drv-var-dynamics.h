/* How a fitted VAR or VECM moves. Everything here comes from the fit's own coefficients, so it
 * honours whatever restrictions they obey. Paths have a column for each date. */
#pragma once

#include "models/var/drv-var-estimate.h"

/* The model in levels: yₜ = A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + Φdₜ + εₜ. */
typedef struct {
  int n, lags;
  DrvMat past;  /* [Aₚ … A₁]′, so that an equation lines up with a stretch of a path */
  DrvMat terms; /* Φ′ */
  /* The lower Cholesky factor of ε's covariance: over T − k in a VAR, and over T in a VECM. */
  DrvMat impact;
} DrvVarDynamics;

DrvVarDynamics drv_var_dynamics_make (DrvPool *pool, const DrvVarData *data, const DrvVarFit *fit);
/* The data at the `lags` dates before row `first`, then Φd for `length` dates. */
DrvMat drv_var_dynamics_start_path (DrvPool *pool,
                                    const DrvVarDynamics *self,
                                    const DrvVarData *data,
                                    int first,
                                    int length);
/* Adds to each date after the first `lags` what the dates before it bring. */
void drv_var_dynamics_propagate (const DrvVarDynamics *self, DrvMat path);
/* From row `lags` on. */
DrvMat
drv_var_dynamics_get_residuals (DrvPool *pool, const DrvVarDynamics *self, const DrvVarData *data);
/* A row for each step from 0, and the column shock·n + response. */
DrvMat drv_var_dynamics_respond (DrvPool *pool, const DrvVarDynamics *self, int n_steps);
/* Running sums down each column, in place. */
void drv_var_accumulate (DrvMat responses);

/* The companion matrix's eigenvalues, largest first, as columns of moduli, real and imaginary
 * parts; but not the n − r unit roots that a VECM imposes. */
DrvMat drv_var_find_roots (DrvPool *pool, const DrvVarFit *fit);
/* A stable VECM's Beveridge-Nelson cycles, NAN at the first lags − 1 dates. */
DrvMat drv_var_find_cycles (DrvPool *pool,
                            const DrvVarData *data,
                            const DrvVarFit *fit,
                            const DrvVarDynamics *dynamics);
