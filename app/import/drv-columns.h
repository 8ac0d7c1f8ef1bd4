/* What each column of a table holds, and its cells as numbers. */
#pragma once

#include "import/drv-table.h"

typedef enum {
  DRV_COLUMN_EMPTY, /* or nothing but signs of missing values */
  DRV_COLUMN_DATES,
  DRV_COLUMN_TEXT,
  DRV_COLUMN_SERIES,
  DRV_COLUMN_KEY, /* tells the series of a long table apart */
} DrvColumnRole;

typedef struct {
  DrvColumnRole role;
  int n_filled;
  char decimal;
  int doubtful_row; /* of a number such as "1.234" whose decimal mark is a guess; otherwise −1 */
} DrvColumn;

typedef struct {
  const DrvTable *table;
  DrvColumn *all; /* from the view's left */
  GStrv codes;    /* texts that mean "missing" in this file */
  GArray *code_values;
} DrvColumns;

DrvColumns *drv_columns_new (const DrvTable *table, DrvReader *reader);
void drv_columns_free (DrvColumns *self);

static inline DrvColumn *
drv_columns_get (const DrvColumns *self, int column)
{
  return &self->all[column - self->table->view.left];
}

/* Gives NAN for a missing value. Returns FALSE, and NAN, for stray text. */
gboolean drv_columns_read (const DrvColumns *self, int row, int column, double *value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvColumns, drv_columns_free)
