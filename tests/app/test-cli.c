#include <json-glib/json-glib.h>

#include "support/drv-test.h"

/* Runs a command line in which NILE, MACRO and SCRATCH/… stand for paths. */
static int
run (const char *line, char **out, char **err)
{
  g_auto (GStrv) words = g_strsplit (line, " ", -1);
  const char *arguments[32] = { NULL };

  for (int i = 0; words[i] != NULL; i++) {
    const char *data = g_str_equal (words[i], "NILE")    ? "nile.csv"
                       : g_str_equal (words[i], "MACRO") ? "us-macro.csv"
                                                         : NULL;

    arguments[i] = data ? g_test_get_filename (G_TEST_DIST, "resources", "data", data, NULL)
                   : g_str_has_prefix (words[i], "SCRATCH/")
                       ? drv_test_scratch (words[i] + strlen ("SCRATCH/"))
                       : words[i];
  }
  return drv_test_run_cli (arguments, out, err);
}

static double
query (const char *json, const char *path)
{
  g_autoptr (JsonNode) root = json_from_string (json, NULL);
  g_autoptr (JsonNode) matches = json_path_query (path, root, NULL);

  g_assert_cmpuint (json_array_get_length (json_node_get_array (matches)), ==, 1);
  return json_array_get_double_element (json_node_get_array (matches), 0);
}

static void
test_exit_status (void)
{
  static const struct {
    const char *line;
    int status;
    const char *says;
  } cases[] = {
    { "fit structural --help", 0, "--seasonal-form trig|dummy" },
    { "fit structural NILE --y flow", 0, "var_irregular" },
    { "help fit structural", 0, "--xlsx FILE" },
    { "inspect NILE", 0, "flow: 100 of 100 values" },
    { "guess", 2, "inspect, fit or run" },
    { "fit oracle NILE", 2, "“oracle”" },
    { "fit structural NILE --y flow --colour red", 2, "--colour" },
    { "fit structural NILE --y flow --horizon soon", 1, "“soon”" },
    { "fit structural NILE --y flow --horizon", 1, "needs a value" },
    { "fit structural SCRATCH/absent.csv --y flow", 1, "absent.csv" },
    { "fit structural NILE --y flow --xlsx SCRATCH/absent/out.xlsx", 1, "out.xlsx" },
    { "run NILE", 1, "not a Deriva project" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *out = NULL, *err = NULL;

    g_assert_cmpint (run (cases[i].line, &out, &err), ==, cases[i].status);
    drv_assert_contains (cases[i].status ? err : out, cases[i].says);
  }
}

static void
test_text_fits_a_terminal (void)
{
  static const char *const commands[] = {
    "--help", "fit structural --help", "fit var MACRO --y infl --y unemp --y tbilrate --lags 1"
  };

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++) {
    g_autofree char *out = NULL;

    g_assert_cmpint (run (commands[i], &out, NULL), ==, 0);
    g_assert_null (strstr (out, " \n"));

    g_auto (GStrv) lines = g_strsplit (out, "\n", -1);
    for (int j = 0; lines[j] != NULL; j++)
      g_assert_cmpint (g_utf8_strlen (lines[j], -1), <=, 100);
  }
}

static void
test_save_and_run (void)
{
  g_autofree char *first = NULL, *again = NULL, *newer = NULL, *err = NULL;

  g_assert_true (g_file_set_contents (drv_test_scratch ("new.csv"),
                                      "date,flow\n2001,1\n2002,4\n2003,2\n2004,8\n2005,5\n", -1,
                                      NULL));
  g_assert_cmpint (run ("fit structural NILE --y flow --json --save SCRATCH/p.deriva --charts "
                        "SCRATCH/charts --chart-format svg",
                        &first, NULL),
                   ==, 0);
  g_assert_true (
      g_file_test (drv_test_scratch ("charts/decomposition.svg"), G_FILE_TEST_IS_REGULAR));
  g_assert_cmpint (run ("run SCRATCH/p.deriva --json", &again, NULL), ==, 0);
  g_assert_cmpfloat (query (again, "$.analyses[0].stats.loglik"), ==,
                     query (first, "$.stats.loglik"));
  g_assert_cmpint (run ("run SCRATCH/p.deriva --data SCRATCH/new.csv --json", &newer, NULL), ==, 0);
  g_assert_cmpfloat (query (newer, "$.analyses[0].stats.nobs"), ==, 5);
  g_assert_cmpint (
      run ("fit structural SCRATCH/new.csv --y flow --xlsx SCRATCH/new.csv", NULL, &err), ==, 1);
  drv_assert_contains (err, "will not be overwritten");
}

static void
test_reading_warnings_reach_json (void)
{
  g_autofree char *out = NULL;

  g_assert_true (g_file_set_contents (drv_test_scratch ("stray.csv"),
                                      "date,y\n2001,1\n2002,4\n2003,oops\n2004,8\n2005,5\n2006,3\n",
                                      -1, NULL));
  g_assert_cmpint (run ("fit structural SCRATCH/stray.csv --y y --json", &out, NULL), ==, 0);
  drv_assert_contains (out, "oops");
}

static void
test_each (void)
{
  g_autofree char *out = NULL, *err = NULL, *compared = NULL;

  g_assert_cmpint (run ("fit structural MACRO --each --log --seasonal none --y cpi --y infl --y m1 "
                        "--json --save SCRATCH/each.deriva",
                        &out, &err),
                   ==, 0);
  drv_assert_contains (err, "infl");
  drv_assert_contains (out, "{\"name\": \"infl\", \"error\": ");
  g_assert_cmpfloat (query (out, "$.analyses[2].stats.nobs"), ==, 203);
  g_assert_cmpint (run ("fit structural NILE --each --save SCRATCH/each.deriva", NULL, NULL), ==,
                   0);
  g_assert_cmpint (
      run ("run SCRATCH/each.deriva --compare --json --xlsx SCRATCH/c.xlsx --pdf SCRATCH/c.pdf",
           &compared, NULL),
      ==, 0);
  g_assert_cmpfloat (query (compared, "$.comparison.tables.accuracy.relative_rmse[1]"), ==, 1);
}

static void
test_json_ignores_locale (void)
{
  g_autofree char *plain = NULL, *brazilian = NULL, *summary = NULL;

  if (!drv_test_use_decimal_comma ())
    return;
  drv_test_use_decimal_point ();
  run ("fit structural NILE --y 0.5*flow --confidence 0.9 --json", &plain, NULL);
  g_setenv ("LC_ALL", "pt_BR.UTF-8", TRUE);
  g_setenv ("LANGUAGE", "pt_BR", TRUE);
  g_setenv ("DERIVA_LOCALE_DIR", g_test_get_filename (G_TEST_BUILT, "po", NULL), TRUE);
  run ("fit structural NILE --y 0.5*flow --confidence 0.9 --json", &brazilian, NULL);
  run ("fit structural NILE --y flow", &summary, NULL);
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
  g_setenv ("LANGUAGE", "en", TRUE);

  drv_assert_contains (summary, "-632,5456");
  drv_assert_contains (summary, "verossimilhança");
  *strstr (plain, "\"timing\"") = *strstr (brazilian, "\"timing\"") = '\0';
  g_assert_cmpstr (strstr (plain, "\"stats\""), ==, strstr (brazilian, "\"stats\""));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/cli/exit-status", test_exit_status);
  g_test_add_func ("/cli/text-fits-a-terminal", test_text_fits_a_terminal);
  g_test_add_func ("/cli/save-and-run", test_save_and_run);
  g_test_add_func ("/cli/reading-warnings-reach-json", test_reading_warnings_reach_json);
  g_test_add_func ("/cli/each", test_each);
  g_test_add_func ("/cli/json-ignores-locale", test_json_ignores_locale);
  return g_test_run ();
}
