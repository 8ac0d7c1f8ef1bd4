#include "models/arima/drv-arma-step.h"

/* Steps between chores. F is below 1e12, so a product of this many cannot overflow. */
#define STRETCH 24
/* L moves F and K by its square, so below this the filter has reached its steady state. */
#define STEADY 1e-10
/* What has died away is set to zero before it is denormal, which is slow. */
#define VANISHED 1e-60

typedef struct {
  const DrvArmaData *data;
  DrvArma arma;
  int width;        /* the columns, and in the exact likelihood a pulse for each gap */
  int stride;       /* of `states` */
  DrvLanes *values; /* the coefficients */
  DrvLanes *states, *errors;
  DrvLanes *cross;    /* width × width: the errors' weighted products, summed below the diagonal */
  DrvLanes *whole_ar; /* with the differences */
  DrvLanes memory[];
} Pass;

static gpointer
create (const DrvArmaProblem *problem)
{
  const DrvArmaData *data = problem->data;
  int n_values = drv_arima_orders_find (problem->orders, DRV_ARMA_N_PARTS);
  int width = data->n_columns + (problem->conditional ? 0 : data->n_gaps);
  int stride = drv_arima_orders_count_states (problem->orders) + 1 +
               (problem->conditional ? data->n_lost : 0);
  int size = n_values + width * (stride + 1 + width) + stride + drv_arma_get_size (problem->orders);
  Pass *self = (Pass *) drv_lanes_new (sizeof (Pass) / sizeof (DrvLanes) + size);

  self->data = data;
  self->width = width;
  self->stride = stride;
  self->values = self->memory;
  self->states = self->values + n_values;
  self->errors = self->states + width * stride;
  self->cross = self->errors + width;
  self->whole_ar = self->cross + width * width;
  drv_arma_init (&self->arma, problem->orders, self->whole_ar + stride);
  return self;
}

static void
flush (DrvLanes *x, int n)
{
  for (int i = 0; i < n; i++)
    x[i] = drv_lanes_select (x[i] * x[i] < VANISHED * VANISHED, drv_lanes_all (0), x[i]);
}

static gboolean
is_steady (DrvArma *arma)
{
  DrvLanes size = { 0 };

  flush (arma->change, arma->r);
  for (int i = 0; i < arma->r; i++)
    size += arma->change[i] * arma->change[i];
  return !drv_lanes_any (size > STEADY * STEADY);
}

static inline void
add_products (Pass *self, int column, DrvLanes weighted)
{
  for (int j = 0; j <= column; j++)
    self->cross[column * self->width + j] += weighted * self->errors[j];
}

/* A column at differenced row t. The pulse of a gap is asked for only once it has begun. */
static inline double
get_cell (const DrvArmaData *data, int column, int t)
{
  if (column < data->n_columns)
    return data->columns[(gsize) column * data->n + t];

  int lag = t + data->n_lost - data->gaps[column - data->n_columns];
  return lag <= data->n_lost ? data->difference[lag] : 0;
}

/* Returns Σ log F. */
static DrvLanes
filter_exactly (Pass *self, const DrvJob *job)
{
  const DrvArmaData *data = self->data;
  DrvArma *arma = &self->arma;
  DrvLanes log_det = { 0 }, product = drv_lanes_all (1), precision = 1 / arma->variance;
  gboolean steady = FALSE;
  int begun = data->n_columns;

  for (int t = 0; t < data->n; t++) {
    while (begun < self->width && data->gaps[begun - data->n_columns] <= t + data->n_lost)
      begun++;

    DrvLanes error = data->columns[t] - self->states[0], weight = error * precision;

    self->errors[0] = error;
    self->cross[0] += weight * error;
    for (int j = 1; j < begun; j++) {
      DrvLanes *state = self->states + j * self->stride;

      self->errors[j] = get_cell (data, j, t) - state[0];
      add_products (self, j, self->errors[j] * precision);
      drv_arma_advance_state (arma, state, self->errors[j] * precision);
    }
    product *= arma->variance;
    if (steady) {
      drv_arma_advance_state (arma, self->states, weight);
    } else {
      drv_arma_advance (arma, self->states, weight, precision);
      precision = 1 / arma->variance;
    }
    if (t % STRETCH < STRETCH - 1)
      continue;
    if (drv_lanes_any (product > 1e10)) {
      log_det += drv_lanes_log (product);
      product = drv_lanes_all (1);
    }
    steady = steady || is_steady (arma);
    flush (self->states + self->stride, (begun - 1) * self->stride);
    if (t % (32 * STRETCH) == 32 * STRETCH - 1 && drv_job_is_cancelled (job))
      return drv_lanes_all (NAN);
  }
  /* F falls towards 1; anything else is rounding that has taken over. */
  return drv_lanes_select (arma->variance > 0.999, log_det + drv_lanes_log (product),
                           drv_lanes_all (NAN));
}

static void
multiply_by_differences (Pass *self)
{
  memset (self->whole_ar, 0, self->stride * sizeof (DrvLanes));
  for (int i = 0; i <= self->arma.p; i++)
    for (int j = 0; j <= self->data->n_lost; j++)
      self->whole_ar[i + j] += self->arma.ar[i] * self->data->difference[j];
}

/* A state is what the past takes from each coming error. An error passes on through θ(B); at a gap
 * it corrects the value instead, and passes on through the autoregression and the differences. */
static DrvLanes
filter_conditionally (Pass *self, const DrvJob *job)
{
  const DrvArmaData *data = self->data;
  const DrvArma *arma = &self->arma;
  int reach = data->n_gaps > 0 ? MAX (arma->p + data->n_lost, arma->q) : arma->q;

  multiply_by_differences (self);
  for (int t = arma->p, next = 0; t < data->n; t++) {
    while (next < data->n_gaps && data->gaps[next] < t + data->n_lost)
      next++;

    gboolean gap = next < data->n_gaps && data->gaps[next] == t + data->n_lost;
    const DrvLanes *echo = gap ? self->whole_ar : arma->ma;
    int length = gap ? arma->p + data->n_lost : arma->q;

    for (int j = 0; j < self->width; j++) {
      const double *w = data->columns + (gsize) j * data->n + t;
      DrvLanes *state = self->states + j * self->stride;
      DrvLanes error = w[0] - state[0];

      for (int i = 0; i < arma->n_lags; i++)
        error += arma->ar[arma->lags[i]] * w[-arma->lags[i]];
      for (int i = 0; i < reach; i++)
        state[i] = i < length ? state[i + 1] + echo[i + 1] * error : state[i + 1];
      self->errors[j] = error;
      if (!gap)
        add_products (self, j, error);
    }
    if (t % STRETCH == 0)
      flush (self->states + self->stride, (self->width - 1) * self->stride);
    if (t % (32 * STRETCH) == 32 * STRETCH - 1 && drv_job_is_cancelled (job))
      return drv_lanes_all (NAN);
  }
  /* Zero, but NAN for coefficients that the exact filter could not forecast with. */
  return 0 * arma->variance;
}

/* Eliminates the gaps' pulses. Returns the log determinant that integrating them out adds. */
static DrvLanes
integrate_gaps (Pass *self)
{
  DrvLanes log_det = { 0 };

  for (int k = self->width - 1; k >= self->data->n_columns; k--) {
    const DrvLanes *row = self->cross + k * self->width;
    DrvLanes inverse = 1 / row[k];

    log_det += drv_lanes_log (row[k]);
    for (int i = 0; i < k; i++)
      for (int j = 0; j <= i; j++)
        self->cross[i * self->width + j] -= row[i] * inverse * row[j];
  }
  return log_det;
}

/* Regresses column 0 on the others with the symmetric sweep operator (Dempster 1969). */
static void
sweep_regressors (Pass *self)
{
  int n = self->data->n_columns, width = self->width;
  DrvLanes *a = self->cross;

  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      a[j * width + i] = a[i * width + j];
  for (int k = 1; k < n; k++) {
    DrvLanes *row = a + k * width;
    DrvLanes inverse = drv_lanes_select (row[k] > 0, 1 / row[k], drv_lanes_all (NAN));

    for (int i = 0; i < n; i++)
      for (int j = 0; j < n && i != k; j++)
        if (j != k)
          a[i * width + j] -= row[i] * inverse * row[j];
    for (int i = 0; i < n; i++)
      row[i] = a[i * width + k] = i == k ? -inverse : row[i] * inverse;
  }
}

static void
run (const DrvArmaProblem *problem,
     gpointer workspace,
     int count,
     const double *values,
     DrvArmaSums *sums,
     double *swept)
{
  Pass *self = workspace;
  int n_values = drv_arima_orders_find (problem->orders, DRV_ARMA_N_PARTS);
  int n = self->data->n_columns;

  for (int i = 0; i < n_values; i++)
    for (int l = 0; l < DRV_LANES; l++)
      DRV_LANE (self->values[i], l) = values[MIN (l, count - 1) * n_values + i];
  memset (self->states, 0, (self->whole_ar - self->states) * sizeof (DrvLanes));
  drv_arma_start (&self->arma, problem->orders, self->values);

  DrvLanes log_det = problem->conditional ? filter_conditionally (self, problem->job)
                                          : filter_exactly (self, problem->job);

  log_det += integrate_gaps (self);
  sweep_regressors (self);
  for (int l = 0; l < count; l++)
    sums[l] = (DrvArmaSums){ DRV_LANE (log_det, l), DRV_LANE (self->cross[0], l) };
  for (int i = 0; i < n * n && swept != NULL; i++)
    swept[i] = DRV_LANE (self->cross[i / n * self->width + i % n], 0);
}

const DrvArmaKernel DRV_ISA_NAME (drv_arma_kernel) = { create, run };
