/* Small dense matrices, stored by rows, whose variances may be singular. */
#pragma once

#include <glib.h>

/* root ← the lower Cholesky factor of a variance, from its lower triangle, with a zero column for
 * each direction that has none. Returns the rank, or −1 if some direction's is negative. `root`
 * may be `variance`. */
int drv_dense_factorise (const double *variance, int n, double *root);
/* b ← root⁻¹·b, for b of n × width. Directions without variance give zeros. */
void drv_dense_whiten (const double *root, int n, double *b, int width);
/* b ← (root·root′)⁻¹·b, likewise. */
void drv_dense_solve (const double *root, int n, double *b, int width);
/* b ← root·b. */
void drv_dense_colour (const double *root, int n, double *b, int width);
/* to ← to + weight·from. */
void drv_dense_add (double *restrict to, double weight, const double *restrict from, gsize n);
/* a ← a⁻¹, from its lower triangle. FALSE, leaving rubbish, unless it is positive definite. */
gboolean drv_dense_invert (double *a, int n);

/* Four sums at once, since one alone would wait on each addition. */
static inline double
drv_dense_dot (const double *a, const double *b, gsize n)
{
  double sums[4] = { 0 };
  gsize k = 0;

  for (; k + 4 <= n; k += 4)
    for (int l = 0; l < 4; l++)
      sums[l] += a[k + l] * b[k + l];
  for (; k < n; k++)
    sums[0] += a[k] * b[k];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
