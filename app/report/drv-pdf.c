#include "report/drv-pdf.h"

#include <cairo-pdf.h>

#include "chart/drv-ink.h"
#include "chart/drv-plot-export.h"
#include "project/drv-files.h"
#include "report/drv-tabulate.h"

/* A4, in the charts' pixels, each three quarters of a point. */
#define POINTS_PER_PIXEL 0.75
#define PAGE_WIDTH 793.7
#define PAGE_HEIGHT 1122.5
#define MARGIN 64.0
#define WIDTH (PAGE_WIDTH - 2 * MARGIN)
#define BOTTOM (PAGE_HEIGHT - MARGIN - 10)
#define ROW_HEIGHT 19
#define CELL_GAP 16
#define LEAST_TEXT_WIDTH 270
#define MAX_ROWS 200
#define DIGITS 6

typedef struct {
  cairo_t *cr;
  DrvInk ink;
  const char *title;
  double y;
  int page;
} Paper;

static void
finish_page (Paper *paper)
{
  g_autofree char *number = g_strdup_printf ("%d", ++paper->page);

  drv_ink_use (&paper->ink, paper->cr, DRV_COLOUR_FAINT_TEXT, 1);
  drv_ink_set_text (&paper->ink, paper->title, FALSE, WIDTH - 60);
  drv_ink_show (&paper->ink, paper->cr, MARGIN, PAGE_HEIGHT - 0.7 * MARGIN, 0);
  drv_ink_set_text (&paper->ink, number, FALSE, 0);
  drv_ink_show (&paper->ink, paper->cr, MARGIN + WIDTH, PAGE_HEIGHT - 0.7 * MARGIN, 1);
  cairo_show_page (paper->cr);
  paper->y = MARGIN;
}

/* TRUE if that took a new page. */
static gboolean
make_room (Paper *paper, double height)
{
  gboolean turns = paper->y + height > BOTTOM && paper->y > MARGIN;

  if (turns)
    finish_page (paper);
  return turns;
}

/* Wrapped, and bold if it is larger than the body. */
static void
add_text (Paper *paper, const char *text, double pixels, int colour)
{
  PangoLayout *layout = pango_layout_new (pango_layout_get_context (paper->ink.layout));
  g_autoptr (PangoFontDescription) font = pango_font_description_new ();

  pango_font_description_set_absolute_size (font, pixels * PANGO_SCALE);
  pango_font_description_set_weight (font, pixels > 13 ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, (int) WIDTH * PANGO_SCALE);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_text (layout, text, -1);
  for (GSList *line = pango_layout_get_lines_readonly (layout); line != NULL; line = line->next) {
    make_room (paper, 1.4 * pixels);
    drv_ink_use (&paper->ink, paper->cr, colour, 1);
    cairo_move_to (paper->cr, MARGIN, paper->y + pixels);
    pango_cairo_show_layout_line (paper->cr, line->data);
    paper->y += 1.4 * pixels;
  }
  cairo_new_path (paper->cr);
  paper->y += 4;
  g_object_unref (layout);
}

/* Kept with `following` pixels of what it heads. */
static void
add_heading (Paper *paper, const char *text, double following)
{
  if (!make_room (paper, 38 + following))
    paper->y += 14;
  add_text (paper, text, 14.5, DRV_COLOUR_TEXT);
}

static void
add_chart (Paper *paper, const DrvChart *chart)
{
  /* A wide grid is drawn large and shrunk. */
  double shrink = fmin (1, WIDTH / (150.0 * chart->n_columns));
  double height =
      fmin (shrink * drv_plot_measure (chart, WIDTH / shrink, 1, NULL), BOTTOM - MARGIN - 40);
  g_autoptr (DrvPlot) plot =
      drv_plot_new (chart, &(DrvPlotView){ 0 }, WIDTH / shrink, height / shrink);

  add_heading (paper, chart->title, height);
  cairo_save (paper->cr);
  cairo_translate (paper->cr, MARGIN, paper->y - 6);
  cairo_scale (paper->cr, shrink, shrink);
  drv_plot_draw (plot, paper->cr);
  cairo_restore (paper->cr);
  paper->y += height - 6;
}

/* Row −1 is the heading. Returns the text's width. */
static double
take_cell (Paper *paper, const DrvTable *table, int row, guint j, double room)
{
  const DrvColumn *column = table->columns->pdata[j];
  g_autofree char *text = row < 0
                              ? g_strdup (column->label)
                              : drv_column_display (column, table->result->frequency, row, DIGITS);

  return drv_ink_set_text (&paper->ink, text, row < 0 || row == table->chosen_row, room);
}

/* The first column, and those from `first` to `end`. */
static void
add_row (Paper *paper, const DrvTable *table, int row, const double *widths, guint first, guint end)
{
  double x = MARGIN;

  drv_ink_use (&paper->ink, paper->cr, DRV_COLOUR_TEXT, 1);
  for (guint j = 0; j < end; j = MAX (j + 1, first)) {
    gboolean numeric = ((DrvColumn *) table->columns->pdata[j])->type < DRV_COLUMN_DATE;

    take_cell (paper, table, row, j, widths[j] + 1);
    drv_ink_show (&paper->ink, paper->cr, numeric ? x + widths[j] : x, paper->y + ROW_HEIGHT / 2.0,
                  numeric);
    x += widths[j] + CELL_GAP;
  }
  paper->y += ROW_HEIGHT;
  drv_ink_use (&paper->ink, paper->cr, row < 0 ? DRV_COLOUR_GUIDE : DRV_COLOUR_GRID, 1);
  cairo_rectangle (paper->cr, MARGIN, paper->y, x - CELL_GAP - MARGIN, 0.7);
  cairo_fill (paper->cr);
}

/* A column of long text may have whatever the others leave. */
static double *
measure_columns (Paper *paper, const DrvTable *table, int n_rows)
{
  guint n_columns = table->columns->len;
  double *widths = drv_doubles_new (n_columns, 50), spare = WIDTH + CELL_GAP;

  for (guint j = 0; j < n_columns; j++) {
    for (int row = -1; row < n_rows; row++)
      widths[j] = fmax (widths[j], take_cell (paper, table, row, j, WIDTH));
    spare -= fmin (widths[j], LEAST_TEXT_WIDTH) + CELL_GAP;
  }
  for (guint j = 0; j < n_columns; j++) {
    double extra = fmin (widths[j] - LEAST_TEXT_WIDTH, fmax (spare - 1, 0));

    widths[j] = LEAST_TEXT_WIDTH + extra;
    spare -= fmax (extra, 0);
  }
  return widths;
}

/* Columns that do not fit go on below, beside the first one again. */
static void
add_table (Paper *paper, const DrvTable *table)
{
  guint n_columns = table->columns->len;
  int n_rows = MIN (table->n_rows, MAX_ROWS);
  g_autofree double *widths = measure_columns (paper, table, n_rows);

  add_heading (paper, table->title, 40 + ROW_HEIGHT * MIN (n_rows + 1, 8));
  if (table->caption != NULL)
    add_text (paper, table->caption, 12, DRV_COLOUR_TEXT);
  for (guint first = 1, end; first < MAX (n_columns, 2) && n_columns > 0;
       first = MAX (end, first + 1)) {
    double used = widths[0];

    for (end = first; end < n_columns && (end == first || used + CELL_GAP + widths[end] <= WIDTH);
         end++)
      used += CELL_GAP + widths[end];
    for (int row = 0; row < n_rows; row++) {
      if (make_room (paper, 2 * ROW_HEIGHT) || row == 0)
        add_row (paper, table, -1, widths, first, end);
      add_row (paper, table, row, widths, first, end);
    }
    paper->y += 8;
  }
  if (n_rows < table->n_rows)
    add_text (paper, _ ("The workbook has the rest of this table."), 12, DRV_COLOUR_FAINT_TEXT);
}

static void
add_charts (Paper *paper, const DrvResult *result, DrvPage page)
{
  for (guint i = 0; i < result->charts->len; i++)
    if (((DrvChart *) result->charts->pdata[i])->page == page)
      add_chart (paper, result->charts->pdata[i]);
}

static void
add_tables (Paper *paper, const DrvResult *result, DrvPage page)
{
  for (guint i = 0; i < result->tables->len; i++) {
    const DrvTable *table = result->tables->pdata[i];

    if (table->page == page && !table->folded)
      add_table (paper, table);
  }
}

/* Listed in the reader's side bar too. */
static void
add_part (Paper *paper, const char *title)
{
  g_autofree char *link = g_strdup_printf ("page=%d", paper->page + 1);

  cairo_pdf_surface_add_outline (cairo_get_target (paper->cr), CAIRO_PDF_OUTLINE_ROOT, title, link,
                                 0);
  add_text (paper, title, 19, DRV_COLOUR_SERIES);
}

static void
add_settings (Paper *paper, const DrvSpec *spec)
{
  add_heading (paper, _ ("Settings"), 40);
  for (const DrvOption *option = drv_spec_get_model (spec)->options; option->name != NULL;
       option++) {
    g_autofree char *value = drv_spec_describe (spec, option);
    g_autofree char *line =
        g_strconcat (_ (option->label), strchr (value, '\n') ? ":\n" : ": ", value, NULL);

    if (drv_spec_is_set (spec, option->name))
      add_text (paper, line, 12, DRV_COLOUR_TEXT);
  }
}

static void
add_analysis (Paper *paper, const DrvAnalysis *analysis, const DrvOutcome *outcome)
{
  const DrvResult *result = outcome->result;
  g_autofree char *title = drv_analysis_dup_title (analysis);

  add_part (paper, title);
  if (result == NULL) {
    add_text (paper, outcome->error->message, 12, DRV_COLOUR_SERIES + 1);
    return;
  }

  g_autofree char *sample = drv_result_describe_sample (result);
  g_autofree char *bands = drv_result_describe_bands (result);
  g_autoptr (DrvResult) tabulated = drv_result_tabulate (result);

  if (analysis->name != NULL)
    add_text (paper, _ (result->model->label), 12, DRV_COLOUR_FAINT_TEXT);
  add_text (paper, sample, 12, DRV_COLOUR_FAINT_TEXT);
  if (bands != NULL)
    add_text (paper, bands, 12, DRV_COLOUR_FAINT_TEXT);
  if (result->equation != NULL)
    add_text (paper, result->equation, 12, DRV_COLOUR_TEXT);
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    if (i == 0)
      add_heading (paper, _ ("Findings"), 20);
    add_text (paper, note->text, 12,
              note->level == DRV_NOTE_WARNING ? DRV_COLOUR_SERIES + 1 : DRV_COLOUR_TEXT);
  }
  for (DrvPage page = DRV_PAGE_CHARTS; page < DRV_N_PAGES; page++) {
    if (!result->tables_lead)
      add_tables (paper, tabulated, page);
    add_charts (paper, result, page);
    add_tables (paper, result, page);
    if (result->tables_lead)
      add_tables (paper, tabulated, page);
  }
  add_settings (paper, analysis->spec);
}

gboolean
drv_pdf_write (const DrvBundle *bundle,
               const char *title,
               const char *path,
               GCancellable *cancellable,
               GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  cairo_surface_t *surface = cairo_pdf_surface_create_for_stream (
      drv_cairo_append, bytes, PAGE_WIDTH * POINTS_PER_PIXEL, PAGE_HEIGHT * POINTS_PER_PIXEL);
  Paper paper = { cairo_create (surface), .title = title, .y = MARGIN };

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Deriva " DRV_VERSION);
  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_TITLE, title);
  cairo_scale (paper.cr, POINTS_PER_PIXEL, POINTS_PER_PIXEL);
  drv_ink_init (&paper.ink, FALSE, 1);
  add_text (&paper, title, 25, DRV_COLOUR_TEXT);
  for (int i = 0; i < bundle->count && !g_cancellable_is_cancelled (cancellable); i++) {
    if (i > 0)
      finish_page (&paper);
    add_analysis (&paper, drv_bundle_get_analysis (bundle, i), &bundle->outcomes[i]);
  }
  if (bundle->comparison != NULL) {
    finish_page (&paper);
    add_part (&paper, _ ("Comparison"));
    add_tables (&paper, bundle->comparison, DRV_PAGE_CHARTS);
    add_charts (&paper, bundle->comparison, DRV_PAGE_CHARTS);
  }
  finish_page (&paper);

  cairo_status_t status = cairo_status (paper.cr);
  drv_ink_clear (&paper.ink);
  cairo_destroy (paper.cr);
  cairo_surface_destroy (surface);
  if (status != CAIRO_STATUS_SUCCESS)
    return drv_fail (error, NULL, _ ("The chart could not be drawn: %s."),
                     cairo_status_to_string (status));
  return !g_cancellable_set_error_if_cancelled (cancellable, error) &&
         drv_document_check_target (bundle->document, path, error) &&
         drv_files_replace (path, bytes->data, bytes->len, error);
}
