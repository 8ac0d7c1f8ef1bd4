/* Hamilton's filter, written once for one point and for a vector register of them (drv-lanes.h). */
#pragma once

#include <string.h>

#include "models/switching/drv-chain.h"
#include "numeric/drv-lanes.h"

#define DRV_CHAIN_MATRIX (DRV_MAX_CHAIN_REGIMES * DRV_MAX_CHAIN_REGIMES)
/* A state that is less likely than this is impossible. */
#define DRV_CHAIN_NEVER 1e-150

/* logliks[i] ← the standardised log-likelihood of the i-th of `count` points, at most one for each
 * lane. `scratch` has room for `size` + 3·n_states lanes. */
typedef void DrvChainKernel (const DrvChain *chain,
                             int count,
                             const double *points,
                             gpointer scratch,
                             double *logliks);

/* exp (x) for x ≤ 0, and zero where it would be too small to matter. */
static inline DrvLanes
drv_chain_exp (DrvLanes x)
{
#if DRV_LANES == 1
  return x < -350 ? 0 : exp (x);
#else
  /* x = k·log 2 + r. Adding 1.5·2⁵² rounds to the integer k, and leaves it in the lowest bits. */
  DrvLanes shifted = x * (1 / G_LN2) + 0x1.8p52, k = shifted - 0x1.8p52;
  DrvLanes r = x - k * 0x1.62e42feep-1 - k * 0x1.a39ef35793c76p-33, r2 = r * r, r4 = r2 * r2;
  DrvLanes low = (1 + r) + r2 * (1. / 2 + r * (1. / 6));
  DrvLanes middle = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
  DrvLanes high = (1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800));
  DrvLanes series = low + r4 * (middle + r4 * (high + r4 * (1. / 479001600)));
  DrvLanes power = (DrvLanes) ((((DrvLaneMask) shifted + 1023) & 0x3ff) << 52);

  return drv_lanes_select (x < -350, drv_lanes_all (0), series * power);
#endif
}

static inline DrvLanes
drv_chain_apply (const DrvBasis *basis, int t, const DrvLanes *gamma)
{
  const double *row = drv_basis_get_row (basis, t);
  DrvLanes sum = drv_lanes_all (0);

  for (int j = 0; j < basis->k; j++)
    sum += row[j] * gamma[j];
  return sum;
}

static inline void
drv_chain_find_odds (const DrvChain *chain, const DrvLanes *gammas, int t, DrvLanes *row)
{
  DrvLanes top = drv_lanes_all (-INFINITY), sum = drv_lanes_all (0);

  for (int j = 0; j < chain->count; j++) {
    row[j] = drv_chain_apply (&chain->regimes.data->z_basis, t, gammas + j * chain->width);
    top = drv_lanes_select (row[j] > top, row[j], top);
  }
  for (int j = 0; j < chain->count; j++)
    sum += row[j] = drv_chain_exp (row[j] - top);
  sum = 1 / sum;
  for (int j = 0; j < chain->count; j++)
    row[j] *= sum;
}

/* The count × count probabilities of the move into date t: from, to. */
static inline void
drv_chain_get_matrix (const DrvChain *chain, const DrvLanes *point, int t, DrvLanes *matrix)
{
  const DrvLanes *moves = point + chain->at_moves;
  int count = chain->count;

  for (int i = 0; i < count; i++) {
    if (chain->logistic && i < chain->n_rows)
      drv_chain_find_odds (chain, moves + i * count * chain->width, t, matrix + i * count);
    else
      for (int j = 0; j < count; j++)
        matrix[i * count + j] = i < chain->n_rows ? moves[i * count + j] : matrix[j];
  }
}

/* By state reduction, which never subtracts (Grassmann, Taksar and Heyman 1985). A trace of every
 * move makes the law unique where some regimes never meet. */
static inline void
drv_chain_find_ergodic (int count, const DrvLanes *matrix, DrvLanes *law)
{
  DrvLanes a[DRV_CHAIN_MATRIX], total = drv_lanes_all (1);

  for (int i = 0; i < count * count; i++)
    a[i] = matrix[i] + 1e-30;
  for (int last = count - 1; last > 0; last--) {
    DrvLanes leaving = drv_lanes_all (0);

    for (int j = 0; j < last; j++)
      leaving += a[last * count + j];
    for (int i = 0; i < last; i++) {
      a[i * count + last] /= leaving;
      for (int j = 0; j < last; j++)
        a[i * count + j] += a[i * count + last] * a[last * count + j];
    }
  }
  law[0] = total;
  for (int j = 1; j < count; j++) {
    law[j] = drv_lanes_all (0);
    for (int i = 0; i < j; i++)
      law[j] += law[i] * a[i * count + j];
    total += law[j];
  }
  for (int j = 0; j < count; j++)
    law[j] /= total;
}

static inline void
drv_chain_predict (const DrvChain *chain,
                   const DrvLanes *matrix,
                   const DrvLanes *now,
                   DrvLanes *next)
{
  int count = chain->count, n_kept = chain->n_states / count;

  for (int j = 0; j < count && chain->order == 0; j++) {
    DrvLanes sum = now[0] * matrix[j];

    for (int i = 1; i < count; i++)
      sum += now[i] * matrix[i * count + j];
    next[j] = sum;
  }
  for (int kept = 0, i = 0; kept < n_kept && chain->order > 0; kept++) {
    DrvLanes sum = now[kept];

    for (int oldest = 1; oldest < count; oldest++)
      sum += now[oldest * n_kept + kept];
    for (int j = 0; j < count; j++)
      next[kept * count + j] = sum * matrix[i * count + j];
    i = i + 1 < count ? i + 1 : 0;
  }
}

/* σε at date t in each state, built up one digit at a time. */
static inline void
drv_chain_find_errors (const DrvChain *chain, const DrvLanes *point, int t, DrvLanes *errors)
{
  const DrvSwitching *data = chain->regimes.data;
  int count = chain->count;

  errors[0] = drv_lanes_all (0);
  for (int lag = chain->order, length = 1; lag >= 0; lag--, length *= count) {
    DrvLanes terms[DRV_MAX_CHAIN_REGIMES];

    for (int h = 0; h < count; h++) {
      terms[h] = data->y[t - lag] - drv_chain_apply (&data->basis, t - lag, point + h * data->k);
      if (lag > 0)
        terms[h] *= -point[chain->at_ar + lag - 1];
    }
    for (int s = length - 1; s >= 0; s--) {
      DrvLanes older = errors[s];

      for (int h = 0; h < count; h++)
        errors[s * count + h] = older + terms[h];
    }
  }
}

/* The normal log-density in regime h is level[h] + curve[h]·error². */
typedef struct {
  DrvLanes level[DRV_MAX_CHAIN_REGIMES], curve[DRV_MAX_CHAIN_REGIMES];
} DrvChainDensity;

/* Bayes's rule. Densities are taken relative to the highest possible one, whose logarithm is added
 * to `loglik`, so no outlier can make them all vanish. Returns the rest of the likelihood. */
static inline DrvLanes
drv_chain_update (const DrvChain *chain,
                  const DrvChainDensity *density,
                  const DrvLanes *errors,
                  const DrvLanes *before,
                  DrvLanes *after,
                  DrvLanes *loglik)
{
  DrvLanes top = drv_lanes_all (-INFINITY), sum = drv_lanes_all (0);

  for (int s = 0; s < chain->n_states;) {
    for (int h = 0; h < chain->count; h++, s++) {
      after[s] = drv_lanes_select (before[s] > DRV_CHAIN_NEVER,
                                   density->level[h] + density->curve[h] * errors[s] * errors[s],
                                   drv_lanes_all (-INFINITY));
      top = drv_lanes_select (after[s] > top, after[s], top);
    }
  }
  for (int s = 0; s < chain->n_states; s++)
    sum += after[s] = before[s] * drv_chain_exp (after[s] - top);

  DrvLanes inverse = 1 / sum;
  for (int s = 0; s < chain->n_states; s++)
    after[s] *= inverse;
  *loglik += top;
  return sum;
}

static inline void
drv_chain_start (const DrvChain *chain,
                 const DrvLanes *point,
                 const DrvLanes *matrix,
                 DrvLanes *law)
{
  memset (law, 0, chain->n_states * sizeof (DrvLanes));
  if (chain->free_start)
    memcpy (law, point + chain->at_initial, chain->count * sizeof (DrvLanes));
  else
    drv_chain_find_ergodic (chain->count, matrix, law);
}

/* Returns the standardised log-likelihood. The states' probabilities before and after seeing date t
 * go to `predicted` and `filtered` at t·stride, so a stride of 0 keeps only the last. */
static inline DrvLanes
drv_chain_filter (const DrvChain *chain,
                  const DrvLanes *point,
                  DrvLanes *errors,
                  DrvLanes *predicted,
                  DrvLanes *filtered,
                  gsize stride)
{
  const DrvSwitching *data = chain->regimes.data;
  const DrvLanes *variances = point + chain->regimes.terms.size;
  DrvLanes matrix[DRV_CHAIN_MATRIX], loglik = drv_lanes_all (0), product = drv_lanes_all (1);
  DrvChainDensity density;

  for (int h = 0; h < chain->count; h++) {
    density.level[h] = -drv_lanes_log (2 * G_PI * variances[h]) / 2;
    density.curve[h] = -0.5 / variances[h];
  }
  for (int t = 0; t < data->n; t++) {
    DrvLanes *before = predicted + t * stride, *after = filtered + t * stride;

    if (t == 0 || chain->logistic)
      drv_chain_get_matrix (chain, point, t, matrix);
    if (t == 0)
      drv_chain_start (chain, point, matrix, before);
    else
      drv_chain_predict (chain, matrix, after - stride, before);
    if (t < chain->order || isnan (data->y[t])) {
      memcpy (after, before, chain->n_states * sizeof (DrvLanes));
      continue;
    }
    drv_chain_find_errors (chain, point, t, errors);
    product *= drv_chain_update (chain, &density, errors, before, after, &loglik);
    if (drv_lanes_any (product < DRV_CHAIN_NEVER)) {
      loglik += drv_lanes_log (product);
      product = drv_lanes_all (1);
    }
    if (t % 4096 == 4095 && drv_job_is_cancelled (data->job))
      break;
  }
  return loglik + drv_lanes_log (product);
}
