/* The targets as libFuzzer wants them. */
#include <stdlib.h>

#include "drv-fuzz.h"

int LLVMFuzzerInitialize (int *argc, char ***argv);
int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

static const DrvFuzzTarget *
get_target (void)
{
  for (const DrvFuzzTarget *target = drv_fuzz_targets; target->name != NULL; target++)
    if (g_strcmp0 (target->name, g_getenv ("DERIVA_FUZZ_TARGET")) == 0)
      return target;
  g_error ("DERIVA_FUZZ_TARGET does not name a target");
}

/* libFuzzer saves the input on abort (), but not on the trap of a fatal log message. libgsf reads
 * a ZIP member whose time is impossible correctly, but then frees a date that it never made. */
static void
fail_on_message (const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
  if (g_str_has_prefix (message, "g_date_time_unref:"))
    return;
  g_log_default_handler (domain, level, message, NULL);
  abort ();
}

int
LLVMFuzzerInitialize (int *argc, char ***argv)
{
  static const char *const domains[] = { G_LOG_DOMAIN, "GLib", "GLib-GObject", "Json" };
  const char *corpus = g_getenv ("DERIVA_FUZZ_CORPUS");
  g_autoptr (GPtrArray) seeds = drv_fuzz_list_seeds (get_target ()->name, ".");

  for (gsize i = 0; i < G_N_ELEMENTS (domains); i++)
    g_log_set_handler (domains[i],
                       G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING | G_LOG_LEVEL_ERROR |
                           G_LOG_FLAG_FATAL,
                       fail_on_message, NULL);
  for (guint i = 0; corpus != NULL && i < seeds->len; i++) {
    g_autofree char *path = g_strdup_printf ("%s/seed-%u", corpus, i);

    g_file_set_contents_full (path, g_bytes_get_data (seeds->pdata[i], NULL),
                              (gssize) g_bytes_get_size (seeds->pdata[i]), G_FILE_SET_CONTENTS_NONE,
                              0644, NULL);
  }
  return 0;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  g_autoptr (GBytes) input = g_bytes_new (data, size);

  get_target ()->run (input);
  return 0;
}
