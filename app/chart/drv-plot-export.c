#include "chart/drv-plot-export.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <errno.h>

#include "chart/drv-ink.h"
#include "project/drv-files.h"

#define WIDTH 900
#define TITLE_HEIGHT 34
#define PNG_ZOOM 2
#define MAX_HEIGHT 12000

cairo_status_t
drv_cairo_append (void *array, const unsigned char *data, unsigned int length)
{
  g_byte_array_append (array, data, length);
  return CAIRO_STATUS_SUCCESS;
}

static void
draw_page (const DrvChart *chart, const DrvPlotView *view, cairo_t *cr, double width, double height)
{
  g_autoptr (DrvPlot) plot = drv_plot_new (chart, view, width, height - TITLE_HEIGHT);
  DrvInk ink;

  drv_ink_init (&ink, FALSE, 1.25);
  drv_ink_use (&ink, cr, DRV_COLOUR_PAPER, 1);
  cairo_paint (cr);
  drv_ink_use (&ink, cr, DRV_COLOUR_TEXT, 1);
  drv_ink_set_text (&ink, chart->title, TRUE, width - 24);
  drv_ink_show (&ink, cr, 12, 0.62 * TITLE_HEIGHT, 0);
  drv_ink_clear (&ink);
  cairo_translate (cr, 0, TITLE_HEIGHT);
  drv_plot_draw (plot, cr);
}

GBytes *
drv_chart_render (const DrvChart *chart,
                  const DrvPlotView *view,
                  const char *format,
                  GError **error)
{
  DrvPlotView plain = view ? (DrvPlotView){ .filtered = view->filtered,
                                            .from = view->from,
                                            .to = view->to,
                                            .ghost = view->ghost }
                           : (DrvPlotView){ 0 };
  double width = MAX (WIDTH, 190 * MIN (chart->n_columns, 20));
  double height =
      TITLE_HEIGHT + ceil (CLAMP (drv_plot_measure (chart, width, 1, NULL), 300, MAX_HEIGHT));
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  gboolean png = g_str_equal (format, "png");
  cairo_surface_t *surface;

  if (png) {
    surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, (int) width * PNG_ZOOM,
                                          (int) height * PNG_ZOOM);
    cairo_surface_set_device_scale (surface, PNG_ZOOM, PNG_ZOOM);
  } else if (g_str_equal (format, "svg")) {
    surface = cairo_svg_surface_create_for_stream (drv_cairo_append, bytes, width, height);
  } else {
    surface = cairo_pdf_surface_create_for_stream (drv_cairo_append, bytes, width, height);
  }

  cairo_t *cr = cairo_create (surface);
  draw_page (chart, &plain, cr, width, height);

  cairo_status_t status = cairo_status (cr);
  cairo_destroy (cr);
  if (png && status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_write_to_png_stream (surface, drv_cairo_append, bytes);
  cairo_surface_destroy (surface);
  if (status != CAIRO_STATUS_SUCCESS) {
    drv_set_error (error, NULL, _ ("The chart could not be drawn: %s."),
                   cairo_status_to_string (status));
    return NULL;
  }
  return g_byte_array_free_to_bytes (g_steal_pointer (&bytes));
}

gboolean
drv_chart_save (const DrvChart *chart,
                const DrvPlotView *view,
                const char *format,
                const char *path,
                GError **error)
{
  g_autoptr (GBytes) bytes = drv_chart_render (chart, view, format, error);

  return bytes != NULL &&
         drv_files_replace (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}

gboolean
drv_charts_save (const DrvResult *result,
                 const char *folder,
                 const char *prefix,
                 const char *format,
                 GError **error)
{
  g_autoptr (GHashTable) used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  if (g_mkdir_with_parents (folder, 0777) != 0) {
    const char *reason = g_strerror (errno);
    g_autofree char *shown = g_filename_display_name (folder);

    return drv_fail (error, NULL, _ ("Could not write “%s”: %s."), shown, reason);
  }
  for (guint i = 0; i < result->charts->len; i++) {
    const DrvChart *chart = result->charts->pdata[i];
    g_autofree char *stem = drv_files_make_name (chart->name);
    g_autofree char *name = g_hash_table_add (used, g_utf8_casefold (stem, -1))
                                ? g_strdup_printf ("%s%s.%s", prefix, stem, format)
                                : g_strdup_printf ("%s%s.%u.%s", prefix, stem, i + 1, format);
    g_autofree char *path = g_build_filename (folder, name, NULL);

    if (!drv_chart_save (chart, NULL, format, path, error))
      return FALSE;
  }
  return TRUE;
}
