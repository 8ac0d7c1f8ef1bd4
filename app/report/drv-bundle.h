/* Analyses with their results, ready to be written out from any thread. */
#pragma once

#include "core/drv-result.h"
#include "project/drv-fitter.h"

typedef struct {
  DrvResult *result;
  GError *error; /* if there is no result */
} DrvOutcome;

typedef struct {
  DrvDocument *document; /* its analyses are the ones reported */
  int count;
  DrvOutcome *outcomes;  /* one for each */
  DrvResult *comparison; /* optional */
  int n_done;            /* atomic: read it for progress */
} DrvBundle;

/* Takes the document over. A result that is already known may be put in its outcome. */
DrvBundle *drv_bundle_new (DrvDocument *document);
/* The same, with the results that a fitter already has. Main thread only. */
DrvBundle *drv_bundle_new_with_known (DrvDocument *document, DrvFitter *fitter);
/* One analysis for each series: the spec, with that series as its y. */
DrvBundle *drv_bundle_new_for_each (const DrvDocument *document,
                                    const DrvSpec *spec,
                                    const char *const *series);
/* Every series that the spec does not already use as a regressor. */
GStrv drv_bundle_list_candidates (const DrvDataset *dataset, const DrvSpec *spec);
void drv_bundle_free (DrvBundle *self);

/* Fits whatever has no outcome yet, on all cores. One that fails does not stop the rest, so this
 * fails only when cancelled. */
gboolean drv_bundle_fit (DrvBundle *self, GCancellable *cancellable, GError **error);
/* Sets the comparison of those that have a result. A draft leaves out the forecast trials. */
gboolean
drv_bundle_compare (DrvBundle *self, gboolean draft, GCancellable *cancellable, GError **error);
const DrvAnalysis *drv_bundle_get_analysis (const DrvBundle *self, int index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvBundle, drv_bundle_free)
