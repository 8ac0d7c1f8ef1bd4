#include "models/regression/drv-drift.h"

#include "statespace/drv-blocks.h"
#include "statespace/drv-simulate.h"

void
drv_drift_init (DrvDrift *self, const DrvRegression *regression)
{
  const DrvSample *sample = regression->sample;

  *self =
      (DrvDrift){ regression, .rho = -1, .anchors = g_array_new (FALSE, FALSE, sizeof (DrvAnchor)),
                  .series = g_ptr_array_new_with_free_func (g_free) };
  g_ptr_array_add (self->series,
                   drv_doubles_dup (sample->y.values[0], sample->n + sample->n_ahead));
  for (int j = 0; j < regression->k; j++) {
    self->variance[j] = self->phi[j] = -1;
    self->held[j] = regression->design->terms[j].held;
  }
}

void
drv_drift_clear (DrvDrift *self)
{
  g_clear_pointer (&self->anchors, g_array_unref);
  g_clear_pointer (&self->series, g_ptr_array_unref);
}

void
drv_drift_add_anchor (DrvDrift *self, const DrvAnchor *anchor)
{
  const DrvSample *sample = self->regression->sample;
  double *series = drv_doubles_new (sample->n + sample->n_ahead, NAN);

  series[anchor->row] = anchor->mean;
  g_array_append_vals (self->anchors, anchor, 1);
  g_ptr_array_add (self->series, series);
}

static void
add_departure (const DrvDrift *self, const double *values, int j, DrvSsm *ssm)
{
  double phi = values[self->phi[j]], variance = values[self->variance[j]];
  int state = drv_ssm_add_states (ssm, 1, FALSE);

  drv_ssm_set_path (ssm, DRV_SSM_Z, 0, state, 1, self->regression->sample->x.values[j]);
  drv_ssm_set (ssm, DRV_SSM_T, state, state, phi);
  drv_ssm_set (ssm, DRV_SSM_Q, state, state, variance);
  drv_ssm_set (ssm, DRV_SSM_P1, state, state, variance / (1 - phi * phi));
}

static void
add_states (const DrvDrift *self, const double *values, DrvSsm *ssm)
{
  const DrvRegression *regression = self->regression;

  for (int j = 0; j < regression->k; j++) {
    drv_ssm_add_states (ssm, 1, isnan (self->held[j]));
    drv_ssm_set_path (
        ssm, DRV_SSM_Z, 0, j, 1,
        drv_regression_is_intercept (regression, j) ? NULL : regression->sample->x.values[j]);
    drv_ssm_set (ssm, DRV_SSM_T, j, j, 1);
    if (!isnan (self->held[j]))
      drv_ssm_set (ssm, DRV_SSM_A1, j, 0, self->held[j]);
    if (self->variance[j] >= 0 && self->phi[j] < 0)
      drv_ssm_set (ssm, DRV_SSM_Q, j, j, values[self->variance[j]]);
  }
  for (int j = 0; j < regression->k; j++)
    if (self->phi[j] >= 0)
      add_departure (self, values, j, ssm);
  if (self->rho >= 0)
    drv_block_add_autoregression (ssm, values + self->rho, 1, values[self->irregular]);
  else
    drv_ssm_set (ssm, DRV_SSM_H, 0, 0, values[self->irregular]);
}

static void
build (gconstpointer data, const double *values, DrvSsm *ssm)
{
  const DrvDrift *self = data;

  add_states (self, values, ssm);
  for (guint a = 0; a < self->anchors->len; a++) {
    const DrvAnchor *anchor = &g_array_index (self->anchors, DrvAnchor, a);

    drv_ssm_set (ssm, DRV_SSM_H, a + 1, 0, anchor->variance);
    for (int j = 0; j < self->regression->k; j++)
      if (anchor->weight[j] != 0)
        drv_ssm_set (ssm, DRV_SSM_Z, a + 1, j, anchor->weight[j]);
  }
}

DrvSsmModel
drv_drift_get_model (const DrvDrift *self, int n_params)
{
  return (DrvSsmModel){ .build = build,
                        .data = self,
                        .n_params = n_params,
                        .y = (const double *const *) self->series->pdata,
                        .n_series = self->series->len,
                        .n = self->regression->n,
                        .job = self->regression->job };
}

static void
add_outputs (const DrvDrift *self, DrvSsm *ssm)
{
  int k = self->regression->k;

  for (int j = 0, departure = k; j < k; j++) {
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, j, j, 1);
    if (self->phi[j] < 0)
      continue;
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, j, departure++, 1);
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, k + j, j, 1);
  }
}

DrvSmoothed *
drv_drift_smooth (const DrvDrift *self, const double *values, GError **error)
{
  const DrvSample *sample = self->regression->sample;
  g_autoptr (DrvSsm) ssm = drv_ssm_new ((const double *const *) self->series->pdata,
                                        self->series->len, sample->n + sample->n_ahead);

  build (self, values, ssm);
  add_outputs (self, ssm);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, self->regression->job, error);
  if (smoothed == NULL)
    return NULL;
  if (smoothed->failed >= 0)
    drv_set_error (error, "fix",
                   _ ("With these variances the model leaves no room for error at %s."),
                   drv_date_display (sample->frequency, sample->ticks[smoothed->failed]).text);
  else if (smoothed->unseen >= 0)
    drv_set_error (error, "x",
                   _ ("“%s” is collinear with the other terms: they already explain it exactly. "
                      "Remove it, or one of them."),
                   sample->x.names[smoothed->unseen]);
  else
    return g_steal_pointer (&smoothed);
  return NULL;
}

void
drv_drift_report_simulation (const DrvDrift *self,
                             const double *values,
                             const DrvSmoothed *smoothed)
{
  const DrvRegression *regression = self->regression;

  if (!drv_spec_get_flag (regression->job->spec, "simulate"))
    return;

  g_autoptr (DrvSsm) ssm = drv_ssm_new (NULL, 1, regression->n);
  DrvRandom random = drv_random_make (drv_job_get_seed (regression->job), 1);

  add_states (self, values, ssm);
  add_outputs (self, ssm);
  for (int j = 0; j < regression->k; j++)
    if (isnan (self->held[j]))
      drv_ssm_set (ssm, DRV_SSM_A1, j, 0,
                   smoothed->outputs[self->phi[j] < 0 ? j : regression->k + j].smoothed.mean[0]);

  g_autofree double *drawn = drv_ssm_simulate (ssm, NULL, &random);
  drv_regression_report_drawn (regression, drawn, regression->n);
}
