#include "drv-test-edit.h"

static DrvProject *
load_project (const char *name)
{
  g_autoptr (DrvDataset) data = drv_test_load (name);

  return drv_project_new (drv_document_new (data, NULL, NULL), NULL);
}

static const double *
get_values (DrvProject *project, const char *name)
{
  return drv_dataset_lookup (drv_project_get_dataset (project), name)->values;
}

/* R 4.2: aggregate (AirPassengers, FUN = sum), and with nfrequency = 4 and mean. */
static void
test_convert (void)
{
  g_autoptr (DrvProject) project = load_project ("airline");

  add_analysis (project,
                "structural --y passengers --from 1950-02 --to 1959 --horizon 24 --period 12 "
                "--seasonal fixed --intervention pulse@1955-01 --intervention pulse@1955-04 "
                "--intervention 'level@1958-07#Jets: 707'");
  g_assert_true (drv_edit_convert (project, DRV_FREQUENCY_QUARTERLY, DRV_AGGREGATE_MEAN, NULL));
  drv_assert_near (get_values (project, "passengers")[0], 120.6667, 1e-4);
  assert_option (project, "from", "1950-Q1");
  assert_option (project, "to", "1959");
  assert_option (project, "horizon", "8");
  assert_option (project, "period", "");
  assert_option (project, "seasonal", "fixed");
  assert_option (project, "intervention", "pulse@1955-Q1|pulse@1955-Q2|level@1958-Q3#Jets: 707");

  drv_project_undo (project);
  g_assert_true (drv_edit_convert (project, DRV_FREQUENCY_ANNUAL, DRV_AGGREGATE_SUM, NULL));
  assert_sheet (
      project,
      "1949..1960; passengers: 1520 1676 2042 2364 2700 2867 3408 3939 4421 4572 5140 5714");
  assert_option (project, "intervention", "pulse@1955|level@1958#Jets: 707");
  assert_option (project, "seasonal", "");
}

static void
test_incomplete_periods (void)
{
  static const char *const expected[] = {
    [DRV_AGGREGATE_MEAN] = "2000-Q1..2000-Q4; a: _ 4 _ _; b=2 * a: _ 8 _ _",
    [DRV_AGGREGATE_SUM] = "2000-Q1..2000-Q4; a: _ 12 _ _; b=2 * a: _ 24 _ _",
    [DRV_AGGREGATE_FIRST] = "2000-Q1..2000-Q4; a: 1 3 6 9; b=2 * a: 2 6 12 18",
    [DRV_AGGREGATE_LAST] = "2000-Q1..2000-Q4; a: 2 5 8 9; b=2 * a: 4 10 16 18",
  };
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_MONTHLY, "2000-02", "a: 1 2 3 4 5 6 _ 8 9");

  g_assert_true (drv_edit_add_column (project, 1, "b", "2 * a", NULL));
  for (DrvAggregate how = 0; how < G_N_ELEMENTS (expected); how++) {
    g_assert_true (drv_edit_convert (project, DRV_FREQUENCY_QUARTERLY, how, NULL));
    assert_sheet (project, expected[how]);
    drv_project_undo (project);
  }
}

static void
test_days_to_weeks (void)
{
  /* From a Friday; the second week's Monday is a holiday. */
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_BUSINESS_DAILY, "2024-01-05", "a: 9 _ 1 2 3 4 7");

  g_assert_true (drv_edit_convert (project, DRV_FREQUENCY_WEEKLY, DRV_AGGREGATE_SUM, NULL));
  assert_sheet (project, "2024-01-01..2024-01-15; a: _ 10 _");
  drv_project_undo (project);
  g_assert_true (drv_edit_convert (project, DRV_FREQUENCY_WEEKLY, DRV_AGGREGATE_MEAN, NULL));
  assert_sheet (project, "2024-01-01..2024-01-15; a: 9 2.5 7");
}

static void
test_set_calendar (void)
{
  g_autoptr (DrvProject) project = make_project (DRV_FREQUENCY_UNDATED, "1", "a: 1 2 3");

  add_analysis (project, "structural --y a --intervention level@3 --fix level@3=1 --period 12");
  assert_refused (drv_edit_set_calendar (project, DRV_FREQUENCY_MONTHLY, "1999", &error),
                  "1990-01");
  g_assert_true (drv_edit_set_calendar (project, DRV_FREQUENCY_MONTHLY, "1999-11", NULL));
  assert_sheet (project, "1999-11..2000-01; a: 1 2 3");
  assert_option (project, "intervention", "level@2000-01");
  assert_option (project, "fix", "level@2000-01=1");
  assert_option (project, "period", "12");
}

static void
test_merge (void)
{
  g_autoptr (DrvProject) project = make_project (DRV_FREQUENCY_QUARTERLY, "2000-Q1", "a: 1 2");
  g_autoptr (DrvDataset) later = make_dataset (DRV_FREQUENCY_QUARTERLY, "2000-Q4", "a: 7");
  g_autoptr (DrvDataset) months = make_dataset (DRV_FREQUENCY_MONTHLY, "1999-10", "m: 1 2 3 4 5 6");
  g_autoptr (DrvDataset) years = make_dataset (DRV_FREQUENCY_ANNUAL, "2000", "y: 1");
  g_autoptr (DrvDataset) undated = make_dataset (DRV_FREQUENCY_UNDATED, "1", "u: 1");

  g_assert_true (drv_edit_merge (project, later, DRV_AGGREGATE_SUM, NULL));
  g_assert_true (drv_edit_merge (project, months, DRV_AGGREGATE_SUM, NULL));
  assert_sheet (project, "1999-Q4..2000-Q4; a: _ 1 2 _ _; a_2: _ _ _ _ 7; m: 6 15 _ _ _");
  assert_refused (drv_edit_merge (project, years, 0, &error), "lower frequency");
  assert_refused (drv_edit_merge (project, undated, 0, &error), "no dates");
}

static void
test_merge_days (void)
{
  g_autoptr (DrvProject) fridays = make_project (DRV_FREQUENCY_WEEKLY, "2024-01-05", "a: 1 2");
  g_autoptr (DrvDataset) sundays = make_dataset (DRV_FREQUENCY_WEEKLY, "2024-01-14", "b: 3 4");
  g_autoptr (DrvProject) workdays =
      make_project (DRV_FREQUENCY_BUSINESS_DAILY, "2024-01-04", "a: 1 2");
  g_autoptr (DrvProject) days = make_project (DRV_FREQUENCY_DAILY, "2024-01-05", "b: 5 6 7 8");
  g_autoptr (DrvDataset) both =
      make_dataset (DRV_FREQUENCY_BUSINESS_DAILY, "2024-01-05", "b: 1 2 3");

  g_assert_true (drv_edit_merge (fridays, sundays, DRV_AGGREGATE_MEAN, NULL));
  assert_sheet (fridays, "2024-01-05..2024-01-19; a: 1 2 _; b: _ 3 4");
  g_assert_true (drv_edit_merge (workdays, drv_project_get_dataset (days), 0, NULL));
  assert_sheet (workdays, "2024-01-04..2024-01-08; a: 1 2 _; b: _ 5 8");
  g_assert_true (drv_edit_reload (days, both, 0, NULL));
  assert_sheet (days, "2024-01-05..2024-01-09; b: 1 _ _ 2 3");
}

static void
test_result_columns (void)
{
  g_autoptr (DrvProject) project = load_project ("nile");
  g_autoptr (DrvResult) result = drv_test_fit (drv_project_get_dataset (project),
                                               "structural --y flow --from 1900 --horizon 3");
  const DrvColumn *level = drv_result_find_series (result, "level");
  const DrvTable *forecast = drv_result_find_table (result, "forecast");
  const DrvColumn *mean = drv_table_find_column (forecast, "mean");

  g_assert_true (drv_edit_add_result_column (project, "flow", result->dates, level, NULL));
  g_assert_true (isnan (get_values (project, "flow_2")[28]));
  drv_assert_near (get_values (project, "flow_2")[29], level->values[0], 0);

  g_assert_true (drv_edit_add_result_column (project, "ahead",
                                             drv_table_find_column (forecast, "date"), mean, NULL));
  g_assert_cmpint (drv_project_get_dataset (project)->n_rows, ==, 103);
  g_assert_true (isnan (get_values (project, "ahead")[99]));
  drv_assert_near (get_values (project, "ahead")[102], mean->values[2], 0);
}

static void
test_reload (void)
{
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_ANNUAL, "2000", "a: 1 2 3; GDP: 4 5 6; mine: _ 8 9");
  g_autoptr (DrvDataset) fresh =
      make_dataset (DRV_FREQUENCY_ANNUAL, "1999", "a: 0 1 2 30 4; v433: 3 4 5 7 8; new: 1 1 1 1 1");

  g_assert_true (drv_edit_add_column (project, 3, "c", "a + GDP", NULL));
  add_analysis (project, "structural --y GDP --intervention level@2001");
  g_assert_true (drv_edit_reload (project, fresh, DRV_AGGREGATE_MEAN, NULL));
  assert_sheet (project, "1999..2003; a: 0 1 2 30 4; GDP: 3 4 5 7 8; new: 1 1 1 1 1; "
                         "mine: _ _ 8 9 _; c=a + GDP: 3 5 7 37 12");
  assert_option (project, "intervention", "level@2001");
}

static void
test_reload_undated (void)
{
  g_autoptr (DrvProject) project = make_project (DRV_FREQUENCY_MONTHLY, "2000-12", "a: 1 2");
  g_autoptr (DrvDataset) fresh = make_dataset (DRV_FREQUENCY_UNDATED, "1", "a: 1 2 3");

  g_assert_true (drv_edit_reload (project, fresh, DRV_AGGREGATE_MEAN, NULL));
  assert_sheet (project, "2000-12..2001-02; a: 1 2 3");
}

static void
test_reread (void)
{
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_UNDATED, "1", "B: 1234 5678; mine: 1 1");
  g_autoptr (DrvDataset) data = make_dataset (DRV_FREQUENCY_ANNUAL, "2000", "price: 1.234 5.678");
  g_autoptr (DrvSpec) reading = drv_spec_copy (drv_project_get_document (project)->reading);

  add_analysis (project, "structural --y B");
  g_assert_true (drv_spec_set (reading, "decimal", "point", NULL));
  g_assert_true (drv_edit_reread (project, data, reading, NULL));
  assert_sheet (project, "2000..2001; price: 1.234 5.678");
  assert_option (project, "y", "price");
  g_assert_true (drv_spec_equal (drv_project_get_document (project)->reading, reading));
}

static void
test_catch_up (void)
{
  g_autoptr (DrvProject) project = make_project (DRV_FREQUENCY_ANNUAL, "2000", "a: 0.3 _");
  g_autoptr (DrvDataset) same =
      make_dataset (DRV_FREQUENCY_ANNUAL, "2000", "a: 0.30000000000000004 _");
  g_autoptr (DrvDataset) edited =
      make_dataset (DRV_FREQUENCY_ANNUAL, "2000", "a: 0.3 _ 4; b: 0.6 _ _");

  g_assert_true (drv_edit_add_column (project, 1, "b", "2 * a", NULL));
  g_assert_false (drv_edit_catch_up (project, same));
  g_assert_true (drv_edit_catch_up (project, edited));
  assert_sheet (project, "2000..2002; a: 0.3 _ 4; b=2 * a: 0.6 _ 8");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/edit/convert", test_convert);
  g_test_add_func ("/edit/incomplete-periods", test_incomplete_periods);
  g_test_add_func ("/edit/days-to-weeks", test_days_to_weeks);
  g_test_add_func ("/edit/set-calendar", test_set_calendar);
  g_test_add_func ("/edit/merge", test_merge);
  g_test_add_func ("/edit/merge-days", test_merge_days);
  g_test_add_func ("/edit/result-columns", test_result_columns);
  g_test_add_func ("/edit/reload", test_reload);
  g_test_add_func ("/edit/reload-undated", test_reload_undated);
  g_test_add_func ("/edit/reread", test_reread);
  g_test_add_func ("/edit/catch-up", test_catch_up);
  return g_test_run ();
}
