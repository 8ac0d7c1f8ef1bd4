#include "numeric/drv-bfgs.h"

#include <string.h>

#define LONGEST_STEP 2.0
#define MAX_HALVINGS 30

typedef struct {
  const DrvSurface *surface;
  int n;
  gboolean central;
  double *points, *values;
  double *inverse; /* of minus the Hessian */
  double *gradient, *direction, *trial, *trial_gradient, *scratch;
} Climb;

static double
dot (const double *a, const double *b, int n)
{
  double sum = 0;

  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

/* The gradient at x, and f (x), which is computed in the same batch unless it is given. */
static double
differentiate (Climb *c, const double *x, double value, double *gradient)
{
  int n = c->n;
  int count = (c->central ? 2 * n : n);
  int total = count + (isnan (value) != 0);
  double h = c->central ? 1e-5 : 1e-6;

  for (int i = 0; i < total; i++) {
    memcpy (c->points + i * n, x, n * sizeof (double));
    if (i < count)
      c->points[i * n + i % n] += i < n ? h : -h;
  }
  c->surface->evaluate (c->surface->data, total, c->points, c->values);
  if (isnan (value))
    value = c->values[count];

  for (int i = 0; i < n; i++) {
    gboolean ahead = isfinite (c->values[i]);
    gboolean behind = c->central && isfinite (c->values[n + i]);
    double rise = (ahead ? c->values[i] : value) - (behind ? c->values[n + i] : value);

    gradient[i] = ahead || behind ? rise / (ahead && behind ? 2 * h : h) : 0;
  }
  return value;
}

static void
reset_curvature (Climb *c, double scale)
{
  for (int i = 0; i < c->n * c->n; i++)
    c->inverse[i] = i % (c->n + 1) == 0 ? scale : 0;
}

/* Backtracks to a sufficient rise. Returns the new value, with `trial` and its gradient set, or
 * NAN. */
static double
search_line (Climb *c, const double *x, double value, double slope, double stretch)
{
  int n = c->n;
  /* Most first tries succeed, so where the gradient rides along for free it is taken at once. */
  gboolean eager = c->surface->batch > 1 && (c->central ? 2 * n : n) % c->surface->batch != 0;
  double longest = 0;

  for (int i = 0; i < n; i++)
    longest = fmax (longest, fabs (c->direction[i]));

  double step = fmin (stretch, LONGEST_STEP / longest);
  for (int tries = 0; tries < MAX_HALVINGS && step * longest > 1e-12; tries++) {
    double reached;
    gboolean with_gradient = eager && (tries == 0 || n < c->surface->batch);

    for (int i = 0; i < n; i++)
      c->trial[i] = x[i] + step * c->direction[i];
    if (with_gradient)
      reached = differentiate (c, c->trial, NAN, c->trial_gradient);
    else
      c->surface->evaluate (c->surface->data, 1, c->trial, &reached);

    if (reached > value + 1e-4 * step * slope)
      return with_gradient ? reached : differentiate (c, c->trial, reached, c->trial_gradient);

    double vertex = slope * step / (2 * (slope * step - (reached - value)));
    step *= isfinite (reached) ? CLAMP (vertex, 0.1, 0.5) : 0.25;
  }
  return NAN;
}

/* The BFGS update, from the step s and the fall y in the gradient. FALSE where the surface curves
 * the wrong way and nothing can be learnt. */
static gboolean
learn_curvature (Climb *c, const double *s, const double *y, gboolean first)
{
  int n = c->n;
  double sy = dot (s, y, n);

  if (!(sy > 1e-10 * sqrt (dot (s, s, n) * dot (y, y, n))))
    return FALSE;
  if (first)
    reset_curvature (c, dot (s, s, n) / sy);
  for (int i = 0; i < n; i++)
    c->scratch[i] = dot (c->inverse + i * n, y, n);

  double yhy = dot (y, c->scratch, n);
  /* A model that is too cautious recovers slowly unless it is scaled up (Al-Baali 1998). */
  double grow = CLAMP (sy / yhy, 1, 10);

  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      c->inverse[i * n + j] =
          grow * (c->inverse[i * n + j] - (s[i] * c->scratch[j] + c->scratch[i] * s[j]) / sy) +
          (1 + grow * yhy / sy) * s[i] * s[j] / sy;
  return TRUE;
}

double
drv_bfgs_climb (const DrvSurface *surface, double *x, DrvClimb precision, gboolean *converged)
{
  int n = surface->n;
  g_autofree double *memory = drv_doubles_new ((gsize) (3 * n + 8) * (n + 1), 0);
  Climb c = { surface, n, precision == DRV_CLIMB_FINE, .points = memory };

  c.values = c.points + (2 * n + 1) * n;
  c.inverse = c.values + 2 * n + 1;
  c.gradient = c.inverse + n * n;
  c.direction = c.gradient + n;
  c.trial = c.direction + n;
  c.trial_gradient = c.trial + n;
  c.scratch = c.trial_gradient + n;

  double value = differentiate (&c, x, NAN, c.gradient);
  double tolerance = (c.central ? 1e-9 : 1e-5) + 1e-13 * fabs (value);
  double stretch = 1;
  gboolean fresh = TRUE, done = n == 0;
  int calm_steps = 0;

  for (int iteration = 0; iteration < 200 + 30 * n && !done && isfinite (value); iteration++) {
    if (drv_job_is_cancelled (surface->job))
      break;
    if (fresh)
      reset_curvature (
          &c, 1 / fmax (1, (c.central ? 100 : 2) * sqrt (dot (c.gradient, c.gradient, n))));
    for (int i = 0; i < n; i++)
      c.direction[i] = dot (c.inverse + i * n, c.gradient, n);

    double slope = dot (c.direction, c.gradient, n);
    double reached = slope > 1e-3 * tolerance ? search_line (&c, x, value, slope, stretch) : NAN;

    if (isnan (reached)) {
      done = fresh || fabs (slope) < 10 * tolerance;
      fresh = TRUE;
      continue;
    }
    for (int i = 0; i < n; i++) {
      c.direction[i] = c.trial[i] - x[i];
      c.gradient[i] -= c.trial_gradient[i];
    }
    gboolean learnt = learn_curvature (&c, c.direction, c.gradient, fresh);

    fresh &= !learnt;
    stretch = learnt ? 1 : fmin (4 * stretch, 1e6);
    calm_steps = reached - value < tolerance ? calm_steps + 1 : 0;
    done = calm_steps >= (learnt ? 3 : 8);
    value = reached;
    memcpy (x, c.trial, n * sizeof (double));
    memcpy (c.gradient, c.trial_gradient, n * sizeof (double));
  }
  if (converged != NULL)
    *converged = done;
  return value;
}
