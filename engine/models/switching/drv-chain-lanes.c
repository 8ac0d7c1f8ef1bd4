#include "models/switching/drv-chain-filter.h"

DrvChainKernel DRV_ISA_NAME (drv_chain_kernel);

void
DRV_ISA_NAME (drv_chain_kernel) (const DrvChain *chain,
                                 int count,
                                 const double *points,
                                 gpointer scratch,
                                 double *logliks)
{
  DrvLanes *point = scratch, *errors = point + chain->size;

  for (int l = 0; l < DRV_LANES; l++)
    for (int i = 0; i < chain->size; i++)
      DRV_LANE (point[i], l) = points[MIN (l, count - 1) * chain->size + i];

  DrvLanes loglik = drv_chain_filter (chain, point, errors, errors + chain->n_states,
                                      errors + 2 * chain->n_states, 0);
  for (int l = 0; l < count; l++)
    logliks[l] = DRV_LANE (loglik, l);
}
