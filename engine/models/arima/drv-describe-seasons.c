/* The seasonal plot, and each season's average effect. */
#include "models/arima/drv-describe.h"
#include "models/arima/drv-seasonality.h"
#include "numeric/drv-stats.h"

#define MAX_CYCLES_DRAWN 16
#define CYCLES_NAMED 3

typedef struct {
  int first; /* the season of row 0 */
  const char *label;
  gboolean years; /* the cycles are calendar years */
} Calendar;

static Calendar
find_calendar (const DrvDescription *self)
{
  DrvFrequency frequency = self->sample->frequency;
  int tick = self->sample->ticks[0];

  if (frequency == DRV_FREQUENCY_MONTHLY && self->period == 12)
    return (Calendar){ tick % 12, _ ("Month"), TRUE };
  if (frequency == DRV_FREQUENCY_QUARTERLY && self->period == 4)
    return (Calendar){ tick % 4, _ ("Quarter"), TRUE };
  if ((frequency == DRV_FREQUENCY_DAILY && self->period == 7) ||
      (frequency == DRV_FREQUENCY_BUSINESS_DAILY && self->period == 5))
    return (Calendar){ (tick - 1) % 7, _ ("Day of the week, from Monday") };
  return (Calendar){ 0, _ ("Season, from the start of the sample") };
}

/* One line for each of the last cycles; the latest are named, and the rest are their backdrop. */
static void
draw_cycles (const DrvDescription *self, Calendar calendar, const DrvColumn *x, DrvChart *chart)
{
  const DrvSample *sample = self->sample;
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Seasonal plot"));
  g_autofree double *values = drv_doubles_new (self->period, 0);
  int last = (calendar.first + self->n - 1) / self->period;

  drv_panel_set_x_label (panel, calendar.label);
  for (int cycle = MAX (last + 1 - MAX_CYCLES_DRAWN, 0); cycle <= last; cycle++) {
    int start = cycle * self->period - calendar.first, tick = sample->ticks[MAX (start, 0)];
    DrvLabel name = calendar.years ? drv_date_display (DRV_FREQUENCY_ANNUAL, tick / self->period)
                                   : drv_date_display (sample->frequency, tick);
    gboolean named = last - cycle < CYCLES_NAMED;

    for (int s = 0; s < self->period; s++)
      values[s] = start + s >= 0 && start + s < self->n ? self->y[start + s] : NAN;
    drv_panel_add (panel, DRV_LAYER_LINE, x,
                   drv_result_add_plotted (chart->result, name.text, values, self->period),
                   named ? DRV_COLOUR_SERIES + last - cycle : DRV_COLOUR_GUIDE,
                   named ? name.text : NULL);
  }
}

/* The mean distance from the moving average in each season, centred on zero. */
static double *
find_effects (const DrvDescription *self, int first)
{
  g_autofree double *detrended = drv_seasonality_detrend (self->y, self->n, self->period);
  g_autofree double *counts = drv_doubles_new (self->period, 0);
  double *effects = drv_doubles_new (self->period, 0);

  for (int t = 0; t < self->n; t++) {
    if (isnan (detrended[t]))
      continue;
    effects[(first + t) % self->period] += detrended[t];
    counts[(first + t) % self->period]++;
  }
  for (int s = 0; s < self->period; s++)
    effects[s] /= counts[s];

  double centre = drv_mean (effects, self->period);
  for (int s = 0; s < self->period; s++)
    effects[s] -= centre;
  return effects;
}

static void
report_strength (const DrvDescription *self, DrvResult *result)
{
  double strength = drv_seasonality_measure (self->y, self->n, self->period);

  drv_result_add_stat (result, "seasonal_strength", _ ("Strength of the seasons, 0 to 1"),
                       strength);
  if (!(strength > DRV_STRONG_SEASONS))
    return;

  DrvNote *note = drv_result_add_note (
      result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
      _ ("The seasons are strong: they make %.0f per cent of the variation around the trend."),
      100 * strength);
  if (self->seasonal_d == 0)
    note->action = drv_action_new (_ ("Take a Seasonal Difference"), "seasonal-differences", "1",
                                   "deterministic", "const", NULL);
}

void
drv_describe_seasons (const DrvDescription *self, DrvResult *result)
{
  if (self->period < 2 || self->count < 2 * self->period)
    return;

  Calendar calendar = find_calendar (self);
  g_autofree double *seasons = drv_intervention_new_regressor ("slope", 0, self->period);
  g_autofree double *effects = find_effects (self, calendar.first);
  DrvTable *table = drv_result_add_table (result, "seasons", _ ("Average seasonal effect"),
                                          DRV_PAGE_ESTIMATES, self->period);
  DrvChart *chart = drv_result_add_chart (result, "seasons", _ ("Seasons"), DRV_PAGE_CHARTS, 2);
  const DrvColumn *x = drv_table_add_numbers (table, "season", calendar.label, seasons);

  table->folded = TRUE;
  draw_cycles (self, calendar, x, chart);

  DrvPanel *panel = drv_chart_add_panel (chart, table->title);
  drv_panel_set_x_label (panel, calendar.label);
  drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (panel, DRV_LAYER_BARS, x,
                 drv_table_add_numbers (table, "effect", _ ("Effect"), effects), DRV_COLOUR_SERIES,
                 NULL);
  report_strength (self, result);
}
