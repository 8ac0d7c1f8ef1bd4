/* Part of a grid, turned if need be so that time runs down. Whatever interprets a view speaks of
 * rows as periods and columns as series, and so serves both layouts. */
#pragma once

#include "import/drv-grid.h"
#include "import/drv-reader.h"

typedef struct {
  const DrvGrid *grid;
  gboolean turned;
  int top, bottom; /* rows from `top` up to `bottom` */
  int left, right; /* likewise */
} DrvGridView;

DrvGridView drv_grid_view_make (const DrvGrid *grid, int skipped_rows, gboolean turned);

static inline const DrvGridCell *
drv_grid_view_get (const DrvGridView *self, int row, int column)
{
  int grid_row = self->turned ? column : row;

  return drv_grid_get (self->grid, grid_row, self->turned ? row : column);
}

/* The column past the row's last cell. */
static inline int
drv_grid_view_get_row_end (const DrvGridView *self, int row)
{
  return self->turned ? self->right : MIN (self->right, drv_grid_get_row_length (self->grid, row));
}

/* The cell's name in the file: "B7". */
DrvLabel drv_grid_view_name_cell (const DrvGridView *self, int row, int column);
DrvExcerpt drv_grid_view_quote (const DrvGridView *self, int row, int column);

gboolean drv_cell_is_number (const DrvGridCell *cell);
gboolean drv_cell_is_label (const DrvGridCell *cell);
/* With either decimal mark; NAN if it is no number. */
double drv_cell_get_number (const DrvGridCell *cell);
/* A whole number from 0 up, in any form; otherwise −1. */
int drv_cell_get_count (const DrvGridCell *cell);
