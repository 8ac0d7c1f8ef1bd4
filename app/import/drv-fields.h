/* What each column of a table holds, and its cells as numbers. */
#pragma once

#include "import/drv-records.h"

typedef enum {
  DRV_FIELD_EMPTY, /* or nothing but signs of missing values */
  DRV_FIELD_DATES,
  DRV_FIELD_TEXT,
  DRV_FIELD_SERIES,
  DRV_FIELD_KEY, /* tells the series of a long table apart */
} DrvFieldRole;

typedef struct {
  DrvFieldRole role;
  int n_filled, n_numbers;
  char decimal;
  int doubtful_row; /* of a number such as "1.234" whose decimal mark is a guess; otherwise −1 */
} DrvField;

typedef struct {
  const DrvRecords *table;
  DrvField *all; /* from the view's left */
  GStrv codes;   /* texts that mean "missing" in this file */
  GArray *code_values;
} DrvFields;

DrvFields *drv_fields_new (const DrvRecords *table, DrvReader *reader);
void drv_fields_free (DrvFields *self);

static inline DrvField *
drv_fields_get (const DrvFields *self, int column)
{
  return &self->all[column - self->table->view.left];
}

/* Gives NAN for a missing value. Returns FALSE, and NAN, for stray text. */
gboolean drv_fields_read (const DrvFields *self, int row, int column, double *value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvFields, drv_fields_free)
