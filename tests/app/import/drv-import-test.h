/* Readings as one line of text, so that a test can state all of one. */
#pragma once

#include "import/drv-import.h"
#include "support/drv-test.h"

static inline gboolean
drv_test_is_ours (const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
  return domain == NULL || !g_str_has_prefix (domain, "libgsf");
}

/* `options` may be NULL, or such as "decimal=comma layout=down". */
static inline DrvImport *
drv_test_import (GBytes *bytes, const char *options, GError **error)
{
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);
  g_auto (GStrv) settings = g_strsplit (options ? options : "", " ", -1);

  /* libgsf warns of damaged files, and in tests every warning is fatal. */
  g_test_log_set_fatal_handler (drv_test_is_ours, NULL);
  for (GStrv setting = settings; *setting != NULL; setting++) {
    g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);

    g_assert_true (drv_spec_set (reading, parts[0], parts[1], NULL));
  }
  return drv_import_bytes (bytes, "test", reading, NULL, error);
}

/* "monthly 2020-01 | a: 1 . 3 | b: 4 5 6", with " ?" at the end if the reading is ambiguous. */
static inline char *
drv_test_summarise (const DrvImport *import)
{
  const DrvDataset *data = import->dataset;
  GString *text = g_string_new (drv_frequency_get_name (data->frequency));

  g_string_append_printf (text, " %s", drv_date_format (data->frequency, data->ticks[0]).text);
  for (int j = 0; j < drv_dataset_get_n_variables (data); j++) {
    const DrvVariable *series = drv_dataset_get_variable (data, j);

    g_string_append_printf (text, " | %s:", series->name);
    for (int t = 0; t < data->n_rows; t++)
      g_string_append_printf (
          text, " %s",
          isnan (series->values[t]) ? "." : drv_number_to_text (series->values[t]).text);
  }
  return g_string_free (g_string_append (text, import->ambiguous ? " ?" : ""), FALSE);
}

/* With `reading` NULL the file must be refused, and `mention` is part of the reason. Otherwise
 * `mention` is part of a warning, or NULL if there must be none. */
static inline void
drv_test_check_reading (GBytes *bytes,
                        const char *options,
                        const char *reading,
                        const char *mention)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvImport) import = drv_test_import (bytes, options, &error);
  g_autofree char *got = import ? drv_test_summarise (import) : NULL;
  g_autofree char *said = import ? g_strjoinv (" ", import->warnings) : g_strdup (error->message);

  if (g_strcmp0 (got, reading) != 0 || (mention ? strstr (said, mention) == NULL : *said != '\0'))
    g_test_fail_printf ("got “%s”, saying “%s”", got ? got : "a refusal", said);
}
