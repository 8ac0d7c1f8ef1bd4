#pragma once

#include "results/drv-chart-view.h"

typedef enum {
  DRV_DRAG_NONE,
  DRV_DRAG_UNDECIDED, /* a click, unless the pointer moves on */
  DRV_DRAG_PAN,
  DRV_DRAG_MARKER,
} DrvDrag;

struct _DrvChartView {
  GtkWidget parent_instance;

  const DrvChart *chart;
  DrvPlotView view;
  gboolean roomy;
  DrvPlot *plot;       /* these two are made when needed */
  GdkTexture *picture; /* so that moving the crosshair redraws only the crosshair */
  GtkWidget *popover;

  double pointer_x, pointer_y; /* NAN when it is elsewhere */
  DrvDrag drag;
  int dragged_index;
  int dragged_tick;
  double dragged_x; /* where the marker was, in the first timed panel */
  double drag_view[2];
};

/* drv-chart-view.c */
/* By a factor, around a time; NAN is the middle. */
void drv_chart_view_zoom (DrvChartView *self, double factor, double around);

/* drv-chart-input.c */
void drv_chart_view_add_controllers (DrvChartView *self);
