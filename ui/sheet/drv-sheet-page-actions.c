/* The commands of the sheet's toolbar, menus and shortcuts. */
#include "sheet/drv-sheet-page-private.h"

#include "edit/drv-cell-text.h"
#include "edit/drv-transform.h"
#include "import/drv-import-flow.h"
#include "sheet/drv-sheet-dialogs.h"

/* What a command works on. */
typedef struct {
  DrvSheetPage *page;
  GtkWidget *widget;
  DrvProject *project;
  const DrvDataset *data;
  const DrvSelection *selection;
  DrvRange range;
  int n_series;
  const DrvVariable *variable; /* at the cursor, or NULL in the spare column */
} Context;

static Context
get_context (DrvSheetPage *self)
{
  const DrvDataset *data = drv_project_get_dataset (self->project);
  const DrvSelection *selection = drv_sheet_get_selection (self->sheet);
  int n_series = drv_dataset_get_n_variables (data), column = selection->cursor.column;

  return (Context){
    self,          GTK_WIDGET (self),
    self->project, data,
    selection,     drv_selection_get_range (selection, data),
    n_series,      column < n_series ? drv_dataset_get_variable (data, column) : NULL,
  };
}

static void
put_on_clipboard (const Context *c, gboolean labelled)
{
  g_autofree char *text = drv_cell_text_copy (c->data, c->selection, labelled);

  gdk_clipboard_set_text (gtk_widget_get_clipboard (c->widget), text);
}

static void
copy (const Context *c, GError **error)
{
  put_on_clipboard (c, FALSE);
}

static void
copy_labelled (const Context *c, GError **error)
{
  put_on_clipboard (c, TRUE);
}

static void
clear (const Context *c, GError **error)
{
  g_autoptr (GArray) picked = g_array_copy (c->selection->picked);

  drv_project_begin_gesture (c->project);
  drv_edit_fill (c->project, c->range, NAN, error);
  for (guint i = 0; i < picked->len; i++)
    drv_edit_fill (c->project, (DrvRange){ 0, g_array_index (picked, int, i), c->range.n_rows, 1 },
                   NAN, NULL);
  drv_project_end_gesture (c->project);
}

static void
cut (const Context *c, GError **error)
{
  copy (c, error);
  clear (c, error);
}

static void
fill_down (const Context *c, GError **error)
{
  DrvRange range = c->range;

  /* One row is filled from the row above it. */
  if (range.n_rows == 1 && range.row > 0) {
    range.row--;
    range.n_rows++;
  }
  drv_edit_fill_down (c->project, range, error);
}

static void
paste_text (DrvSheetPage *self, const char *text)
{
  Context c = get_context (self);
  DrvRange range = c.range;
  g_autoptr (GError) error = NULL;

  if (drv_cell_text_paste (c.project, &range, text, &error)) {
    DrvAddress first = { range.row, range.column };

    drv_sheet_select (
        self->sheet, DRV_SELECTION_CELLS, first,
        (DrvAddress){ range.row + range.n_rows - 1, range.column + range.n_columns - 1 });
    drv_sheet_scroll_to (self->sheet, first);
  }
  drv_sheet_page_check (self, error);
}

static char *
finish_reading (DrvSheetPage *self, GObject *clipboard, GAsyncResult *result)
{
  char *text = gdk_clipboard_read_text_finish (GDK_CLIPBOARD (clipboard), result, NULL);

  if (self->project != NULL && text != NULL && *text != '\0')
    return text;
  if (self->project != NULL)
    g_signal_emit_by_name (self, "failed", _ ("The clipboard holds no text."));
  g_free (text);
  return NULL;
}

static void
paste_cb (GObject *clipboard, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSheetPage) self = data;
  g_autofree char *text = finish_reading (self, clipboard, result);

  if (text != NULL)
    paste_text (self, text);
}

static void
read_clipboard (const Context *c, GAsyncReadyCallback callback)
{
  gdk_clipboard_read_text_async (gtk_widget_get_clipboard (c->widget), c->page->cancellable,
                                 callback, g_object_ref (c->page));
}

static void
paste (const Context *c, GError **error)
{
  read_clipboard (c, paste_cb);
}

static void
merge_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSheetPage) self = data;
  g_autoptr (DrvImport) import = drv_import_flow_finish (result, NULL, NULL);
  g_autoptr (GError) error = NULL;

  if (import == NULL || self->project == NULL)
    return;

  int n_before = get_context (self).n_series;

  drv_sheet_combine (GTK_WIDGET (self), self->project, import->dataset, drv_edit_merge, &error);
  if (drv_sheet_page_check (self, error) && get_context (self).n_series > n_before)
    drv_sheet_select_column (self->sheet, n_before);
}

/* Pasted text is always shown first, since the user has not seen what the clipboard holds. */
static void
start_merge (DrvSheetPage *self, const char *path, const char *text)
{
  g_auto (DrvImportRequest) request = drv_import_request_make (path, text, NULL);

  drv_import_flow_read (GTK_WIDGET (self), &request, text != NULL, self->cancellable, merge_cb,
                        g_object_ref (self));
}

static void
merge_text_cb (GObject *clipboard, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSheetPage) self = data;
  g_autofree char *text = finish_reading (self, clipboard, result);

  if (text != NULL)
    start_merge (self, NULL, text);
}

static void
merge_clipboard (const Context *c, GError **error)
{
  read_clipboard (c, merge_text_cb);
}

static void
chosen_cb (GtkFileChooser *chooser, int response, DrvSheetPage *self)
{
  g_autoptr (GFile) file = gtk_file_chooser_get_file (chooser);
  g_autofree char *path = file ? g_file_get_path (file) : NULL;

  if (response == GTK_RESPONSE_ACCEPT && path != NULL && self->project != NULL)
    start_merge (self, path, NULL);
}

static void
merge_file (const Context *c, GError **error)
{
  GtkFileChooserNative *chooser = gtk_file_chooser_native_new (
      _ ("Add Series from a File"), GTK_WINDOW (gtk_widget_get_root (c->widget)),
      GTK_FILE_CHOOSER_ACTION_OPEN, _ ("_Add"), NULL);

  g_object_set_data_full (G_OBJECT (c->page), "chooser", chooser, g_object_unref);
  g_signal_connect_object (chooser, "response", G_CALLBACK (chosen_cb), c->page, 0);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (chooser), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static int
count_selected_rows (const Context *c)
{
  return MIN (c->range.n_rows, c->data->n_rows - c->range.row);
}

static void
insert_rows (const Context *c, GError **error)
{
  drv_edit_insert_rows (c->project, c->range.row, c->range.n_rows, error);
}

static void
delete_rows (const Context *c, GError **error)
{
  DrvAddress first = { c->range.row, c->selection->cursor.column };

  if (drv_edit_delete_rows (c->project, c->range.row, count_selected_rows (c), error))
    drv_sheet_select (c->page->sheet, DRV_SELECTION_CELLS, first, first);
}

static void
add_rows (const Context *c, GError **error)
{
  drv_sheet_ask_rows (c->widget, c->project);
}

static void
add_column (const Context *c, GError **error)
{
  drv_sheet_ask_column (c->widget, c->project, c->n_series, TRUE);
}

static void
add_formula (const Context *c, GError **error)
{
  drv_sheet_ask_formula (c->widget, c->project, c->n_series, TRUE);
}

static void
insert_column (const Context *c, GError **error)
{
  drv_sheet_ask_column (c->widget, c->project, c->range.column, TRUE);
}

static void
edit_column (const Context *c, GError **error)
{
  drv_sheet_ask_column (c->widget, c->project, c->selection->cursor.column, FALSE);
}

static void
keep_values (const Context *c, GError **error)
{
  drv_edit_define_column (c->project, c->selection->cursor.column, c->variable->name, NULL, error);
}

static void
delete_columns (const Context *c, GError **error)
{
  g_auto (GStrv) names = drv_selection_dup_names (c->selection, c->data);
  DrvAddress next = { c->selection->cursor.row,
                      MIN (c->range.column, c->n_series - (int) g_strv_length (names) - 1) };

  if (drv_edit_delete_columns (c->project, (const char *const *) names, error))
    drv_sheet_select (c->page->sheet, DRV_SELECTION_CELLS, next, next);
}

static void
set_dates (const Context *c, GError **error)
{
  drv_sheet_ask_calendar (c->widget, c->project);
}

static void
convert (const Context *c, GError **error)
{
  drv_sheet_ask_conversion (c->widget, c->project);
}

static void
analyse (const Context *c, GError **error)
{
  g_auto (GStrv) names = drv_selection_dup_names (c->selection, c->data);

  g_signal_emit_by_name (c->page, "analyse", names);
}

typedef enum {
  NEEDS_NOTHING,
  NEEDS_COLUMNS, /* some series in the selection */
  NEEDS_SERIES,  /* one at the cursor */
  NEEDS_FORMULA,
  NEEDS_ROWS,
  NEEDS_SEASONS,
} Need;

static const struct {
  const char *name;
  void (*run) (const Context *c, GError **error);
  Need need;
} commands[] = {
  { "sheet.cut", cut, NEEDS_COLUMNS },
  { "sheet.copy", copy, NEEDS_COLUMNS },
  { "sheet.copy-labelled", copy_labelled, NEEDS_COLUMNS },
  { "sheet.paste", paste },
  { "sheet.clear", clear, NEEDS_COLUMNS },
  { "sheet.fill-down", fill_down, NEEDS_COLUMNS },
  { "sheet.insert-rows", insert_rows, NEEDS_ROWS },
  { "sheet.delete-rows", delete_rows, NEEDS_ROWS },
  { "sheet.add-rows", add_rows },
  { "sheet.add-column", add_column },
  { "sheet.add-formula", add_formula },
  { "sheet.insert-column", insert_column },
  { "sheet.edit-column", edit_column, NEEDS_SERIES },
  { "sheet.keep-values", keep_values, NEEDS_FORMULA },
  { "sheet.delete-columns", delete_columns, NEEDS_COLUMNS },
  { "sheet.merge-file", merge_file },
  { "sheet.merge-clipboard", merge_clipboard },
  { "sheet.set-dates", set_dates },
  { "sheet.convert", convert, NEEDS_SEASONS },
  { "sheet.analyse", analyse, NEEDS_COLUMNS },
};

static gboolean
is_met (const Context *c, Need need)
{
  switch (need) {
  case NEEDS_COLUMNS:
    return c->range.column < c->n_series || c->selection->picked->len > 0;
  case NEEDS_SERIES:
    return c->variable != NULL;
  case NEEDS_FORMULA:
    return c->variable != NULL && c->variable->formula != NULL;
  case NEEDS_ROWS:
    return c->selection->kind != DRV_SELECTION_COLUMNS && count_selected_rows (c) > 0;
  case NEEDS_SEASONS:
    return c->data->frequency > DRV_FREQUENCY_ANNUAL;
  case NEEDS_NOTHING:
  default:
    return TRUE;
  }
}

static void
command_cb (GtkWidget *widget, const char *name, GVariant *parameter)
{
  g_autoptr (DrvSheetPage) self = g_object_ref (DRV_SHEET_PAGE (widget));
  g_autoptr (GError) error = NULL;

  if (!drv_sheet_page_finish_editing (self))
    return;

  Context c = get_context (self);
  gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    if (g_str_equal (commands[i].name, name) && is_met (&c, commands[i].need))
      commands[i].run (&c, &error);
  drv_sheet_page_check (self, error);
}

static const char *
get_transform_action (const DrvTransform *transform)
{
  return transform->yearly ? "sheet.transform-yearly" : "sheet.transform";
}

static void
transform_cb (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvSheetPage *self = DRV_SHEET_PAGE (widget);
  const DrvTransform *transform = drv_transform_lookup (g_variant_get_string (parameter, NULL));
  g_autoptr (GError) error = NULL;

  if (transform == NULL || !drv_sheet_page_finish_editing (self))
    return;

  Context c = get_context (self);
  g_auto (GStrv) names = drv_selection_dup_names (c.selection, c.data);
  DrvAddress added = { c.selection->cursor.row, c.range.column + 1 };

  for (guint i = 0; i < c.selection->picked->len; i++)
    added.column = MIN (added.column, g_array_index (c.selection->picked, int, i) + 1);
  if (drv_transform_apply (transform, c.project, (const char *const *) names, &error))
    drv_sheet_select_column (self->sheet, added.column);
  gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
  drv_sheet_page_check (self, error);
}

void
drv_sheet_page_install_actions (GtkWidgetClass *widget_class)
{
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    gtk_widget_class_install_action (widget_class, commands[i].name, NULL, command_cb);
  gtk_widget_class_install_action (widget_class, "sheet.transform", "s", transform_cb);
  gtk_widget_class_install_action (widget_class, "sheet.transform-yearly", "s", transform_cb);
}

void
drv_sheet_page_update_actions (DrvSheetPage *self)
{
  Context c = get_context (self);

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    gtk_widget_action_set_enabled (c.widget, commands[i].name, is_met (&c, commands[i].need));
  for (const DrvTransform *transform = drv_transforms; transform->name != NULL; transform++)
    gtk_widget_action_set_enabled (c.widget, get_transform_action (transform),
                                   is_met (&c, NEEDS_COLUMNS) &&
                                       drv_transform_applies (transform, c.data->frequency));
}

void
drv_sheet_page_fill_transforms (DrvSheetPage *self)
{
  for (const DrvTransform *transform = drv_transforms; transform->name != NULL;) {
    g_autoptr (GMenu) section = g_menu_new ();

    for (int group = transform->group; transform->name && transform->group == group; transform++) {
      g_autofree char *action =
          g_strconcat (get_transform_action (transform), "::", transform->name, NULL);

      g_menu_append (section, _ (transform->label), action);
    }
    g_menu_insert_section (self->transforms,
                           g_menu_model_get_n_items (G_MENU_MODEL (self->transforms)) - 1, NULL,
                           G_MENU_MODEL (section));
  }
}

/* The labels own up when an edit would move values to other dates. */
static GMenuModel *
create_row_edits (const Context *c)
{
  GMenu *menu = g_menu_new ();

  g_menu_append (menu,
                 drv_edit_would_redate (c->data, c->range.row, 0)
                     ? _ ("_Insert Rows, Moving Values Later")
                     : _ ("_Insert Rows Above"),
                 "sheet.insert-rows");
  g_menu_append (menu,
                 drv_edit_would_redate (c->data, c->range.row, count_selected_rows (c))
                     ? _ ("_Delete Rows, Moving Values Earlier")
                     : _ ("_Delete Rows"),
                 "sheet.delete-rows");
  return G_MENU_MODEL (menu);
}

GMenuModel *
drv_sheet_page_create_menu (DrvSheetPage *self)
{
  Context c = get_context (self);
  g_autoptr (GMenuModel) row_edits = is_met (&c, NEEDS_ROWS) ? create_row_edits (&c) : NULL;
  GMenu *menu = g_menu_new ();

  if (c.selection->kind == DRV_SELECTION_COLUMNS) {
    g_menu_append_section (menu, NULL, self->series_actions);
    g_menu_append_submenu (menu, _ ("Transfor_m"), G_MENU_MODEL (self->transforms));
  }
  g_menu_append_section (menu, NULL, self->clipboard_edits);
  if (row_edits != NULL)
    g_menu_append_section (menu, NULL, row_edits);
  if (c.selection->kind != DRV_SELECTION_ROWS)
    g_menu_append_section (menu, NULL, self->column_edits);
  return G_MENU_MODEL (menu);
}
