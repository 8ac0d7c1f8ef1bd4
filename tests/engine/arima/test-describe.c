#include "models/arima/drv-unit-root.h"
#include "support/drv-test.h"

/* statsmodels 0.13.5 adfuller, lags by AIC up to 14. */
static void
test_adf_lags (void)
{
  static const struct {
    const char *y, *deterministic;
    double statistic, p, lags;
  } cases[] = {
    { "unemp", "const", -2.536458467, 0.106853665, 9 },
    { "infl", "trend", -3.148577050, 0.095143748, 2 },
    { "tbilrate", "none", -0.940341546, 0.312265999, 7 },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DrvResult) result = drv_test_fit (data, "describe --y %s --deterministic %s",
                                                 cases[i].y, cases[i].deterministic);

    drv_assert_near (drv_test_column (result, "unit_root", "lags")[0], cases[i].lags, 0);
    drv_assert_near (drv_result_get_stat (result, "adf"), cases[i].statistic, 1e-7);
    drv_assert_near (drv_result_get_stat (result, "adf_p"), cases[i].p, 1e-7);
  }
}

/* Anderson and Darling's (1952) exact points for the level; Kwiatkowski, Phillips, Schmidt and
 * Shin's (1992) simulated ones for the trend. */
static void
test_kpss_p (void)
{
  drv_assert_near (drv_kpss_p (0.11888, DRV_DETERMINISTIC_CONSTANT), 0.5, 1e-4);
  drv_assert_near (drv_kpss_p (0.46136, DRV_DETERMINISTIC_CONSTANT), 0.05, 1e-5);
  drv_assert_near (drv_kpss_p (0.74346, DRV_DETERMINISTIC_CONSTANT), 0.01, 1e-5);
  drv_assert_near (drv_kpss_p (0.119, DRV_DETERMINISTIC_TREND), 0.1, 3e-3);
  drv_assert_near (drv_kpss_p (0.146, DRV_DETERMINISTIC_TREND), 0.05, 3e-3);
  drv_assert_near (drv_kpss_p (0.216, DRV_DETERMINISTIC_TREND), 0.01, 1e-3);
  drv_assert_near (drv_kpss_p (0.004, DRV_DETERMINISTIC_TREND), 1, 1e-6);
  drv_assert_near (drv_kpss_p (500, DRV_DETERMINISTIC_TREND), 0, 1e-100);
}

/* Each test rejects its own null about one time in twenty, with gaps in the series. */
static void
test_sizes (void)
{
  enum {
    N = 200,
    DRAWS = 1000
  };
  DrvRandom random = drv_random_make (1, 0);
  double adf = 0, kpss = 0;

  for (int draw = 0; draw < DRAWS; draw++) {
    double noise[N], walk[N], sum = 0;

    for (int t = 0; t < N; t++) {
      noise[t] = drv_random_normal (&random);
      walk[t] = sum += noise[t];
      if (t % 47 == 20)
        noise[t] = walk[t] = NAN;
    }
    adf += drv_test_adf (walk, N, DRV_DETERMINISTIC_TREND, 2).p < 0.05;
    kpss += drv_test_kpss (noise, N, DRV_DETERMINISTIC_TREND, -1).p < 0.05;
  }
  drv_assert_near (adf / DRAWS, 0.05, 0.02);
  drv_assert_near (kpss / DRAWS, 0.05, 0.02);
}

/* SciPy skew and kurtosis; pandas describe. */
static void
test_summary (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "describe --y infl");

  drv_assert_near (drv_result_get_stat (result, "sd"), 3.253216, 1e-6);
  drv_assert_near (drv_result_get_stat (result, "q75"), 4.975, 1e-9);
  drv_assert_near (drv_result_get_stat (result, "skewness"), 0.741390282, 1e-8);
  drv_assert_near (drv_result_get_stat (result, "excess_kurtosis"), 2.230118157, 1e-8);
}

/* R 4.2.2 spec.pgram with no taper. */
static void
test_periodogram (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (data, "describe --y flow");
  const double *power = drv_test_column (result, "periodogram", "power");

  drv_assert_near (power[0], 200637.6067, 1e-3);
  drv_assert_near (power[6], 71524.5833, 1e-3);
  drv_assert_near (power[49], 32210.0291, 1e-3);
}

static void
test_long_prime_length (void)
{
  enum {
    N = 10007
  };
  g_autofree double *y = drv_doubles_new (N, 0);
  DrvRandom random = drv_random_make (1, 0);

  for (int t = 0; t < N; t++)
    y[t] = sin (2 * G_PI * t / 25) + drv_random_normal (&random);

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "describe --y y");
  drv_assert_contains (drv_result_find_table (result, "periodogram")->caption, "about 25 periods");
}

/* R 4.2.2 decompose. The effects keep to their quarters wherever the sample starts. */
static void
test_seasons (void)
{
  static const double want[] = { 0.4393589839, 0.0136837504, -0.5454239405, 0.0923812062 };
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  g_autoptr (DrvResult) whole = drv_test_fit (data, "describe --y gas --log");
  g_autoptr (DrvResult) later = drv_test_fit (data, "describe --y gas --log --from 1960-Q3");

  for (int s = 0; s < 4; s++) {
    drv_assert_near (drv_test_column (whole, "seasons", "effect")[s], want[s], 1e-9);
    drv_assert_near (drv_test_column (later, "seasons", "effect")[s], want[s], 0.02);
  }
  g_assert_true (drv_test_has_note (whole, "seasons are strong"));
}

static void
test_conclusions (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) level = drv_test_fit (data, "describe --y realgdp --log");
  g_autoptr (DrvResult) growth = drv_test_fit (data, "describe --y realgdp --log --differences 1");
  g_autoptr (DrvResult) formula = drv_test_fit (data, "describe --y diff(log(realgdp))");

  g_assert_true (drv_test_has_note (level, "one difference seems enough"));
  g_assert_true (drv_test_has_note (growth, "The series is stationary"));
  g_assert_false (drv_test_has_note (growth, "seasons"));
  drv_assert_near (drv_result_get_stat (growth, "adf"), drv_result_get_stat (formula, "adf"), 1e-8);
}

static void
test_awkward (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("longley");
  g_autoptr (DrvResult) line = drv_test_fit (data, "describe --y year --deterministic trend");

  g_assert_true (drv_test_has_note (line, "too regular"));
  drv_test_refuse (data, "describe --y year --differences 1", "is constant");
  drv_test_refuse (data, "describe --y gnp --lags 16", "at most 15");
  drv_test_refuse (data, "describe --y gnp --adf-lags 9", "--adf-lags");
  drv_test_refuse (data, "describe --y gnp --kpss-lags 20", "--kpss-lags");
  drv_test_refuse (data, "describe --y gnp --seasonal-differences 1", "no seasons");
  drv_test_refuse (data, "describe --y gnp --to 1949", "too few values");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/describe/adf-lags", test_adf_lags);
  g_test_add_func ("/describe/kpss-p", test_kpss_p);
  g_test_add_func ("/describe/sizes", test_sizes);
  g_test_add_func ("/describe/summary", test_summary);
  g_test_add_func ("/describe/periodogram", test_periodogram);
  g_test_add_func ("/describe/long-prime-length", test_long_prime_length);
  g_test_add_func ("/describe/seasons", test_seasons);
  g_test_add_func ("/describe/conclusions", test_conclusions);
  g_test_add_func ("/describe/awkward", test_awkward);
  return g_test_run ();
}
