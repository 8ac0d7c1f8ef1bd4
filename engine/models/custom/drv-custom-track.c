#include "models/custom/drv-cloud.h"
#include "models/custom/drv-linear.h"
#include "models/custom/drv-nonlinear.h"
#include "numeric/drv-dense.h"

#define N_ENDS 4000

static DrvMoments
take_moments (double **next, gsize n)
{
  *next += 2 * n;
  return (DrvMoments){ *next - 2 * n, *next - n };
}

DrvTrack *
drv_track_new (const DrvCustom *model, DrvMethod method, const double *values, GError **error)
{
  gsize n = model->sample->n + model->sample->n_ahead;
  int n_series = model->sample->y.count;
  int n_paths = model->equations->n_states + model->equations->shown.n_rows;
  gsize size = n * (2 * n_series + 6 * n_paths);

  if (!drv_custom_check_memory (model, (double) size, error))
    return NULL;

  g_autoptr (DrvTrack) self = g_new0 (DrvTrack, 1);
  double *next = self->memory = drv_doubles_new (size, NAN);

  self->smallest_ess = NAN;
  self->forecasts = g_new (DrvMoments, n_series);
  self->paths = g_new (DrvPath, n_paths);
  for (int k = 0; k < n_series; k++)
    self->forecasts[k] = take_moments (&next, n);
  for (int i = 0; i < n_paths; i++) {
    self->paths[i].predicted = take_moments (&next, n);
    self->paths[i].filtered = take_moments (&next, n);
    self->paths[i].smoothed = take_moments (&next, n);
  }
  if (!(method == DRV_METHOD_KALMAN ? drv_linear_track (model, values, self, error)
                                    : drv_nonlinear_track (model, method, values, self, error)))
    return NULL;
  return g_steal_pointer (&self);
}

void
drv_track_free (DrvTrack *self)
{
  if (self == NULL)
    return;
  g_free (self->forecasts);
  g_free (self->paths);
  g_free (self->ends);
  g_free (self->memory);
  g_free (self);
}

gboolean
drv_custom_simulates_forecasts (const DrvCustom *self, DrvMethod method)
{
  return self->sample->n_ahead > 0 &&
         (method == DRV_METHOD_PARTICLE || self->n_rows == self->sample->n);
}

void
drv_track_draw_ends (DrvTrack *self,
                     const DrvCustom *model,
                     const double *mean,
                     const double *variance)
{
  int m = model->equations->n_states;
  gsize size = (gsize) m * N_ENDS;
  g_autofree double *root = drv_doubles_new ((gsize) m * m, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (model->job), 3);

  self->n_ends = N_ENDS;
  self->ends = drv_doubles_new (size, 0);
  drv_cloud_draw_pairs (self->ends, size, &random);
  drv_dense_factorise (variance, m, root);
  drv_dense_colour (root, m, self->ends, N_ENDS);
  drv_cloud_shift (self->ends, m, N_ENDS, mean, 1);
}

gboolean
drv_stop (DrvStop *stop, const char *reason, const DrvStatement *statement, int row)
{
  *stop = (DrvStop){ reason, statement, row };
  return FALSE;
}

gboolean
drv_stop_unless_finite (DrvStop *stop, const GArray *cells, const double *values, int row)
{
  for (int i = 0; i < (int) cells->len; i++)
    if (!isfinite (values[i]))
      return drv_stop (stop, N_ ("This does not come to a finite number."),
                       drv_cells_get (cells, i)->statement, row);
  return TRUE;
}
