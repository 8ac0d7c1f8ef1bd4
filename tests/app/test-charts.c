#include "chart/drv-axis.h"
#include "chart/drv-plot-export.h"
#include "report/drv-pdf.h"
#include "report/drv-workbook.h"
#include "support/drv-test.h"

static void
test_number_marks (void)
{
  DrvRandom random = drv_random_make (1, 0);

  for (int i = 0; i < 2000; i++) {
    double unit = pow (10, 40 * drv_random_uniform (&random) - 20);
    DrvAxis axis = { unit * 300 * drv_random_normal (&random) };

    axis.high = axis.low + unit * (1 + 100 * drv_random_uniform (&random));
    drv_axis_mark_numbers (&axis, 2 + 8 * drv_random_uniform (&random), FALSE);
    g_assert_cmpint (axis.n_marks, >=, 2);
    for (int k = 0; k < axis.n_marks; k++)
      drv_assert_near (g_ascii_strtod (axis.labels[k].text, NULL), axis.marks[k], 1e-6 * unit);
  }
}

static void
test_date_marks (void)
{
  DrvAxis axis = { 12 * 1949 - 0.5, 12 * 1961 };

  drv_axis_mark_dates (&axis, 7, DRV_FREQUENCY_MONTHLY);
  g_assert_cmpint (axis.n_marks, ==, 6);
  g_assert_cmpstr (axis.labels[0].text, ==, "1950");
  axis.high = 12 * 1950;
  drv_axis_mark_dates (&axis, 7, DRV_FREQUENCY_MONTHLY);
  g_assert_cmpstr (axis.labels[1].text, ==, "1949-04");
}

static void
test_pointing (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "structural --y flow --intervention level@1899");
  g_autoptr (DrvPlot) plot =
      drv_plot_new (result->charts->pdata[0], &(DrvPlotView){ .from = 1890, .to = 1920 }, 800, 500);
  double x, y;

  g_assert_false (drv_plot_locate (plot, 1950, &x, &y));
  for (int year = 1891; year < 1920; year++) {
    g_assert_true (drv_plot_locate (plot, year, &x, &y));
    g_assert_cmpint (drv_plot_find_date (plot, x + 2, y), ==, year);
    g_assert_cmpint (drv_plot_find_marker (plot, x, y) != NULL, ==, year == 1899);
  }
}

/* A spike one point wide must survive the thinning of a long series. */
static void
test_dense_line_keeps_spikes (void)
{
  enum {
    N = 100000,
    WIDTH = 400,
    HEIGHT = 200
  };
  g_autoptr (DrvDataset) data = drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N, NULL);
  g_autoptr (DrvResult) result = drv_result_new (NULL, 0.95);
  g_autofree double *values = drv_doubles_new (N, 0);
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
  cairo_t *cr = cairo_create (surface);
  double x, y;

  values[31414] = 1;
  drv_result_set_dates (result, data->frequency, data->ticks, N);
  drv_panel_add (
      drv_chart_add_panel (drv_result_add_chart (result, "c", "c", DRV_PAGE_CHARTS, 1), "p"),
      DRV_LAYER_LINE, NULL, drv_result_add_series (result, "y", NULL, values), DRV_COLOUR_SERIES,
      NULL);

  g_autoptr (DrvPlot) plot =
      drv_plot_new (result->charts->pdata[0], &(DrvPlotView){ 0 }, WIDTH, HEIGHT);
  drv_plot_draw (plot, cr);
  cairo_surface_flush (surface);
  drv_plot_locate (plot, 31415, &x, &y);
  g_assert_cmphex (((guint32 *) cairo_image_surface_get_data (surface))[(int) y * WIDTH + (int) x],
                   ==, 0xff0072b2);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);
}

static void
assert_starts (GBytes *bytes, const char *magic)
{
  g_assert_cmpuint (g_bytes_get_size (bytes), >, 1000);
  g_assert_cmpmem (g_bytes_get_data (bytes, NULL), strlen (magic), magic, strlen (magic));
}

/* Every lesson fits, and goes out in every format. */
static void
test_example (gconstpointer example)
{
  static const char *const formats[][2] = { { "png", "\x89PNG" },
                                            { "svg", "<?xml" },
                                            { "pdf", "%PDF" } };
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvBundle) bundle = drv_bundle_new (drv_example_open (example, NULL));

  drv_bundle_fit (bundle, NULL, NULL);
  g_assert_no_error (bundle->outcomes[0].error);
  for (gsize f = 0; f < G_N_ELEMENTS (formats); f++) {
    g_autoptr (GBytes) bytes =
        drv_chart_render (bundle->outcomes[0].result->charts->pdata[0], NULL, formats[f][0], NULL);

    assert_starts (bytes, formats[f][1]);
  }
  drv_workbook_write (bundle, drv_test_scratch ("example.xlsx"), NULL, &error);
  g_assert_no_error (error);
  drv_pdf_write (bundle, "<title> & more", drv_test_scratch ("example.pdf"), NULL, &error);
  g_assert_no_error (error);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/charts/number-marks", test_number_marks);
  g_test_add_func ("/charts/date-marks", test_date_marks);
  g_test_add_func ("/charts/pointing", test_pointing);
  g_test_add_func ("/charts/dense-line-keeps-spikes", test_dense_line_keeps_spikes);
  for (int i = 0; drv_examples[i].title != NULL; i++) {
    g_autofree char *name = g_strdup_printf ("/charts/example/%d-%s", i + 1, drv_examples[i].data);

    g_test_add_data_func (name, &drv_examples[i], test_example);
  }
  return g_test_run ();
}
