/* Changes to a project's data. Each is one step of its history and computes the formula columns
 * again; one that is refused changes nothing. Rows and columns count from 0. */
#pragma once

#include "core/drv-result.h"
#include "edit/drv-resample.h"
#include "project/drv-project.h"

typedef struct {
  int row, column;
  int n_rows, n_columns;
} DrvRange;

/* Cells. `values` holds the range column by column. Rows and columns past the sheet's edge are
 * added; `names` (optional, one for each column of the range) names the new ones. */
gboolean drv_edit_set_cells (DrvProject *project,
                             DrvRange range,
                             const double *values,
                             const char *const *names,
                             GError **error);
/* NAN clears. Formula columns are passed over, unless there is nothing else in the range. */
gboolean drv_edit_fill (DrvProject *project, DrvRange range, double value, GError **error);
/* Repeats the range's first row down the rest of it. */
gboolean drv_edit_fill_down (DrvProject *project, DrvRange range, GError **error);

/* Rows. At either end the calendar grows or shrinks, and values keep their dates. In between, the
 * calendar stays regular and later values move; but business days are dropped like holidays. */
gboolean drv_edit_insert_rows (DrvProject *project, int row, int count, GError **error);
gboolean drv_edit_delete_rows (DrvProject *project, int row, int count, GError **error);
/* Whether deleting these rows, or with no `count` inserting before `row`, would give later values
 * other dates. */
gboolean drv_edit_would_redate (const DrvDataset *dataset, int row, int count);

/* Columns. A NULL `formula` makes a column of data; a NULL `name` is made up. */
gboolean drv_edit_add_column (DrvProject *project,
                              int position,
                              const char *name,
                              const char *formula,
                              GError **error);
/* Formulas and analyses follow a new name. A column moves to the right of those that its formula
 * uses. Dropping a formula keeps its values. */
gboolean drv_edit_define_column (DrvProject *project,
                                 int column,
                                 const char *name,
                                 const char *formula,
                                 GError **error);
/* `names` ends with NULL. Refuses a column that a remaining formula needs. */
gboolean drv_edit_delete_columns (DrvProject *project, const char *const *names, GError **error);
/* `wanted`, or if that is taken "wanted_2", "wanted_3"… */
char *drv_edit_dup_free_name (const DrvDataset *dataset, const char *wanted);

/* Adds `values` at their `dates`, or from the first row if `dates` is NULL, with more rows where
 * they are needed. A name that is taken gets a number. The new column is the last. */
gboolean drv_edit_add_result_column (DrvProject *project,
                                     const char *name,
                                     const DrvColumn *dates,
                                     const DrvColumn *values,
                                     GError **error);
/* Likewise for every series of `other`, which `how` brings down to the sheet's frequency. */
gboolean
drv_edit_merge (DrvProject *project, const DrvDataset *other, DrvAggregate how, GError **error);
/* Swaps in the source file's newer data, and keeps the columns that were added or renamed here. */
gboolean
drv_edit_reload (DrvProject *project, const DrvDataset *fresh, DrvAggregate how, GError **error);
/* Records how the source file is to be read from now on. */
void drv_edit_set_reading (DrvProject *project, const DrvSpec *reading);
/* Replaces data that was misread, and keeps only the formulas. An analysis whose series has gone
 * starts afresh. */
gboolean drv_edit_reread (DrvProject *project,
                          const DrvDataset *data,
                          const DrvSpec *reading,
                          GError **error);
/* For a project that was kept in a workbook, whose data sheet reads as `cells`: takes over the
 * series that have been edited there since, and returns whether there were any. */
gboolean drv_edit_catch_up (DrvProject *project, const DrvDataset *cells);

/* The calendar. The analyses' dates follow their observations. */
gboolean
drv_edit_convert (DrvProject *project, DrvFrequency frequency, DrvAggregate how, GError **error);
/* Dates the rows from `first_date` on, which is written as for drv_date_parse(). */
gboolean drv_edit_set_calendar (DrvProject *project,
                                DrvFrequency frequency,
                                const char *first_date,
                                GError **error);
