/* The exact filter on linear equations: the likelihood, and the states and `show` lines. */
#include "models/custom/drv-linear.h"
#include "models/custom/drv-machine.h"
#include "statespace/drv-filter-step.h"
#include "statespace/drv-likelihood.h"
#include "statespace/drv-smoother.h"

typedef struct {
  DrvLinear *linear;
  DrvLikelihood *likelihood;
} Workspace;

static gpointer
workspace_new (gconstpointer data)
{
  const DrvCustom *model = data;
  Workspace *self = g_new0 (Workspace, 1);

  self->linear = drv_linear_new (model, model->sample->n, drv_isa_get_lanes (drv_isa_get ()));
  self->likelihood = drv_likelihood_new (drv_isa_get (), model->job);
  return self;
}

static void
workspace_free (gpointer data)
{
  Workspace *self = data;

  drv_linear_free (self->linear);
  drv_likelihood_free (self->likelihood);
  g_free (self);
}

static void
loglik (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  const DrvCustom *model = data;
  Workspace *self = workspace;
  const DrvSsm *systems[DRV_MAX_LANES] = { NULL };
  DrvFiltered filtered[DRV_MAX_LANES];
  int lanes[DRV_MAX_LANES], possible = 0;
  DrvStop stop;

  for (int l = 0; l < count; l++) {
    systems[possible] =
        drv_linear_build (self->linear, l, values + l * model->params->count, &stop);
    logliks[l] = NAN;
    if (systems[possible] != NULL)
      lanes[possible++] = l;
  }
  drv_likelihood_run (self->likelihood, systems, possible, filtered);
  for (int i = 0; i < possible; i++)
    logliks[lanes[i]] = filtered[i].loglik;
}

DrvProblem
drv_linear_get_problem (const DrvCustom *model)
{
  return (DrvProblem){ loglik, model, workspace_new, workspace_free,
                       drv_isa_get_lanes (drv_isa_get ()) };
}

/* Each row of `shown` is expanded about a path of the states, as intercept + slopes·α, and the
 * smoother reports slopes·α as one of its outputs. A linear row is expanded about zero, once. Any
 * other is expanded about each view of the states, which is the delta method. */
typedef struct {
  const DrvCustom *model;
  DrvSsm *ssm;
  DrvTrack *track;
  DrvMachine *machine;
  GPtrArray *expansions; /* for each view, n intercepts for each row, then n values of each slope */
  int n_outputs;
  int *outputs; /* of each row in each view */
} Outputs;

enum {
  N_VIEWS = 3
};

static const DrvMoments *
get_view (const DrvPath *path, int view)
{
  return view == 0 ? &path->predicted : view == 1 ? &path->filtered : &path->smoothed;
}

static gboolean
is_curved (const DrvEquations *equations, int row)
{
  return drv_graph_get (equations->graph, drv_cells_get (equations->shown.rows, row)->node)->curved;
}

/* About the view of `states`, or with NULL about zero. */
static double *
expand (const Outputs *o, const DrvPath *states, int view)
{
  const DrvEquations *equations = o->model->equations;
  const DrvMapping *shown = &equations->shown;
  gsize n = o->ssm->n, count = shown->n_rows + shown->slopes->len;
  double *paths = drv_doubles_new (n * count, 0);
  g_autofree double *values = drv_doubles_new (count, 0);
  g_autofree double *x = drv_doubles_new (equations->n_states, 0);

  for (gsize t = 0; t < n; t++) {
    for (int i = 0; i < equations->n_states && states != NULL; i++)
      x[i] = get_view (&states[i], view)->mean[t];
    drv_machine_set_data (o->machine, drv_custom_get_data (o->model, (int) t));
    drv_machine_run (o->machine, x, 1, values);
    for (gsize e = shown->n_rows; e < count; e++) {
      const DrvCell *slope = drv_cells_get (shown->slopes, (int) e - shown->n_rows);

      values[slope->row] -= values[e] * x[slope->column];
      paths[e * n + t] = isfinite (values[e]) ? values[e] : 0;
    }
    for (int row = 0; row < shown->n_rows; row++)
      paths[row * n + t] = values[row];
  }
  return paths;
}

/* The rows that are curved, or those that are not. */
static void
add_outputs (Outputs *o, const DrvPath *states, int view)
{
  const DrvEquations *equations = o->model->equations;
  const DrvMapping *shown = &equations->shown;
  double *paths = expand (o, states, view);

  g_ptr_array_add (o->expansions, paths);
  for (int row = 0, e = 0; row < shown->n_rows; row++) {
    gboolean wanted = is_curved (equations, row) == (states != NULL);

    o->outputs[view * shown->n_rows + row] = wanted ? o->n_outputs : -1;
    for (; e < (int) shown->slopes->len && drv_cells_get (shown->slopes, e)->row == row; e++)
      if (wanted)
        drv_ssm_set_path (o->ssm, DRV_SSM_OUTPUT, o->n_outputs,
                          drv_cells_get (shown->slopes, e)->column, 1,
                          paths + (gsize) (shown->n_rows + e) * o->ssm->n);
    /* Even a row with no state in it is an output. */
    if (wanted)
      drv_ssm_set (o->ssm, DRV_SSM_OUTPUT, o->n_outputs++, 0, 0);
  }
}

static void
copy_moments (const DrvMoments *to, const DrvMoments *from, const double *intercept, int n)
{
  for (int t = 0; t < n; t++) {
    to->mean[t] = from->mean[t] + (intercept ? intercept[t] : 0);
    to->se[t] = isfinite (to->mean[t]) ? from->se[t] : NAN;
  }
}

/* A view of the rows that were added as `added_view`. */
static void
copy_shown (const Outputs *o, const DrvSmoothed *smoothed, int view, int added_view, int expansion)
{
  const DrvEquations *equations = o->model->equations;
  const double *intercepts = o->expansions->pdata[expansion];

  for (int row = 0; row < equations->shown.n_rows; row++) {
    int output = o->outputs[added_view * equations->shown.n_rows + row];

    if (output >= 0)
      copy_moments (get_view (&o->track->paths[equations->n_states + row], view),
                    get_view (&smoothed->outputs[output], view),
                    intercepts + (gsize) row * o->ssm->n, o->ssm->n);
  }
}

static gboolean
smooth_curved (Outputs *o, GError **error)
{
  DrvEntries *list = &o->ssm->parts[DRV_SSM_OUTPUT];

  list->count = list->n_rows = o->n_outputs = 0;
  for (int view = 0; view < N_VIEWS; view++)
    add_outputs (o, o->track->paths, view);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (o->ssm, o->model->job, error);
  for (int view = 0; view < N_VIEWS && smoothed != NULL; view++)
    copy_shown (o, smoothed, view, view, 1 + view);
  return smoothed != NULL;
}

static gboolean
check_smoothed (const DrvCustom *model, const DrvSmoothed *smoothed, GError **error)
{
  if (smoothed->failed >= 0)
    return drv_custom_refuse (
        model,
        &(DrvStop){ N_ ("The forecast has no variance, or an infinite one. Check the shocks, and "
                        "whether a state explodes."),
                    NULL, smoothed->failed },
        error);
  if (smoothed->unseen < 0)
    return TRUE;

  const DrvStatement *state =
      drv_cells_get (model->equations->transition.rows, smoothed->unseen)->statement;
  return drv_statement_fail (state, NULL, NULL, error,
                             _ ("The data cannot determine where “%s” starts. Give it a start, as "
                                "in “start %s = 0 variance 1”, or leave it out."),
                             state->subject->name, state->subject->name);
}

static gboolean
smooth_linear (Outputs *o, GError **error)
{
  int m = o->model->equations->n_states, n = o->ssm->n;

  for (; o->n_outputs < m; o->n_outputs++)
    drv_ssm_set (o->ssm, DRV_SSM_OUTPUT, o->n_outputs, o->n_outputs, 1);
  add_outputs (o, NULL, 0);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (o->ssm, o->model->job, error);
  if (smoothed == NULL || !check_smoothed (o->model, smoothed, error))
    return FALSE;
  o->track->loglik = smoothed->loglik;
  o->track->n_diffuse = o->ssm->n_diffuse;
  for (int k = 0; k < o->ssm->n_series; k++)
    copy_moments (&o->track->forecasts[k], &smoothed->forecasts[k], NULL, n);
  for (int view = 0; view < N_VIEWS; view++) {
    for (int i = 0; i < m; i++)
      copy_moments (get_view (&o->track->paths[i], view), get_view (&smoothed->outputs[i], view),
                    NULL, n);
    copy_shown (o, smoothed, view, 0, 0);
  }
  return TRUE;
}

/* The smoother keeps no covariances between states, so the filter is run again for the last ones.
 */
static void
draw_ends (const DrvCustom *model, const DrvSsm *ssm, DrvTrack *track)
{
  int m = model->equations->n_states;
  g_autofree double *mean = drv_doubles_new (m, 0);
  g_autofree double *variance = drv_doubles_new ((gsize) m * m, 0);
  DrvFilter f = { 0 };

  drv_filter_start (&f, &ssm, 1);
  for (int t = 0; t < model->sample->n && !drv_job_is_cancelled (model->job); t++) {
    if (t > 0)
      drv_filter_advance (&f, t - 1);
    drv_filter_load_time (&f, t);
    for (int k = 0; k < ssm->n_series; k++)
      if (!isnan (ssm->y[k][t]))
        drv_filter_update (&f, ssm->y[k][t], 1 / drv_filter_forecast (&f, k));
  }
  for (int i = 0; i < m; i++) {
    double *row = f.state + i * f.stride;

    drv_filter_eliminate (&f, row + f.m);
    mean[i] = row[f.m];
    for (int j = 0; j <= i; j++) {
      variance[i * m + j] = row[j];
      for (int s = 1; s <= f.d; s++)
        variance[i * m + j] += row[f.m + s] * f.state[j * f.stride + f.m + s] / f.pivot[s - 1];
    }
  }
  drv_filter_clear (&f);
  drv_track_draw_ends (track, model, mean, variance);
}

gboolean
drv_linear_track (const DrvCustom *model, const double *values, DrvTrack *track, GError **error)
{
  const DrvEquations *equations = model->equations;
  const DrvMapping *shown = &equations->shown;
  g_autoptr (DrvLinear) linear = drv_linear_new (model, model->n_rows, 1);
  g_autoptr (GArray) nodes = drv_cells_dup_nodes (shown->rows, shown->slopes, NULL);
  g_autoptr (DrvMachine) machine = drv_machine_new (equations->graph, nodes, FALSE);
  g_autoptr (GPtrArray) expansions = g_ptr_array_new_with_free_func (g_free);
  g_autofree int *outputs = g_new0 (int, N_VIEWS * shown->n_rows);
  DrvStop stop;
  Outputs o = { model,      drv_linear_build (linear, 0, values, &stop),
                track,      machine,
                expansions, .outputs = outputs };
  gboolean curved = FALSE;

  if (o.ssm == NULL)
    return drv_custom_refuse (model, &stop, error);
  for (int row = 0; row < shown->n_rows; row++)
    curved |= is_curved (equations, row);
  drv_machine_set_params (machine, values);
  if (!drv_custom_check_memory (model, (1.0 + N_VIEWS * curved) * nodes->len * model->n_rows,
                                error) ||
      !smooth_linear (&o, error) || (curved && !smooth_curved (&o, error)))
    return FALSE;
  if (drv_custom_simulates_forecasts (model, DRV_METHOD_KALMAN))
    draw_ends (model, o.ssm, track);
  return TRUE;
}
