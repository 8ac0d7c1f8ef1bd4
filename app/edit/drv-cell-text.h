/* Cells as the text that is typed, copied and pasted, with the decimal mark of the user's locale.
 */
#pragma once

#include "edit/drv-selection.h"

/* What a cell holds, for editing: all of its digits, or "=" and its column's formula. */
char *drv_cell_text_dup (const DrvDataset *data, DrvAddress cell);
/* A number, nothing, or "=" and a formula. The formula is the whole column's, unless the column has
 * numbers of its own to lose: then it gives this cell's value only. */
gboolean
drv_cell_text_enter (DrvProject *project, DrvAddress cell, const char *text, GError **error);

/* Rows of tab-separated cells, as Excel and Calc read them. Whole columns come with their names;
 * `labelled` gives any selection both names and dates. */
char *drv_cell_text_copy (const DrvDataset *data, const DrvSelection *selection, gboolean labelled);
/* Pastes from the range's first cell on; a single value fills the range. A first row of words names
 * the columns that are added. A table with its own dates is added to the right, aligned by date.
 * Afterwards, the range is what was pasted. */
gboolean
drv_cell_text_paste (DrvProject *project, DrvRange *range, const char *text, GError **error);
