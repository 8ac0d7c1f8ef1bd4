#include "core/drv-sample.h"

#include <string.h>

#include "core/drv-formula.h"

/* Squares and products of larger or smaller series would overflow or vanish. */
#define LARGEST 1e70
#define SMALLEST 1e-70

enum {
  Y,
  X,
  Z,
  N_SETS
};

/* A sample on its way: until cut(), series span the whole dataset and the horizon beyond it. */
typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  DrvSampleFlags flags;
  DrvSeriesSet *sets[N_SETS];
  const char *options[N_SETS];
  int n_rows;
  int first, end; /* the sample is [first, end) */
} Draft;

static void
add_to_set (DrvSeriesSet *set, int position, const char *name, double *values)
{
  int after = set->count++ - position;

  set->names = g_renew (char *, set->names, set->count + 1);
  set->values = g_renew (double *, set->values, set->count);
  memmove (set->names + position + 1, set->names + position, after * sizeof (char *));
  memmove (set->values + position + 1, set->values + position, after * sizeof (double *));
  set->names[position] = g_strdup (name);
  set->values[position] = values;
  set->names[set->count] = NULL;
}

void
drv_sample_free (DrvSample *self)
{
  if (self == NULL)
    return;

  DrvSeriesSet *sets[] = { &self->y, &self->x, &self->z, &self->actual };
  for (gsize s = 0; s < G_N_ELEMENTS (sets); s++) {
    for (int i = 0; i < sets[s]->count; i++)
      g_free (sets[s]->values[i]);
    g_free (sets[s]->values);
    g_strfreev (sets[s]->names);
  }
  g_free (self->ticks);
  g_free (self);
}

static DrvLabel
show_row (const Draft *d, int row)
{
  return drv_date_display (d->sample->frequency, drv_dataset_get_tick (d->job->dataset, row));
}

static gboolean
parse_date (DrvFrequency frequency,
            const char *text,
            int example,
            const char *option,
            int *tick,
            GError **error)
{
  return drv_date_parse (frequency, text, tick) ||
         drv_fail (error, option, _ ("“%s” is not a date of this data. Write it like %s."), text,
                   drv_date_format (frequency, example).text);
}

/* In seasonal or daily data, a year alone means from its start, or to its end. */
static gboolean
read_limit (const Draft *d, const char *option, gboolean is_end, int *row, GError **error)
{
  const DrvDataset *data = d->job->dataset;
  const char *text = drv_spec_get (d->job->spec, option);
  int tick;

  *row = is_end ? data->n_rows : 0;
  if (text == NULL)
    return TRUE;
  if (data->frequency > DRV_FREQUENCY_ANNUAL && strlen (text) == 4 &&
      drv_date_parse (DRV_FREQUENCY_ANNUAL, text, &tick))
    tick = drv_date_from_ymd (data->frequency, tick, is_end ? 12 : 1, is_end ? 31 : 1);
  else if (!parse_date (data->frequency, text, data->ticks[0], option, &tick, error))
    return FALSE;
  *row = drv_ticks_search (data->ticks, data->n_rows, tick + is_end);
  if (*row == (is_end ? 0 : data->n_rows))
    return drv_fail (error, option, _ ("%s is outside the data, which runs from %s to %s."), text,
                     show_row (d, 0).text, show_row (d, data->n_rows - 1).text);
  return TRUE;
}

/* The first series that has no number at this row, or NULL. */
static const char *
find_lacking (const Draft *d, int row, int first_set, const char **option)
{
  for (int s = first_set; s < N_SETS; s++) {
    for (int i = 0; i < d->sets[s]->count; i++) {
      if (isfinite (d->sets[s]->values[i][row]))
        continue;
      if (option != NULL)
        *option = d->options[s];
      return d->sets[s]->names[i];
    }
  }
  return NULL;
}

/* A value that cannot be computed counts as present here, so that it is reported, not trimmed. */
static gboolean
is_present (const Draft *d, int row, int first_set, int end_set)
{
  for (int s = first_set; s < end_set; s++) {
    int missing = 0;

    for (int i = 0; i < d->sets[s]->count; i++)
      missing += isnan (d->sets[s]->values[i][row]) != 0;
    if (s == Y && (d->flags & DRV_SAMPLE_GAPS) ? missing == d->sets[s]->count : missing > 0)
      return FALSE;
  }
  return TRUE;
}

static void
offer_longest_span (const Draft *d, int first_set, GError **error)
{
  int best = d->first, best_length = 0;

  for (int t = d->first, start = t; t < d->end; t++) {
    if (find_lacking (d, t, first_set, NULL) != NULL) {
      start = t + 1;
    } else if (t + 1 - start >= best_length) {
      best = start;
      best_length = t + 1 - start;
    }
  }
  if (best_length == 0)
    return;

  const DrvDataset *data = d->job->dataset;
  int last = best + best_length - 1;
  g_autofree char *label =
      g_strdup_printf (_ ("Use %s to %s"), show_row (d, best).text, show_row (d, last).text);

  drv_error_offer (
      error,
      drv_action_new (label, "from", drv_date_format (data->frequency, data->ticks[best]).text,
                      "to", drv_date_format (data->frequency, data->ticks[last]).text, NULL));
}

static gboolean
check_series (const Draft *d, int set, int index, GError **error)
{
  const char *name = d->sets[set]->names[index];
  const char *option = d->options[set];
  const double *values = d->sets[set]->values[index];

  for (int t = d->first; t < d->end; t++) {
    if (isinf (values[t])) {
      const char *reason = NULL;

      g_free (drv_formula_evaluate (name, d->job->dataset, d->n_rows, &reason, NULL));
      return drv_fail (error, option, _ ("“%s” cannot be computed at %s: %s."), name,
                       show_row (d, t).text, reason);
    }
    if (fabs (values[t]) > LARGEST)
      return drv_fail (error, option, _ ("“%s” is too large at %s. Divide it by a power of ten."),
                       name, show_row (d, t).text);
    if (set == Y && d->sample->logged && values[t] <= 0) {
      drv_set_error (error, "log", _ ("“%s” is %g at %s, and logs need positive values."), name,
                     values[t], show_row (d, t).text);
      drv_error_offer (error, drv_action_new (_ ("Turn Logs Off"), "log", "", NULL));
      return FALSE;
    }
  }
  return TRUE;
}

static gboolean
find_rows (Draft *d, GError **error)
{
  int first_complete = d->flags & DRV_SAMPLE_GAPS ? X : Y;

  if (!read_limit (d, "from", FALSE, &d->first, error) ||
      !read_limit (d, "to", TRUE, &d->end, error))
    return FALSE;
  if (d->first >= d->end)
    return drv_fail (error, "to", _ ("The sample ends before it starts."));
  while (d->first < d->end && !is_present (d, d->first, Y, N_SETS))
    d->first++;
  while (d->first < d->end && !is_present (d, d->end - 1, Y, N_SETS))
    d->end--;
  if (d->first == d->end)
    return drv_fail (
        error, d->options[Y],
        _ ("No date in the sample has a value of “%s” and of every other series in the model."),
        d->sample->y.names[0]);

  for (int s = 0; s < N_SETS; s++)
    for (int i = 0; i < d->sets[s]->count; i++)
      if (!check_series (d, s, i, error))
        return FALSE;

  for (int t = d->first; t < d->end; t++) {
    const char *option = NULL;
    const char *name = find_lacking (d, t, first_complete, &option);

    if (name == NULL)
      continue;
    drv_set_error (
        error, option,
        _ ("“%s” has no value at %s, inside the sample. Fill it in, or shorten the sample."), name,
        show_row (d, t).text);
    offer_longest_span (d, first_complete, error);
    return FALSE;
  }
  return TRUE;
}

static int
choose_horizon (const DrvSpec *spec, DrvFrequency frequency, int n)
{
  static const int usual[] = { 10, 10, 8, 24, 26, 28, 20 }; /* by DrvFrequency */

  if (drv_model_find_option (drv_spec_get_model (spec), "horizon") == NULL)
    return 0;
  if (drv_spec_get_int (spec, "holdout", 0) > 0)
    return drv_spec_get_int (spec, "horizon", 0);
  return drv_spec_get_int (spec, "horizon", CLAMP (n / 3, 1, usual[frequency]));
}

static void
find_horizon (const Draft *d, DrvResult *result)
{
  DrvSample *self = d->sample;
  int wanted = MAX (choose_horizon (d->job->spec, self->frequency, self->n), self->n_holdout);
  int start = d->first + self->n;
  const char *lacking = NULL;

  while (self->n_ahead < wanted && !(lacking = find_lacking (d, start + self->n_ahead, X, NULL)))
    self->n_ahead++;

  gboolean asked = drv_spec_is_set (d->job->spec, "horizon");
  if (lacking == NULL || (!asked && self->n_ahead > 0))
    return;

  int new_rows = start + wanted - d->job->dataset->n_rows;
  DrvNote *note = drv_result_add_note (
      result, asked ? DRV_NOTE_WARNING : DRV_NOTE_FINDING, DRV_PAGE_FORECAST,
      _ ("Forecasts need future values of the regressors, and “%s” has none for %s."), lacking,
      show_row (d, start + self->n_ahead).text);

  if (new_rows > 0)
    note->action = drv_action_new (_ ("Add Rows to Fill In"), DRV_ACTION_ADD_ROWS,
                                   drv_number_to_text (new_rows).text, NULL);
}

static void
cut (const Draft *d)
{
  DrvSample *self = d->sample;
  int length = self->n + self->n_ahead;

  self->first_row = d->first;
  self->ticks = g_new (int, length);
  for (int t = 0; t < length; t++)
    self->ticks[t] = drv_dataset_get_tick (d->job->dataset, d->first + t);
  for (int s = 0; s < N_SETS; s++)
    for (int i = 0; i < d->sets[s]->count; i++)
      memmove (d->sets[s]->values[i], d->sets[s]->values[i] + d->first, length * sizeof (double));
  for (int t = 0; t < self->n; t++)
    self->n_observed += is_present (d, t, Y, X);

  for (int i = 0; i < self->y.count; i++) {
    double *y = self->y.values[i];

    for (int t = 0; t < length; t++) {
      if (self->logged)
        y[t] = log (y[t]);
      if (!isfinite (y[t]))
        y[t] = NAN;
    }
    add_to_set (&self->actual, i, self->y.names[i], drv_doubles_dup (y, length));
    for (int t = self->n; t < length; t++)
      y[t] = NAN;
  }
}

static gboolean
check_moves (const Draft *d, int index, GError **error)
{
  const DrvSample *self = d->sample;
  double low = INFINITY, high = -INFINITY;
  int count = 0;

  for (int t = 0; t < self->n; t++) {
    count += !isnan (self->y.values[index][t]);
    low = fmin (low, self->y.values[index][t]);
    high = fmax (high, self->y.values[index][t]);
  }
  /* One value can join other series, as in the corner of a run-off triangle. */
  if (count == 1 && self->y.count > 1)
    return TRUE;
  if (!(high - low > 1e-14 * fabs (high)))
    return drv_fail (error, d->options[Y],
                     _ ("“%s” is constant in the sample, so there is nothing to model."),
                     self->y.names[index]);
  if (high - low < SMALLEST)
    return drv_fail (error, d->options[Y], _ ("“%s” is too small. Multiply it by a power of ten."),
                     self->y.names[index]);
  return TRUE;
}

static gboolean
evaluate_set (Draft *d, int set, const char *const *names, GError **error)
{
  for (int i = 0; names != NULL && names[i] != NULL; i++) {
    for (int j = 0; j < i; j++)
      if (g_str_equal (names[i], names[j]))
        return drv_fail (error, d->options[set],
                         _ ("“%s” is given twice, and a series is collinear with itself."),
                         names[i]);

    double *values = drv_formula_evaluate (names[i], d->job->dataset, d->n_rows, NULL, error);
    if (values == NULL) {
      drv_error_blame (error, d->options[set]);
      return FALSE;
    }
    add_to_set (d->sets[set], i, names[i], values);
  }
  return TRUE;
}

static void
describe (const DrvSample *self, DrvResult *result)
{
  g_autofree char *names = g_strjoinv (", ", self->y.names);

  result->subject = self->logged ? g_strdup_printf ("log(%s)", names) : g_strdup (names);
  drv_result_set_dates (result, self->frequency, self->ticks, self->n);
  result->observed = drv_result_add_plotted (
      result, self->y.count > 1 ? self->y.names[0] : result->subject, self->y.values[0], self->n);
}

static DrvSample *
build (const DrvJob *job,
       const char *const options[N_SETS],
       const char *const *const names[N_SETS],
       DrvSampleFlags flags,
       DrvResult *result,
       GError **error)
{
  const DrvDataset *data = job->dataset;
  g_autoptr (DrvSample) self = g_new0 (DrvSample, 1);
  Draft d = {
    job, self, flags, { &self->y, &self->x, &self->z }, { options[Y], options[X], options[Z] }
  };

  self->frequency = data->frequency;
  self->logged = drv_spec_get_flag (job->spec, "log");
  self->n_holdout = drv_spec_get_int (job->spec, "holdout", 0);
  d.n_rows = data->n_rows + choose_horizon (job->spec, data->frequency, data->n_rows);

  if (names[Y][0] == NULL) {
    drv_set_error (error, options[Y], _ ("Choose a series to model (--y)."));
    return NULL;
  }
  for (int s = 0; s < N_SETS; s++)
    if (!evaluate_set (&d, s, names[s], error))
      return NULL;
  if (!find_rows (&d, error))
    return NULL;

  self->n = d.end - d.first - self->n_holdout;
  if (self->n < 2 && self->n_holdout > 0) {
    drv_set_error (error, "holdout", _ ("A holdout of %d leaves too few of the %d values to fit."),
                   self->n_holdout, d.end - d.first);
    return NULL;
  }
  find_horizon (&d, result);
  cut (&d);
  if (!drv_sample_require (self, 2, error))
    return NULL;
  for (int i = 0; i < self->y.count; i++)
    if (!check_moves (&d, i, error))
      return NULL;

  self->has_constant = (flags & DRV_SAMPLE_CONSTANT) && !drv_spec_get_flag (job->spec, "no-const");
  if (self->has_constant && names[X] != NULL && g_strv_contains (names[X], "const")) {
    drv_set_error (
        error, options[X],
        _ ("“const” is the name of the model’s own constant. Write the series as [const]."));
    return NULL;
  }
  if (self->has_constant)
    add_to_set (&self->x, 0, "const", drv_doubles_new (self->n + self->n_ahead, 1));
  describe (self, result);
  return g_steal_pointer (&self);
}

DrvSample *
drv_sample_new (const DrvJob *job, DrvSampleFlags flags, DrvResult *result, GError **error)
{
  const char *const options[] = { "y", "x", "z" };
  const char *const *const names[] = { drv_spec_get_list (job->spec, "y"),
                                       drv_spec_get_list (job->spec, "x"),
                                       drv_spec_get_list (job->spec, "z") };

  return build (job, options, names, flags, result, error);
}

DrvSample *
drv_sample_new_for (const DrvJob *job,
                    const char *option,
                    const char *const *y,
                    const char *const *x,
                    DrvSampleFlags flags,
                    DrvResult *result,
                    GError **error)
{
  const char *const options[] = { option, option, option };
  const char *const *const names[] = { y, x, NULL };

  return build (job, options, names, flags, result, error);
}

gboolean
drv_sample_require (const DrvSample *self, int needed, GError **error)
{
  return self->n_observed >= needed || drv_fail (error, "y",
                                                 _ ("There are too few values: “%s” has %d in the "
                                                    "sample, and this model needs at least %d."),
                                                 self->y.names[0], self->n_observed, needed);
}

static gboolean
find_date_within (const DrvSample *self,
                  int n,
                  const char *date,
                  const char *option,
                  int *row,
                  GError **error)
{
  int tick;

  if (!parse_date (self->frequency, date, self->ticks[0], option, &tick, error))
    return FALSE;
  if (tick < self->ticks[0] || tick > self->ticks[n - 1])
    return drv_fail (error, option, _ ("%s is outside the sample, which runs from %s to %s."), date,
                     drv_date_display (self->frequency, self->ticks[0]).text,
                     drv_date_display (self->frequency, self->ticks[n - 1]).text);
  *row = drv_ticks_search (self->ticks, n, tick);
  if (self->ticks[*row] != tick)
    return drv_fail (error, option, _ ("The data has no row for %s. The next is %s."), date,
                     drv_date_format (self->frequency, self->ticks[*row]).text);
  return TRUE;
}

gboolean
drv_sample_find_date (const DrvSample *self,
                      const char *date,
                      const char *option,
                      int *row,
                      GError **error)
{
  return find_date_within (self, self->n, date, option, row, error);
}

DrvEvent *
drv_event_new (const DrvSample *sample, const char *kind, int row)
{
  DrvEvent *self = g_new0 (DrvEvent, 1);

  self->name =
      g_strdup_printf ("%s@%s", kind, drv_date_format (sample->frequency, sample->ticks[row]).text);
  self->intervention = drv_intervention_parse (self->name, NULL);
  self->row = row;
  return self;
}

void
drv_event_free (DrvEvent *self)
{
  if (self == NULL)
    return;
  drv_intervention_free (self->intervention);
  g_free (self->name);
  g_free (self);
}

GPtrArray *
drv_sample_read_events (const DrvSample *self, const DrvJob *job, DrvResult *result, GError **error)
{
  const DrvOption *option = drv_model_find_option (result->model, "intervention");
  const char *const *texts = drv_spec_get_list (job->spec, "intervention");
  g_autoptr (GPtrArray) events = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_event_free);
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);

  for (int i = 0; texts[i] != NULL; i++) {
    g_autoptr (DrvIntervention) given = drv_intervention_parse (texts[i], NULL);
    int row;

    if (!find_date_within (self, self->n + self->n_holdout, given->date, option->name, &row, error))
      return NULL;
    if (option->choices == drv_intervention_regressor_kinds && given->settings->len > 0) {
      drv_set_error (error, option->name, _ ("“%s” takes no settings: its size is estimated."),
                     texts[i]);
      return NULL;
    }
    if (row >= self->n) {
      drv_result_add_note (
          result, DRV_NOTE_WARNING, DRV_PAGE_FORECAST,
          _ ("The intervention at %s is among the held-out values, so it is left out."),
          given->date);
      continue;
    }

    DrvEvent *event = drv_event_new (self, given->kind, row);
    g_ptr_array_add (events, event);
    if (!g_hash_table_add (seen, event->name)) {
      drv_set_error (error, option->name, _ ("The intervention %s is given twice."), event->name);
      return NULL;
    }
    drv_result_add_marker (
        result, self->ticks[row],
        given->title ? given->title : drv_option_get_choice_label (option, given->kind), i);
    drv_intervention_free (event->intervention);
    event->intervention = g_steal_pointer (&given);
  }
  return g_steal_pointer (&events);
}
