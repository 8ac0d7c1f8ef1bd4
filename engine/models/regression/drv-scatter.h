/* Coefficients that scatter around their means, independently at each date (Hildreth and Houck
 * 1968). The regression's error then has the variance ω(t) = Σ σⱼ²·xⱼ(t)², and the constant's σ²
 * includes that of the equation's own error. */
#pragma once

#include "models/regression/drv-regression.h"

typedef enum {
  DRV_SCATTER_MOMENTS, /* e∘e on (M∘M)(X∘X), by non-negative least squares */
  DRV_SCATTER_THEIL,   /* again, weighting each row by the inverse square of its first fit */
  DRV_SCATTER_ML,
} DrvScatterMethod;

typedef struct {
  double variances[DRV_REGRESSION_MAX_TERMS]; /* of each regressor's coefficient */
  double *covariance;                         /* of their estimates, k × k */
  double *noise;                              /* ω, through the forecast period */
  DrvOls *gls;
} DrvScatter;

/* The means are those of `design`, whose least-squares fit is `ols`. Reports them, the parameters
 * `var_X`, the likelihood, and what is doubtful. */
DrvScatter *drv_scatter_new (const DrvRegression *regression,
                             const DrvDesign *design,
                             const DrvOls *ols,
                             DrvScatterMethod method,
                             GError **error);
void drv_scatter_free (DrvScatter *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvScatter, drv_scatter_free)
