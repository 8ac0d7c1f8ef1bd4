/* A test that coefficients are constant, against their having a variance.
 *
 * A variance of zero lies on the boundary, so neither χ² nor the normal law gives the p-value. The
 * statistic for the coefficient of x is the score of its variance,
 *
 *     S = Σ w(t)² / Σ e(t)²,    w(t) = φ·w(t + 1) + x(t)·e(t),
 *
 * in the least-squares residuals e. For a random walk φ = 1, and this is Nyblom's (1989) statistic;
 * for noise φ = 0, and it is a one-sided Breusch and Pagan (1979) test. Its law under constant
 * coefficients, for these very regressors, comes from refitting shuffled residuals. Each S is
 * standardised by that law, and the largest over the coefficients, and over φ where the alternative
 * leaves it open, is set against the largest of each shuffle. */
#pragma once

#include "models/regression/drv-regression.h"

typedef enum {
  DRV_CHANGE_DRIFT,
  DRV_CHANGE_NOISE,
  DRV_CHANGE_REVERTING,
} DrvChange;

/* Stats `constancy` and `constancy_p`, the table `constancy` and the finding, for the coefficients
 * marked in `tested`; nothing if there are none. The errors are AR(1) with this `rho`. FALSE only
 * when cancelled. */
gboolean drv_constancy_report (const DrvRegression *regression,
                               DrvChange change,
                               const gboolean *tested,
                               double rho,
                               GError **error);
