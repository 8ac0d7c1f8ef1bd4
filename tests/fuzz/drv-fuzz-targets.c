#include <gsf/gsf.h>
#include <string.h>

#include "core/drv-formula.h"
#include "drv-fuzz.h"
#include "import/drv-import.h"
#include "import/drv-paste.h"
#include "import/drv-timeline.h"
#include "models/custom/drv-equations.h"
#include "project/drv-document.h"

static char *
dup_text (GBytes *input)
{
  gsize size;
  const char *data = g_bytes_get_data (input, &size);

  return size > 0 ? g_utf8_make_valid (data, (gssize) size) : g_strdup ("");
}

/* A result or a readable reason, never both or neither. */
static gboolean
check_outcome (gconstpointer result, const GError *error)
{
  g_assert_true ((result == NULL) != (error == NULL));
  g_assert_true (error == NULL || g_utf8_validate (error->message, -1, NULL));
  return result != NULL;
}

static void
check_calendar (const DrvDataset *data)
{
  g_assert_cmpint (data->n_rows, >, 0);
  for (int t = 1; t < data->n_rows; t++) {
    if (data->frequency == DRV_FREQUENCY_BUSINESS_DAILY)
      g_assert_cmpint (data->ticks[t], >, data->ticks[t - 1]);
    else
      g_assert_cmpint (data->ticks[t], ==,
                       drv_date_advance (data->frequency, data->ticks[t - 1], 1));
  }
}

/* Whatever is read must also survive being saved. */
static void
check_saving (const DrvDocument *document)
{
  if ((gint64) document->dataset->n_rows * document->dataset->variables->len > 200)
    return;

  g_autoptr (GError) error = NULL;
  g_autofree char *json = drv_document_to_json (document);
  g_autoptr (DrvDocument) again = drv_document_from_json (json, strlen (json), &error);

  g_assert_no_error (error);
  g_assert_cmpint (again->dataset->ticks[0], ==, document->dataset->ticks[0]);
}

/* The input's length picks an override, for about half the inputs. */
static DrvSpec *
choose_reading (gsize size)
{
  static const char *const overrides[][2] = {
    { "layout", "across" },    { "layout", "undated" },   { "decimal", "comma" },
    { "date-order", "ymd" },   { "frequency", "weekly" }, { "frequency", "quarterly" },
    { "start", "1990-01-05" }, { "separator", "space" },  { "encoding", "utf-16le" },
    { "skip-rows", "2" },      { "header-rows", "2" },    { "date-column", "B" },
    { "missing", "0 x" },      { "sheet", "2" },
  };
  DrvSpec *reading = drv_spec_new_for_model (&drv_import_model);
  gsize i = size % (2 * G_N_ELEMENTS (overrides) + 1);

  if (i < G_N_ELEMENTS (overrides))
    g_assert_true (drv_spec_set (reading, overrides[i][0], overrides[i][1], NULL));
  return reading;
}

static gboolean
run_file (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvSpec) reading = choose_reading (g_bytes_get_size (input));
  g_autoptr (DrvImport) import = drv_import_bytes (input, "fuzz", reading, NULL, &error);

  if (!check_outcome (import, error))
    return FALSE;

  const DrvDataset *data = import->dataset;
  g_autofree char *said = g_strjoinv (import->description, import->warnings);
  g_autoptr (DrvDocument) document = drv_document_new (data, NULL, reading);

  g_assert_true (g_utf8_validate (said, -1, NULL) &&
                 g_utf8_validate (import->description, -1, NULL));
  g_assert_cmpint (drv_dataset_get_n_variables (data), >, 0);
  for (int t = 0; t < data->n_rows; t++)
    g_assert_false (isinf (drv_dataset_get_variable (data, 0)->values[t]));
  check_calendar (data);
  check_saving (document);
  return TRUE;
}

static gboolean
run_text (GBytes *input)
{
  g_autofree char *text = dup_text (input);
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) rows = strlen (text) < 512 ? drv_paste_split (text, &error) : NULL;

  if (rows != NULL)
    g_assert_cmpuint (g_strv_length (rows->pdata[0]), ==,
                      g_strv_length (rows->pdata[rows->len - 1]));
  return run_file (input);
}

static GBytes *
zip (GStrv pieces)
{
  GsfOutput *memory = gsf_output_memory_new ();
  GsfOutfile *archive = gsf_outfile_zip_new (memory, NULL);

  for (guint i = 0; i + 1 < g_strv_length (pieces); i += 2) {
    GsfOutput *member = gsf_outfile_new_child_full (archive, *pieces[i] ? pieces[i] : "x", FALSE,
                                                    "compression-level", GSF_ZIP_STORED, NULL);

    gsf_output_puts (member, pieces[i + 1]);
    gsf_output_close (member);
    g_object_unref (member);
  }
  gsf_output_close (GSF_OUTPUT (archive));
  g_object_unref (archive);

  GBytes *bytes = g_bytes_new (gsf_output_memory_get_bytes (GSF_OUTPUT_MEMORY (memory)),
                               gsf_output_size (memory));
  g_object_unref (memory);
  return bytes;
}

static gboolean
run_xlsx (GBytes *input)
{
  g_autofree char *text = dup_text (input);

  if (g_str_has_prefix (text, "PK"))
    return run_file (input);

  g_auto (GStrv) pieces = g_strsplit (text, DRV_FUZZ_SEPARATOR, 32);
  g_autoptr (GBytes) archive = zip (pieces);
  return run_file (archive);
}

/* A column, with a cell on each line. */
static gboolean
run_dates (GBytes *input)
{
  g_autofree char *text = dup_text (input);
  g_auto (GStrv) lines = g_strsplit (text, "\n", 200);
  int n = (int) g_strv_length (lines), tick;
  g_autofree DrvStamp *stamps = g_new (DrvStamp, n + 1);
  g_autoptr (DrvSpec) reading = choose_reading (g_bytes_get_size (input));
  gboolean dated = FALSE;
  double value;

  for (int i = 0; i < n; i++) {
    stamps[i] = drv_stamp_parse (lines[i]);
    g_assert_true (!drv_paste_read_number (lines[i], ',', &value) || !isinf (value));
    for (DrvFrequency f = DRV_FREQUENCY_UNDATED; f <= DRV_FREQUENCY_BUSINESS_DAILY; f++)
      drv_date_parse (f, lines[i], &tick);
  }

  g_autoptr (DrvTimeline) timeline = drv_timeline_new (stamps, n, reading);
  for (int i = 0; i < n; i++) {
    if (!drv_tick_is_date (timeline->ticks[i]))
      continue;

    DrvLabel label = drv_date_format (timeline->frequency, timeline->ticks[i]);
    g_assert_true (drv_date_parse (timeline->frequency, label.text, &tick));
    g_assert_cmpint (tick, ==, timeline->ticks[i]);
    dated = TRUE;
  }
  return dated;
}

static gboolean
run_expression (GBytes *input)
{
  static const double x[] = { 1, -2, 0, NAN, 1e300, 6, 7, 8 };
  g_autofree char *text = dup_text (input);
  g_autoptr (DrvDataset) data =
      drv_dataset_new (DRV_FREQUENCY_QUARTERLY, "1990-Q1", G_N_ELEMENTS (x), NULL);
  g_autoptr (GError) error = NULL;

  drv_dataset_add_series (data, "x", x, NULL);
  drv_dataset_add_series (data, "a b", x, NULL);

  if (strchr (text, '\n') != NULL) {
    g_autoptr (DrvEquations) equations = drv_equations_new (text, data, NULL, &error);

    return check_outcome (equations, error);
  }

  g_autofree double *values = drv_formula_evaluate (text, data, data->n_rows + 2, NULL, &error);
  g_autofree char *renamed = drv_formula_rename (text, "x", "y z");

  g_assert_nonnull (renamed);
  return check_outcome (values, error);
}

static gboolean
run_project (GBytes *input)
{
  gsize size;
  const char *text = g_bytes_get_data (input, &size);
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDocument) document = drv_document_from_json (size > 0 ? text : "", size, &error);

  if (!check_outcome (document, error))
    return FALSE;
  check_calendar (document->dataset);
  check_saving (document);
  return TRUE;
}

const DrvFuzzTarget drv_fuzz_targets[] = {
  { "text", run_text }, /* delimited text, HTML and the clipboard */
  { "xlsx", run_xlsx },
  { "ods", run_file }, /* and Excel 2003's XML */
  { "xls", run_file },
  { "dates", run_dates },            /* and numbers */
  { "expressions", run_expression }, /* and, over several lines, equations */
  { "projects", run_project },
  { NULL },
};
