/* The sheets that set several analyses side by side. */
#include "report/drv-cursor.h"
#include "report/drv-workbook-private.h"

#define MAX_OVERVIEW_PARAMS 40
/* In characters. */
#define LEAST_TITLE_WIDTH 16
#define MOST_TITLE_WIDTH 70
#define SAMPLE_WIDTH 36
#define REMARKS_WIDTH 50

/* The parameters that every fitted analysis has. */
static GPtrArray *
find_shared_params (const DrvBundle *bundle)
{
  GPtrArray *shared = NULL;

  for (int i = 0; i < bundle->count; i++) {
    const DrvResult *result = bundle->outcomes[i].result;

    if (result != NULL && shared == NULL) {
      shared = g_ptr_array_new ();
      g_ptr_array_extend (shared, result->params, NULL, NULL);
    }
    for (int j = result ? (int) shared->len - 1 : -1; j >= 0; j--)
      if (j >= MAX_OVERVIEW_PARAMS ||
          !drv_result_find_param (result, ((DrvParam *) shared->pdata[j])->name))
        g_ptr_array_remove_index (shared, j);
  }
  return shared ? shared : g_ptr_array_new ();
}

static char *
describe_outcome (const DrvOutcome *outcome)
{
  if (outcome->result == NULL)
    return g_strdup (outcome->error->message);

  GString *text = g_string_new (NULL);
  for (guint i = 0; i < outcome->result->notes->len; i++) {
    const DrvNote *note = outcome->result->notes->pdata[i];

    if (note->level == DRV_NOTE_WARNING)
      g_string_append_printf (text, "%s%s", text->len ? " " : "", note->text);
  }
  return g_string_free (text, FALSE);
}

/* LibreOffice does not wrap a link. */
static double
measure_titles (const DrvBundle *bundle)
{
  double width = LEAST_TITLE_WIDTH;

  for (int i = 0; i < bundle->count; i++) {
    g_autofree char *title = drv_analysis_dup_title (drv_bundle_get_analysis (bundle, i));

    width = fmax (width, (double) g_utf8_strlen (title, -1));
  }
  return fmin (width, MOST_TITLE_WIDTH);
}

void
drv_workbook_write_overview (DrvBook *book,
                             lxw_worksheet *sheet,
                             const DrvBundle *bundle,
                             lxw_worksheet *const *summaries)
{
  static const char *const stats[] = { "nobs", "loglik", "aic", "bic" };
  enum {
    N_TEXTS = 4,
    FIRST_PARAM = N_TEXTS + G_N_ELEMENTS (stats)
  };
  const char *heads[FIRST_PARAM + MAX_OVERVIEW_PARAMS] = { "",
                                                           _ ("Analysis"),
                                                           _ ("Sample"),
                                                           _ ("Remarks"),
                                                           _ ("Observations"),
                                                           _ ("Log-likelihood"),
                                                           _ ("AIC"),
                                                           _ ("BIC") };
  DrvCursor cursor = { book, sheet };
  double title_width = measure_titles (bundle);
  g_autoptr (GPtrArray) params = find_shared_params (bundle);

  for (guint j = 0; j < params->len; j++)
    heads[FIRST_PARAM + j] = ((DrvParam *) params->pdata[j])->label;
  worksheet_set_column (sheet, 0, 0, 7, NULL);
  worksheet_set_column (sheet, 1, 1, title_width, NULL);
  worksheet_set_column (sheet, 2, 2, SAMPLE_WIDTH, NULL);
  worksheet_set_column (sheet, 3, 3, REMARKS_WIDTH, NULL);
  worksheet_set_column (sheet, N_TEXTS, G_N_ELEMENTS (heads), 17, NULL);
  worksheet_repeat_rows (sheet, 0, 0);
  worksheet_freeze_panes (sheet, 1, 2);
  drv_cursor_add_heads (&cursor, heads, FIRST_PARAM + (int) params->len, N_TEXTS);
  for (int i = 0; i < bundle->count; i++, cursor.row++) {
    const DrvResult *result = bundle->outcomes[i].result;
    g_autofree char *title = drv_analysis_dup_title (drv_bundle_get_analysis (bundle, i));
    g_autofree char *sample =
        result ? drv_result_describe_sample (result) : g_strdup (_ ("Not fitted"));
    g_autofree char *remarks = describe_outcome (&bundle->outcomes[i]);
    int n_lines = MAX (drv_book_count_lines (title, title_width),
                       drv_book_count_lines (sample, SAMPLE_WIDTH));

    drv_book_set_lines (sheet, cursor.row,
                        MAX (n_lines, drv_book_count_lines (remarks, REMARKS_WIDTH)));
    drv_book_write_number (book, sheet, cursor.row, 0, i + 1, book->styles[DRV_STYLE_CELL]);
    if (summaries[i] != NULL)
      drv_book_write_link (book, sheet, cursor.row, 1, title, summaries[i]);
    else
      drv_book_write_text (book, sheet, cursor.row, 1, title, DRV_STYLE_PROSE);
    drv_book_write_text (book, sheet, cursor.row, 2, sample,
                         result ? DRV_STYLE_PROSE : DRV_STYLE_WARNING);
    drv_book_write_text (book, sheet, cursor.row, 3, remarks, DRV_STYLE_WARNING);
    for (int j = N_TEXTS; j < FIRST_PARAM + (int) params->len && result != NULL; j++)
      drv_cursor_put_number (
          &cursor, j,
          j < FIRST_PARAM ? drv_result_get_stat (result, stats[j - N_TEXTS])
                          : drv_result_get_param (
                                result, ((DrvParam *) params->pdata[j - FIRST_PARAM])->name, NULL));
  }
}

void
drv_workbook_write_comparison (DrvBook *book, const DrvResult *comparison)
{
  enum {
    N_COLUMNS = 5,
    NUMBER_WIDTH = 18
  };
  lxw_worksheet *sheet = drv_book_add_sheet (book, "", _ ("Comparison"), FALSE);
  DrvCursor cursor = { book, sheet, 0, N_COLUMNS, REMARKS_WIDTH + (N_COLUMNS - 1) * NUMBER_WIDTH };

  worksheet_gridlines (sheet, LXW_HIDE_ALL_GRIDLINES);
  worksheet_set_column (sheet, 0, 0, REMARKS_WIDTH, NULL);
  worksheet_set_column (sheet, 1, 2 * N_COLUMNS, NUMBER_WIDTH, NULL);
  drv_cursor_add_prose (&cursor, _ ("Comparison"), DRV_STYLE_TITLE);
  for (guint i = 0; i < comparison->notes->len; i++)
    drv_cursor_add_prose (&cursor, ((DrvNote *) comparison->notes->pdata[i])->text,
                          DRV_STYLE_PROSE);
  for (guint i = 0; i < comparison->tables->len; i++)
    drv_cursor_add_table (&cursor, comparison->tables->pdata[i]);
  if (comparison->charts->len > 0)
    drv_workbook_write_charts (book, comparison, "", NULL,
                               drv_book_add_sheet (book, "", _ ("Charts"), FALSE));
}
