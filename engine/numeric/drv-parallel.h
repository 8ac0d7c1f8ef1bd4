/* Independent tasks on all cores. For results that do not depend on the number of threads, a task
 * writes only to its own slot and draws from its own random stream. */
#pragma once

#include <glib.h>

#define DRV_MAX_WORKERS 64

/* `worker`, below drv_parallel_get_workers(), picks a workspace that no other thread is using. */
typedef void (*DrvTaskFunc) (gpointer data, int task, int worker);

/* The processors, or DERIVA_THREADS; 1 inside a task, so that loops may nest. */
int drv_parallel_get_workers (void);
/* Returns when all are done. Starting the threads costs some tens of microseconds. */
void drv_parallel_for (int n_tasks, DrvTaskFunc func, gpointer data);
