/* The approximate filters. Each passes over the data with the states' mean and variance, and can
 * leave them in a history, which one smoother serves. */
#pragma once

#include "models/custom/drv-shocks.h"

typedef struct {
  double *mean, *variance; /* m, and m × m */
} DrvLaw;

typedef struct {
  DrvLaw predicted, filtered;
  double *cross; /* Cov (α_{t+1}, α_t), given the data through t */
} DrvStage;

typedef struct {
  DrvTrack *track; /* takes the forecasts, and what the filter has to say of itself */
  int m;
  double *memory;
} DrvHistory;

typedef struct {
  gpointer (*create) (const DrvCustom *model, DrvMethod method);
  GDestroyNotify destroy;
  /* The log-likelihood, or NAN with `stop` set. With a history it also covers the rows ahead. */
  double (*run) (gpointer filter, const double *values, DrvHistory *history, DrvStop *stop);
} DrvFilterClass;

extern const DrvFilterClass drv_gaussian_filter, drv_particle_filter;

static inline DrvStage
drv_history_get (const DrvHistory *self, int t)
{
  gsize m = self->m, square = m * m;
  double *at = self->memory + t * (2 * m + 3 * square);

  return (DrvStage){ { at, at + 2 * m }, { at + m, at + 2 * m + square }, at + 2 * m + 2 * square };
}

/* drv-nonlinear.c */
void drv_law_copy (DrvLaw to, DrvLaw from, int m);
DrvProblem drv_nonlinear_get_problem (const DrvCustom *model);
gboolean drv_nonlinear_track (const DrvCustom *model,
                              DrvMethod method,
                              const double *values,
                              DrvTrack *track,
                              GError **error);

/* drv-moments.c: the moments of one side's rows, for states with a normal law. */
typedef struct {
  const DrvMapping *mapping;
  DrvMethod method;
  int m, n_rows, d; /* d counts states and shocks */
  DrvLaw law;       /* of the rows */
  double *cross;    /* their covariance with the states, n_rows × m */
  DrvShocks shocks;
  DrvMachine *machine;
  double *values;  /* rows, slopes and curvatures; or the rows' cloud */
  double *points;  /* where they were taken */
  double *product; /* JΣ, n_rows × d; or a variance and its root, d × d each */
  double *bent;    /* fᵢ″Σ of each row that has one, d × d */
  int draws;
} DrvPropagator;

void drv_propagator_init (DrvPropagator *self,
                          const DrvCustom *model,
                          const DrvMapping *mapping,
                          DrvMethod method);
void drv_propagator_clear (DrvPropagator *self);
void drv_propagator_set_params (DrvPropagator *self, const double *values);
gboolean drv_propagator_set_data (DrvPropagator *self, const double *data, int row, DrvStop *stop);
/* To first order about the states at `point`, and to second if that is the method. */
void drv_propagator_expand (DrvPropagator *self, DrvLaw states, const double *point);
/* By simulation. */
void drv_propagator_draw (DrvPropagator *self, DrvLaw states, DrvRandom random);
