#include "drv-model-chooser.h"

#include "core/drv-model.h"
#include "drv-widgets.h"

#define N_COLUMNS 3
#define TEXT_WIDTH 320

static void
choose (GtkWidget *entry, const char *action)
{
  GtkWidget *button = gtk_widget_get_ancestor (entry, GTK_TYPE_MENU_BUTTON);

  gtk_menu_button_popdown (GTK_MENU_BUTTON (button));
  gtk_widget_activate_action (button, action, "(sb)", gtk_widget_get_name (entry),
                              g_object_get_data (G_OBJECT (entry), "also") != NULL);
}

static void
add_entry (GtkWidget *column, const DrvModel *model, gboolean also, const char *action)
{
  const char *label = _ (also ? model->also.label : model->label);
  GtkWidget *summary =
      drv_label_new_wrapped (_ (also ? model->also.summary : model->summary), "caption");
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 1);
  GtkWidget *entry = g_object_new (GTK_TYPE_BUTTON, "child", box, "name", model->name, NULL);

  gtk_box_append (GTK_BOX (box), drv_label_new_shortened (label, "heading"));
  gtk_box_append (GTK_BOX (box), summary);
  gtk_widget_set_size_request (summary, TEXT_WIDTH, -1);
  g_object_set_data (G_OBJECT (entry), "also", GINT_TO_POINTER (also));
  gtk_widget_add_css_class (entry, "flat");
  gtk_widget_add_css_class (entry, "model-entry");
  drv_widget_set_accessible_name (entry, label);
  g_signal_connect (entry, "clicked", G_CALLBACK (choose), (gpointer) action);
  gtk_box_append (GTK_BOX (column), entry);
}

static void
add_family (GtkWidget *column, DrvFamily family, const char *action)
{
  gtk_box_append (GTK_BOX (column),
                  drv_label_new (drv_family_get_label (family), "model-family accent"));
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++)
    if ((*model)->family == family)
      add_entry (column, *model, FALSE, action);
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++)
    if ((*model)->also.label != NULL && (*model)->also.family == family)
      add_entry (column, *model, TRUE, action);
}

static void
create_popover (GtkMenuButton *button, gpointer action)
{
  /* Shared out so that the columns come out about as long as each other. */
  static const int column_of[DRV_N_FAMILIES] = {
    [DRV_FAMILY_REGRESSION] = 1, [DRV_FAMILY_SWITCHING] = 2, [DRV_FAMILY_VAR] = 2
  };

  if (gtk_menu_button_get_popover (button) != NULL)
    return;

  GtkWidget *columns = g_object_new (GTK_TYPE_BOX, "homogeneous", TRUE, "spacing", 6, NULL);
  for (int c = 0; c < N_COLUMNS; c++) {
    GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

    for (DrvFamily family = 0; family < DRV_N_FAMILIES; family++)
      if (column_of[family] == c)
        add_family (column, family, action);
    gtk_box_append (GTK_BOX (columns), column);
  }

  GtkWidget *scrolled = g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", drv_snug_box_new (columns),
                                      "propagate-natural-width", TRUE, "propagate-natural-height",
                                      TRUE, "max-content-height", 600, NULL);
  gtk_menu_button_set_popover (
      button, g_object_new (GTK_TYPE_POPOVER, "child", scrolled, "has-arrow", FALSE, NULL));
}

void
drv_model_chooser_attach (GtkMenuButton *button, const char *action)
{
  gtk_menu_button_set_create_popup_func (button, create_popover, (gpointer) action, NULL);
}
