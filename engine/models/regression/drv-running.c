#include "models/regression/drv-running.h"

#include <string.h>

/* Squared shares of a column's length below which a new direction is rounding error: in a row that
 * is added, and in a combination that is asked for. */
#define NOISE 1e-19
#define UNSEEN 1e-15

#define PIVOTS(self) ((self)->row + (self)->k + 1)
#define NORMS(self) (PIVOTS (self) + (self)->k)
#define FACTOR_ROW(self, j) (NORMS (self) + (self)->k + (j) * ((self)->k + 1))

gsize
drv_running_get_size (int k)
{
  return sizeof (DrvRunning) + ((gsize) k * (k + 4) + 1) * sizeof (double);
}

DrvRunning *
drv_running_new (int k)
{
  DrvRunning *self = g_malloc0 (drv_running_get_size (k));

  self->k = k;
  return self;
}

void
drv_running_reset (DrvRunning *self)
{
  int k = self->k;

  memset (self, 0, drv_running_get_size (k));
  self->k = k;
}

/* Returns what is left of the weight; what is left of y stays in the row. */
static double
rotate (DrvRunning *self, double weight)
{
  double *x = self->row, *pivots = PIVOTS (self), *norms = NORMS (self);
  int k = self->k;

  for (int j = 0; j < k; j++)
    norms[j] += weight * x[j] * x[j];
  for (int j = 0; j < k && weight > 0; j++) {
    double gain = weight * x[j] * x[j];

    if (gain <= (pivots[j] > 0 ? 0 : NOISE * norms[j]))
      continue;

    double *u = FACTOR_ROW (self, j);
    double inverse = 1 / (pivots[j] + gain);
    double keep = pivots[j] * inverse, take = weight * x[j] * inverse;

    for (int i = j + 1; i <= k; i++) {
      double old = x[i];

      x[i] = old - x[j] * u[i];
      u[i] = keep * u[i] + take * old;
    }
    self->rank += pivots[j] == 0;
    pivots[j] += gain;
    weight *= keep;
  }
  self->rss += weight * x[k] * x[k];
  return weight;
}

double
drv_running_add (DrvRunning *self, double weight)
{
  double left = rotate (self, weight);

  self->count++;
  return left > 0 ? sqrt (left) * self->row[self->k] : NAN;
}

double
drv_running_add_design (DrvRunning *self, const DrvDesign *design, int t, double weight)
{
  if (isnan (design->y[t]))
    return NAN;
  for (int j = 0; j < self->k; j++)
    self->row[j] = design->x[j][t];
  self->row[self->k] = design->y[t];
  return drv_running_add (self, weight);
}

void
drv_running_merge (DrvRunning *self, const DrvRunning *other)
{
  for (int j = 0; j < self->k; j++) {
    memcpy (self->row, FACTOR_ROW (other, j), (self->k + 1) * sizeof (double));
    self->row[j] = 1;
    rotate (self, PIVOTS (other)[j]);
  }
  self->count += other->count;
  self->rss += other->rss;
}

/* For c in `row`, which it spoils: solves U′w = c; then c′β = w′θ. Where a pivot is zero, nothing
 * of c may be left. */
static double
combine (DrvRunning *self, double *variance)
{
  double *w = self->row;
  double mean = 0;

  *variance = 0;
  for (int j = 0; j < self->k; j++) {
    const double *u = FACTOR_ROW (self, j);

    if (PIVOTS (self)[j] == 0 && w[j] * w[j] > UNSEEN * *variance * NORMS (self)[j])
      return *variance = NAN;
    if (PIVOTS (self)[j] == 0 || w[j] == 0)
      continue;
    for (int i = j + 1; i < self->k; i++)
      w[i] -= w[j] * u[i];
    mean += w[j] * u[self->k];
    *variance += w[j] * w[j] / PIVOTS (self)[j];
  }
  return mean;
}

double
drv_running_get_coefficient (DrvRunning *self, int column, double *variance)
{
  for (int j = 0; j < self->k; j++)
    self->row[j] = j == column;
  return combine (self, variance);
}

double
drv_running_predict (DrvRunning *self, const DrvDesign *design, int t, double *variance)
{
  double known = 0;

  for (const DrvDesignTerm *term = design->terms; term < design->terms + design->n_terms; term++) {
    if (term->column < 0)
      known += term->held * term->values[t];
    else
      self->row[term->column] = term->values[t];
  }
  return known + combine (self, variance);
}

double
drv_running_get_sigma2 (const DrvRunning *self)
{
  return self->count > self->rank ? self->rss / (self->count - self->rank) : NAN;
}
