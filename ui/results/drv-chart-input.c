/* What the pointer and the keyboard do on a chart. */
#include "drv-widgets.h"
#include "results/drv-chart-view-private.h"

#define DRAG_THRESHOLD 4

static void
pop_up (DrvChartView *self, GMenuModel *menu, double x, double y)
{
  g_clear_pointer (&self->popover, gtk_widget_unparent);
  self->popover = gtk_popover_menu_new_from_model (menu);
  gtk_widget_set_parent (self->popover, GTK_WIDGET (self));
  gtk_popover_set_pointing_to (GTK_POPOVER (self->popover),
                               &(GdkRectangle){ (int) x, (int) y, 1, 1 });
  gtk_popover_popup (GTK_POPOVER (self->popover));
}

static void
show_chart_menu (DrvChartView *self, double x, double y)
{
  g_autoptr (GMenuModel) menu = drv_chart_view_create_menu ();

  pop_up (self, menu, x, y);
}

static const DrvOption *
find_interventions (DrvChartView *self)
{
  const DrvModel *model = self->chart->result->model;

  return model ? drv_model_find_option (model, "intervention") : NULL;
}

static void
offer_interventions (DrvChartView *self, const DrvMarker *marker, int tick, double x, double y)
{
  DrvFrequency frequency = self->chart->result->frequency;
  const DrvOption *option = find_interventions (self);
  g_autoptr (GMenu) menu = g_menu_new ();
  g_autoptr (GMenu) items = g_menu_new ();

  if (option == NULL || tick == DRV_NO_TICK)
    return;
  for (const DrvChoice *kind = option->choices; kind->value != NULL && marker == NULL; kind++) {
    g_autofree char *value =
        g_strconcat (kind->value, "@", drv_date_format (frequency, tick).text, NULL);

    drv_menu_append_plain (items, _ (kind->label), "analysis.apply",
                           g_variant_new_strv ((const char *const[]){ option->name, value }, 2));
  }
  if (marker != NULL)
    drv_menu_append_plain (items, _ ("Remove"), "analysis.remove-intervention",
                           g_variant_new_int32 (marker->index));
  g_menu_append_section (menu, drv_date_display (frequency, tick).text, G_MENU_MODEL (items));
  pop_up (self, G_MENU_MODEL (menu), x, y);
}

static const DrvMarker *
find_own_marker (const DrvPlot *plot, double x, double y)
{
  const DrvMarker *marker = drv_plot_find_marker (plot, x, y);

  return marker != NULL && marker->index >= 0 ? marker : NULL;
}

static void
activate_point (DrvChartView *self, double x, double y)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);

  if (plot == NULL)
    return;

  const DrvNote *flag = drv_plot_find_flag (plot, x, y);
  const DrvMarker *marker = find_own_marker (plot, x, y);

  if (flag != NULL)
    drv_widget_apply_action (GTK_WIDGET (self), flag->action);
  else
    offer_interventions (self, marker, marker ? marker->tick : drv_plot_find_date (plot, x, y), x,
                         y);
}

static void
move_pointer (DrvChartView *self, double x, double y)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);

  if (x == self->pointer_x && y == self->pointer_y)
    return;
  self->pointer_x = x;
  self->pointer_y = y;
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (plot == NULL || self->drag > DRV_DRAG_UNDECIDED || isnan (x))
    return;

  const DrvNote *flag = drv_plot_find_flag (plot, x, y);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), flag                           ? "pointer"
                                                      : find_own_marker (plot, x, y) ? "ew-resize"
                                                                                     : NULL);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self), flag ? flag->text : NULL);
}

static void
pointer_left (DrvChartView *self)
{
  move_pointer (self, NAN, NAN);
}

static void
drag_began (DrvChartView *self, double x, double y)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);
  const DrvMarker *marker = plot ? find_own_marker (plot, x, y) : NULL;
  double whole[2];

  gtk_widget_grab_focus (GTK_WIDGET (self));
  if (plot == NULL || !drv_plot_get_times (plot, self->drag_view, whole))
    return;
  self->drag = DRV_DRAG_UNDECIDED;
  self->dragged_index = marker ? marker->index : -1;
  self->dragged_tick = marker ? marker->tick : DRV_NO_TICK;
  if (marker != NULL)
    drv_plot_locate (plot, marker->tick, &self->dragged_x, &y);
}

static void
drag_moved (DrvChartView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);
  double x, y;

  if (plot == NULL || !gtk_gesture_drag_get_start_point (gesture, &x, &y))
    return;
  if (self->drag == DRV_DRAG_UNDECIDED && hypot (dx, dy) > DRAG_THRESHOLD) {
    self->drag = self->dragged_index >= 0 ? DRV_DRAG_MARKER : DRV_DRAG_PAN;
    if (self->drag == DRV_DRAG_MARKER)
      gtk_widget_activate_action (GTK_WIDGET (self), "analysis.gesture", "b", TRUE);
    else
      gtk_widget_set_cursor_from_name (GTK_WIDGET (self), "grabbing");
  }
  if (self->drag == DRV_DRAG_PAN) {
    double shift = drv_plot_find_time (plot, x, NAN) - drv_plot_find_time (plot, x + dx, NAN);

    if (!isnan (shift))
      drv_chart_view_show_times (self, self->drag_view[0] + shift, self->drag_view[1] + shift);
  } else if (self->drag == DRV_DRAG_MARKER) {
    int tick = drv_plot_find_date (plot, self->dragged_x + dx, NAN);

    if (tick != DRV_NO_TICK && tick != self->dragged_tick)
      gtk_widget_activate_action (GTK_WIDGET (self), "analysis.move-intervention", "(ii)",
                                  self->dragged_index, self->dragged_tick = tick);
  }
}

static void
drag_ended (DrvChartView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  DrvDrag drag = self->drag;
  double x, y;

  self->drag = DRV_DRAG_NONE;
  gtk_widget_set_cursor (GTK_WIDGET (self), NULL);
  if (drag == DRV_DRAG_MARKER)
    gtk_widget_activate_action (GTK_WIDGET (self), "analysis.gesture", "b", FALSE);
  else if (drag == DRV_DRAG_UNDECIDED && gtk_gesture_drag_get_start_point (gesture, &x, &y))
    activate_point (self, x, y);
}

static void
secondary_clicked (DrvChartView *self, int n_presses, double x, double y)
{
  show_chart_menu (self, x, y);
}

/* The wheel zooms, unless the page has something of its own to scroll; Ctrl always zooms. */
static gboolean
scrolled (DrvChartView *self, double dx, double dy, GtkEventController *controller)
{
  GtkWidget *page = gtk_widget_get_ancestor (GTK_WIDGET (self), GTK_TYPE_SCROLLED_WINDOW);
  GtkAdjustment *range =
      page ? gtk_scrolled_window_get_vadjustment (GTK_SCROLLED_WINDOW (page)) : NULL;
  gboolean page_scrolls =
      range != NULL && gtk_adjustment_get_upper (range) > gtk_adjustment_get_page_size (range) + 1;
  const DrvPlot *plot = drv_chart_view_get_plot (self);

  if (plot == NULL || (page_scrolls && !(gtk_event_controller_get_current_event_state (controller) &
                                         GDK_CONTROL_MASK)))
    return FALSE;
  if (gtk_event_controller_scroll_get_unit (GTK_EVENT_CONTROLLER_SCROLL (controller)) ==
      GDK_SCROLL_UNIT_SURFACE)
    dy /= 15;
  drv_chart_view_zoom (self, pow (1.2, dy),
                       drv_plot_find_time (plot, self->pointer_x, self->pointer_y));
  return TRUE;
}

/* The arrows walk the crosshair along the dates, taking the view with them. */
static void
step_crosshair (DrvChartView *self, int steps)
{
  const DrvResult *result = self->chart->result;
  const DrvPlot *plot = drv_chart_view_get_plot (self);
  double view[2], whole[2], x, y;

  if (plot == NULL || !drv_plot_get_times (plot, view, whole))
    return;

  int now = drv_plot_find_date (
      plot,
      isnan (self->pointer_x) ? gtk_widget_get_width (GTK_WIDGET (self)) / 2.0 : self->pointer_x,
      NAN);
  int row = 0;

  while (row + 1 < result->n && result->dates->values[row] < now)
    row++;

  int tick = (int) result->dates->values[CLAMP (row + steps, 0, result->n - 1)];
  double shift = fmin (tick - 1 - view[0], 0) + fmax (tick + 1 - view[1], 0);

  if (shift != 0)
    drv_chart_view_show_times (self, view[0] + shift, view[1] + shift);
  if (drv_plot_locate (drv_chart_view_get_plot (self), tick, &x, &y))
    move_pointer (self, x, y);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  drv_date_display (result->frequency, tick).text, -1);
}

static gboolean
key_pressed (DrvChartView *self, guint key, guint code, GdkModifierType modifiers)
{
  if (self->chart == NULL || !gtk_widget_is_focus (GTK_WIDGET (self)))
    return FALSE;
  if (key == GDK_KEY_Left || key == GDK_KEY_Right)
    step_crosshair (self, (key == GDK_KEY_Left ? -1 : 1) * (modifiers & GDK_SHIFT_MASK ? 12 : 1));
  else if (key == GDK_KEY_Return && !isnan (self->pointer_x))
    activate_point (self, self->pointer_x, self->pointer_y);
  else if (key == GDK_KEY_Menu || (key == GDK_KEY_F10 && (modifiers & GDK_SHIFT_MASK)))
    show_chart_menu (self, gtk_widget_get_width (GTK_WIDGET (self)) / 2.0, 40);
  else
    return FALSE;
  return TRUE;
}

void
drv_chart_view_add_controllers (DrvChartView *self)
{
  GtkEventController *motion = gtk_event_controller_motion_new ();
  GtkEventController *drag = GTK_EVENT_CONTROLLER (gtk_gesture_drag_new ());
  GtkEventController *click = GTK_EVENT_CONTROLLER (gtk_gesture_click_new ());
  GtkEventController *scroll =
      gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
  GtkEventController *keys = gtk_event_controller_key_new ();
  GtkEventController *focus = gtk_event_controller_focus_new ();
  GtkEventController *const all[] = { focus, motion, drag, click, scroll, keys };

  gtk_gesture_single_set_button (GTK_GESTURE_SINGLE (click), GDK_BUTTON_SECONDARY);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (move_pointer), self);
  g_signal_connect_swapped (motion, "leave", G_CALLBACK (pointer_left), self);
  g_signal_connect_swapped (focus, "leave", G_CALLBACK (pointer_left), self);
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (drag_began), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (drag_moved), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (drag_ended), self);
  g_signal_connect_swapped (click, "released", G_CALLBACK (secondary_clicked), self);
  g_signal_connect_swapped (scroll, "scroll", G_CALLBACK (scrolled), self);
  g_signal_connect_swapped (keys, "key-pressed", G_CALLBACK (key_pressed), self);
  for (gsize i = 0; i < G_N_ELEMENTS (all); i++)
    gtk_widget_add_controller (GTK_WIDGET (self), all[i]);
}
