/* Finding the highest peak of the likelihood.
 *
 * An ARMA(p, q) contains the ARMA(p − 1, q − 1) along a ridge, where its two polynomials share a
 * factor. The peaks that a single climb misses lie just off such ridges: a pair of roots that
 * nearly cancel, and so carve a narrow peak or trough into the spectrum. So the smaller models are
 * fitted first, and such pairs are added to them: real ones, and complex ones at the frequencies
 * where they help most. Random starts and the estimator's search of the edges do the rest. */
#include <string.h>

#include "models/arima/drv-arima.h"

#define MAX_STEPS_DOWN 4
#define MAX_FREQUENCIES 256
/* The multiplications that a search may spend on each kind of start: some tenths of a second. */
#define BUDGET 1e9

typedef struct {
  double ar, ma; /* inverse roots, or their moduli */
} Pair;

static const Pair real_pairs[] = {
  { 0.9, 0.99 }, { -0.9, -0.99 }, { 0.97, 0.85 }, { -0.95, -0.85 }, { 0.5, 0.3 }, { -0.5, -0.3 },
};
static const Pair complex_pairs[] = { { 0.96, 0.999 },
                                      { 0.99, 0.96 },
                                      { 0.85, 0.97 },
                                      { 0.9, 0.8 } };

const char *const drv_arima_prefixes[DRV_ARMA_N_PARTS] = { "ar", "ma", "sar", "sma" };

/* The values that a smaller model peaked at. */
typedef struct {
  DrvArimaOrders orders;
  double values[DRV_ARIMA_MAX_VALUES];
  gboolean found;
} Peak;

typedef struct {
  DrvArimaFit *fit;
  DrvProblem problem;
  GArray *starts;
  int count;      /* of values in a start */
  int affordable; /* climbs */
} Plan;

static gboolean
declare_params (DrvArimaFit *fit, GError **error)
{
  static const char *const labels[DRV_ARMA_N_PARTS] = {
    N_ ("Autoregression, lag"),
    N_ ("Moving average, lag"),
    N_ ("Seasonal autoregression, lag"),
    N_ ("Seasonal moving average, lag"),
  };

  fit->params = drv_params_new ();
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    drv_params_add_polynomial (fit->params, drv_arima_prefixes[part], _ (labels[part]),
                               fit->likelihood.orders.order[part],
                               drv_arma_part_is_ar (part) ? 1 : -1);
  return drv_params_apply_fixes (fit->params, fit->likelihood.design->model->job, error);
}

/* Multiplies a polynomial by 1 − 2ρ·cos ω·B + ρ²B², or with no ω by 1 − ρB. Its top coefficients
 * must be zero. */
static void
add_factor (const DrvArimaOrders *orders,
            DrvArmaPart part,
            double rho,
            double omega,
            double *values)
{
  double *c = values + drv_arima_orders_find (orders, part);
  double sign = drv_arma_part_is_ar (part) ? -1 : 1;
  double first = isnan (omega) ? -rho : -2 * rho * cos (omega);
  double second = isnan (omega) ? 0 : rho * rho;

  for (int k = orders->order[part] - 1; k >= 0; k--)
    c[k] += first * (k > 0 ? c[k - 1] : sign) + second * (k > 1 ? c[k - 2] : k > 0 ? sign : 0);
}

/* A smaller model's peak, times a pair of factors in the polynomial `ar` and its partner. */
static void
enlarge (const Plan *plan, const Peak *peak, DrvArmaPart ar, Pair pair, double omega, double *start)
{
  const DrvArimaOrders *orders = &plan->fit->likelihood.orders;

  memset (start, 0, plan->count * sizeof (double));
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    memcpy (start + drv_arima_orders_find (orders, part),
            peak->values + drv_arima_orders_find (&peak->orders, part),
            peak->orders.order[part] * sizeof (double));
  add_factor (orders, ar, pair.ar, omega, start);
  add_factor (orders, ar + 1, pair.ma, omega, start);
}

static void
add_start (Plan *plan, const double *start)
{
  g_array_append_vals (plan->starts, start, plan->count);
  plan->problem.n_starts++;
}

static void
add_real_pairs (Plan *plan, const Peak *peak, DrvArmaPart ar)
{
  double start[DRV_ARIMA_MAX_VALUES];

  for (int i = 0; i < MIN ((int) G_N_ELEMENTS (real_pairs), plan->affordable) && peak->found; i++) {
    enlarge (plan, peak, ar, real_pairs[i], NAN, start);
    add_start (plan, start);
  }
}

/* Takes the highest local maximum out of `heights`, with its slopes. Returns its place, or −1. */
static int
take_summit (double *heights, int n)
{
  int top = -1;

  for (int i = 0; i < n; i++)
    if (isfinite (heights[i]) && (top < 0 || heights[i] > heights[top]))
      top = i;
  if (top < 0)
    return -1;

  int first = top, last = top;
  while (first > 0 && heights[first - 1] <= heights[first])
    first--;
  while (last < n - 1 && heights[last + 1] <= heights[last])
    last++;
  for (int i = first; i <= last; i++)
    heights[i] = NAN;
  return top;
}

static void
add_complex_pairs (Plan *plan, const Peak *peak, int n_each)
{
  const DrvProblem *problem = &plan->problem;
  int n = MIN (plan->fit->likelihood.design->data.n, MIN (MAX_FREQUENCIES, 8 * plan->affordable));
  g_autofree double *points = drv_doubles_new ((gsize) n * plan->count, 0);
  double heights[MAX_FREQUENCIES];

  if (!peak->found)
    return;

  gpointer workspace = problem->workspace_new (problem->data);
  for (int shape = 0; shape < MIN ((int) G_N_ELEMENTS (complex_pairs), plan->affordable); shape++) {
    for (int i = 0; i < n; i++)
      enlarge (plan, peak, DRV_ARMA_AR, complex_pairs[shape], G_PI * (i + 0.5) / n,
               points + i * plan->count);
    for (int i = 0; i < n; i += problem->batch)
      problem->loglik (problem->data, workspace, MIN (problem->batch, n - i),
                       points + i * plan->count, heights + i);
    for (int i = 0, top; i < n_each && (top = take_summit (heights, n)) >= 0; i++)
      add_start (plan, points + top * plan->count);
  }
  problem->workspace_free (workspace);
}

static void
clear_plan (Plan *plan)
{
  g_clear_pointer (&plan->starts, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Plan, clear_plan)

/* The first start is white noise. */
static gboolean
begin_plan (Plan *plan, DrvArimaFit *fit, GError **error)
{
  double start[DRV_ARIMA_MAX_VALUES];

  if (!declare_params (fit, error))
    return FALSE;

  int n_free = fit->params->n_free;
  double climb = drv_arima_likelihood_get_cost (&fit->likelihood) * (15 + 8 * n_free) *
                 ceil ((n_free + 1.0) / DRV_MAX_LANES);

  *plan = (Plan){ fit, drv_arima_likelihood_get_problem (&fit->likelihood),
                  g_array_new (FALSE, FALSE, sizeof (double)), fit->params->count,
                  (int) CLAMP (BUDGET / climb, 2, 1000) };
  plan->problem.no_probing = plan->problem.no_errors = TRUE;
  drv_params_get_start (fit->params, start);
  add_start (plan, start);
  return TRUE;
}

static gboolean
carry_out (Plan *plan, GError **error)
{
  DrvArimaFit *fit = plan->fit;

  plan->problem.starts = (const double *) (gpointer) plan->starts->data;
  fit->estimate =
      drv_estimate_new (fit->params, &plan->problem, fit->likelihood.design->model->job, error);
  return fit->estimate != NULL;
}

/* Fits the model with `steps` fewer lags in the polynomial `ar` and its partner. `smaller` is
 * optional, and has the peaks of the two models below that one. */
static void
find_smaller (const Plan *whole, DrvArmaPart ar, int steps, const Peak *smaller, Peak *peak)
{
  g_auto (DrvArimaFit) fit = { whole->fit->likelihood };
  g_auto (Plan) plan = { 0 };

  fit.likelihood.orders.order[ar] -= steps;
  fit.likelihood.orders.order[ar + 1] -= steps;
  if (!begin_plan (&plan, &fit, NULL))
    return;
  if (smaller != NULL) {
    add_real_pairs (&plan, &smaller[0], ar);
    add_complex_pairs (&plan, &smaller[1], 1);
  }
  peak->orders = fit.likelihood.orders;
  peak->found = carry_out (&plan, NULL);
  if (peak->found)
    memcpy (peak->values, fit.estimate->values, plan.count * sizeof (double));
}

/* How many factors the polynomial `ar` and its partner could share; none if either is held. */
static int
count_shared (const DrvArimaFit *fit, DrvArmaPart ar)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;

  for (int i = drv_arima_orders_find (orders, ar); i < drv_arima_orders_find (orders, ar + 2); i++)
    if (fit->params->slots[i].coordinate < 0)
      return 0;
  return MIN (orders->order[ar], orders->order[ar + 1]);
}

static void
add_cancelling_starts (Plan *plan)
{
  Peak below[MAX_STEPS_DOWN + 2] = { 0 }, seasonal = { 0 };
  int depth = MIN (count_shared (plan->fit, DRV_ARMA_AR), MAX_STEPS_DOWN);

  for (int steps = depth; steps > 0; steps--)
    find_smaller (plan, DRV_ARMA_AR, steps, below + steps, &below[steps - 1]);
  add_real_pairs (plan, &below[0], DRV_ARMA_AR);
  add_complex_pairs (plan, &below[1], CLAMP (plan->affordable / 8, 1, 3));
  if (count_shared (plan->fit, DRV_ARMA_SEASONAL_AR) > 0)
    find_smaller (plan, DRV_ARMA_SEASONAL_AR, 1, NULL, &seasonal);
  add_real_pairs (plan, &seasonal, DRV_ARMA_SEASONAL_AR);
}

/* An autoregression has one peak, unless gaps hide its sign. A moving average of order one has at
 * most one more, on the unit circle. Held values rule out the starts from smaller models, and can
 * put white noise out of reach. */
static int
count_random_starts (const Plan *plan, DrvArimaEffort effort)
{
  const DrvArmaData *data = &plan->fit->likelihood.design->data;
  const int *order = plan->fit->likelihood.orders.order;
  int n_ma = order[DRV_ARMA_MA] + order[DRV_ARMA_SEASONAL_MA];
  gboolean awkward = plan->fit->params->n_free < plan->count || 4 * data->n_gaps > data->n;
  gboolean rugged =
      n_ma > 0 && (n_ma < plan->count || MAX (order[DRV_ARMA_MA], order[DRV_ARMA_SEASONAL_MA]) > 1);

  if (effort == DRV_ARIMA_GLANCE)
    return awkward ? 4 : 0;
  if (awkward)
    return 12 * plan->fit->params->n_free;
  return rugged ? 4 + 16 * MAX (plan->count - 5, 0) : 0;
}

gboolean
drv_arima_search (DrvArimaFit *fit, DrvArimaEffort effort, GError **error)
{
  const int *order = fit->likelihood.orders.order;
  g_auto (Plan) plan = { 0 };

  if (!begin_plan (&plan, fit, error))
    return FALSE;

  int n_random = count_random_starts (&plan, effort);
  plan.problem.max_climbs = MIN (n_random, plan.affordable);
  plan.problem.min_climbs = MIN (plan.problem.max_climbs, 12);
  if (effort > DRV_ARIMA_GLANCE) {
    add_cancelling_starts (&plan);
    plan.problem.no_probing = order[DRV_ARMA_MA] + order[DRV_ARMA_SEASONAL_MA] == 0;
  }
  plan.problem.no_errors = effort < DRV_ARIMA_FINAL;
  return carry_out (&plan, error);
}
