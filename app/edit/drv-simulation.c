#include "edit/drv-simulation.h"

#include "edit/drv-edit.h"
#include "models/custom/drv-statement.h"

/* Points the spec's index-th series at a column, be it in --y or on an observe line. FALSE if the
 * spec has no such series. */
static gboolean
replace_series (DrvSpec *spec, int index, const char *column)
{
  gboolean listed = index < drv_spec_count (spec, "y");

  if (listed)
    drv_spec_set_nth (spec, "y", index, column, NULL);
  if (!drv_spec_is (spec, "template", "none"))
    return listed;

  g_autofree char *text =
      drv_statements_observe_instead (drv_spec_get (spec, "equations"), index, column);
  return text != NULL && drv_spec_set (spec, "equations", text, NULL);
}

static char *
dup_name (DrvProject *project, const char *prefix, const DrvColumn *column)
{
  g_autofree char *wanted = g_strconcat (prefix, column->name, NULL);

  return drv_edit_dup_free_name (drv_project_get_dataset (project), wanted);
}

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
  gboolean added = TRUE;

  for (int t = 0; t < dates->length; t++)
    ticks[t] = (int) dates->values[t];
  drv_result_set_dates (truth, result->frequency, ticks, dates->length);
  drv_project_begin_gesture (project);
  for (int j = 1; j < (int) table->columns->len && added; j++) {
    const DrvColumn *column = table->columns->pdata[j];
    g_autofree char *name = dup_name (project, "sim_", column);

    if (column->values == NULL)
      continue;
    if (!replace_series (again, j - 1, name)) {
      g_free (name);
      name = dup_name (project, "true_", column);
      drv_result_add_series (truth, column->name, column->label, column->values);
    }
    added = drv_edit_add_result_column (project, name, dates, column, error);
  }
  /* The simulation ends where the fitted rows do. */
  drv_spec_set (again, "holdout", NULL, NULL);
  drv_spec_set (again, "simulate", NULL, NULL);
  if (added)
    drv_project_add_analysis (project, again);
  drv_project_end_gesture (project);
  return added ? g_steal_pointer (&truth) : NULL;
}
