#include "support/drv-test.h"

static void
test_components_sum (void)
{
  static const char *const parts[] = {
    "trend", "seasonal", "cycle", "ar", "regression", "irregular"
  };
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "structural --y drivers --log --slope fixed --harmonics 2 --cycle --ar 1 "
                          "--x log(kms) --intervention level@1983-02 --intervention pulse@1981-12"
                          " --fix var_irregular=0.003 --fix var_level=1e-4 --fix var_seasonal=1e-6 "
                          "--fix var_cycle=1e-4 --fix cycle_period=40 --fix cycle_damping=0.9 "
                          "--fix ar1=0.3 --fix var_ar=1e-3");

  for (int t = 0; t < result->n; t++) {
    double sum = 0;

    for (gsize p = 0; p < G_N_ELEMENTS (parts); p++)
      sum += drv_test_series (result, parts[p])[t];
    drv_assert_near (sum, result->observed->values[t], 1e-9);
  }
}

static void
test_units (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) plain =
      drv_test_fit (data, "structural --y tbilrate --x infl --seasonal none");
  g_autoptr (DrvResult) scaled =
      drv_test_fit (data, "structural --y 1e9*tbilrate+1e14 --x 1e-8*infl --seasonal none");

  drv_assert_near (drv_result_get_param (scaled, "var_level", NULL) /
                       drv_result_get_param (plain, "var_level", NULL),
                   1e18, 1e15);
  drv_assert_near (drv_result_get_param (scaled, "1e-8*infl", NULL) /
                       drv_result_get_param (plain, "infl", NULL),
                   1e17, 1e14);
}

static void
test_threads (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  double logliks[2];

  for (int i = 0; i < 2; i++) {
    g_setenv ("DERIVA_THREADS", i ? "5" : "1", TRUE);

    g_autoptr (DrvResult) result =
        drv_test_fit (data, "structural --y gas --log --slope stochastic");
    logliks[i] = drv_result_get_stat (result, "loglik");
  }
  g_unsetenv ("DERIVA_THREADS");
  g_assert_cmpfloat (logliks[0], ==, logliks[1]);
}

static void
test_instruction_sets (void)
{
  static const char *const limits[] = { "portable", "avx2" };
  static const char *const command =
      "structural --y gas --log --slope stochastic --intervention pulse@1970-Q3";
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  g_autoptr (DrvResult) best = drv_test_fit (data, "%s", command);

  for (gsize i = 0; i < G_N_ELEMENTS (limits); i++) {
    g_setenv ("DERIVA_ISA", limits[i], TRUE);

    g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
    drv_assert_near (drv_result_get_stat (result, "loglik"), drv_result_get_stat (best, "loglik"),
                     1e-7);
  }
  g_unsetenv ("DERIVA_ISA");
}

/* Holding a coefficient is the same as subtracting its term. */
static void
test_held_coefficient (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) held =
      drv_test_fit (data, "structural --y tbilrate --x infl --seasonal none --fix infl=0.25");
  g_autoptr (DrvResult) moved =
      drv_test_fit (data, "structural --y tbilrate-0.25*infl --seasonal none");

  drv_assert_near (drv_result_get_stat (held, "loglik"), drv_result_get_stat (moved, "loglik"),
                   1e-6);
}

/* An autoregression held at nothing changes only the route: it rules out the differenced one. */
static void
test_routes_agree (void)
{
  static const char *const flags[] = { "--slope stochastic --seasonal-form dummy",
                                       "--harmonics 2 --x log(kms) --intervention level@1983-02",
                                       "--level none --seasonal none --x kms" };
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");

  for (gsize i = 0; i < G_N_ELEMENTS (flags); i++) {
    g_autoptr (DrvResult) quick = drv_test_fit (data, "structural --y drivers --log %s", flags[i]);
    g_autoptr (DrvResult) exact = drv_test_fit (
        data, "structural --y drivers --log %s --ar 1 --fix ar1=0 --fix var_ar=0", flags[i]);
    double quick_se, exact_se;

    drv_assert_near (drv_result_get_stat (quick, "loglik"), drv_result_get_stat (exact, "loglik"),
                     1e-6);
    drv_assert_near (drv_result_get_param (quick, "var_irregular", &quick_se) /
                         drv_result_get_param (exact, "var_irregular", &exact_se),
                     1, 1e-3);
    drv_assert_near (quick_se / exact_se, 1, 1e-2);
  }
}

/* Some 300 random starts find this peak a handful of times. */
static void
test_narrow_peak (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (data, "structural --y flow --cycle");

  drv_assert_near (drv_result_get_param (result, "cycle_period", NULL), 13.63, 0.02);
  g_assert_true (drv_test_has_note (result, "fixed wave"));
}

static void
test_logs_are_suggested (void)
{
  g_autoptr (DrvDataset) airline = drv_test_load ("airline");
  g_autoptr (DrvDataset) co2 = drv_test_load ("co2");
  g_autoptr (DrvResult) growing = drv_test_fit (airline, "structural --y passengers");
  g_autoptr (DrvResult) steady = drv_test_fit (co2, "structural --y co2");

  g_assert_true (drv_test_has_note (growing, "logs should fit better"));
  g_assert_false (drv_test_has_note (steady, "logs should fit better"));
}

static void
test_holdout (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) held = drv_test_fit (data, "structural --y flow --holdout 10");
  g_autoptr (DrvResult) cut = drv_test_fit (data, "structural --y flow --to 1960 --horizon 10");
  const double *flow = drv_dataset_lookup (data, "flow")->values;
  double absolute = 0, naive = 0;

  for (int h = 0; h < 10; h++)
    absolute += fabs (flow[90 + h] - drv_test_column (cut, "forecast", "mean")[h]) / 10;
  for (int t = 1; t < 90; t++)
    naive += fabs (flow[t] - flow[t - 1]) / 89;
  g_assert_cmpint (held->n, ==, 90);
  drv_assert_near (drv_result_get_stat (held, "holdout_mae"), absolute, 1e-6);
  drv_assert_near (drv_result_get_stat (held, "holdout_mase"), absolute / naive, 1e-9);
}

static void
test_future_regressors (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "structural --y unemp --seasonal none --x lag(infl,2) --horizon 5");

  g_assert_cmpint (drv_result_find_table (result, "forecast")->n_rows, ==, 2);
  g_assert_true (drv_test_has_note (result, "“lag(infl,2)” has none for 2010-Q2"));
}

static void
test_simulation_is_recovered (void)
{
  enum {
    N = 2000
  };
  g_autoptr (DrvDataset) blank = drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, NULL);
  g_autoptr (DrvResult) drawn =
      drv_test_fit (blank, "structural --y t --simulate --fix var_irregular=4 --fix var_level=1 "
                           "--fix var_seasonal=0.05");
  g_autofree double *y = drv_doubles_dup (drv_test_column (drawn, "simulation", "t"), N);
  int inside = 0;

  y[700] += 25;
  for (int t = 1400; t < N; t++)
    y[t] -= 25;

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "structural --y y --auto-interventions");

  drv_assert_near (drv_result_get_param (result, "var_irregular", NULL), 4, 0.6);
  drv_assert_near (drv_result_get_param (result, "var_level", NULL), 1, 0.3);
  drv_assert_near (drv_result_get_param (result, "pulse@2075-Q1", NULL), 25, 8);
  drv_assert_near (drv_result_get_param (result, "level@2250-Q1", NULL), -25, 8);
  for (int t = 0; t < N; t++)
    inside += fabs (drv_test_series (result, "seasonal")[t] -
                    drv_test_column (drawn, "simulation", "seasonal")[t]) <
              1.96 * drv_test_series (result, "seasonal_se")[t];
  drv_assert_near ((double) inside / N, 0.95, 0.03);
}

static void
test_refusals (void)
{
  static const char *const cases[][2] = {
    { "", "Choose a series" },
    { "--y driver", "no series named “driver”" },
    { "--y log(law)", "at 1969-01: logs need positive values" },
    { "--y law --to 1980-12", "“law” is constant" },
    { "--y t --slope fixed", "reproduce “t” exactly" },
    { "--y drivers --x kms --x 3*kms+1", "“3*kms+1” is collinear" },
    { "--y drivers --x law --intervention level@1983-02", "level@1983-02" },
    { "--y drivers --x season==2", "“season==2” is collinear" },
    { "--y drivers --intervention level@1969-01", "level@1969-01" },
    { "--y drivers --intervention level@1983", "Write it like 1969-01" },
    { "--y drivers --from 1990-01", "1990-01 is outside the data" },
    { "--y drivers --to 1969-08", "too few values" },
    { "--y drivers --harmonics 7", "at most 6 harmonics" },
    { "--y drivers --period 6.5 --seasonal-form dummy", "whole period" },
    { "--y drivers --level none --slope fixed", "needs a level" },
    { "--y drivers --fix var_level=-1", "var_level must be at least 0" },
    { "--y drivers --fix var_slope=1", "no parameter “var_slope”" },
    { "--y drivers --ar 1 --fix ar1=1", "not stationary" },
    { "--y drivers --confidence 95", "confidence must be" },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *command = g_strconcat ("structural ", cases[i][0], NULL);

    drv_test_refuse (data, command, cases[i][1]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/structural/components-sum", test_components_sum);
  g_test_add_func ("/structural/units", test_units);
  g_test_add_func ("/structural/threads", test_threads);
  g_test_add_func ("/structural/instruction-sets", test_instruction_sets);
  g_test_add_func ("/structural/held-coefficient", test_held_coefficient);
  g_test_add_func ("/structural/routes-agree", test_routes_agree);
  g_test_add_func ("/structural/narrow-peak", test_narrow_peak);
  g_test_add_func ("/structural/logs-are-suggested", test_logs_are_suggested);
  g_test_add_func ("/structural/holdout", test_holdout);
  g_test_add_func ("/structural/future-regressors", test_future_regressors);
  g_test_add_func ("/structural/simulation-is-recovered", test_simulation_is_recovered);
  g_test_add_func ("/structural/refusals", test_refusals);
  return g_test_run ();
}
