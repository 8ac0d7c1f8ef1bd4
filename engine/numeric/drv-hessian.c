#include <string.h>

#include "numeric/drv-bfgs.h"
#include "numeric/drv-dense.h"

/* Steps are sized so that f falls by about this much: far above rounding, and still quadratic. */
#define TARGET_FALL 1e-4
#define LONGEST_STEP 0.05

/* falls[k] ← 2f(x) − f(x + d) − f(x − d) = d′(−H)d, with d the steps along the k-th pair of axes.
 */
static void
measure_falls (const DrvSurface *surface,
               const double *x,
               const double *steps,
               const int *pairs,
               int count,
               double *falls)
{
  int n = surface->n;
  g_autofree double *points = drv_doubles_new ((gsize) (2 * count + 1) * n, 0);
  g_autofree double *values = drv_doubles_new (2 * count + 1, 0);

  for (int k = 0; k <= 2 * count; k++) {
    double *point = points + (gsize) k * n;

    memcpy (point, x, n * sizeof (double));
    for (int side = 0; side < 2 && k < 2 * count; side++) {
      int axis = pairs[k / 2 * 2 + side];

      point[axis] = x[axis] + (k % 2 ? -steps[axis] : steps[axis]);
    }
  }
  surface->evaluate (surface->data, 2 * count + 1, points, values);
  for (int k = 0; k < count; k++)
    falls[k] = 2 * values[2 * count] - values[2 * k] - values[2 * k + 1];
}

gboolean
drv_hessian_invert (const DrvSurface *surface, const double *x, gboolean *free, double *covariance)
{
  int n = surface->n, m = 0;
  g_autofree int *pairs = g_new0 (int, n *(n + 1) + 1);
  g_autofree int *axes = g_new0 (int, n + 1);
  g_autofree double *steps = drv_doubles_new (n, 1e-3);
  g_autofree double *own = drv_doubles_new (n, 0);
  g_autofree double *joint = drv_doubles_new ((gsize) n * n, 0);

  memset (covariance, 0, (gsize) n * n * sizeof (double));
  for (int i = 0; i < n; i++)
    pairs[2 * i] = pairs[2 * i + 1] = i;
  for (int round = 0; round < 2; round++) {
    measure_falls (surface, x, steps, pairs, n, own);
    for (int i = 0; i < n; i++)
      steps[i] = isfinite (own[i])
                     ? fmin (LONGEST_STEP, steps[i] * sqrt (TARGET_FALL / fmax (own[i], 1e-9)))
                     : steps[i] / 30;
  }
  measure_falls (surface, x, steps, pairs, n, own);
  for (int i = 0; i < n; i++) {
    free[i] &= isfinite (own[i]) && fabs (own[i]) > 1e-4 * TARGET_FALL;
    if (free[i])
      axes[m++] = i;
  }
  if (m == 0)
    return TRUE;

  int count = 0;
  for (int a = 0; a < m; a++) {
    for (int b = 0; b < a; b++, count++) {
      pairs[2 * count] = axes[a];
      pairs[2 * count + 1] = axes[b];
    }
  }
  measure_falls (surface, x, steps, pairs, count, joint);

  g_autofree double *scaled = drv_doubles_new ((gsize) m * m, 0);

  count = 0;
  for (int a = 0; a < m; a++) {
    scaled[a * m + a] = own[axes[a]];
    for (int b = 0; b < a; b++)
      scaled[a * m + b] = scaled[b * m + a] = (joint[count++] - own[axes[a]] - own[axes[b]]) / 2;
  }
  if (!drv_dense_invert (scaled, m))
    return FALSE;
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++)
      covariance[axes[a] * n + axes[b]] = scaled[a * m + b] * steps[axes[a]] * steps[axes[b]];
  return TRUE;
}
