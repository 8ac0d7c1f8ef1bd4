/* Choosing and writing series on the user's behalf. */
#pragma once

#include "core/drv-dataset.h"
#include "core/drv-spec.h"

/* A series as typed, a column's name or a formula, in the form that a function's argument takes. */
char *drv_suggest_dup_operand (const DrvDataset *dataset, const char *series);
/* Whether --y is this column, or a formula that uses it. */
gboolean drv_suggest_is_in_y (const DrvSpec *spec, const char *column);
/* For DrvModel: without regressors, takes the column that moves most with y, or else y's lag. */
void drv_suggest_regressor (DrvSpec *spec, const DrvDataset *dataset);
/* For DrvModel: a slope if y grows, and no seasonal if it is too short for one. */
void drv_suggest_components (DrvSpec *spec, const DrvDataset *dataset);
