/* The posterior of the free factors under independent uniform priors, by importance sampling.
 *
 * `sir` draws from the prior itself. `adaptive` works with each factor's normal score, whose prior
 * is standard normal, and draws in rounds. After each, the proposal is refitted to the draws, with
 * their weights raised to the highest power γ ≤ 1 that leaves a usable sample; so it moves from the
 * prior to the posterior in safe steps. Only draws from the last proposal are kept, with their true
 * weights, so the effective sample size means what it does under `sir`. */
#include <gsl/gsl_cdf.h>
#include <string.h>

#include "models/discount/drv-discount.h"
#include "models/discount/drv-proposal.h"
#include "numeric/drv-parallel.h"

#define WANTED_ESS 2500.0
#define ROUND_PER_FACTOR 1024
#define MIN_ROUND 2048
#define USABLE_SHARE 0.15 /* of a round */
#define MAX_ROUNDS 30
#define SETTLED_ROUNDS 3
#define MAX_KEPT_ROUNDS 100
#define MAX_PARTS 8
#define DRAWS_PER_TASK 256
/* Draws times factors. */
#define MAX_NUMBERS 60000000

typedef struct {
  const DrvDiscount *model;
  DrvDiscountPosterior *out;
  DrvProposal *proposal; /* NULL draws from the prior */
  double *log_weights;
  double *scores; /* of the latest round, for the proposal */
  int first;      /* that round's place among the draws */
  guint64 stream;
} Sampler;

static void
clear_sampler (Sampler *self)
{
  drv_discount_posterior_free (self->out);
  drv_proposal_free (self->proposal);
  g_free (self->log_weights);
  g_free (self->scores);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Sampler, clear_sampler)

static void
draw_task (gpointer data, int task, int worker)
{
  Sampler *self = data;
  const DrvParams *params = self->model->params;
  int d = params->n_free, first = self->first + task * DRAWS_PER_TASK;
  DrvRandom random = drv_random_make (drv_job_get_seed (self->model->job), self->stream + task);
  g_autofree double *spare = drv_doubles_new (d, 0);

  for (int i = first; i < MIN (first + DRAWS_PER_TASK, self->out->count); i++) {
    double *factors = self->out->factors + (gsize) i * params->count;
    double *score = self->proposal ? self->scores + (gsize) (i - self->first) * d : NULL;

    self->log_weights[i] = score ? -drv_proposal_draw (self->proposal, &random, score, spare) : 0;
    drv_params_get_start (params, factors);
    for (int p = 0; p < params->count; p++) {
      int axis = params->slots[p].coordinate;

      if (axis < 0)
        continue;

      double u = score ? gsl_cdf_ugaussian_P (score[axis]) : drv_random_uniform (&random);
      factors[p] = DRV_DISCOUNT_LOWEST + (1 - DRV_DISCOUNT_LOWEST) * u;
      if (score != NULL)
        self->log_weights[i] -= (score[axis] * score[axis] + log (2 * G_PI)) / 2;
    }
  }
}

/* Adds `count` draws, with their log weights. */
static void
draw_round (Sampler *self, int count, const DrvDlmProgress *progress)
{
  DrvDiscountPosterior *out = self->out;
  gsize k = self->model->params->count;
  int n_tasks = (count + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK;

  self->first = out->count;
  out->count += count;
  out->factors = g_renew (double, out->factors, k * out->count);
  out->logliks = g_renew (double, out->logliks, out->count);
  out->weights = g_renew (double, out->weights, out->count);
  self->log_weights = g_renew (double, self->log_weights, out->count);
  drv_parallel_for (n_tasks, draw_task, self);
  self->stream += n_tasks;
  drv_dlm_score (&self->model->dlm, count, out->factors + k * self->first,
                 out->logliks + self->first, progress);
  for (int i = self->first; i < out->count; i++)
    self->log_weights[i] += out->logliks[i];
}

/* Sets the weights, raised to a power above 0. Returns their effective size; 0 if all are zero. */
static double
weigh (Sampler *self, double power)
{
  DrvDiscountPosterior *out = self->out;
  double top = -INFINITY, sum = 0, squares = 0;

  for (int i = 0; i < out->count; i++)
    top = fmax (top, self->log_weights[i]);
  if (!isfinite (top))
    return out->ess = 0;
  for (int i = 0; i < out->count; i++) {
    out->weights[i] = exp (power * (self->log_weights[i] - top));
    sum += out->weights[i];
    squares += out->weights[i] * out->weights[i];
  }
  for (int i = 0; i < out->count; i++)
    out->weights[i] /= sum;
  out->log_evidence = top + log (sum / out->count);
  return out->ess = sum * sum / squares;
}

/* Flattens the weights until they are worth `wanted` draws, by bisection on the power's log. */
static void
temper (Sampler *self, double wanted)
{
  double low = -20, high = 0;

  while (high - low > 0.05) {
    double middle = (low + high) / 2;

    if (weigh (self, exp (middle)) < wanted)
      high = middle;
    else
      low = middle;
  }
  weigh (self, exp (low));
}

static void
sample_adaptively (Sampler *self)
{
  const DrvJob *job = self->model->job;
  DrvDiscountPosterior *out = self->out;
  int d = self->model->params->n_free;
  int size = CLAMP (ROUND_PER_FACTOR * d, MIN_ROUND, 16 * ROUND_PER_FACTOR);
  DrvRandom random = drv_random_make (drv_job_get_seed (job), self->stream++);
  DrvDlmProgress progress = { _ ("Finding the posterior") };

  /* A part needs some d² points of its own. */
  self->proposal = drv_proposal_new (d, CLAMP (size / (12 * d * d), 1, MAX_PARTS), &random);
  self->scores = drv_doubles_new ((gsize) size * d, 0);
  for (int round = 0, settled = 0; round < MAX_ROUNDS && settled < SETTLED_ROUNDS; round++) {
    progress.from = progress.to;
    progress.to = (round + 1.0) / (round + 5);
    draw_round (self, size, &progress);
    if (drv_job_is_cancelled (job) || weigh (self, 1) == 0)
      return;
    if (out->ess < USABLE_SHARE * size)
      temper (self, USABLE_SHARE * size);
    else
      settled++;
    drv_proposal_fit (self->proposal, size, self->scores, out->weights, out->ess);
    out->count = 0;
  }

  progress = (DrvDlmProgress){ _ ("Drawing from the posterior") };
  for (int round = 1; round <= MAX_KEPT_ROUNDS && !drv_job_is_cancelled (job); round++) {
    progress.from = progress.to;
    progress.to = fmax (progress.to, round > 1 ? out->ess / WANTED_ESS : 0.1);
    draw_round (self, size, &progress);
    if (weigh (self, 1) >= WANTED_ESS ||
        (gsize) out->count * self->model->params->count > MAX_NUMBERS)
      return;
  }
}

/* Systematic resampling: evenly spaced points along the cumulated weights. */
static void
resample (DrvDiscountPosterior *self, int count, double offset)
{
  int draw = 0, last = self->count - 1;
  double reached = self->weights[0];

  while (self->weights[last] == 0)
    last--;
  self->n_resampled = count;
  self->resample = g_new (int, count);
  for (int i = 0; i < count; i++) {
    while (draw < last && reached < (i + offset) / count)
      reached += self->weights[++draw];
    self->resample[i] = draw;
  }
}

DrvDiscountPosterior *
drv_discount_posterior_new (const DrvDiscount *model, GError **error)
{
  const DrvSpec *spec = model->job->spec;
  g_auto (Sampler) sampler = { model, g_new0 (DrvDiscountPosterior, 1), .stream = 2 };
  DrvDiscountPosterior *self = sampler.out;
  DrvRandom random = drv_random_make (drv_job_get_seed (model->job), 1);
  int n_draws = drv_spec_get_int (spec, "draws", 0);

  if (drv_spec_is (spec, "estimate", "adaptive")) {
    sample_adaptively (&sampler);
  } else if (n_draws > MAX_NUMBERS / model->params->count) {
    drv_set_error (error, "draws", _ ("With %d factors there can be at most %d draws."),
                   model->params->count, MAX_NUMBERS / model->params->count);
    return NULL;
  } else {
    draw_round (&sampler, n_draws, &(DrvDlmProgress){ _ ("Weighing the draws"), 0, 1 });
  }
  if (!drv_job_check (model->job, error))
    return NULL;
  if (weigh (&sampler, 1) == 0) {
    drv_set_error (error, "estimate",
                   _ ("The filter breaks down at every draw. Try more draws, or maximum "
                      "likelihood."));
    return NULL;
  }
  for (int i = 0; i < self->count; i++)
    self->n_broken += !isfinite (self->logliks[i]);
  resample (self, drv_spec_get_int (spec, "resamples", 0), drv_random_uniform (&random));
  return g_steal_pointer (&sampler.out);
}

void
drv_discount_posterior_free (DrvDiscountPosterior *self)
{
  if (self == NULL)
    return;
  g_free (self->factors);
  g_free (self->logliks);
  g_free (self->weights);
  g_free (self->resample);
  g_free (self);
}

DrvDlmTrack *
drv_discount_posterior_average (const DrvDiscountPosterior *self, const DrvDlm *dlm)
{
  gsize k = dlm->n_factors;
  g_autofree double *factors = drv_doubles_new (k * self->n_resampled, 0);
  g_autofree double *weights = drv_doubles_new (self->n_resampled, 0);
  int count = 0;

  /* A draw that was picked several times is run once. */
  for (int i = 0; i < self->n_resampled; i++) {
    if (i == 0 || self->resample[i] != self->resample[i - 1])
      memcpy (factors + k * count++, self->factors + k * self->resample[i], k * sizeof (double));
    weights[count - 1] += 1.0 / self->n_resampled;
  }
  return drv_dlm_track_new_mixed (dlm, count, factors, weights);
}
