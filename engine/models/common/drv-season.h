/* Reading --seasonal, --period and --harmonics. */
#pragma once

#include "core/drv-sample.h"

typedef struct {
  double period;   /* 0 if the model has no seasonal */
  int n_harmonics; /* all of them, unless given; 8 for a long period that the data implied */
} DrvSeason;

/* Without --seasonal, there is one if a period is given or the data has seasons. */
gboolean
drv_season_read (DrvSeason *self, const DrvSpec *spec, const DrvSample *sample, GError **error);
