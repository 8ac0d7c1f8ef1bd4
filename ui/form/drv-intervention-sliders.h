/* The sliders of one intervention in the list: a break's own factors, or a shift's size. */
#pragma once

#include "core/drv-intervention.h"
#include "form/drv-option-row.h"

/* To be a child of the list's item, whose place in the list is the intervention's in the spec. */
GtkWidget *drv_intervention_sliders_new (void);
/* Hides them for a kind that has no settings. */
void drv_intervention_sliders_show (GtkWidget *self,
                                    DrvOptionRow *row,
                                    const DrvIntervention *intervention);
