/* Keeps a project's current analysis fitted, on worker threads. Main thread only.
 *
 * Signal "updated" (guint id): that analysis's state changed. */
#pragma once

#include "core/drv-result.h"
#include "project/drv-project.h"

#define DRV_TYPE_FITTER (drv_fitter_get_type ())
G_DECLARE_FINAL_TYPE (DrvFitter, drv_fitter, DRV, FITTER, GObject)

typedef struct {
  DrvResult *result; /* the last good one, which stays through refits and errors; or NULL */
  GError *error;     /* why the spec as it stands has no result */
  gboolean busy;
  gboolean stopped; /* by the user, and not refitted until something changes or it is requested */
} DrvFitState;

DrvFitter *drv_fitter_new (DrvProject *project);

/* Never NULL; borrowed until control returns to the main loop or the project changes. */
const DrvFitState *drv_fitter_get_state (DrvFitter *self, guint id);
/* The result, if it is complete and that of the analysis as it stands. */
const DrvResult *drv_fitter_get_fresh (DrvFitter *self, guint id);
/* What a busy fit is doing, or NULL if it has not said. Poll it. */
const char *drv_fitter_get_progress (DrvFitter *self, guint id, double *fraction);
/* Fits an analysis other than the current one too, or resumes a stopped one. */
void drv_fitter_request (DrvFitter *self, guint id);
void drv_fitter_stop (DrvFitter *self, guint id);
