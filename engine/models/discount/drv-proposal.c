#include "models/discount/drv-proposal.h"

#include <gsl/gsl_sf_gamma.h>
#include <string.h>

#include "core/drv-number.h"
#include "numeric/drv-dense.h"

#define DF 8
#define EM_STEPS 3
/* Points lighter than this share of 1/ess are not worth their time. */
#define NEGLIGIBLE 0.01

typedef struct {
  double share;
  double *mean;
  double *root;     /* the scale matrix's Cholesky factor, in the lower triangle */
  double log_scale; /* of the density: log (share / det root) */
} Part;

struct _DrvProposal {
  int d, n_parts;
  double log_constant;
  Part *parts;
};

/* Weighted sums about a part's old mean. */
typedef struct {
  double weight;
  double *first, *second;
} Sums;

DrvProposal *
drv_proposal_new (int n_dimensions, int n_parts, DrvRandom *random)
{
  DrvProposal *self = g_new (DrvProposal, 1);
  int d = n_dimensions;

  *self = (DrvProposal){ d, n_parts,
                         gsl_sf_lngamma ((DF + d) / 2.0) - gsl_sf_lngamma (DF / 2.0) -
                             d * log (DF * G_PI) / 2,
                         g_new (Part, n_parts) };
  for (int k = 0; k < n_parts; k++) {
    Part *part = &self->parts[k];

    *part = (Part){ 1.0 / n_parts, drv_doubles_new (d, 0), drv_doubles_new ((gsize) d * d, 0),
                    -log (n_parts) };
    for (int i = 0; i < d; i++) {
      part->mean[i] = drv_random_normal (random) / sqrt (d);
      part->root[i * d + i] = 1;
    }
  }
  return self;
}

void
drv_proposal_free (DrvProposal *self)
{
  if (self == NULL)
    return;
  for (int k = 0; k < self->n_parts; k++) {
    g_free (self->parts[k].mean);
    g_free (self->parts[k].root);
  }
  g_free (self->parts);
  g_free (self);
}

/* The part's term in the mixture's density, in logs and without the constant. */
static double
weigh_part (const DrvProposal *self, const Part *part, const double *point, double *spare)
{
  int d = self->d;
  double distance = 0;

  for (int i = 0; i < d; i++) {
    double rest = point[i] - part->mean[i];

    for (int j = 0; j < i; j++)
      rest -= part->root[i * d + j] * spare[j];
    spare[i] = rest / part->root[i * d + i];
    distance += spare[i] * spare[i];
  }
  return part->log_scale - (DF + d) / 2.0 * log (1 + distance / DF);
}

double
drv_proposal_draw (const DrvProposal *self, DrvRandom *random, double *point, double *spare)
{
  const Part *part = self->parts;
  double pick = drv_random_uniform (random), product = 1, density = 0;
  int d = self->d;

  while (part < self->parts + self->n_parts - 1 && pick > part->share)
    pick -= part++->share;
  /* χ² with an even DF is −2 log of a product of uniforms. */
  for (int i = 0; i < DF / 2; i++)
    product *= drv_random_uniform (random);

  double stretch = sqrt (DF / (-2 * log (product)));
  for (int i = 0; i < d; i++) {
    spare[i] = stretch * drv_random_normal (random);
    point[i] = part->mean[i];
    for (int j = 0; j <= i; j++)
      point[i] += part->root[i * d + j] * spare[j];
  }
  for (int k = 0; k < self->n_parts; k++)
    density += exp (weigh_part (self, &self->parts[k], point, spare));
  return self->log_constant + log (density);
}

static void
add_point (Sums *sums, int d, const double *centre, const double *point, double weight)
{
  sums->weight += weight;
  for (int i = 0; i < d; i++) {
    double weighted = weight * (point[i] - centre[i]);

    sums->first[i] += weighted;
    for (int j = 0; j <= i; j++)
      sums->second[i * d + j] += weighted * (point[j] - centre[j]);
  }
}

/* Turns `first` into the mean's move and `second` into the sum of squares about the new mean. */
static void
centre_sums (Sums *sums, int d)
{
  for (int i = 0; i < d && sums->weight > 0; i++) {
    sums->first[i] /= sums->weight;
    for (int j = 0; j <= i; j++)
      sums->second[i * d + j] -= sums->weight * sums->first[i] * sums->first[j];
  }
}

/* `borrowed` is the weight given to the parts' pooled variances, so that none collapses onto a few
 * points or dies out. */
static void
move_part (DrvProposal *self, Part *part, Sums *sums, const double *pooled, double borrowed)
{
  int d = self->d;

  for (int i = 0; i < d; i++) {
    part->mean[i] += sums->first[i];
    for (int j = 0; j <= i; j++)
      sums->second[i * d + j] =
          (sums->second[i * d + j] + borrowed * pooled[i * d + j]) / (sums->weight + borrowed);
  }
  if (drv_dense_factorise (sums->second, d, sums->second) == d)
    memcpy (part->root, sums->second, sizeof (double) * d * d);
  part->share = (sums->weight + borrowed) / (1 + self->n_parts * borrowed);
  part->log_scale = log (part->share);
  for (int i = 0; i < d; i++)
    part->log_scale -= log (part->root[i * d + i]);
}

static void
step (DrvProposal *self, int count, const double *points, const double *weights, double ess)
{
  gsize d = self->d, size = d + d * d;
  g_autofree double *memory = drv_doubles_new ((self->n_parts + 1) * size, 0);
  double *spare = memory + self->n_parts * size, *pooled = spare + d;
  g_autofree Sums *sums = g_new (Sums, self->n_parts);
  g_autofree double *claims = drv_doubles_new (self->n_parts, 0);
  double used = 0;

  for (int k = 0; k < self->n_parts; k++)
    sums[k] = (Sums){ 0, memory + k * size, memory + k * size + d };
  for (int i = 0; i < count; i++)
    used += weights[i] * ess > NEGLIGIBLE ? weights[i] : 0;
  for (int i = 0; i < count; i++) {
    double total = 0;

    if (!(weights[i] * ess > NEGLIGIBLE))
      continue;
    for (int k = 0; k < self->n_parts; k++)
      total += claims[k] = exp (weigh_part (self, &self->parts[k], points + i * d, spare));
    for (int k = 0; k < self->n_parts; k++)
      add_point (&sums[k], self->d, self->parts[k].mean, points + i * d,
                 weights[i] / used * claims[k] / total);
  }
  for (int k = 0; k < self->n_parts; k++) {
    centre_sums (&sums[k], self->d);
    for (gsize i = 0; i < d * d; i++)
      pooled[i] += sums[k].second[i];
  }
  for (int k = 0; k < self->n_parts; k++)
    move_part (self, &self->parts[k], &sums[k], pooled, 2.0 * self->d / ess);
}

void
drv_proposal_fit (DrvProposal *self,
                  int count,
                  const double *points,
                  const double *weights,
                  double ess)
{
  for (int i = 0; i < EM_STEPS; i++)
    step (self, count, points, weights, ess);
}
