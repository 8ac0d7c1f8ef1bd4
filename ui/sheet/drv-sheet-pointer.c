/* Selecting and resizing with the pointer, and the sheet's tooltips. */
#include "sheet/drv-sheet-private.h"

#include "core/drv-formula.h"

#define GRIP 4

static gboolean
is_over_editor (DrvSheet *self, double x, double y)
{
  return gtk_widget_pick (GTK_WIDGET (self), x, y, GTK_PICK_DEFAULT) == self->editor;
}

/* The column whose right edge, in the header, is under the pointer; or −1. */
static int
find_grip (DrvSheet *self, double x, double y)
{
  DrvAddress cell = drv_sheet_find_cell (self, x - GRIP, y);

  if (cell.row != DRV_SHEET_HEADER || drv_sheet_get_variable (self, cell.column) == NULL)
    return -1;

  graphene_rect_t rect = drv_sheet_get_cell_rect (self, cell);
  return fabs (rect.origin.x + rect.size.width - x) <= GRIP ? cell.column : -1;
}

static void
select_cell (DrvSheet *self, DrvAddress cell, GdkModifierType modifiers)
{
  DrvSelection *selection = &self->selection;
  DrvAddress top = drv_sheet_find_cell (self, self->dates_width, self->header_height);
  DrvSelectionKind kind = cell.row == DRV_SHEET_HEADER      ? DRV_SELECTION_COLUMNS
                          : cell.column == DRV_SHEET_HEADER ? DRV_SELECTION_ROWS
                                                            : DRV_SELECTION_CELLS;
  DrvAddress target = { cell.row < 0 ? top.row : cell.row,
                        cell.column < 0 ? top.column : cell.column };

  if (cell.row == DRV_SHEET_HEADER && cell.column == DRV_SHEET_HEADER)
    drv_selection_set (selection, kind, (DrvAddress){ top.row, 0 },
                       (DrvAddress){ top.row, drv_dataset_get_n_variables (self->data) - 1 });
  else if (kind == DRV_SELECTION_COLUMNS && (modifiers & GDK_CONTROL_MASK))
    drv_selection_toggle_column (selection, self->data, cell.column);
  else
    drv_selection_set (selection, kind, modifiers & GDK_SHIFT_MASK ? selection->cursor : target,
                       target);
  drv_sheet_selection_changed (self);
}

static gboolean
is_selected (DrvSheet *self, DrvAddress cell)
{
  DrvRange range = drv_selection_get_range (&self->selection, self->data);
  gboolean in_rows = cell.row == DRV_SHEET_HEADER
                         ? self->selection.kind == DRV_SELECTION_COLUMNS
                         : cell.row >= range.row && cell.row < range.row + range.n_rows;

  return in_rows && (cell.column == DRV_SHEET_HEADER
                         ? self->selection.kind == DRV_SELECTION_ROWS
                         : drv_selection_has_column (&self->selection, self->data, cell.column));
}

static void
press_primary (DrvSheet *self, int n_presses, double x, double y, GdkModifierType modifiers)
{
  DrvAddress cell = drv_sheet_find_cell (self, x, y);
  gboolean plain = (modifiers & (GDK_CONTROL_MASK | GDK_SHIFT_MASK)) == 0;
  graphene_rect_t rect = drv_sheet_get_cell_rect (self, cell);
  gboolean on_plus = cell.column >= 0 && drv_sheet_get_variable (self, cell.column) == NULL &&
                     x < rect.origin.x + rect.size.width;

  self->drag.column = find_grip (self, x, y);
  if (self->drag.column >= 0) {
    self->drag.kind = DRV_SHEET_DRAG_RESIZE;
    self->drag.width = self->columns[self->drag.column].width;
    return;
  }
  select_cell (self, cell, modifiers);
  if (plain && cell.row == DRV_SHEET_HEADER && (n_presses == 2 || on_plus))
    g_signal_emit_by_name (self, "column-activated", cell.column);
  else if (plain && n_presses == 2 && cell.column != DRV_SHEET_HEADER)
    drv_sheet_start_editing (self, NULL);
  else if ((cell.row >= 0 || cell.column >= 0) && !(modifiers & GDK_CONTROL_MASK))
    self->drag.kind = DRV_SHEET_DRAG_SELECT;
}

static void
pressed_cb (GtkGestureClick *gesture, int n_presses, double x, double y, DrvSheet *self)
{
  GtkEventController *controller = GTK_EVENT_CONTROLLER (gesture);

  self->drag.kind = DRV_SHEET_DRAG_NONE;
  if (self->data == NULL || is_over_editor (self, x, y) || !drv_sheet_finish_editing (self))
    return;
  gtk_widget_grab_focus (GTK_WIDGET (self));
  if (gdk_event_triggers_context_menu (gtk_event_controller_get_current_event (controller))) {
    DrvAddress cell = drv_sheet_find_cell (self, x, y);

    if (!is_selected (self, cell))
      select_cell (self, cell, 0);
    g_signal_emit_by_name (self, "menu", x, y);
  } else if (gtk_gesture_single_get_current_button (GTK_GESTURE_SINGLE (gesture)) ==
             GDK_BUTTON_PRIMARY) {
    press_primary (self, n_presses, x, y,
                   gtk_event_controller_get_current_event_state (controller));
  }
}

static void
extend_to_pointer (DrvSheet *self)
{
  DrvAddress cell = drv_sheet_find_cell (self, MAX (self->drag.x, self->dates_width),
                                         MAX (self->drag.y, self->header_height));
  DrvAddress *corner = &self->selection.corner;

  if (cell.row == corner->row && cell.column == corner->column)
    return;
  *corner = cell;
  drv_sheet_selection_changed (self);
}

/* The further the pointer is past an edge, the faster the sheet scrolls. */
static void
scroll_toward (GtkAdjustment *adjustment, double pointer, double low, double high)
{
  gtk_adjustment_set_value (adjustment, gtk_adjustment_get_value (adjustment) +
                                            (pointer - CLAMP (pointer, low, high)) / 2);
}

static gboolean
autoscroll_cb (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  DrvSheet *self = DRV_SHEET (widget);

  if (self->drag.kind != DRV_SHEET_DRAG_SELECT) {
    self->drag.tick = 0;
    return G_SOURCE_REMOVE;
  }
  if (self->selection.kind != DRV_SELECTION_ROWS)
    scroll_toward (self->adjustments[GTK_ORIENTATION_HORIZONTAL], self->drag.x, self->dates_width,
                   gtk_widget_get_width (widget) - 2 * DRV_SHEET_PADDING);
  if (self->selection.kind != DRV_SELECTION_COLUMNS)
    scroll_toward (self->adjustments[GTK_ORIENTATION_VERTICAL], self->drag.y, self->header_height,
                   gtk_widget_get_height (widget));
  extend_to_pointer (self);
  return G_SOURCE_CONTINUE;
}

static void
drag_update_cb (GtkGestureDrag *gesture, double dx, double dy, DrvSheet *self)
{
  gtk_gesture_drag_get_start_point (gesture, &self->drag.x, &self->drag.y);
  self->drag.x += dx;
  self->drag.y += dy;
  if (self->drag.kind == DRV_SHEET_DRAG_RESIZE)
    drv_sheet_set_column_width (self, self->drag.column, self->drag.width + (int) dx);
  if (self->drag.kind != DRV_SHEET_DRAG_SELECT || hypot (dx, dy) < GRIP)
    return;
  extend_to_pointer (self);
  if (self->drag.tick == 0)
    self->drag.tick = gtk_widget_add_tick_callback (GTK_WIDGET (self), autoscroll_cb, NULL, NULL);
}

static void
drag_end_cb (DrvSheet *self)
{
  self->drag.kind = DRV_SHEET_DRAG_NONE;
}

/* A finger scrolls the sheet instead. */
static void
drag_begin_cb (GtkGesture *gesture)
{
  if (gtk_gesture_single_get_current_sequence (GTK_GESTURE_SINGLE (gesture)) != NULL)
    gtk_gesture_set_state (gesture, GTK_EVENT_SEQUENCE_DENIED);
}

static void
motion_cb (DrvSheet *self, double x, double y)
{
  gboolean resizes = self->drag.kind == DRV_SHEET_DRAG_RESIZE || find_grip (self, x, y) >= 0;

  if (resizes != (gtk_widget_get_cursor (GTK_WIDGET (self)) != NULL))
    gtk_widget_set_cursor_from_name (GTK_WIDGET (self), resizes ? "col-resize" : NULL);
}

static char *
describe_cell (DrvSheet *self, DrvAddress cell)
{
  const DrvVariable *variable = drv_sheet_get_variable (self, cell.column);

  if (variable == NULL)
    return cell.row < 0 && cell.column >= 0 ? g_strdup (_ ("Add a Column")) : NULL;
  if (cell.row == DRV_SHEET_HEADER && variable->formula != NULL)
    return g_strconcat (variable->name, " = ", variable->formula, NULL);
  if (cell.row == DRV_SHEET_HEADER)
    return (g_utf8_strlen (variable->name, -1) + 3) * self->digit_width >
                   self->columns[cell.column].width
               ? g_strdup (variable->name)
               : NULL;
  if (cell.row >= self->data->n_rows || !isinf (variable->values[cell.row]) || !variable->formula)
    return NULL;

  const char *reason = NULL;
  g_free (drv_formula_evaluate (variable->formula, self->data, self->data->n_rows, &reason, NULL));
  return reason ? g_strdup_printf (_ ("This cannot be computed: %s."), reason) : NULL;
}

static gboolean
query_tooltip_cb (DrvSheet *self, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
  if (self->data == NULL)
    return FALSE;

  DrvAddress cell = by_keyboard ? self->selection.cursor : drv_sheet_find_cell (self, x, y);
  graphene_rect_t rect = drv_sheet_get_cell_rect (self, cell);
  g_autofree char *text = x < rect.origin.x + rect.size.width ? describe_cell (self, cell) : NULL;

  gtk_tooltip_set_text (tooltip, text);
  gtk_tooltip_set_tip_area (tooltip,
                            &(GdkRectangle){ (int) rect.origin.x, (int) rect.origin.y,
                                             (int) rect.size.width, (int) rect.size.height });
  return text != NULL;
}

void
drv_sheet_init_pointer (DrvSheet *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkGesture *click = gtk_gesture_click_new ();
  GtkGesture *drag = gtk_gesture_drag_new ();
  GtkEventController *motion = gtk_event_controller_motion_new ();

  gtk_gesture_single_set_button (GTK_GESTURE_SINGLE (click), 0);
  g_signal_connect (click, "pressed", G_CALLBACK (pressed_cb), self);
  g_signal_connect (drag, "drag-begin", G_CALLBACK (drag_begin_cb), NULL);
  g_signal_connect (drag, "drag-update", G_CALLBACK (drag_update_cb), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (drag_end_cb), self);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (motion_cb), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (click));
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (drag));
  gtk_widget_add_controller (widget, motion);

  gtk_widget_set_has_tooltip (widget, TRUE);
  g_signal_connect (self, "query-tooltip", G_CALLBACK (query_tooltip_cb), NULL);
}
