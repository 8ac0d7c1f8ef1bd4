/* The model as filters and as a state-space system. */
#include "models/arima/drv-arima.h"
#include "models/arima/drv-arma-step.h"

static int
get_difference_lag (const DrvArimaOrders *orders, int index)
{
  return index < orders->d ? 1 : orders->period;
}

void
drv_arima_get_difference (const DrvArimaOrders *orders, double *coefficients)
{
  int degree = drv_arima_orders_count_lost (orders);

  for (int k = 0; k <= degree; k++)
    coefficients[k] = k == 0;
  for (int i = 0; i < orders->d + orders->seasonal_d; i++)
    for (int lag = get_difference_lag (orders, i), k = degree; k >= lag; k--)
      coefficients[k] -= coefficients[k - lag];
}

void
drv_arima_difference (const DrvArimaOrders *orders, double *x, int n)
{
  for (int i = 0; i < orders->d + orders->seasonal_d; i++)
    for (int lag = get_difference_lag (orders, i), t = n - 1; t >= 0; t--)
      x[t] = t >= lag ? x[t] - x[t - lag] : NAN;
}

void
drv_arima_integrate (const DrvArimaOrders *orders, double *x, int n)
{
  for (int i = 0; i < orders->d + orders->seasonal_d; i++)
    for (int lag = get_difference_lag (orders, i), t = lag; t < n; t++)
      x[t] += x[t - lag];
}

/* Adding a polynomial's lags in place multiplies by it if time runs backwards; taking them away
 * divides by it if time runs forwards. */
void
drv_arima_apply (const DrvArimaOrders *orders,
                 const double *values,
                 gboolean inverse,
                 double *x,
                 int n)
{
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; values += orders->order[part++]) {
    gboolean divides = drv_arma_part_is_ar (part) != inverse;
    int step = part >= DRV_ARMA_SEASONAL_AR ? orders->period : 1;

    for (int i = 0; i < n && orders->order[part] > 0; i++) {
      int t = divides ? i : n - 1 - i;

      for (int k = 1; k <= orders->order[part] && k * step <= t; k++)
        x[t] += (inverse ? -values[k - 1] : values[k - 1]) * x[t - k * step];
    }
  }
}

/* State i is the differenced series i steps on, as predicted from all shocks so far (Akaike 1974).
 * It lacks the first i terms of Σ ψₖε, which gives its unconditional variance. */
static int
add_stationary (const DrvArimaOrders *orders, const double *values, double sigma2, DrvSsm *ssm)
{
  int r = drv_arima_orders_count_states (orders), first = drv_ssm_add_states (ssm, r, FALSE);
  double memory[DRV_ARMA_ARRAYS * (DRV_MAX_STATES + 1)], psi[DRV_MAX_STATES] = { 1 };
  DrvArma arma;

  drv_arma_init (&arma, orders, memory);
  drv_arma_start (&arma, orders, values);
  drv_arima_apply (orders, values, FALSE, psi, r);
  arma.covariances[0] = arma.variance;
  for (int i = 0; i < r; i++) {
    for (int lag = 0; lag <= i; lag++) {
      drv_ssm_set (ssm, DRV_SSM_P1, first + i, first + i - lag, sigma2 * arma.covariances[lag]);
      drv_ssm_set (ssm, DRV_SSM_Q, first + i, first + i - lag, sigma2 * psi[i] * psi[i - lag]);
      arma.covariances[lag] -= psi[i] * psi[i - lag];
    }
    if (i + 1 < r)
      drv_ssm_set (ssm, DRV_SSM_T, first + i, first + i + 1, 1);
  }
  for (int i = 0; i < arma.n_lags; i++)
    drv_ssm_set (ssm, DRV_SSM_T, first + r - 1, first + r - arma.lags[i], -arma.ar[arma.lags[i]]);
  return first;
}

void
drv_arima_build (const DrvArimaOrders *orders, const double *values, double sigma2, DrvSsm *ssm)
{
  int n_lost = drv_arima_orders_count_lost (orders);
  int stationary = add_stationary (orders, values, sigma2, ssm);
  int first_lag = drv_ssm_add_states (ssm, n_lost, TRUE);
  double difference[DRV_MAX_STATES + 1];

  /* The series is its differences less its lags' part in them, and then becomes its first lag. */
  drv_arima_get_difference (orders, difference);
  for (int k = 0; k <= n_lost; k++) {
    int state = k == 0 ? stationary : first_lag + k - 1;
    double weight = k == 0 ? 1 : -difference[k];

    if (weight != 0)
      drv_ssm_set (ssm, DRV_SSM_Z, 0, state, weight);
    if (weight != 0 && n_lost > 0)
      drv_ssm_set (ssm, DRV_SSM_T, first_lag, state, weight);
  }
  for (int k = 1; k < n_lost; k++)
    drv_ssm_set (ssm, DRV_SSM_T, first_lag + k, first_lag + k - 1, 1);
}

int
drv_arima_add_terms (const DrvArimaDesign *design, DrvSsm *ssm)
{
  int first = drv_ssm_add_states (ssm, (int) design->free->len, TRUE);

  for (int i = 0; i < (int) design->free->len; i++) {
    drv_ssm_set_path (ssm, DRV_SSM_Z, 0, first + i, 1,
                      ((DrvTerm *) design->free->pdata[i])->values);
    drv_ssm_set (ssm, DRV_SSM_T, first + i, first + i, 1);
  }
  return first;
}
