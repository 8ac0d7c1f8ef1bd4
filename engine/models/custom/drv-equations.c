#include "models/custom/drv-equations.h"

GArray *
drv_cells_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (DrvCell));
}

GArray *
drv_cells_dup_nodes (const GArray *first, ...)
{
  GArray *nodes = g_array_new (FALSE, FALSE, sizeof (int));
  va_list args;

  va_start (args, first);
  for (const GArray *cells = first; cells != NULL; cells = va_arg (args, const GArray *))
    for (int i = 0; i < (int) cells->len; i++)
      g_array_append_val (nodes, drv_cells_get (cells, i)->node);
  va_end (args);
  return nodes;
}

static DrvMapping
make_mapping (void)
{
  return (
      DrvMapping){ 0, 0, drv_cells_new (), drv_cells_new (), drv_cells_new (), drv_cells_new () };
}

static void
clear_mapping (DrvMapping *mapping)
{
  g_array_unref (mapping->rows);
  g_array_unref (mapping->slopes);
  g_array_unref (mapping->curvatures);
  g_array_unref (mapping->noise);
}

/* Appends each cell's derivatives that are not zero, with its own column kept as `other`. */
static void
differentiate (DrvEquations *self, const DrvMapping *mapping, const GArray *cells, GArray *out)
{
  for (int i = 0; i < (int) cells->len; i++) {
    const DrvCell *cell = drv_cells_get (cells, i);

    for (int v = 0; v < self->n_states + mapping->n_shocks; v++) {
      DrvCell derived = { cell->row, v, drv_graph_derive (self->graph, cell->node, v),
                          cell->statement, cell->column };

      if (derived.node != DRV_NODE_ZERO)
        g_array_append_val (out, derived);
    }
  }
}

static const DrvStart *
get_start (const DrvEquations *self, int state)
{
  return &g_array_index (self->starts, DrvStart, state);
}

/* The unconditional law is known for a linear block that involves no other state. */
static gboolean
check_stationary (const DrvEquations *self, DrvFault *fault, GError **error)
{
  for (int i = 0; i < (int) self->transition.slopes->len; i++) {
    const DrvCell *slope = drv_cells_get (self->transition.slopes, i);
    const DrvCell *row = drv_cells_get (self->transition.rows, slope->row);
    const DrvStart *start = get_start (self, slope->row);
    const char *name = row->statement->subject->name;

    if (start->kind != DRV_START_STATIONARY)
      continue;
    if (drv_graph_get (self->graph, row->node)->curved)
      return drv_statement_fail (start->statement, NULL, fault, error,
                                 _ ("A stationary start needs a linear state equation. Give “%s” "
                                    "a mean and a variance instead."),
                                 name);
    if (slope->column < self->n_states &&
        get_start (self, slope->column)->kind != DRV_START_STATIONARY)
      return drv_statement_fail (start->statement, NULL, fault, error,
                                 _ ("“%s” depends on “%s”, which must then start stationary too."),
                                 name, get_start (self, slope->column)->statement->subject->name);
  }
  return TRUE;
}

static void
clear_term (gpointer term)
{
  g_free (((DrvDataTerm *) term)->text);
}

DrvEquations *
drv_equations_new (const char *text, const DrvDataset *dataset, DrvFault *fault, GError **error)
{
  if (fault != NULL)
    *fault = (DrvFault){ 0 };

  GPtrArray *statements = drv_statements_parse (text, fault, error);
  if (statements == NULL)
    return NULL;

  g_autoptr (DrvEquations) self = g_new0 (DrvEquations, 1);
  DrvMapping *mappings[] = { &self->transition, &self->observation, &self->shown };

  self->statements = statements;
  self->graph = drv_graph_new ();
  self->params = g_array_new (FALSE, FALSE, sizeof (DrvDeclaredParam));
  self->starts = g_array_new (FALSE, FALSE, sizeof (DrvStart));
  self->terms = g_array_new (FALSE, FALSE, sizeof (DrvDataTerm));
  g_array_set_clear_func (self->terms, clear_term);
  self->series = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS (mappings); i++)
    *mappings[i] = make_mapping ();
  if (!drv_equations_compile (self, dataset, fault, error))
    return NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (mappings); i++) {
    mappings[i]->n_rows = (int) mappings[i]->rows->len;
    differentiate (self, mappings[i], mappings[i]->rows, mappings[i]->slopes);
  }
  if (!drv_equations_check_size (self, error) || !check_stationary (self, fault, error))
    return NULL;
  return g_steal_pointer (&self);
}

void
drv_equations_free (DrvEquations *self)
{
  if (self == NULL)
    return;
  clear_mapping (&self->transition);
  clear_mapping (&self->observation);
  clear_mapping (&self->shown);
  g_ptr_array_unref (self->series);
  g_array_unref (self->terms);
  g_array_unref (self->starts);
  g_array_unref (self->params);
  drv_graph_free (self->graph);
  g_ptr_array_unref (self->statements);
  g_free (self);
}

const DrvStatement *
drv_equations_find_curved (const DrvEquations *self)
{
  const DrvMapping *sides[] = { &self->transition, &self->observation };

  for (gsize s = 0; s < G_N_ELEMENTS (sides); s++)
    for (int i = 0; i < sides[s]->n_rows; i++)
      if (drv_graph_get (self->graph, drv_cells_get (sides[s]->rows, i)->node)->curved)
        return drv_cells_get (sides[s]->rows, i)->statement;
  return NULL;
}

gboolean
drv_equations_has_signal (const DrvEquations *self)
{
  const GArray *slopes = self->shown.slopes;

  return slopes->len > 0 && drv_cells_get (slopes, (int) slopes->len - 1)->row >= self->n_shows;
}

void
drv_equations_add_curvatures (DrvEquations *self)
{
  DrvMapping *sides[] = { &self->transition, &self->observation };

  for (gsize s = 0; s < G_N_ELEMENTS (sides); s++)
    if (sides[s]->curvatures->len == 0)
      differentiate (self, sides[s], sides[s]->slopes, sides[s]->curvatures);
}

/* sums[i][j] += R[i][a]·covariance·R[j][b], for j ≤ i. */
static void
add_shock_pair (DrvEquations *self, const DrvMapping *mapping, int a, int b, int node, int *sums)
{
  for (int k = 0; k < (int) mapping->slopes->len; k++) {
    const DrvCell *left = drv_cells_get (mapping->slopes, k);

    for (int l = 0; left->column == self->n_states + a && l < (int) mapping->slopes->len; l++) {
      const DrvCell *right = drv_cells_get (mapping->slopes, l);
      int *sum = &sums[left->row * mapping->n_rows + right->row];

      if (right->column == self->n_states + b && right->row <= left->row)
        *sum = drv_graph_add (
            self->graph, *sum,
            drv_graph_multiply (self->graph, node,
                                drv_graph_multiply (self->graph, left->node, right->node)));
    }
  }
}

GArray *
drv_equations_dup_disturbance (DrvEquations *self, const DrvMapping *mapping)
{
  int n = mapping->n_rows;
  g_autofree int *sums = g_new0 (int, n *n + 1);
  GArray *cells = drv_cells_new ();

  for (int k = 0; k < (int) mapping->noise->len; k++) {
    const DrvCell *noise = drv_cells_get (mapping->noise, k);

    add_shock_pair (self, mapping, noise->row, noise->column, noise->node, sums);
    if (noise->row != noise->column)
      add_shock_pair (self, mapping, noise->column, noise->row, noise->node, sums);
  }
  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j++) {
      DrvCell cell = { i, j, sums[i * n + j], drv_cells_get (mapping->rows, i)->statement };

      if (cell.node != DRV_NODE_ZERO)
        g_array_append_val (cells, cell);
    }
  }
  return cells;
}

gboolean
drv_equations_check_size (const DrvEquations *self, GError **error)
{
  return !drv_graph_is_full (self->graph) ||
         drv_fail (error, "equations",
                   _ ("These equations are too large to differentiate. Use fewer states, or "
                      "shorter expressions."));
}
