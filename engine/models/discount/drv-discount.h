/* The model `discount`: from a spec to a DrvDlm, its factors' estimates, and the report. */
#pragma once

#include "models/common/drv-report.h"
#include "models/common/drv-season.h"
#include "models/discount/drv-discount-factor.h"
#include "models/discount/drv-dlm.h"
#include "numeric/drv-estimator.h"

/* Indexed by DrvDlmBlock. */
extern const DrvChoice drv_discount_blocks[];

typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  DrvSeason season;
  GPtrArray *events; /* the user's, as DrvEvent */
  DrvParams *params; /* the factors: each block's usual one, then those of interventions */
  int n_usual;
  DrvDlm dlm;
  /* Places in dlm.outputs, or −1. The level is 0, and the coefficients come last. */
  int slope, seasonal, regression, first_coefficient;
} DrvDiscount;

/* drv-discount-setup.c */
gboolean
drv_discount_init (DrvDiscount *self, const DrvJob *job, DrvResult *result, GError **error);
void drv_discount_clear (DrvDiscount *self);

/* drv-discount-factors.c: fills `params`, and applies the interventions to the DrvDlm. */
gboolean drv_discount_read_factors (DrvDiscount *self, DrvResult *result, GError **error);

/* drv-discount-prior.c */
gboolean drv_discount_read_prior (DrvDiscount *self, GError **error);

/* drv-discount-search.c. `quick` climbs from one start only, and gives no standard errors. */
DrvEstimate *drv_discount_maximise (const DrvDiscount *self, gboolean quick, GError **error);
/* The table `profile` and its chart. For each factor NAME it has columns NAME and NAME_loglik. */
void
drv_discount_report_profiles (const DrvDiscount *self, const double *factors, DrvResult *result);

/* drv-discount-monitor.c: reports on the filter's run at these factors. Under `--monitor adapt`,
 * it also adds its responses to the DrvDlm. */
void drv_discount_monitor (DrvDiscount *self, const double *factors, DrvResult *result);

/* drv-discount-posterior.c: a weighted sample from the factors' posterior. */
typedef struct {
  int count;
  double *factors; /* count vectors */
  double *logliks;
  double *weights; /* they sum to 1 */
  double ess;
  double log_evidence;
  int n_broken;
  int n_resampled;
  int *resample; /* draws, in rising order */
} DrvDiscountPosterior;

DrvDiscountPosterior *drv_discount_posterior_new (const DrvDiscount *model, GError **error);
void drv_discount_posterior_free (DrvDiscountPosterior *self);
/* The track averaged over the resample. */
DrvDlmTrack *drv_discount_posterior_average (const DrvDiscountPosterior *self, const DrvDlm *dlm);

/* drv-discount-report-posterior.c. Sets `means` to the parameters reported. */
void drv_discount_report_posterior (const DrvDiscount *self,
                                    const DrvDiscountPosterior *posterior,
                                    double *means,
                                    DrvResult *result);
/* The Bayesian trend and seasonal beside the classical ones and X-11's. */
void drv_discount_report_comparison (const DrvDiscount *self,
                                     const DrvDlmTrack *classical,
                                     DrvResult *result);

/* drv-discount-report.c: all that does not depend on how the factors were found. */
void drv_discount_report (const DrvDiscount *self,
                          const double *factors,
                          const DrvDlmTrack *track,
                          DrvResult *result);

/* drv-discount-simulate.c */
void drv_discount_report_simulation (const DrvDiscount *self,
                                     const double *factors,
                                     const DrvDlmTrack *track,
                                     DrvResult *result);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvDiscount, drv_discount_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDiscountPosterior, drv_discount_posterior_free)
