/* Tests of whether a series is stationary. Gaps are skipped. */
#pragma once

#include <glib.h>

typedef enum {
  DRV_DETERMINISTIC_NONE,
  DRV_DETERMINISTIC_CONSTANT,
  DRV_DETERMINISTIC_TREND,
} DrvDeterministic;

/* The statistic and p are NAN where the series is too short, or has no noise. */
typedef struct {
  double statistic;
  double p;        /* asymptotic */
  double critical; /* at 5 per cent, likewise */
  int lags;
} DrvUnitRootTest;

/* The augmented Dickey-Fuller t ratio, whose null is a unit root. With `lags` below 0, AIC chooses
 * them on a common sample, and the test then uses all the rows that it can. */
DrvUnitRootTest drv_test_adf (const double *y, int n, DrvDeterministic deterministic, int lags);
/* Kwiatkowski, Phillips, Schmidt and Shin's (1992) test with Bartlett weights, whose null is
 * stationarity. It always has a constant. With `lags` below 0 they are ⌊4·(n/100)^¼⌋. */
DrvUnitRootTest drv_test_kpss (const double *y, int n, DrvDeterministic deterministic, int lags);

double drv_kpss_p (double statistic, DrvDeterministic deterministic);

/* y less its least-squares constant, or line; NULL if it has too few values. */
double *drv_remove_deterministic (const double *y, int n, DrvDeterministic deterministic);
