#include "project/drv-document.h"

#include "import/drv-import.h"

static void
free_analysis (gpointer data)
{
  DrvAnalysis *self = data;

  g_free (self->name);
  drv_spec_free (self->spec);
  g_free (self);
}

DrvDocument *
drv_document_new (const DrvDataset *dataset, const char *source, const DrvSpec *reading)
{
  DrvDocument *self = g_new0 (DrvDocument, 1);

  self->dataset = drv_dataset_ref (dataset);
  self->analyses = g_ptr_array_new_with_free_func (free_analysis);
  self->source = g_strdup (source);
  self->reading = reading ? drv_spec_copy (reading) : drv_spec_new_for_model (&drv_import_model);
  return self;
}

DrvDocument *
drv_document_copy (const DrvDocument *self)
{
  DrvDocument *copy = drv_document_new (self->dataset, self->source, self->reading);

  for (guint i = 0; i < self->analyses->len; i++) {
    const DrvAnalysis *analysis = self->analyses->pdata[i];

    drv_document_add_analysis (copy, analysis->name, analysis->spec)->id = analysis->id;
  }
  copy->last_id = self->last_id;
  return copy;
}

void
drv_document_free (DrvDocument *self)
{
  if (self == NULL)
    return;
  drv_dataset_unref (self->dataset);
  g_ptr_array_unref (self->analyses);
  g_free (self->source);
  drv_spec_free (self->reading);
  g_free (self);
}

void
drv_document_set_dataset (DrvDocument *self, const DrvDataset *dataset)
{
  DrvDataset *old = self->dataset;

  self->dataset = drv_dataset_ref (dataset);
  drv_dataset_unref (old);
}

gboolean
drv_document_replace_data (DrvDocument *self, const DrvDataset *dataset, GError **error)
{
  g_autoptr (DrvDataset) merged = drv_dataset_copy (dataset);

  for (int i = 0; i < drv_dataset_get_n_variables (self->dataset); i++) {
    const DrvVariable *old = drv_dataset_get_variable (self->dataset, i);

    if (old->formula != NULL && drv_dataset_lookup (merged, old->name) == NULL &&
        !drv_dataset_add_formula (merged, old->name, old->formula, error))
      return FALSE;
  }
  drv_document_set_dataset (self, merged);
  return TRUE;
}

DrvAnalysis *
drv_document_add_analysis (DrvDocument *self, const char *name, const DrvSpec *spec)
{
  DrvAnalysis *analysis = g_new (DrvAnalysis, 1);

  *analysis = (DrvAnalysis){ ++self->last_id, g_strdup (name), drv_spec_copy (spec) };
  g_ptr_array_add (self->analyses, analysis);
  return analysis;
}

DrvAnalysis *
drv_document_find_analysis (const DrvDocument *self, guint id)
{
  for (guint i = 0; i < self->analyses->len; i++)
    if (((DrvAnalysis *) self->analyses->pdata[i])->id == id)
      return self->analyses->pdata[i];
  return NULL;
}

char *
drv_analysis_dup_title (const DrvAnalysis *self)
{
  if (self->name != NULL)
    return g_strdup (self->name);

  g_autofree char *series = g_strjoinv (", ", (GStrv) drv_spec_get_list (self->spec, "y"));
  return g_strconcat (_ (drv_spec_get_model (self->spec)->label), *series ? ": " : "", series,
                      NULL);
}
