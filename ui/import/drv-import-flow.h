/* Reads data on a worker thread and, where there is doubt, shows the user how it was read and lets
 * them overrule that. A reading that fails is always shown, with its reason. */
#pragma once

#include <gtk/gtk.h>

#include "import/drv-import.h"

typedef enum {
  DRV_IMPORT_ASK_IF_AMBIGUOUS,
  DRV_IMPORT_ASK_IF_WARNED, /* for a caller with no place of its own to show warnings */
  DRV_IMPORT_ASK_ALWAYS,
} DrvImportAsk;

/* `reading` may be NULL. */
void drv_import_flow_read_file (GtkWidget *parent,
                                const char *path,
                                const DrvSpec *reading,
                                DrvImportAsk ask,
                                GCancellable *cancellable,
                                GAsyncReadyCallback callback,
                                gpointer data);
void drv_import_flow_read_text (GtkWidget *parent,
                                const char *text,
                                DrvImportAsk ask,
                                GCancellable *cancellable,
                                GAsyncReadyCallback callback,
                                gpointer data);
/* `reading` (optional) receives the choices that were made. The only error is G_IO_ERROR_CANCELLED,
 * since the user has seen any other. */
DrvImport *drv_import_flow_finish (GAsyncResult *result, DrvSpec **reading, GError **error);
