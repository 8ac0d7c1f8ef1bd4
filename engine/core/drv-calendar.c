#include "core/drv-calendar.h"

#include <glib/gi18n-lib.h>
#include <string.h>

static const struct {
  const char *name;
  const char *label;
  double period;
  const char *pattern; /* 9 stands for a digit */
} frequencies[] = {
  [DRV_FREQUENCY_UNDATED] = { "undated", N_ ("undated"), 1, NULL },
  [DRV_FREQUENCY_ANNUAL] = { "annual", N_ ("annual"), 1, NULL },
  [DRV_FREQUENCY_QUARTERLY] = { "quarterly", N_ ("quarterly"), 4, "-Q9" },
  [DRV_FREQUENCY_MONTHLY] = { "monthly", N_ ("monthly"), 12, "-99" },
  [DRV_FREQUENCY_WEEKLY] = { "weekly", N_ ("weekly"), 52.1775, "-99-99" },
  [DRV_FREQUENCY_DAILY] = { "daily", N_ ("daily"), 7, "-99-99" },
  [DRV_FREQUENCY_BUSINESS_DAILY] = { "business-daily", N_ ("business days"), 1, "-99-99" },
};

const char *
drv_frequency_get_name (DrvFrequency frequency)
{
  return frequencies[frequency].name;
}

const char *
drv_frequency_get_label (DrvFrequency frequency)
{
  return _ (frequencies[frequency].label);
}

gboolean
drv_frequency_parse (const char *name, DrvFrequency *frequency)
{
  for (gsize i = 0; i < G_N_ELEMENTS (frequencies); i++) {
    if (g_strcmp0 (name, frequencies[i].name) == 0) {
      *frequency = (DrvFrequency) i;
      return TRUE;
    }
  }
  return FALSE;
}

double
drv_frequency_get_period (DrvFrequency frequency)
{
  return frequencies[frequency].period;
}

gboolean
drv_frequency_counts_days (DrvFrequency frequency)
{
  return frequency >= DRV_FREQUENCY_WEEKLY;
}

char *
drv_frequency_describe_span (DrvFrequency frequency, double periods)
{
  double rounded = periods < 100 ? round (periods * 10) / 10 : round (periods);
  gulong n = rounded == 1 ? 1 : 2;
  g_autofree char *count = g_strdup_printf ("%g", rounded);

  switch (frequency) {
  case DRV_FREQUENCY_ANNUAL:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s year", "%s years", n), count);
  case DRV_FREQUENCY_QUARTERLY:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s quarter", "%s quarters", n), count);
  case DRV_FREQUENCY_MONTHLY:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s month", "%s months", n), count);
  case DRV_FREQUENCY_WEEKLY:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s week", "%s weeks", n), count);
  case DRV_FREQUENCY_DAILY:
  case DRV_FREQUENCY_BUSINESS_DAILY:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s day", "%s days", n), count);
  case DRV_FREQUENCY_UNDATED:
  default:
    return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s period", "%s periods", n), count);
  }
}

static int
floor_div (int a, int b)
{
  return a / b - (a % b < 0);
}

/* Counting years from March puts the leap day last, and makes month lengths a linear rule. */
static int
days_before_march (int year)
{
  return 365 * year + floor_div (year, 4) - floor_div (year, 100) + floor_div (year, 400) - 306;
}

int
drv_date_from_ymd (DrvFrequency frequency, int year, int month, int day)
{
  if (drv_frequency_counts_days (frequency))
    return days_before_march (year - (month < 3)) + (153 * ((month + 9) % 12) + 2) / 5 + day;

  int per_year = (int) frequencies[frequency].period;
  return year * per_year + (month - 1) * per_year / 12;
}

void
drv_date_to_ymd (DrvFrequency frequency, int tick, int *year, int *month, int *day)
{
  if (!drv_frequency_counts_days (frequency)) {
    int per_year = (int) frequencies[frequency].period;

    *year = floor_div (tick, per_year);
    *month = (tick - *year * per_year) * 12 / per_year + 1;
    *day = 1;
    return;
  }

  int y = (int) floor (tick / 365.2425) + 2;
  while (days_before_march (y) >= tick)
    y--;
  int into_year = tick - days_before_march (y) - 1;
  int from_march = (5 * into_year + 2) / 153;

  *day = into_year - (153 * from_march + 2) / 5 + 1;
  *month = (from_march + 2) % 12 + 1;
  *year = y + (*month < 3);
}

int
drv_date_advance (DrvFrequency frequency, int tick, int steps)
{
  if (frequency == DRV_FREQUENCY_WEEKLY)
    return tick + 7 * steps;
  if (frequency != DRV_FREQUENCY_BUSINESS_DAILY || steps == 0)
    return tick + steps;

  int week = floor_div (tick - 1, 7);
  int weekday = tick - 1 - 7 * week;
  int count = 5 * week + MIN (weekday, steps > 0 ? 4 : 5) + steps;

  return count + 2 * floor_div (count, 5) + 1;
}

DrvLabel
drv_date_format (DrvFrequency frequency, int tick)
{
  DrvLabel label;
  int year, month, day;

  drv_date_to_ymd (frequency, tick, &year, &month, &day);
  if (drv_frequency_counts_days (frequency))
    g_snprintf (label.text, sizeof label.text, "%04d-%02d-%02d", year, month, day);
  else if (frequency == DRV_FREQUENCY_MONTHLY)
    g_snprintf (label.text, sizeof label.text, "%04d-%02d", year, month);
  else if (frequency == DRV_FREQUENCY_QUARTERLY)
    g_snprintf (label.text, sizeof label.text, "%04d-Q%d", year, (month + 2) / 3);
  else
    g_snprintf (label.text, sizeof label.text, "%d", tick);
  return label;
}

DrvLabel
drv_date_display (DrvFrequency frequency, int tick)
{
  DrvLabel label = drv_date_format (frequency, tick);
  int year, month, day;

  drv_date_to_ymd (frequency, tick, &year, &month, &day);
  if (drv_frequency_counts_days (frequency))
    /* Translators: a day, from its year, month and day; for example "%3$02d/%2$02d/%1$04d". */
    g_snprintf (label.text, sizeof label.text, C_ ("date", "%04d-%02d-%02d"), year, month, day);
  else if (frequency == DRV_FREQUENCY_MONTHLY)
    /* Translators: a month, from its year and number; for example "%2$02d/%1$04d". */
    g_snprintf (label.text, sizeof label.text, C_ ("date", "%04d-%02d"), year, month);
  else if (frequency == DRV_FREQUENCY_QUARTERLY)
    /* Translators: a quarter, from its year and number. */
    g_snprintf (label.text, sizeof label.text, C_ ("date", "%04d-Q%d"), year, (month + 2) / 3);
  return label;
}

gboolean
drv_date_parse (DrvFrequency frequency, const char *text, int *tick)
{
  const char *pattern = frequencies[frequency].pattern ? frequencies[frequency].pattern : "";
  gsize digits = strspn (text, "0123456789");
  int fields[3] = { 0 };
  int field = 0;

  if (digits == 0 || digits > (*pattern ? 5 : 8) || strlen (text + digits) != strlen (pattern))
    return FALSE;
  for (gsize i = 0; text[i] != '\0'; i++) {
    int wanted = i < digits ? '9' : pattern[i - digits];

    if (wanted == '9' && g_ascii_isdigit (text[i]))
      fields[field] = 10 * fields[field] + text[i] - '0';
    else if (wanted == '9' || g_ascii_toupper (text[i]) != wanted)
      return FALSE;
    else if (wanted == '-')
      field++;
  }

  int month = field == 0 ? 1 : frequency == DRV_FREQUENCY_QUARTERLY ? 3 * fields[1] - 2 : fields[1];
  int day = field == 2 ? fields[2] : 1;

  /* The calendar repeats every 400 years, and GDate's years are narrower than ours. */
  if (!g_date_valid_dmy (day, month, 2000 + fields[0] % 400))
    return FALSE;
  *tick = drv_date_from_ymd (frequency, fields[0], month, day);
  return TRUE;
}

int
drv_ticks_search (const int *ticks, int n, int tick)
{
  int low = 0;

  while (low < n) {
    int middle = low + (n - low) / 2;

    if (ticks[middle] < tick)
      low = middle + 1;
    else
      n = middle;
  }
  return low;
}

char *
drv_date_describe_range (DrvFrequency frequency, int first, int last)
{
  /* Translators: a first date, a last date and a frequency, such as "monthly". */
  return g_strdup_printf (_ ("%s to %s, %s"), drv_date_display (frequency, first).text,
                          drv_date_display (frequency, last).text,
                          drv_frequency_get_label (frequency));
}

/* Languages differ in their marks and in which end the year is at. A guess at both is right if it
 * is displayed as the same text. */
gboolean
drv_date_parse_displayed (DrvFrequency frequency, const char *text, int *tick)
{
  gint64 fields[3] = { 0, 1, 1 };
  int count = 0;

  if (drv_date_parse (frequency, text, tick))
    return TRUE;
  for (const char *s = text; count < 3 && (s = strpbrk (s, "0123456789")) != NULL;)
    fields[count++] = g_ascii_strtoll (s, (char **) &s, 10);
  if (count < 2)
    return FALSE;

  gboolean reversed = fields[count - 1] > 31;
  gint64 year = fields[reversed ? count - 1 : 0], day = count < 3 ? 1 : fields[reversed ? 0 : 2];
  gint64 part = fields[reversed && count == 2 ? 0 : 1];

  if (year > 99999 || part < 1 || part > 12 || day > 31)
    return FALSE;
  *tick =
      drv_date_from_ymd (frequency, (int) year,
                         (int) (frequency == DRV_FREQUENCY_QUARTERLY ? 3 * part : part), (int) day);
  return g_ascii_strcasecmp (text, drv_date_display (frequency, *tick).text) == 0;
}
