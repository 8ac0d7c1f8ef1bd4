#include "edit/drv-draft.h"

#include "core/drv-formula.h"

DrvDraft *
drv_draft_new (DrvProject *project)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  DrvDraft *self = g_new (DrvDraft, 1);

  *self = (DrvDraft){
    .project = project,
    .document = drv_document_copy (drv_project_get_document (project)),
    .frequency = data->frequency,
    .n_rows = data->n_rows,
    .ticks = g_memdup2 (data->ticks, data->n_rows * sizeof (int)),
    .columns = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_variable_unref),
  };
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++)
    g_ptr_array_add (self->columns, drv_variable_ref (drv_dataset_get_variable (data, i)));
  return self;
}

void
drv_draft_free (DrvDraft *self)
{
  if (self == NULL)
    return;
  drv_document_free (self->document);
  g_ptr_array_unref (self->columns);
  g_free (self->ticks);
  g_free (self);
}

const DrvVariable *
drv_draft_get (const DrvDraft *self, int column)
{
  return self->columns->pdata[column];
}

void
drv_draft_replace (DrvDraft *self, int column, DrvVariable *variable)
{
  drv_variable_unref (self->columns->pdata[column]);
  self->columns->pdata[column] = variable;
}

double *
drv_draft_open (DrvDraft *self, int column, GError **error)
{
  const DrvVariable *old = drv_draft_get (self, column);

  if (old->formula != NULL) {
    drv_set_error (
        error, NULL,
        _ ("“%s” is computed by a formula. Change the formula, or keep only its values."),
        old->name);
    return NULL;
  }

  double *values = drv_doubles_dup (old->values, self->n_rows);
  drv_draft_replace (self, column, drv_variable_new (old->name, NULL, values));
  return values;
}

static gboolean
has_column (const DrvDraft *self, const char *name)
{
  for (guint i = 0; i < self->columns->len; i++)
    if (g_str_equal (drv_draft_get (self, i)->name, name))
      return TRUE;
  return FALSE;
}

double *
drv_draft_append (DrvDraft *self, const char *name, GError **error)
{
  if (!drv_draft_check_size (self->n_rows, self->columns->len + 1, error))
    return NULL;

  g_autofree char *free_name = g_strdup (name);
  double *values = drv_doubles_new (self->n_rows, NAN);

  for (int number = 2; has_column (self, free_name); number++) {
    g_free (free_name);
    free_name = g_strdup_printf ("%s_%d", name, number);
  }
  g_ptr_array_add (self->columns, drv_variable_new (free_name, NULL, values));
  return values;
}

gboolean
drv_draft_check_size (gint64 n_rows, gint64 n_columns, GError **error)
{
  if (n_rows < 1 || n_rows > DRV_MAX_ROWS)
    return drv_fail (error, NULL, _ ("A table must have between 1 and %d rows."), DRV_MAX_ROWS);
  if (n_columns > DRV_MAX_COLUMNS || n_rows * n_columns > DRV_MAX_CELLS)
    return drv_fail (error, NULL, _ ("A table holds at most %d columns and %d cells."),
                     DRV_MAX_COLUMNS, DRV_MAX_CELLS);
  return TRUE;
}

void
drv_draft_set_rows (DrvDraft *self, const int *ticks, const int *sources, int n_rows)
{
  for (guint i = 0; i < self->columns->len; i++) {
    const DrvVariable *old = drv_draft_get (self, i);

    if (old->formula != NULL)
      continue;

    double *values = g_new (double, n_rows);
    for (int t = 0; t < n_rows; t++)
      values[t] = sources[t] < 0 ? NAN : old->values[sources[t]];
    drv_draft_replace (self, i, drv_variable_new (old->name, NULL, values));
  }
  g_free (self->ticks);
  self->ticks = g_memdup2 (ticks, n_rows * sizeof (int));
  self->n_rows = n_rows;
}

/* Every date of either list, and the calendar's dates between them. Days that both lists skip
 * within their own span are holidays, and stay out. Gives up past the largest table. */
static GArray *
unite (const DrvDraft *self, const int *ticks, int n)
{
  GArray *all = g_array_new (FALSE, FALSE, sizeof (int));
  int i = 0, j = 0;

  for (int tick = MIN (self->ticks[0], ticks[0]); all->len <= DRV_MAX_ROWS;) {
    g_array_append_val (all, tick);
    i += i < self->n_rows && self->ticks[i] == tick;
    j += j < n && ticks[j] == tick;
    if (i == self->n_rows && j == n)
      break;

    int next = MIN (i < self->n_rows ? self->ticks[i] : G_MAXINT, j < n ? ticks[j] : G_MAXINT);
    gboolean within = (i > 0 && i < self->n_rows) || (j > 0 && j < n);

    tick = within && self->frequency == DRV_FREQUENCY_BUSINESS_DAILY
               ? next
               : MIN (next, drv_date_advance (self->frequency, tick, 1));
  }
  return all;
}

gboolean
drv_draft_cover (DrvDraft *self, const int *ticks, int n, GError **error)
{
  g_autoptr (GArray) all = unite (self, ticks, n);

  if (!drv_draft_check_size (all->len, self->columns->len, error))
    return FALSE;
  if ((int) all->len == self->n_rows)
    return TRUE;

  g_autofree int *sources = g_new (int, all->len);
  for (int t = 0, old = 0; t < (int) all->len; t++)
    sources[t] = old < self->n_rows && self->ticks[old] == g_array_index (all, int, t) ? old++ : -1;
  drv_draft_set_rows (self, &g_array_index (all, int, 0), sources, (int) all->len);
  return TRUE;
}

gboolean
drv_draft_extend (DrvDraft *self, gint64 n_rows, GError **error)
{
  if (n_rows <= self->n_rows)
    return TRUE;
  if (!drv_draft_check_size (n_rows, self->columns->len, error))
    return FALSE;

  int last =
      drv_date_advance (self->frequency, self->ticks[self->n_rows - 1], n_rows - self->n_rows);
  return drv_draft_cover (self, &last, 1, error);
}

/* A project with a date that cannot be written could be saved, but never opened again. */
static gboolean
check_date (DrvFrequency frequency, int tick, GError **error)
{
  DrvLabel label = drv_date_format (frequency, tick);

  return drv_date_parse (frequency, label.text, &tick) ||
         drv_fail (error, NULL, _ ("The calendar does not reach %s."), label.text);
}

/* A column that comes out as it was is shared with the earlier step, to spare the history. */
static gboolean
add_column (DrvDataset *dataset, const DrvVariable *column, const DrvDataset *old, GError **error)
{
  const DrvVariable *twin = drv_dataset_lookup (old, column->name);
  g_autofree double *computed = NULL;

  if (column->formula != NULL) {
    computed = drv_formula_evaluate (column->formula, dataset, dataset->n_rows, NULL, error);
    if (computed == NULL)
      return FALSE;
  }

  const double *values = computed ? computed : column->values;
  gboolean same =
      twin != NULL && old->n_rows == dataset->n_rows &&
      g_strcmp0 (twin->formula, column->formula) == 0 &&
      (values == twin->values || memcmp ((const void *) values, (const void *) twin->values,
                                         old->n_rows * sizeof *values) == 0);

  if (!same && computed != NULL)
    return drv_dataset_append (
        dataset, drv_variable_new (column->name, column->formula, g_steal_pointer (&computed)),
        error);
  return drv_dataset_append (dataset, drv_variable_ref (same ? twin : column), error);
}

static gboolean
are_same (const DrvDataset *a, const DrvDataset *b)
{
  if (a->frequency != b->frequency || a->n_rows != b->n_rows ||
      a->variables->len != b->variables->len)
    return FALSE;
  for (int i = 0; i < drv_dataset_get_n_variables (a); i++)
    if (drv_dataset_get_variable (a, i) != drv_dataset_get_variable (b, i))
      return FALSE;
  return memcmp (a->ticks, b->ticks, a->n_rows * sizeof (int)) == 0;
}

gboolean
drv_draft_commit (DrvDraft *self, GError **error)
{
  const DrvDataset *old = self->document->dataset;
  g_autoptr (DrvDataset) dataset =
      drv_dataset_new_for_ticks (self->frequency, self->ticks, self->n_rows);

  if (!check_date (self->frequency, self->ticks[0], error) ||
      !check_date (self->frequency, self->ticks[self->n_rows - 1], error))
    return FALSE;
  for (guint i = 0; i < self->columns->len; i++)
    if (!add_column (dataset, drv_draft_get (self, i), old, error))
      return FALSE;
  if (are_same (dataset, old))
    return TRUE;
  drv_document_set_dataset (self->document, dataset);
  drv_project_commit (self->project, g_steal_pointer (&self->document));
  return TRUE;
}
