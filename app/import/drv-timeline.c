#include "import/drv-timeline.h"

#include <stdlib.h>
#include <string.h>

#include "import/drv-stamp-column.h"

/* Days this far apart stand for their months, whichever day of the month each one is. */
#define MONTHLY_GAP 25

/* Dates of mixed frequencies, on their way to having one. */
typedef struct {
  int n;
  int *ticks;
  DrvFrequency *frequencies; /* DRV_FREQUENCY_UNDATED where there is no date */
} Dates;

static int
compare_ints (const void *a, const void *b)
{
  int x = *(const int *) a, y = *(const int *) b;

  return (x > y) - (x < y);
}

static void
sort_ints (int *values, int n)
{
  for (int i = 1; i < n; i++) {
    if (values[i] < values[i - 1]) {
      qsort (values, n, sizeof (int), compare_ints);
      return;
    }
  }
}

int *
drv_ticks_dup_distinct (const int *ticks, int n, int *n_distinct)
{
  int *sorted = g_new (int, n + 1);
  int n_dates = 0;

  for (int i = 0; i < n; i++)
    if (drv_tick_is_date (ticks[i]))
      sorted[n_dates++] = ticks[i];
  sort_ints (sorted, n_dates);
  *n_distinct = 0;
  for (int i = 0; i < n_dates; i++)
    if (i == 0 || sorted[i] != sorted[i - 1])
      sorted[(*n_distinct)++] = sorted[i];
  return sorted;
}

static int *
dup_distinct (const Dates *dates, DrvFrequency frequency, int *n_distinct)
{
  g_autofree int *ticks = g_new (int, dates->n + 1);

  for (int i = 0; i < dates->n; i++)
    ticks[i] = dates->frequencies[i] == frequency ? dates->ticks[i] : DRV_NO_TICK;
  return drv_ticks_dup_distinct (ticks, dates->n, n_distinct);
}

/* 0 for Monday. */
static int
get_weekday (int tick)
{
  return ((tick - 1) % 7 + 7) % 7;
}

static int
get_median_gap (const int *sorted, int n)
{
  g_autofree int *gaps = g_new (int, n);

  for (int i = 1; i < n; i++)
    gaps[i - 1] = sorted[i] - sorted[i - 1];
  sort_ints (gaps, n - 1);
  return gaps[(n - 2) / 2];
}

static int
place_stamp (const DrvStamp *stamp, DrvFrequency *frequency)
{
  int year = stamp->year, period = stamp->period;

  *frequency = DRV_FREQUENCY_UNDATED;
  if (stamp->kind == DRV_STAMP_NONE || year == DRV_NO_YEAR)
    return DRV_NO_TICK;
  if (stamp->kind == DRV_STAMP_YEAR) {
    *frequency = DRV_FREQUENCY_ANNUAL;
    return year;
  }
  if (year < 1 || period < 1)
    return DRV_TICK_IMPOSSIBLE;
  if (stamp->kind == DRV_STAMP_QUARTER && period <= 4) {
    *frequency = DRV_FREQUENCY_QUARTERLY;
    return 4 * year + period - 1;
  }
  if (stamp->kind == DRV_STAMP_MONTH && period <= 12) {
    *frequency = DRV_FREQUENCY_MONTHLY;
    return 12 * year + period - 1;
  }
  if (stamp->kind == DRV_STAMP_WEEK && period <= 53) {
    /* ISO 8601: the first week is the one that holds 4 January. */
    int fourth = drv_date_from_ymd (DRV_FREQUENCY_DAILY, year, 1, 4);

    *frequency = DRV_FREQUENCY_DAILY;
    return fourth - get_weekday (fourth) + 7 * (period - 1);
  }
  if (stamp->kind != DRV_STAMP_DAY || period > 12 ||
      !g_date_valid_dmy (stamp->day, period, 2000 + year % 400))
    return DRV_TICK_IMPOSSIBLE;
  *frequency = DRV_FREQUENCY_DAILY;
  return drv_date_from_ymd (DRV_FREQUENCY_DAILY, year, period, stamp->day);
}

static void
convert (Dates *dates, DrvFrequency from, DrvFrequency to)
{
  int year, month, day;

  for (int i = 0; i < dates->n; i++) {
    if (dates->frequencies[i] != from)
      continue;
    drv_date_to_ymd (from, dates->ticks[i], &year, &month, &day);
    dates->ticks[i] = drv_date_from_ymd (to, year, month, day);
    dates->frequencies[i] = to;
  }
}

/* Dates that all lie a multiple of `step` apart belong to the next frequency down. */
static void
coarsen (Dates *dates, DrvFrequency from, int step, DrvFrequency to)
{
  int n;
  g_autofree int *sorted = dup_distinct (dates, from, &n);

  for (int i = 1; i < n; i++)
    if ((sorted[i] - sorted[0]) % step != 0)
      return;
  if (n > 1)
    convert (dates, from, to);
}

static void
infer_frequencies (Dates *dates)
{
  int n, n_months;
  g_autofree int *days = dup_distinct (dates, DRV_FREQUENCY_DAILY, &n);
  g_free (dup_distinct (dates, DRV_FREQUENCY_MONTHLY, &n_months));

  if (n > 1 ? get_median_gap (days, n) >= MONTHLY_GAP : n_months > 0) {
    int n_weekly = 0;

    /* Every fourth week is not every month. */
    for (int i = 1; i < n; i++)
      n_weekly += days[i] - days[i - 1] == 28;
    if (n < 7 || n_weekly < n - 1)
      convert (dates, DRV_FREQUENCY_DAILY, DRV_FREQUENCY_MONTHLY);
  }
  coarsen (dates, DRV_FREQUENCY_MONTHLY, 3, DRV_FREQUENCY_QUARTERLY);
  coarsen (dates, DRV_FREQUENCY_QUARTERLY, 4, DRV_FREQUENCY_ANNUAL);
}

/* The finest frequency that is more than a stray among the dates; or the wanted one. */
static DrvFrequency
choose_frequency (Dates *dates, DrvFrequency wanted)
{
  int counts[DRV_FREQUENCY_DAILY + 1] = { 0 };
  DrvFrequency chosen = DRV_FREQUENCY_ANNUAL;
  int most = 0;

  for (int i = 0; i < dates->n; i++)
    counts[dates->frequencies[i]]++;
  for (DrvFrequency f = DRV_FREQUENCY_ANNUAL; f <= DRV_FREQUENCY_DAILY; f++)
    most = MAX (most, counts[f]);
  for (DrvFrequency f = DRV_FREQUENCY_ANNUAL; f <= DRV_FREQUENCY_DAILY; f++)
    if (counts[f] > 0 && (counts[f] == most || (counts[f] > 1 && 5 * counts[f] >= most)))
      chosen = f;

  if (drv_frequency_counts_days (wanted))
    wanted = DRV_FREQUENCY_DAILY;
  if (wanted == DRV_FREQUENCY_UNDATED)
    return chosen;
  if (counts[wanted] == 0)
    convert (dates, chosen, wanted);
  return wanted;
}

static int
get_usual_weekday (const int *days, int n, int *n_on_it)
{
  int counts[7] = { 0 };
  int usual = 0;

  for (int i = 0; i < n; i++)
    counts[get_weekday (days[i])]++;
  for (int d = 1; d < 7; d++)
    if (counts[d] > counts[usual])
      usual = d;
  *n_on_it = counts[usual];
  return usual;
}

static int
move_to_weekday (int tick, int weekday)
{
  return tick + (weekday - get_weekday (tick) + 10) % 7 - 3;
}

/* Weekly data may be a day or two off, where the usual one was a holiday. */
static DrvFrequency
classify_days (const int *days, int n)
{
  int n_usual, n_weekend = 0;
  int usual = get_usual_weekday (days, n, &n_usual);
  gboolean weekly = n > 1 && 3 * n_usual > 2 * n;

  for (int i = 0; i < n; i++) {
    n_weekend += get_weekday (days[i]) >= 5;
    if (i > 0 && move_to_weekday (days[i], usual) == move_to_weekday (days[i - 1], usual))
      weekly = FALSE;
  }
  if (weekly)
    return DRV_FREQUENCY_WEEKLY;
  /* A market may open on the odd Saturday. */
  if (n > 1 && 50 * n_weekend <= n && get_weekday (days[0]) + days[n - 1] - days[0] >= 7)
    return DRV_FREQUENCY_BUSINESS_DAILY;
  return DRV_FREQUENCY_DAILY;
}

static void
settle_days (DrvTimeline *self, int n, DrvFrequency wanted)
{
  int n_days, n_usual;
  g_autofree int *days = drv_ticks_dup_distinct (self->ticks, n, &n_days);
  int usual = get_usual_weekday (days, n_days, &n_usual);

  self->frequency = wanted != DRV_FREQUENCY_UNDATED ? wanted : classify_days (days, n_days);
  if (self->frequency != DRV_FREQUENCY_WEEKLY)
    return;
  self->n_moved = n_days - n_usual;
  for (int i = 0; i < n; i++)
    if (drv_tick_is_date (self->ticks[i]))
      self->ticks[i] = move_to_weekday (self->ticks[i], usual);
}

static void
order_triple (DrvStamp *stamp, const char *order)
{
  int first = stamp->period, second = stamp->day;

  stamp->kind = DRV_STAMP_DAY;
  if (*order == 'm')
    return;
  stamp->period = second;
  stamp->day = first;
  if (*order == 'y' && stamp->short_year) {
    stamp->day = stamp->year;
    stamp->year = first;
  }
}

static DrvTimeline *
settle (DrvStamp *stamps, int n, const char *order, DrvFrequency wanted)
{
  DrvTimeline *self = g_new0 (DrvTimeline, 1);
  g_autofree DrvFrequency *frequencies = g_new (DrvFrequency, n + 1);
  Dates dates = { n, g_new (int, n + 1), frequencies };

  self->ticks = dates.ticks;
  for (int i = 0; i < n; i++) {
    if (stamps[i].kind == DRV_STAMP_TRIPLE) {
      order_triple (&stamps[i], order);
      self->date_order = order;
    }
  }
  drv_stamps_settle_centuries (stamps, n);
  drv_stamps_settle_periods (stamps, n, wanted);
  for (int i = 0; i < n; i++)
    dates.ticks[i] = place_stamp (&stamps[i], &frequencies[i]);
  if (wanted == DRV_FREQUENCY_UNDATED)
    infer_frequencies (&dates);

  self->frequency = choose_frequency (&dates, wanted);
  for (int i = 0; i < n; i++)
    if (frequencies[i] != DRV_FREQUENCY_UNDATED && frequencies[i] != self->frequency)
      dates.ticks[i] = DRV_TICK_OTHER_FREQUENCY;
  if (self->frequency == DRV_FREQUENCY_DAILY)
    settle_days (self, n, wanted);
  return self;
}

/* How badly the dates make a series: first by those that are lost, then by the share of steps from
 * one row to the next that are not of one period, and by how few steps there are. */
static double
measure_disorder (const DrvTimeline *self, int n)
{
  int n_lost = 0, n_steps = 0, n_jumps = 0, previous = DRV_NO_TICK;

  for (int i = 0; i < n; i++) {
    int tick = self->ticks[i];

    n_lost += tick == DRV_TICK_IMPOSSIBLE || tick == DRV_TICK_OTHER_FREQUENCY;
    if (!drv_tick_is_date (tick) || tick == previous)
      continue;
    if (previous != DRV_NO_TICK) {
      n_steps++;
      n_jumps += drv_date_advance (self->frequency, MIN (tick, previous), 1) < MAX (tick, previous);
    }
    previous = tick;
  }
  return n_lost + n_jumps / (n_steps + 1.0) - log (n_steps + 1.0);
}

static DrvTimeline *
settle_copy (const DrvStamp *stamps, int n, const char *order, DrvFrequency wanted)
{
  g_autofree DrvStamp *copy = g_memdup2 (stamps, n * sizeof (DrvStamp));

  return settle (copy, n, order, wanted);
}

/* Tries each order. In a tie, 01/01 to 01/12 are more likely twelve months than twelve days. */
static DrvTimeline *
settle_in_best_order (const DrvStamp *stamps, int n, const DrvStamp *example, DrvFrequency wanted)
{
  static const char *const orders[] = { "dmy", "mdy", "ymd" };
  DrvTimeline *best = settle_copy (stamps, n, orders[0], wanted);
  double least = measure_disorder (best, n);

  for (int k = 1; k < (example->short_year ? 3 : 2); k++) {
    DrvTimeline *other = settle_copy (stamps, n, orders[k], wanted);
    double disorder = measure_disorder (other, n);
    /* Nobody writes the month first with points, and few the year first with two digits. */
    gboolean unusual = k == 2 || example->mark == '.';
    gboolean close = fabs (disorder - least) < (unusual ? 0.25 : 0.01);
    gboolean doubt = close && !unusual && memcmp (other->ticks, best->ticks, n * sizeof (int)) != 0;

    if (close ? doubt && other->frequency < best->frequency : disorder < least) {
      drv_timeline_free (best);
      best = g_steal_pointer (&other);
      least = disorder;
    }
    best->order_guessed |= doubt;
    drv_timeline_free (other);
  }
  return best;
}

/* A spreadsheet that expects the other order turns 05/01/2020 into a wrong date cell, and leaves
 * 25/01/2020 as text. Exchanging day and month in the date cells may then make a far better series.
 * Takes `plain` over. */
static DrvTimeline *
mend_swapped (DrvTimeline *plain, DrvStamp *stamps, int n, DrvFrequency wanted)
{
  int n_stored = 0;

  for (int i = 0; i < n; i++) {
    int day = stamps[i].day;

    if (!stamps[i].stored)
      continue;
    if (day > 12)
      return plain;
    n_stored++;
    stamps[i].day = stamps[i].period;
    stamps[i].period = day;
  }
  if (n_stored == 0 || plain->date_order == NULL)
    return plain;

  DrvTimeline *swapped = settle_copy (stamps, n, plain->date_order, wanted);
  gboolean better = measure_disorder (swapped, n) < measure_disorder (plain, n) - 0.1;
  swapped->swapped = TRUE;
  drv_timeline_free (better ? plain : swapped);
  return better ? swapped : plain;
}

/* A spreadsheet takes "Nov-19" for 19 November of the current year. Dates of one year whose months
 * run on from row to row, and whose day goes up with each January, are months. */
static gboolean
mend_days_for_years (DrvStamp *stamps, int n)
{
  const DrvStamp *first = NULL, *last = NULL;

  for (int i = 0; i < n; i++) {
    const DrvStamp *stamp = &stamps[i];

    if (stamp->kind == DRV_STAMP_NONE)
      continue;
    if (!stamp->stored ||
        (last != NULL && (stamp->year != last->year ||
                          ABS (12 * (stamp->day - last->day) + stamp->period - last->period) != 1)))
      return FALSE;
    first = first ? first : stamp;
    last = stamp;
  }
  if (first == NULL || first->day == last->day)
    return FALSE;
  for (int i = 0; i < n; i++)
    if (stamps[i].kind != DRV_STAMP_NONE)
      stamps[i] = (DrvStamp){ DRV_STAMP_MONTH, 2000 + stamps[i].day, stamps[i].period };
  return TRUE;
}

DrvTimeline *
drv_timeline_new (DrvStamp *stamps, int n, const DrvSpec *choices)
{
  const char *order = choices ? drv_spec_get (choices, "date-order") : NULL;
  DrvFrequency wanted = DRV_FREQUENCY_UNDATED;

  if (choices != NULL)
    drv_frequency_parse (drv_spec_get (choices, "frequency"), &wanted);
  for (int i = 0; order == NULL && i < n; i++)
    if (stamps[i].kind == DRV_STAMP_TRIPLE)
      return mend_swapped (settle_in_best_order (stamps, n, &stamps[i], wanted), stamps, n, wanted);

  gboolean mended = !drv_frequency_counts_days (wanted) && mend_days_for_years (stamps, n);
  DrvTimeline *self = settle (stamps, n, order ? order : "dmy", wanted);
  self->days_were_years = mended;
  return self;
}

void
drv_timeline_free (DrvTimeline *self)
{
  if (self == NULL)
    return;
  g_free (self->ticks);
  g_free (self);
}
