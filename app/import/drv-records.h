/* The rows of a view that are observations, and their dates. Titles, notes, totals and further
 * tables stay out. */
#pragma once

#include "import/drv-date-axis.h"

typedef struct {
  DrvGridView view;
  DrvDateAxis axis;
  DrvFrequency frequency;
  int first_row; /* of the view: the header is above it */
  int n;
  int *rows;
  int *ticks; /* in the file's order, and perhaps repeated */
} DrvRecords;

DrvRecords *drv_records_new_dated (const DrvGridView *view,
                                   const DrvDateAxis *axis,
                                   DrvReader *reader,
                                   GError **error);
DrvRecords *drv_records_new_undated (const DrvGridView *view, DrvReader *reader, GError **error);
void drv_records_free (DrvRecords *self);

/* For those two. */
DrvRecords *drv_records_new (const DrvGridView *view, const DrvDateAxis *axis);
void drv_records_refuse_empty (DrvReader *reader, GError **error);
void drv_records_warn_of_rest (const DrvRecords *self, int row, DrvReader *reader);

/* Whether the row has a number outside the axis. */
gboolean drv_records_row_has_number (const DrvRecords *self, int row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvRecords, drv_records_free)
