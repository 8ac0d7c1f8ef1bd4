/* Everything that a result has for one page, in a scrolling column. */
#pragma once

#include <adwaita.h>

#include "core/drv-result.h"

#define DRV_TYPE_REPORT_PAGE (drv_report_page_get_type ())
G_DECLARE_FINAL_TYPE (DrvReportPage, drv_report_page, DRV, REPORT_PAGE, AdwBin)

/* Keeps a reference. The result may be NULL. */
void drv_report_page_show (DrvReportPage *self, const DrvResult *result, DrvPage page);
