/* Cutting a sequence of rows into segments, each with a regression of its own, at the best places:
 * dynamic programming (Bai and Perron 2003) in n² time and linear memory. */
#pragma once

#include "models/switching/drv-regimes.h"

/* The observed rows, in the order in which regimes follow one another. */
typedef struct {
  const DrvSwitching *data;
  int n;
  int *rows;
  gboolean *bound; /* optional: no cut may come before this place */
  int shortest;    /* segment */
} DrvSequence;

/* In time order, with the shortest segment from --trim. */
void drv_sequence_init (DrvSequence *self, const DrvSwitching *data);
void drv_sequence_clear (DrvSequence *self);

/* ends[count − 1] are the ends of `count` segments, each one past its last place; ends[…][0] is 0
 * where there is no such division. */
typedef int DrvSegmentEnds[DRV_MAX_REGIMES][DRV_MAX_REGIMES];

/* The best division into each number of segments up to `most`. The first `width` regressors switch,
 * and the others have the coefficients gamma[width…]. */
void drv_sequence_divide (const DrvSequence *self,
                          int most,
                          int width,
                          const double *gamma,
                          DrvSegmentEnds ends);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvSequence, drv_sequence_clear)
