#include "numeric/drv-parallel.h"

typedef struct {
  DrvTaskFunc func;
  gpointer data;
  int n_tasks;
  int next_task;
  int next_worker;
} Loop;

static GPrivate current_loop;

int
drv_parallel_get_workers (void)
{
  if (g_private_get (&current_loop) != NULL)
    return 1;

  const char *setting = g_getenv ("DERIVA_THREADS");
  gint64 workers = setting ? g_ascii_strtoll (setting, NULL, 10) : g_get_num_processors ();

  return (int) CLAMP (workers, 1, DRV_MAX_WORKERS);
}

static gpointer
work (gpointer data)
{
  Loop *loop = data;
  gpointer outer = g_private_get (&current_loop);
  int worker = g_atomic_int_add (&loop->next_worker, 1);
  int task;

  g_private_set (&current_loop, loop);
  while ((task = g_atomic_int_add (&loop->next_task, 1)) < loop->n_tasks)
    loop->func (loop->data, task, worker);
  g_private_set (&current_loop, outer);
  return NULL;
}

void
drv_parallel_for (int n_tasks, DrvTaskFunc func, gpointer data)
{
  Loop loop = { func, data, n_tasks, 0, 0 };
  GThread *threads[DRV_MAX_WORKERS] = { NULL };
  int workers = drv_parallel_get_workers ();

  /* A thread that cannot start only leaves more for the others. */
  for (int i = 1; i < MIN (workers, n_tasks); i++)
    threads[i] = g_thread_try_new ("deriva-worker", work, &loop, NULL);
  work (&loop);
  for (int i = 1; i < workers; i++)
    if (threads[i] != NULL)
      g_thread_join (threads[i]);
}
