#pragma once

#include "edit/drv-column-format.h"
#include "sheet/drv-sheet.h"

/* The row of the names, and the column of the dates. */
#define DRV_SHEET_HEADER (-1)
#define DRV_SHEET_PADDING 10

typedef enum {
  DRV_SHEET_TEXT_PLAIN,
  DRV_SHEET_TEXT_BOLD,
  DRV_SHEET_TEXT_SMALL,
  DRV_SHEET_N_TEXTS,
} DrvSheetText;

typedef struct {
  DrvColumnFormat format;
  int left, width; /* from the first column's edge */
} DrvSheetColumn;

struct _DrvSheet {
  GtkWidget parent_instance;

  DrvDataset *data;
  gboolean editable;
  DrvSelection selection;
  DrvAddress last;         /* spare ones included; −1 in both without data */
  DrvSheetColumn *columns; /* one more than last.column, which marks the right edge */
  GHashTable *widths;      /* by name, where the user dragged them */

  GtkAdjustment *adjustments[2]; /* by GtkOrientation */
  DrvAddress wanted;             /* to scroll to, once the size is known */
  int row_height, header_height, dates_width, digit_width;

  GtkWidget *editor;      /* a GtkText, visible while a cell is typed in */
  GtkWidget *cursor_cell; /* stands for the cursor to screen readers */
  gboolean typed_over;    /* editing began by typing, so that arrows leave the cell */

  struct {
    enum {
      DRV_SHEET_DRAG_NONE,
      DRV_SHEET_DRAG_SELECT,
      DRV_SHEET_DRAG_RESIZE,
    } kind;
    double x, y; /* the pointer */
    int column, width;
    guint tick;
  } drag;
};

/* Geometry, in the widget's coordinates. A point beyond the last cell gives the last. */
graphene_rect_t drv_sheet_get_cell_rect (DrvSheet *self, DrvAddress cell);
DrvAddress drv_sheet_find_cell (DrvSheet *self, double x, double y);
void drv_sheet_set_column_width (DrvSheet *self, int column, int width);
void drv_sheet_reveal (DrvSheet *self, DrvAddress cell);
/* Measures the font, and places the columns. */
void drv_sheet_lay_out (DrvSheet *self);
void drv_sheet_update_adjustments (DrvSheet *self);

/* NULL for the dates and the spare column. */
const DrvVariable *drv_sheet_get_variable (DrvSheet *self, int column);
/* To be called after changing the selection in place. */
void drv_sheet_selection_changed (DrvSheet *self);

PangoLayout *drv_sheet_create_layout (DrvSheet *self, DrvSheetText style);
/* The line under a series' name. */
char *drv_sheet_dup_caption (DrvSheet *self, int column);
void drv_sheet_snapshot (GtkWidget *widget, GtkSnapshot *snapshot);
void drv_sheet_init_pointer (DrvSheet *self);
void drv_sheet_init_keys (DrvSheet *self);
/* With NULL, on what the cell holds. */
void drv_sheet_start_editing (DrvSheet *self, const char *text);
void drv_sheet_cancel_editing (DrvSheet *self);
