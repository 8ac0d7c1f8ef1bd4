/* The two forms of the threshold model, in which observed series move the regime. */
#pragma once

#include "models/switching/drv-switching.h"

/* Regime 1 is z ≤ threshold. */
gboolean drv_threshold_fit_sharp (const DrvSwitching *data, DrvResult *result, GError **error);
/* Goldfeld and Quandt's (1972) D method: regime 2 has the weight Φ(z′δ). */
gboolean drv_threshold_fit_smooth (const DrvSwitching *data, DrvResult *result, GError **error);
