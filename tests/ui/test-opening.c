/* Reading files in the window, reloading, saving and recovering. */
#include "drv-test-sheet.h"
#include "drv-window-private.h"
#include "edit/drv-recovery.h"
#include "report/drv-workbook.h"

#define MONTHS "date,a\n2000-01,1\n2000-02,2\n"

static const char *
write_source (const char *text)
{
  g_assert_true (g_file_set_contents (drv_test_scratch ("data.csv"), text, -1, NULL));
  return drv_test_scratch ("data.csv");
}

static DrvWindow *
open_path (const char *path)
{
  DrvWindow *window = drv_ui_start ();

  drv_window_open_path (window, path);
  drv_ui_await (window->jobs->len == 0);
  return window;
}

static void
click_button (const char *label)
{
  drv_ui_click (drv_ui_find (NULL, GTK_TYPE_BUTTON, label));
}

static void
await_gone (gpointer const *weak_pointer)
{
  drv_ui_await (*weak_pointer == NULL);
}

static void
close_saved (DrvWindow *window)
{
  drv_recovery_stop (window->project);
  drv_ui_close (window);
}

static void
test_ambiguous (void)
{
  DrvWindow *window = open_path (write_source ("a;b\n1.234;5.100\n2.345;1.200\n"));

  g_assert_null (window->project);
  choose ("Decimal mark", 1);
  fill_in ("Rows to skip", "many");
  g_assert_false (can_accept ());
  fill_in ("Rows to skip", "");
  fill_in ("First date", "1990-12");
  accept_dialog ();
  drv_ui_await (window->project != NULL);
  assert_sheet (window->project, "1990-12..1991-01; a: 1.234 2.345; b: 5.1 1.2");
  g_assert_true (
      drv_spec_is (drv_project_get_document (window->project)->reading, "decimal", "point"));
  close_saved (window);
}

/* By the dialog's button, and by closing its window while it reads again. */
static void
test_giving_up (void)
{
  for (int way = 0; way < 2; way++) {
    DrvWindow *window = open_path (write_source (MONTHS "2000-02,3\n2000-03,4\n"));

    g_assert_false (can_accept ());
    choose ("Decimal mark", 1);
    if (way == 0)
      click_button ("Cancel");
    else
      gtk_window_destroy (GTK_WINDOW (window));
    drv_ui_await (find_dialog () == NULL);
    if (way == 0) {
      g_assert_null (window->project);
      drv_ui_close (window);
    }
  }
}

static void
test_missing_file (void)
{
  DrvWindow *window = open_path (drv_test_scratch ("absent.csv"));

  drv_ui_find (NULL, GTK_TYPE_LABEL, "Could Not Open the Data");
  click_button ("Close");
  drv_ui_close (window);
}

static void
test_reload (void)
{
  DrvWindow *window = open_path (write_source (MONTHS));
  DrvProject *project = window->project;

  g_assert_null (find_dialog ());
  g_assert_true (drv_edit_add_column (project, 1, "b", "2 * a", NULL));
  write_source (MONTHS "2000-03,5\n2000-04,6\n");
  click_button ("Reload");
  drv_ui_await (drv_project_get_dataset (project)->n_rows == 4);
  assert_sheet (project, "2000-01..2000-04; a: 1 2 5 6; b=2 * a: 2 4 10 12");

  gtk_widget_activate_action (GTK_WIDGET (window), "win.review-reading", NULL);
  fill_in ("Missing values", "5");
  accept_dialog ();
  drv_ui_await (drv_spec_is_set (drv_project_get_document (project)->reading, "missing"));
  assert_sheet (project, "2000-01..2000-04; a: 1 2 _ 6; b=2 * a: 2 4 _ 12");
  close_saved (window);
}

static void
test_exported_workbook (void)
{
  DrvWindow *window = drv_ui_open_with ("nile", "structural --y flow --intervention level@1899");
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_ui_get_spec (window));
  g_autoptr (DrvBundle) bundle = drv_workspace_bundle (window->workspace, TRUE);
  const char *path = drv_test_scratch ("report.xlsx");

  g_assert_true (drv_workbook_write (bundle, path, NULL, NULL));
  close_saved (window);
  window = open_path (path);
  g_assert_true (drv_spec_equal (drv_ui_get_spec (window), spec));
  g_assert_cmpstr (gtk_window_get_title (GTK_WINDOW (window)), ==, "report.xlsx");
  g_assert_false (drv_project_is_modified (window->project));
  close_saved (window);
}

static double
load_first (const char *path)
{
  g_autoptr (DrvDocument) document = drv_document_load (path, NULL);

  return drv_dataset_get_variable (document->dataset, 0)->values[0];
}

static void
set_first (DrvWindow *window, double value)
{
  g_assert_true (drv_edit_fill (window->project, (DrvRange){ 0, 0, 1, 1 }, value, NULL));
}

/* An edit made during a save is not in the file, and is not taken to be. */
static void
test_saving_in_background (void)
{
  const char *path = drv_test_scratch ("work.deriva");
  DrvWindow *window = open_path (write_source (MONTHS));
  gpointer watched = window;

  g_assert_true (drv_project_save (window->project, path, NULL));
  set_first (window, 7);
  gtk_widget_activate_action (GTK_WIDGET (window), "win.save", NULL);
  set_first (window, 8);
  drv_ui_await (window->jobs->len == 0);
  g_assert_cmpfloat (load_first (path), ==, 7);
  g_assert_true (drv_project_is_modified (window->project));

  gtk_widget_activate_action (GTK_WIDGET (window), "win.save", NULL);
  set_first (window, 9);
  gtk_widget_activate_action (GTK_WIDGET (window), "win.save", NULL);
  g_object_add_weak_pointer (G_OBJECT (window), &watched);
  gtk_window_close (GTK_WINDOW (window));
  await_gone (&watched);
  g_assert_cmpfloat (load_first (path), ==, 9);
}

static void
test_recovery (void)
{
  DrvWindow *window = open_path (write_source (MONTHS));
  gpointer project = window->project;

  set_first (window, 7);
  g_assert_true (drv_recovery_flush (project, NULL));
  g_object_add_weak_pointer (project, &project);
  drv_ui_close (window);
  await_gone (&project);

  window = drv_ui_start ();
  drv_window_offer_recovery (window);
  click_button ("Not Now");
  drv_ui_await (drv_ui_lookup (NULL, ADW_TYPE_MESSAGE_DIALOG, NULL) == NULL);
  drv_window_offer_recovery (window);
  click_button ("Recover");
  drv_ui_await (window->project != NULL);
  assert_sheet (window->project, "2000-01..2000-02; a: 7 2");

  project = window->project;
  g_object_add_weak_pointer (project, &project);
  gtk_window_close (GTK_WINDOW (window));
  click_button ("Discard");
  await_gone (&project);

  g_autoptr (GPtrArray) orphans = drv_recovery_find_orphans ();
  g_assert_cmpuint (orphans->len, ==, 0);
}

int
main (int argc, char **argv)
{
  drv_ui_test_init (&argc, &argv);
  g_test_add_func ("/opening/ambiguous", test_ambiguous);
  g_test_add_func ("/opening/giving-up", test_giving_up);
  g_test_add_func ("/opening/missing-file", test_missing_file);
  g_test_add_func ("/opening/reload", test_reload);
  g_test_add_func ("/opening/exported-workbook", test_exported_workbook);
  g_test_add_func ("/opening/saving-in-background", test_saving_in_background);
  g_test_add_func ("/opening/recovery", test_recovery);
  return g_test_run ();
}
