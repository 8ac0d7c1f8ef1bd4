#include "results/drv-compare-page.h"

#include "drv-widgets.h"
#include "report/drv-bundle.h"
#include "results/drv-report-page.h"

struct _DrvComparePage {
  GtkBox parent_instance;

  GtkFlowBox *choices;
  GtkWidget *busy;
  DrvReportPage *report;

  DrvProject *project;
  DrvFitter *fitter;
  GHashTable *left_out; /* analyses' ids */
  GCancellable *pending;
  DrvResult *result; /* when it is complete */
};

G_DEFINE_FINAL_TYPE (DrvComparePage, drv_compare_page, GTK_TYPE_BOX)

static void run (DrvComparePage *self, DrvBundle *bundle);

/* The first pass is a draft, so that the charts need not wait for the forecast trials. */
static void
work (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  DrvBundle *bundle = data;

  g_task_return_boolean (
      task, drv_bundle_fit (bundle, cancellable, NULL) &&
                drv_bundle_compare (bundle, bundle->comparison == NULL, cancellable, NULL));
}

static void
finish (GObject *source, GAsyncResult *async, gpointer data)
{
  DrvComparePage *self = DRV_COMPARE_PAGE (source);
  g_autoptr (DrvBundle) bundle = data;

  if (!g_task_propagate_boolean (G_TASK (async), NULL))
    return;
  drv_report_page_show (self->report, bundle->comparison, DRV_PAGE_CHARTS);
  gtk_widget_set_visible (self->busy, bundle->comparison->draft);
  if (bundle->comparison->draft)
    run (self, g_steal_pointer (&bundle));
  else
    self->result = drv_result_ref (bundle->comparison);
}

static void
run (DrvComparePage *self, DrvBundle *bundle)
{
  g_autoptr (GTask) task = g_task_new (self, self->pending, finish, bundle);

  g_task_set_task_data (task, bundle, NULL);
  g_task_run_in_thread (task, work);
}

static void
stop (DrvComparePage *self)
{
  g_cancellable_cancel (self->pending);
  g_clear_object (&self->pending);
}

/* An analysis that is left out stays in the bundle, as a cancelled one, so that the others keep
 * their numbers. */
static void
compare (DrvComparePage *self)
{
  DrvBundle *bundle = drv_bundle_new_with_known (
      drv_document_copy (drv_project_get_document (self->project)), self->fitter);

  for (int i = 0; i < bundle->count; i++) {
    if (!g_hash_table_contains (self->left_out,
                                GUINT_TO_POINTER (drv_bundle_get_analysis (bundle, i)->id)))
      continue;
    g_clear_pointer (&bundle->outcomes[i].result, drv_result_unref);
    bundle->outcomes[i].error = g_error_new_literal (G_IO_ERROR, G_IO_ERROR_CANCELLED, "");
  }
  stop (self);
  g_clear_pointer (&self->result, drv_result_unref);
  self->pending = g_cancellable_new ();
  gtk_widget_show (self->busy);
  run (self, bundle);
}

static void
choice_toggled (GtkCheckButton *check, DrvComparePage *self)
{
  gpointer id = g_object_get_data (G_OBJECT (check), "id");

  if (gtk_check_button_get_active (check))
    g_hash_table_remove (self->left_out, id);
  else
    g_hash_table_add (self->left_out, id);
  compare (self);
}

static void
refresh (DrvComparePage *self)
{
  const GPtrArray *analyses = drv_project_get_document (self->project)->analyses;

  for (GtkFlowBoxChild *old; (old = gtk_flow_box_get_child_at_index (self->choices, 0)) != NULL;)
    gtk_flow_box_remove (self->choices, GTK_WIDGET (old));
  for (guint i = 0; i < analyses->len; i++) {
    const DrvAnalysis *analysis = analyses->pdata[i];
    g_autofree char *name = drv_analysis_dup_title (analysis);
    g_autofree char *title = g_strdup_printf ("%u. %s", i + 1, name);
    GtkWidget *label =
        g_object_new (GTK_TYPE_LABEL, "label", title, "ellipsize", PANGO_ELLIPSIZE_END,
                      "max-width-chars", 36, "xalign", 0.0, "margin-start", 4, NULL);
    GtkWidget *check = g_object_new (
        GTK_TYPE_CHECK_BUTTON, "child", label, "active",
        !g_hash_table_contains (self->left_out, GUINT_TO_POINTER (analysis->id)), NULL);

    drv_widget_set_accessible_name (check, title);
    g_object_set_data (G_OBJECT (check), "id", GUINT_TO_POINTER (analysis->id));
    g_signal_connect (check, "toggled", G_CALLBACK (choice_toggled), self);
    gtk_flow_box_append (self->choices, g_object_new (GTK_TYPE_FLOW_BOX_CHILD, "child", check,
                                                      "focusable", FALSE, NULL));
  }
  compare (self);
}

static void
project_changed (DrvComparePage *self)
{
  g_clear_pointer (&self->result, drv_result_unref);
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    refresh (self);
}

static void
drv_compare_page_finalize (GObject *object)
{
  DrvComparePage *self = DRV_COMPARE_PAGE (object);

  g_object_unref (self->project);
  g_object_unref (self->fitter);
  g_hash_table_unref (self->left_out);
  drv_result_unref (self->result);
  G_OBJECT_CLASS (drv_compare_page_parent_class)->finalize (object);
}

static void
drv_compare_page_class_init (DrvComparePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = drv_compare_page_finalize;
  g_type_ensure (DRV_TYPE_REPORT_PAGE);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-compare-page.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvComparePage, choices);
  gtk_widget_class_bind_template_child (widget_class, DrvComparePage, busy);
  gtk_widget_class_bind_template_child (widget_class, DrvComparePage, report);
}

static void
drv_compare_page_init (DrvComparePage *self)
{
  self->left_out = g_hash_table_new (NULL, NULL);
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect (self, "map", G_CALLBACK (refresh), NULL);
  g_signal_connect (self, "unmap", G_CALLBACK (stop), NULL);
}

GtkWidget *
drv_compare_page_new (DrvProject *project, DrvFitter *fitter)
{
  DrvComparePage *self = g_object_new (DRV_TYPE_COMPARE_PAGE, NULL);

  self->project = g_object_ref (project);
  self->fitter = g_object_ref (fitter);
  g_signal_connect_object (project, "changed", G_CALLBACK (project_changed), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

const DrvResult *
drv_compare_page_get_result (DrvComparePage *self)
{
  return self->result;
}
