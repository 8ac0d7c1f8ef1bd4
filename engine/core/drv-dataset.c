#include "core/drv-dataset.h"

#include "core/drv-error.h"
#include "core/drv-formula.h"

DrvVariable *
drv_variable_new (const char *name, const char *formula, double *values)
{
  DrvVariable *self = g_atomic_rc_box_new0 (DrvVariable);

  self->name = g_utf8_make_valid (name, -1);
  self->formula = g_strdup (formula);
  self->values = values;
  return self;
}

DrvVariable *
drv_variable_ref (const DrvVariable *self)
{
  return g_atomic_rc_box_acquire ((DrvVariable *) self);
}

static void
clear_variable (gpointer data)
{
  DrvVariable *self = data;

  g_free (self->name);
  g_free (self->formula);
  g_free (self->values);
}

void
drv_variable_unref (DrvVariable *self)
{
  if (self != NULL)
    g_atomic_rc_box_release_full (self, clear_variable);
}

DrvDataset *
drv_dataset_new_for_ticks (DrvFrequency frequency, const int *ticks, int n_rows)
{
  DrvDataset *self = g_atomic_rc_box_new0 (DrvDataset);

  self->frequency = frequency;
  self->n_rows = n_rows;
  self->ticks = g_memdup2 (ticks, n_rows * sizeof (int));
  self->variables = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_variable_unref);
  self->by_name = g_hash_table_new (g_str_hash, g_str_equal);
  return self;
}

DrvDataset *
drv_dataset_new (DrvFrequency frequency, const char *first_date, int n_rows, GError **error)
{
  int first;

  g_return_val_if_fail (frequency <= DRV_FREQUENCY_BUSINESS_DAILY && first_date != NULL, NULL);

  if (n_rows < 1 || n_rows > DRV_MAX_ROWS) {
    drv_set_error (error, NULL, _ ("A table must have between 1 and %d rows."), DRV_MAX_ROWS);
    return NULL;
  }
  if (!drv_date_parse (frequency, first_date, &first)) {
    drv_set_error (error, NULL, _ ("“%s” is not a date of this data. Write it like %s."),
                   first_date,
                   drv_date_format (frequency, drv_date_from_ymd (frequency, 1990, 1, 5)).text);
    return NULL;
  }

  g_autofree int *ticks = g_new (int, n_rows);
  for (int t = 0; t < n_rows; t++)
    ticks[t] = drv_date_advance (frequency, first, t);
  return drv_dataset_new_for_ticks (frequency, ticks, n_rows);
}

DrvDataset *
drv_dataset_copy (const DrvDataset *self)
{
  DrvDataset *copy = drv_dataset_new_for_ticks (self->frequency, self->ticks, self->n_rows);

  for (guint i = 0; i < self->variables->len; i++)
    drv_dataset_append (copy, drv_variable_ref (self->variables->pdata[i]), NULL);
  return copy;
}

DrvDataset *
drv_dataset_ref (const DrvDataset *self)
{
  return g_atomic_rc_box_acquire ((DrvDataset *) self);
}

static void
clear_dataset (gpointer data)
{
  DrvDataset *self = data;

  g_free (self->ticks);
  g_hash_table_unref (self->by_name);
  g_ptr_array_unref (self->variables);
}

void
drv_dataset_unref (DrvDataset *self)
{
  if (self != NULL)
    g_atomic_rc_box_release_full (self, clear_dataset);
}

static gboolean
check_room (const DrvDataset *self, const char *name, GError **error)
{
  gint64 n_columns = self->variables->len + 1;

  if (*name == '\0')
    return drv_fail (error, NULL, _ ("A series needs a name."));
  if (drv_dataset_lookup (self, name) != NULL)
    return drv_fail (error, NULL, _ ("There is already a series named “%s”."), name);
  if (n_columns > DRV_MAX_COLUMNS || n_columns * self->n_rows > DRV_MAX_CELLS)
    return drv_fail (
        error, NULL,
        _ ("There is no room for “%s”: a table holds at most %d columns and %d cells."), name,
        DRV_MAX_COLUMNS, DRV_MAX_CELLS);
  return TRUE;
}

gboolean
drv_dataset_append (DrvDataset *self, DrvVariable *variable, GError **error)
{
  if (!check_room (self, variable->name, error)) {
    drv_variable_unref (variable);
    return FALSE;
  }
  g_ptr_array_add (self->variables, variable);
  g_hash_table_insert (self->by_name, variable->name, variable);
  return TRUE;
}

gboolean
drv_dataset_add_series (DrvDataset *self, const char *name, const double *values, GError **error)
{
  g_return_val_if_fail (self != NULL && name != NULL && values != NULL, FALSE);

  return drv_dataset_append (
      self, drv_variable_new (name, NULL, drv_doubles_dup (values, self->n_rows)), error);
}

gboolean
drv_dataset_add_formula (DrvDataset *self, const char *name, const char *formula, GError **error)
{
  double *values = drv_formula_evaluate (formula, self, self->n_rows, NULL, error);

  return values != NULL &&
         drv_dataset_append (self, drv_variable_new (name, formula, values), error);
}

int
drv_dataset_get_n_variables (const DrvDataset *self)
{
  return (int) self->variables->len;
}

const DrvVariable *
drv_dataset_get_variable (const DrvDataset *self, int index)
{
  return self->variables->pdata[index];
}

const DrvVariable *
drv_dataset_lookup (const DrvDataset *self, const char *name)
{
  return g_hash_table_lookup (self->by_name, name);
}

int
drv_dataset_get_tick (const DrvDataset *self, int row)
{
  int last = self->n_rows - 1;

  return row <= last ? self->ticks[row]
                     : drv_date_advance (self->frequency, self->ticks[last], row - last);
}

DrvDataset *
drv_dataset_extend (const DrvDataset *self, int n_rows, GError **error)
{
  g_return_val_if_fail (n_rows >= self->n_rows, NULL);

  if (n_rows > DRV_MAX_ROWS) {
    drv_set_error (error, NULL, _ ("A table must have between 1 and %d rows."), DRV_MAX_ROWS);
    return NULL;
  }

  g_autofree int *ticks = g_new (int, n_rows);
  g_autofree double *values = drv_doubles_new (n_rows, NAN);

  for (int t = 0; t < n_rows; t++)
    ticks[t] = drv_dataset_get_tick (self, t);

  g_autoptr (DrvDataset) longer = drv_dataset_new_for_ticks (self->frequency, ticks, n_rows);
  for (guint i = 0; i < self->variables->len; i++) {
    const DrvVariable *old = self->variables->pdata[i];

    memcpy (values, old->values, self->n_rows * sizeof (double));
    if (!(old->formula ? drv_dataset_add_formula (longer, old->name, old->formula, error)
                       : drv_dataset_add_series (longer, old->name, values, error)))
      return NULL;
  }
  return g_steal_pointer (&longer);
}
