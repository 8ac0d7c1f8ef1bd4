#include "report/drv-cursor.h"

#define TITLE_SCALE 1.5
#define HEAD_WIDTH 15 /* characters */
#define MAX_HEAD_LINES 4

void
drv_cursor_add_prose (DrvCursor *cursor, const char *text, DrvStyle style)
{
  double scale = style == DRV_STYLE_TITLE ? TITLE_SCALE : 1;
  double width = cursor->width / scale;

  drv_book_set_lines (cursor->sheet, cursor->row, scale * drv_book_count_lines (text, width));
  drv_book_write_merged (cursor->book, cursor->sheet, cursor->row++, 0, cursor->n_columns - 1, text,
                         style);
}

void
drv_cursor_add_section (DrvCursor *cursor, const char *title)
{
  drv_book_write_text (cursor->book, cursor->sheet, cursor->row + 1, 0, title, DRV_STYLE_SECTION);
  cursor->row += 2;
}

void
drv_cursor_put_label (const DrvCursor *cursor, const char *label)
{
  drv_book_set_lines (cursor->sheet, cursor->row,
                      drv_book_count_lines (label, cursor->first_width));
  drv_book_write_text (cursor->book, cursor->sheet, cursor->row, 0, label, DRV_STYLE_PROSE);
}

void
drv_cursor_add_heads (DrvCursor *cursor, const char *const *heads, int count, int n_left)
{
  int n_lines = 1;

  for (int j = n_left; j < count; j++)
    n_lines = MAX (n_lines, drv_book_count_lines (heads[j], HEAD_WIDTH));
  drv_book_set_lines (cursor->sheet, cursor->row, MIN (n_lines, MAX_HEAD_LINES) + 0.2);
  for (int j = 0; j < count; j++)
    drv_book_write_text (cursor->book, cursor->sheet, cursor->row, j, heads[j],
                         j < n_left ? DRV_STYLE_HEAD_LEFT : DRV_STYLE_HEAD_RIGHT);
  cursor->row++;
}

void
drv_cursor_put_number (const DrvCursor *cursor, int column, double value)
{
  drv_book_write_number (cursor->book, cursor->sheet, cursor->row, column, value,
                         drv_book_suit_numbers (cursor->book, &value, 1));
}

void
drv_cursor_put_p_value (const DrvCursor *cursor, int column, double value)
{
  drv_book_write_number (
      cursor->book, cursor->sheet, cursor->row, column, value,
      drv_book_suit_column (cursor->book, &(DrvColumn){ .type = DRV_COLUMN_P_VALUE }));
}

void
drv_cursor_add_table (DrvCursor *cursor, const DrvTable *table)
{
  int n_columns = (int) table->columns->len;
  g_autofree const char **heads = g_new0 (const char *, n_columns + 1);

  drv_cursor_add_section (cursor, table->title);
  for (int j = 0; j < n_columns; j++)
    heads[j] = ((DrvColumn *) table->columns->pdata[j])->label;
  drv_cursor_add_heads (cursor, heads, n_columns, 1);
  for (int i = 0; i < table->n_rows; i++, cursor->row++)
    for (int j = 0; j < n_columns; j++)
      drv_book_write_cell (cursor->book, cursor->sheet, cursor->row, j, table->columns->pdata[j], i,
                           drv_book_suit_column (cursor->book, table->columns->pdata[j]));
  if (table->caption != NULL)
    drv_cursor_add_prose (cursor, table->caption, DRV_STYLE_PROSE);
}
