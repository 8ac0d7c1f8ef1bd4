/* A column of stamps settled into dates of one frequency. The order of day and month, the century
 * and the meaning of "1997.1" come from the whole column. */
#pragma once

#include "core/drv-spec.h"
#include "import/drv-stamp.h"

/* In place of a tick. */
#define DRV_TICK_IMPOSSIBLE (DRV_NO_TICK + 1)
#define DRV_TICK_OTHER_FREQUENCY (DRV_NO_TICK + 2)

typedef struct {
  DrvFrequency frequency;
  int *ticks;             /* one for each stamp; DRV_NO_TICK where there was none */
  const char *date_order; /* "dmy", "mdy" or "ymd", if any date needed one */
  gboolean order_guessed; /* the other order would do as well, and give other dates */
  gboolean swapped;       /* date cells had their days and months exchanged */
  gboolean days_were_years;
  int n_moved; /* weekly dates moved to the usual weekday */
} DrvTimeline;

/* `choices` may set "date-order" and "frequency". Overwrites the stamps. */
DrvTimeline *drv_timeline_new (DrvStamp *stamps, int n, const DrvSpec *choices);
void drv_timeline_free (DrvTimeline *self);

static inline gboolean
drv_tick_is_date (int tick)
{
  return tick > DRV_TICK_OTHER_FREQUENCY;
}

/* The dates among these ticks, rising and without repeats. */
int *drv_ticks_dup_distinct (const int *ticks, int n, int *n_distinct);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvTimeline, drv_timeline_free)
