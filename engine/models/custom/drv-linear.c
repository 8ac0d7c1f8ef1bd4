/* Z and T are the slopes in the states, d and c the values at zero, and H and Q are RΣR′. The core
 * takes a diagonal H, so observation errors that are correlated become states. */
#include "models/custom/drv-linear.h"

#include <string.h>

#include "models/custom/drv-shocks.h"
#include "numeric/drv-isa.h"

typedef struct {
  DrvSsmPart part;
  int lead;        /* 1 where the entry at t takes its data from t + 1 */
  int path;        /* which of `paths` it has, or −1 if it is constant through time */
  gboolean shared; /* one path serves every system, having no parameter in it */
} Placement;

struct _DrvLinear {
  const DrvCustom *model;
  int n, n_systems, n_errors;
  GArray *cells, *placements;
  DrvMachine *machine;
  double *values;
  DrvShocks shocks[2];
  double *paths; /* n + 1 values each */
  int n_paths;
  gboolean params_vary, filled;
  int stationary[DRV_MAX_STATES], n_stationary;
  DrvSsm *systems[DRV_MAX_LANES];
};

static const DrvStart *
get_start (const DrvLinear *self, int state)
{
  return &g_array_index (self->model->equations->starts, DrvStart, state);
}

static void
place (DrvLinear *self, DrvSsmPart part, DrvCell cell, int lead)
{
  DrvUses uses = drv_graph_get (self->model->equations->graph, cell.node)->uses;
  Placement placement = { part, lead, -1, !(uses & DRV_USES_PARAMS) };

  if (cell.node == DRV_NODE_ZERO)
    return;
  if ((uses & DRV_USES_DATA) && part <= DRV_SSM_Q) {
    placement.path = self->n_paths;
    self->n_paths += placement.shared ? 1 : self->n_systems;
    self->params_vary |= !placement.shared;
  }
  g_array_append_val (self->cells, cell);
  g_array_append_val (self->placements, placement);
}

static gboolean
is_wanted (const DrvLinear *self, int state, gboolean start_only)
{
  return !start_only || get_start (self, state)->kind == DRV_START_STATIONARY;
}

/* Whether the node is plainly zero where every state and shock is, so that it needs no intercept.
 */
static gboolean
vanishes (const DrvGraph *graph, int index)
{
  const DrvNode *node = drv_graph_get (graph, index);

  if (!(node->uses & DRV_USES_VARIABLES))
    return index == DRV_NODE_ZERO;
  if (node->op == DRV_OP_ADD || node->op == DRV_OP_SUBTRACT)
    return vanishes (graph, node->args[0]) && vanishes (graph, node->args[1]);
  if (node->op == DRV_OP_MULTIPLY)
    return vanishes (graph, node->args[0]) || vanishes (graph, node->args[1]);
  return node->op == DRV_OP_NAME || (node->op != DRV_OP_IF && vanishes (graph, node->args[0]));
}

static void
place_mapping (DrvLinear *self, gboolean observed, gboolean start_only)
{
  const DrvEquations *equations = self->model->equations;
  const DrvMapping *mapping = observed ? &equations->observation : &equations->transition;

  for (int i = 0; i < (int) mapping->slopes->len; i++) {
    const DrvCell *slope = drv_cells_get (mapping->slopes, i);

    if (slope->column < equations->n_states && is_wanted (self, slope->row, start_only))
      place (self, observed ? DRV_SSM_Z : DRV_SSM_T, *slope, 0);
  }
  for (int i = 0; i < mapping->n_rows; i++) {
    const DrvCell *row = drv_cells_get (mapping->rows, i);

    if (is_wanted (self, i, start_only) && !vanishes (equations->graph, row->node))
      place (self, observed ? DRV_SSM_D : DRV_SSM_C, *row, 0);
  }
}

static void
place_states (DrvLinear *self, gboolean start_only)
{
  place_mapping (self, FALSE, start_only);
  for (int i = 0; i < (int) self->model->state_variance->len; i++) {
    const DrvCell *cell = drv_cells_get (self->model->state_variance, i);

    if (is_wanted (self, cell->row, start_only) && is_wanted (self, cell->column, start_only))
      place (self, DRV_SSM_Q, *cell, 0);
  }
  for (int i = 0; i < self->model->equations->n_states; i++) {
    const DrvStart *start = get_start (self, i);

    place (self, DRV_SSM_A1, (DrvCell){ i, 0, start->mean, start->statement }, 0);
    place (self, DRV_SSM_P1, (DrvCell){ i, i, start->variance, start->statement }, 0);
    if (start->kind == DRV_START_STATIONARY)
      self->stationary[self->n_stationary++] = i;
  }
}

static void
place_errors (DrvLinear *self)
{
  const GArray *variance = self->model->observation_variance;
  int states[DRV_MAX_STATES] = { 0 };

  for (int i = 0; i < (int) variance->len; i++) {
    const DrvCell *cell = drv_cells_get (variance, i);
    int pair[] = { cell->column, cell->row };

    for (int k = 0; k < 2 && cell->row != cell->column; k++) {
      if (states[pair[k]] != 0)
        continue;
      states[pair[k]] = self->model->equations->n_states + self->n_errors++;
      place (self, DRV_SSM_Z, (DrvCell){ pair[k], states[pair[k]], DRV_NODE_ONE }, 0);
    }
  }
  for (int i = 0; i < (int) variance->len; i++) {
    DrvCell cell = *drv_cells_get (variance, i);
    DrvCell moved = { states[cell.row], states[cell.column], cell.node, cell.statement };

    if (moved.row == 0) {
      cell.column = 0;
      place (self, DRV_SSM_H, cell, 0);
    } else {
      place (self, DRV_SSM_P1, moved, 0);
      place (self, DRV_SSM_Q, moved, 1);
    }
  }
}

static DrvLinear *
create (const DrvCustom *model, int n_rows, int n_systems, gboolean start_only)
{
  const DrvEquations *equations = model->equations;
  DrvLinear *self = g_new0 (DrvLinear, 1);

  *self = (DrvLinear){ model, n_rows, n_systems, .cells = drv_cells_new (),
                       .placements = g_array_new (FALSE, FALSE, sizeof (Placement)) };
  place_states (self, start_only);
  if (!start_only) {
    place_mapping (self, TRUE, FALSE);
    place_errors (self);
  }
  self->machine = drv_machine_new_for_cells (equations->graph, self->cells, FALSE);
  self->values = drv_doubles_new (self->cells->len, 0);
  self->paths = drv_doubles_new ((gsize) self->n_paths * (n_rows + 1), 0);
  drv_shocks_init (&self->shocks[0], equations->graph, &equations->transition);
  drv_shocks_init (&self->shocks[1], equations->graph, &equations->observation);
  for (int l = 0; l < n_systems; l++)
    self->systems[l] = drv_ssm_new ((const double *const *) model->sample->y.values,
                                    model->sample->y.count, n_rows);
  return self;
}

DrvLinear *
drv_linear_new (const DrvCustom *model, int n_rows, int n_systems)
{
  return create (model, n_rows, n_systems, FALSE);
}

DrvLinear *
drv_linear_new_for_start (const DrvCustom *model)
{
  return create (model, 1, 1, TRUE);
}

void
drv_linear_free (DrvLinear *self)
{
  if (self == NULL)
    return;
  for (int l = 0; l < self->n_systems; l++)
    drv_ssm_free (self->systems[l]);
  drv_shocks_clear (&self->shocks[0]);
  drv_shocks_clear (&self->shocks[1]);
  drv_machine_free (self->machine);
  g_array_unref (self->cells);
  g_array_unref (self->placements);
  g_free (self->values);
  g_free (self->paths);
  g_free (self);
}

gboolean
drv_linear_check (const DrvCustom *model, GError **error)
{
  g_autoptr (DrvLinear) plan = drv_linear_new (model, 1, DRV_MAX_LANES);

  if (model->equations->n_states + plan->n_errors > DRV_MAX_STATES)
    return drv_fail (error, "equations",
                     _ ("A model can have at most %d states, and each series whose shock is "
                        "correlated with another’s counts as one."),
                     DRV_MAX_STATES);
  return drv_custom_check_memory (model, (double) plan->n_paths * model->n_rows, error);
}

static double *
get_path (const DrvLinear *self, const Placement *placement, int system)
{
  if (placement->path < 0)
    return NULL;
  return self->paths + (gsize) (placement->path + (placement->shared ? 0 : system)) * (self->n + 1);
}

static gboolean
evaluate (DrvLinear *self, int t, DrvStop *stop)
{
  const double *data = drv_custom_get_data (self->model, t);

  drv_machine_set_data (self->machine, data);
  drv_machine_run (self->machine, NULL, 1, self->values);
  return drv_shocks_set_data (&self->shocks[0], data, t, stop) &&
         drv_shocks_set_data (&self->shocks[1], data, t, stop) &&
         drv_stop_unless_finite (stop, self->cells, self->values, self->n_paths > 0 ? t : -1);
}

static gboolean
fill_paths (DrvLinear *self, int system, DrvStop *stop)
{
  const Placement *placements = (const Placement *) self->placements->data;

  for (int t = 0; t < self->n; t++) {
    if (t % 4096 == 4095 && drv_job_is_cancelled (self->model->job))
      return drv_stop (stop, NULL, NULL, t);
    if (!evaluate (self, t, stop))
      return FALSE;
    for (guint e = 0; e < self->placements->len; e++)
      if (placements[e].path >= 0)
        get_path (self, &placements[e], system)[t] = self->values[e];
  }
  self->filled = TRUE;
  return TRUE;
}

static gboolean
set_entries (DrvLinear *self, int system, DrvStop *stop)
{
  for (int e = 0; e < (int) self->cells->len; e++) {
    const Placement *placement = &g_array_index (self->placements, Placement, e);
    const DrvCell *cell = drv_cells_get (self->cells, e);
    const double *path = get_path (self, placement, system);

    if (placement->part == DRV_SSM_P1 && cell->row == cell->column && self->values[e] < 0)
      return drv_stop (stop, N_ ("The variance is negative."), cell->statement, -1);
    drv_ssm_set_path (self->systems[system], placement->part, cell->row, cell->column,
                      path ? 1 : self->values[e], path ? path + placement->lead : NULL);
  }
  return TRUE;
}

DrvSsm *
drv_linear_build (DrvLinear *self, int index, const double *values, DrvStop *stop)
{
  DrvSsm *ssm = self->systems[index];
  gboolean stale = self->params_vary || (self->n_paths > 0 && !self->filled) ||
                   self->shocks[0].varies || self->shocks[1].varies;

  drv_machine_set_params (self->machine, values);
  drv_shocks_set_params (&self->shocks[0], values);
  drv_shocks_set_params (&self->shocks[1], values);
  drv_ssm_clear (ssm);
  for (int i = 0; i < self->model->equations->n_states; i++)
    drv_ssm_add_states (ssm, 1, get_start (self, i)->kind == DRV_START_DIFFUSE);
  drv_ssm_add_states (ssm, self->n_errors, FALSE);
  if ((stale && !fill_paths (self, index, stop)) || !evaluate (self, 0, stop) ||
      !set_entries (self, index, stop))
    return NULL;
  if (self->n_stationary == 0 ||
      drv_ssm_start_stationary (ssm, self->stationary, self->n_stationary))
    return ssm;
  drv_stop (stop,
            N_ ("With these parameters the state is not stationary. Change their values or "
                "bounds, or the start."),
            get_start (self, self->stationary[0])->statement, -1);
  return NULL;
}

gboolean
drv_linear_find_start (DrvLinear *self,
                       const double *values,
                       double *mean,
                       double *variance,
                       DrvStop *stop)
{
  const DrvSsm *ssm = drv_linear_build (self, 0, values, stop);

  if (ssm == NULL)
    return FALSE;

  const DrvEntries *a1 = &ssm->parts[DRV_SSM_A1], *p1 = &ssm->parts[DRV_SSM_P1];
  int m = ssm->n_states;

  memset (mean, 0, m * sizeof (double));
  memset (variance, 0, (gsize) m * m * sizeof (double));
  for (const DrvEntry *e = a1->entries; e < a1->entries + a1->count; e++)
    mean[e->row] = e->value;
  for (const DrvEntry *e = p1->entries; e < p1->entries + p1->count; e++)
    variance[e->row * m + e->column] = variance[e->column * m + e->row] = e->value;
  return TRUE;
}
