/* Where a sheet's cells are. A million rows are taller than a float can count exactly, so positions
 * are doubles until the scrolling has been taken off. */
#include "sheet/drv-sheet-private.h"

#define MIN_CHARS 9
#define MAX_NAME_CHARS 26
#define MEASURED_COLUMNS 64
#define NARROWEST 36

static int
measure_text (DrvSheet *self, DrvSheetText style, const char *text, int *height)
{
  g_autoptr (PangoLayout) layout = drv_sheet_create_layout (self, style);
  int width;

  pango_layout_set_text (layout, text, -1);
  pango_layout_get_pixel_size (layout, &width, height);
  return width;
}

/* Laying out thousands of names would hold up every edit, so later ones are judged by length. */
static int
measure_heading (DrvSheet *self, int column, DrvSheetText style, const char *text)
{
  int length = (int) g_utf8_strlen (text, -1);
  int width = column < MEASURED_COLUMNS && length <= 2 * MAX_NAME_CHARS
                  ? measure_text (self, style, text, NULL) + 1
                  : length * self->digit_width * (style == DRV_SHEET_TEXT_BOLD ? 5 : 3) / 4;

  return MIN (width, MAX_NAME_CHARS * self->digit_width);
}

static int
choose_width (DrvSheet *self, int column)
{
  const DrvVariable *variable = drv_sheet_get_variable (self, column);
  int width = MAX (MIN_CHARS, self->columns[column].format.n_chars) * self->digit_width;

  if (variable == NULL)
    return width + 2 * DRV_SHEET_PADDING;

  int dragged = GPOINTER_TO_INT (g_hash_table_lookup (self->widths, variable->name));
  g_autofree char *caption = drv_sheet_dup_caption (self, column);
  int name_width = measure_heading (self, column, DRV_SHEET_TEXT_BOLD, variable->name);
  int caption_width = measure_heading (self, column, DRV_SHEET_TEXT_SMALL, caption);

  return dragged > 0 ? dragged
                     : MAX (width, MAX (name_width, caption_width)) + 2 * DRV_SHEET_PADDING;
}

void
drv_sheet_lay_out (DrvSheet *self)
{
  int line_height, n_date_chars = 7;

  self->digit_width =
      (measure_text (self, DRV_SHEET_TEXT_PLAIN, "0000000000", &line_height) + 9) / 10;
  self->row_height = line_height + 10;
  self->header_height = 2 * line_height + 12;
  if (self->data != NULL) {
    int tick = drv_dataset_get_tick (self->data, self->last.row);

    n_date_chars = MAX (n_date_chars, strlen (drv_date_display (self->data->frequency, tick).text));
  }
  self->dates_width = (n_date_chars + 2) * self->digit_width + 2 * DRV_SHEET_PADDING;

  for (int i = 0; i <= self->last.column; i++) {
    self->columns[i].width = choose_width (self, i);
    self->columns[i + 1].left = self->columns[i].left + self->columns[i].width;
  }
  /* Not just an allocation: the scrolled window may have scrollbars to show or hide. */
  gtk_widget_queue_resize (GTK_WIDGET (self));
}

void
drv_sheet_set_column_width (DrvSheet *self, int column, int width)
{
  g_hash_table_insert (self->widths, g_strdup (drv_sheet_get_variable (self, column)->name),
                       GINT_TO_POINTER (MAX (width, NARROWEST)));
  drv_sheet_lay_out (self);
}

static void
configure (GtkAdjustment *adjustment, double length, double page, double step)
{
  page = MAX (page, 1);
  length = MAX (length, page);
  gtk_adjustment_configure (adjustment, MIN (gtk_adjustment_get_value (adjustment), length - page),
                            0, length, step, 0.9 * page, page);
}

void
drv_sheet_update_adjustments (DrvSheet *self)
{
  GtkWidget *widget = GTK_WIDGET (self);

  configure (self->adjustments[GTK_ORIENTATION_HORIZONTAL],
             self->columns[self->last.column + 1].left,
             gtk_widget_get_width (widget) - self->dates_width, 4 * self->digit_width);
  configure (self->adjustments[GTK_ORIENTATION_VERTICAL], (self->last.row + 1.0) * self->row_height,
             gtk_widget_get_height (widget) - self->header_height, self->row_height);
}

static double
get_scroll (DrvSheet *self, GtkOrientation orientation)
{
  return round (gtk_adjustment_get_value (self->adjustments[orientation]));
}

graphene_rect_t
drv_sheet_get_cell_rect (DrvSheet *self, DrvAddress cell)
{
  graphene_rect_t rect = GRAPHENE_RECT_INIT (0, 0, self->dates_width, self->header_height);

  if (cell.column != DRV_SHEET_HEADER) {
    rect.origin.x = (float) (self->dates_width + self->columns[cell.column].left -
                             get_scroll (self, GTK_ORIENTATION_HORIZONTAL));
    rect.size.width = self->columns[cell.column].width;
  }
  if (cell.row != DRV_SHEET_HEADER) {
    rect.origin.y = (float) (self->header_height + (double) cell.row * self->row_height -
                             get_scroll (self, GTK_ORIENTATION_VERTICAL));
    rect.size.height = self->row_height;
  }
  return rect;
}

static int
find_column (DrvSheet *self, double offset)
{
  int low = 0, high = self->last.column;

  while (low < high) {
    int middle = (low + high + 1) / 2;

    if (self->columns[middle].left <= offset)
      low = middle;
    else
      high = middle - 1;
  }
  return high;
}

DrvAddress
drv_sheet_find_cell (DrvSheet *self, double x, double y)
{
  double across = x - self->dates_width + get_scroll (self, GTK_ORIENTATION_HORIZONTAL);
  double down = y - self->header_height + get_scroll (self, GTK_ORIENTATION_VERTICAL);

  return (DrvAddress){
    y < self->header_height ? DRV_SHEET_HEADER
                            : (int) MIN (down / self->row_height, self->last.row),
    x < self->dates_width ? DRV_SHEET_HEADER : find_column (self, across),
  };
}

/* A step scrolls as little as it can; a jump puts its target in the middle. */
static void
reveal_span (GtkAdjustment *adjustment, double start, double length)
{
  double value = gtk_adjustment_get_value (adjustment);
  double page = gtk_adjustment_get_page_size (adjustment);

  if (start + length < value - page || start > value + 2 * page)
    gtk_adjustment_set_value (adjustment, start + (length - page) / 2);
  else
    gtk_adjustment_clamp_page (adjustment, start, start + length);
}

void
drv_sheet_reveal (DrvSheet *self, DrvAddress cell)
{
  if (cell.column != DRV_SHEET_HEADER)
    reveal_span (self->adjustments[GTK_ORIENTATION_HORIZONTAL], self->columns[cell.column].left,
                 self->columns[cell.column].width);
  if (cell.row != DRV_SHEET_HEADER)
    reveal_span (self->adjustments[GTK_ORIENTATION_VERTICAL], (double) cell.row * self->row_height,
                 self->row_height);
}
