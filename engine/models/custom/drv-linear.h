/* Linear equations as a DrvSsm, for the exact filter. A workspace for one thread. */
#pragma once

#include "models/custom/drv-custom.h"
#include "statespace/drv-ssm.h"

typedef struct _DrvLinear DrvLinear;

/* Room for so many systems at once, over the first n_rows dates. */
DrvLinear *drv_linear_new (const DrvCustom *model, int n_rows, int n_systems);
/* Only what the start needs, which the nonlinear filters share. */
DrvLinear *drv_linear_new_for_start (const DrvCustom *model);
void drv_linear_free (DrvLinear *self);

/* Refuses a model whose systems would have too many states, or take too much memory. */
gboolean drv_linear_check (const DrvCustom *model, GError **error);
/* The index-th system, at these parameters; NULL if they are impossible. */
DrvSsm *drv_linear_build (DrvLinear *self, int index, const double *values, DrvStop *stop);
/* The law of the states at the first date. */
gboolean drv_linear_find_start (DrvLinear *self,
                                const double *values,
                                double *mean,
                                double *variance,
                                DrvStop *stop);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvLinear, drv_linear_free)

/* drv-linear-track.c */
DrvProblem drv_linear_get_problem (const DrvCustom *model);
gboolean
drv_linear_track (const DrvCustom *model, const double *values, DrvTrack *track, GError **error);
