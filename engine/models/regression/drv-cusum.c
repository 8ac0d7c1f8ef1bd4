#include "models/regression/drv-cusum.h"

#include <gsl/gsl_cdf.h>

#include "models/regression/drv-running.h"

#define FEWEST_RESIDUALS 4

enum {
  SUM,
  SQUARES,
  N_KINDS
};

/* The chance that Brownian motion on [0, 1] leaves ±a(1 + 2t): twice that of crossing one line,
 * less the paths that cross both. Below a = 0.3 the series needs more terms, and is all but 1. */
static double
find_sum_tail (double a, int count)
{
  double one = gsl_cdf_ugaussian_Q (3 * a) + exp (-4 * a * a) * gsl_cdf_ugaussian_P (a);
  double both =
      exp (-4 * a * a) * gsl_cdf_ugaussian_Q (5 * a) + exp (-16 * a * a) * gsl_cdf_ugaussian_Q (a);

  return a < 0.3 ? 1 : fmin (2 * (one - both), 1);
}

/* Durbin's (1969) law for m = count/2 − 1, as Kolmogorov's with a correction for small m. */
static double
find_squares_tail (double c, int count)
{
  double m = count / 2.0 - 1;
  double x = (c + 2 / (3 * (m + 1))) * sqrt (m + 4.0 / 3), sum = 0;

  for (int i = 20; i > 0; i--)
    sum = exp (-2 * i * i * x * x) - sum;
  return x < 0.2 ? 1 : fmin (2 * sum, 1);
}

static const struct {
  const char *name, *label;
  double (*find_tail) (double statistic, int count);
} kinds[N_KINDS] = {
  { "cusum", N_ ("CUSUM"), find_sum_tail },
  { "cusum_squares", N_ ("CUSUM of squares"), find_squares_tail },
};

typedef struct {
  DrvResult *result;
  const double *residuals; /* NAN where there is none */
  int count;
  double sd, squares;
  DrvChart *chart;
} Cusum;

static double
find_critical (int kind, int count, double size)
{
  double low = 0, high = 10;

  for (int i = 0; i < 60; i++) {
    double middle = (low + high) / 2;

    if (kinds[kind].find_tail (middle, count) > size)
      low = middle;
    else
      high = middle;
  }
  return high;
}

static void
draw (const Cusum *self, int kind, const double *path, double *const bounds[2])
{
  DrvResult *result = self->result;
  const char *label = _ (kinds[kind].label);
  const DrvColumn *line = drv_result_add_series (result, kinds[kind].name, label, path);
  DrvPanel *panel = drv_chart_add_panel (self->chart, label);

  for (int side = 0; side < 2; side++) {
    g_autofree char *name = g_strconcat (kinds[kind].name, side ? "_upper" : "_lower", NULL);
    g_autofree char *text = g_strdup_printf (side ? _ ("%s, upper") : _ ("%s, lower"), label);

    drv_panel_add (panel, DRV_LAYER_DASHED, NULL,
                   drv_result_add_series (result, name, text, bounds[side]), DRV_COLOUR_SERIES + 1,
                   side ? _ ("Bounds") : NULL);
  }
  if (kind == SUM)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, line, DRV_COLOUR_SERIES, NULL);
}

/* The statistic is the path's largest distance from its centre line, in units of the bounds' shape.
 */
static DrvTest
run_test (const Cusum *self, int kind)
{
  DrvResult *result = self->result;
  g_autofree double *path = drv_doubles_new (3 * (gsize) result->n, NAN);
  double *const bounds[] = { path + result->n, path + 2 * (gsize) result->n };
  double critical = find_critical (kind, self->count, 1 - result->confidence);
  double sum = 0, largest = 0;
  int named = -1;

  for (int t = 0, taken = 0; t < result->n; t++) {
    double w = self->residuals[t];

    taken += !isnan (w);
    if (taken == 0)
      continue;
    if (!isnan (w))
      sum += kind == SUM ? w / self->sd : w * w / self->squares;

    double share = (double) taken / self->count;
    double centre = kind == SUM ? 0 : share;
    double shape = kind == SUM ? sqrt (self->count) * (1 + 2 * share) : 1;
    double distance = fabs (sum - centre) / shape;

    if (distance > fmax (critical, largest) && (kind == SQUARES || named < 0))
      named = t;
    largest = fmax (largest, distance);
    path[t] = sum;
    bounds[0][t] = centre - critical * shape;
    bounds[1][t] = centre + critical * shape;
  }
  draw (self, kind, path, bounds);
  if (named >= 0)
    drv_result_add_note (
        result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        kind == SUM ? _ ("The CUSUM leaves its bounds at %s: the coefficients had changed by then.")
                    : _ ("The CUSUM of squares leaves its bounds, and is furthest out at %s: the "
                         "variance or the coefficients changed near then."),
        drv_date_display (result->frequency, (int) result->dates->values[named]).text);
  return (DrvTest){ largest, NAN, kinds[kind].find_tail (largest, self->count) };
}

static void
report_tests (const Cusum *self)
{
  DrvResult *result = self->result;
  const char *keys[N_KINDS], *labels[N_KINDS];
  double statistics[N_KINDS], p[N_KINDS];

  for (int kind = 0; kind < N_KINDS; kind++) {
    DrvTest test = run_test (self, kind);
    g_autofree char *p_name = g_strconcat (kinds[kind].name, "_p", NULL);

    keys[kind] = kinds[kind].name;
    labels[kind] = _ (kinds[kind].label);
    statistics[kind] = test.statistic;
    p[kind] = test.p;
    drv_result_add_stat (result, keys[kind], NULL, test.statistic);
    drv_result_add_stat (result, p_name, NULL, test.p);
  }

  DrvTable *table = drv_result_add_table (result, "constancy", _ ("Test of constant coefficients"),
                                          DRV_PAGE_ESTIMATES, N_KINDS);
  drv_table_add_text (table, "test", _ ("Test"), keys, labels);
  drv_table_add_numbers (table, "statistic", _ ("Statistic"), statistics);
  drv_table_add_numbers (table, "p", _ ("p-value"), p);
  drv_table_set_caption (table, _ ("The CUSUM looks for a lasting change in the coefficients. The "
                                   "CUSUM of squares also answers to a change in the variance."));
  if (fmin (p[SUM], p[SQUARES]) >= 1 - result->confidence)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Both CUSUMs stay within their bounds: there is no sign that the "
                            "coefficients change."));
}

void
drv_cusum_report (const DrvRegression *regression)
{
  DrvResult *result = regression->result;
  g_autofree DrvRunning *fit = drv_running_new (regression->design->k);
  g_autofree double *residuals = drv_doubles_new (regression->n, NAN);

  for (int t = 0; t < regression->n; t++)
    residuals[t] = drv_running_add_design (fit, regression->design, t, 1);

  const DrvColumn *column =
      drv_result_add_series (result, "recursive_residual", _ ("Recursive residual"), residuals);
  Cusum self = { result, residuals, fit->count - fit->rank,
                 sqrt (drv_variance (residuals, regression->n)), fit->rss };

  if (self.count < FEWEST_RESIDUALS || !(self.sd > 0)) {
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("There are too few residuals to test."));
    return;
  }
  self.chart = drv_result_add_chart (result, "cusum", _ ("Stability"), DRV_PAGE_CHARTS, 1);
  report_tests (&self);

  DrvPanel *panel = drv_chart_add_panel (self.chart, column->label);
  for (int side = -1; side <= 1; side++)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, side * result->band_quantile * self.sd,
                        DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, NULL, column, DRV_COLOUR_DATA, NULL);
}
