#include "statespace/drv-blocks.h"

#include <math.h>
#include <string.h>

#include "numeric/drv-polynomial.h"

static DrvBlock
add_block (DrvSsm *ssm, int count, gboolean diffuse)
{
  return (DrvBlock){ drv_ssm_add_states (ssm, count, diffuse), count };
}

/* An observed state with a disturbance. */
static void
set_leading (DrvSsm *ssm, int state, double variance, const double *loading)
{
  drv_ssm_set_path (ssm, DRV_SSM_Z, 0, state, 1, loading);
  drv_ssm_set (ssm, DRV_SSM_Q, state, state, variance);
}

static void
set_rotation (DrvSsm *ssm, int first, double angle, double damping, double variance)
{
  double c = damping * cos (angle), s = damping * sin (angle);

  set_leading (ssm, first, variance, NULL);
  drv_ssm_set (ssm, DRV_SSM_Q, first + 1, first + 1, variance);
  drv_ssm_set (ssm, DRV_SSM_T, first, first, c);
  drv_ssm_set (ssm, DRV_SSM_T, first, first + 1, s);
  drv_ssm_set (ssm, DRV_SSM_T, first + 1, first, -s);
  drv_ssm_set (ssm, DRV_SSM_T, first + 1, first + 1, c);
}

/* The first state is Σ φₖ·(state k), or with no φ minus their sum; the others are its lags. */
static void
set_companion (DrvSsm *ssm, DrvBlock block, const double *phi, double variance)
{
  set_leading (ssm, block.first, variance, NULL);
  for (int k = 0; k < block.count; k++)
    drv_ssm_set (ssm, DRV_SSM_T, block.first, block.first + k, phi ? phi[k] : -1);
  for (int k = 1; k < block.count; k++)
    drv_ssm_set (ssm, DRV_SSM_T, block.first + k, block.first + k - 1, 1);
}

DrvBlock
drv_block_add_walk (DrvSsm *ssm, double variance, const double *loading)
{
  DrvBlock block = add_block (ssm, 1, TRUE);

  set_leading (ssm, block.first, variance, loading);
  drv_ssm_set (ssm, DRV_SSM_T, block.first, block.first, 1);
  return block;
}

DrvBlock
drv_block_add_trend (DrvSsm *ssm, double level_variance, double slope_variance)
{
  int level = drv_block_add_walk (ssm, level_variance, NULL).first;
  int slope = drv_ssm_add_states (ssm, 1, TRUE);

  drv_ssm_set (ssm, DRV_SSM_T, level, slope, 1);
  drv_ssm_set (ssm, DRV_SSM_T, slope, slope, 1);
  drv_ssm_set (ssm, DRV_SSM_Q, slope, slope, slope_variance);
  return (DrvBlock){ level, 2 };
}

int
drv_block_count_trig_states (double period, int n_harmonics)
{
  return 2 * n_harmonics - (2 * n_harmonics == period);
}

DrvBlock
drv_block_add_trig_seasonal (DrvSsm *ssm, double period, int n_harmonics, double variance)
{
  DrvBlock block = add_block (ssm, drv_block_count_trig_states (period, n_harmonics), TRUE);

  for (int j = 1; j <= n_harmonics; j++) {
    int state = block.first + 2 * (j - 1);

    if (2 * j == period)
      set_companion (ssm, (DrvBlock){ state, 1 }, NULL, variance);
    else
      set_rotation (ssm, state, 2 * G_PI * j / period, 1, variance);
  }
  return block;
}

DrvBlock
drv_block_add_dummy_seasonal (DrvSsm *ssm, int period, double variance)
{
  DrvBlock block = add_block (ssm, period - 1, TRUE);

  set_companion (ssm, block, NULL, variance);
  return block;
}

DrvBlock
drv_block_add_cycle (DrvSsm *ssm, double period, double damping, double variance)
{
  DrvBlock block = add_block (ssm, 2, FALSE);

  set_rotation (ssm, block.first, 2 * G_PI / period, damping, variance);
  for (int i = block.first; i < block.first + 2; i++)
    drv_ssm_set (ssm, DRV_SSM_P1, i, i, variance / (1 - damping * damping));
  return block;
}

/* The start's covariances are the autocovariances, from the Durbin-Levinson recursion run forwards.
 */
DrvBlock
drv_block_add_autoregression (DrvSsm *ssm, const double *phi, int order, double variance)
{
  DrvBlock block = add_block (ssm, order, FALSE);
  double partials[DRV_MAX_STATES], shorter[DRV_MAX_STATES], covariances[DRV_MAX_STATES];

  set_companion (ssm, block, phi, variance);
  memcpy (partials, phi, order * sizeof (double));
  covariances[0] = drv_polynomial_to_partials (partials, order) ? variance : NAN;
  for (int k = 0; k < order; k++)
    covariances[0] /= 1 - partials[k] * partials[k];
  for (int k = 1; k < order; k++) {
    memcpy (shorter, partials, k * sizeof (double));
    drv_polynomial_from_partials (shorter, k);
    covariances[k] = 0;
    for (int j = 0; j < k; j++)
      covariances[k] += shorter[j] * covariances[k - 1 - j];
  }
  for (int i = 0; i < order; i++)
    for (int j = 0; j <= i; j++)
      drv_ssm_set (ssm, DRV_SSM_P1, block.first + i, block.first + j, covariances[i - j]);
  return block;
}

void
drv_block_show (DrvSsm *ssm, DrvBlock block, int output)
{
  const DrvEntries *z = &ssm->parts[DRV_SSM_Z];

  for (const DrvEntry *e = z->entries; e < z->entries + z->count; e++)
    if (e->row == 0 && e->column >= block.first && e->column < block.first + block.count)
      drv_ssm_set_path (ssm, DRV_SSM_OUTPUT, output, e->column, e->value, e->path);
}
