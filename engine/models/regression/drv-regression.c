#include "models/regression/drv-regression.h"

#include <gsl/gsl_cdf.h>

#include "models/common/drv-terms.h"

/* Residuals below this share of y's sum of squares are rounding error. */
#define EXACT_FIT 1e-26
#define SMALLEST_MEAN_SQUARE 1e-140
/* Beyond so many rows a climb is slow, and chance makes few rival peaks. */
#define LONG_SAMPLE 2000
#define FEWEST_CLIMBS 4

static gboolean
read_constants (DrvRegression *self, GError **error)
{
  const char *const *constants = drv_spec_get_list (self->job->spec, "constant");
  const char *const *names = (const char *const *) self->sample->x.names;

  for (int j = 0; j < self->k; j++)
    self->varies[j] = !g_strv_contains (constants, names[j]);
  for (; *constants != NULL; constants++) {
    if (g_strv_contains (names, *constants))
      continue;
    drv_set_error (error, "constant",
                   _ ("“%s” is not among the regressors, so its coefficient cannot be constant."),
                   *constants);
    drv_error_offer (error, drv_action_new (_ ("Let All Vary"), "constant", "", NULL));
    return FALSE;
  }
  return TRUE;
}

static gboolean
add_regressor (DrvRegression *self, int j, const char *prefix, GError **error)
{
  const char *name = self->sample->x.names[j];
  const double *x = self->sample->x.values[j];
  g_autofree char *param = g_strconcat (prefix, name, NULL);
  gboolean is_zero = TRUE;
  double held = NAN;

  for (int t = 0; t < self->n; t++) {
    self->mean_square[j] += x[t] * x[t] / self->n;
    is_zero &= x[t] == 0;
  }
  if (is_zero)
    return drv_fail (error, "x",
                     _ ("“%s” is zero throughout the sample, so its effect cannot be estimated."),
                     name);
  if (self->mean_square[j] < SMALLEST_MEAN_SQUARE)
    return drv_fail (error, "x", _ ("“%s” is too small. Multiply it by a power of ten."), name);
  drv_job_get_fixed (self->job, param, &held);
  drv_design_add (self->design, name, x, held);
  return TRUE;
}

gboolean
drv_regression_init (DrvRegression *self,
                     const DrvJob *job,
                     const char *prefix,
                     DrvResult *result,
                     GError **error)
{
  self->job = job;
  self->result = result;
  self->sample = drv_sample_new (job, DRV_SAMPLE_GAPS | DRV_SAMPLE_CONSTANT, result, error);
  if (self->sample == NULL)
    return FALSE;
  self->n = self->sample->n;
  self->k = self->sample->x.count;
  if (self->k == 0)
    return drv_fail (error, "x", _ ("A regression without a constant needs a regressor."));
  if (self->k > DRV_REGRESSION_MAX_TERMS)
    return drv_fail (error, "x", _ ("This model has %d coefficients, and the limit is %d."),
                     self->k, DRV_REGRESSION_MAX_TERMS);

  self->design = drv_design_new (self->sample);
  self->varies = g_new0 (gboolean, self->k);
  self->mean_square = drv_doubles_new (self->k, 0);
  for (int j = 0; j < self->k; j++)
    if (!add_regressor (self, j, prefix, error))
      return FALSE;
  if (!read_constants (self, error) || !drv_sample_require (self->sample, self->k + 2, error))
    return FALSE;
  self->ols = drv_design_fit (self->design, NULL, error);
  return self->ols != NULL && drv_regression_check_noise (self, self->ols, error);
}

void
drv_regression_clear (DrvRegression *self)
{
  drv_design_free (self->design);
  drv_sample_free (self->sample);
  drv_ols_free (self->ols);
  g_free (self->varies);
  g_free (self->mean_square);
}

gboolean
drv_regression_is_intercept (const DrvRegression *self, int j)
{
  return j == 0 && self->sample->has_constant;
}

gboolean
drv_regression_check_noise (const DrvRegression *self, const DrvOls *fit, GError **error)
{
  const double *y = self->sample->y.values[0];
  double squares = 0;

  for (int t = 0; t < self->n; t++)
    squares += isnan (y[t]) ? 0 : y[t] * y[t];
  if (!isfinite (fit->rss))
    return drv_fail (error, "fix",
                     _ ("The likelihood cannot be computed with the parameters held at these "
                        "values."));
  return fit->rss > EXACT_FIT * squares ||
         drv_fail (error, "x",
                   _ ("The regressors reproduce “%s” exactly, so there is nothing left to "
                      "estimate. Remove one of them."),
                   self->result->subject);
}

int
drv_regression_add_variance (const DrvRegression *self,
                             DrvParams *params,
                             int j,
                             double share,
                             double scale)
{
  const char *regressor = self->sample->x.names[j];
  g_autofree char *name = g_strconcat ("var_", regressor, NULL);
  g_autofree char *label =
      drv_regression_is_intercept (self, j)
          ? g_strdup (_ ("Variance of the constant"))
          : g_strdup_printf (_ ("Variance of the coefficient of %s"), regressor);

  scale /= self->mean_square[j];
  return drv_params_add_variance (params, name, label, share * scale, scale);
}

gboolean
drv_regression_finish_params (const DrvRegression *self, DrvParams *params, GError **error)
{
  return drv_terms_check_names (self->sample->x.names, params, error) &&
         drv_params_apply_fixes (params, self->job, error) &&
         drv_sample_require (self->sample, self->design->k + params->n_free + 1, error);
}

void
drv_regression_plan_search (const DrvRegression *self,
                            int min_climbs,
                            int max_climbs,
                            DrvProblem *problem)
{
  double share = fmin ((double) LONG_SAMPLE / self->n, 1);

  problem->no_probing = self->n > LONG_SAMPLE && drv_job_defer (self->job, self->result);
  if (problem->no_probing)
    return;
  problem->min_climbs = MAX ((int) (share * min_climbs), FEWEST_CLIMBS);
  problem->max_climbs = MAX ((int) (share * max_climbs), FEWEST_CLIMBS);
}

DrvTest
drv_regression_test_f (double restricted, double rss, int n_restrictions, int df)
{
  if (n_restrictions < 1 || df < 1 || !(rss > 0))
    return (DrvTest){ NAN, NAN, NAN };

  double f = fmax (restricted - rss, 0) / n_restrictions / (rss / df);
  return (DrvTest){ f, n_restrictions, gsl_cdf_fdist_Q (f, n_restrictions, df) };
}
