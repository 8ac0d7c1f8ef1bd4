#include "drv-model-chooser.h"
#include "drv-widgets.h"
#include "drv-workspace-private.h"
#include "results/drv-compare-page.h"
#include "sheet/drv-sheet-page.h"

/* Also how long a fit runs before its progress shows. */
#define PROGRESS_MS 150

G_DEFINE_FINAL_TYPE (DrvWorkspace, drv_workspace, GTK_TYPE_BOX)

static const DrvFitState *
get_state (DrvWorkspace *self)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);

  return drv_fitter_get_state (self->fitter, current ? current->id : 0);
}

const DrvResult *
drv_workspace_get_result (DrvWorkspace *self)
{
  return get_state (self)->result;
}

/* Only the tab on show is kept up to date. */
static void
show_tab (DrvWorkspace *self)
{
  GtkWidget *tab = adw_view_stack_get_visible_child (self->tabs);

  if (self->project == NULL || tab == NULL)
    return;
  drv_charts_page_show (self->charts, get_state (self)->result);
  if (DRV_IS_REPORT_PAGE (tab))
    drv_report_page_show (DRV_REPORT_PAGE (tab), get_state (self)->result,
                          drv_widget_get_index (tab));
}

static char *
describe_fit (const DrvFitState *state)
{
  if (state->stopped)
    return g_strdup (_ ("Stopped. What is shown is from earlier settings."));
  if (state->result == NULL || state->error != NULL)
    return g_strdup ("");

  double loglik = drv_result_get_stat (state->result, "loglik"),
         seconds = state->result->fit_seconds;
  g_autofree char *time = seconds < 1
                              ? g_strdup_printf (_ ("Fitted in %.0f ms"), ceil (1000 * seconds))
                              : g_strdup_printf (_ ("Fitted in %.1f s"), seconds);

  return isnan (loglik) ? g_steal_pointer (&time)
                        : g_strdup_printf ("%s %.2f  ·  %s", _ ("Log-likelihood"), loglik, time);
}

static gboolean
show_progress (gpointer data)
{
  DrvWorkspace *self = data;
  double fraction;
  const char *what = drv_fitter_get_progress (
      self->fitter, drv_project_get_current (self->project)->id, &fraction);

  gtk_widget_show (GTK_WIDGET (self->progress));
  gtk_widget_show (self->stop_button);
  gtk_label_set_text (self->status, what ? what : _ ("Fitting…"));
  if (fraction > 0)
    gtk_progress_bar_set_fraction (self->progress, fraction);
  else
    gtk_progress_bar_pulse (self->progress);
  return G_SOURCE_CONTINUE;
}

static void
show_status (DrvWorkspace *self, const DrvFitState *state)
{
  g_autofree char *text = describe_fit (state);

  g_clear_handle_id (&self->progress_timer, g_source_remove);
  if (state->busy)
    self->progress_timer = g_timeout_add (PROGRESS_MS, show_progress, self);
  gtk_label_set_text (self->status, text);
  gtk_widget_hide (GTK_WIDGET (self->progress));
  gtk_widget_hide (self->stop_button);
  gtk_widget_set_visible (self->resume_button, state->stopped);
}

static void
show_failure (DrvWorkspace *self, const GError *error)
{
  const DrvAction *action = drv_error_get_action (error);

  drv_widget_release_focus (self->failure);
  gtk_widget_set_visible (self->failure, error != NULL);
  gtk_label_set_text (self->failure_label, error ? error->message : "");
  adw_bin_set_child (self->failure_action, action ? drv_action_button_new (action) : NULL);
}

static void
show_fit (DrvWorkspace *self)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);
  const DrvFitState *state = get_state (self);

  show_status (self, state);
  if (current == NULL)
    return;
  gtk_label_set_text (self->model_label, _ (drv_spec_get_model (current->spec)->label));
  drv_form_show (self->form, current->spec, drv_project_get_dataset (self->project), state->result,
                 state->error);
  show_failure (self, state->error);
  drv_widget_set_class (GTK_WIDGET (self->tabs), "stale", state->error != NULL || state->stopped);
  gtk_widget_set_sensitive (GTK_WIDGET (self->to_sheet_button), state->result != NULL);
  show_tab (self);
}

static void
fit_updated (DrvWorkspace *self, guint id)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);

  if (current != NULL && current->id == id)
    show_fit (self);
}

gboolean
drv_workspace_is_on_analysis (DrvWorkspace *self)
{
  return gtk_stack_get_visible_child (self->main_stack) == self->analysis_page;
}

static void
show_page (DrvWorkspace *self, GtkWidget *page)
{
  gtk_stack_set_visible_child (self->main_stack, page);
  drv_sidebar_show (self->sidebar, self->project,
                    page == self->analysis_page ? DRV_PLACE_ANALYSIS
                    : page == self->sheet       ? DRV_PLACE_SHEET
                                                : DRV_PLACE_COMPARISON);
}

static void
follow_project (DrvWorkspace *self)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);

  if (self->simulated_id != 0 && (current == NULL || current->id != self->simulated_id)) {
    self->simulated_id = 0;
    drv_charts_page_pin (self->charts, NULL);
    gtk_widget_hide (self->notice);
  }
  if (current == NULL)
    drv_workspace_show_sheet (self);
  else
    show_page (self, gtk_stack_get_visible_child (self->main_stack));
  show_fit (self);
}

void
drv_workspace_show_comparison (DrvWorkspace *self)
{
  if (self->comparison == NULL)
    gtk_stack_add_child (self->main_stack,
                         self->comparison = drv_compare_page_new (self->project, self->fitter));
  show_page (self, self->comparison);
}

void
drv_workspace_show_sheet (DrvWorkspace *self)
{
  if (self->sheet == NULL) {
    self->sheet = drv_sheet_page_new (self->project);
    g_signal_connect_swapped (self->sheet, "analyse", G_CALLBACK (drv_workspace_analyse_columns),
                              self);
    g_signal_connect (self->sheet, "failed", G_CALLBACK (drv_widget_toast), NULL);
    gtk_stack_add_child (self->main_stack, self->sheet);
  }
  show_page (self, self->sheet);
}

void
drv_workspace_show_analysis (DrvWorkspace *self)
{
  gtk_stack_set_visible_child (self->main_stack, self->analysis_page);
  follow_project (self);
}

static void
form_edited (DrvWorkspace *self, const DrvSpec *spec)
{
  drv_project_set_spec (self->project, spec);
}

static void
form_gestured (DrvWorkspace *self, gboolean begins)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "analysis.gesture", "b", begins);
}

static void
dismiss_notice (DrvWorkspace *self)
{
  gtk_widget_hide (self->notice);
}

void
drv_workspace_show_notice (DrvWorkspace *self,
                           const char *text,
                           const char *button,
                           const char *action)
{
  gtk_label_set_text (self->notice_label, text);
  gtk_button_set_label (self->notice_button, button ? button : "");
  gtk_actionable_set_action_name (GTK_ACTIONABLE (self->notice_button), action);
  gtk_widget_set_visible (GTK_WIDGET (self->notice_button), button != NULL);
  gtk_widget_show (self->notice);
}

DrvBundle *
drv_workspace_bundle (DrvWorkspace *self, gboolean all)
{
  DrvDocument *document = drv_document_copy (drv_project_get_document (self->project));
  const DrvAnalysis *current = drv_project_get_current (self->project);

  for (guint i = document->analyses->len; i-- > 0 && !all;)
    if (((DrvAnalysis *) document->analyses->pdata[i])->id != current->id)
      g_ptr_array_remove_index (document->analyses, i);

  DrvBundle *bundle = drv_bundle_new_with_known (document, self->fitter);
  const DrvResult *comparison =
      all && self->comparison ? drv_compare_page_get_result (DRV_COMPARE_PAGE (self->comparison))
                              : NULL;

  bundle->comparison = comparison ? drv_result_ref (comparison) : NULL;
  return bundle;
}

static void
drv_workspace_dispose (GObject *object)
{
  DrvWorkspace *self = DRV_WORKSPACE (object);

  g_clear_handle_id (&self->progress_timer, g_source_remove);
  if (self->project != NULL) {
    g_signal_handlers_disconnect_by_data (self->project, self);
    g_signal_handlers_disconnect_by_data (self->form, self);
    g_object_run_dispose (G_OBJECT (self->fitter));
  }
  g_clear_object (&self->fitter);
  g_clear_object (&self->project);
  G_OBJECT_CLASS (drv_workspace_parent_class)->dispose (object);
}

static void
drv_workspace_class_init (DrvWorkspaceClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_workspace_dispose;
  g_type_ensure (DRV_TYPE_SIDEBAR);
  g_type_ensure (DRV_TYPE_CHARTS_PAGE);
  g_type_ensure (DRV_TYPE_REPORT_PAGE);
  g_type_ensure (DRV_TYPE_FORM);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-workspace.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, sidebar);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, notice);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, notice_label);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, notice_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, main_stack);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, analysis_page);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, tabs);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, charts);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, failure);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, failure_label);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, failure_action);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, status);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, progress);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, stop_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, resume_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, model_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, to_sheet_button);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, model_label);
  gtk_widget_class_bind_template_child (widget_class, DrvWorkspace, form);
  gtk_widget_class_bind_template_callback (widget_class, show_tab);
  gtk_widget_class_bind_template_callback (widget_class, form_edited);
  gtk_widget_class_bind_template_callback (widget_class, form_gestured);
  gtk_widget_class_bind_template_callback (widget_class, dismiss_notice);
  drv_workspace_install_actions (widget_class);
}

static void
drv_workspace_init (DrvWorkspace *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  drv_menu_button_stretch (self->model_button);
  drv_model_chooser_attach (self->model_button, "analysis.set-model");
  gtk_menu_button_set_create_popup_func (self->to_sheet_button, drv_workspace_list_series, self,
                                         NULL);
}

DrvWorkspace *
drv_workspace_new (DrvProject *project)
{
  DrvWorkspace *self = g_object_new (DRV_TYPE_WORKSPACE, NULL);

  self->project = g_object_ref (project);
  self->fitter = drv_fitter_new (project);
  g_signal_connect_swapped (project, "changed", G_CALLBACK (follow_project), self);
  g_signal_connect_swapped (self->fitter, "updated", G_CALLBACK (fit_updated), self);
  follow_project (self);
  return self;
}

DrvProject *
drv_workspace_get_project (DrvWorkspace *self)
{
  return self->project;
}

DrvFitter *
drv_workspace_get_fitter (DrvWorkspace *self)
{
  return self->fitter;
}

DrvChartView *
drv_workspace_get_chart_view (DrvWorkspace *self)
{
  return drv_charts_page_get_view (self->charts);
}

void
drv_workspace_focus (DrvWorkspace *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (drv_workspace_get_chart_view (self)));
}

void
drv_workspace_show_sidebar (DrvWorkspace *self, gboolean shown)
{
  gtk_widget_set_visible (GTK_WIDGET (self->sidebar), shown);
}

void
drv_workspace_show_truth (DrvWorkspace *self, const DrvResult *truth)
{
  drv_workspace_show_notice (
      self,
      _ ("This series was drawn from the model, and is now estimated back. The faint lines are "
         "its true components, which are in the sheet too."),
      NULL, NULL);
  drv_charts_page_pin (self->charts, truth);
  self->simulated_id = drv_project_get_current (self->project)->id;
}
