#include "chart/drv-plot-private.h"
#include "numeric/drv-stats.h"

/* Beyond this many points to a pixel, each pixel column is one bar from its least value to its
 * greatest: that looks the same as the full line, and costs the same for any length. */
#define DENSE 2

typedef struct {
  const DrvInk *ink;
  const DrvFrame *frame;
  cairo_t *cr;
  const double *x;
  int first, end;
  double step; /* between points, in pixels */
  gboolean dense;
} Pen;

static Pen
take_pen (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr, const DrvColumn *x)
{
  Pen pen = { &self->ink, frame, cr, x->values };

  drv_frame_find_visible (frame, x, &pen.first, &pen.end);
  pen.step = drv_column_get_step (x) / (frame->x.high - frame->x.low) * frame->width;
  pen.dense = frame->timed && pen.step * DENSE < 1;
  return pen;
}

static double
get_x (const Pen *pen, int t)
{
  return drv_frame_to_x (pen->frame, pen->x[t]);
}

/* The first point from `t` on that lies past t's pixel column, which is put in *column. */
static int
find_column_end (const Pen *pen, int t, double *column)
{
  const DrvFrame *f = pen->frame;

  *column = floor (get_x (pen, t));

  double limit = f->x.low + (*column + 1 - f->left) / f->width * (f->x.high - f->x.low);
  do
    t++;
  while (t < pen->end && pen->x[t] < limit);
  return t;
}

typedef enum {
  REACH_NOWHERE,
  REACH_BACK, /* to the point before */
  REACH_ZERO,
} Reach;

static void
fill_dense (const Pen *pen, const double *a, const double *b, Reach reach, double thickness)
{
  double least = reach == REACH_ZERO ? 0 : INFINITY, greatest = -least;

  for (int t = pen->first, next; t < pen->end; t = next) {
    double column, low = INFINITY, high = -INFINITY;

    next = find_column_end (pen, t, &column);
    for (int i = reach == REACH_BACK && t > 0 && !isnan (a[t]) ? t - 1 : t; i < next; i++) {
      low = a[i] < low ? a[i] : low;
      high = b[i] > high ? b[i] : high;
    }
    if (!(low <= high))
      continue;

    double y = round (drv_frame_to_y (pen->frame, fmax (high, greatest)) - thickness / 2);
    cairo_rectangle (
        pen->cr, column, y, 1,
        fmax (round (drv_frame_to_y (pen->frame, fmin (low, least)) + thickness / 2) - y, 1));
  }
  cairo_fill (pen->cr);
}

static void
set_stroke (const DrvInk *ink, cairo_t *cr, int colour, gboolean dashed)
{
  const double dashes[] = { 5 * ink->scale, 3.5 * ink->scale };

  cairo_set_line_width (cr, ink->scale * (colour >= DRV_COLOUR_SERIES && !dashed ? 1.7
                                          : colour == DRV_COLOUR_GUIDE           ? 1
                                                                                 : 1.2));
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_set_dash (cr, dashes, dashed ? 2 : 0, 0);
}

static void
draw_line (const Pen *pen, const double *y)
{
  if (pen->dense) {
    fill_dense (pen, y, y, REACH_BACK, cairo_get_line_width (pen->cr));
    return;
  }
  for (int t = pen->first, run = 0; t < pen->end; t++) {
    if (isnan (y[t] + pen->x[t])) {
      run = 0;
      continue;
    }

    double px = get_x (pen, t), py = drv_frame_to_y (pen->frame, y[t]);
    /* A value between two gaps would otherwise not show. */
    gboolean lone = run == 0 && (t + 1 == pen->end || isnan (y[t + 1]));

    if (run++ == 0)
      cairo_move_to (pen->cr, px - 1.5 * lone, py);
    if (run > 1 || lone)
      cairo_line_to (pen->cr, px + 1.5 * lone, py);
  }
  cairo_stroke (pen->cr);
}

static void
draw_band (const Pen *pen, const double *lower, const double *upper)
{
  if (pen->dense) {
    fill_dense (pen, lower, upper, REACH_NOWHERE, 0);
    return;
  }
  for (int start = pen->first, end; start < pen->end; start = end + 1) {
    for (end = start; end < pen->end && !isnan (lower[end] + upper[end]);)
      end++;
    if (end == start + 1) {
      double top = drv_frame_to_y (pen->frame, upper[start]);

      cairo_rectangle (pen->cr, get_x (pen, start) - 3, top, 6,
                       drv_frame_to_y (pen->frame, lower[start]) - top);
      continue;
    }
    cairo_new_sub_path (pen->cr);
    for (int t = start; t < end; t++)
      cairo_line_to (pen->cr, get_x (pen, t), drv_frame_to_y (pen->frame, upper[t]));
    for (int t = end - 1; t >= start; t--)
      cairo_line_to (pen->cr, get_x (pen, t), drv_frame_to_y (pen->frame, lower[t]));
  }
  cairo_fill (pen->cr);
}

static void
draw_points (const Pen *pen, const double *y, int colour)
{
  int count = pen->end - pen->first;
  double radius = pen->ink->scale * (count > 500 ? 1.3 : count > 60 ? 1.9 : 3);

  drv_ink_use (pen->ink, pen->cr, colour, count > 1000 ? 0.4 : count > 60 ? 0.75 : 1);
  if (pen->dense) {
    fill_dense (pen, y, y, REACH_NOWHERE, 2 * radius);
    return;
  }
  for (int t = pen->first; t < pen->end; t += 1 + count / 5000) {
    if (isnan (y[t] + pen->x[t]))
      continue;

    double px = get_x (pen, t), py = drv_frame_to_y (pen->frame, y[t]);
    if (count > 1000)
      cairo_rectangle (pen->cr, round (px - radius), round (py - radius), round (2 * radius),
                       round (2 * radius));
    else
      cairo_arc (pen->cr, px, py, radius, 0, 2 * G_PI);
    cairo_fill (pen->cr);
  }
}

/* Edges fall on whole pixels, which is sharp and takes Cairo's fast path. */
static void
add_bar (const Pen *pen, int t, double width, double from, double to)
{
  double a = round (drv_frame_to_y (pen->frame, from)), b = round (drv_frame_to_y (pen->frame, to));
  double left = round (get_x (pen, t) - width / 2);

  cairo_rectangle (pen->cr, left, fmin (a, b), fmax (round (get_x (pen, t) + width / 2) - left, 1),
                   fabs (a - b));
}

static void
draw_bars (const Pen *pen, const double *y, double width)
{
  if (pen->dense) {
    fill_dense (pen, y, y, REACH_ZERO, 0);
    return;
  }
  for (int t = pen->first; t < pen->end; t++)
    if (!isnan (y[t] + pen->x[t]))
      add_bar (pen, t, width, 0, y[t]);
  cairo_fill (pen->cr);
}

static double
sum_stacks_below (const DrvPanel *panel, const DrvLayer *top, int t)
{
  double total = 0;

  for (guint i = 0; panel->layers->pdata[i] != top; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    if (layer->kind == DRV_LAYER_STACK && layer->view == top->view && t < layer->y->length &&
        layer->y->values[t] * top->y->values[t] > 0)
      total += layer->y->values[t];
  }
  return total;
}

static void
draw_stack (const Pen *pen, const DrvLayer *layer)
{
  double column;

  for (int t = pen->first; t < pen->end;
       t = pen->dense ? find_column_end (pen, t, &column) : t + 1) {
    double base = sum_stacks_below (pen->frame->panel, layer, t);

    if (!isnan (layer->y->values[t]))
      add_bar (pen, t, pen->step > 6 ? pen->step - 1.5 : pen->step, base,
               base + layer->y->values[t]);
  }
  cairo_fill (pen->cr);
}

static void
draw_shade (const Pen *pen, const DrvLayer *layer)
{
  double column;

  for (int t = pen->first, next; t < pen->end; t = next) {
    next = pen->dense ? find_column_end (pen, t, &column) : t + 1;

    double left = round (get_x (pen, t) - pen->step / 2);
    double right = round (next < pen->end ? get_x (pen, next) - pen->step / 2
                                          : get_x (pen, next - 1) + pen->step / 2);
    double strength = drv_mean (layer->y->values + t, next - t);

    if (!(strength > 0.01))
      continue;
    drv_ink_use (pen->ink, pen->cr, layer->colour, 0.2 * strength);
    cairo_rectangle (pen->cr, left, pen->frame->top, right - left, pen->frame->height);
    cairo_fill (pen->cr);
  }
}

static gboolean
is_dashed (const DrvLayer *layer)
{
  return layer->kind == DRV_LAYER_DASHED || layer->kind == DRV_LAYER_VRULE ||
         (layer->kind == DRV_LAYER_RULE && (layer->at != 0 || layer->label != NULL));
}

static void
draw_rule (const DrvFrame *frame, const DrvLayer *layer, cairo_t *cr)
{
  if (!isfinite (layer->at))
    return;
  if (layer->kind == DRV_LAYER_RULE) {
    cairo_move_to (cr, frame->left, floor (drv_frame_to_y (frame, layer->at)) + 0.5);
    cairo_rel_line_to (cr, frame->width, 0);
  } else {
    cairo_move_to (cr, floor (drv_frame_to_x (frame, layer->at)) + 0.5, frame->top);
    cairo_rel_line_to (cr, 0, frame->height);
  }
  cairo_stroke (cr);
}

static double
get_opacity (DrvLayerKind kind)
{
  return kind == DRV_LAYER_BAND || kind == DRV_LAYER_SHADE ? 0.2
         : kind == DRV_LAYER_BARS                          ? 0.55
         : kind == DRV_LAYER_STACK                         ? 0.85
                                                           : 1;
}

/* The layer in the same place of the ghost's chart, in the panel of the same title; or NULL. */
static const DrvLayer *
find_twin (const DrvPlot *self, const DrvPanel *panel, const DrvLayer *layer)
{
  const GPtrArray *charts = self->view.ghost->charts;
  guint index;

  g_ptr_array_find (panel->layers, layer, &index);
  for (guint c = 0; c < charts->len; c++) {
    const DrvChart *chart = charts->pdata[c];

    for (guint p = 0; p < chart->panels->len && g_str_equal (chart->name, self->chart->name); p++) {
      const DrvPanel *other = chart->panels->pdata[p];
      const DrvLayer *twin = index < other->layers->len ? other->layers->pdata[index] : NULL;

      if (twin != NULL && twin->kind == layer->kind && g_strcmp0 (other->title, panel->title) == 0)
        return twin;
    }
  }
  return NULL;
}

/* A series is known by its name, whatever the model. Other lines are known by their place. */
static void
draw_ghost (const DrvPlot *self, const DrvFrame *frame, const DrvLayer *layer, cairo_t *cr)
{
  const DrvResult *ghost = self->view.ghost, *result = self->chart->result;
  const DrvLayer *twin = frame->timed ? NULL : find_twin (self, frame->panel, layer);
  const DrvColumn *old = twin ? twin->y
                         : layer->x == result->dates && layer->y->name
                             ? drv_result_find_series (ghost, layer->y->name)
                             : NULL;

  if (old == NULL || ghost->frequency != result->frequency)
    return;

  Pen pen = take_pen (self, frame, cr, twin ? twin->x : ghost->dates);
  drv_ink_use (&self->ink, cr, DRV_COLOUR_GUIDE, 0.65);
  cairo_set_dash (cr, NULL, 0, 0);
  cairo_set_line_width (cr, 2.6 * self->ink.scale);
  draw_line (&pen, old->values);
}

static void
draw_layer (const DrvPlot *self, const DrvFrame *frame, const DrvLayer *layer, cairo_t *cr)
{
  if (layer->kind == DRV_LAYER_LINE && self->view.ghost != NULL)
    draw_ghost (self, frame, layer, cr);
  drv_ink_use (&self->ink, cr, layer->colour, get_opacity (layer->kind));
  set_stroke (&self->ink, cr, layer->colour, is_dashed (layer));
  if (layer->y == NULL) {
    draw_rule (frame, layer, cr);
    return;
  }

  Pen pen = take_pen (self, frame, cr, layer->x);
  const double *y = layer->y->values;

  /* Crowded edges hide the coarser smoothing, which takes a fraction of the time. */
  cairo_set_antialias (cr, pen.step < 2 ? CAIRO_ANTIALIAS_FAST : CAIRO_ANTIALIAS_DEFAULT);
  switch (layer->kind) {
  case DRV_LAYER_POINTS:
    draw_points (&pen, y, layer->colour);
    break;
  case DRV_LAYER_STEMS:
    draw_bars (&pen, y, round (CLAMP (0.45 * pen.step, 1, 7 * self->ink.scale)));
    break;
  case DRV_LAYER_BARS:
    draw_bars (&pen, y, pen.step > 3 ? pen.step - 1 : pen.step);
    break;
  case DRV_LAYER_BAND:
    draw_band (&pen, y, layer->y2->values);
    break;
  case DRV_LAYER_STACK:
    draw_stack (&pen, layer);
    break;
  case DRV_LAYER_SHADE:
    draw_shade (&pen, layer);
    break;
  default:
    draw_line (&pen, y);
  }
}

void
drv_plot_draw_layers (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr)
{
  cairo_save (cr);
  cairo_rectangle (cr, frame->left, frame->top - 1, frame->width, frame->height + 2);
  cairo_clip (cr);
  for (guint i = 0; i < frame->panel->layers->len; i++)
    if (drv_plot_shows (self, frame->panel->layers->pdata[i]))
      draw_layer (self, frame, frame->panel->layers->pdata[i], cr);
  cairo_restore (cr);
}

void
drv_plot_draw_swatch (const DrvPlot *self,
                      const DrvLayer *layer,
                      cairo_t *cr,
                      double x,
                      double y,
                      double width)
{
  double scale = self->ink.scale;

  cairo_save (cr);
  drv_ink_use (&self->ink, cr, layer->colour, fmax (get_opacity (layer->kind), 0.3));
  if (layer->kind == DRV_LAYER_POINTS) {
    cairo_arc (cr, x + width / 2, y, 3 * scale, 0, 2 * G_PI);
    cairo_fill (cr);
  } else if (layer->kind >= DRV_LAYER_STEMS && layer->kind <= DRV_LAYER_SHADE) {
    drv_ink_trace_box (cr, x + 2 * scale, y - 4.5 * scale, width - 4 * scale, 9 * scale, 2 * scale);
    cairo_fill (cr);
  } else {
    set_stroke (&self->ink, cr, layer->colour, is_dashed (layer));
    cairo_move_to (cr, x, y);
    cairo_rel_line_to (cr, width, 0);
    cairo_stroke (cr);
  }
  cairo_restore (cr);
}
