#include "models/regression/drv-ranking.h"

#include "core/drv-formula.h"
#include "models/common/drv-suggest.h"

#define MAX_SHOWN 12

typedef struct {
  const char *name;
  double r_squared; /* averaged over the coefficients that vary */
} Candidate;

typedef struct {
  const DrvRegression *regression;
  const DrvRolling *rolling;
  int window;
  GArray *candidates;
} Ranking;

/* A candidate's values on the sample, less their mean; NULL if it has gaps there. */
static double *
load (const DrvRegression *regression, const char *name, double *mean)
{
  const DrvDataset *dataset = regression->job->dataset;
  g_autofree double *all = drv_formula_evaluate (name, dataset, dataset->n_rows, NULL, NULL);

  if (all == NULL)
    return NULL;

  g_autofree double *z = drv_doubles_dup (all + regression->sample->first_row, regression->n);
  *mean = drv_mean (z, regression->n);
  for (int t = 0; t < regression->n; t++)
    if (!isfinite (z[t] -= *mean))
      return NULL;
  return g_steal_pointer (&z);
}

/* Dated at the window's end. */
static double *
average_windows (const Ranking *self, const double *z)
{
  double *means = drv_doubles_new (self->regression->n, NAN);
  double sum = 0;

  for (int t = 0; t < self->regression->n; t++) {
    sum += z[t] - (t >= self->window ? z[t - self->window] : 0);
    if (t >= self->window - 1)
      means[t] = sum / self->window;
  }
  return means;
}

/* NAN if either series stands still; for the means, that is judged against z's own variance. */
static double
find_r_squared (const double *path, const double *means, double z_variance, int n)
{
  double centres[2] = { 0 }, bb = 0, bz = 0, zz = 0;
  int count = 0;

  for (int t = 0; t < n; t++) {
    if (isnan (path[t] + means[t]))
      continue;

    double b = path[t] - centres[0], z = means[t] - centres[1];
    double keep = count / (count + 1.0);

    count++;
    centres[0] += b / count;
    centres[1] += z / count;
    bb += keep * b * b;
    bz += keep * b * z;
    zz += keep * z * z;
  }
  return count > 2 && zz > 1e-20 * count * z_variance ? bz / bb * bz / zz : NAN;
}

static gboolean
is_ranked (const DrvRegression *regression, int j)
{
  return regression->varies[j] && regression->design->terms[j].column >= 0;
}

static void
consider (const Ranking *self, const char *name)
{
  const DrvRegression *regression = self->regression;
  double mean, each[DRV_REGRESSION_MAX_TERMS];
  g_autofree double *z = load (regression, name, &mean);

  if (z == NULL)
    return;

  double variance = drv_variance (z, regression->n);
  if (!(variance > 1e-24 * mean * mean))
    return;

  g_autofree double *means = average_windows (self, z);
  for (int j = 0; j < regression->k; j++)
    each[j] = is_ranked (regression, j) ? find_r_squared (self->rolling->paths[j].filtered.mean,
                                                          means, variance, regression->n)
                                        : NAN;

  Candidate candidate = { name, drv_mean (each, regression->k) };
  if (isfinite (candidate.r_squared))
    g_array_append_val (self->candidates, candidate);
}

static gboolean
is_chosen (const Ranking *self, const char *name)
{
  return g_strv_contains (drv_spec_get_list (self->regression->job->spec, "z"), name);
}

static int
compare_candidates (gconstpointer a, gconstpointer b)
{
  double first = ((const Candidate *) a)->r_squared, second = ((const Candidate *) b)->r_squared;

  return (first < second) - (first > second);
}

/* What y is made of would explain the coefficients only by explaining y. */
static void
rank (const Ranking *self)
{
  const DrvJob *job = self->regression->job;
  int count = drv_dataset_get_n_variables (job->dataset);

  for (int i = 0; i < self->regression->sample->z.count; i++)
    consider (self, self->regression->sample->z.names[i]);
  for (int i = 0; i < count && !drv_job_is_cancelled (job); i++) {
    const char *name = drv_dataset_get_variable (job->dataset, i)->name;

    if (!is_chosen (self, name) && !drv_suggest_is_in_y (job->spec, name))
      consider (self, name);
  }
  if (!is_chosen (self, "t") && drv_dataset_lookup (job->dataset, "t") == NULL)
    consider (self, "t");
  g_array_sort (self->candidates, compare_candidates);
}

/* The F test of this z alone. Overlapping windows give the R² no law of its own. */
static DrvTest
test_candidate (const DrvRegression *regression, const char *name)
{
  const DrvDesign *design = regression->design;
  double mean;
  g_autofree double *z = load (regression, name, &mean);
  int k = design->k;

  for (int j = 0; j < regression->k; j++)
    k += regression->varies[j];

  g_autofree DrvRunning *fit = drv_running_new (k);
  for (int t = 0; t < regression->n && !drv_job_is_cancelled (regression->job); t++) {
    int filled = 0;

    if (isnan (design->y[t]))
      continue;
    for (; filled < design->k; filled++)
      fit->row[filled] = design->x[filled][t];
    for (int j = 0; j < regression->k; j++)
      if (regression->varies[j])
        fit->row[filled++] = regression->sample->x.values[j][t] * z[t];
    fit->row[filled] = design->y[t];
    drv_running_add (fit, 1);
  }
  return drv_regression_test_f (regression->ols->rss, fit->rss, fit->rank - design->k,
                                fit->count - fit->rank);
}

static void
add_table (const Ranking *self)
{
  const DrvRegression *regression = self->regression;
  int rows = MIN ((int) self->candidates->len, MAX_SHOWN);
  DrvTable *table =
      drv_result_add_table (regression->result, "ranking", _ ("What could move the coefficients"),
                            DRV_PAGE_ESTIMATES, rows);
  const char *names[MAX_SHOWN];
  double r_squared[MAX_SHOWN], f[MAX_SHOWN], p[MAX_SHOWN];

  for (int i = 0; i < rows; i++) {
    const Candidate *candidate = &g_array_index (self->candidates, Candidate, i);
    DrvTest test = test_candidate (regression, candidate->name);

    names[i] = candidate->name;
    r_squared[i] = candidate->r_squared;
    f[i] = test.statistic;
    p[i] = test.p;
    if (!is_chosen (self, names[i]))
      drv_table_set_action (table, i, drv_action_new (_ ("Use It"), "z", names[i], NULL));
    else if (table->chosen_row < 0)
      table->chosen_row = i;
  }
  drv_table_add_text (table, "z", _ ("Series"), names, NULL);
  drv_table_add_numbers (table, "r_squared", _ ("R²"), r_squared);
  drv_table_add_numbers (table, "f", "F", f);
  drv_table_add_numbers (table, "p", _ ("p-value"), p);
  drv_table_set_caption (
      table,
      _ ("R² is how much of the coefficients’ movement, over windows of %d periods, each series "
         "explains. F tests that series alone in the full regression; the best of many will look "
         "better than it is."),
      self->window);
  if (regression->sample->z.count == 0 &&
      p[0] * self->candidates->len < DRV_REGRESSION_SIGNIFICANCE)
    drv_result_add_note (regression->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The coefficients move most closely with %s."), names[0])
        ->action = drv_action_new (_ ("Use It"), "z", names[0], NULL);
}

static void
add_chart (const Ranking *self, const char *name)
{
  const DrvRegression *regression = self->regression;
  DrvResult *result = regression->result;
  double mean;
  g_autofree double *z = load (regression, name, &mean);
  g_autofree double *means = average_windows (self, z);
  g_autofree char *title = g_strdup_printf (_ ("Moving-window coefficients against %s"), name);
  g_autofree char *x_label = g_strdup_printf (_ ("%s, averaged over the window"), name);
  int first = self->window - 1, count = regression->n - first, n_panels = 0;

  for (int t = first; t < regression->n; t++)
    means[t] += mean;
  for (int j = 0; j < regression->k; j++)
    n_panels += is_ranked (regression, j);

  DrvChart *chart =
      drv_result_add_chart (result, "ranking", title, DRV_PAGE_CHARTS, MIN (n_panels, 2));
  const DrvColumn *x = drv_result_add_plotted (result, x_label, means + first, count);

  for (int j = 0; j < regression->k; j++) {
    if (!is_ranked (regression, j))
      continue;

    g_autofree char *label = drv_regression_dup_label (regression, j);
    DrvPanel *panel = drv_chart_add_panel (chart, label);

    drv_panel_set_x_label (panel, x_label);
    drv_panel_add (panel, DRV_LAYER_POINTS, x,
                   drv_result_add_plotted (result, label,
                                           self->rolling->paths[j].filtered.mean + first, count),
                   DRV_COLOUR_SERIES + j, NULL);
  }
}

gboolean
drv_ranking_report (const DrvRegression *regression,
                    const DrvRolling *rolling,
                    int window,
                    GError **error)
{
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  Ranking self = { regression, rolling, window, candidates };

  rank (&self);
  if (candidates->len > 0) {
    add_table (&self);
    add_chart (&self, g_array_index (candidates, Candidate, 0).name);
  }
  return drv_job_check (regression->job, error);
}
