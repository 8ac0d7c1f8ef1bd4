#include "edit/drv-resample.h"

/* Business days may start or end a period this many days late or early, for holidays. */
#define HOLIDAY_DAYS 2

gboolean
drv_resample_is_lower (DrvFrequency from, DrvFrequency to)
{
  return to != DRV_FREQUENCY_UNDATED && to < from && to < DRV_FREQUENCY_DAILY;
}

static int
get_weekday (int day)
{
  return ((day - 1) % 7 + 7) % 7;
}

int
drv_resample_tick (DrvFrequency from, DrvFrequency to, int anchor, int tick)
{
  int year, month, day;

  if (to == DRV_FREQUENCY_WEEKLY)
    return tick - get_weekday (tick) + get_weekday (anchor);
  if (from == to)
    return tick;
  drv_date_to_ymd (from, tick, &year, &month, &day);
  return drv_date_from_ymd (to, year, month, day);
}

double
drv_resample_get_periods_per_year (DrvFrequency frequency)
{
  if (frequency == DRV_FREQUENCY_BUSINESS_DAILY)
    return 261;
  return frequency == DRV_FREQUENCY_DAILY ? 365 : floor (drv_frequency_get_period (frequency));
}

typedef struct {
  const DrvDataset *data;
  DrvFrequency to;
  int anchor;
  DrvAggregate how;
} Resampling;

static int
map_row (const Resampling *r, int row, int steps)
{
  int tick = drv_date_advance (r->data->frequency, r->data->ticks[row], steps);

  return drv_resample_tick (r->data->frequency, r->to, r->anchor, tick);
}

/* Whether values in these rows, and no others, reach from one end of their period to the other. */
static gboolean
is_whole (const Resampling *r, int first, int last, int count)
{
  gboolean holidays = r->data->frequency == DRV_FREQUENCY_BUSINESS_DAILY;
  int reach = holidays ? 1 + HOLIDAY_DAYS : 1;
  int period = map_row (r, first, 0);

  return (holidays || count == last - first + 1) && map_row (r, first, -reach) < period &&
         map_row (r, last, reach) > period;
}

static double
aggregate (const Resampling *r, const double *x, int start, int end)
{
  int first = -1, last = -1, count = 0;
  long double sum = 0;

  for (int t = start; t < end; t++) {
    if (!isfinite (x[t]))
      continue;
    first = count++ ? first : t;
    last = t;
    sum += x[t];
  }
  if (count == 0)
    return NAN;
  if (r->how == DRV_AGGREGATE_FIRST || r->how == DRV_AGGREGATE_LAST)
    return x[r->how == DRV_AGGREGATE_FIRST ? first : last];

  gboolean lenient =
      r->data->frequency == r->to || r->to >= DRV_FREQUENCY_DAILY ||
      (r->how == DRV_AGGREGATE_MEAN && drv_frequency_counts_days (r->data->frequency));
  double value = (double) (r->how == DRV_AGGREGATE_MEAN ? sum / count : sum);

  return isfinite (value) && (lenient || is_whole (r, first, last, count)) ? value : NAN;
}

DrvDataset *
drv_resample (const DrvDataset *data, DrvFrequency to, int anchor, DrvAggregate how)
{
  const Resampling r = { data, to, anchor, how };
  g_autoptr (GArray) ticks = g_array_new (FALSE, FALSE, sizeof (int));
  g_autoptr (GArray) starts = g_array_new (FALSE, FALSE, sizeof (int));

  for (int t = 0, last = DRV_NO_TICK; t < data->n_rows; t++) {
    int period = map_row (&r, t, 0);

    /* Business days may skip a whole week, which the lower calendar cannot. */
    while (last < period) {
      last = t > 0 && to < DRV_FREQUENCY_DAILY ? drv_date_advance (to, last, 1) : period;
      g_array_append_val (ticks, last);
      g_array_append_val (starts, t);
    }
  }
  g_array_append_val (starts, data->n_rows);

  DrvDataset *lower = drv_dataset_new_for_ticks (to, (const int *) ticks->data, (int) ticks->len);
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (data, i);
    double *values = g_new (double, lower->n_rows);

    for (int p = 0; p < lower->n_rows; p++)
      values[p] = aggregate (&r, variable->values, g_array_index (starts, int, p),
                             g_array_index (starts, int, p + 1));
    drv_dataset_append (lower, drv_variable_new (variable->name, NULL, values), NULL);
  }
  return lower;
}
