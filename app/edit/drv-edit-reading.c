/* Changes to how the source file is read. */
#include "edit/drv-edit.h"

#include "core/drv-formula.h"

static DrvDocument *
copy_with_reading (DrvProject *project, const DrvSpec *reading)
{
  DrvDocument *document = drv_document_copy (drv_project_get_document (project));

  drv_spec_free (document->reading);
  document->reading = drv_spec_copy (reading);
  return document;
}

void
drv_edit_set_reading (DrvProject *project, const DrvSpec *reading)
{
  if (!drv_spec_equal (reading, drv_project_get_document (project)->reading))
    drv_project_commit (project, copy_with_reading (project, reading));
}

static gboolean
has_lost_series (const DrvSpec *spec, const DrvDataset *data)
{
  for (const char *const *series = drv_spec_get_list (spec, "y"); *series != NULL; series++) {
    g_autofree double *values = drv_formula_evaluate (*series, data, 1, NULL, NULL);

    if (values == NULL)
      return TRUE;
  }
  return FALSE;
}

gboolean
drv_edit_reread (DrvProject *project,
                 const DrvDataset *data,
                 const DrvSpec *reading,
                 GError **error)
{
  g_autoptr (DrvDocument) document = copy_with_reading (project, reading);

  if (!drv_document_replace_data (document, data, error))
    return FALSE;
  for (guint i = 0; i < document->analyses->len; i++) {
    DrvAnalysis *analysis = document->analyses->pdata[i];
    g_autoptr (DrvSpec) blank = drv_spec_new_for_model (drv_spec_get_model (analysis->spec));

    if (has_lost_series (analysis->spec, document->dataset)) {
      drv_spec_free (analysis->spec);
      analysis->spec = drv_project_suggest (blank, document->dataset);
    }
  }
  drv_project_commit (project, g_steal_pointer (&document));
  return TRUE;
}

/* A workbook keeps 15 digits or more. */
static gboolean
differs (const DrvDataset *data, const double *x, const DrvDataset *cells, const double *y)
{
  for (int t = 0; t < cells->n_rows; t++) {
    int row = drv_ticks_search (data->ticks, data->n_rows, cells->ticks[t]);
    double old = row < data->n_rows && data->ticks[row] == cells->ticks[t] ? x[row] : NAN;

    if (!isnan (old) != !isnan (y[t]) || fabs (y[t] - old) > 1e-13 * fabs (old))
      return TRUE;
  }
  return FALSE;
}

gboolean
drv_edit_catch_up (DrvProject *project, const DrvDataset *cells)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  g_autoptr (DrvDataset) fresh =
      drv_dataset_new_for_ticks (cells->frequency, cells->ticks, cells->n_rows);
  gboolean edited = FALSE;

  for (int i = 0; i < drv_dataset_get_n_variables (cells) && cells->frequency == data->frequency;
       i++) {
    const DrvVariable *column = drv_dataset_get_variable (cells, i);
    const DrvVariable *old = drv_dataset_lookup (data, column->name);

    if (old == NULL || old->formula != NULL)
      continue;
    edited |= differs (data, old->values, cells, column->values);
    drv_dataset_append (fresh, drv_variable_ref (column), NULL);
  }
  return edited && drv_edit_reload (project, fresh, DRV_AGGREGATE_MEAN, NULL);
}
