/* The preview of a reading, and the offers to reload and to recover. */
#include "drv-test-sheet.h"
#include "edit/drv-recovery.h"
#include "import/drv-import-flow.h"
#include "import/drv-recovery-offer.h"
#include "import/drv-source-bar.h"

typedef struct {
  gboolean done;
  DrvProject *project; /* NULL if the reading was given up */
} Outcome;

static void
read_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSpec) reading = NULL;
  g_autoptr (DrvImport) import = drv_import_flow_finish (result, &reading, NULL);

  *(Outcome *) data = (Outcome){
    TRUE,
    import ? drv_project_new (
                 drv_document_new (import->dataset, drv_test_scratch ("data.csv"), reading), NULL)
           : NULL,
  };
}

static void
write_source (const char *text)
{
  g_assert_true (g_file_set_contents (drv_test_scratch ("data.csv"), text, -1, NULL));
}

static GtkWidget *
start_reading (const char *text, GCancellable *cancellable, Outcome *outcome)
{
  GtkWidget *window = show_in_window (adw_bin_new ());

  write_source (text);
  drv_import_flow_read_file (window, drv_test_scratch ("data.csv"), NULL,
                             DRV_IMPORT_ASK_IF_AMBIGUOUS, cancellable, read_cb, outcome);
  wait_until (outcome->done || find_dialog (DRV_TYPE_PREVIEW_DIALOG) != NULL);
  return window;
}

static void
test_ambiguous (void)
{
  Outcome outcome = { FALSE };
  GtkWidget *window = start_reading ("a;b\n1.234;5.100\n2.345;1.200\n", NULL, &outcome);

  g_assert_false (outcome.done);
  choose ("Decimal mark", 1);
  fill_in ("Rows to skip", "many");
  g_assert_false (can_accept ());
  fill_in ("Rows to skip", "");
  fill_in ("First date", "1990-12");
  accept_dialog ();
  wait_until (outcome.done);
  assert_sheet (outcome.project, "1990-12..1991-01; a: 1.234 2.345; b: 5.1 1.2");
  g_assert_true (
      drv_spec_is (drv_project_get_document (outcome.project)->reading, "decimal", "point"));
  g_object_unref (outcome.project);
  gtk_window_destroy (GTK_WINDOW (window));
}

/* By the dialog's button, by the caller, and with the window. */
static void
test_giving_up (void)
{
  for (int way = 0; way < 3; way++) {
    g_autoptr (GCancellable) cancellable = g_cancellable_new ();
    Outcome outcome = { FALSE };
    GtkWidget *window = start_reading ("date,a\n2000-01,1\n2000-01,2\n2000-02,3\n2000-03,4\n",
                                       cancellable, &outcome);

    g_assert_false (outcome.done || can_accept ());
    choose ("Decimal mark", 1);
    if (way == 0)
      gtk_window_close (find_dialog (DRV_TYPE_PREVIEW_DIALOG));
    else if (way == 1)
      g_cancellable_cancel (cancellable);
    else
      gtk_window_destroy (GTK_WINDOW (g_steal_pointer (&window)));
    wait_until (outcome.done);
    g_assert_null (outcome.project);
    g_assert_null (find_dialog (DRV_TYPE_PREVIEW_DIALOG));
    if (window != NULL)
      gtk_window_destroy (GTK_WINDOW (window));
  }
}

static void
test_reload (void)
{
  Outcome outcome = { FALSE };
  GtkWidget *window = start_reading ("date,a\n2000-01,1\n2000-02,2\n", NULL, &outcome);

  g_assert_true (outcome.done);

  g_autoptr (DrvProject) project = outcome.project;
  GtkWidget *bar = drv_source_bar_new (project);
  GtkInfoBar *info = find_widget (bar, GTK_TYPE_INFO_BAR, NULL, NULL);

  adw_window_set_content (ADW_WINDOW (window), bar);
  g_assert_true (drv_edit_add_column (project, 1, "b", "2 * a", NULL));
  write_source ("date,a\n2000-01,1\n2000-02,2\n2000-03,5\n");
  wait_until (gtk_info_bar_get_revealed (info));
  g_signal_emit_by_name (find_widget (bar, GTK_TYPE_BUTTON, "label", "_Reload"), "clicked");
  wait_until (!gtk_info_bar_get_revealed (info));
  assert_sheet (project, "2000-01..2000-03; a: 1 2 5; b=2 * a: 2 4 10");

  drv_source_bar_review (DRV_SOURCE_BAR (bar));
  wait_until (can_accept ());
  fill_in ("Missing values", "5");
  accept_dialog ();
  wait_until (drv_spec_is_set (drv_project_get_document (project)->reading, "missing"));
  g_assert_cmpfloat (drv_dataset_lookup (drv_project_get_dataset (project), "b")->values[1], ==, 4);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
recovered_cb (GtkWindow *parent, DrvProject *project)
{
  g_object_set_data_full (G_OBJECT (parent), "project", g_object_ref (project), g_object_unref);
}

static void
answer_offer (GtkWidget *window, const char *label)
{
  drv_recovery_offer (GTK_WINDOW (window), recovered_cb);
  g_signal_emit_by_name (
      find_widget (find_dialog (ADW_TYPE_MESSAGE_DIALOG), GTK_TYPE_BUTTON, "label", label),
      "clicked");
  g_assert_null (find_dialog (ADW_TYPE_MESSAGE_DIALOG));
}

static void
test_recovery (void)
{
  GtkWidget *window = show_in_window (adw_bin_new ());
  DrvProject *project = make_project (DRV_FREQUENCY_ANNUAL, "2000", "a: 1 2");

  drv_project_mark_modified (project);
  drv_recovery_watch (project);
  g_assert_true (drv_recovery_flush (project, NULL));
  g_object_unref (project);

  answer_offer (window, "_Not Now");
  answer_offer (window, "_Recover");
  assert_sheet (g_object_get_data (G_OBJECT (window), "project"), "2000..2001; a: 1 2");
  g_object_set_data (G_OBJECT (window), "project", NULL);
  answer_offer (window, "_Discard");
  drv_recovery_offer (GTK_WINDOW (window), recovered_cb);
  g_assert_null (find_dialog (ADW_TYPE_MESSAGE_DIALOG));
  gtk_window_destroy (GTK_WINDOW (window));
}

int
main (int argc, char **argv)
{
  g_setenv ("XDG_STATE_HOME", drv_test_scratch ("state"), TRUE);
  gtk_test_init (&argc, &argv, NULL);
  adw_init ();
  g_test_add_func ("/reading/ambiguous", test_ambiguous);
  g_test_add_func ("/reading/giving-up", test_giving_up);
  g_test_add_func ("/reading/reload", test_reload);
  g_test_add_func ("/reading/recovery", test_recovery);
  return g_test_run ();
}
