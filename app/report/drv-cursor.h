/* Writes a sheet that is read rather than computed with, from the top down. */
#pragma once

#include "report/drv-book.h"

typedef struct {
  DrvBook *book;
  lxw_worksheet *sheet;
  int row;
  int n_columns;      /* that prose runs across */
  double width;       /* of those, in characters */
  double first_width; /* of the first alone */
} DrvCursor;

/* These move down past what they write. */
void drv_cursor_add_prose (DrvCursor *cursor, const char *text, DrvStyle style);
void drv_cursor_add_section (DrvCursor *cursor, const char *title);
/* The first `n_left` are set left. */
void drv_cursor_add_heads (DrvCursor *cursor, const char *const *heads, int count, int n_left);
void drv_cursor_add_table (DrvCursor *cursor, const DrvTable *table);

/* These fill a cell of the present row. */
void drv_cursor_put_label (const DrvCursor *cursor, const char *label);
void drv_cursor_put_number (const DrvCursor *cursor, int column, double value);
void drv_cursor_put_p_value (const DrvCursor *cursor, int column, double value);
