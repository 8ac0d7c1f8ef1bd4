#include "drv-application.h"

#include "drv-window.h"

struct _DrvApplication {
  AdwApplication parent_instance;
};

G_DEFINE_FINAL_TYPE (DrvApplication, drv_application, ADW_TYPE_APPLICATION)

static const struct {
  const char *action;
  const char *keys[3];
} shortcuts[] = {
  { "app.new-window", { "<Control><Shift>n" } },
  { "app.quit", { "<Control>q" } },
  { "window.close", { "<Control>w" } },
  { "win.open", { "<Control>o" } },
  { "win.save", { "<Control>s" } },
  { "win.save-as", { "<Control><Shift>s" } },
  { "win.export-workbook", { "<Control>e" } },
  { "win.export-project", { "<Control><Shift>e" } },
  { "win.present", { "F5" } },
};

static void
new_window (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  gtk_window_present (GTK_WINDOW (drv_window_new (self)));
}

/* Each window asks about its own unsaved work. */
static void
quit (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autoptr (GList) windows = g_list_copy (gtk_application_get_windows (self));

  for (GList *window = windows; window != NULL; window = window->next)
    gtk_window_close (window->data);
}

static void
show_about (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  adw_show_about_window (gtk_application_get_active_window (self), "application-name", "Deriva",
                         "application-icon", DRV_APPLICATION_ID, "version", DRV_VERSION, "comments",
                         _ ("Time series whose behaviour changes"), "license-type",
                         GTK_LICENSE_GPL_3_0, NULL);
}

static void
set_style (GSimpleAction *action, GVariant *state, gpointer self)
{
  const char *name = g_variant_get_string (state, NULL);

  adw_style_manager_set_color_scheme (adw_style_manager_get_default (),
                                      g_str_equal (name, "dark")    ? ADW_COLOR_SCHEME_FORCE_DARK
                                      : g_str_equal (name, "light") ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                                    : ADW_COLOR_SCHEME_DEFAULT);
  g_simple_action_set_state (action, state);
}

/* Where no desktop has chosen a font, GTK falls back on a wide one. */
static void
choose_font (void)
{
  g_autofree char *font = NULL;

  g_object_get (gtk_settings_get_default (), "gtk-font-name", &font, NULL);
  if (g_strcmp0 (font, "Sans 10") == 0)
    g_object_set (gtk_settings_get_default (), "gtk-font-name", "Cantarell, Sans 10.5", NULL);
}

static void
drv_application_startup (GApplication *application)
{
  static const GActionEntry actions[] = {
    { "new-window", new_window },
    { "quit", quit },
    { "about", show_about },
    { "style", NULL, "s", "'system'", set_style },
  };

  G_APPLICATION_CLASS (drv_application_parent_class)->startup (application);
  choose_font ();
  gtk_window_set_default_icon_name (DRV_APPLICATION_ID);
  g_action_map_add_action_entries (G_ACTION_MAP (application), actions, G_N_ELEMENTS (actions),
                                   application);
  for (gsize i = 0; i < G_N_ELEMENTS (shortcuts); i++)
    gtk_application_set_accels_for_action (GTK_APPLICATION (application), shortcuts[i].action,
                                           shortcuts[i].keys);
}

static void
drv_application_activate (GApplication *application)
{
  DrvWindow *window = drv_window_new (GTK_APPLICATION (application));

  gtk_window_present (GTK_WINDOW (window));
  drv_window_offer_recovery (window);
}

static void
drv_application_open (GApplication *application, GFile **files, int n_files, const char *hint)
{
  for (int i = 0; i < n_files; i++) {
    DrvWindow *window = drv_window_new (GTK_APPLICATION (application));

    drv_window_open (window, files[i]);
    gtk_window_present (GTK_WINDOW (window));
    if (i == n_files - 1)
      drv_window_offer_recovery (window);
  }
}

static void
drv_application_class_init (DrvApplicationClass *klass)
{
  G_APPLICATION_CLASS (klass)->startup = drv_application_startup;
  G_APPLICATION_CLASS (klass)->activate = drv_application_activate;
  G_APPLICATION_CLASS (klass)->open = drv_application_open;
}

static void
drv_application_init (DrvApplication *self)
{
  g_set_application_name ("Deriva");
}

DrvApplication *
drv_application_new (void)
{
  return g_object_new (DRV_TYPE_APPLICATION, "application-id", DRV_APPLICATION_ID, "flags",
                       G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
