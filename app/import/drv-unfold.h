/* Tables with a row for each year and a column for each month or quarter. */
#pragma once

#include "import/drv-records.h"

/* The header row that names the months or quarters, or −1 if the table is not of this kind. */
int drv_unfold_find_header (const DrvRecords *table);
/* The same values with a row for each period, and its date in the first column. The result borrows
 * the text of the table's grid. */
DrvGrid *drv_unfold (const DrvRecords *table, int header, DrvReader *reader, GError **error);
