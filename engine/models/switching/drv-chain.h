/* Regimes that are not observed: drawn afresh at each date (`mixture`), or by a Markov chain.
 *
 *     y(t) = x′β[s(t)] + u(t),   u(t) = Σ φᵢ·u(t − i) + σ[s(t)]·ε(t)          (Hamilton 1989)
 *
 * A mixture is the chain whose rows are all the same. The filter's state is the last order + 1
 * regimes, as the digits of a number in base `count` whose last digit is the present regime. */
#pragma once

#include "models/switching/drv-one-regime.h"
#include "models/switching/drv-regimes.h"

#define DRV_MAX_CHAIN_REGIMES 6

/* Probabilities that sum to one. Each free one takes a share of what the earlier ones left. */
typedef struct {
  int first_shown, first_share; /* among the shown and the inner parameters */
  int n_free;
  int free[DRV_MAX_CHAIN_REGIMES];
  double mass; /* what the held ones leave */
} DrvSimplex;

typedef struct {
  DrvRegimes regimes;
  gboolean persistent;
  gboolean free_start; /* the first date's probabilities are parameters */
  int count, order, n_states;
  int n_rows; /* of the transition matrix that differ: `count`, or 1 */
  int first_ar, first_shown_ar;
  DrvSimplex rows[DRV_MAX_CHAIN_REGIMES], initial;
  /* With --z, each row is a multinomial logit, and `rows` only shows its average. */
  gboolean logistic;
  DrvCoefficients logits;
  int first_logit;
  /* A point is all that the filter needs: the regimes' laws and then, from these indices on, φ; the
   * n_rows × count moves, each `width` numbers (a probability, or a logit's γ); and the initial
   * probabilities. */
  int at_ar, at_moves, at_initial, size;
  int width;
} DrvChain;

gboolean drv_chain_init (DrvChain *self, const DrvSwitching *data, GError **error);
void drv_chain_clear (DrvChain *self);

void drv_chain_decode (const DrvChain *self, const double *inner, double *point);
/* As near to the point as what is held allows. Probabilities need not sum to one. */
void drv_chain_encode (const DrvChain *self, const double *point, double *inner);
/* A DrvPublish. */
void drv_chain_publish (gconstpointer chain, const double *inner, double *shown);
/* New regime h is the old regime from[h]. */
void drv_chain_renumber (const DrvChain *self, const int *from, const double *point, double *out);

/* The `fit` of both models. */
gboolean drv_chain_fit (DrvJob *job, DrvResult *result, GError **error);
void drv_chain_report (const DrvChain *self, const DrvEstimate *estimate, DrvResult *result);
/* `states` are the probabilities of the filter's states at the last date. */
void drv_chain_report_forecast (const DrvChain *self,
                                const double *point,
                                const double *states,
                                DrvResult *result);

/* clang-format off */
#define DRV_CHAIN_REGIMES \
  { "regimes", DRV_OPTION_INTEGER, N_("Regimes"), N_("How many regimes there are"), "2", 2, \
    DRV_MAX_CHAIN_REGIMES }
/* clang-format on */

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvChain, drv_chain_clear)
