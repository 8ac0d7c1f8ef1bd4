/* Where a result's charts go: the leading one on its summary, and all of them on printed pages. */
#include "report/drv-native-chart.h"
#include "report/drv-workbook-private.h"

#define ROW_PIXELS 20
#define PAGE_PIXELS 660
#define PAGE_COLUMNS 11
#define PAGE_ROWS 48
#define MAX_PANELS 150

typedef struct {
  DrvChartData *data;
  lxw_worksheet *sheet;
  int row, page_start;
  GArray *breaks;
} Layout;

typedef struct {
  int row, left, width, n_rows;
} Box;

static void
insert_chart (lxw_worksheet *sheet, lxw_chart *native, Box box)
{
  enum {
    DEFAULT_WIDTH = 480,
    DEFAULT_HEIGHT = 288
  };

  if (native != NULL)
    worksheet_insert_chart_opt (
        sheet, box.row, 0, native,
        &(lxw_chart_options){ .x_offset = box.left,
                              .x_scale = (double) box.width / DEFAULT_WIDTH,
                              .y_scale = (double) box.n_rows * ROW_PIXELS / DEFAULT_HEIGHT });
}

/* A native chart cannot tie its axes, so a square panel gets a frame that leaves about a square. */
static void
place_panel (DrvChartData *data,
             const DrvChart *chart,
             const DrvPanel *panel,
             const char *title,
             lxw_worksheet *sheet,
             Box box)
{
  int height = box.n_rows * ROW_PIXELS;

  if (panel->square)
    box.width = MIN (box.width, height - drv_native_chart_measure_trim (chart, panel) +
                                    DRV_NATIVE_CHART_SIDES);
  insert_chart (sheet, drv_native_chart_new (data, chart, panel, title, box.width, height), box);
}

/* A grid keeps its shape while its panels stay legible. */
static int
count_across (const DrvChart *chart)
{
  const DrvPanel *first = chart->panels->pdata[0];
  int most = !drv_panel_is_timed (first) ? 4 : drv_panel_is_columnar (first) ? 1 : 2;

  return chart->n_columns <= most ? chart->n_columns : MIN (most, 3);
}

static int
count_rows (const DrvChart *chart, guint first, guint end)
{
  int across = count_across (chart), n_rows = 0;

  for (guint i = first; i < end; i++) {
    const DrvPanel *panel = chart->panels->pdata[i];
    int plot = panel->square             ? PAGE_PIXELS / MAX (across, 2) - DRV_NATIVE_CHART_SIDES
               : chart->panels->len == 1 ? 180
               : across > 1              ? 120
               : panel->weight > 1       ? 160
                                         : 100;

    n_rows = MAX (n_rows, (plot + drv_native_chart_measure_trim (chart, panel) + ROW_PIXELS / 2) /
                              ROW_PIXELS);
  }
  return n_rows;
}

static void
make_room (Layout *layout, int n_rows)
{
  lxw_row_t start = layout->row;

  if (layout->row + n_rows - layout->page_start <= PAGE_ROWS)
    return;
  g_array_append_val (layout->breaks, start);
  layout->page_start = layout->row;
}

static void
lay_out_chart (Layout *layout, const DrvChart *chart, guint n_panels)
{
  int across = count_across (chart), width = PAGE_PIXELS / across;

  for (guint first = 0; first < n_panels; first += across) {
    guint end = MIN (first + across, n_panels);
    int n_rows = count_rows (chart, first, end);

    make_room (layout, n_rows + (first == 0));
    if (first == 0)
      drv_book_write_text (layout->data->book, layout->sheet, layout->row++, 0, chart->title,
                           DRV_STYLE_SECTION);
    for (guint i = first; i < end; i++) {
      const DrvPanel *panel = chart->panels->pdata[i];

      place_panel (layout->data, chart, panel, panel->title, layout->sheet,
                   (Box){ layout->row, (int) (i - first) * width, width, n_rows });
    }
    layout->row += n_rows;
  }
  layout->row++;
}

/* Page by page, as the window has them. */
static GPtrArray *
list_charts (const DrvResult *result)
{
  GPtrArray *charts = g_ptr_array_new ();

  for (DrvPage page = DRV_PAGE_CHARTS; page < DRV_N_PAGES; page++) {
    for (guint i = 0; i < result->charts->len; i++) {
      DrvChart *chart = result->charts->pdata[i];

      if (chart->page == page && chart->panels->len > 0)
        g_ptr_array_add (charts, chart);
    }
  }
  return charts;
}

/* Each chart gets its share of the panels, so that a large grid does not crowd out the rest. */
static guint
count_panels (const GPtrArray *charts, const DrvChart *chart)
{
  guint total = 0;

  for (guint i = 0; i < charts->len; i++)
    total += ((DrvChart *) charts->pdata[i])->panels->len;
  return total <= MAX_PANELS
             ? chart->panels->len
             : MIN (chart->panels->len, MAX (MAX_PANELS / charts->len, (guint) chart->n_columns));
}

static void
fill_sheet (DrvChartData *data, const GPtrArray *charts, lxw_worksheet *sheet)
{
  g_autoptr (GArray) breaks = g_array_new (TRUE, TRUE, sizeof (lxw_row_t));
  Layout layout = { data, sheet, .breaks = breaks };

  worksheet_gridlines (sheet, LXW_HIDE_ALL_GRIDLINES);
  worksheet_set_column_pixels (sheet, 0, PAGE_COLUMNS - 1, PAGE_PIXELS / PAGE_COLUMNS, NULL);
  for (guint i = 0; i < charts->len; i++) {
    const DrvChart *chart = charts->pdata[i];
    guint n_panels = count_panels (charts, chart);

    lay_out_chart (&layout, chart, n_panels);
    if (n_panels < chart->panels->len) {
      drv_book_write_text (data->book, sheet, layout.row++ - 1, 0,
                           _ ("The PDF report has the rest of this chart."), DRV_STYLE_FAINT);
    }
  }
  worksheet_print_area (sheet, 0, 0, MAX (layout.row - 2, 0), PAGE_COLUMNS - 1);
  if (breaks->len > 0)
    worksheet_set_h_pagebreaks (sheet, (lxw_row_t *) breaks->data);
}

/* Away from its grid, a panel needs the grid's title too. */
static void
place_leader (DrvChartData *data, const DrvChart *chart, lxw_worksheet *summary)
{
  const DrvPanel *panel = chart->panels->pdata[0];
  g_autofree char *title = chart->n_columns > 1
                               ? g_strconcat (chart->title, ": ", panel->title, NULL)
                               : g_strdup (panel->title);

  place_panel (data, chart, panel, title, summary,
               (Box){ DRV_SUMMARY_CHART_ROW, 0, PAGE_PIXELS, DRV_SUMMARY_CHART_ROWS });
}

void
drv_workbook_write_charts (DrvBook *book,
                           const DrvResult *result,
                           const char *prefix,
                           lxw_worksheet *summary,
                           lxw_worksheet *sheet)
{
  g_autoptr (DrvChartData) data = drv_chart_data_new (book, result);
  g_autoptr (GPtrArray) charts = list_charts (result);

  if (charts->len == 0)
    return;
  drv_chart_data_add (data, ((DrvChart *) charts->pdata[0])->panels->pdata[0]);
  for (guint i = 0; i < charts->len && sheet != NULL; i++) {
    const DrvChart *chart = charts->pdata[i];

    for (guint p = 0; p < count_panels (charts, chart); p++)
      drv_chart_data_add (data, chart->panels->pdata[p]);
  }

  lxw_worksheet *cells = drv_chart_data_write (data, prefix);
  /* A batch has tabs enough. */
  if (cells != NULL && sheet == NULL)
    worksheet_hide (cells);
  if (summary != NULL)
    place_leader (data, charts->pdata[0], summary);
  if (sheet != NULL)
    fill_sheet (data, charts, sheet);
}
