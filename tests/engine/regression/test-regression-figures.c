/* The time-varying regressions against independent software, and against one another. */
#include "support/drv-test.h"

#define RATES "--y tbilrate --x infl --x unemp"
#define HELD "--fix var_irregular=0.1 --fix var_const=0.3 --fix var_infl=0.002 --constant unemp"
#define Q2_1980 85

static void
assert_param (const DrvResult *result, const char *name, double want)
{
  drv_assert_near (drv_result_get_param (result, name, NULL), want, 1e-8 * fabs (want));
}

static void
assert_same_series (const DrvResult *a, const DrvResult *b, const char *name, double tolerance)
{
  const double *first = drv_test_series (a, name), *second = drv_test_series (b, name);

  for (int t = 0; t < a->n; t++) {
    g_assert_cmpint (!isnan (first[t]), ==, !isnan (second[t]));
    if (!isnan (first[t]))
      drv_assert_near (first[t], second[t], tolerance);
  }
}

/* R 4.2.2, strucchange 1.5.3: sctest() and boundary() of efp (type = "Rec-CUSUM"). */
static void
test_cusum (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "recursive --y log(drivers) --x log(kms) --x log(petrol_price)");

  drv_assert_near (drv_result_get_stat (result, "cusum"), 0.72816592707, 1e-9);
  drv_assert_near (drv_result_get_stat (result, "cusum_p"), 0.21269763015, 1e-9);
  drv_assert_near (drv_test_series (result, "cusum_upper")[191], 39.094333221, 1e-3);
  drv_assert_near (drv_test_series (result, "cusum_squares")[191], 1, 1e-12);
}

static void
test_cusum_dates_a_break (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (data, "recursive --y flow");

  g_assert_cmpfloat (drv_result_get_stat (result, "cusum_p"), <, 1e-5);
  g_assert_true (drv_test_has_note (result, "The CUSUM leaves its bounds at 191"));
}

/* The law is 0 until February 1983, and 1 from then on. */
static void
test_windows_with_a_dummy (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "recursive --y drivers --x kms --x law --window 12");
  const double *kms = drv_test_series (result, "coef_kms");

  for (int end = 11; end < 192; end++) {
    gboolean switches = end >= 169 && end < 180;
    int first = (int) result->dates->values[end - 11];
    g_autoptr (DrvResult) alone =
        drv_test_fit (data, "recursive --y drivers --x kms %s --from %s --to %s",
                      switches ? "--x law" : "", drv_date_format (result->frequency, first).text,
                      drv_date_format (result->frequency, first + 11).text);
    double se;

    drv_assert_near (kms[end], drv_result_get_param (alone, "kms", &se), 1e-10);
    drv_assert_near (drv_test_series (result, "coef_kms_se")[end], se, 1e-10);
    g_assert_cmpint (!isnan (drv_test_series (result, "coef_law")[end]), ==, switches);
    g_assert_cmpint (!isnan (drv_test_series (result, "coef_const")[end]), ==, end < 180);
  }
}

/* NIST's certified value. */
static void
test_recursion_keeps_digits (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("longley");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "recursive --y employed --x deflator --x gnp --x unemployed "
                          "--x armed_forces --x population --x year");

  drv_assert_near (drv_test_series (result, "coef_year")[15], 1829.15146461355, 1e-6);
}

static void
test_still_filter_is_least_squares (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) ols = drv_test_fit (data, "recursive --y ozone --x temp");
  g_autoptr (DrvResult) adaptive = drv_test_fit (data, "adaptive --y ozone --x temp --fix delta=0");
  g_autoptr (DrvResult) tvp =
      drv_test_fit (data, "tvp --y ozone --x temp --constant const --constant temp");
  double se, tvp_se, slope = drv_result_get_param (ols, "temp", &se);

  drv_assert_near (drv_result_get_param (tvp, "temp", &tvp_se), slope, 1e-9);
  drv_assert_near (tvp_se, se, 1e-5);
  assert_param (adaptive, "temp", slope);
  drv_assert_near (drv_result_get_stat (adaptive, "loglik"), drv_result_get_stat (ols, "loglik"),
                   1e-8);
  for (int t = 1; t < ols->n; t++)
    drv_assert_near (drv_test_series (tvp, "coef_temp_filtered")[t],
                     drv_test_series (ols, "coef_temp")[t], 1e-8);
}

static void
test_starts_agree (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) diffuse = drv_test_fit (data, "tvp " RATES " " HELD);
  g_autoptr (DrvResult) gls = drv_test_fit (data, "tvp " RATES " " HELD " --init gls");
  g_autoptr (DrvResult) vague = drv_test_fit (data, "tvp " RATES " " HELD " --init big-kappa");
  /* The determinant of the first three rows of regressors. */
  double det = 2.34 * (5.3 - 5.8) - 2.74 * (5.1 - 5.8);

  drv_assert_near (drv_result_get_stat (gls, "loglik"),
                   drv_result_get_stat (diffuse, "loglik") + log (det), 1e-8);
  drv_assert_near (drv_result_get_stat (vague, "loglik"), drv_result_get_stat (gls, "loglik"),
                   1e-4);
  drv_assert_near (drv_result_get_stat (vague, "nobs"), 200, 0);
  assert_same_series (vague, diffuse, "coef_infl", 1e-6);
  assert_same_series (vague, diffuse, "coef_infl_filtered", 1e-3);
  assert_same_series (vague, diffuse, "fitted", 1e-3);
}

static void
test_starts_with_a_late_dummy (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  const char *command = "tvp --y log(drivers) --x log(kms) --x law --constant law";
  g_autoptr (DrvResult) diffuse = drv_test_fit (data, "%s", command);
  g_autoptr (DrvResult) vague = drv_test_fit (data, "%s --init big-kappa", command);
  g_autoptr (DrvResult) gls = drv_test_fit (data, "%s --init gls", command);

  assert_same_series (vague, diffuse, "coef_law_filtered", 1e-4);
  assert_same_series (gls, diffuse, "coef_law", 1e-9);
}

/* The dense formulas in R 4.2.2, with non-negative least squares by trying every subset. */
static void
test_random_coefficients (void)
{
  g_autoptr (DrvDataset) macro = drv_test_load ("us-macro");
  g_autoptr (DrvDataset) air = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) plain = drv_test_fit (macro, "random-coefficients --y tbilrate --x infl");
  g_autoptr (DrvResult) known =
      drv_test_fit (macro, "random-coefficients --y tbilrate --x infl --fix "
                           "var_const=3.965956420542 --fix var_infl=0.034349237603");
  g_autoptr (DrvResult) bare = drv_test_fit (macro, "random-coefficients " RATES " --no-const");
  g_autoptr (DrvResult) gaps =
      drv_test_fit (air, "random-coefficients --y ozone --x wind --x temp");
  g_autoptr (DrvResult) theil =
      drv_test_fit (air, "random-coefficients --y ozone --x wind --x temp --method theil");

  assert_param (plain, "var_infl", 0.034349237603);
  drv_assert_near (drv_test_series (plain, "coef_infl")[Q2_1980], 0.53926680295, 1e-9);
  drv_assert_near (drv_test_series (known, "coef_infl_se")[Q2_1980], 0.15280613376, 1e-9);
  assert_param (bare, "var_infl", 0.010983162556);
  assert_param (gaps, "var_const", 116.051984043597);
  assert_param (gaps, "var_wind", 0);
  assert_param (theil, "var_const", 0.312188226187);
  assert_param (theil, "var_temp", 0.078275679821);
  for (int t = 0; t < plain->n; t++)
    drv_assert_near (drv_test_series (plain, "contribution_const")[t] +
                         drv_test_series (plain, "contribution_infl")[t],
                     plain->observed->values[t], 1e-10);
}

/* Dense GLS in R 4.2.2, on the rows that have a value. */
static void
test_adaptive_with_gaps (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("new-york-air");
  g_autoptr (DrvResult) result = drv_test_fit (data, "adaptive --y ozone --x temp --fix delta=0.1");
  double se;

  drv_assert_near (drv_result_get_param (result, "const", &se), -154.62733841, 1e-7);
  drv_assert_near (se, 31.297299969, 1e-7);
  assert_param (result, "sigma2", 480.37305234);
  drv_assert_near (drv_result_get_stat (result, "loglik"), -537.87326827, 1e-7);
  drv_assert_near (drv_test_series (result, "coef_const")[152], -154.62733841, 1e-7);
  drv_assert_near (drv_test_series (result, "coef_temp_se")[0], 0.39628059125, 1e-9);
}

/* The filter, run forwards, must find the slope that GLS finds backwards from a held constant. */
static void
test_adaptive_held_constant (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "adaptive --y infl --x unemp --fix const=4");

  assert_param (result, "unemp", drv_test_series (result, "coef_unemp")[0]);
  for (int i = 0; i < drv_result_find_table (result, "profile")->n_rows; i++)
    g_assert_cmpfloat (drv_test_column (result, "profile", "loglik")[i], <=,
                       drv_result_get_stat (result, "loglik") + 1e-9);
}

/* R 4.2.2: lm(), anova() and predict(). */
static void
test_systematic (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) search = drv_test_fit (data, "systematic --y tbilrate --x infl");
  g_autoptr (DrvResult) chosen =
      drv_test_fit (data, "systematic --y tbilrate --x infl --z unemp --holdout 3");
  const DrvTable *ranking = drv_result_find_table (search, "ranking");
  const DrvColumn *names = drv_table_find_column (ranking, "z");

  drv_assert_near (drv_result_get_stat (search, "f_constancy"), 29.413300206, 1e-8);
  g_assert_cmpstr (names->keys[0], ==, "unemp");
  g_assert_false (g_strv_contains ((const char *const *) names->keys, "tbilrate"));
  drv_assert_near (drv_test_column (search, "ranking", "r_squared")[0], 0.34506546938, 1e-9);
  drv_assert_near (drv_test_column (search, "ranking", "f")[0], 7.2056373195, 1e-8);
  drv_assert_near (drv_test_column (chosen, "forecast", "lower")[0], 0.65684146217, 1e-8);
  drv_assert_near (drv_test_series (chosen, "coef_infl")[Q2_1980], 0.55204619791, 1e-9);
  drv_assert_near (drv_test_series (chosen, "coef_infl_se")[Q2_1980], 0.062849949879, 1e-9);
}

static void
test_z_that_is_a_regressor (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "systematic --y tbilrate --x infl --z infl");
  g_autoptr (DrvResult) square = drv_test_fit (data, "recursive --y tbilrate --x infl --x infl^2");

  g_assert_true (drv_test_has_note (result, "const:infl is left out"));
  assert_param (result, "infl:infl", drv_result_get_param (square, "infl^2", NULL));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/recursive/cusum", test_cusum);
  g_test_add_func ("/recursive/cusum-dates-a-break", test_cusum_dates_a_break);
  g_test_add_func ("/recursive/windows-with-a-dummy", test_windows_with_a_dummy);
  g_test_add_func ("/recursive/keeps-digits", test_recursion_keeps_digits);
  g_test_add_func ("/tvp/still-filter-is-least-squares", test_still_filter_is_least_squares);
  g_test_add_func ("/tvp/starts-agree", test_starts_agree);
  g_test_add_func ("/tvp/starts-with-a-late-dummy", test_starts_with_a_late_dummy);
  g_test_add_func ("/random-coefficients/dense", test_random_coefficients);
  g_test_add_func ("/adaptive/gaps", test_adaptive_with_gaps);
  g_test_add_func ("/adaptive/held-constant", test_adaptive_held_constant);
  g_test_add_func ("/systematic/least-squares", test_systematic);
  g_test_add_func ("/systematic/z-that-is-a-regressor", test_z_that_is_a_regressor);
  return g_test_run ();
}
