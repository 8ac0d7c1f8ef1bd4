#include "drv-test-sheet.h"
#include "drv-window-private.h"
#include "drv-workspace-private.h"
#include "edit/drv-recovery.h"
#include "sheet/drv-sheet-page-private.h"
#include "sheet/drv-sheet-private.h"

typedef struct {
  DrvProject *project;
  DrvWindow *window;
  DrvSheetPage *page;
  DrvSheet *sheet;
  GString *said; /* by the last refusal */
} Fixture;

static void
failed_cb (GString *said, const char *message)
{
  g_string_assign (said, message);
}

static void
set_up (Fixture *f, gconstpointer data)
{
  f->project = make_project (DRV_FREQUENCY_QUARTERLY, "2000-Q1", "a: 1 2 3 4; b: 5 6 7 8");
  f->window = drv_window_adopt_project (drv_ui_start (), f->project);
  drv_workspace_show_sheet (f->window->workspace);
  f->page = DRV_SHEET_PAGE (drv_ui_find (f->window, DRV_TYPE_SHEET_PAGE, NULL));
  f->sheet = f->page->sheet;
  f->said = g_string_new (NULL);
  g_signal_connect_swapped (f->page, "failed", G_CALLBACK (failed_cb), f->said);
  gtk_widget_grab_focus (GTK_WIDGET (f->page));
}

static void
tear_down (Fixture *f, gconstpointer data)
{
  drv_recovery_stop (f->project);
  g_object_add_weak_pointer (G_OBJECT (f->project), (gpointer *) &f->project);
  g_object_unref (f->project);
  drv_ui_close (f->window);
  drv_ui_await (f->project == NULL);
  g_string_free (f->said, TRUE);
}

static void
press (Fixture *f, const char *keys)
{
  drv_ui_press (f->sheet, keys);
}

static graphene_point_t
locate (Fixture *f, int row, int column)
{
  graphene_rect_t cell = drv_sheet_get_cell_rect (f->sheet, (DrvAddress){ row, column });
  graphene_point_t centre;

  graphene_rect_get_center (&cell, &centre);
  return centre;
}

static void
run (Fixture *f, const char *action)
{
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (f->sheet), action, NULL));
}

static void
test_typing (Fixture *f, gconstpointer data)
{
  press (f, "9 Return 8 Right 7 Escape ctrl+End Down 0 Tab");
  assert_sheet (f->project, "2000-Q1..2001-Q1; a: 9 8 3 4 _; b: 5 6 7 8 0");

  press (f, "q Return");
  drv_assert_contains (f->said->str, "“q” is not a number");
  drv_ui_type (f->sheet, "=a + b");
  press (f, "Return ctrl+Home");
  assert_sheet (f->project,
                "2000-Q1..2001-Q1; a: 9 8 3 4 _; b: 5 6 7 8 0; x3=a + b: 14 14 10 12 _");
  g_assert_cmpstr (gtk_label_get_text (f->page->place), ==, "a, 2000-Q1");
}

static void
test_leaving_keeps_typing (Fixture *f, gconstpointer data)
{
  const char *path = drv_test_scratch ("typed.deriva");
  graphene_point_t second = locate (f, 1, 0);

  g_assert_true (drv_project_save (f->project, path, NULL));
  press (f, "7");
  drv_ui_click (f->page->entry);
  drv_ui_click_at (f->sheet, second.x, second.y);
  drv_ui_click (f->page->entry);
  press (f, "ctrl+a 6");
  drv_ui_click_at (f->sheet, locate (f, 1, 1).x, second.y);
  press (f, "0 ctrl+s");
  drv_ui_await (f->window->jobs->len == 0);
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 7 6 3 4; b: 5 0 7 8");
  g_assert_false (drv_project_is_modified (f->project));
}

static void
test_pointer (Fixture *f, gconstpointer data)
{
  graphene_point_t from = locate (f, 1, 0), to = locate (f, 2, 1);
  int width = f->sheet->columns[0].width, edge = f->sheet->dates_width + width;

  drv_ui_drag (f->sheet, from.x, from.y, to.x, to.y);
  press (f, "Delete");
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 1 _ _ 4; b: 5 _ _ 8");
  drv_ui_drag (f->sheet, edge, 10, edge + 60, 10);
  g_assert_cmpint (f->sheet->columns[0].width, ==, width + 60);

  drv_ui_click_at (f->sheet, from.x, 10);
  press (f, "shift+F10");
  drv_ui_click (drv_ui_find (f->page->popover, GTK_TYPE_LABEL, "Delete Columns"));
  drv_ui_await (drv_dataset_get_n_variables (drv_project_get_dataset (f->project)) == 1);
  assert_sheet (f->project, "2000-Q1..2000-Q4; b: 5 _ _ 8");
}

static void
test_clipboard (Fixture *f, gconstpointer data)
{
  press (f, "shift+Down shift+Right");
  drv_assert_contains (gtk_label_get_text (f->page->summary), "Sum 14");
  press (f, "ctrl+x ctrl+End ctrl+v");
  drv_ui_await (drv_project_get_dataset (f->project)->n_rows == 5);
  assert_sheet (f->project, "2000-Q1..2001-Q1; a: _ _ 3 4 _; b: _ _ 7 1 2; x3: _ _ _ 5 6");
  press (f, "ctrl+z ctrl+z");
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 1 2 3 4; b: 5 6 7 8");
}

static void
test_columns (Fixture *f, gconstpointer data)
{
  drv_sheet_page_show_column (f->page, "a");
  gtk_widget_activate_action (GTK_WIDGET (f->sheet), "sheet.transform", "s", "d");
  press (f, "F2");
  fill_in ("Name", "b");
  g_assert_false (can_accept ());
  fill_in ("Name", "change");
  accept_dialog ();
  drv_sheet_page_show_column (f->page, "b");
  run (f, "sheet.delete-columns");
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 1 2 3 4; change=diff(a): _ 1 1 1");

  drv_sheet_page_show_column (f->page, "change");
  drv_ui_click (drv_ui_find (f->page, GTK_TYPE_BUTTON, "Analyse"));
  assert_option (f->project, "y", "change");
}

static void
test_rows_and_dates (Fixture *f, gconstpointer data)
{
  run (f, "sheet.add-rows");
  fill_in ("Number of rows", "0");
  g_assert_false (can_accept ());
  fill_in ("Number of rows", "2");
  accept_dialog ();
  drv_sheet_page_show_row (f->page, 5);
  run (f, "sheet.delete-rows");

  run (f, "sheet.set-dates");
  choose ("Frequency", DRV_FREQUENCY_MONTHLY);
  accept_dialog ();
  assert_sheet (f->project, "2000-01..2000-05; a: 1 2 3 4 _; b: 5 6 7 8 _");
  run (f, "sheet.convert");
  choose ("Each period gets", DRV_AGGREGATE_SUM);
  accept_dialog ();
  assert_sheet (f->project, "2000-Q1..2000-Q2; a: 6 _; b: 18 _");
}

static void
test_series_from_clipboard (Fixture *f, gconstpointer data)
{
  gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (f->window)),
                          "date\tm\n2000-04\t1\n2000-05\t2\n2000-06\t6\n");
  run (f, "sheet.merge-clipboard");
  accept_dialog ();
  accept_dialog ();
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 1 2 3 4; b: 5 6 7 8; m: _ 3 _ _");
}

static int
count_texts (GskRenderNode *node)
{
  int count = 0;

  switch (gsk_render_node_get_node_type (node)) {
  case GSK_CONTAINER_NODE:
    for (guint i = 0; i < gsk_container_node_get_n_children (node); i++)
      count += count_texts (gsk_container_node_get_child (node, i));
    return count;
  case GSK_CLIP_NODE:
    return count_texts (gsk_clip_node_get_child (node));
  case GSK_TRANSFORM_NODE:
    return count_texts (gsk_transform_node_get_child (node));
  default:
    return gsk_render_node_get_node_type (node) == GSK_TEXT_NODE;
  }
}

/* However large the data, the last cell can be reached, and only a screenful is drawn. */
static void
test_large (Fixture *f, gconstpointer data)
{
  static const DrvAddress sizes[] = { { 1000, 500 }, { DRV_MAX_ROWS, 2 } };

  for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_autofree double *values = drv_doubles_new ((gsize) sizes[i].row * sizes[i].column, 1.5);
    g_assert_true (drv_edit_set_calendar (f->project, DRV_FREQUENCY_UNDATED, "1", NULL));
    g_assert_true (drv_edit_set_cells (
        f->project, (DrvRange){ 0, 0, sizes[i].row, sizes[i].column }, values, NULL, NULL));
    press (f, "ctrl+a ctrl+End");

    DrvAddress last = { sizes[i].row - 1, sizes[i].column - 1 };
    graphene_rect_t cell = drv_sheet_get_cell_rect (f->sheet, last);
    DrvAddress found = drv_sheet_find_cell (f->sheet, cell.origin.x + 1, cell.origin.y + 1);
    GtkSnapshot *snapshot = gtk_snapshot_new ();

    g_assert_true (gtk_widget_contains (GTK_WIDGET (f->sheet), cell.origin.x, cell.origin.y));
    g_assert_cmpmem (&found, sizeof found, &last, sizeof last);
    drv_sheet_snapshot (GTK_WIDGET (f->sheet), snapshot);

    g_autoptr (GskRenderNode) node = gtk_snapshot_free_to_node (snapshot);
    g_assert_cmpint (count_texts (node), >, 20);
    g_assert_cmpint (count_texts (node), <, 1000);
    while (drv_project_can_undo (f->project))
      drv_project_undo (f->project);
  }
}

int
main (int argc, char **argv)
{
  static const struct {
    const char *path;
    void (*run) (Fixture *f, gconstpointer data);
  } tests[] = {
    { "/sheet/typing", test_typing },
    { "/sheet/leaving-keeps-typing", test_leaving_keeps_typing },
    { "/sheet/pointer", test_pointer },
    { "/sheet/clipboard", test_clipboard },
    { "/sheet/columns", test_columns },
    { "/sheet/rows-and-dates", test_rows_and_dates },
    { "/sheet/series-from-clipboard", test_series_from_clipboard },
    { "/sheet/large", test_large },
  };

  drv_ui_test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].path, Fixture, NULL, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
