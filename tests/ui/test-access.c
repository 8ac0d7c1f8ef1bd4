/* Working by keyboard, and a name for a screen reader on every control that it can reach. */
#include "drv-ui-test.h"
#include "examples/drv-examples.h"
#include "form/drv-option-row.h"

/* GTK makes these of several widgets, and the whole answers for its parts. */
static gboolean
is_composite (GtkWidget *widget)
{
  return GTK_IS_EDITABLE (widget) || GTK_IS_DROP_DOWN (widget) || GTK_IS_MENU_BUTTON (widget) ||
         ADW_IS_SPLIT_BUTTON (widget);
}

/* Containers take the focus only to pass it on, and labels are their own names. */
static gboolean
is_control (GtkWidget *widget)
{
  return is_composite (widget) ||
         (gtk_widget_get_focusable (widget) && !GTK_IS_SCROLLED_WINDOW (widget) &&
          !GTK_IS_PANED (widget) && !GTK_IS_LIST_BOX (widget) && !GTK_IS_LABEL (widget));
}

static gboolean
is_named (GtkWidget *widget)
{
  GtkAccessible *accessible = GTK_ACCESSIBLE (widget);

  return gtk_test_accessible_has_property (accessible, GTK_ACCESSIBLE_PROPERTY_LABEL) ||
         gtk_test_accessible_has_relation (accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY);
}

static void
report_nameless (GtkWidget *widget)
{
  GtkWidget *row = gtk_widget_get_ancestor (widget, DRV_TYPE_OPTION_ROW);
  GtkWidget *label = drv_ui_lookup (widget, GTK_TYPE_LABEL, NULL);

  g_test_message ("No accessible name: %s “%s” in %s", G_OBJECT_TYPE_NAME (widget),
                  label ? gtk_label_get_text (GTK_LABEL (label)) : "",
                  gtk_widget_get_name (row ? row : gtk_widget_get_parent (widget)));
  g_test_fail ();
}

/* Returns how many controls it saw. */
static int
check_names (gpointer widget)
{
  int count = is_control (widget);

  if (!gtk_widget_get_mapped (widget))
    return 0;
  if (count > 0 && !is_named (widget))
    report_nameless (widget);
  for (GtkWidget *child = gtk_widget_get_first_child (widget);
       child != NULL && !is_composite (widget); child = gtk_widget_get_next_sibling (child))
    count += check_names (child);
  return count;
}

static void
check_form (DrvWindow *window)
{
  GtkWidget *form = drv_ui_find (window, DRV_TYPE_FORM, NULL);

  gtk_expander_set_expanded (GTK_EXPANDER (drv_ui_find (form, GTK_TYPE_EXPANDER, NULL)), TRUE);
  drv_ui_await_result (window);
  g_assert_cmpint (check_names (form), >, 3);
}

static void
test_models (void)
{
  DrvWindow *window = drv_ui_open ("seatbelts");

  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++) {
    gtk_widget_activate_action (GTK_WIDGET (drv_window_get_workspace (window)), "analysis.new",
                                "(sb)", (*model)->name, FALSE);
    check_form (window);
    drv_project_undo (drv_ui_get_project (window));
  }
  drv_ui_close (window);
}

/* The lessons bring out the editors that a first fit leaves empty. */
static void
test_lessons (void)
{
  DrvWindow *window = drv_ui_start ();

  g_assert_cmpint (check_names (window), >, 10);
  for (int i = 0; drv_examples[i].title != NULL; i++) {
    gtk_widget_activate_action (GTK_WIDGET (window), "win.open-example", "i", i);
    check_form (window);
  }
  drv_ui_close (window);
}

static void
test_pages (void)
{
  static const char *const keys[] = { "ctrl+shift+d", "alt+2", "alt+3", "alt+4",
                                      "alt+5",        "alt+0", "alt+1" };
  DrvWindow *window = drv_ui_open ("airline");

  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++) {
    drv_ui_press (window, keys[i]);
    drv_ui_await_result (window);
    g_assert_cmpint (check_names (window), >, 10);
  }
  drv_ui_click (drv_ui_find (window, GTK_TYPE_BUTTON, "Step Through"));
  g_assert_cmpint (check_names (window), >, 10);
  drv_ui_close (window);
}

static void
test_keyboard (void)
{
  DrvWindow *window = drv_ui_open ("nile");

  drv_ui_press (window, "Right Return");
  drv_ui_find (window, GTK_TYPE_LABEL, "Outlier");
  drv_ui_press (window, "Return");
  drv_ui_await (drv_spec_is_set (drv_ui_get_spec (window), "intervention"));

  drv_ui_press (window, "ctrl+shift+d");
  g_assert_cmpuint (drv_project_get_document (drv_ui_get_project (window))->analyses->len, ==, 2);

  drv_ui_press (window, "ctrl+n");
  drv_ui_find (window, GTK_TYPE_BUTTON, "Discount factors");
  drv_ui_press (window, "Tab Return");
  drv_ui_await (drv_project_get_document (drv_ui_get_project (window))->analyses->len == 3);
  drv_ui_await_result (window);

  drv_ui_press (window, "ctrl+question");
  drv_ui_find (NULL, GTK_TYPE_LABEL, "Duplicate the analysis");
  drv_ui_find (NULL, GTK_TYPE_LABEL, "Fill down");
  drv_ui_close (window);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/access/models", test_models);
  g_test_add_func ("/access/lessons", test_lessons);
  g_test_add_func ("/access/pages", test_pages);
  g_test_add_func ("/access/keyboard", test_keyboard);
  return g_test_run ();
}
