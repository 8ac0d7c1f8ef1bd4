/* What a discount factor means, for the model and for whoever shows one. */
#pragma once

#include <math.h>

/* Estimated factors lie between this and 1. */
#define DRV_DISCOUNT_LOWEST 0.05

/* δ = (3N − 1)/(3N + 1), where N is the half-life of information (Harrison and Johnston 1984). */
static inline double
drv_discount_from_half_life (double periods)
{
  return 1 - 2 / (3 * periods + 1);
}

/* INFINITY for a factor of 1. */
static inline double
drv_discount_to_half_life (double factor)
{
  return (1 + factor) / (3 * (1 - factor));
}

/* A scale from 0 to 1 over the estimable factors, with most room near 1, where a little matters. */
static inline double
drv_discount_from_position (double position)
{
  return 1 - (1 - DRV_DISCOUNT_LOWEST) * (1 - position) * (1 - position);
}

static inline double
drv_discount_to_position (double factor)
{
  return fmax (1 - sqrt ((1 - factor) / (1 - DRV_DISCOUNT_LOWEST)), 0);
}
