#include "import/drv-interpret.h"

#include <string.h>

#include "import/drv-assemble.h"
#include "import/drv-unfold.h"

#define HEADER_DEPTH 100
#define TITLE_DEPTH 4
#define FEW_DATES 5

static DrvDataset *
read_unfolded (const DrvRecords *table, int header, DrvReader *reader, GError **error)
{
  g_autoptr (DrvGrid) grid = drv_unfold (table, header, reader, error);

  if (grid == NULL)
    return NULL;

  DrvGridView view = drv_grid_view_make (grid, 0, FALSE);
  DrvDateAxis axis = { 0, DRV_NO_COLUMN, DRV_NO_COLUMN };
  g_autoptr (DrvRecords) unfolded = drv_records_new_dated (&view, &axis, reader, error);

  drv_reader_remark (reader, _ ("The table of years by months or quarters became one series."));
  return unfolded ? drv_assemble (unfolded, reader, error) : NULL;
}

static DrvDataset *
read_dated (const DrvGridView *view, const DrvDateAxis *axis, DrvReader *reader, GError **error)
{
  /* The frequency that the user chose is that of the unfolded series, not of its years. */
  g_autoptr (DrvSpec) choices = drv_spec_copy (reader->choices);
  g_autoptr (DrvReader) trial = drv_reader_new (choices, reader->cancellable);
  gboolean chosen = drv_spec_is_set (choices, "frequency");
  g_autoptr (DrvRecords) table = NULL;

  drv_spec_set (choices, "frequency", NULL, NULL);
  table = drv_records_new_dated (view, axis, chosen ? trial : reader, chosen ? NULL : error);

  int header = table != NULL && !drv_spec_is (reader->choices, "frequency", "annual")
                   ? drv_unfold_find_header (table)
                   : -1;
  if (header >= 0)
    return read_unfolded (table, header, reader, error);
  if (chosen) {
    drv_records_free (table);
    table = drv_records_new_dated (view, axis, reader, error);
  }
  return table ? drv_assemble (table, reader, error) : NULL;
}

static int
get_leftmost (const DrvDateAxis *axis)
{
  return axis->period_column == DRV_NO_COLUMN ? axis->column
                                              : MIN (axis->column, axis->period_column);
}

static DrvDateAxis
shift_axis (DrvDateAxis axis, int by)
{
  axis.column += by;
  axis.period_column += axis.period_column != DRV_NO_COLUMN ? by : 0;
  axis.day_column += axis.day_column != DRV_NO_COLUMN ? by : 0;
  return axis;
}

/* The first of two dated rows together, or else the first dated row, or the view's bottom. */
static int
find_first_date (const DrvGridView *view, const DrvDateAxis *axis)
{
  int bottom = MIN (view->bottom, view->top + HEADER_DEPTH);
  g_autofree DrvStamp *stamps = drv_date_axis_read (axis, view, bottom);

  for (int i = 0; i + 1 < bottom - view->top; i++)
    if (stamps[i].kind != DRV_STAMP_NONE && stamps[i + 1].kind != DRV_STAMP_NONE)
      return view->top + i;
  for (int i = 0; i < bottom - view->top; i++)
    if (stamps[i].kind != DRV_STAMP_NONE)
      return view->top + i;
  return view->bottom;
}

/* Whether a column is headed as the axis is. Numbers need the very same heading. */
static gboolean
is_headed_alike (const DrvGridView *view, int row, int column, int model, gboolean numeric)
{
  if (row == view->top)
    return !numeric;

  const DrvGridCell *heading = drv_grid_view_get (view, row - 1, column);
  if (drv_cell_equal (heading, drv_grid_view_get (view, row - 1, model)))
    return TRUE;
  return !numeric &&
         (view->turned || drv_grid_view_get (view, row, column - 1)->kind == DRV_CELL_EMPTY ||
          (heading->kind == DRV_CELL_TEXT && strpbrk (heading->text, "0123456789") != NULL &&
           drv_words_classify_heading (heading->text) != DRV_HEADING_OTHER));
}

/* Tables may stand side by side, each with dates of its own. Returns how far to the right of `axis`
 * the next one's are, or 0. */
static int
find_next_axis (const DrvGridView *view, const DrvDateAxis *axis)
{
  int row = find_first_date (view, axis);
  int rightmost = MAX (axis->column, MAX (axis->period_column, axis->day_column));
  gboolean after_numbers = FALSE;

  for (int by = rightmost + 1 - get_leftmost (axis);
       row < view->bottom && rightmost + by + 1 < view->right; by++) {
    DrvDateAxis next = shift_axis (*axis, by);
    DrvStamp stamp = drv_stamp_from_cell (drv_grid_view_get (view, row, next.column));
    int left = get_leftmost (&next);

    next.headed = FALSE;
    if (after_numbers && stamp.kind != DRV_STAMP_NONE &&
        is_headed_alike (view, row, next.column, axis->column, stamp.numeric) &&
        drv_date_axis_try (&next, view))
      return by;
    for (int below = row; below < MIN (view->bottom, row + HEADER_DEPTH) && !after_numbers; below++)
      after_numbers = drv_cell_is_number (drv_grid_view_get (view, below, left));
  }
  return 0;
}

static gboolean
share_calendar (const DrvDataset *a, const DrvDataset *b)
{
  return a->frequency == b->frequency &&
         (a->frequency != DRV_FREQUENCY_WEEKLY || (a->ticks[0] - b->ticks[0]) % 7 == 0);
}

/* The line of text nearest above a row of dates, or else the label before them, or NULL. */
static const char *
find_title (const DrvGrid *grid, int row)
{
  for (int above = row - 1; above >= MAX (0, row - TITLE_DEPTH); above--) {
    const DrvGridCell *cell = drv_grid_get (grid, above, 0);

    if (drv_grid_get_row_length (grid, above) == 1 && drv_cell_is_label (cell))
      return cell->text;
  }
  return drv_cell_is_label (drv_grid_get (grid, row, 0)) ? drv_grid_get (grid, row, 0)->text : NULL;
}

/* Tables that would give the same names are told apart by their titles, if each has one. */
static DrvDataset *
join_tables (const GPtrArray *parts, GPtrArray *titles, GError **error)
{
  gboolean clash = FALSE;
  g_autoptr (DrvDataset) whole = drv_assemble_merge (parts, NULL, &clash, error);

  if (whole == NULL || !clash || g_ptr_array_find (titles, NULL, NULL) ||
      g_str_equal (titles->pdata[0], titles->pdata[1]))
    return g_steal_pointer (&whole);
  return drv_assemble_merge (parts, titles, &clash, error);
}

static DrvDataset *
read_side_by_side (DrvGridView view, DrvDateAxis axis, DrvReader *reader, GError **error)
{
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_dataset_unref);
  g_autoptr (GPtrArray) titles = g_ptr_array_new ();
  gint64 n_cells = 0;

  for (int by = -1; by != 0; axis = shift_axis (axis, by)) {
    DrvGridView part = view;
    g_autoptr (GError) fault = NULL;

    by = find_next_axis (&view, &axis);
    view.left = part.right = by > 0 ? get_leftmost (&axis) + by : view.right;

    g_autoptr (DrvDataset) dataset = read_dated (&part, &axis, reader, &fault);
    if (dataset == NULL && (parts->len == 0 || !reader->no_data)) {
      g_propagate_error (error, g_steal_pointer (&fault));
      return NULL;
    }
    reader->no_data = FALSE;
    n_cells += view.bottom + (dataset ? (gint64) dataset->n_rows * dataset->variables->len : 0);
    if (by > 0 && !drv_grid_check_size (1, parts->len, n_cells, error))
      return NULL;
    if (dataset != NULL && (parts->len == 0 || share_calendar (dataset, parts->pdata[0]))) {
      g_ptr_array_add (parts, g_steal_pointer (&dataset));
      g_ptr_array_add (titles, view.turned ? (gpointer) find_title (view.grid, get_leftmost (&axis))
                                           : NULL);
    } else if (dataset != NULL) {
      drv_reader_warn (reader, _ ("“%s” has dates of another frequency, and was left out."),
                       drv_excerpt (drv_dataset_get_variable (dataset, 0)->name).text);
    }
  }
  if (parts->len == 1)
    return drv_dataset_ref (parts->pdata[0]);
  drv_reader_remark (reader, _ ("%u tables, each with its own dates, were joined."), parts->len);
  return join_tables (parts, titles, error);
}

/* The column with this heading or letter; where dates run across, the row with this number. */
static int
find_column (const DrvGridView *view, const char *wanted)
{
  for (int row = view->top; row < MIN (view->bottom, view->top + HEADER_DEPTH); row++) {
    for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
      const DrvGridCell *cell = drv_grid_view_get (view, row, column);

      if (cell->kind == DRV_CELL_TEXT && g_ascii_strcasecmp (cell->text, wanted) == 0)
        return column;
    }
  }
  for (int column = view->left; column < view->right; column++)
    if (view->turned ? g_ascii_strtoll (wanted, NULL, 10) == column + 1
                     : g_ascii_strcasecmp (drv_grid_name_column (column).text, wanted) == 0)
      return column;
  return DRV_NO_COLUMN;
}

/* A few numbers in a row that look like years head nothing if rows of numbers come before them. */
static gboolean
comes_first (const DrvGridView *across, const DrvDateAxis *axis)
{
  int row = find_first_date (across, axis);

  for (int column = across->left; row < across->bottom && column < get_leftmost (axis); column++)
    if (drv_cell_is_number (drv_grid_view_get (across, row, column)) &&
        drv_grid_view_get (across, row + 1, column)->kind != DRV_CELL_EMPTY)
      return FALSE;
  return row < across->bottom;
}

static gboolean
runs_across (const DrvDateAxis *down, const DrvDateAxis *across, const DrvGridView *turned)
{
  if (across->n_dates < 2 || (across->n_dates < FEW_DATES && !comes_first (turned, across)))
    return FALSE;
  if (down->n_dates < 3)
    return across->n_dates > down->n_dates &&
           (across->regular || across->headed || down->n_dates == 0);
  return !down->headed && across->regular && (!down->regular || across->n_dates > down->n_dates);
}

/* Without dates: a few long rows, each a name and then numbers, under no header; or a single one.
 */
static gboolean
has_series_in_rows (const DrvGridView *view)
{
  for (int row = view->top; row < view->bottom && view->bottom > view->top + 1; row++)
    if (drv_grid_view_get (view, row, 0)->kind != DRV_CELL_TEXT ||
        drv_cell_is_number (drv_grid_view_get (view, row, 0)) ||
        !drv_cell_is_number (drv_grid_view_get (view, row, 1)))
      return FALSE;
  return view->right > FEW_DATES && view->right > 2 * (view->bottom - view->top);
}

/* Sets the view and its axis, which has no column if the data are undated. */
static gboolean
choose_layout (const DrvGrid *grid,
               const DrvSpec *choices,
               DrvGridView *view,
               DrvDateAxis *axis,
               GError **error)
{
  const char *layout = drv_spec_get (choices, "layout");
  const char *wanted = drv_spec_get (choices, "date-column");
  int skipped = drv_spec_get_int (choices, "skip-rows", 0);

  *view = drv_grid_view_make (grid, skipped, drv_spec_is (choices, "layout", "across"));
  *axis = drv_date_axis_none ();
  if (drv_spec_is (choices, "layout", "undated"))
    return TRUE;

  int only = wanted ? find_column (view, wanted) : DRV_NO_COLUMN;
  if (wanted != NULL && only == DRV_NO_COLUMN)
    return drv_fail (error, "date-column", _ ("There is no column “%s”."), wanted);
  *axis = drv_date_axis_find (view, only);
  if (layout != NULL || wanted != NULL)
    return axis->column != DRV_NO_COLUMN || (view->turned && wanted == NULL) ||
           drv_fail (error, wanted ? "date-column" : "layout",
                     _ ("No dates were found there. Write them like 1990, 1990-Q1, 1990-01 or "
                        "1990-01-05, or choose another layout."));

  DrvGridView turned = drv_grid_view_make (grid, skipped, TRUE);
  DrvDateAxis across = axis->headed && axis->n_dates > 2
                           ? drv_date_axis_none ()
                           : drv_date_axis_find (&turned, DRV_NO_COLUMN);
  if (runs_across (axis, &across, &turned)) {
    *view = turned;
    *axis = across;
  } else if (axis->column == DRV_NO_COLUMN && has_series_in_rows (view)) {
    *view = turned;
  }
  return TRUE;
}

/* Text with digits where dates usually stand may be dates in a form that is not known here. */
static void
warn_of_unread_dates (const DrvRecords *table, DrvReader *reader)
{
  const DrvGridView *view = &table->view;
  const DrvGridCell *cell = drv_grid_view_get (view, table->rows[0], view->left);
  const DrvGridCell *above = drv_grid_view_get (view, MAX (table->first_row - 1, 0), view->left);
  gboolean headed =
      above->kind == DRV_CELL_TEXT && drv_words_classify_heading (above->text) != DRV_HEADING_OTHER;

  if (table->frequency != DRV_FREQUENCY_UNDATED || drv_spec_is_set (reader->choices, "layout") ||
      !drv_cell_is_label (cell) || view->right < 2)
    return;
  if (headed || g_ascii_isdigit (*cell->text) ||
      drv_stamp_parse (cell->text).kind != DRV_STAMP_NONE) {
    reader->ambiguous = TRUE;
    drv_reader_warn (reader,
                     _ ("“%s” is not a whole date, so the rows are only numbered. To date them, "
                        "give the first date and the frequency."),
                     drv_excerpt (cell->text).text);
  }
}

static DrvDataset *
read_undated (const DrvGridView *view, DrvReader *reader, GError **error)
{
  g_autoptr (DrvRecords) table = drv_records_new_undated (view, reader, error);

  if (table == NULL)
    return NULL;
  drv_reader_remark (reader, _ ("The file gives no dates."));
  warn_of_unread_dates (table, reader);
  return drv_assemble (table, reader, error);
}

DrvDataset *
drv_interpret (const DrvGrid *grid, DrvReader *reader, GError **error)
{
  DrvGridView view;
  DrvDateAxis axis;

  if (!choose_layout (grid, reader->choices, &view, &axis, error))
    return NULL;
  /* Rows are stored without their empty ends, but columns are not. */
  if (view.turned &&
      !drv_grid_check_size (1, 1, (gint64) grid->n_rows * grid->n_columns / 2, error))
    return NULL;
  if (axis.column == DRV_NO_COLUMN)
    return read_undated (&view, reader, error);
  if (drv_spec_is_set (reader->choices, "start")) {
    drv_set_error (error, "start",
                   _ ("The file has dates of its own. To replace them, choose the layout without "
                      "dates."));
    return NULL;
  }

  if (view.turned)
    drv_reader_remark (reader, _ ("Dates run across, in row %d."), axis.column + 1);
  else if (axis.period_column == DRV_NO_COLUMN)
    drv_reader_remark (reader, _ ("Dates run down, in column %s."),
                       drv_grid_name_column (axis.column).text);
  else
    drv_reader_remark (reader, _ ("Dates run down, in columns %s and %s."),
                       drv_grid_name_column (axis.column).text,
                       drv_grid_name_column (axis.period_column).text);
  return read_side_by_side (view, axis, reader, error);
}
