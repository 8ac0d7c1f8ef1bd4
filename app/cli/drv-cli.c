#include "cli/drv-cli.h"

#include <stdio.h>

#include "chart/drv-plot-export.h"
#include "core/drv-json.h"
#include "drv-locale.h"
#include "import/drv-import.h"
#include "project/drv-document.h"
#include "project/drv-files.h"
#include "report/drv-pdf.h"
#include "report/drv-workbook.h"

/* clang-format off */
#define OPTION_JSON { "json", DRV_OPTION_FLAG, NULL, N_("Print JSON instead of a summary") }
#define OPTION_OUTPUTS \
  OPTION_JSON, \
  { "xlsx", DRV_OPTION_TEXT, NULL, N_("Write a workbook to this file") }, \
  { "pdf", DRV_OPTION_TEXT, NULL, N_("Write a PDF report to this file") }, \
  { "charts", DRV_OPTION_TEXT, NULL, N_("Write the charts into this folder") }, \
  { "chart-format", DRV_OPTION_CHOICE, NULL, N_("The charts’ file format"), "png", \
    .choices = chart_formats }, \
  { "save", DRV_OPTION_TEXT, NULL, N_("Save a project to this file") }
/* clang-format on */

static const DrvChoice chart_formats[] = { { "png", "PNG" },
                                           { "svg", "SVG" },
                                           { "pdf", "PDF" },
                                           { NULL } };
static const DrvOption inspect_options[] = { OPTION_JSON, { NULL } };
static const DrvOption fit_options[] = {
  { "each", DRV_OPTION_FLAG, NULL,
    N_ ("Fit each --y in turn, or with no --y every column that is not a regressor") },
  OPTION_OUTPUTS,
  { NULL },
};
static const DrvOption run_options[] = {
  { "compare", DRV_OPTION_FLAG, NULL,
    N_ ("Compare the analyses, and try their forecasts from earlier dates") },
  { "data", DRV_OPTION_TEXT, NULL, N_ ("Use the data in this file instead of the saved data") },
  OPTION_OUTPUTS,
  { NULL },
};

static const DrvOption batch_options[] = { { "y", DRV_OPTION_SERIES, .flags = DRV_OPTION_REPEATS },
                                           { NULL } };
static const DrvModel batch_flags = { "each", .options = batch_options };

/* One command line, parsed. */
typedef struct {
  const char *path;
  DrvSpec *flags; /* the command's own */
  DrvSpec *reading;
  DrvSpec *spec;  /* for `fit` */
  DrvSpec *batch; /* with --each, it takes the --y */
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
write_files (const Request *request, const DrvBundle *bundle, GError **error)
{
  const char *save = drv_spec_get (request->flags, "save");
  const char *workbook = drv_spec_get (request->flags, "xlsx");
  const char *folder = drv_spec_get (request->flags, "charts");
  const char *report = drv_spec_get (request->flags, "pdf");
  g_autofree char *title = g_filename_display_basename (request->path);

  if (drv_files_are_same (workbook, request->path) || drv_files_are_same (report, request->path))
    return drv_fail (error, NULL, _ ("“%s” is the data file, and will not be overwritten."),
                     request->path);
  if (report != NULL && !drv_pdf_write (bundle, title, report, NULL, error))
    return FALSE;
  for (int i = 0; i < bundle->count && folder != NULL; i++) {
    g_autofree char *prefix = bundle->count > 1 ? g_strdup_printf ("%d-", i + 1) : g_strdup ("");
    const DrvResult *result = bundle->outcomes[i].result;

    if (result != NULL && !drv_charts_save (result, folder, prefix,
                                            drv_spec_get (request->flags, "chart-format"), error))
      return FALSE;
  }
  return (workbook == NULL || drv_workbook_write (bundle, workbook, NULL, error)) &&
         (save == NULL || drv_document_save (bundle->document, save, error));
}

/* In a list, each result's object opens with the analysis's name, and one that failed has only its
 * reason. JSON goes out as UTF-8 bytes, whatever the locale. */
static void
print_json_list (const DrvBundle *bundle)
{
  puts ("{\"analyses\": [");
  for (int i = 0; i < bundle->count; i++) {
    const DrvAnalysis *analysis = drv_bundle_get_analysis (bundle, i);
    const DrvOutcome *outcome = &bundle->outcomes[i];
    g_autofree char *json = outcome->result ? drv_result_to_json (outcome->result) : NULL;
    g_autoptr (GString) out = g_string_new ("{");

    if (analysis->name != NULL) {
      drv_json_append_key (out, "name");
      drv_json_append_string (out, analysis->name);
      g_string_append (out, ", ");
    }
    if (outcome->error != NULL) {
      g_string_append (out, "\"error\": ");
      drv_json_append_string (out, outcome->error->message);
    }
    printf ("%s%s%s\n", out->str, json ? json + 1 : "}", i + 1 < bundle->count ? "," : "");
  }

  g_autofree char *comparison = bundle->comparison ? drv_result_to_json (bundle->comparison) : NULL;
  printf ("]%s%s}\n", comparison ? ",\n \"comparison\": " : "", comparison ? comparison : "");
}

static void
print_results (const Request *request, const DrvBundle *bundle)
{
  gboolean json = drv_spec_get_flag (request->flags, "json");

  if (json && (request->spec == NULL || request->batch != NULL)) {
    print_json_list (bundle);
    return;
  }
  for (int i = 0; i <= bundle->count; i++) {
    const DrvResult *result = i < bundle->count ? bundle->outcomes[i].result : bundle->comparison;
    g_autofree char *text = !result ? NULL
                            : json  ? drv_result_to_json (result)
                                    : drv_cli_summarise (result);

    if (text != NULL && json)
      puts (text);
    else if (text != NULL)
      g_print ("%s%s", i > 0 ? "\n" : "", text);
  }
}

/* A script reads the JSON, not stderr. */
static void
pass_on_warnings (const DrvImport *import, DrvBundle *bundle)
{
  for (int i = 0; i < bundle->count; i++)
    for (int k = 0; import->warnings[k] != NULL && bundle->outcomes[i].result != NULL; k++)
      drv_result_add_note (bundle->outcomes[i].result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS, "%s",
                           import->warnings[k]);
}

/* A batch goes on past a series that fails, unless they all do. */
static gboolean
analyse (const Request *request, DrvBundle *bundle, const DrvImport *import, GError **error)
{
  int n_failed = 0;

  drv_bundle_fit (bundle, NULL, NULL);
  for (int i = 0; i < bundle->count; i++) {
    const GError *failure = bundle->outcomes[i].error;
    g_autofree char *title = drv_analysis_dup_title (drv_bundle_get_analysis (bundle, i));

    if (failure == NULL)
      continue;
    if (request->batch == NULL && request->spec != NULL)
      return drv_fail (error, NULL, "%s", failure->message);
    if (request->batch == NULL || ++n_failed == bundle->count)
      return drv_fail (error, NULL, "%s: %s", title, failure->message);
    g_printerr ("deriva-cli: %s: %s\n", title, failure->message);
  }
  if (import != NULL && drv_spec_get_flag (request->flags, "json"))
    pass_on_warnings (import, bundle);
  if (drv_spec_get_flag (request->flags, "compare"))
    drv_bundle_compare (bundle, FALSE, NULL, NULL);
  if (!write_files (request, bundle, error))
    return FALSE;
  print_results (request, bundle);
  return TRUE;
}

static DrvBundle *
bundle_each (const Request *request, const DrvDocument *document, GError **error)
{
  if (!drv_model_takes_one_series (drv_spec_get_model (request->spec))) {
    drv_set_error (error, NULL,
                   _ ("Only a model of one series can be fitted to each series in turn."));
    return NULL;
  }

  g_auto (GStrv) all = drv_bundle_list_candidates (document->dataset, request->spec);
  return drv_bundle_new_for_each (document, request->spec,
                                  drv_spec_is_set (request->batch, "y")
                                      ? drv_spec_get_list (request->batch, "y")
                                      : (const char *const *) all);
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

  g_autoptr (DrvBundle) bundle = request->batch ? bundle_each (request, document, error)
                                                : drv_bundle_new (g_steal_pointer (&document));
  return bundle != NULL && analyse (request, bundle, import, error);
}

static gboolean
run (const Request *request, GError **error)
{
  g_autoptr (DrvDocument) document = drv_document_load (request->path, error);
  g_autoptr (DrvImport) import = NULL;
  const char *newer = drv_spec_get (request->flags, "data");

  if (document == NULL)
    return FALSE;
  if (newer != NULL) {
    for (const DrvOption *option = drv_import_model.options; option->name != NULL; option++)
      if (drv_spec_is_set (request->reading, option->name))
        drv_spec_set_list (document->reading, option->name,
                           drv_spec_get_list (request->reading, option->name), NULL);

    import = read_data (newer, document->reading, error);
    if (import == NULL || !drv_document_replace_data (document, import->dataset, error))
      return FALSE;
    g_free (document->source);
    document->source = g_canonicalize_filename (newer, NULL);
  }

  g_autoptr (DrvBundle) bundle = drv_bundle_new (g_steal_pointer (&document));
  return analyse (request, bundle, import, error);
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
    g_autoptr (GString) out = g_string_new (NULL);

    g_string_printf (out, "deriva-cli fit %s DATA [OPTIONS]\n\n%s. ", model->name,
                     _ (model->label));
    drv_cli_append_wrapped (out, _ (model->summary), 0);
    g_print ("%s", out->str);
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
  words += g_strcmp0 (*words, "help") == 0;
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
  g_autoptr (DrvSpec) batch = spec && g_strv_contains ((const char *const *) words, "--each")
                                  ? drv_spec_new_for_model (&batch_flags)
                                  : NULL;
  DrvSpec *const specs[] = { batch, spec, flags, reading, NULL };

  if (!drv_cli_parse (words + 1, specs + (batch == NULL) + (spec == NULL), paths, error))
    return FALSE;
  if (paths->len != 1)
    return misused (error, _ ("Name one file to read."));
  return command->perform (&(Request){ paths->pdata[0], flags, reading, spec, batch }, error);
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
