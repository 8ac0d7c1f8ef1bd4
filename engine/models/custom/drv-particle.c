/* The bootstrap particle filter (Gordon, Salmond and Smith 1993), with systematic resampling. Given
 * a particle, the observations are normal, with their value at zero shocks as mean and RΣR′ as
 * variance. The draws depend only on the seed and the date. */
#include <string.h>

#include "models/custom/drv-cloud.h"
#include "models/custom/drv-linear.h"
#include "models/custom/drv-nonlinear.h"
#include "numeric/drv-dense.h"

typedef struct {
  const DrvCustom *model;
  int m, p, count;
  DrvLinear *start;
  DrvShocks state_shocks, observation_shocks;
  DrvMachine *transition, *density;
  gboolean correlated; /* the observations, given a particle */
  double *cloud;       /* the states, then room for either side's shocks */
  double *spare;       /* a cloud of states */
  double *laws;        /* a cloud of the observations' means, then of their variance's cells */
  double *weights;
  DrvLaw law;
  double *root;
  double *small; /* a variance of the observations, its root and their errors */
} Filter;

static gpointer
create (const DrvCustom *model, DrvMethod method)
{
  const DrvEquations *equations = model->equations;
  const GArray *cells = model->observation_variance;
  g_autoptr (GArray) nodes = drv_cells_dup_nodes (equations->observation.rows, cells, NULL);
  gsize m = equations->n_states, p = model->sample->y.count;
  gsize count = drv_custom_count_draws (model, method);
  gsize n_shocks = MAX (equations->transition.n_shocks, equations->observation.n_shocks);
  Filter *f = g_new0 (Filter, 1);

  *f = (Filter){ model, (int) m, (int) p, (int) count, drv_linear_new_for_start (model) };
  drv_shocks_init (&f->state_shocks, equations->graph, &equations->transition);
  drv_shocks_init (&f->observation_shocks, equations->graph, &equations->observation);
  f->transition = drv_machine_new_for_cells (equations->graph, equations->transition.rows, TRUE);
  f->density = drv_machine_new (equations->graph, nodes, TRUE);
  for (int e = 0; e < (int) cells->len; e++)
    f->correlated |= drv_cells_get (cells, e)->row != e || drv_cells_get (cells, e)->column != e;
  f->correlated |= cells->len != p;
  f->cloud = drv_doubles_new ((m + n_shocks) * count, 0);
  f->spare = drv_doubles_new (m * count, 0);
  f->laws = drv_doubles_new (nodes->len * count, 0);
  f->weights = drv_doubles_new (count, 0);
  f->law = (DrvLaw){ drv_doubles_new (m, 0), drv_doubles_new (m * m, 0) };
  f->root = drv_doubles_new (m * m, 0);
  f->small = drv_doubles_new (2 * p * p + p, 0);
  return f;
}

static void
destroy (gpointer data)
{
  Filter *f = data;
  double *arrays[] = { f->cloud,    f->spare,        f->laws, f->weights,
                       f->law.mean, f->law.variance, f->root, f->small };

  for (gsize i = 0; i < G_N_ELEMENTS (arrays); i++)
    g_free (arrays[i]);
  drv_machine_free (f->transition);
  drv_machine_free (f->density);
  drv_shocks_clear (&f->state_shocks);
  drv_shocks_clear (&f->observation_shocks);
  drv_linear_free (f->start);
  g_free (f);
}

static double *
get_row (const Filter *f, double *cloud, int row)
{
  return cloud + (gsize) row * f->count;
}

/* The particles' mean and variance: by their weights, whose mean is 1, or all alike. */
static void
summarise (const Filter *f, gboolean weighted, DrvLaw law)
{
  memcpy (f->spare, f->cloud, (gsize) f->m * f->count * sizeof (double));
  drv_cloud_centre (f->spare, f->m, f->count, law.mean);
  for (int i = 0; i < f->m && weighted; i++) {
    double *row = get_row (f, f->spare, i);
    double shift = drv_dense_dot (row, f->weights, f->count) / f->count;

    law.mean[i] += shift;
    for (int k = 0; k < f->count; k++)
      row[k] = (row[k] - shift) * sqrt (f->weights[k]);
  }
  drv_cloud_covary (f->spare, f->m, f->spare, f->m, f->count, law.variance);
}

/* The variance of the mixture is that of its means, plus the mean of its variances. */
static void
record_forecasts (const Filter *f, DrvTrack *track, int t)
{
  const GArray *cells = f->model->observation_variance;

  for (int e = 0; e < (int) cells->len; e++) {
    int series = drv_cells_get (cells, e)->row, used = 0;
    const double *means = get_row (f, f->laws, series), *variances = get_row (f, f->laws, f->p + e);
    double mean = 0, squares = 0;

    if (drv_cells_get (cells, e)->column != series)
      continue;
    for (int k = 0; k < f->count; k++) {
      double gap = means[k] - mean;

      if (!isfinite (gap + variances[k]))
        continue;
      mean += gap / ++used;
      squares += gap * (means[k] - mean) + variances[k];
    }
    track->forecasts[series].mean[t] = used ? mean : NAN;
    track->forecasts[series].se[t] = sqrt (squares / used);
  }
}

/* A missing series is given a unit variance of its own and no error. */
static double
weigh_jointly (const Filter *f, int t, int particle)
{
  const GArray *cells = f->model->observation_variance;
  double *const *y = f->model->sample->y.values;
  int p = f->p;
  double *variance = f->small, *root = variance + p * p, *errors = root + p * p, sum = 0;

  for (int e = 0; e < (int) cells->len; e++) {
    int i = drv_cells_get (cells, e)->row, j = drv_cells_get (cells, e)->column;

    variance[i * p + j] =
        isnan (y[i][t] + y[j][t]) ? i == j : get_row (f, f->laws, p + e)[particle];
  }
  for (int i = 0; i < p; i++)
    errors[i] = isnan (y[i][t]) ? 0 : y[i][t] - get_row (f, f->laws, i)[particle];
  if (drv_dense_factorise (variance, p, root) < p)
    return NAN;
  drv_dense_whiten (root, p, errors, 1);
  for (int i = 0; i < p; i++)
    sum -= log (root[i * p + i]) + errors[i] * errors[i] / 2;
  return sum;
}

static void
weigh_series (const Filter *f, int series, double y)
{
  const double *means = get_row (f, f->laws, series);
  const double *variances = get_row (f, f->laws, f->p + series);
  double last = NAN, log_variance = NAN;

  for (int k = 0; k < f->count; k++) {
    /* Most models give every particle the same variance. */
    if (variances[k] != last) {
      last = variances[k];
      log_variance = log (last);
    }
    f->weights[k] -= (log_variance + (y - means[k]) * (y - means[k]) / last) / 2;
  }
}

/* Sets the weights, with a mean of 1, and returns the log density of the observations less its
 * 2π terms. A particle at which they cannot be computed has no weight. */
static double
weigh (const Filter *f, int t)
{
  double *const *y = f->model->sample->y.values;
  double top = -INFINITY, sum = 0;

  for (int k = 0; k < f->count; k++)
    f->weights[k] = f->correlated ? weigh_jointly (f, t, k) : 0;
  for (int series = 0; series < f->p && !f->correlated; series++)
    if (!isnan (y[series][t]))
      weigh_series (f, series, y[series][t]);
  for (int k = 0; k < f->count; k++)
    top = f->weights[k] > top ? f->weights[k] : top;
  for (int k = 0; k < f->count; k++) {
    f->weights[k] = isfinite (f->weights[k]) ? exp (f->weights[k] - top) : 0;
    sum += f->weights[k];
  }
  for (int k = 0; k < f->count; k++)
    f->weights[k] *= f->count / sum;
  return top + log (sum / f->count);
}

static void
resample (const Filter *f, DrvRandom *random)
{
  double reached = f->weights[0] - drv_random_uniform (random);

  memcpy (f->spare, f->cloud, (gsize) f->m * f->count * sizeof (double));
  for (int k = 0, parent = 0; k < f->count; k++) {
    while (reached <= k && parent + 1 < f->count)
      reached += f->weights[++parent];
    for (int i = 0; i < f->m; i++)
      get_row (f, f->cloud, i)[k] = get_row (f, f->spare, i)[parent];
  }
}

static void
record_weights (const Filter *f, DrvHistory *history, int t)
{
  double ess = (double) f->count * f->count / drv_dense_dot (f->weights, f->weights, f->count);

  summarise (f, TRUE, drv_history_get (history, t).filtered);
  if (!(ess >= history->track->smallest_ess)) {
    history->track->smallest_ess = ess;
    history->track->smallest_ess_row = t;
  }
}

static double
update (Filter *f, int t, DrvRandom *random, DrvHistory *history, DrvStop *stop)
{
  const double *data = drv_custom_get_data (f->model, t);
  int n_present = 0;

  for (int k = 0; k < f->p; k++)
    n_present += !isnan (f->model->sample->y.values[k][t]);
  if (!drv_shocks_set_data (&f->observation_shocks, data, t, stop))
    return NAN;
  memset (get_row (f, f->cloud, f->m), 0,
          (gsize) f->observation_shocks.count * f->count * sizeof (double));
  drv_machine_set_data (f->density, data);
  drv_machine_run (f->density, f->cloud, f->count, f->laws);
  if (history != NULL) {
    DrvStage stage = drv_history_get (history, t);

    summarise (f, FALSE, stage.predicted);
    drv_law_copy (stage.filtered, stage.predicted, f->m);
    record_forecasts (f, history->track, t);
  }
  if (n_present == 0)
    return 0;

  double density = weigh (f, t) - n_present * log (2 * G_PI) / 2;
  if (!isfinite (density)) {
    drv_stop (stop,
              N_ ("The filter diverges: no particle can explain the data. Try another start, or "
                  "larger variances."),
              NULL, t);
    return NAN;
  }
  if (history != NULL)
    record_weights (f, history, t);
  resample (f, random);
  return density;
}

static gboolean
advance (Filter *f, int t, DrvRandom *random, DrvHistory *history, DrvStop *stop)
{
  const double *data = drv_custom_get_data (f->model, t);
  double *shocks = get_row (f, f->cloud, f->m);
  gsize size = (gsize) f->m * f->count;

  if (!drv_shocks_set_data (&f->state_shocks, data, t, stop))
    return FALSE;
  drv_cloud_draw_pairs (shocks, (gsize) f->state_shocks.count * f->count, random);
  drv_dense_colour (f->state_shocks.root, f->state_shocks.count, shocks, f->count);
  drv_machine_set_data (f->transition, data);
  drv_machine_run (f->transition, f->cloud, f->count, f->spare);
  for (int i = 0; i < f->m; i++) {
    const double *row = get_row (f, f->spare, i);

    if (!isfinite (drv_dense_dot (row, row, f->count)))
      return drv_stop (stop,
                       N_ ("The filter diverges: this has no finite value at the estimated states. "
                           "Try another start, smaller variances or another filter."),
                       drv_cells_get (f->model->equations->transition.rows, i)->statement, t);
  }
  if (history != NULL) {
    drv_cloud_centre (f->cloud, f->m, f->count, f->law.mean);
    drv_cloud_centre (f->spare, f->m, f->count, f->law.mean);
    drv_cloud_covary (f->spare, f->m, f->cloud, f->m, f->count, drv_history_get (history, t).cross);
    drv_cloud_shift (f->spare, f->m, f->count, f->law.mean, 1);
  }
  memcpy (f->cloud, f->spare, size * sizeof (double));
  return TRUE;
}

static gboolean
scatter (Filter *f, const double *values, DrvStop *stop)
{
  DrvRandom random = drv_random_make (drv_job_get_seed (f->model->job), 2);

  drv_machine_set_params (f->transition, values);
  drv_machine_set_params (f->density, values);
  drv_shocks_set_params (&f->state_shocks, values);
  drv_shocks_set_params (&f->observation_shocks, values);
  if (!drv_linear_find_start (f->start, values, f->law.mean, f->law.variance, stop))
    return FALSE;
  drv_dense_factorise (f->law.variance, f->m, f->root);
  drv_cloud_draw (f->cloud, (gsize) f->m * f->count, &random);
  drv_dense_colour (f->root, f->m, f->cloud, f->count);
  drv_cloud_shift (f->cloud, f->m, f->count, f->law.mean, 1);
  return TRUE;
}

static double
run (gpointer data, const double *values, DrvHistory *history, DrvStop *stop)
{
  Filter *f = data;
  const DrvCustom *model = f->model;
  int n = history ? model->n_rows : model->sample->n;
  guint64 seed = drv_job_get_seed (model->job);
  double loglik = 0;

  if (!scatter (f, values, stop))
    return NAN;
  for (int t = 0; t < n; t++) {
    DrvRandom random = drv_random_make (seed, 16 + t);

    if (drv_job_is_cancelled (model->job)) {
      drv_stop (stop, NULL, NULL, t);
      return NAN;
    }
    loglik += update (f, t, &random, history, stop);
    if (history != NULL && t % 16 == 0)
      drv_job_report (model->job, _ ("Following the particles"), (double) t / n);
    if (history != NULL && t == model->sample->n - 1) {
      history->track->ends = drv_doubles_dup (f->cloud, (gsize) f->m * f->count);
      history->track->n_ends = f->count;
    }
    if (isnan (loglik) || (t + 1 < n && !advance (f, t, &random, history, stop)))
      return NAN;
  }
  return loglik;
}

const DrvFilterClass drv_particle_filter = { create, destroy, run };
