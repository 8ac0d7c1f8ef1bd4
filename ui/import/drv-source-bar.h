/* A bar for the top of a window, out of sight until there is news of the file that the project's
 * data came from: it offers to reload one that has changed, and shows a reading's warnings. */
#pragma once

#include <adwaita.h>

#include "project/drv-project.h"

#define DRV_TYPE_SOURCE_BAR (drv_source_bar_get_type ())
G_DECLARE_FINAL_TYPE (DrvSourceBar, drv_source_bar, DRV, SOURCE_BAR, AdwBin)

GtkWidget *drv_source_bar_new (DrvProject *project);

/* With no warnings, the bar hides. */
void drv_source_bar_show_warnings (DrvSourceBar *self, const char *const *warnings);
/* These two need a project with a source. The second shows how the file is read, for overruling. */
void drv_source_bar_reload (DrvSourceBar *self);
void drv_source_bar_review (DrvSourceBar *self);
