/* Repeated dates. In a long table, key columns such as the country tell several series apart. */
#pragma once

#include "import/drv-fields.h"

typedef struct {
  int *of_row;      /* for each of the table's rows; numbered in order of appearance */
  GPtrArray *names; /* one for each group; "" for the only one */
} DrvGroups;

/* Marks the key columns. Drops from the table the rows that repeat others exactly, and a later
 * table with the same dates; refuses any other repeat. */
DrvGroups *
drv_groups_new (DrvRecords *table, DrvFields *columns, DrvReader *reader, GError **error);
void drv_groups_free (DrvGroups *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvGroups, drv_groups_free)
