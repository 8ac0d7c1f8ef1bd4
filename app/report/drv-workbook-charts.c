/* Panels as native charts, bound to cells. libxlsxwriter cannot combine chart types, so a panel is
 * a scatter chart (stems are error bars down to zero, and a band is its two edges), unless it has
 * bars, which it then shows alone.
 */
#include "chart/drv-axis.h"
#include "chart/drv-ink.h"
#include "report/drv-book.h"

#define ROW_PIXELS 20
#define PAGE_PIXELS 690
#define PAGE_ROWS 48
#define MAX_PANELS 150

typedef struct {
  DrvBook *book;
  const DrvResult *result;
  GHashTable *derived; /* a date column, or a rule's layer → the numbers that stand for it */
  GPtrArray *owned;
  GPtrArray *unplaced;
} Plan;

static void
free_derived (gpointer data)
{
  g_free (((DrvColumn *) data)->values);
  g_free (data);
}

static DrvColumn *
derive (Plan *plan, gconstpointer key, const char *label, int length)
{
  DrvColumn *column = g_new (DrvColumn, 1);

  *column = (DrvColumn){ .label = (char *) label,
                         .length = length,
                         .values = drv_doubles_new (length, NAN) };
  g_ptr_array_add (plan->owned, column);
  g_hash_table_insert (plan->derived, (gpointer) key, column);
  return column;
}

/* Daily data is plotted on its date cells. The rest is plotted on years, since a scatter chart's
 * marks are evenly spaced numbers, and years are not evenly spaced in days. */
static gboolean
plots_on_dates (const Plan *plan)
{
  const DrvColumn *dates = plan->result->dates;

  return drv_frequency_counts_days (plan->result->frequency) &&
         dates->values[dates->length - 1] - dates->values[0] < 1500 &&
         drv_book_suit_column (plan->book, dates) != NULL;
}

static double
to_time (const Plan *plan, double tick, gboolean on_dates)
{
  DrvFrequency frequency = plan->result->frequency;

  if (on_dates)
    return drv_book_get_serial (frequency, (int) tick);
  return drv_frequency_counts_days (frequency) ? 1 + (tick - 1) / 365.2425
                                               : tick / drv_frequency_get_period (frequency);
}

static const DrvColumn *
get_x (Plan *plan, const DrvColumn *x)
{
  if (x->type != DRV_COLUMN_DATE || plots_on_dates (plan))
    return x;

  DrvColumn *times = g_hash_table_lookup (plan->derived, x);
  if (times != NULL)
    return times;
  times = derive (plan, x, _ ("Time"), x->length);
  for (int t = 0; t < x->length; t++)
    times->values[t] = to_time (plan, x->values[t], FALSE);
  return times;
}

static gboolean
is_drawn (const DrvLayer *layer)
{
  return layer->view != DRV_VIEW_FILTERED && layer->kind != DRV_LAYER_SHADE &&
         layer->kind != DRV_LAYER_VRULE &&
         (layer->kind == DRV_LAYER_RULE ? layer->at != 0 && isfinite (layer->at)
                                        : layer->y->length > 0);
}

static gboolean
is_column (const DrvLayer *layer)
{
  return layer->kind == DRV_LAYER_STACK || layer->kind == DRV_LAYER_BARS;
}

static gboolean
has_columns (const DrvPanel *panel)
{
  for (guint i = 0; i < panel->layers->len; i++)
    if (is_column (panel->layers->pdata[i]))
      return TRUE;
  return FALSE;
}

static void
widen (double range[2], const DrvColumn *column, int first)
{
  for (int t = first; column != NULL && t < column->length; t++) {
    range[0] = fmin (range[0], column->values[t]);
    range[1] = fmax (range[1], column->values[t]);
  }
}

static void
find_ranges (const Plan *plan, const DrvPanel *panel, double x[2], double y[2])
{
  x[0] = x[1] = y[0] = y[1] = NAN;
  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];
    double level = layer->kind == DRV_LAYER_RULE                                     ? layer->at
                   : layer->kind == DRV_LAYER_STEMS || layer->kind == DRV_LAYER_BARS ? 0
                                                                                     : NAN;
    int first = layer->settle;

    if (!is_drawn (layer))
      continue;
    while (layer->x != NULL && first < layer->x->length && layer->x->values[first] < panel->x_min)
      first++;
    widen (x, layer->x, 0);
    widen (y, layer->y, first);
    widen (y, layer->y2, first);
    widen (y, &(DrvColumn){ .length = 1, .values = &level }, 0);
  }
  x[0] = fmax (x[0], panel->x_min);
  for (int i = 0; i < 2 && drv_panel_is_timed (panel) && !isnan (x[i]); i++)
    x[i] = to_time (plan, x[i], plots_on_dates (plan));
}

/* columns ← the layer's x, y and second y, as they are to be found on a sheet. */
static void
resolve (Plan *plan, const DrvPanel *panel, const DrvLayer *layer, const DrvColumn *columns[3])
{
  columns[2] = layer->y2;
  if (layer->kind != DRV_LAYER_RULE) {
    columns[0] = has_columns (panel) ? layer->x : get_x (plan, layer->x);
    columns[1] = layer->y;
    return;
  }
  if (!g_hash_table_contains (plan->derived, layer)) {
    double *levels = derive (plan, layer, layer->label ? layer->label : _ ("Bound"), 2)->values;
    double y[2];

    levels[0] = levels[1] = layer->at;
    find_ranges (plan, panel, derive (plan, &layer->at, "x", 2)->values, y);
  }
  columns[0] = g_hash_table_lookup (plan->derived, &layer->at);
  columns[1] = g_hash_table_lookup (plan->derived, layer);
}

static gboolean
is_wanted (const DrvPanel *panel, const DrvLayer *layer)
{
  return is_drawn (layer) && is_column (layer) == has_columns (panel);
}

static void
plan_panel (Plan *plan, const DrvPanel *panel)
{
  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvColumn *columns[3];

    if (!is_wanted (panel, panel->layers->pdata[i]))
      continue;
    resolve (plan, panel, panel->layers->pdata[i], columns);
    for (int j = 0; j < 3; j++)
      if (columns[j] && !g_hash_table_contains (plan->book->places, columns[j]) &&
          !g_ptr_array_find (plan->unplaced, columns[j], NULL))
        g_ptr_array_add (plan->unplaced, (gpointer) columns[j]);
  }
}

/* A chart's text that starts with "=" would be taken for a formula. */
static char *
make_chart_text (const char *text)
{
  g_autofree char *clean = drv_book_clean (text ? text : "");
  g_autofree char *cut = g_utf8_substring (clean, 0, MIN (g_utf8_strlen (clean, -1), 200));

  return g_strconcat (*cut == '=' ? " " : "", cut, NULL);
}

static lxw_chart_series *
bind_series (const Plan *plan,
             lxw_chart *chart,
             const DrvColumn *x,
             const DrvColumn *y,
             const char *label)
{
  const DrvPlace *at_x = g_hash_table_lookup (plan->book->places, x),
                 *at_y = g_hash_table_lookup (plan->book->places, y);
  lxw_chart_series *series = chart_add_series (chart, NULL, NULL);
  g_autofree char *name = make_chart_text (label ? label : y->label);

  chart_series_set_categories (series, at_x->sheet->name, 1, at_x->column, x->length, at_x->column);
  chart_series_set_values (series, at_y->sheet->name, 1, at_y->column, y->length, at_y->column);
  chart_series_set_name (series, name);
  return series;
}

static void
style_series (lxw_chart_series *series, const DrvLayer *layer, double width)
{
  lxw_color_t colour = drv_colour_get_rgb (layer->colour, FALSE);
  lxw_chart_line line = { .color = colour,
                          .width = layer->colour >= DRV_COLOUR_SERIES ? 1.5F : 1.0F };
  gboolean bars = layer->kind == DRV_LAYER_STEMS;

  if (is_column (layer)) {
    chart_series_set_fill (series, &(lxw_chart_fill){ .color = colour });
    return;
  }
  if (layer->kind == DRV_LAYER_BAND)
    line = (lxw_chart_line){ .color = colour, .width = 0.75F, .transparency = 55 };
  if (layer->kind == DRV_LAYER_DASHED || layer->kind == DRV_LAYER_RULE)
    line = (lxw_chart_line){ .color = colour, .width = 1, .dash_type = LXW_CHART_LINE_DASH_DASH };
  chart_series_set_line (series, bars || layer->kind == DRV_LAYER_POINTS
                                     ? &(lxw_chart_line){ .none = LXW_TRUE }
                                     : &line);
  chart_series_set_marker_type (series, layer->kind == DRV_LAYER_POINTS ? LXW_CHART_MARKER_CIRCLE
                                                                        : LXW_CHART_MARKER_NONE);
  if (layer->kind == DRV_LAYER_POINTS) {
    chart_series_set_marker_size (series, layer->y->length > 60 ? 3 : 5);
    chart_series_set_marker_fill (series, &(lxw_chart_fill){ .color = colour });
    chart_series_set_marker_line (series, &(lxw_chart_line){ .color = colour });
  }
  if (bars) {
    line.width = (float) CLAMP (0.25 * width / layer->y->length, 0.5, 3);
    chart_series_set_error_bars (series->y_error_bars, LXW_CHART_ERROR_BAR_TYPE_PERCENTAGE, 100);
    chart_series_set_error_bars_direction (series->y_error_bars, LXW_CHART_ERROR_BAR_DIR_MINUS);
    chart_series_set_error_bars_endcap (series->y_error_bars, LXW_CHART_ERROR_BAR_NO_CAP);
    chart_series_set_error_bars_line (series->y_error_bars, &line);
  }
}

static void
style_axis (lxw_chart_axis *axis, const double range[2], double n_marks, double least_step)
{
  chart_axis_set_num_font (
      axis,
      &(lxw_chart_font){ .size = 9, .color = drv_colour_get_rgb (DRV_COLOUR_FAINT_TEXT, FALSE) });
  chart_axis_set_line (
      axis,
      &(lxw_chart_line){ .color = drv_colour_get_rgb (DRV_COLOUR_GUIDE, FALSE), .width = 0.5F });
  chart_axis_set_label_position (axis, LXW_CHART_AXIS_LABEL_POSITION_LOW);
  chart_axis_set_major_tick_mark (axis, LXW_CHART_AXIS_TICK_MARK_NONE);
  if (range == NULL)
    return;
  if (!(range[1] - range[0] > 1e-7 * fabs (range[1])))
    return;

  double step = fmax (drv_axis_round_step ((range[1] - range[0]) / n_marks), least_step);
  int decimals = (int) fmax (0, -floor (log10 (step) + 1e-9));
  g_autofree char *code = g_strdup_printf ("0%.*s", decimals + (decimals > 0), ".00000000");

  chart_axis_set_num_format (axis, decimals > 8 || step >= 1e9 ? "0.0E+00" : code);
  chart_axis_set_min (axis, step * floor (range[0] / step));
  chart_axis_set_max (axis, step * ceil (range[1] / step));
  chart_axis_set_major_unit (axis, step);
}

static void
style_chart (const Plan *plan, lxw_chart *chart, const DrvPanel *panel, double width)
{
  g_autofree char *title = make_chart_text (panel->title);
  g_autofree char *x_label = make_chart_text (panel->x_label);
  gboolean timed = drv_panel_is_timed (panel), columnar = has_columns (panel);
  double x[2], y[2];

  find_ranges (plan, panel, x, y);
  y[0] = isnan (panel->y_min) ? y[0] : fmax (y[0], panel->y_min);
  y[1] = isnan (panel->y_max) ? y[1] : fmin (y[1], panel->y_max);
  chart_title_set_name (chart, title);
  chart_title_set_name_font (chart, &(lxw_chart_font){ .size = 11, .bold = LXW_TRUE });
  chart_chartarea_set_line (chart, &(lxw_chart_line){ .none = LXW_TRUE });
  style_axis (chart->x_axis, columnar ? NULL : x,
              width / (timed && plots_on_dates (plan) ? 130 : 45), timed ? 1 : 0);
  style_axis (chart->y_axis, columnar ? NULL : y, 6, 0);
  chart_axis_set_line (chart->y_axis, &(lxw_chart_line){ .none = LXW_TRUE });
  chart_axis_major_gridlines_set_line (
      chart->y_axis,
      &(lxw_chart_line){ .color = drv_colour_get_rgb (DRV_COLOUR_GRID, FALSE), .width = 0.5F });
  if (timed && plots_on_dates (plan))
    chart_axis_set_num_format (chart->x_axis, C_ ("spreadsheet", "yyyy-mm-dd"));
  if (columnar)
    chart_set_series_gap (chart, 15);
  if (columnar && timed)
    chart_axis_set_interval_unit (chart->x_axis,
                                  (uint16_t) CLAMP (plan->result->n * 70 / width, 1, 30000));
  if (columnar && !timed)
    chart_axis_set_num_format (chart->x_axis, x[1] - x[0] > 9   ? "0"
                                              : x[1] - x[0] > 2 ? "0.0"
                                                                : "0.000");
  if (panel->x_label != NULL) {
    chart_axis_set_name (chart->x_axis, x_label);
    chart_axis_set_name_font (chart->x_axis,
                              &(lxw_chart_font){ .size = 9, .bold = LXW_EXPLICIT_FALSE });
  }
}

static void
insert_panel (Plan *plan,
              const DrvPanel *panel,
              lxw_worksheet *sheet,
              int row,
              int left,
              int width,
              int n_rows)
{
  enum {
    DEFAULT_WIDTH = 480,
    DEFAULT_HEIGHT = 288,
    MAX_SERIES = 250
  };
  int16_t unlisted[MAX_SERIES + 3];
  lxw_chart *chart = NULL;
  int n_series = 0, n_unlisted = 0;

  for (guint i = 0; i < panel->layers->len && n_series < MAX_SERIES; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];
    const DrvColumn *columns[3];

    if (!is_wanted (panel, layer))
      continue;
    if (chart == NULL)
      chart = workbook_add_chart (plan->book->workbook,
                                  has_columns (panel) ? LXW_CHART_COLUMN_STACKED
                                                      : LXW_CHART_SCATTER_STRAIGHT_WITH_MARKERS);
    resolve (plan, panel, layer, columns);
    for (int j = 1; j < 3 && columns[j] != NULL; j++, n_series++) {
      style_series (bind_series (plan, chart, columns[0], columns[j], layer->label), layer, width);
      if (layer->label == NULL || j > 1)
        unlisted[n_unlisted++] = (int16_t) n_series;
    }
  }
  if (chart == NULL)
    return;
  style_chart (plan, chart, panel, width);
  unlisted[n_unlisted] = -1;
  chart_legend_set_position (chart, n_unlisted == n_series ? LXW_CHART_LEGEND_NONE
                                                           : LXW_CHART_LEGEND_BOTTOM);
  chart_legend_set_font (chart, &(lxw_chart_font){ .size = 9 });
  if (n_unlisted > 0 && n_unlisted < n_series)
    chart_legend_delete_series (chart, unlisted);
  worksheet_insert_chart_opt (
      sheet, row, 0, chart,
      &(lxw_chart_options){ .x_offset = left,
                            .x_scale = (double) width / DEFAULT_WIDTH,
                            .y_scale = (double) n_rows * ROW_PIXELS / DEFAULT_HEIGHT });
}

static void
fill_charts_sheet (Plan *plan, GPtrArray *panels, GPtrArray *owners, lxw_worksheet *sheet)
{
  g_autoptr (GArray) breaks = g_array_new (TRUE, TRUE, sizeof (lxw_row_t));
  const DrvChart *previous = NULL;
  int row = 0, page_start = 0, column = 0, n_rows = 0;

  worksheet_gridlines (sheet, LXW_HIDE_ALL_GRIDLINES);
  worksheet_set_column_pixels (sheet, 0, 0, PAGE_PIXELS, NULL);
  for (guint i = 0; i < panels->len; i++) {
    const DrvChart *chart = owners->pdata[i];
    const DrvPanel *panel = panels->pdata[i];
    int across = chart->n_columns > 4 || chart->panels->len % 9 == 0 ? MIN (chart->n_columns, 3)
                                                                     : MIN (chart->n_columns, 2);

    if (chart != previous || column == across) {
      lxw_row_t start = row += n_rows;

      n_rows = across == 1 && (panel->weight > 1 || chart->panels->len == 1) ? 14 : 10;
      /* A native chart cannot tie its axes, so a square panel gets a frame of about that shape. */
      if (panel->square)
        n_rows = 21;
      column = 0;
      if (row + n_rows + 2 - page_start > PAGE_ROWS) {
        g_array_append_val (breaks, start);
        page_start = row;
      }
      if (chart != previous) {
        drv_book_write_text (plan->book, sheet, row + (row > 0), 0, chart->title,
                             DRV_STYLE_SECTION);
        row += 1 + (row > 0);
      }
    }
    insert_panel (plan, panel, sheet, row, column++ * PAGE_PIXELS / across, PAGE_PIXELS / across,
                  n_rows);
    previous = chart;
  }
  worksheet_print_area (sheet, 0, 0, row + n_rows, 0);
  if (breaks->len > 0)
    worksheet_set_h_pagebreaks (sheet, (lxw_row_t *) breaks->data);
}

void
drv_workbook_write_charts (DrvBook *book,
                           const DrvResult *result,
                           const char *prefix,
                           lxw_worksheet *summary,
                           int summary_row,
                           lxw_worksheet *charts)
{
  g_autoptr (GHashTable) derived = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) owned = g_ptr_array_new_with_free_func (free_derived);
  g_autoptr (GPtrArray) unplaced = g_ptr_array_new ();
  g_autoptr (GPtrArray) panels = g_ptr_array_new ();
  g_autoptr (GPtrArray) owners = g_ptr_array_new ();
  Plan plan = { book, result, derived, owned, unplaced };

  for (guint i = 0; i < DRV_N_PAGES * result->charts->len; i++) {
    DrvChart *chart = result->charts->pdata[i % result->charts->len];

    for (guint p = 0; p < chart->panels->len && chart->page == i / result->charts->len &&
                      panels->len < (charts ? MAX_PANELS : 1);
         p++) {
      g_ptr_array_add (panels, chart->panels->pdata[p]);
      g_ptr_array_add (owners, chart);
      plan_panel (&plan, chart->panels->pdata[p]);
    }
  }
  if (unplaced->len > 0)
    drv_book_write_columns (book, drv_book_add_sheet (book, prefix, _ ("Chart data"), TRUE),
                            unplaced);
  if (panels->len > 0 && summary != NULL)
    insert_panel (&plan, panels->pdata[0], summary, summary_row, 0, PAGE_PIXELS - 20,
                  DRV_SUMMARY_CHART_ROWS);
  if (charts != NULL)
    fill_charts_sheet (&plan, panels, owners, charts);
  for (guint i = 0; i < owned->len; i++)
    g_hash_table_remove (book->places, owned->pdata[i]);
}
