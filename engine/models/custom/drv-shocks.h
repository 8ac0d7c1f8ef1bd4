/* The variance Σ of one side's shocks, date by date, for one thread. */
#pragma once

#include "models/custom/drv-custom.h"
#include "models/custom/drv-machine.h"

typedef struct {
  const GArray *cells;
  int count;
  double *variance, *root; /* count × count, after drv_shocks_set_data() */
  DrvMachine *machine;
  double *values;
  gboolean varies, current;
} DrvShocks;

void drv_shocks_init (DrvShocks *self, const DrvGraph *graph, const DrvMapping *mapping);
void drv_shocks_clear (DrvShocks *self);
void drv_shocks_set_params (DrvShocks *self, const double *values);
/* Stops at a negative variance, or an impossible covariance. `row` is only for saying where. */
gboolean drv_shocks_set_data (DrvShocks *self, const double *data, int row, DrvStop *stop);

/* A machine whose outputs are these cells. */
DrvMachine *drv_machine_new_for_cells (const DrvGraph *graph, const GArray *cells, gboolean bulk);
