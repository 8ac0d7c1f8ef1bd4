#include "form/drv-slider.h"

#include "drv-widgets.h"
#include "models/discount/drv-discount-factor.h"

#define HEIGHT 42
/* A log-likelihood this far below the peak is drawn on the track itself. */
#define PROFILE_DEPTH 15

typedef struct {
  double value, loglik;
} Point;

struct _DrvSlider {
  GtkBox parent_instance;

  DrvSliderScale scale;
  DrvSliderFunc moved;
  double reach;
  double value;
  GArray *profile; /* Point */
  Point peak;
  DrvForm *dragged_in; /* for as long as the thumb is held */
  GtkWidget *range, *curve, *entry;
};

G_DEFINE_FINAL_TYPE (DrvSlider, drv_slider, GTK_TYPE_BOX)

/* Positions run from 0 to 1. */
static double
to_position (const DrvSlider *self, double value)
{
  if (self->scale == DRV_SLIDER_FACTOR)
    return drv_discount_to_position (fmin (value, 1));
  if (self->scale == DRV_SLIDER_SIGNED)
    return (1 + value / self->reach) / 2;
  return sqrt (fmax (value, 0)) / self->reach;
}

static double
from_position (const DrvSlider *self, double position)
{
  if (self->scale == DRV_SLIDER_FACTOR)
    return drv_discount_from_position (position);
  if (self->scale == DRV_SLIDER_SIGNED)
    return (2 * position - 1) * self->reach;
  return pow (position * self->reach, 2);
}

/* To as many digits as a hand can mean. */
static double
round_off (const DrvSlider *self, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (text, sizeof text,
                   self->scale == DRV_SLIDER_FACTOR && value > 0.99 ? "%.4g" : "%.3g", value);
  return g_ascii_strtod (text, NULL);
}

static gboolean
range_moved (DrvSlider *self, GtkScrollType scroll, double position)
{
  DrvOptionRow *row = drv_option_row_for (self);

  if (row != NULL)
    self->moved (row, self, round_off (self, from_position (self, CLAMP (position, 0, 1))));
  return FALSE;
}

static void
commit_typed (DrvOptionRow *row, GtkWidget *entry, const char *text)
{
  DrvSlider *self = DRV_SLIDER (gtk_widget_get_parent (entry));
  g_autofree char *number = drv_number_from_typed (text);
  double value;

  if (drv_number_parse (number, &value)) {
    self->moved (row, self, value);
    return;
  }

  g_autofree char *message = g_strdup_printf (_ ("%s must be a number, not “%s”."),
                                              gtk_widget_get_name (GTK_WIDGET (self)), text);
  drv_option_row_refuse (row, message);
}

static void
end_drag (DrvSlider *self)
{
  if (self->dragged_in != NULL)
    drv_form_mark_gesture (g_steal_pointer (&self->dragged_in), FALSE);
}

/* GtkRange claims its pointer sequences, so a gesture of our own would never see the release. */
static gboolean
watch_pointer (DrvSlider *self, GdkEvent *event)
{
  GdkEventType type = gdk_event_get_event_type (event);
  DrvOptionRow *row = drv_option_row_for (self);

  if ((type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) && row != NULL && !self->dragged_in) {
    self->dragged_in = drv_option_row_get_form (row);
    drv_form_mark_gesture (self->dragged_in, TRUE);
  } else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
             type == GDK_GRAB_BROKEN) {
    end_drag (self);
  }
  return GDK_EVENT_PROPAGATE;
}

static void
draw_profile (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  DrvSlider *self = data;
  GdkRectangle track;
  GdkRGBA colour;
  double left, base;

  gtk_range_get_range_rect (GTK_RANGE (self->range), &track);
  if (self->profile->len == 0 ||
      !gtk_widget_translate_coordinates (self->range, self->curve, track.x, track.y, &left, &base))
    return;
  for (guint i = 0; i < self->profile->len; i++) {
    const Point *point = &g_array_index (self->profile, Point, i);
    double rise = fmax (1 + (point->loglik - self->peak.loglik) / PROFILE_DEPTH, 0);

    cairo_line_to (cr, left + track.width * to_position (self, point->value),
                   base - rise * (base - 2));
  }
  gtk_style_context_get_color (gtk_widget_get_style_context (self->curve), &colour);
  cairo_set_source_rgba (cr, colour.red, colour.green, colour.blue, 0.7);
  cairo_set_line_width (cr, 1);
  cairo_stroke_preserve (cr);
  cairo_line_to (cr, left + track.width, base);
  cairo_line_to (cr, left, base);
  cairo_set_source_rgba (cr, colour.red, colour.green, colour.blue, 0.2);
  cairo_fill (cr);
}

static void
drv_slider_finalize (GObject *object)
{
  g_array_unref (DRV_SLIDER (object)->profile);
  G_OBJECT_CLASS (drv_slider_parent_class)->finalize (object);
}

static void
drv_slider_class_init (DrvSliderClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = drv_slider_finalize;
}

static void
drv_slider_init (DrvSlider *self)
{
  GtkWidget *overlay = g_object_new (GTK_TYPE_OVERLAY, "hexpand", TRUE, NULL);
  GtkEventController *pointer = gtk_event_controller_legacy_new ();

  self->reach = 1;
  self->value = self->peak.value = NAN;
  self->profile = g_array_new (FALSE, FALSE, sizeof (Point));
  self->curve = g_object_new (GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT, NULL);
  gtk_widget_add_css_class (self->curve, "accent");
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->curve), draw_profile, self, NULL);

  self->range = gtk_scale_new_with_range (GTK_ORIENTATION_HORIZONTAL, 0, 1, 0.01);
  g_object_set (self->range, "has-origin", FALSE, "round-digits", -1, "valign", GTK_ALIGN_END,
                NULL);
  gtk_widget_set_direction (self->range, GTK_TEXT_DIR_LTR);
  drv_widget_ignore_scroll (self->range);
  gtk_event_controller_set_propagation_phase (pointer, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped (pointer, "event", G_CALLBACK (watch_pointer), self);
  gtk_widget_add_controller (overlay, pointer);
  g_signal_connect_swapped (self->range, "change-value", G_CALLBACK (range_moved), self);
  g_signal_connect (self, "unmap", G_CALLBACK (end_drag), NULL);

  self->entry = drv_committing_entry_new (6, commit_typed);
  gtk_widget_set_valign (self->entry, GTK_ALIGN_END);
  gtk_widget_add_css_class (GTK_WIDGET (self), "slider");
  gtk_overlay_set_child (GTK_OVERLAY (overlay), self->curve);
  gtk_overlay_add_overlay (GTK_OVERLAY (overlay), self->range);
  gtk_box_append (GTK_BOX (self), overlay);
  gtk_box_append (GTK_BOX (self), self->entry);
}

DrvSlider *
drv_slider_new (DrvSliderScale scale, const char *name, const char *label, DrvSliderFunc moved)
{
  DrvSlider *self = g_object_new (DRV_TYPE_SLIDER, "name", name, "spacing", 2, NULL);

  self->scale = scale;
  self->moved = moved;
  drv_widget_set_accessible_name (self->range, label);
  drv_widget_set_accessible_name (self->entry, label);
  return self;
}

void
drv_slider_set_reach (DrvSlider *self, double reach)
{
  self->reach = reach;
}

void
drv_slider_show (DrvSlider *self, double value, gboolean chosen)
{
  self->value = chosen ? value : round_off (self, value);

  g_autofree char *text =
      drv_number_to_typed (isnan (value) ? "" : drv_number_to_text (self->value).text);

  drv_committing_entry_set_text (self->entry, text);
  drv_widget_set_class (self->entry, "dim-label", !chosen);
  if (!isnan (value) && self->dragged_in == NULL)
    gtk_range_set_value (GTK_RANGE (self->range), to_position (self, value));
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->range), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                  text, -1);
}

double
drv_slider_get_value (DrvSlider *self)
{
  return self->value;
}

void
drv_slider_show_profile (DrvSlider *self, const DrvResult *result, const char *param)
{
  if (result != NULL && result->draft)
    return;

  g_autofree char *column = g_strconcat (param, "_loglik", NULL);
  int count = 0;
  const double *values = result ? drv_result_get_column (result, "profile", param, NULL) : NULL;
  const double *logliks = values ? drv_result_get_column (result, "profile", column, &count) : NULL;

  self->peak = (Point){ NAN, -INFINITY };
  g_array_set_size (self->profile, 0);
  for (int i = 0; i < count; i++) {
    Point point = { values[i], logliks[i] };

    g_array_append_val (self->profile, point);
    if (point.loglik > self->peak.loglik)
      self->peak = point;
  }
  gtk_widget_queue_draw (self->curve);
}

double
drv_slider_get_peak (DrvSlider *self)
{
  return self->peak.value;
}
