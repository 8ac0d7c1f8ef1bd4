/* A proposal for importance sampling: a mixture of Student t laws that can be fitted to a sample.
 * Several parts follow a curved ridge, and heavy tails keep the weights bounded. */
#pragma once

#include "numeric/drv-random.h"

typedef struct _DrvProposal DrvProposal;

/* Starts out close to the standard normal law. */
DrvProposal *drv_proposal_new (int n_dimensions, int n_parts, DrvRandom *random);
void drv_proposal_free (DrvProposal *self);

/* Sets `point`, and returns the log density there. `spare` has room for a point. */
double drv_proposal_draw (const DrvProposal *self, DrvRandom *random, double *point, double *spare);
/* Moves it towards a sample, by a few steps of EM. The weights sum to 1, and are worth `ess`
 * independent points. */
void drv_proposal_fit (DrvProposal *self,
                       int count,
                       const double *points,
                       const double *weights,
                       double ess);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvProposal, drv_proposal_free)
