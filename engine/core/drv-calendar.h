/* Dates. A date is a frequency and an integer tick: the row number (undated), the year, 4·year +
 * quarter − 1, 12·year + month − 1, or for weekly and daily data the day, with 0001-01-01 (a
 * Monday) as day 1. */
#pragma once

#include "core/drv-number.h"
#include "deriva.h"

#define DRV_NO_TICK G_MININT

/* "monthly": the name in files and JSON. */
const char *drv_frequency_get_name (DrvFrequency frequency);
const char *drv_frequency_get_label (DrvFrequency frequency);
gboolean drv_frequency_parse (const char *name, DrvFrequency *frequency);
/* Periods in the usual seasonal cycle: 4, 12, 52.1775, 7, or 1 where there is none. */
double drv_frequency_get_period (DrvFrequency frequency);
gboolean drv_frequency_counts_days (DrvFrequency frequency);
/* "6.5 quarters", for people. */
char *drv_frequency_describe_span (DrvFrequency frequency, double periods);

/* The tick of the period that holds this day, which must be a real one. */
int drv_date_from_ymd (DrvFrequency frequency, int year, int month, int day);
/* The period's first day. Not for undated data. */
void drv_date_to_ymd (DrvFrequency frequency, int tick, int *year, int *month, int *day);
/* `steps` periods later, or earlier. Business days skip weekends. */
int drv_date_advance (DrvFrequency frequency, int tick, int steps);

/* The label in files, JSON and options: 1990, 1990-Q1, 1990-01, 1990-01-05. */
DrvLabel drv_date_format (DrvFrequency frequency, int tick);
gboolean drv_date_parse (DrvFrequency frequency, const char *text, int *tick);
/* The same date as the user's language writes it. */
DrvLabel drv_date_display (DrvFrequency frequency, int tick);
/* Reads either form. */
gboolean drv_date_parse_displayed (DrvFrequency frequency, const char *text, int *tick);
/* "1949-01 to 1960-12, monthly", likewise. */
char *drv_date_describe_range (DrvFrequency frequency, int first, int last);

/* Where the tick is, or would be inserted, in a rising list. */
int drv_ticks_search (const int *ticks, int n, int tick);
