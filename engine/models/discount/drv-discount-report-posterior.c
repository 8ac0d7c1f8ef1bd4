#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "models/discount/drv-discount.h"
#include "models/discount/drv-x11.h"

#define LOW_ESS 100
#define PROMISED_ESS 2000
#define N_BINS 30
#define MAX_HISTOGRAMS 24
#define MAX_PAIRED 6
#define SCATTER_POINTS 800
#define NEGLIGIBLE_WEIGHT 1e-15

enum {
  MODE,
  MEAN,
  SD,
  Q05,
  Q95,
  N_SUMMARIES
};

/* One factor's draws that have any weight, in rising order. */
typedef struct {
  int count;
  double *values, *weights;
} Marginal;

static void
fill_marginal (Marginal *self, const DrvDiscountPosterior *posterior, gsize n_factors, int place)
{
  self->count = 0;
  for (int i = 0; i < posterior->count; i++) {
    if (posterior->weights[i] < NEGLIGIBLE_WEIGHT)
      continue;
    self->values[self->count] = posterior->factors[i * n_factors + place];
    self->weights[self->count++] = posterior->weights[i];
  }
  gsl_sort2 (self->values, 1, self->weights, 1, self->count);
}

static double
find_quantile (const Marginal *self, double p)
{
  int i = 0;

  while (i < self->count - 1 && p > self->weights[i])
    p -= self->weights[i++];
  return self->values[i];
}

static void
summarise (const Marginal *self, double *summary, int stride)
{
  double mean = gsl_stats_wmean (self->weights, 1, self->values, 1, self->count);

  summary[MEAN * stride] = mean;
  summary[SD * stride] =
      gsl_stats_wsd_with_fixed_mean (self->weights, 1, self->values, 1, self->count, mean);
  summary[Q05 * stride] = find_quantile (self, 0.05);
  summary[Q95 * stride] = find_quantile (self, 0.95);
}

static void
draw_histogram (const Marginal *self, const char *label, double mean, DrvChart *chart)
{
  DrvPanel *panel = drv_chart_add_panel (chart, label);
  double low = fmin (find_quantile (self, 0.001), 0.999);
  double width = fmax (find_quantile (self, 0.999) - low, 0.001) / N_BINS;
  double centres[N_BINS], density[N_BINS] = { 0 };

  for (int b = 0; b < N_BINS; b++)
    centres[b] = low + (b + 0.5) * width;
  for (int i = 0; i < self->count; i++) {
    double bin = (self->values[i] - low) / width;

    if (bin >= 0 && bin < N_BINS + 1e-6)
      density[MIN ((int) bin, N_BINS - 1)] += self->weights[i] / width;
  }
  drv_panel_add (panel, DRV_LAYER_BARS,
                 drv_result_add_plotted (chart->result, label, centres, N_BINS),
                 drv_result_add_plotted (chart->result, _ ("Density"), density, N_BINS),
                 DRV_COLOUR_SERIES, NULL);
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, mean, DRV_COLOUR_SERIES + 1, NULL);
}

static void
report_marginals (const DrvDiscount *self,
                  const DrvDiscountPosterior *posterior,
                  double *means,
                  DrvResult *result)
{
  static const DrvChoice columns[N_SUMMARIES] = { { "mode", N_ ("Mode") },
                                                  { "mean", N_ ("Mean") },
                                                  { "sd", N_ ("Standard deviation") },
                                                  { "q05", N_ ("5th percentile") },
                                                  { "q95", N_ ("95th percentile") } };
  const char *title = _ ("Posterior of the factors");
  int k = self->params->count;
  gsize best = gsl_stats_max_index (posterior->logliks, 1, posterior->count);
  DrvTable *table = drv_result_add_table (result, "posterior", title, DRV_PAGE_ESTIMATES, k);
  DrvChart *chart = drv_result_add_chart (result, "posterior", title, DRV_PAGE_ESTIMATES,
                                          MIN (self->n_usual, self->params->n_free));
  g_autofree double *summaries = drv_doubles_new (N_SUMMARIES * k, 0);
  g_autofree double *memory = drv_doubles_new (2 * (gsize) posterior->count, 0);
  g_autofree const char **texts = g_new (const char *, 2 * k);
  Marginal marginal = { 0, memory, memory + posterior->count };

  for (int p = 0; p < k; p++) {
    const DrvParamSlot *slot = &self->params->slots[p];
    gboolean held = slot->coordinate < 0;

    for (int s = 0; s < N_SUMMARIES; s++)
      summaries[s * k + p] = s == SD ? 0 : posterior->factors[best * k + p];
    if (!held) {
      fill_marginal (&marginal, posterior, k, p);
      summarise (&marginal, summaries + p, k);
    }
    means[p] = summaries[MEAN * k + p];
    texts[p] = slot->info.name;
    texts[k + p] = slot->info.label;
    drv_result_add_param (result, texts[p], texts[k + p], means[p],
                          held ? NAN : summaries[SD * k + p],
                          held ? DRV_PARAM_HELD : DRV_PARAM_ESTIMATED);
    if (!held && chart->panels->len < MAX_HISTOGRAMS)
      draw_histogram (&marginal, slot->info.label, means[p], chart);
  }
  drv_table_add_text (table, "name", _ ("Factor"), texts, texts + k);
  for (int s = 0; s < N_SUMMARIES; s++)
    drv_table_add_numbers (table, columns[s].value, _ (columns[s].label), summaries + s * k);
  drv_table_set_caption (table, _ ("The mode is the draw with the highest likelihood."));
}

static void
draw_pairs (const DrvColumn *const *columns, int count, DrvResult *result)
{
  DrvChart *chart = drv_result_add_chart (result, "posterior-pairs", _ ("Factors in pairs"),
                                          DRV_PAGE_ESTIMATES, count > 2 ? 3 : 1);

  for (int i = 1; i < count; i++) {
    for (int j = 0; j < i; j++) {
      DrvPanel *panel = drv_chart_add_panel (chart, columns[i]->label);

      drv_panel_set_x_label (panel, columns[j]->label);
      drv_panel_add (panel, DRV_LAYER_POINTS, columns[j], columns[i], DRV_COLOUR_SERIES, NULL);
    }
  }
}

static void
report_resample (const DrvDiscount *self, const DrvDiscountPosterior *posterior, DrvResult *result)
{
  gsize k = self->params->count, count = posterior->n_resampled;
  int shown = MIN (posterior->n_resampled, SCATTER_POINTS), n_paired = 0;
  DrvTable *table = drv_result_add_table (result, "resample", _ ("Resampled factors"),
                                          DRV_PAGE_ESTIMATES, posterior->n_resampled);
  g_autofree double *values = drv_doubles_new (count, 0);
  const DrvColumn *paired[MAX_PAIRED];

  table->folded = TRUE;
  for (gsize p = 0; p < k; p++) {
    const DrvParamSlot *slot = &self->params->slots[p];

    if (slot->coordinate < 0)
      continue;
    for (gsize i = 0; i < count; i++)
      values[i] = posterior->factors[posterior->resample[i] * k + p];
    drv_table_add_numbers (table, slot->info.name, slot->info.label, values);
    for (int i = 0; i < shown; i++)
      values[i] = values[i * count / shown];
    if (n_paired < MAX_PAIRED)
      paired[n_paired++] = drv_result_add_plotted (result, slot->info.label, values, shown);
  }
  if (n_paired > 1)
    draw_pairs (paired, n_paired, result);
}

static void
report_reliability (const DrvDiscount *self,
                    const DrvDiscountPosterior *posterior,
                    DrvResult *result)
{
  gboolean adaptive = drv_spec_is (self->job->spec, "estimate", "adaptive");
  gboolean enough = posterior->ess >= (adaptive ? PROMISED_ESS : LOW_ESS);
  DrvLabel ess = drv_number_display (posterior->ess, posterior->ess < LOW_ESS ? 2 : 4);

  drv_result_add_stat (result, "ess", _ ("Effective sample size"), posterior->ess);
  drv_result_add_stat (result, "draws", _ ("Draws"), posterior->count);
  drv_result_add_stat (result, "broken_draws", _ ("Draws whose filter broke down"),
                       posterior->n_broken);
  drv_result_add_stat (result, "log_marginal_likelihood", _ ("Log marginal likelihood"),
                       posterior->log_evidence);
  drv_result_add_stat (result, "converged", NULL, enough);
  if (enough)
    return;
  if (adaptive)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The effective sample size reached only %s, so the posterior is rough. "
                            "Choose some of the factors yourself."),
                         ess.text);
  else
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The effective sample size (ESS) of the %d draws is only %s, too few "
                            "to describe the posterior. Use the adaptive sampler instead."),
                         posterior->count, ess.text)
        ->action = drv_action_new (_ ("Use the Adaptive Sampler"), "estimate", "adaptive", NULL);
}

void
drv_discount_report_posterior (const DrvDiscount *self,
                               const DrvDiscountPosterior *posterior,
                               double *means,
                               DrvResult *result)
{
  report_marginals (self, posterior, means, result);
  report_resample (self, posterior, result);
  report_reliability (self, posterior, result);
}

static void
compare (DrvChart *chart, const char *name, const double *classical, const double *x11)
{
  DrvResult *result = chart->result;
  const DrvColumn *bayesian = drv_result_find_series (result, name);
  DrvPanel *panel = drv_chart_add_panel (chart, bayesian->label);
  const struct {
    const char *suffix, *label;
    const double *values;
  } others[] = { { "_ml", _ ("Maximum likelihood"), classical }, { "_x11", _ ("X-11"), x11 } };

  drv_panel_add (panel, DRV_LAYER_LINE, NULL, bayesian, DRV_COLOUR_SERIES, _ ("Bayesian"));
  for (int i = 0; i < (int) G_N_ELEMENTS (others) && others[i].values != NULL; i++) {
    g_autofree char *full_name = g_strconcat (name, others[i].suffix, NULL);
    g_autofree char *label = g_strdup_printf ("%s: %s", bayesian->label, others[i].label);

    drv_panel_add (panel, i == 0 ? DRV_LAYER_DASHED : DRV_LAYER_LINE, NULL,
                   drv_result_add_series (result, full_name, label, others[i].values),
                   DRV_COLOUR_SERIES + 1 + i, others[i].label);
  }
}

/* X-11 takes neither regressors nor gaps, so the classical fit removes the one and fills the other.
 * NULL for a period or a sample that it cannot adjust. */
static DrvX11 *
run_x11 (const DrvDiscount *self, const DrvPath *classical)
{
  int n = self->sample->n;
  g_autofree double *y = drv_doubles_dup (self->sample->y.values[0], n);

  for (int t = 0; t < n; t++) {
    if (isnan (y[t]))
      y[t] = classical[0].smoothed.mean[t] + classical[self->seasonal].smoothed.mean[t];
    else if (self->regression >= 0)
      y[t] -= classical[self->regression].smoothed.mean[t];
  }
  return drv_x11_new (y, n, &(DrvX11Settings){ self->season.period }, self->job, NULL);
}

void
drv_discount_report_comparison (const DrvDiscount *self,
                                const DrvDlmTrack *classical,
                                DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "comparison", _ ("Methods compared"), DRV_PAGE_CHARTS, 1);
  g_autoptr (DrvX11) x11 = self->seasonal >= 0 ? run_x11 (self, classical->outputs) : NULL;

  compare (chart, "level", classical->outputs[0].smoothed.mean, x11 ? x11->trend : NULL);
  if (self->seasonal >= 0)
    compare (chart, "seasonal", classical->outputs[self->seasonal].smoothed.mean,
             x11 ? x11->seasonal : NULL);
}
