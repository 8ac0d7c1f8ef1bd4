/* Outliers and breaks from the auxiliary residuals (Harvey and Koopman 1992). */
#include <gsl/gsl_cdf.h>

#include "models/structural/drv-structural.h"

#define MAX_FOUND 30

/* About one false alarm in four series of this length, and never below 3. */
double
drv_structural_get_threshold (const DrvStructural *self)
{
  return fmax (3, gsl_cdf_ugaussian_Qinv (0.1 / self->sample->n_observed));
}

static gboolean
is_crowded (const DrvSuspect *suspects, int count, const DrvSuspect *candidate)
{
  for (int i = 0; i < count; i++)
    if (abs (suspects[i].row - candidate->row) <=
        (g_str_equal (candidate->kind, "pulse") && suspects[i].kind == candidate->kind ? 0 : 2))
      return TRUE;
  return FALSE;
}

int
drv_structural_find_suspects (const DrvStructural *self,
                              const DrvSmoothed *smoothed,
                              DrvSuspect *suspects,
                              int limit)
{
  const double *aux[] = { smoothed->irregulars[0].aux, self->has[DRV_PART_LEVEL]
                                                           ? smoothed->shocks[DRV_SHOCK_LEVEL].aux
                                                           : NULL };
  int n = self->sample->n, count = 0;

  for (; count < limit; count++) {
    DrvSuspect best = { NULL, 0, drv_structural_get_threshold (self) };

    for (int kind = 0; kind < 2 && aux[kind] != NULL; kind++) {
      /* A shift at the second or the last date is the same as an outlier. */
      for (int t = 2 * kind; t < n - kind; t++) {
        DrvSuspect candidate = { drv_intervention_regressor_kinds[kind].value, t, aux[kind][t] };

        if (fabs (candidate.t) > fabs (best.t) && !is_crowded (suspects, count, &candidate))
          best = candidate;
      }
    }
    if (best.kind == NULL)
      break;
    suspects[count] = best;
  }
  return count;
}

static gboolean
refit (const DrvStructural *self, DrvStructuralFit *fit, GError **error)
{
  g_auto (DrvStructuralFit) before = *fit;

  *fit = (DrvStructuralFit){ 0 };
  return drv_structural_estimate (self, before.estimate ? before.estimate->values : NULL, fit,
                                  error);
}

static int
find_weakest (const DrvStructural *self, const DrvStructuralFit *fit, int first)
{
  double smallest = drv_structural_get_threshold (self);
  int last = self->sample->n - 1, weakest = -1;

  for (int i = first; i < (int) self->terms->len; i++) {
    const DrvMoments *coefficient = &fit->smoothed->outputs[DRV_OUTPUT_FIRST_TERM + i].filtered;
    double t = fabs (coefficient->mean[last] / coefficient->se[last]);

    if (t < smallest) {
      smallest = t;
      weakest = i;
    }
  }
  return weakest;
}

/* One at a time, since each masks or mimics others; then those that later ones made needless go. */
gboolean
drv_structural_search (DrvStructural *self, DrvResult *result, GError **error)
{
  const DrvSample *sample = self->sample;
  g_auto (DrvStructuralFit) fit = { 0 };
  int first = (int) self->terms->len, weakest;
  int limit = CLAMP (sample->n_observed / 10, 1, MAX_FOUND);
  DrvSuspect suspect;

  if (!refit (self, &fit, error))
    return FALSE;
  for (int i = 0; i < limit && drv_structural_has_room (self, 1) &&
                  drv_structural_find_suspects (self, fit.smoothed, &suspect, 1);
       i++) {
    DrvEvent *event = drv_event_new (sample, suspect.kind, suspect.row);

    drv_terms_add_event (self->terms, self->job, self->sample, event);
    drv_event_free (event);
    if (!refit (self, &fit, error))
      return FALSE;
  }
  while ((weakest = find_weakest (self, &fit, first)) >= 0) {
    g_ptr_array_remove_index (self->terms, weakest);
    if (!refit (self, &fit, error))
      return FALSE;
  }

  g_autoptr (GStrvBuilder) edits = g_strv_builder_new ();
  g_autoptr (GString) found = g_string_new (NULL);
  const DrvOption *option = drv_model_find_option (result->model, "intervention");

  for (guint i = first; i < self->terms->len; i++) {
    const DrvTerm *term = self->terms->pdata[i];

    drv_result_add_marker (result, sample->ticks[term->row],
                           drv_option_get_choice_label (option, term->kind), -1);
    g_string_append_printf (found, "%s%s", found->len ? "; " : "", term->label);
    g_strv_builder_add_many (edits, "intervention", term->name, NULL);
  }
  if (found->len == 0) {
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The search found no outlier or break."));
    return TRUE;
  }

  DrvAction *keep = drv_action_new (_ ("Keep and Edit"), NULL);
  g_strv_builder_add_many (edits, "auto-interventions", "", NULL);
  g_strfreev (keep->edits);
  keep->edits = g_strv_builder_end (edits);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS, _ ("Found in the data: %s."),
                       found->str)
      ->action = keep;
  return TRUE;
}
