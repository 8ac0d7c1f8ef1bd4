/* libxlsxwriter with Deriva's styles, and guards for what it lets through: NaN, illegal sheet
 * names, control characters. Sheets are written from the top down, which its low-memory mode needs.
 */
#pragma once

#include <xlsxwriter.h>

#include "core/drv-chart.h"

typedef enum {
  DRV_STYLE_PLAIN,
  DRV_STYLE_TITLE,
  DRV_STYLE_SECTION,
  DRV_STYLE_FAINT,
  DRV_STYLE_PROSE, /* wrapped */
  DRV_STYLE_WARNING,
  DRV_STYLE_HEAD_LEFT,
  DRV_STYLE_HEAD_INDENTED,
  DRV_STYLE_HEAD_CENTRED,
  DRV_STYLE_HEAD_RIGHT,
  DRV_STYLE_FAINT_RIGHT,
  DRV_STYLE_LINK,
  DRV_STYLE_CELL, /* text among numbers */
  DRV_N_STYLES,
} DrvStyle;

typedef struct {
  lxw_workbook *workbook;
  DrvFrequency frequency;
  lxw_format *styles[DRV_N_STYLES];
  GHashTable *number_formats; /* by their code */
  GHashTable *sheet_names;
  GHashTable *places;    /* DrvColumn → DrvPlace */
  lxw_worksheet *shapes; /* where charts keep their paths; made when first needed */
  int n_shape_rows;
  GCancellable *cancellable;
} DrvBook;

/* Where a column's values were written. */
typedef struct {
  lxw_worksheet *sheet;
  int column, first_row, last_row;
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
/* Text that leads to another sheet. */
void drv_book_write_link (DrvBook *self,
                          lxw_worksheet *sheet,
                          int row,
                          int column,
                          const char *text,
                          const lxw_worksheet *target);
/* Spreadsheets do not size a merged row to its text, nor do all of them size a wrapped one. This is
 * how many lines it takes in cells that are `width` characters wide together. */
int drv_book_count_lines (const char *text, double width);
void drv_book_set_lines (lxw_worksheet *sheet, int row, double n_lines);
/* Wrapped over the columns from `first` to `last`. */
void drv_book_write_merged (DrvBook *self,
                            lxw_worksheet *sheet,
                            int row,
                            int first,
                            int last,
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
/* How many characters wide a column is made. */
double drv_book_measure_column (const DrvColumn *column, const char *heading);
/* Fills a sheet with columns under a frozen heading, and remembers their places. `headings` may be
 * NULL, for their labels. Returns the sheet's rows. */
int drv_book_write_columns (DrvBook *self,
                            lxw_worksheet *sheet,
                            const GPtrArray *columns,
                            const char *const *headings);

/* Excel's number for a date; below 61 (March 1900) it has none that all programs agree on. */
int drv_book_get_serial (DrvFrequency frequency, int tick);
