#include "drv-model-chooser.h"

#include "core/drv-model.h"
#include "drv-widgets.h"

#define N_COLUMNS 3
#define COLUMN_WIDTH 340

static void
choose (GtkWidget *entry, const char *action)
{
  GtkWidget *button = gtk_widget_get_ancestor (entry, GTK_TYPE_MENU_BUTTON);

  gtk_menu_button_popdown (GTK_MENU_BUTTON (button));
  gtk_widget_activate_action (button, action, "s", gtk_widget_get_name (entry));
}

static void
add_entry (GtkWidget *column,
           const DrvModel *model,
           const char *label,
           const char *summary,
           const char *action)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 1);
  GtkWidget *entry = g_object_new (GTK_TYPE_BUTTON, "child", box, "name", model->name, NULL);

  gtk_box_append (GTK_BOX (box), drv_label_new_shortened (_ (label), "heading"));
  gtk_box_append (GTK_BOX (box), drv_label_new_wrapped (_ (summary), "caption dim-label"));
  gtk_widget_add_css_class (entry, "flat");
  gtk_widget_add_css_class (entry, "model-entry");
  drv_widget_set_accessible_name (entry, _ (label));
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
      add_entry (column, *model, (*model)->label, (*model)->summary, action);
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++)
    if ((*model)->also.label != NULL && (*model)->also.family == family)
      add_entry (column, *model, (*model)->also.label, (*model)->also.summary, action);
}

static void
create_popover (GtkMenuButton *button, gpointer action)
{
  /* Paired so that the columns come out about as long as each other. */
  static const DrvFamily families[N_COLUMNS][2] = {
    { DRV_FAMILY_STRUCTURAL, DRV_FAMILY_ARIMA },
    { DRV_FAMILY_REGRESSION, DRV_FAMILY_CUSTOM },
    { DRV_FAMILY_SWITCHING, DRV_FAMILY_VAR },
  };

  if (gtk_menu_button_get_popover (button) != NULL)
    return;

  GtkWidget *columns = g_object_new (GTK_TYPE_BOX, "homogeneous", TRUE, "spacing", 6, NULL);
  for (int c = 0; c < N_COLUMNS; c++) {
    GtkWidget *column = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                      "width-request", COLUMN_WIDTH, NULL);

    for (int f = 0; f < 2; f++)
      add_family (column, families[c][f], action);
    gtk_box_append (GTK_BOX (columns), column);
  }

  GtkWidget *scrolled =
      g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", columns, "propagate-natural-width", TRUE,
                    "propagate-natural-height", TRUE, "max-content-height", 600, NULL);
  gtk_menu_button_set_popover (
      button, g_object_new (GTK_TYPE_POPOVER, "child", scrolled, "has-arrow", FALSE, NULL));
}

void
drv_model_chooser_attach (GtkMenuButton *button, const char *action)
{
  gtk_menu_button_set_create_popup_func (button, create_popover, (gpointer) action, NULL);
}
