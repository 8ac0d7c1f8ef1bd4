#include "import/drv-date-axis.h"

#include <string.h>

#include "import/drv-numeral.h"
#include "import/drv-stamp-column.h"
#include "import/drv-timeline.h"

#define MAX_CANDIDATES 64
#define FIRST_SAMPLE 600
#define SECOND_SAMPLE 12000
/* The years that a bare number is believed to be. */
#define FIRST_YEAR 1500
#define LAST_YEAR 2200
#define FIRST_CENSUS 1790
#define LAST_PROJECTION 2100
#define LONGEST_INTERVAL 30
/* The same for a count of days: from 1927 to 2119. */
#define FIRST_SERIAL 10000
#define LAST_SERIAL 80000
#define UNIX_EPOCH 25569
#define FIRST_UNIX_TIME 1e8

/* What the first rows of a column hold. */
typedef struct {
  int column;
  DrvHeading heading;
  gboolean coded;  /* there are periods such as "M1" or "II", which could be anything's code */
  gboolean titled; /* words of any kind come before the numbers */
  int n_numbers;
  int n_dates;   /* stamps with a year */
  int n_years;   /* of which years alone */
  int n_periods; /* stamps without a year, and whole numbers that could count weeks */
  int n_counts;  /* whole numbers too small to be years */
  int n_serials;
} Traits;

DrvDateAxis
drv_date_axis_none (void)
{
  return (DrvDateAxis){ DRV_NO_COLUMN, DRV_NO_COLUMN, DRV_NO_COLUMN };
}

gboolean
drv_date_axis_uses (const DrvDateAxis *self, int column)
{
  return column == self->column || column == self->period_column || column == self->day_column;
}

/* "March", "Q1" or "03 - March". */
static gboolean
names_period (const DrvStamp *stamp)
{
  return stamp->kind != DRV_STAMP_NONE &&
         (stamp->year == DRV_NO_YEAR ||
          (stamp->kind == DRV_STAMP_MONTH && stamp->year == stamp->period));
}

/* The date that a number means as a spreadsheet's count of days, or as Unix time in seconds or
 * milliseconds; otherwise an empty cell. */
static DrvGridCell
read_serial (const DrvGridCell *cell)
{
  double value = drv_cell_get_number (cell);

  if (value >= FIRST_UNIX_TIME)
    value = UNIX_EPOCH + value / (value < 1000.0 * FIRST_UNIX_TIME ? 86400 : 86400000);
  if (value >= FIRST_SERIAL && value <= LAST_SERIAL)
    return drv_cell_from_serial (value, FALSE);
  return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
}

/* Under a heading, "2.019" is a year in a column that was formatted for amounts. */
static DrvStamp
read_cell (const DrvGridCell *cell, gboolean headed)
{
  const char *text = cell->kind == DRV_CELL_TEXT ? cell->text : "";
  double year;

  if (headed && strnlen (text, 6) == 5 && (text[1] == '.' || text[1] == ',') &&
      drv_numeral_read (text, text[1] == '.' ? ',' : '.', &year) && year >= FIRST_YEAR &&
      year <= LAST_YEAR)
    return (DrvStamp){ DRV_STAMP_YEAR, (int) year, .numeric = TRUE };
  return drv_stamp_from_cell (cell);
}

static DrvStamp
read_period (const DrvDateAxis *self, const DrvGridView *view, int row)
{
  static const DrvStampKind kinds[DRV_HEADING_DAY + 1] = {
    [DRV_HEADING_QUARTER] = DRV_STAMP_QUARTER,
    [DRV_HEADING_MONTH] = DRV_STAMP_MONTH,
    [DRV_HEADING_WEEK] = DRV_STAMP_WEEK,
  };
  const DrvGridCell *cell = drv_grid_view_get (view, row, self->period_column);
  DrvStamp stamp = drv_stamp_from_cell (cell);
  DrvStampKind kind = kinds[self->period_heading];

  /* Month 13 is how some offices code the year's average. */
  if (cell->kind == DRV_CELL_EMPTY || (stamp.kind == DRV_STAMP_MONTH && stamp.period == 13))
    return (DrvStamp){ DRV_STAMP_YEAR };
  if (names_period (&stamp))
    return stamp;
  if (stamp.stored && kind == DRV_STAMP_MONTH)
    return (DrvStamp){ kind, .period = stamp.period };

  int count = drv_cell_get_count (cell);
  if (count < 0 || count > 99)
    return (DrvStamp){ DRV_STAMP_NONE };
  return (DrvStamp){ kind != DRV_STAMP_NONE ? kind : DRV_STAMP_PERIOD, .period = count,
                     .numeric = TRUE };
}

static DrvStamp
borrow_year (DrvStamp stamp, const DrvStamp *above)
{
  stamp.year = above->kind != DRV_STAMP_NONE ? above->year : DRV_NO_YEAR;
  stamp.short_year = above->short_year;
  stamp.loose_year = TRUE;
  return stamp;
}

/* `above` is the last year seen. */
static DrvStamp
read_parts (const DrvDateAxis *self, const DrvGridView *view, int row, DrvStamp *above)
{
  const DrvGridCell *cell = drv_grid_view_get (view, row, self->column);
  DrvStamp year = read_cell (cell, self->headed);
  DrvStamp stamp = read_period (self, view, row);

  if (year.kind == DRV_STAMP_DECIMAL && year.period == 0)
    year.kind = DRV_STAMP_YEAR;
  if (self->headed && drv_cell_get_count (cell) >= 0 && drv_cell_get_count (cell) <= 99)
    year = (DrvStamp){ DRV_STAMP_YEAR, drv_cell_get_count (cell), .short_year = TRUE };
  if (year.kind == DRV_STAMP_YEAR) {
    *above = year;
    stamp.year = year.year;
    stamp.short_year = year.short_year;
  } else if (stamp.kind == DRV_STAMP_YEAR || stamp.kind == DRV_STAMP_NONE) {
    return (DrvStamp){ DRV_STAMP_NONE };
  } else {
    /* The periods under a year that cannot be read do not belong to the year before. */
    if (cell->kind != DRV_CELL_EMPTY)
      *above = (DrvStamp){ DRV_STAMP_NONE };
    stamp = borrow_year (stamp, above);
  }

  if (self->day_column != DRV_NO_COLUMN && stamp.kind == DRV_STAMP_MONTH) {
    stamp.day = drv_cell_get_count (drv_grid_view_get (view, row, self->day_column));
    stamp.kind = stamp.day >= 0 && stamp.day <= 99 ? DRV_STAMP_DAY : DRV_STAMP_MONTH;
  }
  return stamp;
}

static DrvStamp
read_whole (const DrvDateAxis *self, const DrvGridView *view, int row, DrvStamp *above)
{
  DrvGridCell cell = *drv_grid_view_get (view, row, self->column);

  if (self->serials && read_serial (&cell).kind == DRV_CELL_DATE)
    cell = read_serial (&cell);

  DrvStamp stamp = read_cell (&cell, self->headed);
  if (stamp.kind == DRV_STAMP_NONE)
    return stamp;
  if (stamp.year == DRV_NO_YEAR)
    return borrow_year (stamp, above);
  *above = stamp;
  return stamp;
}

DrvStamp *
drv_date_axis_read (const DrvDateAxis *self, const DrvGridView *view, int bottom)
{
  int n = bottom - view->top;
  DrvStamp *stamps = g_new (DrvStamp, n + 1);
  DrvStamp above = { DRV_STAMP_NONE };

  for (int row = view->top; row < bottom; row++)
    stamps[row - view->top] = self->period_column == DRV_NO_COLUMN
                                  ? read_whole (self, view, row, &above)
                                  : read_parts (self, view, row, &above);
  drv_stamps_drop_false_years (stamps, n);
  drv_stamps_drop_totals (stamps, n);
  drv_stamps_carry_years (stamps, n);
  for (int i = 0; i < n; i++)
    if (stamps[i].year == DRV_NO_YEAR)
      stamps[i] = (DrvStamp){ DRV_STAMP_NONE };
  return stamps;
}

/* The share of changes of date that are the same small step in the same direction. */
static double
measure_regularity (const DrvTimeline *timeline, int n, int *n_changes)
{
  enum {
    LONGEST = 10
  };
  int steps[2 * LONGEST + 1] = { 0 };
  int previous = DRV_NO_TICK, most = 0;
  gboolean days = drv_frequency_counts_days (timeline->frequency);
  int longest = days ? 7 : timeline->frequency == DRV_FREQUENCY_ANNUAL ? LONGEST : 2;

  *n_changes = 0;
  for (int i = 0; i < n; i++) {
    int tick = timeline->ticks[i];

    if (!drv_tick_is_date (tick) || tick == previous)
      continue;
    if (previous != DRV_NO_TICK) {
      int step = tick - previous;

      (*n_changes)++;
      if (ABS (step) <= longest)
        steps[LONGEST + (days ? CLAMP (step, -1, 1) : step)]++;
    }
    previous = tick;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (steps); i++)
    most = MAX (most, steps[i]);
  return (double) most / MAX (*n_changes, 1);
}

/* Years of censuses or of surveys are unevenly spaced, but are recent and come in order. */
static gboolean
are_chosen_years (const DrvStamp *stamps, int n, int n_numbers)
{
  int previous = 0, n_years = 0, direction = 0;

  for (int i = 0; i < n; i++) {
    if (stamps[i].kind != DRV_STAMP_YEAR || stamps[i].year < FIRST_CENSUS ||
        stamps[i].year > LAST_PROJECTION)
      continue;
    if (n_years++ > 0 && ABS (stamps[i].year - previous) <= LONGEST_INTERVAL)
      direction += CLAMP (stamps[i].year - previous, -1, 1);
    previous = stamps[i].year;
  }
  return n_years > 2 && n_years == n_numbers && ABS (direction) == n_years - 1;
}

/* Text such as "1990-01" is a date, unless scattered as birthdays are. A column of numbers is one
 * only under a heading that says so, or when it steps along as dates do. */
static gboolean
weigh (DrvDateAxis *self, const DrvGridView *view, int bottom)
{
  int n = bottom - view->top;
  g_autofree DrvStamp *stamps = drv_date_axis_read (self, view, bottom);
  int n_stamps = 0, n_numeric = 0, n_unlikely = 0, n_numbers = 0, n_dated = 0, n_changes;

  for (int i = 0; i < n; i++) {
    gboolean stamped = stamps[i].kind != DRV_STAMP_NONE;

    n_stamps += stamped;
    n_numeric += stamped && stamps[i].numeric;
    n_unlikely += stamped && !stamps[i].short_year &&
                  (stamps[i].year < FIRST_YEAR || stamps[i].year > LAST_YEAR);
    n_numbers +=
        stamped || drv_cell_is_number (drv_grid_view_get (view, view->top + i, self->column));
  }

  g_autoptr (DrvTimeline) timeline = drv_timeline_new (stamps, n, NULL);
  g_autofree int *dates = drv_ticks_dup_distinct (timeline->ticks, n, &self->n_dates);
  for (int i = 0; i < n; i++)
    n_dated += timeline->ticks[i] != DRV_NO_TICK && timeline->ticks[i] != DRV_TICK_IMPOSSIBLE;
  self->complete = self->n_dates > 0 && n_dated == n_stamps &&
                   drv_date_advance (timeline->frequency, dates[0], 3 * self->n_dates / 2) >
                       dates[self->n_dates - 1];
  self->regular =
      measure_regularity (timeline, n, &n_changes) >= 0.6 ||
      ((view->turned || self->column == view->left) && are_chosen_years (stamps, n, n_numbers));

  if (self->n_dates == 0 || 5 * n_dated < 3 * n_numbers)
    return self->n_dates > 1 && 2 * n_numeric <= n_stamps && self->headed;
  if (2 * n_numeric <= n_stamps)
    return self->headed ||
           (self->n_dates > 1 && (self->regular || self->column == view->left ||
                                  dates[self->n_dates - 1] - dates[0] < 20 * self->n_dates));
  if (self->headed)
    return self->regular || 10 * n_unlikely <= n_stamps;
  return self->regular && 10 * n_unlikely <= n_stamps &&
         (n_changes > 1 || view->turned || self->column == view->left);
}

gboolean
drv_date_axis_try (DrvDateAxis *self, const DrvGridView *view)
{
  return weigh (self, view, MIN (view->bottom, view->top + FIRST_SAMPLE));
}

/* Date cells that show only their month hold whichever year they were typed in. */
static int
count_dates_of_one_year (const DrvGridView *view, int column, int bottom)
{
  int n = 0, year = 0;

  for (int row = view->top; row < bottom; row++) {
    DrvStamp stamp = drv_stamp_from_cell (drv_grid_view_get (view, row, column));

    if (!stamp.stored)
      continue;
    if (n++ > 0 && stamp.year != year)
      return 0;
    year = stamp.year;
  }
  return n;
}

static Traits
survey (const DrvGridView *view, int column, int bottom)
{
  Traits traits = { column };

  for (int row = view->top; row < bottom; row++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);

    if (cell->kind == DRV_CELL_EMPTY)
      continue;

    DrvStamp stamp = read_cell (cell, traits.heading == DRV_HEADING_YEAR);
    gboolean stamped = stamp.kind != DRV_STAMP_NONE;
    int count = drv_cell_get_count (cell);

    if (cell->kind == DRV_CELL_TEXT && !stamped && traits.n_dates + traits.n_periods < 3 &&
        !drv_cell_is_number (cell) && drv_words_classify_heading (cell->text) != DRV_HEADING_OTHER)
      traits.heading = drv_words_classify_heading (cell->text);
    traits.titled |=
        traits.n_counts == 0 && cell->kind == DRV_CELL_TEXT && !drv_cell_is_number (cell);
    traits.n_numbers += stamped || drv_cell_is_number (cell);
    traits.n_dates += stamped && stamp.year != DRV_NO_YEAR;
    traits.n_years += stamp.kind == DRV_STAMP_YEAR || (count >= FIRST_YEAR && count <= LAST_YEAR);
    traits.n_periods += names_period (&stamp) || (count >= 1 && count <= 53);
    traits.coded |= stamp.coded;
    traits.n_counts += count >= 0 && count < 1000;
    traits.n_serials += read_serial (cell).kind == DRV_CELL_DATE;
  }
  if (traits.heading == DRV_HEADING_MONTH)
    traits.n_periods += count_dates_of_one_year (view, column, bottom);
  return traits;
}

static gboolean
is_mostly (const Traits *traits, int count)
{
  return count > 0 && 5 * count >= 3 * traits->n_numbers;
}

static gboolean
is_better (const DrvDateAxis *axis, const DrvDateAxis *best)
{
  int weight = axis->n_dates * (axis->headed ? 4 : axis->regular ? 3 : 1);
  int best_weight = best->n_dates * (best->headed ? 4 : best->regular ? 3 : 1);

  /* Columns of years and of months that are headed so go together, even for a single month. */
  if (weight == best_weight && drv_date_axis_uses (axis, best->column))
    return axis->period_heading > DRV_HEADING_YEAR && best->period_column == DRV_NO_COLUMN;
  return weight > best_weight;
}

static void
try_whole (const DrvGridView *view, int bottom, const Traits *traits, DrvDateAxis *best)
{
  DrvDateAxis axis = drv_date_axis_none ();

  axis.column = traits->column;
  axis.headed = traits->heading != DRV_HEADING_OTHER;
  /* Row numbers reach 1990 too. */
  if (traits->n_counts > 10 && traits->n_years > 0)
    return;
  if (traits->n_dates > 0 && weigh (&axis, view, bottom) && is_better (&axis, best))
    *best = axis;
  axis.serials = TRUE;
  if (axis.headed && traits->n_serials > 0 && traits->n_counts <= 10 &&
      is_mostly (traits, traits->n_serials + traits->n_dates) && weigh (&axis, view, bottom) &&
      (axis.regular || traits->heading == DRV_HEADING_DATE) && is_better (&axis, best))
    *best = axis;
}

/* Small numbers under a heading such as "firm" are not months, however well they would fit. */
static gboolean
may_be_periods (const Traits *traits, int distance)
{
  if (!is_mostly (traits, traits->n_periods) || traits->heading == DRV_HEADING_DAY ||
      traits->heading == DRV_HEADING_YEAR)
    return FALSE;
  return traits->heading != DRV_HEADING_OTHER || 2 * traits->n_counts < traits->n_periods ||
         (distance <= 2 && !traits->titled);
}

static void
try_parts (const DrvGridView *view,
           int bottom,
           const Traits *all,
           int n,
           int year,
           DrvDateAxis *best)
{
  for (int p = 0; p < n; p++) {
    DrvDateAxis axis = { all[year].column, all[p].column, DRV_NO_COLUMN, all[p].heading };
    gboolean named = all[p].heading != DRV_HEADING_OTHER;

    if (p == year || !may_be_periods (&all[p], ABS (p - year)))
      continue;
    for (int d = 0; d < n && all[p].heading == DRV_HEADING_MONTH; d++)
      if (all[d].heading == DRV_HEADING_DAY && is_mostly (&all[d], all[d].n_periods))
        axis.day_column = all[d].column;
    axis.headed = named && all[year].heading != DRV_HEADING_OTHER;
    /* M1, M2 and M3 in every year are kinds of money, not months. */
    if (!weigh (&axis, view, bottom) || (!named && all[p].coded && !axis.complete))
      continue;
    axis.headed |= all[year].heading != DRV_HEADING_OTHER;
    /* A column of small counts beside the years is no reason to find more dates than years. */
    if (axis.n_dates <= best->n_dates && all[p].heading <= DRV_HEADING_YEAR)
      continue;
    if (is_better (&axis, best))
      *best = axis;
  }
}

static DrvDateAxis
find_within (const DrvGridView *view, int bottom, int only)
{
  Traits traits[MAX_CANDIDATES + 1];
  DrvDateAxis best = drv_date_axis_none ();
  int n = 0;

  for (int column = view->left; column < view->right && n < MAX_CANDIDATES; column++)
    traits[n++] = survey (view, column, bottom);
  if (view->left + n < view->right)
    traits[n++] =
        survey (view, only >= view->left + MAX_CANDIDATES ? only : view->right - 1, bottom);

  for (int i = 0; i < n; i++) {
    if (traits[i].column == only && traits[i].heading == DRV_HEADING_OTHER)
      traits[i].heading = DRV_HEADING_DATE;
    if (only == DRV_NO_COLUMN || traits[i].column == only)
      try_whole (view, bottom, &traits[i], &best);
  }
  for (int i = 0; i < n; i++)
    if ((only == DRV_NO_COLUMN || traits[i].column == only) &&
        is_mostly (&traits[i],
                   traits[i].n_years +
                       (traits[i].heading == DRV_HEADING_YEAR ? traits[i].n_counts : 0)))
      try_parts (view, bottom, traits, n, i, &best);
  return best;
}

DrvDateAxis
drv_date_axis_find (const DrvGridView *view, int only)
{
  DrvDateAxis axis = find_within (view, MIN (view->bottom, view->top + FIRST_SAMPLE), only);

  /* There may be long notes first, or many rows for each date. */
  if (axis.n_dates < 3 && view->bottom > view->top + FIRST_SAMPLE)
    return find_within (view, MIN (view->bottom, view->top + SECOND_SAMPLE), only);
  return axis;
}
