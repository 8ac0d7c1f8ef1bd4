/* The main window: the start page until a project is open, then its workspace. */
#pragma once

#include "chart/drv-plot.h"
#include "drv-workspace.h"

#define DRV_TYPE_WINDOW (drv_window_get_type ())
G_DECLARE_FINAL_TYPE (DrvWindow, drv_window, DRV, WINDOW, AdwApplicationWindow)

DrvWindow *drv_window_new (GtkApplication *application);
/* Data or a project. It opens in a new window if this one has unsaved work. */
void drv_window_open (DrvWindow *self, GFile *file);
/* Asks about any work that a crash left behind. */
void drv_window_offer_recovery (DrvWindow *self);
/* NULL on the start page. */
DrvWorkspace *drv_window_get_workspace (DrvWindow *self);
/* Asks where, and writes a "png", "svg" or "pdf". */
void drv_window_save_chart (DrvWindow *self,
                            const DrvChart *chart,
                            const DrvPlotView *view,
                            const char *format);
