#include "import/drv-unfold.h"

#include <string.h>

#include "import/drv-stamp-column.h"

#define HEADER_DEPTH 4
#define MAX_LABEL_COLUMNS 8

typedef struct {
  const DrvRecords *table;
  int header;
  DrvStamp *periods; /* for each column from the view's left */
  int first, last;   /* the columns that have one */
  gboolean repeats;  /* the year starts over, under another heading */
  DrvGrid *grid;
  int n_rows;
} Unfolding;

/* Whether the cell is the number, the initial or a date of a month, counted from 0. */
static gboolean
abbreviates_month (const DrvGridCell *cell, int month)
{
  if (cell->kind == DRV_CELL_DATE)
    return drv_stamp_from_cell (cell).period == month % 12 + 1;
  if (month < 12 && cell->kind == DRV_CELL_TEXT && cell->text[1] == '\0' &&
      (*cell->text == "JFMAMJJASOND"[month] || (month == 0 && *cell->text == 'E')))
    return TRUE;
  return drv_cell_get_count (cell) == month + 1;
}

/* The column from which the row counts the twelve months and no further, if it does; or the four
 * quarters, after a word that says so. */
static int
find_numbered_periods (const DrvGridView *view, int row, int *n_periods)
{
  *n_periods = 12;
  for (int column = view->left; column + 3 < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);
    int n = 0;

    if (cell->kind == DRV_CELL_TEXT &&
        drv_words_classify_heading (cell->text) == DRV_HEADING_QUARTER)
      *n_periods = 4;
    while (n < 13 && abbreviates_month (drv_grid_view_get (view, row, column + n), n))
      n++;
    if (n > 0)
      return n == *n_periods ? column : DRV_NO_COLUMN;
  }
  return DRV_NO_COLUMN;
}

/* The period over each column, if most of the row's labels are months, or else quarters. */
static DrvStamp *
read_periods (const DrvRecords *table, int row)
{
  const DrvGridView *view = &table->view;
  g_autofree DrvStamp *periods = g_new0 (DrvStamp, view->right - view->left + 1);
  int counts[DRV_N_STAMPS] = { 0 };
  int n_coded = 0, n_numbered;
  int first = find_numbered_periods (view, row, &n_numbered);

  for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);
    DrvStamp stamp = drv_stamp_from_cell (cell);

    if (first != DRV_NO_COLUMN && column >= first && column < first + n_numbered)
      stamp = (DrvStamp){ n_numbered == 4 ? DRV_STAMP_QUARTER : DRV_STAMP_MONTH, DRV_NO_YEAR,
                          column - first + 1 };
    if (stamp.year != DRV_NO_YEAR || stamp.period > 12)
      stamp.kind = DRV_STAMP_NONE;
    if (cell->kind != DRV_CELL_EMPTY && !drv_date_axis_uses (&table->axis, column)) {
      periods[column - view->left] = stamp;
      counts[stamp.kind]++;
      n_coded += stamp.kind == DRV_STAMP_MONTH && stamp.coded;
    }
  }

  drv_stamps_drop_totals (periods, view->right - view->left);

  DrvStampKind kind =
      counts[DRV_STAMP_MONTH] >= counts[DRV_STAMP_QUARTER] ? DRV_STAMP_MONTH : DRV_STAMP_QUARTER;
  for (int j = 0; j < view->right - view->left; j++)
    if (periods[j].kind != kind)
      periods[j].kind = DRV_STAMP_NONE;
  /* M1, M2 and M3 are kinds of money, and Q1 to Q5 are quintiles. */
  gboolean whole = kind == DRV_STAMP_QUARTER ? counts[kind] % 4 == 0 : n_coded % 12 == 0;
  return whole && counts[kind] >= 3 && counts[kind] >= counts[DRV_STAMP_NONE]
             ? g_steal_pointer (&periods)
             : NULL;
}

int
drv_unfold_find_header (const DrvRecords *table)
{
  int top = MAX (table->view.top, table->first_row - HEADER_DEPTH);

  for (int row = table->first_row - 1; table->frequency == DRV_FREQUENCY_ANNUAL && row >= top;
       row--) {
    g_autofree DrvStamp *periods = read_periods (table, row);

    if (periods != NULL)
      return row;
  }
  return -1;
}

static const DrvStamp *
get_period (const Unfolding *self, int column)
{
  const DrvStamp *period = &self->periods[column - self->table->view.left];

  return period->kind != DRV_STAMP_NONE ? period : NULL;
}

static void
survey (Unfolding *self, DrvReader *reader)
{
  const DrvGridView *view = &self->table->view;
  g_autoptr (GPtrArray) others = g_ptr_array_new ();

  self->first = DRV_NO_COLUMN;
  for (int column = view->left; column < view->right; column++) {
    const DrvGridCell *label = drv_grid_view_get (view, self->header, column);

    if (get_period (self, column) == NULL) {
      if (self->first != DRV_NO_COLUMN && label->kind == DRV_CELL_TEXT &&
          drv_cell_is_number (
              drv_grid_view_get (view, self->table->rows[self->table->n / 2], column)))
        g_ptr_array_add (others, (gpointer) label->text);
      continue;
    }
    if (self->first == DRV_NO_COLUMN)
      self->first = column;
    else if (get_period (self, column)->period == self->periods[self->first - view->left].period)
      self->repeats = TRUE;
    self->last = column;
  }

  g_autofree char *list = drv_excerpt_list (others, 4);
  if (others->len > 0)
    drv_reader_remark (reader, _ ("Left out, as they are not periods of the year: %s."), list);
}

/* The table's title, if it has a short one. */
static DrvGridCell
find_name (const Unfolding *self)
{
  const DrvGrid *grid = self->table->view.grid;
  int above = self->table->view.turned ? self->table->axis.column : self->header;

  for (int row = 0; row < above; row++)
    for (int column = 0; column < drv_grid_get_row_length (grid, row); column++)
      if (drv_cell_is_label (drv_grid_get (grid, row, column)) &&
          drv_grid_get_row_length (grid, row) == column + 1 &&
          strlen (drv_grid_get (grid, row, column)->text) < 100 &&
          drv_words_classify_heading (drv_grid_get (grid, row, column)->text) == DRV_HEADING_OTHER)
        return *drv_grid_get (grid, row, column);
  return (DrvGridCell){ .text = "value", .kind = DRV_CELL_TEXT };
}

/* Date, value, the heading over the periods if they repeat, and the row's own labels. */
static gboolean
add_row (Unfolding *self, int row, int column, int year, DrvGridCell heading, GError **error)
{
  const DrvGridView *view = &self->table->view;
  const DrvStamp *period = get_period (self, column);
  DrvLabel date;

  g_snprintf (date.text, sizeof date.text, "%04d%c%d", year,
              period->kind == DRV_STAMP_MONTH ? 'M' : 'Q', period->period);

  DrvGridCell cells[3 + MAX_LABEL_COLUMNS] = {
    drv_grid_make_text (self->grid, date.text, strlen (date.text)),
    *drv_grid_view_get (view, row, column),
    heading,
  };
  int n = 3;

  for (int other = view->left; other < MIN (self->first, view->left + MAX_LABEL_COLUMNS); other++)
    if (!drv_date_axis_uses (&self->table->axis, other) &&
        drv_cell_is_label (drv_grid_view_get (view, row, other)))
      cells[n++] = *drv_grid_view_get (view, row, other);
  for (int j = 0; j < n; j++)
    if (!drv_grid_put (self->grid, self->n_rows, j, cells[j], error))
      return FALSE;
  self->n_rows++;
  return TRUE;
}

/* Periods without a value get no row, so the months still to come do not lengthen the series. A
 * year that starts in July, say, runs on into the next. */
static gboolean
add_year (Unfolding *self, int i, GError **error)
{
  const DrvGridView *view = &self->table->view;
  int row = self->table->rows[i], year = self->table->ticks[i], previous = 0;
  DrvGridCell heading = { .kind = DRV_CELL_EMPTY };
  int opening = self->periods[self->first - view->left].period;

  for (int column = self->first;
       column <= self->last && column < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);
    const DrvStamp *period = get_period (self, column);

    if (self->repeats && self->header > view->top &&
        drv_grid_view_get (view, self->header - 1, column)->kind != DRV_CELL_EMPTY)
      heading = *drv_grid_view_get (view, self->header - 1, column);
    if (period == NULL)
      continue;
    if (period->period == opening)
      year = self->table->ticks[i];
    else if (period->period == 1 && previous == (period->kind == DRV_STAMP_MONTH ? 12 : 4))
      year++;
    previous = period->period;
    if ((drv_cell_is_number (cell) || drv_cell_is_label (cell)) &&
        !add_row (self, row, column, year, heading, error))
      return FALSE;
  }
  return TRUE;
}

DrvGrid *
drv_unfold (const DrvRecords *table, int header, DrvReader *reader, GError **error)
{
  g_autofree DrvStamp *periods = read_periods (table, header);
  g_autoptr (DrvGrid) grid = drv_grid_new ();
  Unfolding self = { table, header, periods, .grid = grid, .n_rows = 1 };

  g_return_val_if_fail (periods != NULL, NULL);

  grid->separator = table->view.grid->separator;
  survey (&self, reader);
  drv_grid_put (grid, 0, 0, (DrvGridCell){ .text = "date", .kind = DRV_CELL_TEXT }, NULL);
  drv_grid_put (grid, 0, 1, find_name (&self), NULL);
  for (int i = 0; i < table->n; i++) {
    /* After a break, the years start over. */
    if (i > 1 && table->ticks[i] == table->ticks[0] && table->rows[i] > table->rows[i - 1] + 1 &&
        self.first <= table->axis.column + 1) {
      drv_records_warn_of_rest (table, table->rows[i], reader);
      break;
    }
    if (!add_year (&self, i, error))
      return NULL;
  }
  return g_steal_pointer (&grid);
}
