#include "cli/drv-cli.h"

#include <stdio.h>

#include "core/drv-json.h"
#include "drv-locale.h"
#include "import/drv-import.h"
#include "project/drv-document.h"
#include "project/drv-files.h"

#define OPTION_JSON                                                                                \
  {                                                                                                \
    "json", DRV_OPTION_FLAG, NULL, N_ ("Print JSON instead of a summary")                          \
  }
#define OPTION_OUTPUTS                                                                             \
  OPTION_JSON, { "xlsx", DRV_OPTION_TEXT, NULL, N_ ("Write a workbook to this file") },            \
      { "charts", DRV_OPTION_TEXT, NULL, N_ ("Write the charts into this folder") },               \
      { "chart-format", DRV_OPTION_CHOICE,       NULL, N_ ("The charts’ file format"),             \
        "png",          .choices = chart_formats },                                                \
  {                                                                                                \
    "save", DRV_OPTION_TEXT, NULL, N_ ("Save a project to this file")                              \
  }

static const DrvChoice chart_formats[] = { { "png", "PNG" },
                                           { "svg", "SVG" },
                                           { "pdf", "PDF" },
                                           { NULL } };
static const DrvOption inspect_options[] = { OPTION_JSON, { NULL } };
static const DrvOption fit_options[] = { OPTION_OUTPUTS, { NULL } };
static const DrvOption run_options[] = {
  { "data", DRV_OPTION_TEXT, NULL, N_ ("Use the data in this file instead of the saved data") },
  OPTION_OUTPUTS,
  { NULL },
};

/* One command line, parsed. */
typedef struct {
  const char *path;
  DrvSpec *flags; /* the command's own */
  DrvSpec *reading;
  DrvSpec *spec; /* for `fit` */
} Request;

typedef struct {
  DrvModel flags;
  gboolean (*perform) (const Request *request, GError **error);
} Command;

static DrvImport *
read_data (const char *path, const DrvSpec *reading, GError **error)
{
  DrvImport *import = drv_import_file (path, reading, NULL, error);

  for (int i = 0; import != NULL && import->warnings[i] != NULL; i++) {
    g_printerr (_ ("Warning: %s"), import->warnings[i]);
    g_printerr ("\n");
  }
  return import;
}

static void
print_import_json (const DrvImport *import)
{
  const DrvDataset *data = import->dataset;
  g_autoptr (GString) out = g_string_new ("{");

  drv_json_append_key (out, "frequency");
  drv_json_append_string (out, drv_frequency_get_name (data->frequency));
  drv_json_append_key (out, "dates");
  drv_json_append_dates (out, data->frequency, data->ticks, data->n_rows);
  drv_json_append_key (out, "series");
  g_string_append_c (out, '{');
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++) {
    drv_json_append_key (out, drv_dataset_get_variable (data, i)->name);
    drv_json_append_numbers (out, drv_dataset_get_variable (data, i)->values, data->n_rows);
  }
  g_string_append_c (out, '}');
  drv_json_append_key (out, "warnings");
  drv_json_append_strings (out, (const char *const *) import->warnings);
  puts (g_string_append_c (out, '}')->str);
}

static gboolean
inspect (const Request *request, GError **error)
{
  g_autoptr (DrvImport) import = read_data (request->path, request->reading, error);

  if (import == NULL)
    return FALSE;
  if (drv_spec_get_flag (request->flags, "json")) {
    print_import_json (import);
    return TRUE;
  }

  const DrvDataset *data = import->dataset;
  g_print ("%s\n", import->description);
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (data, i);
    int present = 0;

    for (int t = 0; t < data->n_rows; t++)
      present += !isnan (variable->values[t]);
    g_print ("  ");
    g_print (_ ("%s: %d of %d values"), variable->name, present, data->n_rows);
    g_print ("\n");
  }
  return TRUE;
}

static gboolean
write_files (const Request *request,
             const DrvDocument *document,
             GPtrArray *results,
             GError **error)
{
  const char *save = drv_spec_get (request->flags, "save");

  return save == NULL || drv_document_save (document, save, error);
}

/* JSON goes out as UTF-8 bytes, whatever the locale. */
static void
print_results (const Request *request, GPtrArray *results)
{
  gboolean json = drv_spec_get_flag (request->flags, "json");
  gboolean listed = json && request->spec == NULL;

  if (listed)
    puts ("{\"analyses\": [");
  for (guint i = 0; i < results->len; i++) {
    g_autofree char *text =
        json ? drv_result_to_json (results->pdata[i]) : drv_cli_summarise (results->pdata[i]);

    if (i > 0)
      puts (json ? "," : "");
    if (json)
      puts (text);
    else
      g_print ("%s", text);
  }
  if (listed)
    puts ("]}");
}

static gboolean
analyse (const Request *request, const DrvDocument *document, GError **error)
{
  g_autoptr (GPtrArray) results =
      g_ptr_array_new_with_free_func ((GDestroyNotify) drv_result_unref);

  for (guint i = 0; i < document->analyses->len; i++) {
    const DrvAnalysis *analysis = document->analyses->pdata[i];
    DrvResult *result = drv_fit (analysis->spec, document->dataset, NULL, error);
    g_autofree char *title = drv_analysis_dup_title (analysis);

    if (result == NULL && request->spec == NULL)
      g_prefix_error (error, "%s: ", title);
    if (result == NULL)
      return FALSE;
    g_ptr_array_add (results, result);
  }
  if (!write_files (request, document, results, error))
    return FALSE;
  print_results (request, results);
  return TRUE;
}

static gboolean
fit (const Request *request, GError **error)
{
  g_autoptr (DrvImport) import = read_data (request->path, request->reading, error);

  if (import == NULL)
    return FALSE;

  g_autofree char *source = g_canonicalize_filename (request->path, NULL);
  g_autoptr (DrvDocument) document = drv_document_new (import->dataset, source, request->reading);

  drv_document_add_analysis (document, NULL, request->spec);
  return analyse (request, document, error);
}

static gboolean
run (const Request *request, GError **error)
{
  g_autoptr (DrvDocument) document = drv_document_load (request->path, error);
  const char *newer = drv_spec_get (request->flags, "data");

  if (document == NULL)
    return FALSE;
  if (newer != NULL) {
    for (const DrvOption *option = drv_import_model.options; option->name != NULL; option++)
      if (drv_spec_is_set (request->reading, option->name))
        drv_spec_set_list (document->reading, option->name,
                           drv_spec_get_list (request->reading, option->name), NULL);

    g_autoptr (DrvImport) import = read_data (newer, document->reading, error);
    if (import == NULL || !drv_document_replace_data (document, import->dataset, error))
      return FALSE;
    g_free (document->source);
    document->source = g_canonicalize_filename (newer, NULL);
  }
  return analyse (request, document, error);
}

static const Command commands[] = {
  { { "inspect", .options = inspect_options }, inspect },
  { { "fit", .options = fit_options }, fit },
  { { "run", .options = run_options }, run },
};

static void
print_help (const Command *command, const DrvModel *model)
{
  if (model != NULL) {
    g_print ("%s. %s\n", _ (model->label), _ (model->summary));
    drv_cli_print_options (_ ("Options:"), model);
  } else {
    drv_cli_print_overview ();
  }
  if (command == NULL)
    return;
  drv_cli_print_options (_ ("Output:"), &command->flags);
  drv_cli_print_options (_ ("Reading the data:"), &drv_import_model);
}

static gboolean
misused (GError **error, const char *message)
{
  g_set_error_literal (error, DRV_ERROR, DRV_ERROR_UNKNOWN, message);
  return FALSE;
}

static gboolean
dispatch (char **words, GError **error)
{
  gboolean help = g_strv_contains ((const char *const *) words, "--help") ||
                  g_strv_contains ((const char *const *) words, "-h") ||
                  g_strcmp0 (*words, "help") == 0;
  const Command *command = NULL;
  g_autoptr (DrvSpec) spec = NULL;

  if (g_strcmp0 (*words, "--version") == 0)
    return puts ("deriva " DRV_VERSION) >= 0;
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    if (g_strcmp0 (*words, commands[i].flags.name) == 0)
      command = &commands[i];
  if (command != NULL && command->perform == fit && words[1] != NULL && *words[1] != '-') {
    spec = drv_spec_new (*++words, error);
    if (spec == NULL)
      return FALSE;
  }
  if (help) {
    print_help (command, spec ? drv_spec_get_model (spec) : NULL);
    return TRUE;
  }
  if (command == NULL)
    return misused (error, _ ("The command must be inspect, fit or run."));
  if (command->perform == fit && spec == NULL)
    return misused (error, _ ("Name a model to fit."));

  g_autoptr (DrvSpec) flags = drv_spec_new_for_model (&command->flags);
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (GPtrArray) paths = g_ptr_array_new ();
  DrvSpec *const specs[] = { spec, flags, reading, NULL };

  if (!drv_cli_parse (words + 1, specs + (spec == NULL), paths, error))
    return FALSE;
  if (paths->len != 1)
    return misused (error, _ ("Name one file to read."));
  return command->perform (&(Request){ paths->pdata[0], flags, reading, spec }, error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  drv_locale_init ();
  if (dispatch (argv + MIN (argc, 1), &error) && (fflush (stdout) != 0 || ferror (stdout)))
    drv_set_error (&error, NULL, _ ("The output could not be written."));
  if (error == NULL)
    return DRV_EXIT_DONE;

  g_autofree char *message = g_utf8_make_valid (error->message, -1);
  g_printerr ("deriva-cli: %s\n", message);
  if (!g_error_matches (error, DRV_ERROR, DRV_ERROR_UNKNOWN))
    return DRV_EXIT_REFUSED;
  g_printerr ("%s\n", _ ("See deriva-cli --help."));
  return DRV_EXIT_USAGE;
}
