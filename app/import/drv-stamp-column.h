/* What the stamps of one column say about each other. */
#pragma once

#include "import/drv-stamp.h"

/* Two-digit years get the centuries that keep them closest together, ending by 2039. */
void drv_stamps_settle_centuries (DrvStamp *stamps, int n);
/* Decimals and numbered periods become years, quarters, months or weeks. `wanted` is the frequency
 * that the user chose, or DRV_FREQUENCY_UNDATED. */
void drv_stamps_settle_periods (DrvStamp *stamps, int n, DrvFrequency wanted);
/* Forgets the years of "01/Jan", "02/Jan" and so on, which are days. */
void drv_stamps_drop_false_years (DrvStamp *stamps, int n);
/* Forgets a few spans such as "Jan-Mar" among single months or years: they are running totals. */
void drv_stamps_drop_totals (DrvStamp *stamps, int n);
/* Where the months or quarters run on without a break, gives each loose year the value that the
 * written ones imply. A year may so be written in the middle of its periods, or only once. */
void drv_stamps_carry_years (DrvStamp *stamps, int n);
