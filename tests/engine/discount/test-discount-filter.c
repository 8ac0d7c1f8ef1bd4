/* The filter, smoother and forecasts against a dense twin written from the textbook's recursions
 * (West and Harrison 1997, chapters 4, 6 and 10), with rotating seasonal states and explicit
 * inverses. */
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>

#include "models/discount/drv-discount.h"
#include "support/drv-test.h"

enum {
  N = 48,
  AHEAD = 9,
  M = 7, /* level, slope, three seasonal states and two coefficients */
  BREAK_ROW = 20,
  SHIFT_ROW = 31,
};

#define BETA 0.96
#define COMMAND                                                                                    \
  "discount --y y --x a --x b --slope stochastic --horizon 9 --variance-discount 0.96 "            \
  "--prior-mean 9 --prior-variance 4 --prior-df 3 --prior-scale 0.5 --discount trend=0.9 "         \
  "--discount seasonal=0.93 --discount regression=0.97 "                                           \
  "--intervention discount@1905-Q1:trend=0.3,regression=0.8 "                                      \
  "--intervention shift@1907-Q4:mean=-2,variance=3"

typedef struct {
  double at[M][M];
} Matrix;

/* A vector is a matrix's first column. */
typedef struct {
  Matrix mean, variance;
  double scale;
} Belief;

static const int blocks[M] = { 0, 0, 1, 1, 1, 2, 2 };
static const double usual[] = { 0.9, 0.93, 0.97 }, at_break[] = { 0.3, 0.93, 0.8 };
static const Matrix transition = {
  { { 1, 1 }, { 0, 1 }, { [3] = 1 }, { [2] = -1 }, { [4] = -1 }, { [5] = 1 }, { [6] = 1 } }
};

static Matrix
multiply (Matrix a, Matrix b)
{
  Matrix out = { 0 };

  for (int i = 0; i < M; i++)
    for (int j = 0; j < M; j++)
      for (int k = 0; k < M; k++)
        out.at[i][j] += a.at[i][k] * b.at[k][j];
  return out;
}

static Matrix
transpose (Matrix a)
{
  gsl_matrix_view view = gsl_matrix_view_array ((double *) a.at, M, M);

  gsl_matrix_transpose (&view.matrix);
  return a;
}

static Matrix
invert (Matrix a)
{
  gsl_matrix_view view = gsl_matrix_view_array ((double *) a.at, M, M);

  gsl_linalg_cholesky_decomp1 (&view.matrix);
  gsl_linalg_cholesky_invert (&view.matrix);
  return a;
}

static Matrix
combine (double p, Matrix a, double q, Matrix b)
{
  for (int i = 0; i < M; i++)
    for (int j = 0; j < M; j++)
      a.at[i][j] = p * a.at[i][j] + q * b.at[i][j];
  return a;
}

static Matrix
sandwich (Matrix outer, Matrix inner)
{
  return multiply (multiply (outer, inner), transpose (outer));
}

static Matrix
discount (Matrix p, const double *factors, const char *form)
{
  for (int i = 0; i < M; i++)
    for (int j = 0; j < M; j++)
      if (i == j || g_str_equal (form, "full") ||
          (g_str_equal (form, "block") && blocks[i] == blocks[j]))
        p.at[i][j] /= sqrt (factors[blocks[i]] * factors[blocks[j]]);
  return p;
}

static DrvDataset *
make_data (void)
{
  DrvRandom random = drv_random_make (3, 0);
  double y[N + AHEAD], a[N + AHEAD], b[N + AHEAD];

  for (int t = 0; t < N + AHEAD; t++) {
    a[t] = drv_random_normal (&random);
    b[t] = 1 + drv_random_normal (&random);
    y[t] = 10 + 0.1 * t + t % 4 + a[t] - 0.5 * b[t] + drv_random_normal (&random);
    if (t >= N || t == 2 || t == 25 || t == 26)
      y[t] = NAN;
  }
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N + AHEAD, "y", y, "a", a, "b", b, NULL);
}

/* F′, in the first row. */
static Matrix
get_loading (const DrvDataset *data, int t)
{
  return (Matrix){ { { 1, 0, 1, 0, 1, drv_dataset_lookup (data, "a")->values[t],
                       drv_dataset_lookup (data, "b")->values[t] } } };
}

static void
assert_scale (double got, double variance)
{
  if (variance < 0)
    g_assert_true (isnan (got));
  else
    drv_assert_near (got, sqrt (variance), 1e-8);
}

static void
filter (const DrvDataset *data,
        const char *form,
        const DrvResult *result,
        Belief *priors,
        Belief *posteriors)
{
  const double *y = drv_dataset_lookup (data, "y")->values;
  Belief now = { .mean.at[0][0] = 9, .scale = 0.5 };
  double df = 3, loglik = 0;

  for (int i = 0; i < M; i++)
    now.variance.at[i][i] = 4;
  for (int t = 0; t < N; t++) {
    Matrix loading = get_loading (data, t);

    now.mean = multiply (transition, now.mean);
    now.variance =
        discount (sandwich (transition, now.variance), t == BREAK_ROW ? at_break : usual, form);
    now.mean.at[0][0] -= t == SHIFT_ROW ? 2 : 0;
    now.variance.at[0][0] += t == SHIFT_ROW ? 3 : 0;
    priors[t] = now;

    Matrix gain = multiply (now.variance, transpose (loading));
    double f = multiply (loading, now.mean).at[0][0], e = y[t] - f;
    double q = multiply (loading, gain).at[0][0] + now.scale;

    drv_assert_near (drv_test_series (result, "fitted")[t], f, 1e-8);
    assert_scale (drv_test_series (result, "fitted_scale")[t], q);
    if (!isnan (e)) {
      double ratio = (BETA * df + e * e / q) / (BETA * df + 1);

      loglik += t < M ? 0 : log (gsl_ran_tdist_pdf (e / sqrt (q), BETA * df) / sqrt (q));
      df = BETA * df + 1;
      now.mean = combine (1, now.mean, e / q, gain);
      now.variance = combine (ratio, now.variance, -ratio / q, multiply (gain, transpose (gain)));
      now.scale *= ratio;
    }
    posteriors[t] = now;
  }
  drv_assert_near (drv_result_get_stat (result, "loglik"), loglik, 1e-8);
}

static void
smooth (const DrvResult *result, const Belief *priors, const Belief *posteriors)
{
  static const struct {
    const char *name, *se;
    Matrix loading;
  } outputs[] = { { "level", "level_se", { { { 1 } } } },
                  { "slope", "slope_se", { { { 0, 1 } } } },
                  { "seasonal", "seasonal_se", { { { 0, 0, 1, 0, 1 } } } },
                  { "coef_b", "coef_b_se", { { { [6] = 1 } } } } };
  Belief later = posteriors[N - 1];

  later.variance = combine (1 / later.scale, later.variance, 0, later.variance);
  for (int t = N - 2; t >= 0; t--) {
    const Belief *now = &posteriors[t], *next = &priors[t + 1];
    Matrix b = multiply (multiply (now->variance, transpose (transition)), invert (next->variance));

    later.mean = combine (1, now->mean, 1, multiply (b, combine (1, later.mean, -1, next->mean)));
    later.variance =
        combine (1 / now->scale, now->variance, 1,
                 sandwich (b, combine (1, later.variance, -1 / now->scale, next->variance)));
    later.scale = 1 / ((1 - BETA) / now->scale + BETA / later.scale);
    for (gsize k = 0; k < G_N_ELEMENTS (outputs); k++) {
      drv_assert_near (drv_test_series (result, outputs[k].name)[t],
                       multiply (outputs[k].loading, later.mean).at[0][0], 1e-8);
      assert_scale (drv_test_series (result, outputs[k].se)[t],
                    later.scale * sandwich (outputs[k].loading, later.variance).at[0][0]);
    }
  }
}

static void
forecast (const DrvDataset *data, const char *form, const DrvResult *result, Belief now)
{
  Matrix p = sandwich (transition, now.variance);
  Matrix w = combine (1, discount (p, usual, form), -1, p);

  for (int h = 0; h < AHEAD; h++) {
    Matrix loading = get_loading (data, N + h);

    now.mean = multiply (transition, now.mean);
    now.variance = combine (1, sandwich (transition, now.variance), 1, w);
    drv_assert_near (drv_test_column (result, "forecast", "mean")[h],
                     multiply (loading, now.mean).at[0][0], 1e-8);
    assert_scale (drv_test_column (result, "forecast", "se")[h],
                  sandwich (loading, now.variance).at[0][0] + now.scale);
  }
}

static void
test_twin (gconstpointer form)
{
  g_autoptr (DrvDataset) data = make_data ();
  g_autoptr (DrvResult) result =
      drv_test_fit (data, COMMAND " --discount-form %s", (const char *) form);
  g_autofree Belief *priors = g_new (Belief, N);
  g_autofree Belief *posteriors = g_new (Belief, N);

  filter (data, form, result, priors, posteriors);
  smooth (result, priors, posteriors);
  forecast (data, form, result, posteriors[N - 1]);
  g_assert_cmpint (drv_test_has_note (result, "indefinite"), ==, g_str_equal (form, "full"));
}

/* Every instruction set gives each lane what that vector gives alone, and a lane that breaks down
 * leaves its neighbours be. A mixture of tracks has the moments of the separate ones. */
static void
test_lanes (void)
{
  enum {
    COUNT = 11,
    K = 5
  };
  g_autoptr (DrvDataset) data = make_data ();
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (COMMAND, NULL);
  g_autoptr (DrvResult) result = drv_result_new (drv_spec_get_model (spec), 0.95);
  DrvJob job = { spec, data };
  g_auto (DrvDiscount) model = { 0 };
  DrvRandom random = drv_random_make (1, 0);
  double factors[COUNT][K], weights[COUNT], logliks[COUNT], mean = 0, square = 0;

  g_assert_true (drv_discount_init (&model, &job, result, NULL));
  g_assert_cmpint (model.dlm.n_factors, ==, K);
  for (int i = 0; i < COUNT; i++) {
    for (int p = 0; p < K; p++)
      factors[i][p] = 1 - 0.1 * drv_random_uniform (&random);

    g_autoptr (DrvDlmTrack) track = drv_dlm_track_new (&model.dlm, factors[i]);
    const DrvMoments *level = &track->outputs[0].smoothed;

    weights[i] = 2.0 * (i + 1) / (COUNT * (COUNT + 1));
    mean += weights[i] * level->mean[9];
    square += weights[i] * (pow (level->mean[9], 2) + pow (level->se[9], 2));
  }

  g_autoptr (DrvDlmTrack) mixed =
      drv_dlm_track_new_mixed (&model.dlm, COUNT, (double *) factors, weights);
  drv_assert_near (mixed->outputs[0].smoothed.mean[9], mean, 1e-9);
  drv_assert_near (mixed->outputs[0].smoothed.se[9], sqrt (square - mean * mean), 1e-9);

  factors[0][0] = 1e-200;
  for (DrvIsa isa = DRV_ISA_PORTABLE; isa <= drv_isa_get (); isa++) {
    g_autoptr (DrvDlmRunner) runner = drv_dlm_runner_new (&model.dlm, isa);

    drv_dlm_runner_score (runner, COUNT, (double *) factors, logliks);
    g_assert_true (logliks[0] == -INFINITY);
    for (int i = 1; i < COUNT; i++) {
      double alone;

      drv_dlm_score (&model.dlm, 1, factors[i], &alone, NULL);
      drv_assert_near (logliks[i], alone, 1e-9);
    }
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/discount/twin/block", "block", test_twin);
  g_test_add_data_func ("/discount/twin/full", "full", test_twin);
  g_test_add_data_func ("/discount/twin/diagonal", "diagonal", test_twin);
  g_test_add_func ("/discount/lanes", test_lanes);
  return g_test_run ();
}
