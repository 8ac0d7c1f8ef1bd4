#include "report/drv-workbook.h"

#include <glib/gstdio.h>
#include <locale.h>

#include "project/drv-files.h"
#include "report/drv-workbook-private.h"

/* Beyond this many analyses of one model, or of several, each has only its summary, series and
 * forecast. */
#define MAX_FULL_ALIKE 8
#define MAX_FULL_REPORTS 24
/* Beyond this many cells, rows go straight to disk. That takes an open file for each sheet. */
#define MAX_CELLS_IN_MEMORY 1e6
#define MAX_STREAMED_REPORTS 40
#define PROJECT_PIECE 30000
#define CAPTION_WIDTH 70

static lxw_worksheet *
write_table (DrvBook *book, const DrvTable *table, const char *prefix)
{
  lxw_worksheet *sheet = drv_book_add_sheet (book, prefix, table->title, FALSE);
  int row = drv_book_write_columns (book, sheet, table->columns, NULL) + 1, across = 0;
  double width = 0;

  if (table->caption == NULL)
    return sheet;
  for (; width < CAPTION_WIDTH; across++) {
    const DrvColumn *column =
        across < (int) table->columns->len ? table->columns->pdata[across] : NULL;

    width += column ? drv_book_measure_column (column, column->label) : LXW_DEF_COL_WIDTH;
  }
  drv_book_set_lines (sheet, row, drv_book_count_lines (table->caption, width));
  drv_book_write_merged (book, sheet, row, 0, across - 1, table->caption, DRV_STYLE_PROSE);
  return sheet;
}

static lxw_worksheet *
write_components (DrvBook *book, const DrvResult *result, const char *prefix)
{
  lxw_worksheet *sheet = drv_book_add_sheet (book, prefix, _ ("Components"), FALSE);
  g_autoptr (GPtrArray) columns = g_ptr_array_new ();

  g_ptr_array_add (columns, (gpointer) result->dates);
  if (result->observed != NULL)
    g_ptr_array_add (columns, (gpointer) result->observed);
  g_ptr_array_extend (columns, result->series, NULL, NULL);
  drv_book_write_columns (book, sheet, columns, NULL);
  return sheet;
}

static void
add_entry (GArray *contents, lxw_worksheet *sheet, const char *title, const char *caption)
{
  g_array_append_vals (contents, &(DrvEntry){ sheet, title, caption }, 1);
}

static gboolean
reports_in_full (const DrvBundle *bundle)
{
  const DrvModel *model = drv_spec_get_model (drv_bundle_get_analysis (bundle, 0)->spec);

  for (int i = 1; i < bundle->count && bundle->count <= MAX_FULL_REPORTS; i++)
    if (drv_spec_get_model (drv_bundle_get_analysis (bundle, i)->spec) != model)
      return TRUE;
  return bundle->count <= MAX_FULL_ALIKE;
}

/* Returns its summary. */
static lxw_worksheet *
write_analysis (DrvBook *book, const DrvBundle *bundle, int index)
{
  const DrvAnalysis *analysis = drv_bundle_get_analysis (bundle, index);
  const DrvResult *result = bundle->outcomes[index].result;
  gboolean full = reports_in_full (bundle);
  g_autofree char *prefix = bundle->count > 1 ? g_strdup_printf ("%d ", index + 1) : g_strdup ("");
  g_autoptr (GArray) contents = g_array_new (FALSE, FALSE, sizeof (DrvEntry));
  lxw_worksheet *summary = drv_book_add_sheet (
      book, prefix, bundle->count > 1 && analysis->name ? analysis->name : _ ("Summary"), FALSE);
  lxw_worksheet *charts = NULL;

  if (full && result->charts->len > 0) {
    charts = drv_book_add_sheet (book, prefix, _ ("Charts"), FALSE);
    add_entry (contents, charts, _ ("Charts"),
               _ ("The charts are drawn from the cells of this workbook."));
  }
  add_entry (contents, write_components (book, result, prefix), _ ("Components"),
             _ ("The series and what the model makes of it, date by date."));
  for (guint i = 0; i < result->tables->len; i++) {
    const DrvTable *table = result->tables->pdata[i];

    if (table->page == DRV_PAGE_FORECAST && (full || !table->folded))
      add_entry (contents, write_table (book, table, prefix), table->title, table->caption);
  }
  for (guint i = 0; i < result->tables->len && full; i++) {
    const DrvTable *table = result->tables->pdata[i];

    if (table->page != DRV_PAGE_FORECAST)
      add_entry (contents, write_table (book, table, prefix), table->title, table->caption);
  }
  drv_workbook_write_summary (book, summary, analysis, result, contents);
  drv_workbook_write_charts (book, result, prefix, summary, charts);
  return summary;
}

static void
write_analyses (DrvBook *book, const DrvBundle *bundle)
{
  gboolean listed = bundle->count > 1 || (bundle->count == 1 && bundle->outcomes[0].result == NULL);
  lxw_worksheet *overview = listed ? drv_book_add_sheet (book, "", _ ("Overview"), TRUE) : NULL;
  g_autofree lxw_worksheet **summaries = g_new0 (lxw_worksheet *, bundle->count + 1);

  if (bundle->comparison != NULL)
    drv_workbook_write_comparison (book, bundle->comparison);
  for (int i = 0; i < bundle->count && !g_cancellable_is_cancelled (book->cancellable); i++)
    if (bundle->outcomes[i].result != NULL)
      summaries[i] = write_analysis (book, bundle, i);
  if (overview != NULL)
    drv_workbook_write_overview (book, overview, bundle, summaries);
}

static void
write_data (DrvBook *book, const DrvDataset *data)
{
  int count = drv_dataset_get_n_variables (data);
  g_autofree DrvColumn *views = g_new (DrvColumn, count + 1);
  g_autofree double *ticks = drv_doubles_new (data->n_rows, 0);
  g_autoptr (GPtrArray) columns = g_ptr_array_new ();

  for (int t = 0; t < data->n_rows; t++)
    ticks[t] = data->ticks[t];
  views[0] = (DrvColumn){ NULL, _ ("Date"), DRV_COLUMN_DATE, data->n_rows, ticks };
  for (int i = 0; i < count; i++) {
    const DrvVariable *variable = drv_dataset_get_variable (data, i);

    views[i + 1] =
        (DrvColumn){ NULL, variable->name, DRV_COLUMN_NUMBER, data->n_rows, variable->values };
  }
  for (int i = 0; i <= count; i++)
    g_ptr_array_add (columns, &views[i]);
  drv_book_write_columns (book, drv_book_add_sheet (book, "", _ ("Data"), FALSE), columns, NULL);
}

/* Without the path of its source, which is no business of whoever the workbook is sent to. */
static void
embed_project (DrvBook *book, const DrvDocument *document)
{
  g_autoptr (DrvDocument) portable = drv_document_new (document->dataset, NULL, NULL);

  for (guint i = 0; i < document->analyses->len; i++) {
    const DrvAnalysis *analysis = document->analyses->pdata[i];

    drv_document_add_analysis (portable, analysis->name, analysis->spec);
  }

  g_autofree char *json = g_strdelimit (drv_document_to_json (portable), "\n", ' ');
  lxw_worksheet *sheet = drv_book_add_sheet (book, "", "_deriva", FALSE);
  g_autoptr (GString) piece = g_string_new (NULL);
  gboolean quoted = FALSE, escaped = FALSE;
  int row = 0;

  worksheet_hide (sheet);
  /* JSON's own escapes keep out whatever a spreadsheet might trim or unescape. */
  for (const char *s = json; *s != '\0'; s = g_utf8_next_char (s)) {
    gunichar c = g_utf8_get_char (s);

    if (quoted && (c == ' ' || c == '_' || c == 0xfffe || c == 0xffff))
      g_string_append_printf (piece, "\\u%04x", c);
    else if (c != ' ')
      g_string_append_unichar (piece, c);
    quoted ^= c == '"' && !escaped;
    escaped = c == '\\' && !escaped;
    if (piece->len >= PROJECT_PIECE) {
      worksheet_write_string (sheet, row++, 0, piece->str, NULL);
      g_string_truncate (piece, 0);
    }
  }
  worksheet_write_string (sheet, row, 0, piece->str, NULL);
}

static gboolean
is_large (const DrvBundle *bundle)
{
  const DrvDataset *data = bundle->document->dataset;
  double cells = (double) data->n_rows * drv_dataset_get_n_variables (data);

  for (int i = 0; i < bundle->count; i++)
    if (bundle->outcomes[i].result != NULL)
      cells += (double) bundle->outcomes[i].result->n * bundle->outcomes[i].result->series->len;
  return cells > MAX_CELLS_IN_MEMORY && bundle->count <= MAX_STREAMED_REPORTS;
}

static gboolean
assemble (const DrvBundle *bundle, const char *path, const char *folder, GCancellable *cancellable)
{
  DrvBook book;

  if (!drv_book_open (&book, path, folder, bundle->document->dataset->frequency, is_large (bundle)))
    return FALSE;
  book.cancellable = cancellable;
  write_analyses (&book, bundle);
  write_data (&book, bundle->document->dataset);
  drv_workbook_write_settings (&book, bundle);
  embed_project (&book, bundle->document);
  return drv_book_close (&book) == LXW_NO_ERROR;
}

/* libxlsxwriter prints numbers with printf, and would write "1,5" into the XML. */
static gboolean
assemble_with_points (const DrvBundle *bundle,
                      const char *path,
                      const char *folder,
                      GCancellable *cancellable)
{
  locale_t points = newlocale (LC_NUMERIC_MASK, "C", duplocale (LC_GLOBAL_LOCALE));

  if (points == (locale_t) 0)
    return FALSE;

  locale_t before = uselocale (points);
  gboolean assembled = assemble (bundle, path, folder, cancellable);

  uselocale (before);
  freelocale (points);
  return assembled;
}

gboolean
drv_workbook_write (const DrvBundle *bundle,
                    const char *path,
                    GCancellable *cancellable,
                    GError **error)
{
  const DrvDataset *data = bundle->document->dataset;

  if (!drv_document_check_target (bundle->document, path, error))
    return FALSE;
  if (data->n_rows >= LXW_ROW_MAX || drv_dataset_get_n_variables (data) >= LXW_COL_MAX)
    return drv_fail (
        error, NULL,
        _ ("With its heading and dates, the data is too large for a workbook’s sheet."));

  g_autofree char *folder = g_dir_make_tmp ("deriva-XXXXXX", error);
  if (folder == NULL)
    return FALSE;

  g_autofree char *draft = g_build_filename (folder, "draft.xlsx", NULL);
  g_autoptr (GFile) file = g_file_new_for_path (draft);
  g_autoptr (GBytes) bytes = assemble_with_points (bundle, draft, folder, cancellable)
                                 ? g_file_load_bytes (file, NULL, NULL, NULL)
                                 : NULL;

  g_unlink (draft);
  g_rmdir (folder);
  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return FALSE;
  if (bytes == NULL || !drv_xlsx_is_whole (bytes))
    return drv_fail (
        error, NULL,
        _ ("The workbook could not be put together. Is the disk that holds “%s” full?"),
        g_get_tmp_dir ());
  return drv_files_replace (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}
