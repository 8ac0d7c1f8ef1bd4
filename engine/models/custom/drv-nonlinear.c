/* What the approximate filters share: their likelihood as a problem, and the extended smoother. */
#include "models/custom/drv-nonlinear.h"

#include <string.h>

#include "numeric/drv-dense.h"

typedef struct {
  const DrvCustom *model;
  DrvTrack *track;
  int m;
  DrvMachine *shown;
  double *values, *variances; /* of its rows and slopes, and of its rows */
  double *root, *gain, *change;
} Smoother;

void
drv_law_copy (DrvLaw to, DrvLaw from, int m)
{
  memcpy (to.mean, from.mean, m * sizeof (double));
  memcpy (to.variance, from.variance, (gsize) m * m * sizeof (double));
}

static const DrvFilterClass *
get_class (DrvMethod method)
{
  return method == DRV_METHOD_PARTICLE ? &drv_particle_filter : &drv_gaussian_filter;
}

static gpointer
workspace_new (gconstpointer data)
{
  const DrvCustom *model = data;

  return get_class (model->method)->create (model, model->method);
}

static void
loglik (gconstpointer data, gpointer workspace, int count, const double *values, double *logliks)
{
  const DrvCustom *model = data;
  DrvStop stop;

  logliks[0] = get_class (model->method)->run (workspace, values, NULL, &stop);
}

DrvProblem
drv_nonlinear_get_problem (const DrvCustom *model)
{
  return (DrvProblem){ loglik, model, workspace_new, get_class (model->method)->destroy, 1 };
}

/* Writes one view of every path, which is at this offset in a DrvPath. What is shown is taken at
 * the states' mean, with the variance of its linear expansion. */
static void
record (const Smoother *s, gsize view, int t, DrvLaw law)
{
  const DrvMapping *shown = &s->model->equations->shown;
  const DrvCell *slopes = (const DrvCell *) shown->slopes->data;
  const double *gradient = s->values + shown->n_rows;
  int m = s->m, n_slopes = (int) shown->slopes->len;

  drv_machine_run (s->shown, law.mean, 1, s->values);
  memset (s->variances, 0, shown->n_rows * sizeof (double));
  for (int e = 0; e < n_slopes; e++)
    for (int other = e; other < n_slopes && slopes[other].row == slopes[e].row; other++)
      s->variances[slopes[e].row] += (other == e ? 1 : 2) * gradient[e] * gradient[other] *
                                     law.variance[slopes[e].column * m + slopes[other].column];
  for (int i = 0; i < m + shown->n_rows; i++) {
    const DrvMoments *moments = G_STRUCT_MEMBER_P (&s->track->paths[i], view);
    double variance = i < m ? law.variance[i * m + i] : s->variances[i - m];

    moments->mean[t] = i < m ? law.mean[i] : s->values[i - m];
    moments->se[t] = variance < 0 ? 0 : sqrt (variance);
  }
}

/* Rauch, Tung and Striebel's step, in place of the filtered law. With G′ = P₊⁻¹·Cov (α₊, α), where
 * ₊ marks the next date's prediction: a ← a + G(â₊ − a₊), and P ← P + G(V₊ − P₊)G′. */
static void
smooth_stage (const Smoother *s, DrvStage now, DrvStage next)
{
  int m = s->m;
  gsize square = (gsize) m * m;

  drv_dense_factorise (next.predicted.variance, m, s->root);
  memcpy (s->gain, now.cross, square * sizeof (double));
  drv_dense_solve (s->root, m, s->gain, m);
  memset (s->change, 0, square * sizeof (double));
  for (int i = 0; i < m; i++) {
    drv_dense_add (now.filtered.mean, next.filtered.mean[i] - next.predicted.mean[i],
                   s->gain + i * m, m);
    for (int j = 0; j < m; j++)
      drv_dense_add (s->change + i * m,
                     next.filtered.variance[i * m + j] - next.predicted.variance[i * m + j],
                     s->gain + j * m, m);
  }
  for (int k = 0; k < m; k++)
    for (int i = 0; i < m; i++)
      drv_dense_add (now.filtered.variance + i * m, s->gain[k * m + i], s->change + k * m, m);
}

static void
smooth (const DrvCustom *model, const double *values, const DrvHistory *history)
{
  const DrvMapping *shown = &model->equations->shown;
  g_autoptr (GArray) nodes = drv_cells_dup_nodes (shown->rows, shown->slopes, NULL);
  g_autoptr (DrvMachine) machine = drv_machine_new (model->equations->graph, nodes, FALSE);
  gsize square = (gsize) history->m * history->m;
  g_autofree double *memory = drv_doubles_new (3 * square + nodes->len + shown->n_rows, 0);
  Smoother s = { model, history->track, history->m, machine, .root = memory };

  s.gain = s.root + square;
  s.change = s.gain + square;
  s.values = s.change + square;
  s.variances = s.values + nodes->len;
  drv_machine_set_params (machine, values);
  for (int t = model->n_rows - 1; t >= 0 && !drv_job_is_cancelled (model->job); t--) {
    DrvStage stage = drv_history_get (history, t);

    drv_machine_set_data (machine, drv_custom_get_data (model, t));
    record (&s, offsetof (DrvPath, predicted), t, stage.predicted);
    record (&s, offsetof (DrvPath, filtered), t, stage.filtered);
    if (t + 1 < model->sample->n)
      smooth_stage (&s, stage, drv_history_get (history, t + 1));
    record (&s, offsetof (DrvPath, smoothed), t, stage.filtered);
  }
}

gboolean
drv_nonlinear_track (const DrvCustom *model,
                     DrvMethod method,
                     const double *values,
                     DrvTrack *track,
                     GError **error)
{
  gsize m = model->equations->n_states;
  g_autofree double *memory = drv_doubles_new (model->n_rows * (2 * m + 3 * m * m), 0);
  DrvHistory history = { track, (int) m, memory };
  gpointer filter = get_class (method)->create (model, method);
  DrvStop stop = { 0 };

  track->loglik = get_class (method)->run (filter, values, &history, &stop);
  get_class (method)->destroy (filter);
  if (isnan (track->loglik))
    return drv_custom_refuse (model, &stop, error);
  if (track->ends == NULL && drv_custom_simulates_forecasts (model, method)) {
    DrvLaw last = drv_history_get (&history, model->sample->n - 1).filtered;

    drv_track_draw_ends (track, model, last.mean, last.variance);
  }
  smooth (model, values, &history);
  return drv_job_check (model->job, error);
}
