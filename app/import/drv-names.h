/* The names of a table's columns, from however many rows its header has. */
#pragma once

#include "import/drv-fields.h"

/* A name for each column from the view's left; "" where the header gives none. */
GStrv drv_names_read (const DrvFields *columns, const DrvSpec *choices);
/* Adds the series under `name`, or if that is taken under "name (2)" and so on. `counts` is a table
 * from drv_names_counts_new() that goes with the dataset. Takes the values over. */
gboolean drv_names_append (DrvDataset *dataset,
                           GHashTable *counts,
                           const char *name,
                           double *values,
                           GError **error);
GHashTable *drv_names_counts_new (void);
