/* Least squares through each date: on all the rows so far, or on a moving window. */
#pragma once

#include "models/regression/drv-regression.h"
#include "models/regression/drv-running.h"

typedef struct {
  DrvPath *paths;   /* as filtered estimates; NAN where the rows do not determine one */
  double *df;       /* of each date's standard errors */
  DrvRunning *last; /* the fit at the sample's end */
} DrvRolling;

/* Refuses a --window of this length that is too short for the regressors, or too long. */
gboolean drv_rolling_check_window (const DrvRegression *regression, int window, GError **error);
/* A `window` of 0 takes all the rows so far. Time does not depend on the window's length. */
DrvRolling *drv_rolling_new (const DrvRegression *regression, int window, GError **error);
void drv_rolling_free (DrvRolling *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvRolling, drv_rolling_free)
