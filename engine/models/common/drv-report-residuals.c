#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "models/common/drv-report.h"
#include "numeric/drv-stats.h"

#define SIGNIFICANCE 0.05
#define MAX_QQ_POINTS 1000

enum {
  LJUNG_BOX,
  NORMALITY,
  HETEROSKEDASTICITY,
  ARCH,
  N_TESTS
};

static const struct {
  const char *key, *label, *finding;
} tests[N_TESTS] = {
  { "ljung_box", N_ ("Autocorrelation (Ljung-Box)"),
    N_ ("The residuals are autocorrelated: the model misses some pattern.") },
  { "normality", N_ ("Normality (Jarque-Bera)"),
    N_ ("The residuals are not normal: look for outliers or breaks.") },
  { "heteroskedasticity", N_ ("Constant variance (H)"),
    N_ ("The residuals’ variance differs between the start and the end of the sample.") },
  { "arch", N_ ("Volatility clusters (ARCH)"), N_ ("Large residuals come in clusters.") },
};

/* Two seasonal cycles, or ten lags, within a fifth of the sample. */
static int
choose_lags (DrvFrequency frequency, int count, int n_dynamic)
{
  double period = drv_frequency_get_period (frequency);
  int lags = MIN (period > 1 ? (int) (2 * period) : 10, count / 5);

  return MIN (MAX (lags, n_dynamic + 3), count - 1);
}

static void
add_correlogram (DrvChart *chart, const double *acf, int n_lags, int count)
{
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Correlogram"));
  g_autofree double *lags = drv_doubles_new (n_lags, 0);

  for (int k = 0; k < n_lags; k++)
    lags[k] = k + 1;
  drv_panel_set_x_label (panel, _ ("Lag"));
  for (int side = -1; side <= 1; side++)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, side * result->band_quantile / sqrt (count),
                        DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, drv_result_add_plotted (result, _ ("Lag"), lags, n_lags),
                 drv_result_add_plotted (result, _ ("Autocorrelation"), acf, n_lags),
                 DRV_COLOUR_SERIES, NULL);
}

static void
add_histogram (DrvChart *chart, const double *sorted, int count)
{
  enum {
    MAX_BINS = 40,
    CURVE = 81
  };
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Distribution"));
  double reach = fmax (3, fmax (-sorted[0], sorted[count - 1]));
  int n_bins = CLAMP ((int) (reach * cbrt (count)), 8, MAX_BINS);
  double width = 2 * reach / n_bins;
  double centres[MAX_BINS], density[MAX_BINS] = { 0 }, x[CURVE], normal[CURVE];

  for (int b = 0; b < n_bins; b++)
    centres[b] = -reach + (b + 0.5) * width;
  for (int t = 0; t < count; t++)
    density[CLAMP ((int) ((sorted[t] + reach) / width), 0, n_bins - 1)] += 1 / (count * width);
  for (int i = 0; i < CURVE; i++) {
    x[i] = reach * (2.0 * i / (CURVE - 1) - 1);
    normal[i] = gsl_ran_ugaussian_pdf (x[i]);
  }
  drv_panel_set_x_label (panel, _ ("Standardised residual"));
  drv_panel_add (panel, DRV_LAYER_BARS,
                 drv_result_add_plotted (result, _ ("Standardised residual"), centres, n_bins),
                 drv_result_add_plotted (result, _ ("Density"), density, n_bins), DRV_COLOUR_SERIES,
                 NULL);
  drv_panel_add (panel, DRV_LAYER_LINE,
                 drv_result_add_plotted (result, _ ("Standardised residual"), x, CURVE),
                 drv_result_add_plotted (result, _ ("Normal"), normal, CURVE),
                 DRV_COLOUR_SERIES + 1, _ ("Normal"));
}

static void
add_quantile_plot (DrvChart *chart, const double *sorted, int count)
{
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Normal QQ plot"));
  int shown = MIN (count, MAX_QQ_POINTS);
  double expected[MAX_QQ_POINTS], found[MAX_QQ_POINTS];

  for (int i = 0; i < shown; i++) {
    int rank = (int) lround ((double) i * (count - 1) / (shown - 1));

    expected[i] = gsl_cdf_ugaussian_Pinv ((rank + 0.5) / count);
    found[i] = sorted[rank];
  }

  const DrvColumn *x = drv_result_add_plotted (result, _ ("Normal quantile"), expected, shown);
  drv_panel_set_x_label (panel, _ ("Normal quantile"));
  drv_panel_add (panel, DRV_LAYER_LINE, x, x, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_POINTS, x,
                 drv_result_add_plotted (result, _ ("Standardised residual"), found, shown),
                 DRV_COLOUR_SERIES, NULL);
}

static const DrvColumn *
add_series_for (DrvResult *result,
                const DrvSample *sample,
                int k,
                const char *name,
                const char *label,
                const double *values)
{
  g_autofree char *full_name = drv_report_name_for (sample, name, k);
  g_autofree char *full_label = sample->y.count > 1
                                    ? g_strdup_printf ("%s: %s", label, sample->y.names[k])
                                    : g_strdup (label);

  return drv_result_add_series (result, full_name, full_label, values);
}

static void
examine (DrvResult *result,
         const DrvSample *sample,
         int k,
         const DrvMoments *fit,
         int n_dynamic,
         DrvTest *out)
{
  int n = sample->n;
  g_autofree double *errors = drv_doubles_new (n, 0);

  for (int t = 0; t < n; t++)
    errors[t] = sample->y.values[k][t] - fit->mean[t];
  add_series_for (result, sample, k, "fitted", _ ("Fitted"), fit->mean);
  add_series_for (result, sample, k, "residual", _ ("Residual"), errors);
  for (int t = 0; t < n; t++)
    errors[t] /= fit->se[t];

  const DrvColumn *standard =
      add_series_for (result, sample, k, "std_residual", _ ("Standardised residual"), errors);
  double *sorted = errors;
  int count = drv_compact (standard->values, n, sorted);

  for (int i = 0; i < N_TESTS; i++)
    out[i] = (DrvTest){ NAN, NAN, NAN };
  if (count < 4)
    return;

  int n_lags = choose_lags (sample->frequency, count, n_dynamic);
  g_autofree double *acf = drv_doubles_new (n_lags, 0);

  drv_acf (standard->values, n, n_lags, acf);
  out[LJUNG_BOX] = drv_test_ljung_box (acf, n_lags, count, n_dynamic);
  out[NORMALITY] = drv_test_normality (sorted, count);
  out[HETEROSKEDASTICITY] = drv_test_heteroskedasticity (sorted, count);
  out[ARCH] = drv_test_arch (sorted, count, 4);
  drv_sort (sorted, count);

  g_autofree char *name = drv_report_name_for (sample, "residuals", k);
  g_autofree char *checks_name = drv_report_name_for (sample, "residual-checks", k);
  g_autofree char *title = g_strdup_printf (
      _ ("Residuals of %s"), sample->y.count > 1 ? sample->y.names[k] : result->subject);
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, name, title, DRV_PAGE_DIAGNOSTICS, 1), standard->label);
  g_autofree char *shape_title =
      g_strdup_printf (_ ("Pattern and shape of the residuals of %s"),
                       sample->y.count > 1 ? sample->y.names[k] : result->subject);
  DrvChart *checks =
      drv_result_add_chart (result, checks_name, shape_title, DRV_PAGE_DIAGNOSTICS, 3);

  for (int side = -1; side <= 1; side++)
    drv_panel_add_rule (panel, DRV_LAYER_RULE, side * result->band_quantile, DRV_COLOUR_GUIDE,
                        NULL);
  drv_panel_add (panel, DRV_LAYER_STEMS, NULL, standard, DRV_COLOUR_SERIES, NULL);
  add_correlogram (checks, acf, n_lags, count);
  add_histogram (checks, sorted, count);
  add_quantile_plot (checks, sorted, count);
}

static void
conclude (DrvTable *table, const DrvSample *sample, const DrvTest *results)
{
  g_autoptr (GString) text = g_string_new (NULL);
  int n_run = 0;

  for (int i = 0; i < N_TESTS; i++) {
    g_autoptr (GString) failing = g_string_new (NULL);

    for (int k = 0; k < sample->y.count; k++) {
      n_run += !isnan (results[k * N_TESTS + i].p);
      if (results[k * N_TESTS + i].p < SIGNIFICANCE)
        g_string_append_printf (failing, "%s%s", failing->len ? ", " : "", sample->y.names[k]);
    }
    if (failing->len > 0)
      g_string_append_printf (text, "%s%s", text->len ? " " : "", _ (tests[i].finding));
    if (failing->len > 0 && sample->y.count > 1)
      g_string_append_printf (text, " (%s)", failing->str);
  }
  drv_table_set_caption (
      table, "%s",
      text->len ? text->str
      : n_run   ? _ ("No test finds fault with the residuals, at the 5 per cent level.")
                : _ ("There are too few residuals to test."));
}

void
drv_report_residuals (DrvResult *result,
                      const DrvSample *sample,
                      const DrvMoments *fits,
                      int n_dynamic)
{
  int rows = N_TESTS * sample->y.count;
  g_autofree DrvTest *results = g_new0 (DrvTest, rows);
  g_autofree const char **texts = g_new (const char *, 3 * rows);
  g_autofree double *numbers = drv_doubles_new (3 * rows, 0);

  result->fitted_scale =
      drv_result_add_plotted (result, _ ("Standard error"), fits[0].se, sample->n);
  for (int k = 0; k < sample->y.count; k++)
    examine (result, sample, k, &fits[k], n_dynamic, results + k * N_TESTS);
  for (int i = 0; i < rows; i++) {
    texts[i] = tests[i % N_TESTS].key;
    texts[rows + i] = _ (tests[i % N_TESTS].label);
    texts[2 * rows + i] = sample->y.names[i / N_TESTS];
    numbers[i] = results[i].statistic;
    numbers[rows + i] = results[i].df;
    numbers[2 * rows + i] = results[i].p;
  }

  DrvTable *table = drv_result_add_table (result, "diagnostics", _ ("Residual tests"),
                                          DRV_PAGE_DIAGNOSTICS, rows);
  if (sample->y.count > 1)
    drv_table_add_text (table, "series", _ ("Series"), texts + 2 * rows, NULL);
  drv_table_add_text (table, "test", _ ("Test"), texts, texts + rows);
  drv_table_add_numbers (table, "statistic", _ ("Statistic"), numbers);
  drv_table_add_numbers (table, "df", _ ("d.f."), numbers + rows);
  drv_table_add_numbers (table, "p", _ ("p-value"), numbers + 2 * rows);
  conclude (table, sample, results);
}
