/* The unit-root tests of a series and of its changes, and their conclusion. */
#include "models/arima/drv-arima.h"
#include "models/arima/drv-describe.h"
#include "models/arima/drv-unit-root.h"

#define SIGNIFICANCE 0.05

enum {
  ADF,
  KPSS,
  ADF_OF_CHANGES,
  KPSS_OF_CHANGES,
  N_TESTS
};

static const struct {
  const char *key, *label, *null_key, *null_label;
} rows[N_TESTS] = {
  { "adf", N_ ("Dickey-Fuller"), "unit_root", N_ ("Unit root") },
  { "kpss", N_ ("KPSS"), "stationary", N_ ("Stationary") },
  { "adf_changes", N_ ("Dickey-Fuller, of the changes"), "unit_root", N_ ("Unit root") },
  { "kpss_changes", N_ ("KPSS, of the changes"), "stationary", N_ ("Stationary") },
};

/* The two tests have opposite nulls, so together they can give four answers. */
static const char *
conclude (const DrvUnitRootTest *tests, DrvDeterministic deterministic)
{
  gboolean no_root = tests[ADF].p < SIGNIFICANCE, not_stationary = tests[KPSS].p < SIGNIFICANCE;

  if (isnan (tests[ADF].p) || isnan (tests[KPSS].p))
    return _ ("The series is too short, or too regular, to test for a unit root.");
  if (no_root && not_stationary)
    return _ ("The tests disagree: Dickey-Fuller rejects a unit root, but KPSS rejects "
              "stationarity. Look for a break or a trend.");
  if (no_root && deterministic == DRV_DETERMINISTIC_TREND)
    return _ ("The series is stationary around a straight line: Dickey-Fuller rejects a unit root, "
              "and KPSS agrees.");
  if (no_root)
    return _ ("The series is stationary: Dickey-Fuller rejects a unit root, and KPSS agrees.");
  if (!not_stationary)
    return _ ("The sample cannot tell whether the series has a unit root: neither test rejects.");
  if (tests[ADF_OF_CHANGES].p < SIGNIFICANCE || tests[KPSS_OF_CHANGES].p >= SIGNIFICANCE)
    return _ ("The series has a unit root by both tests, and one difference seems enough.");
  return _ ("The series has a unit root by both tests, and may need more than one difference.");
}

static void
add_table (const DrvUnitRootTest *tests, const char *conclusion, DrvResult *result)
{
  const char *texts[4][N_TESTS];
  double numbers[4][N_TESTS];
  DrvTable *table = drv_result_add_table (result, "unit_root", _ ("Unit-root tests"),
                                          DRV_PAGE_ESTIMATES, N_TESTS);

  for (int i = 0; i < N_TESTS; i++) {
    texts[0][i] = rows[i].key;
    texts[1][i] = _ (rows[i].label);
    texts[2][i] = rows[i].null_key;
    texts[3][i] = _ (rows[i].null_label);
    numbers[0][i] = tests[i].lags;
    numbers[1][i] = tests[i].statistic;
    numbers[2][i] = tests[i].critical;
    numbers[3][i] = tests[i].p;
  }
  drv_table_add_text (table, "test", _ ("Test"), texts[0], texts[1]);
  drv_table_add_text (table, "null", _ ("Null hypothesis"), texts[2], texts[3]);
  drv_table_add_numbers (table, "lags", _ ("Lags"), numbers[0]);
  drv_table_add_numbers (table, "statistic", _ ("Statistic"), numbers[1]);
  drv_table_add_numbers (table, "critical", _ ("5 per cent critical value"), numbers[2]);
  drv_table_add_numbers (table, "p", _ ("p-value"), numbers[3]);
  drv_table_set_caption (table, "%s", conclusion);
  drv_result_add_stat (result, "adf", _ ("Dickey-Fuller statistic"), tests[ADF].statistic);
  drv_result_add_stat (result, "adf_p", _ ("Dickey-Fuller p-value"), tests[ADF].p);
  drv_result_add_stat (result, "kpss", _ ("KPSS statistic"), tests[KPSS].statistic);
  drv_result_add_stat (result, "kpss_p", _ ("KPSS p-value"), tests[KPSS].p);
}

/* Lags that the user gave are at fault if the test can do without them. */
static gboolean
check_lags (const DrvDescription *self,
            const DrvUnitRootTest *test,
            DrvUnitRootTest (*run) (const double *, int, DrvDeterministic, int),
            DrvDeterministic deterministic,
            const char *option,
            GError **error)
{
  return !isnan (test->statistic) || !drv_spec_is_set (self->job->spec, option) ||
         isnan (run (self->y, self->n, deterministic, 0).statistic) ||
         drv_fail (error, option, _ ("%d lags are too many for “%s”. Lower --%s."), test->lags,
                   self->label, option);
}

gboolean
drv_describe_stationarity (const DrvDescription *self, DrvResult *result, GError **error)
{
  const DrvSpec *spec = self->job->spec;
  DrvDeterministic deterministic =
      drv_spec_is (spec, "deterministic", "none")    ? DRV_DETERMINISTIC_NONE
      : drv_spec_is (spec, "deterministic", "trend") ? DRV_DETERMINISTIC_TREND
                                                     : DRV_DETERMINISTIC_CONSTANT;
  g_autofree double *changes = drv_doubles_dup (self->y, self->n);
  DrvUnitRootTest tests[N_TESTS];

  drv_arima_difference (&(DrvArimaOrders){ .d = 1 }, changes, self->n);
  for (int i = 0; i < N_TESTS; i += 2) {
    const double *y = i == ADF ? self->y : changes;
    /* A trend in the series is a constant in its changes. */
    DrvDeterministic terms =
        i == ADF ? deterministic : MIN (deterministic, DRV_DETERMINISTIC_CONSTANT);

    tests[i] = drv_test_adf (y, self->n, terms, drv_spec_get_int (spec, "adf-lags", -1));
    tests[i + 1] = drv_test_kpss (y, self->n, terms, drv_spec_get_int (spec, "kpss-lags", -1));
    if (!drv_job_check (self->job, error))
      return FALSE;
  }
  if (!check_lags (self, &tests[ADF], drv_test_adf, deterministic, "adf-lags", error) ||
      !check_lags (self, &tests[KPSS], drv_test_kpss, deterministic, "kpss-lags", error))
    return FALSE;

  const char *conclusion = conclude (tests, deterministic);
  DrvNote *note = drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS, "%s", conclusion);

  if (tests[ADF].p >= SIGNIFICANCE && self->d < DRV_ARIMA_MAX_DIFFERENCES)
    note->action =
        drv_action_new (_ ("Add a Difference"), "differences",
                        drv_number_to_text (self->d + 1).text, "deterministic", "const", NULL);
  add_table (tests, conclusion, result);
  return TRUE;
}
