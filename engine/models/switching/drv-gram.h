/* Least squares from sums of products. The moments of m regressors are the (m + 1) × (m + 1) matrix
 * Σ w·[x y]′[x y], of which only the upper triangle is used. Squaring is safe here because every
 * regressor comes from an orthonormal basis (drv-coefficients.h). */
#pragma once

#include <glib.h>

static inline gsize
drv_gram_size (int m)
{
  return (gsize) (m + 1) * (m + 1);
}

static inline void
drv_gram_add (double *moments, int m, const double *x, double y, double weight)
{
  for (int i = 0; i < m; i++) {
    double *row = moments + i * (m + 1), weighted = weight * x[i];

    if (weighted == 0)
      continue;
    for (int j = i; j < m; j++)
      row[j] += weighted * x[j];
    row[m] += weighted * y;
  }
  moments[m * (m + 2)] += weight * y * y;
}

/* Σ w·(y − x′coef)² */
double drv_gram_get_rss (const double *moments, int m, const double *coef);
/* Overwrites `moments`. A regressor that has no more than `tolerance` of its own, relative to the
 * largest sum of squares, gets a zero coefficient. Returns the first of those, or −1. */
int drv_gram_solve (double *moments, int m, double tolerance, double *coef);

#define DRV_GRAM_SINGULAR 1e-11
