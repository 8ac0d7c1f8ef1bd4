/* Maximising a likelihood that is noisy, as a particle filter's is: resampling makes it jump with
 * the parameters, so it has no usable gradient. */
#pragma once

#include "numeric/drv-estimator.h"

/* Climbs from `start` by response surfaces (Box and Wilson 1951). Each round fits a quadratic to
 * the likelihood at a cloud of points, moves towards its peak, and reshapes the cloud to span about
 * two standard errors. The last curvature gives the standard errors. `loglik` is left NAN. */
DrvEstimate *drv_response_estimate (const DrvParams *params,
                                    const DrvProblem *problem,
                                    const double *start,
                                    const DrvJob *job,
                                    GError **error);
/* An estimate to fill in by hand, with no standard errors. */
DrvEstimate *drv_estimate_new_blank (const DrvParams *params);
