#include "models/discount/drv-discount.h"

#include "models/common/drv-suggest.h"

const DrvChoice drv_discount_blocks[] = {
  { "trend", N_ ("Trend") },
  { "seasonal", N_ ("Seasonal") },
  { "regression", N_ ("Coefficients") },
  { NULL },
};

static const DrvChoice motions[] = {
  { "none", N_ ("None") },
  { "stochastic", N_ ("Changing") },
  { NULL },
};

static const DrvChoice kinds[] = {
  { "discount", N_ ("Break") },
  { "ignore", N_ ("Outlier") },
  { "shift", N_ ("Level shift") },
  { NULL },
};

static const DrvChoice methods[] = {
  { "ml", N_ ("Maximum likelihood") },
  { "adaptive", N_ ("Bayesian") },
  { "sir", N_ ("Bayesian, uniform draws") },
  { "none", N_ ("Customary values") },
  { NULL },
};

static const DrvChoice monitors[] = {
  { "none", N_ ("Off") },
  { "report", N_ ("Flag surprises") },
  { "adapt", N_ ("Adapt to them") },
  { NULL },
};

static const DrvChoice forms[] = {
  { "block", N_ ("By block") },
  { "full", N_ ("Full") },
  { "diagonal", N_ ("Diagonal") },
  { NULL },
};

static const DrvChoice variances[] = {
  { "learnt", N_ ("Learnt over time") },
  { "concentrated", N_ ("One estimate") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  { "discount", DRV_OPTION_DISCOUNTS, N_ ("Discount factors"),
    N_ ("The share of what is known about a block that survives each period"), .min = 0, .max = 1,
    .choices = drv_discount_blocks, .flags = DRV_OPTION_REPEATS },
  { "half-life", DRV_OPTION_ASSIGNMENTS, N_ ("Half-lives"),
    N_ ("In place of a block’s factor, the periods in which half of what is known is lost"),
    .choices = drv_discount_blocks, .flags = DRV_OPTION_REPEATS | DRV_OPTION_HIDDEN },
  { "intervention", DRV_OPTION_INTERVENTIONS, N_ ("Interventions"),
    N_ ("Outliers and breaks at known dates"), .choices = kinds, .flags = DRV_OPTION_REPEATS },
  { "estimate", DRV_OPTION_CHOICE, N_ ("Estimation"),
    N_ ("How to find the factors that you do not choose"), "ml", .choices = methods },
  { "monitor", DRV_OPTION_CHOICE, N_ ("Monitor"),
    N_ ("Watch the one-step forecasts for outliers and changes"), "none", .choices = monitors },
  { "slope", DRV_OPTION_CHOICE, N_ ("Slope"), N_ ("The level’s growth from one period to the next"),
    "none", .choices = motions },
  { "seasonal", DRV_OPTION_CHOICE, N_ ("Seasonal"),
    N_ ("A repeating pattern; changing by default where the data has seasons"),
    .choices = motions },
  DRV_COMMON_X,
  { "period", DRV_OPTION_NUMBER, N_ ("Seasonal period"),
    N_ ("Periods in one seasonal cycle; need not be whole"), .min = 2, .max = 100000,
    .flags = DRV_OPTION_ADVANCED, .when = "seasonal!=none" },
  { "harmonics", DRV_OPTION_INTEGER, N_ ("Harmonics"),
    N_ ("Fewer harmonics give a smoother seasonal"), .min = 1, .max = 199,
    .flags = DRV_OPTION_ADVANCED, .when = "seasonal!=none" },
  { "discount-form", DRV_OPTION_CHOICE, N_ ("Discount form"),
    N_ ("Which of the states’ variances and covariances are discounted"), "block", .choices = forms,
    .flags = DRV_OPTION_ADVANCED },
  { "obs-variance", DRV_OPTION_CHOICE, N_ ("Observation variance"),
    N_ ("Learn it value by value, or concentrate it out of the likelihood"), "learnt",
    .choices = variances, .flags = DRV_OPTION_ADVANCED },
  { "variance-discount", DRV_OPTION_NUMBER, N_ ("Variance discount"),
    N_ ("Below 1, the observation variance may drift"), "1", 0, 1, .flags = DRV_OPTION_ADVANCED,
    .when = "obs-variance=learnt" },
  { "prior-mean", DRV_OPTION_NUMBER, N_ ("Prior level"),
    N_ ("The level before the first value; the other states then start at zero"), .min = -1e70,
    .max = 1e70, .flags = DRV_OPTION_ADVANCED },
  { "prior-variance", DRV_OPTION_NUMBER, N_ ("Prior variance"),
    N_ ("Of every state before the first value; 10 to 100 times the observation variance works"),
    .min = 0, .max = INFINITY, .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN },
  { "prior-scale", DRV_OPTION_NUMBER, N_ ("Prior observation variance"),
    N_ ("A first guess at the observation variance"), .min = 0, .max = INFINITY,
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN, .when = "obs-variance=learnt" },
  { "prior-df", DRV_OPTION_NUMBER, N_ ("Prior degrees of freedom"),
    N_ ("How many values that guess is worth"), "1", 0, 1e9,
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN, .when = "obs-variance=learnt" },
  { "burn-in", DRV_OPTION_INTEGER, N_ ("Burn-in"),
    N_ ("First rows left out of the likelihood; by default, one for each state"), .min = 0,
    .max = DRV_MAX_ROWS, .flags = DRV_OPTION_ADVANCED },
  { "draws", DRV_OPTION_INTEGER, N_ ("Draws"), N_ ("Sets of factors drawn from the prior"), "49500",
    1, 5000000, .flags = DRV_OPTION_ADVANCED, .when = "estimate=sir" },
  { "resamples", DRV_OPTION_INTEGER, N_ ("Resamples"),
    N_ ("Draws over which the components are averaged"), "5000", 1, 200000,
    .flags = DRV_OPTION_ADVANCED, .when = "estimate=sir|adaptive" },
  { "monitor-scale", DRV_OPTION_NUMBER, N_ ("Rival’s spread"),
    N_ ("The monitor’s rival forecast is this many times wider"), "2.5", 1, 1000,
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN, .when = "monitor!=none" },
  { "monitor-shift", DRV_OPTION_NUMBER, N_ ("Rivals’ shift"),
    N_ ("Also watch for a level this many scales higher or lower; 0 does not"), "0", 0, 100,
    .flags = DRV_OPTION_ADVANCED, .when = "monitor!=none" },
  { "monitor-threshold", DRV_OPTION_NUMBER, N_ ("Signal threshold"),
    N_ ("The Bayes factor below which the monitor signals"), "0.135", 0, 1,
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN, .when = "monitor!=none" },
  { "change-discount", DRV_OPTION_NUMBER, N_ ("Discount at a change"),
    N_ ("Multiplies the trend’s factor where the monitor finds a change"), "0.1", 0.001, 1,
    .flags = DRV_OPTION_ADVANCED, .when = "monitor=adapt" },
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

/* Under `--monitor adapt`, the monitor runs at the factors that fit best without it. They are then
 * estimated again, with its responses standing as interventions. */
static DrvEstimate *
maximise (DrvDiscount *model, gboolean quick, DrvResult *result, GError **error)
{
  g_autoptr (DrvEstimate) estimate = drv_discount_maximise (model, quick, error);

  if (estimate == NULL || !drv_spec_is (model->job->spec, "monitor", "adapt"))
    return g_steal_pointer (&estimate);
  drv_discount_monitor (model, estimate->values, result);
  return drv_discount_maximise (model, quick, error);
}

static void
report (DrvDiscount *model, const double *factors, const DrvDlmTrack *track, DrvResult *result)
{
  drv_discount_report (model, factors, track, result);
  if (drv_spec_is (model->job->spec, "monitor", "report"))
    drv_discount_monitor (model, factors, result);
  if (drv_spec_get_flag (model->job->spec, "simulate"))
    drv_discount_report_simulation (model, factors, track, result);
}

static gboolean
fit_posterior (DrvDiscount *model, const DrvDlmTrack *classical, DrvResult *result, GError **error)
{
  g_autoptr (DrvDiscountPosterior) posterior = drv_discount_posterior_new (model, error);

  if (posterior == NULL)
    return FALSE;

  g_autoptr (DrvDlmTrack) track = drv_discount_posterior_average (posterior, &model->dlm);
  g_autofree double *means = drv_doubles_new (model->params->count, 0);

  drv_discount_report_posterior (model, posterior, means, result);
  report (model, means, track, result);
  drv_discount_report_comparison (model, classical, result);
  return TRUE;
}

/* A draft is what follows a slider: one climb, no profiles and no sampling. */
static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvDiscount) model = { 0 };

  if (!drv_discount_init (&model, job, result, error))
    return FALSE;

  gboolean draft = drv_job_defer (job, result);
  gboolean bayesian =
      drv_spec_is (job->spec, "estimate", "sir") || drv_spec_is (job->spec, "estimate", "adaptive");
  g_autoptr (DrvEstimate) estimate = maximise (&model, draft, result, error);
  if (estimate == NULL)
    return FALSE;

  g_autoptr (DrvDlmTrack) track = drv_dlm_track_new (&model.dlm, estimate->values);
  if (bayesian && !draft && model.params->n_free > 0) {
    if (!fit_posterior (&model, track, result, error))
      return FALSE;
  } else {
    drv_estimate_report (estimate, model.params, result);
    report (&model, estimate->values, track, result);
  }
  if (!draft)
    drv_discount_report_profiles (&model, estimate->values, result);
  return TRUE;
}

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  drv_suggest_components (spec, dataset);
  drv_spec_set (spec, "monitor", "report", NULL);
}

const DrvModel drv_model_discount = {
  .name = "discount",
  .family = DRV_FAMILY_STRUCTURAL,
  .label = N_ ("Discount factors"),
  .summary = N_ ("You say how fast trend and seasonal forget the past, and mark the dates when "
                 "something happened."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
  .also = { DRV_FAMILY_REGRESSION, N_ ("Discounted regression"),
            N_ ("Coefficients that drift, at a speed that you choose with a slider."),
            drv_suggest_regressor },
};
