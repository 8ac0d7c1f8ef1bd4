#include <gsl/gsl_sf_gamma.h>

#include "models/discount/drv-dlm-kernel.h"
#include "numeric/drv-parallel.h"

#define SCORES_PER_TASK 64
/* A mixture is summed in this many parts, whatever the number of threads. */
#define MIXTURE_PARTS 8
/* Beyond this many numbers in a lane's record, a mixture's tracks are run one at a time. */
#define LARGE_RECORD 4000000

struct _DrvDlmRunner {
  const DrvDlm *dlm;
  const DrvDlmKernel *kernel;
  gpointer workspace;
};

void
drv_dlm_clear (DrvDlm *self)
{
  g_free (self->y);
  g_free (self->design);
  g_free (self->prior_mean);
  g_free (self->prior_variance);
  g_clear_pointer (&self->events, g_array_unref);
  g_clear_pointer (&self->outputs, g_array_unref);
}

DrvDlmEvent *
drv_dlm_ensure_event (DrvDlm *self, int row)
{
  guint place = self->events->len;

  while (place > 0 && g_array_index (self->events, DrvDlmEvent, place - 1).row >= row)
    place--;
  if (place == self->events->len || g_array_index (self->events, DrvDlmEvent, place).row != row) {
    DrvDlmEvent usual = { row, { self->usual[0], self->usual[1], self->usual[2] }, .harder = 1 };

    g_array_insert_val (self->events, place, usual);
  }
  return &g_array_index (self->events, DrvDlmEvent, place);
}

void
drv_dlm_prepare (DrvDlm *self)
{
  double beta = self->variance_discount;

  self->n_scored = 0;
  self->constant = 0;
  self->df = beta * self->prior_df;
  for (int t = 0; t < self->n; t++) {
    if (isnan (self->y[t]))
      continue;
    if (t >= self->burn_in) {
      self->n_scored++;
      self->constant += gsl_sf_lngamma ((self->df + 1) / 2) - gsl_sf_lngamma (self->df / 2) +
                        (self->df * log (beta) - log (G_PI)) / 2;
    }
    self->df = beta * (self->df + 1);
  }
  if (self->concentrated) {
    self->constant = -self->n_scored * (log (2 * G_PI / self->n_scored) + 1) / 2;
    self->df = 0;
  }
}

static DrvDlmRunner *
runner_new (const DrvDlm *dlm, const DrvDlmKernel *kernel)
{
  DrvDlmRunner *self = g_new (DrvDlmRunner, 1);

  *self = (DrvDlmRunner){ dlm, kernel, kernel->create (dlm) };
  return self;
}

DrvDlmRunner *
drv_dlm_runner_new (const DrvDlm *dlm, DrvIsa isa)
{
  return runner_new (dlm, DRV_ISA_PICK (drv_dlm_kernel, isa));
}

void
drv_dlm_runner_free (DrvDlmRunner *self)
{
  if (self == NULL)
    return;
  self->kernel->destroy (self->workspace);
  g_free (self);
}

void
drv_dlm_runner_score (DrvDlmRunner *self, int count, const double *factors, double *logliks)
{
  int lanes = self->kernel->lanes;

  for (int done = 0; done < count; done += lanes)
    self->kernel->score (self->workspace, MIN (lanes, count - done),
                         factors + (gsize) done * self->dlm->n_factors, logliks + done);
}

/* Many vectors of factors, shared among threads. */
typedef struct {
  const DrvDlm *dlm;
  const DrvDlmKernel *kernel;
  int count;
  const double *factors;
  DrvDlmProgress progress;
  int n_done;
  DrvDlmRunner *runners[DRV_MAX_WORKERS];

  double *logliks;

  const double *weights;
  const double *centre; /* a record to take deviations from, so that their squares stay exact */
  double *sums[MIXTURE_PARTS];
} Batch;

static void
clear_batch (Batch *batch)
{
  for (int i = 0; i < DRV_MAX_WORKERS; i++)
    drv_dlm_runner_free (batch->runners[i]);
  for (int i = 0; i < MIXTURE_PARTS; i++)
    g_free (batch->sums[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Batch, clear_batch)

static DrvDlmRunner *
get_runner (Batch *batch, int worker)
{
  if (batch->runners[worker] == NULL)
    batch->runners[worker] = runner_new (batch->dlm, batch->kernel);
  return batch->runners[worker];
}

static void
report_done (Batch *batch, int count)
{
  const DrvDlmProgress *progress = &batch->progress;
  double share = (g_atomic_int_add (&batch->n_done, count) + count) / (double) batch->count;

  if (progress->what != NULL)
    drv_job_report (batch->dlm->job, progress->what,
                    progress->from + share * (progress->to - progress->from));
}

static void
score_task (gpointer data, int task, int worker)
{
  Batch *batch = data;
  int first = task * SCORES_PER_TASK, count = MIN (SCORES_PER_TASK, batch->count - first);

  for (int i = 0; i < count; i++)
    batch->logliks[first + i] = -INFINITY;
  if (drv_job_is_cancelled (batch->dlm->job))
    return;
  drv_dlm_runner_score (get_runner (batch, worker), count,
                        batch->factors + (gsize) first * batch->dlm->n_factors,
                        batch->logliks + first);
  report_done (batch, count);
}

void
drv_dlm_score (const DrvDlm *self,
               int count,
               const double *factors,
               double *logliks,
               const DrvDlmProgress *progress)
{
  DrvIsa isa = drv_isa_get ();
  g_auto (Batch) batch = { self, DRV_ISA_PICK (drv_dlm_kernel, isa), count, factors,
                           .logliks = logliks };

  if (progress != NULL)
    batch.progress = *progress;
  drv_parallel_for ((count + SCORES_PER_TASK - 1) / SCORES_PER_TASK, score_task, &batch);
}

static DrvDlmTrack *
track_new_for_record (const DrvDlm *dlm, const double *record)
{
  DrvDlmTrack *self = g_new0 (DrvDlmTrack, 1);
  gsize n_cells = drv_dlm_count_cells (dlm);
  double *mean = self->memory = drv_doubles_new (2 * n_cells, 0), *se = mean + n_cells;

  for (gsize i = 0; i < n_cells; i++) {
    double variance = record[2 * i + 1];

    mean[i] = record[2 * i];
    se[i] = variance < 0 ? NAN : sqrt (variance);
    self->n_negative += variance < 0;
    self->n_lost += isnan (variance) != 0;
  }
  self->outputs = g_new (DrvPath, dlm->outputs->len);
  for (int k = 0; k < (int) dlm->outputs->len; k++) {
    DrvMoments views[DRV_DLM_N_VIEWS];

    for (int view = 0; view < DRV_DLM_N_VIEWS; view++)
      views[view] = (DrvMoments){ mean + drv_dlm_locate_output (dlm, k, view),
                                  se + drv_dlm_locate_output (dlm, k, view) };
    self->outputs[k] =
        (DrvPath){ views[DRV_DLM_PREDICTED], views[DRV_DLM_FILTERED], views[DRV_DLM_SMOOTHED] };
  }
  self->obs_variance = mean + drv_dlm_locate_obs_variance (dlm);
  self->forecast =
      (DrvMoments){ mean + drv_dlm_locate_forecast (dlm), se + drv_dlm_locate_forecast (dlm) };
  return self;
}

DrvDlmTrack *
drv_dlm_track_new (const DrvDlm *dlm, const double *factors)
{
  g_autoptr (DrvDlmRunner) runner = runner_new (dlm, &drv_dlm_kernel_scalar);

  return track_new_for_record (dlm, runner->kernel->record (runner->workspace, 1, factors));
}

static void
mix_task (gpointer data, int part, int worker)
{
  Batch *batch = data;
  const DrvDlm *dlm = batch->dlm;
  int lanes = batch->kernel->lanes;
  gsize n_cells = drv_dlm_count_cells (dlm);
  double *sums = batch->sums[part] = drv_doubles_new (2 * n_cells, 0);

  for (int first = part * lanes; first < batch->count && !drv_job_is_cancelled (dlm->job);
       first += MIXTURE_PARTS * lanes) {
    int count = MIN (lanes, batch->count - first);
    const double *cell = batch->kernel->record (get_runner (batch, worker)->workspace, count,
                                                batch->factors + (gsize) first * dlm->n_factors);

    for (gsize i = 0; i < n_cells; i++, cell += 2 * lanes) {
      double deviations = 0, squares = 0;

      for (int l = 0; l < count; l++) {
        double deviation = cell[l] - batch->centre[2 * i];

        deviations += batch->weights[first + l] * deviation;
        squares += batch->weights[first + l] * (deviation * deviation + cell[lanes + l]);
      }
      sums[2 * i] += deviations;
      sums[2 * i + 1] += squares;
    }
    report_done (batch, count);
  }
}

DrvDlmTrack *
drv_dlm_track_new_mixed (const DrvDlm *dlm, int count, const double *factors, const double *weights)
{
  DrvIsa isa = drv_isa_get ();
  gsize n_cells = drv_dlm_count_cells (dlm);
  g_autoptr (DrvDlmRunner) single = runner_new (dlm, &drv_dlm_kernel_scalar);
  g_auto (Batch) batch = { dlm,
                           n_cells * (dlm->n_states / DRV_DLM_N_VIEWS + 2) > LARGE_RECORD
                               ? &drv_dlm_kernel_scalar
                               : DRV_ISA_PICK (drv_dlm_kernel, isa),
                           count,
                           factors,
                           { _ ("Averaging over the draws"), 0, 1 },
                           .weights = weights,
                           .centre = single->kernel->record (single->workspace, 1, factors) };

  drv_parallel_for (MIXTURE_PARTS, mix_task, &batch);

  double *record = batch.sums[0];
  for (int part = 1; part < MIXTURE_PARTS; part++)
    for (gsize i = 0; i < 2 * n_cells; i++)
      record[i] += batch.sums[part][i];
  for (gsize i = 0; i < n_cells; i++) {
    record[2 * i + 1] -= record[2 * i] * record[2 * i];
    record[2 * i] += batch.centre[2 * i];
  }
  return track_new_for_record (dlm, record);
}

void
drv_dlm_track_free (DrvDlmTrack *self)
{
  if (self == NULL)
    return;
  g_free (self->outputs);
  g_free (self->memory);
  g_free (self);
}
