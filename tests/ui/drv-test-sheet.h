/* Works the dialog that previews an edit or a reading. */
#pragma once

#include "app/edit/drv-test-edit.h"
#include "drv-ui-test.h"
#include "sheet/drv-preview-dialog.h"

static inline GtkWidget *
find_dialog (void)
{
  return drv_ui_lookup (NULL, DRV_TYPE_PREVIEW_DIALOG, NULL);
}

/* Unlike drv_ui_lookup(), this sees rows that are folded away. */
static inline gpointer
find_row (GtkWidget *root, const char *title)
{
  gpointer found = NULL;

  if (ADW_IS_PREFERENCES_ROW (root) &&
      g_strcmp0 (adw_preferences_row_get_title (ADW_PREFERENCES_ROW (root)), title) == 0)
    return root;
  for (GtkWidget *child = gtk_widget_get_first_child (root); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find_row (child, title);
  return found;
}

static inline void
fill_in (const char *title, const char *text)
{
  gtk_editable_set_text (find_row (drv_ui_find (NULL, DRV_TYPE_PREVIEW_DIALOG, NULL), title), text);
}

static inline void
choose (const char *title, guint index)
{
  adw_combo_row_set_selected (find_row (drv_ui_find (NULL, DRV_TYPE_PREVIEW_DIALOG, NULL), title),
                              index);
}

static inline gboolean
can_accept (void)
{
  GtkWidget *dialog = find_dialog ();

  return dialog && gtk_widget_get_sensitive (gtk_window_get_default_widget (GTK_WINDOW (dialog)));
}

static inline void
accept_dialog (void)
{
  drv_ui_await (can_accept ());
  gtk_widget_activate_action (find_dialog (), "preview.accept", NULL);
}
