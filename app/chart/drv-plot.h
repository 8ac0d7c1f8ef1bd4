/* A chart laid out at one size. The same drawing serves the screen, PNG, SVG and PDF. */
#pragma once

#include <cairo.h>

#include "core/drv-chart.h"

/* How to show a chart. All zeros is the plain, light, whole chart. */
typedef struct {
  gboolean dark;
  double scale;           /* of text and lines; 0 is 1 */
  gboolean filtered;      /* filtered estimates in place of smoothed ones */
  double from, to;        /* the ticks in view, if from < to */
  gboolean flags;         /* show the findings that have a date and a button */
  const DrvResult *ghost; /* an earlier fit, whose series of the same names are drawn faintly */
} DrvPlotView;

typedef struct _DrvPlot DrvPlot;

/* Borrows the chart and the ghost. */
DrvPlot *drv_plot_new (const DrvChart *chart, const DrvPlotView *view, double width, double height);
void drv_plot_free (DrvPlot *self);
/* The height that suits a chart at this width, and the least at which it is legible. */
double drv_plot_measure (const DrvChart *chart, double width, double scale, double *least);

/* Leaves the background to the caller. */
void drv_plot_draw (const DrvPlot *self, cairo_t *cr);
/* The crosshair and the values at a point. */
void drv_plot_draw_readout (const DrvPlot *self, cairo_t *cr, double x, double y);

/* The ticks in view and those of all the data; FALSE if no panel has a time axis. */
gboolean drv_plot_get_times (const DrvPlot *self, double view[2], double whole[2]);
/* The time, in ticks, at a point: in the panel there, or with y NAN in the first timed panel even
 * if x is beyond it. NAN where there is none. */
double drv_plot_find_time (const DrvPlot *self, double x, double y);
/* Likewise, the nearest date of the result's sample; or DRV_NO_TICK. */
int drv_plot_find_date (const DrvPlot *self, double x, double y);
/* Where a date is, half way up the first timed panel. */
gboolean drv_plot_locate (const DrvPlot *self, int tick, double *x, double *y);
const DrvMarker *drv_plot_find_marker (const DrvPlot *self, double x, double y);
const DrvNote *drv_plot_find_flag (const DrvPlot *self, double x, double y);

gboolean drv_chart_has_view (const DrvChart *chart, DrvView view);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvPlot, drv_plot_free)
