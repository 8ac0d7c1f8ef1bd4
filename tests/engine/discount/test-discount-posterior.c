#include "core/drv-chart.h"
#include "support/drv-test.h"

#define GAS "discount --y gas --log --slope stochastic --intervention discount@1970-Q3 "

/* With one factor, the posterior can be integrated by the midpoint rule. */
static void
test_quadrature (gconstpointer method)
{
  enum {
    POINTS = 95
  };
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "discount --y flow --estimate %s", (const char *) method);
  double evidence = drv_result_get_stat (result, "log_marginal_likelihood");
  double total = 0, mean = 0, square = 0, below = 0, ahead = 0, sd;

  for (int i = 0; i < POINTS; i++) {
    double factor = 0.05 + 0.95 * (i + 0.5) / POINTS;
    g_autoptr (DrvResult) at = drv_test_fit (data, "discount --y flow --discount trend=%s",
                                             drv_number_to_text (factor).text);
    double weight = exp (drv_result_get_stat (at, "loglik") - evidence) / POINTS;

    total += weight;
    mean += weight * factor;
    square += weight * factor * factor;
    below += factor < drv_test_column (result, "posterior", "q05")[0] ? weight : 0;
    ahead += weight * drv_test_column (at, "forecast", "mean")[0];
  }
  drv_assert_near (total, 1, 0.03);
  drv_assert_near (drv_result_get_param (result, "discount_trend", &sd), mean / total, 0.007);
  drv_assert_near (sd, sqrt (square / total - pow (mean / total, 2)), 0.005);
  drv_assert_near (below / total, 0.05, 0.015);
  drv_assert_near (drv_test_column (result, "forecast", "mean")[0], ahead / total, 2);
}

static void
test_few_effective_draws (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  g_autoptr (DrvResult) result = drv_test_fit (data, GAS "--estimate sir --draws 2000");
  const DrvNote *warning = result->notes->pdata[0];

  g_assert_cmpfloat (drv_result_get_stat (result, "ess"), <, 100);
  g_assert_cmpint (warning->level, ==, DRV_NOTE_WARNING);
  drv_assert_contains (warning->text, "effective sample size");
  g_assert_cmpstr (warning->action->edits[1], ==, "adaptive");
}

static guint
count_panels (const DrvResult *result, const char *name)
{
  for (guint i = 0; i < result->charts->len; i++) {
    const DrvChart *chart = result->charts->pdata[i];

    if (g_str_equal (chart->name, name))
      return chart->panels->len;
  }
  return 0;
}

static void
test_threads_and_charts (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  const char *command = GAS "--estimate adaptive --discount trend=0.85 --resamples 300";

  g_setenv ("DERIVA_THREADS", "1", TRUE);
  g_autoptr (DrvResult) alone = drv_test_fit (data, "%s", command);
  g_setenv ("DERIVA_THREADS", "3", TRUE);
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s", command);
  g_unsetenv ("DERIVA_THREADS");

  g_assert_cmpmem (drv_test_series (alone, "level_se"), alone->n * sizeof (double),
                   drv_test_series (result, "level_se"), result->n * sizeof (double));
  g_assert_cmpfloat (drv_result_get_stat (result, "ess"), >=, 2000);
  drv_assert_near (drv_test_column (result, "posterior", "mean")[0], 0.85, 0);
  g_assert_cmpuint (count_panels (result, "posterior"), ==, 3);
  g_assert_cmpuint (count_panels (result, "posterior-pairs"), ==, 3);
  g_assert_cmpuint (count_panels (result, "comparison"), ==, 2);
  drv_assert_near (drv_test_series (result, "level_ml")[80], drv_test_series (result, "level")[80],
                   0.005);
  drv_assert_near (drv_test_series (result, "seasonal_x11")[80],
                   drv_test_series (result, "seasonal")[80], 0.05);
}

static void
cancel_when_weighing (gpointer cancellable, const char *what, double fraction)
{
  g_assert_true (fraction >= 0 && fraction <= 1);
  if (strstr (what, "draws") != NULL || strstr (what, "posterior") != NULL)
    g_cancellable_cancel (cancellable);
}

static void
test_cancel (gconstpointer method)
{
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (GAS, NULL);
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  DrvJob job = { spec, data, cancellable, FALSE, cancel_when_weighing, cancellable };

  drv_spec_set (spec, "estimate", method, NULL);
  g_assert_null (drv_job_run (&job, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/discount/sir/quadrature", "sir", test_quadrature);
  g_test_add_data_func ("/discount/adaptive/quadrature", "adaptive", test_quadrature);
  g_test_add_func ("/discount/sir/few-effective-draws", test_few_effective_draws);
  g_test_add_func ("/discount/adaptive/threads-and-charts", test_threads_and_charts);
  g_test_add_data_func ("/discount/sir/cancel", "sir", test_cancel);
  g_test_add_data_func ("/discount/adaptive/cancel", "adaptive", test_cancel);
  return g_test_run ();
}
