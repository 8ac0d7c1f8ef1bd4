#include "support/drv-test.h"

#define AIRLINE "arima --y passengers --log --order 0,1,1 --seasonal-order 0,1,1"

static double
get_param (const DrvResult *result, const char *name)
{
  return drv_result_get_param (result, name, NULL);
}

static double
get_loglik (const DrvResult *result)
{
  return drv_result_get_stat (result, "loglik");
}

/* (1 − 0.5B)(1 − B)(y − 2x) = (1 − 0.6B⁴)ε, with a share of gaps before the last twelve rows. */
static DrvDataset *
draw_series (int n, guint64 seed, double gaps, double **truth)
{
  DrvRandom random = drv_random_make (seed, 0);
  g_autofree double *x = drv_doubles_new (n, 0), *y = drv_doubles_new (n, 0);
  double shocks[4] = { 0 }, change = 0, level = 0;

  if (truth != NULL)
    *truth = drv_doubles_new (n, 0);
  for (int step = 0; step < n + 40; step++) {
    double shock = drv_random_normal (&random);
    int t = step - 40;

    change = 0.5 * change + shock - 0.6 * shocks[step % 4];
    shocks[step % 4] = shock;
    level += change;
    if (t < 0)
      continue;
    x[t] = drv_random_normal (&random);
    y[t] = level + 2 * x[t];
    if (truth != NULL)
      (*truth)[t] = y[t];
    if (drv_random_uniform (&random) < gaps && t > 0 && t < n - 13)
      y[t] = NAN;
  }
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, n, "y", y, "x", x, NULL);
}

static void
test_coverage (gconstpointer gaps)
{
  enum {
    N = 212,
    DRAWS = 300
  };
  double forecasts = 0, coefficients = 0, filled = 0, n_filled = 0;

  for (int draw = 0; draw < DRAWS; draw++) {
    g_autofree double *truth = NULL;
    g_autoptr (DrvDataset) data = draw_series (N, draw, gaps ? 0.04 : 0, &truth);
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "arima --y y --x x --order 1,1,0 --seasonal-order 0,0,1 --holdout 12");
    const DrvParam *x = drv_result_find_param (result, "x");

    forecasts += drv_result_get_stat (result, "holdout_coverage") / DRAWS;
    coefficients += (fabs (x->value - 2) < 1.96 * x->se) / (double) DRAWS;
    for (int t = 0; t < result->n; t++) {
      if (!isnan (result->observed->values[t]))
        continue;
      n_filled++;
      filled += fabs (drv_test_series (result, "interpolated")[t] - truth[t]) <
                1.96 * drv_test_series (result, "interpolated_se")[t];
    }
  }
  g_test_message ("forecasts %.3f, coefficient %.3f, gaps %.3f", forecasts, coefficients,
                  filled / fmax (n_filled, 1));
  drv_assert_near (forecasts, 0.95, 0.025);
  drv_assert_near (coefficients, 0.95, 0.035);
  if (gaps != NULL)
    drv_assert_near (filled / n_filled, 0.95, 0.02);
}

/* R 4.2.2 arima. A quarter of the values are missing, so the general filter is used. */
static void
test_many_gaps (void)
{
  static const char *const names[] = { "ar1", "mean", "temp", "wind" };
  static const double want[] = { -96.1326093, 0.109130838,   -0.541311897,
                                 0.057359582, -0.0513843859, 0.0996023861,
                                 0.616929306, 0.00666931833, 0.0167726145 };
  g_autoptr (DrvDataset) data = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "arima --y ozone --log --order 1,0,0 --x temp --x wind");

  drv_assert_near (get_loglik (result), want[0], 1e-5);
  for (int i = 0; i < 4; i++) {
    const DrvParam *param = drv_result_find_param (result, names[i]);

    drv_assert_near (param->value, want[1 + i], 1e-3 * want[5 + i]);
    drv_assert_near (param->se, want[5 + i], 2e-3 * want[5 + i]);
  }
}

/* R 4.2.2 arima, method CSS. */
static void
test_css (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "arima --y drivers --log --order 1,0,1 --seasonal-order 1,1,0 --x law --method css");

  drv_assert_near (get_param (result, "ar1"), 0.8582257, 1e-4);
  drv_assert_near (get_param (result, "ma1"), -0.5571361, 1e-4);
  drv_assert_near (get_param (result, "sar1"), -0.4324665, 1e-4);
  drv_assert_near (get_param (result, "law"), -0.2443535, 1e-4);
  drv_assert_near (get_param (result, "sigma2"), 0.007784099, 1e-8);
}

/* By hand: the errors are 2, 0 − 1, none at the gap (predicted as 2.5), 5 − 2.5 and 4 − 6.25. */
static void
test_css_gap (void)
{
  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, 6, "y", (double[]){ 1, 3, 3, NAN, 5, 4 }, NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "arima --y y --order 0,1,1 --method css --fix ma1=0.5");

  drv_assert_near (drv_result_get_stat (result, "nobs"), 4, 0);
  drv_assert_near (get_param (result, "sigma2"), (4 + 1 + 6.25 + 5.0625) / 4, 1e-10);
}

/* The Durbin-Levinson likelihood in 60-digit arithmetic, at the estimates. */
static void
test_near_unit_root (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "arima --y cpi --log --order 3,0,0");

  drv_assert_near (get_loglik (result), 742.529899, 1e-4);
  g_assert_true (drv_test_has_note (result, "needs one more difference"));
}

static void
test_larger_models_fit_better (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  double logliks[4][4];

  for (int p = 0; p < 4; p++) {
    for (int q = 0; q < 4; q++) {
      g_autoptr (DrvResult) result =
          drv_test_fit (data, "arima --y infl --order %d,1,%d --seed %d", p, q, p + q);

      logliks[p][q] = get_loglik (result);
      g_assert_cmpfloat (logliks[p][q] + 1e-4, >, logliks[MAX (p - 1, 0)][q]);
      g_assert_cmpfloat (logliks[p][q] + 1e-4, >, logliks[p][MAX (q - 1, 0)]);
    }
  }
}

static void
test_units (void)
{
  const char *rest = "--order 1,1,1 --drift --horizon 0";
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) plain = drv_test_fit (data, "arima --y drivers --x kms %s", rest);
  g_autoptr (DrvResult) scaled =
      drv_test_fit (data, "arima --y (drivers+1e6)*1e-30 --x kms*1e20 %s", rest);
  const DrvParam *kms = drv_result_find_param (plain, "kms");
  const DrvParam *large = drv_result_find_param (scaled, "kms*1e20");

  drv_assert_near (get_param (scaled, "ma1"), get_param (plain, "ma1"), 1e-5);
  drv_assert_near (large->value * 1e50, kms->value, 1e-3 * kms->se);
  drv_assert_near (large->se * 1e50, kms->se, 1e-3 * kms->se);
}

static DrvResult *
press (const DrvDataset *data, const char *command, const DrvAction *action)
{
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (action);
  g_assert_true (drv_spec_apply (spec, action, NULL));

  DrvResult *result = drv_fit (spec, data, NULL, &error);
  g_assert_no_error (error);
  return result;
}

static const DrvAction *
find_action (const DrvResult *result, const char *part)
{
  for (guint i = 0; i < result->notes->len; i++)
    if (strstr (((DrvNote *) result->notes->pdata[i])->text, part) != NULL)
      return ((DrvNote *) result->notes->pdata[i])->action;
  return NULL;
}

static void
test_runners_up (void)
{
  const char *command = "arima --y realgdp --log --auto --differences 1";
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
  const DrvTable *table = drv_result_find_table (result, "ranking");
  const double *aicc = drv_test_column (result, "ranking", "aicc");

  drv_assert_near (drv_result_get_stat (result, "aicc"), aicc[0], 1e-6);
  g_assert_cmpint (table->n_rows, ==, 8);
  for (int row = 1; row < table->n_rows; row++) {
    g_autoptr (DrvResult) other = press (data, command, table->actions->pdata[row]);

    g_assert_cmpfloat (aicc[row], >=, aicc[row - 1]);
    drv_assert_near (drv_result_get_stat (other, "aicc"), aicc[row], 1e-6);
    g_assert_null (drv_result_find_table (other, "ranking"));
  }
}

static void
test_auto_keeps_held (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("airline-gaps");
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "arima --y passengers --log --to 1956 --period 1 --auto --fix ar2=0 --method css");

  g_assert_cmpint (drv_result_find_param (result, "ar2")->status, ==, DRV_PARAM_HELD);
  drv_assert_near (drv_result_get_stat (result, "differences"), 1, 0);
}

static void
test_threads (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");

  g_setenv ("DERIVA_THREADS", "1", TRUE);
  g_autoptr (DrvResult) one = drv_test_fit (data, "arima --y gas --log --auto");
  g_setenv ("DERIVA_THREADS", "5", TRUE);
  g_autoptr (DrvResult) five = drv_test_fit (data, "arima --y gas --log --auto");
  g_unsetenv ("DERIVA_THREADS");

  for (int row = 0; row < 8; row++)
    drv_assert_near (drv_test_column (five, "ranking", "aicc")[row],
                     drv_test_column (one, "ranking", "aicc")[row], 0);
}

static void
test_roots (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "arima --y flow --order 2,0,1 --fix ar1=0.9 --fix ar2=-0.81 --fix ma1=0.3");

  /* 0.9·exp (±iπ/3), and −0.3. */
  drv_assert_near (drv_test_column (result, "roots", "modulus")[0], 0.9, 1e-12);
  drv_assert_near (drv_test_column (result, "roots", "period")[1], 6, 1e-10);
  drv_assert_near (drv_test_column (result, "roots", "real")[2], -0.3, 1e-12);
  drv_assert_contains (result->equation, "(1 − 0.900B + 0.810B²) u(t) = (1 + 0.300B) ε(t)");
  g_assert_true (drv_test_has_note (result, "cycles of about 6 years"));
}

static void
test_overdifferenced (void)
{
  const char *command = "arima --y 100*log(realinv) --order 2,1,1 --drift";
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
  g_autoptr (DrvResult) mended = press (data, command, find_action (result, "unit circle"));

  g_assert_cmpint (drv_result_find_param (result, "ma1")->status, ==, DRV_PARAM_ON_BOUND);
  drv_assert_contains (mended->equation, "ARIMA(2,0,0) with drift");
}

static void
test_outliers (void)
{
  const char *command = "arima --y drivers --log --order 0,1,1 --seasonal-order 0,1,1";
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
  g_autoptr (DrvResult) marked = press (data, command, find_action (result, "shift at 1983-02"));

  g_assert_cmpfloat (get_param (marked, "level@1983-02"), <, -0.2);
  g_assert_false (drv_test_has_note (marked, "1983-02"));
}

static void
test_simulation (void)
{
  const char *command = "arima --y y --order 1,1,1 --drift";
  g_autoptr (DrvDataset) data = draw_series (3000, 1, 0, NULL);
  g_autoptr (DrvResult) truth = drv_test_fit (
      data, "%s --fix ar1=0.6 --fix ma1=0.3 --fix drift=2 --fix sigma2=4 --simulate", command);
  g_autoptr (DrvDataset) drawn = drv_test_dataset_new (
      DRV_FREQUENCY_UNDATED, truth->n, "y", drv_test_column (truth, "simulation", "y"), NULL);
  g_autoptr (DrvResult) result = drv_test_fit (drawn, "%s", command);

  for (guint i = 0; i < result->params->len; i++) {
    const DrvParam *param = result->params->pdata[i];

    drv_assert_near (param->value, get_param (truth, param->name), 3 * param->se);
  }
}

static void
test_refusals (void)
{
  g_autoptr (DrvDataset) airline = drv_test_load ("airline");
  g_autoptr (DrvDataset) gaps = drv_test_load ("airline-gaps");
  g_autoptr (DrvDataset) air = drv_test_load ("new-york-air");
  g_autoptr (DrvDataset) longley = drv_test_load ("longley");

  drv_test_refuse (airline, AIRLINE " --to 1950", "Lower --seasonal-order");
  drv_test_refuse (airline, AIRLINE " --period 300", "limit is 400");
  drv_test_refuse (airline, AIRLINE " --drift", "remove a drift");
  drv_test_refuse (airline, AIRLINE " --fix ma1=-1.5", "not invertible");
  drv_test_refuse (airline, AIRLINE " --fix sigma2=0", "above 0");
  drv_test_refuse (airline, AIRLINE " --fix mean=1", "no parameter “mean”");
  drv_test_refuse (airline, AIRLINE " --intervention level@1949-01", "level@1949-01");
  drv_test_refuse (gaps, AIRLINE " --intervention pulse@1954-07", "pulse@1954-07");
  drv_test_refuse (air, "arima --y temp --x solar", "“solar” has no value at 1973-05-05");
  drv_test_refuse (longley, "arima --y employed --order 8,1,8", "Lower --order");
  drv_test_refuse (longley, "arima --y employed --order 0,4,0", "at most 3");
  drv_test_refuse (longley, "arima --y employed --seasonal-order 1,0,0", "no seasons");
  drv_test_refuse (longley, "arima --y employed --x gnp --x 2*gnp+1", "“2*gnp+1” is collinear");
  drv_test_refuse (longley, "arima --y employed --x year --drift", "“year” is collinear");
  drv_test_refuse (longley, "arima --y year/10 --order 0,2,1", "exactly");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/arima/coverage/whole", NULL, test_coverage);
  g_test_add_data_func ("/arima/coverage/gaps", "gaps", test_coverage);
  g_test_add_func ("/arima/many-gaps", test_many_gaps);
  g_test_add_func ("/arima/css", test_css);
  g_test_add_func ("/arima/css-gap", test_css_gap);
  g_test_add_func ("/arima/near-unit-root", test_near_unit_root);
  g_test_add_func ("/arima/larger-models-fit-better", test_larger_models_fit_better);
  g_test_add_func ("/arima/units", test_units);
  g_test_add_func ("/arima/runners-up", test_runners_up);
  g_test_add_func ("/arima/auto-keeps-held", test_auto_keeps_held);
  g_test_add_func ("/arima/threads", test_threads);
  g_test_add_func ("/arima/roots", test_roots);
  g_test_add_func ("/arima/overdifferenced", test_overdifferenced);
  g_test_add_func ("/arima/outliers", test_outliers);
  g_test_add_func ("/arima/simulation", test_simulation);
  g_test_add_func ("/arima/refusals", test_refusals);
  return g_test_run ();
}
