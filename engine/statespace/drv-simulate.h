/* Drawing from a state-space model. */
#pragma once

#include "numeric/drv-random.h"
#include "statespace/drv-smoother.h"

/* Returns n values for each series, then n for each output. `start` is α at t = 0; with NULL it is
 * drawn from a1 and P1, and diffuse states start at a1. */
double *drv_ssm_simulate (const DrvSsm *ssm, const double *start, DrvRandom *random);
/* The smoothed α at t = 0, which makes a simulation resemble the data. NULL as drv_smoothed_new().
 */
double *drv_ssm_smooth_start (const DrvSsm *ssm, const DrvJob *job, GError **error);
