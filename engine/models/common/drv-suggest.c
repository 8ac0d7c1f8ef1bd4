#include "models/common/drv-suggest.h"

#include <math.h>

#include "core/drv-formula.h"
#include "numeric/drv-stats.h"

char *
drv_suggest_dup_operand (const DrvDataset *dataset, const char *series)
{
  return drv_dataset_lookup (dataset, series) ? drv_expr_quote_name (series) : g_strdup (series);
}

gboolean
drv_suggest_is_in_y (const DrvSpec *spec, const char *column)
{
  const char *y = drv_spec_get (spec, "y");
  g_autofree char *other = g_strconcat (column, "_", NULL);
  g_autofree char *renamed = drv_formula_rename (y, column, other);

  return !g_str_equal (y, renamed);
}

/* The squared correlation of changes, which a shared trend does not inflate. NAN if x lacks a value
 * where y has one, since regressors may have no gaps. */
static double
measure_comovement (const double *y, const double *x, int n)
{
  double xx = 0, xy = 0, yy = 0, sum_x = 0, sum_y = 0;
  int count = 0, last = -1;

  for (int t = 0; t < n; t++) {
    if (!isfinite (y[t]))
      continue;
    for (int s = last + 1; last >= 0 && s < t; s++)
      if (!isfinite (x[s]))
        return NAN;
    if (last >= 0) {
      double dx = x[t] - x[last], dy = y[t] - y[last];

      xx += dx * dx;
      xy += dx * dy;
      yy += dy * dy;
      sum_x += dx;
      sum_y += dy;
      count++;
    }
    last = t;
  }
  xy -= sum_x * sum_y / count;
  return xy / (xx - sum_x * sum_x / count) * xy / (yy - sum_y * sum_y / count);
}

void
drv_suggest_regressor (DrvSpec *spec, const DrvDataset *dataset)
{
  const char *name = drv_spec_get (spec, "y"), *best = NULL;
  g_autofree double *y = name && !drv_spec_is_set (spec, "x")
                             ? drv_formula_evaluate (name, dataset, dataset->n_rows, NULL, NULL)
                             : NULL;
  double strongest = 0;

  if (y == NULL)
    return;
  for (int i = 0; i < drv_dataset_get_n_variables (dataset); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (dataset, i);
    double strength = measure_comovement (y, variable->values, dataset->n_rows);

    /* One that follows y almost exactly is y in other units. */
    if (strength > strongest && strength < 0.999 && !g_str_equal (variable->name, "const") &&
        !drv_suggest_is_in_y (spec, variable->name)) {
      strongest = strength;
      best = variable->name;
    }
  }

  g_autofree char *quoted = drv_suggest_dup_operand (dataset, name);
  g_autofree char *lag =
      g_strdup_printf (drv_spec_get_flag (spec, "log") ? "lag(log(%s),1)" : "lag(%s,1)", quoted);

  /* The lag of a series with gaps has gaps, and then the constant has to do alone. */
  if (best == NULL && isfinite (measure_comovement (y + 1, y, dataset->n_rows - 1)))
    best = lag;
  drv_spec_set (spec, "x", best, NULL);
}

/* A slope where the series has travelled further than a driftless walk would. */
void
drv_suggest_components (DrvSpec *spec, const DrvDataset *dataset)
{
  const char *name = drv_spec_get (spec, "y");
  g_autofree double *y =
      name ? drv_formula_evaluate (name, dataset, dataset->n_rows, NULL, NULL) : NULL;

  if (y == NULL)
    return;

  int period = (int) drv_frequency_get_period (dataset->frequency);
  int n = drv_compact (y, dataset->n_rows, y) - period;

  if (n < 2 * period) {
    drv_spec_set (spec, "seasonal", "none", NULL);
    return;
  }
  for (int t = 0; t < n; t++)
    y[t] = y[t + period] - y[t];
  if (fabs (drv_mean (y, n)) > 2 * sqrt (drv_variance (y, n) * period / n))
    drv_spec_set (spec, "slope", "stochastic", NULL);
}
