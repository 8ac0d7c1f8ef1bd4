/* The exported workbook: see docs/workbook.md. */
#pragma once

#include "report/drv-bundle.h"

/* Every analysis must have its outcome. The target is replaced only by a complete, checked file. */
gboolean drv_workbook_write (const DrvBundle *bundle,
                             const char *path,
                             GCancellable *cancellable,
                             GError **error);
