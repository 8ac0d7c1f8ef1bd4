/* Workbooks and images. */
#include "chart/drv-plot-export.h"
#include "drv-widgets.h"
#include "drv-window-private.h"
#include "project/drv-files.h"
#include "report/drv-pdf.h"
#include "report/drv-workbook.h"

typedef struct {
  DrvBundle *bundle;
  char *path;
  char *report_title; /* NULL for a workbook */
} Export;

typedef struct {
  const DrvChart *chart;
  DrvPlotView view;
  char *format;
} Picture;

static void
free_export (gpointer data)
{
  drv_bundle_free (((Export *) data)->bundle);
  g_free (((Export *) data)->path);
  g_free (((Export *) data)->report_title);
  g_free (data);
}

static void
announce (DrvWindow *self, const char *path, int n_failed)
{
  g_autofree char *name = g_filename_display_basename (path);
  g_autofree char *uri = g_filename_to_uri (path, NULL, NULL);
  g_autofree char *text =
      n_failed == 0
          ? g_markup_printf_escaped (_ ("Exported “%s”"), name)
          : g_markup_printf_escaped (
                g_dngettext (GETTEXT_PACKAGE, "Exported “%s”; %d analysis could not be fitted",
                             "Exported “%s”; %d analyses could not be fitted", n_failed),
                name, n_failed);
  AdwToast *toast = adw_toast_new (text);

  adw_toast_set_button_label (toast, _ ("_Open"));
  adw_toast_set_action_name (toast, "win.launch");
  adw_toast_set_action_target (toast, "s", uri ? uri : "");
  adw_toast_overlay_add_toast (self->toasts, toast);
}

static void
launch_action (GtkWidget *widget, const char *name, GVariant *uri)
{
  gtk_show_uri (GTK_WINDOW (widget), g_variant_get_string (uri, NULL), GDK_CURRENT_TIME);
}

static gboolean
write_export (gpointer data, GCancellable *cancellable, GError **error)
{
  const Export *self = data;

  if (!drv_bundle_fit (self->bundle, cancellable, error))
    return FALSE;
  if (self->bundle->count == 1 && self->bundle->outcomes[0].error != NULL)
    return drv_fail (error, NULL, "%s", self->bundle->outcomes[0].error->message);
  if (self->report_title != NULL)
    return drv_pdf_write (self->bundle, self->report_title, self->path, cancellable, error);
  return drv_workbook_write (self->bundle, self->path, cancellable, error);
}

static double
get_export_progress (gpointer data)
{
  DrvBundle *bundle = ((Export *) data)->bundle;
  int done = g_atomic_int_get (&bundle->n_done);

  return done > 0 && done < bundle->count ? (double) done / bundle->count : -1;
}

static void
finish_export (DrvWindow *window, gpointer data, const GError *error)
{
  const Export *self = data;
  int n_failed = 0;

  for (int i = 0; i < self->bundle->count; i++)
    n_failed += self->bundle->outcomes[i].result == NULL;
  if (error != NULL)
    drv_window_show_error (window, _ ("Could Not Export"), error);
  else
    announce (window, self->path, n_failed);
}

static void
export_chosen (DrvWindow *self, const char *path, gpointer data)
{
  Export *export = g_new (Export, 1);

  *export = (Export){ g_steal_pointer (&((Export *) data)->bundle), g_strdup (path),
                      g_strdup (((Export *) data)->report_title) };
  drv_window_start_job (self,
                        &(DrvWindowJob){ g_strdup (_ ("Exporting…")), write_export, finish_export,
                                         get_export_progress, export, free_export });
}

/* The name always differs from that of the data. */
static void
choose_target (DrvWindow *self, DrvBundle *bundle, const char *what, gboolean as_report)
{
  Export *export = g_new0 (Export, 1);
  g_autofree char *stem = drv_window_dup_stem (self);
  g_autofree char *name = g_strdup_printf ("%s - %s", stem, what);

  export->bundle = bundle;
  export->report_title = as_report ? g_strdup (stem) : NULL;
  drv_window_choose_target (self, as_report ? _ ("Export a Report") : _ ("Export a Workbook"), name,
                            as_report ? ".pdf" : ".xlsx", export_chosen, export, free_export);
}

static void
export_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWindow *self = DRV_WINDOW (widget);
  gboolean all = !g_str_equal (name, "win.export-workbook");
  const DrvAnalysis *current = drv_project_get_current (self->project);

  choose_target (self, drv_workspace_bundle (self->workspace, all),
                 all ? _ ("analyses") : _ (drv_spec_get_model (current->spec)->label),
                 g_str_equal (name, "win.export-report"));
}

static void
each_answered (DrvWindow *self, const char *response, AdwMessageDialog *dialog)
{
  GtkSelectionModel *selection = g_object_get_data (G_OBJECT (dialog), "selection");
  const DrvAnalysis *current = drv_project_get_current (self->project);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (guint i = 0; i < g_list_model_get_n_items (G_LIST_MODEL (selection)); i++) {
    g_autoptr (GtkStringObject) item = g_list_model_get_item (G_LIST_MODEL (selection), i);

    if (gtk_selection_model_is_selected (selection, i))
      g_strv_builder_add (builder, gtk_string_object_get_string (item));
  }

  g_auto (GStrv) series = g_strv_builder_end (builder);
  if (g_str_equal (response, "fit") && series[0] != NULL && current != NULL)
    choose_target (self,
                   drv_bundle_new_for_each (drv_project_get_document (self->project), current->spec,
                                            (const char *const *) series),
                   _ ("each series"), FALSE);
}

static void
each_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWindow *self = DRV_WINDOW (widget);
  g_auto (GStrv) names = drv_bundle_list_candidates (drv_project_get_dataset (self->project),
                                                     drv_project_get_current (self->project)->spec);
  GtkSelectionModel *selection = GTK_SELECTION_MODEL (
      gtk_multi_selection_new (G_LIST_MODEL (gtk_string_list_new ((const char *const *) names))));
  GtkWidget *list = gtk_list_view_new (selection, drv_string_factory_new (36));
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (
      adw_message_dialog_new (GTK_WINDOW (self), _ ("Fit to Each Series"),
                              _ ("This analysis is fitted to each selected series, and all go into "
                                 "one workbook. Select with Ctrl and Shift.")));

  gtk_selection_model_select_all (selection);
  gtk_widget_add_css_class (list, "pick-list");
  drv_widget_set_accessible_name (list, C_ ("plural", "Series"));
  adw_message_dialog_set_extra_child (dialog, g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", list,
                                                            "has-frame", TRUE, "min-content-height",
                                                            240, NULL));
  adw_message_dialog_add_responses (dialog, "cancel", _ ("_Cancel"), "fit", _ ("_Fit and Export…"),
                                    NULL);
  adw_message_dialog_set_response_appearance (dialog, "fit", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "fit");
  g_object_set_data (G_OBJECT (dialog), "selection", selection);
  g_signal_connect_object (dialog, "response", G_CALLBACK (each_answered), self, G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
free_picture (gpointer data)
{
  Picture *self = data;

  drv_result_unref (self->chart->result);
  drv_result_unref ((DrvResult *) self->view.ghost);
  g_free (self->format);
  g_free (self);
}

static void
picture_chosen (DrvWindow *self, const char *path, gpointer data)
{
  const Picture *picture = data;
  g_autoptr (GError) error = NULL;

  if (drv_chart_save (picture->chart, &picture->view, picture->format, path, &error))
    announce (self, path, 0);
  else
    drv_window_show_error (self, _ ("Could Not Export"), error);
}

void
drv_window_save_chart (DrvWindow *self,
                       const DrvChart *chart,
                       const DrvPlotView *view,
                       const char *format)
{
  Picture *picture = g_new (Picture, 1);
  g_autofree char *stem = drv_window_dup_stem (self);
  g_autofree char *title = drv_files_make_name (chart->title);
  g_autofree char *name = g_strdup_printf ("%s - %s", stem, title);
  g_autofree char *suffix = g_strconcat (".", format, NULL);

  *picture = (Picture){ chart, *view, g_strdup (format) };
  drv_result_ref (chart->result);
  if (view->ghost != NULL)
    drv_result_ref (view->ghost);
  drv_window_choose_target (self, _ ("Save the Chart"), name, suffix, picture_chosen, picture,
                            free_picture);
}

static void
chart_action (GtkWidget *widget, const char *name, GVariant *format)
{
  gtk_widget_activate_action_variant (
      GTK_WIDGET (drv_workspace_get_chart_view (DRV_WINDOW (widget)->workspace)), "chart.save",
      format);
}

void
drv_window_install_export_actions (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "win.export-workbook", NULL, export_action);
  gtk_widget_class_install_action (widget_class, "win.export-project", NULL, export_action);
  gtk_widget_class_install_action (widget_class, "win.export-report", NULL, export_action);
  gtk_widget_class_install_action (widget_class, "win.export-each", NULL, each_action);
  gtk_widget_class_install_action (widget_class, "win.export-chart", "s", chart_action);
  gtk_widget_class_install_action (widget_class, "win.launch", "s", launch_action);
}
