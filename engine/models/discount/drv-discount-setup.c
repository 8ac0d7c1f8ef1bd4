#include "models/discount/drv-discount.h"
#include "statespace/drv-blocks.h"

static int
add_output (DrvDlm *dlm, int first, int end, gboolean loaded)
{
  DrvDlmOutput output = { first, end, loaded };

  if (first == end)
    return -1;
  g_array_append_val (dlm->outputs, output);
  return (int) dlm->outputs->len - 1;
}

static gboolean
lay_out_states (DrvDiscount *self, GError **error)
{
  DrvDlm *dlm = &self->dlm;
  int *first = dlm->first;
  int n_seasonal = self->season.period > 0
                       ? drv_block_count_trig_states (self->season.period, self->season.n_harmonics)
                       : 0;

  first[DRV_DLM_SEASONAL] = drv_spec_is (self->job->spec, "slope", "none") ? 1 : 2;
  first[DRV_DLM_REGRESSION] = first[DRV_DLM_SEASONAL] + n_seasonal;
  dlm->n_states = first[DRV_DLM_N_BLOCKS] = first[DRV_DLM_REGRESSION] + self->sample->x.count;
  if (dlm->n_states > DRV_MAX_STATES)
    return drv_fail (error, n_seasonal > self->sample->x.count ? "harmonics" : "x",
                     _ ("This model has %d states, and the limit is %d. Use fewer harmonics or "
                        "regressors."),
                     dlm->n_states, DRV_MAX_STATES);

  add_output (dlm, 0, 1, FALSE);
  self->slope = add_output (dlm, 1, first[DRV_DLM_SEASONAL], FALSE);
  self->seasonal = add_output (dlm, first[DRV_DLM_SEASONAL], first[DRV_DLM_REGRESSION], TRUE);
  self->regression = add_output (dlm, first[DRV_DLM_REGRESSION], dlm->n_states, TRUE);
  self->first_coefficient = (int) dlm->outputs->len;
  for (int i = first[DRV_DLM_REGRESSION]; i < dlm->n_states; i++)
    add_output (dlm, i, i + 1, FALSE);
  return TRUE;
}

static void
fill_design (DrvDiscount *self)
{
  DrvDlm *dlm = &self->dlm;
  int waves = dlm->first[DRV_DLM_SEASONAL], regressors = dlm->first[DRV_DLM_REGRESSION];
  double period = self->season.period;

  dlm->design = drv_doubles_new ((gsize) (dlm->n + dlm->n_ahead) * dlm->n_states, 0);
  for (int t = 0; t < dlm->n + dlm->n_ahead; t++) {
    double *row = dlm->design + (gsize) t * dlm->n_states;

    row[0] = 1;
    for (int i = waves; i < regressors; i++) {
      int harmonic = (i - waves) / 2 + 1;
      double angle = 2 * G_PI * fmod ((double) harmonic * t, period) / period;

      row[i] = (i - waves) % 2 ? sin (angle) : cos (angle);
    }
    for (int i = regressors; i < dlm->n_states; i++)
      row[i] = self->sample->x.values[i - regressors][t];
  }
}

static void
read_settings (DrvDlm *dlm, const DrvSpec *spec)
{
  dlm->form = drv_spec_is (spec, "discount-form", "full")       ? DRV_DLM_FORM_FULL
              : drv_spec_is (spec, "discount-form", "diagonal") ? DRV_DLM_FORM_DIAGONAL
                                                                : DRV_DLM_FORM_BLOCK;
  dlm->concentrated = drv_spec_is (spec, "obs-variance", "concentrated");
  dlm->variance_discount =
      dlm->concentrated ? 1 : drv_spec_get_number (spec, "variance-discount", 1);
  dlm->burn_in = drv_spec_get_int (spec, "burn-in", dlm->n_states);
}

static gboolean
check_enough_scored (const DrvDiscount *self, GError **error)
{
  int needed = self->params->n_free + 1;

  return self->dlm.n_scored >= needed ||
         drv_fail (error, drv_spec_is_set (self->job->spec, "burn-in") ? "burn-in" : "y",
                   _ ("There are too few values: a burn-in of %d leaves %d, and this model needs "
                      "at least %d."),
                   self->dlm.burn_in, self->dlm.n_scored, needed);
}

gboolean
drv_discount_init (DrvDiscount *self, const DrvJob *job, DrvResult *result, GError **error)
{
  DrvDlm *dlm = &self->dlm;

  self->job = dlm->job = job;
  self->sample = drv_sample_new (job, DRV_SAMPLE_GAPS, result, error);
  if (self->sample == NULL || !drv_season_read (&self->season, job->spec, self->sample, error))
    return FALSE;
  self->events = drv_sample_read_events (self->sample, job, result, error);
  dlm->n = self->sample->n;
  dlm->n_ahead = self->sample->n_ahead;
  dlm->y = drv_doubles_dup (self->sample->y.values[0], dlm->n);
  dlm->events = g_array_new (FALSE, FALSE, sizeof (DrvDlmEvent));
  dlm->outputs = g_array_new (FALSE, FALSE, sizeof (DrvDlmOutput));
  if (self->events == NULL || !lay_out_states (self, error))
    return FALSE;
  read_settings (dlm, job->spec);
  if (dlm->variance_discount <= 0)
    return drv_fail (error, "variance-discount",
                     _ ("The discount factor %s must be above 0 and at most 1, not %s."),
                     "variance-discount", "0");
  if (!drv_discount_read_factors (self, result, error))
    return FALSE;
  dlm->prior_df = drv_spec_get_number (job->spec, "prior-df", 1);
  drv_dlm_prepare (dlm);
  if (!check_enough_scored (self, error))
    return FALSE;
  fill_design (self);
  return drv_discount_read_prior (self, error);
}

void
drv_discount_clear (DrvDiscount *self)
{
  drv_dlm_clear (&self->dlm);
  drv_params_free (self->params);
  g_clear_pointer (&self->events, g_ptr_array_unref);
  drv_sample_free (self->sample);
}
