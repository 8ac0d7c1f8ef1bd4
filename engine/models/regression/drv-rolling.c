#include "models/regression/drv-rolling.h"

#include <string.h>

#define POLL_ROWS 64
#define MAX_BYTES 4e9

gboolean
drv_rolling_check_window (const DrvRegression *regression, int window, GError **error)
{
  if (window <= regression->design->k)
    return drv_fail (error, "window",
                     _ ("A window of %d is too short for %d coefficients. Make it at least %d."),
                     window, regression->design->k, regression->design->k + 1);
  return window <= regression->n ||
         drv_fail (error, "window", _ ("A window of %d is longer than the sample, which has %d."),
                   window, regression->n);
}

/* Returns FALSE when cancelled. */
static gboolean
record (DrvRolling *self, const DrvRegression *regression, int t)
{
  double sigma2 = drv_running_get_sigma2 (self->last);

  self->df[t] = self->last->count - self->last->rank;
  for (int j = 0; j < regression->k; j++) {
    const DrvDesignTerm *term = &regression->design->terms[j];
    const DrvMoments *path = &self->paths[j].filtered;
    double variance = 0;

    path->mean[t] = term->column < 0
                        ? term->held
                        : drv_running_get_coefficient (self->last, term->column, &variance);
    path->se[t] = sqrt (sigma2 * variance);
  }
  if (t % POLL_ROWS != 0)
    return TRUE;
  drv_job_report (regression->job, _ ("Fitting each date"), (double) t / regression->n);
  return !drv_job_is_cancelled (regression->job);
}

static void
expand (DrvRolling *self, const DrvRegression *regression)
{
  for (int t = 0; t < regression->n; t++) {
    drv_running_add_design (self->last, regression->design, t, 1);
    if (!record (self, regression, t))
      return;
  }
}

/* Taking a row out of a fit loses digits for good. So the rows are cut into blocks as long as the
 * window, and each window is the tail of one block joined to the head of the next. */
static void
slide (DrvRolling *self, const DrvRegression *regression, int window, char *tails)
{
  const DrvDesign *design = regression->design;
  gsize size = drv_running_get_size (design->k);
  g_autofree DrvRunning *part = drv_running_new (design->k);

  for (int block = 0; block + window <= regression->n; block += window) {
    int count = MIN (window, regression->n - window - block + 1);

    drv_running_reset (part);
    for (int i = window - 1; i >= 0; i--) {
      drv_running_add_design (part, design, block + i, 1);
      if (i < count)
        memcpy (tails + i * size, part, size);
    }
    drv_running_reset (part);
    for (int i = 0; i < count; i++) {
      int end = block + window - 1 + i;

      if (i > 0)
        drv_running_add_design (part, design, end, 1);
      memcpy (self->last, tails + i * size, size);
      drv_running_merge (self->last, part);
      if (!record (self, regression, end))
        return;
    }
  }
}

DrvRolling *
drv_rolling_new (const DrvRegression *regression, int window, GError **error)
{
  g_autoptr (DrvRolling) self = g_new0 (DrvRolling, 1);
  double bytes = (double) drv_running_get_size (regression->design->k) *
                 MIN (window, regression->n - window + 1);
  g_autofree char *tails = bytes < MAX_BYTES ? g_try_malloc ((gsize) bytes) : NULL;

  if (window > 0 && tails == NULL) {
    drv_set_error (error, "window",
                   _ ("So long a window with so many regressors needs too much memory. Use fewer "
                      "of either."));
    return NULL;
  }
  self->paths = drv_regression_new_paths (regression, FALSE);
  self->df = drv_doubles_new (regression->n, 0);
  self->last = drv_running_new (regression->design->k);
  if (window > 0)
    slide (self, regression, window, tails);
  else
    expand (self, regression);
  return drv_job_check (regression->job, error) ? g_steal_pointer (&self) : NULL;
}

void
drv_rolling_free (DrvRolling *self)
{
  if (self == NULL)
    return;
  g_free (self->paths);
  g_free (self->df);
  g_free (self->last);
  g_free (self);
}
