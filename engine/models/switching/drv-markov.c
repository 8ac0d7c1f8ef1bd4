#include "models/switching/drv-chain.h"

/* Above this first autocorrelation, the regimes would only retrace the series' slow swings. */
#define PERSISTENT 0.8

static const DrvChoice initial_laws[] = {
  { "ergodic", N_ ("Long run") },
  { "estimate", N_ ("Estimated") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  DRV_CHAIN_REGIMES,
  { "ar", DRV_OPTION_INTEGER, N_ ("Autoregression"),
    N_ ("Lags of the deviations from the regime’s mean, as in Hamilton’s model"), "0", 0,
    DRV_MAX_SWITCHING_ORDER },
  DRV_SWITCHING_WHAT_SWITCHES,
  { "z", DRV_OPTION_SERIES, N_ ("Probabilities move with"),
    N_ ("Series that change the chances of moving between regimes"),
    .flags = DRV_OPTION_REPEATS | DRV_OPTION_ADVANCED },
  { "initial", DRV_OPTION_CHOICE, N_ ("First regime"),
    N_ ("The regimes’ probabilities at the first date"), "ergodic", .choices = initial_laws,
    .flags = DRV_OPTION_ADVANCED },
  DRV_SWITCHING_STARTS (NULL),
  DRV_SWITCHING_REST,
  { NULL },
};

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  if (drv_switching_suggest (spec, dataset) > PERSISTENT && !drv_spec_is_set (spec, "x"))
    drv_spec_set (spec, "ar", "1", NULL);
}

const DrvModel drv_model_markov = {
  .name = "markov",
  .family = DRV_FAMILY_SWITCHING,
  .label = N_ ("Markov switching"),
  .summary = N_ ("Chance with persistence moves the regime: it tends to last, as recessions and "
                 "calm markets do."),
  .options = options,
  .fit = drv_chain_fit,
  .suggest = suggest,
};
