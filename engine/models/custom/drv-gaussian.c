/* The extended, iterated, second-order and Monte Carlo filters. They differ only in how they find
 * the mean ŷ and variance F of the observations and their covariance M with the states:
 *
 *     a ← a + M′F⁻¹(y − ŷ)      P ← P − M′F⁻¹M */
#include <string.h>

#include "models/custom/drv-linear.h"
#include "models/custom/drv-nonlinear.h"
#include "numeric/drv-dense.h"

#define SETTLED 1e-10
#define MAX_ITERATIONS 300

typedef struct {
  const DrvCustom *model;
  DrvMethod method;
  guint64 seed;
  int m, p;
  DrvLinear *start;
  DrvPropagator transition, observation;
  DrvLaw state;
  int *present, n_present; /* the series that have a value now */
  double *variance, *root; /* F for those */
  double *whitened;        /* root⁻¹·[M | y − ŷ] */
  double *point, *step;    /* of the iterated update */
  double *memory;
} Filter;

static gpointer
create (const DrvCustom *model, DrvMethod method)
{
  gsize m = model->equations->n_states, p = model->sample->y.count;
  Filter *f = g_new0 (Filter, 1);

  *f = (Filter){ model,   method,  drv_job_get_seed (model->job),
                 (int) m, (int) p, drv_linear_new_for_start (model) };
  drv_propagator_init (&f->transition, model, &model->equations->transition, method);
  drv_propagator_init (&f->observation, model, &model->equations->observation, method);
  f->present = g_new (int, p);
  f->point = f->memory = drv_doubles_new (3 * m + m * m + 2 * p * p + p * (m + 1), 0);
  f->step = f->point + m;
  f->state = (DrvLaw){ f->step + m, f->step + 2 * m };
  f->variance = f->state.variance + m * m;
  f->root = f->variance + p * p;
  f->whitened = f->root + p * p;
  return f;
}

static void
destroy (gpointer data)
{
  Filter *f = data;

  drv_linear_free (f->start);
  drv_propagator_clear (&f->transition);
  drv_propagator_clear (&f->observation);
  g_free (f->present);
  g_free (f->memory);
  g_free (f);
}

static gboolean
check_row (const DrvPropagator *side, int row, int t, DrvStop *stop)
{
  return isfinite (side->law.mean[row] + side->law.variance[row * (side->n_rows + 1)]) ||
         drv_stop (stop,
                   N_ ("The filter diverges: this has no finite value at the estimated states. Try "
                       "another start, smaller variances or another filter."),
                   drv_cells_get (side->mapping->rows, row)->statement, t);
}

/* The draws depend only on the seed and the date, and so are the same for all parameters. */
static gboolean
propagate (Filter *f, DrvPropagator *side, int t, DrvStop *stop)
{
  if (!drv_propagator_set_data (side, drv_custom_get_data (f->model, t), t, stop))
    return FALSE;
  if (f->method == DRV_METHOD_MONTE_CARLO)
    drv_propagator_draw (side, f->state,
                         drv_random_make (f->seed, 16 + 2 * t + (side == &f->transition)));
  else
    drv_propagator_expand (side, f->state, f->state.mean);
  return TRUE;
}

/* Fills `whitened`, and `step` with the update of the mean. */
static gboolean
weigh (Filter *f, int t, DrvStop *stop)
{
  const DrvPropagator *side = &f->observation;
  int k = f->n_present, m = f->m;

  for (int i = 0; i < k; i++) {
    int series = f->present[i];

    if (!check_row (side, series, t, stop))
      return FALSE;
    for (int j = 0; j <= i; j++)
      f->variance[i * k + j] = side->law.variance[series * f->p + f->present[j]];
    memcpy (f->whitened + i * (m + 1), side->cross + series * m, m * sizeof (double));
    f->whitened[i * (m + 1) + m] = f->model->sample->y.values[series][t] - side->law.mean[series];
  }
  if (drv_dense_factorise (f->variance, k, f->root) < k)
    return drv_stop (stop,
                     N_ ("The forecast has no variance, or an infinite one. Check the shocks, and "
                         "whether a state explodes."),
                     NULL, t);
  drv_dense_whiten (f->root, k, f->whitened, m + 1);
  memset (f->step, 0, m * sizeof (double));
  for (const double *row = f->whitened; row < f->whitened + k * (m + 1); row += m + 1)
    drv_dense_add (f->step, row[m], row, m);
  return TRUE;
}

/* Gauss-Newton on the posterior's mode. Steps are shortened once they stop shrinking, which ends
 * cycles and leaves the fixed point where it was. */
static gboolean
iterate (Filter *f, int t, DrvHistory *history, DrvStop *stop)
{
  double pace = 1, last = INFINITY;
  int m = f->m;

  memcpy (f->point, f->state.mean, m * sizeof (double));
  for (int round = 0; round < MAX_ITERATIONS; round++) {
    double size = 0;

    for (int i = 0; i < m; i++) {
      f->step[i] += f->state.mean[i] - f->point[i];
      size = fmax (size, fabs (f->step[i]) /
                             (sqrt (f->state.variance[i * m + i]) + 1e-4 * fabs (f->point[i])));
    }
    pace = size > 0.9 * last ? fmax (pace / 2, 1.0 / 16) : fmin (1, 1.1 * pace);
    last = size;
    drv_dense_add (f->point, pace, f->step, m);
    drv_propagator_expand (&f->observation, f->state, f->point);
    if (!weigh (f, t, stop))
      return FALSE;
    if (size <= SETTLED)
      return TRUE;
  }
  if (history != NULL)
    history->track->n_unsettled++;
  return TRUE;
}

/* Returns the log density of the observations. */
static double
absorb (Filter *f)
{
  int k = f->n_present, m = f->m;
  double *p = f->state.variance, sum = 0;

  drv_dense_add (f->state.mean, 1, f->step, m);
  for (int s = 0; s < k; s++) {
    const double *row = f->whitened + s * (m + 1);

    sum += log (2 * G_PI * f->root[s * k + s] * f->root[s * k + s]) + row[m] * row[m];
    for (int i = 0; i < m; i++)
      for (int j = 0; j < m; j++)
        p[i * m + j] -= row[i] * row[j];
  }
  for (int i = 0; i < m; i++)
    p[i * m + i] = fmax (p[i * m + i], 0);
  return -sum / 2;
}

static double
update (Filter *f, int t, DrvHistory *history, DrvStop *stop)
{
  const DrvLaw *forecast = &f->observation.law;

  f->n_present = 0;
  for (int k = 0; k < f->p; k++)
    if (!isnan (f->model->sample->y.values[k][t]))
      f->present[f->n_present++] = k;
  if ((f->n_present > 0 || history != NULL) && !propagate (f, &f->observation, t, stop))
    return NAN;
  for (int k = 0; k < f->p && history != NULL; k++) {
    if (!check_row (&f->observation, k, t, stop))
      return NAN;
    history->track->forecasts[k].mean[t] = forecast->mean[k];
    history->track->forecasts[k].se[t] = sqrt (forecast->variance[k * (f->p + 1)]);
  }
  if (f->n_present == 0)
    return 0;
  if (!weigh (f, t, stop) || (f->method == DRV_METHOD_IEKF && !iterate (f, t, history, stop)))
    return NAN;
  return absorb (f);
}

static gboolean
advance (Filter *f, int t, DrvHistory *history, DrvStop *stop)
{
  if (!propagate (f, &f->transition, t, stop))
    return FALSE;
  for (int i = 0; i < f->m; i++)
    if (!check_row (&f->transition, i, t, stop))
      return FALSE;
  if (history != NULL)
    memcpy (drv_history_get (history, t).cross, f->transition.cross,
            (gsize) f->m * f->m * sizeof (double));
  drv_law_copy (f->state, f->transition.law, f->m);
  return TRUE;
}

static double
run (gpointer data, const double *values, DrvHistory *history, DrvStop *stop)
{
  Filter *f = data;
  int n = history ? f->model->n_rows : f->model->sample->n;
  double loglik = 0;

  drv_propagator_set_params (&f->transition, values);
  drv_propagator_set_params (&f->observation, values);
  if (!drv_linear_find_start (f->start, values, f->state.mean, f->state.variance, stop))
    return NAN;
  for (int t = 0; t < n; t++) {
    if (drv_job_is_cancelled (f->model->job)) {
      drv_stop (stop, NULL, NULL, t);
      return NAN;
    }
    if (history != NULL)
      drv_law_copy (drv_history_get (history, t).predicted, f->state, f->m);

    double density = update (f, t, history, stop);
    if (isinf (density))
      drv_stop (stop,
                N_ ("The filter diverges: the data is impossibly far from its forecast. Try "
                    "another start, or larger variances."),
                NULL, t);
    if (history != NULL)
      drv_law_copy (drv_history_get (history, t).filtered, f->state, f->m);
    if (!isfinite (density) || (t + 1 < n && !advance (f, t, history, stop)))
      return NAN;
    loglik += density;
  }
  return loglik;
}

const DrvFilterClass drv_gaussian_filter = { create, destroy, run };
