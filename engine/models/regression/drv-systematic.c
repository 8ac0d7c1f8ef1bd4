/* Belsley's (1973) systematic variation: β(t) = Γz(t) + u(t), which makes y a regression on every
 * product of a regressor and a z. */
#include "models/common/drv-suggest.h"
#include "models/regression/drv-ranking.h"
#include "models/regression/drv-scatter.h"

#define MAX_PRODUCTS 400

static const DrvChoice methods[] = {
  { "ols", N_ ("Least squares") },
  { "fgls", N_ ("Feasible GLS") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  { "z", DRV_OPTION_SERIES, N_ ("Coefficients depend on"),
    N_ ("Series that move the coefficients; leave it empty to search for them"),
    .flags = DRV_OPTION_REPEATS },
  DRV_REGRESSION_CONSTANT,
  { "method", DRV_OPTION_CHOICE, N_ ("Method"),
    N_ ("Feasible GLS lets the coefficients have noise of their own as well"), "ols",
    .choices = methods },
  { "window", DRV_OPTION_INTEGER, N_ ("Moving window"),
    N_ ("The periods in each window of the search; a fifth of the sample by default"), .min = 2,
    .max = DRV_MAX_ROWS, .flags = DRV_OPTION_ADVANCED },
  DRV_COMMON_NO_CONST,
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

typedef struct {
  DrvRegression regression;
  DrvDesign *design; /* the regressors, then their products with each z */
  struct {
    int x, z; /* z is −1 for the regressor itself */
  } factors[MAX_PRODUCTS];
  DrvOls *ols;
  DrvScatter *scatter; /* under FGLS */
} Systematic;

static void
clear_systematic (Systematic *self)
{
  drv_scatter_free (self->scatter);
  drv_ols_free (self->ols);
  drv_design_free (self->design);
  drv_regression_clear (&self->regression);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Systematic, clear_systematic)

static const DrvOls *
get_fit (const Systematic *self)
{
  return self->scatter ? self->scatter->gls : self->ols;
}

static gboolean
check_z (const DrvRegression *regression, GError **error)
{
  const DrvSample *sample = regression->sample;
  int count = regression->k;

  for (int j = 0; j < regression->k; j++)
    count += regression->varies[j] * sample->z.count;
  if (count > MAX_PRODUCTS)
    return drv_fail (error, "z", _ ("This model has %d coefficients, and the limit is %d."), count,
                     MAX_PRODUCTS);
  if (!drv_sample_require (sample, count + 2, error))
    return FALSE;

  g_autoptr (DrvDesign) design = drv_design_new (sample);
  g_autofree double *ones = drv_doubles_new (sample->n + sample->n_ahead, 1);

  drv_design_add (design, "const", ones, NAN);
  for (int i = 0; i < sample->z.count; i++)
    drv_design_add (design, sample->z.names[i], sample->z.values[i], NAN);

  g_autoptr (DrvOls) fit = drv_design_fit (design, NULL, error);
  if (fit == NULL)
    drv_error_blame (error, "z");
  return fit != NULL;
}

static gboolean
is_new (const DrvDesign *design, double *values)
{
  double *columns[MAX_PRODUCTS];

  for (int j = 0; j < design->k; j++)
    columns[j] = design->x[j];
  columns[design->k] = values;

  g_autoptr (DrvOls) fit =
      drv_ols_new (design->y, columns, design->k + 1, design->sample->n, NULL, NULL, NULL);
  return fit != NULL;
}

/* A z that is also a regressor, or a dummy, makes products that repeat other terms. The model is a
 * sound one without them. */
static void
add_product (Systematic *self, int j, int i)
{
  const DrvSample *sample = self->regression.sample;
  g_autofree char *name = g_strconcat (sample->x.names[j], ":", sample->z.names[i], NULL);
  g_autofree double *product = drv_doubles_dup (sample->x.values[j], sample->n + sample->n_ahead);
  double held = NAN;

  for (int t = 0; t < sample->n + sample->n_ahead; t++)
    product[t] *= sample->z.values[i][t];
  if (!drv_job_get_fixed (self->regression.job, name, &held) && !is_new (self->design, product)) {
    drv_result_add_note (self->regression.result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The term %s is left out: it is collinear with the others, which "
                            "carry its effect."),
                         name);
    return;
  }
  self->factors[self->design->n_terms].x = j;
  self->factors[self->design->n_terms].z = i;
  drv_design_add (self->design, name, product, held);
}

static gboolean
estimate (Systematic *self, GError **error)
{
  const DrvRegression *regression = &self->regression;

  self->design = drv_design_new (regression->sample);
  for (int j = 0; j < regression->k; j++) {
    const DrvDesignTerm *term = &regression->design->terms[j];

    self->factors[j].x = j;
    self->factors[j].z = -1;
    drv_design_add (self->design, term->name, term->values, term->held);
  }
  for (int i = 0; i < regression->sample->z.count; i++)
    for (int j = 0; j < regression->k && !drv_job_is_cancelled (regression->job); j++)
      if (regression->varies[j])
        add_product (self, j, i);

  self->ols = drv_design_fit (self->design, NULL, error);
  if (self->ols == NULL || !drv_regression_check_noise (regression, self->ols, error))
    return FALSE;
  if (drv_spec_is (regression->job->spec, "method", "ols")) {
    drv_regression_report_ols (regression, self->design, self->ols);
    return TRUE;
  }
  self->scatter = drv_scatter_new (regression, self->design, self->ols, DRV_SCATTER_MOMENTS, error);
  return self->scatter != NULL;
}

static double
get_weight (const Systematic *self, int t)
{
  return self->scatter ? 1 / self->scatter->noise[t] : 1;
}

/* The residual sum of squares of the regressors alone, on rows first…end − 1. Adds to `df`. */
static double
fit_span (const Systematic *self, int first, int end, int *df)
{
  g_autofree DrvRunning *fit = drv_running_new (self->regression.design->k);

  for (int t = first; t < end; t++)
    drv_running_add_design (fit, self->design, t, get_weight (self, t));
  *df += fit->count - fit->rank;
  return fit->rss;
}

/* Against the products with z; or without any, against each of a row of windows, that do not
 * overlap, having its own coefficients. */
static void
report_constancy (const Systematic *self, int window)
{
  const DrvRegression *regression = &self->regression;
  DrvResult *result = regression->result;
  gboolean has_z = regression->sample->z.count > 0;
  int n = regression->n, n_windows = MAX (n / window, 2), constant_df = 0;
  int df = has_z ? self->ols->n - self->ols->k : 0;
  double constant_rss = fit_span (self, 0, n, &constant_df), rss = has_z ? get_fit (self)->rss : 0;

  for (gint64 w = 0; w < n_windows && !has_z; w++)
    rss += fit_span (self, (int) (w * n / n_windows), (int) ((w + 1) * n / n_windows), &df);

  DrvTest test = drv_regression_test_f (constant_rss, rss, constant_df - df, df);
  if (isnan (test.p))
    return;

  DrvTable *table = drv_result_add_table (result, "constancy", _ ("Test of constant coefficients"),
                                          DRV_PAGE_ESTIMATES, 1);
  drv_table_add_numbers (table, "statistic", "F", &test.statistic);
  drv_table_add_numbers (table, "df", _ ("d.f."), &test.df);
  drv_table_add_numbers (table, "df_residual", _ ("Residual d.f."), &(double){ df });
  drv_table_add_numbers (table, "p", _ ("p-value"), &test.p);
  if (has_z)
    drv_table_set_caption (table,
                           _ ("Tests that the chosen series move none of the coefficients."));
  else
    drv_table_set_caption (
        table, _ ("Tests that %d consecutive parts of the sample have the same coefficients."),
        n_windows);
  drv_result_add_stat (result, "f_constancy", NULL, test.statistic);
  drv_result_add_stat (result, "f_constancy_p", NULL, test.p);
  drv_regression_report_verdict (regression, test.p);
}

/* Γz, the systematic part of each coefficient. */
static DrvPath *
find_paths (const Systematic *self)
{
  const DrvRegression *regression = &self->regression;
  DrvPath *paths = drv_regression_new_paths (regression, TRUE);
  double scale = self->scatter ? 1 : self->ols->sigma2, weights[MAX_PRODUCTS];

  for (int j = 0; j < regression->k; j++) {
    for (int t = 0; t < regression->n && !drv_job_is_cancelled (regression->job); t++) {
      double variance;

      for (int i = 0; i < self->design->n_terms; i++)
        weights[i] = self->factors[i].x != j  ? 0
                     : self->factors[i].z < 0 ? 1
                                              : regression->sample->z.values[self->factors[i].z][t];
      paths[j].smoothed.mean[t] =
          drv_design_combine (self->design, get_fit (self), weights, &variance);
      paths[j].smoothed.se[t] = sqrt (scale * variance);
    }
  }
  return paths;
}

static void
write_equation (const Systematic *self)
{
  const DrvRegression *regression = &self->regression;
  const DrvSample *sample = regression->sample;
  double still[DRV_REGRESSION_MAX_TERMS];

  for (int j = 0; j < regression->k; j++)
    still[j] = regression->varies[j] && (sample->z.count > 0 || self->scatter)
                   ? NAN
                   : drv_design_get_coefficient (self->design, get_fit (self), j);

  g_autoptr (GString) text = drv_regression_start_equation (regression, still);
  if (self->scatter == NULL || (sample->has_constant && !regression->varies[0]))
    g_string_append (text, " + ε(t)");
  for (int j = 0; j < regression->k; j++) {
    if (!isnan (still[j]))
      continue;
    g_string_append_printf (text, "\nβ%d(t) = ", j);
    for (int i = 0; i < self->design->n_terms; i++)
      if (self->factors[i].x == j)
        drv_report_append_term (text, drv_design_get_coefficient (self->design, get_fit (self), i),
                                self->factors[i].z < 0 ? NULL
                                                       : sample->z.names[self->factors[i].z]);
    if (self->scatter != NULL)
      g_string_append_printf (text, " + u%d(t)", j);
  }
  drv_result_set_equation (regression->result, "%s", text->str);
}

static gboolean
report (const Systematic *self, const DrvRolling *rolling, int window, GError **error)
{
  const DrvRegression *regression = &self->regression;
  const double *noise = self->scatter ? self->scatter->noise : NULL;
  g_autofree DrvPath *paths = find_paths (self);
  gboolean has_z = regression->sample->z.count > 0;

  drv_regression_report_paths (regression, has_z ? paths : rolling->paths,
                               has_z ? NULL : rolling->df, NULL);
  if (!drv_ranking_report (regression, rolling, window, error))
    return FALSE;
  if (!has_z)
    drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Until a series is chosen to move them, the coefficients drawn are "
                            "those of the %d periods up to each date."),
                         window);
  report_constancy (self, window);
  write_equation (self);
  drv_regression_report_residuals (regression, self->design, get_fit (self), noise);
  drv_regression_report_forecast (regression, self->design, get_fit (self), noise);
  drv_regression_report_simulation (regression, paths, noise ? self->scatter->variances : NULL,
                                    noise ? 0 : self->ols->sigma2);
  return TRUE;
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (Systematic) self = { 0 };
  DrvRegression *regression = &self.regression;

  if (!drv_regression_init (regression, job, "", result, error) || !check_z (regression, error))
    return FALSE;

  int usual = MAX (regression->n / 5, MIN (4 * regression->k, regression->n / 2));
  int window = drv_spec_get_int (job->spec, "window", MAX (usual, regression->k + 1));

  if (!drv_rolling_check_window (regression, window, error) || !estimate (&self, error))
    return FALSE;

  g_autoptr (DrvRolling) rolling = drv_rolling_new (regression, window, error);
  return rolling != NULL && report (&self, rolling, window, error);
}

const DrvModel drv_model_systematic = {
  .name = "systematic",
  .family = DRV_FAMILY_REGRESSION,
  .label = N_ ("Systematic coefficients"),
  .summary = N_ ("Belsley’s regression: other series move the coefficients, and a search ranks "
                 "the likely ones."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_regressor,
};
