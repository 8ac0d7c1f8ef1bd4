#include "edit/drv-simulation.h"

#include "edit/drv-edit.h"

DrvResult *
drv_simulation_add (DrvProject *project,
                    const DrvSpec *spec,
                    const DrvResult *result,
                    GError **error)
{
  const DrvTable *table = drv_result_find_table (result, "simulation");

  if (table == NULL) {
    drv_set_error (error, NULL, _ ("With these options, the model cannot be simulated."));
    return NULL;
  }

  const DrvColumn *dates = table->columns->pdata[0];
  g_autoptr (DrvResult) truth = drv_result_new (NULL, result->confidence);
  g_autoptr (DrvSpec) again = drv_spec_copy (spec);
  g_autofree int *ticks = g_new (int, dates->length);
  int n_series = drv_spec_count (spec, "y");
  gboolean added = TRUE;

  for (int t = 0; t < dates->length; t++)
    ticks[t] = (int) dates->values[t];
  drv_result_set_dates (truth, result->frequency, ticks, dates->length);
  drv_project_begin_gesture (project);
  for (int j = 1; j < (int) table->columns->len && added; j++) {
    const DrvColumn *column = table->columns->pdata[j];
    g_autofree char *wanted =
        g_strconcat (j <= MAX (n_series, 1) ? "sim_" : "true_", column->name, NULL);
    g_autofree char *name = drv_edit_dup_free_name (drv_project_get_dataset (project), wanted);

    if (column->values == NULL)
      continue;
    added = drv_edit_add_result_column (project, name, dates, column, error);
    if (j <= n_series)
      drv_spec_set_nth (again, "y", j - 1, name, NULL);
    else
      drv_result_add_series (truth, column->name, column->label, column->values);
  }
  /* The simulation ends where the fitted rows do. */
  drv_spec_set (again, "holdout", NULL, NULL);
  drv_spec_set (again, "simulate", NULL, NULL);
  if (added && n_series > 0)
    drv_project_add_analysis (project, again);
  drv_project_end_gesture (project);
  return added ? g_steal_pointer (&truth) : NULL;
}
