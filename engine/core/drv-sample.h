/* The rows and series that a model works on: --y, --x, --z, --log, --from, --to, --holdout and
 * --horizon applied to the dataset, with the refusals that all models share. */
#pragma once

#include "core/drv-intervention.h"
#include "core/drv-job.h"
#include "core/drv-result.h"

typedef enum {
  DRV_SAMPLE_GAPS = 1 << 0,     /* y may have gaps inside the sample; regressors never may */
  DRV_SAMPLE_CONSTANT = 1 << 1, /* x starts with "const", unless --no-const */
} DrvSampleFlags;

typedef struct {
  int count;
  char **names;    /* as typed; ends with NULL */
  double **values; /* each n + n_ahead long */
} DrvSeriesSet;

typedef struct {
  DrvFrequency frequency;
  int n;          /* rows to fit */
  int n_observed; /* of which these have a y */
  int n_ahead;    /* periods to forecast: x and z are complete there, and y is NAN */
  int n_holdout;  /* the first so many of those are scored */
  int first_row;  /* in the dataset */
  int *ticks;     /* n + n_ahead */
  gboolean logged;
  gboolean has_constant;
  DrvSeriesSet y, x, z;
  DrvSeriesSet actual; /* y again, but with whatever the data has after row n */
} DrvSample;

/* Also gives the result its dates, subject and observed series, and a note if the forecast is cut
 * short for want of future regressors. */
DrvSample *
drv_sample_new (const DrvJob *job, DrvSampleFlags flags, DrvResult *result, GError **error);
/* The same for a model whose series are not in --y, --x and --z. Errors are blamed on `option`. */
DrvSample *drv_sample_new_for (const DrvJob *job,
                               const char *option,
                               const char *const *y,
                               const char *const *x,
                               DrvSampleFlags flags,
                               DrvResult *result,
                               GError **error);
void drv_sample_free (DrvSample *self);

/* Refuses a sample with fewer than `needed` observed rows. */
gboolean drv_sample_require (const DrvSample *self, int needed, GError **error);
/* The row of a date, which is refused by name if it is outside the fitted rows. */
gboolean drv_sample_find_date (const DrvSample *self,
                               const char *date,
                               const char *option,
                               int *row,
                               GError **error);

/* An intervention at its row of the sample. */
typedef struct {
  DrvIntervention *intervention;
  char *name; /* KIND@DATE */
  int row;
} DrvEvent;

/* The spec's interventions, as DrvEvent in its order, each with its marker added to the result.
 * Refuses one outside the sample, or given twice. One in the held-out rows is left out. */
GPtrArray *drv_sample_read_events (const DrvSample *self,
                                   const DrvJob *job,
                                   DrvResult *result,
                                   GError **error);
DrvEvent *drv_event_new (const DrvSample *sample, const char *kind, int row);
void drv_event_free (DrvEvent *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvSample, drv_sample_free)
