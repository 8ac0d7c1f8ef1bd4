#include "models/var/drv-var.h"
#include "support/drv-test.h"

#define RATES "--y tbilrate --y infl --y unemp"
#define DANISH "--y lrm --y lry --y ibo --y ide"

static double
get_cell (const DrvResult *result, const char *table, const char *column, int row)
{
  return drv_test_column (result, table, column)[row];
}

/* The 5 per cent points of MacKinnon, Haug and Michelis (1999), as statsmodels 0.13 has them. */
static void
test_critical_values (void)
{
  static const int trends[] = { 1, 2, 6, 12 };
  static const struct {
    DrvVarCase deterministic;
    double trace[4], max_eigen[4];
  } points[] = {
    { DRV_VAR_NONE, { 4.1296, 12.3212, 83.9383, 311.1288 }, { 4.1296, 11.2246, 36.6301, 73.0946 } },
    { DRV_VAR_CONST,
      { 3.8415, 15.4943, 95.7542, 334.9795 },
      { 3.8415, 14.2639, 40.0763, 76.5734 } },
    { DRV_VAR_TREND,
      { 3.8415, 18.3985, 107.3429, 358.719 },
      { 3.8415, 17.1481, 43.4183, 79.9878 } },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (points); i++) {
    for (gsize j = 0; j < G_N_ELEMENTS (trends); j++) {
      DrvVarCase terms = points[i].deterministic;

      drv_assert_near (drv_var_trace_p (points[i].trace[j], trends[j], terms), 0.05, 0.008);
      drv_assert_near (drv_var_max_eigen_p (points[i].max_eigen[j], trends[j], terms), 0.05, 0.008);
    }
  }
}

/* gretl 2022c, on twelve random walks. */
static void
test_twelve_trends (void)
{
  static const double rows[][4] = {
    { 280.52218, 0.4055, 55.68945, 0.6875 }, { 322.59022, 0.3093, 61.24097, 0.6066 },
    { 303.14582, 0.4148, 61.19934, 0.5686 }, { 334.49263, 0.5376, 61.22965, 0.7556 },
    { 318.71262, 0.5467, 61.21286, 0.7184 },
  };

  for (DrvVarCase i = DRV_VAR_NONE; i <= DRV_VAR_TREND; i++) {
    drv_assert_near (drv_var_trace_p (rows[i][0], 12, i), rows[i][1], 1e-4);
    drv_assert_near (drv_var_max_eigen_p (rows[i][2], 12, i), rows[i][3], 1e-4);
  }
}

/* statsmodels 0.13.5. */
static void
test_var_checks (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "var " RATES " --lags 2");

  drv_assert_near (get_cell (result, "granger", "statistic", 0), 3.37945756, 1e-7);
  drv_assert_near (get_cell (result, "granger", "statistic", 2), 3.01187091, 1e-7);
  drv_assert_near (get_cell (result, "joint_diagnostics", "statistic", 0), 171.599995, 1e-5);
  drv_assert_near (get_cell (result, "joint_diagnostics", "df", 0), 90, 0);
  drv_assert_near (get_cell (result, "joint_diagnostics", "statistic", 1), 1991.19678, 1e-4);
  drv_assert_near (get_cell (result, "roots", "modulus", 0), 0.95506198, 1e-8);
  drv_assert_near (get_cell (result, "roots", "modulus", 5), 0.17865948, 1e-8);
}

/* statsmodels 0.13.5: its VECM, and for causality its OLS with a fourth lag. */
static void
test_vecm_checks (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "vecm " RATES " --lags 3 --rank 1 --deterministic restricted-const");

  drv_assert_near (get_cell (result, "beta", "ec1_se", 1), 0.2405826, 1e-7);
  drv_assert_near (get_cell (result, "beta", "ec1_se", 3), 2.86183803, 1e-7);
  drv_assert_near (get_cell (result, "alpha", "ec1_se", 1), 0.03713383, 1e-8);
  drv_assert_near (drv_result_find_param (result, "tbilrate:diff(infl).l1")->se, 0.03047118, 1e-8);
  drv_assert_near (get_cell (result, "granger", "statistic", 0), 2.89025061, 1e-7);
  drv_assert_near (get_cell (result, "joint_diagnostics", "df", 0), 87, 0);
  drv_assert_near (get_cell (result, "roots", "modulus", 1), 1, 0);
  g_assert_cmpfloat (get_cell (result, "roots", "modulus", 2), <, 1);
}

/* gretl 2022c's iterated SUR, whose standard errors divide by T = 202 and not by T − k. */
static void
test_holds (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (
      data, "var " RATES " --lags 1 --fix infl:unemp.l1=0 --fix tbilrate:infl.l1=0.1");
  const DrvParam *own = drv_result_find_param (result, "infl:infl.l1");

  drv_assert_near (drv_result_get_stat (result, "loglik"), -759.702, 1e-3);
  drv_assert_near (own->value, 0.579901, 1e-6);
  drv_assert_near (own->se, 0.0611801 * sqrt (202.0 / 198), 1e-7);
  g_assert_cmpint (drv_result_find_param (result, "tbilrate:infl.l1")->status, ==, DRV_PARAM_HELD);
}

/* gretl 2022c's restricted VECM. Its standard errors of β divide by 45 degrees of freedom. */
static void
test_long_run_holds (void)
{
  static const char *const vecm =
      "vecm " DANISH " --lags 2 --deterministic restricted-const --seasonal-dummies";
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvResult) one = drv_test_fit (
      data, "%s --rank 1 --fix ec1:lry=-1 --fix ibo:ec1=0 --fix ide:ec1=0 --bootstrap 19", vecm);
  g_autoptr (DrvResult) two =
      drv_test_fit (data, "%s --rank 2 --fix ec1:ibo=0 --fix lry:ec2=0", vecm);

  drv_assert_near (drv_result_get_stat (one, "loglik"), 667.64584, 1e-5);
  drv_assert_near (drv_result_get_stat (one, "lr_held_p"), 0.401112, 1e-5);
  drv_assert_near (drv_result_find_param (one, "ec1:ibo")->value, 4.8509, 1e-3);
  drv_assert_near (drv_result_find_param (one, "ec1:ibo")->se * sqrt (53.0 / 45), 0.50027, 1e-4);
  drv_assert_near (drv_result_get_stat (two, "loglik"), 672.10634, 1e-5);
}

/* gretl 2022c's 95 per cent bands, from draws of its own. */
static void
test_bands (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "var " RATES " --lags 4 --bootstrap 999");

  drv_assert_near (get_cell (result, "irf", "tbilrate->unemp_lower", 0), -0.124, 0.015);
  drv_assert_near (get_cell (result, "irf", "tbilrate->unemp_upper", 0), -0.053, 0.015);
  drv_assert_near (get_cell (result, "irf", "tbilrate->unemp_lower", 12), 0.038, 0.03);
  drv_assert_near (get_cell (result, "irf", "tbilrate->unemp_upper", 12), 0.314, 0.03);
}

static void
test_bands_ignore_machine (void)
{
  static const char *const machines[][2] = {
    { "3", "avx512" }, { "1", "avx512" }, { "1", "avx2" }, { "1", "portable" }
  };
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  double first = NAN;

  for (gsize i = 0; i < G_N_ELEMENTS (machines); i++) {
    g_setenv ("DERIVA_THREADS", machines[i][0], TRUE);
    g_setenv ("DERIVA_ISA", machines[i][1], TRUE);

    g_autoptr (DrvResult) result =
        drv_test_fit (data, "vecm " DANISH " --lags 2 --rank 1 --common-features 1 --bootstrap 99");
    double edge = get_cell (result, "irf", "ibo->lrm_upper", 7);

    if (i == 0)
      first = edge;
    drv_assert_near (edge, first, i < 2 ? 0 : 1e-9);
  }
  g_unsetenv ("DERIVA_THREADS");
  g_unsetenv ("DERIVA_ISA");
}

static void
test_suggestion_defers_bands (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvSpec) spec = drv_spec_parse_command ("vecm --y lry", NULL);

  drv_spec_get_model (spec)->suggest (spec, data);
  g_assert_cmpstrv (drv_spec_get_list (spec, "y"), ((const char *[]){ "lry", "lrm", "ibo", NULL }));
  for (int draft = 0; draft < 2; draft++) {
    g_autoptr (DrvResult) result =
        drv_job_run (&(DrvJob){ .spec = spec, .dataset = data, .draft = draft }, NULL);
    const DrvTable *table = drv_result_find_table (result, "irf");

    g_assert_cmpint (result->draft, ==, draft);
    g_assert_cmpint (drv_table_find_column (table, "lry->lrm_lower") == NULL, ==, draft);
  }
}

static void
test_units (void)
{
  static const char *const flags = "--lags 3 --rank 1 --common-features 1 --deterministic "
                                   "restricted-trend --seasonal-dummies";
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvDataset) scaled = drv_dataset_copy (data);

  drv_dataset_add_formula (scaled, "huge", "1e30*lrm", NULL);
  drv_dataset_add_formula (scaled, "tiny", "1e-30*ibo", NULL);

  g_autoptr (DrvResult) a = drv_test_fit (data, "vecm --y lrm --y lry --y ibo %s", flags);
  g_autoptr (DrvResult) b = drv_test_fit (scaled, "vecm --y huge --y lry --y tiny %s", flags);

  drv_assert_near (drv_result_get_stat (b, "loglik"), drv_result_get_stat (a, "loglik"), 1e-7);
  drv_assert_near (get_cell (b, "fevd", "tiny->huge", 9), get_cell (a, "fevd", "ibo->lrm", 9),
                   1e-5);
  drv_assert_near (get_cell (b, "roots", "modulus", 2), get_cell (a, "roots", "modulus", 2), 1e-5);
  drv_assert_near (get_cell (b, "granger", "p", 2), get_cell (a, "granger", "p", 2), 1e-8);
  drv_assert_near (get_cell (b, "alpha", "ec1_se", 0), get_cell (a, "alpha", "ec1_se", 0), 1e-5);
  drv_assert_near (drv_test_series (b, "cycle_tiny")[30] * 1e30,
                   drv_test_series (a, "cycle_ibo")[30], 1e-6);
}

/* Rank 0 is a VAR in the changes, and full rank one in the levels. */
static void
test_extreme_ranks (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) none = drv_test_fit (data, "vecm --y infl --y unemp --lags 3 --rank 0");
  g_autoptr (DrvResult) changes =
      drv_test_fit (data, "var --y diff(infl) --y diff(unemp) --lags 2 --cumulative");
  g_autoptr (DrvResult) full = drv_test_fit (
      data, "vecm --y infl --y unemp --lags 3 --rank 2 --deterministic restricted-trend");
  g_autoptr (DrvResult) levels =
      drv_test_fit (data, "var --y infl --y unemp --lags 3 --deterministic trend");

  drv_assert_near (drv_result_get_stat (none, "bic"), drv_result_get_stat (changes, "bic"), 1e-8);
  drv_assert_near (get_cell (none, "irf", "infl->unemp", 9) * sqrt (200.0 / 195),
                   get_cell (changes, "irf", "diff(infl)->diff(unemp)", 9), 1e-10);
  drv_assert_near (drv_result_get_stat (full, "bic"), drv_result_get_stat (levels, "bic"), 1e-8);
  drv_assert_near (get_cell (full, "forecast", "infl", 7), get_cell (levels, "forecast", "infl", 7),
                   1e-8);
}

/* The baseline is the forecast from the first rows, which for a stable VAR ends at its mean. */
static void
test_history (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "var --y unemp --y infl --lags 2 --horizon 500");
  int last = result->n - 3;
  double baseline = get_cell (result, "historical", "baseline_unemp", last);

  drv_assert_near (baseline, get_cell (result, "forecast", "unemp", 499), 1e-6);
  drv_assert_near (baseline + get_cell (result, "historical", "unemp->unemp", last) +
                       get_cell (result, "historical", "infl->unemp", last),
                   result->observed->values[result->n - 1], 1e-10);
  drv_assert_near (get_cell (result, "historical", "unemp->unemp", 0),
                   drv_test_series (result, "residual_unemp")[2], 1e-10);
}

/* The trend is the distant forecast, less the growth on the way there. */
static void
test_trend_is_long_forecast (void)
{
  enum {
    FAR = 1200
  };
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");

  for (DrvVarCase i = DRV_VAR_NONE; i < DRV_VAR_TREND; i++) {
    g_autoptr (DrvResult) result = drv_test_fit (
        data,
        "vecm " DANISH " --lags 3 --rank 1 --seasonal-dummies --horizon %d --deterministic %s", FAR,
        drv_var_cases[i].value);
    const double *ahead = drv_test_column (result, "forecast", "lrm");
    double growth = (ahead[FAR - 1] - ahead[FAR - 5]) / 4;

    drv_assert_near (drv_test_series (result, "trend_lrm")[result->n - 1],
                     ahead[FAR - 1] - FAR * growth, 1e-7);
  }
}

static void
test_simulation (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) truth = drv_test_fit (data, "var --y infl --y unemp --lags 2 --simulate");
  g_autoptr (DrvDataset) drawn = drv_test_dataset_new (
      DRV_FREQUENCY_QUARTERLY, truth->n, "infl", drv_test_column (truth, "simulation", "infl"),
      "unemp", drv_test_column (truth, "simulation", "unemp"), NULL);
  g_autoptr (DrvResult) again = drv_test_fit (drawn, "var --y infl --y unemp --lags 2");

  for (guint i = 0; i < truth->params->len; i++) {
    const DrvParam *want = truth->params->pdata[i], *got = again->params->pdata[i];

    drv_assert_near (got->value, want->value, 4 * got->se);
  }
}

static DrvResult *
fit_after (const DrvDataset *data, const char *command, const DrvAction *action)
{
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);

  g_assert_true (drv_spec_apply (spec, action, NULL));
  return drv_fit (spec, data, NULL, NULL);
}

static void
test_buttons (void)
{
  static const char *const vecm = "vecm " DANISH " --lags 2 --rank 1";
  static const char *const var = "var --y realgdp --y cpi --log";
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvDataset) macro = drv_test_load ("us-macro");
  g_autoptr (DrvResult) first = drv_test_fit (data, "%s", vecm);
  g_autoptr (DrvResult) weak = fit_after (
      data, vecm, drv_result_find_table (first, "common_features_wf")->actions->pdata[1]);
  g_autoptr (DrvResult) levels = drv_test_fit (macro, "%s", var);
  g_autoptr (DrvResult) changes =
      fit_after (macro, var, ((DrvNote *) levels->notes->pdata[0])->action);

  g_assert_cmpint (drv_result_find_table (weak, "common_features_wf")->chosen_row, ==, 1);
  g_assert_cmpint (drv_result_find_table (weak, "common_features")->chosen_row, ==, -1);
  g_assert_cmpstr (changes->subject, ==, "100*diff(log(realgdp)), 100*diff(log(cpi))");
}

static void
test_panel_titles (void)
{
  static const char *const cases[][2] = {
    { "--y 100*diff(log(lrm)) --y ibo-ide --y lry", "ibo-ide → lrm" },
    { "--y log(lrm) --y ibo --y ibo^2", "ibo → log(lrm)" },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DrvResult) result = drv_test_fit (data, "var %s", cases[i][0]);
    const DrvChart *grid = result->charts->pdata[0];

    g_assert_cmpstr (((DrvPanel *) grid->panels->pdata[1])->title, ==, cases[i][1]);
  }
}

/* The dummy's one date lies among the rows that eight lags would drop. */
static void
test_early_dummy (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("us-macro");
  g_autoptr (DrvResult) result = drv_test_fit (data, "var " RATES " --x 'max(0,1-abs(t-6))'");

  g_assert_cmpint (drv_result_find_table (result, "lag_selection")->n_rows, ==, 5);
}

static void
test_refusals (void)
{
  static const char *const refusals[][2] = {
    { "var --y lrm", "at least two series" },
    { "var --y lrm --y lry --y lrm+2*lry", "“lrm+2*lry” is collinear" },
    { "vecm --y lrm --y lry --y [lrm] --deterministic restricted-const", "“[lrm]” is collinear" },
    { "var --y lrm --y lry --x lry", "“lry” is collinear" },
    { "var --y lrm --y lry --x 0*t", "“0*t” is collinear" },
    { "vecm --y lrm --y lry --x t --deterministic restricted-trend", "inside the relations" },
    { "var " DANISH " --lags 11", "at most 10, not 11" },
    { "var " DANISH " --to 1975-Q4", "too few values" },
    { "var " DANISH " --common-features 5", "5 common features" },
    { "vecm " DANISH " --rank 2 --common-features 3", "strong form" },
    { "vecm " DANISH " --lags 2 --common-features 1 --fix lrm:const=0", "common features" },
    { "vecm --y lrm --y lry --rank 1 --fix lrm:ec1=0 --fix lry:ec1=0", "lower the rank" },
    { "var " DANISH " --fix lrm:lrm.l9=0", "no parameter" },
    { "var " DANISH " --bootstrap 5", "at least 19" },
  };
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvDataset) weekly = drv_test_load ("eu-stock-returns");

  for (gsize i = 0; i < G_N_ELEMENTS (refusals); i++)
    drv_test_refuse (data, refusals[i][0], refusals[i][1]);
  drv_test_refuse (weekly, "var --y dax --y smi --seasonal-dummies", "--period");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/var/critical-values", test_critical_values);
  g_test_add_func ("/var/twelve-trends", test_twelve_trends);
  g_test_add_func ("/var/var-checks", test_var_checks);
  g_test_add_func ("/var/vecm-checks", test_vecm_checks);
  g_test_add_func ("/var/holds", test_holds);
  g_test_add_func ("/var/long-run-holds", test_long_run_holds);
  g_test_add_func ("/var/bands", test_bands);
  g_test_add_func ("/var/bands-ignore-machine", test_bands_ignore_machine);
  g_test_add_func ("/var/suggestion-defers-bands", test_suggestion_defers_bands);
  g_test_add_func ("/var/units", test_units);
  g_test_add_func ("/var/extreme-ranks", test_extreme_ranks);
  g_test_add_func ("/var/history", test_history);
  g_test_add_func ("/var/trend-is-long-forecast", test_trend_is_long_forecast);
  g_test_add_func ("/var/simulation", test_simulation);
  g_test_add_func ("/var/buttons", test_buttons);
  g_test_add_func ("/var/panel-titles", test_panel_titles);
  g_test_add_func ("/var/early-dummy", test_early_dummy);
  g_test_add_func ("/var/refusals", test_refusals);
  return g_test_run ();
}
