/* The project's series and analyses. It works through the workspace's actions. */
#pragma once

#include <adwaita.h>

#include "project/drv-project.h"

#define DRV_TYPE_SIDEBAR (drv_sidebar_get_type ())
G_DECLARE_FINAL_TYPE (DrvSidebar, drv_sidebar, DRV, SIDEBAR, GtkBox)

typedef enum {
  DRV_PLACE_ANALYSIS,
  DRV_PLACE_COMPARISON,
  DRV_PLACE_SHEET,
} DrvSidebarPlace;

void drv_sidebar_show (DrvSidebar *self, DrvProject *project, DrvSidebarPlace place);
void drv_sidebar_choose_model (DrvSidebar *self);
