/* Everything that the Kalman filter and its state and disturbance smoothers say about one system.
 * Only the combinations named in DRV_SSM_OUTPUT and DRV_SSM_SHOCK are kept, so memory is
 * O(n·outputs·states). What the data has not yet determined is NAN. */
#pragma once

#include "core/drv-job.h"
#include "core/drv-path.h"
#include "statespace/drv-ssm.h"

/* Smoothed, with `aux` the mean over its own standard deviation: the auxiliary residual, which is
 * also the t statistic of an intervention there, and so exists even when the variance is zero. */
typedef struct {
  double *mean, *aux;
} DrvDisturbance;

typedef struct {
  double loglik;
  int df;
  int unseen; /* a diffuse state that the sample does not determine, or −1 */
  int failed; /* the first t whose prediction has no variance, or −1; nothing else then holds */
  DrvMoments *forecasts;      /* of each series, given the rows before */
  DrvDisturbance *irregulars; /* ε of each series */
  DrvPath *outputs;
  DrvDisturbance *shocks; /* dated when they have moved the state, so NAN at t = 0 */
  double *memory;
} DrvSmoothed;

/* NULL only if the job, which is optional, is cancelled, or the problem is too large. */
DrvSmoothed *drv_smoothed_new (const DrvSsm *ssm, const DrvJob *job, GError **error);
void drv_smoothed_free (DrvSmoothed *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvSmoothed, drv_smoothed_free)
