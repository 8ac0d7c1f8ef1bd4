#include "models/custom/drv-shocks.h"

#include "numeric/drv-dense.h"

DrvMachine *
drv_machine_new_for_cells (const DrvGraph *graph, const GArray *cells, gboolean bulk)
{
  g_autoptr (GArray) nodes = drv_cells_dup_nodes (cells, NULL);

  return drv_machine_new (graph, nodes, bulk);
}

void
drv_shocks_init (DrvShocks *self, const DrvGraph *graph, const DrvMapping *mapping)
{
  gsize square = (gsize) mapping->n_shocks * mapping->n_shocks;

  *self = (DrvShocks){ mapping->noise,
                       mapping->n_shocks,
                       drv_doubles_new (square, 0),
                       drv_doubles_new (square, 0),
                       drv_machine_new_for_cells (graph, mapping->noise, FALSE),
                       drv_doubles_new (mapping->noise->len, 0) };
  for (int i = 0; i < (int) self->cells->len; i++)
    if (drv_graph_get (graph, drv_cells_get (self->cells, i)->node)->uses & DRV_USES_DATA)
      self->varies = TRUE;
}

void
drv_shocks_clear (DrvShocks *self)
{
  g_free (self->variance);
  g_free (self->root);
  g_free (self->values);
  drv_machine_free (self->machine);
}

void
drv_shocks_set_params (DrvShocks *self, const double *values)
{
  drv_machine_set_params (self->machine, values);
  self->current = FALSE;
}

/* The covariance whose correlation is the largest. */
static const DrvStatement *
find_culprit (const DrvShocks *self)
{
  const DrvCell *worst = drv_cells_get (self->cells, (int) self->cells->len - 1);
  double largest = 0;

  for (int i = self->count; i < (int) self->cells->len; i++) {
    const DrvCell *cell = drv_cells_get (self->cells, i);
    double size =
        fabs (self->values[i]) / sqrt (self->values[cell->row] * self->values[cell->column]);

    if (size > largest) {
      largest = size;
      worst = cell;
    }
  }
  return worst->statement;
}

gboolean
drv_shocks_set_data (DrvShocks *self, const double *data, int row, DrvStop *stop)
{
  int n = self->count, where = self->varies ? row : -1;

  if (self->current && !self->varies)
    return TRUE;
  drv_machine_set_data (self->machine, data);
  drv_machine_run (self->machine, NULL, 1, self->values);
  if (!drv_stop_unless_finite (stop, self->cells, self->values, where))
    return FALSE;
  for (int i = 0; i < (int) self->cells->len; i++) {
    const DrvCell *cell = drv_cells_get (self->cells, i);

    if (i < n && self->values[i] < 0)
      return drv_stop (stop, N_ ("The variance is negative."), cell->statement, where);
    self->variance[cell->row * n + cell->column] = self->values[i];
    self->variance[cell->column * n + cell->row] = self->values[i];
    if (i < n)
      self->root[i * n + i] = sqrt (self->values[i]);
  }
  self->current =
      (int) self->cells->len == n || drv_dense_factorise (self->variance, n, self->root) >= 0;
  return self->current ||
         drv_stop (stop, N_ ("The covariance is too large for the variances of its shocks."),
                   find_culprit (self), where);
}
