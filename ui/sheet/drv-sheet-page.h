/* A project's data as a sheet, with its toolbar, formula bar and menus.
 *
 * Signals:
 *   "analyse" (GStrv names): the user asks for an analysis of these series, in the order selected
 *   "failed" (const char *message): an edit was refused; the message is plain text */
#pragma once

#include <gtk/gtk.h>

#include "project/drv-project.h"

#define DRV_TYPE_SHEET_PAGE (drv_sheet_page_get_type ())
G_DECLARE_FINAL_TYPE (DrvSheetPage, drv_sheet_page, DRV, SHEET_PAGE, GtkWidget)

GtkWidget *drv_sheet_page_new (DrvProject *project);

/* These select, scroll there and take the focus. An unknown name does nothing. */
void drv_sheet_page_show_column (DrvSheetPage *self, const char *name);
void drv_sheet_page_show_row (DrvSheetPage *self, int row);
/* Enters what is being typed, as saving or closing should first; FALSE if that was refused. */
gboolean drv_sheet_page_finish_editing (DrvSheetPage *self);
