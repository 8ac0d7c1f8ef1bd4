/* Which of a view's columns hold the dates. */
#pragma once

#include "import/drv-grid-view.h"
#include "import/drv-stamp.h"
#include "import/drv-words.h"

#define DRV_NO_COLUMN (-1)

typedef struct {
  int column;        /* the dates, or only their years; DRV_NO_COLUMN if there are none */
  int period_column; /* the month, quarter or week, if apart; otherwise DRV_NO_COLUMN */
  int day_column;    /* likewise */
  DrvHeading period_heading;
  gboolean serials; /* numbers are a spreadsheet's count of days */

  /* The evidence, from the first rows. */
  gboolean headed; /* by a word such as "date" */
  gboolean regular;
  gboolean complete; /* most periods of its span are there, and no date is impossible */
  int n_dates;       /* distinct */
} DrvDateAxis;

DrvDateAxis drv_date_axis_none (void);
/* The best axis. `only` is the column that the user chose, or DRV_NO_COLUMN. */
DrvDateAxis drv_date_axis_find (const DrvGridView *view, int only);
/* Weighs the evidence for an axis, and returns whether it is enough. */
gboolean drv_date_axis_try (DrvDateAxis *self, const DrvGridView *view);
gboolean drv_date_axis_uses (const DrvDateAxis *self, int column);
/* A stamp for each row from the view's top up to `bottom`. A year that is written once serves the
 * months or quarters below it. */
DrvStamp *drv_date_axis_read (const DrvDateAxis *self, const DrvGridView *view, int bottom);
