/* Quandt's (1958) switching regression: the regimes follow one another in time. */

#include "models/switching/drv-one-regime.h"
#include "models/switching/drv-regimes-report.h"
#include "models/switching/drv-split.h"

/* Up to this many rows, the n² search for several breaks feels instant. */
#define QUICK_LENGTH 3000

static const DrvChoice automatic[] = { { "auto", N_ ("Automatic") }, { NULL } };

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  { "breaks", DRV_OPTION_INTEGER, N_ ("Breaks"),
    N_ ("How many times the regression changes; BIC can choose"), "1", 0, DRV_MAX_REGIMES - 1,
    automatic },
  DRV_SWITCHING_WHAT_SWITCHES,
  DRV_SWITCHING_TRIM (NULL),
  DRV_SWITCHING_REST,
  { NULL },
};

static int
count_params (const DrvSplit *split)
{
  return split->regimes.inner->n_free + split->regimes.count - 1;
}

static double
get_bic (const DrvSplit *split)
{
  const DrvSwitching *data = split->sequence->data;

  return -2 * drv_switching_unscale (data, split->loglik) +
         count_params (split) * log (data->n_used);
}

static gboolean
check_room (const DrvSequence *sequence, int n_breaks, GError **error)
{
  int most = sequence->n / sequence->shortest - 1;

  if (n_breaks <= most)
    return TRUE;
  drv_set_error (error, "breaks",
                 _ ("There are too many breaks for the sample: %d regimes of at least %d values do "
                    "not fit into %d. Ask for fewer breaks, or allow smaller regimes (--trim)."),
                 n_breaks + 1, sequence->shortest, sequence->n);
  drv_error_offer (error, drv_action_new (_ ("Choose Automatically"), "breaks", "auto", NULL));
  return FALSE;
}

/* The best split for each number of breaks in question. */
static GPtrArray *
find_candidates (const DrvSequence *sequence, GError **error)
{
  int asked = drv_spec_get_int (sequence->data->job->spec, "breaks", -1);
  int most = asked >= 0 ? asked + 1 : MIN (sequence->n / sequence->shortest, DRV_MAX_REGIMES);
  g_autoptr (GPtrArray) splits = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_split_free);

  if (!check_room (sequence, asked, error))
    return NULL;
  for (int count = MAX (asked + 1, 1); count <= most; count++) {
    DrvSplit *split = drv_split_new (sequence, count, error);

    if (split == NULL)
      return NULL;
    g_ptr_array_add (splits, split);
  }
  drv_split_search ((DrvSplit *const *) splits->pdata, (int) splits->len);
  return g_steal_pointer (&splits);
}

static int
choose (const GPtrArray *splits)
{
  int best = 0;

  for (int i = 1; i < (int) splits->len; i++)
    if (get_bic (splits->pdata[i]) < get_bic (splits->pdata[best]))
      best = i;
  return best;
}

static double
refit (const DrvSwitching *replica)
{
  g_auto (DrvSequence) sequence = { 0 };

  drv_sequence_init (&sequence, replica);

  g_autoptr (GPtrArray) splits = find_candidates (&sequence, NULL);
  return ((const DrvSplit *) splits->pdata[choose (splits)])->loglik;
}

static int
get_tick (const DrvSequence *sequence, int place)
{
  return sequence->data->sample->ticks[sequence->rows[place]];
}

static double *
spread_over_dates (const DrvSequence *sequence, const double *values)
{
  double *dated = drv_doubles_new (sequence->data->n, NAN);

  for (int place = 0; place < sequence->n; place++)
    dated[sequence->rows[place]] = values[place];
  return dated;
}

/* The profile and sup F of a single break, however many the model has. */
static void
report_one_break (const DrvSequence *sequence, DrvResult *result)
{
  const DrvSwitching *data = sequence->data;
  g_autoptr (DrvSplit) split = drv_split_new (sequence, 2, NULL);
  g_autofree double *logliks = drv_doubles_new (sequence->n, NAN);
  g_autofree double *squares = drv_doubles_new (sequence->n, NAN);
  double least = NAN;

  if (split == NULL || sequence->n < 2 * sequence->shortest)
    return;
  split->ends[0] = sequence->shortest;
  split->ends[1] = sequence->n;
  drv_split_slide (split, 0, logliks, squares);
  for (int place = 0; place < sequence->n; place++) {
    logliks[place] = drv_switching_unscale (data, logliks[place]);
    least = fmin (least, squares[place]);
  }

  g_autofree double *profile = spread_over_dates (sequence, logliks);
  drv_result_add_series (result, "profile_loglik", _ ("Log-likelihood of one break"), profile);
  /* The standardised y has a residual sum of squares of n. */
  if (data->n_switching > 0)
    drv_result_add_stat (result, "sup_f", _ ("Largest F statistic for one break"),
                         (sequence->n - least) / least *
                             (sequence->n - split->regimes.terms.n_free));
}

static void
describe_break (const DrvSplit *split, int index, const int ticks[3], DrvResult *result)
{
  int smaller = MIN (drv_split_get_length (split, index), drv_split_get_length (split, index + 1));
  DrvLabel date = drv_date_display (result->frequency, ticks[0]);

  if (ticks[1] == ticks[2])
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Regime %d ends with %s, and no other date fits nearly as well."),
                         index + 1, date.text);
  else
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("Regime %d ends with %s; the data allow %s to %s."), index + 1,
                         date.text, drv_date_display (result->frequency, ticks[1]).text,
                         drv_date_display (result->frequency, ticks[2]).text);
  if (smaller == split->sequence->shortest)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The break after %s leaves a regime as small as is allowed, so the "
                            "best date may lie beyond it."),
                         date.text);
}

static void
report_breaks (DrvSplit *split, DrvChart *chart, DrvResult *result)
{
  const DrvSequence *sequence = split->sequence;
  int n_breaks = split->regimes.count - 1, ticks[3][DRV_MAX_REGIMES] = { { 0 } };
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Log-likelihood by break date"));

  for (int b = 0; b < n_breaks; b++) {
    int interval[2];
    g_autofree double *profile = drv_split_profile (split, b, result->confidence, interval);
    g_autofree double *dated = spread_over_dates (sequence, profile);
    g_autofree char *label = g_strdup_printf (_ ("End of regime %d"), b + 1);

    ticks[0][b] = get_tick (sequence, split->ends[b] - 1);
    ticks[1][b] = get_tick (sequence, interval[0]);
    ticks[2][b] = get_tick (sequence, interval[1]);
    drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                   drv_result_add_plotted (result, label, dated, result->n), DRV_COLOUR_SERIES + b,
                   n_breaks > 1 ? label : NULL);
    drv_panel_add_rule (panel, DRV_LAYER_VRULE, ticks[0][b], DRV_COLOUR_GUIDE, NULL);
    describe_break (split, b, (int[]){ ticks[0][b], ticks[1][b], ticks[2][b] }, result);
  }
  if (n_breaks > 0)
    drv_split_add_cutoff (split, panel);
  else if (drv_result_find_series (result, "profile_loglik") != NULL)
    drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_result_find_series (result, "profile_loglik"),
                   DRV_COLOUR_SERIES, NULL);

  DrvTable *table =
      drv_result_add_table (result, "breaks", _ ("Breaks"), DRV_PAGE_ESTIMATES, n_breaks);
  drv_table_add_dates (table, "date", _ ("Last date before the break"), ticks[0]);
  drv_table_add_dates (table, "lower", _ ("Earliest"), ticks[1]);
  drv_table_add_dates (table, "upper", _ ("Latest"), ticks[2]);
  if (n_breaks > 0)
    drv_table_set_caption (
        table,
        _ ("The %g%% confidence interval of each break runs from its earliest date to its latest."),
        100 * result->confidence);
}

static void
report_choice (const GPtrArray *splits, int chosen, DrvResult *result)
{
  DrvTable *table = drv_result_add_table (result, "selection", _ ("How many breaks"),
                                          DRV_PAGE_ESTIMATES, (int) splits->len);
  double counts[DRV_MAX_REGIMES], logliks[DRV_MAX_REGIMES], bics[DRV_MAX_REGIMES];

  for (int i = 0; i < table->n_rows; i++) {
    const DrvSplit *split = splits->pdata[i];
    gboolean fitted = isfinite (split->loglik);

    counts[i] = i;
    logliks[i] = fitted ? drv_switching_unscale (split->sequence->data, split->loglik) : NAN;
    bics[i] = fitted ? get_bic (split) : NAN;
    if (fitted && i != chosen)
      drv_table_set_action (
          table, i, drv_action_new (_ ("Use"), "breaks", drv_number_to_text (i).text, NULL));
  }
  table->chosen_row = chosen;
  drv_table_add_numbers (table, "breaks", _ ("Breaks"), counts);
  drv_table_add_numbers (table, "loglik", _ ("Log-likelihood"), logliks);
  drv_table_add_numbers (table, "bic", _ ("BIC"), bics);
  drv_table_set_caption (table, _ ("The lowest BIC wins. Each break date counts as a parameter."));
  if (chosen == 0)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("BIC finds no break: one regression serves for the whole sample."));
}

/* A gap after a regime's last value, and all the future, belong to the regime that follows. */
static int *
assign_dates (const DrvSplit *split)
{
  const DrvSample *sample = split->sequence->data->sample;
  int *membership = g_new (int, sample->n + sample->n_ahead);

  for (int t = 0, h = 0; t < sample->n + sample->n_ahead; t++) {
    membership[t] = h;
    h += h + 1 < split->regimes.count && t == split->sequence->rows[split->ends[h] - 1];
  }
  return membership;
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvSwitching) data = { 0 };
  g_auto (DrvSequence) sequence = { 0 };

  if (!drv_switching_init (&data, job, result, error))
    return FALSE;
  drv_sequence_init (&sequence, &data);

  g_autoptr (GPtrArray) splits = find_candidates (&sequence, error);
  if (splits == NULL || !drv_job_check (job, error))
    return FALSE;

  /* Finding no break means nothing if none could be tried. */
  int chosen = choose (splits);
  DrvSplit *split = splits->pdata[chosen];
  if (!drv_split_check (splits->len > 1 && chosen == 0 ? splits->pdata[1] : split, error) ||
      !drv_one_regime_compare (&data, split->loglik, count_params (split),
                               split->regimes.count > 1 ? refit : NULL, result, error))
    return FALSE;

  g_autofree int *membership = assign_dates (split);
  DrvChart *chart = drv_split_report (split, membership, DRV_REGIMES_IN_TURN, result);

  drv_regimes_write_equation (&split->regimes, NULL, result);
  report_one_break (&sequence, result);
  report_breaks (split, chart, result);
  if (splits->len > 1)
    report_choice (splits, chosen, result);
  return TRUE;
}

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  drv_switching_suggest (spec, dataset);
  if (dataset->n_rows <= QUICK_LENGTH)
    drv_spec_set (spec, "breaks", "auto", NULL);
}

const DrvModel drv_model_break = {
  .name = "break",
  .family = DRV_FAMILY_SWITCHING,
  .label = N_ ("Switching by date"),
  .summary = N_ ("A date moves the regime: the regression breaks for good, as after a reform, and "
                 "the data say when."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
