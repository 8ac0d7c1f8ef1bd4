/* The equation editor, and the way to it from a template. */
#include <gtksourceview/gtksource.h>

#include "drv-ui-test.h"

#define LEVEL                                                                                      \
  "custom --equations 'shock u variance 1469\nshock e variance 15099\nstate a = a + u\n"           \
  "observe flow = a + e\n'"

/* The text that is underlined as wrong. */
static gboolean
is_marked (GtkWidget *view, const char *expected)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (view));
  GtkTextTag *fault = gtk_text_tag_table_lookup (gtk_text_buffer_get_tag_table (buffer), "fault");
  GtkTextIter start, end;

  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_iter_forward_to_tag_toggle (&start, fault);
  end = start;
  gtk_text_iter_forward_to_tag_toggle (&end, fault);

  g_autofree char *marked = gtk_text_iter_get_text (&start, &end);
  return g_str_equal (marked, expected);
}

static gboolean
has_text (DrvWindow *window, const char *part)
{
  const char *text = drv_spec_get (drv_ui_get_spec (window), "equations");

  return text != NULL && strstr (text, part) != NULL;
}

static void
test_typing (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", LEVEL);
  GtkWidget *view = drv_ui_find (window, GTK_SOURCE_TYPE_VIEW, NULL);

  drv_ui_click (view);
  drv_ui_press (view, "ctrl+End");
  drv_ui_type (view, "show twice = 2*ab");
  drv_ui_await (is_marked (view, "ab"));
  drv_ui_find (window, GTK_TYPE_LABEL,
               "In line 5: “ab” is not a column of the data, nor a parameter, state or shock.");

  drv_ui_press (view, "BackSpace");
  drv_ui_await (is_marked (view, "") && has_text (window, "2*a") && !has_text (window, "2*ab"));

  const DrvResult *result = drv_ui_await_result (window);
  drv_assert_near (drv_test_series (result, "twice")[0], 2 * drv_test_series (result, "a")[0],
                   1e-9);
  drv_ui_close (window);
}

static void
test_template (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "custom --template spline --y flow");
  double loglik = drv_result_get_stat (drv_ui_await_result (window), "loglik");
  GtkWidget *row = drv_ui_find (window, GTK_TYPE_BOX, "equations");

  g_assert_null (drv_ui_lookup (row, GTK_SOURCE_TYPE_VIEW, NULL));
  drv_ui_click (drv_ui_find (row, GTK_TYPE_BUTTON, "Edit the Equations"));
  drv_ui_find (row, GTK_SOURCE_TYPE_VIEW, NULL);
  g_assert_true (has_text (window, "observe flow = level + e"));
  drv_assert_near (drv_result_get_stat (drv_ui_await_result (window), "loglik"), loglik, 0);

  drv_project_undo (drv_ui_get_project (window));
  drv_ui_await (drv_ui_lookup (row, GTK_SOURCE_TYPE_VIEW, NULL) == NULL);
  drv_ui_close (window);
}

static void
test_roomy (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", LEVEL);
  GtkWidget *enlarge = drv_ui_find (window, GTK_TYPE_BUTTON, "Open in a Window");
  GtkWidget *small = drv_ui_find (window, GTK_SOURCE_TYPE_VIEW, NULL);
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (small));

  drv_ui_click (enlarge);

  GtkWidget *roomy = drv_ui_find (NULL, ADW_TYPE_WINDOW, NULL);
  gtk_text_buffer_insert_at_cursor (buffer, "show gap =  - a\n", -1);
  g_signal_emit_by_name (drv_ui_find (roomy, GTK_SOURCE_TYPE_VIEW, NULL), "move-cursor",
                         GTK_MOVEMENT_LOGICAL_POSITIONS, -5, FALSE);
  drv_ui_click (drv_ui_find (roomy, GTK_TYPE_LABEL, "flow"));
  drv_ui_await (has_text (window, "show gap = flow - a"));
  gtk_window_close (GTK_WINDOW (roomy));
  drv_ui_await (gtk_widget_get_sensitive (enlarge));
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/equations/typing", test_typing);
  g_test_add_func ("/equations/template", test_template);
  g_test_add_func ("/equations/roomy", test_roomy);
  return g_test_run ();
}
