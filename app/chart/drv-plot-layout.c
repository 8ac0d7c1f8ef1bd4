#include "chart/drv-plot-private.h"

#define MARGIN 10
#define SWATCH 16
#define MAX_HEADING_LINES 3
#define ROOM_FOR_TAGS 0.09 /* of the axis, above the data */

typedef struct {
  double low, high;
} Range;

static const Range empty = { INFINITY, -INFINITY };

static void
include (Range *range, double value)
{
  if (value < range->low)
    range->low = value;
  if (value > range->high)
    range->high = value;
}

/* Rounding noise in a constant must not fill a panel, so a range that small is widened. */
static void
set_limits (DrvAxis *axis, Range range, double padding)
{
  if (range.low > range.high)
    range = (Range){ 0, 1 };

  double size = fmax (fabs (range.low), fabs (range.high));
  double spare = range.high - range.low > 1e-7 * size ? padding * (range.high - range.low)
                 : size > 0                           ? size / 10
                                                      : 1;

  axis->low = range.low - spare;
  axis->high = range.high + spare;
}

gboolean
drv_plot_shows (const DrvPlot *self, const DrvLayer *layer)
{
  return layer->view == DRV_VIEW_ANY ||
         (layer->view == DRV_VIEW_FILTERED) == (self->view.filtered != 0);
}

double
drv_column_get_step (const DrvColumn *x)
{
  double step =
      x->length > 1 ? fabs (x->values[x->length - 1] - x->values[0]) / (x->length - 1) : 1;

  return step > 0 ? step : 1;
}

static int
count_below (const DrvColumn *x, double limit)
{
  int low = 0, high = x->length;

  while (low < high) {
    int middle = low + (high - low) / 2;

    if (x->values[middle] < limit)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int
drv_column_find_nearest (const DrvColumn *x, double value)
{
  int above = MIN (count_below (x, value), x->length - 1);

  return above > 0 && value - x->values[above - 1] < x->values[above] - value ? above - 1 : above;
}

void
drv_frame_find_visible (const DrvFrame *frame, const DrvColumn *x, int *first, int *end)
{
  *first = frame->timed ? MAX (count_below (x, frame->x.low) - 1, 0) : 0;
  *end = frame->timed ? MIN (count_below (x, frame->x.high) + 1, x->length) : x->length;
}

static gboolean
is_bar (DrvLayerKind kind)
{
  return kind == DRV_LAYER_STEMS || kind == DRV_LAYER_BARS || kind == DRV_LAYER_STACK;
}

static void
include_x (Range *range, const DrvFrame *frame)
{
  for (guint i = 0; i < frame->panel->layers->len; i++) {
    const DrvLayer *layer = frame->panel->layers->pdata[i];
    int n = layer->x ? layer->x->length : 0;
    double half = n > 0 && is_bar (layer->kind) ? drv_column_get_step (layer->x) / 2 : 0;

    if (layer->kind == DRV_LAYER_VRULE && !frame->timed)
      include (range, layer->at);
    for (int t = 0; t < n; t += frame->timed && t == 0 ? MAX (n - 1, 1) : 1) {
      include (range, layer->x->values[t] - half);
      include (range, layer->x->values[t] + half);
    }
  }
}

static void
include_stacks (Range *range, const DrvFrame *frame, DrvView view, int first, int end)
{
  for (int t = first; t < end; t++) {
    double totals[2] = { 0 };

    for (guint i = 0; i < frame->panel->layers->len; i++) {
      const DrvLayer *layer = frame->panel->layers->pdata[i];

      if (layer->kind == DRV_LAYER_STACK && layer->view == view && t < layer->y->length &&
          !isnan (layer->y->values[t]))
        totals[layer->y->values[t] < 0] += layer->y->values[t];
    }
    include (range, totals[0]);
    include (range, totals[1]);
  }
}

/* The band of an estimate that never moves would otherwise fill its panel with colour. */
static void
include_air (Range *range, const DrvLayer *band)
{
  const double *lower = band->y->values;
  double width = band->y2->values[0] - lower[0];

  for (int t = 0; t < band->y->length; t++)
    if (!(fabs (lower[t] - lower[0]) < 1e-3 * width))
      return;
  include (range, lower[0] - width / 2);
  include (range, lower[0] + 3 * width / 2);
}

static void
scale_y (const DrvPlot *self, DrvFrame *frame)
{
  Range range = empty;
  gboolean stacked = FALSE;

  for (guint i = 0; i < frame->panel->layers->len; i++) {
    const DrvLayer *layer = frame->panel->layers->pdata[i];
    int first, end;

    if (layer->y == NULL || layer->kind == DRV_LAYER_SHADE || !drv_plot_shows (self, layer)) {
      if (layer->kind == DRV_LAYER_RULE)
        include (&range, layer->at);
      continue;
    }
    drv_frame_find_visible (frame, layer->x, &first, &end);
    if (is_bar (layer->kind))
      include (&range, 0);
    if (layer->kind == DRV_LAYER_STACK && !stacked)
      include_stacks (&range, frame, layer->view, first, end);
    if (layer->kind == DRV_LAYER_BAND && layer->x == self->chart->result->dates)
      include_air (&range, layer);
    stacked |= layer->kind == DRV_LAYER_STACK;
    for (int t = layer->settle < end ? MAX (first, layer->settle) : first; t < end; t++)
      include (&range, layer->y->values[t]);
    for (int t = layer->settle < end ? MAX (first, layer->settle) : first; t < end && layer->y2;
         t++)
      include (&range, layer->y2->values[t]);
  }
  set_limits (&frame->y, range, 0.06);
  if (frame == self->first_timed && self->chart->result->markers->len > 0)
    frame->y.high += ROOM_FOR_TAGS * (frame->y.high - frame->y.low);
  if (!isnan (frame->panel->y_min))
    frame->y.low = frame->panel->y_min;
  if (!isnan (frame->panel->y_max))
    frame->y.high = frame->panel->y_max;
  if (!(frame->y.low < frame->y.high))
    set_limits (&frame->y, range, 0.06);
}

static void
scale_frames (DrvPlot *self)
{
  Range times = empty;
  double start = NAN;
  DrvAxis shared;

  for (int i = 0; i < self->n_frames; i++) {
    DrvFrame *frame = &self->frames[i];
    Range own = empty;

    frame->panel = self->chart->panels->pdata[i];
    frame->timed = drv_panel_is_timed (frame->panel);
    include_x (frame->timed ? &times : &own, frame);
    set_limits (&frame->x, own, 0.03);
    if (frame->timed)
      start = fmin (start, frame->panel->x_min);
    else if (frame->panel->x_min < frame->x.high)
      frame->x.low = frame->panel->x_min;
    if (frame->timed && self->first_timed == NULL)
      self->first_timed = frame;
  }
  set_limits (&shared, times.low == times.high ? (Range){ times.low - 1, times.high + 1 } : times,
              0.004);
  self->whole[0] = shared.low;
  self->whole[1] = shared.high;
  for (DrvFrame *frame = self->frames; frame < self->frames + self->n_frames; frame++) {
    gboolean zoomed = self->view.from < self->view.to && self->view.from < shared.high &&
                      self->view.to > shared.low;

    if (frame->timed) {
      frame->x.low = zoomed                                    ? self->view.from
                     : start > times.low && start < times.high ? start
                                                               : shared.low;
      frame->x.high = zoomed ? self->view.to : shared.high;
    }
    scale_y (self, frame);
  }
}

static gboolean
is_in_legend (const DrvPlot *self, const DrvLayer *layer)
{
  return layer->label != NULL && drv_plot_shows (self, layer);
}

static double
measure_entry (const DrvPlot *self, const DrvFrame *frame, const DrvLayer *layer)
{
  double extra = (SWATCH + 5) * self->ink.scale;

  return extra + drv_ink_set_text (&self->ink, layer->label, FALSE, fmax (frame->width - extra, 1));
}

/* The space before an arrow, or else the one nearest the middle; or NULL. */
static const char *
find_break (const char *title)
{
  const char *arrow = strstr (title, " → "), *middle = title + strlen (title) / 2, *best = NULL;

  for (const char *space = strchr (title, ' '); space != NULL; space = strchr (space + 1, ' '))
    if (best == NULL || ABS (space - middle) < ABS (best - middle))
      best = space;
  return arrow ? arrow : best;
}

/* Returns its lines: two if it is too long for one, and `may_wrap`. */
static int
place_title (const DrvPlot *self, const DrvFrame *frame, gboolean may_wrap, cairo_t *cr)
{
  const char *title = frame->panel->title ? frame->panel->title : "";
  gboolean wraps = may_wrap && drv_ink_set_text (&self->ink, title, TRUE, 0) > frame->width;
  const char *space = wraps ? find_break (title) : NULL;
  g_autofree char *first = space ? g_strndup (title, space - title) : g_strdup (title);
  int n_lines = space ? 2 : 1;

  for (int line = 0; line < n_lines && cr != NULL; line++) {
    drv_ink_use (&self->ink, cr, DRV_COLOUR_TEXT, 1);
    drv_ink_set_text (&self->ink, line ? space + 1 : first, TRUE, frame->width);
    drv_ink_show (&self->ink, cr, frame->left,
                  frame->heading + (line + 0.5) * drv_ink_get_line_height (&self->ink), 0);
  }
  return n_lines;
}

/* The legend is beside the title and set right where it fits; otherwise on the lines below. */
int
drv_plot_place_heading (const DrvPlot *self, const DrvFrame *frame, cairo_t *cr)
{
  GPtrArray *layers = frame->panel->layers;
  double gap = 12 * self->ink.scale, total = -gap,
         line_height = drv_ink_get_line_height (&self->ink);

  for (guint i = 0; i < layers->len; i++)
    if (is_in_legend (self, layers->pdata[i]))
      total += gap + measure_entry (self, frame, layers->pdata[i]);

  int title_lines = place_title (self, frame, total < 0, cr);
  if (total < 0)
    return title_lines;

  int line =
      drv_ink_set_text (&self->ink, frame->panel->title, TRUE, 0) + 2 * gap + total > frame->width;
  double x = line ? 0 : frame->width - total;

  for (guint i = 0; i < layers->len; i++) {
    if (!is_in_legend (self, layers->pdata[i]))
      continue;

    double width = measure_entry (self, frame, layers->pdata[i]);
    if (x > 0 && x + width > frame->width + 1) {
      if (line + 1 == MAX_HEADING_LINES)
        break;
      line++;
      x = 0;
    }
    if (cr != NULL) {
      double y = frame->heading + (line + 0.5) * line_height;

      drv_plot_draw_swatch (self, layers->pdata[i], cr, frame->left + x, y,
                            SWATCH * self->ink.scale);
      drv_ink_use (&self->ink, cr, DRV_COLOUR_FAINT_TEXT, 1);
      drv_ink_show (&self->ink, cr, frame->left + x + width, y, 1);
    }
    x += width + gap;
  }
  return line + 1;
}

static int
count_rows (const DrvChart *chart)
{
  return ((int) chart->panels->len + chart->n_columns - 1) / chart->n_columns;
}

static double
get_weight (const DrvChart *chart, int row)
{
  return chart->n_columns == 1 ? ((DrvPanel *) chart->panels->pdata[row])->weight : 1;
}

static double
sum_weights (const DrvChart *chart)
{
  double total = 0;

  for (int row = 0; row < count_rows (chart); row++)
    total += get_weight (chart, row);
  return total;
}

double
drv_plot_measure (const DrvChart *chart, double width, double scale, double *least)
{
  int rows = count_rows (chart);
  double weights = sum_weights (chart);
  double each = chart->n_columns > 1
                    ? CLAMP (0.62 * width / chart->n_columns, 70 * scale, 190 * scale)
                    : fmax (width * 0.3 / pow (weights, 0.62), 70 * scale);

  if (least != NULL)
    *least = scale * (40 + rows * (chart->n_columns > 1 ? 50 : 26) + weights * 46);
  return scale * (40 + rows * (chart->n_columns > 1 ? 50 : 26)) + weights * each;
}

/* The labels' width depends on the marks, and so on the heights; a first guess at those will do. */
static void
place_columns (DrvPlot *self)
{
  int n_columns = self->chart->n_columns;
  double scale = self->ink.scale, cell = (self->width - MARGIN * scale) / n_columns;
  double unit =
      fmax (self->height - 36 * scale * count_rows (self->chart), 30) / sum_weights (self->chart);

  for (int column = 0; column < n_columns; column++) {
    double gutter = 16 * scale;

    for (int i = column; i < self->n_frames; i += n_columns) {
      DrvAxis *y = &self->frames[i].y;

      drv_axis_mark_numbers (
          y, unit * get_weight (self->chart, i / n_columns) / (24 * scale) - unit / (150 * scale),
          FALSE);
      for (int k = 0; k < y->n_marks; k += k == 0 ? MAX (y->n_marks - 1, 1) : 1)
        gutter = fmax (gutter, drv_ink_set_text (&self->ink, y->labels[k].text, FALSE, 0));
    }
    for (int i = column; i < self->n_frames; i += n_columns) {
      DrvFrame *frame = &self->frames[i];

      frame->left = round (column * cell + gutter + (MARGIN + 6) * scale);
      frame->width = fmax (round ((column + 1) * cell - 4 * scale) - frame->left, 10);
      frame->heading_lines = drv_plot_place_heading (self, frame, NULL);
      frame->labels_x =
          !frame->timed || i + n_columns >= self->n_frames || !self->frames[i + n_columns].timed;
    }
  }
}

static void
measure_trim (const DrvPlot *self, int row, double *above, double *below)
{
  double line = drv_ink_get_line_height (&self->ink);

  *above = *below = 0;
  for (int i = row * self->chart->n_columns;
       i < MIN ((row + 1) * self->chart->n_columns, self->n_frames); i++) {
    const DrvFrame *frame = &self->frames[i];

    *above = fmax (*above, frame->heading_lines * line + 3 * self->ink.scale);
    *below =
        fmax (*below, 8 * self->ink.scale +
                          line * (frame->labels_x + (frame->labels_x && frame->panel->x_label)));
  }
}

static void
place_rows (DrvPlot *self)
{
  int rows = count_rows (self->chart), n_columns = self->chart->n_columns;
  double top = MARGIN * self->ink.scale, room = self->height - top, above, below;

  for (int row = 0; row < rows; row++) {
    measure_trim (self, row, &above, &below);
    room -= above + below;
  }
  for (int row = 0; row < rows; row++) {
    double height =
        fmax (floor (room * get_weight (self->chart, row) / sum_weights (self->chart)), 10);

    measure_trim (self, row, &above, &below);
    for (int i = row * n_columns; i < MIN ((row + 1) * n_columns, self->n_frames); i++) {
      self->frames[i].heading = top;
      self->frames[i].top = round (top + above);
      self->frames[i].height = height;
    }
    top += above + height + below;
  }
}

static void
widen (DrvAxis *axis, double length)
{
  double middle = (axis->low + axis->high) / 2;

  axis->low = middle - length / 2;
  axis->high = middle + length / 2;
}

void
drv_plot_lay_out (DrvPlot *self)
{
  if (self->n_frames == 0)
    return;
  scale_frames (self);
  place_columns (self);
  place_rows (self);
  for (DrvFrame *frame = self->frames; frame < self->frames + self->n_frames; frame++) {
    double room = frame->width / (62 * self->ink.scale);

    if (frame->panel->square) {
      double per_pixel = fmax ((frame->x.high - frame->x.low) / frame->width,
                               (frame->y.high - frame->y.low) / frame->height);

      widen (&frame->x, per_pixel * frame->width);
      widen (&frame->y, per_pixel * frame->height);
    }
    if (frame->timed)
      drv_axis_mark_dates (&frame->x, room, self->chart->result->frequency);
    else
      drv_axis_mark_numbers (
          &frame->x, fmax (room, frame->width / (40 * self->ink.scale) * (frame->x.high < 100)),
          drv_panel_has_whole_x (frame->panel));
  }
}
