/* The filter and smoothers against their dense twin: the joint normal law of all states and
 * observations, conditioned by generalised least squares. */
#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

#include "numeric/drv-ols.h"
#include "statespace/drv-blocks.h"
#include "statespace/drv-likelihood.h"
#include "statespace/drv-simulate.h"
#include "support/drv-test.h"

enum {
  N = 24,
  M = 4,
  P = 2,
  D = 2,
  STATES = N * M
};

typedef struct {
  double y[P][N];
  const double *rows[P];
  double paths[4][N];
  DrvSsm *ssm;
} Example;

/* Two series with gaps; two diffuse states, one of them unseen until half way; a path in every
 * matrix. */
static void
build (Example *e, guint64 seed, double q)
{
  DrvRandom random = drv_random_make (seed, 0);
  const int stationary[] = { 2, 3 };

  for (int t = 0; t < N; t++) {
    for (int k = 0; k < P; k++)
      e->y[k][t] = drv_random_uniform (&random) < 0.2 ? NAN : 3 * drv_random_normal (&random);
    for (int i = 0; i < 3; i++)
      e->paths[i][t] = 0.5 + drv_random_uniform (&random);
    e->paths[3][t] = t >= N / 2;
  }
  e->rows[0] = e->y[0];
  e->rows[1] = e->y[1];

  DrvSsm *ssm = e->ssm = drv_ssm_new (e->rows, P, N);
  drv_block_add_walk (ssm, q, NULL);
  drv_block_add_walk (ssm, 0, e->paths[3]);
  drv_ssm_add_states (ssm, 2, FALSE);
  drv_ssm_set_path (ssm, DRV_SSM_T, 2, 2, 0.5, e->paths[0]);
  drv_ssm_set (ssm, DRV_SSM_T, 2, 3, -0.3);
  drv_ssm_set (ssm, DRV_SSM_T, 3, 2, 1);
  drv_ssm_set_path (ssm, DRV_SSM_C, 2, 0, 0.4, e->paths[1]);
  drv_ssm_set_path (ssm, DRV_SSM_Q, 2, 2, 0.8, e->paths[2]);
  drv_ssm_set (ssm, DRV_SSM_Q, 3, 3, 0.3);
  drv_ssm_set (ssm, DRV_SSM_Q, 2, 3, 0.2);
  g_assert_true (drv_ssm_start_stationary (ssm, stationary, 2));
  drv_ssm_set (ssm, DRV_SSM_T, 0, 2, 0.1);
  drv_ssm_set (ssm, DRV_SSM_Z, 1, 0, 0.7);
  drv_ssm_set_path (ssm, DRV_SSM_Z, 1, 2, 1, e->paths[1]);
  drv_ssm_set_path (ssm, DRV_SSM_D, 1, 0, 2, e->paths[0]);
  drv_ssm_set_path (ssm, DRV_SSM_H, 0, 0, 1.5, e->paths[2]);
  for (int i = 0; i < M; i++)
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, i, i, 1);
  drv_ssm_set (ssm, DRV_SSM_SHOCK, 0, 0, 1);
}

static double
element (const DrvSsm *ssm, DrvSsmPart part, int t, int i, int j)
{
  gboolean symmetric = part == DRV_SSM_Q || part == DRV_SSM_P1;
  double sum = 0;

  for (int e = 0; e < ssm->parts[part].count; e++) {
    const DrvEntry *entry = &ssm->parts[part].entries[e];

    if ((entry->row == i && entry->column == j) ||
        (symmetric && entry->row == j && entry->column == i))
      sum += drv_entry_at (entry, t);
  }
  return sum;
}

/* Every state is mean + effect·δ + noise of this covariance. Observations follow the states. */
enum {
  SIZE = STATES + N * P
};
typedef struct {
  double mean[SIZE], effect[SIZE][D], covariance[SIZE][SIZE];
} Law;

/* Variable `at` is `shift` plus these weights on the M states from `from`. */
static void
define (Law *law, int at, int from, const double *weights, double shift)
{
  law->mean[at] = shift;
  for (int j = 0; j < M; j++) {
    law->mean[at] += weights[j] * law->mean[from + j];
    for (int d = 0; d < D; d++)
      law->effect[at][d] += weights[j] * law->effect[from + j][d];
    for (int k = 0; k < at; k++)
      law->covariance[k][at] = law->covariance[at][k] += weights[j] * law->covariance[from + j][k];
  }
  for (int j = 0; j < M; j++)
    law->covariance[at][at] += weights[j] * law->covariance[at][from + j];
}

static Law *
law_new (const DrvSsm *ssm)
{
  Law *law = g_new0 (Law, 1);
  double weights[M];

  for (int at = 0; at < SIZE; at++) {
    gboolean is_state = at < STATES;
    int t = is_state ? at / M - 1 : (at - STATES) / P, i = is_state ? at % M : (at - STATES) % P;

    for (int j = 0; j < M; j++)
      weights[j] = t < 0 ? 0 : element (ssm, is_state ? DRV_SSM_T : DRV_SSM_Z, t, i, j);
    define (law, at, MAX (t, 0) * M, weights,
            element (ssm,
                     t < 0      ? DRV_SSM_A1
                     : is_state ? DRV_SSM_C
                                : DRV_SSM_D,
                     MAX (t, 0), i, 0));
    if (at < D)
      law->effect[at][at] = 1;
    if (!is_state)
      law->covariance[at][at] += element (ssm, DRV_SSM_H, t, i, 0);
    for (int j = 0; j <= i && is_state; j++)
      law->covariance[at - i + j][at] = law->covariance[at][at - i + j] +=
          element (ssm, t < 0 ? DRV_SSM_P1 : DRV_SSM_Q, MAX (t, 0), i, j);
  }
  return law;
}

/* The kriging equations on the first `rows` rows. Returns the diffuse log-likelihood. */
static double
condition (const Law *law, const Example *e, int rows, int target, double *mean, double *se)
{
  int seen[N * P], n = 0, sign;

  for (int i = 0; i < rows * P; i++)
    if (!isnan (e->y[i % P][i / P]))
      seen[n++] = STATES + i;

  gsl_matrix *system = gsl_matrix_calloc (n + D, n + D);
  gsl_permutation *order = gsl_permutation_alloc (n + D);
  double links[N * P + D] = { 0 }, errors[N * P + D] = { 0 }, solved[N * P + D];
  gsl_vector_view link_view = gsl_vector_view_array (links, n + D),
                  error_view = gsl_vector_view_array (errors, n + D),
                  solved_view = gsl_vector_view_array (solved, n + D);
  double product, squares;

  for (int a = 0; a < n; a++) {
    for (int b = 0; b < n; b++)
      gsl_matrix_set (system, a, b, law->covariance[seen[a]][seen[b]]);
    for (int d = 0; d < D; d++) {
      gsl_matrix_set (system, a, n + d, law->effect[seen[a]][d]);
      gsl_matrix_set (system, n + d, a, law->effect[seen[a]][d]);
      links[n + d] = law->effect[target][d];
    }
    links[a] = law->covariance[target][seen[a]];
    errors[a] = e->y[(seen[a] - STATES) % P][(seen[a] - STATES) / P] - law->mean[seen[a]];
  }
  gsl_linalg_LU_decomp (system, order, &sign);
  gsl_linalg_LU_solve (system, order, &link_view.vector, &solved_view.vector);
  gsl_blas_ddot (&solved_view.vector, &error_view.vector, &product);
  *mean = law->mean[target] + product;
  gsl_blas_ddot (&solved_view.vector, &link_view.vector, &product);
  *se = sqrt (fmax (law->covariance[target][target] - product, 0));
  gsl_linalg_LU_solve (system, order, &error_view.vector, &solved_view.vector);
  gsl_blas_ddot (&solved_view.vector, &error_view.vector, &squares);

  double loglik = -0.5 * ((n - D) * log (2 * G_PI) + gsl_linalg_LU_lndet (system) + squares);
  gsl_matrix_free (system);
  gsl_permutation_free (order);
  return loglik;
}

static double
compare (const Law *law, const Example *e, int rows, int target, const DrvMoments *got, int t)
{
  double mean, se, loglik = condition (law, e, rows, target, &mean, &se);

  drv_assert_near (got->mean[t], mean, 1e-9);
  drv_assert_near (got->se[t], se, 1e-6);
  return loglik;
}

static void
test_dense_twin (void)
{
  for (guint64 seed = 1; seed <= 3; seed++) {
    Example e;

    build (&e, seed, 0.6);

    g_autoptr (DrvSsm) ssm = e.ssm;
    g_autoptr (DrvSmoothed) got = drv_smoothed_new (ssm, NULL, NULL);
    g_autofree Law *law = law_new (ssm);
    const DrvPath *out = got->outputs;

    g_assert_cmpint (got->unseen, ==, -1);
    g_assert_true (isnan (out[1].filtered.mean[N / 2 - 1]));
    for (int t = 0; t < N; t++) {
      for (int i = 0; i < M; i++) {
        drv_assert_near (got->loglik, compare (law, &e, N, t * M + i, &out[i].smoothed, t), 1e-9);
        if (t < N - 4)
          continue;
        compare (law, &e, t + 1, t * M + i, &out[i].filtered, t);
        compare (law, &e, t, t * M + i, &out[i].predicted, t);
        compare (law, &e, t, STATES + t * P + i % P, &got->forecasts[i % P], t);
      }
      if (!isnan (e.y[0][t]))
        drv_assert_near (
            got->irregulars[0].mean[t],
            e.y[0][t] - out[0].smoothed.mean[t] - e.paths[3][t] * out[1].smoothed.mean[t], 1e-9);
      if (t > 0 && !isnan (got->shocks[0].aux[t]))
        drv_assert_near (got->shocks[0].mean[t],
                         out[0].smoothed.mean[t] - out[0].smoothed.mean[t - 1] -
                             0.1 * out[2].smoothed.mean[t - 1],
                         1e-9);
    }
  }
}

static void
test_lanes_agree (void)
{
  enum {
    COUNT = 11
  };
  Example examples[COUNT];
  const DrvSsm *systems[COUNT];
  DrvFiltered filtered[COUNT];

  for (int i = 0; i < COUNT; i++) {
    build (&examples[i], 7, i * i * 0.1);
    systems[i] = examples[i].ssm;
  }
  for (DrvIsa isa = DRV_ISA_PORTABLE; isa <= drv_isa_get (); isa++) {
    g_autoptr (DrvLikelihood) likelihood = drv_likelihood_new (isa, NULL);

    drv_likelihood_run (likelihood, systems, COUNT, filtered);
    for (int i = 0; i < COUNT; i++) {
      g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (systems[i], NULL, NULL);

      drv_assert_near (filtered[i].loglik, smoothed->loglik, 1e-9);
      g_assert_cmpint (filtered[i].df, ==, smoothed->df);
    }
  }
  for (int i = 0; i < COUNT; i++)
    drv_ssm_free (examples[i].ssm);
}

/* A yearly wave in daily data: the first days barely tell the states apart, and F∞ falls to 1e-16.
 * With nothing stochastic but the irregular, the answer is that of least squares. */
static void
test_badly_conditioned_start (void)
{
  enum {
    DAYS = 800,
    K = 6
  };
  double y[DAYS], x[K][DAYS];
  double *columns[K];
  DrvRandom random = drv_random_make (3, 0);
  g_autoptr (DrvSsm) ssm = drv_ssm_new ((const double *[]){ y }, 1, DAYS);
  g_autoptr (DrvLikelihood) likelihood = drv_likelihood_new (drv_isa_get (), NULL);
  DrvFiltered filtered;

  for (int t = 0; t < DAYS; t++) {
    for (int j = 0; j < K; j++) {
      int harmonic = j / 2;

      x[j][t] = j < 2 ? pow (t, j) : cos (2 * G_PI * harmonic * t / 365.25 - j % 2 * G_PI_2);
      columns[j] = x[j];
    }
    y[t] = 1000 + 0.01 * t + 5 * x[2][t] + drv_random_normal (&random);
  }
  drv_ssm_set (ssm, DRV_SSM_H, 0, 0, 1);
  drv_block_show (ssm, drv_block_add_trend (ssm, 0, 0), 0);
  drv_block_add_trig_seasonal (ssm, 365.25, 2, 0);
  drv_likelihood_run (likelihood, (const DrvSsm *[]){ ssm }, 1, &filtered);

  g_autoptr (DrvOls) ols = drv_ols_new (y, columns, K, DAYS, NULL, NULL, NULL);
  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, NULL, NULL);
  double loglik = -0.5 * ((DAYS - K) * log (2 * G_PI) + ols->log_det + ols->rss);

  drv_assert_near (filtered.loglik, loglik, 1e-6);
  drv_assert_near (smoothed->loglik, loglik, 1e-6);
  drv_assert_near (smoothed->outputs[0].smoothed.mean[0], ols->coef[0], 1e-6);
  drv_assert_near (smoothed->outputs[0].smoothed.se[0], sqrt (ols->inverse[0]), 1e-7);
}

static void
test_bands_cover (void)
{
  enum {
    LENGTH = 4000
  };
  double y[LENGTH];
  DrvRandom random = drv_random_make (5, 0);
  g_autoptr (DrvSsm) ssm = drv_ssm_new ((const double *[]){ y }, 1, LENGTH);
  int inside = 0;

  drv_ssm_set (ssm, DRV_SSM_H, 0, 0, 1);
  drv_block_show (ssm, drv_block_add_autoregression (ssm, (double[]){ 0.5, 0.2, -0.3 }, 3, 0.7), 0);
  drv_block_add_cycle (ssm, 9, 0.8, 0.2);

  g_autofree double *drawn = drv_ssm_simulate (ssm, NULL, &random);
  memcpy (y, drawn, sizeof y);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, NULL, NULL);
  for (int t = 0; t < LENGTH; t++)
    inside += fabs (drawn[LENGTH + t] - smoothed->outputs[0].smoothed.mean[t]) <
              1.96 * smoothed->outputs[0].smoothed.se[t];
  drv_assert_near ((double) inside / LENGTH, 0.95, 0.015);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/statespace/dense-twin", test_dense_twin);
  g_test_add_func ("/statespace/lanes-agree", test_lanes_agree);
  g_test_add_func ("/statespace/badly-conditioned-start", test_badly_conditioned_start);
  g_test_add_func ("/statespace/bands-cover", test_bands_cover);
  return g_test_run ();
}
