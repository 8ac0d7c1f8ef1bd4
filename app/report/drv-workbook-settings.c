#include "report/drv-cursor.h"
#include "report/drv-workbook-private.h"

/* In characters. */
#define LABEL_WIDTH 32
#define VALUE_WIDTH 56
#define FLAG_WIDTH 22

/* A row for each line of the value, since a row is too low for a page of equations. */
static void
add_setting (DrvCursor *cursor, const char *label, const char *value, const char *flag)
{
  g_auto (GStrv) lines = g_strsplit (*value != '\0' ? value : " ", "\n", -1);

  for (int i = 0; lines[i] != NULL; i++, cursor->row++) {
    const char *const cells[] = { i == 0 ? label : "", lines[i], i == 0 ? flag : "" };

    drv_book_set_lines (cursor->sheet, cursor->row,
                        MAX (drv_book_count_lines (cells[0], LABEL_WIDTH),
                             drv_book_count_lines (cells[1], VALUE_WIDTH)));
    for (gsize j = 0; j < G_N_ELEMENTS (cells); j++)
      drv_book_write_text (cursor->book, cursor->sheet, cursor->row, (int) j, cells[j],
                           DRV_STYLE_PROSE);
  }
}

static void
add_options (DrvCursor *cursor, const DrvSpec *spec)
{
  for (const DrvOption *option = drv_spec_get_model (spec)->options; option->name != NULL;
       option++) {
    g_autofree char *value = drv_spec_describe (spec, option);
    g_autofree char *flag = g_strconcat ("--", option->name, NULL);
    gboolean matters = drv_spec_is_set (spec, option->name) ||
                       (option->fallback != NULL && drv_spec_applies (spec, option));

    if (matters)
      add_setting (cursor, _ (option->label), value, flag);
  }
}

void
drv_workbook_write_settings (DrvBook *book, const DrvBundle *bundle)
{
  const DrvDocument *document = bundle->document;
  DrvCursor cursor = { book, drv_book_add_sheet (book, "", _ ("Settings"), FALSE), 0 };
  g_autofree char *source =
      document->source ? g_filename_display_basename (document->source) : NULL;

  worksheet_set_column (cursor.sheet, 0, 0, LABEL_WIDTH, NULL);
  worksheet_set_column (cursor.sheet, 1, 1, VALUE_WIDTH, NULL);
  worksheet_set_column (cursor.sheet, 2, 2, FLAG_WIDTH, NULL);
  worksheet_freeze_panes (cursor.sheet, 1, 0);
  drv_cursor_add_heads (&cursor, (const char *const[]){ _ ("Setting"), _ ("Value"), _ ("Option") },
                        3, 3);
  add_setting (&cursor, _ ("Made with"), "Deriva " DRV_VERSION, NULL);
  if (source != NULL)
    add_setting (&cursor, _ ("Data file"), source, NULL);
  for (int i = 0; i < drv_dataset_get_n_variables (document->dataset); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (document->dataset, i);

    if (variable->formula != NULL)
      add_setting (&cursor, variable->name, variable->formula, NULL);
  }
  for (int i = 0; i < bundle->count; i++) {
    const DrvAnalysis *analysis = drv_bundle_get_analysis (bundle, i);
    const DrvModel *model = drv_spec_get_model (analysis->spec);
    g_autofree char *title = drv_analysis_dup_title (analysis);

    drv_cursor_add_section (&cursor, title);
    add_setting (&cursor, _ ("Model"), _ (model->label), model->name);
    add_options (&cursor, analysis->spec);
  }
}
