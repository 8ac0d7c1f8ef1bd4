#include "numeric/drv-ols.h"
#include "support/drv-test.h"

#define N 40
#define SHORTEST 6

/* Three regimes' log-likelihood from its definition, by repeated weighted least squares. */
static double
fit_plainly (const double *y,
             const double *x,
             const int ends[3],
             gboolean one_slope,
             gboolean one_variance)
{
  double design[6][N] = { { 0 } }, weights[N], loglik = 0;
  double *columns[] = { design[0], design[1], design[2], design[3], design[4], design[5] };
  int regime[N];

  for (int t = 0; t < N; t++) {
    regime[t] = (t >= ends[0]) + (t >= ends[1]);
    design[regime[t]][t] = weights[t] = 1;
    design[3 + (one_slope ? 0 : regime[t])][t] = x[t];
  }
  for (int step = 0; step < (one_slope && !one_variance ? 30 : 1); step++) {
    g_autoptr (DrvOls) ols = drv_ols_new (y, columns, one_slope ? 4 : 6, N, weights, NULL, NULL);
    double squares[3] = { 0 }, counts[3] = { 0 };

    for (int t = 0; t < N; t++) {
      squares[one_variance ? 0 : regime[t]] += ols->residual[t] * ols->residual[t];
      counts[one_variance ? 0 : regime[t]]++;
    }
    loglik = 0;
    for (int t = 0; t < N; t++) {
      weights[t] = counts[one_variance ? 0 : regime[t]] / squares[one_variance ? 0 : regime[t]];
      loglik -= (log (2 * G_PI / weights[t]) + 1) / 2;
    }
  }
  return loglik;
}

/* On noise, where no split stands out and a heuristic would go astray. */
static void
test_against_every_split (void)
{
  for (int run = 0; run < 16; run++) {
    DrvRandom random = drv_random_make (run, 0);
    gboolean one_slope = run % 2, one_variance = run / 2 % 2;
    double y[N], x[N], best = -INFINITY;

    for (int t = 0; t < N; t++) {
      x[t] = (t ? x[t - 1] : 0) + drv_random_normal (&random);
      y[t] = x[t] + drv_random_normal (&random);
    }
    for (int a = SHORTEST; a < N; a++)
      for (int b = a + SHORTEST; b <= N - SHORTEST; b++)
        best = fmax (best, fit_plainly (y, x, (int[]){ a, b, N }, one_slope, one_variance));

    g_autoptr (DrvDataset) data =
        drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, N, "y", y, "x", x, NULL);
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "break --y y --x x --breaks 2 --variance %s %s",
                      one_variance ? "common" : "switching", one_slope ? "--common x" : "");
    drv_assert_near (drv_result_get_stat (result, "loglik"), best, 1e-6);
  }
}

static const double *
get_years (const DrvResult *result, const char *column)
{
  return drv_table_find_column (drv_result_find_table (result, "breaks"), column)->values;
}

static void
test_auto_recovers_regimes (void)
{
  double y[300], noise[300];
  DrvRandom random = drv_random_make (2, 0);

  for (int t = 0; t < 300; t++) {
    noise[t] = drv_random_normal (&random);
    y[t] = t % 17 == 5 ? NAN : (t < 80 ? 0 : t < 200 ? 8 : -5) + noise[t];
  }

  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, 300, "y", y, "noise", noise, NULL);
  g_autoptr (DrvResult) three = drv_test_fit (data, "break --y y --breaks auto");
  g_autoptr (DrvResult) one = drv_test_fit (data, "break --y noise --breaks auto");

  g_assert_cmpint (drv_result_find_table (three, "breaks")->n_rows, ==, 2);
  g_assert_cmpfloat (get_years (three, "date")[0], ==, 1979);
  g_assert_cmpfloat (get_years (three, "date")[1], ==, 2099);
  drv_assert_near (drv_test_column (three, "forecast", "mean")[0], -5, 0.3);
  g_assert_cmpint (drv_result_find_table (one, "breaks")->n_rows, ==, 0);
  g_assert_cmpfloat (drv_result_get_stat (one, "lr"), ==, 0);
}

/* Without a break, the p-value is uniform. */
static void
test_bootstrap_size (void)
{
  double y[60], mean = 0;

  for (int run = 0; run < 100; run++) {
    DrvRandom random = drv_random_make (run, 9);

    for (int t = 0; t < 60; t++)
      y[t] = drv_random_normal (&random);

    g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, 60, "y", y, NULL);
    g_autoptr (DrvResult) result = drv_test_fit (data, "break --y y --bootstrap 39 --seed %d", run);
    mean += drv_result_get_stat (result, "lr_p") / 100;
  }
  drv_assert_near (mean, 0.5, 0.09);
}

static void
test_nile (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (data, "break --y flow --bootstrap 99");

  drv_assert_near (drv_result_get_stat (result, "lr_p"), 0.01, 1e-12);
  g_assert_cmpfloat (get_years (result, "lower")[0], <, 1898);
  g_assert_cmpfloat (get_years (result, "upper")[0], >=, 1898);
  g_assert_cmpfloat (drv_test_column (result, "spells", "length")[0], ==, 28);
}

static void
test_constant_regressor (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) common = drv_test_fit (data, "break --y drivers --x law --common law");

  drv_test_refuse (data, "break --y drivers --x law", "“law” is constant within a regime");
  drv_test_refuse (data, "break --y drivers --x law --breaks 3", "“law” is constant");
  drv_test_refuse (data, "break --y drivers --x law --breaks auto", "“law” is constant");
  g_assert_cmpfloat (drv_result_get_param (common, "law", NULL), <, 0);
}

/* A pegged rate has no variance, so its likelihood would be infinite. */
static void
test_flat_stretch (void)
{
  double y[60];
  DrvRandom random = drv_random_make (4, 0);

  for (int t = 0; t < 60; t++)
    y[t] = t < 20 ? 1.1 : 3 + drv_random_normal (&random);

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, 60, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "break --y y");

  g_assert_cmpfloat (drv_result_get_param (result, "sigma2[1]", NULL), >, 1e-6);
  g_assert_true (drv_test_has_note (result, "would fit exactly"));
}

static void
test_advice (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile"), macro = drv_test_load ("us-macro");
  g_autoptr (DrvResult) sound = drv_test_fit (nile, "break --y flow");
  g_autoptr (DrvResult) tiny = drv_test_fit (nile, "break --y flow --trim 0 --breaks 2");
  g_autoptr (DrvResult) trending = drv_test_fit (macro, "break --y realgdp --log");

  g_assert_false (drv_test_has_note (sound, "accident") || drv_test_has_note (sound, "trend"));
  g_assert_true (drv_test_has_note (tiny, "has only 3 values"));
  g_assert_true (drv_test_has_note (trending, "retrace a trend"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/break/against-every-split", test_against_every_split);
  g_test_add_func ("/break/auto-recovers-regimes", test_auto_recovers_regimes);
  g_test_add_func ("/break/bootstrap-size", test_bootstrap_size);
  g_test_add_func ("/break/nile", test_nile);
  g_test_add_func ("/break/constant-regressor", test_constant_regressor);
  g_test_add_func ("/break/flat-stretch", test_flat_stretch);
  g_test_add_func ("/break/advice", test_advice);
  return g_test_run ();
}
