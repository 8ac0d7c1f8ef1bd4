/* A chart on screen: crosshair, zoom and pan, interventions by click and drag, copy and save. It
 * works through the workspace's "analysis." actions. */
#pragma once

#include <adwaita.h>

#include "chart/drv-plot.h"

#define DRV_TYPE_CHART_VIEW (drv_chart_view_get_type ())
G_DECLARE_FINAL_TYPE (DrvChartView, drv_chart_view, DRV, CHART_VIEW, GtkWidget)

/* Keeps a reference to the chart's result. The zoom stays for as long as the dates are alike. */
void drv_chart_view_set_chart (DrvChartView *self, const DrvChart *chart);
const DrvChart *drv_chart_view_get_chart (DrvChartView *self);
/* Zooms and pans to these ticks, as far as the data allows. */
void drv_chart_view_show_times (DrvChartView *self, double from, double to);
void drv_chart_view_set_filtered (DrvChartView *self, gboolean filtered);
void drv_chart_view_set_ghost (DrvChartView *self, const DrvResult *ghost);
/* Whether it asks for a comfortable height, or will make do with the least. */
void drv_chart_view_set_roomy (DrvChartView *self, gboolean roomy);
/* The layout at the present size, or NULL; borrowed until anything changes. */
const DrvPlot *drv_chart_view_get_plot (DrvChartView *self);
const DrvPlotView *drv_chart_view_get_view (DrvChartView *self);
/* Copy, save, zoom: a menu for the "chart." actions. */
GMenuModel *drv_chart_view_create_menu (void);
