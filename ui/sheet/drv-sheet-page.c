#include "sheet/drv-sheet-page-private.h"

#include "edit/drv-cell-text.h"
#include "sheet/drv-sheet-dialogs.h"

G_DEFINE_FINAL_TYPE (DrvSheetPage, drv_sheet_page, GTK_TYPE_WIDGET)

gboolean
drv_sheet_page_check (DrvSheetPage *self, const GError *error)
{
  if (error != NULL)
    g_signal_emit_by_name (self, "failed", error->message);
  return error == NULL;
}

static void
selection_changed_cb (DrvSheetPage *self)
{
  const DrvDataset *data = drv_project_get_dataset (self->project);
  const DrvSelection *selection = drv_sheet_get_selection (self->sheet);
  g_autofree char *place = drv_sheet_describe_cursor (self->sheet);
  g_autofree char *text = drv_cell_text_dup (data, selection->cursor);
  g_autofree char *summary = drv_selection_summarise (selection, data);

  gtk_label_set_text (self->place, place);
  gtk_label_set_text (self->summary, summary ? summary : "");
  gtk_editable_set_text (GTK_EDITABLE (self->entry), text);
  gtk_widget_remove_css_class (GTK_WIDGET (self->entry), "error");
  drv_sheet_page_update_actions (self);
}

static gboolean
entered_cb (DrvSheetPage *self, const char *text)
{
  DrvAddress cursor = drv_sheet_get_selection (self->sheet)->cursor;
  g_autoptr (GError) error = NULL;

  drv_cell_text_enter (self->project, cursor, text, &error);
  return drv_sheet_page_check (self, error);
}

static gboolean
leave_entry (DrvSheetPage *self)
{
  selection_changed_cb (self);
  gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
  return TRUE;
}

static gboolean
finish_entry (DrvSheetPage *self)
{
  g_autofree char *text = g_strdup (gtk_editable_get_text (GTK_EDITABLE (self->entry)));
  g_autofree char *held = drv_cell_text_dup (drv_project_get_dataset (self->project),
                                             drv_sheet_get_selection (self->sheet)->cursor);
  gboolean accepted = g_str_equal (text, held) || entered_cb (self, text);

  if (accepted)
    selection_changed_cb (self);
  else
    gtk_widget_add_css_class (GTK_WIDGET (self->entry), "error");
  return accepted;
}

static void
entry_activate_cb (DrvSheetPage *self)
{
  if (finish_entry (self))
    leave_entry (self);
}

/* Going to another window is no end to typing. */
static void
entry_left_cb (DrvSheetPage *self)
{
  GtkRoot *root = gtk_widget_get_root (GTK_WIDGET (self));

  if (root != NULL && self->sheet != NULL && gtk_window_is_active (GTK_WINDOW (root)) &&
      !finish_entry (self))
    selection_changed_cb (self);
}

static gboolean
entry_key_cb (DrvSheetPage *self, guint key)
{
  return key == GDK_KEY_Escape && leave_entry (self);
}

static void
column_activated_cb (DrvSheetPage *self, int column)
{
  int n_series = drv_dataset_get_n_variables (drv_project_get_dataset (self->project));

  if (column < 0)
    drv_sheet_ask_calendar (GTK_WIDGET (self), self->project);
  else
    drv_sheet_ask_column (GTK_WIDGET (self), self->project, column, column == n_series);
}

static void
menu_cb (DrvSheetPage *self, double x, double y)
{
  g_autoptr (GMenuModel) menu = drv_sheet_page_create_menu (self);

  gtk_widget_translate_coordinates (GTK_WIDGET (self->sheet), GTK_WIDGET (self), x, y, &x, &y);
  gtk_popover_menu_set_menu_model (self->popover, menu);
  gtk_popover_set_pointing_to (GTK_POPOVER (self->popover),
                               &(GdkRectangle){ (int) x, (int) y, 1, 1 });
  gtk_popover_popup (GTK_POPOVER (self->popover));
}

static void
menu_closed_cb (DrvSheetPage *self)
{
  if (self->sheet != NULL)
    gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
}

static void
project_changed_cb (DrvSheetPage *self)
{
  const DrvDataset *data = drv_project_get_dataset (self->project);
  g_autofree char *extent = drv_sheet_describe_dataset (data);

  gtk_label_set_text (self->extent, extent);
  drv_sheet_set_dataset (self->sheet, data);
}

void
drv_sheet_page_show_column (DrvSheetPage *self, const char *name)
{
  const DrvDataset *data = drv_project_get_dataset (self->project);
  guint column;

  if (!g_ptr_array_find (data->variables, drv_dataset_lookup (data, name), &column))
    return;
  drv_sheet_select_column (self->sheet, (int) column);
  gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
}

void
drv_sheet_page_show_row (DrvSheetPage *self, int row)
{
  DrvAddress cell = { row, drv_sheet_get_selection (self->sheet)->cursor.column };

  drv_sheet_select (self->sheet, DRV_SELECTION_ROWS, cell, cell);
  gtk_widget_grab_focus (GTK_WIDGET (self->sheet));
}

gboolean
drv_sheet_page_finish_editing (DrvSheetPage *self)
{
  return drv_sheet_finish_editing (self->sheet) && finish_entry (self);
}

static gboolean
drv_sheet_page_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (DRV_SHEET_PAGE (widget)->sheet));
}

static void
drv_sheet_page_dispose (GObject *object)
{
  DrvSheetPage *self = DRV_SHEET_PAGE (object);

  g_cancellable_cancel (self->cancellable);
  if (self->project != NULL)
    g_signal_handlers_disconnect_by_data (self->project, self);
  gtk_widget_dispose_template (GTK_WIDGET (self), DRV_TYPE_SHEET_PAGE);
  for (GtkWidget *child; (child = gtk_widget_get_first_child (GTK_WIDGET (self))) != NULL;)
    gtk_widget_unparent (child);
  g_clear_object (&self->cancellable);
  g_clear_object (&self->project);
  G_OBJECT_CLASS (drv_sheet_page_parent_class)->dispose (object);
}

static void
drv_sheet_page_class_init (DrvSheetPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_sheet_page_dispose;
  widget_class->grab_focus = drv_sheet_page_grab_focus;
  g_signal_new ("analyse", DRV_TYPE_SHEET_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                1, G_TYPE_STRV);
  g_signal_new ("failed", DRV_TYPE_SHEET_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                1, G_TYPE_STRING);

  g_type_ensure (DRV_TYPE_SHEET);
  gtk_widget_class_set_layout_manager_type (widget_class, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/org/deriva/Deriva/ui/drv-sheet-page.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, sheet);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, place);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, extent);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, summary);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, entry);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, popover);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, transforms);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, clipboard_edits);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, column_edits);
  gtk_widget_class_bind_template_child (widget_class, DrvSheetPage, series_actions);
  gtk_widget_class_bind_template_callback (widget_class, selection_changed_cb);
  gtk_widget_class_bind_template_callback (widget_class, entered_cb);
  gtk_widget_class_bind_template_callback (widget_class, entry_activate_cb);
  gtk_widget_class_bind_template_callback (widget_class, entry_key_cb);
  gtk_widget_class_bind_template_callback (widget_class, entry_left_cb);
  gtk_widget_class_bind_template_callback (widget_class, column_activated_cb);
  gtk_widget_class_bind_template_callback (widget_class, menu_cb);
  gtk_widget_class_bind_template_callback (widget_class, menu_closed_cb);
  drv_sheet_page_install_actions (widget_class);
}

static void
drv_sheet_page_init (DrvSheetPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->cancellable = g_cancellable_new ();
  drv_sheet_set_editable (self->sheet, TRUE);
  drv_sheet_page_fill_transforms (self);
}

GtkWidget *
drv_sheet_page_new (DrvProject *project)
{
  DrvSheetPage *self = g_object_new (DRV_TYPE_SHEET_PAGE, NULL);

  self->project = g_object_ref (project);
  g_signal_connect_swapped (project, "changed", G_CALLBACK (project_changed_cb), self);
  project_changed_cb (self);
  return GTK_WIDGET (self);
}
