#include "drv-test-edit.h"
#include "edit/drv-transform.h"

static DrvProject *
make_years (void)
{
  return make_project (DRV_FREQUENCY_ANNUAL, "2000", "a: 1 2 3; b: 4 5 6");
}

static void
test_cells (void)
{
  g_autoptr (DrvProject) project = make_years ();

  g_assert_true (drv_edit_add_column (project, 2, "c", "a + b", NULL));
  const DrvVariable *untouched = drv_dataset_lookup (drv_project_get_dataset (project), "b");

  g_assert_true (drv_edit_fill (project, (DrvRange){ 1, 0, 1, 1 }, 20, NULL));
  assert_sheet (project, "2000..2002; a: 1 20 3; b: 4 5 6; c=a + b: 5 25 9");
  g_assert_true (drv_dataset_lookup (drv_project_get_dataset (project), "b") == untouched);
  assert_refused (drv_edit_fill (project, (DrvRange){ 0, 2, 1, 1 }, 0, &error), "by a formula");

  g_assert_true (drv_edit_fill (project, (DrvRange){ 2, 1, 9, 3 }, NAN, NULL));
  assert_sheet (project, "2000..2002; a: 1 20 3; b: 4 5 _; c=a + b: 5 25 _");
  g_assert_true (drv_edit_fill_down (project, (DrvRange){ 1, 0, 3, 2 }, NULL));
  assert_sheet (project, "2000..2003; a: 1 20 20 20; b: 4 5 5 5; c=a + b: 5 25 25 25");

  for (int i = 0; i < 4; i++)
    drv_project_undo (project);
  assert_sheet (project, "2000..2002; a: 1 2 3; b: 4 5 6");
}

static void
test_no_change_is_no_step (void)
{
  g_autoptr (DrvProject) project = make_years ();

  g_assert_true (drv_edit_fill (project, (DrvRange){ 0, 0, 1, 1 }, 1, NULL));
  g_assert_true (drv_edit_define_column (project, 0, "a", NULL, NULL));
  assert_refused (drv_edit_insert_rows (project, 3, DRV_MAX_ROWS, &error), "1048576 rows");
  assert_refused (drv_edit_insert_rows (project, 0, 2001, &error), "does not reach");
  assert_refused (drv_edit_delete_rows (project, 0, 3, &error), "must remain");
  assert_refused (drv_edit_delete_columns (project, NAMES ("a", "b"), &error), "must remain");
  assert_refused (drv_edit_add_column (project, 0, " ", NULL, &error), "needs a name");
  assert_refused (drv_edit_add_column (project, 0, "c", "log(z)", &error), "“z”");
  g_assert_false (drv_project_can_undo (project));
}

static void
test_rows (void)
{
  g_autoptr (DrvProject) project = make_years ();

  add_analysis (project, "structural --y a --intervention level@2001");
  g_assert_true (drv_edit_insert_rows (project, 0, 2, NULL));
  g_assert_true (drv_edit_insert_rows (project, 5, 1, NULL));
  assert_sheet (project, "1998..2003; a: _ _ 1 2 3 _; b: _ _ 4 5 6 _");
  g_assert_true (drv_edit_delete_rows (project, 0, 2, NULL));
  g_assert_true (drv_edit_delete_rows (project, 3, 1, NULL));
  assert_sheet (project, "2000..2002; a: 1 2 3; b: 4 5 6");

  g_assert_true (drv_edit_would_redate (drv_project_get_dataset (project), 1, 0));
  g_assert_true (drv_edit_insert_rows (project, 1, 1, NULL));
  assert_sheet (project, "2000..2003; a: 1 _ 2 3; b: 4 _ 5 6");
  g_assert_true (drv_edit_delete_rows (project, 1, 2, NULL));
  assert_sheet (project, "2000..2001; a: 1 3; b: 4 6");
  assert_option (project, "intervention", "level@2001");
}

static void
test_holidays (void)
{
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_BUSINESS_DAILY, "2024-01-04", "a: 1 2 3 4");

  g_assert_true (drv_edit_delete_rows (project, 1, 2, NULL));
  assert_sheet (project, "2024-01-04..2024-01-09; a: 1 4");
  g_assert_false (drv_edit_would_redate (drv_project_get_dataset (project), 1, 0));
  g_assert_true (drv_edit_insert_rows (project, 1, 2, NULL));
  assert_sheet (project, "2024-01-04..2024-01-09; a: 1 _ _ 4");
}

static void
test_row_numbers_follow (void)
{
  g_autoptr (DrvProject) project = make_project (DRV_FREQUENCY_UNDATED, "1", "a: 1 2 3 4");

  add_analysis (project, "structural --y a --intervention pulse@3 --from 1");
  g_assert_true (drv_edit_insert_rows (project, 1, 2, NULL));
  assert_option (project, "intervention", "pulse@5");
  assert_option (project, "from", "1");
  g_assert_true (drv_edit_delete_rows (project, 0, 3, NULL));
  assert_sheet (project, "1..3; a: 2 3 4");
  assert_option (project, "intervention", "pulse@2");
}

static void
test_rename (void)
{
  g_autoptr (DrvProject) project = make_years ();

  g_assert_true (drv_edit_add_column (project, 2, "c", "abs(a) + t", NULL));
  add_analysis (project, "structural --y b --x a --x 'lag(a, 1)' --fix a=1 --fix var_level=2");
  g_assert_true (drv_edit_define_column (project, 0, " Real GDP ", NULL, NULL));
  assert_sheet (project, "2000..2002; Real GDP: 1 2 3; b: 4 5 6; c=abs([Real GDP]) + t: 2 4 6");
  assert_option (project, "x", "Real GDP|lag([Real GDP], 1)");
  assert_option (project, "fix", "Real GDP=1|var_level=2");

  assert_refused (drv_edit_define_column (project, 0, "b", NULL, &error), "already a series");
  assert_refused (drv_edit_define_column (project, 0, "t", NULL, &error), "already means");
  drv_project_undo (project);
  assert_option (project, "x", "a|lag(a, 1)");
}

static void
test_rename_in_equations (void)
{
  static const DrvOption options[] = { { "equations", DRV_OPTION_EQUATIONS }, { NULL } };
  static const DrvModel model = { .name = "equations", .options = options };
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_ANNUAL, "2000", "exp: 1; a b: 2; s: 3");
  g_autoptr (DrvSpec) spec = drv_spec_new_for_model (&model);

  drv_spec_set (spec, "equations", "state s = s # exp\nobserve exp = exp (s) * [a b] + exp2", NULL);
  drv_project_add_analysis (project, spec);
  g_assert_true (drv_edit_define_column (project, 0, "exportações (R$)", NULL, NULL));
  g_assert_true (drv_edit_define_column (project, 1, "x", NULL, NULL));
  g_assert_true (drv_edit_define_column (project, 2, "hidden", NULL, NULL));
  assert_option (project, "equations",
                 "state s = s # exp\nobserve [exportações (R$)] = exp (s) * x + exp2");
}

static void
test_formula_order (void)
{
  g_autoptr (DrvProject) project = make_years ();

  g_assert_true (drv_edit_add_column (project, 1, "c", "2 * a", NULL));
  g_assert_true (drv_edit_define_column (project, 0, "a", "b - 4", NULL));
  assert_sheet (project, "2000..2002; b: 4 5 6; a=b - 4: 0 1 2; c=2 * a: 0 2 4");
  assert_refused (drv_edit_define_column (project, 0, "b", "c + 1", &error), "from itself");
  assert_refused (drv_edit_define_column (project, 0, "b", "lag(b)", &error), "from itself");
  assert_refused (drv_edit_delete_columns (project, NAMES ("a"), &error), "“c” is computed");

  g_assert_true (drv_edit_define_column (project, 2, "c", "2 / a", NULL));
  g_assert_true (drv_edit_define_column (project, 2, "c", NULL, NULL));
  g_assert_true (drv_edit_delete_columns (project, NAMES ("a", "b"), NULL));
  assert_sheet (project, "2000..2002; c: _ 2 1");
}

static void
test_transforms (void)
{
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_QUARTERLY, "2000-Q1", "US$ #1: 10 20 30 40 15");

  g_assert_true (
      drv_transform_apply (drv_transform_lookup ("yoy"), project, NAMES ("US$ #1"), NULL));
  assert_sheet (project, "2000-Q1..2001-Q1; US$ #1: 10 20 30 40 15; "
                         "yoy_US$ #1=pct([US$ #1], 4): _ _ _ _ 50");
  for (const DrvTransform *transform = drv_transforms; transform->name != NULL; transform++) {
    g_assert_true (drv_transform_apply (transform, project, NAMES ("US$ #1"), NULL));
    g_assert_true (
        isfinite (drv_dataset_get_variable (drv_project_get_dataset (project), 1)->values[4]));
  }
  g_assert_false (drv_transform_applies (drv_transform_lookup ("yoy"), DRV_FREQUENCY_ANNUAL));
}

static void
edit_at_random (DrvProject *project, GRand *random)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  int row = g_rand_int_range (random, 0, data->n_rows);
  int count = g_rand_int_range (random, 1, MIN (data->n_rows - row, 5) + 1);
  int column = g_rand_int_range (random, 0, drv_dataset_get_n_variables (data));
  g_autofree char *name = g_strdup (drv_dataset_get_variable (data, column)->name);
  g_autofree char *fresh = g_strdup_printf ("v %d", g_rand_int_range (random, 0, 20));
  int action = g_rand_int_range (random, 0, 60);

  if (action < 15)
    drv_edit_insert_rows (project, row + action % 2, count, NULL);
  else if (action < 25)
    drv_edit_delete_rows (project, row, count, NULL);
  else if (action < 35)
    drv_edit_fill (project, (DrvRange){ row + 2, column, count, 2 }, action - 30, NULL);
  else if (action < 42)
    drv_transform_apply (&drv_transforms[action % 5], project, NAMES (name), NULL);
  else if (action < 50)
    drv_edit_define_column (
        project, column, fresh,
        action % 2 ? drv_dataset_get_variable (data, action % data->variables->len)->name : NULL,
        NULL);
  else if (action < 59)
    drv_edit_delete_columns (project, NAMES (name), NULL);
  else if (drv_resample_is_lower (data->frequency, data->frequency - 1) && data->frequency > 0)
    drv_edit_convert (project, data->frequency - 1, count % 4, NULL);
}

/* Whatever is done, the calendar stays regular, and a saved project opens as it was. */
static void
test_random_edits (void)
{
  static const char *const starts[] = { "1",          "2000",       "2000-Q2",   "2000-05",
                                        "2000-01-07", "2000-01-01", "2000-01-03" };
  g_autoptr (GRand) random = g_rand_new_with_seed (8);

  for (DrvFrequency frequency = 0; frequency < G_N_ELEMENTS (starts); frequency++) {
    g_autoptr (DrvProject) project = make_project (frequency, starts[frequency], "a: 1 2 3 4 5 6");

    for (int step = 0; step < 200; step++) {
      edit_at_random (project, random);

      const DrvDataset *data = drv_project_get_dataset (project);
      g_autofree char *json = drv_document_to_json (drv_project_get_document (project));
      g_autoptr (DrvDocument) opened = drv_document_from_json (json, strlen (json), NULL);
      g_autofree char *expected = describe (opened->dataset);

      assert_sheet (project, expected);
      for (int t = 1; t < data->n_rows && data->frequency != DRV_FREQUENCY_BUSINESS_DAILY; t++)
        g_assert_cmpint (data->ticks[t], ==, drv_date_advance (data->frequency, data->ticks[0], t));
    }
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/edit/cells", test_cells);
  g_test_add_func ("/edit/no-change-is-no-step", test_no_change_is_no_step);
  g_test_add_func ("/edit/rows", test_rows);
  g_test_add_func ("/edit/holidays", test_holidays);
  g_test_add_func ("/edit/row-numbers-follow", test_row_numbers_follow);
  g_test_add_func ("/edit/rename", test_rename);
  g_test_add_func ("/edit/rename-in-equations", test_rename_in_equations);
  g_test_add_func ("/edit/formula-order", test_formula_order);
  g_test_add_func ("/edit/transforms", test_transforms);
  g_test_add_func ("/edit/random-edits", test_random_edits);
  return g_test_run ();
}
