/* Doornik (1998), "Approximations to the asymptotic distributions of cointegration tests", Journal
 * of Economic Surveys 12: each statistic is close to a gamma variable whose mean and variance are
 * response surfaces in the number of common trends, m. */
#include <gsl/gsl_cdf.h>

#include "models/var/drv-var-estimate.h"

/* The coefficients of m², m, √m, 1, [m = 1] and [m = 2]. */
typedef double Surface[6];

typedef struct {
  Surface mean, variance;
} Law;

/* By DrvVarCase. */
static const Law trace_laws[] = {
  { { 2, -1.00, 0, 0.07, 0.07, 0 }, { 3, -0.33, 0, -0.55, 0, 0 } },
  { { 2, 2.01, 0, 0, 0.06, 0.05 }, { 3, 3.60, 0, 0.75, -0.40, -0.30 } },
  { { 2, 1.05, 0, -1.55, -0.50, -0.23 }, { 3, 1.80, 0, 0, -2.80, -1.10 } },
  { { 2, 4.05, 0, 0.50, -0.23, -0.07 }, { 3, 5.70, 0, 3.20, -1.30, -0.50 } },
  { { 2, 2.85, 1.35, -5.10, -0.10, -0.06 }, { 3, 4.00, 0, 0.80, -5.80, -2.66 } },
};

static const Law max_eigen_laws[] = {
  { { 0, 6.0019, -2.7764, -2.7558, 0.67185, 0.11490 },
    { 0, 1.8806, 14.714, -15.499, 1.1136, 0.070508 } },
  { { 0, 5.9498, -2.3669, 0.43402, 0.04836, 0.018198 },
    { 0, 2.2231, 12.058, -7.9064, 0.58592, -0.034324 } },
  { { 0, 5.8271, -1.5666, -1.6487, -1.6118, -0.25949 },
    { 0, 2.0785, 13.074, -9.7846, -3.3680, -0.24528 } },
  { { 0, 5.8658, -1.7552, 2.5595, -0.34443, -0.077991 },
    { 0, 1.9955, 12.841, -5.5428, 1.2425, 0.41949 } },
  { { 0, 5.6364, -0.21447, -0.90531, -3.5166, -0.47966 },
    { 0, 2.0899, 12.393, -5.3303, -7.1523, -0.25260 } },
};

static double
find_tail (const Law *law, double statistic, int m)
{
  const Surface terms = { m * m, m, sqrt (m), 1, m == 1, m == 2 };
  double mean = drv_dense_dot (law->mean, terms, G_N_ELEMENTS (terms));
  double variance = drv_dense_dot (law->variance, terms, G_N_ELEMENTS (terms));

  return gsl_cdf_gamma_Q (statistic, mean * mean / variance, variance / mean);
}

double
drv_var_trace_p (double statistic, int n_trends, DrvVarCase deterministic)
{
  return find_tail (&trace_laws[deterministic], statistic, n_trends);
}

double
drv_var_max_eigen_p (double statistic, int n_trends, DrvVarCase deterministic)
{
  return find_tail (&max_eigen_laws[deterministic], statistic, n_trends);
}
