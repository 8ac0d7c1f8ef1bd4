/* The rows that overrule how data is read, one for each option of drv_import_model. */
#pragma once

#include "import/drv-import.h"
#include "sheet/drv-preview-dialog.h"

/* Adds the rows, set to `reading`. `sheets` are a workbook's, or NULL. `changed` is called with
 * `data` whenever the user changes one, until the dialog is destroyed. */
void drv_import_form_build (DrvPreviewDialog *dialog,
                            const DrvSpec *reading,
                            const char *const *sheets,
                            GCallback changed,
                            gpointer data);
/* What the rows say now. */
DrvSpec *drv_import_form_read (DrvPreviewDialog *dialog, GError **error);
