/* The regression without switching, and the likelihood-ratio test against it. */
#pragma once

#include "models/switching/drv-switching.h"

#define DRV_MAX_SWITCHING_ORDER 9

/* Least squares; with autoregressive errors, conditional on the first `order` values. */
typedef struct {
  double loglik; /* standardised, as is the variance */
  double variance;
  double ar[DRV_MAX_SWITCHING_ORDER];
} DrvOneRegime;

DrvOneRegime drv_one_regime_fit (const DrvSwitching *data);

/* The standardised log-likelihood of a switching model on other data. Called on any thread. */
typedef double (*DrvRefit) (const DrvSwitching *replica);

/* Adds the likelihood's stats, `lr`, under --bootstrap `lr_p`, and what they say about the regimes.
 * `refit` is NULL if the model itself has one regime. */
gboolean drv_one_regime_compare (const DrvSwitching *data,
                                 double loglik,
                                 int n_params,
                                 DrvRefit refit,
                                 DrvResult *result,
                                 GError **error);
