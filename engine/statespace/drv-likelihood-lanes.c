#include "statespace/drv-filter-step.h"
#include "statespace/drv-likelihood.h"

/* δ is folded into the state once that inflates no variance beyond this many units. */
#define COLLAPSE_LIMIT 1e5

static gpointer
create (void)
{
  return g_new0 (DrvFilter, 1);
}

static void
destroy (gpointer filter)
{
  drv_filter_clear (filter);
  g_free (filter);
}

static DrvLanes
sum_log_pivots (const DrvFilter *f, DrvLanes *n_seen)
{
  DrvLanes sum = { 0 };

  for (int j = 0; j < f->d; j++) {
    DrvLaneMask seen = drv_filter_has_seen (f, j);

    sum += drv_lanes_log (drv_lanes_select (seen, f->pivot[j], drv_lanes_all (1)));
    *n_seen += drv_lanes_select (seen, drv_lanes_all (1), drv_lanes_all (0));
  }
  return sum;
}

static gboolean
has_pivots (const DrvFilter *f)
{
  for (int j = f->d - 1; j >= 0; j--)
    if (drv_lanes_any (f->pivot[j] * f->unit[j] * COLLAPSE_LIMIT < 1))
      return FALSE;
  return TRUE;
}

/* a ← a + Aδ̂ and P ← P + A·Var (δ)·A′, if δ is well enough determined. */
static gboolean
collapse (DrvFilter *f)
{
  int m = f->m, d = f->d, stride = f->stride;

  for (int i = 0; i < m; i++) {
    memcpy (f->spare + i * stride, f->state + i * stride + m, (d + 1) * sizeof (DrvLanes));
    drv_filter_eliminate (f, f->spare + i * stride);
  }
  for (int j = 0; j < d; j++)
    f->rest[j] = 1 / f->pivot[j];
  for (int s = 0; s < d; s++) {
    const DrvLanes *x = f->spare + f->systems[0]->diffuse[s] * stride + 1;
    DrvLanes added = { 0 };

    for (int j = 0; j < d; j++)
      added += x[j] * x[j] * f->rest[j];
    if (drv_lanes_any (added > COLLAPSE_LIMIT * f->unit[s]))
      return FALSE;
  }
  for (int i = 0; i < m; i++) {
    f->state[i * stride + m] = f->spare[i * stride];
    for (int j = 0; j < d; j++)
      f->row[j] = f->spare[i * stride + 1 + j] * f->rest[j];
    for (int k = 0; k <= i; k++) {
      DrvLanes sum = f->state[i * stride + k];

      for (int j = 0; j < d; j++)
        sum += f->row[j] * f->spare[k * stride + 1 + j];
      f->state[i * stride + k] = f->state[k * stride + i] = sum;
    }
  }
  return TRUE;
}

static void
run (gpointer filter, const DrvSsm *const *systems, int count, const DrvJob *job, DrvFiltered *out)
{
  DrvFilter *f = filter;
  const DrvSsm *ssm = systems[0];
  DrvLanes squares = { 0 }, log_det = { 0 }, n_seen = { 0 };
  DrvLanes relative = drv_lanes_all (1);
  int n_observed = 0, next_attempt = 0;

  drv_filter_start (f, systems, count);
  for (int t = 0; t < ssm->n; t++) {
    if (t % 256 == 255 && drv_job_is_cancelled (job)) {
      squares += NAN;
      break;
    }
    drv_filter_load_time (f, t);
    for (int k = 0; k < ssm->n_series; k++) {
      if (isnan (ssm->y[k][t]))
        continue;

      DrvLanes variance = drv_filter_forecast (f, k);
      DrvLanes ratio = variance / f->scale[k];

      /* Logs are slow, so variances are multiplied up, as ratios that cannot overflow. */
      relative *= drv_lanes_select (ratio > 1e-13, ratio, drv_lanes_all (NAN));
      if (++n_observed % 12 == 0) {
        log_det += drv_lanes_log (relative);
        relative = drv_lanes_all (1);
      }
      squares += drv_filter_update (f, ssm->y[k][t], 1 / variance);
    }
    if (f->d > 0 && t >= next_attempt && has_pivots (f)) {
      next_attempt = t + t / 4 + 1;
      if (collapse (f)) {
        log_det += sum_log_pivots (f, &n_seen);
        f->d = 0;
      }
    }
    drv_filter_advance (f, t);
  }
  log_det += drv_lanes_log (relative) + sum_log_pivots (f, &n_seen);

  for (int k = 0; k < ssm->n_series; k++) {
    int present = 0;

    for (int t = 0; t < ssm->n; t++)
      present += !isnan (ssm->y[k][t]);
    log_det += (double) present * drv_lanes_log (f->scale[k]);
  }
  for (int l = 0; l < count; l++) {
    out[l] = (DrvFiltered){ 0, DRV_LANE (log_det, l), DRV_LANE (squares, l),
                            n_observed - (int) DRV_LANE (n_seen, l) };
    out[l].loglik = -0.5 * (out[l].df * log (2 * G_PI) + out[l].log_det + out[l].squares);
  }
}

const DrvLikelihoodKernel DRV_ISA_NAME (drv_likelihood_kernel) = { create, destroy, run };
