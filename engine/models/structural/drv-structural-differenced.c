/* The quick route to the estimates. Without gaps, a cycle or an autoregression, differencing away
 * the trend and seasonal leaves a moving average, whose likelihood is the diffuse one but for a
 * constant. */
#include <string.h>

#include "models/structural/drv-structural.h"
#include "statespace/drv-banded.h"

/* polynomial ← polynomial·(1 + a·B + b·B²), within `length` coefficients. */
static void
multiply (double *polynomial, int length, double a, double b)
{
  for (int k = length - 1; k > 0; k--)
    polynomial[k] += a * polynomial[k - 1] + (k > 1 ? b * polynomial[k - 2] : 0);
}

static double *
find_differences (const DrvStructural *self)
{
  int length = self->n_states + 1, n_trend = self->has[DRV_PART_LEVEL] + self->has[DRV_PART_SLOPE];
  gboolean whole_season = self->n_states - n_trend == self->period - 1;
  double *polynomial = drv_doubles_new (length, 0);

  for (int k = 0; k < (whole_season ? self->period : 1); k++)
    polynomial[k] = 1;
  for (int j = 1; j <= self->n_harmonics && !whole_season; j++)
    multiply (polynomial, length, -2 * cos (2 * G_PI * j / self->period), 1);
  for (int i = 0; i < n_trend; i++)
    multiply (polynomial, length, -1, 0);
  return polynomial;
}

static double
convolve (const double *polynomial, int length, const double *x, int t)
{
  double sum = 0;

  for (int k = 0; k < MIN (length, t + 1); k++)
    sum += polynomial[k] * x[t - k];
  return sum;
}

static void
add_autocovariances (const double *weights, int length, double variance, double *out)
{
  for (int lag = 0; lag < length; lag++)
    for (int k = lag; k < length; k++)
      out[lag] += variance * weights[k] * weights[k - lag];
}

/* What a unit shock to one state does to the differenced series. */
static void
add_shock (const DrvSsm *ssm, int state, const double *differences, double variance, double *out)
{
  int m = ssm->n_states;
  double now[DRV_MAX_STATES] = { 0 }, next[DRV_MAX_STATES], response[DRV_MAX_STATES] = { 0 },
         weights[DRV_MAX_STATES];
  const DrvEntries *z = &ssm->parts[DRV_SSM_Z], *t = &ssm->parts[DRV_SSM_T];

  now[state] = 1;
  for (int k = 0; k < m; k++) {
    memset (next, 0, m * sizeof (double));
    for (int e = 0; e < z->count; e++)
      response[k] += z->entries[e].value * now[z->entries[e].column];
    for (int e = 0; e < t->count; e++)
      next[t->entries[e].row] += t->entries[e].value * now[t->entries[e].column];
    memcpy (now, next, m * sizeof (double));
    weights[k] = convolve (differences, m + 1, response, k);
  }
  add_autocovariances (weights, m, variance, out);
}

static double *
find_basis (const DrvStructural *self, const double *differences)
{
  int length = self->n_states + 1, count = self->params->count;
  double *basis = drv_doubles_new ((gsize) count * length, 0);
  g_autoptr (DrvSsm) ssm = drv_ssm_new (NULL, 1, 0);
  const DrvEntries *q = &ssm->parts[DRV_SSM_Q];

  for (int p = 0; p < count; p++) {
    double values[DRV_N_PARTS] = { 0 };
    DrvBlock blocks[DRV_N_PARTS];

    values[p] = 1;
    drv_ssm_clear (ssm);
    drv_structural_add_parts (self, values, ssm, blocks);
    add_autocovariances (differences, length, p == self->variance[DRV_PART_IRREGULAR],
                         basis + p * length);
    for (int e = 0; e < q->count; e++)
      if (q->entries[e].value > 0)
        add_shock (ssm, q->entries[e].row, differences, q->entries[e].value, basis + p * length);
  }
  return basis;
}

static double *
difference_columns (const DrvStructural *self, const double *differences, DrvBanded *banded)
{
  int m = self->n_states, column = 0;

  for (guint i = 0; i < self->terms->len; i++)
    banded->n_columns += isnan (((DrvTerm *) self->terms->pdata[i])->held) != 0;

  int width = ++banded->n_columns;
  double *columns = drv_doubles_new ((gsize) banded->n * width, 0);

  for (guint i = 0; i <= self->terms->len; i++) {
    const DrvTerm *term = i < self->terms->len ? self->terms->pdata[i] : NULL;
    gboolean held = term != NULL && !isnan (term->held);
    double *target = columns + (held ? width - 1 : column++);

    for (int t = 0; t < banded->n; t++)
      target[(gsize) t * width] +=
          (held ? -term->held : 1) *
          convolve (differences, m + 1, term ? term->values : self->sample->y.values[0], t + m);
  }
  return columns;
}

DrvEstimate *
drv_structural_estimate_differenced (const DrvStructural *self,
                                     const DrvProblem *search,
                                     double start_loglik)
{
  if (self->sample->n_observed < self->sample->n || self->has[DRV_PART_CYCLE] ||
      self->has[DRV_PART_AR] || self->params->n_free == 0)
    return NULL;

  DrvBanded banded = { self->sample->n - self->n_states, self->n_states, self->params->count,
                       .job = self->job };
  g_autofree double *differences = find_differences (self);
  g_autofree double *basis = find_basis (self, differences);
  g_autofree double *columns = difference_columns (self, differences, &banded);

  banded.basis = basis;
  banded.columns = columns;

  DrvProblem own = DRV_ISA_PICK (drv_banded_get_problem, drv_isa_get ()) (&banded),
             problem = *search;
  gpointer workspace = own.workspace_new (&banded);
  double loglik;

  own.loglik (&banded, workspace, 1, search->starts, &loglik);
  own.workspace_free (workspace);
  banded.offset = start_loglik - loglik;

  problem.loglik = own.loglik;
  problem.data = own.data;
  problem.workspace_new = own.workspace_new;
  problem.workspace_free = own.workspace_free;
  return isfinite (banded.offset) ? drv_estimate_new (self->params, &problem, self->job, NULL)
                                  : NULL;
}
