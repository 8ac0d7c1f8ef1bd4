/* Cells that are typed or pasted into the sheet. */
#pragma once

#include <glib.h>

/* The rows of a text, each a GStrv with the same number of cells. Cells are split at tabs, as
 * spreadsheets copy them, or else at the separator that the text shows. Empty cells and rows are
 * kept, as "". */
GPtrArray *drv_paste_split (const char *text, GError **error);
/* The decimal mark, '.' or ',', that the numbers in those rows show, or else `otherwise`. */
char drv_paste_guess_decimal (const GPtrArray *rows, char otherwise);
/* A cell's text as a number, with either decimal mark: `decimal` decides only "1.234" and "1,234".
 * An empty cell or a sign such as "n/a" gives NAN; other text gives FALSE. */
gboolean drv_paste_read_number (const char *text, char decimal, double *value);
