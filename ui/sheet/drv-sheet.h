/* A dataset as a scrollable grid, with the dates and names frozen at its edges. Only the visible
 * cells are drawn, so its size does not matter. It changes no data itself.
 *
 * Signals:
 *   "selection-changed"
 *   "entered" (const char *text) → gboolean: text was typed at the cursor; FALSE keeps the editor
 *   "column-activated" (int column): its header, which may be the spare column's, or −1 for the
 *                                    dates', was double-clicked
 *   "menu" (double x, double y): the user asks what can be done with the selection */
#pragma once

#include <gtk/gtk.h>

#include "edit/drv-selection.h"

#define DRV_TYPE_SHEET (drv_sheet_get_type ())
G_DECLARE_FINAL_TYPE (DrvSheet, drv_sheet, DRV, SHEET, GtkWidget)

/* NULL shows nothing. */
void drv_sheet_set_dataset (DrvSheet *self, const DrvDataset *dataset);
/* An editable sheet takes typing, and has spare rows and a spare column to type in. */
void drv_sheet_set_editable (DrvSheet *self, gboolean editable);

const DrvSelection *drv_sheet_get_selection (DrvSheet *self);
/* Scrolls to the corner. */
void drv_sheet_select (DrvSheet *self, DrvSelectionKind kind, DrvAddress cursor, DrvAddress corner);
void drv_sheet_select_column (DrvSheet *self, int column);
/* A row or a column of −1 leaves that direction alone. */
void drv_sheet_scroll_to (DrvSheet *self, DrvAddress cell);
/* "passengers, 1949-01": where the cursor is. */
char *drv_sheet_describe_cursor (DrvSheet *self);
/* "2 series · 144 rows · 1949-01 to 1960-12, monthly" */
char *drv_sheet_describe_dataset (const DrvDataset *dataset);

/* Enters what is being typed, if anything; FALSE if that was refused. */
gboolean drv_sheet_finish_editing (DrvSheet *self);
