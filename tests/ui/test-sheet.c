#include "drv-test-sheet.h"
#include "sheet/drv-sheet-page-private.h"
#include "sheet/drv-sheet-private.h"

typedef struct {
  DrvProject *project;
  GtkWidget *window;
  DrvSheetPage *page;
  DrvSheet *sheet;
  GString *said; /* by the page's signals */
} Fixture;

static void
failed_cb (GString *said, const char *message)
{
  g_string_assign (said, message);
}

static void
analyse_cb (GString *said, GStrv names)
{
  g_autofree char *joined = g_strjoinv ("|", names);

  g_string_assign (said, joined);
}

static void
set_up (Fixture *f, gconstpointer data)
{
  f->project = make_project (DRV_FREQUENCY_QUARTERLY, "2000-Q1", "a: 1 2 3 4; b: 5 6 7 8");
  f->page = DRV_SHEET_PAGE (drv_sheet_page_new (f->project));
  f->sheet = f->page->sheet;
  f->said = g_string_new (NULL);
  f->window = show_in_window (GTK_WIDGET (f->page));
  g_signal_connect_swapped (f->page, "failed", G_CALLBACK (failed_cb), f->said);
  g_signal_connect_swapped (f->page, "analyse", G_CALLBACK (analyse_cb), f->said);
  gtk_widget_grab_focus (GTK_WIDGET (f->page));
}

static void
tear_down (Fixture *f, gconstpointer data)
{
  g_object_add_weak_pointer (G_OBJECT (f->project), (gpointer *) &f->project);
  g_object_unref (f->project);
  gtk_window_destroy (GTK_WINDOW (f->window));
  wait_until (f->project == NULL);
  g_string_free (f->said, TRUE);
}

/* The first that the sheet has of a type, which for keys is its own and not the editor's. */
static gpointer
get_controller (Fixture *f, GType type)
{
  g_autoptr (GListModel) all = gtk_widget_observe_controllers (GTK_WIDGET (f->sheet));

  for (guint i = 0; i < g_list_model_get_n_items (all); i++) {
    g_autoptr (GObject) controller = g_list_model_get_item (all, i);

    if (G_OBJECT_TYPE (controller) == type)
      return controller;
  }
  g_assert_not_reached ();
}

/* `keys` are accelerators, with spaces between them. */
static void
press (Fixture *f, const char *keys)
{
  g_auto (GStrv) names = g_strsplit (keys, " ", -1);

  for (GStrv name = names; *name != NULL; name++) {
    GdkModifierType modifiers;
    gboolean handled;
    guint key;

    g_assert_true (gtk_accelerator_parse (*name, &key, &modifiers));
    g_signal_emit_by_name (get_controller (f, GTK_TYPE_EVENT_CONTROLLER_KEY), "key-pressed", key, 0,
                           modifiers, &handled);
    g_assert_true (handled);
  }
}

static void
run (Fixture *f, const char *action)
{
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (f->sheet), action, NULL));
}

static void
draw (Fixture *f)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (f->window);
  gint64 frame = gdk_frame_clock_get_frame_counter (clock);

  gtk_widget_queue_draw (GTK_WIDGET (f->sheet));
  wait_until (gdk_frame_clock_get_frame_counter (clock) > frame);
}

static void
test_typing (Fixture *f, gconstpointer data)
{
  press (f, "9 Return 8 Right 7 Escape <Control>End Down 0 Tab");
  assert_sheet (f->project, "2000-Q1..2001-Q1; a: 9 8 3 4 _; b: 5 6 7 8 0");

  press (f, "q Return");
  drv_assert_contains (f->said->str, "“q” is not a number");
  gtk_editable_set_text (GTK_EDITABLE (f->sheet->editor), "=a + b");
  draw (f);
  press (f, "Return <Control>Home");
  assert_sheet (f->project,
                "2000-Q1..2001-Q1; a: 9 8 3 4 _; b: 5 6 7 8 0; x3=a + b: 14 14 10 12 _");
  gtk_test_accessible_assert_property (f->sheet, GTK_ACCESSIBLE_PROPERTY_LABEL, "a, 2000-Q1: 9");
}

static void
test_leaving_keeps_typing (Fixture *f, gconstpointer data)
{
  press (f, "7");
  g_assert_true (drv_sheet_page_finish_editing (f->page));
  press (f, "Down");
  g_assert_cmpstr (gtk_editable_get_text (GTK_EDITABLE (f->page->entry)), ==, "2");
  gtk_editable_set_text (GTK_EDITABLE (f->page->entry), "2.5");
  g_signal_emit_by_name (f->page->entry, "activate");
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 7 2.5 3 4; b: 5 6 7 8");
}

static void
test_clipboard (Fixture *f, gconstpointer data)
{
  press (f, "<Shift>Down <Shift>Right");
  drv_assert_contains (gtk_label_get_text (f->page->summary), "Sum 14");
  run (f, "sheet.cut");
  press (f, "<Control>End");
  run (f, "sheet.paste");
  wait_until (drv_project_get_dataset (f->project)->n_rows == 5);
  assert_sheet (f->project, "2000-Q1..2001-Q1; a: _ _ 3 4 _; b: _ _ 7 1 2; x3: _ _ _ 5 6");
  drv_project_undo (f->project);
  drv_project_undo (f->project);
  draw (f);
  assert_sheet (f->project, "2000-Q1..2000-Q4; a: 1 2 3 4; b: 5 6 7 8");
}

static void
test_columns (Fixture *f, gconstpointer data)
{
  drv_sheet_page_show_column (f->page, "b");
  press (f, "<Shift>Left");
  run (f, "sheet.analyse");
  g_assert_cmpstr (f->said->str, ==, "b|a");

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
  gdk_clipboard_set_text (gtk_widget_get_clipboard (f->window),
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
    press (f, "<Control>a <Control>End");
    draw (f);

    DrvAddress last = { sizes[i].row - 1, sizes[i].column - 1 };
    graphene_rect_t cell = drv_sheet_get_cell_rect (f->sheet, last);
    DrvAddress found = drv_sheet_find_cell (f->sheet, cell.origin.x + 1, cell.origin.y + 1);
    GtkSnapshot *snapshot = gtk_snapshot_new ();

    g_assert_true (gtk_widget_contains (GTK_WIDGET (f->sheet), cell.origin.x, cell.origin.y));
    g_assert_cmpmem (&found, sizeof found, &last, sizeof last);
    drv_sheet_snapshot (GTK_WIDGET (f->sheet), snapshot);

    g_autoptr (GskRenderNode) node = gtk_snapshot_free_to_node (snapshot);
    g_assert_cmpint (count_texts (node), >, 20);
    g_assert_cmpint (count_texts (node), <, 600);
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
    { "/sheet/clipboard", test_clipboard },
    { "/sheet/columns", test_columns },
    { "/sheet/rows-and-dates", test_rows_and_dates },
    { "/sheet/series-from-clipboard", test_series_from_clipboard },
    { "/sheet/large", test_large },
  };

  gtk_test_init (&argc, &argv, NULL);
  adw_init ();
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].path, Fixture, NULL, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
