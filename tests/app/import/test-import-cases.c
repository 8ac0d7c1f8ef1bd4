/* Each file of tests/imports against the reading that is written beside it. */
#include <json-glib/json-glib.h>

#include "drv-import-test.h"

#define SUFFIX ".expect.json"

static void
check_mentions (JsonObject *expected, const char *member, const char *message)
{
  JsonArray *texts = json_object_get_array_member (expected, member);

  for (guint i = 0; i < json_array_get_length (texts); i++)
    drv_assert_contains (message, json_array_get_string_element (texts, i));
}

static void
check_values (const DrvDataset *data, int index, JsonArray *values)
{
  const double *got = drv_dataset_get_variable (data, index)->values;

  g_assert_cmpint (data->n_rows, ==, json_array_get_length (values));
  for (int t = 0; t < data->n_rows; t++) {
    if (json_array_get_null_element (values, t))
      g_assert_true (isnan (got[t]));
    else
      drv_assert_near (got[t], json_array_get_double_element (values, t), 1e-12 * fabs (got[t]));
  }
}

static void
check_dataset (const DrvDataset *data, JsonObject *expected)
{
  JsonArray *dates = json_object_get_array_member (expected, "dates");
  int n = drv_dataset_get_n_variables (data);

  g_assert_cmpstr (drv_frequency_get_name (data->frequency), ==,
                   json_object_get_string_member (expected, "frequency"));
  g_assert_cmpint (data->n_rows, ==, json_array_get_length (dates));
  for (int t = 0; t < data->n_rows; t++) {
    DrvLabel date = drv_date_format (data->frequency, data->ticks[t]);

    g_assert_cmpstr (date.text, ==, json_array_get_string_element (dates, t));
  }

  if (json_object_has_member (expected, "columns")) {
    JsonArray *columns = json_object_get_array_member (expected, "columns");

    g_assert_cmpint (n, ==, json_array_get_length (columns));
    for (int j = 0; j < n; j++)
      check_values (data, j, json_array_get_array_element (columns, j));
    return;
  }

  JsonObject *series = json_object_get_object_member (expected, "series");
  g_autoptr (GList) names = json_object_get_members (series);

  g_assert_cmpint (n, ==, json_object_get_size (series));
  for (int j = 0; j < n; j++) {
    g_assert_cmpstr (drv_dataset_get_variable (data, j)->name, ==, g_list_nth_data (names, j));
    check_values (data, j, json_object_get_array_member (series, g_list_nth_data (names, j)));
  }
}

static void
check_file (const char *path, JsonObject *expected)
{
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (GError) error = NULL;

  if (json_object_has_member (expected, "args")) {
    JsonArray *flag = json_object_get_array_member (expected, "args");

    g_assert_true (drv_spec_set (reading, json_array_get_string_element (flag, 0) + strlen ("--"),
                                 json_array_get_string_element (flag, 1), NULL));
  }

  g_autoptr (DrvImport) import = drv_import_file (path, reading, NULL, &error);
  if (json_object_has_member (expected, "refuse")) {
    g_assert_null (import);
    check_mentions (expected, "refuse", error->message);
    return;
  }
  g_assert_no_error (error);
  g_assert_false (import->ambiguous);
  check_dataset (import->dataset, expected);

  g_autofree char *warnings = g_strjoinv (" ", import->warnings);
  if (json_object_has_member (expected, "warns"))
    check_mentions (expected, "warns", warnings);
}

static void
test_file (gconstpointer data)
{
  const char *path = data;
  g_autofree char *answer =
      g_strdup_printf ("%.*s" SUFFIX, (int) (strrchr (path, '.') - path), path);
  g_autoptr (JsonParser) parser = json_parser_new ();

  g_assert_true (json_parser_load_from_file (parser, answer, NULL));
  check_file (path, json_node_get_object (json_parser_get_root (parser)));
  if (drv_test_use_decimal_comma ())
    check_file (path, json_node_get_object (json_parser_get_root (parser)));
  drv_test_use_decimal_point ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "tests", "imports", NULL);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  g_assert_nonnull (listing);
  for (const char *name; (name = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *test = g_strconcat ("/import/cases/", name, NULL);

    if (!g_str_has_suffix (name, SUFFIX))
      g_test_add_data_func_full (test, g_build_filename (folder, name, NULL), test_file, g_free);
  }
  return g_test_run ();
}
