#include "import/drv-stamp-column.h"

#define LAST_SHORT_YEAR 2039

void
drv_stamps_settle_centuries (DrvStamp *stamps, int n)
{
  gboolean seen[100] = { FALSE };
  int last = -1, widest = 0;

  for (int i = 0; i < n; i++)
    if (stamps[i].short_year)
      seen[stamps[i].year] = TRUE;

  /* The last year is the one before the longest stretch of years that never appear. */
  for (int year = 0; year < 100; year++) {
    int gap = 1;

    while (seen[year] && !seen[(year + gap) % 100])
      gap++;
    if (seen[year] && gap > widest) {
      widest = gap;
      last = year;
    }
  }

  int full = last + (2000 + last <= LAST_SHORT_YEAR ? 2000 : 1900);
  for (int i = 0; i < n; i++) {
    if (stamps[i].short_year)
      stamps[i].year = full - (last - stamps[i].year + 100) % 100;
    stamps[i].short_year = FALSE;
  }
}

void
drv_stamps_drop_false_years (DrvStamp *stamps, int n)
{
  const DrvStamp *previous = NULL;
  int n_within = 0, n_between = 0;

  for (int i = 0; i < n; i++) {
    if (stamps[i].kind != DRV_STAMP_MONTH || !stamps[i].short_year || stamps[i].coded)
      continue;
    if (stamps[i].year < 1 || stamps[i].year > 31)
      return;
    if (previous != NULL) {
      n_between += stamps[i].period != previous->period;
      n_within += stamps[i].period == previous->period && stamps[i].year != previous->year;
    }
    previous = &stamps[i];
  }
  /* "Dec-10", "Dec-11" and so on are the ends of years. */
  if (n_within <= 2 * n_between || (n_between == 0 && !previous->day_like))
    return;
  for (int i = 0; i < n; i++)
    if (stamps[i].kind == DRV_STAMP_MONTH && stamps[i].short_year)
      stamps[i] = (DrvStamp){ DRV_STAMP_NONE };
}

void
drv_stamps_drop_totals (DrvStamp *stamps, int n)
{
  int balance = 0;

  for (int i = 0; i < n; i++)
    if (stamps[i].kind != DRV_STAMP_NONE)
      balance += stamps[i].span ? -1 : 1;
  for (int i = 0; i < n && balance > 0; i++)
    if (stamps[i].span)
      stamps[i] = (DrvStamp){ DRV_STAMP_NONE };
}

static gboolean
is_within_year (const DrvStamp *stamp)
{
  return stamp->kind == DRV_STAMP_MONTH || stamp->kind == DRV_STAMP_QUARTER ||
         stamp->kind == DRV_STAMP_PERIOD;
}

static gboolean
turns_year (const DrvStamp *last, const DrvStamp *first)
{
  return first->period == 1 &&
         (last->period == 12 || (last->period == 4 && last->kind != DRV_STAMP_MONTH));
}

/* How many years each period is past the first one. Returns FALSE if a period is skipped. */
static gboolean
count_turns (const DrvStamp *stamps, int n, int *turns)
{
  const DrvStamp *previous = NULL;
  int count = 0;

  for (int i = 0; i < n; i++) {
    if (!is_within_year (&stamps[i]))
      continue;
    if (previous != NULL && ABS (stamps[i].period - previous->period) > 1) {
      if (!turns_year (previous, &stamps[i]) && !turns_year (&stamps[i], previous))
        return FALSE;
      count += stamps[i].period == 1 ? 1 : -1;
    }
    turns[i] = count;
    previous = &stamps[i];
  }
  return TRUE;
}

void
drv_stamps_carry_years (DrvStamp *stamps, int n)
{
  g_autofree int *turns = g_new0 (int, n + 1);
  int anchor = -1, n_anchors = 0;

  if (!count_turns (stamps, n, turns))
    return;
  for (int i = 0; i < n; i++) {
    if (!is_within_year (&stamps[i]) || stamps[i].loose_year)
      continue;
    if (n_anchors++ == 0)
      anchor = i;
    if ((stamps[i].year - turns[i] - stamps[anchor].year + turns[anchor]) % 100 != 0)
      return;
  }
  /* One year over several runs from January is a heading for as many series. */
  if (n_anchors == 0 || (n_anchors == 1 && stamps[anchor].period == 1))
    return;
  for (int i = 0; i < n; i++) {
    int year = stamps[anchor].year + turns[i] - turns[anchor];

    if (is_within_year (&stamps[i]) && stamps[i].loose_year) {
      stamps[i].short_year = stamps[anchor].short_year;
      stamps[i].year = stamps[i].short_year ? (year % 100 + 100) % 100 : year;
    }
  }
}

typedef enum {
  WHOLE_YEARS,      /* 1990.0 */
  QUARTER_FRACTION, /* 1990.25 is the second quarter */
  TENTHS,           /* 1990.2 is the second period, and 1990.11 the eleventh */
  MONTH_HUNDREDTHS, /* 1990.02 is February, and 1990.1 October */
  MONTH_FRACTION,   /* 1990.083 is February */
  MONTH_MIDDLE,     /* 1990.125 is February */
  WEEK_HUNDREDTHS,
  N_NOTATIONS,
} Notation;

/* The period from 1 that a fraction, in ten thousandths, means in this notation, or 0. */
static int
read_fraction (Notation notation, int fraction)
{
  double months = fraction * 12e-4 - (notation == MONTH_MIDDLE ? 0.5 : 0);

  switch (notation) {
  case WHOLE_YEARS:
    return fraction == 0;
  case QUARTER_FRACTION:
    return fraction % 2500 == 0 ? fraction / 2500 + 1 : 0;
  case TENTHS:
    if (fraction == 1100 || fraction == 1200)
      return fraction / 100;
    return fraction % 1000 == 0 ? fraction / 1000 : 0;
  case MONTH_HUNDREDTHS:
  case WEEK_HUNDREDTHS:
    return fraction % 100 == 0 && fraction <= (notation == WEEK_HUNDREDTHS ? 5300 : 1200)
               ? fraction / 100
               : 0;
  default:
    return fabs (months - round (months)) < 0.07 ? (int) lround (months) + 1 : 0;
  }
}

static gboolean
has_fraction (const DrvStamp *stamps, int n, int i, int fraction)
{
  return i >= 0 && i < n && stamps[i].kind == DRV_STAMP_DECIMAL && stamps[i].period == fraction;
}

static Notation
choose_notation (const DrvStamp *stamps, int n)
{
  int fits[N_NOTATIONS] = { 0 };
  Notation best = WHOLE_YEARS;

  for (int i = 0; i < n; i++)
    for (Notation k = 0; stamps[i].kind == DRV_STAMP_DECIMAL && k < N_NOTATIONS; k++)
      fits[k] += read_fraction (k, stamps[i].period) > 0;
  /* Weeks fit whatever months do, so a slip of the hand must not be enough to choose them. */
  fits[WEEK_HUNDREDTHS] -= fits[WEEK_HUNDREDTHS] / 4;
  for (Notation k = 0; k < N_NOTATIONS; k++)
    if (fits[k] > fits[best])
      best = k;
  return best;
}

static void
settle_decimals (DrvStamp *stamps, int n)
{
  static const DrvStampKind kinds[N_NOTATIONS] = {
    DRV_STAMP_YEAR,  DRV_STAMP_QUARTER, DRV_STAMP_PERIOD, DRV_STAMP_PERIOD,
    DRV_STAMP_MONTH, DRV_STAMP_MONTH,   DRV_STAMP_WEEK,
  };
  Notation notation = choose_notation (stamps, n);
  gboolean from_zero = notation == QUARTER_FRACTION || notation == MONTH_FRACTION;
  gboolean after_september = FALSE;

  for (int i = 0; i < n; i++) {
    DrvStamp *stamp = &stamps[i];

    if (stamp->kind != DRV_STAMP_DECIMAL && !(from_zero && stamp->kind == DRV_STAMP_YEAR))
      continue;

    /* As numbers, 1990.1 and 1990.10 are the same: only the neighbours tell. */
    gboolean october = notation == TENTHS && stamp->period == 1000 &&
                       (after_september || has_fraction (stamps, n, i + 1, 9000) ||
                        has_fraction (stamps, n, i + 1, 1100));

    after_september = stamp->period == 9000;
    stamp->period = october ? 10 : read_fraction (notation, stamp->period);
    stamp->kind = kinds[notation];
    if (notation == WHOLE_YEARS && stamp->period == 0)
      stamp->kind = DRV_STAMP_MONTH;
  }
}

typedef struct {
  int n, n_years;
  int n_above_12;
  int n_fiscal; /* 1990/91 */
  int n_noted;  /* 1990(1), which among plain years is a footnote */
  int highest;
  gboolean several_years;
} Periods;

static Periods
count_periods (const DrvStamp *stamps, int n)
{
  Periods periods = { 0 };
  int year = 0;

  for (int i = 0; i < n; i++) {
    const DrvStamp *stamp = &stamps[i];

    periods.n_years += stamp->kind == DRV_STAMP_YEAR;
    if (stamp->kind != DRV_STAMP_PERIOD)
      continue;
    periods.several_years |= periods.n++ > 0 && stamp->year != year;
    year = stamp->year;
    periods.n_above_12 += stamp->period > 12;
    periods.n_fiscal += stamp->period == (year + 1) % 100;
    periods.n_noted += stamp->mark == '(';
    periods.highest = MAX (periods.highest, stamp->period);
  }
  return periods;
}

static DrvStampKind
choose_period_kind (const Periods *periods, DrvFrequency wanted)
{
  if ((periods->n_fiscal == periods->n && periods->several_years) ||
      ((periods->n_noted == periods->n || periods->n < 3) && periods->n_years > periods->n))
    return DRV_STAMP_YEAR;
  if (wanted == DRV_FREQUENCY_WEEKLY ||
      (periods->n_above_12 > 1 && 4 * periods->n_above_12 > periods->n))
    return DRV_STAMP_WEEK;
  if (periods->highest <= 4 && wanted != DRV_FREQUENCY_MONTHLY &&
      (periods->several_years || wanted == DRV_FREQUENCY_QUARTERLY))
    return DRV_STAMP_QUARTER;
  return DRV_STAMP_MONTH;
}

void
drv_stamps_settle_periods (DrvStamp *stamps, int n, DrvFrequency wanted)
{
  settle_decimals (stamps, n);

  Periods periods = count_periods (stamps, n);
  DrvStampKind kind = choose_period_kind (&periods, wanted);
  gboolean halves = kind == DRV_STAMP_QUARTER && periods.highest == 2 && periods.n > 3;

  for (int i = 0; i < n; i++) {
    if (stamps[i].kind != DRV_STAMP_PERIOD)
      continue;
    stamps[i].kind = kind;
    /* Among years, "2010-15" is an average of several. */
    if (kind == DRV_STAMP_YEAR && stamps[i].mark == '-' &&
        stamps[i].period != (stamps[i].year + 1) % 100)
      stamps[i].kind = DRV_STAMP_NONE;
    if (halves)
      stamps[i].period = 2 * stamps[i].period - 1;
  }
}
