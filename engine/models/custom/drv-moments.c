/* The mean and variance of f (α, shocks) and its covariance with α, where Σ is the variance of the
 * states and shocks together. */
#include <string.h>

#include "models/custom/drv-cloud.h"
#include "models/custom/drv-nonlinear.h"
#include "numeric/drv-dense.h"
#include "statespace/drv-ssm.h"

void
drv_propagator_init (DrvPropagator *self,
                     const DrvCustom *model,
                     const DrvMapping *mapping,
                     DrvMethod method)
{
  gsize m = model->equations->n_states, n = mapping->n_rows, d = m + mapping->n_shocks;
  gboolean drawn = method == DRV_METHOD_MONTE_CARLO, bends = method == DRV_METHOD_SECOND_ORDER;
  g_autoptr (GArray) nodes = drv_cells_dup_nodes (mapping->rows, drawn ? NULL : mapping->slopes,
                                                  bends ? mapping->curvatures : NULL, NULL);

  *self = (DrvPropagator){ mapping, method, (int) m, (int) n, (int) d };
  self->draws = drawn ? (drv_custom_count_draws (model, method) + 1) / 2 * 2 : 1;
  self->law = (DrvLaw){ drv_doubles_new (n, 0), drv_doubles_new (n * n, 0) };
  self->cross = drv_doubles_new (n * m, 0);
  self->machine = drv_machine_new (model->equations->graph, nodes, drawn);
  self->values = drv_doubles_new ((gsize) nodes->len * self->draws, 0);
  self->points = drv_doubles_new (d * self->draws, 0);
  self->product = drv_doubles_new (drawn ? 2 * d * d : n * d, 0);
  self->bent = drv_doubles_new (bends ? n * d * d : 0, 0);
  drv_shocks_init (&self->shocks, model->equations->graph, mapping);
}

void
drv_propagator_clear (DrvPropagator *self)
{
  double *arrays[] = { self->law.mean, self->law.variance, self->cross, self->values,
                       self->points,   self->product,      self->bent };

  for (gsize i = 0; i < G_N_ELEMENTS (arrays); i++)
    g_free (arrays[i]);
  drv_machine_free (self->machine);
  drv_shocks_clear (&self->shocks);
}

void
drv_propagator_set_params (DrvPropagator *self, const double *values)
{
  drv_machine_set_params (self->machine, values);
  drv_shocks_set_params (&self->shocks, values);
}

gboolean
drv_propagator_set_data (DrvPropagator *self, const double *data, int row, DrvStop *stop)
{
  drv_machine_set_data (self->machine, data);
  return drv_shocks_set_data (&self->shocks, data, row, stop);
}

/* out ← out + weight·(row v of Σ). */
static inline void
add_variance_row (const DrvPropagator *self, const double *p, int v, double weight, double *out)
{
  int m = self->m, r = self->d - m;
  const double *restrict from = v < m ? p + v * m : self->shocks.variance + (v - m) * r;
  double *restrict to = v < m ? out : out + m;

  for (int j = 0; j < (v < m ? m : r); j++)
    to[j] += weight * from[j];
}

static double
trace_product (const double *a, const double *b, int d)
{
  double sum = 0;

  for (int i = 0; i < d; i++)
    for (int j = 0; j < d; j++)
      sum += a[i * d + j] * b[j * d + i];
  return sum;
}

/* The mean gains ½tr (fᵢ″Σ), and the variance ½tr (fᵢ″Σfⱼ″Σ). */
static void
add_second_order (DrvPropagator *self, const double *p)
{
  const GArray *cells = self->mapping->curvatures;
  const double *values = self->values + self->n_rows + self->mapping->slopes->len;
  gsize d = self->d, square = d * d;
  int rows[DRV_MAX_STATES], count = 0, n = self->n_rows;

  for (int e = 0; e < (int) cells->len; e++) {
    const DrvCell *cell = drv_cells_get (cells, e);

    if (count == 0 || rows[count - 1] != cell->row) {
      memset (self->bent + count * square, 0, square * sizeof (double));
      rows[count++] = cell->row;
    }
    add_variance_row (self, p, cell->column, values[e],
                      self->bent + (count - 1) * square + cell->other * d);
  }
  for (int i = 0; i < count; i++) {
    const double *bent = self->bent + i * square;

    for (gsize v = 0; v < d; v++)
      self->law.mean[rows[i]] += bent[v * d + v] / 2;
    for (int j = 0; j <= i; j++)
      self->law.variance[rows[i] * n + rows[j]] +=
          trace_product (bent, self->bent + j * square, self->d) / 2;
  }
}

void
drv_propagator_expand (DrvPropagator *self, DrvLaw states, const double *point)
{
  const DrvCell *slopes = (const DrvCell *) self->mapping->slopes->data;
  int n = self->n_rows, m = self->m, d = self->d, n_slopes = (int) self->mapping->slopes->len;
  const double *values = self->values + n;
  double *variance = self->law.variance;

  memcpy (self->points, point, m * sizeof (double));
  drv_machine_run (self->machine, self->points, 1, self->values);
  memcpy (self->law.mean, self->values, n * sizeof (double));
  memset (self->product, 0, (gsize) n * d * sizeof (double));
  memset (variance, 0, (gsize) n * n * sizeof (double));
  for (int e = 0; e < n_slopes; e++) {
    int v = slopes[e].column;

    add_variance_row (self, states.variance, v, values[e], self->product + slopes[e].row * d);
    if (v < m)
      self->law.mean[slopes[e].row] += values[e] * (states.mean[v] - point[v]);
  }
  for (int e = 0; e < n_slopes; e++)
    for (int i = slopes[e].row; i < n; i++)
      variance[i * n + slopes[e].row] += values[e] * self->product[i * d + slopes[e].column];
  if (self->method == DRV_METHOD_SECOND_ORDER)
    add_second_order (self, states.variance);
  for (int i = 0; i < n; i++) {
    memcpy (self->cross + i * m, self->product + i * d, m * sizeof (double));
    for (int j = 0; j < i; j++)
      variance[j * n + i] = variance[i * n + j];
  }
}

/* Antithetic draws, rescaled to have exactly the variance Σ. The simulated moments then belong to
 * one joint law with the states' own, so the update cannot make a variance negative, and on linear
 * equations they are exact. */
static void
draw_deviations (DrvPropagator *self, const double *p, DrvRandom *random)
{
  int m = self->m, d = self->d, half = self->draws / 2;
  double *z = self->points, *variance = self->product, *root = variance + d * d;

  drv_cloud_draw (z, (gsize) d * half, random);
  drv_cloud_covary (z, d, z, d, half, variance);
  drv_dense_factorise (variance, d, root);
  drv_dense_whiten (root, d, z, half);
  drv_dense_factorise (p, m, root);
  drv_dense_colour (root, m, z, half);
  drv_dense_colour (self->shocks.root, d - m, z + (gsize) m * half, half);
  for (gsize v = d; v-- > 0;) {
    double *row = z + v * self->draws;

    memmove (row, z + v * half, half * sizeof (double));
    for (int k = 0; k < half; k++)
      row[half + k] = -row[k];
  }
}

void
drv_propagator_draw (DrvPropagator *self, DrvLaw states, DrvRandom random)
{
  int n = self->n_rows, m = self->m, count = self->draws;

  draw_deviations (self, states.variance, &random);
  drv_cloud_shift (self->points, m, count, states.mean, 1);
  drv_machine_run (self->machine, self->points, count, self->values);
  drv_cloud_shift (self->points, m, count, states.mean, -1);
  drv_cloud_centre (self->values, n, count, self->law.mean);
  drv_cloud_covary (self->values, n, self->values, n, count, self->law.variance);
  drv_cloud_covary (self->values, n, self->points, m, count, self->cross);
}
