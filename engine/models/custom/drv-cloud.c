#include "models/custom/drv-cloud.h"

#include "numeric/drv-dense.h"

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
