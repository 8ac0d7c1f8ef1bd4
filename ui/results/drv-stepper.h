/* The controls of "Step through the filter", and that step's arithmetic.
 *
 * Signal "stepped": drv_stepper_get_chart() has changed. */
#pragma once

#include <adwaita.h>

#include "core/drv-chart.h"

#define DRV_TYPE_STEPPER (drv_stepper_get_type ())
G_DECLARE_FINAL_TYPE (DrvStepper, drv_stepper, DRV, STEPPER, GtkBox)

gboolean drv_stepper_suits (const DrvResult *result);
/* Keeps a reference, and the row. NULL, or a result that does not suit, stops it. */
void drv_stepper_set_result (DrvStepper *self, const DrvResult *result);
/* NULL without a result. */
const DrvChart *drv_stepper_get_chart (DrvStepper *self);
