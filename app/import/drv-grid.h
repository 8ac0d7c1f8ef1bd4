/* The typed cells that every file reader yields. Rows are ragged, and filled in reading order. */
#pragma once

#include "core/drv-dataset.h"

#define DRV_MAX_UNPACKED ((gint64) 1 << 30)

typedef enum {
  DRV_CELL_EMPTY,
  DRV_CELL_TEXT,   /* trimmed UTF-8, never "" */
  DRV_CELL_NUMBER, /* finite */
  DRV_CELL_DATE,   /* `number` is a daily tick */
  DRV_CELL_ERROR,  /* a formula that failed, or was never computed */
} DrvGridCellKind;

typedef struct {
  union {
    double number;
    const char *text; /* lives as long as the grid */
  };
  DrvGridCellKind kind;
  gboolean quoted;
} DrvGridCell;

typedef struct {
  int n_rows, n_columns;
  char separator;   /* of delimited text; otherwise 0 */
  int n_uncomputed; /* formulas saved without their result */

  /* Private. Row r is cells[starts[r]] up to cells[starts[r + 1]]. */
  DrvGridCell *cells;
  int *starts;
  int n_cells, cell_room, row_room;
  GStringChunk *texts;
} DrvGrid;

DrvGrid *drv_grid_new (void);
void drv_grid_free (DrvGrid *self);

/* Refuses a table of this size if it is beyond the limits. */
gboolean drv_grid_check_size (gint64 n_rows, gint64 n_columns, gint64 n_cells, GError **error);
gboolean drv_grid_check_unpacked (gint64 n_bytes, GError **error);

/* Cells must come row by row; within the last row, in any order. Empty ones are not stored. */
gboolean drv_grid_put (DrvGrid *self, int row, int column, DrvGridCell cell, GError **error);
/* A cell with a copy of this text, without the spaces around it. */
DrvGridCell drv_grid_make_text (DrvGrid *self, const char *text, gsize length);
/* The same for a text that outlives the grid, and that many cells may share. */
DrvGridCell drv_grid_borrow_text (DrvGrid *self, const char *text);
DrvGridCell drv_cell_from_number (double number);
/* A spreadsheet's count of days, from 1900 or from 1904; a plain number if it is no date. */
DrvGridCell drv_cell_from_serial (double serial, gboolean from_1904);
/* A date for text that begins as 1990-01-05 does; otherwise the text. */
DrvGridCell drv_grid_make_iso_date (DrvGrid *self, const char *text);

/* The cell as text, "" if it is empty. `buffer` may hold the result. */
const char *drv_cell_to_text (const DrvGridCell *self, DrvLabel *buffer);
gboolean drv_cell_equal (const DrvGridCell *a, const DrvGridCell *b);
/* "A" for column 0, and so on. */
DrvLabel drv_grid_name_column (int column);

static inline int
drv_grid_get_row_length (const DrvGrid *self, int row)
{
  return row < self->n_rows ? self->starts[row + 1] - self->starts[row] : 0;
}

/* An empty cell anywhere beyond the grid. */
static inline const DrvGridCell *
drv_grid_get (const DrvGrid *self, int row, int column)
{
  static const DrvGridCell empty = { .kind = DRV_CELL_EMPTY };

  return column < drv_grid_get_row_length (self, row) ? &self->cells[self->starts[row] + column]
                                                      : &empty;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvGrid, drv_grid_free)
