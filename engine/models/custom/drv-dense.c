#include "models/custom/drv-dense.h"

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

/* Four sums at once, since one alone would wait on each addition. */
double
drv_dense_dot (const double *a, const double *b, gsize n)
{
  double sums[4] = { 0 };
  gsize k = 0;

  for (; k + 4 <= n; k += 4)
    for (int l = 0; l < 4; l++)
      sums[l] += a[k + l] * b[k + l];
  for (; k < n; k++)
    sums[0] += a[k] * b[k];
  return sums[0] + sums[1] + (sums[2] + sums[3]);
}

void
drv_cloud_draw (double *cloud, gsize size, DrvRandom *random)
{
  for (gsize k = 0; k < size; k++)
    cloud[k] = drv_random_normal (random);
}

void
drv_cloud_draw_pairs (double *cloud, gsize size, DrvRandom *random)
{
  for (gsize k = 0; k < size; k++)
    cloud[k] = k % 2 ? -cloud[k - 1] : drv_random_normal (random);
}

void
drv_cloud_shift (double *cloud, int n_rows, int count, const double *mean, int sign)
{
  for (int i = 0; i < n_rows; i++, cloud += count) {
    double shift = sign * mean[i];

    for (int k = 0; k < count; k++)
      cloud[k] += shift;
  }
}

void
drv_cloud_centre (double *cloud, int n_rows, int count, double *mean)
{
  for (int i = 0; i < n_rows; i++) {
    const double *row = cloud + (gsize) i * count;
    double sum = 0;

    /* About the first draw, so that a row of equal draws keeps no variance at all. */
    for (int k = 0; k < count; k++)
      sum += row[k] - row[0];
    mean[i] = row[0] + sum / count;
  }
  drv_cloud_shift (cloud, n_rows, count, mean, -1);
}

void
drv_cloud_covary (const double *a, int n_a, const double *b, int n_b, int count, double *out)
{
  for (int i = 0; i < n_a; i++) {
    for (int j = 0; j < (a == b ? i + 1 : n_b); j++) {
      out[i * n_b + j] =
          drv_dense_dot (a + (gsize) i * count, b + (gsize) j * count, count) / count;
      if (a == b)
        out[j * n_b + i] = out[i * n_b + j];
    }
  }
}
