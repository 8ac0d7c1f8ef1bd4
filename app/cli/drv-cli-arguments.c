#include <string.h>

#include "cli/drv-cli.h"

#define MAX_EQUATION_BYTES (1 << 20)

static gboolean
add_from_file (DrvSpec *spec, const char *option, const char *path, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_commandline_arg (path);
  g_autoptr (GFileInputStream) stream = g_file_read (file, NULL, error);
  g_autofree char *text = g_malloc0 (MAX_EQUATION_BYTES + 1);
  gsize length = 0;

  if (stream == NULL || !g_input_stream_read_all (G_INPUT_STREAM (stream), text, MAX_EQUATION_BYTES,
                                                  &length, NULL, error))
    return FALSE;
  if (length == MAX_EQUATION_BYTES || strlen (text) != length)
    return drv_fail (error, option, _ ("“%s” is not a short file of UTF-8 text."), path);
  return drv_spec_add (spec, option, text + (g_str_has_prefix (text, "\xef\xbb\xbf") ? 3 : 0),
                       error);
}

static gboolean
parse_flag (char ***words, DrvSpec *const *specs, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (**words + 2, "=", 2);
  const char *name = parts[0], *value = parts[1];
  const DrvOption *option = NULL;

  while (*specs != NULL && !(option = drv_model_find_option (drv_spec_get_model (*specs), name)))
    specs++;
  if (option == NULL) {
    g_set_error (error, DRV_ERROR, DRV_ERROR_UNKNOWN, _ ("Unknown flag --%s."), name);
    return FALSE;
  }
  if (value == NULL && option->type == DRV_OPTION_FLAG)
    value = "true";
  else if (value == NULL && (*words)[1] != NULL)
    value = *++*words;
  if (value == NULL)
    return drv_fail (error, name, _ ("%s needs a value."), **words);
  if (option->type == DRV_OPTION_SERIES && !(option->flags & DRV_OPTION_REPEATS) &&
      drv_spec_is_set (*specs, name))
    return drv_fail (error, name, _ ("%s takes one value only."), name);
  if (option->type == DRV_OPTION_EQUATIONS)
    return add_from_file (*specs, name, value, error);
  return drv_spec_add (*specs, name, value, error);
}

gboolean
drv_cli_parse (char **words, DrvSpec *const *specs, GPtrArray *positional, GError **error)
{
  gboolean flags_ended = FALSE;

  for (; *words != NULL; words++) {
    if (flags_ended || **words != '-') {
      g_ptr_array_add (positional, *words);
    } else if (g_str_equal (*words, "--")) {
      flags_ended = TRUE;
    } else if ((*words)[1] != '-') {
      g_set_error (error, DRV_ERROR, DRV_ERROR_UNKNOWN, _ ("Unknown flag %s."), *words);
      return FALSE;
    } else if (!parse_flag (&words, specs, error)) {
      return FALSE;
    }
  }
  return TRUE;
}
