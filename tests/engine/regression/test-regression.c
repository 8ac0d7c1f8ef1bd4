/* What must hold for every time-varying regression, whatever its options. */
#include "support/drv-test.h"

static const char *const models[] = {
  "tvp",
  "tvp --init gls --ar-errors",
  "tvp --init big-kappa",
  "tvp --dynamics mean-reverting",
  "recursive",
  "recursive --window 30",
  "random-coefficients",
  "random-coefficients --method theil",
  "random-coefficients --method ml",
  "adaptive",
  "systematic",
  "systematic --z z",
  "systematic --z z --method fgls",
};

enum {
  N = 90,
  GAP = 40
};

/* A slope that swings slowly and has noise of its own, and a gap in y. */
static DrvDataset *
make_data (double y_unit, double x_unit)
{
  DrvRandom random = drv_random_make (7, 0);
  double y[N], x[N], z[N];

  for (int t = 0; t < N; t++) {
    double slope = 1 + sin (t / 8.0) + 0.2 * drv_random_normal (&random);

    x[t] = 1 + 2 * drv_random_normal (&random);
    z[t] = sin (t / 8.0);
    y[t] = t == GAP ? NAN : (30 + slope * x[t] + drv_random_normal (&random)) * y_unit;
    x[t] *= x_unit;
  }
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, "y", y, "x", x, "z", z, NULL);
}

static double
get_constancy_p (const DrvResult *result)
{
  return drv_test_column (result, "constancy", "p")[0];
}

static void
test_units (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1);
  g_autoptr (DrvDataset) scaled_data = make_data (1e12, 1e-9);
  g_autoptr (DrvResult) plain = drv_test_fit (data, "%s --y y --x x", (const char *) model);
  g_autoptr (DrvResult) scaled = drv_test_fit (scaled_data, "%s --y y --x x", (const char *) model);

  for (int t = 30; t < N; t++) {
    drv_assert_near (drv_test_series (scaled, "coef_x")[t] / 1e21,
                     drv_test_series (plain, "coef_x")[t], 1e-3);
    drv_assert_near (drv_test_series (scaled, "coef_x_se")[t] / 1e21,
                     drv_test_series (plain, "coef_x_se")[t], 1e-3);
  }
  drv_assert_near (get_constancy_p (scaled), get_constancy_p (plain), 1e-3);
}

static void
test_threads (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1);
  double loglik[2], p[2];

  for (int i = 0; i < 2; i++) {
    g_setenv ("DERIVA_THREADS", i ? "3" : "1", TRUE);

    g_autoptr (DrvResult) result = drv_test_fit (data, "%s --y y --x x", (const char *) model);
    loglik[i] = drv_result_get_stat (result, "loglik");
    p[i] = get_constancy_p (result);
  }
  g_unsetenv ("DERIVA_THREADS");
  drv_assert_near (loglik[1], loglik[0], 0);
  drv_assert_near (p[1], p[0], 0);
}

/* Holding every parameter at its estimate changes no fitted value. */
static void
test_hold_all (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1);
  g_autoptr (GString) command = g_string_new (model);

  g_string_append (command, " --y y --x x --holdout 4");

  g_autoptr (DrvResult) estimated = drv_test_fit (data, "%s", command->str);
  for (guint i = 0; i < estimated->params->len; i++) {
    const DrvParam *param = estimated->params->pdata[i];

    g_string_append_printf (command, " --fix %s=%s", param->name,
                            drv_number_to_text (param->value).text);
  }

  g_autoptr (DrvResult) held = drv_test_fit (data, "%s", command->str);
  /* But for a window, which has coefficients of its own. */
  if (strstr (model, "--window") == NULL)
    drv_assert_near (drv_test_column (held, "forecast", "mean")[3],
                     drv_test_column (estimated, "forecast", "mean")[3], 1e-7);
  for (guint i = 0; i < held->params->len; i++)
    g_assert_cmpint (((DrvParam *) held->params->pdata[i])->status, ==, DRV_PARAM_HELD);
}

static void
test_options_combine (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1);
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "%s --y y --log --x x --x t %s --from 1901-Q1 --to 1920 --horizon 9 --simulate",
      (const char *) model, g_str_equal (model, "adaptive") ? "" : "--no-const");

  g_assert_cmpint (drv_result_find_table (result, "forecast")->n_rows, ==, 6);
  g_assert_true (drv_test_has_note (result, "“x” has none for 1922-Q3"));
  g_assert_cmpfloat (drv_test_column (result, "forecast_original", "lower")[5], >, 0);
  g_assert_true (isfinite (drv_test_column (result, "simulation", "y")[GAP]));
  g_assert_true (isfinite (drv_test_column (result, "simulation", "coef_x")[GAP]));
  g_assert_true (isfinite (drv_test_series (result, "coef_x")[GAP - 4]));
  g_assert_true (isnan (drv_test_series (result, "residual")[GAP - 4]));
}

static void
test_shared_refusals (gconstpointer model)
{
  static const char *const refusals[][2] = {
    { "--y y --x x --x 2*x", "“2*x” is collinear" },
    { "--y z --x y", "“y” has no value at 1910-Q1" },
    { "--y y --x 0*x", "“0*x” is zero throughout" },
    { "--y 3*x+1 --x x", "exactly" },
    { "--y y --x x --to 1900-Q3", "too few values" },
    { "--y y --x x --fix nothing=1", "no parameter “nothing”" },
    { "--y y --no-const", "constant" },
  };
  g_autoptr (DrvDataset) data = make_data (1, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (refusals); i++) {
    g_autofree char *command = g_strjoin (" ", model, refusals[i][0], NULL);

    drv_test_refuse (data, command, refusals[i][1]);
  }
}

static void
test_own_refusals (void)
{
  static const double values[] = { 1, 3, 2, 5, 4, 8, 6, 7 };
  g_autoptr (DrvDataset) data = make_data (1, 1);
  g_autoptr (DrvDataset) named =
      drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, 8, "delta", values, NULL);

  drv_test_refuse (data, "tvp --y y --x x --constant z", "“z” is not among the regressors");
  drv_test_refuse (data, "tvp --y y --x x --ar-errors --fix rho=1", "rho must be");
  drv_test_refuse (data, "recursive --y y --x x --window 2", "at least 3");
  drv_test_refuse (data, "recursive --y y --x x --window 91", "longer than the sample");
  drv_test_refuse (data, "adaptive --y y --x x --fix delta=1.5", "delta must be");
  drv_test_refuse (data, "systematic --y y --x x --z z --z 1-z", "“1-z” is collinear");
  drv_test_refuse (data, "random-coefficients --y y --x x --fix var_const=0 --fix var_x=0",
                   "Nothing in this model is random");
  drv_test_refuse (named, "adaptive --y t --x delta", "two parameters both “delta”");
}

static void
test_constant_switch (void)
{
  static const char *const switchable[] = { "tvp", "tvp --dynamics mean-reverting",
                                            "random-coefficients", "systematic --z z" };
  g_autoptr (DrvDataset) data = make_data (1, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (switchable); i++) {
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "%s --y y --x x --constant const", switchable[i]);
    const double *still = drv_test_series (result, "coef_const");
    const double *moving = drv_test_series (result, "coef_x");

    drv_assert_near (still[12], still[38], 1e-9);
    g_assert_cmpfloat (fabs (moving[12] - moving[38]), >, 0.01);
    g_assert_cmpfloat (get_constancy_p (result), <, 0.05);
  }
}

static void
test_suggestions (void)
{
  static const char *const suggestions[][3] = {
    { "eu-stock-returns", "tvp --y cac", "dax" },
    { "nile", "tvp --y flow", "lag(flow,1)" },
    { "nile", "recursive --y flow --log", "lag(log(flow),1)" },
    { "airline-gaps", "systematic --y passengers", NULL },
    { "seatbelts", "adaptive --y drivers --x law", "law" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (suggestions); i++) {
    g_autoptr (DrvDataset) data = drv_test_load (suggestions[i][0]);
    g_autoptr (DrvSpec) spec = drv_spec_parse_command (suggestions[i][1], NULL);

    drv_spec_get_model (spec)->suggest (spec, data);
    g_assert_cmpstr (drv_spec_get (spec, "x"), ==, suggestions[i][2]);

    g_autoptr (DrvResult) result = drv_fit (spec, data, NULL, NULL);
    g_assert_nonnull (result);
  }
}

static void
test_cancel (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1);
  g_autofree char *command = g_strconcat (model, " --y y --x x", NULL);
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;

  g_cancellable_cancel (cancellable);
  g_assert_null (drv_fit (spec, data, cancellable, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
add_for_each_model (const char *name, GTestDataFunc test)
{
  for (gsize i = 0; i < G_N_ELEMENTS (models); i++) {
    g_autofree char *path = g_strdup_printf ("/regression/%s/%s", name, models[i]);

    g_test_add_data_func (g_strdelimit (path, " ", '_'), models[i], test);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_for_each_model ("units", test_units);
  add_for_each_model ("threads", test_threads);
  add_for_each_model ("hold-all", test_hold_all);
  add_for_each_model ("options-combine", test_options_combine);
  add_for_each_model ("refusals", test_shared_refusals);
  add_for_each_model ("cancel", test_cancel);
  g_test_add_func ("/regression/own-refusals", test_own_refusals);
  g_test_add_func ("/regression/constant-switch", test_constant_switch);
  g_test_add_func ("/regression/suggestions", test_suggestions);
  return g_test_run ();
}
