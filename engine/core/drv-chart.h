/* Which columns of a result are drawn, and how. A chart is a grid of panels; a panel is a stack of
 * layers, the first at the back. Panels whose x is a date share one time axis. The same description
 * becomes the window's chart, an image, and the workbook's native charts. */
#pragma once

#include "core/drv-result.h"

typedef enum {
  DRV_LAYER_LINE,
  DRV_LAYER_DASHED,
  DRV_LAYER_POINTS,
  DRV_LAYER_STEMS, /* thin bars from zero: residuals, correlograms */
  DRV_LAYER_BARS,  /* bars that fill their step: histograms */
  DRV_LAYER_BAND,  /* from y to y2 */
  DRV_LAYER_STACK, /* bars on top of the panel's earlier stacks, negative ones downwards */
  DRV_LAYER_SHADE, /* the panel's background, as strong as y, which is in [0, 1] */
  DRV_LAYER_RULE,  /* a level line at `at`; no columns */
  DRV_LAYER_VRULE, /* an upright line at x = `at`; no columns */
} DrvLayerKind;

/* DRV_COLOUR_SERIES + i is the i-th of a colour-blind-safe cycle; keep i the same for one regime or
 * series throughout. The rest are roles. */
enum {
  DRV_COLOUR_DATA = -2,
  DRV_COLOUR_GUIDE = -1,
  DRV_COLOUR_SERIES = 0,
};

typedef enum {
  DRV_VIEW_ANY,
  DRV_VIEW_SMOOTHED,
  DRV_VIEW_FILTERED, /* shown in place of the smoothed layers when the user asks */
} DrvView;

typedef struct {
  DrvLayerKind kind;
  const DrvColumn *x, *y, *y2;
  double at;
  int colour;
  char *label; /* for the legend; NULL keeps it out */
  DrvView view;
  int settle; /* the first so many points never set the axis limits */
} DrvLayer;

typedef struct {
  char *title;
  char *x_label;       /* optional */
  double weight;       /* height, beside the others of a one-column chart; 1 at first */
  double y_min, y_max; /* NAN is automatic */
  double x_min;        /* NAN is automatic; on a time axis, where the view starts */
  gboolean square;     /* the same scale on both axes */
  GPtrArray *layers;
  DrvResult *result;
} DrvPanel;

typedef struct {
  char *name; /* for file names */
  char *title;
  DrvPage page;
  int n_columns;
  GPtrArray *panels; /* row by row */
  DrvResult *result;
} DrvChart;

/* The first chart of DRV_PAGE_CHARTS is the one that the user sees first. */
DrvChart *drv_result_add_chart (DrvResult *self,
                                const char *name,
                                const char *title,
                                DrvPage page,
                                int n_columns);
void drv_chart_free (DrvChart *self);
DrvPanel *drv_chart_add_panel (DrvChart *self, const char *title);
void drv_panel_set_x_label (DrvPanel *self, const char *label);
gboolean drv_panel_is_timed (const DrvPanel *self);
/* Whether every x is a whole number, so that the axis needs no marks between them. */
gboolean drv_panel_has_whole_x (const DrvPanel *self);

/* A NULL x is the result's dates. Lines, bands and bars need x to rise only on a time axis. */
DrvLayer *drv_panel_add (DrvPanel *self,
                         DrvLayerKind kind,
                         const DrvColumn *x,
                         const DrvColumn *y,
                         int colour,
                         const char *label);
DrvLayer *drv_panel_add_band (DrvPanel *self,
                              const DrvColumn *x,
                              const DrvColumn *lower,
                              const DrvColumn *upper,
                              int colour);
DrvLayer *
drv_panel_add_rule (DrvPanel *self, DrvLayerKind kind, double at, int colour, const char *label);
/* A component's line and band, in both views. */
void drv_panel_add_component (DrvPanel *self,
                              const DrvComponent *component,
                              int colour,
                              const char *label);
/* How many of its first filtered estimates are too wild to set an axis. */
int drv_component_count_unsettled (const DrvComponent *component);
