/* The highest sound peak of a likelihood that has many, some of them infinitely high.
 *
 * Seeded starts are climbed on all cores, in rounds, for longer the more peaks turn up. Each end is
 * judged, and one with a collapsed regime is thrown away however high it is. A thin one has to
 * win by a clear margin, and one out of order is a last resort. The result does not depend on the
 * number of threads. */
#pragma once

#include "models/switching/drv-regimes.h"

/* All values are those of regimes->inner, and the callbacks take `problem`'s data and workspace. */
typedef struct {
  const DrvRegimes *regimes;
  DrvProblem problem;
  void (*start) (gconstpointer data,
                 gpointer workspace,
                 int index,
                 DrvRandom *random,
                 double *values);
  /* Also puts the regimes in order, where it may. */
  DrvPeakFaults (*judge) (gconstpointer data, gpointer workspace, double *values);
  int n_starts; /* at least, for a sample of ordinary length */
  int row_cost; /* of the likelihood at one date, in normal densities; 0 is next to nothing */
} DrvLandscape;

/* The standardised log-likelihood of a short search, or −INFINITY. */
double drv_peaks_find_height (const DrvLandscape *landscape);
/* The estimate of regimes->inner. Adds notes on a doubtful search. */
DrvEstimate *drv_peaks_estimate (const DrvLandscape *landscape, DrvResult *result, GError **error);
