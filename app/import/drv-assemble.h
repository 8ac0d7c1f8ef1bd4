/* From a table's rows to a dataset: dates in order, gaps filled, series named. */
#pragma once

#include "import/drv-records.h"

DrvDataset *drv_assemble (DrvRecords *table, DrvReader *reader, GError **error);
/* The series of several datasets of one frequency, on one calendar. Parts of a series that have the
 * same name and do not overlap are joined. */
/* With `titles`, each goes before the names in its dataset. Sets *clash if a name had to be
 * numbered. */
DrvDataset *drv_assemble_merge (const GPtrArray *datasets,
                                const GPtrArray *titles,
                                gboolean *clash,
                                GError **error);
