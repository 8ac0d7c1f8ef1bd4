#include "import/drv-import-form.h"

/* Each row is kept on the dialog under its option's name, and a choice's values on its row. */
#define VALUES "values"

static GtkWidget *
add_choice (DrvPreviewDialog *dialog,
            GtkWidget *folder,
            const DrvOption *option,
            const char *const *sheets,
            const char *value)
{
  g_autoptr (GPtrArray) labels = g_ptr_array_new_null_terminated (0, NULL, TRUE);
  GPtrArray *values = g_ptr_array_new_with_free_func (g_free);
  guint selected = 0;

  g_ptr_array_add (labels, _ ("Automatic"));
  g_ptr_array_add (values, g_strdup (""));
  for (int i = 0; sheets ? sheets[i] != NULL : option->choices[i].value != NULL; i++) {
    g_ptr_array_add (labels, (char *) (sheets ? sheets[i] : _ (option->choices[i].label)));
    g_ptr_array_add (values, g_strdup (sheets ? sheets[i] : option->choices[i].value));
    if (g_strcmp0 (values->pdata[i + 1], value) == 0)
      selected = i + 1;
  }

  GtkWidget *row = drv_preview_dialog_add_choice (dialog, folder, _ (option->label),
                                                  (const char *const *) labels->pdata, selected);
  g_object_set_data_full (G_OBJECT (row), VALUES, values, (GDestroyNotify) g_ptr_array_unref);
  return row;
}

static GtkWidget *
add_option (DrvPreviewDialog *dialog,
            GtkWidget *folder,
            const DrvOption *option,
            const DrvSpec *reading,
            const char *const *sheets)
{
  const char *value = drv_spec_get_list (reading, option->name)[0];
  gboolean is_sheet = g_str_equal (option->name, "sheet");

  if (is_sheet && sheets != NULL)
    return add_choice (dialog, folder, option, sheets, value);
  if (option->type == DRV_OPTION_CHOICE)
    return add_choice (dialog, folder, option, NULL, value);
  return drv_preview_dialog_add_entry (dialog, folder, _ (option->label), value);
}

/* The names of a workbook's sheets are known only once it has been read. */
static gboolean
is_folded (const DrvOption *option, const char *const *sheets)
{
  return (option->flags & DRV_OPTION_ADVANCED) || (g_str_equal (option->name, "sheet") && !sheets);
}

void
drv_import_form_build (DrvPreviewDialog *dialog,
                       const DrvSpec *reading,
                       const char *const *sheets,
                       GCallback changed,
                       gpointer data)
{
  GtkWidget *more = g_object_new (ADW_TYPE_EXPANDER_ROW, "title", _ ("More"), NULL);

  for (const DrvOption *option = drv_import_model.options; option->name != NULL; option++) {
    gboolean folded = is_folded (option, sheets);
    GtkWidget *row = add_option (dialog, folded ? more : NULL, option, reading, sheets);

    if (folded && drv_spec_is_set (reading, option->name))
      adw_expander_row_set_expanded (ADW_EXPANDER_ROW (more), TRUE);
    /* A tooltip would cover a list of choices, which explains itself. */
    if (GTK_IS_EDITABLE (row))
      gtk_widget_set_tooltip_text (row, _ (option->help));
    g_object_set_data (G_OBJECT (dialog), option->name, row);
    g_signal_connect_swapped (row, GTK_IS_EDITABLE (row) ? "changed" : "notify::selected", changed,
                              data);
  }
  drv_preview_dialog_add_row (dialog, NULL, more);
}

static char *
dup_value (GObject *row)
{
  const GPtrArray *values = g_object_get_data (row, VALUES);

  if (values != NULL)
    return g_strdup (values->pdata[adw_combo_row_get_selected (ADW_COMBO_ROW (row))]);
  return g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (row))));
}

DrvSpec *
drv_import_form_read (DrvPreviewDialog *dialog, GError **error)
{
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);

  for (const DrvOption *option = drv_import_model.options; option->name != NULL; option++) {
    g_autofree char *value = dup_value (g_object_get_data (G_OBJECT (dialog), option->name));

    if (*value != '\0' && !drv_spec_set (reading, option->name, value, error))
      return NULL;
  }
  return g_steal_pointer (&reading);
}
