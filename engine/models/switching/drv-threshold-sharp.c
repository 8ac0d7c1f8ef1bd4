#include "models/switching/drv-one-regime.h"
#include "models/switching/drv-regimes-report.h"
#include "models/switching/drv-split.h"
#include "models/switching/drv-threshold.h"

/* Values of z this close, beside the largest, are equal but for rounding: 5.2 − 5.1 and 7.4 − 7.3
 * belong to the same regime. */
#define TIE 1e-12

typedef struct {
  DrvSequence sequence;
  DrvSplit *split;
  const double *z;
  double tie;
  double threshold;
  gboolean held;
} Sharp;

static void
clear_sharp (Sharp *self)
{
  drv_split_free (self->split);
  drv_sequence_clear (&self->sequence);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Sharp, clear_sharp)

static int
compare_rows (gconstpointer a, gconstpointer b, gpointer values)
{
  const double *z = values;
  double first = z[*(const int *) a], second = z[*(const int *) b];

  return (first > second) - (first < second);
}

static double
get_z (const Sharp *self, int place)
{
  return self->z[self->sequence.rows[place]];
}

/* Halfway to the next value: the likelihood is the same anywhere between the two. */
static double
get_threshold_after (const Sharp *self, int place)
{
  return (get_z (self, place) + get_z (self, place + 1)) / 2;
}

static void
sort_by_z (Sharp *self, const DrvSwitching *data)
{
  DrvSequence *sequence = &self->sequence;

  self->z = data->sample->z.values[0];
  drv_sequence_init (sequence, data);
  g_qsort_with_data (sequence->rows, sequence->n, sizeof (int), compare_rows,
                     data->sample->z.values[0]);
  self->tie = TIE * fmax (-get_z (self, 0), get_z (self, sequence->n - 1));
  sequence->bound = g_new0 (gboolean, sequence->n);
  for (int place = 1; place < sequence->n; place++)
    sequence->bound[place] = get_z (self, place) - get_z (self, place - 1) <= self->tie;
}

static gboolean
place_held (Sharp *self, GError **error)
{
  int n = self->sequence.n, end = 0;
  int fewest = self->sequence.data->n_switching + 1;

  while (end < n && get_z (self, end) <= self->threshold + self->tie)
    end++;
  if (MIN (end, n - end) < fewest)
    return drv_fail (error, "fix",
                     _ ("This threshold leaves %d values in a regime, which needs at least %d."),
                     MIN (end, n - end), fewest);
  drv_split_place (self->split, (int[]){ end, n });
  return TRUE;
}

static gboolean
estimate (Sharp *self, const DrvSwitching *data, GError **error)
{
  sort_by_z (self, data);
  self->split = drv_split_new (&self->sequence, 2, error);
  if (self->split == NULL || !drv_sample_require (data->sample, 2 * self->sequence.shortest, error))
    return FALSE;
  self->held = drv_job_get_fixed (data->job, "threshold", &self->threshold);
  if (self->held)
    return place_held (self, error) && drv_split_check (self->split, error);

  drv_split_search (&self->split, 1);
  self->threshold = get_threshold_after (self, self->split->ends[0] - 1);
  return drv_split_check (self->split, error);
}

static double
refit (const DrvSwitching *replica)
{
  g_auto (Sharp) self = { 0 };

  return estimate (&self, replica, NULL) ? self.split->loglik : -INFINITY;
}

static void
report_interval (const Sharp *self, const int interval[2], DrvResult *result)
{
  double lower = get_z (self, interval[0]), upper = get_z (self, interval[1] + 1);

  drv_result_add_stat (result, "threshold_lower", _ ("Threshold, lower limit"), lower);
  drv_result_add_stat (result, "threshold_upper", _ ("Threshold, upper limit"), upper);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("The regime changes as “%s” passes %s; the data allow %s to %s."),
                       self->sequence.data->sample->z.names[0],
                       drv_number_display (self->threshold, 4).text,
                       drv_number_display (lower, 4).text, drv_number_display (upper, 4).text);
}

static void
report_profile (Sharp *self, DrvChart *chart, DrvResult *result)
{
  int interval[2], count = 0;
  g_autofree double *profile = drv_split_profile (self->split, 0, result->confidence, interval);
  g_autofree double *thresholds = drv_doubles_new (self->sequence.n, 0);

  for (int place = 0; place < self->sequence.n; place++) {
    if (isnan (profile[place]))
      continue;
    thresholds[count] = get_threshold_after (self, place);
    profile[count++] = profile[place];
  }

  DrvTable *table = drv_result_add_table (result, "profile", _ ("Log-likelihood by threshold"),
                                          DRV_PAGE_ESTIMATES, count);
  DrvPanel *panel = drv_chart_add_panel (chart, table->title);
  const DrvColumn *x = drv_table_add_numbers (table, "threshold", _ ("Threshold"), thresholds);

  table->folded = TRUE;
  drv_panel_set_x_label (panel, _ ("Threshold"));
  drv_panel_add (panel, count > 1 ? DRV_LAYER_LINE : DRV_LAYER_POINTS, x,
                 drv_table_add_numbers (table, "loglik", _ ("Log-likelihood"), profile),
                 DRV_COLOUR_SERIES, NULL);
  drv_panel_add_rule (panel, DRV_LAYER_VRULE, self->threshold, DRV_COLOUR_GUIDE, NULL);
  if (self->held)
    return;
  drv_split_add_cutoff (self->split, panel);
  report_interval (self, interval, result);
}

static void
report (Sharp *self, DrvResult *result)
{
  const DrvSample *sample = self->sequence.data->sample;
  const char *name = sample->z.names[0];
  int n = sample->n;
  g_autofree int *membership = g_new (int, n + sample->n_ahead);
  g_autofree double *probs = drv_doubles_new (2 * (gsize) n, 0);
  g_autofree char *rule = g_strdup_printf (_ ("Regime 1 while %s ≤ %s"), name,
                                           drv_number_display (self->threshold, 4).text);

  for (int t = 0; t < n + sample->n_ahead; t++)
    membership[t] = self->z[t] > self->threshold + (self->held ? self->tie : 0);
  for (int t = 0; t < n; t++)
    probs[membership[t] * n + t] = 1;

  DrvPanel *panel = drv_chart_add_panel (
      drv_split_report (self->split, membership, DRV_REGIMES_RECURRING, result), name);
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_result_add_plotted (result, name, self->z, n),
                 DRV_COLOUR_DATA, NULL);
  drv_panel_add_rule (panel, DRV_LAYER_RULE, self->threshold, DRV_COLOUR_GUIDE, _ ("Threshold"));
  drv_result_add_param (result, "threshold", _ ("Threshold"), self->threshold, NAN,
                        self->held ? DRV_PARAM_HELD : DRV_PARAM_ESTIMATED);
  drv_regimes_write_equation (&self->split->regimes, rule, result);

  DrvChart *chart = drv_result_add_chart (result, "threshold", _ ("Threshold"), DRV_PAGE_CHARTS, 2);
  drv_panel_add_rule (drv_regimes_add_scatter (&self->split->regimes, chart, probs, name, self->z),
                      DRV_LAYER_VRULE, self->threshold, DRV_COLOUR_GUIDE, NULL);
  report_profile (self, chart, result);
}

gboolean
drv_threshold_fit_sharp (const DrvSwitching *data, DrvResult *result, GError **error)
{
  g_auto (Sharp) self = { 0 };

  if (data->sample->z.count > 1) {
    drv_set_error (error, "z", _ ("A sharp threshold takes one series to move the regime."));
    drv_error_offer (error, drv_action_new (_ ("Switch Gradually"), "sharp", "", NULL));
    return FALSE;
  }
  if (!estimate (&self, data, error) ||
      !drv_one_regime_compare (data, self.split->loglik,
                               self.split->regimes.inner->n_free + !self.held, refit, result,
                               error))
    return FALSE;
  report (&self, result);
  return TRUE;
}
