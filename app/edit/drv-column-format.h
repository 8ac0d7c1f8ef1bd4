/* How a sheet shows a column: with one number of decimals, so that the digits line up. */
#pragma once

#include "core/drv-number.h"

typedef struct {
  int decimals; /* −1 for powers of ten */
  int n_chars;  /* of the widest number */
  int n_values; /* cells that hold a number */
} DrvColumnFormat;

/* As many decimals as the numbers were written with; about six digits for computed ones. */
DrvColumnFormat drv_column_format_choose (const double *values, int n);
/* Empty for a missing value. A number that would show as zero, and is not, gets a power of ten. */
DrvLabel drv_column_format_apply (const DrvColumnFormat *self, double value);
/* Every digit, with the locale's decimal mark: for editing and copying. Empty unless finite. */
DrvLabel drv_column_format_exact (double value);
