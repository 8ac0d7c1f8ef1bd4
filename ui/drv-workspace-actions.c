#include "core/drv-intervention.h"
#include "drv-widgets.h"
#include "drv-workspace-private.h"
#include "edit/drv-edit.h"
#include "sheet/drv-sheet-page.h"

#define MAX_LISTED_SERIES 120

/* A copy of the current analysis's spec, or NULL. */
static DrvSpec *
dup_spec (DrvWorkspace *self)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);

  return current ? drv_spec_copy (current->spec) : NULL;
}

static void
apply (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  g_auto (GStrv) edits = g_variant_dup_strv (parameter, NULL);
  g_autoptr (GError) error = NULL;
  int old_rows = drv_project_get_dataset (self->project)->n_rows;

  if (!drv_project_apply (self->project, &(DrvAction){ .edits = edits }, &error)) {
    drv_widget_toast (widget, error->message);
  } else if (drv_project_get_dataset (self->project)->n_rows > old_rows) {
    drv_workspace_show_sheet (self);
    drv_sheet_page_show_row (DRV_SHEET_PAGE (self->sheet), old_rows);
  }
}

static void
mark_gesture (GtkWidget *widget, const char *name, GVariant *begins)
{
  (g_variant_get_boolean (begins) ? drv_project_begin_gesture
                                  : drv_project_end_gesture) (DRV_WORKSPACE (widget)->project);
}

static void
edit_intervention (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  g_autoptr (DrvSpec) spec = dup_spec (self);
  int index, tick = DRV_NO_TICK;

  if (g_str_equal (name, "analysis.move-intervention"))
    g_variant_get (parameter, "(ii)", &index, &tick);
  else
    index = g_variant_get_int32 (parameter);
  if (spec == NULL || index >= drv_spec_count (spec, "intervention"))
    return;

  g_autoptr (DrvIntervention) intervention =
      drv_intervention_parse (drv_spec_get_list (spec, "intervention")[index], NULL);
  g_autofree char *text = NULL;

  if (tick != DRV_NO_TICK) {
    g_free (intervention->date);
    intervention->date =
        g_strdup (drv_date_format (drv_project_get_dataset (self->project)->frequency, tick).text);
    text = drv_intervention_to_text (intervention);
  }
  drv_spec_set_nth (spec, "intervention", index, text, NULL);
  drv_project_set_spec (self->project, spec);
}

static void
choose_model (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  const DrvDataset *dataset = drv_project_get_dataset (self->project);
  const char *model_name;
  gboolean also;

  g_variant_get (parameter, "(&sb)", &model_name, &also);

  const DrvModel *model = drv_model_lookup (model_name);
  g_autoptr (DrvSpec) old = dup_spec (self);
  g_autoptr (DrvSpec) carried =
      old ? drv_spec_convert (old, model) : drv_spec_new_for_model (model);

  if (also)
    model->also.suggest (carried, dataset);

  g_autoptr (DrvSpec) spec = drv_project_suggest (carried, dataset);
  if (old == NULL || g_str_equal (name, "analysis.new"))
    drv_project_add_analysis (self->project, spec);
  else if (drv_spec_get_model (old) != model || also)
    drv_project_set_spec (self->project, spec);
  drv_workspace_show_analysis (self);
}

/* One column is decomposed, and several are modelled together. */
void
drv_workspace_analyse_columns (DrvWorkspace *self, const char *const *names)
{
  const DrvModel *const *model = drv_models_get ();

  while (model[1] != NULL && names[0] != NULL && names[1] != NULL &&
         drv_model_takes_one_series (*model))
    model++;

  g_autoptr (DrvSpec) given = drv_spec_new_for_model (*model);
  drv_spec_set_list (given, "y", names, NULL);

  g_autoptr (DrvSpec) spec = drv_project_suggest (given, drv_project_get_dataset (self->project));
  drv_project_add_analysis (self->project, spec);
  drv_workspace_show_analysis (self);
}

static void
duplicate (GtkWidget *widget, const char *name, GVariant *parameter)
{
  g_autoptr (DrvSpec) spec = dup_spec (DRV_WORKSPACE (widget));

  if (spec != NULL)
    drv_project_add_analysis (DRV_WORKSPACE (widget)->project, spec);
}

static void
remove_analysis (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvProject *project = DRV_WORKSPACE (widget)->project;
  const DrvAnalysis *current = drv_project_get_current (project);

  if (current == NULL)
    return;

  DrvDocument *document = drv_document_copy (drv_project_get_document (project));
  g_ptr_array_remove (document->analyses, drv_document_find_analysis (document, current->id));
  drv_project_commit (project, document);
}

static void
rename_answered (DrvWorkspace *self, const char *response, AdwMessageDialog *dialog)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);
  g_autofree char *text = g_strstrip (g_strdup (
      gtk_editable_get_text (GTK_EDITABLE (adw_message_dialog_get_extra_child (dialog)))));

  if (current == NULL || !g_str_equal (response, "rename"))
    return;

  DrvDocument *document = drv_document_copy (drv_project_get_document (self->project));
  DrvAnalysis *renamed = drv_document_find_analysis (document, current->id);

  g_free (renamed->name);
  renamed->name = *text ? g_steal_pointer (&text) : NULL;
  drv_project_commit (self->project, document);
}

static void
ask_name (GtkWidget *widget, const char *name, GVariant *parameter)
{
  const DrvAnalysis *current = drv_project_get_current (DRV_WORKSPACE (widget)->project);

  if (current == NULL)
    return;

  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (
      GTK_WINDOW (gtk_widget_get_root (widget)), _ ("Rename the Analysis"), NULL));
  GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "text", current->name ? current->name : "",
                                   "activates-default", TRUE, NULL);

  drv_widget_set_accessible_name (entry, _ ("Name"));
  adw_message_dialog_set_extra_child (dialog, entry);
  adw_message_dialog_add_responses (dialog, "cancel", _ ("_Cancel"), "rename", _ ("_Rename"), NULL);
  adw_message_dialog_set_response_appearance (dialog, "rename", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "rename");
  g_signal_connect_object (dialog, "response", G_CALLBACK (rename_answered), widget,
                           G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (dialog));
  gtk_widget_grab_focus (entry);
}

static void
stop_or_resume (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  const DrvAnalysis *current = drv_project_get_current (self->project);

  if (current != NULL)
    (g_str_equal (name, "analysis.stop") ? drv_fitter_stop : drv_fitter_request) (self->fitter,
                                                                                  current->id);
}

/* A series has no table, and a table's column is dated by the table's first. */
static void
send_to_sheet (GtkWidget *widget, const char *action, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  const DrvResult *result = drv_workspace_get_result (self);
  const char *table_name, *column_name;
  g_autoptr (GError) error = NULL;

  g_variant_get (parameter, "(&s&s)", &table_name, &column_name);
  if (result == NULL)
    return;

  const DrvTable *table = drv_result_find_table (result, table_name);
  const DrvColumn *column = table ? drv_table_find_column (table, column_name)
                                  : drv_result_find_series (result, column_name);
  g_autofree char *name = g_strconcat (table_name, table ? "_" : "", column_name, NULL);

  if (column == NULL)
    return;
  if (!drv_edit_add_result_column (
          self->project, name, table ? table->columns->pdata[0] : result->dates, column, &error)) {
    drv_widget_toast (widget, error->message);
    return;
  }

  const DrvDataset *data = drv_project_get_dataset (self->project);
  g_autofree char *text = g_strdup_printf (
      _ ("Added the column “%s”"),
      drv_dataset_get_variable (data, drv_dataset_get_n_variables (data) - 1)->name);
  drv_widget_toast (widget, text);
}

static void
list_columns (GMenu *menu, const char *title, const char *table_name, const GPtrArray *columns)
{
  g_autoptr (GMenu) section = g_menu_new ();

  for (guint i = 0; i < MIN (columns->len, MAX_LISTED_SERIES); i++) {
    const DrvColumn *column = columns->pdata[i];

    if (column->type == DRV_COLUMN_NUMBER)
      drv_menu_append_plain (section, column->label, "analysis.to-sheet",
                             g_variant_new ("(ss)", table_name, column->name));
  }
  g_menu_append_section (menu, title, G_MENU_MODEL (section));
}

void
drv_workspace_list_series (GtkMenuButton *button, gpointer workspace)
{
  const DrvResult *result = drv_workspace_get_result (workspace);
  g_autoptr (GMenu) menu = g_menu_new ();

  if (result != NULL)
    list_columns (menu, NULL, "", result->series);
  for (guint i = 0; result != NULL && i < result->tables->len; i++) {
    const DrvTable *table = result->tables->pdata[i];

    if (table->page == DRV_PAGE_FORECAST && table->columns->len > 0 &&
        ((DrvColumn *) table->columns->pdata[0])->type == DRV_COLUMN_DATE)
      list_columns (menu, table->title, table->name, table->columns);
  }
  gtk_menu_button_set_menu_model (button, G_MENU_MODEL (menu));
}

/* On the sheet it shows the column. In an analysis it becomes the series, or joins or leaves them.
 */
static void
pick_series (GtkWidget *widget, const char *action, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);
  const char *name = g_variant_get_string (parameter, NULL);
  g_autoptr (DrvSpec) spec = drv_workspace_is_on_analysis (self) ? dup_spec (self) : NULL;
  const DrvOption *option = spec ? drv_model_find_option (drv_spec_get_model (spec), "y") : NULL;

  if (option == NULL || !drv_spec_applies (spec, option)) {
    drv_workspace_show_sheet (self);
    drv_sheet_page_show_column (DRV_SHEET_PAGE (self->sheet), name);
    return;
  }

  const char *const *chosen = drv_spec_get_list (spec, "y");
  int index = 0;

  while (chosen[index] != NULL && !g_str_equal (chosen[index], name))
    index++;
  if (option->flags & DRV_OPTION_REPEATS)
    drv_spec_set_nth (spec, "y", index, chosen[index] ? NULL : name, NULL);
  else
    drv_spec_set (spec, "y", name, NULL);
  drv_project_set_spec (self->project, spec);
}

static void
navigate (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWorkspace *self = DRV_WORKSPACE (widget);

  if (g_str_equal (name, "workspace.show-sheet")) {
    drv_workspace_show_sheet (self);
    gtk_widget_child_focus (self->sheet, GTK_DIR_TAB_FORWARD);
    return;
  }
  if (g_str_equal (name, "workspace.show-tab"))
    adw_view_stack_set_visible_child_name (self->tabs, g_variant_get_string (parameter, NULL));
  else
    drv_project_set_current (self->project, g_variant_get_uint32 (parameter));
  drv_workspace_show_analysis (self);
}

static void
compare (GtkWidget *widget, const char *name, GVariant *parameter)
{
  drv_workspace_show_comparison (DRV_WORKSPACE (widget));
}

static void
offer_models (GtkWidget *widget, const char *name, GVariant *parameter)
{
  drv_sidebar_choose_model (DRV_WORKSPACE (widget)->sidebar);
}

void
drv_workspace_install_actions (GtkWidgetClass *widget_class)
{
  static const struct {
    const char *name, *parameter_type;
    GtkWidgetActionActivateFunc activate;
  } actions[] = {
    { "analysis.apply", "as", apply },
    { "analysis.delete", NULL, remove_analysis },
    { "analysis.duplicate", NULL, duplicate },
    { "analysis.gesture", "b", mark_gesture },
    { "analysis.move-intervention", "(ii)", edit_intervention },
    { "analysis.new", "(sb)", choose_model },
    { "analysis.remove-intervention", "i", edit_intervention },
    { "analysis.rename", NULL, ask_name },
    { "analysis.resume", NULL, stop_or_resume },
    { "analysis.set-model", "(sb)", choose_model },
    { "analysis.stop", NULL, stop_or_resume },
    { "analysis.to-sheet", "(ss)", send_to_sheet },
    { "workspace.compare", NULL, compare },
    { "workspace.offer-models", NULL, offer_models },
    { "workspace.pick-series", "s", pick_series },
    { "workspace.show-analysis", "u", navigate },
    { "workspace.show-sheet", NULL, navigate },
    { "workspace.show-tab", "s", navigate },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i].name, actions[i].parameter_type,
                                     actions[i].activate);
}
