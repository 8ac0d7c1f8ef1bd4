/* The rows of a view that are observations, and their dates. Titles, notes, totals and further
 * tables stay out. */
#pragma once

#include "import/drv-axis.h"

typedef struct {
  DrvView view;
  DrvAxis axis;
  DrvFrequency frequency;
  int first_row; /* of the view: the header is above it */
  int n;
  int *rows;
  int *ticks; /* in the file's order, and perhaps repeated */
} DrvTable;

DrvTable *
drv_table_new_dated (const DrvView *view, const DrvAxis *axis, DrvReader *reader, GError **error);
DrvTable *drv_table_new_undated (const DrvView *view, DrvReader *reader, GError **error);
void drv_table_free (DrvTable *self);

/* For those two. */
DrvTable *drv_table_new (const DrvView *view, const DrvAxis *axis);
void drv_table_refuse_empty (DrvReader *reader, GError **error);
void drv_table_warn_of_rest (const DrvTable *self, int row, DrvReader *reader);

/* Whether the row has a number outside the axis. */
gboolean drv_table_row_has_number (const DrvTable *self, int row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvTable, drv_table_free)
