#include "models/switching/drv-threshold.h"

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  DRV_COMMON_X,
  { "z", DRV_OPTION_SERIES, N_ ("Regime moves with"),
    N_ ("The series whose level decides the regime"), .flags = DRV_OPTION_REPEATS },
  { "sharp", DRV_OPTION_FLAG, N_ ("Sharp threshold"),
    N_ ("Switch all at once at a threshold, instead of gradually") },
  DRV_SWITCHING_WHAT_SWITCHES,
  DRV_SWITCHING_TRIM ("sharp"),
  DRV_SWITCHING_STARTS ("!sharp"),
  DRV_SWITCHING_REST,
  { NULL },
};

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvSwitching) data = { 0 };

  if (!drv_switching_init (&data, job, result, error))
    return FALSE;
  if (data.sample->z.count == 0) {
    g_autofree char *lagged = drv_switching_wrap_y (job->spec, job->dataset, "lag", ",1");

    drv_set_error (error, "z", _ ("Choose the series that moves the regime (--z)."));
    drv_error_offer (error, drv_action_new (_ ("Use the Previous Value"), "z", lagged, NULL));
    return FALSE;
  }
  return drv_spec_get_flag (job->spec, "sharp") ? drv_threshold_fit_sharp (&data, result, error)
                                                : drv_threshold_fit_smooth (&data, result, error);
}

/* A self-exciting threshold needs no other series, and a sharp one always has a clear answer. */
static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  g_autofree char *lagged = drv_switching_wrap_y (spec, dataset, "lag", ",1");
  double persistence = drv_switching_suggest (spec, dataset);

  if (lagged == NULL || drv_spec_is_set (spec, "z"))
    return;
  /* A lag would carry the series' gaps into z, where there may be none. */
  drv_spec_set (spec, "z", isnan (persistence) ? "t" : lagged, NULL);
  drv_spec_set (spec, "sharp", "true", NULL);
  if (persistence > 0.5 && !drv_spec_is_set (spec, "x") && !drv_spec_get_flag (spec, "log"))
    drv_spec_set (spec, "x", lagged, NULL);
}

const DrvModel drv_model_threshold = {
  .name = "threshold",
  .family = DRV_FAMILY_SWITCHING,
  .label = N_ ("Switching by threshold"),
  .summary =
      N_ ("An observed series moves the regime, sharply or gradually, as it passes some level."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
