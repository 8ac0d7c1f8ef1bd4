/* Fitted values, forecasts, the gaps' estimates and simulation, with β taken as known. */
#include "models/arima/drv-arima.h"
#include "models/arima/drv-arma-step.h"
#include "statespace/drv-blocks.h"
#include "statespace/drv-simulate.h"

/* The quick forecasts take time that grows with the square of the horizon. */
#define LONG_HORIZON 500

static double *
sum_effects (const DrvArimaFit *fit, int length)
{
  const DrvArimaDesign *design = fit->likelihood.design;
  double *effect = drv_doubles_new (length, 0);

  for (guint i = 0, n_free = 0; i < design->terms->len; i++) {
    const DrvTerm *term = design->terms->pdata[i];
    double coefficient = isnan (term->held) ? fit->beta[n_free++] : term->held;

    for (int t = 0; t < length; t++)
      effect[t] += coefficient * term->values[t];
  }
  return effect;
}

/* Adds what this step's error, which is yet to come, does to the variance of `count` forecasts. */
static void
spread_error (const DrvArma *arma,
              const DrvArimaOrders *orders,
              int count,
              double *response,
              double *variances)
{
  response[0] = 1;
  for (int h = 1; h < count; h++)
    response[h] =
        h <= arma->r ? arma->gain[h - 1] / arma->variance : drv_arma_extend (arma, response + h);
  drv_arima_integrate (orders, response, count);
  for (int h = 0; h < count; h++)
    variances[h] += arma->variance * response[h] * response[h];
}

/* Rounding has swamped the variance of the shocks, as it does where the series has next to none. */
static gboolean
refuse_unit_root (GError **error)
{
  return drv_fail (error, "order",
                   _ ("The autoregression is too near a unit root to forecast with. Take one more "
                      "difference."));
}

/* For a sample without gaps. Beyond it, `u` is continued by its forecasts. */
static gboolean
predict_quickly (const DrvArimaFit *fit,
                 double *u,
                 int n,
                 int length,
                 DrvMoments *out,
                 GError **error)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  const DrvArmaData *data = &fit->likelihood.design->data;
  g_autofree double *memory = drv_doubles_new (drv_arma_get_size (orders), 0);
  g_autofree double *state = drv_doubles_new (drv_arima_orders_count_states (orders) + 1, 0);
  g_autofree double *response = drv_doubles_new (length - n, 0);
  g_autofree double *variances = drv_doubles_new (length, 0);
  DrvArma arma;

  drv_arma_init (&arma, orders, memory);
  drv_arma_start (&arma, orders, fit->estimate->values);
  for (int t = data->n_lost; t < length; t++) {
    if (!(arma.variance > 0.9))
      return refuse_unit_root (error);
    out->mean[t] = state[0];
    for (int k = 1; k <= data->n_lost; k++)
      out->mean[t] -= data->difference[k] * u[t - k];
    if (t < n) {
      variances[t] = arma.variance;
    } else {
      u[t] = out->mean[t];
      spread_error (&arma, orders, length - t, response, variances + t);
    }
    out->se[t] = sqrt (fit->sigma2 * variances[t]);
    drv_arma_advance (&arma, state, (u[t] - out->mean[t]) / arma.variance, 1 / arma.variance);
  }
  return TRUE;
}

static gboolean
predict_generally (const DrvArimaFit *fit,
                   const double *u,
                   int length,
                   DrvArimaPaths *paths,
                   GError **error)
{
  const DrvArima *model = fit->likelihood.design->model;
  const DrvSample *sample = model->sample;
  g_autoptr (DrvSsm) ssm = drv_ssm_new (&u, 1, length);

  drv_arima_build (&fit->likelihood.orders, fit->estimate->values, fit->sigma2, ssm);
  drv_block_show (ssm, (DrvBlock){ 0, ssm->n_states }, 0);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, model->job, error);
  if (smoothed == NULL)
    return FALSE;
  if (smoothed->failed >= 0)
    return refuse_unit_root (error);
  memcpy (paths->forecasts.mean, smoothed->forecasts->mean, length * sizeof (double));
  memcpy (paths->forecasts.se, smoothed->forecasts->se, length * sizeof (double));
  if (sample->n_observed == sample->n)
    return TRUE;

  paths->interpolated.mean = drv_doubles_dup (sample->y.values[0], sample->n);
  paths->interpolated.se = drv_doubles_new (sample->n, 0);
  for (int t = 0; t < sample->n; t++) {
    if (!isnan (u[t]))
      continue;
    paths->interpolated.mean[t] = smoothed->outputs[0].smoothed.mean[t] + paths->effect[t];
    paths->interpolated.se[t] = smoothed->outputs[0].smoothed.se[t];
  }
  return TRUE;
}

static double *
subtract_effect (const DrvSample *sample, const double *effect)
{
  double *u = drv_doubles_dup (sample->y.values[0], sample->n + sample->n_ahead);

  for (int t = 0; t < sample->n; t++)
    u[t] -= effect[t];
  return u;
}

gboolean
drv_arima_predict (const DrvArimaFit *fit, DrvArimaPaths *paths, GError **error)
{
  const DrvSample *sample = fit->likelihood.design->model->sample;
  int length = sample->n + sample->n_ahead;

  paths->effect = sum_effects (fit, length);
  paths->forecasts = (DrvMoments){ drv_doubles_new (length, NAN), drv_doubles_new (length, NAN) };

  g_autofree double *u = subtract_effect (sample, paths->effect);
  gboolean quick = sample->n_observed == sample->n && sample->n_ahead <= LONG_HORIZON;

  if (quick ? !predict_quickly (fit, u, sample->n, length, &paths->forecasts, error)
            : !predict_generally (fit, u, length, paths, error))
    return FALSE;
  for (int t = 0; t < length; t++)
    paths->forecasts.mean[t] += paths->effect[t];
  return TRUE;
}

double *
drv_arima_simulate (const DrvArimaFit *fit, const DrvArimaPaths *paths, GError **error)
{
  const DrvArima *model = fit->likelihood.design->model;
  g_autofree double *u = subtract_effect (model->sample, paths->effect);
  g_autoptr (DrvSsm) ssm = drv_ssm_new ((const double *const *) &u, 1, model->sample->n);
  DrvRandom random = drv_random_make (drv_job_get_seed (model->job), 1);

  drv_arima_build (&fit->likelihood.orders, fit->estimate->values, fit->sigma2, ssm);

  g_autofree double *start = drv_ssm_smooth_start (ssm, model->job, error);
  if (start == NULL)
    return NULL;

  double *drawn = drv_ssm_simulate (ssm, start, &random);
  for (int t = 0; t < ssm->n; t++)
    drawn[t] += paths->effect[t];
  return drawn;
}

void
drv_arima_paths_clear (DrvArimaPaths *paths)
{
  g_free (paths->effect);
  g_free (paths->forecasts.mean);
  g_free (paths->forecasts.se);
  g_free (paths->interpolated.mean);
  g_free (paths->interpolated.se);
}
