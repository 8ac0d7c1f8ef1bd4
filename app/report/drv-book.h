/* libxlsxwriter with Deriva's styles, and guards for what it lets through: NaN, illegal sheet
 * names, control characters. Sheets are written from the top down, which its low-memory mode needs.
 */
#pragma once

#include <xlsxwriter.h>

#include "core/drv-chart.h"
#include "report/drv-bundle.h"

typedef enum {
  DRV_STYLE_PLAIN,
  DRV_STYLE_TITLE,
  DRV_STYLE_SECTION,
  DRV_STYLE_FAINT,
  DRV_STYLE_PROSE, /* wrapped */
  DRV_STYLE_WARNING,
  DRV_STYLE_HEAD_LEFT,
  DRV_STYLE_HEAD_RIGHT,
  DRV_STYLE_FAINT_RIGHT,
  DRV_N_STYLES,
} DrvStyle;

typedef struct {
  lxw_workbook *workbook;
  DrvFrequency frequency;
  lxw_format *styles[DRV_N_STYLES];
  GHashTable *number_formats; /* by their code */
  GHashTable *sheet_names;
  GHashTable *places; /* DrvColumn → DrvPlace */
  GCancellable *cancellable;
} DrvBook;

/* Where a column's values were written, from row 1 under their heading. */
typedef struct {
  lxw_worksheet *sheet;
  int column;
} DrvPlace;

/* FALSE if libxlsxwriter cannot start. `folder` takes its temporary files. */
gboolean drv_book_open (DrvBook *self,
                        const char *path,
                        const char *folder,
                        DrvFrequency frequency,
                        gboolean large);
lxw_error drv_book_close (DrvBook *self);

lxw_worksheet *
drv_book_add_sheet (DrvBook *self, const char *prefix, const char *title, gboolean landscape);
/* Text that is safe in any part of the file. */
char *drv_book_clean (const char *text);
void drv_book_write_text (DrvBook *self,
                          lxw_worksheet *sheet,
                          int row,
                          int column,
                          const char *text,
                          DrvStyle style);
/* Wrapped over `n_columns` that are `width` characters wide together. */
void drv_book_write_prose (DrvBook *self,
                           lxw_worksheet *sheet,
                           int row,
                           int n_columns,
                           double width,
                           const char *text,
                           DrvStyle style);
void drv_book_write_number (DrvBook *self,
                            lxw_worksheet *sheet,
                            int row,
                            int column,
                            double value,
                            lxw_format *format);
/* A format that shows about five digits of the largest of these. */
lxw_format *drv_book_suit_numbers (DrvBook *self, const double *values, int n);
lxw_format *drv_book_suit_column (DrvBook *self, const DrvColumn *column);
void drv_book_write_cell (DrvBook *self,
                          lxw_worksheet *sheet,
                          int row,
                          int column,
                          const DrvColumn *source,
                          int index,
                          lxw_format *format);
/* Fills a sheet with columns under a frozen heading, and remembers their places. Returns its rows.
 */
int drv_book_write_columns (DrvBook *self, lxw_worksheet *sheet, const GPtrArray *columns);

/* Excel's number for a date; below 61 (March 1900) it has none that all programs agree on. */
int drv_book_get_serial (DrvFrequency frequency, int tick);

/* drv-workbook-summary.c. The first returns the row left for the leading chart. */
int drv_workbook_write_summary (DrvBook *book,
                                lxw_worksheet *sheet,
                                const DrvAnalysis *analysis,
                                const DrvResult *result);
void drv_workbook_write_overview (DrvBook *book, const DrvBundle *bundle);
void drv_workbook_write_settings (DrvBook *book, const DrvBundle *bundle);

/* drv-workbook-charts.c. Puts the first panel on `summary` and all of them on `charts`; either may
 * be NULL. Plotted columns that are on no sheet yet get one of their own. */
#define DRV_SUMMARY_CHART_ROWS 15
void drv_workbook_write_charts (DrvBook *book,
                                const DrvResult *result,
                                const char *prefix,
                                lxw_worksheet *summary,
                                int summary_row,
                                lxw_worksheet *charts);

/* drv-xlsx-check.c. Whether every part of a written workbook is well-formed XML. */
gboolean drv_xlsx_is_whole (GBytes *bytes);
