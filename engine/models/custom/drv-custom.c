#include "models/custom/drv-template.h"

const DrvChoice drv_custom_methods[DRV_N_METHODS + 1] = {
  { "auto", N_ ("Automatic") },
  { "kalman", N_ ("Kalman") },
  { "ekf", N_ ("Extended") },
  { "iekf", N_ ("Iterated extended") },
  { "second-order", N_ ("Second order") },
  { "monte-carlo", N_ ("Monte Carlo") },
  { "particle", N_ ("Particle") },
  { NULL },
};

static const DrvChoice templates[] = {
  { "none", N_ ("None") },
  { "style", N_ ("Fund style") },
  { "multiplicative", N_ ("Trend × seasonal") },
  { "bounded-level", N_ ("Bounded level") },
  { "volatility", N_ ("Stochastic volatility") },
  { "spline", N_ ("Smoothing spline") },
  { "yield-curve", N_ ("Yield curve") },
  { "common-trends", N_ ("Common trends") },
  { "tv-ar", N_ ("Drifting autoregression") },
  { "reserves", N_ ("Claims reserves") },
  { NULL },
};

static const DrvChoice motions[] = {
  { "none", N_ ("None") },
  { "fixed", N_ ("Fixed") },
  { "stochastic", N_ ("Changing") },
  { NULL },
};

static const DrvOption options[] = {
  { "template", DRV_OPTION_CHOICE, N_ ("Template"),
    N_ ("A short form that writes the equations, in place of your own"), "none",
    .choices = templates },
  { "equations", DRV_OPTION_EQUATIONS, N_ ("Equations"),
    N_ ("The model: param, shock, state, start, observe and show lines") },
  { "y", DRV_OPTION_SERIES, N_ ("Series"),
    N_ ("The template’s series: several for a yield curve, common trends or a triangle"),
    .flags = DRV_OPTION_REPEATS, .when = "template!=none" },
  { "x", DRV_OPTION_SERIES, N_ ("Assets"), N_ ("The returns of what the fund may hold"),
    .flags = DRV_OPTION_REPEATS, .when = "template=style" },
  { "log", DRV_OPTION_FLAG, N_ ("Use logs"),
    N_ ("Model the logarithm, when swings grow with the level"),
    .when = "template!=style|multiplicative|volatility|reserves" },
  { "lower", DRV_OPTION_NUMBER, N_ ("Lower bound"), N_ ("The level stays above this"), .min = -1e70,
    .max = 1e70, .when = "template=bounded-level" },
  { "upper", DRV_OPTION_NUMBER, N_ ("Upper bound"), N_ ("The level stays below this"), .min = -1e70,
    .max = 1e70, .when = "template=bounded-level" },
  { "smoothing", DRV_OPTION_NUMBER, N_ ("Smoothing, λ"),
    N_ ("Larger is smoother; left alone, the data chooses"), .min = 1e-6, .max = 1e12,
    .when = "template=spline" },
  { "maturities", DRV_OPTION_TEXT, N_ ("Maturities"),
    N_ ("In months, as in 3, 12, 60; by default read from the series’ names"),
    .when = "template=yield-curve" },
  { "own-variances", DRV_OPTION_FLAG, N_ ("Noise by maturity"),
    N_ ("Give each yield an irregular variance of its own"), .when = "template=yield-curve" },
  { "trends", DRV_OPTION_INTEGER, N_ ("Trends"), N_ ("How many trends the series share"), "1", 1,
    10, .when = "template=common-trends" },
  { "slope", DRV_OPTION_CHOICE, N_ ("Slope"), N_ ("The level’s growth from one period to the next"),
    "fixed", .choices = motions, .when = "template=common-trends" },
  { "seasonal", DRV_OPTION_CHOICE, N_ ("Seasonal"),
    N_ ("A repeating pattern; fixed by default where the data has seasons"), .choices = motions,
    .when = "template=common-trends" },
  { "ar", DRV_OPTION_INTEGER, N_ ("Lags"), N_ ("The order of the autoregression"), "1", 1, 12,
    .when = "template=tv-ar" },
  { "cumulative", DRV_OPTION_FLAG, N_ ("Cumulative"),
    N_ ("Each cell holds all that was paid so far, not that period’s payments"),
    .when = "template=reserves" },
  { "filter", DRV_OPTION_CHOICE, N_ ("Filter"),
    N_ ("By default Kalman’s, which is exact, for linear equations, and else the extended one"),
    "auto", .choices = drv_custom_methods },
  { "compare", DRV_OPTION_FLAG, N_ ("Compare the filters"),
    N_ ("Overlay every filter that can run, at the same parameters") },
  { "draws", DRV_OPTION_INTEGER, N_ ("Draws"),
    N_ ("How many particles, or draws of the Monte Carlo filter"), .min = 10, .max = 1000000,
    .flags = DRV_OPTION_ADVANCED },
  { "no-const", DRV_OPTION_FLAG, N_ ("Constant"), N_ ("Whether the regression has a constant"),
    .flags = DRV_OPTION_INVERTED | DRV_OPTION_ADVANCED, .when = "template=style|tv-ar" },
  { "period", DRV_OPTION_NUMBER, N_ ("Seasonal period"),
    N_ ("Periods in one seasonal cycle; need not be whole"), .min = 2, .max = 100000,
    .flags = DRV_OPTION_ADVANCED, .when = "template=multiplicative|common-trends" },
  { "harmonics", DRV_OPTION_INTEGER, N_ ("Harmonics"),
    N_ ("Fewer harmonics give a smoother seasonal"), .min = 1, .max = 60,
    .flags = DRV_OPTION_ADVANCED, .when = "template=multiplicative|common-trends" },
  { "print-equations", DRV_OPTION_FLAG, N_ ("Print the equations"),
    N_ ("Print all that the template wrote, to copy into a file and edit"),
    .flags = DRV_OPTION_HIDDEN },
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

/* `form` is NULL where the equations are the user's own. */
static gboolean
run (DrvJob *job, const char *text, const DrvForm *form, DrvResult *result, GError **error)
{
  g_auto (DrvCustom) model = { 0 };

  if (!drv_custom_init (&model, job, text, form ? form->labels : NULL, result, error))
    return FALSE;

  gboolean slow = drv_custom_is_slow (&model);
  g_autoptr (DrvEstimate) estimate =
      drv_custom_estimate (&model, slow && drv_job_defer (job, result), error);
  g_autoptr (DrvTrack) track =
      estimate ? drv_track_new (&model, model.method, estimate->values, error) : NULL;

  if (track == NULL || !drv_custom_report (&model, estimate, track, result, error))
    return FALSE;
  if (drv_spec_get_flag (job->spec, "compare") && !drv_job_defer (job, result) &&
      !drv_custom_compare (&model, estimate->values, result, error))
    return FALSE;
  if (form != NULL)
    drv_template_find (job->spec)->report (form, &model, result);
  else
    drv_custom_draw (&model, result);
  return TRUE;
}

static DrvAction *
offer_editing (const DrvSpec *spec, const char *text)
{
  return drv_action_new (_ ("Edit the Equations"), "equations", text, "template", "", "log",
                         drv_spec_get_flag (spec, "log") ? "true" : "", NULL);
}

static void
report_text (const DrvSpec *spec, const char *text, DrvResult *result)
{
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  DrvTable *table = drv_result_add_table (result, "equations", _ ("Equations"), DRV_PAGE_ESTIMATES,
                                          (int) g_strv_length (lines) - 1);

  table->folded = TRUE;
  drv_table_add_text (table, "line", _ ("Equations"), (const char *const *) lines, NULL);
  if (drv_spec_get_flag (spec, "print-equations"))
    drv_result_set_equation (result, "%s", text);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("The template wrote this model as equations, which you can change."))
      ->action = offer_editing (spec, text);
}

/* Options left over from another template, which this one's form does not show, are set aside. */
static DrvSpec *
narrow_spec (const DrvSpec *given, const DrvTemplate *kind, DrvResult *result)
{
  DrvSpec *spec = drv_spec_copy (given);

  if ((kind->flags & DRV_TEMPLATE_NO_FORECAST) && !drv_spec_is_set (spec, "horizon"))
    drv_spec_set (spec, "horizon", "0", NULL);
  if ((kind->flags & DRV_TEMPLATE_NO_LOGS) && drv_spec_is_set (spec, "log")) {
    drv_spec_set (spec, "log", NULL, NULL);
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("This template takes its series as they are, so logs are not used."))
        ->action = drv_action_new (_ ("Turn Logs Off"), "log", "", NULL);
  }
  if (!(kind->flags & DRV_TEMPLATE_REGRESSORS) && drv_spec_is_set (spec, "x")) {
    drv_spec_set (spec, "x", NULL, NULL);
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("This template takes no regressors, so they are not used."));
  }
  return spec;
}

static gboolean
fit_template (DrvJob *job, const DrvTemplate *kind, DrvResult *result, GError **error)
{
  g_autoptr (DrvSpec) spec = narrow_spec (job->spec, kind, result);
  g_autoptr (GError) failure = NULL;
  g_auto (DrvForm) form = { 0 };
  DrvJob own = *job;

  own.spec = spec;
  if (!drv_form_init (&form, kind, &own, error))
    return FALSE;
  if (run (&own, form.text->str, &form, result, &failure)) {
    report_text (spec, form.text->str, result);
    return TRUE;
  }
  /* The message names a line, which the form does not show. */
  if (g_strcmp0 (drv_error_get_option (failure), "equations") == 0) {
    drv_error_blame (&failure, "template");
    drv_error_offer (&failure, offer_editing (spec, form.text->str));
  }
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

static char *
write_starter (const DrvSpec *spec, const DrvDataset *dataset)
{
  const char *series = drv_spec_get (spec, "y");

  if (series == NULL && drv_dataset_get_n_variables (dataset) > 0)
    series = drv_dataset_get_variable (dataset, 0)->name;
  return series ? drv_template_write_starter (series, dataset) : NULL;
}

static gboolean
fit_equations (DrvJob *job, DrvResult *result, GError **error)
{
  const char *text = drv_spec_get (job->spec, "equations"), *y = drv_spec_get (job->spec, "y");

  if (y != NULL && strstr (text, y) == NULL)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The observe lines choose the series, so “%s” is not used."), y)
        ->action = drv_action_new (_ ("Clear"), "y", "", NULL);
  return run (job, text, NULL, result, error);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  const DrvTemplate *kind = drv_template_find (job->spec);

  if (kind != NULL)
    return fit_template (job, kind, result, error);
  if (drv_spec_is_set (job->spec, "equations"))
    return fit_equations (job, result, error);

  g_autofree char *starter = write_starter (job->spec, job->dataset);
  drv_set_error (error, "equations",
                 _ ("Write the equations (--equations), or choose a template (--template)."));
  if (starter != NULL)
    drv_error_offer (error,
                     drv_action_new (_ ("Start from an Example"), "equations", starter, NULL));
  return FALSE;
}

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  if (drv_spec_is_set (spec, "equations") || drv_template_find (spec) != NULL)
    return;

  g_autofree char *starter = write_starter (spec, dataset);
  drv_spec_set (spec, "equations", starter, NULL);
}

const DrvModel drv_model_custom = {
  .name = "custom",
  .family = DRV_FAMILY_CUSTOM,
  .label = N_ ("State-space model"),
  .summary = N_ ("Any model that you can write as states and observations, linear or not; or start "
                 "from a template."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
