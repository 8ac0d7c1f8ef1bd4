/* Holds deriva-cli to the reference cases in tests/cases, each of which names the software or
 * publication that its numbers come from. A check has a path into the JSON output (a date picks
 * that date's value of a series), and either a value with a tolerance, or a range. */
#include <json-glib/json-glib.h>

#include "support/drv-test.h"

static JsonNode *
look_up (JsonNode *output, JsonArray *path)
{
  JsonArray *dates = json_object_get_array_member (json_node_get_object (output), "dates");
  JsonNode *node = output;

  for (guint i = 0; i < json_array_get_length (path); i++) {
    JsonNode *step = json_array_get_element (path, i);
    gboolean named = json_node_get_value_type (step) == G_TYPE_STRING;
    gint64 index = named ? 0 : json_node_get_int (step);

    if (JSON_NODE_HOLDS_OBJECT (node)) {
      node = json_object_get_member (json_node_get_object (node), json_node_get_string (step));
      if (node == NULL)
        g_error ("The output has no “%s”", json_node_get_string (step));
      continue;
    }
    while (named && !json_node_equal (json_array_get_element (dates, index), step))
      index++;
    node = json_array_get_element (
        json_node_get_array (node),
        index < 0 ? index + json_array_get_length (json_node_get_array (node)) : index);
  }
  return node;
}

static double
get_number (JsonNode *node)
{
  return JSON_NODE_HOLDS_VALUE (node) ? json_node_get_double (node) : NAN;
}

static void
compare (const char *where, JsonNode *got, JsonNode *want, JsonObject *check)
{
  if (JSON_NODE_HOLDS_ARRAY (want)) {
    for (guint i = 0; i < json_array_get_length (json_node_get_array (want)); i++)
      compare (where, json_array_get_element (json_node_get_array (got), i),
               json_array_get_element (json_node_get_array (want), i), check);
  } else if (JSON_NODE_HOLDS_NULL (want)) {
    g_assert_true (JSON_NODE_HOLDS_NULL (got));
  } else if (json_node_get_value_type (want) == G_TYPE_STRING) {
    g_assert_cmpstr (json_node_get_string (got), ==, json_node_get_string (want));
  } else {
    drv_test_check_near (where, "the value", get_number (got), get_number (want),
                         json_object_get_double_member_with_default (check, "abs", 0) +
                             json_object_get_double_member_with_default (check, "rel", 0) *
                                 fabs (get_number (want)));
  }
}

static void
run_check (JsonArray *checks, guint index, JsonNode *element, gpointer output)
{
  JsonObject *check = json_node_get_object (element);
  JsonNode *got = look_up (output, json_object_get_array_member (check, "path"));
  g_autofree char *where = json_to_string (json_object_get_member (check, "path"), FALSE);

  if (json_object_has_member (check, "value")) {
    compare (where, got, json_object_get_member (check, "value"), check);
    return;
  }
  g_assert_cmpfloat (get_number (got), >=,
                     json_object_get_double_member_with_default (check, "min", -INFINITY));
  g_assert_cmpfloat (get_number (got), <=,
                     json_object_get_double_member_with_default (check, "max", INFINITY));
}

static void
check_mentions (JsonArray *texts, guint index, JsonNode *text, gpointer message)
{
  g_autofree char *haystack = g_utf8_casefold (message, -1);
  g_autofree char *needle = g_utf8_casefold (json_node_get_string (text), -1);

  drv_assert_contains (haystack, needle);
}

static void
add_argument (JsonArray *arguments, guint index, JsonNode *element, gpointer builder)
{
  const char *word = json_node_get_string (element);
  const char *home = g_str_has_prefix (word, "data/")        ? "resources"
                     : g_str_has_prefix (word, "equations/") ? "tests"
                                                             : NULL;

  g_strv_builder_add (builder, home ? g_test_get_filename (G_TEST_DIST, home, word, NULL) : word);
}

static void
test_case (gconstpointer path)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree char *out = NULL, *err = NULL;

  g_assert_true (json_parser_load_from_file (parser, path, NULL));

  JsonObject *reference = json_node_get_object (json_parser_get_root (parser));
  json_array_foreach_element (json_object_get_array_member (reference, "args"), add_argument,
                              builder);
  g_strv_builder_add (builder, "--json");

  g_auto (GStrv) arguments = g_strv_builder_end (builder);
  int status = drv_test_run_cli ((const char *const *) arguments, &out, &err);

  if (json_object_has_member (reference, "refuse")) {
    g_assert_cmpint (status, ==, 1);
    json_array_foreach_element (json_object_get_array_member (reference, "refuse"), check_mentions,
                                err);
    return;
  }
  if (status != 0)
    g_error ("%s", err);

  g_autoptr (JsonNode) output = json_from_string (out, NULL);
  g_assert_nonnull (output);

  g_autofree char *warnings =
      json_to_string (json_object_get_member (json_node_get_object (output), "warnings"), FALSE);
  if (json_object_has_member (reference, "warns"))
    json_array_foreach_element (json_object_get_array_member (reference, "warns"), check_mentions,
                                warnings);
  json_array_foreach_element (json_object_get_array_member (reference, "expect"), run_check,
                              output);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "tests", "cases", NULL);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  g_assert_nonnull (listing);
  for (const char *name; (name = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *test =
        g_strdup_printf ("/cases/%.*s", (int) (strlen (name) - strlen (".json")), name);

    g_test_add_data_func_full (test, g_build_filename (folder, name, NULL), test_case, g_free);
  }
  return g_test_run ();
}
