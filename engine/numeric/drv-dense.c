#include "numeric/drv-dense.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

/* Shares of a variable's own variance: what is left below the first is rounding, and below the
 * second it is truly negative. */
#define NO_VARIANCE 1e-13
#define NEGATIVE (-1e-9)

int
drv_dense_factorise (const double *variance, int n, double *root)
{
  gboolean valid = TRUE;
  int rank = 0;

  for (int j = 0; j < n; j++) {
    double own = variance[j * n + j];
    double left = own - drv_dense_dot (root + j * n, root + j * n, j);
    double pivot = left > NO_VARIANCE * own ? sqrt (left) : 0;

    valid &= left >= NEGATIVE * own && isfinite (own);
    rank += pivot > 0;
    root[j * n + j] = pivot;
    for (int i = j + 1; i < n; i++) {
      double shared = variance[i * n + j] - drv_dense_dot (root + i * n, root + j * n, j);

      valid &= pivot > 0 || shared * shared <= -NEGATIVE * own * variance[i * n + i];
      root[i * n + j] = pivot > 0 ? shared / pivot : 0;
    }
  }
  return valid ? rank : -1;
}

static void
scale (double *x, double factor, int n)
{
  for (int k = 0; k < n; k++)
    x[k] *= factor;
}

void
drv_dense_whiten (const double *root, int n, double *b, int width)
{
  for (int i = 0; i < n; i++) {
    double *row = b + (gsize) i * width;

    for (int j = 0; j < i; j++)
      drv_dense_add (row, -root[i * n + j], b + (gsize) j * width, width);
    scale (row, root[i * n + i] > 0 ? 1 / root[i * n + i] : 0, width);
  }
}

void
drv_dense_solve (const double *root, int n, double *b, int width)
{
  drv_dense_whiten (root, n, b, width);
  for (int i = n - 1; i >= 0; i--) {
    double *row = b + (gsize) i * width;

    for (int j = i + 1; j < n; j++)
      drv_dense_add (row, -root[j * n + i], b + (gsize) j * width, width);
    scale (row, root[i * n + i] > 0 ? 1 / root[i * n + i] : 0, width);
  }
}

void
drv_dense_colour (const double *root, int n, double *b, int width)
{
  for (int i = n - 1; i >= 0; i--) {
    double *row = b + (gsize) i * width;

    scale (row, root[i * n + i], width);
    for (int j = 0; j < i; j++)
      drv_dense_add (row, root[i * n + j], b + (gsize) j * width, width);
  }
}

void
drv_dense_add (double *restrict to, double weight, const double *restrict from, gsize n)
{
  if (weight != 0)
    for (gsize k = 0; k < n; k++)
      to[k] += weight * from[k];
}

gboolean
drv_dense_invert (double *a, int n)
{
  gsl_matrix_view view = gsl_matrix_view_array (a, n, n);

  return gsl_linalg_cholesky_decomp1 (&view.matrix) == GSL_SUCCESS &&
         gsl_linalg_cholesky_invert (&view.matrix) == GSL_SUCCESS && isfinite (a[0]);
}
