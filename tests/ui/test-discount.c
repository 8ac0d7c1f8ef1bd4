#include "drv-ui-test.h"
#include "form/drv-slider.h"
#include "models/discount/drv-discount-factor.h"

static GtkWidget *
find_row (DrvWindow *window, const char *option)
{
  return drv_ui_find (window, DRV_TYPE_OPTION_ROW, option);
}

static GtkWidget *
find_slider (DrvWindow *window, const char *option, const char *name)
{
  return drv_ui_find (find_row (window, option), DRV_TYPE_SLIDER, name);
}

/* From where the thumb is to a position from 0 to 1. */
static void
drag_slider (GtkWidget *slider, double to)
{
  GtkRange *range = GTK_RANGE (drv_ui_find (slider, GTK_TYPE_SCALE, NULL));
  GdkRectangle track;

  gtk_range_get_range_rect (range, &track);

  double y = track.y + track.height / 2.0;
  drv_ui_drag (range, track.x + track.width * gtk_range_get_value (range), y,
               track.x + track.width * to, y);
}

static double
await_param (DrvWindow *window, const char *name)
{
  return drv_result_get_param (drv_ui_await_result (window), name, NULL);
}

static double
await_loglik (DrvWindow *window)
{
  return drv_result_get_stat (drv_ui_await_result (window), "loglik");
}

static void
count_draft (DrvFitter *fitter, guint id, int *n_drafts)
{
  const DrvResult *result = drv_fitter_get_state (fitter, id)->result;

  *n_drafts += result != NULL && result->draft;
}

static void
test_drag_slider (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "discount --y flow");
  GtkWidget *slider = find_slider (window, "discount", "trend");
  double best = await_loglik (window), estimate = await_param (window, "discount_trend");
  int n_drafts = 0;

  drv_assert_near (drv_slider_get_value (DRV_SLIDER (slider)), estimate, 5e-4);
  g_signal_connect (drv_workspace_get_fitter (drv_window_get_workspace (window)), "updated",
                    G_CALLBACK (count_draft), &n_drafts);
  drag_slider (slider, 0.85);
  drv_assert_near (await_param (window, "discount_trend"), drv_discount_from_position (0.85), 0.01);
  g_assert_cmpfloat (await_loglik (window), <, best - 5);
  g_assert_cmpint (n_drafts, >=, 3);
  drv_assert_near (drv_slider_get_peak (DRV_SLIDER (slider)), estimate, 0.03);

  drv_ui_press (window, "ctrl+z");
  g_assert_false (drv_spec_is_set (drv_ui_get_spec (window), "discount"));
  drv_assert_near (await_loglik (window), best, 0);
  drv_ui_close (window);
}

static void
test_choose_or_estimate (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "discount --y flow --half-life trend=10");
  GtkWidget *row = find_row (window, "discount");

  drv_ui_click (drv_ui_find (row, GTK_TYPE_BUTTON, "Estimate"));
  g_assert_false (drv_spec_is_set (drv_ui_get_spec (window), "half-life"));

  double estimate = await_param (window, "discount_trend");
  drv_ui_click (drv_ui_find (row, GTK_TYPE_BUTTON, "I choose"));
  g_assert_true (drv_spec_is_set (drv_ui_get_spec (window), "discount"));
  drv_assert_near (await_param (window, "discount_trend"), estimate, 5e-4);

  drv_ui_click (drv_ui_find (row, GTK_TYPE_ENTRY, NULL));
  drv_ui_press (window, "ctrl+a 1 comma 5 Return");
  drv_ui_find (row, GTK_TYPE_LABEL,
               "The discount factor discount_trend must be above 0 and at most 1, not 1.5.");
  drv_ui_press (window, "ctrl+a 0 period 8 7 5 Return");
  drv_assert_near (await_param (window, "discount_trend"), 0.875, 0);

  g_autofree char *caption = g_strdup_printf (
      "Half-life of 5 years · likeliest near %.2f",
      drv_slider_get_peak (DRV_SLIDER (find_slider (window, "discount", "trend"))));
  g_assert_nonnull (drv_ui_lookup (row, GTK_TYPE_LABEL, caption));
  drv_ui_close (window);
}

static void
test_drag_break (void)
{
  DrvWindow *window =
      drv_ui_open_with ("nile", "discount --y flow --intervention discount@1920#Dam");
  DrvChartView *chart = drv_workspace_get_chart_view (drv_window_get_workspace (window));
  double before = await_loglik (window), x, y, to_x;

  g_assert_true (drv_plot_locate (drv_chart_view_get_plot (chart), 1899, &to_x, &y));
  g_assert_true (drv_plot_locate (drv_chart_view_get_plot (chart), 1920, &x, &y));
  drv_ui_drag (chart, x, y, to_x, y);
  drv_assert_near (await_param (window, "discount_trend@1899"), DRV_DISCOUNT_LOWEST, 0);
  g_assert_cmpfloat (await_loglik (window), >, before + 3);

  double best = await_loglik (window);
  drag_slider (find_slider (window, "intervention", "trend"), 0.5);
  drv_assert_near (await_param (window, "discount_trend@1899"), drv_discount_from_position (0.5),
                   0.03);
  g_assert_cmpfloat (await_loglik (window), <, best - 3);
  g_assert_true (
      g_str_has_suffix (drv_spec_get (drv_ui_get_spec (window), "intervention"), "#Dam"));

  drv_ui_press (window, "ctrl+z");
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==,
                   "discount@1899#Dam");
  drv_ui_press (window, "ctrl+z");
  drv_assert_near (await_loglik (window), before, 0);
  drv_ui_close (window);
}

static void
test_drag_shift (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "discount --y flow --intervention shift@1899");

  drag_slider (find_slider (window, "intervention", "mean"), 0.25);

  const double *fitted = drv_test_series (drv_ui_await_result (window), "fitted");
  drv_assert_near (fitted[28] - fitted[27], -255, 25);
  drv_ui_click (drv_ui_find (find_row (window, "intervention"), GTK_TYPE_BUTTON, "Estimate"));
  g_assert_cmpstr (drv_spec_get (drv_ui_get_spec (window), "intervention"), ==, "shift@1899");
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/window/discount/drag-slider", test_drag_slider);
  g_test_add_func ("/window/discount/choose-or-estimate", test_choose_or_estimate);
  g_test_add_func ("/window/discount/drag-break", test_drag_break);
  g_test_add_func ("/window/discount/drag-shift", test_drag_shift);
  return g_test_run ();
}
