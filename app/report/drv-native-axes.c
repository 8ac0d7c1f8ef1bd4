#include "report/drv-native-axes.h"

#include "chart/drv-axis.h"
#include "chart/drv-ink.h"

/* The least room for a mark's label, in pixels. */
#define NUMBER_WIDTH 42
#define DATE_WIDTH 100
#define LABEL_HEIGHT 24

/* NAN while it is empty. */
typedef struct {
  double low, high;
} Range;

static void
widen (Range *range, double value)
{
  if (isfinite (value))
    *range = (Range){ fmin (range->low, value), fmax (range->high, value) };
}

static int
count_points (const DrvPanel *panel)
{
  int n = 0;

  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    n = MAX (n, layer->x ? layer->x->length : 0);
  }
  return n;
}

static void
widen_x (Range *range, const DrvPanel *panel)
{
  Range own = { NAN, NAN };

  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];
    int n = layer->x != NULL && drv_panel_exports (panel, layer) ? layer->x->length : 0;
    double reach = layer->kind == DRV_LAYER_BARS && n > 1
                       ? (layer->x->values[1] - layer->x->values[0]) / 2
                       : 0;

    if (layer->kind == DRV_LAYER_VRULE)
      widen (&own, layer->at);
    for (int t = 0; t < n; t++) {
      widen (&own, layer->x->values[t] - reach);
      widen (&own, layer->x->values[t] + reach);
    }
  }
  widen (range, fmax (own.low, panel->x_min));
  widen (range, own.high);
}

/* The timed panels of a chart share their time axis. */
static Range
find_x_range (const DrvChartData *data, const DrvChart *chart, const DrvPanel *panel)
{
  Range range = { NAN, NAN };

  if (!drv_panel_is_timed (panel)) {
    widen_x (&range, panel);
    return range;
  }
  for (guint i = 0; i < chart->panels->len; i++)
    if (drv_panel_is_timed (chart->panels->pdata[i]))
      widen_x (&range, chart->panels->pdata[i]);
  if (isnan (range.low))
    return range;
  return (Range){ drv_chart_data_to_time (data, range.low),
                  drv_chart_data_to_time (data, range.high) };
}

/* Of the stacks' tops and bottoms. */
static Range
find_stacked_range (const DrvPanel *panel)
{
  Range range = { NAN, NAN };

  for (int t = 0; t < count_points (panel); t++) {
    Range pile = { 0, 0 };

    for (guint i = 0; i < panel->layers->len; i++) {
      const DrvLayer *layer = panel->layers->pdata[i];

      if (drv_panel_exports (panel, layer) && t < layer->y->length) {
        pile.low += fmin (layer->y->values[t], 0);
        pile.high += fmax (layer->y->values[t], 0);
      }
    }
    widen (&range, pile.low);
    widen (&range, pile.high);
  }
  return range;
}

/* Of what lies beyond `left` on the x axis. */
static Range
find_y_range (const DrvChartData *data, const DrvPanel *panel, double left)
{
  Range range = drv_panel_is_columnar (panel) ? find_stacked_range (panel) : (Range){ NAN, NAN };

  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    if (!drv_panel_exports (panel, layer) || layer->kind == DRV_LAYER_SHADE)
      continue;
    if (layer->kind == DRV_LAYER_RULE)
      widen (&range, layer->at);
    if (layer->kind == DRV_LAYER_STEMS || layer->kind == DRV_LAYER_BARS)
      widen (&range, 0);
    for (int t = layer->settle; layer->y != NULL && t < layer->y->length; t++) {
      double x = layer->x->values[t];

      if ((layer->x->type == DRV_COLUMN_DATE ? drv_chart_data_to_time (data, x) : x) < left)
        continue;
      widen (&range, layer->y->values[t]);
      widen (&range, layer->y2 ? layer->y2->values[t] : NAN);
    }
  }
  return (Range){ isnan (panel->y_min) ? range.low : panel->y_min,
                  isnan (panel->y_max) ? range.high : panel->y_max };
}

/* A native axis is marked from its limit, so the limits are round too. The slack keeps a limit that
 * is round but for rounding error from adding an empty step. */
static DrvScale
round_range (Range range, double n_marks, double least_step)
{
  const double slack = 1e-6;

  if (!(range.high - range.low > 1e-7 * fabs (range.high))) {
    double centre = isnan (range.high) ? 0 : range.high;
    double room = centre == 0 ? 1 : 0.05 * fabs (centre);

    range = (Range){ centre - room, centre + room };
  }

  double step = fmax (drv_axis_round_step ((range.high - range.low) / n_marks), least_step);
  double low = floor (range.low / step + slack);

  return (DrvScale){ step * low, step * fmax (ceil (range.high / step - slack), low + 1), step };
}

DrvNativeAxes
drv_native_axes_choose (const DrvChartData *data,
                        const DrvChart *chart,
                        const DrvPanel *panel,
                        double width,
                        double height)
{
  gboolean timed = drv_panel_is_timed (panel);
  Range x = find_x_range (data, chart, panel);

  if (panel->square) {
    Range y = find_y_range (data, panel, -INFINITY);

    widen (&x, y.low);
    widen (&x, y.high);

    DrvScale both = round_range (x, width / NUMBER_WIDTH, 0);
    return (DrvNativeAxes){ both, both };
  }

  DrvScale across = round_range (x, width / NUMBER_WIDTH, drv_panel_has_whole_x (panel) ? 1 : 0);

  /* No count of days is a round date, and time need not end on a mark. */
  if (timed && data->on_dates && x.high > x.low)
    across = (DrvScale){ x.low, x.high, 7 * ceil ((x.high - x.low) * DATE_WIDTH / width / 7) };
  if (timed && x.high > x.low)
    across.high = x.high + 0.01 * (x.high - x.low);
  return (DrvNativeAxes){ across, round_range (find_y_range (data, panel, across.low),
                                               CLAMP (height / LABEL_HEIGHT, 4, 7), 0) };
}

static void
set_look (lxw_chart_axis *axis, lxw_chart_line line)
{
  chart_axis_set_num_font (
      axis,
      &(lxw_chart_font){ .size = 9, .color = drv_colour_get_rgb (DRV_COLOUR_FAINT_TEXT, FALSE) });
  chart_axis_set_line (axis, &line);
  chart_axis_set_label_position (axis, LXW_CHART_AXIS_LABEL_POSITION_LOW);
  chart_axis_set_major_tick_mark (axis, LXW_CHART_AXIS_TICK_MARK_NONE);
}

/* `whole` is the format of the digits before the point. */
static void
set_scale (lxw_chart_axis *axis, DrvScale scale, const char *whole)
{
  int decimals = (int) fmax (0, -floor (log10 (scale.step) + 1e-9));
  g_autofree char *code = g_strdup_printf ("%s%.*s", whole, decimals + (decimals > 0), ".00000000");

  chart_axis_set_num_format (axis, decimals > 8 || scale.step >= 1e9 ? "0.00E+00" : code);
  chart_axis_set_min (axis, scale.low);
  chart_axis_set_max (axis, scale.high);
  chart_axis_set_major_unit (axis, scale.step);
}

static void
set_categories (const DrvPanel *panel, double width, lxw_chart *native)
{
  int n = count_points (panel);
  double room = drv_panel_is_timed (panel) ? DATE_WIDTH : NUMBER_WIDTH / 2.0;

  chart_axis_set_interval_unit (native->x_axis, (uint16_t) fmin (ceil (n * room / width), 31999));
  chart_set_series_gap (native, n > width / 8 ? 0 : 15);
}

void
drv_native_axes_apply (const DrvNativeAxes *self,
                       const DrvChartData *data,
                       const DrvPanel *panel,
                       double width,
                       lxw_chart *native)
{
  set_look (native->x_axis, (lxw_chart_line){ .color = drv_colour_get_rgb (DRV_COLOUR_GUIDE, FALSE),
                                              .width = 0.5F });
  set_look (native->y_axis, (lxw_chart_line){ .none = LXW_TRUE });
  chart_axis_major_gridlines_set_line (
      native->y_axis,
      &(lxw_chart_line){ .color = drv_colour_get_rgb (DRV_COLOUR_GRID, FALSE), .width = 0.5F });
  set_scale (native->y_axis, self->y, self->y.high >= 1e4 ? "#,##0" : "0");
  if (drv_panel_is_columnar (panel)) {
    set_categories (panel, width, native);
    return;
  }
  set_scale (native->x_axis, self->x, "0");
  if (drv_panel_is_timed (panel) && data->on_dates)
    chart_axis_set_num_format (native->x_axis, C_ ("spreadsheet", "yyyy-mm-dd"));
}
