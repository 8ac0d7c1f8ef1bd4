/* Maximum likelihood for the factors, and the likelihood's profile along each. */
#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "models/discount/drv-discount.h"

#define SCREENED_PER_FACTOR 96
#define SCREENED_QUICKLY 16
#define MAX_CLIMBS 16

#define PROFILE_POINTS 40
#define PROFILE_DEPTH 20 /* how far below its top a profile is drawn */
#define MAX_PROFILES 24

static gpointer
create_runner (gconstpointer dlm)
{
  return drv_dlm_runner_new (dlm, drv_isa_get ());
}

static void
score (gconstpointer dlm, gpointer runner, int count, const double *factors, double *logliks)
{
  drv_dlm_runner_score (runner, count, factors, logliks);
}

/* Usual factors are nearly always high, and the filter breaks down over much of the rest of their
 * range. Those of interventions are often on a bound. */
static double
draw_factor (const DrvDiscount *self, int place, DrvRandom *random)
{
  double u = drv_random_uniform (random);

  if (place < self->n_usual)
    return drv_discount_from_position (sqrt (u));
  return DRV_DISCOUNT_LOWEST + (1 - DRV_DISCOUNT_LOWEST) * (1 - 0.98 * cos (G_PI * u)) / 2;
}

/* The best `n_starts` of `count` points, the first two of which are the customary factors and
 * factors of nearly 1, at which the filter holds up longest. */
static double *
screen_starts (const DrvDiscount *self, int count, int n_starts)
{
  const DrvParams *params = self->params;
  int k = params->count;
  g_autofree double *points = drv_doubles_new ((gsize) count * k, 0);
  g_autofree double *logliks = drv_doubles_new (count, 0);
  g_autofree size_t *best = g_new (size_t, n_starts);
  double *starts = drv_doubles_new ((gsize) n_starts * k, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (self->job), 0);

  for (int i = 0; i < count; i++) {
    drv_params_get_start (params, points + i * k);
    for (int p = 0; p < k && i > 0; p++)
      if (params->slots[p].coordinate >= 0)
        points[i * k + p] = i == 1 ? 0.999 : draw_factor (self, p, &random);
  }
  drv_dlm_score (&self->dlm, count, points, logliks, NULL);
  gsl_sort_largest_index (best, n_starts, logliks, 1, count);
  for (int i = 0; i < n_starts; i++)
    memcpy (starts + i * k, points + best[i] * k, k * sizeof (double));
  return starts;
}

/* Names the date and the factors at which the filter gives up. */
static void
explain_breakdown (const DrvDiscount *self, const double *factors, GError **error)
{
  const DrvSample *sample = self->sample;
  g_autoptr (DrvDlmTrack) track = drv_dlm_track_new (&self->dlm, factors);
  int t = 0;

  while (t < sample->n - 1 && isfinite (track->forecast.mean[t + 1]))
    t++;
  drv_set_error (error, "discount",
                 _ ("The filter breaks down at %s: its variances grow beyond what can be computed. "
                    "Try discount factors nearer 1, or a smaller prior variance."),
                 drv_date_display (sample->frequency, sample->ticks[t]).text);
}

DrvEstimate *
drv_discount_maximise (const DrvDiscount *self, gboolean quick, GError **error)
{
  int n_free = self->params->n_free;
  int n_starts = quick || n_free == 0 ? 1 : MIN (2 * n_free + 2, MAX_CLIMBS);
  int n_screened = (quick ? SCREENED_QUICKLY : SCREENED_PER_FACTOR) * MIN (n_free, MAX_CLIMBS);
  g_autofree double *starts = screen_starts (self, MAX (n_screened, 1), n_starts);
  DrvProblem problem = { .loglik = score,
                         .data = &self->dlm,
                         .workspace_new = create_runner,
                         .workspace_free = (GDestroyNotify) drv_dlm_runner_free,
                         .batch = drv_isa_get_lanes (drv_isa_get ()),
                         .starts = starts,
                         .n_starts = n_starts,
                         .no_probing = quick,
                         .no_errors = quick };
  DrvEstimate *estimate = drv_estimate_new (self->params, &problem, self->job, NULL);

  if (estimate == NULL && drv_job_check (self->job, error))
    explain_breakdown (self, starts, error);
  return estimate;
}

/* Moves factor `other` of every point a step up or down, where that is better. Steps are in the log
 * of its distance from just above 1. */
static void
improve (const DrvDlm *dlm, int other, double step, double *points, double *logliks)
{
  const double ceiling = 1.004;
  int k = dlm->n_factors;
  g_autofree double *trials = drv_doubles_new (2 * PROFILE_POINTS * k, 0);
  double heights[2 * PROFILE_POINTS];

  for (int i = 0; i < 2 * PROFILE_POINTS; i++) {
    double *trial = memcpy (trials + i * k, points + i / 2 * k, k * sizeof (double));
    double moved = ceiling - (ceiling - trial[other]) * exp (i % 2 ? step : -step);

    trial[other] = CLAMP (moved, DRV_DISCOUNT_LOWEST, 1);
  }
  drv_dlm_score (dlm, 2 * PROFILE_POINTS, trials, heights, NULL);
  for (int i = 0; i < 2 * PROFILE_POINTS; i++) {
    if (heights[i] > logliks[i / 2]) {
      logliks[i / 2] = heights[i];
      points[i / 2 * k + other] = trials[i * k + other];
    }
  }
}

/* Along a usual factor, the other usual ones that are free are maximised again, for all points at
 * once. Everything else stays at `factors`, which is itself one of the points. */
static void
trace_profile (const DrvDiscount *self,
               const double *factors,
               int place,
               double *grid,
               double *logliks)
{
  /* Short steps come first, to find a narrow ridge before a long one leaves it for a lower peak. */
  static const double steps[] = { 0.2, 0.1, 0.05, 0.025, 2, 1, 0.5, 0.25, 0.12, 0.06, 0.03, 0.015 };
  int k = self->params->count;
  int own = (int) lround (drv_discount_to_position (factors[place]) * (PROFILE_POINTS - 1));
  g_autofree double *points = drv_doubles_new (PROFILE_POINTS * k, 0);

  for (int i = 0; i < PROFILE_POINTS; i++) {
    grid[i] = i == own ? factors[place] : drv_discount_from_position (i / (PROFILE_POINTS - 1.0));
    memcpy (points + i * k, factors, k * sizeof (double));
    points[i * k + place] = grid[i];
  }
  drv_dlm_score (&self->dlm, PROFILE_POINTS, points, logliks, NULL);
  for (gsize round = 0; round < G_N_ELEMENTS (steps) && place < self->n_usual; round++)
    for (int other = 0; other < self->n_usual; other++)
      if (other != place && self->params->slots[other].coordinate >= 0)
        improve (&self->dlm, other, steps[round], points, logliks);
}

static void
draw_profile (DrvChart *chart, const DrvColumn *grid, const DrvColumn *logliks, double factor)
{
  DrvPanel *panel = drv_chart_add_panel (chart, grid->label);
  double top = -INFINITY, bottom = INFINITY;

  for (int i = 0; i < logliks->length; i++) {
    top = fmax (top, logliks->values[i]);
    bottom = fmin (bottom, logliks->values[i]);
  }
  if (bottom < top - PROFILE_DEPTH) {
    panel->y_min = top - PROFILE_DEPTH;
    panel->y_max = top + PROFILE_DEPTH / 10.0;
  }
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, factor, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_LINE, grid, logliks, DRV_COLOUR_SERIES, NULL);
}

void
drv_discount_report_profiles (const DrvDiscount *self, const double *factors, DrvResult *result)
{
  const char *title = _ ("Likelihood profiles");
  DrvTable *table =
      drv_result_add_table (result, "profile", title, DRV_PAGE_ESTIMATES, PROFILE_POINTS);
  DrvChart *chart =
      drv_result_add_chart (result, "profile", title, DRV_PAGE_ESTIMATES, self->n_usual);

  table->folded = TRUE;
  for (int p = 0; p < MIN (self->params->count, MAX_PROFILES); p++) {
    const DrvParamInfo *info = &self->params->slots[p].info;
    g_autofree char *name = g_strconcat (info->name, "_loglik", NULL);
    double grid[PROFILE_POINTS], logliks[PROFILE_POINTS];

    trace_profile (self, factors, p, grid, logliks);

    const DrvColumn *x = drv_table_add_numbers (table, info->name, info->label, grid);
    draw_profile (chart, x, drv_table_add_numbers (table, name, _ ("Log-likelihood"), logliks),
                  factors[p]);
  }
}
