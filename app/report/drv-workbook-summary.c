/* The workbook's sheets that are read rather than computed with. */
#include "report/drv-book.h"

#define N_COLUMNS 5
#define FIRST_WIDTH 38
#define OTHER_WIDTH 14
#define MAX_OVERVIEW_PARAMS 40

typedef struct {
  DrvBook *book;
  lxw_worksheet *sheet;
  int row;
} Page;

static void
add_line (Page *page, const char *text, DrvStyle style)
{
  if (style == DRV_STYLE_PROSE || style == DRV_STYLE_WARNING)
    drv_book_write_prose (page->book, page->sheet, page->row++, N_COLUMNS,
                          FIRST_WIDTH + (N_COLUMNS - 1) * OTHER_WIDTH, text, style);
  else
    drv_book_write_text (page->book, page->sheet, page->row++, 0, text, style);
}

static void
add_section (Page *page, const char *title)
{
  page->row++;
  add_line (page, title, DRV_STYLE_SECTION);
}

static void
add_heads (Page *page, const char *const *heads, int count, int n_left)
{
  for (int j = 0; j < count; j++)
    drv_book_write_text (page->book, page->sheet, page->row, j, heads[j],
                         j < n_left ? DRV_STYLE_HEAD_LEFT : DRV_STYLE_HEAD_RIGHT);
  page->row++;
}

static void
put_number (const Page *page, int column, double value)
{
  drv_book_write_number (page->book, page->sheet, page->row, column, value,
                         drv_book_suit_numbers (page->book, &value, 1));
}

static void
add_estimates (Page *page, const DrvResult *result)
{
  const char *const heads[] = { _ ("Parameter"), _ ("Estimate"), _ ("Standard error"),
                                _ ("p-value"), _ ("Name") };
  lxw_format *p_format =
      drv_book_suit_column (page->book, &(DrvColumn){ .type = DRV_COLUMN_P_VALUE });

  if (result->params->len > 0) {
    add_section (page, _ ("Estimates"));
    add_heads (page, heads, G_N_ELEMENTS (heads), 1);
  }
  for (guint i = 0; i < result->params->len; i++, page->row++) {
    const DrvParam *param = result->params->pdata[i];
    const char *status = drv_param_get_status_label (param);

    drv_book_write_text (page->book, page->sheet, page->row, 0, param->label, DRV_STYLE_PLAIN);
    put_number (page, 1, param->value);
    if (status != NULL)
      drv_book_write_text (page->book, page->sheet, page->row, 2, status, DRV_STYLE_FAINT_RIGHT);
    else
      put_number (page, 2, param->se);
    drv_book_write_number (page->book, page->sheet, page->row, 3,
                           drv_result_test_param (result, param), p_format);
    if (!g_str_equal (param->name, param->label) &&
        g_utf8_strlen (param->name, -1) <= OTHER_WIDTH + 2)
      drv_book_write_text (page->book, page->sheet, page->row, 4, param->name,
                           DRV_STYLE_FAINT_RIGHT);
  }
  add_section (page, _ ("Statistics"));
  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    if (stat->label == NULL)
      continue;
    drv_book_write_text (page->book, page->sheet, page->row, 0, stat->label, DRV_STYLE_PLAIN);
    if (g_str_has_suffix (stat->name, "_p"))
      drv_book_write_number (page->book, page->sheet, page->row, 1, stat->value, p_format);
    else
      put_number (page, 1, stat->value);
    page->row++;
  }
}

/* Only a table with one column of text fits under the summary's column widths. */
static void
add_diagnostics (Page *page, const DrvTable *table)
{
  int n_columns = (int) table->columns->len;
  gboolean fits = n_columns < N_COLUMNS;
  const char *heads[N_COLUMNS];

  add_section (page, table->title);
  for (int j = 0; j < n_columns && fits; j++)
    heads[j] = ((DrvColumn *) table->columns->pdata[j])->label;
  if (fits)
    add_heads (page, heads, n_columns, 1);
  for (int i = 0; i < table->n_rows && fits; i++, page->row++)
    for (int j = 0; j < n_columns; j++)
      drv_book_write_cell (page->book, page->sheet, page->row, j, table->columns->pdata[j], i,
                           drv_book_suit_column (page->book, table->columns->pdata[j]));
  if (table->caption != NULL)
    add_line (page, table->caption, DRV_STYLE_PROSE);
}

int
drv_workbook_write_summary (DrvBook *book,
                            lxw_worksheet *sheet,
                            const DrvAnalysis *analysis,
                            const DrvResult *result)
{
  Page page = { book, sheet, 0 };
  g_autofree char *title = drv_analysis_dup_title (analysis);
  g_autofree char *sample = drv_result_describe_sample (result);
  g_autofree char *subtitle = analysis->name
                                  ? g_strconcat (_ (result->model->label), " · ", sample, NULL)
                                  : g_strdup (sample);
  const DrvTable *diagnostics = drv_result_find_table (result, "diagnostics");

  worksheet_gridlines (sheet, LXW_HIDE_ALL_GRIDLINES);
  worksheet_set_column (sheet, 0, 0, FIRST_WIDTH, NULL);
  worksheet_set_column (sheet, 1, N_COLUMNS - 1, OTHER_WIDTH, NULL);
  add_line (&page, title, DRV_STYLE_TITLE);
  add_line (&page, subtitle, DRV_STYLE_FAINT);

  int chart_row = ++page.row;
  page.row += result->charts->len > 0 ? DRV_SUMMARY_CHART_ROWS : 0;
  if (result->equation != NULL) {
    add_section (&page, _ ("Model"));
    add_line (&page, result->equation, DRV_STYLE_PROSE);
  }
  if (result->notes->len > 0)
    add_section (&page, _ ("Findings"));
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    add_line (&page, note->text,
              note->level == DRV_NOTE_WARNING ? DRV_STYLE_WARNING : DRV_STYLE_PROSE);
  }
  add_estimates (&page, result);
  if (diagnostics != NULL)
    add_diagnostics (&page, diagnostics);
  return chart_row;
}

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

void
drv_workbook_write_overview (DrvBook *book, const DrvBundle *bundle)
{
  static const char *const stats[] = { "nobs", "loglik", "aic", "bic" };
  enum {
    N_TEXTS = 4,
    FIRST_PARAM = N_TEXTS + G_N_ELEMENTS (stats)
  };
  const char *heads[FIRST_PARAM + MAX_OVERVIEW_PARAMS] = {
    "#",           _ ("Analysis"),     _ ("Sample"),
    _ ("Remarks"), _ ("Observations"), _ ("Log-likelihood"),
    _ ("AIC"),     _ ("BIC")
  };
  Page page = { book, drv_book_add_sheet (book, "", _ ("Overview"), TRUE), 0 };
  g_autoptr (GPtrArray) params = find_shared_params (bundle);

  for (guint j = 0; j < params->len; j++)
    heads[FIRST_PARAM + j] = ((DrvParam *) params->pdata[j])->label;
  worksheet_set_column (page.sheet, 0, 0, 5, NULL);
  worksheet_set_column (page.sheet, 1, 2, 32, NULL);
  worksheet_set_column (page.sheet, 3, 3, 44, NULL);
  worksheet_set_column (page.sheet, N_TEXTS, G_N_ELEMENTS (heads), 15, NULL);
  worksheet_set_row (page.sheet, 0, 34, NULL);
  worksheet_freeze_panes (page.sheet, 1, 2);
  add_heads (&page, heads, FIRST_PARAM + (int) params->len, N_TEXTS);
  for (int i = 0; i < bundle->count; i++, page.row++) {
    const DrvResult *result = bundle->outcomes[i].result;
    g_autofree char *title = drv_analysis_dup_title (drv_bundle_get_analysis (bundle, i));
    g_autofree char *sample =
        result ? drv_result_describe_sample (result) : g_strdup (_ ("Not fitted"));
    g_autofree char *remarks = describe_outcome (&bundle->outcomes[i]);

    put_number (&page, 0, i + 1);
    drv_book_write_text (book, page.sheet, page.row, 1, title, DRV_STYLE_PROSE);
    drv_book_write_text (book, page.sheet, page.row, 2, sample,
                         result ? DRV_STYLE_PROSE : DRV_STYLE_WARNING);
    drv_book_write_text (book, page.sheet, page.row, 3, remarks, DRV_STYLE_WARNING);
    for (int j = N_TEXTS; j < FIRST_PARAM + (int) params->len && result != NULL; j++)
      put_number (&page, j,
                  j < FIRST_PARAM
                      ? drv_result_get_stat (result, stats[j - N_TEXTS])
                      : drv_result_get_param (
                            result, ((DrvParam *) params->pdata[j - FIRST_PARAM])->name, NULL));
  }
}

static void
add_setting (Page *page, const char *label, const char *value, const char *flag)
{
  const char *const cells[] = { label, value, flag };

  for (gsize j = 0; j < G_N_ELEMENTS (cells); j++)
    drv_book_write_text (page->book, page->sheet, page->row, (int) j, cells[j], DRV_STYLE_PROSE);
  page->row++;
}

static void
add_options (Page *page, const DrvSpec *spec)
{
  for (const DrvOption *option = drv_spec_get_model (spec)->options; option->name != NULL;
       option++) {
    g_autofree char *value = drv_spec_describe (spec, option);
    g_autofree char *flag = g_strconcat ("--", option->name, NULL);
    gboolean matters = drv_spec_is_set (spec, option->name) ||
                       (option->fallback != NULL && drv_spec_applies (spec, option));

    if (matters)
      add_setting (page, _ (option->label), value, flag);
  }
}

void
drv_workbook_write_settings (DrvBook *book, const DrvBundle *bundle)
{
  const DrvDocument *document = bundle->document;
  Page page = { book, drv_book_add_sheet (book, "", _ ("Settings"), FALSE), 0 };
  g_autofree char *source =
      document->source ? g_filename_display_basename (document->source) : NULL;

  worksheet_set_column (page.sheet, 0, 0, 30, NULL);
  worksheet_set_column (page.sheet, 1, 1, 56, NULL);
  worksheet_set_column (page.sheet, 2, 2, 22, NULL);
  worksheet_freeze_panes (page.sheet, 1, 0);
  add_heads (&page, (const char *const[]){ _ ("Setting"), _ ("Value"), _ ("Option") }, 3, 3);
  add_setting (&page, _ ("Made with"), "Deriva " DRV_VERSION, NULL);
  if (source != NULL)
    add_setting (&page, _ ("Data file"), source, NULL);
  for (int i = 0; i < drv_dataset_get_n_variables (document->dataset); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (document->dataset, i);

    if (variable->formula != NULL)
      add_setting (&page, variable->name, variable->formula, NULL);
  }
  for (int i = 0; i < bundle->count; i++) {
    const DrvAnalysis *analysis = drv_bundle_get_analysis (bundle, i);
    const DrvModel *model = drv_spec_get_model (analysis->spec);
    g_autofree char *title = drv_analysis_dup_title (analysis);

    add_section (&page, title);
    add_setting (&page, _ ("Model"), _ (model->label), model->name);
    add_options (&page, analysis->spec);
  }
}
