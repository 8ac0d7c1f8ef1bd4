/* What holds for all four switching regressions. */

#include "support/drv-test.h"

#define N 160
#define AHEAD 4

static const char *const models[] = {
  "break --breaks 2",    "threshold --z z --sharp",   "threshold --z z",
  "mixture --starts 28", "mixture --z z --starts 28", "markov --ar 1 --starts 28",
};

/* Regime 2 holds where z, a slow wave, is high: every model can find it. */
static DrvDataset *
make_data (double y_unit, double x_unit, double x_origin, double gap)
{
  double y[N + AHEAD], x[N + AHEAD], z[N + AHEAD];
  DrvRandom random = drv_random_make (5, 0);

  for (int t = 0; t < N + AHEAD; t++) {
    double plain_z = sin (G_PI * t / N) + 0.1 * drv_random_normal (&random);
    double plain_x = drv_random_normal (&random), noise = drv_random_normal (&random);
    double high = plain_z + 0.1 * drv_random_normal (&random) > 0.7;

    y[t] = t < N ? y_unit * (plain_x + noise + high * gap * (4 + plain_x + noise / 2)) : NAN;
    x[t] = x_unit * (x_origin + plain_x);
    z[t] = x_unit * (x_origin + plain_z);
  }
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N + AHEAD, "y", y, "x", x, "z", z, NULL);
}

static void
test_units (gconstpointer model)
{
  g_autoptr (DrvDataset) plain = make_data (1, 1, 0, 1);
  g_autoptr (DrvResult) want = drv_test_fit (plain, "%s --y y --x x", (const char *) model);
  double want_se, got_se, slope = drv_result_get_param (want, "x[2]", &want_se);

  for (int power = -12; power <= 12; power += 24) {
    double unit = pow (10, power);
    g_autoptr (DrvDataset) data = make_data (unit, 1 / unit, 0, 1);
    g_autoptr (DrvResult) got = drv_test_fit (data, "%s --y y --x x", (const char *) model);

    drv_assert_near (drv_result_get_stat (got, "lr"), drv_result_get_stat (want, "lr"), 1e-5);
    drv_assert_near (drv_result_get_param (got, "x[2]", &got_se) / (unit * unit), slope, 1e-3);
    drv_assert_near (got_se / (unit * unit) / want_se, 1, 1e-2);
    drv_assert_near (drv_test_column (got, "forecast", "upper")[AHEAD - 1] / unit,
                     drv_test_column (want, "forecast", "upper")[AHEAD - 1], 1e-3);
  }
}

static void
test_far_origin (gconstpointer model)
{
  g_autoptr (DrvDataset) plain = make_data (1, 1, 0, 1), far = make_data (1, 1, 1e6, 1);
  g_autoptr (DrvResult) want = drv_test_fit (plain, "%s --y y --x x", (const char *) model);
  g_autoptr (DrvResult) got = drv_test_fit (far, "%s --y y --x x", (const char *) model);

  drv_assert_near (drv_result_get_stat (got, "loglik"), drv_result_get_stat (want, "loglik"), 1e-5);
}

static void
test_threads (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1, 0, 0);
  double loglik[2], p[2];

  for (int i = 0; i < 2; i++) {
    g_setenv ("DERIVA_THREADS", i ? "3" : "1", TRUE);

    g_autoptr (DrvResult) result =
        drv_test_fit (data, "%s --y y --variance common --bootstrap 5", (const char *) model);
    loglik[i] = drv_result_get_stat (result, "loglik");
    p[i] = drv_result_get_stat (result, "lr_p");
  }
  g_unsetenv ("DERIVA_THREADS");
  g_assert_cmpfloat (loglik[0], ==, loglik[1]);
  g_assert_cmpfloat (p[0], ==, p[1]);
}

static void
test_noise_is_doubted (gconstpointer model)
{
  g_autoptr (DrvDataset) noise = make_data (1, 1, 0, 0), real = make_data (1, 1, 0, 1);
  g_autoptr (DrvResult) none = drv_test_fit (noise, "%s --y y --x x", (const char *) model);
  g_autoptr (DrvResult) some = drv_test_fit (real, "%s --y y --x x", (const char *) model);

  g_assert_true (drv_test_has_note (none, "cannot be told apart"));
  g_assert_false (drv_test_has_note (some, "cannot be told apart"));
}

/* Holding a parameter at its estimate changes nothing but the count of parameters. */
static void
test_hold_at_estimate (gconstpointer model)
{
  static const char *const names[] = { "const[2]", "x", "sigma2[1]" };
  g_autoptr (DrvDataset) data = make_data (3, 2, 5, 1);
  g_autoptr (DrvResult) free =
      drv_test_fit (data, "%s --y y --x x --common x", (const char *) model);

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (DrvResult) held =
        drv_test_fit (data, "%s --y y --x x --common x --fix %s=%s", (const char *) model, names[i],
                      drv_number_to_text (drv_result_get_param (free, names[i], NULL)).text);

    drv_assert_near (drv_result_get_stat (held, "aic"), drv_result_get_stat (free, "aic") - 2,
                     1e-4);
  }
}

static void
test_simulation (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1, 0, 1);
  g_autoptr (DrvResult) fitted =
      drv_test_fit (data, "%s --y y --x x --simulate", (const char *) model);
  g_autoptr (DrvDataset) drawn = drv_test_dataset_new (
      DRV_FREQUENCY_QUARTERLY, N, "y", drv_test_column (fitted, "simulation", "y"), "x",
      drv_dataset_lookup (data, "x")->values, "z", drv_dataset_lookup (data, "z")->values, NULL);
  g_autoptr (DrvResult) again = drv_test_fit (drawn, "%s --y y --x x", (const char *) model);
  double se, slope = drv_result_get_param (again, "x[2]", &se);

  drv_assert_near (slope, drv_result_get_param (fitted, "x[2]", NULL), 4 * se);
}

static void
cancel_in_bootstrap (gpointer cancellable, const char *what, double fraction)
{
  if (g_str_has_prefix (what, "Testing"))
    g_cancellable_cancel (cancellable);
}

static void
test_draft_and_cancel (gconstpointer model)
{
  g_autoptr (DrvDataset) data = make_data (1, 1, 0, 1);
  g_autofree char *command = g_strconcat (model, " --y y --bootstrap 99999", NULL);
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  DrvJob job = { spec, data, cancellable, TRUE, cancel_in_bootstrap, cancellable };
  g_autoptr (DrvResult) draft = drv_job_run (&job, NULL);

  g_assert_true (draft->draft);
  job.draft = FALSE;
  g_assert_null (drv_job_run (&job, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
test_suggestions_fit (void)
{
  static const char *const names[] = { "break", "threshold", "mixture", "markov" };
  static const char *const files[] = { "nile", "airline", "airline-gaps", "longley",
                                       "new-york-air" };

  for (gsize f = 0; f < G_N_ELEMENTS (files); f++) {
    g_autoptr (DrvDataset) data = drv_test_load (files[f]);

    for (gsize m = 0; m < G_N_ELEMENTS (names); m++) {
      g_autoptr (DrvSpec) spec = drv_spec_new (names[m], NULL);
      g_autoptr (GError) error = NULL;

      drv_spec_set (spec, "y", drv_dataset_get_variable (data, 0)->name, NULL);
      drv_spec_get_model (spec)->suggest (spec, data);

      g_autoptr (DrvResult) result = drv_fit (spec, data, NULL, &error);
      g_assert_no_error (error);
      g_assert_nonnull (drv_result_find_table (result, "forecast"));
    }
  }
}

static void
test_refusals (void)
{
  g_autoptr (DrvDataset) data = make_data (1, 1, 0, 1);

  drv_test_refuse (data, "markov --y y --common x", "“x” is not among the regressors");
  drv_test_refuse (data, "break --y y --common const --variance common", "Nothing differs");
  drv_test_refuse (data, "mixture --y y --x x --x 2*x", "collinear");
  drv_test_refuse (data, "break --y 3*x+1 --x x", "exactly");
  drv_test_refuse (data, "mixture --y y --z 0*z", "cannot move the regime");
  drv_test_refuse (data, "markov --y y --fix sigma2[1]=0", "cannot be held at zero");
}

int
main (int argc, char **argv)
{
  static const struct {
    const char *name;
    GTestDataFunc run;
  } tests[] = {
    { "units", test_units },
    { "far-origin", test_far_origin },
    { "threads", test_threads },
    { "noise-is-doubted", test_noise_is_doubted },
    { "hold-at-estimate", test_hold_at_estimate },
    { "simulation", test_simulation },
    { "draft-and-cancel", test_draft_and_cancel },
  };

  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++) {
    for (gsize m = 0; m < G_N_ELEMENTS (models); m++) {
      g_autofree char *path = g_strdup_printf ("/switching/%s/%s", tests[i].name, models[m]);

      g_test_add_data_func (g_strdelimit (path, " ", '_'), models[m], tests[i].run);
    }
  }
  g_test_add_func ("/switching/suggestions-fit", test_suggestions_fit);
  g_test_add_func ("/switching/refusals", test_refusals);
  return g_test_run ();
}
