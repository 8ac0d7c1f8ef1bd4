#pragma once

#include "sheet/drv-sheet-page.h"
#include "sheet/drv-sheet.h"

struct _DrvSheetPage {
  GtkWidget parent_instance;

  DrvProject *project;
  GCancellable *cancellable; /* of what is still being read when the page goes */

  DrvSheet *sheet;
  GtkLabel *place, *extent, *summary;
  GtkEntry *entry;
  GtkPopoverMenu *popover;
  GMenu *transforms;
  GMenuModel *clipboard_edits, *column_edits, *series_actions;
};

/* Reports an error, if there is one; returns whether there was none. */
gboolean drv_sheet_page_check (DrvSheetPage *self, const GError *error);

void drv_sheet_page_install_actions (GtkWidgetClass *widget_class);
/* Enables those that suit the selection. */
void drv_sheet_page_update_actions (DrvSheetPage *self);
void drv_sheet_page_fill_transforms (DrvSheetPage *self);
GMenuModel *drv_sheet_page_create_menu (DrvSheetPage *self);
