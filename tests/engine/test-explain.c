#include "core/drv-chart.h"
#include "explain/drv-compare.h"
#include "explain/drv-step.h"
#include "support/drv-test.h"

/* The local level's steady gain is P/(P + 1), with P = (q + √(q² + 4q))/2 (Durbin and Koopman 2012,
 * section 2.11). */
static void
test_step (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autoptr (DrvResult) result =
      drv_test_fit (nile, "structural --y flow --fix var_irregular=15099 --fix var_level=1469.1");
  g_autoptr (DrvResult) step = drv_step_explain (result, result->components->pdata[0], 80);
  g_autoptr (DrvResult) first = drv_step_explain (result, result->components->pdata[0], 0);
  double q = 1469.1 / 15099, p = (q + sqrt (q * q + 4 * q)) / 2;

  drv_assert_near (drv_result_get_stat (step, "gain"), p / (p + 1), 1e-9);
  drv_assert_near (drv_result_get_stat (step, "prior"),
                   drv_test_series (result, "level_filtered")[79], 1e-9);
  drv_assert_contains (step->equation, "K = 0.26705");
  drv_assert_contains (first->equation, "diffuse");
}

static void
test_compare (void)
{
  /* The first is the naive rule itself, and the last has other values. */
  static const char *const commands[] = { "structural --y flow --no-irregular",
                                          "structural --y flow",
                                          "structural --y flow --from 1880" };
  enum {
    COUNT = G_N_ELEMENTS (commands)
  };
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  DrvContender contenders[COUNT];

  for (int i = 0; i < COUNT; i++)
    contenders[i] = (DrvContender){ commands[i], drv_spec_parse_command (commands[i], NULL),
                                    drv_test_fit (nile, "%s", commands[i]) };

  g_autoptr (DrvResult) out = drv_compare (contenders, COUNT, &(DrvJob){ .dataset = nile }, NULL);
  const double *flow = drv_dataset_lookup (nile, "flow")->values,
               *aic = drv_test_column (out, "criteria", "aic");
  double squares = 0;

  for (int t = 88; t < 100; t++)
    squares += pow (flow[t] - flow[t - 1], 2);
  drv_assert_near (drv_test_column (out, "accuracy", "rmse_one_step")[COUNT], sqrt (squares / 12),
                   1e-9);
  drv_assert_near (drv_test_column (out, "accuracy", "relative_rmse")[0], 1, 1e-9);
  g_assert_cmpfloat (aic[1], <, aic[0]);
  g_assert_true (isnan (aic[2]));
  g_assert_cmpuint (
      ((DrvPanel *) ((DrvChart *) out->charts->pdata[0])->panels->pdata[0])->layers->len, ==,
      COUNT + 1);
  for (int i = 0; i < COUNT; i++) {
    drv_spec_free ((DrvSpec *) contenders[i].spec);
    drv_result_unref ((DrvResult *) contenders[i].result);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/explain/step", test_step);
  g_test_add_func ("/explain/compare", test_compare);
  return g_test_run ();
}
