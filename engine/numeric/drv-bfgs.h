/* Climbing to the nearest maximum of a smooth function of unbounded coordinates of order one, and
 * its curvature there. Models use drv-estimator.h, which adds bounds, scaling and many starts. */
#pragma once

#include "core/drv-job.h"

typedef struct {
  int n;
  int batch; /* so many points cost about as much as one */
  /* values[i] ← f (points + i·n), or −INFINITY where it is undefined. */
  void (*evaluate) (gpointer data, int count, const double *points, double *values);
  gpointer data;
  const DrvJob *job; /* optional, for cancelling */
} DrvSurface;

typedef enum {
  DRV_CLIMB_ROUGH, /* forward differences, to about 1e-5 of the top */
  DRV_CLIMB_FINE,  /* central differences, to about 1e-9 */
} DrvClimb;

/* Moves x uphill by quasi-Newton steps and returns f there. `converged` is optional. */
double
drv_bfgs_climb (const DrvSurface *surface, double *x, DrvClimb precision, gboolean *converged);

/* The inverse of minus the Hessian at the maximum x, n × n, over the coordinates marked `free`;
 * zero elsewhere. A coordinate along which f is flat is unmarked. FALSE if x is no strict maximum.
 */
gboolean
drv_hessian_invert (const DrvSurface *surface, const double *x, gboolean *free, double *covariance);
