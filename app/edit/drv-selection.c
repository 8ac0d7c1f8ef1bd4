#include "edit/drv-selection.h"

void
drv_selection_init (DrvSelection *self)
{
  *self = (DrvSelection){ .picked = g_array_new (FALSE, FALSE, sizeof (int)) };
}

void
drv_selection_clear (DrvSelection *self)
{
  g_clear_pointer (&self->picked, g_array_unref);
}

void
drv_selection_set (DrvSelection *self, DrvSelectionKind kind, DrvAddress cursor, DrvAddress corner)
{
  *self = (DrvSelection){ kind, cursor, corner, g_array_set_size (self->picked, 0) };
}

static int
find_column (const GArray *columns, int column)
{
  for (guint i = 0; i < columns->len; i++)
    if (g_array_index (columns, int, i) == column)
      return (int) i;
  return -1;
}

void
drv_selection_toggle_column (DrvSelection *self, const DrvDataset *data, int column)
{
  g_autoptr (GArray) columns = drv_selection_dup_columns (self, data);

  if (self->kind != DRV_SELECTION_COLUMNS)
    g_array_set_size (columns, 0);

  int index = find_column (columns, column);
  if (index < 0)
    g_array_append_val (columns, column);
  else if (columns->len > 1)
    g_array_remove_index (columns, index);

  DrvAddress last = { self->cursor.row, g_array_index (columns, int, columns->len - 1) };
  drv_selection_set (self, DRV_SELECTION_COLUMNS, last, last);
  g_array_append_vals (self->picked, columns->data, columns->len - 1);
}

void
drv_selection_clamp (DrvSelection *self, DrvAddress last)
{
  DrvAddress *cells[] = { &self->cursor, &self->corner };

  for (gsize i = 0; i < G_N_ELEMENTS (cells); i++)
    *cells[i] = (DrvAddress){ MAX (MIN (cells[i]->row, last.row), 0),
                              MAX (MIN (cells[i]->column, last.column), 0) };
}

DrvRange
drv_selection_get_range (const DrvSelection *self, const DrvDataset *data)
{
  DrvRange range = {
    .row = MIN (self->cursor.row, self->corner.row),
    .column = MIN (self->cursor.column, self->corner.column),
    .n_rows = abs (self->cursor.row - self->corner.row) + 1,
    .n_columns = abs (self->cursor.column - self->corner.column) + 1,
  };

  if (self->kind == DRV_SELECTION_COLUMNS)
    return (DrvRange){ 0, range.column, data->n_rows, range.n_columns };
  if (self->kind == DRV_SELECTION_ROWS)
    return (DrvRange){ range.row, 0, range.n_rows, drv_dataset_get_n_variables (data) };
  return range;
}

gboolean
drv_selection_has_column (const DrvSelection *self, const DrvDataset *data, int column)
{
  DrvRange range = drv_selection_get_range (self, data);

  return (column >= range.column && column < range.column + range.n_columns) ||
         find_column (self->picked, column) >= 0;
}

GArray *
drv_selection_dup_columns (const DrvSelection *self, const DrvDataset *data)
{
  DrvRange range = drv_selection_get_range (self, data);
  gboolean leftward = self->kind != DRV_SELECTION_ROWS && self->corner.column < self->cursor.column;
  GArray *columns = g_array_new (FALSE, FALSE, sizeof (int));
  int n_picked = (int) self->picked->len;

  for (int i = -n_picked; i < range.n_columns; i++) {
    int column = i < 0 ? g_array_index (self->picked, int, n_picked + i)
                       : range.column + (leftward ? range.n_columns - 1 - i : i);

    if (column < drv_dataset_get_n_variables (data) &&
        (i < 0 || find_column (self->picked, column) < 0))
      g_array_append_val (columns, column);
  }
  return columns;
}

GStrv
drv_selection_dup_names (const DrvSelection *self, const DrvDataset *data)
{
  g_autoptr (GArray) columns = drv_selection_dup_columns (self, data);
  GStrv names = g_new0 (char *, columns->len + 1);

  for (guint i = 0; i < columns->len; i++)
    names[i] = g_strdup (drv_dataset_get_variable (data, g_array_index (columns, int, i))->name);
  return names;
}

char *
drv_selection_summarise (const DrvSelection *self, const DrvDataset *data)
{
  g_autoptr (GArray) columns = drv_selection_dup_columns (self, data);
  DrvRange range = drv_selection_get_range (self, data);
  long double sum = 0;
  int count = 0;

  for (guint i = 0; i < columns->len; i++) {
    const double *x = drv_dataset_get_variable (data, g_array_index (columns, int, i))->values;

    for (int t = range.row; t < MIN (range.row + range.n_rows, data->n_rows); t++) {
      sum += isfinite (x[t]) ? x[t] : 0;
      count += isfinite (x[t]) != 0;
    }
  }
  if (count < 2)
    return NULL;
  return g_strdup_printf (_ ("Mean %s · Sum %s · Count %d"),
                          drv_number_display ((double) (sum / count), 6).text,
                          drv_number_display ((double) sum, 6).text, count);
}

int
drv_selection_find_edge (const DrvDataset *data, DrvAddress from, int direction)
{
  int last = direction > 0 ? data->n_rows - 1 : 0;

  if (from.row >= data->n_rows)
    return direction > 0 ? from.row : data->n_rows - 1;
  if (from.row == last || from.column >= drv_dataset_get_n_variables (data))
    return last;

  const double *x = drv_dataset_get_variable (data, from.column)->values;
  int row = from.row + direction;
  gboolean in_run = !isnan (x[from.row]) && !isnan (x[row]);

  while (row != last && (in_run ? !isnan (x[row + direction]) : isnan (x[row])))
    row += direction;
  return row;
}
