#include "numeric/drv-random.h"

#include <math.h>

#define GOLDEN_GAMMA G_GUINT64_CONSTANT (0x9e3779b97f4a7c15)

static guint64
mix (guint64 z)
{
  z = (z ^ (z >> 30)) * G_GUINT64_CONSTANT (0xbf58476d1ce4e5b9);
  z = (z ^ (z >> 27)) * G_GUINT64_CONSTANT (0x94d049bb133111eb);
  return z ^ (z >> 31);
}

DrvRandom
drv_random_make (guint64 seed, guint64 stream)
{
  return (DrvRandom){ mix (mix (seed + GOLDEN_GAMMA) + stream), NAN };
}

double
drv_random_uniform (DrvRandom *self)
{
  self->state += GOLDEN_GAMMA;
  return ((double) (mix (self->state) >> 12) + 0.5) * 0x1p-52;
}

/* Marsaglia's polar method. */
double
drv_random_normal (DrvRandom *self)
{
  double u = self->spare, v, s;

  self->spare = NAN;
  if (!isnan (u))
    return u;
  do {
    u = 2 * drv_random_uniform (self) - 1;
    v = 2 * drv_random_uniform (self) - 1;
    s = u * u + v * v;
  } while (s >= 1);
  s = sqrt (-2 * log (s) / s);
  self->spare = v * s;
  return u * s;
}

int
drv_random_below (DrvRandom *self, int n)
{
  return (int) (drv_random_uniform (self) * n);
}
