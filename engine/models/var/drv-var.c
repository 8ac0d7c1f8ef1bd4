#include "models/var/drv-var.h"

#include "core/drv-formula.h"

#define SUGGESTED_SERIES 3
/* Bands are suggested while rows times series squared stay below this: a second or so of work. */
#define SUGGESTED_BOOTSTRAP_SIZE 50000

static const DrvChoice automatic[] = { { "auto", N_ ("Automatic") }, { NULL } };

static const DrvChoice var_cases[] = {
  { "none", N_ ("None") },
  { "const", N_ ("Constant") },
  { "trend", N_ ("Constant and trend") },
  { NULL },
};

static const DrvChoice forms[] = {
  { "sccf", N_ ("Strong (SCCF)") },
  { "wf", N_ ("Weak (WF)") },
  { NULL },
};

/* clang-format off */
#define SERIES_AND_LAGS \
  { "y", DRV_OPTION_SERIES, N_("Series"), \
    N_("Two or more, in order: a shock moves at once only its own series and the later ones"), \
    .flags = DRV_OPTION_REPEATS }, \
  DRV_COMMON_LOG, \
  { "lags", DRV_OPTION_INTEGER, N_("Lags"), N_("How many past periods matter, counted in levels"), \
    "auto", 1, DRV_VAR_MAX_STATES / 2.0, automatic }
#define FEATURES \
  { "common-features", DRV_OPTION_INTEGER, N_("Common features"), \
    N_("How many combinations of the series the past cannot predict, as when they share cycles"), \
    "0", 0, DRV_VAR_MAX_SERIES, automatic }
#define THE_REST \
  { "select", DRV_OPTION_FLAG, N_("Choose jointly"), \
    N_("Settle all the automatic choices at once, by an information criterion") }, \
  { "seasonal-dummies", DRV_OPTION_FLAG, N_("Seasonal dummies"), \
    N_("A fixed effect for each season, centred on zero") }, \
  { "period", DRV_OPTION_INTEGER, N_("Seasonal period"), N_("Periods in one seasonal cycle"), \
    .min = 2, .max = 60, .flags = DRV_OPTION_ADVANCED, .when = "seasonal-dummies" }, \
  DRV_COMMON_X, \
  { "irf-steps", DRV_OPTION_INTEGER, N_("Response steps"), \
    N_("How many periods to follow each shock"), "20", 1, 1000 }, \
  { "cumulative", DRV_OPTION_FLAG, N_("Accumulate responses"), \
    N_("Add the responses up, to see the level of a series given in changes"), \
    .flags = DRV_OPTION_ADVANCED }, \
  { "bootstrap", DRV_OPTION_INTEGER, N_("Bootstrap replications"), \
    N_("Refits to resampled data, which give the responses their bands; 0 for none"), \
    "0", 0, 100000, .flags = DRV_OPTION_ADVANCED }, \
  { "max-lags", DRV_OPTION_INTEGER, N_("Most lags to try"), \
    N_("The longest lag order that is compared"), "8", 1, 48, .flags = DRV_OPTION_ADVANCED }, \
  { "criterion", DRV_OPTION_CHOICE, N_("Criterion"), \
    N_("What the automatic lags and the joint choice minimise"), "bic", \
    .choices = drv_var_criteria, .flags = DRV_OPTION_ADVANCED }, \
  DRV_COMMON_REST, \
  DRV_COMMON_SIMULATE
/* clang-format on */

static const DrvOption var_options[] = {
  SERIES_AND_LAGS,
  { "deterministic", DRV_OPTION_CHOICE, N_ ("Deterministic terms"),
    N_ ("What each equation has besides the lags"), "const", .choices = var_cases },
  FEATURES,
  THE_REST,
  { NULL },
};

static const DrvOption vecm_options[] = {
  SERIES_AND_LAGS,
  { "deterministic", DRV_OPTION_CHOICE, N_ ("Deterministic terms"),
    N_ ("For both the rank test and the fit. A free constant lets the series drift, and a free "
        "trend lets the drift change"),
    "const", .choices = drv_var_cases },
  { "rank", DRV_OPTION_INTEGER, N_ ("Cointegration rank"),
    N_ ("How many long-run relations tie the series together"), "auto", 0, DRV_VECM_MAX_SERIES,
    automatic },
  FEATURES,
  { "form", DRV_OPTION_CHOICE, N_ ("Form of the features"),
    N_ ("Strong features remove all the past; weak ones leave the error correction"), "sccf",
    .choices = forms },
  THE_REST,
  { NULL },
};

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvVar) model = { 0 };

  if (!drv_var_fit (&model, job, result, error))
    return FALSE;
  drv_var_report_estimates (&model);
  drv_var_report_causality (&model);
  if (!drv_var_report_shocks (&model, error))
    return FALSE;

  gboolean stable = drv_var_report_roots (&model);

  drv_var_report_relations (&model);
  if (model.data.is_vecm && stable)
    drv_var_report_cycles (&model);
  drv_var_report_residuals (&model);
  drv_var_report_forecast (&model);
  if (drv_spec_get_flag (job->spec, "simulate"))
    drv_var_report_simulation (&model);
  return TRUE;
}

/* A companion has a usable value wherever the first series has one, and moves like a measurement:
 * a dummy or a counter mostly repeats its last step. */
static gboolean
is_companion (const double *candidate, const double *first, int n, gboolean logged)
{
  int n_shared = 0, n_turns = 0, n_equal = 0;

  for (int t = 2; t < n; t++) {
    if (!isfinite (first[t]))
      continue;
    if (!isfinite (candidate[t]) || (logged && candidate[t] <= 0))
      return FALSE;
    n_shared++;
    n_turns += candidate[t] - candidate[t - 1] != candidate[t - 1] - candidate[t - 2];
    n_equal += candidate[t] == first[t];
  }
  return 2 * n_turns > n_shared && n_equal < n_shared;
}

static void
suggest_companions (DrvSpec *spec, const DrvDataset *dataset)
{
  g_autofree double *first =
      drv_formula_evaluate (drv_spec_get (spec, "y"), dataset, dataset->n_rows, NULL, NULL);

  for (int i = 0; first != NULL && i < drv_dataset_get_n_variables (dataset); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (dataset, i);

    if (drv_spec_count (spec, "y") < SUGGESTED_SERIES && variable->formula == NULL &&
        !g_strv_contains (drv_spec_get_list (spec, "x"), variable->name) &&
        is_companion (variable->values, first, dataset->n_rows, drv_spec_get_flag (spec, "log")))
      drv_spec_add (spec, "y", variable->name, NULL);
  }
}

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  if (drv_spec_count (spec, "y") == 1)
    suggest_companions (spec, dataset);

  double n = drv_spec_count (spec, "y");

  drv_spec_set (spec, "common-features", "auto", NULL);
  if (dataset->n_rows * n * n <= SUGGESTED_BOOTSTRAP_SIZE)
    drv_spec_set (spec, "bootstrap", "499", NULL);
}

const DrvModel drv_model_var = {
  .name = "var",
  .family = DRV_FAMILY_VAR,
  .label = N_ ("Vector autoregression (VAR)"),
  .summary = N_ ("Traces how shocks pass between several series that do not wander, such as growth "
                 "rates."),
  .options = var_options,
  .fit = fit,
  .suggest = suggest,
};

const DrvModel drv_model_vecm = {
  .name = "vecm",
  .family = DRV_FAMILY_VAR,
  .label = N_ ("Cointegration (VECM)"),
  .summary = N_ ("Finds the long-run relations and common cycles of several series that wander "
                 "together."),
  .options = vecm_options,
  .fit = fit,
  .suggest = suggest,
};
