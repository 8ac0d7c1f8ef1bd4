#include "drv-test-edit.h"
#include "edit/drv-cell-text.h"
#include "edit/drv-column-format.h"

static DrvProject *
make_months (void)
{
  return make_project (DRV_FREQUENCY_MONTHLY, "2000-01", "a: 1.5 _; b: 1234.567 4");
}

static gboolean
enter (DrvProject *project, int row, int column, const char *text, GError **error)
{
  return drv_cell_text_enter (project, (DrvAddress){ row, column }, text, error);
}

static gboolean
paste (DrvProject *project, int row, int column, const char *text, GError **error)
{
  return drv_cell_text_paste (project, &(DrvRange){ row, column, 1, 1 }, text, error);
}

static char *
copy_all (DrvProject *project, DrvSelectionKind kind, gboolean labelled)
{
  DrvSelection selection;

  drv_selection_init (&selection);
  drv_selection_set (&selection, kind, (DrvAddress){ 1, 1 }, (DrvAddress){ 0, 0 });

  char *text = drv_cell_text_copy (drv_project_get_dataset (project), &selection, labelled);
  drv_selection_clear (&selection);
  return text;
}

static void
test_enter (void)
{
  g_autoptr (DrvProject) project = make_months ();

  g_assert_true (enter (project, 0, 1, " 2,5 ", NULL));
  g_assert_true (enter (project, 1, 0, "=2 * b", NULL));
  g_assert_true (enter (project, 0, 2, "= a + b", NULL));
  g_assert_true (enter (project, 2, 0, "7", NULL));
  g_assert_true (enter (project, 9, 3, "", NULL));
  assert_sheet (project, "2000-01..2000-03; a: 1.5 8 7; b: 2.5 4 _; x3=a + b: 4 12 _");
  assert_refused (enter (project, 0, 0, "seven", &error), "“seven” is not a number");
  assert_refused (enter (project, 0, 0, "1e999", &error), "not a number");
  assert_refused (enter (project, 0, 0, "=log(-1)", &error), "positive");
  assert_refused (enter (project, 0, 0, "=", &error), "Write a formula");
  assert_refused (enter (project, 0, 2, "1", &error), "by a formula");
}

static void
test_copy (void)
{
  g_autoptr (DrvProject) project = make_months ();

  g_assert_true (drv_edit_define_column (project, 1, "=\"b\"", NULL, NULL));

  g_autofree char *cells = copy_all (project, DRV_SELECTION_CELLS, FALSE);
  g_autofree char *labelled = copy_all (project, DRV_SELECTION_CELLS, TRUE);

  g_assert_cmpstr (cells, ==, "1.5\t1234.567\n\t4\n");
  g_assert_cmpstr (labelled, ==,
                   "Date\ta\t\" =\"\"b\"\"\"\n2000-01\t1.5\t1234.567\n2000-02\t\t4\n");
}

static void
test_paste (void)
{
  g_autoptr (DrvProject) project = make_months ();
  DrvRange range = { 0, 0, 2, 1 };

  g_assert_true (paste (project, 1, 1, "x\tpreço\r\n1.000,5\t2\r\n\t0,25\r\n", NULL));
  assert_sheet (project, "2000-01..2000-03; a: 1.5 _ _; b: 1234.57 1000.5 _; preço: _ 2 0.25");
  assert_refused (paste (project, 0, 0, "1\n2\nthree\n", &error), "“three”, in row 3 and column 1");
  drv_project_undo (project);
  g_assert_true (drv_cell_text_paste (project, &range, "9\n", NULL));
  assert_sheet (project, "2000-01..2000-02; a: 9 9; b: 1234.57 4");
}

static void
test_paste_dated (void)
{
  g_autoptr (DrvProject) project = make_months ();
  DrvRange range = { 0, 0, 1, 1 };

  g_assert_true (
      drv_cell_text_paste (project, &range, "date\tc\n2000-02\t5\n2000-03\t6\n2000-04\t7\n", NULL));
  assert_sheet (project, "2000-01..2000-04; a: 1.5 _ _ _; b: 1234.57 4 _ _; c: _ 5 6 7");
  g_assert_cmpint (range.column, ==, 2);
}

/* "1,234" is the hard case: what Deriva copies must come back as it was, in either locale. */
static void
test_round_trip (gconstpointer with_comma)
{
  g_autoptr (DrvProject) project =
      make_project (DRV_FREQUENCY_ANNUAL, "2000", "a: 1.234 _; b: 5.678 1e-20");

  if (with_comma && !drv_test_use_decimal_comma ())
    return;

  g_autofree char *text = copy_all (project, DRV_SELECTION_COLUMNS, FALSE);
  g_autofree char *held =
      drv_cell_text_dup (drv_project_get_dataset (project), (DrvAddress){ 0, 0 });

  g_assert_cmpstr (held, ==, with_comma ? "1,234" : "1.234");
  g_assert_true (enter (project, 1, 0, held, NULL));
  g_assert_true (paste (project, 0, 2, text, NULL));
  drv_test_use_decimal_point ();
  assert_sheet (project,
                "2000..2001; a: 1.234 1.234; b: 5.678 1e-20; a_2: 1.234 _; b_2: 5.678 1e-20");
}

static void
test_formats (void)
{
  static const struct {
    double values[2];
    const char *first;
  } cases[] = {
    { { 112, NAN }, "112" },          { { 1.5, 0.07 }, "1.50" },
    { { 1.0 / 3, 12 }, "0.3333" },    { { -0.0, 0.1 }, "0.0" },
    { { 3e-9, 1e-9 }, "3.0000e-09" }, { { 1e-7 / 3, 5 }, "3.3e-08" },
    { { 1e300, 1 }, "1.0000e+300" },  { { 1234567.89, INFINITY }, "1234567.89" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    DrvColumnFormat format = drv_column_format_choose (cases[i].values, 2);
    DrvLabel label = drv_column_format_apply (&format, cases[i].values[0]);

    g_assert_cmpstr (label.text, ==, cases[i].first);
  }
}

static void
test_selection (void)
{
  g_autoptr (DrvDataset) data =
      make_dataset (DRV_FREQUENCY_ANNUAL, "2000", "a: 1 2 _ _ 5; b: 1 1 1 1 1; c: 2 2 2 2 2");
  DrvSelection selection;

  drv_selection_init (&selection);
  for (int column = 2; column >= 0; column--)
    drv_selection_toggle_column (&selection, data, column);
  drv_selection_toggle_column (&selection, data, 1);

  g_auto (GStrv) names = drv_selection_dup_names (&selection, data);
  g_autofree char *summary = drv_selection_summarise (&selection, data);

  g_assert_cmpstrv (names, NAMES ("c", "a"));
  drv_assert_contains (summary, "Sum 18 · Count 8");
  drv_selection_clear (&selection);

  g_assert_cmpint (drv_selection_find_edge (data, (DrvAddress){ 0, 0 }, 1), ==, 1);
  g_assert_cmpint (drv_selection_find_edge (data, (DrvAddress){ 1, 0 }, 1), ==, 4);
  g_assert_cmpint (drv_selection_find_edge (data, (DrvAddress){ 4, 1 }, -1), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/cell-text/enter", test_enter);
  g_test_add_func ("/cell-text/copy", test_copy);
  g_test_add_func ("/cell-text/paste", test_paste);
  g_test_add_func ("/cell-text/paste-dated", test_paste_dated);
  g_test_add_data_func ("/cell-text/round-trip/point", NULL, test_round_trip);
  g_test_add_data_func ("/cell-text/round-trip/comma", "", test_round_trip);
  g_test_add_func ("/cell-text/formats", test_formats);
  g_test_add_func ("/cell-text/selection", test_selection);
  return g_test_run ();
}
