#include "import/drv-import-flow.h"

#include "import/drv-import-form.h"

/* The data of the task that the caller waits for. */
typedef struct {
  DrvImportRequest request; /* with the reading that gave `import` */
  gboolean always;
  DrvImport *import;
  GWeakRef parent;
  DrvPreviewDialog *dialog;
  GCancellable *attempt; /* of the reading under way */
  GSource *on_cancel;
  gboolean over;
} Flow;

DrvImportRequest
drv_import_request_make (const char *path, const char *text, const DrvSpec *reading)
{
  return (DrvImportRequest){
    g_strdup (path),
    text ? g_bytes_new (text, strlen (text)) : NULL,
    reading ? drv_spec_copy (reading) : drv_spec_new_for_model (&drv_import_model),
  };
}

static DrvImportRequest
copy_request (const DrvImportRequest *request, const DrvSpec *reading)
{
  DrvImportRequest copy = drv_import_request_make (request->path, NULL, reading);

  copy.text = request->text ? g_bytes_ref (request->text) : NULL;
  return copy;
}

void
drv_import_request_clear (DrvImportRequest *self)
{
  g_free (self->path);
  g_bytes_unref (self->text);
  drv_spec_free (self->reading);
}

DrvImport *
drv_import_request_read (const DrvImportRequest *self, GCancellable *cancellable, GError **error)
{
  return self->path
             ? drv_import_file (self->path, self->reading, cancellable, error)
             : drv_import_bytes (self->text, _ ("Clipboard"), self->reading, cancellable, error);
}

static void
request_free (gpointer data)
{
  drv_import_request_clear (data);
  g_free (data);
}

static void
flow_free (gpointer data)
{
  Flow *flow = data;

  drv_import_request_clear (&flow->request);
  drv_import_free (flow->import);
  g_weak_ref_clear (&flow->parent);
  g_clear_object (&flow->attempt);
  g_free (flow);
}

/* Answers the caller, and lets go of the reference that kept the task alive until now. */
static void
conclude (GTask *task, gboolean accepted)
{
  Flow *flow = g_task_get_task_data (task);

  if (flow->over)
    return;
  flow->over = TRUE;
  g_cancellable_cancel (flow->attempt);
  g_source_destroy (flow->on_cancel);
  g_source_unref (flow->on_cancel);
  if (flow->dialog != NULL) {
    g_signal_handlers_disconnect_by_data (flow->dialog, task);
    gtk_window_destroy (GTK_WINDOW (g_steal_pointer (&flow->dialog)));
  }
  if (accepted)
    g_task_return_pointer (task, g_steal_pointer (&flow->import), (GDestroyNotify) drv_import_free);
  else
    g_task_return_new_error (task, G_IO_ERROR, G_IO_ERROR_CANCELLED, "%s", _ ("Cancelled"));
  g_object_unref (task);
}

static gboolean
accept_cb (GTask *task)
{
  conclude (task, TRUE);
  return FALSE;
}

/* The dialog is already on its way out. */
static void
dismissed_cb (GTask *task, DrvPreviewDialog *dialog)
{
  g_signal_handlers_disconnect_by_data (dialog, task);
  ((Flow *) g_task_get_task_data (task))->dialog = NULL;
  conclude (task, FALSE);
}

static gboolean
cancelled_cb (GCancellable *cancellable, gpointer task)
{
  conclude (task, FALSE);
  return G_SOURCE_REMOVE;
}

static void start_reading (GTask *task, const DrvSpec *reading);

static void
form_changed_cb (GTask *task)
{
  Flow *flow = g_task_get_task_data (task);
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvSpec) reading = flow->over ? NULL : drv_import_form_read (flow->dialog, &error);

  g_cancellable_cancel (flow->attempt);
  if (error != NULL)
    drv_preview_dialog_show_problem (flow->dialog, error->message);
  if (reading == NULL)
    return;
  drv_preview_dialog_show_busy (flow->dialog);
  start_reading (task, reading);
}

static void
open_dialog (GTask *task, GtkWidget *parent)
{
  Flow *flow = g_task_get_task_data (task);
  g_autofree char *name = flow->request.path ? g_filename_display_basename (flow->request.path)
                                             : g_strdup (_ ("Clipboard"));

  flow->dialog = drv_preview_dialog_new (parent, name, _ ("_Use This Data"));
  drv_import_form_build (flow->dialog, flow->request.reading,
                         flow->import ? (const char *const *) flow->import->sheets : NULL,
                         G_CALLBACK (form_changed_cb), task);
  /* The rows may still speak while they are torn down, so the task lasts as long as they do. */
  g_object_set_data_full (G_OBJECT (flow->dialog), "task", g_object_ref (task), g_object_unref);
  g_signal_connect_swapped (flow->dialog, "accept", G_CALLBACK (accept_cb), task);
  g_signal_connect_swapped (flow->dialog, "unrealize", G_CALLBACK (dismissed_cb), task);
  gtk_window_present (GTK_WINDOW (flow->dialog));
}

static void
show_outcome (const Flow *flow, const GError *error)
{
  if (flow->import == NULL) {
    drv_preview_dialog_set_notes (flow->dialog, NULL, NULL);
    drv_preview_dialog_show_problem (flow->dialog, error->message);
    return;
  }

  g_autofree char *warnings = g_strjoinv ("\n", flow->import->warnings);

  drv_preview_dialog_set_notes (flow->dialog, flow->import->description, warnings);
  drv_preview_dialog_show_data (flow->dialog, flow->import->dataset, -1);
}

static gboolean
needs_asking (const Flow *flow)
{
  return flow->always || flow->import == NULL || flow->import->ambiguous ||
         flow->import->warnings[0] != NULL;
}

static void
read_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GTask) task = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvImport) import = g_task_propagate_pointer (G_TASK (result), &error);
  const DrvImportRequest *request = g_task_get_task_data (G_TASK (result));
  Flow *flow = g_task_get_task_data (task);
  g_autoptr (GtkWidget) parent = g_weak_ref_get (&flow->parent);

  if (g_cancellable_is_cancelled (g_task_get_cancellable (G_TASK (result))))
    return;
  drv_import_free (flow->import);
  flow->import = g_steal_pointer (&import);
  drv_spec_free (flow->request.reading);
  flow->request.reading = drv_spec_copy (request->reading);

  if (parent == NULL || gtk_widget_get_root (parent) == NULL) {
    conclude (task, FALSE);
  } else if (flow->dialog == NULL && !needs_asking (flow)) {
    conclude (task, TRUE);
  } else {
    if (flow->dialog == NULL)
      open_dialog (task, parent);
    show_outcome (flow, error);
  }
}

static void
read_worker (GTask *attempt, gpointer source, gpointer data, GCancellable *cancellable)
{
  GError *error = NULL;
  DrvImport *import = drv_import_request_read (data, cancellable, &error);

  if (import != NULL)
    g_task_return_pointer (attempt, import, (GDestroyNotify) drv_import_free);
  else
    g_task_return_error (attempt, error);
}

static void
start_reading (GTask *task, const DrvSpec *reading)
{
  Flow *flow = g_task_get_task_data (task);
  DrvImportRequest *request = g_new (DrvImportRequest, 1);

  *request = copy_request (&flow->request, reading);
  g_clear_object (&flow->attempt);
  flow->attempt = g_cancellable_new ();

  g_autoptr (GTask) attempt = g_task_new (NULL, flow->attempt, read_cb, g_object_ref (task));
  g_task_set_task_data (attempt, request, request_free);
  g_task_run_in_thread (attempt, read_worker);
}

static Flow *
start_flow (GtkWidget *parent, const DrvImportRequest *request, GTask *task)
{
  Flow *flow = g_new0 (Flow, 1);

  flow->request = copy_request (request, request->reading);
  g_weak_ref_init (&flow->parent, parent);
  g_task_set_task_data (task, flow, flow_free);

  flow->on_cancel = g_cancellable_source_new (g_task_get_cancellable (task));
  g_source_set_callback (flow->on_cancel, G_SOURCE_FUNC (cancelled_cb), task, NULL);
  g_source_attach (flow->on_cancel, NULL);
  return flow;
}

void
drv_import_flow_read (GtkWidget *parent,
                      const DrvImportRequest *request,
                      gboolean always,
                      GCancellable *cancellable,
                      GAsyncReadyCallback callback,
                      gpointer data)
{
  GTask *task = g_task_new (NULL, cancellable, callback, data);

  start_flow (parent, request, task)->always = always;
  start_reading (task, request->reading);
}

void
drv_import_flow_review (GtkWidget *parent,
                        const DrvImportRequest *request,
                        DrvImport *import,
                        const GError *failure,
                        GAsyncReadyCallback callback,
                        gpointer data)
{
  GTask *task = g_task_new (NULL, NULL, callback, data);
  Flow *flow = start_flow (parent, request, task);

  flow->import = import;
  open_dialog (task, parent);
  show_outcome (flow, failure);
}

DrvImport *
drv_import_flow_finish (GAsyncResult *result, DrvSpec **reading, GError **error)
{
  const Flow *flow = g_task_get_task_data (G_TASK (result));
  DrvImport *import = g_task_propagate_pointer (G_TASK (result), error);

  if (import != NULL && reading != NULL)
    *reading = drv_spec_copy (flow->request.reading);
  return import;
}
