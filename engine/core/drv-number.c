#include "core/drv-number.h"

#include <string.h>

gboolean
drv_number_parse (const char *text, double *value)
{
  char *end = NULL;

  if (text == NULL || *text == '\0' || text[strspn (text, "0123456789+-.eE")] != '\0')
    return FALSE;
  *value = g_ascii_strtod (text, &end);
  return *end == '\0' && isfinite (*value);
}

DrvLabel
drv_number_to_text (double value)
{
  static const char *const formats[] = { "%.15g", "%.16g", "%.17g" };
  DrvLabel label;

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_ascii_formatd (label.text, sizeof label.text, formats[i], value);
    if (g_ascii_strtod (label.text, NULL) == value)
      break;
  }
  return label;
}

DrvLabel
drv_number_display (double value, int digits)
{
  DrvLabel label = { "–" };
  double size = fabs (value);

  if (!isfinite (value))
    return label;
  if (value == round (value) && size < 1e12)
    g_snprintf (label.text, sizeof label.text, "%.0f", value + 0.0);
  else if (size < 1e-4 || size >= 1e12)
    g_snprintf (label.text, sizeof label.text, "%.*e", MAX (digits - 2, 1), value);
  else
    g_snprintf (label.text, sizeof label.text, "%.*f",
                MAX (0, digits - 1 - (int) floor (log10 (size))), value);
  return label;
}

DrvLabel
drv_number_display_p (double value)
{
  DrvLabel label = { "–" };

  if (isfinite (value))
    g_snprintf (label.text, sizeof label.text, "%s%.3f", value < 0.001 ? "< " : "",
                fmax (value, 0.001));
  return label;
}

double *
drv_doubles_new (gsize n, double fill)
{
  double *values = g_new (double, MAX (n, 1));

  for (gsize i = 0; i < n; i++)
    values[i] = fill;
  return values;
}

double *
drv_doubles_dup (const double *values, gsize n)
{
  double *copy = g_new (double, MAX (n, 1));

  if (n > 0)
    memcpy (copy, values, n * sizeof (double));
  return copy;
}
