/* What the stamps of one column say about each other. */
#pragma once

#include "import/drv-stamp.h"

/* Two-digit years get the centuries that keep them closest together, ending by 2039. */
void drv_stamps_settle_centuries (DrvStamp *stamps, int n);
/* Decimals and numbered periods become years, quarters, months or weeks. `wanted` is the frequency
 * that the user chose, or DRV_FREQUENCY_UNDATED. */
void drv_stamps_settle_periods (DrvStamp *stamps, int n, DrvFrequency wanted);
