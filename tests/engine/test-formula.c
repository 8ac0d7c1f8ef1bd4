#include "core/drv-formula.h"
#include "support/drv-test.h"

enum {
  N = 6
};

static DrvDataset *
make_data (void)
{
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N, "x", (double[]){ 1, 2, 4, 8, NAN, 32 },
                               "Real [GDP]", (double[]){ 3, 3, 0, 3, 3, 3 }, "produção",
                               (double[]){ 1, 1, 1, 1, 1, 7 }, NULL);
}

static void
test_values (void)
{
  static const struct {
    const char *text;
    int row;
    double value;
  } cases[] = {
    { "1 + 2*3 - 4/8", 0, 6.5 },
    { "-2^2", 0, -4 },
    { "2^3^2", 0, 512 },
    { "2^-1*4", 0, 2 },
    { "8/4/2", 0, 1 },
    { "1-2-3", 0, -4 },
    { "100*diff(log(x))", 2, 100 * G_LN2 },
    { "diff(x, 2)", 3, 6 },
    { "lag(x; 2)", 5, 8 },
    { "lag(x, -1)", 0, 2 },
    { "lead(x)", 0, 2 },
    { "pct(x)", 1, 100 },
    { "movavg(x, 3)", 3, 14.0 / 3 },
    { "cumsum(x)", 5, 47 },
    { "x - mean(x)", 0, -8.4 },
    { "Real [GDP]", 0, 3 },
    { "2*[Real [GDP]]]", 0, 6 },
    { "produção + 1", 5, 8 },
    { "if(x > 2, x, 0)", 2, 4 },
    { "t + 10*season", 5, 26 },
    { "year", 4, 1901 },
    { "lag(x)", 0, NAN },
    { "movavg(x, 2)", 5, NAN },
    { "x > 0", 4, NAN },
    { "1/log([Real [GDP]]])", 2, INFINITY },
  };
  g_autoptr (DrvDataset) data = make_data ();

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree double *values = drv_formula_evaluate (cases[i].text, data, N, NULL, NULL);
    double got = values[cases[i].row];

    if (isfinite (cases[i].value))
      drv_test_check_near (cases[i].text, "the value", got, cases[i].value, 1e-12);
    else
      g_assert_cmpint (fpclassify (got), ==, fpclassify (cases[i].value));
  }
}

static void
test_refusals (void)
{
  g_autofree char *deep = g_strnfill (100000, '(');
  const char *const cases[][2] = {
    { "gdp", "no series named “gdp”" }, { "Nominal GDP", "no series named “Nominal GDP”" },
    { "lgo(x)", "no function “lgo”" },  { "log(x", "closing parenthesis" },
    { "log(x, 2)", "too many" },        { "x +", "too soon" },
    { "lag(x, 1.5)", "whole number" },  { deep, "200 deep" },
  };
  g_autoptr (DrvDataset) data = make_data ();

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_null (drv_formula_evaluate (cases[i][0], data, N, NULL, &error));
    drv_assert_contains (error->message, cases[i][1]);
  }
}

static void
test_rename (void)
{
  g_autofree char *renamed = drv_formula_rename ("exp(x) + [x]/x2", "x", "a]b");

  g_assert_cmpstr (renamed, ==, "exp([a]]b]) + [a]]b]/x2");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/formula/values", test_values);
  g_test_add_func ("/formula/refusals", test_refusals);
  g_test_add_func ("/formula/rename", test_rename);
  return g_test_run ();
}
