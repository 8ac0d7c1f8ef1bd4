#include "import/drv-records.h"

#include "import/drv-timeline.h"

/* How far above the data a header that is repeated further down may be. */
#define HEADER_DEPTH 6

typedef struct {
  int top, bottom;
  int n_dated;
} Span;

DrvRecords *
drv_records_new (const DrvGridView *view, const DrvDateAxis *axis)
{
  DrvRecords *self = g_new0 (DrvRecords, 1);

  self->view = *view;
  self->axis = *axis;
  self->rows = g_new0 (int, view->bottom - view->top + 1);
  self->ticks = g_new0 (int, view->bottom - view->top + 1);
  return self;
}

void
drv_records_free (DrvRecords *self)
{
  if (self == NULL)
    return;
  g_free (self->rows);
  g_free (self->ticks);
  g_free (self);
}

void
drv_records_refuse_empty (DrvReader *reader, GError **error)
{
  reader->no_data = TRUE;
  drv_set_error (error, NULL,
                 _ ("No series of numbers were found. Each series should be a column or a row of "
                    "numbers."));
}

void
drv_records_warn_of_rest (const DrvRecords *self, int row, DrvReader *reader)
{
  drv_reader_warn (reader, _ ("Another table, starting at cell %s, was left out."),
                   drv_grid_view_name_cell (&self->view, row, MAX (self->axis.column, 0)).text);
}

gboolean
drv_records_row_has_number (const DrvRecords *self, int row)
{
  for (int column = self->view.left; column < drv_grid_view_get_row_end (&self->view, row);
       column++)
    if (!drv_date_axis_uses (&self->axis, column) &&
        drv_cell_is_number (drv_grid_view_get (&self->view, row, column)))
      return TRUE;
  return FALSE;
}

/* Whether `row` has a label over most of the numbers of the row `below`, and no numbers itself. */
static gboolean
is_header_of (const DrvRecords *self, int row, int below)
{
  int balance = 0;

  if (drv_grid_view_get_row_end (&self->view, row) == 0 || drv_records_row_has_number (self, row))
    return FALSE;
  for (int column = self->view.left; column < drv_grid_view_get_row_end (&self->view, below);
       column++)
    if (!drv_date_axis_uses (&self->axis, column) &&
        drv_cell_is_number (drv_grid_view_get (&self->view, below, column)))
      balance += drv_cell_is_label (drv_grid_view_get (&self->view, row, column)) ? 1 : -1;
  return balance > 0;
}

static gboolean
repeats_header (const DrvRecords *self, int row, int first_row)
{
  const DrvGridView *view = &self->view;

  for (int above = MAX (view->top, first_row - HEADER_DEPTH); above < first_row; above++) {
    int column = view->left, end = drv_grid_view_get_row_end (view, row);

    while (column < end && (drv_date_axis_uses (&self->axis, column) ||
                            drv_cell_equal (drv_grid_view_get (view, row, column),
                                            drv_grid_view_get (view, above, column))))
      column++;
    if (column >= end)
      return TRUE;
  }
  return FALSE;
}

/* A header has nothing over the dates, or a word such as "date". */
static gboolean
is_remark (const DrvRecords *self, int row)
{
  const DrvGridCell *cell = drv_grid_view_get (&self->view, row, self->axis.column);

  return cell->kind == DRV_CELL_TEXT &&
         drv_words_classify_heading (cell->text) == DRV_HEADING_OTHER;
}

/* Whether the undated rows between a span and the dated `row` begin a table of other series. */
static gboolean
starts_table (const DrvRecords *self, const Span *span, int row)
{
  /* One row of words amid the data is more likely a remark, and one column holds flags. */
  if (row - span->bottom < (span->n_dated > 2 || self->view.turned ? 2 : 1))
    return FALSE;
  for (int between = MAX (span->bottom, row - HEADER_DEPTH); between < row; between++)
    if (is_header_of (self, between, row) && (span->n_dated <= 2 || !is_remark (self, between)) &&
        !repeats_header (self, between, span->top))
      return TRUE;
  return FALSE;
}

/* A date that stands apart, with no numbers, is part of a title or a note. So is one in the corner
 * of the header, or a day just below dates of another form. */
static void
unstamp_strays (const DrvRecords *self, DrvStamp *stamps)
{
  int top = self->view.top, n = self->view.bottom - top;

  for (int step = 1; step >= -1; step -= 2) {
    for (int i = step > 0 ? 0 : n - 1; i >= 0 && i < n; i += step) {
      int next = i + step;

      if (stamps[i].kind == DRV_STAMP_NONE)
        continue;
      if (drv_records_row_has_number (self, top + i) || next < 0 || next >= n ||
          (stamps[next].kind != DRV_STAMP_NONE &&
           !(self->axis.n_dates > 2 && stamps[next].kind != stamps[i].kind &&
             (step < 0 ? stamps[i].kind == DRV_STAMP_TRIPLE || stamps[i].kind == DRV_STAMP_DAY
                       : is_header_of (self, top + i, top + next)))))
        break;
      stamps[i].kind = DRV_STAMP_NONE;
    }
  }
}

static gboolean
has_label_after (const DrvGridView *view, int row, int column)
{
  for (column++; column < drv_grid_view_get_row_end (view, row); column++)
    if (drv_grid_view_get (view, row, column)->kind != DRV_CELL_EMPTY)
      return drv_cell_is_label (drv_grid_view_get (view, row, column));
  return FALSE;
}

/* Where a date is written once for several rows, each with a label of its own. */
static void
spread_dates (const DrvRecords *self, DrvStamp *stamps)
{
  const DrvGridView *view = &self->view;
  int n = view->bottom - view->top, n_dated = 0, n_spread = 0;
  int column =
      self->axis.period_column != DRV_NO_COLUMN ? self->axis.period_column : self->axis.column;
  g_autofree guint8 *spread = g_new0 (guint8, n + 1);

  for (int i = 0; i < n; i++) {
    n_dated += stamps[i].kind != DRV_STAMP_NONE;
    spread[i] = i > 0 && stamps[i].kind == DRV_STAMP_NONE &&
                (stamps[i - 1].kind != DRV_STAMP_NONE || spread[i - 1]) &&
                drv_grid_view_get (view, view->top + i, column)->kind == DRV_CELL_EMPTY &&
                has_label_after (view, view->top + i, column);
    n_spread += spread[i] && drv_records_row_has_number (self, view->top + i);
  }
  for (int i = 1; i < n && n_spread > 1 && 3 * n_spread >= 2 * n_dated; i++)
    if (spread[i])
      stamps[i] = stamps[i - 1];
}

/* The first table that is not much smaller than the largest. */
static Span
choose_span (const DrvRecords *self, const DrvStamp *stamps, DrvReader *reader)
{
  g_autoptr (GArray) spans = g_array_new (FALSE, FALSE, sizeof (Span));
  Span *span = NULL, chosen = { 0 };
  int largest = 0;

  for (int row = self->view.top; row < self->view.bottom; row++) {
    if (stamps[row - self->view.top].kind == DRV_STAMP_NONE)
      continue;
    if (span == NULL || starts_table (self, span, row)) {
      g_array_append_vals (spans, &(Span){ row }, 1);
      span = &g_array_index (spans, Span, spans->len - 1);
    }
    span->bottom = row + 1;
    span->n_dated++;
    largest = MAX (largest, span->n_dated);
  }
  for (guint i = 0; i < spans->len; i++) {
    span = &g_array_index (spans, Span, i);
    if (chosen.n_dated == 0 &&
        (span->n_dated == largest || (span->n_dated > 2 && 4 * span->n_dated >= largest)))
      chosen = *span;
    else if (i < HEADER_DEPTH && drv_records_row_has_number (self, span->top))
      drv_records_warn_of_rest (self, span->top, reader);
  }
  return chosen;
}

static gboolean
refuse_date (const DrvRecords *self, int row, GError **error)
{
  const int columns[] = { self->axis.column, self->axis.period_column, self->axis.day_column };
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (columns) && columns[i] != DRV_NO_COLUMN; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? " " : "",
                            drv_grid_view_quote (&self->view, row, columns[i]).text);
  return drv_fail (error, NULL,
                   _ ("“%s”, in cell %s, is not a date that exists. Correct it in the file."),
                   text->str, drv_grid_view_name_cell (&self->view, row, self->axis.column).text);
}

typedef struct {
  int count, first;
} Tally;

static void
tally (Tally *self, int row)
{
  if (self->count++ == 0)
    self->first = row;
}

static void
warn_of_undated (const DrvRecords *self, const Tally *undated, DrvReader *reader)
{
  int column = self->axis.column;

  if (self->axis.period_column != DRV_NO_COLUMN &&
      drv_cell_is_label (drv_grid_view_get (&self->view, undated->first, self->axis.period_column)))
    column = self->axis.period_column;

  DrvLabel cell = drv_grid_view_name_cell (&self->view, undated->first, column);
  DrvExcerpt text = drv_grid_view_quote (&self->view, undated->first, column);

  if (*text.text == '\0')
    drv_reader_warn (reader, _ ("Cell %s has no date, so its numbers were left out."), cell.text);
  else
    drv_reader_warn (reader, _ ("“%s”, in cell %s, is not a date, so its numbers were left out."),
                     text.text, cell.text);
  if (undated->count > 1)
    drv_reader_warn (reader, _ ("Entries left out for want of a date: %d."), undated->count);
}

static void
report_dates (const DrvRecords *self, const DrvTimeline *timeline, DrvReader *reader)
{
  const char *order = timeline->date_order;

  if (order != NULL)
    drv_reader_remark (reader, "%s",
                       *order == 'd'   ? _ ("Dates have the day first.")
                       : *order == 'm' ? _ ("Dates have the month first.")
                                       : _ ("Dates have the year first."));
  if (timeline->order_guessed) {
    int i = MIN (1, self->n - 1);

    reader->ambiguous = TRUE;
    drv_reader_warn (reader,
                     _ ("The dates could have the day or the month first. “%s” was read as %s; if "
                        "that is wrong, choose the date order."),
                     drv_grid_view_quote (&self->view, self->rows[i], self->axis.column).text,
                     drv_date_format (self->frequency, self->ticks[i]).text);
  }
  if (timeline->swapped)
    drv_reader_warn (reader, _ ("Some dates had their day and month exchanged, as a spreadsheet "
                                "does when it expects the other order. They were put right."));
  if (timeline->days_were_years)
    drv_reader_warn (reader,
                     _ ("The dates had their year in the place of the day, as when a spreadsheet "
                        "takes “Nov-19” for 19 November. They were put right."));
  if (timeline->n_moved > 0)
    drv_reader_warn (reader, _ ("Dates moved to the usual day of the week: %d."),
                     timeline->n_moved);
}

/* `end` is where the next table begins. */
static gboolean
keep_dated_rows (DrvRecords *self,
                 Span span,
                 int end,
                 const int *ticks,
                 DrvReader *reader,
                 GError **error)
{
  Tally undated = { 0 }, others = { 0 };

  for (int row = span.top; row < end; row++) {
    int tick = row < span.bottom ? ticks[row - span.top] : DRV_NO_TICK;

    if (drv_tick_is_date (tick)) {
      self->rows[self->n] = row;
      self->ticks[self->n++] = tick;
    } else if (drv_records_row_has_number (self, row)) {
      if (tick == DRV_TICK_IMPOSSIBLE)
        return refuse_date (self, row, error);
      tally (tick == DRV_NO_TICK ? &undated : &others, row);
    }
  }
  if (undated.count > 0)
    warn_of_undated (self, &undated, reader);
  if (others.count > 0)
    drv_reader_warn (reader,
                     _ ("Figures of another frequency, such as those for “%s” in cell %s, were "
                        "left out. To read them instead, choose their frequency."),
                     drv_grid_view_quote (&self->view, others.first, self->axis.column).text,
                     drv_grid_view_name_cell (&self->view, others.first, self->axis.column).text);
  return TRUE;
}

/* Whether the row has something like a date; or nothing, just below a word such as "date". */
static gboolean
should_have_date (const DrvRecords *self, int row)
{
  const DrvGridCell *cell = drv_grid_view_get (&self->view, row, self->axis.column);
  const DrvGridCell *above = drv_grid_view_get (&self->view, row - 1, self->axis.column);
  int n_digits = 0;

  if (!drv_cell_is_label (cell) && !drv_cell_is_number (cell))
    return above->kind == DRV_CELL_TEXT && !is_remark (self, row - 1) &&
           is_header_of (self, row - 1, row);
  if (cell->kind != DRV_CELL_TEXT)
    return FALSE;
  for (const char *p = cell->text; *p != '\0'; p++)
    n_digits += g_ascii_isdigit (*p);
  return g_ascii_isdigit (*cell->text) || n_digits >= 4;
}

/* A row just above the first date, whose own date is mistyped, would pass for part of the header.
 */
static int
include_mistyped (const DrvRecords *self, int top)
{
  for (int n = 0; n < HEADER_DEPTH && top - 2 >= self->view.top; n++, top--)
    if (!should_have_date (self, top - 1) || !drv_records_row_has_number (self, top - 1))
      break;
  return top;
}

DrvRecords *
drv_records_new_dated (const DrvGridView *view,
                       const DrvDateAxis *axis,
                       DrvReader *reader,
                       GError **error)
{
  g_autoptr (DrvRecords) self = drv_records_new (view, axis);
  g_autofree DrvStamp *stamps = drv_date_axis_read (axis, view, view->bottom);

  unstamp_strays (self, stamps);
  spread_dates (self, stamps);

  Span span = choose_span (self, stamps, reader);
  if (span.n_dated == 0) {
    drv_records_refuse_empty (reader, error);
    return NULL;
  }

  int end = span.bottom;
  while (end < view->bottom && stamps[end - view->top].kind == DRV_STAMP_NONE)
    end++;
  self->first_row = span.top = include_mistyped (self, span.top);

  g_autoptr (DrvTimeline) timeline =
      drv_timeline_new (stamps + span.top - view->top, span.bottom - span.top, reader->choices);
  self->frequency = timeline->frequency;
  if (!keep_dated_rows (self, span, end, timeline->ticks, reader, error))
    return NULL;
  if (self->n == 0) {
    drv_records_refuse_empty (reader, error);
    return NULL;
  }
  report_dates (self, timeline, reader);
  return g_steal_pointer (&self);
}
