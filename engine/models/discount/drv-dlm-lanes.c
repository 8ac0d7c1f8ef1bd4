/* The likelihood, smoother and forecasts of drv-dlm.h. Compiled for each instruction set, and once
 * more with a single lane. */
#include <float.h>
#include <string.h>

#include "models/discount/drv-dlm-kernel.h"
#include "models/discount/drv-dlm-step.h"

#ifndef DRV_ISA_SUFFIX
#define DRV_ISA_SUFFIX _scalar
#endif

#define POLL_EVERY 32
#define LARGE_PRODUCT 1e100
/* A smoothed variance is reported if rounding can have changed it by less than about 1 per cent. */
#define ROUNDING (100 * DBL_EPSILON)

typedef struct {
  DrvLanes mean, variance;
} Cell;

typedef struct {
  DrvDlmFilter filter;
  /* The rest is made when a record is first asked for. */
  Cell *cells;
  DrvLanes *trail; /* for each row: RF, then Cz for each output z */
  DrvLanes *matrix, *vector, *spare;
  double *loadings; /* three vectors */
} Workspace;

static gpointer
create (const DrvDlm *dlm)
{
  Workspace *self = g_aligned_alloc0 (1, sizeof (Workspace), 64);

  drv_dlm_filter_init (&self->filter, dlm);
  return self;
}

static void
destroy (gpointer workspace)
{
  Workspace *self = workspace;

  drv_dlm_filter_clear (&self->filter);
  g_aligned_free (self->cells);
  g_free (self->loadings);
  g_aligned_free (self);
}

static inline DrvLanes
log_sum_of_squares (const DrvDlmFilter *f)
{
  return drv_lanes_log (f->df * f->scale);
}

/* With d = nS and ν = βn, the Student t log density of a value is a constant plus
 *
 *     −½ log (Q/S) + ½ν log (βd) − ½(ν + 1) log d′.
 *
 * Its sum telescopes if β = 1, and the spreads are multiplied up, so that few logs are taken. */
static void
score (gpointer workspace, int count, const double *factors, double *logliks)
{
  DrvDlmFilter *f = &((Workspace *) workspace)->filter;
  const DrvDlm *dlm = f->dlm;
  double forgotten = 1 - dlm->variance_discount;
  DrvLanes sum = { 0 }, squares = { 0 }, product = drv_lanes_all (1);

  drv_dlm_filter_start (f, count, factors);
  for (int t = 0; t < dlm->n; t++) {
    if (t % POLL_EVERY == 0 && (!drv_lanes_any (product > 0) || drv_job_is_cancelled (dlm->job))) {
      sum += NAN;
      break;
    }
    if (t == dlm->burn_in && !dlm->concentrated)
      sum -= f->df * log_sum_of_squares (f);
    drv_dlm_filter_evolve (f, t);
    if (isnan (dlm->y[t]))
      continue;
    drv_dlm_filter_forecast (f, t);
    if (t < dlm->burn_in) {
      drv_dlm_filter_update (f, dlm->y[t]);
      continue;
    }
    if (forgotten > 0)
      sum += forgotten * f->df * log_sum_of_squares (f);
    squares += drv_dlm_filter_update (f, dlm->y[t]);
    product *= f->spread;
    if (drv_lanes_any (product > LARGE_PRODUCT)) {
      sum += drv_lanes_log (product);
      product = drv_lanes_all (1);
    }
  }
  sum += drv_lanes_log (product);
  sum += dlm->concentrated ? (double) dlm->n_scored * drv_lanes_log (squares)
                           : f->df * log_sum_of_squares (f);
  for (int l = 0; l < count; l++)
    logliks[l] = isfinite (DRV_LANE (sum, l)) ? dlm->constant - DRV_LANE (sum, l) / 2 : -INFINITY;
}

static inline DrvLanes
get_entry (const DrvLanes *symmetric, int m, int i, int j)
{
  return i >= j ? symmetric[i * m + j] : symmetric[j * m + i];
}

static void
multiply (const DrvLanes *restrict symmetric,
          int m,
          const DrvLanes *restrict x,
          DrvLanes *restrict out)
{
  for (int i = 0; i < m; i++) {
    const DrvLanes *row = symmetric + i * m;
    DrvLanes sum = row[i] * x[i];

    for (int j = 0; j < i; j++) {
      sum += row[j] * x[j];
      out[j] += row[j] * x[i];
    }
    out[i] = sum;
  }
}

static DrvLanes
dot (const DrvLanes *a, const DrvLanes *b, int m)
{
  DrvLanes sum = { 0 };

  for (int i = 0; i < m; i++)
    sum += a[i] * b[i];
  return sum;
}

static DrvLanes *
get_trail (const Workspace *self, int t)
{
  const DrvDlm *dlm = self->filter.dlm;
  return self->trail + (gsize) t * (dlm->outputs->len + 1) * dlm->n_states;
}

/* Each output's mean and variance as the filter stands, and its covariances with the states. */
static void
read_outputs (Workspace *self, int t, DrvDlmView view)
{
  const DrvDlmFilter *f = &self->filter;
  const double *design = drv_dlm_get_design (f->dlm, t);
  int m = f->dlm->n_states;

  for (int k = 0; k < (int) f->dlm->outputs->len; k++) {
    const DrvDlmOutput *output = &g_array_index (f->dlm->outputs, DrvDlmOutput, k);
    DrvLanes *covariance = get_trail (self, t) + (k + 1) * m;
    Cell cell = { 0 };

    memset (covariance, 0, m * sizeof (DrvLanes));
    for (int j = output->first; j < output->end; j++)
      for (int i = 0; i < m; i++)
        covariance[i] += get_entry (f->variance, m, i, j) * (output->loaded ? design[j] : 1);
    for (int j = output->first; j < output->end; j++) {
      cell.mean += f->mean[j] * (output->loaded ? design[j] : 1);
      cell.variance += covariance[j] * (output->loaded ? design[j] : 1);
    }
    self->cells[drv_dlm_locate_output (f->dlm, k, view) + t] = cell;
  }
}

/* Variances are left in units of S. Returns the mean squared standardised error. */
static DrvLanes
run_forwards (Workspace *self)
{
  DrvDlmFilter *f = &self->filter;
  const DrvDlm *dlm = f->dlm;
  DrvLanes squares = { 0 };

  for (int t = 0; t < dlm->n && !drv_job_is_cancelled (dlm->job); t++) {
    drv_dlm_filter_evolve (f, t);
    drv_dlm_filter_forecast (f, t);
    read_outputs (self, t, DRV_DLM_PREDICTED);
    memcpy (get_trail (self, t), f->gain, dlm->n_states * sizeof (DrvLanes));
    self->cells[drv_dlm_locate_forecast (dlm) + t] = (Cell){ f->forecast, f->spread };
    if (!isnan (dlm->y[t]))
      squares += drv_dlm_filter_update (f, dlm->y[t]) * (t < dlm->burn_in ? 0.0 : 1.0);
    read_outputs (self, t, DRV_DLM_FILTERED);
    self->cells[drv_dlm_locate_obs_variance (dlm) + t].mean = f->scale;
  }
  return squares / (double) dlm->n_scored;
}

static void
smooth_outputs (Workspace *self, int t)
{
  const DrvDlm *dlm = self->filter.dlm;
  int m = dlm->n_states;

  for (int k = 0; k < (int) dlm->outputs->len; k++) {
    const DrvLanes *covariance = get_trail (self, t) + (k + 1) * m;
    Cell cell = self->cells[drv_dlm_locate_output (dlm, k, DRV_DLM_FILTERED) + t];
    DrvLanes noise = { 0 };

    multiply (self->matrix, m, covariance, self->spare);
    cell.mean += dot (covariance, self->vector, m);
    cell.variance -= dot (covariance, self->spare, m);
    for (int i = 0; i < m; i++)
      noise += ROUNDING * covariance[i] * covariance[i] * self->matrix[i * m + i];
    cell.variance = drv_lanes_select ((cell.variance < noise) & (cell.variance > -noise),
                                      drv_lanes_all (NAN), cell.variance);
    self->cells[drv_dlm_locate_output (dlm, k, DRV_DLM_SMOOTHED) + t] = cell;
  }
}

/* With L = I − AF′: r ← Fe/q + L′r and N ← FF′/q + L′NL. */
static void
absorb (Workspace *self, int t)
{
  const DrvDlm *dlm = self->filter.dlm;
  int m = dlm->n_states;
  const double *design = drv_dlm_get_design (dlm, t);
  const DrvLanes *gain = get_trail (self, t);
  Cell forecast = self->cells[drv_dlm_locate_forecast (dlm) + t];
  DrvLanes precision = 1 / forecast.variance, *pull = self->spare;
  DrvLanes surprise = (dlm->y[t] - forecast.mean - dot (gain, self->vector, m)) * precision;

  multiply (self->matrix, m, gain, pull);

  DrvLanes half = (dot (gain, pull, m) * precision + 1) / 2;
  for (int i = 0; i < m; i++) {
    self->vector[i] += surprise * design[i];
    pull[i] = (half * design[i] - pull[i]) * precision;
    for (int j = 0; j <= i; j++)
      self->matrix[i * m + j] += pull[i] * design[j] + pull[j] * design[i];
  }
}

/* The retrospective recursion with B = CG′R⁻¹, in the form that inverts nothing: the smoothed state
 * is m + Cr with variance C − CNC (Durbin and Koopman 2012, section 4.4). */
static void
run_backwards (Workspace *self)
{
  const DrvDlm *dlm = self->filter.dlm;
  int m = dlm->n_states;
  DrvLanes *r = self->vector, *n = self->matrix;

  memset (r, 0, m * sizeof (DrvLanes));
  memset (n, 0, sizeof (DrvLanes) * m * m);
  for (int t = dlm->n - 1; t >= 0 && !drv_job_is_cancelled (dlm->job); t--) {
    smooth_outputs (self, t);
    if (!isnan (dlm->y[t]))
      absorb (self, t);
    if (!drv_dlm_has_slope (dlm))
      continue;
    r[1] += r[0];
    n[m + 1] += 2 * n[m] + n[0];
    n[m] += n[0];
    for (int i = 2; i < m; i++)
      n[i * m + 1] += n[i * m];
  }
}

static DrvLanes
sandwich (const double *a, const DrvLanes *symmetric, const double *b, int m)
{
  DrvLanes sum = { 0 };

  for (int i = 0; i < m; i++)
    for (int j = 0; j < m && a[i] != 0; j++)
      sum += get_entry (symmetric, m, i, j) * (a[i] * b[j]);
  return sum;
}

/* R ← GRG′ + W, unrolled. The loading of the value h + 1 steps ahead on the state j steps before it
 * is s_j + x: s_j holds the level's 1, the slope's j and the waves of row n + j, and x that value's
 * regressors. Its variance is (s_h + x)′P(s_h + x) + Σ (s_j + x)′W(s_j + x) + 1, over j ≤ h. */
static void
run_ahead (Workspace *self)
{
  DrvDlmFilter *f = &self->filter;
  const DrvDlm *dlm = f->dlm;
  int m = dlm->n_states, n_moving = dlm->first[DRV_DLM_REGRESSION];
  double *s = self->loadings, *x = s + m, *s_total = x + m;
  DrvLanes *p = self->matrix, *w = f->variance, s_part = { 0 };

  drv_dlm_filter_advance (f);
  memcpy (p, f->variance, sizeof (DrvLanes) * m * m);
  drv_dlm_filter_discount (f, dlm->n, &f->usual);
  for (int i = 0; i < m * m; i++)
    w[i] -= p[i];
  memset (s, 0, 3 * sizeof (double) * m);
  for (int h = 0; h < dlm->n_ahead && !drv_job_is_cancelled (dlm->job); h++) {
    const double *design = drv_dlm_get_design (dlm, dlm->n + h);
    Cell cell = { 0 };

    for (int i = 0; i < m; i++) {
      (i < n_moving ? s : x)[i] = i == 1 && drv_dlm_has_slope (dlm) ? h : design[i];
      s_total[i] += s[i];
      cell.mean += f->mean[i] * (s[i] + x[i]);
    }
    s_part += sandwich (s, w, s, m);
    cell.variance = sandwich (s, p, s, m) + 2 * sandwich (x, p, s, m) + sandwich (x, p, x, m) +
                    s_part + 2 * sandwich (x, w, s_total, m) + (h + 1.0) * sandwich (x, w, x, m) +
                    1;
    self->cells[drv_dlm_locate_forecast (dlm) + dlm->n + h] = cell;
  }
}

/* Multiplies each variance by the estimate of V that goes with it. */
static void
restore_units (Workspace *self, DrvLanes mean_square)
{
  const DrvDlm *dlm = self->filter.dlm;
  Cell *scales = self->cells + drv_dlm_locate_obs_variance (dlm);
  Cell *forecasts = self->cells + drv_dlm_locate_forecast (dlm);
  DrvLanes first = dlm->concentrated ? mean_square : drv_lanes_all (dlm->prior_scale);
  double beta = dlm->variance_discount;

  for (int t = 0; t < dlm->n && dlm->concentrated; t++)
    scales[t].mean = mean_square;

  DrvLanes smoothed = scales[dlm->n - 1].mean;
  for (int h = 0; h < dlm->n_ahead; h++)
    forecasts[dlm->n + h].variance *= smoothed;
  for (int t = dlm->n - 1; t >= 0; t--) {
    DrvLanes before = t > 0 ? scales[t - 1].mean : first;

    smoothed = 1 / ((1 - beta) / scales[t].mean + beta / smoothed);
    forecasts[t].variance *= before;
    for (int k = 0; k < (int) dlm->outputs->len; k++) {
      self->cells[drv_dlm_locate_output (dlm, k, DRV_DLM_PREDICTED) + t].variance *= before;
      self->cells[drv_dlm_locate_output (dlm, k, DRV_DLM_FILTERED) + t].variance *= scales[t].mean;
      self->cells[drv_dlm_locate_output (dlm, k, DRV_DLM_SMOOTHED) + t].variance *= smoothed;
    }
  }
}

static const double *
record (gpointer workspace, int count, const double *factors)
{
  Workspace *self = workspace;
  const DrvDlm *dlm = self->filter.dlm;
  gsize m = dlm->n_states, n_cells = drv_dlm_count_cells (dlm);

  if (self->cells == NULL) {
    DrvLanes *memory = drv_lanes_new (2 * n_cells + m * (m + 2 + (dlm->outputs->len + 1) * dlm->n));

    self->cells = (Cell *) memory;
    self->vector = memory + 2 * n_cells;
    self->spare = self->vector + m;
    self->matrix = self->spare + m;
    self->trail = self->matrix + m * m;
    self->loadings = g_new (double, 3 * m);
  }
  drv_dlm_filter_start (&self->filter, count, factors);

  DrvLanes mean_square = run_forwards (self);
  run_backwards (self);
  if (dlm->n_ahead > 0)
    run_ahead (self);
  restore_units (self, mean_square);
  return (const double *) self->cells;
}

const DrvDlmKernel DRV_ISA_NAME (drv_dlm_kernel) = { DRV_LANES, create, destroy, score, record };
