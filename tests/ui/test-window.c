#include "drv-ui-test.h"
#include "form/drv-option-row.h"
#include "import/drv-import.h"

static DrvChartView *
get_chart (DrvWindow *window)
{
  return drv_workspace_get_chart_view (drv_window_get_workspace (window));
}

static GtkWidget *
find_control (DrvWindow *window, const char *option, GType type)
{
  return drv_ui_find (drv_ui_find (window, DRV_TYPE_OPTION_ROW, option), type, NULL);
}

static void
locate (DrvWindow *window, const char *date, double *x, double *y)
{
  int tick;

  g_assert_true (drv_date_parse (drv_project_get_dataset (drv_ui_get_project (window))->frequency,
                                 date, &tick));
  g_assert_true (drv_plot_locate (drv_chart_view_get_plot (get_chart (window)), tick, x, y));
}

static const double *
read_back (DrvImport **import, const char *path, const char *sheet, const char *column)
{
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (GError) error = NULL;

  drv_spec_set (reading, "sheet", sheet, NULL);
  *import = drv_import_file (path, reading, NULL, &error);
  g_assert_no_error (error);
  g_assert_nonnull (drv_dataset_lookup ((*import)->dataset, column));
  return drv_dataset_lookup ((*import)->dataset, column)->values;
}

/* From the start page to a workbook, by pointer. */
static void
test_main_job (void)
{
  g_autofree char *original = NULL;
  g_autoptr (DrvImport) import = NULL;
  DrvWindow *window = drv_ui_start ();
  double x, y;

  g_assert_true (g_file_get_contents (
      g_test_get_filename (G_TEST_DIST, "resources", "data", "airline.csv", NULL), &original, NULL,
      NULL));
  g_assert_true (g_file_set_contents (drv_test_scratch ("airline.csv"), original, -1, NULL));
  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Open a File…"));
  drv_ui_accept_file (drv_test_scratch ("airline.csv"));
  drv_ui_await (drv_window_get_workspace (window) != NULL);
  g_assert_cmpstr (drv_ui_await_result (window)->subject, ==, "passengers");
  g_assert_cmpstr (drv_chart_view_get_chart (get_chart (window))->name, ==, "decomposition");

  drv_ui_click (find_control (window, "log", GTK_TYPE_SWITCH));
  drv_ui_await (drv_spec_get_flag (drv_ui_get_spec (window), "log"));

  double loglik = drv_result_get_stat (drv_ui_await_result (window), "loglik");
  /* KFAS 1.6.0 gives 226.78 for this model at nearby variances. */
  g_assert_cmpfloat (loglik, >, 226.77);

  locate (window, "1954-02", &x, &y);
  drv_ui_click_at (get_chart (window), x, y);
  drv_ui_click (drv_ui_find (get_chart (window), GTK_TYPE_LABEL, "Outlier"));
  drv_ui_await (drv_spec_is (drv_ui_get_spec (window), "intervention", "pulse@1954-02"));
  g_assert_cmpfloat (drv_result_get_param (drv_ui_await_result (window), "pulse@1954-02", NULL), <,
                     0);

  drv_ui_press (window, "ctrl+z");
  drv_ui_await (!drv_spec_is_set (drv_ui_get_spec (window), "intervention"));

  const DrvResult *result = drv_ui_await_result (window);
  g_assert_cmpfloat (drv_result_get_stat (result, "loglik"), ==, loglik);

  const char *workbook = drv_test_scratch ("airline - Structural model.xlsx");
  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Export"));
  drv_ui_accept_file (NULL);
  drv_ui_await (g_file_test (workbook, G_FILE_TEST_EXISTS));

  const double *trend = read_back (&import, workbook, "Components", "Trend");
  g_assert_cmpint (import->dataset->frequency, ==, DRV_FREQUENCY_MONTHLY);
  g_assert_cmpint (import->dataset->n_rows, ==, 144);
  for (int t = 0; t < 144; t++)
    drv_assert_near (trend[t], drv_test_series (result, "trend")[t], 1e-14);
  drv_ui_find (window, GTK_TYPE_BUTTON, "Open");
  drv_ui_close (window);
}

static void
test_drag_is_one_step (void)
{
  DrvWindow *window =
      drv_ui_open_with ("nile", "structural --y flow --intervention level@1920#Dam");
  double before = drv_result_get_stat (drv_ui_await_result (window), "loglik");
  double x, y, to_x;

  locate (window, "1899", &to_x, &y);
  locate (window, "1920", &x, &y);
  drv_ui_drag (get_chart (window), x, y, to_x, y);
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "level@1899#Dam");
  g_assert_cmpfloat (drv_result_get_stat (drv_ui_await_result (window), "loglik"), >, before + 5);
  drv_ui_press (window, "ctrl+z");
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "level@1920#Dam");
  drv_ui_press (window, "ctrl+shift+z");
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "level@1899#Dam");
  drv_ui_close (window);
}

static void
test_undo_from_a_field (void)
{
  DrvWindow *window = drv_ui_open ("nile");

  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Add an intervention"));
  drv_ui_type (window, "1899");
  drv_ui_press (window, "ctrl+z");
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "pulse@1921");
  drv_ui_press (window, "ctrl+y");
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "pulse@1899");
  drv_ui_press (window, "ctrl+z ctrl+z");
  g_assert_false (drv_spec_is_set (drv_ui_get_spec (window), "intervention"));
  drv_ui_close (window);
}

static void
test_error_keeps_chart (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "structural --y flow-456");
  const DrvChart *chart = drv_chart_view_get_chart (get_chart (window));
  const char *message = "“flow-456” is 0 at 1913, and logs need positive values.";

  drv_ui_click (find_control (window, "log", GTK_TYPE_SWITCH));
  drv_ui_find (drv_ui_find (window, DRV_TYPE_OPTION_ROW, "log"), GTK_TYPE_LABEL, message);
  g_assert_true (drv_chart_view_get_chart (get_chart (window)) == chart);
  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Turn Logs Off"));
  drv_ui_await_result (window);
  g_assert_null (drv_ui_lookup (window, GTK_TYPE_LABEL, message));
  drv_ui_close (window);
}

static void
test_save_and_reopen (void)
{
  DrvWindow *window = drv_ui_open ("nile");
  g_autoptr (GFile) file = g_file_new_for_path (drv_test_scratch ("nile.deriva"));

  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Mark It"));
  g_assert_true (drv_project_is_modified (drv_ui_get_project (window)));

  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_ui_get_spec (window));
  drv_ui_press (window, "ctrl+s");
  drv_ui_accept_file (NULL);
  drv_ui_await (!drv_project_is_modified (drv_ui_get_project (window)));
  drv_ui_close (window);

  window = drv_ui_start ();
  drv_window_open (window, file);
  drv_ui_await (drv_window_get_workspace (window) != NULL);
  g_assert_true (drv_spec_equal (drv_ui_get_spec (window), spec));
  g_assert_cmpuint (drv_ui_await_result (window)->markers->len, ==, 1);
  drv_ui_close (window);
}

/* Every model fits unasked when it is chosen, and every tab and chart draws without a warning. */
static void
test_every_model (void)
{
  DrvWindow *window = drv_ui_open ("seatbelts");
  GtkWidget *workspace = GTK_WIDGET (drv_window_get_workspace (window));

  gtk_expander_set_expanded (GTK_EXPANDER (drv_ui_find (drv_ui_find (window, DRV_TYPE_FORM, NULL),
                                                        GTK_TYPE_EXPANDER, NULL)),
                             TRUE);
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++) {
    g_test_message ("%s", (*model)->name);
    gtk_widget_activate_action (workspace, "analysis.new", "(sb)", (*model)->name, FALSE);
    g_assert_true (drv_ui_await_result (window)->model == *model);
    drv_ui_press (window, "--delay 60 alt+2 alt+3 alt+4 alt+1");
    g_assert_true (drv_chart_view_get_chart (get_chart (window))->result ==
                   drv_ui_await_result (window));
    g_assert_cmpint (gtk_widget_get_width (GTK_WIDGET (window)), <=, 1366);
    drv_project_undo (drv_ui_get_project (window));
  }
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/window/main-job", test_main_job);
  g_test_add_func ("/window/drag-is-one-step", test_drag_is_one_step);
  g_test_add_func ("/window/undo-from-a-field", test_undo_from_a_field);
  g_test_add_func ("/window/error-keeps-chart", test_error_keeps_chart);
  g_test_add_func ("/window/save-and-reopen", test_save_and_reopen);
  g_test_add_func ("/window/every-model", test_every_model);
  return g_test_run ();
}
