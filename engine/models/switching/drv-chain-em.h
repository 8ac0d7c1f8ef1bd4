/* The smoother of a chain, and the EM algorithm built on it (Hamilton 1990). */
#pragma once

#include "models/switching/drv-chain.h"

typedef struct {
  const DrvChain *chain;
  double *point;
  double *predicted; /* n × n_states */
  double *states;    /* likewise: filtered, and then smoothed in place */
  double *moves;     /* expected numbers of moves; with --z, the score of the logits */
  double *errors, *row, *moments, *pooled;
} DrvChainEm;

void drv_chain_em_init (DrvChainEm *self, const DrvChain *chain);
void drv_chain_em_clear (DrvChainEm *self);

/* Filters at these inner values, and returns the standardised log-likelihood. */
double drv_chain_em_filter (DrvChainEm *self, const double *inner);
/* After filtering. */
void drv_chain_em_smooth (DrvChainEm *self);
/* Each regime's probability at each date, one regime after another, from those of the states. */
double *drv_chain_em_dup_marginals (const DrvChainEm *self, const double *states);

/* Fits the regressions and the autoregression to `states`. */
void drv_chain_em_fit_regimes (DrvChainEm *self, double *inner);
/* At most so many steps, fewer if they stop paying. */
void drv_chain_em_run (DrvChainEm *self, double *inner, int n_steps);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvChainEm, drv_chain_em_clear)
