#include <glib/gstdio.h>
#include <json-glib/json-glib.h>

#include "core/drv-json.h"
#include "import/drv-import.h"
#include "project/drv-document.h"
#include "project/drv-files.h"

#define MAX_NESTING 32
#define MAX_BYTES (1 << 30)

static void
append_text (GString *out, const char *key, const char *text)
{
  if (text == NULL)
    return;
  drv_json_append_key (out, key);
  drv_json_append_string (out, text);
}

static void
append_options (GString *out, const char *key, const DrvSpec *spec)
{
  drv_json_append_key (out, key);
  g_string_append_c (out, '{');
  for (const DrvOption *option = drv_spec_get_model (spec)->options; option->name != NULL;
       option++) {
    if (!drv_spec_is_set (spec, option->name))
      continue;
    drv_json_append_key (out, option->name);
    drv_json_append_strings (out, drv_spec_get_list (spec, option->name));
  }
  g_string_append_c (out, '}');
}

char *
drv_document_to_json (const DrvDocument *self)
{
  const DrvDataset *data = self->dataset;
  GString *out = g_string_new ("{");

  append_text (out, "format", "deriva");
  drv_json_append_key (out, "version");
  drv_json_append_number (out, DRV_DOCUMENT_VERSION);
  append_text (out, "source", self->source);
  append_options (out, "reading", self->reading);

  drv_json_append_key (out, "analyses");
  g_string_append_c (out, '[');
  for (guint i = 0; i < self->analyses->len; i++) {
    const DrvAnalysis *analysis = self->analyses->pdata[i];

    g_string_append (out, i ? ",\n {" : "{");
    append_text (out, "name", analysis->name);
    append_text (out, "model", drv_spec_get_model (analysis->spec)->name);
    append_options (out, "options", analysis->spec);
    g_string_append_c (out, '}');
  }
  g_string_append_c (out, ']');

  append_text (out, "frequency", drv_frequency_get_name (data->frequency));
  drv_json_append_key (out, "dates");
  drv_json_append_dates (out, data->frequency, data->ticks, data->n_rows);
  drv_json_append_key (out, "series");
  g_string_append_c (out, '[');
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (data, i);

    g_string_append (out, i ? ",\n {" : "{");
    append_text (out, "name", variable->name);
    append_text (out, "formula", variable->formula);
    if (variable->formula == NULL) {
      drv_json_append_key (out, "values");
      drv_json_append_numbers (out, variable->values, data->n_rows);
    }
    g_string_append_c (out, '}');
  }
  return g_string_free (g_string_append (out, "]}\n"), FALSE);
}

static gboolean
damaged (const char *member, GError **error)
{
  return drv_fail (error, NULL, _ ("The project is damaged: its “%s” is missing or malformed."),
                   member);
}

/* These take NULL, or a node of the wrong type, and then give NULL. */
static JsonNode *
get_member (JsonNode *node, const char *name)
{
  return node && JSON_NODE_HOLDS_OBJECT (node)
             ? json_object_get_member (json_node_get_object (node), name)
             : NULL;
}

static JsonArray *
as_array (JsonNode *node)
{
  return node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
}

static const char *
as_text (JsonNode *node)
{
  const char *text =
      node && json_node_get_value_type (node) == G_TYPE_STRING ? json_node_get_string (node) : NULL;

  return text && g_utf8_validate (text, -1, NULL) ? text : NULL;
}

static double
as_number (JsonNode *node)
{
  GType type = node ? json_node_get_value_type (node) : G_TYPE_NONE;

  return type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double (node) : NAN;
}

static gboolean
read_options (JsonNode *node, DrvSpec *spec, GError **error)
{
  if (node == NULL || !JSON_NODE_HOLDS_OBJECT (node))
    return damaged ("options", error);

  g_autoptr (GList) names = json_object_get_members (json_node_get_object (node));
  for (GList *name = names; name != NULL; name = name->next) {
    JsonArray *values = as_array (get_member (node, name->data));

    if (values == NULL || !g_utf8_validate (name->data, -1, NULL))
      return damaged ("options", error);

    guint n = json_array_get_length (values);
    g_autofree const char **texts = g_new0 (const char *, n + 1);

    for (guint i = 0; i < n; i++) {
      texts[i] = as_text (json_array_get_element (values, i));
      if (texts[i] == NULL)
        return damaged (name->data, error);
    }
    if (!drv_spec_set_list (spec, name->data, texts, error))
      return FALSE;
  }
  return TRUE;
}

static DrvDataset *
read_dates (JsonNode *root, GError **error)
{
  JsonArray *dates = as_array (get_member (root, "dates"));
  int n = dates ? (int) MIN (json_array_get_length (dates), DRV_MAX_ROWS + 1) : 0;
  g_autofree int *ticks = g_new (int, n + 1);
  DrvFrequency frequency = DRV_FREQUENCY_UNDATED;
  gboolean sound = n > 0 && n <= DRV_MAX_ROWS &&
                   drv_frequency_parse (as_text (get_member (root, "frequency")), &frequency);

  for (int t = 0; t < n && sound; t++) {
    const char *text = as_text (json_array_get_element (dates, t));

    sound = text != NULL && drv_date_parse (frequency, text, &ticks[t]) &&
            (t == 0 || (frequency == DRV_FREQUENCY_BUSINESS_DAILY
                            ? ticks[t] > ticks[t - 1]
                            : ticks[t] == drv_date_advance (frequency, ticks[t - 1], 1)));
  }
  return sound || damaged ("dates", error) ? drv_dataset_new_for_ticks (frequency, ticks, n) : NULL;
}

static gboolean
read_series (JsonNode *node, DrvDataset *dataset, GError **error)
{
  const char *name = as_text (get_member (node, "name"));
  const char *formula = as_text (get_member (node, "formula"));
  JsonArray *numbers = as_array (get_member (node, "values"));

  if (name == NULL)
    return damaged ("series", error);
  if (formula != NULL)
    return drv_dataset_add_formula (dataset, name, formula, error);
  if (numbers == NULL || json_array_get_length (numbers) != (guint) dataset->n_rows)
    return damaged (name, error);

  g_autofree double *values = drv_doubles_new (dataset->n_rows, NAN);
  for (int t = 0; t < dataset->n_rows; t++) {
    JsonNode *element = json_array_get_element (numbers, t);

    values[t] = as_number (element);
    if (!isfinite (values[t]) && !JSON_NODE_HOLDS_NULL (element))
      return damaged (name, error);
  }
  return drv_dataset_add_series (dataset, name, values, error);
}

static gboolean
read_analysis (JsonNode *node, DrvDocument *document, GError **error)
{
  const char *model = as_text (get_member (node, "model"));

  if (model == NULL)
    return damaged ("analyses", error);

  g_autoptr (DrvSpec) spec = drv_spec_new (model, error);
  if (spec == NULL || !read_options (get_member (node, "options"), spec, error))
    return FALSE;
  drv_document_add_analysis (document, as_text (get_member (node, "name")), spec);
  return TRUE;
}

/* JSON-GLib recurses without a limit, and reads an integer beyond 64 bits as another number. It
 * also takes comments and single quotes, and leaks if the text holds more than one value. */
static gboolean
is_tame (const char *text, gsize length)
{
  gboolean quoted = FALSE;
  int depth = 0, digits = 0, n_values = 0;

  for (gsize i = 0; i < length && depth <= MAX_NESTING && digits <= 18; i++) {
    n_values += depth <= 0 && !g_ascii_isspace (text[i]);
    if (!quoted && strchr ("'/#", text[i]) != NULL)
      return FALSE;
    if (quoted && text[i] == '\\')
      i++;
    else if (text[i] == '"')
      quoted = !quoted;
    else if (quoted)
      continue;
    else if (text[i] == '[' || text[i] == '{')
      depth++;
    else if (text[i] == ']' || text[i] == '}')
      depth--;
    else if (g_ascii_isdigit (text[i]))
      digits += digits >= 0;
    else
      digits = text[i] == '.' ? -1 : 0;
  }
  return depth == 0 && n_values == 1 && digits <= 18;
}

static gboolean
check_header (JsonNode *root, GError **error)
{
  double version = as_number (get_member (root, "version"));

  if (g_strcmp0 (as_text (get_member (root, "format")), "deriva") != 0)
    return drv_fail (error, NULL, _ ("This is not a Deriva project, or it is cut short."));
  if (version > DRV_DOCUMENT_VERSION)
    return drv_fail (error, NULL,
                     _ ("This project has format version %g, from a newer Deriva. This one reads "
                        "up to version %d."),
                     version, DRV_DOCUMENT_VERSION);
  if (!(version >= 1))
    return damaged ("version", error);
  if (as_array (get_member (root, "series")) == NULL)
    return damaged ("series", error);
  return as_array (get_member (root, "analyses")) != NULL || damaged ("analyses", error);
}

static DrvDocument *
read_document (JsonNode *root, GError **error)
{
  g_autoptr (DrvDataset) dataset = check_header (root, error) ? read_dates (root, error) : NULL;

  if (dataset == NULL)
    return NULL;

  JsonArray *series = as_array (get_member (root, "series"));
  JsonArray *analyses = as_array (get_member (root, "analyses"));
  g_autoptr (DrvDocument) self =
      drv_document_new (dataset, as_text (get_member (root, "source")), NULL);

  for (guint i = 0; i < json_array_get_length (series); i++)
    if (!read_series (json_array_get_element (series, i), dataset, error))
      return NULL;
  for (guint i = 0; i < json_array_get_length (analyses); i++)
    if (!read_analysis (json_array_get_element (analyses, i), self, error))
      return NULL;
  return read_options (get_member (root, "reading"), self->reading, error) ? g_steal_pointer (&self)
                                                                           : NULL;
}

DrvDocument *
drv_document_from_json (const char *text, gsize length, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  g_autoptr (GError) failure = NULL;

  if (length >= 3 && memcmp (text, "\xef\xbb\xbf", 3) == 0) {
    text += 3;
    length -= 3;
  }

  gboolean parsed = length > 0 && is_tame (text, length) &&
                    json_parser_load_from_data (parser, text, (gssize) length, NULL);
  DrvDocument *self = read_document (parsed ? json_parser_get_root (parser) : NULL, &failure);

  if (failure != NULL && g_error_matches (failure, DRV_ERROR, DRV_ERROR_UNKNOWN))
    drv_set_error (error, NULL, _ ("%s The project may come from a newer Deriva."),
                   failure->message);
  else if (failure != NULL)
    g_propagate_error (error, g_steal_pointer (&failure));
  return self;
}

gboolean
drv_document_check_target (const DrvDocument *self, const char *path, GError **error)
{
  return !drv_files_are_same (path, self->source) ||
         drv_fail (error, NULL, _ ("“%s” is the data file, and will not be overwritten."), path);
}

gboolean
drv_document_save (const DrvDocument *self, const char *path, GError **error)
{
  if (!drv_document_check_target (self, path, error))
    return FALSE;

  g_autofree char *text = drv_document_to_json (self);

  return drv_files_replace (path, text, strlen (text), error);
}

DrvDocument *
drv_document_load (const char *path, GError **error)
{
  g_autofree char *shown = g_filename_display_name (path);
  g_autofree char *text = NULL;
  GStatBuf status;
  gsize length;

  if (g_stat (path, &status) == 0 &&
      (status.st_size > MAX_BYTES || !g_file_test (path, G_FILE_TEST_IS_REGULAR))) {
    drv_set_error (error, NULL, _ ("“%s” is not an ordinary file of less than 1 GB."), shown);
    return NULL;
  }
  if (!g_file_get_contents (path, &text, &length, error))
    return NULL;

  DrvDocument *self = drv_document_from_json (text, length, error);
  if (self == NULL)
    g_prefix_error (error, "%s: ", shown);
  return self;
}

gboolean
drv_document_sniff (const char *path)
{
  if (g_str_has_suffix (path, DRV_DOCUMENT_SUFFIX))
    return TRUE;

  FILE *file = g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_fopen (path, "rb") : NULL;
  char start[64] = "";

  if (file == NULL)
    return FALSE;
  start[fread (start, 1, sizeof start - 1, file)] = '\0';
  fclose (file);
  return strstr (start, "\"format\": \"deriva\"") != NULL;
}
