/* Random numbers by SplitMix64 (Steele, Lea and Flood 2014): a generator costs nothing to make, so
 * each task of a parallel loop takes its own stream. */
#pragma once

#include <glib.h>

typedef struct {
  guint64 state;
  double spare; /* the second of a pair of normal draws, or NAN */
} DrvRandom;

DrvRandom drv_random_make (guint64 seed, guint64 stream);
/* Strictly between 0 and 1. */
double drv_random_uniform (DrvRandom *self);
double drv_random_normal (DrvRandom *self);
/* From 0 to n − 1. */
int drv_random_below (DrvRandom *self, int n);
