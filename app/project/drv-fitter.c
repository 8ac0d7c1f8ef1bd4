#include "project/drv-fitter.h"

#include "core/drv-job.h"

/* During a drag, a quick fit is left to finish, or no picture would ever arrive. */
#define PATIENCE_US (80 * G_TIME_SPAN_MILLISECOND)
#define PROGRESS_STEPS 1000

/* What one worker thread reads; it writes only the progress. */
typedef struct {
  guint id;
  DrvSpec *spec;
  DrvDataset *dataset;
  gboolean draft;
  gint64 started;
  gpointer what;
  int progress;
} Run;

typedef struct {
  DrvFitState state;
  DrvSpec *spec; /* what the state is of */
  DrvDataset *dataset;
  GTask *task;    /* the fit under way, perhaps of an older spec */
  guint deadline; /* the source that gives up waiting for such a one */
} Entry;

struct _DrvFitter {
  GObject parent_instance;

  DrvProject *project;
  GHashTable *entries;
};

G_DEFINE_FINAL_TYPE (DrvFitter, drv_fitter, G_TYPE_OBJECT)

static guint updated_signal;

static void start (DrvFitter *self, guint id, Entry *entry, gboolean draft);

static void
free_run (gpointer data)
{
  Run *run = data;

  drv_spec_free (run->spec);
  drv_dataset_unref (run->dataset);
  g_free (run);
}

static void
abandon (Entry *entry)
{
  g_clear_handle_id (&entry->deadline, g_source_remove);
  if (entry->task != NULL)
    g_cancellable_cancel (g_task_get_cancellable (entry->task));
  g_clear_object (&entry->task);
}

static void
free_entry (gpointer data)
{
  Entry *entry = data;

  abandon (entry);
  drv_result_unref (entry->state.result);
  g_clear_error (&entry->state.error);
  drv_spec_free (entry->spec);
  drv_dataset_unref (entry->dataset);
  g_free (entry);
}

static Entry *
lookup (DrvFitter *self, guint id)
{
  return g_hash_table_lookup (self->entries, GUINT_TO_POINTER (id));
}

static void
note_progress (gpointer data, const char *what, double fraction)
{
  Run *run = data;

  g_atomic_pointer_set (&run->what, (gpointer) what);
  g_atomic_int_set (&run->progress, (int) (fraction * PROGRESS_STEPS));
}

static void
work (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Run *run = data;
  DrvJob job = { run->spec, run->dataset, cancellable, run->draft, note_progress, run };
  GError *error = NULL;
  DrvResult *result = drv_job_run (&job, &error);

  if (result != NULL)
    g_task_return_pointer (task, result, (GDestroyNotify) drv_result_unref);
  else
    g_task_return_error (task, error);
}

static void
finish (GObject *source, GAsyncResult *async, gpointer data)
{
  DrvFitter *self = DRV_FITTER (source);
  const Run *run = g_task_get_task_data (G_TASK (async));
  Entry *entry = lookup (self, run->id);
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvResult) result = g_task_propagate_pointer (G_TASK (async), &error);

  if (entry == NULL || entry->task != G_TASK (async))
    return;

  gboolean outdated = run->dataset != entry->dataset || !drv_spec_equal (run->spec, entry->spec);
  gboolean incomplete = result != NULL && result->draft;

  if (result != NULL || !outdated) {
    g_clear_error (&entry->state.error);
    entry->state.error = g_steal_pointer (&error);
  }
  if (result != NULL) {
    drv_result_unref (entry->state.result);
    entry->state.result = g_steal_pointer (&result);
  }
  abandon (entry);
  entry->state.busy = FALSE;
  if (outdated || incomplete)
    start (self, run->id, entry, outdated);
  g_signal_emit (self, updated_signal, 0, run->id);
}

static void
start (DrvFitter *self, guint id, Entry *entry, gboolean draft)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  Run *run = g_new (Run, 1);

  abandon (entry);
  *run = (Run){ id, drv_spec_copy (entry->spec), drv_dataset_ref (entry->dataset), draft,
                g_get_monotonic_time () };
  entry->state.busy = TRUE;
  entry->state.stopped = FALSE;
  entry->task = g_task_new (self, cancellable, finish, NULL);
  g_task_set_task_data (entry->task, run, free_run);
  g_task_run_in_thread (entry->task, work);
}

static gboolean
lose_patience (gpointer data)
{
  Entry *entry = data;

  entry->deadline = 0;
  start (g_task_get_source_object (entry->task), ((Run *) g_task_get_task_data (entry->task))->id,
         entry, TRUE);
  return G_SOURCE_REMOVE;
}

static gboolean
is_up_to_date (DrvFitter *self, const Entry *entry, const DrvAnalysis *analysis)
{
  return entry != NULL && analysis != NULL &&
         entry->dataset == drv_project_get_dataset (self->project) &&
         drv_spec_equal (entry->spec, analysis->spec);
}

static void
refresh (DrvFitter *self, const DrvAnalysis *analysis)
{
  Entry *entry = lookup (self, analysis->id);

  if (is_up_to_date (self, entry, analysis))
    return;
  if (entry == NULL) {
    entry = g_new0 (Entry, 1);
    g_hash_table_insert (self->entries, GUINT_TO_POINTER (analysis->id), entry);
  }
  drv_spec_free (entry->spec);
  drv_dataset_unref (entry->dataset);
  entry->spec = drv_spec_copy (analysis->spec);
  entry->dataset = drv_dataset_ref (drv_project_get_dataset (self->project));

  const Run *running = entry->task ? g_task_get_task_data (entry->task) : NULL;
  gint64 left =
      running && running->draft ? running->started + PATIENCE_US - g_get_monotonic_time () : 0;

  if (left <= 0)
    start (self, analysis->id, entry, TRUE);
  else if (entry->deadline == 0)
    entry->deadline = g_timeout_add (left / G_TIME_SPAN_MILLISECOND + 1, lose_patience, entry);
  g_signal_emit (self, updated_signal, 0, analysis->id);
}

static gboolean
is_removed (gpointer id, gpointer entry, gpointer document)
{
  return drv_document_find_analysis (document, GPOINTER_TO_UINT (id)) == NULL;
}

static void
follow_project (DrvFitter *self)
{
  const DrvAnalysis *current = drv_project_get_current (self->project);

  g_hash_table_foreach_remove (self->entries, is_removed,
                               (gpointer) drv_project_get_document (self->project));
  if (current != NULL)
    refresh (self, current);
}

/* A running task holds a reference, so the owner calls g_object_run_dispose() to cancel it. */
static void
drv_fitter_dispose (GObject *object)
{
  DrvFitter *self = DRV_FITTER (object);

  g_hash_table_remove_all (self->entries);
  g_clear_object (&self->project);
  G_OBJECT_CLASS (drv_fitter_parent_class)->dispose (object);
}

static void
drv_fitter_finalize (GObject *object)
{
  g_hash_table_unref (DRV_FITTER (object)->entries);
  G_OBJECT_CLASS (drv_fitter_parent_class)->finalize (object);
}

static void
drv_fitter_class_init (DrvFitterClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = drv_fitter_dispose;
  G_OBJECT_CLASS (klass)->finalize = drv_fitter_finalize;
  updated_signal = g_signal_new ("updated", DRV_TYPE_FITTER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_UINT);
}

static void
drv_fitter_init (DrvFitter *self)
{
  self->entries = g_hash_table_new_full (NULL, NULL, NULL, free_entry);
}

DrvFitter *
drv_fitter_new (DrvProject *project)
{
  DrvFitter *self = g_object_new (DRV_TYPE_FITTER, NULL);

  self->project = g_object_ref (project);
  g_signal_connect_object (project, "changed", G_CALLBACK (follow_project), self,
                           G_CONNECT_SWAPPED);
  follow_project (self);
  return self;
}

const DrvFitState *
drv_fitter_get_state (DrvFitter *self, guint id)
{
  static const DrvFitState unfitted = { 0 };
  const Entry *entry = lookup (self, id);

  return entry ? &entry->state : &unfitted;
}

const DrvResult *
drv_fitter_get_fresh (DrvFitter *self, guint id)
{
  const DrvFitState *state = drv_fitter_get_state (self, id);
  const DrvAnalysis *analysis =
      drv_document_find_analysis (drv_project_get_document (self->project), id);

  return is_up_to_date (self, lookup (self, id), analysis) && !state->busy && !state->stopped &&
                 !state->error
             ? state->result
             : NULL;
}

const char *
drv_fitter_get_progress (DrvFitter *self, guint id, double *fraction)
{
  const Entry *entry = lookup (self, id);
  Run *run = entry && entry->task ? g_task_get_task_data (entry->task) : NULL;

  *fraction = run ? (double) g_atomic_int_get (&run->progress) / PROGRESS_STEPS : 0;
  return run ? g_atomic_pointer_get (&run->what) : NULL;
}

void
drv_fitter_request (DrvFitter *self, guint id)
{
  const DrvAnalysis *analysis =
      drv_document_find_analysis (drv_project_get_document (self->project), id);

  g_return_if_fail (analysis != NULL);

  refresh (self, analysis);
  if (!lookup (self, id)->state.stopped)
    return;
  start (self, id, lookup (self, id), TRUE);
  g_signal_emit (self, updated_signal, 0, id);
}

void
drv_fitter_stop (DrvFitter *self, guint id)
{
  Entry *entry = lookup (self, id);

  if (entry == NULL || !entry->state.busy)
    return;
  abandon (entry);
  entry->state.busy = FALSE;
  entry->state.stopped = TRUE;
  g_signal_emit (self, updated_signal, 0, id);
}
