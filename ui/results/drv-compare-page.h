/* The project's analyses side by side. It works only while it is on show. */
#pragma once

#include <adwaita.h>

#include "project/drv-fitter.h"

#define DRV_TYPE_COMPARE_PAGE (drv_compare_page_get_type ())
G_DECLARE_FINAL_TYPE (DrvComparePage, drv_compare_page, DRV, COMPARE_PAGE, GtkBox)

GtkWidget *drv_compare_page_new (DrvProject *project, DrvFitter *fitter);
/* The comparison, if it is complete and of the project as it stands. */
const DrvResult *drv_compare_page_get_result (DrvComparePage *self);
