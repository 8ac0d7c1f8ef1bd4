#include "form/drv-series-picker.h"

#include "drv-widgets.h"

typedef struct {
  DrvPickedFunc picked;
  GtkWidget *button;
  GtkWidget *label; /* NULL with an icon */
  GtkWidget *entry;
  GtkStringList *names;
  gboolean filling;
} Picker;

static const DrvDataset *
get_dataset (const Picker *self)
{
  DrvOptionRow *row = drv_option_row_for (self->button);

  return row ? drv_option_row_get_content (row)->dataset : NULL;
}

static void
list_matches (Picker *self, const char *typed)
{
  const DrvDataset *dataset = get_dataset (self);
  g_autofree char *needle = g_utf8_casefold (typed, -1);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (int i = 0; dataset != NULL && i < drv_dataset_get_n_variables (dataset); i++) {
    const char *name = drv_dataset_get_variable (dataset, i)->name;
    g_autofree char *folded = g_utf8_casefold (name, -1);

    if (strstr (folded, needle) != NULL)
      g_strv_builder_add (builder, name);
  }

  g_auto (GStrv) matches = g_strv_builder_end (builder);
  gtk_string_list_splice (self->names, 0, g_list_model_get_n_items (G_LIST_MODEL (self->names)),
                          (const char *const *) matches);
}

static void
text_changed (GtkEditable *entry, Picker *self)
{
  if (!self->filling)
    list_matches (self, gtk_editable_get_text (entry));
}

static void
pick (Picker *self, const char *text)
{
  g_autofree char *copy = g_strdup (text);
  DrvOptionRow *row = drv_option_row_for (self->button);

  gtk_menu_button_popdown (GTK_MENU_BUTTON (self->button));
  if (row != NULL && *copy != '\0')
    self->picked (row, self->button, copy);
}

static void
entry_activated (GtkEditable *entry, Picker *self)
{
  g_autofree char *text = g_strstrip (g_strdup (gtk_editable_get_text (entry)));

  list_matches (self, text);
  pick (self,
        g_list_model_get_n_items (G_LIST_MODEL (self->names)) == 1 && strpbrk (text, "(*/") == NULL
            ? gtk_string_list_get_string (self->names, 0)
            : text);
}

static void
name_activated (GtkListView *list, guint position, Picker *self)
{
  pick (self, gtk_string_list_get_string (self->names, position));
}

/* A formula comes up ready to be edited, above the whole list. */
static void
opened (GtkPopover *popover, Picker *self)
{
  const char *current = self->label ? gtk_label_get_text (GTK_LABEL (self->label)) : "";
  const DrvDataset *dataset = get_dataset (self);
  gboolean is_formula = self->label != NULL &&
                        !gtk_widget_has_css_class (self->label, "dim-label") && dataset != NULL &&
                        drv_dataset_lookup (dataset, current) == NULL;

  self->filling = TRUE;
  gtk_editable_set_text (GTK_EDITABLE (self->entry), is_formula ? current : "");
  self->filling = FALSE;
  list_matches (self, "");
  gtk_widget_grab_focus (self->entry);
}

static void
create_popover (GtkMenuButton *button, gpointer data)
{
  Picker *self = data;

  if (gtk_menu_button_get_popover (button) != NULL)
    return;
  self->names = gtk_string_list_new (NULL);
  self->entry = g_object_new (GTK_TYPE_ENTRY, "placeholder-text", _ ("Search, or type a formula"),
                              "width-chars", 30, NULL);

  GtkWidget *list = gtk_list_view_new (
      GTK_SELECTION_MODEL (gtk_single_selection_new (G_LIST_MODEL (self->names))),
      drv_string_factory_new (36));
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 6);
  GtkWidget *popover = g_object_new (GTK_TYPE_POPOVER, "child", box, NULL);

  gtk_list_view_set_single_click_activate (GTK_LIST_VIEW (list), TRUE);
  gtk_widget_add_css_class (list, "navigation-sidebar");
  drv_widget_set_accessible_name (list, C_ ("plural", "Series"));
  drv_widget_set_accessible_name (self->entry, _ ("Search, or type a formula"));
  gtk_box_append (GTK_BOX (box), self->entry);
  gtk_box_append (GTK_BOX (box),
                  g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                                GTK_POLICY_NEVER, "min-content-height", 250, NULL));
  gtk_box_append (
      GTK_BOX (box),
      drv_label_new_wrapped (_ ("Formulas look like 100*diff(log(gdp)) or lag([Real GDP], 4)."),
                             "caption dim-label"));
  g_signal_connect (self->entry, "changed", G_CALLBACK (text_changed), self);
  g_signal_connect (self->entry, "activate", G_CALLBACK (entry_activated), self);
  g_signal_connect (list, "activate", G_CALLBACK (name_activated), self);
  g_signal_connect_after (popover, "show", G_CALLBACK (opened), self);
  gtk_menu_button_set_popover (button, popover);
}

GtkWidget *
drv_series_picker_new (const char *icon, DrvPickedFunc picked)
{
  Picker *self = g_new0 (Picker, 1);

  self->picked = picked;
  self->button = gtk_menu_button_new ();
  if (icon != NULL) {
    gtk_menu_button_set_icon_name (GTK_MENU_BUTTON (self->button), icon);
    gtk_widget_add_css_class (self->button, "flat");
  } else {
    self->label = drv_label_new_shortened (NULL, NULL);
    g_object_set (self->button, "child", self->label, "always-show-arrow", TRUE, NULL);
    drv_menu_button_stretch (GTK_MENU_BUTTON (self->button));
  }
  g_object_set_data_full (G_OBJECT (self->button), "picker", self, g_free);
  gtk_menu_button_set_create_popup_func (GTK_MENU_BUTTON (self->button), create_popover, self,
                                         NULL);
  return self->button;
}

void
drv_series_picker_set_text (GtkWidget *picker, const char *text)
{
  const Picker *self = g_object_get_data (G_OBJECT (picker), "picker");

  gtk_label_set_text (GTK_LABEL (self->label), text ? text : _ ("Choose…"));
  gtk_widget_set_tooltip_text (self->label, text);
  drv_widget_set_class (self->label, "dim-label", text == NULL);
}
