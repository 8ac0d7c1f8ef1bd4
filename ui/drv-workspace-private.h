#pragma once

#include "drv-sidebar.h"
#include "drv-workspace.h"
#include "form/drv-form.h"
#include "results/drv-charts-page.h"
#include "results/drv-report-page.h"

struct _DrvWorkspace {
  GtkBox parent_instance;

  DrvSidebar *sidebar;
  GtkWidget *notice;
  GtkLabel *notice_label;
  GtkButton *notice_button;
  GtkStack *main_stack;
  GtkWidget *analysis_page;
  AdwViewStack *tabs;
  DrvChartsPage *charts;
  GtkWidget *failure;
  GtkLabel *failure_label;
  AdwBin *failure_action;
  GtkLabel *status;
  GtkProgressBar *progress;
  GtkWidget *stop_button, *resume_button;
  GtkMenuButton *model_button, *to_sheet_button;
  GtkLabel *model_label;
  DrvForm *form;
  GtkWidget *sheet; /* these two are made when they are first shown */
  GtkWidget *comparison;

  DrvProject *project;
  DrvFitter *fitter;
  guint progress_timer;
  guint simulated_id; /* the analysis whose true components are pinned, or 0 */
};

/* drv-workspace.c */
void drv_workspace_show_sheet (DrvWorkspace *self);
void drv_workspace_show_comparison (DrvWorkspace *self);
void drv_workspace_show_analysis (DrvWorkspace *self);
gboolean drv_workspace_is_on_analysis (DrvWorkspace *self);
/* The current analysis's last good result, or NULL. */
const DrvResult *drv_workspace_get_result (DrvWorkspace *self);

/* drv-workspace-actions.c */
void drv_workspace_install_actions (GtkWidgetClass *widget_class);
void drv_workspace_analyse_columns (DrvWorkspace *self, const char *const *names);
/* Fills the menu of the series that can be sent to the sheet. */
void drv_workspace_list_series (GtkMenuButton *button, gpointer workspace);
