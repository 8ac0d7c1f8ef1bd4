#include "models/regression/drv-constancy.h"

#include "numeric/drv-parallel.h"

#define WIDTH 4 /* samples worked on side by side, so that the compiler can use vectors */
#define BATCHES_PER_TASK 21
#define N_TASKS 12
#define N_SAMPLES (N_TASKS * BATCHES_PER_TASK * WIDTH) /* the data, then its shuffles */
#define MAX_PERSISTENCES 4
#define QUICK_CELLS 20000 /* rows times scores, above which a draft leaves the test out */

typedef double Batch[WIDTH];

static const struct {
  int count;
  double phi[MAX_PERSISTENCES];
} persistences[] = {
  [DRV_CHANGE_DRIFT] = { 1, { 1 } },
  [DRV_CHANGE_NOISE] = { 1, { 0 } },
  [DRV_CHANGE_REVERTING] = { 4, { 0, 0.6, 0.9, 1 } },
};

/* On the n rows that have a y. The errors become independent as gain(t)·e(t) − pull(t)·e(t − 1). */
typedef struct {
  const DrvRegression *regression;
  DrvChange change;
  int n, k, n_tested;
  int tested[DRV_REGRESSION_MAX_TERMS];
  double *gain, *pull;
  double *basis;    /* of the whitened free regressors */
  double *residual; /* whitened */
  double *x;        /* the tested regressors, with a mean square of 1 */
  double *scores;   /* N_SAMPLES for each tested coefficient and persistence */
  int n_done;
} Test;

static void
clear_test (Test *test)
{
  g_free (test->gain);
  g_free (test->pull);
  g_free (test->basis);
  g_free (test->residual);
  g_free (test->x);
  g_free (test->scores);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Test, clear_test)

static void
gather (const Test *test, const double *values, double scale, double *out)
{
  for (int t = 0; t < test->regression->n; t++)
    if (!isnan (test->regression->design->y[t]))
      *out++ = scale * values[t];
}

static void
whiten (const Test *test, const double *values, double *out)
{
  gather (test, values, 1, out);
  for (int t = test->n - 1; t >= 0; t--)
    out[t] = test->gain[t] * out[t] - (t > 0 ? test->pull[t] * out[t - 1] : 0);
}

/* Across a gap the autoregression takes several steps at once. */
static void
find_whitening (Test *test, double rho)
{
  double carried = 0;

  test->gain = drv_doubles_new (test->n, 0);
  test->pull = drv_doubles_new (test->n + 1, 0);
  for (int t = 0, i = 0; t < test->regression->n; t++) {
    if (!isnan (test->regression->design->y[t])) {
      test->gain[i] = 1 / sqrt (1 - carried * carried);
      test->pull[i] = carried * test->gain[i];
      carried = 1;
      i++;
    }
    carried *= rho;
  }
}

static void
prepare (Test *test, double rho)
{
  const DrvRegression *regression = test->regression;
  gsize n = test->n;

  find_whitening (test, rho);
  test->basis = drv_doubles_new ((test->k + 1) * n, 0);
  for (int j = 0; j < test->k; j++)
    whiten (test, regression->design->x[j], test->basis + j * n);
  whiten (test, regression->ols->residual, test->basis + test->k * n);
  drv_orthonormalise (test->basis, test->k + 1, test->n);
  test->residual = drv_doubles_dup (test->basis + test->k * n, n);

  test->x = drv_doubles_new (test->n_tested * n, 0);
  for (int i = 0; i < test->n_tested; i++)
    gather (test, regression->sample->x.values[test->tested[i]],
            1 / sqrt (regression->mean_square[test->tested[i]]), test->x + i * n);
  test->scores =
      drv_doubles_new ((gsize) test->n_tested * persistences[test->change].count * N_SAMPLES, 0);
}

/* Fisher and Yates's shuffle, inside out. */
static void
shuffle (const Test *test, DrvRandom *random, gboolean keep_first, Batch *u)
{
  for (int t = 0; t < test->n; t++) {
    for (int l = 0; l < WIDTH; l++) {
      int other = keep_first && l == 0 ? t : drv_random_below (random, t + 1);

      u[t][l] = u[other][l];
      u[other][l] = test->residual[t];
    }
  }
}

/* u ← Ω⁻¹e, for e the residuals of the regression on u. `squares` receives e′Ω⁻¹e. */
static void
refit (const Test *test, Batch *restrict u, double *restrict squares)
{
  for (int j = 0; j < test->k; j++) {
    const double *q = test->basis + (gsize) j * test->n;
    Batch share = { 0 };

    for (int t = 0; t < test->n; t++)
      for (int l = 0; l < WIDTH; l++)
        share[l] += q[t] * u[t][l];
    for (int t = 0; t < test->n; t++)
      for (int l = 0; l < WIDTH; l++)
        u[t][l] -= share[l] * q[t];
  }
  for (int t = 0; t < test->n; t++) {
    for (int l = 0; l < WIDTH; l++) {
      squares[l] += u[t][l] * u[t][l];
      u[t][l] = test->gain[t] * u[t][l] - test->pull[t + 1] * u[t + 1][l];
    }
  }
}

/* Backwards, since a shock moves the coefficient from its date on. The last term stands for the
 * stationary start. */
static void
score (const Test *test, const double *x, double phi, Batch *u, const double *squares, double *out)
{
  Batch w = { 0 }, sum = { 0 };

  for (int t = test->n - 1; t >= 0; t--) {
    for (int l = 0; l < WIDTH; l++) {
      w[l] = phi * w[l] + x[t] * u[t][l];
      sum[l] += w[l] * w[l];
    }
  }
  for (int l = 0; l < WIDTH; l++)
    out[l] = (sum[l] + (phi < 1 ? w[l] * w[l] * phi * phi / (1 - phi * phi) : 0)) / squares[l];
}

static void
run_task (gpointer data, int task, int worker)
{
  Test *test = data;
  const DrvJob *job = test->regression->job;
  DrvRandom random = drv_random_make (drv_job_get_seed (job), 2 + task);
  g_autofree Batch *u = g_new0 (Batch, test->n + 1);
  int n_phi = persistences[test->change].count;

  for (int b = 0; b < BATCHES_PER_TASK && !drv_job_is_cancelled (job); b++) {
    int first = (task * BATCHES_PER_TASK + b) * WIDTH;
    Batch squares = { 0 };

    shuffle (test, &random, first == 0, u);
    refit (test, u, squares);
    for (int s = 0; s < test->n_tested * n_phi; s++)
      score (test, test->x + (gsize) (s / n_phi) * test->n,
             persistences[test->change].phi[s % n_phi], u, squares,
             test->scores + s * N_SAMPLES + first);
  }
  drv_job_report (job, _ ("Testing for constant coefficients"),
                  (g_atomic_int_add (&test->n_done, 1) + 1.0) / N_TASKS);
}

/* largest[i] ← the greater of itself and sample i's standardised score. A score that no shuffle
 * moves, as of noise in the constant, which is the error itself, says nothing. */
static void
keep_largest (const double *scores, double *largest)
{
  double mean = drv_mean (scores, N_SAMPLES), sd = sqrt (drv_variance (scores, N_SAMPLES));

  for (int i = 0; i < N_SAMPLES && sd > 1e-9 * mean; i++)
    largest[i] = fmax (largest[i], (scores[i] - mean) / sd);
}

static DrvTest
rank_data (const Test *test, int first, int count)
{
  int n_phi = persistences[test->change].count, n_as_large = 0;
  g_autofree double *largest = drv_doubles_new (N_SAMPLES, NAN);

  for (int s = first * n_phi; s < (first + count) * n_phi; s++)
    keep_largest (test->scores + s * N_SAMPLES, largest);
  for (int i = 0; i < N_SAMPLES; i++)
    n_as_large += largest[i] >= largest[0] - 1e-9;
  return (DrvTest){ largest[0], NAN, n_as_large > 0 ? (double) n_as_large / N_SAMPLES : NAN };
}

static void
report (const Test *test)
{
  DrvResult *result = test->regression->result;
  const char *keys[DRV_REGRESSION_MAX_TERMS + 1], *texts[DRV_REGRESSION_MAX_TERMS + 1];
  double statistics[DRV_REGRESSION_MAX_TERMS + 1], p[DRV_REGRESSION_MAX_TERMS + 1];
  DrvTest joint = rank_data (test, 0, test->n_tested);
  int rows = 0;

  for (; rows < test->n_tested; rows++) {
    DrvTest single = rank_data (test, rows, 1);
    int j = test->tested[rows];

    keys[rows] = test->regression->sample->x.names[j];
    texts[rows] = drv_regression_is_intercept (test->regression, j) ? _ ("Constant") : keys[rows];
    statistics[rows] = single.statistic;
    p[rows] = single.p;
  }
  keys[rows] = "(any)";
  texts[rows] = _ ("Any of them");
  statistics[rows] = joint.statistic;
  p[rows] = joint.p;
  rows += test->n_tested > 1;

  DrvTable *table = drv_result_add_table (result, "constancy", _ ("Test of constant coefficients"),
                                          DRV_PAGE_ESTIMATES, rows);
  drv_table_add_text (table, "name", _ ("Coefficient"), keys, texts);
  drv_table_add_numbers (table, "statistic", _ ("Statistic"), statistics);
  drv_table_add_numbers (table, "p", _ ("p-value"), p);
  drv_table_set_caption (
      table,
      _ ("Each row tests a model whose coefficients are all constant against a change in "
         "that one, so a change in one can show in the others. The p-values come from %d "
         "shuffles of the residuals."),
      N_SAMPLES - 1);
  drv_result_add_stat (result, "constancy", NULL, joint.statistic);
  drv_result_add_stat (result, "constancy_p", NULL, joint.p);
  drv_regression_report_verdict (test->regression, joint.p);
}

gboolean
drv_constancy_report (const DrvRegression *regression,
                      DrvChange change,
                      const gboolean *tested,
                      double rho,
                      GError **error)
{
  g_auto (Test) test = { regression, change, regression->ols->n, regression->ols->k };

  for (int j = 0; j < regression->k; j++)
    if (tested[j])
      test.tested[test.n_tested++] = j;
  if (test.n_tested == 0 || (test.n * test.n_tested * persistences[change].count > QUICK_CELLS &&
                             drv_job_defer (regression->job, regression->result)))
    return TRUE;
  prepare (&test, rho);
  drv_parallel_for (N_TASKS, run_task, &test);
  if (!drv_job_check (regression->job, error))
    return FALSE;
  report (&test);
  return TRUE;
}
