#include "drv-start-page.h"

#include "drv-widgets.h"
#include "examples/drv-examples.h"

#define MAX_RECENT 5

struct _DrvStartPage {
  AdwBin parent_instance;

  GtkWidget *recent_section;
  GtkWidget *recent;
  GtkFlowBox *examples;
};

G_DEFINE_FINAL_TYPE (DrvStartPage, drv_start_page, ADW_TYPE_BIN)

static GtkWidget *
create_button (const char *title, const char *subtitle, const char *action, GVariant *target)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 2);
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "child", box, "action-target", target,
                                    "action-name", action, NULL);

  gtk_box_append (GTK_BOX (box), drv_label_new_wrapped (title, "heading"));
  gtk_box_append (GTK_BOX (box), drv_label_new_shortened (subtitle, "caption dim-label"));
  gtk_widget_add_css_class (button, "example");
  drv_widget_set_accessible_name (button, title);
  return button;
}

static int
compare_recency (gconstpointer a, gconstpointer b)
{
  return g_date_time_compare (gtk_recent_info_get_modified ((GtkRecentInfo *) b),
                              gtk_recent_info_get_modified ((GtkRecentInfo *) a));
}

static void
add_recent_files (DrvStartPage *self)
{
  GList *items = g_list_sort (gtk_recent_manager_get_items (gtk_recent_manager_get_default ()),
                              compare_recency);
  int count = 0;

  for (GList *item = items; item != NULL && count < MAX_RECENT; item = item->next) {
    GtkRecentInfo *info = item->data;

    if (!gtk_recent_info_has_application (info, g_get_application_name ()) ||
        !gtk_recent_info_exists (info))
      continue;

    g_autofree char *path = gtk_recent_info_get_uri_display (info);
    g_autofree char *folder = g_path_get_dirname (path ? path : "");
    GtkWidget *button =
        create_button (gtk_recent_info_get_display_name (info), folder, "win.open-uri",
                       g_variant_new_string (gtk_recent_info_get_uri (info)));

    gtk_widget_add_css_class (button, "flat");
    gtk_box_append (GTK_BOX (self->recent), button);
    count++;
  }
  gtk_widget_set_visible (self->recent_section, count > 0);
  g_list_free_full (items, (GDestroyNotify) gtk_recent_info_unref);
}

static void
add_card (DrvStartPage *self, GtkWidget *card)
{
  gtk_flow_box_append (self->examples,
                       g_object_new (GTK_TYPE_FLOW_BOX_CHILD, "child", card, "focusable", FALSE,
                                     "width-request", 215, NULL));
}

void
drv_menu_append_examples (GMenu *menu, gboolean folded)
{
  for (int i = 0; drv_examples[i].title != NULL; i++)
    if (drv_examples[i].folded == folded)
      drv_menu_append_plain (menu, _ (drv_examples[i].title), "win.open-example",
                             g_variant_new_int32 (i));
}

static void
add_folded_examples (DrvStartPage *self)
{
  g_autoptr (GMenu) menu = g_menu_new ();
  GtkWidget *button = g_object_new (GTK_TYPE_MENU_BUTTON, "label", _ ("More Examples"),
                                    "menu-model", menu, "has-frame", FALSE, NULL);

  drv_menu_append_examples (menu, TRUE);
  drv_widget_set_accessible_name (button, _ ("More Examples"));
  add_card (self, button);
}

static void
add_examples (DrvStartPage *self)
{
  for (int i = 0; drv_examples[i].title != NULL; i++) {
    if (drv_examples[i].folded)
      continue;

    g_autoptr (DrvSpec) spec = drv_spec_parse_command (drv_examples[i].command, NULL);
    GtkWidget *button =
        create_button (_ (drv_examples[i].title), _ (drv_spec_get_model (spec)->label),
                       "win.open-example", g_variant_new_int32 (i));

    gtk_widget_add_css_class (button, "card");
    gtk_widget_set_tooltip_text (button, _ (drv_examples[i].lesson));
    add_card (self, button);
  }
}

static void
drv_start_page_class_init (DrvStartPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-start-page.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvStartPage, recent_section);
  gtk_widget_class_bind_template_child (widget_class, DrvStartPage, recent);
  gtk_widget_class_bind_template_child (widget_class, DrvStartPage, examples);
}

static void
drv_start_page_init (DrvStartPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  add_recent_files (self);
  add_examples (self);
  add_folded_examples (self);
}
