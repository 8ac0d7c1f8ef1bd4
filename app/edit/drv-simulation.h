/* Putting a model's simulation into a project, to be estimated back. */
#pragma once

#include "core/drv-result.h"
#include "project/drv-project.h"

/* Adds the columns of the result's `simulation` table and, where the model names its series with
 * --y, a copy of its analysis on the simulated ones; all as one step of the history. Returns the
 * true components, as the series of a result, or NULL on failure. */
DrvResult *drv_simulation_add (DrvProject *project,
                               const DrvSpec *spec,
                               const DrvResult *result,
                               GError **error);
