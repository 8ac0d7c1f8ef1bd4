/* An ARMA process with Var (ε) = 1 and one step of its Kalman filter, shared by the likelihood (on
 * vector lanes) and the forecasts (on plain doubles).
 *
 * The state holds the predictions of the next r values. Since it starts from its unconditional law,
 * its variance changes by a matrix of rank one at each step, and the gain follows from the
 * Chandrasekhar recursions in O(r) (Morf, Sidhu and Kailath 1974; Mélard 1984). */
#pragma once

#include <string.h>

#include "models/arima/drv-arma.h"
#include "numeric/drv-lanes.h"
#include "statespace/drv-ssm.h"

/* The recursions carry an error of about 1e-16 times the process's variance to the end, so beyond
 * this variance the autoregression counts as not stationary. */
#define DRV_ARMA_LARGEST_VARIANCE 1e12
/* Of a state's length, that a DrvArma works in. */
#define DRV_ARMA_ARRAYS 8

typedef struct {
  int p, q, r;
  int n_lags;
  int lags[DRV_MAX_STATES]; /* those at which `ar` can differ from zero */
  DrvLanes *ar, *ma;        /* φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ), from B⁰ */
  DrvLanes *covariances;    /* γ₀…γᵣ */
  DrvLanes *gain;           /* K: the covariances of this step's error with the next r values */
  DrvLanes *change;         /* L: the state's variance is about to fall by L·L′/F */
  DrvLanes *spare;
  DrvLanes variance; /* F, of this step's error */
} DrvArma;

/* How many DrvLanes drv_arma_init() needs. */
static inline int
drv_arma_get_size (const DrvArimaOrders *orders)
{
  return DRV_ARMA_ARRAYS * (drv_arima_orders_count_states (orders) + 1);
}

static inline void
drv_arma_init (DrvArma *self, const DrvArimaOrders *orders, DrvLanes *memory)
{
  int stride = drv_arima_orders_count_states (orders) + 1;

  self->p = drv_arima_orders_get_degree (orders, DRV_ARMA_AR);
  self->q = drv_arima_orders_get_degree (orders, DRV_ARMA_MA);
  self->r = MAX (MAX (self->p, self->q), 1);
  self->ar = memory;
  self->ma = self->ar + stride;
  self->covariances = self->ma + stride;
  self->gain = self->covariances + stride;
  self->change = self->gain + stride;
  self->spare = self->change + stride;
  self->n_lags = 0;
  for (int lag = self->p; lag > 0; lag--)
    if (lag % orders->period <= orders->order[DRV_ARMA_AR])
      self->lags[self->n_lags++] = lag;
}

/* The value at x that the autoregression gives from those before it. */
static inline DrvLanes
drv_arma_extend (const DrvArma *self, const DrvLanes *x)
{
  DrvLanes sum = { 0 };

  for (int i = 0; i < self->n_lags; i++)
    sum -= self->ar[self->lags[i]] * x[-self->lags[i]];
  return sum;
}

static inline void
drv_arma_multiply_out (const DrvArimaOrders *orders,
                       DrvArmaPart part,
                       const DrvLanes *values,
                       DrvLanes *product)
{
  DrvArmaPart seasonal_part = part + DRV_ARMA_SEASONAL_AR;
  const DrvLanes *regular = values + drv_arima_orders_find (orders, part);
  const DrvLanes *seasonal = values + drv_arima_orders_find (orders, seasonal_part);
  double sign = part == DRV_ARMA_AR ? -1 : 1;

  memset (product, 0, (drv_arima_orders_get_degree (orders, part) + 1) * sizeof (DrvLanes));
  for (int j = 0; j <= orders->order[seasonal_part]; j++) {
    DrvLanes factor = j > 0 ? sign * seasonal[j - 1] : drv_lanes_all (1);

    product[j * orders->period] += factor;
    for (int i = 1; i <= orders->order[part]; i++)
      product[j * orders->period + i] += factor * sign * regular[i - 1];
  }
}

/* Lags 0…count − 1 of the autoregression alone. Durbin-Levinson backwards gives the partial
 * autocorrelations, and forwards the covariances; NAN if it is not stationary. */
static inline void
drv_arma_find_ar_covariances (const DrvArma *self, int count, DrvLanes *phi, DrvLanes *out)
{
  DrvLanes variance = drv_lanes_all (1);

  for (int k = 1; k <= self->p; k++)
    phi[k] = -self->ar[k];
  for (int k = self->p; k > 0; k--) {
    DrvLanes rest = (1 - phi[k]) * (1 + phi[k]);
    DrvLanes growth = 1 / drv_lanes_select (rest > 0, rest, drv_lanes_all (NAN));

    variance *= growth;
    for (int i = 1, j = k - 1; i <= j; i++, j--) {
      DrvLanes a = phi[i], b = phi[j];

      phi[i] = (a + phi[k] * b) * growth;
      phi[j] = (b + phi[k] * a) * growth;
    }
  }
  out[0] = variance;
  for (int k = 1; k <= self->p; k++) {
    out[k] = phi[k] * out[0];
    for (int i = 1, j = k - 1; i <= j; i++, j--) {
      DrvLanes a = phi[i], b = phi[j];

      phi[i] = a - phi[k] * b;
      phi[j] = b - phi[k] * a;
    }
    for (int i = 1; i < k; i++)
      out[k] += phi[i] * out[k - i];
  }
  for (int k = self->p + 1; k < count; k++)
    out[k] = drv_arma_extend (self, out + k);
}

/* Takes the coefficients, and puts the filter at its first step. F is NAN if they are impossible.
 */
static inline void
drv_arma_start (DrvArma *self, const DrvArimaOrders *orders, const DrvLanes *values)
{
  DrvLanes *of_ar = self->spare + self->r + 1;
  DrvLanes size = { 0 };

  drv_arma_multiply_out (orders, DRV_ARMA_AR, values, self->ar);
  drv_arma_multiply_out (orders, DRV_ARMA_MA, values, self->ma);
  drv_arma_find_ar_covariances (self, self->r + self->q + 1, self->spare, of_ar);

  /* γ is the convolution of the two parts' own covariances. */
  for (int j = 0; j <= self->q; j++) {
    DrvLanes of_ma = { 0 };

    for (int i = j; i <= self->q; i++)
      of_ma += self->ma[i] * self->ma[i - j];
    if (j == 0)
      size = of_ma * of_ar[0];
    for (int k = 0; k <= self->r; k++)
      self->covariances[k] =
          j == 0 ? of_ma * of_ar[k]
                 : self->covariances[k] + of_ma * (of_ar[k + j] + of_ar[ABS (k - j)]);
  }
  for (int i = 0; i < self->r; i++)
    self->gain[i] = self->change[i] = self->covariances[i + 1];
  self->variance = drv_lanes_select (size < DRV_ARMA_LARGEST_VARIANCE, self->covariances[0],
                                     drv_lanes_all (NAN));
}

/* Moves a state of r + 1 places on, given its error over F. */
static inline void
drv_arma_advance_state (const DrvArma *self, DrvLanes *restrict state, DrvLanes weight)
{
  const DrvLanes *restrict gain = self->gain;
  int r = self->r;

  state[r] = drv_arma_extend (self, state + r);
  for (int i = 0; i < r; i++)
    state[i] = state[i + 1] + weight * gain[i];
}

/* Moves the last of the states on, and in the same sweep the gain. `precision` is 1/F. */
static inline void
drv_arma_advance (DrvArma *self, DrvLanes *restrict state, DrvLanes weight, DrvLanes precision)
{
  DrvLanes *restrict gain = self->gain, *restrict change = self->change;
  DrvLanes partial = change[0] * precision;
  int r = self->r;

  self->variance -= partial * change[0];
  state[r] = drv_arma_extend (self, state + r);
  change[r] = drv_arma_extend (self, change + r);
  for (int i = 0; i < r; i++) {
    DrvLanes k = gain[i], l = change[i + 1];

    state[i] = state[i + 1] + weight * k;
    gain[i] = k - partial * l;
    change[i] = l - partial * k;
  }
}
