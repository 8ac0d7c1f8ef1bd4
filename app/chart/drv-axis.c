#include "chart/drv-axis.h"

double
drv_axis_round_step (double least)
{
  double power = pow (10, floor (log10 (least)));
  double leading = least / power;

  return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static DrvLabel
label_number (double value, double step, double largest)
{
  int last_digit = (int) floor (log10 (step) + 1e-9);
  DrvLabel label = { "0" };

  if (fabs (value) < step / 2)
    return label;
  if (largest >= 1e8 || largest < 1e-4)
    g_snprintf (label.text, sizeof label.text, "%.*e",
                CLAMP ((int) floor (log10 (fabs (value)) + 1e-9) - last_digit, 0, 15), value);
  else
    g_snprintf (label.text, sizeof label.text, "%.*f", CLAMP (-last_digit, 0, 18), value);
  return label;
}

static double
count_multiples (const DrvAxis *self, double step)
{
  return floor (self->high / step) - ceil (self->low / step) + 1;
}

void
drv_axis_mark_numbers (DrvAxis *self, double room, gboolean whole)
{
  double step =
      drv_axis_round_step ((self->high - self->low) / CLAMP (room, 2, DRV_AXIS_MAX_MARKS / 2.0));

  /* A lone mark gives no scale. */
  if (count_multiples (self, step) < 2)
    step = drv_axis_round_step (step / 2.6);
  if (whole)
    step = fmax (step, 1);

  double count = count_multiples (self, step);
  for (self->n_marks = 0; self->n_marks < fmin (count, DRV_AXIS_MAX_MARKS) && isfinite (count);
       self->n_marks++) {
    double value = (ceil (self->low / step) + self->n_marks) * step;

    self->marks[self->n_marks] = value;
    self->labels[self->n_marks] =
        label_number (value, step, fmax (fabs (self->low), fabs (self->high)));
  }
}

static void
add_mark (DrvAxis *self, int tick, DrvLabel label)
{
  if (tick < self->low || tick > self->high || self->n_marks == DRV_AXIS_MAX_MARKS)
    return;
  self->marks[self->n_marks] = tick;
  self->labels[self->n_marks++] = label;
}

static void
mark_months (DrvAxis *self, DrvFrequency frequency, int step)
{
  DrvFrequency unit = step >= 12                             ? DRV_FREQUENCY_ANNUAL
                      : frequency == DRV_FREQUENCY_QUARTERLY ? frequency
                                                             : DRV_FREQUENCY_MONTHLY;
  int year, month, day;

  drv_date_to_ymd (frequency, (int) floor (self->low), &year, &month, &day);
  for (int at = MAX (12 * year + month - 1, 0) / step * step;; at += step) {
    int tick = drv_date_from_ymd (frequency, at / 12, at % 12 + 1, 1);

    if (tick > self->high)
      return;
    add_mark (self, tick,
              drv_date_display (unit, drv_date_from_ymd (unit, at / 12, at % 12 + 1, 1)));
  }
}

void
drv_axis_mark_dates (DrvAxis *self, double room, DrvFrequency frequency)
{
  static const int month_steps[] = { 1, 2, 3, 6, 12 };
  static const int day_steps[] = { 1, 2, 7, 14 };
  gboolean daily = drv_frequency_counts_days (frequency);
  double months_per_tick = daily ? 12 / 365.25 : 12 / drv_frequency_get_period (frequency);
  double least = (self->high - self->low) / CLAMP (room, 1.5, DRV_AXIS_MAX_MARKS);

  if (frequency == DRV_FREQUENCY_UNDATED) {
    drv_axis_mark_numbers (self, room, TRUE);
    return;
  }
  self->n_marks = 0;
  /* A day's label is twice as wide as a year's, and a month's half as wide again. */
  for (gsize i = 0; i < G_N_ELEMENTS (day_steps) && daily; i++) {
    if (day_steps[i] < 1.7 * least)
      continue;
    for (int tick = ((int) self->low - 1) / day_steps[i] * day_steps[i] + 1; tick <= self->high;
         tick += day_steps[i])
      add_mark (self, tick, drv_date_display (frequency, tick));
    return;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (month_steps); i++) {
    int step = month_steps[i];

    if (step >= months_per_tick && step >= least * months_per_tick * (step < 12 ? 1.3 : 1)) {
      mark_months (self, frequency, step);
      return;
    }
  }
  mark_months (self, frequency,
               12 * (int) drv_axis_round_step (fmax (least * months_per_tick / 12, 1)));
}
