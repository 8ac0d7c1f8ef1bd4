#include <string.h>

#include "import/drv-records.h"
#include "import/drv-timeline.h"

/* How many rows from the top may be notes with numbers in them. */
#define MAX_PREAMBLE 50

typedef struct {
  int n_numbers, n_labels, n_filled;
} Contents;

static Contents
survey_row (const DrvGridView *view, int row)
{
  Contents contents = { 0 };

  for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);

    contents.n_filled += cell->kind != DRV_CELL_EMPTY;
    if (drv_cell_is_number (cell))
      contents.n_numbers++;
    else
      contents.n_labels += drv_cell_is_label (cell);
  }
  return contents;
}

/* Whether `row` has words in most of the places where the row `below` has numbers. A heading such
 * as "x" counts, though as a value it would be a missing one. */
static gboolean
heads (const DrvGridView *view, int row, int below)
{
  int balance = 0;

  for (int column = view->left; column < drv_grid_view_get_row_end (view, below); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);

    if (drv_cell_is_number (drv_grid_view_get (view, below, column)) &&
        cell->kind != DRV_CELL_EMPTY)
      balance +=
          drv_cell_is_label (cell) || (row == view->top && !drv_cell_is_number (cell)) ? 1 : -1;
  }
  return balance > 0;
}

/* Whether the row is "(1)", "(2)" and so on, which would otherwise be negative numbers. */
static gboolean
numbers_columns (const DrvGridView *view, int row)
{
  int n = 0;

  for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);

    if (drv_cell_is_number (cell) &&
        (cell->kind != DRV_CELL_TEXT || *cell->text != '(' || drv_cell_get_number (cell) != -++n))
      return FALSE;
  }
  return n > 1;
}

static gboolean
is_dash (const DrvGridCell *cell)
{
  return cell->kind == DRV_CELL_TEXT &&
         (cell->text[strspn (cell->text, "-")] == '\0' || g_str_equal (cell->text, "–") ||
          g_str_equal (cell->text, "—"));
}

/* Dashes under the names, and nowhere else, are a rule or say that there are no units. */
static gboolean
underlines_header (const DrvGridView *view, int first)
{
  for (int row = first; row < view->bottom; row++) {
    for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
      const DrvGridCell *cell = drv_grid_view_get (view, row, column);

      if (cell->kind != DRV_CELL_EMPTY && is_dash (cell) != (row == first))
        return FALSE;
    }
  }
  return TRUE;
}

/* The first row of numbers, unless a few of them turn out to be notes above a header. */
static int
find_first_row (const DrvRecords *self)
{
  const DrvGridView *view = &self->view;
  int first = view->top;

  while (first < view->bottom && !drv_records_row_has_number (self, first))
    first++;
  if (first + 1 < view->bottom && (heads (view, first, first + 1) || numbers_columns (view, first)))
    return first + 1;

  gboolean headed = first > view->top && first < view->bottom && heads (view, first - 1, first) &&
                    survey_row (view, first - 1).n_filled >= view->right - view->left;
  for (int row = first + 1; !headed && row + 1 < MIN (view->bottom, first + MAX_PREAMBLE); row++)
    if (2 * (row - first) < view->bottom - row && heads (view, row, row + 1) &&
        (survey_row (view, row).n_filled > survey_row (view, first).n_filled ||
         survey_row (view, row - 1).n_filled == 0))
      return row + 1;

  /* Rows of missing values between the header and the first number are observations too. */
  for (Contents above; first - 1 > view->top; first--) {
    above = survey_row (view, first - 1);
    if (above.n_labels > 0 || above.n_filled == 0 || survey_row (view, first - 2).n_filled == 0)
      break;
  }
  return first;
}

static gboolean
is_summary (const DrvGridView *view, int row, int above)
{
  for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);

    if (drv_cell_is_label (cell))
      return drv_words_mean_summary (cell->text) &&
             !drv_cell_equal (cell, drv_grid_view_get (view, above, column));
  }
  return FALSE;
}

/* The row past the last observation. */
static int
find_end (const DrvRecords *self, int first, DrvReader *reader)
{
  const DrvGridView *view = &self->view;
  int end = view->bottom, summary = -1;

  for (int row = first + 2; row + 1 < end; row++) {
    if (drv_grid_view_get_row_end (view, row - 1) <= 1 &&
        !drv_records_row_has_number (self, row - 1) && heads (view, row, row + 1) &&
        survey_row (view, row - 1).n_filled < view->right) {
      drv_records_warn_of_rest (self, row, reader);
      end = row;
    }
  }
  for (; end > first + 1; end--) {
    Contents last = survey_row (view, end - 1);

    if (last.n_numbers > 0 && is_summary (view, end - 1, first))
      summary = end - 1;
    else if (last.n_numbers > 0 || (last.n_filled > 0 && last.n_labels == 0))
      break;
  }
  if (summary >= 0)
    drv_reader_warn (
        reader, _ ("The numbers from cell %s on look like totals or averages, and were left out."),
        drv_grid_view_name_cell (view, summary, view->left).text);
  return end;
}

/* A first column that counts the rows gives their numbers, if it is headed as dates are or not at
 * all. */
static void
adopt_counter (DrvRecords *self)
{
  const DrvGridView *view = &self->view;

  if (self->first_row == view->top || view->right - view->left < 2)
    return;

  const DrvGridCell *heading = drv_grid_view_get (view, self->first_row - 1, view->left);
  int first = drv_cell_get_count (drv_grid_view_get (view, self->rows[0], view->left));

  if (first < 0 || (heading->kind != DRV_CELL_EMPTY &&
                    (heading->kind != DRV_CELL_TEXT ||
                     drv_words_classify_heading (heading->text) != DRV_HEADING_DATE)))
    return;
  for (int i = 1; i < self->n; i++)
    if (drv_cell_get_count (drv_grid_view_get (view, self->rows[i], view->left)) != first + i)
      return;
  self->axis.column = view->left;
  for (int i = 0; i < self->n; i++)
    self->ticks[i] = MAX (first, 1) + i;
}

/* Dates the rows from the "start" and "frequency" options. */
static gboolean
apply_start (DrvRecords *self, const DrvSpec *choices, GError **error)
{
  const char *start = drv_spec_get (choices, "start");

  if (start == NULL)
    return !drv_spec_is_set (choices, "frequency") ||
           drv_fail (error, "start",
                     _ ("These data have no dates. Give the first date along with the frequency."));

  DrvStamp stamp = drv_stamp_parse (start);
  g_autoptr (DrvTimeline) timeline = drv_timeline_new (&stamp, 1, choices);

  if (!drv_tick_is_date (timeline->ticks[0]))
    return drv_fail (error, "start",
                     _ ("“%s” is not a date. Write it like 1990, 1990-Q1, 1990-01 or 1990-01-05."),
                     start);
  self->frequency = timeline->frequency;

  /* Business days that are said to start on a weekend start on the Monday. */
  int before = drv_date_advance (self->frequency, timeline->ticks[0], -1);
  for (int i = 0; i < self->n; i++)
    self->ticks[i] = drv_date_advance (self->frequency, before, i + 1);

  int year, month, day;
  drv_date_to_ymd (self->frequency, self->ticks[self->n - 1], &year, &month, &day);
  return year <= 99999 ||
         drv_fail (error, "frequency", _ ("There are too many rows for this frequency."));
}

DrvRecords *
drv_records_new_undated (const DrvGridView *view, DrvReader *reader, GError **error)
{
  DrvDateAxis axis = drv_date_axis_none ();
  g_autoptr (DrvRecords) self = drv_records_new (view, &axis);
  int first = self->first_row = find_first_row (self);
  int n_blank = 0;

  if (first >= view->bottom) {
    drv_records_refuse_empty (reader, error);
    return NULL;
  }

  if (underlines_header (view, first)) {
    drv_reader_warn (reader, _ ("The dashes from cell %s on were taken for part of the header."),
                     drv_grid_view_name_cell (view, first, view->left).text);
    first++;
  }

  int end = find_end (self, first, reader);
  for (int row = first; row < end; row++)
    n_blank += drv_grid_view_get_row_end (view, row) == 0;

  /* In a lone column an empty line is a missing value, unless the whole file is double spaced. */
  gboolean keep_blank = view->right - view->left == 1 && 2 * n_blank + 1 < end - first;
  for (int row = first; row < end; row++) {
    if (keep_blank || drv_grid_view_get_row_end (view, row) > 0) {
      self->rows[self->n] = row;
      self->ticks[self->n] = self->n + 1;
      self->n++;
    }
  }
  if (self->n == 0) {
    drv_records_refuse_empty (reader, error);
    return NULL;
  }
  if (n_blank > 0 && !keep_blank)
    drv_reader_warn (reader, _ ("Empty rows that were skipped: %d."), n_blank);
  adopt_counter (self);
  return apply_start (self, reader->choices, error) ? g_steal_pointer (&self) : NULL;
}
