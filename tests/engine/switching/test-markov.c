/* `markov`, and `mixture`, which is a chain without memory. */

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "support/drv-test.h"

#define HAMILTON "markov --y growth --ar 4 --variance common"
#define SHORT 10
#define AHEAD 3
#define HELD                                                                                       \
  "markov --y y --x x --ar 2 --horizon 3 --fix const[1]=-1 --fix const[2]=1 --fix x[1]=0.5 "       \
  "--fix x[2]=-0.2 --fix ar1=0.6 --fix ar2=-0.3 --fix p[1,1]=0.7 --fix p[2,1]=0.2 "                \
  "--fix sigma2[1]=1 --fix sigma2[2]=%s"

static const double short_y[SHORT + AHEAD] = { 0.3, -1.2, 2.1,  1.4, -0.7, -2, 0.1,
                                               1.9, 0.4,  -0.5, NAN, NAN,  NAN };
static const double short_x[SHORT + AHEAD] = {
  1, -1, 0.5, 2, 0, -0.4, 1.2, -2, 0.3, 1, 2, -1, 0.7
};

/* One path of regimes under HELD: its joint density with the data, and y's law at the last date. */
static double
follow_path (int path, double second_sd, double *mean, double *variance)
{
  static const double moves[2][2] = { { 0.7, 0.3 }, { 0.2, 0.8 } };
  static const double psi[AHEAD] = { 0.6 * 0.6 - 0.3, 0.6, 1 };
  double density = path & 1 ? 0.6 : 0.4, u[SHORT + AHEAD];

  *variance = 0;
  for (int t = 0; t < SHORT + AHEAD; t++) {
    int h = path >> t & 1;
    double level = h ? 1 - 0.2 * short_x[t] : -1 + 0.5 * short_x[t], sd = h ? second_sd : 1;
    double expected = t < 2 ? 0 : 0.6 * u[t - 1] - 0.3 * u[t - 2];

    u[t] = t < SHORT ? short_y[t] - level : expected;
    if (t > 0)
      density *= moves[path >> (t - 1) & 1][h];
    if (t >= SHORT)
      *variance += pow (psi[t - SHORT] * sd, 2);
    else if (t >= 2)
      density *= gsl_ran_gaussian_pdf (u[t] - expected, sd);
    *mean = level + u[t];
  }
  return density;
}

static void
check_against_every_path (double second_sd, double quantile_tolerance)
{
  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, SHORT + AHEAD, "y", short_y, "x", short_x, NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, HELD, drv_number_to_text (second_sd * second_sd).text);
  double lower = drv_test_column (result, "forecast", "lower")[AHEAD - 1];
  double total = 0, first = 0, second = 0, below = 0, probs[SHORT] = { 0 };

  for (int path = 0; path < 1 << (SHORT + AHEAD); path++) {
    double mean, variance, density = follow_path (path, second_sd, &mean, &variance);

    total += density;
    first += density * mean;
    second += density * (variance + mean * mean);
    below += density * gsl_cdf_gaussian_P (lower - mean, sqrt (variance));
    for (int t = 0; t < SHORT; t++)
      probs[t] += density * (path >> t & 1);
  }
  drv_assert_near (drv_result_get_stat (result, "loglik"), log (total), 1e-10);
  for (int t = 0; t < SHORT; t++)
    drv_assert_near (drv_test_series (result, "prob[2]")[t], probs[t] / total, 1e-10);
  drv_assert_near (drv_test_column (result, "forecast", "mean")[AHEAD - 1], first / total, 1e-9);
  drv_assert_near (drv_test_column (result, "forecast", "se")[AHEAD - 1],
                   sqrt (second / total - pow (first / total, 2)), 1e-9);
  drv_assert_near (below / total, 0.025, quantile_tolerance);
}

static void
test_against_every_path (void)
{
  static const char *const instruction_sets[] = { "portable", "avx2", "best" };

  for (gsize i = 0; i < G_N_ELEMENTS (instruction_sets); i++) {
    g_setenv ("DERIVA_ISA", instruction_sets[i], TRUE);
    check_against_every_path (1, 1e-9);
    check_against_every_path (2, 1e-3);
  }
  g_unsetenv ("DERIVA_ISA");
}

/* Hamilton (1989), table I. The one-regime likelihood is that of least squares on four lags. */
static void
test_hamilton_seeds (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("hamilton-gnp");
  g_autoptr (DrvResult) plain = drv_test_fit (
      data, "break --breaks 0 --y growth --x lag(growth,1) --x lag(growth,2) --x lag(growth,3) "
            "--x lag(growth,4)");

  for (int seed = 2; seed < 12; seed++) {
    g_autoptr (DrvResult) result = drv_test_fit (data, HAMILTON " --seed %d", seed);

    drv_assert_near (drv_result_get_param (result, "const[1]", NULL), -0.358, 2e-3);
    drv_assert_near (drv_result_get_param (result, "p[2,2]", NULL), 0.905, 2e-3);
    drv_assert_near (drv_test_column (result, "durations", "duration")[0], 4.1, 0.05);
    drv_assert_near (drv_result_get_stat (result, "loglik") -
                         drv_result_get_stat (result, "lr") / 2,
                     drv_result_get_stat (plain, "loglik"), 1e-8);
  }
}

static void
check_three_regimes (const char *model, double stay)
{
  enum {
    N = 900
  };
  static const double levels[] = { -4, 0, 5 }, slopes[] = { 1, -1, 0.5 }, sds[] = { 1, 0.5, 1.5 };
  double y[N], x[N], right = 0;
  int path[N];
  DrvRandom random = drv_random_make (8, 0);

  for (int t = 0, h = 0; t < N; t++) {
    path[t] = h = drv_random_uniform (&random) < stay ? h : drv_random_below (&random, 3);
    x[t] = drv_random_normal (&random);
    y[t] = t % 50 == 7 ? NAN : levels[h] + slopes[h] * x[t] + sds[h] * drv_random_normal (&random);
  }

  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, "y", y, "x", x, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s --y y --x x --regimes 3", model);

  for (int h = 0; h < 3; h++) {
    const char *const names[] = { "const", "x", "sigma2" };
    const double truth[] = { levels[h], slopes[h], sds[h] * sds[h] };
    g_autofree char *prob = g_strdup_printf ("prob[%d]", h + 1);

    for (int i = 0; i < 3; i++) {
      g_autofree char *name = g_strdup_printf ("%s[%d]", names[i], h + 1);
      double se, value = drv_result_get_param (result, name, &se);

      drv_assert_near (value, truth[i], 3.5 * se);
    }
    for (int t = 0; t < N; t++)
      right += path[t] == h && drv_test_series (result, prob)[t] > 0.5;
  }
  g_assert_cmpfloat (right / N, >, 0.92);
  drv_assert_near (drv_result_get_param (result, stay > 0 ? "p[2,2]" : "weight[2]", NULL),
                   stay + (1 - stay) / 3, 0.05);
}

static void
test_three_regimes (void)
{
  check_three_regimes ("markov", 0.9);
  check_three_regimes ("mixture", 0);
}

/* Every density underflows at a value 10,000 standard deviations away. */
static void
test_far_outlier (void)
{
  const double y[] = { 0, 1, 1e4, 0, 1, 0 };
  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, 6, "y", y, NULL);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "mixture --y y --variance common --fix const[1]=0 --fix const[2]=1 "
                          "--fix sigma2=1 --fix weight[1]=0.5");

  drv_assert_near (drv_result_get_stat (result, "loglik"),
                   5 * log (1 + exp (-0.5)) - 9999. * 9999 / 2 - 6 * log (2 * sqrt (2 * G_PI)),
                   1e-4);
  g_assert_cmpfloat (drv_test_series (result, "prob[2]")[2], ==, 1);
}

/* An outlier and a few equal values each offer an infinite peak. */
static void
test_no_collapse (void)
{
  double y[120], coin[120];
  DrvRandom random = drv_random_make (6, 0);

  for (int t = 0; t < 120; t++) {
    y[t] = t == 60 ? 9 : t % 20 == 0 ? 0.5 : 4 * (t / 30 % 2) + drv_random_normal (&random);
    coin[t] = drv_random_below (&random, 2);
  }

  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_UNDATED, 120, "y", y, "coin", coin, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "mixture --y y");
  g_autoptr (DrvResult) tossed = drv_test_fit (data, "mixture --y coin");

  g_assert_cmpfloat (drv_result_get_param (result, "sigma2[1]", NULL), >, 0.3);
  drv_assert_near (drv_result_get_param (result, "weight[1]", NULL), 0.5, 0.15);
  g_assert_true (drv_test_has_note (tossed, "collapsed"));
  g_assert_true (drv_test_has_note (tossed, "Regimes 1 and 2 cannot be told apart"));
}

/* Wind speeds are rounded, and 13 of them follow one autoregression exactly. */
static void
test_no_collapse_onto_rounding (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) result = drv_test_fit (data, "markov --y wind --ar 1 --regimes 3");

  for (int h = 1; h <= 3; h++) {
    g_autofree char *name = g_strdup_printf ("sigma2[%d]", h);

    g_assert_cmpfloat (drv_result_get_param (result, name, NULL), >, 0.01);
  }
}

/* Every better fit with a third regime collapses onto one outlier. */
static void
test_more_regimes_never_fit_worse (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) two = drv_test_fit (data, "mixture --y infl");
  g_autoptr (DrvResult) three = drv_test_fit (data, "mixture --y infl --regimes 3 --starts 60");

  g_assert_cmpfloat (drv_result_get_stat (three, "lr"), >, drv_result_get_stat (two, "lr") - 1e-3);
}

static void
test_ratio_keeps_order (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("old-faithful");
  g_autoptr (DrvResult) result = drv_test_fit (data, "mixture --y eruptions --variance-ratio 2");

  drv_assert_near (drv_result_get_param (result, "sigma2[1]", NULL),
                   4 * drv_result_get_param (result, "sigma2[2]", NULL), 1e-12);
  g_assert_cmpfloat (drv_result_get_param (result, "const[1]", NULL), <,
                     drv_result_get_param (result, "const[2]", NULL));
  g_assert_true (drv_test_has_note (result, "applied to another regime"));
}

/* With its slope held at zero, a logit is only another way to write a constant probability. */
static void
test_logit_nests_constant (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("hamilton-gnp");
  g_autoptr (DrvResult) plain = drv_test_fit (data, "markov --y growth");
  g_autoptr (DrvResult) logit =
      drv_test_fit (data, "markov --y growth --z t --fix logit_t[1,2]=0 --fix logit_t[2,1]=0");
  double plain_se, logit_se, p = drv_result_get_param (plain, "p[1,2]", &plain_se);

  drv_assert_near (drv_result_get_param (logit, "p[1,2]", &logit_se), p, 1e-4);
  drv_assert_near (logit_se, plain_se, 1e-3);
  drv_assert_near (drv_result_get_param (logit, "logit_const[1,2]", NULL), log (p / (1 - p)), 1e-3);
}

static void
test_forecast_in_logs (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("old-faithful");
  g_autoptr (DrvResult) result = drv_test_fit (data, "mixture --y eruptions --log --horizon 1");

  /* The sample's mean is 3.488, and its median 4, in the larger regime. */
  drv_assert_near (drv_test_column (result, "forecast_original", "mean")[0], 3.488, 0.005);
  drv_assert_near (drv_test_column (result, "forecast_original", "median")[0], 4, 0.05);
}

static void
test_refusals (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("hamilton-gnp");

  drv_test_refuse (data, "markov --y growth --regimes 6 --to 1956", "too few values for 6 regimes");
  drv_test_refuse (data, "markov --y growth --regimes 4 --ar 8", "too many");
  drv_test_refuse (data, "markov --y growth --fix p[1,1]=0.7 --fix p[1,2]=0.7", "sum to one");
  drv_test_refuse (data, "markov --y growth --ar 1 --fix ar1=1.2", "not stationary");
  drv_test_refuse (data, "markov --y growth --fix p[1,1]=1", "never ends");
  drv_test_refuse (data, "mixture --y growth --variance common --variance-ratio 2", "ratio");
}

static void
test_regressor_named_weight (void)
{
  g_autoptr (DrvDataset) geyser = drv_test_load ("old-faithful");
  g_autoptr (DrvDataset) data = drv_test_dataset_new (
      DRV_FREQUENCY_UNDATED, geyser->n_rows, "y", drv_dataset_lookup (geyser, "waiting")->values,
      "weight", drv_dataset_lookup (geyser, "eruptions")->values, NULL);
  g_autoptr (DrvResult) result = drv_test_fit (data, "mixture --y y --x [weight]");

  drv_assert_near (drv_result_get_param (result, "weight[1]", NULL) +
                       drv_result_get_param (result, "weight[2]", NULL),
                   1, 1e-9);
  drv_test_refuse (data, "mixture --y y --x weight", "both “weight[1]”");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/markov/against-every-path", test_against_every_path);
  g_test_add_func ("/markov/hamilton-seeds", test_hamilton_seeds);
  g_test_add_func ("/markov/three-regimes", test_three_regimes);
  g_test_add_func ("/markov/logit-nests-constant", test_logit_nests_constant);
  g_test_add_func ("/markov/no-collapse-onto-rounding", test_no_collapse_onto_rounding);
  g_test_add_func ("/markov/refusals", test_refusals);
  g_test_add_func ("/mixture/far-outlier", test_far_outlier);
  g_test_add_func ("/mixture/no-collapse", test_no_collapse);
  g_test_add_func ("/mixture/more-regimes-never-fit-worse", test_more_regimes_never_fit_worse);
  g_test_add_func ("/mixture/ratio-keeps-order", test_ratio_keeps_order);
  g_test_add_func ("/mixture/forecast-in-logs", test_forecast_in_logs);
  g_test_add_func ("/mixture/regressor-named-weight", test_regressor_named_weight);
  return g_test_run ();
}
