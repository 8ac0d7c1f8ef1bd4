#include "chart/drv-plot-export.h"
#include "drv-widgets.h"
#include "drv-window.h"
#include "results/drv-chart-view-private.h"

#define ORDINARY_FONT_PIXELS 14.67
#define FEWEST_PERIODS 6

G_DEFINE_FINAL_TYPE (DrvChartView, drv_chart_view, GTK_TYPE_WIDGET)

static void
invalidate (DrvChartView *self)
{
  g_clear_pointer (&self->plot, drv_plot_free);
  g_clear_object (&self->picture);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

/* Charts grow with the window's text. */
static double
get_scale (DrvChartView *self)
{
  const PangoFontDescription *font =
      pango_context_get_font_description (gtk_widget_get_pango_context (GTK_WIDGET (self)));
  double size = (double) pango_font_description_get_size (font) / PANGO_SCALE;

  return CLAMP (size * (pango_font_description_get_size_is_absolute (font) ? 1 : 96.0 / 72) /
                    ORDINARY_FONT_PIXELS,
                1, 3);
}

const DrvPlot *
drv_chart_view_get_plot (DrvChartView *self)
{
  int width = gtk_widget_get_width (GTK_WIDGET (self)),
      height = gtk_widget_get_height (GTK_WIDGET (self));

  if (self->plot == NULL && self->chart != NULL && width > 0 && height > 0) {
    self->view.dark = adw_style_manager_get_dark (adw_style_manager_get_default ());
    self->view.scale = get_scale (self);
    self->plot = drv_plot_new (self->chart, &self->view, width, height);
  }
  return self->plot;
}

static GdkTexture *
paint (DrvChartView *self, int width, int height)
{
  int zoom = gtk_widget_get_scale_factor (GTK_WIDGET (self));
  int stride = cairo_format_stride_for_width (CAIRO_FORMAT_ARGB32, width * zoom);
  gsize size = (gsize) stride * height * zoom;
  guchar *pixels = g_malloc0 (size);
  g_autoptr (GBytes) bytes = g_bytes_new_take (pixels, size);
  cairo_surface_t *surface = cairo_image_surface_create_for_data (
      pixels, CAIRO_FORMAT_ARGB32, width * zoom, height * zoom, stride);
  cairo_t *cr = cairo_create (surface);

  cairo_scale (cr, zoom, zoom);
  drv_plot_draw (self->plot, cr);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);
  return gdk_memory_texture_new (width * zoom, height * zoom, GDK_MEMORY_DEFAULT, bytes, stride);
}

static void
drv_chart_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);
  int width = gtk_widget_get_width (widget), height = gtk_widget_get_height (widget);
  graphene_rect_t bounds = GRAPHENE_RECT_INIT (0, 0, (float) width, (float) height);

  if (self->view.scale != get_scale (self)) {
    g_clear_pointer (&self->plot, drv_plot_free);
    g_clear_object (&self->picture);
  }
  if (drv_chart_view_get_plot (self) == NULL)
    return;
  if (self->picture == NULL)
    self->picture = paint (self, width, height);
  gtk_snapshot_append_texture (snapshot, self->picture, &bounds);
  if (isnan (self->pointer_x) || self->drag == DRV_DRAG_PAN)
    return;

  cairo_t *cr = gtk_snapshot_append_cairo (snapshot, &bounds);
  drv_plot_draw_readout (self->plot, cr, self->pointer_x, self->pointer_y);
  cairo_destroy (cr);
}

static void
drv_chart_view_measure (GtkWidget *widget,
                        GtkOrientation orientation,
                        int for_size,
                        int *minimum,
                        int *natural,
                        int *minimum_baseline,
                        int *natural_baseline)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);
  double least = 0;
  double suited = self->chart ? drv_plot_measure (self->chart, 760, get_scale (self), &least) : 0;

  if (orientation == GTK_ORIENTATION_HORIZONTAL)
    *minimum = MAX (260, self->chart ? 110 * MIN (self->chart->n_columns, 30) : 0);
  else
    *minimum = (int) fmin (self->roomy ? fmax (0.85 * suited, least) : least, 8000);
  *natural = *minimum;
}

static void
drv_chart_view_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);
  int zoom = gtk_widget_get_scale_factor (widget);

  if (self->picture == NULL || gdk_texture_get_width (self->picture) != width * zoom ||
      gdk_texture_get_height (self->picture) != height * zoom)
    invalidate (self);
  if (self->popover != NULL)
    gtk_popover_present (GTK_POPOVER (self->popover));
}

void
drv_chart_view_show_times (DrvChartView *self, double from, double to)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);
  double view[2], whole[2];

  if (plot == NULL || !drv_plot_get_times (plot, view, whole))
    return;

  double span = fmin (to - from, whole[1] - whole[0]);
  self->view.from = fmax (fmin (from, whole[1] - span), whole[0]);
  self->view.to = self->view.from + span;
  invalidate (self);
}

void
drv_chart_view_zoom (DrvChartView *self, double factor, double around)
{
  const DrvPlot *plot = drv_chart_view_get_plot (self);
  double view[2], whole[2];

  if (plot == NULL || !drv_plot_get_times (plot, view, whole))
    return;
  factor = fmax (factor, FEWEST_PERIODS * drv_date_advance (self->chart->result->frequency, 1, 1) /
                             2.0 / (view[1] - view[0]));
  around = isnan (around) ? (view[0] + view[1]) / 2 : around;
  drv_chart_view_show_times (self, around - factor * (around - view[0]),
                             around + factor * (view[1] - around));
}

static void
zoom_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);

  if (!g_str_equal (name, "chart.zoom-reset")) {
    drv_chart_view_zoom (self, g_str_equal (name, "chart.zoom-in") ? 0.7 : 1 / 0.7, NAN);
    return;
  }
  self->view.from = self->view.to = 0;
  invalidate (self);
}

static void
copy_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);
  g_autoptr (GBytes) png =
      self->chart ? drv_chart_render (self->chart, &self->view, "png", NULL) : NULL;

  if (png == NULL)
    return;

  g_autoptr (GdkContentProvider) content = gdk_content_provider_new_for_bytes ("image/png", png);
  gdk_clipboard_set_content (gtk_widget_get_clipboard (widget), content);
  drv_widget_toast (widget, _ ("Chart copied"));
}

static void
save_action (GtkWidget *widget, const char *name, GVariant *format)
{
  DrvChartView *self = DRV_CHART_VIEW (widget);

  if (self->chart != NULL)
    drv_window_save_chart (DRV_WINDOW (gtk_widget_get_root (widget)), self->chart, &self->view,
                           g_variant_get_string (format, NULL));
}

GMenuModel *
drv_chart_view_create_menu (void)
{
  GMenu *menu = g_menu_new ();
  g_autoptr (GMenu) zoom = g_menu_new ();

  g_menu_append (menu, _ ("_Copy Chart"), "chart.copy");
  g_menu_append (menu, _ ("Save as _PNG…"), "chart.save::png");
  g_menu_append (menu, _ ("Save as _SVG…"), "chart.save::svg");
  g_menu_append (menu, _ ("Save as P_DF…"), "chart.save::pdf");
  g_menu_append (zoom, _ ("Zoom _In"), "chart.zoom-in");
  g_menu_append (zoom, _ ("Zoom _Out"), "chart.zoom-out");
  g_menu_append (zoom, _ ("_Reset Zoom"), "chart.zoom-reset");
  g_menu_append_section (menu, NULL, G_MENU_MODEL (zoom));
  return G_MENU_MODEL (menu);
}

void
drv_chart_view_set_chart (DrvChartView *self, const DrvChart *chart)
{
  const DrvChart *old = self->chart;

  if (chart == old)
    return;
  invalidate (self);
  self->chart = chart;
  if (chart != NULL) {
    drv_result_ref (chart->result);
    drv_widget_set_accessible_name (GTK_WIDGET (self), chart->title);
  }
  if (chart == NULL || old == NULL || chart->result->frequency != old->result->frequency)
    self->view.from = self->view.to = 0;
  if (chart == NULL || old == NULL || chart->panels->len != old->panels->len ||
      chart->n_columns != old->n_columns)
    gtk_widget_queue_resize (GTK_WIDGET (self));
  if (old != NULL)
    drv_result_unref (old->result);
}

const DrvChart *
drv_chart_view_get_chart (DrvChartView *self)
{
  return self->chart;
}

const DrvPlotView *
drv_chart_view_get_view (DrvChartView *self)
{
  return &self->view;
}

void
drv_chart_view_set_filtered (DrvChartView *self, gboolean filtered)
{
  self->view.filtered = filtered;
  invalidate (self);
}

void
drv_chart_view_set_ghost (DrvChartView *self, const DrvResult *ghost)
{
  DrvResult *old = (DrvResult *) self->view.ghost;

  invalidate (self);
  self->view.ghost = ghost ? drv_result_ref (ghost) : NULL;
  drv_result_unref (old);
}

void
drv_chart_view_set_roomy (DrvChartView *self, gboolean roomy)
{
  self->roomy = roomy;
  gtk_widget_queue_resize (GTK_WIDGET (self));
}

static void
drv_chart_view_dispose (GObject *object)
{
  DrvChartView *self = DRV_CHART_VIEW (object);

  g_clear_pointer (&self->popover, gtk_widget_unparent);
  drv_chart_view_set_chart (self, NULL);
  drv_chart_view_set_ghost (self, NULL);
  G_OBJECT_CLASS (drv_chart_view_parent_class)->dispose (object);
}

static void
drv_chart_view_class_init (DrvChartViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_chart_view_dispose;
  widget_class->snapshot = drv_chart_view_snapshot;
  widget_class->measure = drv_chart_view_measure;
  widget_class->size_allocate = drv_chart_view_size_allocate;
  gtk_widget_class_set_css_name (widget_class, "chartview");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  gtk_widget_class_install_action (widget_class, "chart.zoom-in", NULL, zoom_action);
  gtk_widget_class_install_action (widget_class, "chart.zoom-out", NULL, zoom_action);
  gtk_widget_class_install_action (widget_class, "chart.zoom-reset", NULL, zoom_action);
  gtk_widget_class_install_action (widget_class, "chart.copy", NULL, copy_action);
  gtk_widget_class_install_action (widget_class, "chart.save", "s", save_action);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_plus, 0, "chart.zoom-in", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_equal, 0, "chart.zoom-in", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_minus, 0, "chart.zoom-out", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_0, 0, "chart.zoom-reset", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_c, GDK_CONTROL_MASK, "chart.copy",
                                       NULL);
}

static void
drv_chart_view_init (DrvChartView *self)
{
  self->pointer_x = self->pointer_y = NAN;
  self->view.flags = TRUE;
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark",
                           G_CALLBACK (invalidate), self, G_CONNECT_SWAPPED);
  g_signal_connect (self, "notify::scale-factor", G_CALLBACK (invalidate), NULL);
  drv_chart_view_add_controllers (self);
}
