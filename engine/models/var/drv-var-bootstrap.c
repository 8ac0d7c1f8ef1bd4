/* The residual bootstrap with percentile bands (Lütkepohl 2005, appendix D.3). Every replication
 * starts from the data's first rows, and is fitted with the same order and restrictions. */
#include <gsl/gsl_statistics_double.h>

#include "models/var/drv-var.h"
#include "numeric/drv-parallel.h"
#include "numeric/drv-random.h"

#define BATCH 16
#define TOLERANCE 1e-7
#define MIN_REPLICATIONS 19
#define MAX_DRAWN_VALUES 100000000

typedef struct {
  const DrvVar *model;
  guint64 seed;
  DrvMat start;  /* of every path */
  DrvMat shocks; /* to resample */
  DrvMat draws;  /* a row for each replication, and a column for each step of each response */
  DrvMat lower, upper;
  int n_done, n_failed;
} Bootstrap;

DrvMat
drv_var_get_responses (DrvPool *pool, const DrvSpec *spec, const DrvVarDynamics *dynamics)
{
  DrvMat responses =
      drv_var_dynamics_respond (pool, dynamics, drv_spec_get_int (spec, "irf-steps", 0) + 1);

  if (drv_spec_get_flag (spec, "cumulative"))
    drv_var_accumulate (responses);
  return responses;
}

/* The residuals, centred, and stretched to the covariance that the responses use. */
static DrvMat
make_shocks (DrvPool *pool, const DrvVar *model)
{
  DrvMat by_series = drv_mat_transpose (pool, model->residuals);
  double stretch = sqrt (by_series.rows) * DRV_AT (model->dynamics.impact, 0, 0) /
                   DRV_AT (model->fit.root, 0, 0);

  for (int i = 0; i < by_series.cols; i++) {
    double *residuals = &DRV_AT (by_series, 0, i), mean = drv_mean (residuals, by_series.rows);

    for (int t = 0; t < by_series.rows; t++)
      residuals[t] = stretch * (residuals[t] - mean);
  }
  return drv_mat_transpose (pool, by_series);
}

static gboolean
replicate (const Bootstrap *self, int index)
{
  const DrvVar *model = self->model;
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvRandom random = drv_random_make (self->seed, index);
  DrvVarMethod method = { model->job, TOLERANCE, 1, &model->fit.beta, &model->holds };
  DrvMat path = drv_mat_copy (pool, self->start);
  DrvVarDesign design;

  for (int t = model->order.lags; t < path.cols; t++) {
    int drawn = drv_random_below (&random, self->shocks.cols);

    for (int i = 0; i < path.rows; i++)
      DRV_AT (path, i, t) += DRV_AT (self->shocks, i, drawn);
  }
  drv_var_dynamics_propagate (&model->dynamics, path);
  if (!drv_var_design_init (&design, pool, &model->data, path, model->order.lags, NULL))
    return FALSE;

  DrvVarFit fit = drv_var_estimate (pool, &design, model->order, &method);
  DrvVarDynamics dynamics = drv_var_dynamics_make (pool, &model->data, &fit);
  DrvMat responses = drv_var_get_responses (pool, model->job->spec, &dynamics);

  drv_mat_assign (drv_mat_rows (self->draws, index, 1),
                  (DrvMat){ 1, self->draws.cols, 1, responses.data });
  return isfinite (fit.loglik);
}

static void
run_batch (gpointer data, int task, int worker)
{
  Bootstrap *self = data;
  int first = task * BATCH, end = MIN (first + BATCH, self->draws.rows);

  for (int index = first; index < end && !drv_job_is_cancelled (self->model->job); index++) {
    if (replicate (self, index))
      continue;
    drv_mat_scale (drv_mat_rows (self->draws, index, 1), NAN);
    g_atomic_int_inc (&self->n_failed);
  }
  drv_job_report (self->model->job, _ ("Bootstrapping"),
                  (double) g_atomic_int_add (&self->n_done, end - first) / self->draws.rows);
}

/* The order statistics (N + 1)·tail from each end, which are exact for N such as 499 or 1,999. */
static void
find_band (gpointer data, int response, int worker)
{
  Bootstrap *self = data;
  double tail = (1 - self->model->result->confidence) / 2;

  for (int h = 0; h < self->lower.rows && !drv_job_is_cancelled (self->model->job); h++) {
    double *draws = &DRV_AT (self->draws, 0, response * self->lower.rows + h);
    int count = drv_compact (draws, self->draws.rows, draws);
    int outside = MAX (0, (int) lround ((count + 1) * tail) - 1);
    gboolean enough = count >= MIN_REPLICATIONS;

    DRV_AT (self->lower, h, response) = enough ? gsl_stats_select (draws, 1, count, outside) : NAN;
    DRV_AT (self->upper, h, response) =
        enough ? gsl_stats_select (draws, 1, count, count - 1 - outside) : NAN;
  }
}

gboolean
drv_var_bootstrap (const DrvVar *self, DrvMat lower, DrvMat upper, GError **error)
{
  int count = drv_spec_get_int (self->job->spec, "bootstrap", 0), size = lower.rows * lower.cols;

  if (count < MIN_REPLICATIONS)
    return drv_fail (error, "bootstrap", _ ("Bands need at least %d bootstrap replications."),
                     MIN_REPLICATIONS);
  if (count > MAX_DRAWN_VALUES / size)
    return drv_fail (error, "bootstrap",
                     _ ("With so many series and steps, there is room for at most %d bootstrap "
                        "replications."),
                     MAX_DRAWN_VALUES / size);

  g_autoptr (DrvPool) pool = drv_pool_new ();
  Bootstrap bootstrap = {
    .model = self,
    .seed = drv_job_get_seed (self->job),
    .start = drv_var_dynamics_start_path (pool, &self->dynamics, &self->data, self->order.lags,
                                          self->fit.n_rows),
    .shocks = make_shocks (pool, self),
    .draws = drv_mat_new (pool, count, size),
    .lower = lower,
    .upper = upper,
  };

  drv_parallel_for ((count + BATCH - 1) / BATCH, run_batch, &bootstrap);
  drv_parallel_for (lower.cols, find_band, &bootstrap);
  if (bootstrap.n_failed > 0)
    drv_result_add_note (self->result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("%d of the %d bootstrap replications could not be fitted, and are left "
                            "out of the bands."),
                         bootstrap.n_failed, count);
  return drv_job_check (self->job, error);
}
