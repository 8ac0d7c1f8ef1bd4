/* Estimating a chain: where the searches start, and which of their ends are sound. */

#include <gsl/gsl_sort_double.h>

#include "models/switching/drv-chain-em.h"
#include "models/switching/drv-chain-filter.h"
#include "models/switching/drv-peaks.h"
#include "numeric/drv-isa.h"

#define STARTS_PER_REGIME 56
/* A chain with few states is cheap, so it gets enough starts for a peak that only 1 in 20 reach. */
#define FEW_STATES 8
#define STARTS_IF_CHEAP 112
#define EM_STEPS 10
#define TWINS_EVERY 7
/* Half of the starts have random logits, to reach peaks where z matters a great deal. */
#define LOGIT_SPREAD 3

DRV_ISA_DECLARE (DrvChainKernel, drv_chain_kernel);

typedef struct {
  DrvChain chain;
  DrvOneRegime null;
} Model;

typedef struct {
  DrvChainKernel *kernel;
  double *points;
  gpointer lanes;
  DrvChainEm em;
  double *scores; /* one for each date */
} Workspace;

/* What a start sorts the dates by, before dealing them out to the regimes. */
typedef enum {
  BY_LEVEL,
  BY_SIZE,
  BY_SLOPE,
  BY_SERIES,
  BY_CHANCE,
  BY_SPELLS,
  N_SORTINGS,
} Sorting;

static gpointer
new_workspace (gconstpointer model)
{
  const DrvChain *chain = &((const Model *) model)->chain;
  Workspace *w = g_new (Workspace, 1);

  w->kernel = DRV_ISA_PICK (drv_chain_kernel, drv_isa_get ());
  w->points = drv_doubles_new ((gsize) DRV_MAX_LANES * chain->size, 0);
  w->lanes = drv_lanes_new ((gsize) DRV_MAX_LANES * (chain->size + 3 * chain->n_states));
  w->scores = drv_doubles_new (chain->regimes.data->n, 0);
  drv_chain_em_init (&w->em, chain);
  return w;
}

static void
free_workspace (gpointer workspace)
{
  Workspace *w = workspace;

  drv_chain_em_clear (&w->em);
  g_free (w->points);
  g_aligned_free (w->lanes);
  g_free (w->scores);
  g_free (w);
}

static void
find_logliks (gconstpointer model, gpointer workspace, int count, const double *inner, double *out)
{
  const DrvChain *chain = &((const Model *) model)->chain;
  Workspace *w = workspace;

  for (int i = 0; i < count; i++)
    drv_chain_decode (chain, inner + i * chain->regimes.inner->count, w->points + i * chain->size);
  w->kernel (chain, count, w->points, w->lanes, out);
}

static void
score_dates (const Model *self, Sorting sorting, DrvRandom *random, double *scores)
{
  const DrvSwitching *data = self->chain.regimes.data;
  const DrvBasis *basis =
      sorting == BY_SERIES && self->chain.logistic ? &data->z_basis : &data->basis;
  int column = drv_random_below (random, basis->k),
      n_lags = drv_random_below (random, 2) * data->order;
  double spell = drv_random_uniform (random);
  double hazard = self->chain.count * (1 + 3 * drv_random_uniform (random)) / data->n;

  for (int t = 0; t < data->n; t++) {
    double error = isnan (data->y[t]) ? 0 : data->y[t];
    double x = basis->k > 0 ? drv_basis_get_row (basis, t)[column] : 1;

    for (int lag = 1; lag <= n_lags; lag++)
      error -= self->null.ar[lag - 1] * data->y[MAX (t - lag, 0)];
    if (sorting == BY_SPELLS && drv_random_uniform (random) < hazard)
      spell = drv_random_uniform (random);
    scores[t] = sorting == BY_LEVEL    ? error
                : sorting == BY_SIZE   ? fabs (error)
                : sorting == BY_SLOPE  ? error * x
                : sorting == BY_SERIES ? x
                : sorting == BY_SPELLS ? spell
                                       : 0;
    /* This is all of a score by chance, and breaks the ties of the others. */
    scores[t] += 1e-6 * drv_random_normal (random);
  }
}

static void
smooth_scores (double *scores, int n, double memory)
{
  for (int t = 1; t < n; t++)
    scores[t] += memory * (scores[t - 1] - scores[t]);
  for (int t = n - 2; t >= 0; t--)
    scores[t] += memory * (scores[t + 1] - scores[t]);
}

/* Deals the sorted dates to the regimes, in random numbers and random order, and leaves the regime
 * of each in its score. */
static void
deal_dates (const DrvChain *chain, DrvRandom *random, double *scores)
{
  int n = chain->regimes.data->n, count = chain->count, labels[DRV_MAX_CHAIN_REGIMES] = { 0 };
  int fewest = MIN (drv_regimes_get_fewest (&chain->regimes), n / count);
  double cuts[DRV_MAX_CHAIN_REGIMES];
  g_autofree size_t *ranks = g_new (size_t, n);

  for (int h = 0; h < count; h++) {
    int other = drv_random_below (random, h + 1);

    labels[h] = labels[other];
    labels[other] = h;
    /* The arcsine law favours small regimes, which are the harder ones to find. */
    cuts[h] = h > 0 ? (1 - cos (G_PI * drv_random_uniform (random))) / 2 : 1;
  }
  gsl_sort (cuts, 1, count);
  gsl_sort_index (ranks, scores, 1, n);
  for (int i = 0, h = 0; i < n; i++) {
    h += i >= (h + 1) * fewest + cuts[h] * (n - count * fewest);
    scores[ranks[i]] = labels[h];
  }
}

/* Takes the dealt regimes for the truth, and fits everything to them. */
static void
fit_to_path (const DrvChain *chain, DrvChainEm *em, const double *path, double *inner)
{
  int n = chain->regimes.data->n, count = chain->count;
  double moves[DRV_CHAIN_MATRIX] = { 0 };

  memset (em->states, 0, (gsize) n * chain->n_states * sizeof (double));
  for (int t = 0, state = 0; t < n; t++) {
    moves[(chain->persistent ? state % count : 0) * count + (int) path[t]]++;
    state = (state * count + (int) path[t]) % chain->n_states;
    em->states[(gsize) t * chain->n_states + state] = 1;
  }
  drv_chain_decode (chain, inner, em->point);
  for (int i = 0; i < chain->n_rows * count; i++)
    em->point[chain->at_moves + i * chain->width] =
        chain->logistic ? log (moves[i] + 0.5) : moves[i] + 0.5;
  drv_chain_encode (chain, em->point, inner);
  drv_chain_em_fit_regimes (em, inner);
}

/* With the last regime a copy of the first, EM fits one regime fewer. The climb then either splits
 * the pair or shows that the data has no use for the extra regime. */
static void
make_twins (const DrvChain *chain, Workspace *w, double *inner)
{
  int from[DRV_MAX_CHAIN_REGIMES];

  for (int h = 0; h < chain->count; h++)
    from[h] = h + 1 < chain->count ? h : 0;
  drv_chain_decode (chain, inner, w->em.point);
  drv_chain_renumber (chain, from, w->em.point, w->points);
  drv_chain_encode (chain, w->points, inner);
}

static void
draw_start (gconstpointer model, gpointer workspace, int index, DrvRandom *random, double *inner)
{
  const Model *self = model;
  const DrvChain *chain = &self->chain;
  Workspace *w = workspace;

  score_dates (self, index % N_SORTINGS, random, w->scores);
  if (chain->persistent && drv_random_below (random, 3) > 0)
    smooth_scores (w->scores, chain->regimes.data->n, 1 - pow (0.05, drv_random_uniform (random)));
  deal_dates (chain, random, w->scores);
  fit_to_path (chain, &w->em, w->scores, inner);
  if (index % TWINS_EVERY == TWINS_EVERY - 1)
    make_twins (chain, w, inner);
  else if (chain->logistic && drv_random_below (random, 2))
    for (int i = 0; i < chain->logits.n_free; i++)
      inner[chain->first_logit + i] += LOGIT_SPREAD * drv_random_normal (random);
  drv_chain_em_run (&w->em, inner, EM_STEPS);
}

static DrvPeakFaults
judge_sizes (const DrvChain *chain, DrvChainEm *em, const double *inner)
{
  const DrvRegimes *regimes = &chain->regimes;
  const DrvSwitching *data = regimes->data;
  const double *variances = em->point + regimes->terms.size;
  double counts[DRV_MAX_CHAIN_REGIMES] = { 0 }, average = 0;
  DrvPeakFaults faults = DRV_PEAK_SOUND;

  drv_chain_em_filter (em, inner);
  drv_chain_em_smooth (em);

  g_autofree double *probs = drv_chain_em_dup_marginals (em, em->states);
  for (int h = 0; h < chain->count; h++) {
    for (int t = chain->order; t < data->n; t++)
      counts[h] += isnan (data->y[t]) ? 0 : probs[(gsize) h * data->n + t];
    average += counts[h] * variances[h] / data->n_used;
  }
  for (int h = 0; h < chain->count; h++) {
    gboolean estimated = !data->common_variance && regimes->variances[h].slot >= 0;

    /* A regime that the user has described in full may be as rare as it likes. */
    for (int j = 0; j < data->n_switching; j++)
      estimated |= regimes->shown->slots[regimes->terms.param[h * data->k + j]].coordinate >= 0;
    if (variances[h] <= DRV_NO_VARIANCE)
      faults |= DRV_PEAK_COLLAPSED;
    if (estimated)
      faults |= drv_regimes_judge (regimes, counts[h], variances[h] / average);
  }
  return faults;
}

/* Regimes are in order of their first parameter that switches: the constant, as a rule. */
static DrvPeakFaults
judge (gconstpointer model, gpointer workspace, double *inner)
{
  const DrvChain *chain = &((const Model *) model)->chain;
  const DrvRegimes *regimes = &chain->regimes;
  Workspace *w = workspace;
  g_autofree double *shown = drv_doubles_new (regimes->shown->count, 0);
  double keys[DRV_MAX_CHAIN_REGIMES];
  size_t ranks[DRV_MAX_CHAIN_REGIMES];
  int from[DRV_MAX_CHAIN_REGIMES];
  gboolean in_order = TRUE, key_held = FALSE;
  DrvPeakFaults faults = judge_sizes (chain, &w->em, inner);

  if (faults & DRV_PEAK_COLLAPSED)
    return faults;
  drv_regimes_publish (regimes, inner, shown);
  for (int h = 0; h < chain->count; h++) {
    int p = regimes->data->n_switching > 0 ? regimes->terms.param[h * regimes->data->k]
                                           : regimes->variances[h].param;

    keys[h] = shown[p];
    key_held |= regimes->shown->slots[p].coordinate < 0;
    in_order &= h == 0 || keys[h] >= keys[h - 1];
  }
  if (in_order || key_held)
    return faults;
  if (regimes->tied)
    return faults | DRV_PEAK_UNORDERED;

  gsl_sort_index (ranks, keys, 1, chain->count);
  for (int h = 0; h < chain->count; h++)
    from[h] = (int) ranks[h];
  drv_chain_renumber (chain, from, w->em.point, w->points);
  drv_chain_encode (chain, w->points, inner);
  return faults;
}

static gboolean
prepare (Model *self, DrvLandscape *landscape, const DrvSwitching *data, GError **error)
{
  if (!drv_chain_init (&self->chain, data, error))
    return FALSE;
  self->null = drv_one_regime_fit (data);
  *landscape = (DrvLandscape){ &self->chain.regimes,
                               { find_logliks, self, new_workspace, free_workspace,
                                 .batch = drv_isa_get_lanes (drv_isa_get ()) },
                               draw_start,
                               judge,
                               STARTS_PER_REGIME * (self->chain.count - 1) };
  landscape->row_cost = self->chain.n_states;
  if (self->chain.logistic)
    landscape->row_cost += 2 * self->chain.n_rows * self->chain.count;
  if (self->chain.n_states <= FEW_STATES)
    landscape->n_starts = MAX (landscape->n_starts, STARTS_IF_CHEAP);
  return TRUE;
}

static void
clear_model (Model *self)
{
  drv_chain_clear (&self->chain);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Model, clear_model)

static double
refit (const DrvSwitching *replica)
{
  g_auto (Model) self = { 0 };
  DrvLandscape landscape;

  return prepare (&self, &landscape, replica, NULL) ? drv_peaks_find_height (&landscape)
                                                    : -INFINITY;
}

gboolean
drv_chain_fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvSwitching) data = { 0 };
  g_auto (Model) self = { 0 };
  DrvLandscape landscape;

  if (!drv_switching_init (&data, job, result, error) || !prepare (&self, &landscape, &data, error))
    return FALSE;

  g_autoptr (DrvEstimate) estimate = drv_peaks_estimate (&landscape, result, error);
  if (estimate == NULL ||
      !drv_one_regime_compare (&data, estimate->loglik, self.chain.regimes.inner->n_free, refit,
                               result, error))
    return FALSE;
  drv_chain_report (&self.chain, estimate, result);
  return TRUE;
}
