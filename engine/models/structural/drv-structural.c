#include "models/structural/drv-structural.h"

#include "models/common/drv-suggest.h"

static const DrvChoice motions[] = {
  { "none", N_ ("None") },
  { "fixed", N_ ("Fixed") },
  { "stochastic", N_ ("Changing") },
  { NULL },
};

static const DrvChoice seasonal_forms[] = { { "trig", N_ ("Trigonometric") },
                                            { "dummy", N_ ("Dummy") },
                                            { NULL } };

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  { "level", DRV_OPTION_CHOICE, N_ ("Level"),
    N_ ("Where the series stands, apart from its seasons and noise"), "stochastic",
    .choices = motions },
  { "slope", DRV_OPTION_CHOICE, N_ ("Slope"), N_ ("The level’s growth from one period to the next"),
    "none", .choices = motions },
  { "seasonal", DRV_OPTION_CHOICE, N_ ("Seasonal"),
    N_ ("A repeating pattern; changing by default where the data has seasons"),
    .choices = motions },
  { "cycle", DRV_OPTION_FLAG, N_ ("Cycle"),
    N_ ("A damped wave of unknown length, such as the business cycle") },
  DRV_COMMON_X,
  DRV_COMMON_INTERVENTIONS,
  { "auto-interventions", DRV_OPTION_FLAG, N_ ("Find outliers and breaks"),
    N_ ("Add the interventions that the auxiliary residuals call for") },
  { "period", DRV_OPTION_NUMBER, N_ ("Seasonal period"),
    N_ ("Periods in one seasonal cycle; need not be whole"), .min = 2, .max = 100000,
    .flags = DRV_OPTION_ADVANCED, .when = "seasonal!=none" },
  { "seasonal-form", DRV_OPTION_CHOICE, N_ ("Seasonal form"),
    N_ ("Sines and cosines, or one effect for each season"), "trig", .choices = seasonal_forms,
    .flags = DRV_OPTION_ADVANCED, .when = "seasonal!=none" },
  { "harmonics", DRV_OPTION_INTEGER, N_ ("Harmonics"),
    N_ ("Fewer harmonics give a smoother seasonal"), .min = 1, .max = 199,
    .flags = DRV_OPTION_ADVANCED, .when = "seasonal!=none&seasonal-form=trig" },
  { "ar", DRV_OPTION_INTEGER, N_ ("Autoregression"),
    N_ ("The order of a stationary autoregressive component"), "0", 0, 24,
    .flags = DRV_OPTION_ADVANCED },
  { "no-irregular", DRV_OPTION_FLAG, N_ ("Irregular"),
    N_ ("Whether the series has noise of its own"),
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_INVERTED },
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvStructural) model = { 0 };
  g_auto (DrvStructuralFit) fitted = { 0 };

  return drv_structural_init (&model, job, result, error) &&
         (!drv_spec_get_flag (job->spec, "auto-interventions") ||
          drv_structural_search (&model, result, error)) &&
         drv_structural_estimate (&model, NULL, &fitted, error) &&
         drv_structural_report (&model, &fitted, result, error);
}

const DrvModel drv_model_structural = {
  .name = "structural",
  .family = DRV_FAMILY_STRUCTURAL,
  .label = N_ ("Structural model"),
  .summary = N_ ("Splits a series into trend, seasonal, cycle and noise, and lets the data say how "
                 "fast each changes."),
  .options = options,
  .fit = fit,
  .suggest = drv_suggest_components,
};
