/* Edits to cells and rows. */
#include "edit/drv-draft.h"
#include "edit/drv-follow.h"

gboolean
drv_edit_set_cells (DrvProject *project,
                    DrvRange range,
                    const double *values,
                    const char *const *names,
                    GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  int n_old = (int) draft->columns->len;

  g_return_val_if_fail (range.row >= 0 && range.column >= 0 && range.column <= n_old, FALSE);

  if (!drv_draft_extend (draft, (gint64) range.row + range.n_rows, error) ||
      !drv_draft_check_size (draft->n_rows, (gint64) range.column + range.n_columns, error))
    return FALSE;
  for (int i = 0; i < range.n_columns; i++) {
    int column = range.column + i;
    g_autofree char *numbered = g_strdup_printf ("x%d", column + 1);
    const char *name = names && *names[i] ? names[i] : numbered;
    double *cells = column < n_old ? drv_draft_open (draft, column, error)
                                   : drv_draft_append (draft, name, error);

    if (cells == NULL)
      return FALSE;
    memcpy (cells + range.row, values + (gsize) i * range.n_rows, range.n_rows * sizeof (double));
  }
  return drv_draft_commit (draft, error);
}

/* A NULL `value` is each column's first in the range. */
static gboolean
fill (DrvProject *project, DrvRange range, const double *value, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  int end = MIN (range.column + range.n_columns, (int) draft->columns->len);
  gboolean filled = FALSE;

  /* Clearing the empty space below the data must not make rows of it. */
  if ((value == NULL || !isnan (*value)) &&
      !drv_draft_extend (draft, (gint64) range.row + range.n_rows, error))
    return FALSE;
  for (int column = range.column; column < end; column++) {
    double *cells = drv_draft_open (draft, column, NULL);

    for (int t = range.row; cells && t < MIN (range.row + range.n_rows, draft->n_rows); t++)
      cells[t] = value ? *value : cells[range.row];
    filled |= cells != NULL;
  }
  if (!filled && range.column < end)
    return drv_draft_open (draft, range.column, error) != NULL;
  return drv_draft_commit (draft, error);
}

gboolean
drv_edit_fill (DrvProject *project, DrvRange range, double value, GError **error)
{
  return fill (project, range, &value, error);
}

gboolean
drv_edit_fill_down (DrvProject *project, DrvRange range, GError **error)
{
  return fill (project, range, NULL, error);
}

typedef struct {
  int first, count; /* a tick, and the rows inserted there; negative if they were deleted */
} Shift;

static int
shift_tick (int tick, gconstpointer data)
{
  const Shift *shift = data;

  return tick < shift->first ? tick : MAX (shift->first, tick + shift->count);
}

/* Inserts `count` rows at `row`, or deletes −`count`; `ticks` are the dates afterwards. */
static gboolean
splice (DrvProject *project, int row, int count, const int *ticks, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  int n_rows = draft->n_rows + count;
  g_autofree int *sources = g_new (int, n_rows);

  for (int t = 0; t < n_rows; t++)
    sources[t] = t < row ? t : t < row + count ? -1 : t - count;
  /* Row numbers are no dates: they stand for the observations that had them. */
  if (draft->frequency == DRV_FREQUENCY_UNDATED && row < draft->n_rows)
    drv_follow_dates (draft->document, DRV_FREQUENCY_UNDATED, shift_tick,
                      &(Shift){ draft->ticks[row], count });
  drv_draft_set_rows (draft, ticks, sources, n_rows);
  return drv_draft_commit (draft, error);
}

static gboolean
follows_holiday (const DrvDataset *data, int row)
{
  return row > 0 && row < data->n_rows &&
         drv_date_advance (data->frequency, data->ticks[row - 1], 1) < data->ticks[row];
}

gboolean
drv_edit_would_redate (const DrvDataset *dataset, int row, int count)
{
  if (dataset->frequency == DRV_FREQUENCY_UNDATED || row == 0 || row + count >= dataset->n_rows)
    return FALSE;
  return count > 0 ? dataset->frequency != DRV_FREQUENCY_BUSINESS_DAILY
                   : !follows_holiday (dataset, row);
}

gboolean
drv_edit_insert_rows (DrvProject *project, int row, int count, GError **error)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  gboolean earlier = row == 0 && data->frequency != DRV_FREQUENCY_UNDATED;

  g_return_val_if_fail (row >= 0 && row <= data->n_rows && count > 0, FALSE);

  if (!drv_draft_check_size ((gint64) data->n_rows + count, data->variables->len, error))
    return FALSE;

  g_autofree int *ticks = g_new (int, data->n_rows + count);
  int regained = 0; /* new rows that take dates before the old row's: earlier ones, or holidays */

  memcpy (ticks, data->ticks, row * sizeof (int));
  for (; regained < count && row < data->n_rows && (earlier || row > 0); regained++) {
    int tick = earlier ? drv_date_advance (data->frequency, data->ticks[0], regained - count)
                       : drv_date_advance (data->frequency, data->ticks[row - 1], regained + 1);

    if (tick >= data->ticks[row])
      break;
    ticks[row + regained] = tick;
  }
  for (int t = row + regained; t < data->n_rows + count; t++)
    ticks[t] = drv_dataset_get_tick (data, t - regained);
  return splice (project, row, count, ticks, error);
}

gboolean
drv_edit_delete_rows (DrvProject *project, int row, int count, GError **error)
{
  const DrvDataset *data = drv_project_get_dataset (project);

  g_return_val_if_fail (row >= 0 && count > 0 && row + count <= data->n_rows, FALSE);

  if (count == data->n_rows)
    return drv_fail (error, NULL, _ ("At least one row must remain."));

  gboolean drops_dates =
      data->frequency != DRV_FREQUENCY_UNDATED && !drv_edit_would_redate (data, row, count);
  g_autofree int *ticks = g_new (int, data->n_rows - count);

  for (int t = 0; t < data->n_rows - count; t++)
    ticks[t] = data->ticks[drops_dates && t >= row ? t + count : t];
  return splice (project, row, -count, ticks, error);
}
