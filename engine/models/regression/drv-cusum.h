/* Brown, Durbin and Evans's (1975) tests of a regression's stability. */
#pragma once

#include "models/regression/drv-regression.h"

/* Series `recursive_residual`, and `cusum` and `cusum_squares` with their bounds, NAME_lower and
 * NAME_upper; stats NAME and NAME_p; the table `constancy`, the chart and the findings. */
void drv_cusum_report (const DrvRegression *regression);
