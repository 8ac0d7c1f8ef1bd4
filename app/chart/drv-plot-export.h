/* Charts as files. */
#pragma once

#include "chart/drv-plot.h"

/* `format` is "png", "svg" or "pdf". A file is always light and has no flags; `view` is optional.
 */
GBytes *drv_chart_render (const DrvChart *chart,
                          const DrvPlotView *view,
                          const char *format,
                          GError **error);
gboolean drv_chart_save (const DrvChart *chart,
                         const DrvPlotView *view,
                         const char *format,
                         const char *path,
                         GError **error);
/* Every chart of a result, as PREFIXNAME.FORMAT in a folder, which is made if need be. */
gboolean drv_charts_save (const DrvResult *result,
                          const char *folder,
                          const char *prefix,
                          const char *format,
                          GError **error);

/* A cairo_write_func_t for a GByteArray. */
cairo_status_t drv_cairo_append (void *array, const unsigned char *data, unsigned int length);
