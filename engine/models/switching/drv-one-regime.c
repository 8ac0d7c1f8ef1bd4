#include "models/switching/drv-one-regime.h"

#include "models/switching/drv-gram.h"
#include "numeric/drv-parallel.h"

#define MAX_STEPS 50
#define SIGNIFICANCE 0.05
/* Above the streams of the starts. */
#define FIRST_STREAM (G_GUINT64_CONSTANT (1) << 32)

typedef struct {
  const DrvSwitching *data;
  DrvOneRegime null;
  DrvRefit refit;
  double lr;
  int n_draws, n_done, n_fitted, n_above;
} Bootstrap;

/* The moments of a Gauss-Newton step from `coef`, which is γ followed by the autoregression. */
static void
linearise (const DrvSwitching *data, const double *coef, double *moments)
{
  int k = data->k, m = k + data->order;
  g_autofree double *row = drv_doubles_new (m, 0);

  for (int t = data->order; t < data->n; t++) {
    double error = data->y[t] - drv_basis_apply (&data->basis, t, coef);

    for (int j = 0; j < k; j++)
      row[j] = drv_basis_get_row (&data->basis, t)[j];
    for (int lag = 1; lag <= data->order; lag++) {
      row[k + lag - 1] = data->y[t - lag] - drv_basis_apply (&data->basis, t - lag, coef);
      error -= coef[k + lag - 1] * row[k + lag - 1];
      for (int j = 0; j < k; j++)
        row[j] -= coef[k + lag - 1] * drv_basis_get_row (&data->basis, t - lag)[j];
    }
    if (!isnan (error))
      drv_gram_add (moments, m, row, error, 1);
  }
}

DrvOneRegime
drv_one_regime_fit (const DrvSwitching *data)
{
  int m = data->k + data->order;
  g_autofree double *coef = drv_doubles_new (m, 0);
  g_autofree double *step = drv_doubles_new (m, 0);
  DrvOneRegime self = { .variance = INFINITY };
  double stride = 1;

  for (int i = 0; i < (data->order ? MAX_STEPS : 2) && !drv_job_is_cancelled (data->job); i++) {
    g_autofree double *moments = drv_doubles_new (drv_gram_size (m), 0);

    linearise (data, coef, moments);

    double variance = moments[drv_gram_size (m) - 1] / data->n_used;
    if (fabs (variance / self.variance - 1) < 1e-12)
      break;
    if (variance < self.variance) {
      self.variance = variance;
      for (int lag = 0; lag < data->order; lag++)
        self.ar[lag] = coef[data->k + lag];
      drv_gram_solve (moments, m, DRV_GRAM_SINGULAR, step);
      stride = 1;
    } else {
      stride = -fabs (stride) / 2;
    }
    for (int j = 0; j < m; j++)
      coef[j] += stride * step[j];
  }
  self.loglik = -data->n_used * (log (2 * G_PI * self.variance) + 1) / 2;
  return self;
}

/* The errors are normal, since resampled residuals would carry the regimes with them. Regressors,
 * gaps and the first values of an autoregression stay as they are (Hansen 1996). */
static void
draw_task (gpointer user_data, int task, int worker)
{
  Bootstrap *b = user_data;
  const DrvSwitching *data = b->data;

  if (drv_job_is_cancelled (data->job))
    return;

  g_autofree double *y = drv_doubles_dup (data->y, data->n);
  DrvRandom random = drv_random_make (drv_job_get_seed (data->job), FIRST_STREAM + task);
  DrvJob quiet = *data->job;
  DrvSwitching replica = *data;

  for (int t = data->order; t < data->n; t++) {
    if (!isnan (y[t]))
      y[t] = sqrt (b->null.variance) * drv_random_normal (&random);
    for (int lag = 1; lag <= data->order; lag++)
      y[t] += b->null.ar[lag - 1] * y[t - lag];
  }
  quiet.progress = NULL;
  replica.job = &quiet;
  replica.y = y;

  double lr = 2 * (b->refit (&replica) - drv_one_regime_fit (&replica).loglik);
  g_atomic_int_add (&b->n_fitted, isfinite (lr) != 0);
  g_atomic_int_add (&b->n_above, isfinite (lr) && lr >= b->lr);
  drv_job_report (data->job, _ ("Testing against one regime"),
                  (g_atomic_int_add (&b->n_done, 1) + 1.0) / b->n_draws);
}

static void
report_bootstrap (const Bootstrap *b, DrvResult *result)
{
  double p = (b->n_above + 1.0) / (b->n_fitted + 1);

  drv_result_add_stat (result, "lr_p", _ ("Bootstrap p-value against one regime"), p);
  drv_result_add_stat (result, "bootstrap_draws", _ ("Bootstrap draws"), b->n_fitted);
  if (p <= SIGNIFICANCE)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("One regime is not enough: the bootstrap p-value is %s."),
                         drv_number_display_p (p).text);
  else if (b->n_above == 0)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The bootstrap has too few draws for a test at the 5 per cent level."));
  else
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The regimes cannot be told apart from chance: the bootstrap p-value "
                            "against one regime is %s."),
                         drv_number_display_p (p).text);
}

static void
report_criterion (const Bootstrap *b, int n_extra, DrvResult *result)
{
  DrvNote *note =
      b->lr > n_extra * log (b->data->n_used)
          ? drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                                 _ ("BIC prefers these regimes to a single one."))
          : drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                                 _ ("The regimes cannot be told apart with confidence: BIC prefers "
                                    "a single one."));

  if (b->n_draws == 0)
    note->action = drv_action_new (_ ("Test by Bootstrap"), "bootstrap", "199", NULL);
}

gboolean
drv_one_regime_compare (const DrvSwitching *data,
                        double loglik,
                        int n_params,
                        DrvRefit refit,
                        DrvResult *result,
                        GError **error)
{
  Bootstrap b = { data, drv_one_regime_fit (data), refit,
                  .n_draws = drv_spec_get_int (data->job->spec, "bootstrap", 0) };
  int n_extra = n_params - (data->k + data->order + 1);

  b.lr = 2 * (loglik - b.null.loglik);
  if (fabs (b.lr) < 1e-10 * data->n)
    b.lr = 0;
  drv_report_likelihood (result, drv_switching_unscale (data, loglik), data->n_used, n_params);
  if (data->order > 0)
    drv_result_set_likelihood_basis (result, "conditional %d", data->order);
  drv_result_add_stat (result, "lr", _ ("Likelihood ratio against one regime"), b.lr);
  if (refit == NULL)
    return TRUE;

  if (b.n_draws > 0 && !drv_job_defer (data->job, result)) {
    drv_parallel_for (b.n_draws, draw_task, &b);
    report_bootstrap (&b, result);
  } else if (n_extra > 0) {
    report_criterion (&b, n_extra, result);
  }
  return drv_job_check (data->job, error);
}
