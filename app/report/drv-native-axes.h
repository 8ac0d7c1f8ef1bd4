/* The limits, marks and look of a native chart's axes. */
#pragma once

#include "report/drv-chart-data.h"

typedef struct {
  double low, high, step;
} DrvScale;

typedef struct {
  DrvScale x, y;
} DrvNativeAxes;

/* For a panel of `chart` whose plot is about so many pixels wide and high. */
DrvNativeAxes drv_native_axes_choose (const DrvChartData *data,
                                      const DrvChart *chart,
                                      const DrvPanel *panel,
                                      double width,
                                      double height);
void drv_native_axes_apply (const DrvNativeAxes *self,
                            const DrvChartData *data,
                            const DrvPanel *panel,
                            double width,
                            lxw_chart *native);
