#include "models/custom/drv-response.h"

#include <gsl/gsl_eigen.h>
#include <string.h>

#include "numeric/drv-dense.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-parallel.h"
#include "numeric/drv-random.h"
#include "numeric/drv-stats.h"

#define MAX_PARAMS 12
#define MAX_ROUNDS 25
#define SETTLED_ROUNDS 2
#define SETBACK 2.0      /* a fall in log-likelihood that undoes a move */
#define FIRST_REACH 0.15 /* of an axis, in the optimiser's coordinates */
#define LONGEST_REACH 0.6
#define CURVATURE 4.0    /* wanted along each axis: its ends are then two standard errors out */
#define LONGEST_STEP 1.0 /* in axes */
#define SETTLED 0.25     /* a rise in log-likelihood that is lost in the noise */

typedef struct {
  const DrvParams *params;
  const DrvProblem *problem;
  const DrvJob *job;
  int k, count;
  double centre[MAX_PARAMS];
  double axes[MAX_PARAMS][MAX_PARAMS];
  double curvatures[MAX_PARAMS];               /* along each */
  double last_centre[MAX_PARAMS], last_median; /* of the last cloud that was fitted */
  double *design; /* the quadratic's terms, `count` values each: 1, z, then zᵢzⱼ */
  double *heights;
  gpointer workspaces[DRV_MAX_WORKERS];
} Climb;

static int
count_terms (int k)
{
  return (k + 1) * (k + 2) / 2;
}

static double *
get_term (const Climb *c, int term)
{
  return c->design + (gsize) term * c->count;
}

/* Mirrored pairs in the cube [−1, 1]ᵏ, leaning towards its faces. */
static void
draw_design (const Climb *c, DrvRandom *random)
{
  for (int i = 0; i < c->k; i++) {
    double *z = get_term (c, 1 + i);

    for (int point = 0; point < c->count; point++)
      z[point] = point % 2 ? -z[point - 1] : cos (G_PI * drv_random_uniform (random));
  }
  for (int i = 0, term = 1 + c->k; i < c->k; i++)
    for (int j = 0; j <= i; j++, term++)
      for (int point = 0; point < c->count; point++)
        get_term (c, term)[point] = get_term (c, 1 + i)[point] * get_term (c, 1 + j)[point];
}

static void
measure (gpointer data, int point, int worker)
{
  Climb *c = data;
  g_autofree double *values = drv_doubles_new (c->params->count, 0);
  double coordinates[MAX_PARAMS];

  if (c->workspaces[worker] == NULL)
    c->workspaces[worker] = c->problem->workspace_new (c->problem->data);
  memcpy (coordinates, c->centre, sizeof coordinates);
  for (int i = 0; i < c->k; i++)
    drv_dense_add (coordinates, get_term (c, 1 + i)[point], c->axes[i], c->k);
  drv_params_decode (c->params, coordinates, values);
  c->problem->loglik (c->problem->data, c->workspaces[worker], 1, values, &c->heights[point]);
}

/* Turns the axes to the quadratic's own, whose curvatures and slopes these become. */
static void
turn_axes (Climb *c, const double *coef, double *slopes)
{
  int k = c->k;
  double hessian[MAX_PARAMS * MAX_PARAMS], vectors[MAX_PARAMS * MAX_PARAMS];
  double turned[MAX_PARAMS][MAX_PARAMS] = { { 0 } };
  gsl_matrix_view hessian_view = gsl_matrix_view_array (hessian, k, k);
  gsl_matrix_view vectors_view = gsl_matrix_view_array (vectors, k, k);
  gsl_vector_view curvatures = gsl_vector_view_array (c->curvatures, k);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (k);

  for (int i = 0, term = 1 + k; i < k; i++)
    for (int j = 0; j <= i; j++, term++)
      hessian[i * k + j] = hessian[j * k + i] = -(i == j ? 2 : 1) * coef[term];
  gsl_eigen_symmv (&hessian_view.matrix, &curvatures.vector, &vectors_view.matrix, workspace);
  gsl_eigen_symmv_free (workspace);
  for (int j = 0; j < k; j++) {
    slopes[j] = 0;
    for (int i = 0; i < k; i++) {
      slopes[j] += coef[1 + i] * vectors[i * k + j];
      drv_dense_add (turned[j], vectors[i * k + j], c->axes[i], k);
    }
  }
  memcpy (c->axes, turned, sizeof turned);
}

static void
stretch_axis (Climb *c, int j, double factor)
{
  for (int i = 0; i < c->k; i++)
    c->axes[j][i] *= factor;
  c->curvatures[j] *= factor * factor;
}

/* Returns whether the cloud was already at the peak, and of the right shape. */
static gboolean
move (Climb *c, const double *coef)
{
  double slopes[MAX_PARAMS], rise = 0;
  gboolean shaped = TRUE;

  turn_axes (c, coef, slopes);
  for (int j = 0; j < c->k; j++) {
    double curvature = fmax (c->curvatures[j], CURVATURE / 8);
    double step = CLAMP (slopes[j] / curvature, -LONGEST_STEP, LONGEST_STEP);
    double length = sqrt (drv_dense_dot (c->axes[j], c->axes[j], c->k));
    double factor = fmin (sqrt (CURVATURE / curvature), LONGEST_REACH / length);

    drv_dense_add (c->centre, step, c->axes[j], c->k);
    rise += step * slopes[j] / 2;
    shaped &= factor > 0.55 && factor < 1.8;
    /* While there is far to go, the axis keeps its length. */
    stretch_axis (c, j, CLAMP (factor, fabs (step) < LONGEST_STEP ? 0.4 : 1, 1.5));
  }
  return shaped && rise < SETTLED * (1 + c->k / 3.0);
}

/* Far below the peak the likelihood is neither quadratic nor precise, so points count for less the
 * lower they lie. Returns the median height, or NAN if most points are impossible. */
static double
weigh_points (const Climb *c, double *weights)
{
  int possible = drv_compact (c->heights, c->count, weights);

  if (2 * possible < c->count)
    return NAN;
  drv_sort (weights, possible);

  double top = weights[possible - 1], median = drv_quantile (weights, possible, 0.5);
  for (int point = 0; point < c->count; point++)
    weights[point] = pow (1 + pow ((top - c->heights[point]) / (1 + 2 * (top - median)), 2), -2);
  return median;
}

static gboolean
climb_round (Climb *c, DrvRandom *random)
{
  double *terms[(MAX_PARAMS + 1) * (MAX_PARAMS + 2) / 2];
  g_autofree double *weights = drv_doubles_new (c->count, 0);

  draw_design (c, random);
  drv_parallel_for (c->count, measure, c);
  for (int term = 0; term < count_terms (c->k); term++)
    terms[term] = get_term (c, term);

  double median = weigh_points (c, weights);
  g_autoptr (DrvOls) fit =
      median > c->last_median - SETBACK
          ? drv_ols_new (c->heights, terms, count_terms (c->k), c->count, weights, NULL, NULL)
          : NULL;

  if (fit != NULL) {
    c->last_median = median;
    memcpy (c->last_centre, c->centre, sizeof c->centre);
    return move (c, fit->coef);
  }
  /* The last move went too far, or the cloud is too wide. */
  c->last_median -= SETBACK / 2;
  for (int j = 0; j < c->k; j++) {
    c->centre[j] = (c->centre[j] + c->last_centre[j]) / 2;
    stretch_axis (c, j, 0.6);
  }
  return FALSE;
}

/* The delta method, axis by axis. */
static void
find_errors (const Climb *c, DrvEstimate *estimate)
{
  int n = estimate->count;
  g_autofree double *slope = drv_doubles_new (n, 0);

  for (int j = 0; j < c->k; j++) {
    double coordinates[MAX_PARAMS];

    estimate->singular |= !(c->curvatures[j] > CURVATURE / 40);
    memcpy (coordinates, c->centre, sizeof coordinates);
    drv_dense_add (coordinates, 1e-6, c->axes[j], c->k);
    drv_params_decode (c->params, coordinates, slope);
    drv_dense_add (slope, -1, estimate->values, n);
    for (int p = 0; p < n; p++)
      drv_dense_add (estimate->covariance + p * n, slope[p] * 1e12 / c->curvatures[j], slope, n);
  }
  for (int p = 0; p < n && !estimate->singular; p++)
    if (c->params->slots[p].coordinate >= 0)
      estimate->se[p] = sqrt (estimate->covariance[p * n + p]);
}

DrvEstimate *
drv_estimate_new_blank (const DrvParams *params)
{
  gsize n = params->count;
  DrvEstimate *estimate = g_new0 (DrvEstimate, 1);

  *estimate = (DrvEstimate){ (int) n,
                             NAN,
                             drv_doubles_new (n, 0),
                             drv_doubles_new (n, NAN),
                             drv_doubles_new (n * n, 0),
                             g_new0 (gboolean, n + 1),
                             TRUE };
  return estimate;
}

static DrvEstimate *
conclude (const Climb *c, gboolean converged)
{
  DrvEstimate *estimate = drv_estimate_new_blank (c->params);

  estimate->converged = converged;
  drv_params_decode (c->params, c->centre, estimate->values);
  find_errors (c, estimate);
  return estimate;
}

DrvEstimate *
drv_response_estimate (const DrvParams *params,
                       const DrvProblem *problem,
                       const double *start,
                       const DrvJob *job,
                       GError **error)
{
  if (params->n_free > MAX_PARAMS) {
    drv_set_error (error, "fix",
                   _ ("The particle filter can estimate at most %d parameters. Hold some of them."),
                   MAX_PARAMS);
    return NULL;
  }

  Climb c = { params, problem, job, params->n_free, 2 * count_terms (params->n_free) + 8 };
  g_autofree double *memory = drv_doubles_new ((gsize) (count_terms (c.k) + 1) * c.count, 1);
  DrvRandom random = drv_random_make (drv_job_get_seed (job), 4);
  int settled = 0;

  c.heights = memory;
  c.design = memory + c.count;
  drv_params_encode (params, start, c.centre);
  memcpy (c.last_centre, c.centre, sizeof c.centre);
  c.last_median = -INFINITY;
  for (int i = 0; i < c.k; i++)
    c.axes[i][i] = FIRST_REACH;
  for (int round = 0; round < MAX_ROUNDS && settled < SETTLED_ROUNDS && !drv_job_is_cancelled (job);
       round++) {
    drv_job_report (job, _ ("Maximising the likelihood"), round / (round + 3.0));
    settled += climb_round (&c, &random);
  }
  for (int i = 0; i < DRV_MAX_WORKERS; i++)
    g_clear_pointer (&c.workspaces[i], problem->workspace_free);
  return drv_job_check (job, error) ? conclude (&c, settled > 0) : NULL;
}
