#include "edit/drv-column-format.h"

#include <locale.h>
#include <string.h>

#define COMPUTED_DIGITS 6
#define WRITTEN_DIGITS 11
#define WRITTEN_DECIMALS 8
#define POWER_FORMAT "%.4e"
#define POWER_CHARS 11

/* The decimals that show every value exactly, or more than `most`. */
static int
count_decimals (const double *values, int n, int most)
{
  int decimals = 0;
  double scale = 1;

  for (int t = 0; t < n && decimals <= most; t++) {
    while (decimals <= most &&
           fabs (values[t] * scale - rint (values[t] * scale)) > 1e-13 * fabs (values[t] * scale)) {
      decimals++;
      scale *= 10;
    }
  }
  return decimals;
}

DrvColumnFormat
drv_column_format_choose (const double *values, int n)
{
  DrvColumnFormat self = { -1, POWER_CHARS, 0 };
  double largest = 0;

  for (int t = 0; t < n; t++) {
    if (isfinite (values[t])) {
      largest = MAX (largest, fabs (values[t]));
      self.n_values++;
    }
  }
  if (largest >= 1e15 || (largest > 0 && largest < 1e-5))
    return self;

  int whole = largest > 0 ? (int) floor (log10 (largest)) + 1 : 1;
  int most = CLAMP (WRITTEN_DIGITS - whole, 0, WRITTEN_DECIMALS);

  self.decimals = count_decimals (values, n, most);
  if (self.decimals > most)
    self.decimals = MAX (COMPUTED_DIGITS - whole, 0);
  self.n_chars = MAX (whole, 1) + self.decimals + 2;
  return self;
}

DrvLabel
drv_column_format_apply (const DrvColumnFormat *self, double value)
{
  DrvLabel label = { "" };

  if (!isfinite (value))
    return label;
  if (self->decimals < 0)
    g_snprintf (label.text, sizeof label.text, POWER_FORMAT, value);
  else if (value != 0 && fabs (value) < 0.5 * pow (10, -self->decimals))
    g_snprintf (label.text, sizeof label.text, "%.1e", value);
  else
    g_snprintf (label.text, sizeof label.text, "%.*f", self->decimals, value + 0.0);
  return label;
}

DrvLabel
drv_column_format_exact (double value)
{
  DrvLabel label = isfinite (value) ? drv_number_to_text (value + 0.0) : (DrvLabel){ "" };
  char *point = strchr (label.text, '.');

  /* Marks that are neither a point nor a comma are not ones that spreadsheets read. */
  if (point != NULL && *localeconv ()->decimal_point == ',')
    *point = ',';
  return label;
}
