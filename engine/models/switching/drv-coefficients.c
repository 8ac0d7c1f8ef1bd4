#include "models/switching/drv-coefficients.h"

#include <gsl/gsl_cblas.h>

/* Removes from `vector` its part along each of the orthonormal `axes`. Only the first `measured` of
 * the `length` entries count; the others are carried along. The second pass mends rounding. */
static void
sweep (double *vector, const double *axes, int n_axes, int measured, int length)
{
  for (int pass = 0; pass < 2; pass++) {
    for (int i = 0; i < n_axes; i++) {
      const double *axis = axes + (gsize) i * length;

      cblas_daxpy (length, -cblas_ddot (measured, axis, 1, vector, 1), axis, 1, vector, 1);
    }
  }
}

static void
orthonormalise (double *vectors, int count, int measured, int length)
{
  for (int i = 0; i < count; i++) {
    double *vector = vectors + (gsize) i * length;

    sweep (vector, vectors, i, measured, length);
    cblas_dscal (length, 1 / cblas_dnrm2 (measured, vector, 1), vector, 1);
  }
}

void
drv_basis_init (DrvBasis *self, double *const *x, int k, int n, int n_rows)
{
  g_autofree double *columns = drv_doubles_new ((gsize) k * n_rows, 0);

  self->k = k;
  self->q = drv_doubles_new ((gsize) k * n_rows, 0);
  self->r = drv_doubles_new ((gsize) k * k, 0);
  for (int j = 0; j < k; j++)
    cblas_dcopy (n_rows, x[j], 1, columns + (gsize) j * n_rows, 1);
  orthonormalise (columns, k, n, n_rows);
  for (int i = 0; i < k; i++) {
    const double *column = columns + (gsize) i * n_rows;

    cblas_daxpy (n_rows, sqrt (n), column, 1, self->q + i, k);
    for (int j = i; j < k; j++)
      self->r[i * k + j] = cblas_ddot (n, column, 1, x[j], 1) / sqrt (n);
  }
}

void
drv_basis_clear (DrvBasis *self)
{
  g_free (self->q);
  g_free (self->r);
}

/* Fills a vector's γ from its β. */
static void
rotate (const DrvCoefficients *self,
        const DrvBasis *basis,
        const double *centre,
        double scale,
        double *vector)
{
  int k = basis->k;

  for (int at = 0; at < self->size; at++) {
    int i = at % k;
    const double *beta = vector + self->size + at - i;

    for (int j = i; j < k; j++)
      vector[at] += basis->r[i * k + j] * (beta[j] - (centre ? centre[j] : 0)) / scale;
  }
}

void
drv_coefficients_init (DrvCoefficients *self,
                       const DrvBasis *basis,
                       int n_groups,
                       int *param,
                       const DrvParams *params,
                       const double *centre,
                       double scale)
{
  int size = n_groups * basis->k, length = 2 * size;

  *self = (DrvCoefficients){ size, 0, param, drv_doubles_new (length, 0),
                             drv_doubles_new ((gsize) size * length, 0) };
  for (int p = 0; p < params->count; p++) {
    const DrvParamSlot *slot = &params->slots[p];
    double *axis = self->axes + (gsize) self->n_free * length;
    gboolean moves = FALSE;

    for (int at = 0; at < size; at++) {
      if (param[at] != p)
        continue;
      moves = slot->coordinate >= 0;
      if (moves)
        axis[size + at] = 1;
      self->origin[size + at] = !moves ? slot->value : centre ? centre[at % basis->k] : 0;
    }
    if (moves)
      rotate (self, basis, NULL, scale, axis);
    self->n_free += moves;
  }
  rotate (self, basis, centre, scale, self->origin);
  orthonormalise (self->axes, self->n_free, size, length);
  sweep (self->origin, self->axes, self->n_free, size, length);
}

void
drv_coefficients_clear (DrvCoefficients *self)
{
  g_free (self->param);
  g_free (self->origin);
  g_free (self->axes);
}

int
drv_coefficients_add_coordinates (const DrvCoefficients *self, DrvParams *inner)
{
  for (int i = 0; i < self->n_free; i++)
    drv_params_add (inner, &(DrvParamInfo){ "theta", .range = DRV_RANGE_FREE, .scale = 1 });
  return inner->count - self->n_free;
}

static const double *
get_axis (const DrvCoefficients *self, int index)
{
  return self->axes + (gsize) index * 2 * self->size;
}

static double
combine (const DrvCoefficients *self, const double *theta, int at)
{
  double sum = self->origin[at];

  for (int i = 0; i < self->n_free; i++)
    sum += theta[i] * get_axis (self, i)[at];
  return sum;
}

void
drv_coefficients_decode (const DrvCoefficients *self, const double *theta, double *gamma)
{
  for (int at = 0; at < self->size; at++)
    gamma[at] = combine (self, theta, at);
}

void
drv_coefficients_encode (const DrvCoefficients *self, const double *gamma, double *theta)
{
  for (int i = 0; i < self->n_free; i++)
    theta[i] = cblas_ddot (self->size, get_axis (self, i), 1, gamma, 1);
}

void
drv_coefficients_publish (const DrvCoefficients *self, const double *theta, double *values)
{
  for (int at = 0; at < self->size; at++)
    if (self->param[at] >= 0)
      values[self->param[at]] = combine (self, theta, self->size + at);
}

void
drv_coefficients_project (const DrvCoefficients *self,
                          int first,
                          int width,
                          const double *moments,
                          double weight,
                          double *projected)
{
  int m = self->n_free;

  for (int i = 0; i < m; i++) {
    const double *axis = get_axis (self, i) + first;
    double *row = projected + i * (m + 1);

    for (int a = 0; a < width; a++) {
      if (axis[a] == 0)
        continue;
      row[m] += weight * axis[a] * moments[a * (width + 1) + width];
      for (int b = 0; b < width; b++) {
        double product = weight * axis[a] * moments[MIN (a, b) * (width + 1) + MAX (a, b)];

        row[m] -= product * self->origin[first + b];
        for (int j = i; j < m; j++)
          row[j] += product * get_axis (self, j)[first + b];
      }
    }
  }
}
