#include "report/drv-native-chart.h"

#include "chart/drv-ink.h"
#include "report/drv-native-axes.h"
#include "report/drv-shape.h"

#define MAX_SERIES 255 /* Excel's limit */
#define MAX_TEXT_CHARS 200
#define POINTS_PER_PIXEL 0.75
/* More stems than this merge into a line, which is far quicker to draw. */
#define MAX_STEMS 2000

typedef struct {
  DrvChartData *data;
  const DrvPanel *panel;
  DrvShapeFrame frame;
  lxw_chart *native; /* made with its first series, since an empty one spoils the file */
  int n_series, n_unlisted;
  int16_t unlisted[MAX_SERIES + 1]; /* the series that the legend leaves out */
} Drawing;

/* A chart's text that starts with "=" would be taken for a formula. */
static char *
make_text (const char *text)
{
  g_autofree char *clean = drv_book_clean (text ? text : "");
  g_autofree char *cut =
      g_utf8_substring (clean, 0, MIN (g_utf8_strlen (clean, -1), MAX_TEXT_CHARS));

  return g_strconcat (*cut == '=' ? " " : "", cut, NULL);
}

static lxw_chart_line
make_line (int colour, double points, int transparency)
{
  return (lxw_chart_line){ .color = drv_colour_get_rgb (colour, FALSE),
                           .width = (float) points,
                           .transparency = (uint8_t) transparency };
}

static lxw_chart_line
make_dashes (int colour)
{
  lxw_chart_line line = make_line (colour, 1, 0);

  line.dash_type = LXW_CHART_LINE_DASH_DASH;
  return line;
}

/* NULL if the chart is full. Only a series with a `label` is in the legend. */
static lxw_chart_series *
add_series (Drawing *self, DrvPlace x, DrvPlace y, const char *name, const char *label)
{
  if (self->n_series == MAX_SERIES)
    return NULL;
  if (self->native == NULL)
    self->native = workbook_add_chart (self->data->book->workbook,
                                       drv_panel_is_columnar (self->panel)
                                           ? LXW_CHART_COLUMN_STACKED
                                           : LXW_CHART_SCATTER_STRAIGHT_WITH_MARKERS);

  lxw_chart_series *series = chart_add_series (self->native, NULL, NULL);
  g_autofree char *text = make_text (label ? label : name);

  chart_series_set_categories (series, x.sheet->name, x.first_row, x.column, x.last_row, x.column);
  chart_series_set_values (series, y.sheet->name, y.first_row, y.column, y.last_row, y.column);
  chart_series_set_name (series, text);
  if (label == NULL)
    self->unlisted[self->n_unlisted++] = (int16_t) self->n_series;
  self->n_series++;
  return series;
}

static void
set_line (lxw_chart_series *series, lxw_chart_line line)
{
  chart_series_set_line (series, &line);
  chart_series_set_marker_type (series, LXW_CHART_MARKER_NONE);
}

/* Paths go one under another on a hidden sheet that all the charts share. */
static void
add_path (Drawing *self, const GArray *path, lxw_chart_line line, const char *label)
{
  DrvBook *book = self->data->book;

  if (path->len == 0 || book->n_shape_rows + path->len > LXW_ROW_MAX)
    return;
  if (book->shapes == NULL) {
    book->shapes = drv_book_add_sheet (book, "", "_shapes", FALSE);
    worksheet_hide (book->shapes);
  }

  DrvPlace x = { book->shapes, 0, book->n_shape_rows, book->n_shape_rows + (int) path->len - 1 };
  DrvPlace y = { x.sheet, 1, x.first_row, x.last_row };

  for (guint i = 0; i < path->len; i++, book->n_shape_rows++) {
    DrvShapePoint point = g_array_index (path, DrvShapePoint, i);

    drv_book_write_number (book, x.sheet, book->n_shape_rows, x.column, point.x, NULL);
    drv_book_write_number (book, y.sheet, book->n_shape_rows, y.column, point.y, NULL);
  }

  lxw_chart_series *series = add_series (self, x, y, self->panel->title, label);
  if (series != NULL)
    set_line (series, line);
}

static GArray *
new_path (void)
{
  return g_array_new (FALSE, FALSE, sizeof (DrvShapePoint));
}

static double
to_axis (const Drawing *self, double x)
{
  return drv_panel_is_timed (self->panel) ? drv_chart_data_to_time (self->data, x) : x;
}

static void
add_upright (const Drawing *self, GArray *path, double at)
{
  double x = to_axis (self, at);

  if (x >= self->frame.left && x <= self->frame.right)
    drv_shape_add_line (path, (DrvShapePoint){ x, self->frame.bottom },
                        (DrvShapePoint){ x, self->frame.top });
}

/* See-through, because Excel draws the last series on top and LibreOffice the first. */
static void
add_area (Drawing *self, const DrvLayer *layer)
{
  gboolean bars = layer->kind == DRV_LAYER_BARS;
  g_autoptr (GArray) path = new_path ();
  g_autofree double *x = drv_doubles_dup (layer->x->values, layer->x->length);

  for (int t = 0; t < layer->x->length; t++)
    x[t] = to_axis (self, x[t]);
  drv_shape_add_area (path, &self->frame, layer, x);
  add_path (self, path,
            make_line (layer->colour, DRV_SHAPE_PEN_PIXELS * POINTS_PER_PIXEL, bars ? 65 : 83),
            layer->label);
  if (!bars)
    return;
  g_array_set_size (path, 0);
  drv_shape_add_bar_edges (path, layer, x);
  add_path (self, path, make_line (layer->colour, 0.75, 35), NULL);
}

static void
add_rule (Drawing *self, const DrvLayer *layer)
{
  g_autoptr (GArray) path = new_path ();
  gboolean is_axis = layer->at == 0 && layer->label == NULL;

  if (layer->kind == DRV_LAYER_VRULE)
    add_upright (self, path, layer->at);
  else
    drv_shape_add_line (path, (DrvShapePoint){ self->frame.left, layer->at },
                        (DrvShapePoint){ self->frame.right, layer->at });
  add_path (self, path, is_axis ? make_line (layer->colour, 0.5, 0) : make_dashes (layer->colour),
            layer->label);
}

static gboolean
has_markers (const DrvPanel *panel)
{
  return panel->result->markers->len > 0 && drv_panel_is_timed (panel) &&
         !drv_panel_is_columnar (panel);
}

static void
add_markers (Drawing *self, gboolean listed)
{
  const DrvResult *result = self->data->result;
  const DrvMarker *first = result->markers->pdata[0];
  g_autoptr (GArray) path = new_path ();
  g_autofree char *label =
      result->markers->len > 1
          ? g_strdup (_ ("Interventions"))
          : g_strconcat (first->label, ", ", drv_date_display (result->frequency, first->tick).text,
                         NULL);

  for (guint i = 0; i < result->markers->len; i++)
    add_upright (self, path, ((DrvMarker *) result->markers->pdata[i])->tick);
  add_path (self, path, make_line (DRV_COLOUR_MARKER, 1, 20), listed ? label : NULL);
}

static void
style_points (lxw_chart_series *series, lxw_color_t colour, int count)
{
  chart_series_set_line (series, &(lxw_chart_line){ .none = LXW_TRUE });
  chart_series_set_marker_type (series, LXW_CHART_MARKER_CIRCLE);
  chart_series_set_marker_size (series, count > 60 ? 3 : 5);
  chart_series_set_marker_fill (series, &(lxw_chart_fill){ .color = colour });
  chart_series_set_marker_line (series, &(lxw_chart_line){ .color = colour });
}

/* Error bars that reach down to zero. */
static void
style_stems (lxw_chart_series *series, lxw_color_t colour, double pixels_each)
{
  set_line (series, (lxw_chart_line){ .none = LXW_TRUE });
  chart_series_set_error_bars (series->y_error_bars, LXW_CHART_ERROR_BAR_TYPE_PERCENTAGE, 100);
  chart_series_set_error_bars_direction (series->y_error_bars, LXW_CHART_ERROR_BAR_DIR_MINUS);
  chart_series_set_error_bars_endcap (series->y_error_bars, LXW_CHART_ERROR_BAR_NO_CAP);
  chart_series_set_error_bars_line (
      series->y_error_bars,
      &(lxw_chart_line){ .color = colour, .width = (float) CLAMP (0.3 * pixels_each, 0.5, 2.5) });
}

static void
style_series (const Drawing *self, lxw_chart_series *series, const DrvLayer *layer)
{
  lxw_color_t colour = drv_colour_get_rgb (layer->colour, FALSE);
  int n = layer->y->length;
  gboolean bold = layer->colour >= DRV_COLOUR_SERIES && n < self->frame.width;

  if (layer->kind == DRV_LAYER_STACK || layer->kind == DRV_LAYER_BARS)
    chart_series_set_fill (series, &(lxw_chart_fill){ .color = colour });
  else if (layer->kind == DRV_LAYER_POINTS)
    style_points (series, colour, n);
  else if (layer->kind == DRV_LAYER_STEMS && n <= MAX_STEMS)
    style_stems (series, colour, self->frame.width / n);
  else if (layer->kind == DRV_LAYER_BAND)
    set_line (series, make_line (layer->colour, 0.5, 75));
  else if (layer->kind == DRV_LAYER_DASHED)
    set_line (series, make_dashes (layer->colour));
  else
    set_line (series, make_line (layer->colour, bold ? 1.5 : 1, 0));
}

static void
bind_column (Drawing *self, const DrvLayer *layer, const DrvColumn *y, const char *label)
{
  GHashTable *places = self->data->book->places;
  const DrvPlace *at_x =
      g_hash_table_lookup (places, drv_chart_data_get_x (self->data, self->panel, layer));
  const DrvPlace *at_y = g_hash_table_lookup (places, y);
  /* A column past the sheet's last has no place. */
  lxw_chart_series *series = at_x && at_y ? add_series (self, *at_x, *at_y, y->label, label) : NULL;

  if (series != NULL)
    style_series (self, series, layer);
}

static void
add_layer (Drawing *self, const DrvLayer *layer)
{
  if (layer->kind == DRV_LAYER_RULE || layer->kind == DRV_LAYER_VRULE) {
    add_rule (self, layer);
  } else if (layer->kind == DRV_LAYER_BAND) {
    bind_column (self, layer, layer->y, NULL);
    bind_column (self, layer, layer->y2, NULL);
    add_area (self, layer);
  } else if (layer->kind == DRV_LAYER_SHADE ||
             (layer->kind == DRV_LAYER_BARS && !drv_panel_is_columnar (self->panel))) {
    add_area (self, layer);
  } else {
    bind_column (self, layer, layer->y, layer->label);
  }
}

static void
add_captions (Drawing *self, const char *title)
{
  lxw_chart *native = self->native;
  lxw_chart_font small = { .size = 9, .bold = LXW_EXPLICIT_FALSE };
  g_autofree char *heading = make_text (title);
  g_autofree char *x_label = make_text (self->panel->x_label);

  if (*heading != '\0')
    chart_title_set_name (native, heading);
  else
    chart_title_off (native);
  chart_title_set_name_font (native, &(lxw_chart_font){ .size = 10, .bold = LXW_TRUE });
  if (*x_label != '\0') {
    chart_axis_set_name (native->x_axis, x_label);
    chart_axis_set_name_font (native->x_axis, &small);
  }
  self->unlisted[self->n_unlisted] = -1;
  chart_legend_set_font (native, &small);
  chart_legend_set_position (native, self->n_unlisted == self->n_series ? LXW_CHART_LEGEND_NONE
                                                                        : LXW_CHART_LEGEND_BOTTOM);
  if (self->n_unlisted > 0 && self->n_unlisted < self->n_series)
    chart_legend_delete_series (native, self->unlisted);
}

int
drv_native_chart_measure_trim (const DrvChart *chart, const DrvPanel *panel)
{
  enum {
    TITLE_AND_MARKS = 72,
    X_LABEL = 22,
    LEGEND = 34
  };
  gboolean has_legend = has_markers (panel) && panel == chart->panels->pdata[0];

  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    has_legend |= layer->label != NULL && drv_panel_exports (panel, layer);
  }
  return TITLE_AND_MARKS + (panel->x_label ? X_LABEL : 0) + (has_legend ? LEGEND : 0);
}

lxw_chart *
drv_native_chart_new (DrvChartData *data,
                      const DrvChart *chart,
                      const DrvPanel *panel,
                      const char *title,
                      int width,
                      int height)
{
  double across = width - DRV_NATIVE_CHART_SIDES;
  double up = height - drv_native_chart_measure_trim (chart, panel);
  DrvNativeAxes axes = drv_native_axes_choose (data, chart, panel, across, up);
  Drawing self = { data, panel, { axes.x.low, axes.x.high, axes.y.low, axes.y.high, across, up } };

  for (guint i = 0; i < panel->layers->len; i++)
    if (drv_panel_exports (panel, panel->layers->pdata[i]))
      add_layer (&self, panel->layers->pdata[i]);
  if (self.native == NULL)
    return NULL;
  if (has_markers (panel))
    add_markers (&self, panel == chart->panels->pdata[0]);
  add_captions (&self, title);
  drv_native_axes_apply (&axes, data, panel, across, self.native);
  chart_chartarea_set_line (self.native, &(lxw_chart_line){ .none = LXW_TRUE });
  return self.native;
}
