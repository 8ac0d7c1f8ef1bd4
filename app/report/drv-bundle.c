#include "report/drv-bundle.h"

#include "explain/drv-compare.h"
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
drv_bundle_new_with_known (DrvDocument *document, DrvFitter *fitter)
{
  DrvBundle *self = drv_bundle_new (document);

  for (int i = 0; i < self->count; i++) {
    const DrvResult *known = drv_fitter_get_fresh (fitter, drv_bundle_get_analysis (self, i)->id);

    self->outcomes[i].result = known ? drv_result_ref (known) : NULL;
  }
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
  drv_result_unref (self->comparison);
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

/* Numbered, since two analyses may well have the same title. */
gboolean
drv_bundle_compare (DrvBundle *self, gboolean draft, GCancellable *cancellable, GError **error)
{
  g_autofree DrvContender *contenders = g_new (DrvContender, self->count + 1);
  g_autoptr (GPtrArray) titles = g_ptr_array_new_with_free_func (g_free);

  for (int i = 0; i < self->count; i++) {
    const DrvAnalysis *analysis = drv_bundle_get_analysis (self, i);
    char *title;

    if (self->outcomes[i].result == NULL)
      continue;
    title = g_strdup_printf ("%d. %s", i + 1,
                             analysis->name ? analysis->name
                                            : _ (drv_spec_get_model (analysis->spec)->label));
    contenders[titles->len] = (DrvContender){ title, analysis->spec, self->outcomes[i].result };
    g_ptr_array_add (titles, title);
  }
  drv_result_unref (self->comparison);
  self->comparison =
      drv_compare (contenders, (int) titles->len,
                   &(DrvJob){ NULL, self->document->dataset, cancellable, draft }, error);
  return self->comparison != NULL;
}
