/* Numbers as people write them: "1.234,56", "R$ 12", "(63.5)", "1,5%", "12.3M", "4.4 p". A percent
 * sign is dropped, not divided by. */
#pragma once

#include <glib.h>

/* Which decimal marks make sense of a text. */
typedef enum {
  DRV_NUMERAL_NONE,   /* it is not a number */
  DRV_NUMERAL_PLAIN,  /* it has no mark */
  DRV_NUMERAL_POINT,  /* 1,234.5 */
  DRV_NUMERAL_COMMA,  /* 0,435 */
  DRV_NUMERAL_EITHER, /* 1.234 */
  DRV_N_NUMERALS,
} DrvNumeral;

DrvNumeral drv_numeral_classify (const char *text);
/* `decimal` is '.' or ','. Correctly rounded, and finite. */
gboolean drv_numeral_read (const char *text, char decimal, double *value);
