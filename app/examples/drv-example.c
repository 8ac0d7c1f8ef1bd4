#include "drv-data-resources.h"
#include "examples/drv-examples.h"
#include "import/drv-import.h"

DrvSpec *
drv_spec_parse_command (const char *command, GError **error)
{
  g_auto (GStrv) words = NULL;
  g_autoptr (DrvSpec) spec =
      g_shell_parse_argv (command, NULL, &words, error) ? drv_spec_new (words[0], error) : NULL;

  if (spec == NULL)
    return NULL;
  for (char **word = words + 1; *word != NULL; word++) {
    const char *name = *word + strspn (*word, "-");
    const DrvOption *option = drv_model_find_option (drv_spec_get_model (spec), name);
    gboolean bare = option == NULL || option->type == DRV_OPTION_FLAG || word[1] == NULL;

    if (!drv_spec_add (spec, name, bare ? "true" : *++word, error))
      return NULL;
  }
  return g_steal_pointer (&spec);
}

DrvDocument *
drv_example_open (const DrvExample *self, GError **error)
{
  g_autofree char *path = g_strconcat ("/org/deriva/Deriva/data/", self->data, ".csv", NULL);
  g_autoptr (GBytes) bytes =
      g_resource_lookup_data (drv_data_get_resource (), path, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
  g_autoptr (DrvImport) import =
      bytes ? drv_import_bytes (bytes, self->data, NULL, NULL, error) : NULL;
  g_autoptr (DrvSpec) spec = import ? drv_spec_parse_command (self->command, error) : NULL;

  if (spec == NULL)
    return NULL;

  DrvDocument *document = drv_document_new (import->dataset, NULL, NULL);
  drv_document_add_analysis (document, NULL, spec);
  return document;
}
