/* One panel as a chart of the spreadsheet's own, bound to cells. */
#pragma once

#include "report/drv-chart-data.h"

/* The pixels that a chart needs beside its plot, and above and below it. */
#define DRV_NATIVE_CHART_SIDES 60
int drv_native_chart_measure_trim (const DrvChart *chart, const DrvPanel *panel);

/* For a frame of so many pixels. The workbook owns it. NULL if there is nothing to draw. */
lxw_chart *drv_native_chart_new (DrvChartData *data,
                                 const DrvChart *chart,
                                 const DrvPanel *panel,
                                 const char *title,
                                 int width,
                                 int height);
