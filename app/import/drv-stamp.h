/* What one cell says about a date. Much is left open ("01/02/03", "1997.1", "March") for the whole
 * column to settle: see drv-timeline.h. */
#pragma once

#include "import/drv-grid.h"

typedef enum {
  DRV_STAMP_NONE,
  DRV_STAMP_YEAR,
  DRV_STAMP_QUARTER, /* `period` is the quarter; a half year is its first quarter */
  DRV_STAMP_MONTH,   /* `period` is the month */
  DRV_STAMP_WEEK,    /* `period` is the ISO week */
  DRV_STAMP_DAY,     /* `period` is the month, and `day` the day */
  DRV_STAMP_TRIPLE,  /* `period`, `day` and `year` are three numbers as they were written */
  DRV_STAMP_PERIOD,  /* `period` counts something within the year: 1990:3, 199003 */
  DRV_STAMP_DECIMAL, /* `period` is the year's fraction, in ten thousandths: 1990.25, 1990.03 */
  DRV_N_STAMPS,
} DrvStampKind;

#define DRV_NO_YEAR (-1)

typedef struct {
  DrvStampKind kind;
  int year; /* may be DRV_NO_YEAR */
  int period;
  int day;
  guint8 short_year; /* it had two digits */
  guint8 numeric;    /* the cell could as well be an ordinary number */
  char mark;         /* what stood between the numbers */
  guint8 coded;      /* its period is a number beside a letter, and not a name */
  guint8 stored;     /* it comes from a date cell, not from text */
  guint8 loose_year; /* the year is another row's, or one of the two that a span of months is in */
  guint8 span;       /* of several months */
  guint8 day_like;   /* the short year comes before the month's name, as a day would */
} DrvStamp;

/* The fields are not checked against the calendar: 30/02/2021 has a stamp. */
DrvStamp drv_stamp_parse (const char *text);
DrvStamp drv_stamp_from_cell (const DrvGridCell *cell);
