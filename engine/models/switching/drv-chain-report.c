#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>

#include "models/switching/drv-chain-em.h"
#include "models/switching/drv-chain-filter.h"
#include "models/switching/drv-regimes-report.h"
#include "numeric/drv-stats.h"

#define CURVE 201
#define MAX_BINS 60
/* Log-odds that move by this much with one standard deviation of z are a step. */
#define STEEP 25

typedef struct {
  const DrvChain *chain;
  DrvResult *result;
  const double *point;
  const double *predicted, *filtered, *smoothed; /* the regimes' probabilities */
  const double *average;                         /* transition matrix, or weights */
} Report;

static void
write_equation (const Report *r)
{
  const DrvChain *chain = r->chain;
  g_autoptr (GString) sum = g_string_new (NULL);

  for (int lag = 1; lag <= chain->order; lag++) {
    g_autofree char *name = g_strdup_printf ("u(t−%d)", lag);

    drv_regimes_append_term (sum, r->point[chain->at_ar + lag - 1], name);
  }
  g_string_append (g_string_prepend (sum, "u(t) = "), " + ε");
  drv_regimes_write_equation (&chain->regimes, chain->order ? sum->str : NULL, r->result);
}

/* The moments of y given the past, and the normal quantile of y in that mixture. */
static void
predict_date (const DrvChainEm *em, int t, const DrvMoments *fit, double *quantile)
{
  const DrvChain *chain = em->chain;
  const DrvRegimes *regimes = &chain->regimes;
  const double *y = regimes->data->sample->y.values[0];
  const double *weights = em->predicted + (gsize) t * chain->n_states;
  double *means = em->errors, mean = 0, variance = 0, below = 0, above = 0;

  for (int s = 0; s < chain->n_states; s++) {
    means[s] = drv_regimes_get_mean (regimes, em->point, s % chain->count, t);
    for (int lag = 1, rest = s / chain->count; lag <= chain->order; lag++, rest /= chain->count)
      means[s] +=
          em->point[chain->at_ar + lag - 1] *
          (y[t - lag] - drv_regimes_get_mean (regimes, em->point, rest % chain->count, t - lag));
    mean += weights[s] * means[s];
  }
  for (int s = 0; s < chain->n_states; s++) {
    double sd = drv_regimes_get_sd (regimes, em->point, s % chain->count);

    variance += weights[s] * (sd * sd + (means[s] - mean) * (means[s] - mean));
    below += weights[s] * erfc ((means[s] - y[t]) / (G_SQRT2 * sd)) / 2;
    above += weights[s] * erfc ((y[t] - means[s]) / (G_SQRT2 * sd)) / 2;
  }
  fit->mean[t] = mean;
  fit->se[t] = sqrt (variance);
  if (!isnan (y[t]))
    *quantile =
        copysign (gsl_cdf_ugaussian_Qinv (fmax (fmin (below, above), DBL_MIN)), below - above);
}

static void
report_residuals (const DrvChainEm *em, DrvResult *result)
{
  const DrvChain *chain = em->chain;
  int n = result->n;
  g_autofree double *mean = drv_doubles_new (n, NAN), *sd = drv_doubles_new (n, NAN);
  g_autofree double *quantiles = drv_doubles_new (n, NAN);
  DrvMoments fit = { mean, sd };

  for (int t = chain->order; t < n; t++)
    predict_date (em, t, &fit, &quantiles[t]);
  drv_report_residuals (result, chain->regimes.data->sample, &fit, chain->order);
  drv_result_add_series (result, "quantile_residual", _ ("Quantile residual"), quantiles);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_DIAGNOSTICS,
                       _ ("Residuals that mix regimes need not be normal. The quantile residuals "
                          "should be, and their normality test has a p-value of %s."),
                       drv_number_display_p (drv_test_normality (quantiles, n).p).text);
}

/* The mean and spread of x′β over the regimes. */
static DrvMoments
average_means (const Report *r, const double *probs, double *memory)
{
  int n = r->result->n;
  DrvMoments moments = { memory, memory + n };

  for (int t = 0; t < n; t++) {
    double means[DRV_MAX_CHAIN_REGIMES], variance = 0;

    for (int h = 0; h < r->chain->count; h++) {
      means[h] = drv_regimes_get_mean (&r->chain->regimes, r->point, h, t);
      moments.mean[t] += probs[(gsize) h * n + t] * means[h];
    }
    for (int h = 0; h < r->chain->count; h++)
      variance += probs[(gsize) h * n + t] * pow (means[h] - moments.mean[t], 2);
    moments.se[t] = sqrt (variance);
  }
  return moments;
}

static void
report_mean (const Report *r, DrvPanel *panel)
{
  gsize n = r->result->n;
  g_autofree double *memory = drv_doubles_new (6 * n, 0);
  DrvPath path = { average_means (r, r->predicted, memory),
                   average_means (r, r->filtered, memory + 2 * n),
                   average_means (r, r->smoothed, memory + 4 * n) };
  const DrvComponent *mean = drv_report_component (r->result, "mean", _ ("Regime mean"), &path);
  int colour = DRV_COLOUR_SERIES + r->chain->count;

  drv_panel_add (panel, DRV_LAYER_LINE, NULL, mean->smoothed, colour, mean->label)->view =
      DRV_VIEW_SMOOTHED;
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, mean->filtered, colour, mean->label)->view =
      DRV_VIEW_FILTERED;
}

static DrvPanel *
add_probability_panel (DrvChart *chart, const char *title)
{
  DrvPanel *panel = drv_chart_add_panel (chart, title);

  panel->y_min = 0;
  panel->y_max = 1;
  return panel;
}

/* In the filtered view, a regime's shade is what was known at the time. */
static void
shade_as_filtered (DrvPanel *panel, const DrvColumn *smoothed, const DrvColumn *filtered)
{
  for (int i = 0; i < (int) panel->layers->len; i++) {
    DrvLayer *shade = panel->layers->pdata[i];

    if (shade->y != smoothed)
      continue;
    shade->view = DRV_VIEW_SMOOTHED;
    drv_panel_add (panel, DRV_LAYER_SHADE, NULL, filtered, shade->colour, shade->label)->view =
        DRV_VIEW_FILTERED;
    g_ptr_array_insert (panel->layers, i,
                        g_ptr_array_steal_index (panel->layers, panel->layers->len - 1));
    return;
  }
}

/* Of two regimes, the rarer one's probability says it all. */
static void
report_probabilities (const Report *r, DrvChart *chart)
{
  const DrvChain *chain = r->chain;

  for (int h = 0; h < chain->count; h++) {
    g_autofree char *name = g_strdup_printf ("prob_filtered[%d]", h + 1);
    const DrvColumn *smoothed = drv_regime_find_series (r->result, "prob", h), *filtered = NULL;
    g_autofree char *label = g_strdup_printf (_ ("%s, filtered"), smoothed->label);

    if (chain->persistent) {
      filtered =
          drv_result_add_series (r->result, name, label, r->filtered + (gsize) h * r->result->n);
      shade_as_filtered (chart->panels->pdata[0], smoothed, filtered);
    }
    if (chain->count == 2 && h == (drv_mean (r->smoothed, r->result->n) < 0.5))
      continue;

    DrvPanel *panel = add_probability_panel (chart, smoothed->label);
    if (filtered != NULL)
      drv_panel_add (panel, DRV_LAYER_LINE, NULL, filtered, DRV_COLOUR_GUIDE, _ ("Filtered"));
    drv_panel_add (panel, filtered ? DRV_LAYER_LINE : DRV_LAYER_STEMS, NULL, smoothed,
                   DRV_COLOUR_SERIES + h, filtered ? _ ("Smoothed") : NULL);
  }
}

static void
tabulate_matrix (const Report *r)
{
  int count = r->chain->count;
  DrvTable *table = drv_result_add_table (r->result, "transition", _ ("Transition probabilities"),
                                          DRV_PAGE_ESTIMATES, count);
  double column[DRV_MAX_CHAIN_REGIMES];

  for (int i = 0; i < count; i++)
    column[i] = i + 1;
  drv_table_add_numbers (table, "from", _ ("From regime"), column);
  for (int j = 0; j < count; j++) {
    g_autofree char *name = g_strdup_printf ("to[%d]", j + 1);
    g_autofree char *label = g_strdup_printf (_ ("To regime %d"), j + 1);

    for (int i = 0; i < count; i++)
      column[i] = r->average[i * count + j];
    drv_table_add_numbers (table, name, label, column);
  }
  if (r->chain->logistic)
    drv_table_set_caption (table, _ ("These change from date to date. Here, in the estimates and "
                                     "in the durations, they are averages over the sample."));
}

static void
describe_duration (const Report *r, int regime, double duration, double share)
{
  if (isnan (duration)) {
    drv_result_add_note (
        r->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        _ ("Once regime %d begins, it never ends: a break may describe it better."), regime + 1);
    return;
  }

  g_autofree char *span = drv_frequency_describe_span (r->result->frequency, duration);
  drv_result_add_note (r->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("Regime %d lasts %s on average, and covers %.0f%% of the sample."),
                       regime + 1, span, 100 * share);
}

static void
tabulate_durations (const Report *r)
{
  int count = r->chain->count, n = r->result->n;
  DrvTable *table = drv_result_add_table (r->result, "durations", _ ("Expected durations"),
                                          DRV_PAGE_ESTIMATES, count);
  double numbers[DRV_MAX_CHAIN_REGIMES], durations[DRV_MAX_CHAIN_REGIMES];
  double shares[DRV_MAX_CHAIN_REGIMES], ergodic[DRV_MAX_CHAIN_REGIMES];

  drv_chain_find_ergodic (count, r->average, ergodic);
  for (int h = 0; h < count; h++) {
    double leaving = 1 - r->average[h * (count + 1)];

    numbers[h] = h + 1;
    durations[h] = leaving > 1e-9 ? 1 / leaving : NAN;
    shares[h] = drv_mean (r->smoothed + (gsize) h * n, n);
    describe_duration (r, h, durations[h], shares[h]);
  }
  drv_table_add_numbers (table, "regime", _ ("Regime"), numbers);
  drv_table_add_numbers (table, "duration", _ ("Periods"), durations);
  drv_table_add_numbers (table, "share", _ ("Share of the sample"), shares);
  drv_table_add_numbers (table, "ergodic", _ ("Share in the long run"), ergodic);
}

/* With --z: the chance of staying in each regime, or each regime's weight, date by date. */
static void
report_logistic (const Report *r)
{
  const DrvChain *chain = r->chain;
  const DrvSeriesSet *z = &chain->regimes.data->sample->z;
  int n = r->result->n;
  const char *title = chain->persistent ? _ ("Probability of staying") : _ ("Weights");
  DrvChart *chart =
      drv_result_add_chart (r->result, "transition", _ ("Transition function"), DRV_PAGE_CHARTS, 1);
  DrvPanel *panel = add_probability_panel (chart, title);
  const DrvColumn *x =
      z->count == 1 ? drv_result_add_plotted (r->result, z->names[0], z->values[0], n) : NULL;
  g_autofree double *values = drv_doubles_new (n, 0);
  double matrix[DRV_CHAIN_MATRIX], steepest = 0;

  if (x != NULL)
    drv_panel_set_x_label (panel, z->names[0]);
  for (int h = 0; h < chain->count; h++) {
    g_autofree char *name = g_strdup_printf (chain->persistent ? "stay[%d]" : "weight[%d]", h + 1);
    g_autofree char *label = g_strdup_printf (
        chain->persistent ? _ ("Staying in regime %d") : _ ("Weight of regime %d"), h + 1);

    for (int t = 0; t < n; t++) {
      drv_chain_get_matrix (chain, r->point, t, matrix);
      values[t] = matrix[h * (chain->count + 1)];
    }
    drv_panel_add (panel, x ? DRV_LAYER_POINTS : DRV_LAYER_LINE, x,
                   drv_result_add_series (r->result, name, label, values), DRV_COLOUR_SERIES + h,
                   drv_regime_get_label (h).text);
  }
  for (int at = chain->at_moves; at < chain->at_initial; at++)
    steepest = fmax (steepest, fabs (r->point[at]));
  if (steepest > STEEP)
    drv_result_add_note (r->result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("Some probabilities are practically zero or one, so the data cannot "
                            "say how large their log-odds are."));
}

/* As an outline and not as bars, which a workbook's chart cannot combine with curves. */
static void
draw_histogram (DrvPanel *panel, const double *sorted, int count)
{
  DrvResult *result = panel->result;
  int n_bins = CLAMP ((int) (1.5 * sqrt (count)), 6, MAX_BINS), n_corners = 2 * n_bins + 2;
  double width = (sorted[count - 1] - sorted[0]) / n_bins;
  double edges[2 * MAX_BINS + 2], heights[2 * MAX_BINS + 2] = { 0 };

  for (int b = 0; b <= n_bins; b++)
    edges[2 * b] = edges[2 * b + 1] = sorted[0] + b * width;
  for (int t = 0; t < count; t++) {
    int b = MIN ((int) ((sorted[t] - sorted[0]) / width), n_bins - 1);

    heights[2 * b + 1] = heights[2 * b + 2] += 1 / (count * width);
  }
  drv_panel_add (panel, DRV_LAYER_LINE,
                 drv_result_add_plotted (result, result->subject, edges, n_corners),
                 drv_result_add_plotted (result, _ ("Density"), heights, n_corners),
                 DRV_COLOUR_DATA, _ ("Observed"));
}

/* Without regressors, the regimes are bells under the series' histogram. */
static void
draw_densities (const Report *r, DrvChart *chart)
{
  const DrvRegimes *regimes = &r->chain->regimes;
  DrvResult *result = r->result;
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Density"));
  g_autofree double *sorted = drv_doubles_new (result->n, 0);
  int count = drv_compact (result->observed->values, result->n, sorted);
  double grid[CURVE], bell[CURVE];

  drv_sort (sorted, count);
  drv_panel_set_x_label (panel, result->subject);
  draw_histogram (panel, sorted, count);
  for (int i = 0; i < CURVE; i++)
    grid[i] = sorted[0] + (sorted[count - 1] - sorted[0]) * (1.2 * i / (CURVE - 1) - 0.1);

  const DrvColumn *x = drv_result_add_plotted (result, result->subject, grid, CURVE);
  for (int h = 0; h < regimes->count; h++) {
    DrvLabel label = drv_regime_get_label (h);
    double share = drv_mean (r->smoothed + (gsize) h * result->n, result->n);

    for (int i = 0; i < CURVE; i++)
      bell[i] =
          share * gsl_ran_gaussian_pdf (grid[i] - drv_regimes_get_mean (regimes, r->point, h, 0),
                                        drv_regimes_get_sd (regimes, r->point, h));
    drv_panel_add (panel, DRV_LAYER_LINE, x,
                   drv_result_add_plotted (result, label.text, bell, CURVE), DRV_COLOUR_SERIES + h,
                   label.text);
  }
}

static void
report_mixture (const Report *r)
{
  const DrvRegimes *regimes = &r->chain->regimes;
  const DrvSample *sample = regimes->data->sample;
  int first = sample->has_constant;
  DrvChart *chart =
      drv_result_add_chart (r->result, "mixture", _ ("The mixture"), DRV_PAGE_CHARTS, 1);

  for (int h = 0; h < regimes->count; h++)
    drv_result_add_note (r->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Regime %d accounts for %.0f%% of the values."), h + 1,
                         100 * r->average[h]);
  if (sample->x.count == first) {
    draw_densities (r, chart);
    return;
  }

  DrvPanel *panel = drv_regimes_add_scatter (regimes, chart, r->smoothed, sample->x.names[first],
                                             sample->x.values[first]);
  for (int h = 0; h < regimes->count && sample->x.count == first + 1; h++) {
    const double *x = sample->x.values[first];
    size_t low, high;

    gsl_stats_minmax_index (&low, &high, x, 1, sample->n);
    drv_panel_add (panel, DRV_LAYER_LINE,
                   drv_result_add_plotted (r->result, sample->x.names[first],
                                           (double[]){ x[low], x[high] }, 2),
                   drv_result_add_plotted (
                       r->result, drv_regime_get_label (h).text,
                       (double[]){ drv_regimes_get_mean (regimes, r->point, h, (int) low),
                                   drv_regimes_get_mean (regimes, r->point, h, (int) high) },
                       2),
                   DRV_COLOUR_SERIES + h, NULL);
  }
}

static int
draw_regime (const double *probs, int count, DrvRandom *random)
{
  double left = drv_random_uniform (random);
  int h = 0;

  while (h + 1 < count && (left -= probs[h]) > 0)
    h++;
  return h;
}

static void
report_simulation (const Report *r)
{
  const DrvChain *chain = r->chain;
  const DrvSwitching *data = chain->regimes.data;
  g_autofree double *u = drv_doubles_new (data->n, 0), *y = drv_doubles_new (data->n, 0);
  g_autofree double *path = drv_doubles_new (data->n, 0);
  g_autofree double *first = drv_doubles_new (chain->n_states, 0);
  DrvRandom random = drv_random_make (drv_job_get_seed (data->job), G_MAXUINT64);
  double matrix[DRV_CHAIN_MATRIX];

  for (int t = 0, h = 0; t < data->n; t++) {
    drv_chain_get_matrix (chain, r->point, t, matrix);
    if (t == 0)
      drv_chain_start (chain, r->point, matrix, first);
    h = draw_regime (t ? matrix + h * chain->count : first, chain->count, &random);
    u[t] = drv_regimes_get_sd (&chain->regimes, r->point, h) * drv_random_normal (&random);
    for (int lag = 1; lag <= MIN (chain->order, t); lag++)
      u[t] += r->point[chain->at_ar + lag - 1] * u[t - lag];
    y[t] = drv_regimes_get_mean (&chain->regimes, r->point, h, t) + u[t];
    path[t] = h + 1;
  }
  drv_table_add_numbers (drv_report_simulation (r->result, data->sample, y), "regime", _ ("Regime"),
                         path);
}

static void
report_regimes (const Report *r)
{
  const DrvChain *chain = r->chain;
  DrvChart *chart = drv_regimes_report_path (
      &chain->regimes, r->point, r->smoothed,
      chain->persistent ? DRV_REGIMES_RECURRING : DRV_REGIMES_DOTTED, r->result);

  report_probabilities (r, chart);
  if (chain->persistent)
    report_mean (r, chart->panels->pdata[0]);
  else
    report_mixture (r);
  if (chain->logistic)
    report_logistic (r);
}

void
drv_chain_report (const DrvChain *self, const DrvEstimate *estimate, DrvResult *result)
{
  const DrvSwitching *data = self->regimes.data;
  g_auto (DrvChainEm) em = { 0 };
  g_autofree double *shown = drv_doubles_new (self->regimes.shown->count, 0);

  drv_chain_publish (self, estimate->values, shown);
  drv_chain_em_init (&em, self);
  drv_chain_em_filter (&em, estimate->values);

  g_autofree double *predicted = drv_chain_em_dup_marginals (&em, em.predicted);
  g_autofree double *filtered = drv_chain_em_dup_marginals (&em, em.states);
  drv_chain_em_smooth (&em);

  g_autofree double *smoothed = drv_chain_em_dup_marginals (&em, em.states);
  Report r = {
    self, result, em.point, predicted, filtered, smoothed, shown + self->rows[0].first_shown
  };

  drv_regimes_report_params (&self->regimes, estimate, drv_chain_publish, self, result);
  write_equation (&r);
  if (self->persistent) {
    tabulate_matrix (&r);
    tabulate_durations (&r);
  }
  report_regimes (&r);
  report_residuals (&em, result);
  drv_chain_report_forecast (self, em.point, em.states + (gsize) (data->n - 1) * self->n_states,
                             result);
  if (drv_spec_get_flag (data->job->spec, "simulate"))
    report_simulation (&r);
}
