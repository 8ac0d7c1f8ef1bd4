#include "numeric/drv-estimator.h"
#include "numeric/drv-stats.h"
#include "support/drv-test.h"

/* On the changes in the Nile's flow. Ljung-Box is from R 4.2.2's Box.test; the others are from
 * statsmodels 0.13.5's jarque_bera, het_arch and breakvar_heteroskedasticity_test. */
static void
test_residual_tests (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  const double *flow = drv_dataset_lookup (nile, "flow")->values;
  double x[99], acf[10];

  for (int t = 0; t < 99; t++)
    x[t] = flow[t + 1] - flow[t];
  drv_acf (x, 99, 10, acf);
  drv_assert_near (drv_test_ljung_box (acf, 10, 99, 2).statistic, 30.2600554295, 1e-7);
  drv_assert_near (drv_test_ljung_box (acf, 10, 99, 2).p, 0.000190129769347, 1e-10);
  drv_assert_near (drv_test_normality (x, 99).p, 0.6216001559276458, 1e-9);
  drv_assert_near (drv_test_arch (x, 99, 4).p, 0.7836918716638034, 1e-9);
  drv_assert_near (drv_test_heteroskedasticity (x, 99).p, 0.23386299504859864, 1e-9);
}

/* A broad hill at the start, and a narrow one twice as high far from it. The variance has its
 * maximum on its bound, and the mean a normal law with a standard deviation of 3e8. */
static void
two_hills (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  double x = values[0], mean = values[2] / 1e8;

  logliks[0] = log (exp (-pow ((x - 0.2) / 0.15, 2)) + 2 * exp (-pow ((x - 0.85) / 0.03, 2))) -
               values[1] - pow ((mean - 5) / 3, 2) / 2;
}

static DrvEstimate *
climb_hills (const char *flags)
{
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (flags, NULL);
  g_autoptr (DrvParams) params = drv_params_new ();
  DrvJob job = { spec };

  drv_params_add (params, &(DrvParamInfo){ "x", NULL, DRV_RANGE_BETWEEN, 0.2, .upper = 1 });
  drv_params_add_variance (params, "variance", NULL, 0.5, 1);
  drv_params_add (params, &(DrvParamInfo){ "mean", NULL, DRV_RANGE_FREE, 0, 1e9 });
  g_assert_true (drv_params_apply_fixes (params, &job, NULL));
  return drv_estimate_new (params, &(DrvProblem){ two_hills, .min_climbs = 16, .max_climbs = 32 },
                           &job, NULL);
}

static void
test_estimator (void)
{
  for (int seed = 1; seed <= 10; seed++) {
    g_autofree char *flags = g_strdup_printf ("structural --seed %d", seed);
    g_autoptr (DrvEstimate) estimate = climb_hills (flags);

    g_assert_true (estimate->converged);
    drv_assert_near (estimate->values[0], 0.85, 1e-4);
    g_assert_true (estimate->on_bound[1] && estimate->values[1] == 0 && isnan (estimate->se[1]));
    drv_assert_near (estimate->values[2], 5e8, 1e5);
    drv_assert_near (estimate->se[2], 3e8, 1e5);
  }

  g_autoptr (DrvEstimate) held = climb_hills ("structural --fix variance=2 --fix x=0.2");
  drv_assert_near (held->loglik, -2, 1e-8);
}

static void
test_polynomials_stay_stationary (void)
{
  g_autoptr (DrvParams) params = drv_params_new ();
  DrvRandom random = drv_random_make (1, 0);
  double point[2], phi[2], again[2];

  drv_params_add_polynomial (params, "ar", "ar", 2, 1);
  for (int i = 0; i < 200; i++) {
    for (int k = 0; k < 2; k++)
      point[k] = 2.8 * (drv_random_uniform (&random) - 0.5);
    g_assert_true (drv_params_decode (params, point, phi));
    /* The stationarity triangle of Box and Jenkins. */
    g_assert_true (fabs (phi[1]) < 1 && phi[1] + fabs (phi[0]) < 1);
    drv_params_encode (params, phi, again);
    drv_assert_near (again[0], point[0], 1e-5);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/numeric/residual-tests", test_residual_tests);
  g_test_add_func ("/numeric/estimator", test_estimator);
  g_test_add_func ("/numeric/polynomials-stay-stationary", test_polynomials_stay_stationary);
  return g_test_run ();
}
