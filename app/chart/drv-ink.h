/* Colours and text on a Cairo surface. */
#pragma once

#include <pango/pangocairo.h>

#include "core/drv-chart.h"

/* Roles beyond those of drv-chart.h. */
enum {
  DRV_COLOUR_PAPER = -7,
  DRV_COLOUR_TEXT,
  DRV_COLOUR_FAINT_TEXT,
  DRV_COLOUR_GRID,
  DRV_COLOUR_MARKER,
};

typedef struct {
  gboolean dark;
  double scale; /* of text and lines; 1 on an ordinary screen */
  PangoLayout *layout;
} DrvInk;

/* 0xRRGGBB. */
guint32 drv_colour_get_rgb (int colour, gboolean dark);

void drv_ink_init (DrvInk *self, gboolean dark, double scale);
void drv_ink_clear (DrvInk *self);
void drv_ink_use (const DrvInk *self, cairo_t *cr, int colour, double alpha);
/* Takes up one line of plain text, shortened to `max_width` if that is positive. Returns its width.
 */
double drv_ink_set_text (const DrvInk *self, const char *text, gboolean bold, double max_width);
double drv_ink_get_line_height (const DrvInk *self);
/* Draws that text centred on y, with x at its left (align 0), middle (0.5) or right (1). */
void drv_ink_show (const DrvInk *self, cairo_t *cr, double x, double y, double align);
void
drv_ink_trace_box (cairo_t *cr, double x, double y, double width, double height, double radius);
