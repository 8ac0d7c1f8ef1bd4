/* How hard each filter's likelihood is searched, and from where. */
#include "models/custom/drv-linear.h"
#include "models/custom/drv-nonlinear.h"
#include "models/custom/drv-response.h"

/* With more parameters than this, a climb costs too much to try many. */
#define MANY_PARAMS 16
/* An estimate this many times off its scale is searched for again, on a scale of its own. */
#define OFF_SCALE 1e4
#define MAX_RESTARTS 4
#define MAX_POWER 40
/* Parameters² × (states + series)² × rows that the exact filter searches in a blink. */
#define QUICK_WORK 5e5

static DrvProblem
get_problem (const DrvCustom *self)
{
  return self->method == DRV_METHOD_KALMAN ? drv_linear_get_problem (self)
                                           : drv_nonlinear_get_problem (self);
}

static DrvEstimate *
climb (const DrvCustom *self, const double *start, gboolean thorough, GError **error)
{
  gboolean exact = self->method == DRV_METHOD_KALMAN;
  DrvProblem problem = get_problem (self);

  thorough &= self->params->n_free <= MANY_PARAMS;
  problem.starts = start;
  problem.n_starts = start != NULL;
  problem.min_climbs = exact ? 4 : 3;
  problem.max_climbs = !thorough ? 0 : exact ? 20 : 3;
  problem.no_probing = !thorough;
  return drv_estimate_new (self->params, &problem, self->job, error);
}

/* A variance that starts far too small lies on a plateau, where no climb can feel it. Each one that
 * has no standard error is raised tenfold at a time until the likelihood falls, and is moved to the
 * best place on the way. */
static gboolean
leave_plateaus (const DrvCustom *self, DrvEstimate *estimate)
{
  DrvProblem problem = get_problem (self);
  gpointer workspace = problem.workspace_new (problem.data);
  gboolean moved = FALSE;

  for (int p = 0; p < estimate->count; p++) {
    const DrvParamSlot *slot = &self->params->slots[p];
    double best = estimate->values[p], height = estimate->loglik;

    if (slot->coordinate < 0 || slot->info.range != DRV_RANGE_ABOVE ||
        estimate->se[p] < 10 * fabs (best - slot->info.lower))
      continue;
    for (int power = 0; power < MAX_POWER && height > estimate->loglik - 1; power++) {
      estimate->values[p] = slot->info.lower + slot->info.scale * pow (10, power);
      problem.loglik (problem.data, workspace, 1, estimate->values, &height);
      if (height > estimate->loglik + 0.01) {
        estimate->loglik = height;
        best = estimate->values[p];
        moved = TRUE;
      }
    }
    estimate->values[p] = best;
  }
  problem.workspace_free (workspace);
  return moved;
}

/* Starting values in the wrong units leave the search on a scale too coarse, or too fine. */
static gboolean
rescale (DrvParams *params, const DrvEstimate *estimate)
{
  gboolean changed = FALSE;

  for (int p = 0; p < params->count; p++) {
    DrvParamInfo *info = &params->slots[p].info;
    double value = estimate->values[p];
    double size = info->range == DRV_RANGE_ABOVE ? 10 * (value - info->lower)
                                                 : fmax (fabs (value), estimate->se[p]);
    double ratio = size / info->scale;

    if (params->slots[p].coordinate < 0 || info->range == DRV_RANGE_BETWEEN || !(ratio > 0) ||
        (ratio > 1 / OFF_SCALE && ratio < OFF_SCALE))
      continue;
    info->start = value;
    info->scale = size;
    changed = TRUE;
  }
  return changed;
}

static DrvEstimate *
search (DrvCustom *self, gboolean thorough, GError **error)
{
  g_autoptr (DrvEstimate) estimate = climb (self, NULL, thorough, error);

  for (int round = 0; round < MAX_RESTARTS && estimate != NULL; round++) {
    gboolean moved = leave_plateaus (self, estimate);

    if (!rescale (self->params, estimate) && !moved)
      break;

    g_autoptr (DrvEstimate) before = g_steal_pointer (&estimate);

    estimate = climb (self, before->values, thorough, error);
  }
  return g_steal_pointer (&estimate);
}

/* The held and starting values as they are. The track's own pass gives the likelihood. */
static DrvEstimate *
accept_start (const DrvCustom *self)
{
  DrvEstimate *estimate = drv_estimate_new_blank (self->params);

  drv_params_get_start (self->params, estimate->values);
  return estimate;
}

/* Simulation is slow, so it starts where the extended filter ends, if that can see the states. */
static DrvEstimate *
search_simulated (DrvCustom *self, gboolean rough, GError **error)
{
  DrvMethod method = self->method;
  g_autofree double *start = drv_doubles_new (self->params->count, 0);

  drv_params_get_start (self->params, start);
  self->method = DRV_METHOD_EKF;

  g_autoptr (DrvEstimate) guide =
      drv_equations_has_signal (self->equations) ? search (self, FALSE, NULL) : NULL;
  self->method = method;
  if (rough)
    return guide ? g_steal_pointer (&guide) : accept_start (self);
  for (int p = 0; guide != NULL && p < guide->count; p++)
    if (!guide->on_bound[p])
      start[p] = guide->values[p];
  if (method == DRV_METHOD_MONTE_CARLO)
    return climb (self, start, FALSE, error);

  /* Where the filter cannot even start, the reason is worth more than a search. */
  g_autoptr (DrvTrack) trial = drv_track_new (self, method, start, error);
  DrvProblem problem = drv_nonlinear_get_problem (self);

  return trial ? drv_response_estimate (self->params, &problem, start, self->job, error) : NULL;
}

gboolean
drv_custom_is_slow (const DrvCustom *self)
{
  double k = self->params->n_free, m = self->equations->n_states + self->sample->y.count;

  return k > 0 &&
         (self->method != DRV_METHOD_KALMAN || k * k * m * m * self->sample->n > QUICK_WORK);
}

DrvEstimate *
drv_custom_estimate (DrvCustom *self, gboolean rough, GError **error)
{
  if (self->method == DRV_METHOD_KALMAN && !drv_linear_check (self, error))
    return NULL;
  if (self->params->n_free == 0)
    return accept_start (self);

  g_autoptr (GError) failure = NULL;
  g_autofree double *start = drv_doubles_new (self->params->count, 0);
  DrvEstimate *estimate = self->method >= DRV_METHOD_MONTE_CARLO
                              ? search_simulated (self, rough, &failure)
                              : search (self, !rough, &failure);

  if (estimate != NULL)
    return estimate;

  /* A pass at the starting values names the line or the date. */
  drv_params_get_start (self->params, start);

  g_autoptr (DrvTrack) track = drv_track_new (self, self->method, start, error);
  if (track != NULL)
    g_propagate_error (error, g_steal_pointer (&failure));
  return NULL;
}
