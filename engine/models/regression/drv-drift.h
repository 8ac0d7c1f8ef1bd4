/* A regression with drifting coefficients, in state-space form. Coefficient j is state j, which is
 * diffuse unless it is held, and either stays still, is a random walk, or is the mean to which a
 * stationary AR(1) departure returns. Output j is the coefficient, and output k + j that mean. */
#pragma once

#include "models/regression/drv-regression.h"
#include "statespace/drv-likelihood.h"
#include "statespace/drv-smoother.h"

/* Outside knowledge, as one more observation: at `row`, Σ weight[j]·(state j) ~ N (mean, variance).
 */
typedef struct {
  int row;
  double mean, variance;
  double weight[DRV_REGRESSION_MAX_TERMS];
} DrvAnchor;

/* The ints are places in a vector of parameter values, or −1 for none. */
typedef struct {
  const DrvRegression *regression;
  int irregular, rho;
  int variance[DRV_REGRESSION_MAX_TERMS], phi[DRV_REGRESSION_MAX_TERMS];
  double held[DRV_REGRESSION_MAX_TERMS]; /* or NAN */
  GArray *anchors;
  GPtrArray *series; /* y, then one for each anchor */
} DrvDrift;

/* At first every coefficient is still, and the irregular's variance is parameter 0. */
void drv_drift_init (DrvDrift *self, const DrvRegression *regression);
void drv_drift_clear (DrvDrift *self);
void drv_drift_add_anchor (DrvDrift *self, const DrvAnchor *anchor);

/* For drv_ssm_model_get_problem(). */
DrvSsmModel drv_drift_get_model (const DrvDrift *self, int n_params);
/* Through the forecast period. */
DrvSmoothed *drv_drift_smooth (const DrvDrift *self, const double *values, GError **error);
/* Does nothing without --simulate. The draw starts from the smoothed coefficients. */
void drv_drift_report_simulation (const DrvDrift *self,
                                  const double *values,
                                  const DrvSmoothed *smoothed);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvDrift, drv_drift_clear)
