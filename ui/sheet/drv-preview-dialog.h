/* A dialog with a form on one side and, on the other, the data as its choices would leave it.
 *
 * Signal "accept" → gboolean: the user takes what is shown; TRUE closes the dialog. */
#pragma once

#include <adwaita.h>

#include "core/drv-dataset.h"

#define DRV_TYPE_PREVIEW_DIALOG (drv_preview_dialog_get_type ())
G_DECLARE_FINAL_TYPE (DrvPreviewDialog, drv_preview_dialog, DRV, PREVIEW_DIALOG, AdwWindow)

/* Modal over the window that `parent` is in. `accept` labels the button, with a mnemonic. */
DrvPreviewDialog *drv_preview_dialog_new (GtkWidget *parent, const char *title, const char *accept);

/* These add a row to the form, or to `folder` (an AdwExpanderRow) if that is not NULL. */
GtkWidget *drv_preview_dialog_add_row (DrvPreviewDialog *self, GtkWidget *folder, GtkWidget *row);
GtkWidget *drv_preview_dialog_add_entry (DrvPreviewDialog *self,
                                         GtkWidget *folder,
                                         const char *title,
                                         const char *text);
GtkWidget *drv_preview_dialog_add_choice (DrvPreviewDialog *self,
                                          GtkWidget *folder,
                                          const char *title,
                                          const char *const *labels,
                                          guint selected);
/* Plain text below the form, and above the data; NULL for none. */
void drv_preview_dialog_set_help (DrvPreviewDialog *self, const char *help);
void drv_preview_dialog_set_notes (DrvPreviewDialog *self, const char *note, const char *warning);

/* Only data can be accepted. `column` is one to point out, or −1. */
void drv_preview_dialog_show_data (DrvPreviewDialog *self, const DrvDataset *data, int column);
void drv_preview_dialog_show_problem (DrvPreviewDialog *self, const char *message);
/* What is on show stays, dimmed. */
void drv_preview_dialog_show_busy (DrvPreviewDialog *self);
