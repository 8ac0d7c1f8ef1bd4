#include "models/switching/drv-peaks.h"

#include "numeric/drv-bfgs.h"
#include "numeric/drv-isa.h"
#include "numeric/drv-parallel.h"

#define SAME_PEAK 5e-3 /* in log-likelihood */
/* Chance alone seldom lifts a thin peak this far above the others. */
#define THIN_MARGIN 6
/* Peaks this far below the best say little about whether a higher one is hiding. */
#define FOOTHILLS 4
#define FEWEST_STARTS 12
#define MAX_ROUNDS 8
/* Beyond this many rows the peaks are few and each climb is dear, so the rounds shrink. */
#define ORDINARY_LENGTH 1000
/* The normal densities that a search may evaluate unasked: some seconds' worth. */
#define BUDGET 1.5e9

typedef struct {
  double height;
  DrvPeakFaults faults;
} Peak;

typedef struct {
  const DrvLandscape *landscape;
  const DrvParams *params;
  const DrvJob *job;
  gpointer workspaces[DRV_MAX_WORKERS];
  Peak *peaks;
  double *values; /* for each peak */
  int n_done, n_planned, progress;
} Search;

typedef struct {
  const Search *search;
  gpointer workspace;
  double *values; /* a batch of them */
} Climber;

static void
clear_search (Search *s)
{
  for (int i = 0; i < DRV_MAX_WORKERS; i++)
    g_clear_pointer (&s->workspaces[i], s->landscape->problem.workspace_free);
  g_free (s->peaks);
  g_free (s->values);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Search, clear_search)

static gpointer
get_workspace (Search *s, int worker)
{
  const DrvProblem *problem = &s->landscape->problem;

  if (s->workspaces[worker] == NULL)
    s->workspaces[worker] = problem->workspace_new (problem->data);
  return s->workspaces[worker];
}

static double *
get_values (const Search *s, int peak)
{
  return s->values + (gsize) peak * s->params->count;
}

static void
evaluate (gpointer data, int count, const double *points, double *heights)
{
  const Climber *climber = data;
  const DrvParams *params = climber->search->params;
  const DrvProblem *problem = &climber->search->landscape->problem;

  for (int done = 0; done < count; done += problem->batch) {
    int size = MIN (problem->batch, count - done);
    gboolean possible[DRV_MAX_LANES], wanted = !drv_job_is_cancelled (climber->search->job);

    for (int i = 0; i < size; i++)
      possible[i] = wanted && drv_params_decode (params, points + (done + i) * params->n_free,
                                                 climber->values + i * params->count);
    if (wanted)
      problem->loglik (problem->data, climber->workspace, size, climber->values, heights + done);
    for (int i = 0; i < size; i++)
      if (!possible[i] || !isfinite (heights[done + i]))
        heights[done + i] = -INFINITY;
  }
}

static void
climb_task (gpointer data, int task, int worker)
{
  Search *s = data;
  const DrvLandscape *landscape = s->landscape;
  const DrvProblem *problem = &landscape->problem;
  int index = s->n_done + task;
  Peak *peak = &s->peaks[index];

  *peak = (Peak){ -INFINITY, DRV_PEAK_COLLAPSED };
  if (drv_job_is_cancelled (s->job))
    return;

  g_autofree double *batch = drv_doubles_new ((gsize) problem->batch * s->params->count, 0);
  g_autofree double *point = drv_doubles_new (s->params->n_free, 0);
  Climber climber = { s, get_workspace (s, worker), batch };
  DrvSurface surface = { s->params->n_free, problem->batch, evaluate, &climber, s->job };
  DrvRandom random = drv_random_make (drv_job_get_seed (s->job), index);
  double *values = get_values (s, index);

  drv_params_get_start (s->params, values);
  landscape->start (problem->data, climber.workspace, index, &random, values);
  drv_params_encode (s->params, values, point);
  peak->height = drv_bfgs_climb (&surface, point, DRV_CLIMB_ROUGH, NULL);
  drv_params_decode (s->params, point, values);
  if (isfinite (peak->height))
    peak->faults = landscape->judge (problem->data, climber.workspace, values);
  drv_job_report (s->job, _ ("Maximising the likelihood"),
                  (g_atomic_int_add (&s->progress, 1) + 1.0) / (s->n_planned + 1));
}

static double
get_merit (const Peak *peak)
{
  return peak->height - (peak->faults & DRV_PEAK_THIN ? THIN_MARGIN : 0);
}

/* The best peak that has none of these faults, or −1. */
static int
find_without (const Search *s, DrvPeakFaults faults)
{
  int best = -1;

  for (int i = 0; i < s->n_done; i++)
    if (!(s->peaks[i].faults & faults) &&
        (best < 0 || get_merit (&s->peaks[i]) > get_merit (&s->peaks[best])))
      best = i;
  return best;
}

static int
find_best (const Search *s)
{
  int ordered = find_without (s, DRV_PEAK_COLLAPSED | DRV_PEAK_UNORDERED);

  return ordered >= 0 ? ordered : find_without (s, DRV_PEAK_COLLAPSED);
}

static int
count_agreeing (const Search *s, int best)
{
  int count = 0;

  for (int i = 0; i < s->n_done; i++)
    count += s->peaks[i].faults == s->peaks[best].faults &&
             fabs (s->peaks[i].height - s->peaks[best].height) < SAME_PEAK;
  return count;
}

/* The share of climbs that ended at a peak which no other reached estimates the chance that the
 * next one finds a new peak (Good 1953). */
static gboolean
is_explored (const Search *s)
{
  int best = find_best (s), n_lone = 0;

  if (best < 0 || count_agreeing (s, best) < 4)
    return FALSE;
  for (int i = 0; i < s->n_done; i++)
    n_lone += !(s->peaks[i].faults & DRV_PEAK_COLLAPSED) &&
              get_merit (&s->peaks[i]) > get_merit (&s->peaks[best]) - FOOTHILLS &&
              count_agreeing (s, i) == 1;
  return n_lone <= s->n_done / 50;
}

/* A climb takes about as many steps as there are parameters, each with as many evaluations. */
static int
count_affordable_climbs (const DrvLandscape *landscape)
{
  double n_free = landscape->regimes->inner->n_free;
  double cost = n_free * n_free * landscape->regimes->data->n * landscape->row_cost;

  return (int) fmax (BUDGET / fmax (cost, 1), FEWEST_STARTS);
}

/* A draft, and a search for no result of its own, stop after the first round. */
static void
explore (Search *s, const DrvLandscape *landscape, DrvResult *result)
{
  const DrvSwitching *data = landscape->regimes->data;
  int asked = drv_spec_get_int (data->job->spec, "starts", 0);
  int usual = landscape->n_starts * ORDINARY_LENGTH / MAX (data->n, ORDINARY_LENGTH);
  int affordable = count_affordable_climbs (landscape);
  int round = asked > 0 ? asked : CLAMP (usual, FEWEST_STARTS, affordable);
  int n_rounds = asked > 0 || result == NULL ? 1 : MIN (affordable / round, MAX_ROUNDS);

  *s = (Search){ landscape, landscape->regimes->inner, data->job };
  s->peaks = g_new (Peak, round * n_rounds);
  s->values = drv_doubles_new ((gsize) round * n_rounds * s->params->count, 0);
  do {
    s->n_planned += round;
    drv_parallel_for (round, climb_task, s);
    s->n_done += round;
  } while (--n_rounds > 0 && !is_explored (s) && !drv_job_is_cancelled (s->job) &&
           !(find_best (s) >= 0 && drv_job_defer (s->job, result)));
}

double
drv_peaks_find_height (const DrvLandscape *landscape)
{
  g_auto (Search) s = { landscape };

  explore (&s, landscape, NULL);

  int best = find_best (&s);
  return best < 0 ? -INFINITY : s.peaks[best].height;
}

/* A rough climb can stall on its way up to a collapse, so the polished peak is judged again. */
static DrvEstimate *
polish (Search *s, int peak)
{
  DrvProblem problem = s->landscape->problem;

  problem.starts = get_values (s, peak);
  problem.n_starts = 1;
  problem.no_probing = TRUE;

  g_autoptr (DrvEstimate) estimate = drv_estimate_new (s->params, &problem, s->job, NULL);
  if (estimate == NULL)
    return NULL;

  g_autofree double *values = drv_doubles_dup (estimate->values, estimate->count);
  if (s->landscape->judge (problem.data, get_workspace (s, 0), values) & DRV_PEAK_COLLAPSED)
    return NULL;
  estimate->n_climbs = s->n_done;
  estimate->n_agreeing = count_agreeing (s, peak);
  return g_steal_pointer (&estimate);
}

static void
report_order (const Search *s, int best, DrvResult *result)
{
  double ratio = drv_spec_get_number (s->job->spec, "variance-ratio", NAN);
  double gain = s->peaks[find_without (s, DRV_PEAK_COLLAPSED)].height - s->peaks[best].height;

  if (s->peaks[best].faults & DRV_PEAK_UNORDERED)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The regimes are not in their usual order: what is held decides their "
                            "numbers."));
  if (gain > SAME_PEAK) {
    DrvNote *note = drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
        _ ("The log-likelihood would be %s higher if what is held applied to another regime."),
        drv_number_display (gain, 3).text);

    if (!isnan (ratio))
      note->action = drv_action_new (_ ("Invert the Ratio"), "variance-ratio",
                                     drv_number_to_text (1 / ratio).text, NULL);
  }
}

static void
report_doubts (const Search *s, int best, DrvResult *result)
{
  double highest_thin = -INFINITY;
  int n_collapsed = 0;

  for (int i = 0; i < s->n_done; i++) {
    n_collapsed += (s->peaks[i].faults & DRV_PEAK_COLLAPSED) != 0;
    if (s->peaks[i].faults == DRV_PEAK_THIN)
      highest_thin = fmax (highest_thin, s->peaks[i].height);
  }
  if (s->peaks[best].faults & DRV_PEAK_THIN)
    drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
        _ ("This maximum rests on a few values, and may be an accident of theirs."));
  else if (highest_thin > s->peaks[best].height + SAME_PEAK)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("A peak whose log-likelihood is %s higher was passed over, because it "
                            "rests on a few values."),
                         drv_number_display (highest_thin - s->peaks[best].height, 2).text);
  if (n_collapsed > 0.75 * s->n_done)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("From %d of %d starts a regime collapsed onto a few points. Look for "
                            "outliers or equal values, or try a simpler model."),
                         n_collapsed, s->n_done)
        ->action = drv_switching_offer_common_variance (s->landscape->regimes->data);
  if (count_agreeing (s, best) == 1 && s->n_done > 1)
    drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
        _ ("Only one of %d starts reached this maximum, so there may be a higher one."), s->n_done)
        ->action = drv_action_new (_ ("Search Longer"), "starts",
                                   drv_number_to_text (MIN (4 * s->n_done, 100000)).text, NULL);
}

static void
refuse_collapse (const Search *s, GError **error)
{
  const DrvRegimes *regimes = s->landscape->regimes;

  drv_set_error (error, "variance",
                 _ ("The data does not support %d regimes: from all %d starts, one collapsed onto "
                    "a few points or onto equal values. Try one variance, fewer regimes or fewer "
                    "regressors that switch."),
                 regimes->count, s->n_done);
  drv_error_offer (error, drv_switching_offer_common_variance (regimes->data));
}

DrvEstimate *
drv_peaks_estimate (const DrvLandscape *landscape, DrvResult *result, GError **error)
{
  const DrvRegimes *regimes = landscape->regimes;
  g_auto (Search) s = { landscape };

  if (regimes->inner->n_free == 0)
    return drv_estimate_new (regimes->inner, &landscape->problem, regimes->data->job, error);

  explore (&s, landscape, result);
  for (int best = find_best (&s); drv_job_check (s.job, error); best = find_best (&s)) {
    if (best < 0) {
      refuse_collapse (&s, error);
      return NULL;
    }

    DrvEstimate *estimate = polish (&s, best);
    if (estimate != NULL) {
      report_order (&s, best, result);
      if (!result->draft)
        report_doubts (&s, best, result);
      return estimate;
    }
    s.peaks[best].faults = DRV_PEAK_COLLAPSED;
  }
  return NULL;
}
