/* The likelihood of a regression with ARMA errors, φ(B)Φ(Bˢ)(w − x′β) = θ(B)Θ(Bˢ)ε, on data that
 * has been differenced. It takes one vector of coefficients to a vector lane, in O(n·(p + q)) time,
 * with β concentrated out and Var (ε) = 1. */
#pragma once

#include "core/drv-job.h"
#include "numeric/drv-isa.h"

/* The four polynomials, in the order in which their coefficients come in a vector of values. */
typedef enum {
  DRV_ARMA_AR,
  DRV_ARMA_MA,
  DRV_ARMA_SEASONAL_AR,
  DRV_ARMA_SEASONAL_MA,
  DRV_ARMA_N_PARTS,
} DrvArmaPart;

typedef struct {
  int order[DRV_ARMA_N_PARTS];
  int d, seasonal_d;
  int period; /* 1 where there are no seasons */
  gboolean drift;
} DrvArimaOrders;

static inline gboolean
drv_arma_part_is_ar (DrvArmaPart part)
{
  return part == DRV_ARMA_AR || part == DRV_ARMA_SEASONAL_AR;
}

static inline gboolean
drv_arima_orders_are_seasonal (const DrvArimaOrders *self)
{
  return self->order[DRV_ARMA_SEASONAL_AR] > 0 || self->seasonal_d > 0 ||
         self->order[DRV_ARMA_SEASONAL_MA] > 0;
}

/* Where a part's coefficients start; with DRV_ARMA_N_PARTS, how many there are in all. */
static inline int
drv_arima_orders_find (const DrvArimaOrders *self, DrvArmaPart part)
{
  int first = 0;

  for (DrvArmaPart earlier = 0; earlier < part; earlier++)
    first += self->order[earlier];
  return first;
}

/* The degree of φ(B)Φ(Bˢ) for DRV_ARMA_AR, or of θ(B)Θ(Bˢ) for DRV_ARMA_MA. */
static inline int
drv_arima_orders_get_degree (const DrvArimaOrders *self, DrvArmaPart part)
{
  return self->order[part] + self->period * self->order[part + DRV_ARMA_SEASONAL_AR];
}

/* The states of the stationary part. */
static inline int
drv_arima_orders_count_states (const DrvArimaOrders *self)
{
  int p = drv_arima_orders_get_degree (self, DRV_ARMA_AR);
  int q = drv_arima_orders_get_degree (self, DRV_ARMA_MA);

  return MAX (p, q + 1);
}

/* The values that differencing uses up. */
static inline int
drv_arima_orders_count_lost (const DrvArimaOrders *self)
{
  return self->d + self->period * self->seasonal_d;
}

/* A gap holds any value. The exact likelihood integrates that value out, as the diffuse coefficient
 * of a pulse (Gómez, Maravall and Peña 1999); the conditional one replaces it by its prediction. */
typedef struct {
  int n;           /* differenced rows */
  int n_columns;   /* w, then the regressors; all of order one */
  double *columns; /* one after another */
  int n_lost;
  double *difference; /* the coefficients of ΔᵈΔₛᴰ, from B⁰ */
  int n_gaps;
  int *gaps; /* rising rows, counted before differencing */
} DrvArmaData;

/* loglik = −½ (df·log 2πσ² + log_det + squares/σ²). */
typedef struct {
  double log_det, squares; /* NAN where the coefficients are impossible */
} DrvArmaSums;

typedef struct {
  const DrvArmaData *data;
  const DrvArimaOrders *orders;
  gboolean conditional;
  const DrvJob *job; /* optional: cancelling it cuts a long pass short */
} DrvArmaProblem;

typedef struct {
  /* A workspace, to be freed with g_aligned_free(). */
  gpointer (*create) (const DrvArmaProblem *problem);
  /* For at most a vector's worth of `values`. `swept` is optional, and gets n_columns² numbers for
   * the first of them: β̂ in the rest of row 0, and below that −(X′V⁻¹X)⁻¹. */
  void (*run) (const DrvArmaProblem *problem,
               gpointer workspace,
               int count,
               const double *values,
               DrvArmaSums *sums,
               double *swept);
} DrvArmaKernel;

DRV_ISA_DECLARE (const DrvArmaKernel, drv_arma_kernel);
const DrvArmaKernel *drv_arma_kernel_get (DrvIsa isa);
