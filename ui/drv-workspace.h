/* An open project: the sidebar, and beside it the sheet or an analysis with its form. It provides
 * the "analysis." and "workspace." actions to the widgets inside it. */
#pragma once

#include "project/drv-fitter.h"
#include "report/drv-bundle.h"
#include "results/drv-chart-view.h"

#define DRV_TYPE_WORKSPACE (drv_workspace_get_type ())
G_DECLARE_FINAL_TYPE (DrvWorkspace, drv_workspace, DRV, WORKSPACE, GtkBox)

DrvWorkspace *drv_workspace_new (DrvProject *project);
DrvProject *drv_workspace_get_project (DrvWorkspace *self);
DrvFitter *drv_workspace_get_fitter (DrvWorkspace *self);
DrvChartView *drv_workspace_get_chart_view (DrvWorkspace *self);
/* Pins the components that the current analysis's series was drawn from, while it is current. */
void drv_workspace_show_truth (DrvWorkspace *self, const DrvResult *truth);
void drv_workspace_focus (DrvWorkspace *self);
void drv_workspace_show_sidebar (DrvWorkspace *self, gboolean shown);

/* A bar across the top, until it is dismissed or replaced. With a `button`, that activates `action`
 * and dismisses the bar. */
void drv_workspace_show_notice (DrvWorkspace *self,
                                const char *text,
                                const char *button,
                                const char *action);

/* The current analysis or all of them, with the results that are already known. */
DrvBundle *drv_workspace_bundle (DrvWorkspace *self, gboolean all);
