#include "drv-ui-test.h"

#include <gdk/x11/gdkx.h>

#include "drv-application.h"

#define PATIENCE (60 * G_TIME_SPAN_SECOND)
#define DRAG_STEPS 6

void
drv_ui_turn (gint64 since, const char *waiting_for)
{
  if (g_get_monotonic_time () - since > PATIENCE)
    g_error ("Gave up waiting at %s", waiting_for);
  if (!g_main_context_iteration (NULL, FALSE))
    g_usleep (1000);
}

/* Two frames: one to lay out and draw what has changed, and one for what that set off. */
static void
settle (GtkWidget *widget)
{
  g_autoptr (GtkWidget) root = g_object_ref (widget);

  gdk_display_sync (gdk_display_get_default ());
  for (int i = 0; i < 2 && gtk_widget_get_mapped (root); i++) {
    g_autoptr (GdkFrameClock) clock = g_object_ref (gtk_widget_get_frame_clock (root));
    gint64 frame = gdk_frame_clock_get_frame_counter (clock);

    gdk_frame_clock_request_phase (clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    drv_ui_await (gdk_frame_clock_get_frame_counter (clock) > frame ||
                  !gtk_widget_get_mapped (root));
  }
  for (int i = 0; i < 100 && g_main_context_iteration (NULL, FALSE);)
    i++;
}

void
drv_ui_test_init (int *argc, char ***argv)
{
  static const char *const settings[][2] = {
    { "GDK_BACKEND", "x11" },
    { "GDK_SCALE", "1" },
    { "GSK_RENDERER", "cairo" },
    { "GTK_A11Y", "test" },
    { "GTK_IM_MODULE", "simple" },
    { "GSETTINGS_BACKEND", "memory" },
    { "ADW_DISABLE_PORTAL", "1" },
    { "GIO_USE_VFS", "local" },
    { "GIO_USE_VOLUME_MONITOR", "unix" },
    { "DBUS_SESSION_BUS_ADDRESS", "disabled:" },
  };
  static const char *const folders[] = { "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME" };

  for (gsize i = 0; i < G_N_ELEMENTS (settings); i++)
    g_setenv (settings[i][0], settings[i][1], TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS (folders); i++) {
    g_setenv (folders[i], drv_test_scratch (folders[i]), TRUE);
    g_mkdir_with_parents (drv_test_scratch (folders[i]), 0700);
  }
  g_test_init (argc, argv, NULL);
  g_assert_true (g_application_register (G_APPLICATION (drv_application_new ()), NULL, NULL));
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE, "gtk-cursor-blink",
                FALSE, NULL);
}

DrvWindow *
drv_ui_start (void)
{
  DrvWindow *window = drv_window_new (GTK_APPLICATION (g_application_get_default ()));

  gtk_window_present (GTK_WINDOW (window));
  drv_ui_await (gtk_widget_get_mapped (GTK_WIDGET (window)));
  settle (GTK_WIDGET (window));
  return window;
}

DrvWindow *
drv_ui_open (const char *data)
{
  g_autofree char *name = g_strconcat (data, ".csv", NULL);
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "resources", "data", name, NULL);
  g_autoptr (GFile) original = g_file_new_for_path (path);
  g_autoptr (GFile) copy = g_file_new_for_path (drv_test_scratch (name));
  DrvWindow *window = drv_ui_start ();

  g_assert_true (g_file_copy (original, copy, G_FILE_COPY_OVERWRITE, NULL, NULL, NULL, NULL));
  drv_window_open (window, copy);
  drv_ui_await (drv_window_get_workspace (window) != NULL);
  drv_ui_await_result (window);
  return window;
}

DrvWindow *
drv_ui_open_with (const char *data, const char *command)
{
  DrvWindow *window = drv_ui_open (data);
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, &error);

  g_assert_no_error (error);
  drv_project_set_spec (drv_ui_get_project (window), spec);
  drv_ui_await_result (window);
  return window;
}

void
drv_ui_close (DrvWindow *window)
{
  gpointer watched = window;

  g_object_add_weak_pointer (G_OBJECT (window), &watched);
  gtk_window_destroy (GTK_WINDOW (window));
  drv_ui_await (watched == NULL);
}

DrvProject *
drv_ui_get_project (DrvWindow *window)
{
  return drv_workspace_get_project (drv_window_get_workspace (window));
}

const DrvSpec *
drv_ui_get_spec (DrvWindow *window)
{
  return drv_project_get_current (drv_ui_get_project (window))->spec;
}

const DrvResult *
drv_ui_await_result (DrvWindow *window)
{
  DrvFitter *fitter = drv_workspace_get_fitter (drv_window_get_workspace (window));
  guint id = drv_project_get_current (drv_ui_get_project (window))->id;

  drv_ui_await (!drv_fitter_get_state (fitter, id)->busy);
  g_assert_no_error (drv_fitter_get_state (fitter, id)->error);
  settle (GTK_WIDGET (window));
  return drv_fitter_get_fresh (fitter, id);
}

static gboolean
is_called (GtkWidget *widget, const char *text)
{
  g_autofree char *tooltip = g_strdup (gtk_widget_get_tooltip_text (widget));

  if (g_strcmp0 (gtk_widget_get_name (widget), text) == 0 || g_strcmp0 (tooltip, text) == 0)
    return TRUE;
  if (GTK_IS_LABEL (widget))
    return g_str_equal (gtk_label_get_text (GTK_LABEL (widget)), text);
  return GTK_IS_BUTTON (widget) && drv_ui_lookup (widget, GTK_TYPE_LABEL, text) != NULL;
}

GtkWidget *
drv_ui_lookup (gpointer root, GType type, const char *text)
{
  GtkWidget *found = NULL;

  for (guint i = 0;
       root == NULL && found == NULL && i < g_list_model_get_n_items (gtk_window_get_toplevels ());
       i++) {
    g_autoptr (GObject) window = g_list_model_get_object (gtk_window_get_toplevels (), i);

    found = drv_ui_lookup (window, type, text);
  }
  if (root == NULL || !gtk_widget_get_mapped (root))
    return found;
  if (G_TYPE_CHECK_INSTANCE_TYPE (root, type) && (text == NULL || is_called (root, text)))
    return root;
  for (GtkWidget *child = gtk_widget_get_first_child (root); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = drv_ui_lookup (child, type, text);
  return found;
}

GtkWidget *
drv_ui_find (gpointer root, GType type, const char *text)
{
  for (gint64 since = g_get_monotonic_time (); drv_ui_lookup (root, type, text) == NULL;)
    drv_ui_turn (since, text ? text : g_type_name (type));
  settle (GTK_WIDGET (gtk_widget_get_root (drv_ui_lookup (root, type, text))));
  return drv_ui_lookup (root, type, text);
}

static void
note_exit (GObject *process, GAsyncResult *result, gpointer done)
{
  g_assert_true (g_subprocess_wait_check_finish (G_SUBPROCESS (process), result, NULL));
  *(gboolean *) done = TRUE;
}

static void run_xdotool (GtkWidget *widget, const char *format, ...) G_GNUC_PRINTF (2, 3);

static void
run_xdotool (GtkWidget *widget, const char *format, ...)
{
  g_autoptr (GtkWidget) root = g_object_ref (GTK_WIDGET (gtk_widget_get_root (widget)));
  g_auto (GStrv) argv = NULL;
  gboolean done = FALSE;
  va_list args;

  va_start (args, format);
  g_autofree char *command = g_strdup_vprintf (format, args);
  va_end (args);
  g_assert_true (g_shell_parse_argv (command, NULL, &argv, NULL));

  g_autoptr (GSubprocess) process =
      g_subprocess_newv ((const char *const *) argv, G_SUBPROCESS_FLAGS_NONE, NULL);
  g_assert_nonnull (process);
  g_subprocess_wait_check_async (process, NULL, note_exit, &done);
  drv_ui_await (done);
  settle (root);
}

static void
point_at (GtkWidget *widget, double x, double y, const char *then)
{
  GtkNative *native = gtk_widget_get_native (widget);
  double left, top;

  g_assert_true (gtk_widget_translate_coordinates (widget, GTK_WIDGET (native), x, y, &x, &y));
  gtk_native_get_surface_transform (native, &left, &top);
  run_xdotool (widget, "xdotool mousemove --window %lu %ld %ld %s",
               gdk_x11_surface_get_xid (gtk_native_get_surface (native)), lround (x + left),
               lround (y + top), then);
}

/* With no window manager, nothing else gives a window the keyboard. */
static void
focus_window (GtkWidget *widget)
{
  GtkRoot *root = gtk_widget_get_root (widget);

  if (!gtk_window_is_active (GTK_WINDOW (root)))
    run_xdotool (widget, "xdotool windowraise %1$lu windowfocus %1$lu",
                 gdk_x11_surface_get_xid (gtk_native_get_surface (GTK_NATIVE (root))));
}

void
drv_ui_click_at (gpointer widget, double x, double y)
{
  if (GTK_IS_WINDOW (gtk_widget_get_native (widget)))
    focus_window (widget);
  point_at (widget, x, y, "");
  point_at (widget, x, y, "click --delay 0 1");
}

void
drv_ui_click (gpointer widget)
{
  drv_ui_click_at (widget, gtk_widget_get_width (widget) / 2.0,
                   gtk_widget_get_height (widget) / 2.0);
}

void
drv_ui_drag (gpointer widget, double x, double y, double to_x, double to_y)
{
  focus_window (widget);
  point_at (widget, x, y, "");
  for (int step = 0; step <= DRAG_STEPS; step++)
    point_at (widget, x + (to_x - x) * step / DRAG_STEPS, y + (to_y - y) * step / DRAG_STEPS,
              step == 0 ? "mousedown 1" : "");
  run_xdotool (widget, "xdotool mouseup 1");
}

void
drv_ui_press (gpointer widget, const char *keys)
{
  focus_window (widget);
  run_xdotool (widget, "xdotool key %s", keys);
}

void
drv_ui_type (gpointer widget, const char *text)
{
  g_autofree char *quoted = g_shell_quote (text);

  focus_window (widget);
  run_xdotool (widget, "xdotool type -- %s", quoted);
}

void
drv_ui_accept_file (const char *path)
{
  GtkWidget *dialog = drv_ui_find (NULL, GTK_TYPE_FILE_CHOOSER_DIALOG, NULL);
  GtkWidget *accept = gtk_dialog_get_widget_for_response (GTK_DIALOG (dialog), GTK_RESPONSE_ACCEPT);

  if (path != NULL &&
      gtk_file_chooser_get_action (GTK_FILE_CHOOSER (dialog)) == GTK_FILE_CHOOSER_ACTION_SAVE) {
    gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (dialog), path);
  } else if (path != NULL) {
    g_autoptr (GFile) file = g_file_new_for_path (path);

    g_assert_true (gtk_file_chooser_set_file (GTK_FILE_CHOOSER (dialog), file, NULL));
  }
  for (gint64 since = g_get_monotonic_time ();; drv_ui_turn (since, "a file to be chosen")) {
    g_autoptr (GFile) chosen = gtk_file_chooser_get_file (GTK_FILE_CHOOSER (dialog));

    if (chosen != NULL && gtk_widget_is_sensitive (accept) &&
        (path == NULL || g_strcmp0 (g_file_peek_path (chosen), path) == 0))
      break;
  }
  drv_ui_click (accept);
  drv_ui_await (drv_ui_lookup (NULL, GTK_TYPE_FILE_CHOOSER_DIALOG, NULL) == NULL);
}
