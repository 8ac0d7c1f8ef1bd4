/* Coefficients in coordinates that know nothing of the data's units, level or collinearity.
 *
 * The regressors are X = QR, with Q′Q = nI. Each group of coefficients βg (one for each regime,
 * say) becomes γg = R(βg − centre)/scale, to be used with the rows of Q. Groups may share
 * coefficients, and some may be held, so the stacked γ is origin + Σ θᵢ·axisᵢ with orthonormal
 * axes. Searches move θ, likelihoods use γ, and people read β. */
#pragma once

#include "numeric/drv-params.h"

typedef struct {
  int k;
  double *q; /* row by row */
  double *r; /* k × k */
} DrvBasis;

/* Orthonormal over the first n rows, and continued to n_rows. The columns must be independent. */
void drv_basis_init (DrvBasis *self, double *const *x, int k, int n, int n_rows);
void drv_basis_clear (DrvBasis *self);

static inline const double *
drv_basis_get_row (const DrvBasis *self, int t)
{
  return self->q + (gsize) t * self->k;
}

static inline double
drv_basis_apply (const DrvBasis *self, int t, const double *gamma)
{
  const double *row = drv_basis_get_row (self, t);
  double sum = 0;

  for (int j = 0; j < self->k; j++)
    sum += row[j] * gamma[j];
  return sum;
}

typedef struct {
  int size;   /* of γ and β: groups × k */
  int n_free; /* of θ */
  int *param; /* for each β, its index among the parameters; −1 if it is zero by definition */
  double *origin; /* this and each of the axes are γ followed by β */
  double *axes;
} DrvCoefficients;

/* Takes `param` over. A NULL centre is zero. */
void drv_coefficients_init (DrvCoefficients *self,
                            const DrvBasis *basis,
                            int n_groups,
                            int *param,
                            const DrvParams *params,
                            const double *centre,
                            double scale);
void drv_coefficients_clear (DrvCoefficients *self);

/* Adds θ to the parameters that a search moves, and returns where it starts. */
int drv_coefficients_add_coordinates (const DrvCoefficients *self, DrvParams *inner);
void drv_coefficients_decode (const DrvCoefficients *self, const double *theta, double *gamma);
/* The θ whose γ is nearest. */
void drv_coefficients_encode (const DrvCoefficients *self, const double *gamma, double *theta);
/* Writes each β to its place among the parameters' values. */
void drv_coefficients_publish (const DrvCoefficients *self, const double *theta, double *values);
/* Adds the moments of a regression on γ[first…first + width) to those of the regression on θ, but
 * for the square of y. */
void drv_coefficients_project (const DrvCoefficients *self,
                               int first,
                               int width,
                               const double *moments,
                               double weight,
                               double *projected);
