/* Dated columns of numbers. Once a dataset is shared (with a fit, or the undo history) it is never
 * changed: an edit starts from drv_dataset_copy(), which shares the columns. */
#pragma once

#include "core/drv-calendar.h"

#define DRV_MAX_ROWS 1048576
#define DRV_MAX_COLUMNS 16384
#define DRV_MAX_CELLS 20000000

/* Immutable and reference counted. */
typedef struct {
  char *name;
  char *formula;  /* NULL for data */
  double *values; /* NAN where missing; INFINITY where a formula cannot be computed */
} DrvVariable;

struct _DrvDataset {
  DrvFrequency frequency;
  int n_rows;
  int *ticks;           /* rising; consecutive, but for holidays in business-daily data */
  GPtrArray *variables; /* DrvVariable */
  GHashTable *by_name;
};

/* Takes `values` over. */
DrvVariable *drv_variable_new (const char *name, const char *formula, double *values);
DrvVariable *drv_variable_ref (const DrvVariable *self);
void drv_variable_unref (DrvVariable *self);

DrvDataset *drv_dataset_new_for_ticks (DrvFrequency frequency, const int *ticks, int n_rows);
DrvDataset *drv_dataset_copy (const DrvDataset *self);
/* The same series over more rows, empty but for formulas. */
DrvDataset *drv_dataset_extend (const DrvDataset *self, int n_rows, GError **error);
DrvDataset *drv_dataset_ref (const DrvDataset *self);

/* Takes the variable over, even on failure. Refuses an empty or repeated name, or one column too
 * many. */
gboolean drv_dataset_append (DrvDataset *self, DrvVariable *variable, GError **error);
/* A column computed from those before it. */
gboolean
drv_dataset_add_formula (DrvDataset *self, const char *name, const char *formula, GError **error);

int drv_dataset_get_n_variables (const DrvDataset *self);
const DrvVariable *drv_dataset_get_variable (const DrvDataset *self, int index);
const DrvVariable *drv_dataset_lookup (const DrvDataset *self, const char *name);
/* The date of any row from 0 on: past the last one, the calendar continues. */
int drv_dataset_get_tick (const DrvDataset *self, int row);
