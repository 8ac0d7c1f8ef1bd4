#include "models/var/drv-var-dynamics.h"

/* A_lag′ */
static DrvMat
get_lag (const DrvVarDynamics *self, int lag)
{
  return drv_mat_rows (self->past, (self->lags - lag) * self->n, self->n);
}

DrvVarDynamics
drv_var_dynamics_make (DrvPool *pool, const DrvVarData *data, const DrvVarFit *fit)
{
  int n = data->n, lags = fit->order.lags, n_outer = data->n_outer;
  int df = fit->n_rows - (data->is_vecm ? 0 : fit->coef.rows);
  DrvVarDynamics self = {
    .n = n,
    .lags = lags,
    .past = drv_mat_new (pool, n * lags, n),
    .terms = drv_mat_new (pool, n_outer + data->n_inner, n),
    .impact = drv_mat_transpose (pool, fit->root),
  };

  drv_mat_scale (self.impact, 1 / sqrt (df));
  drv_mat_assign (drv_mat_rows (self.terms, 0, n_outer), fit->coef);
  for (int lag = 1; lag <= lags - data->is_vecm; lag++) {
    DrvMat block = drv_mat_rows (fit->coef, n_outer + fit->order.rank + (lag - 1) * n, n);

    drv_mat_add (get_lag (&self, lag), 1, block);
    if (data->is_vecm)
      drv_mat_add (get_lag (&self, lag + 1), -1, block);
  }
  if (data->is_vecm) {
    DrvMat pi = drv_mat_times (pool, fit->beta, drv_mat_rows (fit->coef, n_outer, fit->order.rank));

    drv_mat_add (get_lag (&self, 1), 1, drv_mat_identity (pool, n));
    drv_mat_add (get_lag (&self, 1), 1, pi);
    drv_mat_assign (drv_mat_rows (self.terms, n_outer, data->n_inner),
                    drv_mat_rows (pi, n, data->n_inner));
  }
  return self;
}

DrvMat
drv_var_dynamics_start_path (DrvPool *pool,
                             const DrvVarDynamics *self,
                             const DrvVarData *data,
                             int first,
                             int length)
{
  return drv_mat_join (
      pool, drv_mat_columns (data->y, first - self->lags, self->lags),
      drv_mat_cross (pool, self->terms, drv_mat_columns (data->terms, first, length)));
}

static inline double
get_carried (const DrvVarDynamics *self, DrvMat path, int series, int t)
{
  return drv_dense_dot (&DRV_AT (self->past, 0, series), &DRV_AT (path, 0, t - self->lags),
                        self->past.rows);
}

void
drv_var_dynamics_propagate (const DrvVarDynamics *self, DrvMat path)
{
  for (int t = self->lags; t < path.cols; t++)
    for (int i = 0; i < self->n; i++)
      DRV_AT (path, i, t) += get_carried (self, path, i, t);
}

DrvMat
drv_var_dynamics_get_residuals (DrvPool *pool, const DrvVarDynamics *self, const DrvVarData *data)
{
  int length = data->y.cols - self->lags;
  DrvMat path = drv_var_dynamics_start_path (pool, self, data, self->lags, length);

  for (int t = self->lags; t < path.cols; t++)
    for (int i = 0; i < self->n; i++)
      DRV_AT (path, i, t) =
          DRV_AT (data->y, i, t) - get_carried (self, data->y, i, t) - DRV_AT (path, i, t);
  return drv_mat_columns (path, self->lags, length);
}

DrvMat
drv_var_dynamics_respond (DrvPool *pool, const DrvVarDynamics *self, int n_steps)
{
  int n = self->n;
  DrvMat responses = drv_mat_new (pool, n_steps, n * n);

  for (int shock = 0; shock < n; shock++) {
    DrvMat path = drv_mat_new (pool, n, self->lags + n_steps);

    drv_mat_assign (drv_mat_columns (path, self->lags, 1),
                    drv_mat_columns (self->impact, shock, 1));
    drv_var_dynamics_propagate (self, path);
    for (int i = 0; i < n; i++)
      for (int h = 0; h < n_steps; h++)
        DRV_AT (responses, h, shock * n + i) = DRV_AT (path, i, self->lags + h);
  }
  return responses;
}

void
drv_var_accumulate (DrvMat responses)
{
  for (int j = 0; j < responses.cols; j++)
    for (int h = 1; h < responses.rows; h++)
      DRV_AT (responses, h, j) += DRV_AT (responses, h - 1, j);
}
