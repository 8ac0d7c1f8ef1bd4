/* A popover that searches a list of names, and takes anything else typed as a formula. */
#pragma once

#include "form/drv-option-row.h"

typedef void (*DrvPickedFunc) (DrvOptionRow *row, GtkWidget *button, const char *text);

/* A menu button that offers the series of its row's dataset. With no icon it shows a series' name.
 */
GtkWidget *drv_series_picker_new (const char *icon, DrvPickedFunc picked);
void drv_series_picker_set_text (GtkWidget *picker, const char *text);
