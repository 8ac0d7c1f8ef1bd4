/* Round values, and round dates, to label an axis with. */
#pragma once

#include "core/drv-calendar.h"

#define DRV_AXIS_MAX_MARKS 24

typedef struct {
  double low, high;
  int n_marks;
  double marks[DRV_AXIS_MAX_MARKS];
  DrvLabel labels[DRV_AXIS_MAX_MARKS];
} DrvAxis;

/* The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
double drv_axis_round_step (double least);
/* These mark [low, high] about `room` times at most. */
void drv_axis_mark_numbers (DrvAxis *self, double room, gboolean whole);
void drv_axis_mark_dates (DrvAxis *self, double room, DrvFrequency frequency);
