#include "chart/drv-plot-private.h"

#define MAX_LINES 14
#define DIGITS 5

typedef struct {
  const DrvLayer *layer;
  char *label, *value;
  double at; /* the value, if it lies on a line */
} Line;

static gboolean
is_readable (const DrvPlot *self, const DrvLayer *layer)
{
  return layer->y != NULL && layer->y->length > 0 && layer->y != layer->x &&
         layer->kind != DRV_LAYER_SHADE && drv_plot_shows (self, layer);
}

static int
find_point (const DrvFrame *frame, const DrvColumn *x, double value)
{
  int best = 0;

  if (frame->timed)
    return drv_column_find_nearest (x, value);
  for (int t = 1; t < x->length; t++)
    if (!(fabs (x->values[best] - value) <= fabs (x->values[t] - value)) && !isnan (x->values[t]))
      best = t;
  return best;
}

/* The x, of any layer, that is nearest to the pointer. */
static double
snap (const DrvPlot *self, const DrvFrame *frame, double value)
{
  double best = INFINITY;

  for (guint i = 0; i < frame->panel->layers->len; i++) {
    const DrvLayer *layer = frame->panel->layers->pdata[i];
    double x =
        is_readable (self, layer) ? layer->x->values[find_point (frame, layer->x, value)] : NAN;

    if (fabs (x - value) < fabs (best - value))
      best = x;
  }
  return best;
}

static int
read_lines (const DrvPlot *self, const DrvFrame *frame, double x, Line *lines)
{
  GPtrArray *layers = frame->panel->layers;
  guint n = layers->len;
  int count = 0;

  /* Bands lie at the back of the panel, but read best after their lines. */
  for (guint i = 0; i < 2 * n && count < MAX_LINES; i++) {
    const DrvLayer *layer = layers->pdata[i < n ? i : i - n];

    if (!is_readable (self, layer) || (layer->y2 != NULL) != (i >= n))
      continue;

    int t = find_point (frame, layer->x, x);
    double y = layer->y->values[t];
    if (layer->x->values[t] != x || isnan (y))
      continue;

    Line *line = &lines[count++];
    *line = (Line){ layer, .at = layer->kind <= DRV_LAYER_POINTS ? y : NAN };
    if (layer->y2 != NULL) {
      line->label = layer->label ? g_strdup (layer->label)
                                 : g_strdup_printf (_ ("%g%% interval"),
                                                    100 * self->chart->result->confidence);
      line->value = g_strdup_printf ("%s … %s", drv_number_display (y, DIGITS - 1).text,
                                     drv_number_display (layer->y2->values[t], DIGITS - 1).text);
    } else {
      line->label = g_strdup (layer->label ? layer->label : layer->y->label);
      line->value = g_strdup (drv_number_display (y, DIGITS).text);
    }
  }
  return count;
}

static void
draw_box (const DrvPlot *self,
          cairo_t *cr,
          const char *heading,
          const Line *lines,
          int count,
          double x,
          double y)
{
  const DrvInk *ink = &self->ink;
  double pad = 8 * ink->scale, swatch = 14 * ink->scale,
         line_height = drv_ink_get_line_height (ink);
  double longest_label = 200 * ink->scale, width = drv_ink_set_text (ink, heading, TRUE, 0);

  for (int i = 0; i < count; i++)
    width = fmax (width, swatch + 2.5 * pad +
                             drv_ink_set_text (ink, lines[i].label, FALSE, longest_label) +
                             drv_ink_set_text (ink, lines[i].value, FALSE, 0));
  width = ceil (width + 2 * pad);

  double height = (count + 1) * line_height + pad;
  double left =
      floor (x + 2 * pad + width < self->width ? x + 1.5 * pad : fmax (x - 1.5 * pad - width, 0)) +
      0.5;
  double top = floor (fmax (fmin (y + pad, self->height - height - 2), 0)) + 0.5;

  drv_ink_trace_box (cr, left, top, width, height, 6 * ink->scale);
  drv_ink_use (ink, cr, DRV_COLOUR_PAPER, 0.94);
  cairo_fill_preserve (cr);
  drv_ink_use (ink, cr, DRV_COLOUR_GUIDE, 0.7);
  cairo_set_line_width (cr, 1);
  cairo_stroke (cr);

  drv_ink_use (ink, cr, DRV_COLOUR_TEXT, 1);
  drv_ink_set_text (ink, heading, TRUE, 0);
  drv_ink_show (ink, cr, left + pad, top + (pad + line_height) / 2, 0);
  for (int i = 0; i < count; i++) {
    double middle = top + pad / 2 + (i + 1.5) * line_height;

    drv_plot_draw_swatch (self, lines[i].layer, cr, left + pad, middle, swatch);
    drv_ink_set_text (ink, lines[i].label, FALSE, longest_label);
    drv_ink_show (ink, cr, left + 1.7 * pad + swatch, middle, 0);
    drv_ink_set_text (ink, lines[i].value, FALSE, 0);
    drv_ink_show (ink, cr, left + width - pad, middle, 1);
  }
}

void
drv_plot_draw_readout (const DrvPlot *self, cairo_t *cr, double x, double y)
{
  const DrvFrame *frame = drv_plot_find_frame (self, x, y);
  double value =
      frame
          ? snap (self, frame,
                  frame->x.low + (x - frame->left) / frame->width * (frame->x.high - frame->x.low))
          : NAN;

  if (frame == NULL || frame->panel->square || !(value >= frame->x.low && value <= frame->x.high))
    return;

  Line lines[MAX_LINES];
  int count = read_lines (self, frame, value, lines);

  drv_ink_use (&self->ink, cr, DRV_COLOUR_GUIDE, 0.8);
  for (const DrvFrame *f = self->frames; f < self->frames + self->n_frames; f++)
    if (f == frame || (f->timed && frame->timed))
      cairo_rectangle (cr, floor (drv_frame_to_x (f, value)), f->top, 1, f->height);
  cairo_fill (cr);
  for (int i = 0; i < count; i++) {
    if (!(lines[i].at >= frame->y.low && lines[i].at <= frame->y.high))
      continue;
    drv_ink_use (&self->ink, cr, lines[i].layer->colour, 1);
    cairo_arc (cr, drv_frame_to_x (frame, value), drv_frame_to_y (frame, lines[i].at),
               3 * self->ink.scale, 0, 2 * G_PI);
    cairo_fill (cr);
  }

  DrvLabel heading = frame->timed ? drv_date_display (self->chart->result->frequency, (int) value)
                                  : drv_number_display (value, DIGITS - 1);
  draw_box (self, cr, heading.text, lines, count, drv_frame_to_x (frame, value), y);
  for (int i = 0; i < count; i++) {
    g_free (lines[i].label);
    g_free (lines[i].value);
  }
}
