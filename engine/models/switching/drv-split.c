#include "models/switching/drv-split.h"

#include <string.h>

#define MAX_STEPS 200
#define NO_GAIN 1e-9
/* Two neighbouring ends are searched together on a grid of at most so many places for the first. */
#define PAIR_GRID 250

DrvSplit *
drv_split_new (const DrvSequence *sequence, int count, GError **error)
{
  g_autoptr (DrvSplit) self = g_new0 (DrvSplit, 1);

  self->sequence = sequence;
  self->loglik = -INFINITY;
  if (!drv_regimes_init (&self->regimes, sequence->data, count, error))
    return NULL;
  self->inner = drv_doubles_new (self->regimes.inner->count, 0);
  self->laws = drv_doubles_new (drv_regimes_get_size (&self->regimes), 0);
  self->moments = drv_doubles_new (count * drv_gram_size (sequence->data->k), 0);
  self->pooled = drv_doubles_new (drv_gram_size (self->regimes.terms.n_free), 0);
  return g_steal_pointer (&self);
}

void
drv_split_free (DrvSplit *self)
{
  if (self == NULL)
    return;
  drv_regimes_clear (&self->regimes);
  g_free (self->inner);
  g_free (self->laws);
  g_free (self->moments);
  g_free (self->pooled);
  g_free (self);
}

static int
get_start (const DrvSplit *self, int regime)
{
  return regime > 0 ? self->ends[regime - 1] : 0;
}

int
drv_split_get_length (const DrvSplit *self, int regime)
{
  return self->ends[regime] - get_start (self, regime);
}

static void
add_place (DrvSplit *self, int regime, int place, double weight)
{
  const DrvSwitching *data = self->sequence->data;
  int t = self->sequence->rows[place];

  drv_gram_add (self->moments + regime * drv_gram_size (data->k), data->k,
                drv_basis_get_row (&data->basis, t), data->y[t], weight);
}

static void
find_still_regressor (DrvSplit *self)
{
  const DrvSwitching *data = self->sequence->data;
  gsize size = drv_gram_size (data->k);
  g_autofree double *coef = drv_doubles_new (data->k, 0);

  for (int h = 0; h < self->regimes.count && self->still_regressor == NULL; h++) {
    g_autofree double *moments = drv_doubles_dup (self->moments + h * size, size);
    int j = drv_gram_solve (moments, data->k, DRV_GRAM_SINGULAR, coef);

    if (j >= 0 && j < data->n_switching)
      self->still_regressor = data->names[j];
  }
}

/* The coefficients given these variances, then the variances. Returns the log-likelihood. */
static double
take_step (DrvSplit *self, const double *weights, double *rss)
{
  const DrvRegimes *regimes = &self->regimes;
  const double *variances = self->laws + regimes->terms.size;
  int k = regimes->data->k;
  double squares[DRV_MAX_REGIMES], counts[DRV_MAX_REGIMES], loglik = 0;

  drv_regimes_pool (regimes, self->moments, weights, self->pooled);
  if (drv_gram_solve (self->pooled, regimes->terms.n_free, weights ? 0 : DRV_GRAM_SINGULAR,
                      self->inner) >= 0) {
    find_still_regressor (self);
    return -INFINITY;
  }
  drv_coefficients_decode (&regimes->terms, self->inner, self->laws);
  for (int h = 0; h < regimes->count; h++) {
    squares[h] = drv_gram_get_rss (self->moments + h * drv_gram_size (k), k, self->laws + h * k);
    counts[h] = drv_split_get_length (self, h);
    if (rss != NULL)
      *rss += squares[h];
  }
  drv_regimes_fit_variances (regimes, squares, counts, self->inner);
  drv_regimes_decode (regimes, self->inner, self->laws);
  for (int h = 0; h < regimes->count; h++) {
    if (variances[h] <= DRV_NO_VARIANCE) {
      self->exact_fit = TRUE;
      return -INFINITY;
    }
    loglik -= (counts[h] * log (2 * G_PI * variances[h]) + squares[h] / variances[h]) / 2;
  }
  return loglik;
}

/* Least squares is the maximum, unless regimes with variances of their own share a coefficient:
 * then weighted least squares is repeated (Oberhofer and Kmenta 1974). Returns the plain RSS. */
static double
fit_moments (DrvSplit *self)
{
  const DrvSwitching *data = self->sequence->data;
  gboolean weighted = !data->common_variance && data->n_switching < data->k;
  double rss = 0, was = -INFINITY;

  self->loglik = take_step (self, NULL, &rss);
  for (int i = 0; weighted && i < MAX_STEPS && self->loglik > was + NO_GAIN / 10; i++) {
    was = self->loglik;
    self->loglik = take_step (self, self->laws + self->regimes.terms.size, NULL);
  }
  return rss;
}

static void
gather (DrvSplit *self)
{
  gsize size = drv_gram_size (self->sequence->data->k);

  memset (self->moments, 0, self->regimes.count * size * sizeof (double));
  for (int h = 0; h < self->regimes.count; h++)
    for (int place = get_start (self, h); place < self->ends[h]; place++)
      add_place (self, h, place, 1);
}

void
drv_split_place (DrvSplit *self, const int *ends)
{
  memmove (self->ends, ends, self->regimes.count * sizeof (int));
  gather (self);
  fit_moments (self);
}

void
drv_split_slide (DrvSplit *self, int regime, double *logliks, double *squares)
{
  const DrvSequence *sequence = self->sequence;
  int *end = &self->ends[regime], best = *end;
  double highest = -INFINITY;

  *end = get_start (self, regime) + sequence->shortest;
  gather (self);
  for (; *end <= self->ends[regime + 1] - sequence->shortest; ++*end) {
    if (*end % 256 == 0 && drv_job_is_cancelled (sequence->data->job))
      break;
    if (sequence->bound == NULL || !sequence->bound[*end]) {
      double rss = fit_moments (self);

      if (logliks != NULL && isfinite (self->loglik))
        logliks[*end - 1] = self->loglik;
      if (squares != NULL && isfinite (self->loglik))
        squares[*end - 1] = rss;
      if (self->loglik > highest + NO_GAIN) {
        highest = self->loglik;
        best = *end;
      }
    }
    add_place (self, regime, *end, 1);
    add_place (self, regime + 1, *end, -1);
  }
  *end = best;
  drv_split_place (self, self->ends);
  if (!isfinite (highest))
    self->loglik = -INFINITY;
}

/* The best split so far. */
typedef struct {
  int ends[DRV_MAX_REGIMES];
  double loglik;
} Record;

static gboolean
keep_if_better (const DrvSplit *self, Record *record)
{
  if (!(self->loglik > record->loglik + NO_GAIN))
    return FALSE;
  memcpy (record->ends, self->ends, sizeof record->ends);
  record->loglik = self->loglik;
  return TRUE;
}

static gboolean
slide_pair (DrvSplit *self, int regime, Record *record)
{
  const DrvSequence *sequence = self->sequence;
  gboolean improved = FALSE;

  drv_split_place (self, record->ends);

  int first = get_start (self, regime) + sequence->shortest;
  int last = self->ends[regime + 2] - 2 * sequence->shortest;
  for (int end = first; end <= last; end += 1 + (last - first) / PAIR_GRID) {
    if (drv_job_is_cancelled (sequence->data->job))
      break;
    self->ends[regime] = end;
    self->ends[regime + 1] = end + sequence->shortest;
    drv_split_slide (self, regime + 1, NULL, NULL);
    improved |= keep_if_better (self, record);
  }
  drv_split_place (self, record->ends);
  for (int h = regime; h <= regime + 1; h++) {
    drv_split_slide (self, h, NULL, NULL);
    improved |= keep_if_better (self, record);
  }
  return improved;
}

/* The best ends given the common coefficients, and those given the ends, in turn. */
static void
alternate (DrvSplit *self, const int *start, Record *record)
{
  const DrvSwitching *data = self->sequence->data;
  int count = self->regimes.count;
  Record local = { .loglik = -INFINITY };
  DrvSegmentEnds ends;

  for (const int *next = start; next[0] > 0; next = ends[count - 1]) {
    drv_split_place (self, next);
    if (!keep_if_better (self, &local))
      return;
    keep_if_better (self, record);
    drv_sequence_divide (self->sequence, count, data->n_switching, self->laws, ends);
  }
}

static void
spread_evenly (DrvSplit *self)
{
  for (int h = 0; h < self->regimes.count; h++)
    self->ends[h] = self->sequence->n * (h + 1) / self->regimes.count;
}

/* Where regimes share or hold parameters, a segment's cost depends on the others, so dynamic
 * programming only gives starts. Every two neighbouring ends are then moved together. */
static void
refine (DrvSplit *self, const int *start, const int *other_start)
{
  int n_pairs = self->regimes.count - 2;
  Record record = { .loglik = -INFINITY };

  spread_evenly (self);
  memcpy (record.ends, self->ends, sizeof record.ends);
  alternate (self, record.ends, &record);
  alternate (self, start, &record);
  alternate (self, other_start, &record);
  for (int pair = 0, n_settled = 0; n_settled < n_pairs; pair = (pair + 1) % n_pairs)
    n_settled = slide_pair (self, pair, &record) ? 1 : n_settled + 1;
  drv_split_place (self, record.ends);
}

void
drv_split_search (DrvSplit *const *splits, int n_splits)
{
  const DrvSequence *sequence = splits[0]->sequence;
  const DrvSwitching *data = sequence->data;
  int most = splits[n_splits - 1]->regimes.count;
  gboolean separable = data->n_switching == data->k && !drv_spec_is_set (data->job->spec, "fix");
  g_autofree double *least_squares = drv_doubles_new (data->k, 0);
  DrvSegmentEnds all_switch, some_switch;

  if (most > 2)
    drv_sequence_divide (sequence, most, data->k, least_squares, all_switch);
  if (most > 2 && !separable)
    drv_sequence_divide (sequence, most, data->n_switching, least_squares, some_switch);
  for (int i = 0; i < n_splits; i++) {
    DrvSplit *self = splits[i];
    int last = self->regimes.count - 1;

    spread_evenly (self);
    if (last == 1)
      drv_split_slide (self, 0, NULL, NULL);
    else if (last > 1 && !separable)
      refine (self, all_switch[last], some_switch[last]);
    else
      drv_split_place (self, last > 1 && all_switch[last][0] > 0 ? all_switch[last] : self->ends);
  }
}
