/* The switch between "I choose" and "Estimate", in an option's row. */
#pragma once

#include "form/drv-option-row.h"

typedef void (*DrvEstimateSwitchFunc) (DrvOptionRow *row, GtkWidget *self, gboolean chosen);

GtkWidget *drv_estimate_switch_new (DrvEstimateSwitchFunc switched);
void drv_estimate_switch_show (GtkWidget *self, gboolean chosen);
