/* Descriptive statistics and residual tests. All of them skip NAN. */
#pragma once

#include <glib.h>

typedef struct {
  double statistic, df, p; /* NAN where the data is too short */
} DrvTest;

double drv_mean (const double *x, int n);
/* Over n − 1. */
double drv_variance (const double *x, int n);
/* The variance of the changes between neighbouring values, or if they are all alike their square:
 * a measure of a series' units that its level and trend leave alone. */
double drv_step_variance (const double *x, int n);
/* The values that are there, in order. Returns how many. */
int drv_compact (const double *x, int n, double *out);
void drv_sort (double *x, int n);
/* Of sorted values without gaps, interpolating (R's type 7). */
double drv_quantile (const double *sorted, int n, double p);

/* acf[k − 1] for lags k = 1…n_lags, dividing by the number of values. */
void drv_acf (const double *x, int n, int n_lags, double *acf);
/* `n_fitted` degrees of freedom are lost, but one always stays. */
DrvTest drv_test_ljung_box (const double *acf, int n_lags, int n_values, int n_fitted);
/* Jarque and Bera's (Bowman and Shenton's) test. */
DrvTest drv_test_normality (const double *x, int n);
/* H: the last third's sum of squares over the first third's, against F on both sides. */
DrvTest drv_test_heteroskedasticity (const double *x, int n);
/* Engle's test: n·R² of squares on their lags. */
DrvTest drv_test_arch (const double *x, int n, int n_lags);
