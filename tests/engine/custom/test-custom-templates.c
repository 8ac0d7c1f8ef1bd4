/* Each template recovers the truth from data simulated here, without the engine's help. */
#include "numeric/drv-stats.h"
#include "support/drv-test.h"

#define N 400

static double
noise (DrvRandom *random, double variance)
{
  return sqrt (variance) * drv_random_normal (random);
}

static void
check_param (const DrvResult *result, const char *name, double truth)
{
  double se, value = drv_result_get_param (result, name, &se);

  drv_test_check_near (G_STRLOC, name, value, truth, 3 * se);
  g_assert_cmpfloat (se, <, fabs (truth));
}

/* The estimate is near the truth, and its standard errors are about as large as its errors. */
static void
check_path (const DrvResult *result, const char *name, const double *truth, double largest_rmse)
{
  g_autofree char *se_name = g_strconcat (name, "_se", NULL);
  const double *mean = drv_test_series (result, name), *se = drv_test_series (result, se_name);
  double squares = 0, expected = 0;

  for (int t = 0; t < result->n; t++) {
    squares += pow (mean[t] - truth[t], 2) / result->n;
    expected += se[t] * se[t] / result->n;
  }
  drv_test_check_near (G_STRLOC, name, sqrt (squares), 0, largest_rmse);
  drv_test_check_near (G_STRLOC, se_name, log (squares / expected) / 2, 0, 0.5);
}

static void
test_style (void)
{
  DrvRandom random = drv_random_make (1, 0);
  double fund[N], assets[3][N], weights[3][N], scores[] = { 0.8, 0, -0.8 };

  for (int t = 0; t < N; t++) {
    double total = exp (scores[0]) + exp (scores[1]) + exp (scores[2]);

    fund[t] = 0.2 + noise (&random, 0.1);
    for (int i = 0; i < 3; i++) {
      assets[i][t] = noise (&random, 9);
      weights[i][t] = exp (scores[i]) / total;
      fund[t] += weights[i][t] * assets[i][t];
      scores[i] += noise (&random, 0.004);
    }
  }

  /* Columns whose names the template also declares, or that are not plain words. */
  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_MONTHLY, N, "My fund", fund, "e", assets[0], "alpha",
                            assets[1], "Ações #1", assets[2], NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "custom --template style --y 'My fund' --x e --x 1*alpha --x 'Ações #1'");
  const char *const names[] = { "w_e", "w_1_alpha", "w_Ações_1" };

  check_param (result, "alpha", 0.2);
  check_param (result, "var_weights", 0.004);
  for (int i = 0; i < 3; i++)
    check_path (result, names[i], weights[i], 0.04);
  for (int t = 0; t < 2 * N; t++) {
    double sum = 0;

    for (int i = 0; i < 3; i++) {
      g_autofree char *name = g_strconcat (names[i], t < N ? "" : "_filtered", NULL);

      g_assert_cmpfloat (drv_test_series (result, name)[t % N], >, 0);
      sum += drv_test_series (result, name)[t % N];
    }
    drv_assert_near (sum, 1, 1e-12);
  }
}

static void
test_multiplicative (void)
{
  DrvRandom random = drv_random_make (2, 0);
  double y[N], trend[N], factor[N], level = 100, waves[] = { 0.2, -0.1, 0.05 };

  for (int t = 0; t < N; t++) {
    double first = waves[0];

    trend[t] = level;
    factor[t] = exp (waves[0] + waves[2]);
    y[t] = level * factor[t] * (1 + noise (&random, 4e-4));
    level += 1 + level * noise (&random, 1e-4);
    waves[0] = waves[1] + noise (&random, 1e-5);
    waves[1] = -first + noise (&random, 1e-5);
    waves[2] = -waves[2] + noise (&random, 1e-5);
  }

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "custom --template multiplicative --y y");
  g_autoptr (DrvResult) scaled = drv_test_fit (data, "custom --template multiplicative --y y/7e9");

  check_param (result, "var_irregular", 4e-4);
  check_param (result, "var_level", 1e-4);
  check_param (result, "var_seasonal", 1e-5);
  check_path (result, "trend", trend, 5);
  check_path (result, "seasonal", factor, 0.015);
  drv_assert_near (drv_test_series (result, "adjusted")[9],
                   y[9] / drv_test_series (result, "seasonal")[9], 1e-9);
  drv_assert_near (7e9 * drv_test_series (scaled, "trend")[99],
                   drv_test_series (result, "trend")[99], 1e-3);
}

static void
test_bounded_level (void)
{
  DrvRandom random = drv_random_make (3, 0);
  double y[N], level[N], a = 0;

  for (int t = 0; t < N; t++) {
    level[t] = 2 + 6 / (1 + exp (-a));
    y[t] = t % 37 == 5 ? NAN : level[t] + noise (&random, 0.09);
    a += noise (&random, 0.02);
  }

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_MONTHLY, N, "y", y, NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "custom --template bounded-level --y y --lower 2 --upper 8");

  check_param (result, "var_level", 0.02);
  check_param (result, "var_irregular", 0.09);
  check_path (result, "level", level, 0.18);
  drv_test_refuse (data, "custom --template bounded-level --y y --upper 1", "not between");
}

static void
test_volatility (void)
{
  enum {
    LONG = 1500
  };
  DrvRandom random = drv_random_make (4, 0);
  double y[LONG], volatility[LONG], h = 0;

  for (int t = 0; t < LONG; t++) {
    volatility[t] = 2 * exp (h / 2);
    y[t] = 0.1 + volatility[t] * noise (&random, 1);
    h = 0.95 * h + noise (&random, 0.1);
  }

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, LONG, "y", y, NULL);
  g_autoptr (DrvResult) quasi = drv_test_fit (data, "custom --template volatility --y y");
  g_autoptr (DrvResult) particle = drv_test_fit (
      data, "custom --template volatility --y y --filter particle --draws 400 --to 500");

  for (int i = 0; i < 2; i++) {
    check_param (i ? particle : quasi, "sigma", 2);
    check_param (i ? particle : quasi, "phi", 0.95);
    check_param (i ? particle : quasi, "var_h", 0.1);
    check_path (i ? particle : quasi, "volatility", volatility, 1);
  }

  g_autoptr (DrvResult) prices = drv_test_fit (data, "custom --template volatility --y cumsum(y)");
  g_assert_true (drv_test_has_note (prices, "needs returns"));
}

static void
test_spline (void)
{
  DrvRandom random = drv_random_make (5, 0);
  double y[N], truth[N], level = 0, slope = 0;

  /* The slope's walk, in twenty steps a period. */
  for (int step = 0; step < 20 * N; step++) {
    if (step % 20 == 0) {
      truth[step / 20] = level;
      y[step / 20] = level + noise (&random, 1);
    }
    slope += noise (&random, 0.01 / 20);
    level += slope / 20;
  }

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "custom --template spline --y y");

  check_param (result, "var_slope", 0.01);
  check_param (result, "var_irregular", 1);
  check_path (result, "level", truth, 0.45);
}

/* SciPy 1.10.1, make_smoothing_spline (year, flow, lam = 500). */
static void
test_spline_reference (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autoptr (DrvResult) result =
      drv_test_fit (nile, "custom --template spline --y flow --smoothing 500");

  drv_assert_near (drv_test_series (result, "level")[0], 1122.873971, 1e-5);
  drv_assert_near (drv_test_series (result, "level")[42], 829.578364, 1e-5);
}

static void
test_yield_curve (void)
{
  static const double months[] = { 60, 3, 12, 120, 24 }, means[] = { 6, -2, 1 };
  static const char *const names[] = { "level", "slope", "curvature" };
  DrvRandom random = drv_random_make (6, 0);
  double y[5][N], f[3][N];

  for (int t = 0; t < N; t++) {
    for (int i = 0; i < 3; i++)
      f[i][t] =
          means[i] + (t ? 0.9 * (f[i][t - 1] - means[i]) : 0) + noise (&random, 0.1 * (i + 1));
    for (int k = 0; k < 5; k++) {
      double x = 0.07 * months[k], g = (1 - exp (-x)) / x;

      y[k][t] = f[0][t] + f[1][t] * g + f[2][t] * (g - exp (-x)) + noise (&random, 0.004);
    }
  }

  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_MONTHLY, N, "5 anos", y[0], "m3", y[1], "1Y", y[2], "y10",
                            y[3], "DI 24", y[4], NULL);
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "custom --template yield-curve --y '5 anos' --y m3 --y 1Y --y y10 --y 'DI 24'");

  check_param (result, "decay", 0.07);
  check_param (result, "var_irregular", 0.004);
  check_param (result, "mean_level", 6);
  check_param (result, "phi_slope", 0.9);
  for (int i = 0; i < 3; i++)
    check_path (result, names[i], f[i], 0.35);
  drv_test_refuse (data, "custom --template yield-curve --y m3 --y 1Y --y y10 --maturities 3,12",
                   "its own maturity");
}

static void
test_common_trends (void)
{
  DrvRandom random = drv_random_make (7, 0);
  double y[3][N], trends[2][N] = { { 10 }, { 5 } };

  for (int t = 0; t < N; t++) {
    double shock = noise (&random, 0.2), season = t % 4 == 0 ? 1.5 : -0.5;

    if (t > 0) {
      trends[0][t] = trends[0][t - 1] + 0.05 + shock;
      trends[1][t] = trends[1][t - 1] + 0.5 * shock + noise (&random, 0.1);
    }
    y[0][t] = trends[0][t] + season + noise (&random, 0.3);
    y[1][t] = trends[1][t] + noise (&random, 0.2);
    y[2][t] = 3 + 0.7 * trends[0][t] - 1.2 * trends[1][t] - season + noise (&random, 0.1);
  }

  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, "a", y[0], "b", y[1], "c", y[2], NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "custom --template common-trends --y a --y b --y c --trends 2");

  check_param (result, "load_c_1", 0.7);
  check_param (result, "load_c_2", -1.2);
  check_param (result, "link2_1", 0.5);
  check_path (result, "trend1", trends[0], 0.4);
  check_path (result, "trend2", trends[1], 0.3);
  drv_assert_near (drv_test_series (result, "seasonal_c")[0], -1.5, 0.1);
}

static void
test_drifting_autoregression (void)
{
  DrvRandom random = drv_random_make (8, 0);
  double y[N + 1] = { 0 }, phi[N];

  for (int t = 0; t < N; t++) {
    phi[t] = t ? phi[t - 1] + noise (&random, 0.001) : 0.3;
    y[t + 1] = 0.5 + phi[t] * y[t] + noise (&random, 1);
  }

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N + 1, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "custom --template tv-ar --y y");
  g_autoptr (DrvResult) logged = drv_test_fit (data, "custom --template tv-ar --y exp(y) --log");

  check_param (result, "var_irregular", 1);
  check_path (result, "ar1", phi, 0.15);
  drv_assert_near (drv_mean (drv_test_series (result, "const"), N), 0.5, 0.2);
  drv_assert_near (drv_test_column (logged, "forecast", "mean")[9],
                   drv_test_column (result, "forecast", "mean")[9], 1e-3);
}

enum {
  SIDE = 8
};

/* Returns what is still to be paid. */
static double
draw_triangle (DrvRandom *random, double cells[SIDE][SIDE])
{
  double level = 7, future = 0;

  for (int t = 0; t < SIDE; t++) {
    for (int j = 0; j < SIDE; j++) {
      double paid = exp (level + log (j + 1) - 0.6 * j + noise (random, 0.04));

      cells[j][t] = t + j < SIDE ? paid : NAN;
      future += t + j < SIDE ? 0 : paid;
    }
    level += noise (random, 0.02);
  }
  return future;
}

static DrvResult *
fit_triangle (double cells[SIDE][SIDE], const char *flags)
{
  g_autoptr (DrvDataset) data = drv_dataset_new (DRV_FREQUENCY_ANNUAL, "2010", SIDE, NULL);
  g_autoptr (GString) command = g_string_new ("custom --template reserves");

  for (int j = 0; j < SIDE; j++) {
    g_autofree char *name = g_strdup_printf ("%d", j);

    drv_dataset_add_series (data, name, cells[j], NULL);
    g_string_append_printf (command, " --y %s", name);
  }
  return drv_test_fit (data, "%s %s", command->str, flags);
}

/* Over many triangles, the errors of the reserve have the mean and spread that it claims. */
static void
test_reserves (void)
{
  enum {
    TRIANGLES = 60
  };
  DrvRandom random = drv_random_make (9, 0);
  double cells[SIDE][SIDE], errors[TRIANGLES], variances[TRIANGLES];

  for (int i = 0; i < TRIANGLES; i++) {
    double future = draw_triangle (&random, cells);
    g_autoptr (DrvResult) result = fit_triangle (cells, "");

    errors[i] = (drv_result_get_stat (result, "reserve") - future) /
                drv_result_get_stat (result, "reserve_se");
    variances[i] = drv_result_get_param (result, "var_irregular", NULL);
  }
  drv_assert_near (drv_mean (errors, TRIANGLES), 0, 0.4);
  drv_assert_near (sqrt (drv_variance (errors, TRIANGLES)), 1.1, 0.35);
  drv_assert_near (drv_mean (variances, TRIANGLES), 0.04, 0.005);
}

static void
test_reserves_cumulative (void)
{
  DrvRandom random = drv_random_make (10, 0);
  double cells[SIDE][SIDE];

  draw_triangle (&random, cells);
  cells[3][1] = -20;

  g_autoptr (DrvResult) plain = fit_triangle (cells, "");
  for (int cell = SIDE; cell < SIDE * SIDE; cell++)
    cells[cell / SIDE][cell % SIDE] += cells[cell / SIDE - 1][cell % SIDE];

  g_autoptr (DrvResult) cumulative = fit_triangle (cells, "--cumulative");
  g_autoptr (DrvResult) mistaken = fit_triangle (cells, "");

  drv_assert_near (drv_result_get_stat (cumulative, "reserve"),
                   drv_result_get_stat (plain, "reserve"), 0.1);
  g_assert_true (drv_test_has_note (plain, "zero or negative (1 here)"));
  g_assert_true (drv_test_has_note (mistaken, "looks cumulative"));
}

/* In the units of the form's series, even where the equations observe their logs. */
static void
test_simulation (void)
{
  g_autoptr (DrvDataset) stocks = drv_test_load ("eu-stock-returns");
  g_autoptr (DrvResult) returns =
      drv_test_fit (stocks, "custom --template volatility --y 100*dax --simulate");
  DrvRandom random = drv_random_make (11, 0);
  double cells[SIDE][SIDE];

  drv_assert_near (sqrt (drv_variance (drv_test_column (returns, "simulation", "100*dax"), 371)),
                   240, 100);
  draw_triangle (&random, cells);

  g_autoptr (DrvResult) triangle = fit_triangle (cells, "--simulate");
  drv_assert_near (log (drv_test_column (triangle, "simulation", "2")[0] / cells[2][0]), 0, 1);
  g_assert_true (isnan (drv_test_column (triangle, "simulation", "2")[SIDE - 1]));
}

/* "Edit the Equations" gives the same model, in any locale. */
static void
test_editing (void)
{
  static const char *const commands[] = {
    "style --y diff(realgdp) --x diff(realcons) --x diff(realinv) --log",
    "multiplicative --y m1 --harmonics 1 --to 1975",
    "bounded-level --y unemp --to 1975",
    "volatility --y realint",
    "spline --y realgdp --log",
    "yield-curve --y tbilrate --y infl --y unemp --maturities 0.5;12;60 --to 1975",
    "common-trends --y m1 --y cpi --log --slope stochastic --seasonal stochastic --to 1975",
    "tv-ar --y diff(log(cpi)) --ar 2 --no-const",
    "reserves --y realgdp --y realcons --to 1962",
  };
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");

  if (!drv_test_use_decimal_comma ())
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++) {
    g_autofree char *command = g_strconcat ("custom --template ", commands[i], NULL);
    g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
    g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
    const DrvNote *note = result->notes->pdata[result->notes->len - 1];

    g_assert_true (drv_spec_apply (spec, note->action, NULL));
    g_assert_false (drv_spec_is_set (spec, "template"));

    g_autoptr (DrvResult) edited = drv_fit (spec, data, NULL, NULL);
    drv_assert_near (drv_result_get_stat (edited, "loglik"), drv_result_get_stat (result, "loglik"),
                     0);
  }
  drv_test_use_decimal_point ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/custom/templates/style", test_style);
  g_test_add_func ("/custom/templates/multiplicative", test_multiplicative);
  g_test_add_func ("/custom/templates/bounded-level", test_bounded_level);
  g_test_add_func ("/custom/templates/volatility", test_volatility);
  g_test_add_func ("/custom/templates/spline", test_spline);
  g_test_add_func ("/custom/templates/spline-reference", test_spline_reference);
  g_test_add_func ("/custom/templates/yield-curve", test_yield_curve);
  g_test_add_func ("/custom/templates/common-trends", test_common_trends);
  g_test_add_func ("/custom/templates/tv-ar", test_drifting_autoregression);
  g_test_add_func ("/custom/templates/reserves", test_reserves);
  g_test_add_func ("/custom/templates/reserves-cumulative", test_reserves_cumulative);
  g_test_add_func ("/custom/templates/editing", test_editing);
  g_test_add_func ("/custom/templates/simulation", test_simulation);
  return g_test_run ();
}
