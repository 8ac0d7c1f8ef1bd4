/* The sheet that is read first: one analysis, on about a cursor. */
#include "report/drv-cursor.h"
#include "report/drv-tabulate.h"
#include "report/drv-workbook-private.h"

#define N_COLUMNS 5
/* In characters. */
#define LEAST_FIRST_WIDTH 36
#define MOST_FIRST_WIDTH 60
#define MOST_NAME_WIDTH 22
#define OTHER_WIDTH 15
#define ROWS_ON_PAGE 64 /* at the smallest print that reads well */

/* The width of the names that options know the parameters by; 0 if they add nothing to the labels,
 * or are too long to show. */
static double
measure_names (const DrvResult *result)
{
  double width = 0;

  for (guint i = 0; i < result->params->len; i++) {
    const DrvParam *param = result->params->pdata[i];

    if (!g_str_equal (param->name, param->label))
      width = fmax (width, (double) g_utf8_strlen (param->name, -1));
  }
  return width <= MOST_NAME_WIDTH ? width : 0;
}

static void
add_estimates (DrvCursor *cursor, const DrvResult *result)
{
  gboolean named = measure_names (result) > 0;
  const char *heads[] = { _ ("Parameter"), _ ("Estimate"), _ ("Standard error"), "",
                          named ? _ ("Name") : "" };

  if (result->params->len == 0)
    return;
  for (guint i = 0; i < result->params->len; i++) {
    if (!isnan (drv_result_test_param (result, result->params->pdata[i])))
      heads[3] = _ ("p-value");
  }
  drv_cursor_add_section (cursor, _ ("Estimates"));
  drv_cursor_add_heads (cursor, heads, G_N_ELEMENTS (heads), 1);
  for (guint i = 0; i < result->params->len; i++, cursor->row++) {
    const DrvParam *param = result->params->pdata[i];
    const char *status = drv_param_get_status_label (param);

    drv_cursor_put_label (cursor, param->label);
    drv_cursor_put_number (cursor, 1, param->value);
    if (status != NULL)
      drv_book_write_text (cursor->book, cursor->sheet, cursor->row, 2, status,
                           DRV_STYLE_FAINT_RIGHT);
    else
      drv_cursor_put_number (cursor, 2, param->se);
    drv_cursor_put_p_value (cursor, 3, drv_result_test_param (result, param));
    if (named)
      drv_book_write_text (cursor->book, cursor->sheet, cursor->row, 4, param->name,
                           DRV_STYLE_FAINT_RIGHT);
  }
}

static void
add_statistics (DrvCursor *cursor, const DrvResult *result)
{
  int n_shown = 0;

  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    if (stat->label == NULL)
      continue;
    if (n_shown++ == 0)
      drv_cursor_add_section (cursor, _ ("Statistics"));
    drv_cursor_put_label (cursor, stat->label);
    if (g_str_has_suffix (stat->name, "_p"))
      drv_cursor_put_p_value (cursor, 1, stat->value);
    else
      drv_cursor_put_number (cursor, 1, stat->value);
    cursor->row++;
  }
}

/* The tests of one series fit the summary's columns; those of several have only their own sheet. */
static const DrvTable *
find_diagnostics (const DrvResult *result)
{
  const DrvTable *table = drv_result_find_table (result, "diagnostics");

  return table != NULL && table->columns->len < N_COLUMNS ? table : NULL;
}

static void
add_findings (DrvCursor *cursor, const DrvResult *result)
{
  if (result->notes->len > 0)
    drv_cursor_add_section (cursor, _ ("Findings"));
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    drv_cursor_add_prose (cursor, note->text,
                          note->level == DRV_NOTE_WARNING ? DRV_STYLE_WARNING : DRV_STYLE_PROSE);
  }
}

/* A link to each of the other sheets, beside its conclusion unless that was `said` above. */
static void
add_contents (DrvCursor *cursor, const GArray *contents, const char *said)
{
  drv_cursor_add_section (cursor, _ ("In this workbook"));
  for (guint i = 0; i < contents->len; i++, cursor->row++) {
    DrvEntry entry = g_array_index (contents, DrvEntry, i);
    const char *caption = entry.caption != NULL && entry.caption != said ? entry.caption : "";

    drv_book_set_lines (cursor->sheet, cursor->row,
                        MAX (drv_book_count_lines (entry.title, cursor->first_width),
                             drv_book_count_lines (caption, (N_COLUMNS - 1) * OTHER_WIDTH)));
    drv_book_write_link (cursor->book, cursor->sheet, cursor->row, 0, entry.title, entry.sheet);
    if (*caption != '\0')
      drv_book_write_merged (cursor->book, cursor->sheet, cursor->row, 1, N_COLUMNS - 1, caption,
                             DRV_STYLE_PROSE);
  }
}

static double
measure_labels (const DrvResult *result, const GArray *contents)
{
  double width = LEAST_FIRST_WIDTH;

  for (guint i = 0; i < result->params->len; i++)
    width =
        fmax (width, (double) g_utf8_strlen (((DrvParam *) result->params->pdata[i])->label, -1));
  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    width = fmax (width, stat->label ? (double) g_utf8_strlen (stat->label, -1) : 0);
  }
  for (guint i = 0; i < contents->len; i++)
    width = fmax (width, (double) g_utf8_strlen (g_array_index (contents, DrvEntry, i).title, -1));
  return fmin (width, MOST_FIRST_WIDTH);
}

void
drv_workbook_write_summary (DrvBook *book,
                            lxw_worksheet *sheet,
                            const DrvAnalysis *analysis,
                            const DrvResult *result,
                            const GArray *contents)
{
  double first_width = measure_labels (result, contents);
  DrvCursor cursor = { book,       sheet, 0, N_COLUMNS, first_width + (N_COLUMNS - 1) * OTHER_WIDTH,
                       first_width };
  g_autofree char *bands = drv_result_describe_bands (result);
  g_autofree char *title = drv_analysis_dup_title (analysis);
  g_autofree char *sample = drv_result_describe_sample (result);
  g_autofree char *subtitle = analysis->name
                                  ? g_strconcat (_ (result->model->label), " · ", sample, NULL)
                                  : g_strdup (sample);
  const DrvTable *diagnostics = find_diagnostics (result);

  worksheet_gridlines (sheet, LXW_HIDE_ALL_GRIDLINES);
  worksheet_set_column (sheet, 0, 0, cursor.first_width, NULL);
  worksheet_set_column (sheet, 1, N_COLUMNS - 2, OTHER_WIDTH, NULL);
  worksheet_set_column (sheet, N_COLUMNS - 1, N_COLUMNS - 1,
                        fmax (measure_names (result), OTHER_WIDTH), NULL);
  drv_cursor_add_prose (&cursor, title, DRV_STYLE_TITLE);
  drv_book_write_text (book, sheet, cursor.row++, 0, subtitle, DRV_STYLE_FAINT);
  if (bands != NULL)
    drv_book_write_text (book, sheet, cursor.row++, 0, bands, DRV_STYLE_FAINT);
  if (result->charts->len > 0)
    cursor.row = DRV_SUMMARY_CHART_ROW + DRV_SUMMARY_CHART_ROWS;
  if (result->equation != NULL) {
    g_auto (GStrv) lines = g_strsplit (result->equation, "\n", -1);

    drv_cursor_add_section (&cursor, _ ("Model"));
    for (int i = 0; lines[i] != NULL; i++)
      drv_cursor_add_prose (&cursor, lines[i], DRV_STYLE_PROSE);
  }
  add_findings (&cursor, result);
  if (result->tables_lead)
    add_contents (&cursor, contents, diagnostics ? diagnostics->caption : NULL);
  add_estimates (&cursor, result);
  add_statistics (&cursor, result);
  if (diagnostics != NULL)
    drv_cursor_add_table (&cursor, diagnostics);
  if (!result->tables_lead)
    add_contents (&cursor, contents, diagnostics ? diagnostics->caption : NULL);
  worksheet_fit_to_pages (sheet, 1, (uint16_t) (1 + cursor.row / ROWS_ON_PAGE));
}
