#include "models/switching/drv-regimes-report.h"
#include "models/switching/drv-split.h"
#include "numeric/drv-dense.h"

gboolean
drv_split_check (const DrvSplit *self, GError **error)
{
  const DrvSwitching *data = self->sequence->data;

  if (isfinite (self->loglik))
    return TRUE;
  if (self->still_regressor != NULL) {
    drv_set_error (error, "x",
                   _ ("However the sample is split, “%s” is constant within a regime, or collinear "
                      "there with the other terms. Make it common to the regimes, or remove it."),
                   self->still_regressor);
    drv_error_offer (error, drv_switching_offer_common (self->still_regressor));
  } else if (self->exact_fit) {
    drv_set_error (error, "variance",
                   _ ("However the sample is split, a regime fits “%s” exactly and has no "
                      "variance. Try one variance, or larger regimes."),
                   data->sample->y.names[0]);
    drv_error_offer (error, drv_switching_offer_common_variance (data));
  } else {
    drv_set_error (error, "trim",
                   _ ("No split leaves %d values in every regime and can be fitted. Allow smaller "
                      "regimes, or use fewer regressors."),
                   self->sequence->shortest);
  }
  return FALSE;
}

/* Given the split, the information matrix is X′Ω⁻¹X for θ and n/2σ⁴ for a variance. */
static DrvEstimate *
find_estimate (const DrvSplit *self)
{
  const DrvRegimes *regimes = &self->regimes;
  int m = regimes->terms.n_free, count = regimes->inner->count;
  DrvEstimate *estimate = g_new0 (DrvEstimate, 1);
  double *matrix = drv_doubles_new ((gsize) count * count, 0);

  *estimate = (DrvEstimate){ count,
                             self->loglik,
                             drv_doubles_dup (self->inner, count),
                             drv_doubles_new (count, NAN),
                             matrix,
                             g_new0 (gboolean, count + 1),
                             .converged = TRUE };
  if (count == 0)
    return estimate;

  drv_regimes_pool (regimes, self->moments, self->laws + regimes->terms.size, self->pooled);
  for (int i = 0; i < m; i++)
    for (int j = i; j < m; j++)
      matrix[j * count + i] = self->pooled[i * (m + 1) + j];
  for (int h = 0; h < regimes->count; h++) {
    int slot = regimes->variances[h].slot, length = drv_split_get_length (self, h);

    if (slot >= 0)
      matrix[slot * (count + 1)] += length / (2 * self->inner[slot] * self->inner[slot]);
  }

  estimate->singular = !drv_dense_invert (matrix, count);
  for (int i = 0; i < count && !estimate->singular; i++)
    estimate->se[i] = sqrt (matrix[i * (count + 1)]);
  return estimate;
}

static void
publish (gconstpointer regimes, const double *inner, double *shown)
{
  drv_regimes_publish (regimes, inner, shown);
}

static void
warn_of_skipped_splits (const DrvSplit *self, DrvResult *result)
{
  if (self->still_regressor != NULL)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("Some splits were left out, because “%s” would be constant within a "
                            "regime."),
                         self->still_regressor)
        ->action = drv_switching_offer_common (self->still_regressor);
  if (self->exact_fit)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("Some splits were left out, because a regime would fit exactly and "
                            "have no variance."));
}

static void
warn_of_thin_regimes (const DrvSplit *self, DrvResult *result)
{
  const DrvRegimes *regimes = &self->regimes;
  const double *variances = self->laws + regimes->terms.size;
  double average = 0;

  for (int h = 0; h < regimes->count; h++)
    average += variances[h] * drv_split_get_length (self, h) / self->sequence->n;
  for (int h = 0; h < regimes->count && !regimes->data->common_variance; h++)
    if (drv_regimes_judge (regimes, drv_split_get_length (self, h), variances[h] / average))
      drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                           _ ("Regime %d has only %d values, so its variance may be an accident of "
                              "theirs."),
                           h + 1, drv_split_get_length (self, h))
          ->action = drv_switching_offer_common_variance (regimes->data);
}

DrvChart *
drv_split_report (const DrvSplit *self,
                  const int *membership,
                  DrvRegimeStyle style,
                  DrvResult *result)
{
  const DrvRegimes *regimes = &self->regimes;
  int n = regimes->data->n, n_rows = n + regimes->data->sample->n_ahead;
  g_autoptr (DrvEstimate) estimate = find_estimate (self);
  g_autofree double *probs = drv_doubles_new ((gsize) regimes->count * n, 0);
  g_autofree double *mean = drv_doubles_new (n_rows, 0), *sd = drv_doubles_new (n_rows, 0);

  for (int t = 0; t < n_rows; t++) {
    mean[t] = drv_regimes_get_mean (regimes, self->laws, membership[t], t);
    sd[t] = drv_regimes_get_sd (regimes, self->laws, membership[t]);
    if (t < n)
      probs[(gsize) membership[t] * n + t] = 1;
  }
  drv_regimes_report_params (regimes, estimate, publish, regimes, result);
  warn_of_skipped_splits (self, result);
  warn_of_thin_regimes (self, result);

  DrvChart *chart = drv_regimes_report_path (regimes, self->laws, probs, style, result);
  drv_regimes_report_normal (regimes, &(DrvMoments){ mean, sd }, chart);
  return chart;
}

/* The likelihood ratio for the place of a split has the limiting law (1 − exp (−x/2))² (Siegmund
 * 1988; Hansen 2000). */
static double
get_cutoff (const DrvSplit *self, double confidence)
{
  return drv_switching_unscale (self->sequence->data, self->loglik) + log1p (-sqrt (confidence));
}

double *
drv_split_profile (DrvSplit *self, int regime, double confidence, int interval[2])
{
  double *profile = drv_doubles_new (self->sequence->n, NAN);
  double cutoff = get_cutoff (self, confidence);
  int end = self->ends[regime];

  drv_split_slide (self, regime, profile, NULL);
  self->ends[regime] = end;
  drv_split_place (self, self->ends);
  interval[0] = interval[1] = end - 1;
  for (int place = 0; place < self->sequence->n; place++) {
    profile[place] = drv_switching_unscale (self->sequence->data, profile[place]);
    if (profile[place] >= cutoff) {
      interval[0] = MIN (interval[0], place);
      interval[1] = MAX (interval[1], place);
    }
  }
  return profile;
}

void
drv_split_add_cutoff (const DrvSplit *self, DrvPanel *panel)
{
  double confidence = panel->result->confidence;
  g_autofree char *label = g_strdup_printf (_ ("%g%% interval, above this line"), 100 * confidence);

  drv_panel_add_rule (panel, DRV_LAYER_RULE, get_cutoff (self, confidence), DRV_COLOUR_GUIDE,
                      label);
}
