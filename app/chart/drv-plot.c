#include "chart/drv-plot-private.h"

#define FLAG_HEIGHT 16
#define REACH 6 /* how near the pointer must come to a marker or flag */
#define MAX_TAG_WIDTH 150

DrvPlot *
drv_plot_new (const DrvChart *chart, const DrvPlotView *view, double width, double height)
{
  DrvPlot *self = g_new (DrvPlot, 1);

  *self = (DrvPlot){ chart, *view, .width = width, .height = height,
                     .n_frames = (int) chart->panels->len };
  self->frames = g_new0 (DrvFrame, self->n_frames);
  self->view.filtered &= drv_chart_has_view (chart, DRV_VIEW_FILTERED);
  drv_ink_init (&self->ink, view->dark, view->scale > 0 ? view->scale : 1);
  drv_plot_lay_out (self);
  return self;
}

void
drv_plot_free (DrvPlot *self)
{
  if (self == NULL)
    return;
  drv_ink_clear (&self->ink);
  g_free (self->frames);
  g_free (self);
}

gboolean
drv_chart_has_view (const DrvChart *chart, DrvView view)
{
  for (guint p = 0; p < chart->panels->len; p++) {
    GPtrArray *layers = ((DrvPanel *) chart->panels->pdata[p])->layers;

    for (guint i = 0; i < layers->len; i++)
      if (((DrvLayer *) layers->pdata[i])->view == view)
        return TRUE;
  }
  return FALSE;
}

static void
draw_grid (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr)
{
  drv_ink_use (&self->ink, cr, DRV_COLOUR_GRID, 1);
  for (int k = 0; k < frame->y.n_marks; k++)
    cairo_rectangle (cr, frame->left, floor (drv_frame_to_y (frame, frame->y.marks[k])),
                     frame->width, 1);
  for (int k = 0; k < frame->x.n_marks; k++)
    cairo_rectangle (cr, floor (drv_frame_to_x (frame, frame->x.marks[k])), frame->top, 1,
                     frame->height);
  cairo_fill (cr);
  drv_ink_use (&self->ink, cr, DRV_COLOUR_GUIDE, 0.6);
  cairo_rectangle (cr, frame->left, frame->top + frame->height, frame->width, 1);
  cairo_fill (cr);
}

static void
draw_labels (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr)
{
  const DrvInk *ink = &self->ink;
  double line = drv_ink_get_line_height (ink), bottom = frame->top + frame->height + 2 * ink->scale;
  double taken = -INFINITY;

  drv_plot_place_heading (self, frame, cr);

  drv_ink_use (ink, cr, DRV_COLOUR_FAINT_TEXT, 1);
  for (int k = 0; k < frame->y.n_marks; k++) {
    drv_ink_set_text (ink, frame->y.labels[k].text, FALSE, 0);
    drv_ink_show (ink, cr, frame->left - 6 * ink->scale, drv_frame_to_y (frame, frame->y.marks[k]),
                  1);
  }
  for (int k = 0; k < frame->x.n_marks && frame->labels_x; k++) {
    double half = drv_ink_set_text (ink, frame->x.labels[k].text, FALSE, 0) / 2;
    double x = drv_frame_to_x (frame, frame->x.marks[k]);

    if (x - half < taken + 6 * ink->scale ||
        x + half > frame->left + frame->width + 14 * ink->scale)
      continue;
    drv_ink_show (ink, cr, x, bottom + line / 2, 0.5);
    taken = x + half;
  }
  if (frame->labels_x && frame->panel->x_label != NULL) {
    drv_ink_set_text (ink, frame->panel->x_label, FALSE, frame->width);
    drv_ink_show (ink, cr, frame->left + frame->width / 2, bottom + 1.45 * line, 0.5);
  }
}

static gboolean
is_in_view (const DrvFrame *frame, int tick)
{
  return frame != NULL && frame->timed && tick >= frame->x.low && tick <= frame->x.high;
}

/* Tags hang from the top of the first panel, each on the first of three rows where it has room.
 * With no room it shrinks to a handle. Draws them, or finds the one at a point. */
static const DrvMarker *
place_tags (const DrvPlot *self, cairo_t *cr, double at_x, double at_y)
{
  const DrvFrame *frame = self->first_timed;
  GPtrArray *markers = self->chart->result->markers;
  double scale = self->ink.scale, height = drv_ink_get_line_height (&self->ink);
  g_autofree double *spans = drv_doubles_new (3 * markers->len, NAN); /* left, right and row */

  for (guint i = 0; i < markers->len; i++) {
    const DrvMarker *marker = markers->pdata[i];

    if (!is_in_view (frame, marker->tick))
      continue;

    double x = drv_frame_to_x (frame, marker->tick);
    double width =
        drv_ink_set_text (&self->ink, marker->label, FALSE, MAX_TAG_WIDTH * scale) + 12 * scale;
    double left = round (CLAMP (x - width / 2, frame->left, frame->left + frame->width - width));
    guint taken = 0;

    for (guint j = 0; j < i; j++)
      if (spans[3 * j] < left + width + 2 && left - 2 < spans[3 * j + 1])
        taken |= 1 << (int) spans[3 * j + 2];

    int row = g_bit_nth_lsf (~taken, -1);
    gboolean shrunk = row > 2 || (row + 2) * height > frame->height;
    double top = frame->top + (shrunk ? 0 : row * (height + 2));

    if (shrunk) {
      width = 8 * scale;
      left = x - width / 2;
    } else {
      memcpy (spans + 3 * i, (double[]){ left, left + width, row }, 3 * sizeof (double));
    }
    if (cr == NULL && at_x >= left && at_x <= left + width && at_y >= top && at_y <= top + height)
      return marker;
    if (cr == NULL)
      continue;
    drv_ink_use (&self->ink, cr, DRV_COLOUR_MARKER, marker->index < 0 ? 0.7 : 1);
    drv_ink_trace_box (cr, left, top, width, shrunk ? width : height, 4 * scale);
    cairo_fill (cr);
    drv_ink_use (&self->ink, cr, DRV_COLOUR_PAPER, 1);
    if (!shrunk)
      drv_ink_show (&self->ink, cr, left + width / 2, top + height / 2, 0.5);
  }
  return NULL;
}

static void
draw_marker_lines (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr)
{
  GPtrArray *markers = self->chart->result->markers;

  drv_ink_use (&self->ink, cr, DRV_COLOUR_MARKER, 0.55);
  for (guint i = 0; i < markers->len; i++) {
    int tick = ((DrvMarker *) markers->pdata[i])->tick;

    if (is_in_view (frame, tick))
      cairo_rectangle (cr, floor (drv_frame_to_x (frame, tick)), frame->top,
                       round (self->ink.scale), frame->height);
  }
  cairo_fill (cr);
}

static gboolean
is_flag (const DrvPlot *self, const DrvNote *note)
{
  return self->view.flags && note->action != NULL && note->tick != DRV_NO_TICK &&
         is_in_view (self->first_timed, note->tick);
}

static void
draw_flags (const DrvPlot *self, cairo_t *cr)
{
  const DrvFrame *frame = self->first_timed;
  GPtrArray *notes = self->chart->result->notes;
  double scale = self->ink.scale;

  drv_ink_use (&self->ink, cr, DRV_COLOUR_SERIES + 1, 1);
  for (guint i = 0; i < notes->len; i++) {
    const DrvNote *note = notes->pdata[i];

    if (!is_flag (self, note))
      continue;

    double x = floor (drv_frame_to_x (frame, note->tick)),
           top = frame->top + frame->height - FLAG_HEIGHT * scale;
    cairo_rectangle (cr, x, top, 1.5 * scale, FLAG_HEIGHT * scale);
    cairo_move_to (cr, x + scale, top);
    cairo_rel_line_to (cr, 9 * scale, 4.5 * scale);
    cairo_rel_line_to (cr, -9 * scale, 4.5 * scale);
    cairo_fill (cr);
  }
}

void
drv_plot_draw (const DrvPlot *self, cairo_t *cr)
{
  double x1, y1, x2, y2;

  cairo_clip_extents (cr, &x1, &y1, &x2, &y2);
  for (const DrvFrame *frame = self->frames; frame < self->frames + self->n_frames; frame++) {
    if (frame->heading > y2 || frame->top + frame->height + 50 * self->ink.scale < y1)
      continue;
    draw_grid (self, frame, cr);
    draw_marker_lines (self, frame, cr);
    drv_plot_draw_layers (self, frame, cr);
    draw_labels (self, frame, cr);
  }
  place_tags (self, cr, 0, 0);
  draw_flags (self, cr);
}

const DrvFrame *
drv_plot_find_frame (const DrvPlot *self, double x, double y)
{
  for (const DrvFrame *f = self->frames; f < self->frames + self->n_frames; f++)
    if (x >= f->left && x <= f->left + f->width && y >= f->heading &&
        y <= f->top + f->height + 8 * self->ink.scale)
      return f;
  return NULL;
}

gboolean
drv_plot_get_times (const DrvPlot *self, double view[2], double whole[2])
{
  if (self->first_timed == NULL)
    return FALSE;
  view[0] = self->first_timed->x.low;
  view[1] = self->first_timed->x.high;
  memcpy (whole, self->whole, sizeof self->whole);
  return TRUE;
}

double
drv_plot_find_time (const DrvPlot *self, double x, double y)
{
  const DrvFrame *frame = isnan (y) ? self->first_timed : drv_plot_find_frame (self, x, y);

  return frame && frame->timed
             ? frame->x.low + (x - frame->left) / frame->width * (frame->x.high - frame->x.low)
             : NAN;
}

int
drv_plot_find_date (const DrvPlot *self, double x, double y)
{
  const DrvColumn *dates = self->chart->result->dates;
  double time = drv_plot_find_time (self, x, y);
  int nearest = isnan (time) ? -1 : drv_column_find_nearest (dates, time);

  if (nearest < 0 ||
      (!isnan (y) && fabs (dates->values[nearest] - time) > 2 * drv_column_get_step (dates)))
    return DRV_NO_TICK;
  return (int) dates->values[nearest];
}

gboolean
drv_plot_locate (const DrvPlot *self, int tick, double *x, double *y)
{
  if (!is_in_view (self->first_timed, tick))
    return FALSE;
  *x = drv_frame_to_x (self->first_timed, tick);
  *y = self->first_timed->top + self->first_timed->height / 2;
  return TRUE;
}

const DrvMarker *
drv_plot_find_marker (const DrvPlot *self, double x, double y)
{
  const DrvMarker *found = place_tags (self, NULL, x, y);
  const DrvFrame *frame = found ? NULL : drv_plot_find_frame (self, x, y);
  GPtrArray *markers = self->chart->result->markers;
  double nearest = REACH * self->ink.scale * 0.7;

  for (guint i = 0; i < markers->len; i++) {
    const DrvMarker *marker = markers->pdata[i];

    if (is_in_view (frame, marker->tick) &&
        fabs (drv_frame_to_x (frame, marker->tick) - x) < nearest) {
      nearest = fabs (drv_frame_to_x (frame, marker->tick) - x);
      found = marker;
    }
  }
  return found;
}

const DrvNote *
drv_plot_find_flag (const DrvPlot *self, double x, double y)
{
  const DrvFrame *frame = self->first_timed;
  GPtrArray *notes = self->chart->result->notes;
  double scale = self->ink.scale, nearest = (REACH + 2) * scale;
  const DrvNote *found = NULL;

  for (guint i = 0; i < notes->len; i++) {
    const DrvNote *note = notes->pdata[i];

    if (!is_flag (self, note) ||
        fabs (frame->top + frame->height - FLAG_HEIGHT * scale / 2 - y) > 0.7 * FLAG_HEIGHT * scale)
      continue;

    double distance = fabs (drv_frame_to_x (frame, note->tick) + 4 * scale - x);
    if (distance < nearest) {
      nearest = distance;
      found = note;
    }
  }
  return found;
}
