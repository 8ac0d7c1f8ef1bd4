/* The likelihood of a regression whose errors are a moving average, with autocovariances that are
 * linear in the parameters. Their Toeplitz matrix is factorised by Schur's recursion (Kailath and
 * Sayed 1995), in O(order) a step where the Kalman filter takes O(order²). The coefficients are
 * diffuse, and constants are left out. Accuracy falls as the average nears a repeated unit root. */
#pragma once

#include "numeric/drv-estimator.h"
#include "numeric/drv-isa.h"

typedef struct {
  int n, order, n_params;
  int n_columns;
  const double *columns; /* n rows of the regressors, then y */
  const double *basis; /* for each parameter, its share of the autocovariances at lags 0…order */
  double offset;       /* added to the log-likelihood */
  const DrvJob *job;
} DrvBanded;

/* A problem that borrows the model. */
typedef DrvProblem DrvBandedProblemFunc (const DrvBanded *self);

DRV_ISA_DECLARE (DrvBandedProblemFunc, drv_banded_get_problem);
