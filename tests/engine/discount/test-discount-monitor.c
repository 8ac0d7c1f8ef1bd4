#include "support/drv-test.h"

enum {
  N = 100,
  OUTLIER = 30, /* 1930 */
  GAP = 45,
  JUMP = 60, /* 1960 */
};

#define COMMAND "discount --y y --discount trend=0.95 "

/* Bounded noise, so that only the planted events are surprising. */
static DrvDataset *
make_data (double outlier, double jump)
{
  DrvRandom random = drv_random_make (5, 0);
  double y[N];

  for (int t = 0; t < N; t++)
    y[t] = (t % 2 ? 1 : -1) * (0.5 + drv_random_uniform (&random)) + (t >= JUMP ? jump : 0);
  y[OUTLIER] += outlier;
  y[GAP] = NAN;
  return drv_test_dataset_new (DRV_FREQUENCY_ANNUAL, N, "y", y, NULL);
}

static const char *
find_flag (const DrvResult *result, int tick)
{
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    if (note->tick == tick)
      return note->action->edits[1];
  }
  return NULL;
}

static void
test_flags (void)
{
  g_autoptr (DrvDataset) data = make_data (9, 12);
  g_autoptr (DrvResult) plain = drv_test_fit (data, COMMAND);
  g_autoptr (DrvResult) watched = drv_test_fit (data, COMMAND "--monitor report");
  const double *cumulative = drv_test_series (watched, "cumulative_bayes_factor");

  drv_assert_near (drv_result_get_stat (watched, "loglik"), drv_result_get_stat (plain, "loglik"),
                   0);
  g_assert_true (isnan (cumulative[0]));
  g_assert_true (isnan (drv_test_series (watched, "bayes_factor")[GAP]));
  drv_assert_near (cumulative[GAP], cumulative[GAP - 1], 0);
  g_assert_cmpstr (find_flag (watched, 1930), ==, "ignore@1930");
  g_assert_cmpstr (find_flag (watched, 1960), ==, "discount@1960");

  g_autoptr (DrvResult) answered = drv_test_fit (
      data, COMMAND "--monitor report --intervention ignore@1930 --intervention discount@1960");
  g_assert_null (find_flag (answered, 1930));
  g_assert_null (find_flag (answered, 1960));
}

/* The level adapts so fast here that the month after the seat-belt law is no surprise. */
static void
test_lasting_outlier (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("seatbelts");
  g_autoptr (DrvResult) result = drv_test_fit (data, "discount --y drivers --log --monitor report");

  g_assert_cmpstr (find_flag (result, 12 * 1983 + 1), ==, "discount@1983-02");
  g_assert_cmpstr (find_flag (result, 12 * 1981 + 11), ==, "ignore@1981-12");
}

static void
test_adapt (void)
{
  static const char *const variants[] = { COMMAND, "discount --y y",
                                          "discount --y y --estimate adaptive --resamples 100" };
  g_autoptr (DrvDataset) data = make_data (9, 12);

  for (gsize i = 0; i < G_N_ELEMENTS (variants); i++) {
    g_autoptr (DrvResult) result = drv_test_fit (data, "%s --monitor adapt", variants[i]);
    const double *level = drv_test_series (result, "level_filtered");

    drv_assert_near (level[OUTLIER], level[OUTLIER - 1], 1e-12);
    drv_assert_near (level[JUMP + 3], 12, 1.5);
    g_assert_cmpuint (result->markers->len, >=, 2);
  }

  g_autoptr (DrvResult) slow = drv_test_fit (data, COMMAND);
  g_assert_cmpfloat (drv_test_series (slow, "level_filtered")[JUMP + 3], <, 4);
}

/* A shift too small for any one value to stand out. */
static void
test_shift_rivals (void)
{
  g_autoptr (DrvDataset) data = make_data (0, 1.2);
  const char *command = "discount --y y --discount trend=1 --monitor report";
  g_autoptr (DrvResult) result = drv_test_fit (data, "%s --monitor-shift 1", command);
  const DrvTable *signals = drv_result_find_table (result, "signals");

  g_assert_cmpint (signals->n_rows, >, 0);
  g_assert_cmpstr (drv_table_find_column (signals, "alternative")->keys[0], ==, "higher");
  g_assert_cmpstr (drv_table_find_column (signals, "kind")->keys[0], ==, "change");
  drv_assert_near (drv_table_find_column (signals, "since")->values[0], 1960, 1);

  g_autoptr (DrvResult) strict = drv_test_fit (data, "%s --monitor-threshold 1e-9", command);
  g_assert_cmpint (drv_result_find_table (strict, "signals")->n_rows, ==, 0);
}

/* With V concentrated out the densities are normal, so H = k·exp (−½z²(1 − 1/k²)). */
static void
test_concentrated (void)
{
  g_autoptr (DrvDataset) data = make_data (9, 0);
  g_autoptr (DrvResult) result =
      drv_test_fit (data, COMMAND "--monitor report --obs-variance concentrated --monitor-scale 2");
  double z = drv_test_series (result, "std_residual")[20];

  drv_assert_near (drv_test_series (result, "bayes_factor")[20], 2 * exp (-0.375 * z * z), 1e-10);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/discount/monitor/flags", test_flags);
  g_test_add_func ("/discount/monitor/lasting-outlier", test_lasting_outlier);
  g_test_add_func ("/discount/monitor/adapt", test_adapt);
  g_test_add_func ("/discount/monitor/shift-rivals", test_shift_rivals);
  g_test_add_func ("/discount/monitor/concentrated", test_concentrated);
  return g_test_run ();
}
