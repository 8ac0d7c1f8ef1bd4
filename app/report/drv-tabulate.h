/* Results as tables and text. */
#pragma once

#include "core/drv-result.h"

/* A result that has only two tables, the given one's parameters and stats, so that whatever shows
 * tables can show those too. Either is left out if it would be empty. */
DrvResult *drv_result_tabulate (const DrvResult *result);
/* A sentence on what its charts' bands mean; NULL if they have none. */
char *drv_result_describe_bands (const DrvResult *result);
/* Tab-separated, with the locale's decimal mark and all digits, for pasting into a spreadsheet. */
char *drv_table_to_text (const DrvTable *table);
