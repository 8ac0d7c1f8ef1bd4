/* What a teacher uses: the lessons, Step Through, Simulate, Compare and presentation mode. */
#include "chart/drv-plot-export.h"
#include "drv-ui-test.h"
#include "examples/drv-examples.h"
#include "results/drv-compare-page.h"
#include "results/drv-stepper.h"

/* Durbin & Koopman (2012), section 2.10.3. */
#define NILE "structural --y flow --fix var_irregular=15099 --fix var_level=1469.1"

static DrvChartView *
get_chart (DrvWindow *window)
{
  return drv_workspace_get_chart_view (drv_window_get_workspace (window));
}

static const DrvResult *
get_shown (DrvWindow *window)
{
  return drv_chart_view_get_chart (get_chart (window))->result;
}

static const DrvResult *
get_ghost (DrvWindow *window)
{
  return drv_chart_view_get_view (get_chart (window))->ghost;
}

static void
simulate (DrvWindow *window)
{
  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Simulate"));
  drv_ui_await (drv_project_get_document (drv_ui_get_project (window))->analyses->len == 2);
  drv_ui_await_result (window);
}

static void
test_lesson_from_menu (void)
{
  DrvWindow *window = drv_ui_open ("nile");

  drv_ui_click (drv_ui_find (window, GTK_TYPE_MENU_BUTTON, "Main menu"));
  drv_ui_click (drv_ui_find (window, GTK_TYPE_LABEL, "Examples"));
  drv_ui_click (drv_ui_find (window, GTK_TYPE_LABEL, drv_examples[0].title));
  drv_ui_find (window, GTK_TYPE_LABEL, drv_examples[0].lesson);
  g_assert_cmpstr (drv_ui_await_result (window)->subject, ==, "passengers");
  drv_ui_close (window);
}

static void
test_step_through (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", NILE);
  GtkWidget *step = drv_ui_find (window, GTK_TYPE_BUTTON, "Step Through");

  drv_ui_click (step);

  GtkWidget *stepper = drv_ui_find (window, DRV_TYPE_STEPPER, NULL);
  drv_ui_find (stepper, GTK_TYPE_LABEL, "1872");
  /* The first gain is (15099 + 1469.1) / (2 × 15099 + 1469.1). */
  g_assert_nonnull (strstr (get_shown (window)->equation, "0.5232"));
  drv_ui_click (drv_ui_find (stepper, GTK_TYPE_BUTTON, "One step on"));
  drv_ui_find (stepper, GTK_TYPE_LABEL, "1873");
  drv_ui_find (stepper, GTK_TYPE_LABEL, get_shown (window)->equation);
  g_assert_nonnull (strstr (get_shown (window)->equation, "y = 963"));

  GtkRange *row = GTK_RANGE (drv_ui_find (stepper, GTK_TYPE_SCALE, NULL));
  drv_ui_click (drv_ui_find (stepper, GTK_TYPE_BUTTON, "Play"));
  drv_ui_await (gtk_range_get_value (row) > 2);

  drv_ui_click (step);
  g_assert_true (get_shown (window) == drv_ui_await_result (window));
  drv_ui_close (window);
}

static void
test_simulate (gconstpointer command)
{
  DrvWindow *window = drv_ui_open_with ("nile", command);
  DrvProject *project = drv_ui_get_project (window);

  simulate (window);
  g_assert_cmpstr (get_shown (window)->subject, ==, "sim_flow");
  g_assert_nonnull (drv_result_find_series (get_shown (window), "level"));

  const double *kept = drv_dataset_lookup (drv_project_get_dataset (project), "true_level")->values;
  g_assert_cmpmem (drv_test_series (get_ghost (window), "level"), 100 * sizeof (double), kept,
                   100 * sizeof (double));

  /* The truth about one series must not be left behind another. */
  drv_ui_press (window, "ctrl+z");
  g_assert_cmpstr (drv_ui_await_result (window)->subject, ==, "flow");
  g_assert_null (get_ghost (window));
  g_assert_null (drv_dataset_lookup (drv_project_get_dataset (project), "sim_flow"));
  drv_ui_close (window);
}

static void
test_simulate_without_components (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "arima --y flow --order 1,0,0");

  simulate (window);
  drv_ui_find (window, GTK_TYPE_LABEL, "The simulated series are in the sheet.");
  g_assert_null (get_ghost (window));
  drv_ui_close (window);
}

static const DrvColumn *
await_contenders (GtkWidget *page)
{
  drv_ui_await (drv_compare_page_get_result (DRV_COMPARE_PAGE (page)) != NULL);
  return drv_result_find_table (drv_compare_page_get_result (DRV_COMPARE_PAGE (page)), "accuracy")
      ->columns->pdata[0];
}

static void
test_compare (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", NILE);
  g_autoptr (DrvSpec) arima = drv_spec_parse_command ("arima --y flow --order 1,0,0", NULL);
  graphene_rect_t verdict;

  drv_project_add_analysis (drv_ui_get_project (window), arima);
  drv_ui_await_result (window);
  drv_ui_press (window, "alt+5");

  GtkWidget *page = drv_ui_find (window, DRV_TYPE_COMPARE_PAGE, NULL);
  g_assert_cmpint (await_contenders (page)->length, ==, 3);
  g_assert_true (gtk_widget_compute_bounds (
      drv_ui_find (page, GTK_TYPE_LABEL, "Naive: the last value"), page, &verdict));
  g_assert_cmpfloat (verdict.origin.y, <, gtk_widget_get_height (page) / 2.0);

  drv_ui_click (drv_ui_find (page, GTK_TYPE_LABEL, "1. Structural model: flow"));
  g_assert_cmpint (await_contenders (page)->length, ==, 2);
  g_assert_cmpstr (await_contenders (page)->texts[0], ==, "2. ARIMA");
  drv_ui_close (window);
}

static GBytes *
render (DrvWindow *window)
{
  return drv_chart_render (drv_chart_view_get_chart (get_chart (window)),
                           drv_chart_view_get_view (get_chart (window)), "png", NULL);
}

static void
test_pin_responses (void)
{
  DrvWindow *window = drv_ui_open_with ("denmark", "var --y lrm --y lry --lags 2");
  g_autoptr (GBytes) plain = render (window);

  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON,
                             "Pin this fit as a faint line, to compare with the next"));

  g_autoptr (GBytes) pinned = render (window);
  g_assert_false (g_bytes_equal (plain, pinned));
  drv_ui_close (window);
}

static double
get_scale (DrvWindow *window)
{
  return drv_chart_view_get_view (get_chart (window))->scale;
}

static void
test_presentation (void)
{
  DrvWindow *window = drv_ui_open ("airline");
  double ordinary = get_scale (window);

  drv_ui_press (window, "F5");
  drv_ui_await (get_scale (window) > 1.2 * ordinary);
  g_assert_null (drv_ui_lookup (window, GTK_TYPE_LABEL, "Sheet"));
  g_assert_cmpint (gtk_widget_get_width (GTK_WIDGET (window)), <=, 1366);
  drv_ui_press (window, "F5");
  drv_ui_await (get_scale (window) == ordinary);
  drv_ui_find (window, GTK_TYPE_LABEL, "Sheet");
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/classroom/lesson-from-menu", test_lesson_from_menu);
  g_test_add_func ("/classroom/step-through", test_step_through);
  g_test_add_data_func ("/classroom/simulate/structural", NILE, test_simulate);
  g_test_add_data_func ("/classroom/simulate/own-equations",
                        "custom --equations 'shock u variance 1469\nshock e variance 15099\n"
                        "state level = level + u\nobserve flow = level + e\n'",
                        test_simulate);
  g_test_add_func ("/classroom/simulate/without-components", test_simulate_without_components);
  g_test_add_func ("/classroom/compare", test_compare);
  g_test_add_func ("/classroom/pin-responses", test_pin_responses);
  g_test_add_func ("/classroom/presentation", test_presentation);
  return g_test_run ();
}
