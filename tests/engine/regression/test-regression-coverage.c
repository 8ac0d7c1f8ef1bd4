/* On data drawn from each model, 95% bands and forecast intervals cover about 95%, and where the
 * coefficients are constant a 5% test rejects about 5%. `-m slow` takes ten times the samples. */
#include "support/drv-test.h"

#define N 150
#define AHEAD 4

typedef struct {
  const char *name, *command;
  int n_samples;
  double walk[2];  /* of the constant and the slope: the s.d. of their shocks… */
  double phi;      /* …and how those persist */
  double rho;      /* of the errors */
  double on_z;     /* the slope's dependence on z */
  gboolean skewed; /* errors, for a test that should not need normal ones */
} Process;

typedef struct {
  double bands, forecasts, rejections;
} Shares;

/* The regressor wanders, which upsets the tabulated law of Nyblom's statistic. */
static DrvDataset *
draw (const Process *process, int seed, double *slopes)
{
  DrvRandom random = drv_random_make (seed, 99);
  double y[N + AHEAD], x[N + AHEAD], z[N + AHEAD];
  double moved[2] = { 0 }, level = 1, error = 0;

  for (int t = 0; t < N + AHEAD; t++) {
    double shock = drv_random_normal (&random);

    for (int j = 0; j < 2; j++)
      moved[j] = process->phi * moved[j] + process->walk[j] * drv_random_normal (&random);
    error = process->rho * error + (process->skewed ? (shock * shock - 1) / G_SQRT2 : shock);
    level += 0.2 * drv_random_normal (&random);
    x[t] = level + 1.5 * drv_random_normal (&random);
    z[t] = drv_random_normal (&random);
    slopes[t] = 1 + moved[1] + process->on_z * z[t];
    y[t] = 2 + moved[0] + slopes[t] * x[t] + error;
  }
  return drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N + AHEAD, "y", y, "x", x, "z", z, NULL);
}

static Shares
measure (const Process *process, int n_samples)
{
  Shares shares = { 0 };
  int n_warned = 0;

  for (int seed = 0; seed < n_samples; seed++) {
    double slopes[N + AHEAD];
    g_autoptr (DrvDataset) data = draw (process, seed, slopes);
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "%s --y y --x x --holdout %d --seed %d", process->command, AHEAD, seed);
    const double *path = drv_test_series (result, "coef_x");
    const double *se = drv_test_series (result, "coef_x_se");
    const double *p = drv_test_column (result, "constancy", "p");
    int last = drv_result_find_table (result, "constancy")->n_rows - 1;
    gboolean warned = drv_test_has_note (result, "the bands are too narrow");

    n_warned += warned;
    for (int t = N / 3; t < N && !warned; t++)
      shares.bands += (fabs (path[t] - slopes[t]) <= result->band_quantile * se[t]) / (N * 2 / 3.0);
    shares.forecasts += drv_result_get_stat (result, "holdout_coverage");
    shares.rejections += p[last] < 0.05;
  }
  shares = (Shares){ shares.bands / (n_samples - n_warned), shares.forecasts / n_samples,
                     shares.rejections / n_samples };
  g_test_message ("%s, %d samples, %d with a warning: bands %.3f, forecasts %.3f, rejections %.3f",
                  process->name, n_samples, n_warned, shares.bands, shares.forecasts,
                  shares.rejections);
  g_assert_cmpint (n_warned, <, n_samples / 4);
  return shares;
}

static int
count_samples (const Process *process)
{
  return process->n_samples * (g_test_slow () ? 10 : 1);
}

/* Three standard errors of a share near 5%, from so many independent trials. */
static double
find_margin (int n_trials)
{
  return 3 * sqrt (0.05 * 0.95 / n_trials);
}

/* Bands leave out the uncertainty in the variances, which costs them a few points. */
static void
test_coverage (gconstpointer data)
{
  int n_samples = count_samples (data);
  Shares shares = measure (data, n_samples);

  drv_assert_near (shares.bands, 0.94, 0.03 + find_margin (4 * n_samples));
  drv_assert_near (shares.forecasts, 0.945, 0.01 + find_margin (2 * n_samples));
  g_assert_cmpfloat (shares.rejections, >, 0.6);
}

static void
test_size (gconstpointer data)
{
  const Process *process = data;
  int n_samples = count_samples (process);
  Shares shares = measure (process, n_samples);

  /* With its autocorrelation estimated, the test leans towards constancy. */
  g_assert_cmpfloat (shares.rejections, <, 0.05 + find_margin (n_samples));
  if (process->rho == 0)
    g_assert_cmpfloat (shares.rejections, >, 0.045 - find_margin (n_samples));
  drv_assert_near (shares.forecasts, 0.95, 0.015 + find_margin (2 * n_samples));
}

static void
test_recursive (void)
{
  static const Process processes[] = { { "recursive", "recursive", 400 },
                                       { "window", "recursive --window 40", 400 } };

  for (gsize i = 0; i < G_N_ELEMENTS (processes); i++) {
    int n_samples = count_samples (&processes[i]);
    Shares shares = measure (&processes[i], n_samples);

    drv_assert_near (shares.bands, 0.95, 0.01 + find_margin (n_samples));
    drv_assert_near (shares.forecasts, 0.95, find_margin (2 * n_samples));
    drv_assert_near (shares.rejections, 0.05, 0.005 + find_margin (n_samples));
  }
}

int
main (int argc, char **argv)
{
  /* The tests do not use the fitted variances, so holding those only saves time. */
#define STILL " --fix var_irregular=1 --fix var_const=0 --fix var_x=0"
  static const Process constant[] = {
    { "tvp", "tvp" STILL, 200 },
    { "tvp-skewed", "tvp" STILL, 200, .skewed = TRUE },
    { "tvp-ar", "tvp --ar-errors" STILL, 200, .rho = 0.6 },
    { "tvp-reverting", "tvp --dynamics mean-reverting --fix phi_const=0 --fix phi_x=0" STILL, 200 },
    { "random", "random-coefficients", 200 },
    { "random-skewed", "random-coefficients", 200, .skewed = TRUE },
    { "adaptive", "adaptive", 200 },
    { "systematic", "systematic --z z", 200 },
    { "systematic-fgls", "systematic --z z --method fgls", 200 },
    { "systematic-windows", "systematic", 200 },
  };
  static const Process varying[] = {
    { "tvp", "tvp", 60, { 0.2, 0.15 }, 1 },
    { "tvp-ar", "tvp --ar-errors --constant const", 40, { 0, 0.15 }, 1, 0.6 },
    { "tvp-reverting", "tvp --dynamics mean-reverting --constant const", 30, { 0, 0.4 }, 0.8 },
    { "random", "random-coefficients", 100, { 0, 0.7 } },
    { "random-theil", "random-coefficients --method theil", 100, { 0, 0.7 } },
    { "random-ml", "random-coefficients --method ml", 40, { 0, 0.7 } },
    { "adaptive", "adaptive", 100, { 0.3, 0 }, 1 },
    { "systematic", "systematic --z z", 200, .on_z = 0.5 },
  };

  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (constant); i++) {
    g_autofree char *path = g_strconcat ("/regression/size/", constant[i].name, NULL);

    g_test_add_data_func (path, &constant[i], test_size);
  }
  for (gsize i = 0; i < G_N_ELEMENTS (varying); i++) {
    g_autofree char *path = g_strconcat ("/regression/coverage/", varying[i].name, NULL);

    g_test_add_data_func (path, &varying[i], test_coverage);
  }
  g_test_add_func ("/regression/coverage/recursive", test_recursive);
  return g_test_run ();
}
