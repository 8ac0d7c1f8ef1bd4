#include "drv-widgets.h"

GtkWidget *
drv_label_new (const char *text, const char *classes)
{
  GtkWidget *label = gtk_label_new (text);
  g_auto (GStrv) names = g_strsplit (classes ? classes : "", " ", -1);

  gtk_label_set_xalign (GTK_LABEL (label), 0);
  for (int i = 0; names[i] != NULL; i++)
    gtk_widget_add_css_class (label, names[i]);
  return label;
}

GtkWidget *
drv_label_new_wrapped (const char *text, const char *classes)
{
  GtkWidget *label = drv_label_new (text, classes);

  g_object_set (label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 1,
                "hexpand", TRUE, NULL);
  return label;
}

GtkWidget *
drv_label_new_shortened (const char *text, const char *classes)
{
  GtkWidget *label = drv_label_new (text, classes);

  g_object_set (label, "ellipsize", PANGO_ELLIPSIZE_END, "single-line-mode", TRUE,
                "max-width-chars", 1, "hexpand", TRUE, NULL);
  return label;
}

void
drv_widget_set_accessible_name (GtkWidget *widget, const char *name)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

GtkWidget *
drv_icon_button_new (const char *icon, const char *label)
{
  GtkWidget *button = gtk_button_new_from_icon_name (icon);

  gtk_widget_add_css_class (button, "flat");
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  gtk_widget_set_tooltip_text (button, label);
  drv_widget_set_accessible_name (button, label);
  return button;
}

GtkWidget *
drv_action_button_new (const DrvAction *action)
{
  GtkWidget *button = gtk_button_new_with_label (action->label);

  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "^as", action->edits);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "analysis.apply");
  return button;
}

void
drv_widget_apply_action (GtkWidget *widget, const DrvAction *action)
{
  gtk_widget_activate_action (widget, "analysis.apply", "^as", action->edits);
}

void
drv_widget_toast (GtkWidget *widget, const char *text)
{
  gtk_widget_activate_action (widget, "win.toast", "s", text);
}

void
drv_widget_set_class (GtkWidget *widget, const char *css_class, gboolean on)
{
  if (on)
    gtk_widget_add_css_class (widget, css_class);
  else
    gtk_widget_remove_css_class (widget, css_class);
}

void
drv_widget_ignore_scroll (GtkWidget *widget)
{
  g_autoptr (GListModel) controllers = gtk_widget_observe_controllers (widget);

  for (guint i = 0; i < g_list_model_get_n_items (controllers); i++) {
    g_autoptr (GObject) controller = g_list_model_get_object (controllers, i);

    if (GTK_IS_EVENT_CONTROLLER_SCROLL (controller))
      gtk_event_controller_set_propagation_phase (GTK_EVENT_CONTROLLER (controller),
                                                  GTK_PHASE_NONE);
  }
}

void
drv_menu_button_stretch (GtkMenuButton *button)
{
  gtk_widget_set_halign (gtk_widget_get_parent (gtk_menu_button_get_child (button)),
                         GTK_ALIGN_FILL);
}

void
drv_widget_release_focus (GtkWidget *container)
{
  GtkRoot *root = gtk_widget_get_root (container);
  GtkWidget *focus = root ? gtk_root_get_focus (root) : NULL;

  if (focus == NULL || !gtk_widget_is_ancestor (focus, container))
    return;
  while (container != NULL && !gtk_widget_get_focusable (container))
    container = gtk_widget_get_parent (container);
  gtk_root_set_focus (root, container);
}

void
drv_box_clear (GtkWidget *box)
{
  drv_widget_release_focus (box);
  for (GtkWidget *child; (child = gtk_widget_get_last_child (box)) != NULL;)
    gtk_box_remove (GTK_BOX (box), child);
}

int
drv_widget_get_index (GtkWidget *widget)
{
  int index = 0;

  while ((widget = gtk_widget_get_prev_sibling (widget)) != NULL)
    index++;
  return index;
}

static GtkSizeRequestMode
get_snug_mode (GtkWidget *box)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
measure_snug (GtkWidget *box,
              GtkOrientation orientation,
              int for_size,
              int *minimum,
              int *natural,
              int *minimum_baseline,
              int *natural_baseline)
{
  GtkWidget *child = gtk_widget_get_first_child (box);

  gtk_widget_measure (child, GTK_ORIENTATION_HORIZONTAL, -1, minimum, natural, NULL, NULL);
  if (orientation == GTK_ORIENTATION_HORIZONTAL)
    return;
  gtk_widget_measure (child, orientation, for_size < 0 ? *natural : for_size, minimum, NULL, NULL,
                      NULL);
  *natural = *minimum;
}

static void
allocate_snug (GtkWidget *box, int width, int height, int baseline)
{
  GtkWidget *child = gtk_widget_get_first_child (box);

  gtk_widget_measure (child, GTK_ORIENTATION_VERTICAL, width, &height, NULL, NULL, NULL);
  gtk_widget_allocate (child, width, height, -1, NULL);
}

GtkWidget *
drv_snug_box_new (GtkWidget *child)
{
  GtkWidget *box = g_object_new (ADW_TYPE_BIN, "child", child, NULL);

  gtk_widget_set_layout_manager (
      box, gtk_custom_layout_new (get_snug_mode, measure_snug, allocate_snug));
  return box;
}

static void
set_up_item (GtkListItemFactory *factory, GtkListItem *item, gpointer max_chars)
{
  GtkWidget *label = drv_label_new (NULL, NULL);

  g_object_set (label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars",
                GPOINTER_TO_INT (max_chars), NULL);
  gtk_list_item_set_child (item, label);
}

static void
bind_item (GtkListItemFactory *factory, GtkListItem *item, gpointer data)
{
  gtk_label_set_text (GTK_LABEL (gtk_list_item_get_child (item)),
                      gtk_string_object_get_string (gtk_list_item_get_item (item)));
}

GtkListItemFactory *
drv_string_factory_new (int max_chars)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();

  g_signal_connect (factory, "setup", G_CALLBACK (set_up_item), GINT_TO_POINTER (max_chars));
  g_signal_connect (factory, "bind", G_CALLBACK (bind_item), NULL);
  return factory;
}

GtkWidget *
drv_drop_down_new (int max_chars)
{
  g_autoptr (GtkStringList) items = gtk_string_list_new (NULL);
  g_autoptr (GtkListItemFactory) in_button = drv_string_factory_new (max_chars);
  g_autoptr (GtkListItemFactory) in_list = drv_string_factory_new (60);

  return g_object_new (GTK_TYPE_DROP_DOWN, "model", items, "factory", in_button, "list-factory",
                       in_list, "valign", GTK_ALIGN_CENTER, NULL);
}

void
drv_drop_down_set_items (GtkWidget *drop_down, const char *const *items)
{
  GtkStringList *list = GTK_STRING_LIST (gtk_drop_down_get_model (GTK_DROP_DOWN (drop_down)));
  guint count = g_list_model_get_n_items (G_LIST_MODEL (list)), same = 0;

  while (same < count && g_strcmp0 (items[same], gtk_string_list_get_string (list, same)) == 0)
    same++;
  if (same < count || items[same] != NULL)
    gtk_string_list_splice (list, 0, count, items);
}

void
drv_menu_append_plain (GMenu *menu, const char *label, const char *action, GVariant *target)
{
  g_autoptr (GString) escaped = g_string_new (label);

  g_string_replace (escaped, "_", "__", 0);

  g_autoptr (GMenuItem) item = g_menu_item_new (escaped->str, NULL);
  g_menu_item_set_action_and_target_value (item, action, target);
  g_menu_append_item (menu, item);
}
