/* What the window tests of the sheet and of reading share: finding widgets, and working them. */
#pragma once

#include <adwaita.h>

#include "app/edit/drv-test-edit.h"
#include "sheet/drv-preview-dialog.h"

#define wait_until(condition)                                                                      \
  while (!(condition))                                                                             \
  g_main_context_iteration (NULL, TRUE)

/* The first of a type whose `property`, if one is named, is this text. */
static inline gpointer
find_widget (gpointer root, GType type, const char *property, const char *text)
{
  g_autofree char *value = NULL;

  if (G_TYPE_CHECK_INSTANCE_TYPE (root, type) && property != NULL)
    g_object_get (root, property, &value, NULL);
  if (G_TYPE_CHECK_INSTANCE_TYPE (root, type) && g_strcmp0 (value, text) == 0)
    return root;
  for (GtkWidget *child = gtk_widget_get_first_child (root); child != NULL;
       child = gtk_widget_get_next_sibling (child)) {
    gpointer found = find_widget (child, type, property, text);

    if (found != NULL)
      return found;
  }
  return NULL;
}

static inline gpointer
find_dialog (GType type)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  for (GList *window = windows; window != NULL; window = window->next)
    if (G_TYPE_CHECK_INSTANCE_TYPE (window->data, type) && gtk_widget_get_visible (window->data))
      return window->data;
  return NULL;
}

static inline GtkWidget *
show_in_window (GtkWidget *child)
{
  GtkWidget *window = g_object_new (ADW_TYPE_WINDOW, "default-width", 900, "default-height", 600,
                                    "content", child, NULL);

  gtk_window_present (GTK_WINDOW (window));
  wait_until (gtk_widget_get_width (child) > 0);
  return window;
}

static inline void
fill_in (const char *title, const char *text)
{
  gtk_editable_set_text (
      find_widget (find_dialog (DRV_TYPE_PREVIEW_DIALOG), ADW_TYPE_ENTRY_ROW, "title", title),
      text);
}

static inline void
choose (const char *title, guint index)
{
  adw_combo_row_set_selected (
      find_widget (find_dialog (DRV_TYPE_PREVIEW_DIALOG), ADW_TYPE_COMBO_ROW, "title", title),
      index);
}

static inline gboolean
can_accept (void)
{
  GtkWindow *dialog = find_dialog (DRV_TYPE_PREVIEW_DIALOG);

  return dialog != NULL && gtk_widget_get_sensitive (gtk_window_get_default_widget (dialog));
}

static inline void
accept_dialog (void)
{
  wait_until (can_accept ());
  gtk_widget_activate_action (find_dialog (DRV_TYPE_PREVIEW_DIALOG), "preview.accept", NULL);
  g_assert_null (find_dialog (DRV_TYPE_PREVIEW_DIALOG));
}
