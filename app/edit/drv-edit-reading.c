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
