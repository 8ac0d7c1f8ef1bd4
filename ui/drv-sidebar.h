/* The project's series and analyses. It works through the workspace's actions. */
#pragma once

#include <adwaita.h>

#include "project/drv-project.h"

#define DRV_TYPE_SIDEBAR (drv_sidebar_get_type ())
G_DECLARE_FINAL_TYPE (DrvSidebar, drv_sidebar, DRV, SIDEBAR, GtkBox)

/* `on_analysis` is FALSE while the sheet is on show. */
void drv_sidebar_show (DrvSidebar *self, DrvProject *project, gboolean on_analysis);
void drv_sidebar_choose_model (DrvSidebar *self);
