/* Stationarity of 1 − φ₁B − … − φₚBᵖ, through its partial autocorrelations, which lie in (−1, 1)
 * exactly when it holds (Barndorff-Nielsen and Schou 1973). Both work in place. */
#pragma once

#include <glib.h>

void drv_polynomial_from_partials (double *values, int order);
/* FALSE, leaving rubbish, if the polynomial is not stationary. */
gboolean drv_polynomial_to_partials (double *values, int order);
