#include "import/drv-grid.h"

#include <string.h>

#include "core/drv-error.h"

DrvGrid *
drv_grid_new (void)
{
  DrvGrid *self = g_new0 (DrvGrid, 1);

  self->row_room = 64;
  self->starts = g_new0 (int, self->row_room);
  self->texts = g_string_chunk_new (1 << 16);
  return self;
}

void
drv_grid_free (DrvGrid *self)
{
  if (self == NULL)
    return;
  g_free (self->cells);
  g_free (self->starts);
  g_string_chunk_free (self->texts);
  g_free (self);
}

gboolean
drv_grid_check_size (gint64 n_rows, gint64 n_columns, gint64 n_cells, GError **error)
{
  if (n_rows > DRV_MAX_ROWS)
    return drv_fail (error, NULL,
                     _ ("The table has more than %d rows, which is the limit. Keep only the "
                        "period that you need."),
                     DRV_MAX_ROWS);
  if (n_columns > DRV_MAX_COLUMNS)
    return drv_fail (error, NULL,
                     _ ("The table has more than %d columns, which is the limit. Keep only the "
                        "series that you need."),
                     DRV_MAX_COLUMNS);
  if (n_cells > DRV_MAX_CELLS)
    return drv_fail (error, NULL,
                     _ ("The table has more than %d cells, which is the limit. Keep only the "
                        "series that you need."),
                     DRV_MAX_CELLS);
  return TRUE;
}

gboolean
drv_grid_check_unpacked (gint64 n_bytes, GError **error)
{
  return n_bytes <= DRV_MAX_UNPACKED ||
         drv_fail (error, NULL,
                   _ ("The file holds more than 1 GB of data, which is the limit. Keep only the "
                      "series that you need."));
}

static void
extend (DrvGrid *self, int row, int n_cells)
{
  if (row + 2 > self->row_room) {
    self->row_room = 2 * (row + 2);
    self->starts = g_renew (int, self->starts, self->row_room);
  }
  if (n_cells > self->cell_room) {
    self->cell_room = MIN (2 * n_cells, DRV_MAX_CELLS);
    self->cells = g_renew (DrvGridCell, self->cells, self->cell_room);
  }
  while (self->n_rows <= row)
    self->starts[++self->n_rows] = self->n_cells;
  while (self->n_cells < n_cells)
    self->cells[self->n_cells++] = (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  self->starts[row + 1] = n_cells;
}

gboolean
drv_grid_put (DrvGrid *self, int row, int column, DrvGridCell cell, GError **error)
{
  if (cell.kind == DRV_CELL_EMPTY)
    return TRUE;
  if (row < 0 || column < 0 || row < self->n_rows - 1)
    return drv_fail (error, NULL, _ ("The file is damaged: its rows are out of order."));

  gint64 index = (gint64) (row < self->n_rows ? self->starts[row] : self->n_cells) + column;

  /* The header does not count as a row, so that the longest dataset can be read back. */
  if (!drv_grid_check_size (row, (gint64) column + 1, index + 1, error))
    return FALSE;
  if (index >= self->n_cells)
    extend (self, row, (int) index + 1);
  self->cells[index] = cell;
  self->n_columns = MAX (self->n_columns, column + 1);
  return TRUE;
}

/* The bytes of the space that the text begins with, or 0. */
static gsize
measure_space (const char *text, gsize length)
{
  static const char *const wide[] = { "\u00a0", "\u2009", "\u200b", "\u202f", "\ufeff" };

  if ((guchar) *text < 0x80)
    return (guchar) *text <= ' ';
  for (gsize i = 0; i < G_N_ELEMENTS (wide); i++)
    if (length >= strlen (wide[i]) && memcmp (text, wide[i], strlen (wide[i])) == 0)
      return strlen (wide[i]);
  return 0;
}

/* Returns the length that is left. */
static gsize
trim (const char **text, gsize length)
{
  for (gsize n; length > 0 && (n = measure_space (*text, length)) > 0; length -= n)
    *text += n;
  while (length > 0) {
    gsize last = length - 1;

    while (last > 0 && ((*text)[last] & 0xc0) == 0x80)
      last--;
    if (measure_space (*text + last, length - last) == 0)
      break;
    length = last;
  }
  return length;
}

DrvGridCell
drv_grid_make_text (DrvGrid *self, const char *text, gsize length)
{
  length = trim (&text, length);
  if (length == 0)
    return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  return (DrvGridCell){ .text = g_string_chunk_insert_len (self->texts, text, (gssize) length),
                        .kind = DRV_CELL_TEXT };
}

DrvGridCell
drv_grid_borrow_text (DrvGrid *self, const char *text)
{
  gsize length = strlen (text);

  length = trim (&text, length);
  if (length == 0)
    return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  if (text[length] != '\0') {
    g_autofree char *trimmed = g_strndup (text, length);
    text = g_string_chunk_insert_const (self->texts, trimmed);
  }
  return (DrvGridCell){ .text = text, .kind = DRV_CELL_TEXT };
}

DrvGridCell
drv_cell_from_number (double number)
{
  return (DrvGridCell){ .number = number,
                        .kind = isfinite (number) ? DRV_CELL_NUMBER : DRV_CELL_ERROR };
}

DrvGridCell
drv_cell_from_serial (double serial, gboolean from_1904)
{
  /* Half a second is added because computed midnights fall just short. */
  double days = floor (serial + 0.5 / 86400);
  int origin = from_1904 ? drv_date_from_ymd (DRV_FREQUENCY_DAILY, 1904, 1, 1)
                         : drv_date_from_ymd (DRV_FREQUENCY_DAILY, 1899, 12, 30);

  if (!(days > -origin && days < 3e6))
    return drv_cell_from_number (serial);
  /* Excel counts a 29 February 1900, which never was. */
  if (!from_1904 && days >= 1 && days <= 60)
    days++;
  return (DrvGridCell){ .number = origin + days, .kind = DRV_CELL_DATE };
}

DrvGridCell
drv_grid_make_iso_date (DrvGrid *self, const char *text)
{
  char day[sizeof "1990-01-05"];
  int tick;

  g_strlcpy (day, text, sizeof day);
  if (drv_date_parse (DRV_FREQUENCY_DAILY, day, &tick))
    return (DrvGridCell){ .number = tick, .kind = DRV_CELL_DATE };
  return drv_grid_make_text (self, text, strlen (text));
}

const char *
drv_cell_to_text (const DrvGridCell *self, DrvLabel *buffer)
{
  if (self->kind == DRV_CELL_TEXT)
    return self->text;
  if (self->kind == DRV_CELL_NUMBER)
    *buffer = drv_number_to_text (self->number);
  else if (self->kind == DRV_CELL_DATE)
    *buffer = drv_date_format (DRV_FREQUENCY_DAILY, (int) self->number);
  else
    buffer->text[0] = '\0';
  return buffer->text;
}

gboolean
drv_cell_equal (const DrvGridCell *a, const DrvGridCell *b)
{
  if (a->kind != b->kind)
    return FALSE;
  if (a->kind == DRV_CELL_TEXT)
    return a->text == b->text || g_str_equal (a->text, b->text);
  return a->kind == DRV_CELL_EMPTY || a->kind == DRV_CELL_ERROR || a->number == b->number;
}

DrvLabel
drv_grid_name_column (int column)
{
  DrvLabel label = { "" };

  for (int n = column + 1, i = 0; n > 0; n = (n - 1) / 26)
    label.text[i++] = (char) ('A' + (n - 1) % 26);
  g_strreverse (label.text);
  return label;
}
