/* Granger causality, and the tests of the residuals. */
#include <gsl/gsl_cdf.h>

#include "models/var/drv-var.h"

#define MAX_NAMED_PAIRS 6

/* The unrestricted VAR in levels that the causality tests are made in. */
typedef struct {
  DrvVarFit fit;
  DrvMat inverse; /* (Z′Z)⁻¹ */
  int n_terms;
  int n_tested; /* lags */
} Levels;

/* For a VECM it has one more lag than is tested, which keeps the test's usual law whatever the rank
 * (Toda and Yamamoto 1995). FALSE if the data cannot bear that lag. */
static gboolean
fit_levels (Levels *self, DrvPool *pool, const DrvVar *model)
{
  DrvVarData data = model->data;
  DrvVarDesign design = model->design;
  DrvVarOrder order = { model->order.lags + data.is_vecm };

  data.is_vecm = FALSE;
  data.n_outer += data.n_inner;
  data.n_inner = 0;
  if (model->data.is_vecm &&
      (!drv_var_data_bears (&data, order.lags) ||
       !drv_var_design_init (&design, pool, &data, data.y, order.lags, NULL)))
    return FALSE;
  self->fit = drv_var_estimate_given (pool, &design, order, drv_mat_new (pool, 0, 0));
  self->inverse = drv_mat_inverse_cross (pool, self->fit.regressors);
  self->n_terms = data.n_outer;
  self->n_tested = model->order.lags;
  return TRUE;
}

/* Writes the F statistic, both degrees of freedom and p. A cause equal to the effect stands for all
 * the other series. */
static void
test_cause (const Levels *self, int cause, int effect, DrvMat row)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  const DrvVarFit *fit = &self->fit;
  int n = fit->coef.cols, df = fit->n_rows - fit->coef.rows, count = 0;
  DrvMat picks = drv_mat_new (pool, fit->coef.rows, self->n_tested * (cause == effect ? n - 1 : 1));

  for (int i = 0; i < self->n_tested * n; i++)
    if ((i % n == cause) != (cause == effect))
      DRV_AT (picks, self->n_terms + i, count++) = 1;

  DrvMat tested = drv_mat_cross (pool, picks, drv_mat_columns (fit->coef, effect, 1));
  DrvMat spread = drv_mat_times (
      pool, drv_mat_transpose (pool, drv_mat_times (pool, self->inverse, picks)), picks);
  const double *residual = &DRV_AT (fit->root, 0, effect);
  double wald = drv_dense_dot (tested.data, drv_mat_solve (pool, spread, tested).data, count) * df /
                drv_dense_dot (residual, residual, n);
  double values[] = { wald / count, count, df, gsl_cdf_fdist_Q (wald / count, count, df) };

  drv_mat_assign (row, (DrvMat){ 1, row.cols, 1, values });
}

static void
describe_causes (DrvTable *table, const GPtrArray *pairs, int n_pairs)
{
  g_autofree char *list = pairs->len ? g_strjoinv (", ", (char **) pairs->pdata) : NULL;

  if (list == NULL)
    drv_table_set_caption (table,
                           _ ("At the 5 per cent level, no series helps to predict another."));
  else if (pairs->len <= MAX_NAMED_PAIRS)
    drv_table_set_caption (
        table, _ ("At the 5 per cent level, the first series helps to predict the second in: %s."),
        list);
  else
    drv_table_set_caption (
        table,
        _ ("At the 5 per cent level, one series helps to predict the other in %d of the %d pairs."),
        (int) pairs->len, n_pairs);
}

void
drv_var_report_causality (const DrvVar *self)
{
  static const DrvChoice columns[] = {
    { "statistic", N_ ("Statistic") },
    { "df", N_ ("d.f.") },
    { "df_residual", N_ ("Residual d.f.") },
    { "p", N_ ("p-value") },
  };
  g_autoptr (DrvPool) pool = drv_pool_new ();
  Levels levels;

  if (!fit_levels (&levels, pool, self)) {
    drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("Granger causality is not tested: the data cannot bear the extra lag "
                            "that the test needs."));
    return;
  }

  char *const *names = self->data.names;
  int n = self->data.n, n_causes = n > 2 ? n : 1, rows = n * n_causes;
  DrvMat numbers = drv_mat_new (pool, rows, G_N_ELEMENTS (columns));
  g_autofree const char **texts = g_new (const char *, 3 * rows);
  g_autoptr (GPtrArray) pairs = g_ptr_array_new_null_terminated (0, g_free, TRUE);

  for (int row = 0; row < rows; row++) {
    int effect = row / n_causes, other = row % n_causes;
    int cause = other == n - 1 ? effect : other + (other >= effect);

    test_cause (&levels, cause, effect, drv_mat_rows (numbers, row, 1));
    texts[row] = cause == effect ? "all" : names[cause];
    texts[rows + row] = cause == effect ? _ ("All the others") : names[cause];
    texts[2 * rows + row] = names[effect];
    if (cause != effect && DRV_AT (numbers, row, numbers.cols - 1) < DRV_VAR_SIGNIFICANCE)
      g_ptr_array_add (pairs, g_strconcat (names[cause], " → ", names[effect], NULL));
  }

  DrvTable *table = drv_result_add_table (self->result, "granger", _ ("Granger causality"),
                                          DRV_PAGE_ESTIMATES, rows);

  table->folded = n > 4;
  drv_table_add_text (table, "cause", _ ("Cause"), texts, texts + rows);
  drv_table_add_text (table, "effect", _ ("Effect"), texts + 2 * rows, NULL);
  drv_var_add_columns (table, columns, numbers);
  describe_causes (table, pairs, n * (n - 1));
}

/* The residuals about their means, turned to have the identity as their covariance: a column for
 * each series. */
static DrvMat
whiten (DrvPool *pool, DrvMat residuals)
{
  DrvMat centred = drv_mat_transpose (pool, residuals);

  for (int i = 0; i < centred.cols; i++) {
    double mean = drv_mean (&DRV_AT (centred, 0, i), centred.rows);

    for (int t = 0; t < centred.rows; t++)
      DRV_AT (centred, t, i) -= mean;
  }

  DrvMat inverse = drv_mat_solve_upper (pool, drv_mat_triangle (pool, centred),
                                        drv_mat_identity (pool, centred.cols));

  drv_mat_scale (inverse, sqrt (centred.rows));
  return drv_mat_times (pool, centred, inverse);
}

/* The adjusted portmanteau test (Lütkepohl 2005, sections 4.4.3 and 8.4.1). */
static DrvTest
test_portmanteau (const DrvVar *self, DrvPool *pool, DrvMat white)
{
  int n = white.cols, rows = white.rows;
  int period = (int) drv_frequency_get_period (self->sample->frequency);
  int n_lags = MAX (MIN (MAX (2 * period, 12), rows / 4), self->order.lags + 3);
  double df = n * (n * n_lags - self->design.short_run.cols - self->order.rank) +
              drv_var_count_restrictions (&self->design, self->order);
  double statistic = 0;

  if (n_lags >= rows)
    return (DrvTest){ NAN, NAN, NAN };
  for (int lag = 1; lag <= n_lags && !drv_job_is_cancelled (self->job); lag++) {
    DrvMat products = drv_mat_cross (pool, drv_mat_rows (white, lag, rows - lag),
                                     drv_mat_rows (white, 0, rows - lag));

    statistic += drv_dense_dot (products.data, products.data, n * n) / (rows - lag);
  }
  return (DrvTest){ statistic, df, gsl_cdf_chisq_Q (statistic, df) };
}

/* Jarque and Bera's test, summed over the whitened series (Lütkepohl 2005, section 4.5). */
static DrvTest
test_normality (DrvMat white)
{
  double statistic = 0;

  for (int i = 0; i < white.cols; i++)
    statistic += drv_test_normality (&DRV_AT (white, 0, i), white.rows).statistic;
  return (DrvTest){ statistic, 2 * white.cols, gsl_cdf_chisq_Q (statistic, 2 * white.cols) };
}

static void
add_joint_tests (const DrvVar *self, DrvPool *pool)
{
  DrvMat white = whiten (pool, self->residuals);
  DrvTest memory = test_portmanteau (self, pool, white), shape = test_normality (white);
  DrvTable *table = drv_result_add_table (self->result, "joint_diagnostics",
                                          _ ("Joint residual tests"), DRV_PAGE_DIAGNOSTICS, 2);

  drv_table_add_text (
      table, "test", _ ("Test"), (const char *[]){ "portmanteau", "normality" },
      (const char *[]){ _ ("Autocorrelation (portmanteau)"), _ ("Normality (Jarque-Bera)") });
  drv_table_add_numbers (table, "statistic", _ ("Statistic"),
                         (double[]){ memory.statistic, shape.statistic });
  drv_table_add_numbers (table, "df", _ ("d.f."), (double[]){ memory.df, shape.df });
  drv_table_add_numbers (table, "p", _ ("p-value"), (double[]){ memory.p, shape.p });
  drv_table_set_caption (
      table, "%s",
      isnan (memory.p) ? _ ("There are too few residuals to test.")
      : memory.p < DRV_VAR_SIGNIFICANCE
          ? _ ("Taken together, the residuals are autocorrelated: more lags, or seasonal dummies, "
               "may help.")
          : _ ("Taken together, the residuals show no autocorrelation, at the 5 per cent level."));
}

static void
add_correlations (const DrvVar *self, DrvPool *pool, const double *spreads)
{
  int n = self->data.n;
  DrvMat factor = drv_mat_transpose (pool, self->dynamics.impact);
  DrvTable *table = drv_result_add_table (self->result, "residual_correlation",
                                          _ ("Residual correlations"), DRV_PAGE_DIAGNOSTICS, n);

  for (int i = 0; i < n; i++)
    drv_mat_scale (drv_mat_columns (factor, i, 1), 1 / spreads[i]);

  DrvMat correlations = drv_mat_cross (pool, factor, factor);

  drv_table_add_text (table, "name", _ ("Series"), (const char *const *) self->data.names, NULL);
  drv_table_add_numbers (table, "sd", _ ("Standard deviation"), spreads);
  for (int i = 0; i < n; i++) {
    g_autofree char *name = g_strconcat (self->data.names[i], "_correlation", NULL);

    drv_table_add_numbers (table, name, self->data.names[i], &DRV_AT (correlations, 0, i));
  }
  drv_table_set_caption (table, _ ("The stronger these correlations, the more the responses depend "
                                   "on the order of the series."));
}

static void
draw_fits (const DrvVar *self)
{
  DrvChart *chart = drv_var_add_chart (self, "fitted", _ ("Observed and fitted"));

  for (int i = 0; i < self->data.n; i++) {
    g_autofree char *name = drv_report_name_for (self->sample, "fitted", i);
    DrvPanel *panel = drv_chart_add_panel (chart, self->data.names[i]);

    drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_var_add_observed (self, i), DRV_COLOUR_DATA,
                   _ ("Observed"));
    drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_result_find_series (self->result, name),
                   DRV_COLOUR_SERIES + i, _ ("Fitted"));
  }
}

void
drv_var_report_residuals (const DrvVar *self)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  int n = self->data.n, lags = self->order.lags;
  g_autofree DrvMoments *fits = g_new (DrvMoments, n);
  g_autofree double *spreads = drv_doubles_new (n, 0);
  DrvMat means = drv_mat_transpose (pool, self->data.y), se = drv_mat_new (pool, means.rows, n);

  for (int i = 0; i < n; i++) {
    fits[i] = (DrvMoments){ &DRV_AT (means, 0, i), &DRV_AT (se, 0, i) };
    for (int shock = 0; shock <= i; shock++)
      spreads[i] = hypot (spreads[i], DRV_AT (self->dynamics.impact, i, shock));
    for (int t = 0; t < means.rows; t++) {
      fits[i].mean[t] -= t < lags ? NAN : DRV_AT (self->residuals, i, t - lags);
      fits[i].se[t] = t < lags ? NAN : spreads[i];
    }
  }
  add_joint_tests (self, pool);
  drv_report_residuals (self->result, self->sample, fits, lags);
  add_correlations (self, pool, spreads);
  draw_fits (self);
}
