/* The dynamic linear model with discount factors (West and Harrison 1997, chapters 6 and 10):
 *
 *     y_t = F_t′θ_t + ε_t        θ_t = G θ_{t−1} + ω_t
 *
 * where the variance of ω_t is whatever discounting adds to P = G C G′.
 *
 * Two changes of variable make a step cheap. The seasonal states are Fourier coefficients, with the
 * sines and cosines in F_t, so G only adds the slope to the level. And state variances are kept in
 * units of the observation variance's estimate S, so they need no rescaling when it moves. */
#pragma once

#include "core/drv-job.h"
#include "core/drv-path.h"
#include "numeric/drv-isa.h"

typedef enum {
  DRV_DLM_TREND,
  DRV_DLM_SEASONAL,
  DRV_DLM_REGRESSION,
  DRV_DLM_N_BLOCKS,
} DrvDlmBlock;

typedef enum {
  DRV_DLM_FORM_BLOCK,
  DRV_DLM_FORM_FULL,
  DRV_DLM_FORM_DIAGONAL,
} DrvDlmForm;

/* What is unusual about one period's evolution. */
typedef struct {
  int row;
  int factor[DRV_DLM_N_BLOCKS]; /* as DrvDlm.usual */
  double harder;                /* multiplies the trend's factor */
  double mean, variance;        /* added to the level's prior */
  double relative_variance;     /* likewise, in units of S */
} DrvDlmEvent;

/* A series to report: one state, or with `loaded` some states' part of y. */
typedef struct {
  int first, end;
  gboolean loaded;
} DrvDlmOutput;

typedef struct {
  int n, n_ahead, burn_in;
  double *y;      /* n; NAN where missing or set aside */
  double *design; /* F_t, for n + n_ahead rows; the slope's entry is 0 */
  int n_states;
  int first[DRV_DLM_N_BLOCKS + 1]; /* each block's first state; the level is 0 and the slope 1 */
  DrvDlmForm form;

  gboolean concentrated; /* S stays 1 */
  double variance_discount;
  double *prior_mean, *prior_variance; /* of each state; the latter in units of S₀ */
  double prior_df, prior_scale;

  int n_factors;
  int usual[DRV_DLM_N_BLOCKS]; /* each block's place in a vector of factors; −1 if it is absent */
  GArray *events;              /* DrvDlmEvent, by rising row */
  GArray *outputs;             /* DrvDlmOutput */
  const DrvJob *job;

  /* Set by drv_dlm_prepare(). */
  int n_scored;    /* values in the likelihood */
  double constant; /* its part that no factor moves */
  double df;       /* of forecasts from the end of the sample; 0 is the normal law */
} DrvDlm;

/* All that a run reports. Every `se` is the scale of a Student t, unless V is concentrated out. */
typedef struct {
  DrvPath *outputs;
  DrvMoments forecast; /* n one-step forecasts, then n_ahead from the end */
  double *obs_variance;
  int n_negative; /* variances that came out negative, and are NAN */
  int n_lost;     /* and those lost to rounding */
  double *memory;
} DrvDlmTrack;

void drv_dlm_clear (DrvDlm *self);
/* The event of this row, made if need be. Valid until the next call. */
DrvDlmEvent *drv_dlm_ensure_event (DrvDlm *self, int row);
/* Call once the model is set up, and after changing y. */
void drv_dlm_prepare (DrvDlm *self);

/* A workspace for one thread, which evaluates a vector of factors in each lane. */
typedef struct _DrvDlmRunner DrvDlmRunner;

DrvDlmRunner *drv_dlm_runner_new (const DrvDlm *dlm, DrvIsa isa);
void drv_dlm_runner_free (DrvDlmRunner *self);
/* logliks[i] ← the log-likelihood at factors + i·n_factors; −INFINITY if the filter breaks down. */
void drv_dlm_runner_score (DrvDlmRunner *self, int count, const double *factors, double *logliks);
/* The same on all cores. `what`, if given, names the work for progress, which runs from `from` to
 * `to`. */
typedef struct {
  const char *what;
  double from, to;
} DrvDlmProgress;

void drv_dlm_score (const DrvDlm *self,
                    int count,
                    const double *factors,
                    double *logliks,
                    const DrvDlmProgress *progress);

/* Filters, smooths and forecasts. From where the filter breaks down, the forecasts are NAN. */
DrvDlmTrack *drv_dlm_track_new (const DrvDlm *dlm, const double *factors);
/* The mixture of `count` tracks, whose weights sum to 1: each se² is the mean squared scale plus
 * the variance between them. */
DrvDlmTrack *drv_dlm_track_new_mixed (const DrvDlm *dlm,
                                      int count,
                                      const double *factors,
                                      const double *weights);
void drv_dlm_track_free (DrvDlmTrack *self);

static inline const double *
drv_dlm_get_design (const DrvDlm *self, int row)
{
  return self->design + (gsize) row * self->n_states;
}

static inline gboolean
drv_dlm_has_slope (const DrvDlm *self)
{
  return self->first[DRV_DLM_SEASONAL] == 2;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDlmRunner, drv_dlm_runner_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDlmTrack, drv_dlm_track_free)
