/* Paths for what a scatter chart has no series for. An area is a thick line that sweeps up and down
 * across it, so its points depend on the chart's size and not on the data's. */
#pragma once

#include "core/drv-chart.h"

#define DRV_SHAPE_PEN_PIXELS 3.0

/* A y that is NAN lifts the pen. */
typedef struct {
  double x, y;
} DrvShapePoint;

/* The axes' limits, and about how many pixels lie between them. */
typedef struct {
  double left, right, bottom, top;
  double width, height;
} DrvShapeFrame;

/* These append DrvShapePoint to `path`. `x` is the layer's, in the axis's units. */
void drv_shape_add_line (GArray *path, DrvShapePoint from, DrvShapePoint to);
/* A band, bars, or the stretches where a shade is more than half on. */
void drv_shape_add_area (GArray *path,
                         const DrvShapeFrame *frame,
                         const DrvLayer *layer,
                         const double *x);
void drv_shape_add_bar_edges (GArray *path, const DrvLayer *layer, const double *x);
