#include "models/switching/drv-chain-em.h"

#include "models/switching/drv-chain-filter.h"

#define NEGLIGIBLE 2e-3 /* a state's probability: EM only has to come near a peak */
#define SLOW_GAIN 0.02  /* in log-likelihood: from here on, quasi-Newton steps do better */
/* Added to each count of moves, since a probability of zero would never grow again. */
#define SPARE_MOVES 0.02

void
drv_chain_em_init (DrvChainEm *self, const DrvChain *chain)
{
  gsize n_cells = (gsize) chain->regimes.data->n * chain->n_states;
  int widest = MAX (chain->regimes.terms.size, chain->order);

  self->chain = chain;
  self->point = drv_doubles_new (chain->size, 0);
  self->predicted = drv_doubles_new (n_cells, 0);
  self->states = drv_doubles_new (n_cells, 0);
  self->moves = drv_doubles_new (chain->at_initial - chain->at_moves, 0);
  self->errors = drv_doubles_new (chain->n_states, 0);
  self->row = drv_doubles_new (widest, 0);
  self->moments = drv_doubles_new (drv_gram_size (widest), 0);
  self->pooled = drv_doubles_new (drv_gram_size (widest), 0);
}

void
drv_chain_em_clear (DrvChainEm *self)
{
  double *arrays[] = { self->point,  self->predicted, self->states,  self->moves,
                       self->errors, self->row,       self->moments, self->pooled };

  for (gsize i = 0; i < G_N_ELEMENTS (arrays); i++)
    g_free (arrays[i]);
}

double
drv_chain_em_filter (DrvChainEm *self, const double *inner)
{
  drv_chain_decode (self->chain, inner, self->point);
  return drv_chain_filter (self->chain, self->point, self->errors, self->predicted, self->states,
                           self->chain->n_states);
}

/* `flows` are the probabilities of each move into date t. */
static void
count_moves (DrvChainEm *self, int t, const double *matrix, const double *flows)
{
  const DrvChain *chain = self->chain;
  int count = chain->count, width = chain->width;

  for (int i = 0; i < count; i++) {
    double *moves = self->moves + (chain->persistent ? i * count * width : 0), leaving = 0;

    for (int j = 0; j < count; j++)
      leaving += flows[i * count + j];
    for (int j = 0; j < count; j++) {
      if (!chain->logistic)
        moves[j] += flows[i * count + j];
      for (int c = 0; c < width && chain->logistic; c++)
        moves[j * width + c] += (flows[i * count + j] - leaving * matrix[i * count + j]) *
                                drv_basis_get_row (&chain->regimes.data->z_basis, t)[c];
    }
  }
}

/* Kim's (1994) recursion, which is exact here because a state holds all that y depends on. */
void
drv_chain_em_smooth (DrvChainEm *self)
{
  const DrvChain *chain = self->chain;
  int count = chain->count, n_states = chain->n_states, n = chain->regimes.data->n;
  double matrix[DRV_CHAIN_MATRIX], flows[DRV_CHAIN_MATRIX], *gain = self->errors;

  memset (self->moves, 0, (chain->at_initial - chain->at_moves) * sizeof (double));
  for (int t = n - 1; t > 0; t--) {
    const double *predicted = self->predicted + (gsize) t * n_states;
    double *earlier = self->states + (gsize) (t - 1) * n_states;

    if (t == n - 1 || chain->logistic)
      drv_chain_get_matrix (chain, self->point, t, matrix);
    memset (flows, 0, (gsize) count * count * sizeof (double));
    for (int s = 0; s < n_states; s++)
      gain[s] = predicted[s] > DRV_CHAIN_NEVER ? earlier[n_states + s] / predicted[s] : 0;
    for (int s = 0, i = 0, next = 0; s < n_states; s++) {
      double sum = 0;

      for (int j = 0; j < count; j++) {
        double flow = earlier[s] * (matrix[i * count + j] * gain[next + j]);

        flows[i * count + j] += flow;
        sum += flow;
      }
      earlier[s] = sum;
      i = i + 1 < count ? i + 1 : 0;
      next = next + count < n_states ? next + count : 0;
    }
    count_moves (self, t, matrix, flows);
  }
}

double *
drv_chain_em_dup_marginals (const DrvChainEm *self, const double *states)
{
  int n = self->chain->regimes.data->n, count = self->chain->count;
  double *probs = drv_doubles_new ((gsize) count * n, 0);

  for (int t = 0; t < n; t++) {
    const double *now = states + (gsize) t * self->chain->n_states;

    for (int s = 0; s < self->chain->n_states; s++) {
      double *prob = probs + (gsize) (s % count) * n + t;

      *prob = fmin (*prob + now[s], 1);
    }
  }
  return probs;
}

/* A row of the regression on every regime's γ, in one state. Returns its y. */
static double
fill_gamma_row (DrvChainEm *self, int t, int state)
{
  const DrvChain *chain = self->chain;
  const DrvSwitching *data = chain->regimes.data;
  double y = 0;

  memset (self->row, 0, chain->regimes.terms.size * sizeof (double));
  for (int lag = 0; lag <= chain->order; lag++, state /= chain->count) {
    double factor = lag ? -self->point[chain->at_ar + lag - 1] : 1;
    double *row = self->row + state % chain->count * data->k;

    y += factor * data->y[t - lag];
    for (int j = 0; j < data->k; j++)
      row[j] += factor * drv_basis_get_row (&data->basis, t - lag)[j];
  }
  return y;
}

/* Likewise for the regression of u on its lags. */
static double
fill_ar_row (DrvChainEm *self, int t, int state)
{
  const DrvChain *chain = self->chain;
  const DrvSwitching *data = chain->regimes.data;
  double y = 0;

  for (int lag = 0; lag <= chain->order; lag++, state /= chain->count)
    *(lag ? &self->row[lag - 1] : &y) =
        data->y[t - lag] -
        drv_basis_apply (&data->basis, t - lag, self->point + state % chain->count * data->k);
  return y;
}

static void
gather (DrvChainEm *self, int width, double (*fill_row) (DrvChainEm *, int, int))
{
  const DrvChain *chain = self->chain;
  const DrvSwitching *data = chain->regimes.data;
  const double *variances = self->point + chain->regimes.terms.size;

  memset (self->moments, 0, drv_gram_size (width) * sizeof (double));
  for (int t = chain->order; t < data->n; t++) {
    const double *states = self->states + (gsize) t * chain->n_states;

    for (int s = 0; s < chain->n_states && !isnan (data->y[t]); s++) {
      if (states[s] < NEGLIGIBLE)
        continue;

      double y = fill_row (self, t, s);
      drv_gram_add (self->moments, width, self->row, y, states[s] / variances[s % chain->count]);
    }
  }
}

static void
fit_variances (DrvChainEm *self, double *inner)
{
  const DrvChain *chain = self->chain;
  const DrvSwitching *data = chain->regimes.data;
  double squares[DRV_MAX_CHAIN_REGIMES] = { 0 }, counts[DRV_MAX_CHAIN_REGIMES] = { 0 };

  for (int t = chain->order; t < data->n; t++) {
    const double *states = self->states + (gsize) t * chain->n_states;

    if (isnan (data->y[t]))
      continue;
    drv_chain_find_errors (chain, self->point, t, self->errors);
    for (int s = 0; s < chain->n_states;) {
      for (int h = 0; h < chain->count; h++, s++) {
        squares[h] += states[s] * self->errors[s] * self->errors[s];
        counts[h] += states[s];
      }
    }
  }
  drv_regimes_fit_variances (&chain->regimes, squares, counts, inner);
}

/* Each block of parameters in turn, given the others (Meng and Rubin 1993). */
void
drv_chain_em_fit_regimes (DrvChainEm *self, double *inner)
{
  const DrvChain *chain = self->chain;
  const DrvCoefficients *terms = &chain->regimes.terms;
  gboolean free_ar = chain->order > 0;

  drv_chain_decode (chain, inner, self->point);
  gather (self, terms->size, fill_gamma_row);
  memset (self->pooled, 0, drv_gram_size (terms->n_free) * sizeof (double));
  drv_coefficients_project (terms, 0, terms->size, self->moments, 1, self->pooled);
  drv_gram_solve (self->pooled, terms->n_free, DRV_GRAM_SINGULAR, inner);
  drv_chain_decode (chain, inner, self->point);

  /* A partly held autoregression is left to the climb, which keeps it stationary. */
  for (int i = 0; i < chain->order; i++)
    free_ar &= chain->regimes.inner->slots[chain->first_ar + i].coordinate >= 0;
  if (free_ar) {
    gather (self, chain->order, fill_ar_row);
    drv_gram_solve (self->moments, chain->order, DRV_GRAM_SINGULAR, inner + chain->first_ar);
    drv_chain_decode (chain, inner, self->point);
  }
  fit_variances (self, inner);
}

/* A logit's curvature is at most n/2 on this basis, so the step cannot overshoot (Böhning 1992). */
static void
fit_moves (DrvChainEm *self, double *inner)
{
  const DrvChain *chain = self->chain;
  double *moves = self->point + chain->at_moves;

  for (int at = 0; at < chain->at_initial - chain->at_moves; at++)
    moves[at] = chain->logistic ? moves[at] + 2 * self->moves[at] / chain->regimes.data->n
                                : self->moves[at] + SPARE_MOVES;
  for (int h = 0; h < chain->count; h++)
    self->point[chain->at_initial + h] = self->states[h] + SPARE_MOVES;
  drv_chain_encode (chain, self->point, inner);
}

void
drv_chain_em_run (DrvChainEm *self, double *inner, int n_steps)
{
  double was = -INFINITY;

  for (int i = 0; i < n_steps && !drv_job_is_cancelled (self->chain->regimes.data->job); i++) {
    double loglik = drv_chain_em_filter (self, inner);

    if (!(loglik > was + SLOW_GAIN))
      return;
    was = loglik;
    drv_chain_em_smooth (self);
    fit_moves (self, inner);
    drv_chain_em_fit_regimes (self, inner);
  }
}
