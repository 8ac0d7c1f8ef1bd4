#include "results/drv-table-card.h"

#include "drv-widgets.h"
#include "report/drv-tabulate.h"

#define DIGITS 5
/* Every cell is a widget, so they are made a few hundred at a time. */
#define CELLS_AT_ONCE 260
#define MAX_COLUMNS 40
/* With more than these, long headings wrap. */
#define FEW_COLUMNS 5

typedef struct {
  const DrvTable *table;
  GPtrArray *columns; /* those with something in them */
  GtkWidget *grid;
  GtkWidget *more;
  int n_shown;
} Card;

static void
free_card (gpointer data)
{
  drv_result_unref (((Card *) data)->table->result);
  g_ptr_array_unref (((Card *) data)->columns);
  g_free (data);
}

static gboolean
is_blank (const DrvColumn *column)
{
  for (int row = 0; row < column->length; row++)
    if (column->values == NULL || !isnan (column->values[row]))
      return FALSE;
  return column->length > 0;
}

static GtkWidget *
add_cell (Card *card, int row, int j, const char *text, const char *classes)
{
  const DrvColumn *column = card->columns->pdata[j];
  GtkWidget *label = drv_label_new (text, classes);

  gtk_label_set_xalign (GTK_LABEL (label), column->type < DRV_COLUMN_DATE ? 1 : 0);
  gtk_widget_set_hexpand (label, TRUE);
  if (g_utf8_strlen (text, -1) > (row >= 0 ? 40 : card->columns->len > FEW_COLUMNS ? 14 : 28))
    g_object_set (label, "wrap", TRUE, "width-chars", row < 0 ? 13 : 34, "max-width-chars", 40,
                  "justify", column->type < DRV_COLUMN_DATE ? GTK_JUSTIFY_RIGHT : GTK_JUSTIFY_LEFT,
                  NULL);
  gtk_grid_attach (GTK_GRID (card->grid), label, j, row + 1, 1, 1);
  return label;
}

static void
show_more (Card *card)
{
  const DrvTable *table = card->table;
  int n_columns = (int) MIN (card->columns->len, MAX_COLUMNS);
  int end = MIN (table->n_rows, card->n_shown + MAX (CELLS_AT_ONCE / MAX (n_columns, 1), 8));

  for (int j = 0; j < n_columns && card->n_shown == 0; j++)
    gtk_label_set_yalign (
        GTK_LABEL (
            add_cell (card, -1, j, ((DrvColumn *) card->columns->pdata[j])->label, "table-head")),
        1);
  for (int row = card->n_shown; row < end; row++) {
    for (int j = 0; j < n_columns; j++) {
      g_autofree char *text =
          drv_column_display (card->columns->pdata[j], table->result->frequency, row, DIGITS);

      add_cell (card, row, j, text,
                row == table->chosen_row ? "numeric table-chosen"
                : row % 2                ? "numeric table-odd"
                                         : "numeric");
    }
    if (table->actions != NULL && table->actions->pdata[row] != NULL)
      gtk_grid_attach (GTK_GRID (card->grid), drv_action_button_new (table->actions->pdata[row]),
                       n_columns, row + 1, 1, 1);
  }
  card->n_shown = end;
  gtk_widget_set_visible (card->more, end < table->n_rows);
}

static void
unfold (Card *card)
{
  if (card->n_shown == 0)
    show_more (card);
}

static void
copy_table (GtkWidget *button, Card *card)
{
  g_autofree char *text = drv_table_to_text (card->table);

  gdk_clipboard_set_text (gtk_widget_get_clipboard (button), text);
  drv_widget_toast (button, _ ("Table copied"));
}

/* A scrolled window keeps every turn of the wheel, which would stop the page under the pointer. */
static GtkWidget *
scroll_sideways (GtkWidget *child)
{
  GtkWidget *window = g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", child, "vscrollbar-policy",
                                    GTK_POLICY_NEVER, "overlay-scrolling", FALSE, NULL);
  g_autoptr (GListModel) controllers = gtk_widget_observe_controllers (window);

  for (guint i = 0; i < g_list_model_get_n_items (controllers); i++) {
    g_autoptr (GObject) controller = g_list_model_get_item (controllers, i);

    if (GTK_IS_EVENT_CONTROLLER_SCROLL (controller))
      gtk_event_controller_scroll_set_flags (GTK_EVENT_CONTROLLER_SCROLL (controller),
                                             GTK_EVENT_CONTROLLER_SCROLL_HORIZONTAL);
  }
  return window;
}

static GtkWidget *
build_body (Card *card)
{
  GtkWidget *body = gtk_box_new (GTK_ORIENTATION_VERTICAL, 6);

  card->grid = g_object_new (GTK_TYPE_GRID, "accessible-role", GTK_ACCESSIBLE_ROLE_TABLE, NULL);
  card->more = gtk_button_new_with_label (_ ("Show More Rows"));
  gtk_widget_add_css_class (card->grid, "result-table");
  drv_widget_set_accessible_name (card->grid, card->table->title);
  gtk_widget_set_halign (card->more, GTK_ALIGN_START);
  g_signal_connect_swapped (card->more, "clicked", G_CALLBACK (show_more), card);
  if (card->table->caption != NULL)
    gtk_box_append (GTK_BOX (body), drv_label_new_wrapped (card->table->caption, NULL));
  gtk_box_append (GTK_BOX (body), scroll_sideways (card->grid));
  /* Where only the rows' names are left, the caption says why. */
  if (card->columns->len == 1 && card->table->columns->len > 1 && card->table->caption != NULL)
    gtk_widget_hide (gtk_widget_get_last_child (body));
  if (card->columns->len > MAX_COLUMNS)
    gtk_box_append (
        GTK_BOX (body),
        drv_label_new_wrapped (_ ("Copy the table, or export the workbook, for its other columns."),
                               "dim-label"));
  gtk_box_append (GTK_BOX (body), card->more);
  return body;
}

GtkWidget *
drv_table_card_new (const DrvTable *table)
{
  Card *card = g_new0 (Card, 1);
  GtkWidget *overlay = gtk_overlay_new ();
  GtkWidget *expander = gtk_expander_new (NULL);
  GtkWidget *copy = drv_icon_button_new ("edit-copy-symbolic", _ ("Copy the table"));
  GtkWidget *title = drv_label_new_wrapped (table->title, "heading");

  card->table = table;
  card->columns = g_ptr_array_new ();
  for (guint j = 0; j < table->columns->len; j++)
    if (!is_blank (table->columns->pdata[j]))
      g_ptr_array_add (card->columns, table->columns->pdata[j]);
  drv_result_ref (table->result);
  g_object_set_data_full (G_OBJECT (overlay), "card", card, free_card);
  gtk_widget_set_margin_end (title, 36);
  g_object_set (expander, "label-widget", title, "child", build_body (card), NULL);
  gtk_widget_set_margin_top (gtk_expander_get_child (GTK_EXPANDER (expander)), 8);
  gtk_widget_add_css_class (expander, "result-card");
  drv_widget_set_accessible_name (expander, table->title);
  g_object_set (copy, "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_START, "margin-top", 6,
                "margin-end", 6, NULL);
  g_signal_connect (copy, "clicked", G_CALLBACK (copy_table), card);
  g_signal_connect_swapped (expander, "notify::expanded", G_CALLBACK (unfold), card);
  gtk_expander_set_expanded (GTK_EXPANDER (expander), !table->folded);
  gtk_overlay_set_child (GTK_OVERLAY (overlay), expander);
  gtk_overlay_add_overlay (GTK_OVERLAY (overlay), copy);
  return overlay;
}

GtkWidget *
drv_note_row_new (const DrvNote *note, int lines)
{
  gboolean warns = note->level == DRV_NOTE_WARNING;
  GtkWidget *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 10);
  GtkWidget *icon = gtk_image_new_from_icon_name (warns ? "dialog-warning-symbolic"
                                                        : "dialog-information-symbolic");
  GtkWidget *label = drv_label_new_wrapped (note->text, NULL);

  if (lines > 0)
    g_object_set (label, "lines", lines, "ellipsize", PANGO_ELLIPSIZE_END, "tooltip-text",
                  note->text, NULL);
  gtk_widget_add_css_class (icon, warns ? "warning" : "accent");
  gtk_box_append (GTK_BOX (row), icon);
  gtk_box_append (GTK_BOX (row), label);
  if (note->action != NULL)
    gtk_box_append (GTK_BOX (row), drv_action_button_new (note->action));
  return row;
}
