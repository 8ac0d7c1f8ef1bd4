#pragma once

#include "chart/drv-axis.h"
#include "chart/drv-ink.h"
#include "chart/drv-plot.h"

/* A panel's place and scales. */
typedef struct {
  const DrvPanel *panel;
  gboolean timed;
  gboolean labels_x;
  double left, top, width, height; /* of the area that holds the data */
  double heading;                  /* the top of its title, and of its legend below or beside it */
  int heading_lines;
  DrvAxis x, y;
} DrvFrame;

struct _DrvPlot {
  const DrvChart *chart;
  DrvPlotView view;
  DrvInk ink;
  double width, height;
  int n_frames;
  DrvFrame *frames;
  const DrvFrame *first_timed; /* or NULL */
  double whole[2];             /* the time axis, unzoomed */
};

static inline double
drv_frame_to_x (const DrvFrame *f, double value)
{
  return f->left + (value - f->x.low) / (f->x.high - f->x.low) * f->width;
}

/* Clamped well outside the frame, since Cairo's coordinates are fixed-point. */
static inline double
drv_frame_to_y (const DrvFrame *f, double value)
{
  double share = (f->y.high - value) / (f->y.high - f->y.low);

  return f->top + CLAMP (share, -50, 50) * f->height;
}

/* drv-plot-layout.c */
void drv_plot_lay_out (DrvPlot *self);
gboolean drv_plot_shows (const DrvPlot *self, const DrvLayer *layer);
/* The points [*first, *end) that reach into the frame. */
void drv_frame_find_visible (const DrvFrame *frame, const DrvColumn *x, int *first, int *end);
/* In rising x; −1 if it is empty. */
int drv_column_find_nearest (const DrvColumn *x, double value);
/* The distance between neighbouring x. */
double drv_column_get_step (const DrvColumn *x);
/* Draws the title and legend, or with no `cr` only measures them. Returns the heading's lines. */
int drv_plot_place_heading (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr);

/* drv-plot-layers.c */
void drv_plot_draw_layers (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr);
void drv_plot_draw_swatch (const DrvPlot *self,
                           const DrvLayer *layer,
                           cairo_t *cr,
                           double x,
                           double y,
                           double width);

/* drv-plot.c */
const DrvFrame *drv_plot_find_frame (const DrvPlot *self, double x, double y);
