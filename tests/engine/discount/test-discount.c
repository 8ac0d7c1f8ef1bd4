#include <gsl/gsl_statistics_double.h>

#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"
#include "support/drv-test.h"

static double
get_rmse (const DrvResult *result, int first)
{
  return gsl_stats_sd_with_fixed_mean (drv_test_series (result, "residual") + first, 1,
                                       result->n - first, 0);
}

static void
assert_same_factors (const DrvResult *a, const DrvResult *b)
{
  g_assert_cmpuint (a->params->len, ==, b->params->len);
  for (guint i = 0; i < a->params->len; i++)
    drv_assert_near (((DrvParam *) a->params->pdata[i])->value,
                     ((DrvParam *) b->params->pdata[i])->value, 1e-4);
}

/* They forecast about as well as the structural model, in any units. */
static void
test_default_priors (void)
{
  static const struct {
    const char *data, *y, *flags;
    int three_years;
  } cases[] = { { "airline", "passengers", "--log", 36 },
                { "co2", "co2", "", 36 },
                { "uk-gas", "gas", "--log", 12 },
                { "seatbelts", "drivers", "--log", 36 } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DrvDataset) data = drv_test_load (cases[i].data);
    g_autofree char *rest =
        g_strdup_printf ("%s %s --slope stochastic", cases[i].y, cases[i].flags);
    g_autoptr (DrvResult) plain = drv_test_fit (data, "discount --y %s", rest);
    g_autoptr (DrvResult) scaled = drv_test_fit (data, "discount --y 1000000*%s", rest);
    g_autoptr (DrvResult) structural = drv_test_fit (data, "structural --y %s", rest);

    drv_assert_near (get_rmse (plain, cases[i].three_years) /
                         get_rmse (structural, cases[i].three_years),
                     1, 0.15);
    assert_same_factors (plain, scaled);
  }
}

static void
test_regressor_units (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) plain =
      drv_test_fit (data, "discount --y tbilrate --x infl --seasonal none");
  g_autoptr (DrvResult) scaled =
      drv_test_fit (data, "discount --y tbilrate/1e9 --x 1e6*infl --seasonal none");

  assert_same_factors (plain, scaled);
  drv_assert_near (drv_test_series (scaled, "coef_1e6*infl")[100] * 1e15,
                   drv_test_series (plain, "coef_infl")[100], 1e-4);
}

/* With nothing discounted and a vague prior, the smoother is least squares. */
static void
test_static_limit (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "discount --y tbilrate --x unemp --seasonal none --discount trend=1 "
                          "--fix discount_regression=1 --obs-variance concentrated "
                          "--prior-mean 0 --prior-variance 1e6");
  g_autofree double *ones = drv_doubles_new (data->n_rows, 1);
  g_autoptr (DrvOls) ols =
      drv_ols_new (drv_dataset_lookup (data, "tbilrate")->values,
                   (double *[]){ ones, drv_dataset_lookup (data, "unemp")->values }, 2,
                   data->n_rows, NULL, NULL, NULL);

  drv_assert_near (drv_test_series (result, "coef_unemp")[50], ols->coef[1], 1e-6);
  drv_assert_near (drv_test_series (result, "coef_unemp_se")[50], ols->se[1], 1e-6);
  drv_assert_near (drv_result_get_stat (result, "obs_variance"), ols->sigma2, 1e-4);
  g_assert_true (drv_test_has_note (result, "coefficients are fixed"));
}

static void
test_ignore_is_a_gap (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autofree double *y = drv_doubles_dup (drv_dataset_lookup (nile, "flow")->values, nile->n_rows);

  y[5] = NAN;
  g_autoptr (DrvDataset) holed =
      drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, nile->n_rows, "flow", y, NULL);
  g_autoptr (DrvResult) gap = drv_test_fit (holed, "discount --y flow");
  g_autoptr (DrvResult) ignored =
      drv_test_fit (nile, "discount --y flow --intervention ignore@1876");

  drv_assert_near (drv_result_get_stat (ignored, "loglik"), drv_result_get_stat (gap, "loglik"),
                   1e-9);
  drv_assert_near (drv_test_series (ignored, "level")[5], drv_test_series (gap, "level")[5], 1e-4);
}

static void
test_named_intervention (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "discount --y flow --intervention 'discount@1899#Aswan dam'");
  g_autoptr (DrvResult) shifted =
      drv_test_fit (data, "discount --y flow --intervention shift@1899");
  const DrvParam *factor = drv_result_find_param (result, "discount_trend@1899");
  const double *level = drv_test_series (shifted, "level");

  drv_assert_contains (factor->label, "Aswan dam");
  g_assert_cmpint (factor->status, ==, DRV_PARAM_ON_BOUND);
  g_assert_true (drv_test_has_note (result, "lower bound"));
  /* Cobb (1978): the means before and from 1899 are 1098 and 850. */
  drv_assert_near (level[28] - level[27], -248, 15);
}

/* At any of its points, the profile is the maximum with that factor held. */
static void
test_profile (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("airline");
  const char *command = "discount --y passengers --log --slope stochastic";
  g_autoptr (DrvResult) best = drv_test_fit (data, "%s", command);
  const double *grid = drv_test_column (best, "profile", "discount_trend");
  const double *logliks = drv_test_column (best, "profile", "discount_trend_loglik");
  double top = -INFINITY;
  g_autoptr (DrvResult) held =
      drv_test_fit (data, "%s --discount trend=%s", command, drv_number_to_text (grid[28]).text);

  for (int i = 0; i < drv_result_find_table (best, "profile")->n_rows; i++)
    top = fmax (top, logliks[i]);
  drv_assert_near (top, drv_result_get_stat (best, "loglik"), 1e-6);
  drv_assert_near (logliks[28], drv_result_get_stat (held, "loglik"), 0.02);
}

static void
test_draft (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("airline");
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (
      "discount --y passengers --log --slope stochastic --discount trend=0.8", NULL);
  g_autoptr (DrvResult) draft = drv_job_run (&(DrvJob){ spec, data, .draft = TRUE }, NULL);
  g_autoptr (DrvResult) full = drv_fit (spec, data, NULL, NULL);

  g_assert_true (draft->draft);
  g_assert_null (drv_result_find_table (draft, "profile"));
  assert_same_factors (draft, full);
}

static void
test_doubts (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("co2");
  g_autoptr (DrvResult) runaway =
      drv_test_fit (data, "discount --y co2 --discount trend=0.5 --discount seasonal=0.5");
  g_autoptr (DrvResult) vague = drv_test_fit (data, "discount --y co2 --prior-variance 1e9 "
                                                    "--discount trend=1 --discount seasonal=1");

  g_assert_true (drv_test_has_note (runaway, "grows without limit"));
  g_assert_true (drv_test_has_note (vague, "prior is vague"));
  g_assert_true (drv_test_has_note (vague, "lost to rounding"));
  g_assert_true (isnan (drv_test_series (vague, "level_se")[0]));
}

static void
test_refusals (void)
{
  static const char *const cases[][2] = {
    { "--discount trend=0", "discount_trend must be above 0 and at most 1" },
    { "--discount seasonal=1.2", "discount_seasonal" },
    { "--fix discount_trend=-1", "discount_trend" },
    { "--discount cycle=0.9", "cycle" },
    { "--half-life trend=0.2", "half-life of “trend”" },
    { "--half-life trend=5 --discount trend=0.9", "only one" },
    { "--variance-discount 0", "variance-discount" },
    { "--intervention discount@1955-01:seasonal=2", "discount_seasonal@1955-01" },
    { "--intervention discount@1961-01", "1961-01 is outside" },
    { "--intervention discount@1955-01:mean=2", "“mean” is not a setting" },
    { "--intervention ignore@1955-01:mean=2", "no settings" },
    { "--intervention shift@1955-01:variance=-1", "cannot be negative" },
    { "--burn-in 144", "too few" },
    { "--to 1949-12", "too few" },
    { "--x passengers*0+3", "collinear" },
    { "--discount trend=1e-9 --discount seasonal=1e-9", "breaks down at 19" },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("airline");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *command = g_strconcat ("discount --y passengers ", cases[i][0], NULL);

    drv_test_refuse (data, command, cases[i][1]);
  }

  g_autoptr (DrvResult) result =
      drv_test_fit (data, "discount --y passengers --estimate none --discount regression=0.9");
  g_assert_true (drv_test_has_note (result, "is not used"));
  g_assert_cmpint (drv_result_find_param (result, "discount_trend")->status, ==, DRV_PARAM_HELD);
}

/* In the steady state W = V(1 − δ)²/δ (West and Harrison 1997, section 2.4.2). */
static void
test_simulation (void)
{
  enum {
    N = 5000,
    SHIFT = 3000
  };
  g_autofree double *y = drv_doubles_new (N, 0);
  DrvRandom random = drv_random_make (1, 0);

  for (int t = 0; t < N; t++)
    y[t] = 3 * drv_random_normal (&random) + 1000 * (t >= SHIFT);

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "discount --y y --discount trend=0.8 --intervention shift@%d:mean=1000 --simulate",
      SHIFT + 1);
  const double *level = drv_test_column (result, "simulation", "level");
  double variance = drv_result_get_stat (result, "obs_variance");

  for (int t = 0; t < N; t++)
    y[t] = drv_test_column (result, "simulation", "y")[t] - level[t];
  drv_assert_near (drv_variance (y, N) / variance, 1, 0.08);
  drv_assert_near (drv_step_variance (level, SHIFT) / variance, 0.2 * 0.2 / 0.8, 0.005);
  drv_assert_near (level[SHIFT] - level[SHIFT - 1], 1000, 5);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/discount/default-priors", test_default_priors);
  g_test_add_func ("/discount/regressor-units", test_regressor_units);
  g_test_add_func ("/discount/static-limit", test_static_limit);
  g_test_add_func ("/discount/ignore-is-a-gap", test_ignore_is_a_gap);
  g_test_add_func ("/discount/named-intervention", test_named_intervention);
  g_test_add_func ("/discount/profile", test_profile);
  g_test_add_func ("/discount/draft", test_draft);
  g_test_add_func ("/discount/doubts", test_doubts);
  g_test_add_func ("/discount/simulation", test_simulation);
  g_test_add_func ("/discount/refusals", test_refusals);
  return g_test_run ();
}
