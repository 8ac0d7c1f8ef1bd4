/* Reads data on a worker thread and, where there is doubt, shows the user how it was read and lets
 * them overrule that. A reading that fails is always shown, with its reason. */
#pragma once

#include <gtk/gtk.h>

#include "import/drv-import.h"

/* What to read, and how. */
typedef struct {
  char *path;
  GBytes *text; /* in place of a file */
  DrvSpec *reading;
} DrvImportRequest;

/* Copies a `path` or else a `text`. `reading` may be NULL. */
DrvImportRequest
drv_import_request_make (const char *path, const char *text, const DrvSpec *reading);
void drv_import_request_clear (DrvImportRequest *self);
/* On any thread. */
DrvImport *
drv_import_request_read (const DrvImportRequest *self, GCancellable *cancellable, GError **error);

/* Reads, and shows the outcome if it is ambiguous or comes with warnings, or `always`. */
void drv_import_flow_read (GtkWidget *parent,
                           const DrvImportRequest *request,
                           gboolean always,
                           GCancellable *cancellable,
                           GAsyncReadyCallback callback,
                           gpointer data);
/* Shows what a request has already given: an `import`, which is taken over, or else a `failure`. */
void drv_import_flow_review (GtkWidget *parent,
                             const DrvImportRequest *request,
                             DrvImport *import,
                             const GError *failure,
                             GAsyncReadyCallback callback,
                             gpointer data);
/* `reading` (optional) receives the choices that were made. The only error is G_IO_ERROR_CANCELLED,
 * since the user has seen any other. */
DrvImport *drv_import_flow_finish (GAsyncResult *result, DrvSpec **reading, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvImportRequest, drv_import_request_clear)
