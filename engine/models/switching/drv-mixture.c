#include "models/switching/drv-chain.h"

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  DRV_CHAIN_REGIMES,
  DRV_SWITCHING_WHAT_SWITCHES,
  { "z", DRV_OPTION_SERIES, N_ ("Probabilities move with"),
    N_ ("Series that change the regimes’ weights"),
    .flags = DRV_OPTION_REPEATS | DRV_OPTION_ADVANCED },
  { "variance-ratio", DRV_OPTION_NUMBER, N_ ("Ratio of standard deviations"),
    N_ ("Hold regime 1’s standard deviation at this multiple of regime 2’s"), .min = 0.001,
    .max = 1000, .flags = DRV_OPTION_ADVANCED, .when = "variance=switching" },
  DRV_SWITCHING_STARTS (NULL),
  DRV_SWITCHING_REST,
  { NULL },
};

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  drv_switching_suggest (spec, dataset);
}

const DrvModel drv_model_mixture = {
  .name = "mixture",
  .family = DRV_FAMILY_SWITCHING,
  .label = N_ ("Switching by chance"),
  .summary = N_ (
      "Chance moves the regime: each value comes from a mixture, whatever the one before it did."),
  .options = options,
  .fit = drv_chain_fit,
  .suggest = suggest,
};
