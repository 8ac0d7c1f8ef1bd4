/* Expressions evaluated down the columns of a dataset.
 *
 * A result has n_rows values, which may run past the dataset's end, so that lags and calendar terms
 * reach the forecast period. It is NAN where an input is missing, and INFINITY where the formula
 * cannot be computed; `reason` (optional) receives a static, translated why. Whether such a
 * row matters is the caller's decision: it may lie outside the sample.
 *
 * Unless a column has the name, `t` is the row number, `year` the year, `season` the quarter, month
 * or (for daily data) weekday from 1, and `pi` is π. */
#pragma once

#include "core/drv-dataset.h"
#include "core/drv-expr.h"

/* `text` is a column's exact name, or else a formula. */
double *drv_formula_evaluate (const char *text,
                              const DrvDataset *dataset,
                              int n_rows,
                              const char **reason,
                              GError **error);
double *drv_formula_evaluate_expr (const DrvExpr *expr,
                                   const DrvDataset *dataset,
                                   int n_rows,
                                   const char **reason,
                                   GError **error);

/* The same text, speaking of the column `to` wherever it spoke of `from`. */
char *drv_formula_rename (const char *text, const char *from, const char *to);
