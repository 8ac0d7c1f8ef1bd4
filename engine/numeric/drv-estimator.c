#include "numeric/drv-estimator.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "numeric/drv-bfgs.h"
#include "numeric/drv-parallel.h"

#define ROUND 8         /* climbs between decisions, whatever the number of threads */
#define SAME_PEAK 2e-3  /* in log-likelihood */
#define NEGLIGIBLE 1e-6 /* a bound that costs less than this is taken */
#define SCREENED_PER_CLIMB 6

typedef struct _Search Search;

typedef struct {
  Search *search;
  gpointer workspace;
  double *values; /* a batch of parameter vectors */
  DrvSurface surface;
} Worker;

struct _Search {
  const DrvParams *params;
  const DrvProblem *problem;
  const DrvJob *job;
  int n, batch;
  Worker workers[DRV_MAX_WORKERS];
  GArray *points;  /* n coordinates for each climb: its start, then its end */
  GArray *heights; /* where each ended */
  int n_done;
  int progress;
  int best;
};

static void
evaluate (gpointer data, int count, const double *points, double *heights)
{
  Worker *worker = data;
  const Search *s = worker->search;

  for (int done = 0; done < count; done += s->batch) {
    int size = MIN (s->batch, count - done), possible = 0;
    double *out = heights + done;
    guint64 mask = 0;

    for (int i = 0; i < size && !drv_job_is_cancelled (s->job); i++) {
      if (!drv_params_decode (s->params, points + (gsize) (done + i) * s->n,
                              worker->values + possible * s->params->count))
        continue;
      mask |= G_GUINT64_CONSTANT (1) << i;
      possible++;
    }
    if (possible > 0)
      s->problem->loglik (s->problem->data, worker->workspace, possible, worker->values, out);
    for (int i = size - 1; i >= 0; i--) {
      double height = mask >> i & 1 ? out[--possible] : NAN;

      out[i] = isfinite (height) ? height : -INFINITY;
    }
  }
}

static const DrvSurface *
get_surface (Search *s, int index)
{
  Worker *worker = &s->workers[index];

  if (worker->search == NULL) {
    worker->search = s;
    worker->workspace =
        s->problem->workspace_new ? s->problem->workspace_new (s->problem->data) : NULL;
    worker->values = drv_doubles_new ((gsize) s->batch * s->params->count, 0);
    worker->surface = (DrvSurface){ s->n, s->batch, evaluate, worker, s->job };
  }
  return &worker->surface;
}

static void
clear_search (Search *s)
{
  for (int i = 0; i < DRV_MAX_WORKERS; i++) {
    if (s->workers[i].workspace != NULL)
      s->problem->workspace_free (s->workers[i].workspace);
    g_free (s->workers[i].values);
  }
  g_array_unref (s->points);
  g_array_unref (s->heights);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Search, clear_search)

static double *
get_point (const Search *s, int index)
{
  return &g_array_index (s->points, double, (gsize) index * s->n);
}

static double
get_height (const Search *s, int index)
{
  return g_array_index (s->heights, double, index);
}

static void
queue (Search *s, const double *start)
{
  g_array_append_vals (s->points, start, s->n);
  g_array_set_size (s->heights, s->heights->len + 1);
}

static void
climb_task (gpointer data, int task, int worker)
{
  Search *s = data;
  int index = s->n_done + task;

  g_array_index (s->heights, double, index) =
      drv_bfgs_climb (get_surface (s, worker), get_point (s, index), DRV_CLIMB_ROUGH, NULL);

  int finished = g_atomic_int_add (&s->progress, 1) + 1;
  drv_job_report (s->job, _ ("Maximising the likelihood"),
                  finished / (finished + 0.5 * s->problem->min_climbs + 2));
}

static void
climb_queued (Search *s)
{
  drv_parallel_for ((int) s->heights->len - s->n_done, climb_task, s);
  for (; s->n_done < (int) s->heights->len; s->n_done++)
    if (get_height (s, s->n_done) > get_height (s, s->best))
      s->best = s->n_done;
}

static int
count_agreeing (const Search *s)
{
  int count = 0;

  for (int i = 0; i < s->n_done; i++)
    count += get_height (s, i) > get_height (s, s->best) - SAME_PEAK;
  return count;
}

static int
count_peaks (const Search *s)
{
  g_autofree double *sorted = drv_doubles_dup ((double *) s->heights->data, s->n_done);
  int count = 1;

  gsl_sort (sorted, 1, s->n_done);
  for (int i = 1; i < s->n_done; i++)
    count += sorted[i] - sorted[i - 1] > 5 * SAME_PEAK;
  return count;
}

/* A Latin hypercube: each parameter's range is covered evenly, in its own random order. */
static double *
draw_points (const Search *s, int count)
{
  double *points = drv_doubles_new ((gsize) count * s->n, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (s->job), 0);

  for (int p = 0; p < s->params->count; p++) {
    int axis = s->params->slots[p].coordinate;

    for (int i = 0; i < count && axis >= 0; i++) {
      int other = drv_random_below (&random, i + 1);

      points[i * s->n + axis] = points[other * s->n + axis];
      points[other * s->n + axis] =
          drv_params_spread (s->params, p, (i + drv_random_uniform (&random)) / count);
    }
  }
  return points;
}

static void
climb_random_starts (Search *s)
{
  const DrvProblem *problem = s->problem;
  int count = MAX (2 * problem->max_climbs, SCREENED_PER_CLIMB * problem->min_climbs);
  int screened = count - problem->max_climbs / 2;
  g_autofree double *points = draw_points (s, count);
  g_autofree double *heights = drv_doubles_new (screened, 0);
  g_autofree size_t *ranks = g_new (size_t, screened);

  get_surface (s, 0);
  evaluate (&s->workers[0], screened, points, heights);
  gsl_sort_index (ranks, heights, 1, screened);

  /* The best-looking starts tend to share a peak, so every second one is taken blind. */
  for (int i = 0; i < problem->max_climbs && !drv_job_is_cancelled (s->job); i++) {
    queue (s, points + s->n * (i % 2 ? screened + i / 2 : (int) ranks[screened - 1 - i / 2]));
    if (i + 1 < problem->max_climbs &&
        (i + 1 < problem->min_climbs || (i + 1 - problem->min_climbs) % ROUND != 0))
      continue;
    climb_queued (s);
    if (count_agreeing (s) >= 3 && s->n_done >= 6 * count_peaks (s))
      break;
  }
}

static void
probe_edges (Search *s)
{
  for (int round = 0; round < 4; round++) {
    g_autofree double *top = drv_doubles_dup (get_point (s, s->best), s->n);
    double height = get_height (s, s->best);

    for (int p = 0; p < s->params->count; p++) {
      const DrvParamSlot *slot = &s->params->slots[p];
      int axis = slot->coordinate;

      if (axis < 0 || slot->info.range == DRV_RANGE_FREE)
        continue;

      double was = top[axis];
      if (slot->info.range == DRV_RANGE_ABOVE)
        top[axis] = fabs (was) < 0.02 ? 3 : 0.002;
      else
        top[axis] = sin (was) > 0.95 ? 0 : sin (was) < -0.95 ? 0.3 : copysign (1.45, sin (was));
      queue (s, top);
      top[axis] = was;
    }
    climb_queued (s);
    if (!(get_height (s, s->best) > height + SAME_PEAK))
      return;
  }
}

static void
settle_on_bounds (Search *s, double *point, DrvEstimate *estimate)
{
  double top = estimate->loglik;

  for (int p = 0; p < s->params->count; p++) {
    int axis = s->params->slots[p].coordinate;
    double bound = axis < 0 ? NAN : drv_params_find_bound (s->params, p, point[axis]);
    double height;

    if (isnan (bound))
      continue;

    double was = point[axis];
    point[axis] = bound;
    evaluate (&s->workers[0], 1, point, &height);
    estimate->on_bound[p] = height >= top - NEGLIGIBLE;
    if (estimate->on_bound[p])
      estimate->loglik = height;
    else
      point[axis] = was;
  }
}

/* At a maximum, the delta method carries the Hessian exactly from coordinates to values. */
static void
find_errors (Search *s, double *point, DrvEstimate *estimate)
{
  const DrvParams *params = s->params;
  int n = s->n, k = params->count;
  g_autofree gboolean *free = g_new0 (gboolean, n);
  g_autofree double *inner = drv_doubles_new ((gsize) n * n, 0);
  g_autofree double *jacobian = drv_doubles_new ((gsize) n * k, 0);
  g_autofree double *half = drv_doubles_new ((gsize) n * k, 0);

  for (int p = 0; p < k; p++)
    if (params->slots[p].coordinate >= 0)
      free[params->slots[p].coordinate] = !estimate->on_bound[p];
  estimate->singular = !drv_hessian_invert (get_surface (s, 0), point, free, inner);
  if (estimate->singular)
    return;

  for (int i = 0; i < n; i++) {
    double was = point[i];

    point[i] = was + 1e-6;
    drv_params_decode (params, point, jacobian + i * k);
    point[i] = was - 1e-6;
    drv_params_decode (params, point, s->workers[0].values);
    point[i] = was;
    for (int p = 0; p < k; p++)
      jacobian[i * k + p] = (jacobian[i * k + p] - s->workers[0].values[p]) / 2e-6;
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int p = 0; p < k; p++)
        half[i * k + p] += inner[i * n + j] * jacobian[j * k + p];
  for (int p = 0; p < k; p++) {
    for (int i = 0; i < n; i++)
      for (int q = 0; q < k; q++)
        estimate->covariance[p * k + q] += jacobian[i * k + p] * half[i * k + q];
    if (params->slots[p].coordinate >= 0 && free[params->slots[p].coordinate])
      estimate->se[p] = sqrt (estimate->covariance[p * k + p]);
  }
}

static void
find_peak (Search *s, double *point, DrvEstimate *estimate)
{
  const DrvProblem *problem = s->problem;

  for (int i = 0; i < MAX (problem->n_starts, 1); i++) {
    drv_params_encode (
        s->params, problem->n_starts ? problem->starts + i * s->params->count : estimate->values,
        point);
    queue (s, point);
  }
  if (problem->max_climbs > 0)
    climb_random_starts (s);
  climb_queued (s);
  if (!problem->no_probing && isfinite (get_height (s, s->best)))
    probe_edges (s);

  memcpy (point, get_point (s, s->best), s->n * sizeof (double));
  estimate->loglik =
      drv_bfgs_climb (get_surface (s, 0), point, DRV_CLIMB_FINE, &estimate->converged);
  estimate->n_climbs = s->n_done;
  estimate->n_agreeing = count_agreeing (s);
}

DrvEstimate *
drv_estimate_new (const DrvParams *params,
                  const DrvProblem *problem,
                  const DrvJob *job,
                  GError **error)
{
  g_auto (Search) s = { params,
                        problem,
                        job,
                        params->n_free,
                        CLAMP (problem->batch, 1, 64),
                        .points = g_array_new (FALSE, FALSE, sizeof (double)),
                        .heights = g_array_new (FALSE, TRUE, sizeof (double)) };
  g_autoptr (DrvEstimate) self = g_new0 (DrvEstimate, 1);
  g_autofree double *point = drv_doubles_new (s.n, 0);

  self->count = params->count;
  self->values = drv_doubles_new (params->count, 0);
  self->se = drv_doubles_new (params->count, NAN);
  self->covariance = drv_doubles_new ((gsize) params->count * params->count, 0);
  self->on_bound = g_new0 (gboolean, params->count + 1);
  self->converged = TRUE;
  drv_params_get_start (params, self->values);
  get_surface (&s, 0);

  if (s.n > 0)
    find_peak (&s, point, self);
  else
    evaluate (&s.workers[0], 1, point, &self->loglik);
  if (!drv_job_check (job, error))
    return NULL;
  if (!isfinite (self->loglik)) {
    if (s.n < params->count)
      drv_set_error (
          error, "fix",
          _ ("The likelihood cannot be computed with the parameters held at these values."));
    else
      drv_set_error (
          error, NULL,
          _ ("The likelihood cannot be computed from any starting values. Try a simpler model."));
    return NULL;
  }

  settle_on_bounds (&s, point, self);
  drv_params_decode (params, point, self->values);
  if (s.n > 0 && !problem->no_errors)
    find_errors (&s, point, self);
  return g_steal_pointer (&self);
}

void
drv_estimate_free (DrvEstimate *self)
{
  if (self == NULL)
    return;
  g_free (self->values);
  g_free (self->se);
  g_free (self->covariance);
  g_free (self->on_bound);
  g_free (self);
}

void
drv_estimate_report (const DrvEstimate *self, const DrvParams *params, DrvResult *result)
{
  for (int p = 0; p < params->count; p++) {
    const DrvParamSlot *slot = &params->slots[p];
    DrvParamStatus status = slot->info.coefficient ? DRV_PARAM_COEFFICIENT : DRV_PARAM_ESTIMATED;

    if (slot->coordinate < 0)
      status = DRV_PARAM_HELD;
    else if (self->on_bound[p])
      status = DRV_PARAM_ON_BOUND;
    drv_result_add_param (result, slot->info.name, slot->info.label, self->values[p], self->se[p],
                          status);
  }
  drv_result_add_stat (result, "converged", NULL, self->converged);
  if (self->n_climbs > 1) {
    drv_result_add_stat (result, "starts", _ ("Starts tried"), self->n_climbs);
    drv_result_add_stat (result, "starts_agreeing", _ ("Starts that reached this maximum"),
                         self->n_agreeing);
  }
  if (!self->converged)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The search stopped before the likelihood had settled, so the "
                            "estimates are rough. A simpler model may do better."));
  if (self->singular)
    drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
        _ ("The data cannot tell some of the parameters apart, so they have no standard errors."));
}
