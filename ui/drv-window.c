#include "drv-start-page.h"
#include "drv-widgets.h"
#include "drv-window-private.h"
#include "drv-window-simulate.h"

G_DEFINE_FINAL_TYPE (DrvWindow, drv_window, ADW_TYPE_APPLICATION_WINDOW)

static void
follow_project (DrvWindow *self)
{
  static const char *const need_project[] = { "win.save", "win.save-as", "win.export-project",
                                              "win.export-report" };
  static const char *const need_analysis[] = { "win.export-workbook", "win.export-chart" };
  static const char *const need_source[] = { "win.reload", "win.review-reading" };
  GtkWidget *widget = GTK_WIDGET (self);
  DrvProject *project = self->project;
  const DrvAnalysis *current = project ? drv_project_get_current (project) : NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (need_project); i++)
    gtk_widget_action_set_enabled (widget, need_project[i], project != NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (need_analysis); i++)
    gtk_widget_action_set_enabled (widget, need_analysis[i], current != NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (need_source); i++)
    gtk_widget_action_set_enabled (widget, need_source[i],
                                   project && drv_project_get_document (project)->source);
  gtk_widget_action_set_enabled (
      widget, "win.export-each",
      current != NULL && drv_model_takes_one_series (drv_spec_get_model (current->spec)));
  gtk_widget_action_set_enabled (
      widget, "win.simulate",
      current != NULL &&
          drv_model_find_option (drv_spec_get_model (current->spec), "simulate") != NULL);
  gtk_widget_action_set_enabled (widget, "win.undo",
                                 project != NULL && drv_project_can_undo (project));
  gtk_widget_action_set_enabled (widget, "win.redo",
                                 project != NULL && drv_project_can_redo (project));
  gtk_widget_action_set_enabled (widget, "win.paste", project == NULL);
  gtk_widget_set_visible (self->history_buttons, project != NULL);
  gtk_widget_set_visible (self->export_button, project != NULL);
  if (project == NULL)
    return;

  const DrvDataset *data = drv_project_get_dataset (project);
  g_autofree char *name = drv_project_dup_name (project);
  g_autofree char *title = g_strconcat (drv_project_is_modified (project) ? "• " : "", name, NULL);
  g_autofree char *span =
      drv_date_describe_range (data->frequency, data->ticks[0], data->ticks[data->n_rows - 1]);

  gtk_window_set_title (GTK_WINDOW (self), name);
  adw_window_title_set_title (self->title, title);
  adw_window_title_set_subtitle (self->title, span);
}

DrvWindow *
drv_window_show_project (DrvWindow *self, DrvProject *project)
{
  if (self->project != NULL && drv_project_is_modified (self->project)) {
    self = drv_window_new (gtk_window_get_application (GTK_WINDOW (self)));
    gtk_window_present (GTK_WINDOW (self));
  }
  if (self->workspace != NULL) {
    g_signal_handlers_disconnect_by_data (self->project, self);
    gtk_stack_remove (self->stack, GTK_WIDGET (self->workspace));
  }
  g_set_object (&self->project, project);
  self->workspace = drv_workspace_new (project);
  gtk_stack_add_child (self->stack, GTK_WIDGET (self->workspace));
  gtk_stack_set_visible_child (self->stack, GTK_WIDGET (self->workspace));
  g_signal_connect_object (project, "changed", G_CALLBACK (follow_project), self,
                           G_CONNECT_SWAPPED);
  follow_project (self);
  drv_workspace_focus (self->workspace);
  return self;
}

/* A toast's title is markup. */
void
drv_window_toast (DrvWindow *self, const char *text)
{
  g_autofree char *escaped = g_markup_escape_text (text, -1);

  adw_toast_overlay_add_toast (self->toasts, adw_toast_new (escaped));
}

void
drv_window_show_error (DrvWindow *self, const char *heading, const GError *error)
{
  g_autofree char *message = g_utf8_make_valid (error->message, -1);
  GtkWidget *dialog = adw_message_dialog_new (GTK_WINDOW (self), heading, message);

  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  adw_message_dialog_set_default_response (ADW_MESSAGE_DIALOG (dialog), "close");
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
toast_action (GtkWidget *widget, const char *name, GVariant *text)
{
  drv_window_toast (DRV_WINDOW (widget), g_variant_get_string (text, NULL));
}

static void
history_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  (g_str_equal (name, "win.undo") ? drv_project_undo
                                  : drv_project_redo) (DRV_WINDOW (widget)->project);
}

static void
cancel_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  drv_window_cancel_jobs (DRV_WINDOW (widget));
}

static void
present_changed (GSimpleAction *action, GVariant *state, gpointer self)
{
  g_simple_action_set_state (action, state);
  drv_widget_set_class (self, "presenting", g_variant_get_boolean (state));
  if (((DrvWindow *) self)->workspace != NULL)
    drv_workspace_show_sidebar (((DrvWindow *) self)->workspace, !g_variant_get_boolean (state));
}

static gboolean
file_dropped (DrvWindow *self, const GValue *value)
{
  drv_window_open (self, g_value_get_object (value));
  return TRUE;
}

static void
drv_window_dispose (GObject *object)
{
  DrvWindow *self = DRV_WINDOW (object);

  drv_window_cancel_jobs (self);
  g_clear_handle_id (&self->job_timer, g_source_remove);
  g_clear_object (&self->chooser);
  if (self->project != NULL)
    g_signal_handlers_disconnect_by_data (self->project, self);
  g_clear_object (&self->project);
  G_OBJECT_CLASS (drv_window_parent_class)->dispose (object);
}

static void
drv_window_finalize (GObject *object)
{
  g_ptr_array_unref (DRV_WINDOW (object)->jobs);
  G_OBJECT_CLASS (drv_window_parent_class)->finalize (object);
}

static void
drv_window_class_init (DrvWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_window_dispose;
  G_OBJECT_CLASS (klass)->finalize = drv_window_finalize;
  GTK_WINDOW_CLASS (klass)->close_request = drv_window_confirm_close;
  g_type_ensure (DRV_TYPE_START_PAGE);
  gtk_widget_class_set_template_from_resource (widget_class, DRV_RESOURCE_PATH "/ui/drv-window.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, title);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, toasts);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, stack);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, start_page);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, history_buttons);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, export_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, examples);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, more_examples);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, job_bar);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, job_label);
  gtk_widget_class_bind_template_child (widget_class, DrvWindow, job_progress);
  gtk_widget_class_install_action (widget_class, "win.toast", "s", toast_action);
  gtk_widget_class_install_action (widget_class, "win.undo", NULL, history_action);
  gtk_widget_class_install_action (widget_class, "win.redo", NULL, history_action);
  gtk_widget_class_install_action (widget_class, "win.cancel-jobs", NULL, cancel_action);
  gtk_widget_class_install_action (widget_class, "win.simulate", NULL, drv_window_simulate);
  drv_window_install_file_actions (widget_class);
  drv_window_install_export_actions (widget_class);

  /* Bindings, unlike the application's shortcuts, let a text field have these keys first. */
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_z, GDK_CONTROL_MASK, "win.undo", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_z, GDK_CONTROL_MASK | GDK_SHIFT_MASK,
                                       "win.redo", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_y, GDK_CONTROL_MASK, "win.redo", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_v, GDK_CONTROL_MASK, "win.paste",
                                       NULL);
}

/* Before it is mapped, a window does not know its monitor, so the largest decides. */
static gboolean
has_room (GtkWindow *window)
{
  GListModel *monitors = gdk_display_get_monitors (gtk_widget_get_display (GTK_WIDGET (window)));
  int width, height;

  gtk_window_get_default_size (window, &width, &height);
  for (guint i = 0; i < g_list_model_get_n_items (monitors); i++) {
    g_autoptr (GdkMonitor) monitor = g_list_model_get_item (monitors, i);
    GdkRectangle area;

    gdk_monitor_get_geometry (monitor, &area);
    if (area.width > width && area.height > height)
      return TRUE;
  }
  return FALSE;
}

static void
drv_window_init (DrvWindow *self)
{
  static const GActionEntry actions[] = { { "present", NULL, NULL, "false", present_changed } };
  GtkDropTarget *drop = gtk_drop_target_new (G_TYPE_FILE, GDK_ACTION_COPY);

  self->jobs = g_ptr_array_new_with_free_func (g_object_unref);
  gtk_widget_init_template (GTK_WIDGET (self));
  drv_menu_append_examples (self->examples, FALSE);
  drv_menu_append_examples (self->more_examples, TRUE);
  g_action_map_add_action_entries (G_ACTION_MAP (self), actions, G_N_ELEMENTS (actions), self);
  g_signal_connect_swapped (drop, "drop", G_CALLBACK (file_dropped), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drop));
  follow_project (self);
}

DrvWindow *
drv_window_new (GtkApplication *application)
{
  DrvWindow *self = g_object_new (DRV_TYPE_WINDOW, "application", application, NULL);

  if (!has_room (GTK_WINDOW (self)))
    gtk_window_maximize (GTK_WINDOW (self));
  return self;
}

DrvWorkspace *
drv_window_get_workspace (DrvWindow *self)
{
  return self->workspace;
}
