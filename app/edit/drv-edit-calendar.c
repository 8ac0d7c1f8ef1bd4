/* Edits that change the calendar, or line other series up with it. */
#include "edit/drv-draft.h"
#include "edit/drv-follow.h"

#define MONDAY 1

/* Writes values on a column of the draft, wherever it has their dates. */
static void
place (const DrvDraft *draft, double *cells, const int *ticks, const double *values, int n)
{
  for (int t = 0; t < n; t++) {
    int row = drv_ticks_search (draft->ticks, draft->n_rows, ticks[t]);

    if (row < draft->n_rows && draft->ticks[row] == ticks[t] && isfinite (values[t]))
      cells[row] = values[t];
  }
}

/* Adds a column, and the rows that its first and last numbers need. */
static gboolean
add_aligned (DrvDraft *draft,
             const char *name,
             const int *ticks,
             const double *values,
             int n,
             GError **error)
{
  int first = 0, end = n;

  while (first < end && !isfinite (values[first]))
    first++;
  while (first < end && !isfinite (values[end - 1]))
    end--;
  if (first < end && !drv_draft_cover (draft, ticks + first, end - first, error))
    return FALSE;

  double *cells = drv_draft_append (draft, name, error);
  if (cells != NULL)
    place (draft, cells, ticks, values, n);
  return cells != NULL;
}

gboolean
drv_edit_add_result_column (DrvProject *project,
                            const char *name,
                            const DrvColumn *dates,
                            const DrvColumn *values,
                            GError **error)
{
  g_return_val_if_fail (values->values != NULL, FALSE);
  g_return_val_if_fail (dates == NULL || dates->length == values->length, FALSE);

  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  g_autofree int *ticks = g_new (int, values->length + 1);

  for (int t = 0; t < values->length; t++) {
    ticks[t] = dates ? (int) dates->values[t] : drv_dataset_get_tick (draft->document->dataset, t);
    if (t > 0 && ticks[t] <= ticks[t - 1])
      return drv_fail (error, NULL, _ ("“%s” is not a series in time, with one value a date."),
                       name);
  }
  return add_aligned (draft, name, ticks, values->values, values->length, error) &&
         drv_draft_commit (draft, error);
}

/* `other` on the same kind of calendar as `data`. */
static DrvDataset *
conform (const DrvDataset *other, const DrvDataset *data, DrvAggregate how, GError **error)
{
  DrvFrequency from = other->frequency, to = data->frequency;

  if (from == to || drv_resample_is_lower (from, to) ||
      (from >= DRV_FREQUENCY_DAILY && to >= DRV_FREQUENCY_DAILY))
    return drv_resample (other, to, data->ticks[0], how);
  if (from == DRV_FREQUENCY_UNDATED)
    drv_set_error (error, NULL,
                   _ ("The new series have no dates to line up by. Copy their values, and paste "
                      "them where they belong."));
  else if (to == DRV_FREQUENCY_UNDATED)
    drv_set_error (error, NULL, _ ("The sheet has no dates to line up by. Set its dates first."));
  else
    drv_set_error (error, NULL,
                   _ ("The new series have a lower frequency (%s) than the sheet (%s). Convert "
                      "the sheet first."),
                   drv_frequency_get_label (from), drv_frequency_get_label (to));
  return NULL;
}

/* Days of the week that a business calendar has no place for are left out. */
static int
list_workdays (const DrvDataset *data, int *ticks)
{
  int n = 0;

  for (int t = 0; t < data->n_rows; t++)
    if (data->frequency != DRV_FREQUENCY_BUSINESS_DAILY || (data->ticks[t] + 6) % 7 < 5)
      ticks[n++] = data->ticks[t];
  return n;
}

gboolean
drv_edit_merge (DrvProject *project, const DrvDataset *other, DrvAggregate how, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  g_autoptr (DrvDataset) added = conform (other, draft->document->dataset, how, error);

  if (added == NULL)
    return FALSE;

  g_autofree int *ticks = g_new (int, added->n_rows);
  int n = list_workdays (added, ticks);

  if (n > 0 && !drv_draft_cover (draft, ticks, n, error))
    return FALSE;
  for (int i = 0; i < drv_dataset_get_n_variables (added); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (added, i);
    double *cells = drv_draft_append (draft, variable->name, error);

    if (cells == NULL)
      return FALSE;
    place (draft, cells, added->ticks, variable->values, added->n_rows);
  }
  return drv_draft_commit (draft, error);
}

/* Whether most of the dates at which both have a number agree on it. */
static gboolean
is_same_series (const DrvDataset *a, const double *x, const DrvDataset *b, const double *y)
{
  int balance = 0;

  for (int t = 0; t < a->n_rows; t++) {
    int row = drv_ticks_search (b->ticks, b->n_rows, a->ticks[t]);

    if (row < b->n_rows && b->ticks[row] == a->ticks[t] && isfinite (x[t]) && isfinite (y[row]))
      balance += x[t] == y[row] ? 1 : -1;
  }
  return balance > 0;
}

/* The draft's column that stands for an old column of data, under its name or, if it was renamed
 * here, the file's; or −1. The first columns of the draft are those of `fresh`. */
static int
find_successor (const DrvDraft *draft, const DrvDataset *fresh, const DrvVariable *column)
{
  const DrvDataset *old = draft->document->dataset;
  gboolean named = drv_dataset_lookup (fresh, column->name) != NULL;

  for (int i = 0; i < drv_dataset_get_n_variables (fresh); i++) {
    const char *name = drv_draft_get (draft, i)->name;

    if (named ? g_str_equal (name, column->name)
              : drv_dataset_lookup (old, name) == NULL &&
                    is_same_series (old, column->values, fresh,
                                    drv_dataset_get_variable (fresh, i)->values))
      return i;
  }
  return -1;
}

static gboolean
carry_over (DrvDraft *draft, const DrvDataset *fresh, const DrvVariable *column, GError **error)
{
  const DrvDataset *old = draft->document->dataset;

  if (column->formula != NULL) {
    if (drv_dataset_lookup (fresh, column->name) == NULL)
      g_ptr_array_add (draft->columns, drv_variable_ref (column));
    return TRUE;
  }

  int successor = find_successor (draft, fresh, column);
  if (successor < 0)
    return add_aligned (draft, column->name, old->ticks, column->values, old->n_rows, error);

  double *values = drv_doubles_dup (drv_draft_get (draft, successor)->values, draft->n_rows);
  drv_draft_replace (draft, successor, drv_variable_new (column->name, NULL, values));
  return TRUE;
}

/* A file without dates takes those that the sheet was given. */
static DrvDataset *
date_like (const DrvDataset *fresh, const DrvDataset *old)
{
  DrvDataset *dated = drv_dataset_copy (fresh);

  dated->frequency = old->frequency;
  for (int t = 0; t < dated->n_rows; t++)
    dated->ticks[t] = drv_dataset_get_tick (old, t);
  return dated;
}

gboolean
drv_edit_reload (DrvProject *project, const DrvDataset *fresh, DrvAggregate how, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  const DrvDataset *old = draft->document->dataset;
  g_autoptr (DrvDataset) data = fresh->frequency == DRV_FREQUENCY_UNDATED
                                    ? date_like (fresh, old)
                                    : conform (fresh, old, how, error);

  if (data == NULL)
    return FALSE;
  g_ptr_array_set_size (draft->columns, 0);
  drv_draft_set_rows (draft, data->ticks, NULL, data->n_rows);
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++)
    g_ptr_array_add (draft->columns, drv_variable_ref (drv_dataset_get_variable (data, i)));
  /* Business days in a daily sheet leave weekends to fill. */
  if (!drv_draft_cover (draft, data->ticks, 1, error))
    return FALSE;
  for (int i = 0; i < drv_dataset_get_n_variables (old); i++)
    if (!carry_over (draft, data, drv_dataset_get_variable (old, i), error))
      return FALSE;
  return drv_draft_commit (draft, error);
}

typedef struct {
  const DrvDataset *before, *after;
} Change;

static int
map_to_period (int tick, gconstpointer data)
{
  const Change *change = data;

  return drv_resample_tick (change->before->frequency, change->after->frequency, MONDAY, tick);
}

static int
map_by_row (int tick, gconstpointer data)
{
  const Change *change = data;
  int row = drv_ticks_search (change->before->ticks, change->before->n_rows, tick);

  return drv_dataset_get_tick (change->after, row);
}

static void
adopt_calendar (DrvDraft *draft, const DrvDataset *after, DrvTickMap map)
{
  drv_follow_dates (draft->document, after->frequency, map,
                    &(Change){ draft->document->dataset, after });
  g_free (draft->ticks);
  draft->ticks = g_memdup2 (after->ticks, after->n_rows * sizeof (int));
  draft->n_rows = after->n_rows;
  draft->frequency = after->frequency;
}

gboolean
drv_edit_convert (DrvProject *project, DrvFrequency frequency, DrvAggregate how, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);

  g_return_val_if_fail (drv_resample_is_lower (draft->frequency, frequency), FALSE);

  g_autoptr (DrvDataset) lower = drv_resample (draft->document->dataset, frequency, MONDAY, how);

  for (guint i = 0; i < draft->columns->len; i++)
    if (drv_draft_get (draft, i)->formula == NULL)
      drv_draft_replace (draft, i, drv_variable_ref (drv_dataset_get_variable (lower, i)));
  drv_follow_spans (draft->document, drv_resample_get_periods_per_year (frequency) /
                                         drv_resample_get_periods_per_year (draft->frequency));
  adopt_calendar (draft, lower, map_to_period);
  return drv_draft_commit (draft, error);
}

gboolean
drv_edit_set_calendar (DrvProject *project,
                       DrvFrequency frequency,
                       const char *first_date,
                       GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  g_autoptr (DrvDataset) dated = drv_dataset_new (frequency, first_date, draft->n_rows, error);

  if (dated == NULL)
    return FALSE;
  adopt_calendar (draft, dated, map_by_row);
  return drv_draft_commit (draft, error);
}
