#include "drv-window-private.h"

/* Also how long a job runs before its bar shows. */
#define TICK_MS 200

static void
free_job (gpointer data)
{
  DrvWindowJob *job = data;

  job->free_data (job->data);
  g_free (job->label);
  g_free (job);
}

static gboolean
show_progress (gpointer data)
{
  DrvWindow *self = data;

  gtk_revealer_set_reveal_child (self->job_bar, self->jobs->len > 0);
  if (self->jobs->len == 0) {
    self->job_timer = 0;
    return G_SOURCE_REMOVE;
  }

  const DrvWindowJob *job = g_task_get_task_data (self->jobs->pdata[0]);
  double fraction = job->get_progress ? job->get_progress (job->data) : -1;

  gtk_label_set_text (self->job_label, job->label);
  if (fraction < 0)
    gtk_progress_bar_pulse (self->job_progress);
  else
    gtk_progress_bar_set_fraction (self->job_progress, fraction);
  return G_SOURCE_CONTINUE;
}

static void
work (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  DrvWindowJob *job = data;
  GError *error = NULL;

  if (job->work (job->data, cancellable, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

/* A cancelled job may outlive its window, so nothing of the window is touched for one. */
static void
finish (GObject *source, GAsyncResult *result, gpointer window)
{
  GTask *task = G_TASK (result);
  DrvWindowJob *job = g_task_get_task_data (task);
  g_autoptr (GError) error = NULL;

  g_task_propagate_boolean (task, &error);
  if (!g_cancellable_is_cancelled (g_task_get_cancellable (task))) {
    g_ptr_array_remove (DRV_WINDOW (window)->jobs, task);
    job->done (window, job->data, error);
  }
  g_application_release (g_application_get_default ());
}

void
drv_window_start_job (DrvWindow *self, const DrvWindowJob *job)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  GTask *task = g_task_new (NULL, cancellable, finish, self);

  g_task_set_task_data (task, g_memdup2 (job, sizeof *job), free_job);
  g_ptr_array_add (self->jobs, task);
  if (self->job_timer == 0)
    self->job_timer = g_timeout_add (TICK_MS, show_progress, self);
  /* Held, so that a job that is being cancelled can still remove its temporary files. */
  g_application_hold (g_application_get_default ());
  g_task_run_in_thread (task, work);
}

void
drv_window_cancel_jobs (DrvWindow *self)
{
  for (guint i = 0; i < self->jobs->len; i++)
    g_cancellable_cancel (g_task_get_cancellable (self->jobs->pdata[i]));
  g_ptr_array_set_size (self->jobs, 0);
}
