/* What the time-varying regressions share: y = x′β(t) + ε, its least-squares fit with constant
 * coefficients as the yardstick, and one way of reporting the coefficients' paths. */
#pragma once

#include "models/common/drv-report.h"
#include "models/regression/drv-design.h"
#include "numeric/drv-estimator.h"
#include "numeric/drv-stats.h"

#define DRV_REGRESSION_MAX_TERMS 100
#define DRV_REGRESSION_SIGNIFICANCE 0.05

/* clang-format off */
#define DRV_REGRESSION_CONSTANT \
  { "constant", DRV_OPTION_REGRESSORS, N_("Constant coefficients"), \
    N_("Coefficients that stay the same through the sample"), .flags = DRV_OPTION_REPEATS }
/* clang-format on */

typedef struct {
  const DrvJob *job;
  DrvResult *result;
  DrvSample *sample;
  int n, k;          /* rows, and regressors with the constant */
  DrvDesign *design; /* term j is regressor j */
  DrvOls *ols;
  gboolean *varies;    /* FALSE for those in --constant */
  double *mean_square; /* of each regressor */
} DrvRegression;

/* drv-regression.c */

/* The coefficient of X is the parameter PREFIX + X, for --fix. */
gboolean drv_regression_init (DrvRegression *self,
                              const DrvJob *job,
                              const char *prefix,
                              DrvResult *result,
                              GError **error);
void drv_regression_clear (DrvRegression *self);
gboolean drv_regression_is_intercept (const DrvRegression *self, int j);
/* Refuses a fit of y that leaves no residuals. */
gboolean drv_regression_check_noise (const DrvRegression *self, const DrvOls *fit, GError **error);
/* Declares `var_X` for regressor j. `scale` is the largest plausible variance that it adds to y. */
int drv_regression_add_variance (const DrvRegression *self,
                                 DrvParams *params,
                                 int j,
                                 double share,
                                 double scale);
/* Applies --fix, and refuses a regressor whose name would hide one of these parameters, or a sample
 * too short for them. */
gboolean
drv_regression_finish_params (const DrvRegression *self, DrvParams *params, GError **error);
/* Sets the problem's random starts: so many, or in a long sample fewer, and in its draft none. */
void drv_regression_plan_search (const DrvRegression *self,
                                 int min_climbs,
                                 int max_climbs,
                                 DrvProblem *problem);
/* The F test of `n_restrictions`, from the sums of squares with them and without. */
DrvTest drv_regression_test_f (double restricted, double rss, int n_restrictions, int df);

/* drv-regression-report.c */

/* k paths of n, with only the smoothed estimates or only the filtered ones, all NAN. One g_free().
 */
DrvPath *drv_regression_new_paths (const DrvRegression *self, gboolean smoothed);
/* Series `coef_X` and `contribution_X`, and their charts. Paths that are only filtered are too
 * noisy for contributions, which then use least squares; `df` makes their bands Student's t, at
 * each date. `signal` is drawn with y; NULL is the contributions' sum. */
void drv_regression_report_paths (const DrvRegression *self,
                                  const DrvPath *paths,
                                  const double *df,
                                  const double *signal);
/* Residuals and forecasts of y = x′β + error, for any design on the sample. The errors' variances
 * are in `noise`, through the forecast period; with NULL they are the fit's own σ², and forecasts
 * follow Student's t. */
void drv_regression_report_residuals (const DrvRegression *self,
                                      const DrvDesign *design,
                                      const DrvOls *fit,
                                      const double *noise);
void drv_regression_report_forecast (const DrvRegression *self,
                                     const DrvDesign *design,
                                     const DrvOls *fit,
                                     const double *noise);
/* The parameters, likelihood, σ and R² of ordinary least squares. */
void
drv_regression_report_ols (const DrvRegression *self, const DrvDesign *design, const DrvOls *fit);
/* The finding of a test of constant coefficients, under the charts. */
void drv_regression_report_verdict (const DrvRegression *self, double p);
/* The finding that coefficient j has no variance, with a button to make it constant. */
void drv_regression_report_still (const DrvRegression *self, int j);
/* For --simulate. Coefficient j is centres[j].smoothed.mean, or without `centres` its OLS value,
 * plus noise of variances[j] (optional); the error's variance is `sigma2`. */
void drv_regression_report_simulation (const DrvRegression *self,
                                       const DrvPath *centres,
                                       const double *variances,
                                       double sigma2);
/* The table `simulation`, from n drawn values of y and of each coefficient, `stride` apart. */
void drv_regression_report_drawn (const DrvRegression *self, const double *drawn, gsize stride);
/* "Constant", or "Coefficient of X". */
char *drv_regression_dup_label (const DrvRegression *self, int j);

/* Starts "y = β0(t) + β1(t)·X − 0.7·W". `values` has each coefficient, or NAN for one that moves.
 */
GString *drv_regression_start_equation (const DrvRegression *self, const double *values);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvRegression, drv_regression_clear)
