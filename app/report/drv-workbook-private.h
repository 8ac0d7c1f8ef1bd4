/* The parts of drv_workbook_write(). */
#pragma once

#include "report/drv-book.h"
#include "report/drv-bundle.h"

/* The rows that a summary leaves for its leading chart. */
#define DRV_SUMMARY_CHART_ROW 3
#define DRV_SUMMARY_CHART_ROWS 15

/* A sheet that a summary points to. */
typedef struct {
  lxw_worksheet *sheet;
  const char *title;
  const char *caption; /* optional */
} DrvEntry;

/* `contents` is of DrvEntry. */
void drv_workbook_write_summary (DrvBook *book,
                                 lxw_worksheet *sheet,
                                 const DrvAnalysis *analysis,
                                 const DrvResult *result,
                                 const GArray *contents);
/* `summaries` has each analysis's sheet, or NULL where it has no result. */
void drv_workbook_write_overview (DrvBook *book,
                                  lxw_worksheet *sheet,
                                  const DrvBundle *bundle,
                                  lxw_worksheet *const *summaries);
void drv_workbook_write_comparison (DrvBook *book, const DrvResult *comparison);
void drv_workbook_write_settings (DrvBook *book, const DrvBundle *bundle);
/* Puts the first panel on `summary` and all of them on `sheet`; either may be NULL. */
void drv_workbook_write_charts (DrvBook *book,
                                const DrvResult *result,
                                const char *prefix,
                                lxw_worksheet *summary,
                                lxw_worksheet *sheet);

/* Whether every part of a written workbook is well-formed XML. */
gboolean drv_xlsx_is_whole (GBytes *bytes);
