#include "sheet/drv-preview-dialog.h"

#include "sheet/drv-sheet.h"

struct _DrvPreviewDialog {
  AdwWindow parent_instance;

  GtkWidget *accept, *spinner;
  GtkListBox *form;
  GtkLabel *help, *note, *warning, *problem, *summary;
  GtkStack *stack;
  DrvSheet *sheet;
};

G_DEFINE_FINAL_TYPE (DrvPreviewDialog, drv_preview_dialog, ADW_TYPE_WINDOW)

static guint accept_signal;

static void
accept_cb (GtkWidget *widget, const char *name, GVariant *parameter)
{
  g_autoptr (GtkWindow) window = g_object_ref (GTK_WINDOW (widget));
  gboolean done = FALSE;

  g_signal_emit (window, accept_signal, 0, &done);
  if (done)
    gtk_window_destroy (window);
}

static void
drv_preview_dialog_class_init (DrvPreviewDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (DRV_TYPE_SHEET);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/org/deriva/Deriva/ui/drv-sheet-preview.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, accept);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, spinner);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, form);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, help);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, note);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, warning);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, summary);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, stack);
  gtk_widget_class_bind_template_child (widget_class, DrvPreviewDialog, sheet);
  gtk_widget_class_install_action (widget_class, "preview.accept", NULL, accept_cb);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  accept_signal = g_signal_new ("accept", DRV_TYPE_PREVIEW_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_BOOLEAN, 0);
}

static void
drv_preview_dialog_init (DrvPreviewDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_stack_set_visible_child_name (self->stack, "problem");
}

DrvPreviewDialog *
drv_preview_dialog_new (GtkWidget *parent, const char *title, const char *accept)
{
  DrvPreviewDialog *self = g_object_new (DRV_TYPE_PREVIEW_DIALOG, "title", title, "transient-for",
                                         gtk_widget_get_root (parent), NULL);

  gtk_button_set_label (GTK_BUTTON (self->accept), accept);
  return self;
}

GtkWidget *
drv_preview_dialog_add_row (DrvPreviewDialog *self, GtkWidget *folder, GtkWidget *row)
{
  if (gtk_list_box_get_row_at_index (self->form, 0) == NULL)
    g_signal_connect_object (self, "map", G_CALLBACK (gtk_widget_grab_focus), row,
                             G_CONNECT_SWAPPED);
  if (folder != NULL)
    adw_expander_row_add_row (ADW_EXPANDER_ROW (folder), row);
  else
    gtk_list_box_append (self->form, row);
  return row;
}

GtkWidget *
drv_preview_dialog_add_entry (DrvPreviewDialog *self,
                              GtkWidget *folder,
                              const char *title,
                              const char *text)
{
  return drv_preview_dialog_add_row (self, folder,
                                     g_object_new (ADW_TYPE_ENTRY_ROW, "title", title, "text",
                                                   text ? text : "", "activates-default", TRUE,
                                                   NULL));
}

GtkWidget *
drv_preview_dialog_add_choice (DrvPreviewDialog *self,
                               GtkWidget *folder,
                               const char *title,
                               const char *const *labels,
                               guint selected)
{
  g_autoptr (GtkStringList) model = gtk_string_list_new (labels);
  GtkWidget *row = g_object_new (ADW_TYPE_COMBO_ROW, "title", title, "model", model, NULL);

  adw_combo_row_set_selected (ADW_COMBO_ROW (row), selected);
  return drv_preview_dialog_add_row (self, folder, row);
}

static void
show_text (GtkLabel *label, const char *text)
{
  gtk_label_set_text (label, text ? text : "");
  gtk_widget_set_visible (GTK_WIDGET (label), text != NULL && *text != '\0');
}

void
drv_preview_dialog_set_help (DrvPreviewDialog *self, const char *help)
{
  show_text (self->help, help);
}

void
drv_preview_dialog_set_notes (DrvPreviewDialog *self, const char *note, const char *warning)
{
  show_text (self->note, note);
  show_text (self->warning, warning);
}

static void
set_state (DrvPreviewDialog *self, gboolean busy, gboolean acceptable)
{
  gtk_spinner_set_spinning (GTK_SPINNER (self->spinner), busy);
  gtk_widget_set_opacity (GTK_WIDGET (self->sheet), acceptable ? 1 : 0.4);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "preview.accept", acceptable);
}

void
drv_preview_dialog_show_data (DrvPreviewDialog *self, const DrvDataset *data, int column)
{
  g_autofree char *summary = drv_sheet_describe_dataset (data);
  DrvAddress first = { 0, MAX (column, 0) };

  drv_sheet_set_dataset (self->sheet, data);
  drv_sheet_select (self->sheet, column < 0 ? DRV_SELECTION_CELLS : DRV_SELECTION_COLUMNS, first,
                    first);
  gtk_label_set_text (self->summary, summary);
  gtk_widget_set_css_classes (GTK_WIDGET (self->summary), (const char *[]){ "dim-label", NULL });
  gtk_stack_set_visible_child_name (self->stack, "data");
  set_state (self, FALSE, TRUE);
}

void
drv_preview_dialog_show_problem (DrvPreviewDialog *self, const char *message)
{
  /* Data that is on show stays, since its names and dates help to put the problem right. */
  gtk_label_set_text (self->problem, message);
  gtk_label_set_text (self->summary, message);
  gtk_widget_set_css_classes (GTK_WIDGET (self->summary), (const char *[]){ "error", NULL });
  set_state (self, FALSE, FALSE);
}

void
drv_preview_dialog_show_busy (DrvPreviewDialog *self)
{
  set_state (self, TRUE, FALSE);
}
