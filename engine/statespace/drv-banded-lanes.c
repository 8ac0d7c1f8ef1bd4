#include <string.h>

#include "numeric/drv-lanes.h"
#include "statespace/drv-banded.h"

/* u and v are Schur's generators: u[k] is the covariance of the present innovation with the value k
 * steps on. `ahead` has each column's predictions of its next values. */
typedef struct {
  DrvLanes *u, *v, *ahead, *errors, *products;
  DrvLanes scale;
} Recursion;

static gsize
count_lanes (const DrvBanded *self)
{
  return (gsize) (self->order + 2) * (self->n_columns + 2) +
         (gsize) self->n_columns * (self->n_columns + 1);
}

static gpointer
workspace_new (gconstpointer data)
{
  return drv_lanes_new (count_lanes (data));
}

/* The autocovariances are scaled to a variance of one, so that products of F stay within range. */
static Recursion
start (const DrvBanded *self, DrvLanes *memory, int count, const double *values)
{
  int length = self->order + 2;
  Recursion r = { memory, memory + length, memory + 2 * length,
                  memory + (2 + self->n_columns) * length };

  r.products = r.errors + self->n_columns;
  memset (memory, 0, count_lanes (self) * sizeof (DrvLanes));
  for (int p = 0; p < self->n_params; p++) {
    DrvLanes value = { 0 };

    for (int l = 0; l < DRV_LANES; l++)
      DRV_LANE (value, l) = values[MIN (l, count - 1) * self->n_params + p];
    for (int k = 0; k <= self->order; k++)
      r.u[k] += value * self->basis[p * (self->order + 1) + k];
  }
  r.scale = r.u[0];
  for (int k = self->order; k >= 0; k--) {
    r.u[k] /= r.scale;
    r.v[k] = r.u[k + 1];
  }
  return r;
}

static inline void
step (const DrvBanded *self, const Recursion *r, const double *row)
{
  DrvLanes *restrict u = r->u, *restrict v = r->v;
  DrvLanes weight = 1 / u[0], reflection = v[0] * weight;
  int order = self->order, width = self->n_columns;

  for (int c = 0; c < width; c++) {
    DrvLanes *restrict ahead = r->ahead + c * (order + 2);
    DrvLanes gain = (r->errors[c] = row[c] - ahead[0]) * weight;

    for (int k = 0; k < order; k++)
      ahead[k] = ahead[k + 1] + gain * u[k + 1];
    for (int j = 0; j <= c; j++)
      r->products[c * width + j] += gain * r->errors[j];
  }
  for (int k = 0; k < order; k++) {
    u[k] -= reflection * v[k];
    v[k] = v[k + 1] - reflection * u[k + 1];
  }
}

/* Sweeps the regressors out of the cross-products. Returns log |X′Σ⁻¹X| plus the sum of squares. */
static DrvLanes
sweep (const Recursion *r, int width)
{
  DrvLanes *s = r->products, sum = { 0 };

  for (int c = 0; c + 1 < width; c++) {
    sum += drv_lanes_log (s[c * width + c] / r->scale);
    for (int i = c + 1; i < width; i++)
      for (int j = c + 1; j <= i; j++)
        s[i * width + j] -= s[i * width + c] * s[j * width + c] / s[c * width + c];
  }
  return sum + s[width * width - 1] / r->scale;
}

static void
loglik (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  const DrvBanded *self = data;
  Recursion r = start (self, workspace, count, values);
  DrvLanes sum = (double) self->n * drv_lanes_log (r.scale), product = drv_lanes_all (1);

  for (int t = 0; t < self->n; t++) {
    product *= drv_lanes_select (r.u[0] > 1e-9, r.u[0], drv_lanes_all (NAN));
    step (self, &r, self->columns + (gsize) t * self->n_columns);
    if (t % 32 < 31)
      continue;
    sum += drv_lanes_log (product);
    product = drv_lanes_all (1);
    /* v dies away as the recursion settles, and would end among the slow denormal numbers. */
    for (int k = 0; k < self->order; k++)
      r.v[k] = drv_lanes_select (r.v[k] * r.v[k] < 1e-60, (DrvLanes){ 0 }, r.v[k]);
    if (t % 4096 == 4095 && drv_job_is_cancelled (self->job))
      break;
  }
  sum += drv_lanes_log (product) + sweep (&r, self->n_columns);
  for (int l = 0; l < count; l++)
    logliks[l] = self->offset - DRV_LANE (sum, l) / 2;
}

DrvProblem
DRV_ISA_NAME (drv_banded_get_problem) (const DrvBanded *self)
{
  return (DrvProblem){ loglik, self, workspace_new, g_aligned_free, DRV_LANES };
}
