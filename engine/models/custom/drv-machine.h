/* Evaluates some nodes of a graph, for one thread. The work is split into three stages, so that
 * what depends only on the parameters, or on the date, is not redone for every state or particle.
 * Each stage follows the one before it. */
#pragma once

#include "models/custom/drv-graph.h"

typedef struct _DrvMachine DrvMachine;

/* `outputs` holds node indices. `bulk` suits a machine that is run on many points at a time. */
DrvMachine *drv_machine_new (const DrvGraph *graph, const GArray *outputs, gboolean bulk);
void drv_machine_free (DrvMachine *self);

void drv_machine_set_params (DrvMachine *self, const double *values);
/* The data terms at one date. */
void drv_machine_set_data (DrvMachine *self, const double *row);
/* out[o·count + i] ← output o where variable v is x[v·count + i], for i < count. With x NULL every
 * variable is zero. */
void drv_machine_run (DrvMachine *self, const double *x, int count, double *out);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvMachine, drv_machine_free)
