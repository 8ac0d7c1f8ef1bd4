/* Opening data and projects in a window, and reading a project's source again. */
#include "drv-window-private.h"
#include "drv-workspace-private.h"
#include "edit/drv-recovery.h"
#include "edit/drv-source-watcher.h"
#include "import/drv-import-flow.h"
#include "import/drv-recovery-offer.h"
#include "sheet/drv-sheet-dialogs.h"

typedef enum {
  OPEN,
  RELOAD,
  REVIEW,
} Purpose;

/* Reference counted, since it passes from the window's job to the preview. */
typedef struct {
  Purpose purpose;
  DrvImportRequest request;
  DrvImport *import;
  DrvDocument *document;
  GError *bad_project; /* why a workbook's own project could not be read */
  DrvWindow *window;
  gconstpointer project; /* that the window had at the start; only to be compared */
} Opening;

static void
clear_opening (gpointer data)
{
  Opening *self = data;

  drv_import_request_clear (&self->request);
  drv_import_free (self->import);
  drv_document_free (self->document);
  g_clear_error (&self->bad_project);
}

static void
release_opening (gpointer data)
{
  g_atomic_rc_box_release_full (data, clear_opening);
}

static void
source_changed (DrvWorkspace *workspace)
{
  const DrvDocument *document = drv_project_get_document (drv_workspace_get_project (workspace));
  g_autofree char *name = g_filename_display_basename (document->source);
  g_autofree char *text = g_strdup_printf (
      _ ("“%s” has changed. Reloading replaces its series, and keeps your analyses and the columns "
         "you added."),
      name);

  drv_workspace_show_notice (workspace, text, _ ("Reload"), "win.reload");
}

DrvWindow *
drv_window_adopt_project (DrvWindow *self, DrvProject *project)
{
  g_autoptr (DrvProject) old = self->project ? g_object_ref (self->project) : NULL;
  DrvWindow *window = drv_window_show_project (self, project);
  DrvSourceWatcher *watcher = drv_source_watcher_new (project);

  if (old != NULL && window == self)
    drv_recovery_stop (old);
  drv_recovery_watch (project);
  g_signal_connect_object (watcher, "changed", G_CALLBACK (source_changed), window->workspace,
                           G_CONNECT_SWAPPED);
  g_object_set_data_full (G_OBJECT (window), "source-watcher", watcher, g_object_unref);
  return window;
}

static void
recovered (GtkWindow *window, DrvProject *project)
{
  drv_window_adopt_project (DRV_WINDOW (window), project);
}

void
drv_window_offer_recovery (DrvWindow *self)
{
  drv_recovery_offer (GTK_WINDOW (self), recovered);
}

static void
show_warnings (DrvWindow *window, const DrvImport *import)
{
  gboolean has_source = drv_project_get_document (window->project)->source != NULL;
  g_autofree char *text = g_strjoinv (" ", import->warnings);

  if (*text != '\0')
    drv_workspace_show_notice (window->workspace, text, has_source ? _ ("Review…") : NULL,
                               has_source ? "win.review-reading" : NULL);
}

static DrvDocument *
start_document (const Opening *self)
{
  DrvDocument *document =
      drv_document_new (self->import->dataset, self->request.path, self->request.reading);
  g_autoptr (DrvSpec) blank = drv_spec_new_for_model (drv_models_get ()[0]);
  g_autoptr (DrvSpec) spec = drv_project_suggest (blank, document->dataset);

  drv_document_add_analysis (document, NULL, spec);
  return document;
}

static void
show_data (Opening *self)
{
  g_autoptr (DrvProject) project = drv_project_new (start_document (self), NULL);

  if (self->request.path == NULL)
    drv_project_mark_modified (project);

  DrvWindow *window = drv_window_adopt_project (self->window, project);
  show_warnings (window, self->import);
  if (self->bad_project != NULL) {
    g_autofree char *text =
        g_strdup_printf (_ ("Only the workbook’s data was opened, not its analyses. %s"),
                         self->bad_project->message);

    drv_workspace_show_notice (window->workspace, text, NULL, NULL);
  }
}

/* A project file, or the project inside a workbook that Deriva exported. */
static void
show_document (Opening *self)
{
  const char *path = self->request.path;
  g_autoptr (DrvProject) project =
      drv_project_new (g_steal_pointer (&self->document), self->import ? NULL : path);
  g_autofree char *name = path ? g_filename_display_basename (path) : NULL;

  drv_project_set_name (project, name);

  gboolean edited = self->import != NULL && drv_edit_catch_up (project, self->import->dataset);
  DrvWindow *window = drv_window_adopt_project (self->window, project);

  if (edited)
    drv_workspace_show_notice (window->workspace,
                               _ ("The workbook’s data was edited after it was exported. The "
                                  "analyses use it as it is now; Undo returns to what it was."),
                               NULL, NULL);
}

static void
replace_data (Opening *self)
{
  DrvProject *project = self->window->project;
  g_autoptr (GError) error = NULL;

  /* Whoever only looked at the reading must not lose their edits by agreeing with it. */
  if (self->purpose == REVIEW &&
      drv_spec_equal (self->request.reading, drv_project_get_document (project)->reading))
    return;

  gtk_widget_hide (self->window->workspace->notice);
  if (self->purpose == REVIEW) {
    drv_edit_reread (project, self->import->dataset, self->request.reading, &error);
  } else {
    drv_project_begin_gesture (project);
    drv_edit_set_reading (project, self->request.reading);
    drv_sheet_combine (GTK_WIDGET (self->window), project, self->import->dataset, drv_edit_reload,
                       &error);
    drv_project_end_gesture (project);
  }
  if (error != NULL)
    drv_window_show_error (self->window, _ ("Could Not Reload the Data"), error);
  else
    show_warnings (self->window, self->import);
}

static void
use (Opening *self)
{
  if (self->purpose != OPEN)
    replace_data (self);
  else if (self->document != NULL)
    show_document (self);
  else
    show_data (self);
  if (self->purpose == OPEN && self->request.path != NULL)
    drv_window_remember (self->request.path);
}

static void
previewed (GObject *source, GAsyncResult *result, gpointer data)
{
  Opening *self = data;

  g_clear_pointer (&self->request.reading, drv_spec_free);
  self->import = drv_import_flow_finish (result, &self->request.reading, NULL);
  if (self->import != NULL && self->window != NULL)
    use (self);
  g_clear_weak_pointer (&self->window);
  release_opening (self);
}

static gboolean
is_project (const Opening *self)
{
  return self->purpose == OPEN && self->request.path && drv_document_sniff (self->request.path);
}

static gboolean
read_opening (gpointer data, GCancellable *cancellable, GError **error)
{
  Opening *self = data;

  if (is_project (self)) {
    self->document = drv_document_load (self->request.path, error);
    return self->document != NULL;
  }
  self->import = drv_import_request_read (&self->request, cancellable, error);
  if (self->import != NULL && self->import->project != NULL && self->purpose == OPEN)
    self->document = drv_document_from_json (self->import->project, strlen (self->import->project),
                                             &self->bad_project);
  return self->import != NULL;
}

/* Whether another way of reading could help: not with a file that is missing, or a project. */
static gboolean
can_be_overruled (const Opening *self)
{
  return self->request.path == NULL ||
         (g_file_test (self->request.path, G_FILE_TEST_IS_REGULAR) && !is_project (self));
}

static void
finish_opening (DrvWindow *window, gpointer data, const GError *error)
{
  Opening *self = data;

  if (self->purpose != OPEN && window->project != self->project)
    return;
  if (error != NULL && !can_be_overruled (self)) {
    drv_window_show_error (window, _ ("Could Not Open the Data"), error);
  } else if (error == NULL &&
             (self->document != NULL || (!self->import->ambiguous && self->purpose != REVIEW))) {
    use (self);
  } else {
    g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &self->window);
    drv_import_flow_review (GTK_WIDGET (window), &self->request, g_steal_pointer (&self->import),
                            error, previewed, g_atomic_rc_box_acquire (self));
  }
}

static void
start_opening (DrvWindow *window, Purpose purpose, DrvImportRequest request)
{
  Opening *self = g_atomic_rc_box_new (Opening);

  drv_window_finish_editing (window);
  *self = (Opening){ purpose, request, .project = window->project, .window = window };
  drv_window_start_job (window, &(DrvWindowJob){ g_strdup (_ ("Reading the data…")), read_opening,
                                                 finish_opening, NULL, self, release_opening });
}

void
drv_window_open_path (DrvWindow *self, const char *path)
{
  start_opening (self, OPEN, drv_import_request_make (path, NULL, NULL));
}

void
drv_window_open_text (DrvWindow *self, const char *text)
{
  start_opening (self, OPEN, drv_import_request_make (NULL, text, NULL));
}

void
drv_window_read_source (DrvWindow *self, gboolean review)
{
  const DrvDocument *document = self->project ? drv_project_get_document (self->project) : NULL;

  if (document != NULL && document->source != NULL)
    start_opening (self, review ? REVIEW : RELOAD,
                   drv_import_request_make (document->source, NULL, document->reading));
}
