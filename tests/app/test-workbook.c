#include <gsf/gsf.h>

#include "import/drv-import.h"
#include "report/drv-shape.h"
#include "report/drv-workbook-private.h"
#include "report/drv-workbook.h"
#include "support/drv-test.h"

#define HOSTILE "=1+1 <b>&_x0041_\001 'x'!"

static char *
read_part (const char *path, const char *folder, const char *name)
{
  GsfInput *file = gsf_input_stdio_new (path, NULL);
  GsfInfile *zip = gsf_infile_zip_new (file, NULL);
  GsfInput *part = folder ? gsf_infile_child_by_vname (zip, "xl", folder, name, NULL)
                          : gsf_infile_child_by_vname (zip, "xl", name, NULL);
  char *text = part ? g_strndup ((const char *) gsf_input_read (part, gsf_input_size (part), NULL),
                                 gsf_input_size (part))
                    : NULL;

  g_clear_object (&part);
  g_object_unref (zip);
  g_object_unref (file);
  return text;
}

static DrvImport *
read_sheet (const char *path, const char *sheet)
{
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (GError) error = NULL;

  drv_spec_set (reading, "sheet", sheet, NULL);

  DrvImport *import = drv_import_file (path, reading, NULL, &error);
  g_assert_no_error (error);
  return import;
}

static DrvBundle *export(const DrvDataset *data,
                         const char *command,
                         const char *const *series,
                         const char *path)
{
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  g_autoptr (DrvDocument) document = drv_document_new (data, "/private/place/data.csv", NULL);
  DrvBundle *bundle = drv_bundle_new_for_each (document, spec, series);
  g_autoptr (GError) error = NULL;

  g_assert_true (drv_bundle_fit (bundle, NULL, NULL));
  drv_workbook_write (bundle, path, NULL, &error);
  g_assert_no_error (error);
  return bundle;
}

/* Quarters, years before 1900, weeks and gaps, under a decimal comma. */
static void
test_reads_back (void)
{
  static const char *const cases[][2] = { { "uk-gas", "gas" },
                                          { "nile", "flow" },
                                          { "co2-weekly", "co2" },
                                          { "airline-gaps", "passengers" } };
  const char *path = drv_test_scratch ("back.xlsx");

  if (!drv_test_use_decimal_comma ())
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DrvDataset) data = drv_test_load (cases[i][0]);
    g_autoptr (DrvBundle) bundle = export(data, "structural --seasonal none --horizon 6",
                                          (const char *[]){ cases[i][1], NULL }, path);
    g_autoptr (DrvImport) components = read_sheet (path, "Components");
    g_autoptr (DrvImport) forecast = read_sheet (path, "Forecast");
    const DrvResult *result = bundle->outcomes[0].result;

    g_assert_cmpint (components->dataset->frequency, ==, data->frequency);
    g_assert_cmpint (components->dataset->n_rows, ==, result->n);
    for (int t = 0; t < result->n; t++) {
      g_assert_cmpint (components->dataset->ticks[t], ==, (int) result->dates->values[t]);
      g_assert_cmpint (!isnan (drv_dataset_lookup (components->dataset, "Residual")->values[t]), ==,
                       !isnan (drv_test_series (result, "residual")[t]));
      drv_assert_near (drv_dataset_lookup (components->dataset, "Level")->values[t] /
                           drv_test_series (result, "level")[t],
                       1, 1e-15);
    }
    drv_assert_near (drv_dataset_lookup (forecast->dataset, "Upper")->values[5],
                     drv_test_column (result, "forecast", "upper")[5], 1e-11);
  }
  drv_test_use_decimal_point ();

  g_autofree char *chart = read_part (path, "charts", "chart1.xml");
  drv_assert_contains (chart, "<c:f>Components!$C$2:$C$");
}

static void
test_text_stays_text (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  const char *path = drv_test_scratch ("text.xlsx");

  g_assert_true (drv_dataset_add_formula (data, HOSTILE, "2*flow", NULL));
  g_assert_true (drv_dataset_add_formula (data, "flat", "1", NULL));

  drv_bundle_free (
      export(data, "structural", (const char *[]){ HOSTILE, "flat", "flow", NULL }, path));

  g_autofree char *strings = read_part (path, NULL, "sharedStrings.xml");
  g_autofree char *book = read_part (path, NULL, "workbook.xml");
  g_autofree char *chart = read_part (path, "charts", "chart1.xml");

  drv_assert_contains (strings, "=1+1 &lt;b&gt;&amp;_x005F_x0041_");
  drv_assert_contains (strings, "“flat” is constant");
  drv_assert_contains (book, "name=\"Overview\"");
  drv_assert_contains (book, "name=\"3 flow\"");
  drv_assert_contains (chart, "<a:t> =1+1");
  g_assert_null (strstr (strings, "/private/place"));
  for (int i = 1;; i++) {
    g_autofree char *name = g_strdup_printf ("sheet%d.xml", i);
    g_autofree char *sheet = read_part (path, "worksheets", name);

    if (sheet == NULL)
      break;
    g_assert_null (strstr (sheet, "<f>"));
    g_assert_null (strstr (sheet, "NAN"));
  }

  g_autoptr (DrvImport) import = read_sheet (path, NULL);
  g_autoptr (DrvDocument) embedded =
      drv_document_from_json (import->project, strlen (import->project), NULL);
  g_assert_cmpuint (embedded->analyses->len, ==, 3);
  g_assert_cmpstr (drv_spec_get (((DrvAnalysis *) embedded->analyses->pdata[0])->spec, "y"), ==,
                   HOSTILE);
}

/* Every native chart of one analysis, end to end. */
static char *
export_charts (const char *file, const char *command, const char *series)
{
  g_autoptr (DrvDataset) data = drv_test_load (file);
  const char *path = drv_test_scratch ("charts.xlsx");
  GString *all = g_string_new (NULL);

  drv_bundle_free (export(data, command, (const char *[]){ series, NULL }, path));
  for (int i = 1;; i++) {
    g_autofree char *name = g_strdup_printf ("chart%d.xml", i);
    g_autofree char *chart = read_part (path, "charts", name);

    if (chart == NULL)
      return g_string_free (all, FALSE);
    g_string_append (all, chart);
  }
}

static void
test_charts_keep_their_layers (void)
{
  g_autofree char *marked = export_charts ("nile", "structural --intervention level@1899", "flow");
  g_autofree char *shaded = export_charts ("nile", "break --breaks 1", "flow");
  g_autofree char *stacked =
      export_charts ("us-macro", "custom --template style --x infl --x unemp", "tbilrate");

  drv_assert_contains (marked, "<c:v>Level shift, 1899</c:v>");
  drv_assert_contains (marked, "<c:v>Normal</c:v>");
  drv_assert_contains (shaded, "<c:v>Regime 2</c:v>");
  drv_assert_contains (stacked, "<c:barChart>");
  drv_assert_contains (stacked, "1959-Q1");
}

static void
test_area_stays_in_its_band (void)
{
  double x[] = { 0, 1, 2, 3, 4 }, lower[] = { 0, 1, NAN, 3, 4 }, upper[] = { 4, 5, 6, 7, 8 };
  DrvColumn edges[] = { { .length = 5, .values = lower }, { .length = 5, .values = upper } };
  g_autoptr (GArray) path = g_array_new (FALSE, FALSE, sizeof (DrvShapePoint));
  int n_gaps = 0;

  drv_shape_add_area (path, &(DrvShapeFrame){ 0, 4, 0, 8, 400, 200 },
                      &(DrvLayer){ DRV_LAYER_BAND, NULL, &edges[0], &edges[1] }, x);
  g_assert_cmpuint (path->len, >, 190);
  for (guint i = 0; i < path->len; i++) {
    DrvShapePoint point = g_array_index (path, DrvShapePoint, i);

    if (isnan (point.y)) {
      n_gaps++;
      continue;
    }
    g_assert_cmpfloat (fabs (point.x - 2), >, 0.999);
    /* Half the pen, which is 0.06 here, inside one edge or the other. */
    drv_assert_near (fabs (point.y - point.x - 2), 1.94, 1e-9);
  }
  g_assert_cmpint (n_gaps, ==, 1);
}

/* A tiny p-value is shown in words, and is still the number. */
static void
test_summary (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  const char *path = drv_test_scratch ("summary.xlsx");

  if (!drv_test_use_decimal_comma ())
    return;
  drv_bundle_free (
      export(data, "structural --intervention level@1899", (const char *[]){ "flow", NULL }, path));
  drv_test_use_decimal_point ();

  g_autofree char *styles = read_part (path, NULL, "styles.xml");
  g_autofree char *summary = read_part (path, "worksheets", "sheet1.xml");

  drv_assert_contains (styles, "0,001&quot;;0.000");
  drv_assert_contains (summary, "location=\"'Forecast'!A1\"");
}

static void
test_cut_part_is_noticed (void)
{
  static const char cut[] = "<worksheet><sheetData><row>";
  GsfOutput *memory = gsf_output_memory_new ();
  GsfOutfile *zip = gsf_outfile_zip_new (memory, NULL);
  GsfOutput *part = gsf_outfile_new_child (zip, "sheet1.xml", FALSE);

  gsf_output_puts (part, cut);
  gsf_output_close (part);
  gsf_output_close (GSF_OUTPUT (zip));

  g_autoptr (GBytes) bytes = g_bytes_new (gsf_output_memory_get_bytes (GSF_OUTPUT_MEMORY (memory)),
                                          gsf_output_size (memory));
  g_assert_false (drv_xlsx_is_whole (bytes));
  g_object_unref (part);
  g_object_unref (zip);
  g_object_unref (memory);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/workbook/reads-back", test_reads_back);
  g_test_add_func ("/workbook/text-stays-text", test_text_stays_text);
  g_test_add_func ("/workbook/charts-keep-their-layers", test_charts_keep_their_layers);
  g_test_add_func ("/workbook/area-stays-in-its-band", test_area_stays_in_its_band);
  g_test_add_func ("/workbook/summary", test_summary);
  g_test_add_func ("/workbook/cut-part-is-noticed", test_cut_part_is_noticed);
  return g_test_run ();
}
