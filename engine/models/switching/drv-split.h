/* Regimes that are segments of a sequence: dates for `break`, sorted z for a sharp `threshold`. */
#pragma once

#include "models/switching/drv-regimes-report.h"
#include "models/switching/drv-segments.h"

typedef struct {
  const DrvSequence *sequence;
  DrvRegimes regimes;
  int ends[DRV_MAX_REGIMES]; /* one past each regime's last place */
  double loglik;             /* standardised; −INFINITY where the regimes cannot be fitted */
  double *inner, *laws;
  double *moments; /* for each regime */
  double *pooled;
  /* Why some cuts could not be fitted. */
  const char *still_regressor;
  gboolean exact_fit;
} DrvSplit;

DrvSplit *drv_split_new (const DrvSequence *sequence, int count, GError **error);
void drv_split_free (DrvSplit *self);

int drv_split_get_length (const DrvSplit *self, int regime);
/* Fits the regimes with these ends. */
void drv_split_place (DrvSplit *self, const int *ends);
/* Moves the end of a regime to its best place between its neighbours. Where given, `logliks` and
 * `squares` receive the log-likelihood and the least residual sum of squares of each end that can
 * be fitted, at the index of its last place. */
void drv_split_slide (DrvSplit *self, int regime, double *logliks, double *squares);
/* The best of all splits, for each of the given ones, whose counts of regimes must rise. */
void drv_split_search (DrvSplit *const *splits, int n_splits);

/* Refuses a split that could not be fitted, naming the cause. */
gboolean drv_split_check (const DrvSplit *self, GError **error);
/* Everything but the test against one regime, the equation and the profile. `membership` is the
 * regime of each of the n + n_ahead dates. Returns the first chart. */
DrvChart *drv_split_report (const DrvSplit *self,
                            const int *membership,
                            DrvRegimeStyle style,
                            DrvResult *result);
/* The log-likelihood in y's units as the end of a regime moves, at the index of its last place, and
 * NAN where it may not be. Sets the first and last such index of the confidence interval. */
double *drv_split_profile (DrvSplit *self, int regime, double confidence, int interval[2]);
/* A line across the panel, above which the profile is inside that interval. */
void drv_split_add_cutoff (const DrvSplit *self, DrvPanel *panel);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvSplit, drv_split_free)
