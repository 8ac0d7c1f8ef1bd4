/* One run of a model: its inputs, and its line to whoever is waiting. */
#pragma once

#include "core/drv-dataset.h"
#include "core/drv-spec.h"

struct _DrvJob {
  const DrvSpec *spec;
  const DrvDataset *dataset;
  GCancellable *cancellable; /* optional */
  gboolean draft;            /* the caller wants something to show now: see drv_job_defer() */
  /* Optional, and called from any thread. `what` is static, translated text. */
  void (*progress) (gpointer data, const char *what, double fraction);
  gpointer progress_data;
};

/* Fits, and times the fit. Cancelling gives G_IO_ERROR_CANCELLED. */
DrvResult *drv_job_run (DrvJob *self, GError **error);

/* Long loops poll one of these at least every 50 ms. The first takes NULL. */
gboolean drv_job_is_cancelled (const DrvJob *self);
gboolean drv_job_check (const DrvJob *self, GError **error);
void drv_job_report (const DrvJob *self, const char *what, double fraction);

/* Ask before slow extras, such as a bootstrap. TRUE means skip them: the result is marked as a
 * draft, and the window shows it while it runs the job again in full. */
gboolean drv_job_defer (const DrvJob *self, DrvResult *result);

guint64 drv_job_get_seed (const DrvJob *self);
/* The value that --fix gives. A model must report such a parameter as DRV_PARAM_HELD: the job is
 * refused if a --fix has had no effect. */
gboolean drv_job_get_fixed (const DrvJob *self, const char *name, double *value);
