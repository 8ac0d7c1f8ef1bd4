/* What is selected in a sheet. It may reach into the spare rows and the spare column that a sheet
 * shows beyond its data. */
#pragma once

#include "edit/drv-edit.h"

typedef struct {
  int row, column;
} DrvAddress;

typedef enum {
  DRV_SELECTION_CELLS,
  DRV_SELECTION_ROWS,
  DRV_SELECTION_COLUMNS,
} DrvSelectionKind;

typedef struct {
  DrvSelectionKind kind;
  DrvAddress cursor; /* where typing goes */
  DrvAddress corner; /* the opposite one, which moves as the selection is extended */
  GArray *picked;    /* of int: whole columns that were selected before these, in that order */
} DrvSelection;

void drv_selection_init (DrvSelection *self);
void drv_selection_clear (DrvSelection *self);

void
drv_selection_set (DrvSelection *self, DrvSelectionKind kind, DrvAddress cursor, DrvAddress corner);
/* Adds a column to those selected, or takes it out unless it is the only one. */
void drv_selection_toggle_column (DrvSelection *self, const DrvDataset *data, int column);
/* Keeps it within a sheet whose last cell is this one. */
void drv_selection_clamp (DrvSelection *self, DrvAddress last);

/* From the cursor to the corner; whole rows and columns are as long as the data. */
DrvRange drv_selection_get_range (const DrvSelection *self, const DrvDataset *data);
gboolean drv_selection_has_column (const DrvSelection *self, const DrvDataset *data, int column);
/* Of int: the columns of the data, in the order in which they were selected. */
GArray *drv_selection_dup_columns (const DrvSelection *self, const DrvDataset *data);
GStrv drv_selection_dup_names (const DrvSelection *self, const DrvDataset *data);
/* "Mean 2.5 · Sum 10 · 4 values", or NULL for fewer than two. */
char *drv_selection_summarise (const DrvSelection *self, const DrvDataset *data);

/* The row at which a run of numbers, or of gaps, ends, going up (−1) or down (1) from a cell. */
int drv_selection_find_edge (const DrvDataset *data, DrvAddress from, int direction);
