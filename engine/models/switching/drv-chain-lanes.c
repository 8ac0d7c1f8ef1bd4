#include "models/switching/drv-chain-filter.h"

DrvChainKernel DRV_ISA_NAME (drv_chain_kernel);

/* Inlined whole, so that a constant number of regimes unrolls the filter's inner loops. */
static inline __attribute__ ((always_inline)) DrvLanes
filter (const DrvChain *chain, int n_regimes, DrvLanes *point)
{
  DrvChain known = *chain;
  DrvLanes *errors = point + chain->size;

  known.count = n_regimes;
  return drv_chain_filter (&known, point, errors, errors + chain->n_states,
                           errors + 2 * chain->n_states, 0);
}

__attribute__ ((flatten)) void
DRV_ISA_NAME (drv_chain_kernel) (const DrvChain *chain,
                                 int count,
                                 const double *points,
                                 gpointer scratch,
                                 double *logliks)
{
  DrvLanes *point = scratch;

  for (int l = 0; l < DRV_LANES; l++)
    for (int i = 0; i < chain->size; i++)
      DRV_LANE (point[i], l) = points[MIN (l, count - 1) * chain->size + i];

  DrvLanes loglik = chain->count == 2   ? filter (chain, 2, point)
                    : chain->count == 3 ? filter (chain, 3, point)
                                        : filter (chain, chain->count, point);
  for (int l = 0; l < count; l++)
    logliks[l] = DRV_LANE (loglik, l);
}
