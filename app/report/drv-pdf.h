/* The PDF report: what the workbook's summaries, charts and tables hold, set for printing. */
#pragma once

#include "report/drv-bundle.h"

/* Every analysis must have its outcome. */
gboolean drv_pdf_write (const DrvBundle *bundle,
                        const char *title,
                        const char *path,
                        GCancellable *cancellable,
                        GError **error);
