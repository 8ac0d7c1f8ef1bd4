/* The model as a stationary VAR(1) in z = (β′yₜ, Δyₜ, …, Δyₜ₋ₚ₊₂), or for a VAR in z = (yₜ, …,
 * yₜ₋ₚ₊₁). With K = [α Γ], the next target is Kz + e, and the next state Fz + Ge. */
#include <gsl/gsl_eigen.h>
#include <string.h>

#include "models/var/drv-var-dynamics.h"

/* Dates before the sample over which the state's mean settles onto its trend and seasons. */
#define RUN_IN 2000

typedef struct {
  DrvMat slopes; /* K′ */
  DrvMat beta;   /* without the inner term */
} System;

static System
make_system (const DrvVarFit *fit)
{
  int n = fit->coef.cols, rank = fit->order.rank;
  int size = rank + n * (fit->order.lags - (fit->beta.rows > 0));

  return (System){ drv_mat_rows (fit->coef, fit->coef.rows - size, size),
                   drv_mat_rows (fit->beta, 0, n) };
}

/* z ← Fz + Ge, overwriting e. */
static void
advance (const System *self, double *z, double *e)
{
  int size = self->slopes.rows, n = self->slopes.cols, rank = self->beta.cols;

  for (int i = 0; i < n; i++)
    e[i] += drv_dense_dot (&DRV_AT (self->slopes, 0, i), z, size);
  for (int j = 0; j < rank; j++)
    z[j] += drv_dense_dot (&DRV_AT (self->beta, 0, j), e, n);
  if (size > rank) {
    memmove (z + rank + n, z + rank, (size - rank - n) * sizeof (double));
    memcpy (z + rank, e, n * sizeof (double));
  }
}

static DrvMat
make_transition (DrvPool *pool, const System *self)
{
  DrvMat transition = drv_mat_identity (pool, self->slopes.rows);
  DrvMat zeros = drv_mat_new (pool, self->slopes.cols, transition.cols);

  for (int j = 0; j < transition.cols; j++)
    advance (self, &DRV_AT (transition, 0, j), &DRV_AT (zeros, 0, j));
  return transition;
}

DrvMat
drv_var_find_roots (DrvPool *pool, const DrvVarFit *fit)
{
  System system = make_system (fit);
  int size = system.slopes.rows;
  DrvMat roots = drv_mat_new (pool, size, 3), parts = drv_mat_new (pool, 2, size);

  if (size == 0)
    return roots;

  gsl_matrix_view matrix = gsl_matrix_view_array (make_transition (pool, &system).data, size, size);
  gsl_vector_complex_view values = gsl_vector_complex_view_array (parts.data, size);
  gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc (size);

  /* Balancing takes the series' units out. */
  gsl_eigen_nonsymm_params (0, 1, workspace);
  if (gsl_eigen_nonsymm (&matrix.matrix, &values.vector, workspace) != GSL_SUCCESS)
    drv_mat_scale (parts, NAN);
  gsl_eigen_nonsymm_free (workspace);

  for (int i = 0; i < size; i++) {
    double modulus = hypot (DRV_AT (parts, 0, i), DRV_AT (parts, 1, i));
    int place = i;

    for (; place > 0 && DRV_AT (roots, place - 1, 0) < modulus; place--)
      drv_mat_assign (drv_mat_rows (roots, place, 1), drv_mat_rows (roots, place - 1, 1));
    DRV_AT (roots, place, 0) = modulus;
    DRV_AT (roots, place, 1) = DRV_AT (parts, 0, i);
    DRV_AT (roots, place, 2) = DRV_AT (parts, 1, i);
  }
  return roots;
}

typedef struct {
  System system;
  const DrvVarData *data;
  DrvMat loadings; /* of the terms */
  double *terms, *drift;
  DrvMat state;
} Mean;

static void
advance_mean (Mean *self, int row)
{
  drv_var_data_get_terms (self->data, row, self->terms);
  for (int i = 0; i < self->data->n; i++)
    self->drift[i] =
        drv_dense_dot (&DRV_AT (self->loadings, 0, i), self->terms, self->loadings.rows);
  advance (&self->system, self->state.data, self->drift);
}

static void
read_state (const System *self, DrvMat y, int t, double *z)
{
  int n = y.rows, rank = self->beta.cols;

  for (int j = 0; j < rank; j++)
    z[j] = drv_dense_dot (&DRV_AT (self->beta, 0, j), &DRV_AT (y, 0, t), n);
  for (int j = 0; j < self->slopes.rows - rank; j++)
    z[rank + j] = DRV_AT (y, j % n, t - j / n) - DRV_AT (y, j % n, t - j / n - 1);
}

/* The cycle is minus all the change still expected beyond the terms' own: −K(I − F)⁻¹(z − Ez)
 * (Beveridge and Nelson 1981; Proietti 1997). */
DrvMat
drv_var_find_cycles (DrvPool *pool,
                     const DrvVarData *data,
                     const DrvVarFit *fit,
                     const DrvVarDynamics *dynamics)
{
  System system = make_system (fit);
  int size = system.slopes.rows, n = data->n;
  DrvMat gap = drv_mat_identity (pool, size), cycles = drv_mat_new (pool, n, data->y.cols);
  DrvMat z = drv_mat_new (pool, size, 1);
  Mean mean = {
    .system = system,
    .data = data,
    .loadings = dynamics->terms,
    .terms = drv_mat_new (pool, data->terms.rows, 1).data,
    .drift = drv_mat_new (pool, n, 1).data,
    .state = drv_mat_new (pool, size, 1),
  };

  drv_mat_add (gap, -1, make_transition (pool, &system));

  DrvMat weights = drv_mat_solve (pool, drv_mat_transpose (pool, gap), system.slopes);

  /* The steady state, which is already exact where the only term is a constant. */
  advance_mean (&mean, -RUN_IN);
  mean.state = drv_mat_solve (pool, gap, mean.state);
  for (int t = 1 - RUN_IN; t < cycles.cols; t++) {
    advance_mean (&mean, t);
    if (t < dynamics->lags - 1)
      continue;
    read_state (&system, data->y, t, z.data);
    drv_mat_add (z, -1, mean.state);
    for (int i = 0; i < n; i++)
      DRV_AT (cycles, i, t) = -drv_dense_dot (&DRV_AT (weights, 0, i), z.data, size);
  }
  drv_mat_scale (drv_mat_columns (cycles, 0, dynamics->lags - 1), NAN);
  return cycles;
}
