/* Moving about a sheet with the keyboard, and typing in its cells, as in other spreadsheets. */
#include "sheet/drv-sheet-private.h"

#include "edit/drv-cell-text.h"

static gboolean
is_editing (DrvSheet *self)
{
  return self->editor != NULL && gtk_widget_get_visible (self->editor);
}

void
drv_sheet_start_editing (DrvSheet *self, const char *text)
{
  DrvAddress cursor = self->selection.cursor;

  if (!self->editable)
    return;

  g_autofree char *held = drv_cell_text_dup (self->data, cursor);

  drv_sheet_select (self, DRV_SELECTION_CELLS, cursor, cursor);
  self->typed_over = text != NULL;
  gtk_editable_set_text (GTK_EDITABLE (self->editor), text ? text : held);
  gtk_widget_show (self->editor);
  gtk_text_grab_focus_without_selecting (GTK_TEXT (self->editor));
  gtk_editable_set_position (GTK_EDITABLE (self->editor), -1);
}

void
drv_sheet_cancel_editing (DrvSheet *self)
{
  if (!is_editing (self))
    return;
  if (gtk_widget_is_focus (self->editor))
    gtk_widget_grab_focus (GTK_WIDGET (self));
  gtk_widget_hide (self->editor);
}

gboolean
drv_sheet_finish_editing (DrvSheet *self)
{
  if (!is_editing (self))
    return TRUE;

  g_autofree char *text = g_strdup (gtk_editable_get_text (GTK_EDITABLE (self->editor)));
  gboolean accepted = FALSE;

  g_signal_emit_by_name (self, "entered", text, &accepted);
  if (accepted)
    drv_sheet_cancel_editing (self);
  else
    gtk_editable_select_region (GTK_EDITABLE (self->editor), 0, -1);
  return accepted;
}

/* Makes the number pad's keys, and Tab's twin, the same as the main ones. */
static guint
normalise (guint key)
{
  if (key >= GDK_KEY_KP_Home && key <= GDK_KEY_KP_End)
    return key - GDK_KEY_KP_Home + GDK_KEY_Home;
  if (key == GDK_KEY_KP_Enter || key == GDK_KEY_ISO_Enter)
    return GDK_KEY_Return;
  return key == GDK_KEY_ISO_Left_Tab || key == GDK_KEY_KP_Tab ? GDK_KEY_Tab : key;
}

/* Where a key leads from a cell; FALSE if it is not one that moves. `far` is with Control. */
static gboolean
follow_key (DrvSheet *self, guint key, gboolean far, DrvAddress *cell)
{
  int last_series = drv_dataset_get_n_variables (self->data) - 1;
  int page = (int) gtk_adjustment_get_page_size (self->adjustments[GTK_ORIENTATION_VERTICAL]);
  int sign = key == GDK_KEY_Up || key == GDK_KEY_Left || key == GDK_KEY_Page_Up ? -1 : 1;

  switch (key) {
  case GDK_KEY_Up:
  case GDK_KEY_Down:
    cell->row = far ? drv_selection_find_edge (self->data, *cell, sign) : cell->row + sign;
    return TRUE;
  case GDK_KEY_Left:
  case GDK_KEY_Right:
    cell->column = far ? sign * last_series : cell->column + sign;
    return TRUE;
  case GDK_KEY_Page_Up:
  case GDK_KEY_Page_Down:
    cell->row += sign * MAX (page / self->row_height - 1, 1);
    return !far;
  case GDK_KEY_Home:
    *cell = (DrvAddress){ far ? 0 : cell->row, 0 };
    return TRUE;
  case GDK_KEY_End:
    *cell = (DrvAddress){ far ? self->data->n_rows - 1 : cell->row, last_series };
    return TRUE;
  default:
    return FALSE;
  }
}

static gboolean
move (DrvSheet *self, guint key, GdkModifierType modifiers)
{
  const DrvSelection *selection = &self->selection;
  gboolean extends = (modifiers & GDK_SHIFT_MASK) != 0;
  DrvAddress cell = extends ? selection->corner : selection->cursor;

  if (!follow_key (self, key, (modifiers & GDK_CONTROL_MASK) != 0, &cell))
    return FALSE;
  if (extends)
    drv_sheet_select (self, selection->kind, selection->cursor, cell);
  else
    drv_sheet_select (self, DRV_SELECTION_CELLS, cell, cell);
  return TRUE;
}

/* Enter goes down and Tab right, or back with Shift. Tab at an edge leaves the sheet. */
static gboolean
step (DrvSheet *self, guint key, gboolean back)
{
  int edge = back ? 0 : self->last.column;

  if (key == GDK_KEY_Return)
    return move (self, back ? GDK_KEY_Up : GDK_KEY_Down, 0);
  return self->editable && self->selection.cursor.column != edge &&
         move (self, back ? GDK_KEY_Left : GDK_KEY_Right, 0);
}

static gboolean
press_in_editor (DrvSheet *self, guint key, GdkModifierType modifiers)
{
  gboolean steps = key == GDK_KEY_Return || key == GDK_KEY_Tab;
  gboolean in_formula = *gtk_editable_get_text (GTK_EDITABLE (self->editor)) == '=';
  gboolean leaves = key == GDK_KEY_Up || key == GDK_KEY_Down ||
                    (self->typed_over && !in_formula && modifiers == 0 &&
                     (key == GDK_KEY_Left || key == GDK_KEY_Right));

  if (key == GDK_KEY_Escape)
    drv_sheet_cancel_editing (self);
  else if (!steps && !leaves)
    return FALSE;
  else if (!drv_sheet_finish_editing (self))
    return TRUE;
  else if (steps)
    step (self, key, (modifiers & GDK_SHIFT_MASK) != 0);
  else
    move (self, key, 0);
  return TRUE;
}

static gboolean
select_by_key (DrvSheet *self, guint key, GdkModifierType modifiers)
{
  DrvAddress cursor = self->selection.cursor, corner = self->selection.corner;

  if (key == GDK_KEY_space && modifiers == GDK_CONTROL_MASK) {
    drv_sheet_select (self, DRV_SELECTION_COLUMNS, cursor, corner);
  } else if (key == GDK_KEY_space && modifiers == GDK_SHIFT_MASK) {
    drv_sheet_select (self, DRV_SELECTION_ROWS, cursor, corner);
  } else if (gdk_keyval_to_lower (key) == GDK_KEY_a && modifiers == GDK_CONTROL_MASK) {
    drv_sheet_select (self, DRV_SELECTION_COLUMNS, (DrvAddress){ cursor.row, 0 },
                      (DrvAddress){ cursor.row, drv_dataset_get_n_variables (self->data) - 1 });
    drv_sheet_scroll_to (self, (DrvAddress){ -1, -1 });
  } else {
    return FALSE;
  }
  return TRUE;
}

static void
ask_for_menu (DrvSheet *self)
{
  drv_sheet_reveal (self, self->selection.cursor);

  graphene_rect_t cell = drv_sheet_get_cell_rect (self, self->selection.cursor);
  g_signal_emit_by_name (self, "menu", (double) cell.origin.x + cell.size.width / 2,
                         (double) cell.origin.y + cell.size.height);
}

static gboolean
press_on_grid (DrvSheet *self, guint key, GdkModifierType modifiers)
{
  gunichar character = gdk_keyval_to_unicode (key);
  gboolean plain = (modifiers & ~GDK_SHIFT_MASK) == 0;
  char typed[8] = "";

  if (move (self, key, modifiers) || select_by_key (self, key, modifiers))
    return TRUE;
  if (plain && (key == GDK_KEY_Tab || (key == GDK_KEY_Return && self->editable)))
    return step (self, key, modifiers != 0);
  if (!self->editable || !plain)
    return FALSE;

  if (key == GDK_KEY_Menu || (key == GDK_KEY_F10 && modifiers != 0)) {
    ask_for_menu (self);
  } else if (key == GDK_KEY_F2 && self->selection.kind == DRV_SELECTION_COLUMNS) {
    g_signal_emit_by_name (self, "column-activated", self->selection.cursor.column);
  } else if (key == GDK_KEY_F2) {
    drv_sheet_start_editing (self, NULL);
  } else if (g_unichar_isgraph (character)) {
    g_unichar_to_utf8 (character, typed);
    drv_sheet_start_editing (self, typed);
  } else {
    return FALSE;
  }
  return TRUE;
}

static gboolean
key_pressed_cb (DrvSheet *self, guint key, guint code, GdkModifierType state)
{
  GdkModifierType modifiers = state & gtk_accelerator_get_default_mod_mask ();

  if (self->data == NULL || (modifiers & ~(GDK_SHIFT_MASK | GDK_CONTROL_MASK)) != 0)
    return FALSE;
  if (!is_editing (self))
    return press_on_grid (self, normalise (key), modifiers);
  /* Keys in the editor's own menu are that menu's. */
  return gtk_widget_is_focus (self->editor) && press_in_editor (self, normalise (key), modifiers);
}

static gboolean
left_cb (gpointer data)
{
  DrvSheet *self = data;
  GtkRoot *root = gtk_widget_get_root (GTK_WIDGET (self));
  GtkWidget *focus = root ? gtk_root_get_focus (root) : NULL;
  gboolean inside = focus != NULL && gtk_widget_is_ancestor (focus, GTK_WIDGET (self));

  if (root != NULL && !inside && !drv_sheet_finish_editing (self))
    drv_sheet_cancel_editing (self);
  return G_SOURCE_REMOVE;
}

/* What was typed is kept when the user goes elsewhere in the window, once the focus has settled. */
static void
focus_changed_cb (DrvSheet *self)
{
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (is_editing (self))
    g_idle_add_full (G_PRIORITY_HIGH, left_cb, g_object_ref (self), g_object_unref);
}

void
drv_sheet_init_keys (DrvSheet *self)
{
  GtkEventController *keys = gtk_event_controller_key_new ();
  GtkEventController *focus = gtk_event_controller_focus_new ();

  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped (keys, "key-pressed", G_CALLBACK (key_pressed_cb), self);
  g_signal_connect_swapped (focus, "notify::contains-focus", G_CALLBACK (focus_changed_cb), self);
  gtk_widget_add_controller (GTK_WIDGET (self), keys);
  gtk_widget_add_controller (GTK_WIDGET (self), focus);
}
