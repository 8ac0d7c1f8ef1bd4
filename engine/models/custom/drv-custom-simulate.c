/* Drawing from the equations themselves: a series like the data, or many futures of it. Where they
 * use the observed series' own past, each draw is fed its own. */
#include <string.h>

#include "models/custom/drv-shocks.h"
#include "numeric/drv-dense.h"
#include "numeric/drv-random.h"
#include "numeric/drv-stats.h"

#define MAX_FUTURES 20000
#define MIN_FUTURES 4000

typedef struct {
  const DrvMapping *mapping;
  DrvMachine *machine;
  DrvShocks shocks;
} Side;

typedef struct {
  const DrvCustom *model;
  int m, p, n_outputs;
  int first_row; /* where drawing starts; lags that reach before it come from the data */
  Side transition, observation, shown;
  double *data, *point;
} Simulator;

/* One draw through time. */
typedef struct {
  double *outputs; /* the series, the states and the `show` lines at its current date */
  double *past;    /* the series at the last max_lag + 1 dates, in a ring */
  DrvRandom random;
  int sign; /* of its shocks, so that two draws with the same generator are antithetic */
} Draw;

static void
init_side (Side *side, const DrvGraph *graph, const DrvMapping *mapping, const double *values)
{
  side->mapping = mapping;
  side->machine = drv_machine_new_for_cells (graph, mapping->rows, FALSE);
  drv_shocks_init (&side->shocks, graph, mapping);
  drv_machine_set_params (side->machine, values);
  drv_shocks_set_params (&side->shocks, values);
}

static Simulator
make_simulator (const DrvCustom *model, const double *values, int first_row)
{
  const DrvEquations *equations = model->equations;
  Simulator s = { model, equations->n_states, model->sample->y.count, .first_row = first_row };

  s.n_outputs = s.p + s.m + equations->shown.n_rows;
  init_side (&s.transition, equations->graph, &equations->transition, values);
  init_side (&s.observation, equations->graph, &equations->observation, values);
  init_side (&s.shown, equations->graph, &equations->shown, values);
  s.data = drv_doubles_new (equations->terms->len, 0);
  s.point = drv_doubles_new (s.m + s.transition.shocks.count + s.observation.shocks.count, 0);
  return s;
}

static void
clear_simulator (Simulator *s)
{
  Side *sides[] = { &s->transition, &s->observation, &s->shown };

  for (gsize i = 0; i < G_N_ELEMENTS (sides); i++) {
    drv_machine_free (sides[i]->machine);
    drv_shocks_clear (&sides[i]->shocks);
  }
  g_free (s->data);
  g_free (s->point);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Simulator, clear_simulator)

static double *
get_past (const Simulator *s, const Draw *draw, int t)
{
  return draw->past + (gsize) ((t - s->first_row) % (s->model->max_lag + 1)) * s->p;
}

static void
load_data (const Simulator *s, const Draw *draw, int t)
{
  const DrvSample *sample = s->model->sample;
  const GArray *terms = s->model->equations->terms;

  for (guint j = 0; j < terms->len; j++) {
    const DrvDataTerm *term = &g_array_index (terms, DrvDataTerm, j);
    int then = t - term->lag;

    s->data[j] = drv_custom_get_data (s->model, t)[j];
    if (term->lag > 0 && then >= 0) {
      double y = then < s->first_row ? sample->y.values[term->series][then]
                                     : get_past (s, draw, then)[term->series];

      s->data[j] = sample->logged ? exp (y) : y;
    }
  }
}

/* Applies a side to the draw's states, at the date whose data is loaded. */
static gboolean
apply (const Simulator *s, Side *side, Draw *draw, int t, double *out, DrvStop *stop)
{
  double *shocks = s->point + s->m;

  if (!drv_shocks_set_data (&side->shocks, s->data, t, stop))
    return FALSE;
  memcpy (s->point, draw->outputs + s->p, s->m * sizeof (double));
  for (int j = 0; j < side->shocks.count; j++)
    shocks[j] = draw->sign * drv_random_normal (&draw->random);
  drv_dense_colour (side->shocks.root, side->shocks.count, shocks, 1);
  drv_machine_set_data (side->machine, s->data);
  drv_machine_run (side->machine, s->point, 1, out);
  return side == &s->shown || drv_stop_unless_finite (stop, side->mapping->rows, out, t);
}

/* Brings a draw to date t, from the one before unless t is the very first. */
static gboolean
step (Simulator *s, Draw *draw, int t, DrvStop *stop)
{
  double *states = draw->outputs + s->p;

  if (t > 0) {
    load_data (s, draw, t - 1);
    if (!apply (s, &s->transition, draw, t - 1, states, stop))
      return FALSE;
  }
  load_data (s, draw, t);
  if (!apply (s, &s->observation, draw, t, draw->outputs, stop))
    return FALSE;
  memcpy (get_past (s, draw, t), draw->outputs, s->p * sizeof (double));
  return apply (s, &s->shown, draw, t, states + s->m, stop);
}

double *
drv_custom_simulate (const DrvCustom *self,
                     const double *values,
                     const DrvTrack *track,
                     GError **error)
{
  g_auto (Simulator) s = make_simulator (self, values, 0);
  int n = self->sample->n;
  g_autofree double *drawn = drv_doubles_new ((gsize) n * s.n_outputs, 0);
  g_autofree double *memory = drv_doubles_new (s.n_outputs + (self->max_lag + 1L) * s.p, 0);
  Draw draw = { memory, memory + s.n_outputs, drv_random_make (drv_job_get_seed (self->job), 1),
                1 };
  DrvStop stop;

  for (int i = 0; i < s.m; i++)
    draw.outputs[s.p + i] = track->paths[i].smoothed.mean[0];
  for (int t = 0; t < n; t++) {
    if (!step (&s, &draw, t, &stop)) {
      drv_custom_refuse (self, &stop, error);
      return NULL;
    }
    for (int o = 0; o < s.n_outputs; o++)
      drawn[(gsize) o * n + t] = draw.outputs[o];
  }
  return g_steal_pointer (&drawn);
}

/* The four measures in `quantiles` are n_ahead apart. Spoils the column. */
static void
summarise (double *column, int count, double confidence, double *quantiles, int n_ahead)
{
  drv_sort (column, count);
  for (int i = 0; i < 3; i++)
    quantiles[i * n_ahead] = drv_quantile (column, count, 0.5 + (i - 1) * confidence / 2);
  for (int k = 0; k < count; k++)
    column[k] = exp (column[k]);
  quantiles[3 * n_ahead] = drv_mean (column, count);
}

gboolean
drv_custom_forecast (const DrvCustom *self,
                     const double *values,
                     double confidence,
                     DrvTrack *track,
                     double *quantiles,
                     GError **error)
{
  int n = self->sample->n, n_ahead = self->sample->n_ahead;
  int count = CLAMP (track->n_ends, MIN_FUTURES, MAX_FUTURES);
  g_auto (Simulator) s = make_simulator (self, values, n);
  gsize size = s.n_outputs + (gsize) MIN (self->max_lag + 1, n_ahead) * s.p;

  if (!drv_custom_check_memory (self, (double) size * count, error))
    return FALSE;

  g_autofree double *memory = drv_doubles_new (size * count, 0);
  g_autofree double *column = drv_doubles_new (count, 0);
  g_autofree Draw *draws = g_new (Draw, count);
  guint64 seed = drv_job_get_seed (self->job);
  DrvStop stop;

  for (int k = 0; k < count; k++) {
    gsize end = (gsize) k * track->n_ends / count;

    draws[k] = (Draw){ memory + k * size, memory + k * size + s.n_outputs,
                       drv_random_make (~seed, k / 2), k % 2 ? -1 : 1 };
    for (int i = 0; i < s.m; i++)
      draws[k].outputs[s.p + i] = track->ends[(gsize) i * track->n_ends + end];
  }
  for (int t = n; t < n + n_ahead; t++) {
    if (!drv_job_check (self->job, error))
      return FALSE;
    drv_job_report (self->job, _ ("Simulating the future"), (double) (t - n) / n_ahead);
    for (int k = 0; k < count; k++)
      if (!step (&s, &draws[k], t, &stop))
        return drv_custom_refuse (self, &stop, error);
    for (int o = 0; o < s.n_outputs; o++) {
      const DrvMoments *moments = o < s.p ? &track->forecasts[o] : &track->paths[o - s.p].smoothed;

      for (int k = 0; k < count; k++)
        column[k] = draws[k].outputs[o];
      moments->mean[t] = drv_mean (column, count);
      moments->se[t] = sqrt (drv_variance (column, count));
      if (o < s.p)
        summarise (column, count, confidence, quantiles + (gsize) 4 * o * n_ahead + t - n, n_ahead);
    }
  }
  return TRUE;
}
