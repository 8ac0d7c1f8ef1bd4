/* One step of a filter, laid open for teaching. */
#pragma once

#include "core/drv-result.h"

/* Whether the result has what it takes to explain the steps of this component. */
gboolean drv_step_is_available (const DrvResult *result, const DrvComponent *component);
/* A result with one chart, of the filter as far as this row. Its equation has the step's four lines
 * of arithmetic, and its stats are `prior`, `forecast`, `observation`, `gain` and `posterior`. */
DrvResult *drv_step_explain (const DrvResult *result, const DrvComponent *component, int row);
