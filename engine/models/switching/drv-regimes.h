/* The regression in each regime: coefficients and variances, which may be common, tied or held.
 *
 * There are two lists of parameters. `shown` has the names and units that people read and --fix
 * holds. `inner` has what is estimated: θ (drv-coefficients.h), then the free standardised
 * variances. A model appends to both whatever moves its regimes. */
#pragma once

#include "models/switching/drv-gram.h"
#include "models/switching/drv-switching.h"
#include "numeric/drv-estimator.h"

typedef struct {
  int param;     /* in `shown` */
  int slot;      /* in `inner`, or −1 if held */
  double factor; /* the variance is this times the slot's value, or this alone if held */
} DrvVariance;

typedef struct {
  const DrvSwitching *data;
  int count;
  DrvParams *shown, *inner;
  DrvCoefficients terms;
  DrvVariance variances[DRV_MAX_REGIMES];
  gboolean tied; /* something held tells the regimes apart, so they cannot be renumbered */
} DrvRegimes;

gboolean drv_regimes_init (DrvRegimes *self, const DrvSwitching *data, int count, GError **error);
void drv_regimes_clear (DrvRegimes *self);
/* Call after adding to `shown`: applies --fix, and refuses a name that is there twice. */
gboolean drv_regimes_apply_fixes (DrvRegimes *self, GError **error);

/* `laws` is γ for each regime, followed by each regime's standardised variance. */
static inline int
drv_regimes_get_size (const DrvRegimes *self)
{
  return self->terms.size + self->count;
}

void drv_regimes_decode (const DrvRegimes *self, const double *inner, double *laws);
void drv_regimes_encode (const DrvRegimes *self, const double *laws, double *inner);
void drv_regimes_publish (const DrvRegimes *self, const double *inner, double *shown);
/* New regime h is the old regime from[h]. */
void
drv_regimes_renumber (const DrvRegimes *self, const int *from, const double *laws, double *out);
/* x′β and σ of a regime, in y's units. */
double drv_regimes_get_mean (const DrvRegimes *self, const double *laws, int regime, int t);
double drv_regimes_get_sd (const DrvRegimes *self, const double *laws, int regime);

/* The most likely variances, given each regime's sum of squares and number of values. */
void drv_regimes_fit_variances (const DrvRegimes *self,
                                const double *squares,
                                const double *counts,
                                double *inner);
/* The moments of θ from those of each regime, weighted by `variances` unless that is NULL. */
void drv_regimes_pool (const DrvRegimes *self,
                       const double *moments,
                       const double *variances,
                       double *pooled);

/* The fewest values that a regime found by chance or by a smooth rule may hold. */
int drv_regimes_get_fewest (const DrvRegimes *self);
/* Refuses a sample that is too short for all the regimes and parameters. */
gboolean drv_regimes_check_room (const DrvRegimes *self, const char *option, GError **error);

/* What is wrong with a peak of the likelihood. */
typedef enum {
  DRV_PEAK_SOUND = 0,
  DRV_PEAK_THIN = 1 << 0,      /* it rests on few values, and may be an accident of theirs */
  DRV_PEAK_COLLAPSED = 1 << 1, /* on so few that it means nothing */
  DRV_PEAK_UNORDERED = 1 << 2, /* its regimes are out of order, and tied to their numbers */
} DrvPeakFaults;

/* For a regime that holds `count` values, with this share of the average variance. */
DrvPeakFaults drv_regimes_judge (const DrvRegimes *self, double count, double variance_share);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvRegimes, drv_regimes_clear)
