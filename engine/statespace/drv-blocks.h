/* The usual components, each added to a system as a block of states that series 0 observes. */
#pragma once

#include "statespace/drv-ssm.h"

typedef struct {
  int first, count;
} DrvBlock;

/* A random walk, diffuse. With a `loading`, it is the coefficient of that regressor. */
DrvBlock drv_block_add_walk (DrvSsm *ssm, double variance, const double *loading);
/* Level, then slope; diffuse. */
DrvBlock drv_block_add_trend (DrvSsm *ssm, double level_variance, double slope_variance);
/* Diffuse. The harmonic at period/2 has one state, and the others two. */
DrvBlock drv_block_add_trig_seasonal (DrvSsm *ssm, double period, int n_harmonics, double variance);
int drv_block_count_trig_states (double period, int n_harmonics);
/* Diffuse: a year's effects sum to a disturbance. */
DrvBlock drv_block_add_dummy_seasonal (DrvSsm *ssm, int period, double variance);
/* These two are stationary, and `variance` is that of the disturbance. */
DrvBlock drv_block_add_cycle (DrvSsm *ssm, double period, double damping, double variance);
DrvBlock drv_block_add_autoregression (DrvSsm *ssm, const double *phi, int order, double variance);

/* Adds the block's part of series 0 to an output. */
void drv_block_show (DrvSsm *ssm, DrvBlock block, int output);
