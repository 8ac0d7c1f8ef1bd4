#include "edit/drv-simulation.h"
#include "project/drv-fitter.h"
#include "support/drv-test.h"

static DrvProject *
open_nile (const char *command)
{
  g_autoptr (DrvDataset) data = drv_test_load ("nile");
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, NULL);
  DrvDocument *document = drv_document_new (data, NULL, NULL);

  drv_document_add_analysis (document, NULL, spec);
  return drv_project_new (document, NULL);
}

static void
set_option (DrvProject *project, const char *option, const char *value)
{
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_project_get_current (project)->spec);

  g_assert_true (drv_spec_set (spec, option, value, NULL));
  drv_project_set_spec (project, spec);
}

static int
get_horizon (DrvProject *project)
{
  return drv_spec_get_int (drv_project_get_current (project)->spec, "horizon", 0);
}

static void
test_history (void)
{
  g_autoptr (DrvProject) project = open_nile ("structural --y flow");

  set_option (project, "horizon", "1");
  drv_project_begin_gesture (project);
  set_option (project, "horizon", "2");
  set_option (project, "horizon", "3");
  drv_project_end_gesture (project);
  g_assert_true (drv_project_is_modified (project));
  drv_project_undo (project);
  g_assert_cmpint (get_horizon (project), ==, 1);
  drv_project_redo (project);
  g_assert_cmpint (get_horizon (project), ==, 3);
  drv_project_undo (project);
  drv_project_undo (project);
  g_assert_false (drv_project_is_modified (project) || drv_project_can_undo (project));
  set_option (project, "horizon", "4");
  g_assert_false (drv_project_can_redo (project));
}

static const DrvFitState *
await (DrvFitter *fitter, guint id)
{
  while (drv_fitter_get_state (fitter, id)->busy)
    g_main_context_iteration (NULL, TRUE);
  return drv_fitter_get_state (fitter, id);
}

static void
test_fitter (void)
{
  g_autoptr (DrvProject) project = open_nile ("structural --y flow");
  g_autoptr (DrvFitter) fitter = drv_fitter_new (project);
  guint id = drv_project_get_current (project)->id;

  for (int horizon = 1; horizon <= 30; horizon++)
    set_option (project, "horizon", drv_number_to_text (horizon).text);

  const DrvResult *last = await (fitter, id)->result;
  g_assert_cmpint (drv_result_find_table (last, "forecast")->n_rows, ==, 30);

  set_option (project, "y", "absent");
  g_assert_cmpstr (drv_error_get_option (await (fitter, id)->error), ==, "y");
  g_assert_true (drv_fitter_get_state (fitter, id)->result == last);
  g_assert_null (drv_fitter_get_fresh (fitter, id));

  drv_project_undo (project);
  drv_fitter_stop (fitter, id);
  g_assert_true (await (fitter, id)->stopped);
  drv_fitter_request (fitter, id);
  g_assert_no_error (await (fitter, id)->error);
  g_assert_nonnull (drv_fitter_get_fresh (fitter, id));
}

static void
test_simulation (void)
{
  g_autoptr (DrvProject) project = open_nile ("structural --y flow --simulate");
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_project_get_current (project)->spec);
  g_autoptr (DrvResult) result = drv_fit (spec, drv_project_get_dataset (project), NULL, NULL);
  g_autoptr (DrvResult) truth = drv_simulation_add (project, spec, result, NULL);

  g_assert_cmpstr (drv_spec_get (drv_project_get_current (project)->spec, "y"), ==, "sim_flow");
  g_assert_cmpfloat (
      drv_dataset_lookup (drv_project_get_dataset (project), "true_level")->values[9], ==,
      drv_test_series (truth, "level")[9]);
  drv_project_undo (project);
  g_assert_false (drv_project_is_modified (project));
}

static void
test_round_trip (void)
{
  const double awkward[] = { 0.1, 1e17, -1.0 / 3, NAN, 5e-324, G_MAXDOUBLE, 1e16 };
  g_autoptr (DrvDataset) data = drv_test_dataset_new (
      DRV_FREQUENCY_BUSINESS_DAILY, G_N_ELEMENTS (awkward), "a \"b\"\n\\ é'/#", awkward, NULL);
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (
      "structural --y twice --log --fix a=1.5 --intervention 'pulse@1900-01-02#Não, é: @'", NULL);
  g_autoptr (DrvDocument) document = drv_document_new (data, "/some/where.csv", NULL);

  if (!drv_test_use_decimal_comma ())
    return;
  g_assert_true (drv_dataset_add_formula (data, "twice", "2.5*t", NULL));
  drv_document_add_analysis (document, "Mine", spec);
  g_assert_true (drv_document_save (document, drv_test_scratch ("p.deriva"), NULL));

  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDocument) loaded = drv_document_load (drv_test_scratch ("p.deriva"), &error);
  g_assert_no_error (error);
  drv_test_use_decimal_point ();

  g_autofree char *before = drv_document_to_json (document), *after = drv_document_to_json (loaded);
  g_assert_cmpstr (before, ==, after);
  g_assert_cmpfloat (drv_dataset_get_variable (loaded->dataset, 0)->values[2], ==, awkward[2]);
  g_assert_cmpfloat (drv_dataset_lookup (loaded->dataset, "twice")->values[1], ==, 5);
}

/* tests/projects has a file saved in each released format version. They are never edited. */
static void
test_version_1 (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDocument) document = drv_document_load (
      g_test_get_filename (G_TEST_DIST, "tests", "projects", "version-1.deriva", NULL), &error);

  g_assert_no_error (error);
  g_assert_cmpstr (document->source, ==, "us-macro.csv");
  g_assert_cmpstr (drv_spec_get (document->reading, "decimal"), ==, "point");
  g_assert_cmpstr (drv_dataset_lookup (document->dataset, "growth")->formula, ==,
                   "100*diff(log(realgdp))");
  g_assert_cmpuint (document->analyses->len, ==, 17);
  g_assert_cmpstr (((DrvAnalysis *) document->analyses->pdata[0])->name, ==, "Produção");
  for (guint i = 0; i < document->analyses->len; i++) {
    g_autoptr (DrvResult) result = drv_fit (((DrvAnalysis *) document->analyses->pdata[i])->spec,
                                            document->dataset, NULL, &error);

    g_assert_no_error (error);
    g_assert_cmpint (result->frequency, ==, DRV_FREQUENCY_QUARTERLY);
  }
}

static void
test_refusals (void)
{
#define HEAD                                                                                       \
  "{\"format\": \"deriva\", \"version\": 1, \"reading\": {}, \"frequency\": \"annual\", "          \
  "\"dates\": [\"2000\"], "
  static const char *const cases[][2] = {
    { "", "not a Deriva project" },
    { HEAD "\"series\": [", "cut short" },
    { "{\"format\": \"deriva\", \"version\": 99}", "version 99" },
    { HEAD "\"analyses\": [], \"series\": [{\"name\": \"gdp\", \"values\": [1, 2]}]}", "“gdp”" },
    { HEAD "\"analyses\": [], \"series\": [{\"name\": \"gdp\", \"values\": [\"1\"]}]}", "“gdp”" },
    { HEAD "\"series\": [], \"analyses\": [{\"model\": \"oracle\", \"options\": {}}]}",
      "“oracle”" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_null (drv_document_from_json (cases[i][0], strlen (cases[i][0]), &error));
    drv_assert_contains (error->message, cases[i][1]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/project/history", test_history);
  g_test_add_func ("/project/fitter", test_fitter);
  g_test_add_func ("/project/simulation", test_simulation);
  g_test_add_func ("/project/round-trip", test_round_trip);
  g_test_add_func ("/project/version-1", test_version_1);
  g_test_add_func ("/project/refusals", test_refusals);
  return g_test_run ();
}
