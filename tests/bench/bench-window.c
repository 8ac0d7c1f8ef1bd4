/* Times the real window, and prints a table. A frame's cost is that of its layout and painting,
 * without the wait for the next refresh. */
#include <stdio.h>
#include <unistd.h>

#include "core/drv-job.h"
#include "numeric/drv-stats.h"
#include "sheet/drv-sheet-page.h"
#include "ui/drv-ui-test.h"

#define REPEATS 100

typedef struct {
  gint64 began;
  double cost; /* of the last frame, in ms */
  int count;
} Frames;

static double
ms_since (gint64 start)
{
  return (double) (g_get_monotonic_time () - start) / 1000;
}

static void
frame_began (Frames *frames)
{
  frames->began = g_get_monotonic_time ();
}

static void
frame_ended (Frames *frames)
{
  frames->cost = ms_since (frames->began);
  frames->count++;
}

static Frames *
watch_frames (DrvWindow *window)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (window));
  Frames *frames = g_new0 (Frames, 1);

  g_object_set_data_full (G_OBJECT (clock), "frames", frames, g_free);
  g_signal_connect_swapped (clock, "before-paint", G_CALLBACK (frame_began), frames);
  g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (frame_ended), frames);
  return frames;
}

static double
await_frame (const Frames *frames)
{
  for (int before = frames->count; frames->count == before;)
    g_main_context_iteration (NULL, TRUE);
  return frames->cost;
}

static void
report (const char *what, double *times, int n, const char *target)
{
  drv_sort (times, n);
  printf ("| %s | %.3g ms | %.3g ms | %s |\n", what, drv_quantile (times, n, 0.5), times[n - 1],
          target);
}

static DrvDataset *
simulate (DrvFrequency frequency, int n_rows, int n_columns)
{
  DrvDataset *data = drv_test_dataset_new (frequency, n_rows, NULL);
  g_autofree double *y = drv_doubles_new (n_rows, 0);
  DrvRandom random = drv_random_make (1, 0);

  for (int j = 0; j < n_columns; j++) {
    g_autofree char *name = g_strdup_printf ("y%d", j + 1);
    double walk = 100;

    for (int t = 0; t < n_rows; t++) {
      walk += 0.3 * drv_random_normal (&random);
      y[t] = walk + 3 * sin (G_PI * t / 6) + drv_random_normal (&random);
    }
    drv_dataset_add_series (data, name, y, NULL);
  }
  return data;
}

static DrvWindow *
open_simulated (DrvFrequency frequency, int n_rows, int n_columns, const char *command)
{
  g_autoptr (DrvDataset) data = simulate (frequency, n_rows, n_columns);
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  DrvWindow *window = drv_ui_open ("nile");

  drv_project_set_dataset (drv_ui_get_project (window), data);
  drv_project_set_spec (drv_ui_get_project (window), spec);
  drv_ui_await_result (window);
  return window;
}

/* Until the window has the fit, which may be a draft. */
static void
set_and_await (DrvWindow *window, const char *option, const char *value)
{
  DrvChartView *view = drv_workspace_get_chart_view (drv_window_get_workspace (window));
  g_autoptr (DrvResult) before = drv_result_ref (drv_chart_view_get_chart (view)->result);
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_ui_get_spec (window));

  drv_spec_set_nth (spec, option, 0, value, NULL);
  drv_project_set_spec (drv_ui_get_project (window), spec);
  while (drv_chart_view_get_chart (view)->result == before)
    g_main_context_iteration (NULL, TRUE);
}

/* The child is this program, which stops at its first frame with a chart. */
static void
time_launch (const char *program)
{
  double times[7];

  for (gsize i = 0; i < G_N_ELEMENTS (times); i++) {
    g_autofree char *out = NULL;
    gint64 start = g_get_monotonic_time ();

    g_assert_true (g_spawn_sync (NULL, (char **) (const char *[]){ program, "launch", NULL }, NULL,
                                 G_SPAWN_DEFAULT, NULL, NULL, &out, NULL, NULL, NULL));
    times[i] = (double) (g_ascii_strtoll (strchr (out, '@') + 1, NULL, 10) - start) / 1000;
  }
  report ("Launch to the first chart, airline", times, G_N_ELEMENTS (times), "600 ms");
}

static void
time_slider (void)
{
  DrvWindow *window = open_simulated (
      DRV_FREQUENCY_MONTHLY, 600, 1,
      "discount --y y1 --slope stochastic --discount trend=0.9 --discount seasonal=0.98");
  const Frames *frames = watch_frames (window);
  double times[REPEATS];

  for (int i = 0; i < REPEATS; i++) {
    g_autofree char *value = g_strdup_printf ("trend=0.8%02d", i);
    gint64 start = g_get_monotonic_time ();

    set_and_await (window, "discount", value);
    times[i] = ms_since (start);
    times[i] += await_frame (frames);
    drv_ui_await_result (window);
  }
  report ("Slider step, 600 monthly values: refit and frame", times, REPEATS, "16 ms");
  drv_ui_close (window);
}

static void
time_panning (void)
{
  DrvWindow *window = open_simulated (DRV_FREQUENCY_UNDATED, 100000, 1,
                                      "structural --y y1 --slope fixed --period 12 --harmonics 1");
  DrvChartView *view = drv_workspace_get_chart_view (drv_window_get_workspace (window));
  const Frames *frames = watch_frames (window);
  double times[REPEATS];

  for (int i = 0; i < REPEATS; i++) {
    gint64 start = g_get_monotonic_time ();

    drv_chart_view_show_times (view, 50 * i, 95000 + 50 * i);
    times[i] = ms_since (start);
    times[i] += await_frame (frames);
  }
  report ("Frame while panning 100,000 points in four panels", times, REPEATS, "16.7 ms");
  drv_ui_close (window);
}

static void
time_sheet (const char *what, int n_rows, int n_columns)
{
  DrvWindow *window = open_simulated (DRV_FREQUENCY_MONTHLY, n_rows, n_columns, "describe --y y1");
  const Frames *frames = watch_frames (window);
  g_autofree char *appearing = g_strdup_printf ("Sheet of %s appears", what);
  g_autofree char *scrolling = g_strdup_printf ("Frame while scrolling %s", what);
  gint64 start = g_get_monotonic_time ();
  double times[REPEATS];

  gtk_widget_activate_action (GTK_WIDGET (drv_window_get_workspace (window)),
                              "workspace.show-sheet", NULL);
  times[0] = ms_since (start);
  times[0] += await_frame (frames);
  report (appearing, times, 1, "");

  DrvSheetPage *sheet = DRV_SHEET_PAGE (drv_ui_find (window, DRV_TYPE_SHEET_PAGE, NULL));
  for (int i = 0; i < REPEATS; i++) {
    drv_sheet_page_show_row (sheet, (50 + 37 * i) % n_rows);
    times[i] = await_frame (frames);
  }
  report (scrolling, times, REPEATS, "16.7 ms");
  drv_ui_close (window);
}

typedef struct {
  gint64 last;
  double longest;
} Pulse;

static gboolean
beat (gpointer data)
{
  Pulse *pulse = data;

  pulse->longest = fmax (pulse->longest, ms_since (pulse->last));
  pulse->last = g_get_monotonic_time ();
  return G_SOURCE_CONTINUE;
}

/* The longest gap between the beats of a 1 ms timer, while each model is chosen and each tab shown.
 */
static void
time_blocking (void)
{
  static const char *const tabs[] = { "estimates", "diagnostics", "forecast", "charts" };
  DrvWindow *window = drv_ui_open ("seatbelts");
  GtkWidget *workspace = GTK_WIDGET (drv_window_get_workspace (window));
  g_autoptr (GArray) gaps = g_array_new (FALSE, FALSE, sizeof (double));
  Pulse pulse;
  guint timer = g_timeout_add_full (G_PRIORITY_HIGH, 1, beat, &pulse, NULL);

  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++) {
    pulse = (Pulse){ g_get_monotonic_time () };
    gtk_widget_activate_action (workspace, "analysis.new", "(sb)", (*model)->name, FALSE);
    drv_ui_await_result (window);
    for (gsize i = 0; i < G_N_ELEMENTS (tabs); i++) {
      gtk_widget_activate_action (workspace, "workspace.show-tab", "s", tabs[i]);
      /* Long enough for a page that comes piece by piece. */
      for (gint64 start = g_get_monotonic_time (); ms_since (start) < 250;)
        g_main_context_iteration (NULL, TRUE);
    }
    drv_project_undo (drv_ui_get_project (window));
    g_array_append_val (gaps, pulse.longest);
  }
  g_source_remove (timer);
  report ("Longest block of the main loop, for each model", (double *) gaps->data, (int) gaps->len,
          "50 ms");
  drv_ui_close (window);
}

static gpointer
run_job (gpointer job)
{
  drv_result_unref (drv_job_run (job, NULL));
  return NULL;
}

static void
time_cancelling (void)
{
  static const char *const commands[] = {
    "structural --y y1 --cycle",
    "discount --y y1 --estimate adaptive",
    "arima --y y1 --auto",
    "tvp --y y1 --x y2 --dynamics mean-reverting",
    "markov --y y1 --ar 2",
    "break --y y1 --breaks 4",
    "var --y y1 --y y2 --lags 4 --bootstrap 9999",
    "custom --template bounded-level --y y1 --filter particle",
  };
  g_autoptr (DrvDataset) data = simulate (DRV_FREQUENCY_MONTHLY, 20000, 2);
  double times[G_N_ELEMENTS (commands)];

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++) {
    g_autoptr (DrvSpec) spec = drv_spec_parse_command (commands[i], NULL);
    g_autoptr (GCancellable) cancellable = g_cancellable_new ();
    DrvJob job = { spec, data, cancellable };
    GThread *thread = g_thread_new ("fit", run_job, &job);

    g_usleep (150 * G_TIME_SPAN_MILLISECOND);

    gint64 start = g_get_monotonic_time ();
    g_cancellable_cancel (cancellable);
    g_thread_join (thread);
    times[i] = ms_since (start);
  }
  report ("Cancel, to the worker's end: eight long fits", times, G_N_ELEMENTS (commands), "100 ms");
}

static double
get_resident_mb (void)
{
  g_autofree char *text = NULL;

  return g_file_get_contents ("/proc/self/statm", &text, NULL, NULL)
             ? g_ascii_strtod (strchr (text, ' '), NULL) * (double) sysconf (_SC_PAGESIZE) /
                   (1 << 20)
             : NAN;
}

static void
measure_memory (void)
{
  DrvWindow *window = drv_ui_open ("airline");
  double warm = 0;

  for (int i = 1; i <= 1100; i++) {
    set_and_await (window, "horizon", i % 2 ? "12" : "24");
    if (i == 100)
      warm = get_resident_mb ();
  }
  printf ("\nResident memory: %.0f MB after 100 refits, and %.0f MB after 1,000 more.\n", warm,
          get_resident_mb ());
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  g_setenv ("G_TEST_BUILDDIR", ".", FALSE);
  drv_ui_test_init (&argc, &argv);
  if (argc > 1) {
    drv_ui_open ("airline");
    printf ("@%" G_GINT64_FORMAT "\n", g_get_monotonic_time ());
    return 0;
  }
  printf ("| In the window | Median | Worst | Target |\n| --- | --- | --- | --- |\n");
  time_launch (argv[0]);
  time_slider ();
  time_panning ();
  time_blocking ();
  time_cancelling ();
  time_sheet ("200 × 12", 200, 12);
  time_sheet ("1,000 × 500", 1000, 500);
  measure_memory ();
  return 0;
}
