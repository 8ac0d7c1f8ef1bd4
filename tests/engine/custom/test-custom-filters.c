/* The filters against the exact one, and what they report. */
#include "support/drv-test.h"

/* Two series with gaps, correlated shocks on both sides, and matrices that vary. */
#define LINEAR                                                                                     \
  "param phi = 0.8 in (-1, 1)\n"                                                                   \
  "shock u variance 0.05\nshock v variance 0.002*wind\ncov u v = 0.008\n"                          \
  "shock e variance 0.4 + 0.01*wind\nshock f variance 0.55\ncov e f = 0.002*temp\n"                \
  "state a = 3.4 + phi*(a - 3.4) + u\nstate b = b + 0.02*(a - 3.4) + v\nstate c = a\n"             \
  "start a stationary\nstart c stationary\nstart b = 5 variance 0.3\n"                             \
  "observe log(ozone) = a + 0.03*(temp - 78) + e\nobserve log(solar) = b + 0.1*(c - 3.4) + f\n"    \
  "show gap = b - a\nshow ratio = exp(a)/b"

#define NOISY_AR                                                                                   \
  "param phi = 0.5 in (-1, 1)\nparam q = 1 in (0, inf)\nshock u variance q\nshock e variance 3\n"  \
  "state a = phi*a + u\nstart a stationary\nobserve rate = a + e"

static void
compare_series (const DrvResult *got, const DrvResult *want, const char *name, double tolerance)
{
  for (int t = 0; t < want->n; t++)
    drv_assert_near (drv_test_series (got, name)[t], drv_test_series (want, name)[t], tolerance);
}

static void
check_against_kalman (const char *flags, double tolerance, double loglik_tolerance)
{
  static const char *const names[] = { "a",
                                       "a_se",
                                       "a_filtered",
                                       "b",
                                       "c_se",
                                       "gap",
                                       "gap_se",
                                       "gap_filtered",
                                       "b_se",
                                       "fitted_log(ozone)",
                                       "signal_log(solar)" };
  g_autoptr (DrvDataset) air = drv_test_load ("new-york-air");
  const char *command = "custom --equations '" LINEAR "' --fix phi=0.8 --to 1973-07-10 --horizon 4";
  g_autoptr (DrvResult) exact = drv_test_fit (air, "%s", command);
  g_autoptr (DrvResult) result = drv_test_fit (air, "%s %s", command, flags);

  drv_assert_near (drv_result_get_stat (result, "loglik"), drv_result_get_stat (exact, "loglik"),
                   loglik_tolerance);
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    compare_series (result, exact, names[i], tolerance);
  compare_series (result, exact, "ratio", 10 * tolerance);
  compare_series (result, exact, "ratio_se", 10 * tolerance);
  for (int h = 0; h < 4; h++) {
    static const char *const columns[] = { "log(ozone)", "log(solar)_se", "log(ozone)_upper" };

    for (gsize i = 0; i < G_N_ELEMENTS (columns); i++)
      drv_assert_near (drv_test_column (result, "forecast", columns[i])[h],
                       drv_test_column (exact, "forecast", columns[i])[h], tolerance);
  }
}

static void
test_linear (void)
{
  check_against_kalman ("--filter ekf", 1e-9, 1e-9);
  check_against_kalman ("--filter iekf", 1e-9, 1e-9);
  check_against_kalman ("--filter second-order", 1e-9, 1e-9);
  check_against_kalman ("--filter monte-carlo --draws 50", 1e-9, 1e-9);
  check_against_kalman ("--filter particle --draws 20000", 0.04, 0.3);
}

static void
test_estimates (void)
{
  static const struct {
    const char *flags;
    double tolerance; /* in standard errors */
  } cases[] = {
    { "--filter ekf", 1e-3 },
    { "--filter monte-carlo --draws 20", 1e-3 },
    { "--filter particle", 0.5 },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("us-real-interest");
  g_autoptr (DrvResult) exact = drv_test_fit (data, "custom --equations '" NOISY_AR "'");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "custom --equations '" NOISY_AR "' %s", cases[i].flags);

    for (guint p = 0; p < exact->params->len; p++) {
      const DrvParam *want = exact->params->pdata[p], *got = result->params->pdata[p];

      drv_assert_near (got->value, want->value, cases[i].tolerance * want->se);
      drv_assert_near (got->se, want->se, cases[i].tolerance * want->se);
    }
  }
}

static void
test_threads (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-real-interest");
  g_autoptr (GPtrArray) results =
      g_ptr_array_new_with_free_func ((GDestroyNotify) drv_result_unref);

  for (int i = 0; i < 2; i++) {
    g_setenv ("DERIVA_THREADS", i ? "3" : "1", TRUE);
    g_ptr_array_add (results, drv_test_fit (data, "custom --equations '" NOISY_AR
                                                  "' --filter particle --draws 200"));
  }
  g_unsetenv ("DERIVA_THREADS");
  compare_series (results->pdata[0], results->pdata[1], "a", 0);
}

/* For a stationary AR(1) with known parameters, step h has the mean μ + φʰ(y − μ) and the variance
 * σ²(1 − φ²ʰ)/(1 − φ²), whatever is held out. */
static void
test_own_lags (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  const char *const flags[] = { "--horizon 5", "--holdout 5", "--horizon 5 --filter ekf" };

  for (gsize i = 0; i < G_N_ELEMENTS (flags); i++) {
    g_autoptr (DrvResult) result =
        drv_test_fit (nile,
                      "custom --equations 'shock e variance 100^2\nstate mu = mu\nstart mu = 900\n"
                      "observe flow = mu + 0.5*(lag(flow) - mu) + 0*lag(flow, 3)*mu + e' %s",
                      flags[i]);
    double last = result->observed->values[result->n - 1];

    for (int h = 1; h <= 5; h++) {
      drv_assert_near (drv_test_column (result, "forecast", "mean")[h - 1],
                       900 + pow (0.5, h) * (last - 900), 1e-6);
      drv_assert_near (drv_test_column (result, "forecast", "se")[h - 1],
                       100 * sqrt ((1 - pow (0.25, h)) / 0.75), 4);
    }
  }
}

/* Simulated futures start from the diffuse filter's last states, covariances and all. */
static void
test_own_lags_diffuse (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  const char *command = "custom --template tv-ar --y infl --ar 2 --fix var_irregular=0.5 "
                        "--fix var_const=0.2 --fix var_ar1=0.05 --fix var_ar2=0.05";
  g_autoptr (DrvResult) exact = drv_test_fit (data, "%s --horizon 1", command);
  g_autoptr (DrvResult) drawn = drv_test_fit (data, "%s --horizon 6", command);
  double se = drv_test_column (exact, "forecast", "se")[0];

  g_assert_false (drv_test_has_note (exact, "simulated futures"));
  drv_assert_near (drv_test_column (drawn, "forecast", "mean")[0],
                   drv_test_column (exact, "forecast", "mean")[0], 1e-8);
  drv_assert_near (drv_test_column (drawn, "forecast", "se")[0], se, 0.05 * se);
}

static void
test_comparison (void)
{
  g_autoptr (DrvDataset) air = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) result = drv_test_fit (
      air, "custom --compare --equations 'shock u variance 0.15\nshock e variance 250\n"
           "state a = 3.5 + 0.8*(a - 3.5) + u\nstart a stationary\nobserve ozone = exp(a) + e'");
  const double *gaps = drv_test_column (result, "filters", "rms_gap");

  g_assert_cmpint (drv_result_find_table (result, "filters")->n_rows, ==, 5);
  /* Linearising exp() overshoots, and the second-order term mends most of that. */
  g_assert_cmpfloat (drv_test_column (result, "filters", "bias")[0], >, 0.2);
  g_assert_cmpfloat (gaps[2], <, 0.6 * gaps[0]);
  drv_assert_near (drv_test_series (result, "a_ekf")[50],
                   drv_test_series (result, "a_filtered")[50], 0);
  g_assert_true (drv_test_has_note (result, "approximate"));
}

static void
test_blind_filter (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("eu-stock-returns");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "custom --equations 'shock u variance 0.05\nshock e variance 5\n"
                          "state h = 0.95*h + u\nstart h stationary\nobserve dax = exp(h/2)*e'");

  g_assert_true (drv_test_has_note (result, "learns nothing"));
}

static void
test_exact_fit (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (nile, "custom --template spline --y 2*t");

  g_assert_true (drv_test_has_note (result, "exactly"));
}

/* A series drawn from the model gives back its parameters. */
static void
test_simulation (void)
{
  enum {
    N = 3000
  };
  g_autofree double *ramp = drv_doubles_new (N, 0);

  ramp[N - 1] = 1;

  g_autoptr (DrvDataset) seed = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "rate", ramp, NULL);
  g_autoptr (DrvResult) drawn =
      drv_test_fit (seed, "custom --equations '" NOISY_AR "' --fix phi=0.9 --fix q=2 --simulate");
  g_autoptr (DrvDataset) data = drv_test_dataset_new (
      DRV_FREQUENCY_UNDATED, N, "rate", drv_test_column (drawn, "simulation", "rate"), NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "custom --equations '" NOISY_AR "'");

  drv_assert_near (drv_result_get_param (result, "phi", NULL), 0.9, 0.03);
  drv_assert_near (drv_result_get_param (result, "q", NULL), 2, 0.35);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/custom/filters/linear", test_linear);
  g_test_add_func ("/custom/filters/estimates", test_estimates);
  g_test_add_func ("/custom/filters/threads", test_threads);
  g_test_add_func ("/custom/filters/own-lags", test_own_lags);
  g_test_add_func ("/custom/filters/own-lags-diffuse", test_own_lags_diffuse);
  g_test_add_func ("/custom/filters/comparison", test_comparison);
  g_test_add_func ("/custom/filters/blind", test_blind_filter);
  g_test_add_func ("/custom/filters/exact-fit", test_exact_fit);
  g_test_add_func ("/custom/filters/simulation", test_simulation);
  return g_test_run ();
}
