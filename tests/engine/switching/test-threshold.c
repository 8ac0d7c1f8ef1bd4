#include <gsl/gsl_cdf.h>

#include "support/drv-test.h"

#define N 300
#define OKUN "threshold --y diff(unemp) --x 100*diff(log(realgdp))"

static DrvDataset *
make_data (double steepness)
{
  double y[N], a[N], b[N];
  DrvRandom random = drv_random_make (3, 0);

  for (int t = 0; t < N; t++) {
    a[t] = drv_random_normal (&random);
    b[t] = drv_random_normal (&random);

    double d = gsl_cdf_ugaussian_P (steepness * (0.5 + 2 * a[t] - b[t]));
    double first = 3 + 0.5 * drv_random_normal (&random);
    y[t] = (1 - d) * first + d * (-1 + drv_random_normal (&random));
  }
  return drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "y", y, "a", a, "b", b, NULL);
}

static void
test_recovers_two_series (void)
{
  static const struct {
    const char *name;
    double value;
  } truth[] = { { "const[1]", 3 },  { "const[2]", -1 },     { "sigma2[1]", 0.25 },
                { "sigma2[2]", 1 }, { "delta_const", 0.5 }, { "delta_a", 2 },
                { "delta_b", -1 } };
  g_autoptr (DrvDataset) data = make_data (1);
  g_autoptr (DrvResult) result = drv_test_fit (data, "threshold --y y --z a --z b");
  g_autoptr (DrvResult) turned = drv_test_fit (data, "threshold --y y --z b --z a");

  for (gsize i = 0; i < G_N_ELEMENTS (truth); i++) {
    double se, value = drv_result_get_param (result, truth[i].name, &se);

    drv_assert_near (value, truth[i].value, 3.5 * se);
  }
  /* The first z's δ is positive, which here swaps the regimes. */
  drv_assert_near (drv_result_get_param (turned, "delta_b", NULL),
                   -drv_result_get_param (result, "delta_b", NULL), 1e-3);
  drv_assert_near (drv_result_get_param (turned, "const[1]", NULL),
                   drv_result_get_param (result, "const[2]", NULL), 1e-3);
}

static void
test_step_is_noticed (void)
{
  g_autoptr (DrvDataset) data = make_data (1e9);
  g_autoptr (DrvResult) smooth = drv_test_fit (data, "threshold --y y --z 2*a-b");
  g_autoptr (DrvResult) sharp = drv_test_fit (data, "threshold --y y --z 2*a-b --sharp");

  g_assert_true (drv_test_has_note (smooth, "practically a step"));
  g_assert_cmpfloat (drv_result_get_stat (sharp, "threshold_lower"), <=, -0.5);
  g_assert_cmpfloat (drv_result_get_stat (sharp, "threshold_upper"), >=, -0.5);
}

/* The best of 200 starts in R 4.2, as in tests/cases/threshold-okun.json. */
static void
test_seeds (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");

  for (int seed = 2; seed < 12; seed++) {
    g_autoptr (DrvResult) result =
        drv_test_fit (data, OKUN " --z lag(diff(unemp),1) --seed %d", seed);

    drv_assert_near (drv_result_get_stat (result, "loglik"), 53.814628, 1e-4);
  }
}

/* Changes in a rate with one decimal are equal only up to rounding. */
static void
test_ties_stay_together (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, OKUN " --z lag(diff(unemp),1) --sharp");
  const DrvTable *profile = drv_result_find_table (result, "profile");

  for (int i = 0; i < profile->n_rows; i++)
    drv_assert_near (fmod (fabs (drv_test_column (result, "profile", "threshold")[i]), 0.1), 0.05,
                     1e-9);
  g_assert_cmpint (profile->n_rows, >, 2);
}

static void
test_held_threshold (void)
{
  g_autoptr (DrvDataset) data = make_data (1);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "threshold --y y --z a --sharp --fix threshold=1.5 --holdout 20");
  const double *a = drv_dataset_lookup (data, "a")->values;

  for (int t = 0; t < N - 20; t++)
    g_assert_cmpfloat (drv_test_series (result, "prob[1]")[t], ==, a[t] <= 1.5);
  for (int h = 0; h < 20; h++)
    drv_assert_near (
        drv_test_column (result, "forecast", "mean")[h],
        drv_result_get_param (result, a[N - 20 + h] <= 1.5 ? "const[1]" : "const[2]", NULL), 1e-12);
}

static void
test_refusals (void)
{
  g_autoptr (DrvDataset) data = make_data (1);
  g_autoptr (DrvDataset) belts = drv_test_load ("seatbelts");

  drv_test_refuse (data, "threshold --y y", "--z");
  drv_test_refuse (data, "threshold --y y --z a --z b --sharp", "one series");
  drv_test_refuse (data, "threshold --y y --z a --sharp --fix threshold=9", "leaves 0 values");
  drv_test_refuse (belts, "threshold --y drivers --z law --sharp", "No split leaves 28 values");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/threshold/recovers-two-series", test_recovers_two_series);
  g_test_add_func ("/threshold/step-is-noticed", test_step_is_noticed);
  g_test_add_func ("/threshold/seeds", test_seeds);
  g_test_add_func ("/threshold/ties-stay-together", test_ties_stay_together);
  g_test_add_func ("/threshold/held-threshold", test_held_threshold);
  g_test_add_func ("/threshold/refusals", test_refusals);
  return g_test_run ();
}
