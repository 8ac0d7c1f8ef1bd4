/* Numbers as text, and arrays of them. */
#pragma once

#include <glib.h>
#include <math.h>

/* Short text returned by value, so that `f (…).text` needs no freeing. It lives until the end of
 * the full expression unless the struct is stored. */
typedef struct {
  char text[40];
} DrvLabel;

/* A finite decimal number with a point, and nothing else, whatever the locale. */
gboolean drv_number_parse (const char *text, double *value);
/* The shortest such text that reads back as the same double. */
DrvLabel drv_number_to_text (double value);
/* For people: the locale's decimal mark, about `digits` significant digits, a dash for NAN. */
DrvLabel drv_number_display (double value, int digits);
/* For people: a p-value to three decimals. */
DrvLabel drv_number_display_p (double value);

double *drv_doubles_new (gsize n, double fill);
double *drv_doubles_dup (const double *values, gsize n);
