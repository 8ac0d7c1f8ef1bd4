/* The Charts tab: one chart as large as the window allows, and the findings under it. */
#pragma once

#include "results/drv-chart-view.h"

#define DRV_TYPE_CHARTS_PAGE (drv_charts_page_get_type ())
G_DECLARE_FINAL_TYPE (DrvChartsPage, drv_charts_page, DRV, CHARTS_PAGE, GtkBox)

/* Keeps a reference. The result may be NULL. */
void drv_charts_page_show (DrvChartsPage *self, const DrvResult *result);
DrvChartView *drv_charts_page_get_view (DrvChartsPage *self);
/* Draws these series faintly behind those of the same names, until the user unpins them. NULL
 * unpins. */
void drv_charts_page_pin (DrvChartsPage *self, const DrvResult *ghost);
