#include "report/drv-bundle.h"

#include "numeric/drv-parallel.h"

typedef struct {
  DrvBundle *bundle;
  GCancellable *cancellable;
} Batch;

DrvBundle *
drv_bundle_new (DrvDocument *document)
{
  DrvBundle *self = g_new0 (DrvBundle, 1);

  self->document = document;
  self->count = (int) document->analyses->len;
  self->outcomes = g_new0 (DrvOutcome, self->count);
  return self;
}

DrvBundle *
drv_bundle_new_for_each (const DrvDocument *document,
                         const DrvSpec *spec,
                         const char *const *series)
{
  DrvDocument *batch = drv_document_new (document->dataset, document->source, document->reading);

  for (; *series != NULL; series++)
    drv_spec_set (drv_document_add_analysis (batch, *series, spec)->spec, "y", *series, NULL);
  return drv_bundle_new (batch);
}

void
drv_bundle_free (DrvBundle *self)
{
  if (self == NULL)
    return;
  for (int i = 0; i < self->count; i++) {
    drv_result_unref (self->outcomes[i].result);
    g_clear_error (&self->outcomes[i].error);
  }
  g_free (self->outcomes);
  drv_document_free (self->document);
  g_free (self);
}

const DrvAnalysis *
drv_bundle_get_analysis (const DrvBundle *self, int index)
{
  return self->document->analyses->pdata[index];
}

static void
fit_one (gpointer data, int index, int worker)
{
  const Batch *batch = data;
  DrvBundle *self = batch->bundle;
  DrvOutcome *outcome = &self->outcomes[index];

  if (outcome->result == NULL && outcome->error == NULL &&
      !g_cancellable_is_cancelled (batch->cancellable))
    outcome->result = drv_fit (drv_bundle_get_analysis (self, index)->spec, self->document->dataset,
                               batch->cancellable, &outcome->error);
  g_atomic_int_inc (&self->n_done);
}

gboolean
drv_bundle_fit (DrvBundle *self, GCancellable *cancellable, GError **error)
{
  Batch batch = { self, cancellable };

  /* A few analyses do better one after another, each with all the cores to itself. */
  if (self->count > 2 * drv_parallel_get_workers ())
    drv_parallel_for (self->count, fit_one, &batch);
  else
    for (int i = 0; i < self->count; i++)
      fit_one (&batch, i, 0);
  return !g_cancellable_set_error_if_cancelled (cancellable, error);
}

GStrv
drv_bundle_list_candidates (const DrvDataset *dataset, const DrvSpec *spec)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (int i = 0; i < drv_dataset_get_n_variables (dataset); i++) {
    const char *name = drv_dataset_get_variable (dataset, i)->name;

    if (!g_strv_contains (drv_spec_get_list (spec, "x"), name) &&
        !g_strv_contains (drv_spec_get_list (spec, "z"), name))
      g_strv_builder_add (builder, name);
  }
  return g_strv_builder_end (builder);
}
