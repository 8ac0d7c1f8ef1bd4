#include "models/discount/drv-x11-filters.h"
#include "support/drv-test.h"

enum {
  N = 240,
  SPIKE = 125
};

/* A pattern whose amplitude doubles over the sample, on a curved trend. */
static DrvDataset *
simulate (DrvFrequency frequency, double noise, double spike, double *seasonal)
{
  double period = drv_frequency_get_period (frequency), y[N];
  DrvRandom random = drv_random_make (11, 0);

  for (int t = 0; t < N; t++) {
    double angle = 2 * G_PI * t / period;

    seasonal[t] = (1 + (double) t / N) * (4 * sin (angle) + 2 * cos (2 * angle));
    y[t] = 100 + 0.1 * t + 5 * sin (t / 20.0) + seasonal[t] + noise * drv_random_normal (&random);
  }
  y[SPIKE] += spike;
  return drv_test_dataset_new (frequency, N, "y", y, NULL);
}

/* The best fixed pattern would miss by 0.9. */
static void
test_moving_seasonal (void)
{
  static const DrvFrequency frequencies[] = { DRV_FREQUENCY_MONTHLY, DRV_FREQUENCY_QUARTERLY,
                                              DRV_FREQUENCY_DAILY };

  for (gsize i = 0; i < G_N_ELEMENTS (frequencies); i++) {
    double truth[N], squares = 0, ratio_squares = 0;
    g_autoptr (DrvDataset) data = simulate (frequencies[i], 0.5, 0, truth);
    g_autoptr (DrvResult) sums = drv_test_fit (data, "x11 --y y --mode additive");
    g_autoptr (DrvResult) ratios = drv_test_fit (data, "x11 --y exp(y/100) --mode multiplicative");

    for (int t = 0; t < N; t++) {
      squares += pow (drv_test_series (sums, "seasonal")[t] - truth[t], 2);
      ratio_squares += pow (100 * log (drv_test_series (ratios, "seasonal")[t]) - truth[t], 2);
    }
    g_assert_cmpfloat (sqrt (squares / N), <, 0.3);
    g_assert_cmpfloat (sqrt (ratio_squares / N), <, 0.35);
    g_assert_cmpfloat (drv_result_get_stat (sums, "f_stable_p"), <, 1e-20);
  }
}

static void
test_extreme_value (void)
{
  double truth[N];
  g_autoptr (DrvDataset) data = simulate (DRV_FREQUENCY_MONTHLY, 0.5, 25, truth);
  g_autoptr (DrvResult) trimmed = drv_test_fit (data, "x11 --y y --mode additive");
  g_autoptr (DrvResult) kept = drv_test_fit (data, "x11 --y y --mode additive --keep-extremes");

  drv_assert_near (drv_test_series (trimmed, "weight")[SPIKE], 0, 0);
  drv_assert_near (drv_test_series (trimmed, "seasonal")[SPIKE], truth[SPIKE], 1);
  g_assert_cmpfloat (drv_test_series (kept, "seasonal")[SPIKE], >, truth[SPIKE] + 3);
}

/* No ARIMA model fits a series without noise, but the averages are exact on it. */
static void
test_exact_pattern (void)
{
  double y[48];

  for (int t = 0; t < 48; t++)
    y[t] = 2 * t + t % 12 - 5.5;

  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_MONTHLY, 48, "y", y, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "x11 --y y");

  for (int t = 0; t < 48; t++)
    drv_assert_near (drv_test_series (result, "trend")[t], 2 * t, 1e-4);
}

static void
test_airline (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("airline");
  g_autoptr (DrvResult) result = drv_test_fit (data, "x11 --y passengers --horizon 1");
  g_autoptr (DrvResult) held = drv_test_fit (data, "x11 --y passengers --log --fix ma1=-0.3");

  for (int t = 0; t < result->n; t++) {
    double adjusted = result->observed->values[t] / drv_test_series (result, "seasonal")[t];

    drv_assert_near (drv_test_series (result, "adjusted")[t], adjusted, 1e-9);
    drv_assert_near (drv_test_series (result, "trend")[t] *
                         drv_test_series (result, "irregular")[t],
                     adjusted, 1e-9);
    drv_assert_near (drv_test_series (held, "adjusted")[t] / adjusted, 1, 0.025);
  }
  /* R 4.2: arima (log (AirPassengers), c (0, 1, 1), c (0, 1, 1)), and its prediction. */
  drv_assert_near (drv_result_get_param (result, "ma1", NULL), -0.4018, 1e-3);
  drv_assert_near (drv_test_column (result, "forecast", "mean")[0],
                   exp (6.110186 + pow (0.036716, 2) / 2), 0.05);
}

/* Henderson's 13 terms and the 3×5 average, as in every account of X-11. */
static void
test_weights (void)
{
  static const double henderson[] = { 0.24006, 0.21434, 0.14736, 0.06549, 0, -0.02786, -0.01935 };
  double impulse[61] = { [30] = 1 }, out[61];

  drv_x11_average_henderson (impulse, 61, 13, out);
  for (int k = 0; k < 7; k++)
    drv_assert_near (out[30 - k], henderson[k], 1e-5);
  drv_x11_average_seasons (impulse, 61, 4, 5, out);
  for (int k = 0; k < 4; k++)
    drv_assert_near (out[30 + 4 * k], MIN (3, 4 - k) / 15.0, 1e-15);
}

static void
test_refusals (void)
{
  g_autoptr (DrvDataset) airline = drv_test_load ("airline");
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autoptr (DrvResult) unseasonal = drv_test_fit (nile, "x11 --y flow --period 4");

  g_assert_true (drv_test_has_note (unseasonal, "no stable seasonal"));
  drv_test_refuse (nile, "x11 --y flow", "whole number of seasons");
  drv_test_refuse (airline, "x11 --y passengers --to 1951-11", "three whole cycles");
  drv_test_refuse (airline, "x11 --y passengers-110 --mode multiplicative", "1949-11");
  drv_test_refuse (airline, "x11 --y passengers --henderson 12", "odd");
}

/* So far ahead, the mean of the lognormal forecast overflows. */
static void
test_empty_forecasts (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) near = drv_test_fit (data, "x11 --y unemp --horizon 10");
  g_autoptr (DrvResult) far = drv_test_fit (data, "x11 --y unemp --horizon 10000");

  g_assert_false (drv_test_has_note (near, "left empty"));
  g_assert_true (drv_test_has_note (far, "left empty"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/x11/moving-seasonal", test_moving_seasonal);
  g_test_add_func ("/x11/extreme-value", test_extreme_value);
  g_test_add_func ("/x11/exact-pattern", test_exact_pattern);
  g_test_add_func ("/x11/airline", test_airline);
  g_test_add_func ("/x11/weights", test_weights);
  g_test_add_func ("/x11/refusals", test_refusals);
  g_test_add_func ("/x11/empty-forecasts", test_empty_forecasts);
  return g_test_run ();
}
