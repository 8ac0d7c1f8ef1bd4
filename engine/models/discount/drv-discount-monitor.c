/* Sequential monitoring by Bayes factors (West 1986; West and Harrison 1997, section 11.4). */
#include <gsl/gsl_sort_double.h>

#include "models/discount/drv-discount.h"
#include "models/discount/drv-dlm-step.h"
#include "numeric/drv-stats.h"

#define MAX_FLAGS 24
#define HINDSIGHT 3 /* values that tell a break from an outlier */

/* The rivals of the model's one-step forecast. */
typedef enum {
  WIDER,
  HIGHER,
  LOWER,
  N_RIVALS,
} Rival;

typedef enum {
  NO_RESPONSE,
  SET_ASIDE,
  DISCOUNTED,
} Response;

typedef struct {
  double single;     /* H */
  double cumulative; /* L */
  int run_length;    /* l */
  int run_start;     /* its first row */
} Evidence;

typedef struct {
  int row;
  Evidence evidence;
  Rival rival;
  gboolean lasts;
  Response response;
} Signal;

typedef struct {
  DrvDiscount *model;
  double widening, shift, threshold; /* k, h and τ */
  gboolean adapts;
  Evidence rivals[N_RIVALS];
  double doubted; /* the last value's standardised error, if it was set aside; otherwise 0 */
  GArray *signals;
  GArray *responses; /* DrvDlmEvent */
  double *errors, *single, *cumulative, *run_length;
} Monitor;

/* Up to a constant; df 0 is the normal law. */
static double
log_density (double z, double df)
{
  return df > 0 ? -(df + 1) / 2 * log1p (z * z / df) : -z * z / 2;
}

/* Returns the rival that has the best case so far. */
static Rival
weigh (Monitor *self, int t, double df)
{
  double z = self->errors[t];
  const double rivals[N_RIVALS] = { log_density (z / self->widening, df) - log (self->widening),
                                    log_density (z - self->shift, df),
                                    log_density (z + self->shift, df) };
  Rival best = WIDER;

  for (int i = 0; i < (self->shift > 0 ? N_RIVALS : 1); i++) {
    Evidence *evidence = &self->rivals[i];
    gboolean continues = evidence->cumulative < 1;

    evidence->single = exp (log_density (z, df) - rivals[i]);
    evidence->cumulative = evidence->single * fmin (1, evidence->cumulative);
    evidence->run_length = continues ? evidence->run_length + 1 : 1;
    evidence->run_start = continues ? evidence->run_start : t;
    if (evidence->cumulative < self->rivals[best].cumulative)
      best = i;
  }
  return best;
}

static gboolean
is_outlier (const Monitor *self, const Signal *signal)
{
  return signal->evidence.single < self->threshold;
}

/* A jump in the level first looks like an outlier, so two values in a row are never set aside; if
 * they miss on the same side, the level is freed to move by as much. */
static Response
respond (Monitor *self, DrvDlmFilter *f, const Signal *signal)
{
  int t = signal->row;
  double z = self->errors[t];

  if (is_outlier (self, signal) && self->doubted == 0)
    return SET_ASIDE;

  DrvDlmEvent event = { t,
                        { -1, -1, -1 },
                        drv_spec_get_number (self->model->job->spec, "change-discount", 1),
                        .relative_variance = z * self->doubted > 0 ? z * z * f->spread : 0 };

  drv_dlm_filter_apply (f, &event);
  drv_dlm_filter_forecast (f, t);
  g_array_append_val (self->responses, event);
  return DISCOUNTED;
}

/* Whether the next values stay more than half as far from what was expected before row t. */
static gboolean
miss_lasts (const DrvDlmFilter *f, int t)
{
  const DrvDlm *dlm = f->dlm;
  int count = MIN (HINDSIGHT, dlm->n - 1 - t);
  double misses[HINDSIGHT];

  for (int h = 1; h <= count; h++) {
    misses[h - 1] = dlm->y[t + h] - (drv_dlm_has_slope (dlm) ? h * f->mean[1] : 0);
    for (int i = 0; i < dlm->n_states; i++)
      misses[h - 1] -= drv_dlm_get_design (dlm, t + h)[i] * f->mean[i];
  }
  return count > 0 && drv_mean (misses, count) / (dlm->y[t] - f->forecast) > 0.5;
}

/* Where the user has intervened, the monitor reports but does not respond. */
static Response
judge (Monitor *self, DrvDlmFilter *f, int t, gboolean intervened)
{
  const DrvDlm *dlm = f->dlm;
  Rival rival = weigh (self, t, dlm->concentrated ? 0 : dlm->variance_discount * f->df);
  Signal signal = { t, self->rivals[rival], rival };

  self->single[t] = signal.evidence.single;
  self->cumulative[t] = signal.evidence.cumulative;
  self->run_length[t] = signal.evidence.run_length;
  if (signal.evidence.cumulative < self->threshold) {
    signal.lasts = miss_lasts (f, t);
    if (self->adapts && !intervened)
      signal.response = respond (self, f, &signal);
    g_array_append_val (self->signals, signal);
    for (int i = 0; i < N_RIVALS; i++)
      self->rivals[i].cumulative = 1;
  }
  self->doubted = signal.response == SET_ASIDE ? self->errors[t] : 0;
  return signal.response;
}

static void
carry_over_gap (Monitor *self, int t)
{
  self->cumulative[t] = self->cumulative[t - 1] < self->threshold ? 1 : self->cumulative[t - 1];
  self->run_length[t] = self->run_length[t - 1];
}

static void
run (Monitor *self, const double *factors)
{
  const DrvDlm *dlm = &self->model->dlm;
  g_autoptr (DrvDlmTrack) plain = dlm->concentrated ? drv_dlm_track_new (dlm, factors) : NULL;
  double unit = plain ? plain->obs_variance[0] : 1;
  DrvDlmFilter f;

  drv_dlm_filter_init (&f, dlm);
  drv_dlm_filter_start (&f, 1, factors);
  for (int t = 0; t < dlm->n && !drv_job_is_cancelled (dlm->job); t++) {
    gboolean intervened = drv_dlm_filter_evolve (&f, t);

    if (isnan (dlm->y[t])) {
      if (t > dlm->burn_in)
        carry_over_gap (self, t);
      continue;
    }
    drv_dlm_filter_forecast (&f, t);
    self->errors[t] = (dlm->y[t] - f.forecast) / sqrt (f.spread * f.scale * unit);
    if (t < dlm->burn_in || judge (self, &f, t, intervened) != SET_ASIDE)
      drv_dlm_filter_update (&f, dlm->y[t]);
  }
  drv_dlm_filter_clear (&f);
}

static void
keep_responses (const Monitor *self, DrvResult *result)
{
  DrvDlm *dlm = &self->model->dlm;

  for (guint i = 0; i < self->responses->len; i++) {
    const DrvDlmEvent *response = &g_array_index (self->responses, DrvDlmEvent, i);
    DrvDlmEvent *event = drv_dlm_ensure_event (dlm, response->row);

    event->harder = response->harder;
    event->relative_variance = response->relative_variance;
  }
  for (guint i = 0; i < self->signals->len; i++) {
    const Signal *signal = &g_array_index (self->signals, Signal, i);

    if (signal->response == SET_ASIDE)
      dlm->y[signal->row] = NAN;
    if (signal->response != NO_RESPONSE)
      drv_result_add_marker (result, self->model->sample->ticks[signal->row],
                             signal->response == SET_ASIDE ? _ ("Outlier") : _ ("Change"), -1);
  }
  drv_dlm_prepare (dlm);
}

static gboolean
looks_like_break (const Monitor *self, const Signal *signal)
{
  return !is_outlier (self, signal) || signal->lasts;
}

static int
get_onset (const Monitor *self, const Signal *signal)
{
  return is_outlier (self, signal) ? signal->row : signal->evidence.run_start;
}

/* The intervention that answers a signal; NULL if something has answered it already. */
static DrvAction *
propose (const Monitor *self, const Signal *signal)
{
  const DrvDiscount *model = self->model;
  gboolean breaks = looks_like_break (self, signal);
  int row = get_onset (self, signal);
  g_autofree char *name =
      g_strdup_printf ("%s@%s", breaks ? "discount" : "ignore",
                       drv_date_format (model->sample->frequency, model->sample->ticks[row]).text);

  if (signal->response != NO_RESPONSE)
    return NULL;
  for (guint i = 0; i < model->events->len; i++)
    if (g_str_equal (((DrvEvent *) model->events->pdata[i])->name, name))
      return NULL;
  return drv_action_new (breaks ? _ ("Intervene") : _ ("Set It Aside"), "intervention", name, NULL);
}

static void
add_flags (const Monitor *self, DrvResult *result)
{
  const DrvSample *sample = self->model->sample;
  int count = (int) self->signals->len;
  g_autofree double *evidence = drv_doubles_new (count, 0);
  size_t strongest[MAX_FLAGS];

  for (int i = 0; i < count; i++)
    evidence[i] = g_array_index (self->signals, Signal, i).evidence.cumulative;
  gsl_sort_smallest_index (strongest, MIN (count, MAX_FLAGS), evidence, 1, count);
  for (int i = 0; i < MIN (count, MAX_FLAGS); i++) {
    const Signal *signal = &g_array_index (self->signals, Signal, strongest[i]);
    DrvAction *action = propose (self, signal);
    int tick = sample->ticks[get_onset (self, signal)];

    if (action == NULL)
      continue;

    DrvNote *note = drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                                         looks_like_break (self, signal)
                                             ? _ ("Something seems to change at %s.")
                                             : _ ("%s looks like an outlier."),
                                         drv_date_display (sample->frequency, tick).text);
    note->tick = tick;
    note->action = action;
  }
}

static void
add_words (DrvTable *table,
           const char *name,
           const char *label,
           const DrvChoice *words,
           const int *picks)
{
  g_autofree const char **keys = g_new (const char *, table->n_rows + 1);
  g_autofree const char **texts = g_new (const char *, table->n_rows + 1);

  for (int i = 0; i < table->n_rows; i++) {
    keys[i] = words[picks[i]].value;
    texts[i] = _ (words[picks[i]].label);
  }
  drv_table_add_text (table, name, label, keys, texts);
}

static void
add_signal_table (const Monitor *self, DrvResult *result)
{
  static const DrvChoice kinds[] = { { "change", N_ ("Change") }, { "outlier", N_ ("Outlier") } };
  static const DrvChoice rivals[] = { { "wider", N_ ("A wider spread") },
                                      { "higher", N_ ("A higher level") },
                                      { "lower", N_ ("A lower level") } };
  static const DrvChoice responses[] = { { "none", N_ ("None") },
                                         { "ignore", N_ ("Set aside") },
                                         { "discount", N_ ("Discounted harder") } };
  const int *ticks = self->model->sample->ticks;
  int count = (int) self->signals->len;
  DrvTable *table =
      drv_result_add_table (result, "signals", _ ("Monitor signals"), DRV_PAGE_DIAGNOSTICS, count);
  g_autofree int *date = g_new0 (int, 5 * count + 1);
  int *since = date + count, *kind = since + count, *rival = kind + count,
      *response = rival + count;
  g_autofree double *evidence = drv_doubles_new (count, 0);

  for (int i = 0; i < count; i++) {
    const Signal *signal = &g_array_index (self->signals, Signal, i);

    date[i] = ticks[signal->row];
    since[i] = ticks[get_onset (self, signal)];
    kind[i] = is_outlier (self, signal);
    rival[i] = signal->rival;
    response[i] = signal->response;
    evidence[i] = signal->evidence.cumulative;
    drv_table_set_action (table, i, propose (self, signal));
  }
  drv_table_add_dates (table, "date", _ ("Date"), date);
  add_words (table, "kind", _ ("Kind"), kinds, kind);
  drv_table_add_dates (table, "since", _ ("Since"), since);
  drv_table_add_numbers (table, "cumulative_bayes_factor", _ ("Cumulative Bayes factor"), evidence);
  if (self->shift > 0)
    add_words (table, "alternative", _ ("In favour of"), rivals, rival);
  if (self->adapts)
    add_words (table, "response", _ ("Response"), responses, response);
  if (count == 0)
    drv_table_set_caption (table, _ ("The monitor gives no signal."));
}

static void
add_series (const Monitor *self, DrvResult *result)
{
  const char *label = _ ("Cumulative Bayes factor, in powers of ten");
  DrvChart *chart =
      drv_result_add_chart (result, "monitor", _ ("Monitor"), DRV_PAGE_DIAGNOSTICS, 1);
  DrvPanel *panel = drv_chart_add_panel (chart, label);
  g_autofree double *powers = drv_doubles_new (result->n, 0);

  for (int t = 0; t < result->n; t++)
    powers[t] = log10 (self->cumulative[t]);
  drv_result_add_series (result, "bayes_factor", _ ("Bayes factor"), self->single);
  drv_result_add_series (result, "cumulative_bayes_factor", _ ("Cumulative Bayes factor"),
                         self->cumulative);
  drv_result_add_series (result, "run_length", _ ("Run length"), self->run_length);
  drv_panel_add_rule (panel, DRV_LAYER_RULE, log10 (self->threshold), DRV_COLOUR_SERIES + 1,
                      _ ("Threshold"));
  drv_panel_add (panel, DRV_LAYER_STEMS, NULL,
                 drv_result_add_plotted (result, label, powers, result->n), DRV_COLOUR_SERIES,
                 NULL);
}

void
drv_discount_monitor (DrvDiscount *self, const double *factors, DrvResult *result)
{
  const DrvSpec *spec = self->job->spec;
  gsize n = self->dlm.n;
  g_autofree double *memory = drv_doubles_new (4 * n, NAN);
  g_autoptr (GArray) signals = g_array_new (FALSE, FALSE, sizeof (Signal));
  g_autoptr (GArray) responses = g_array_new (FALSE, FALSE, sizeof (DrvDlmEvent));
  Monitor monitor = { .model = self,
                      .widening = drv_spec_get_number (spec, "monitor-scale", NAN),
                      .shift = drv_spec_get_number (spec, "monitor-shift", 0),
                      .threshold = drv_spec_get_number (spec, "monitor-threshold", NAN),
                      .adapts = drv_spec_is (spec, "monitor", "adapt"),
                      .signals = signals,
                      .responses = responses,
                      .errors = memory,
                      .single = memory + n,
                      .cumulative = memory + 2 * n,
                      .run_length = memory + 3 * n };

  for (int i = 0; i < N_RIVALS; i++)
    monitor.rivals[i].cumulative = 1;
  run (&monitor, factors);
  keep_responses (&monitor, result);
  add_series (&monitor, result);
  add_signal_table (&monitor, result);
  add_flags (&monitor, result);
}
