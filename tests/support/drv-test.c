#include "support/drv-test.h"

#include <glib/gstdio.h>
#include <locale.h>

#include "import/drv-import.h"

void
drv_test_check_near (const char *where, const char *what, double got, double want, double tolerance)
{
  if (!(fabs (got - want) <= tolerance))
    g_error ("%s: %s is %.12g, not %.12g ± %g", where, what, got, want, tolerance);
}

void
drv_test_check_contains (const char *where, const char *text, const char *part)
{
  if (text == NULL || strstr (text, part) == NULL)
    g_error ("%s: “%s” lacks “%s”", where, text ? text : "(null)", part);
}

DrvDataset *
drv_test_load (const char *name)
{
  g_autofree char *file = g_strconcat (name, ".csv", NULL);
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "resources", "data", file, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvImport) import = drv_import_file (path, NULL, NULL, &error);

  g_assert_no_error (error);
  return drv_dataset_ref (import->dataset);
}

DrvDataset *
drv_test_dataset_new (DrvFrequency frequency, int n, ...)
{
  int first = frequency == DRV_FREQUENCY_UNDATED ? 1 : drv_date_from_ymd (frequency, 1900, 1, 1);
  DrvDataset *dataset =
      drv_dataset_new (frequency, drv_date_format (frequency, first).text, n, NULL);
  va_list args;

  va_start (args, n);
  for (const char *name = va_arg (args, const char *); name; name = va_arg (args, const char *))
    g_assert_true (drv_dataset_add_series (dataset, name, va_arg (args, const double *), NULL));
  va_end (args);
  return dataset;
}

static DrvResult *
try_fit (const DrvDataset *dataset, const char *command, GError **error)
{
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, error);

  return spec ? drv_fit (spec, dataset, NULL, error) : NULL;
}

DrvResult *
drv_test_fit (const DrvDataset *dataset, const char *command, ...)
{
  g_autoptr (GError) error = NULL;
  va_list args;

  va_start (args, command);
  g_autofree char *full = g_strdup_vprintf (command, args);
  va_end (args);

  DrvResult *result = try_fit (dataset, full, &error);
  if (result == NULL)
    g_error ("“%s” was refused: %s", full, error->message);
  return result;
}

void
drv_test_refuse (const DrvDataset *dataset, const char *command, const char *part)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvResult) result = try_fit (dataset, command, &error);

  if (result != NULL)
    g_error ("“%s” was not refused", command);
  drv_test_check_contains (command, error->message, part);
}

const double *
drv_test_series (const DrvResult *result, const char *name)
{
  const double *values = drv_result_get_series (result, name, NULL);

  if (values == NULL)
    g_error ("There is no series “%s”", name);
  return values;
}

const double *
drv_test_column (const DrvResult *result, const char *table, const char *column)
{
  const double *values = drv_result_get_column (result, table, column, NULL);

  if (values == NULL)
    g_error ("There is no column “%s” in a table “%s”", column, table);
  return values;
}

gboolean
drv_test_has_note (const DrvResult *result, const char *part)
{
  for (guint i = 0; i < result->notes->len; i++)
    if (strstr (((DrvNote *) result->notes->pdata[i])->text, part) != NULL)
      return TRUE;
  return FALSE;
}

int
drv_test_run_cli (const char *const *arguments, char **out, char **err)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree char *program = g_test_build_filename (G_TEST_BUILT, "app", "deriva-cli", NULL);
  g_autofree char *unwanted_out = NULL, *unwanted_err = NULL;
  g_autoptr (GError) error = NULL;
  int status;

  g_strv_builder_add (builder, program);
  g_strv_builder_addv (builder, (const char **) arguments);

  g_auto (GStrv) argv = g_strv_builder_end (builder);
  g_spawn_sync (NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, out ? out : &unwanted_out,
                err ? err : &unwanted_err, &status, &error);
  g_assert_no_error (error);

  const char *complaints = err ? *err : unwanted_err;
  if (strstr (complaints, "Sanitizer") || strstr (complaints, "runtime error") ||
      strstr (complaints, "-CRITICAL") || strstr (complaints, "-WARNING"))
    g_error ("%s", complaints);
  if (g_spawn_check_wait_status (status, &error))
    return 0;
  g_assert_true (error->domain == G_SPAWN_EXIT_ERROR);
  return error->code;
}

gboolean
drv_test_use_decimal_comma (void)
{
  if (setlocale (LC_NUMERIC, "pt_BR.UTF-8") == NULL) {
    g_test_skip ("No pt_BR locale");
    return FALSE;
  }
  g_assert_cmpstr (localeconv ()->decimal_point, ==, ",");
  return TRUE;
}

void
drv_test_use_decimal_point (void)
{
  setlocale (LC_NUMERIC, "C");
}

static char *scratch_folder;

static void
remove_tree (const char *path)
{
  g_autoptr (GDir) folder =
      g_file_test (path, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open (path, 0, NULL);

  for (const char *name; folder != NULL && (name = g_dir_read_name (folder)) != NULL;) {
    g_autofree char *child = g_build_filename (path, name, NULL);

    remove_tree (child);
  }
  g_remove (path);
}

static void
remove_scratch (void)
{
  remove_tree (scratch_folder);
}

const char *
drv_test_scratch (const char *name)
{
  if (scratch_folder == NULL) {
    scratch_folder = g_dir_make_tmp ("deriva-test-XXXXXX", NULL);
    g_assert_nonnull (scratch_folder);
    atexit (remove_scratch);
  }

  g_autofree char *path = g_build_filename (scratch_folder, name, NULL);
  return g_intern_string (path);
}
