#include "form/drv-estimate-switch.h"

typedef struct {
  DrvEstimateSwitchFunc switched;
} Handler;

static void
toggled (GtkToggleButton *mine, GtkWidget *box)
{
  const Handler *handler = g_object_get_data (G_OBJECT (box), "handler");
  DrvOptionRow *row = drv_option_row_for (box);

  if (row != NULL)
    handler->switched (row, box, gtk_toggle_button_get_active (mine));
}

GtkWidget *
drv_estimate_switch_new (DrvEstimateSwitchFunc switched)
{
  GtkWidget *box = g_object_new (GTK_TYPE_BOX, "valign", GTK_ALIGN_CENTER, NULL);
  GtkWidget *mine = gtk_toggle_button_new_with_label (_ ("I choose"));
  GtkWidget *estimated = gtk_toggle_button_new_with_label (C_ ("verb", "Estimate"));

  g_object_set_data_full (G_OBJECT (box), "handler",
                          g_memdup2 (&(Handler){ switched }, sizeof (Handler)), g_free);
  gtk_toggle_button_set_group (GTK_TOGGLE_BUTTON (estimated), GTK_TOGGLE_BUTTON (mine));
  g_signal_connect (mine, "toggled", G_CALLBACK (toggled), box);
  gtk_widget_add_css_class (box, "linked");
  gtk_widget_add_css_class (box, "estimate-switch");
  gtk_box_append (GTK_BOX (box), mine);
  gtk_box_append (GTK_BOX (box), estimated);
  return box;
}

void
drv_estimate_switch_show (GtkWidget *self, gboolean chosen)
{
  gtk_toggle_button_set_active (GTK_TOGGLE_BUTTON (chosen ? gtk_widget_get_first_child (self)
                                                          : gtk_widget_get_last_child (self)),
                                TRUE);
}
