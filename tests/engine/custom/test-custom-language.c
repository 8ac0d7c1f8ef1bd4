/* The language of the user's own equations: derivatives, names, and what is refused where. */
#include <string.h>

#include "models/custom/drv-shocks.h"
#include "support/drv-test.h"

#define SHOCKS "shock u variance 1000\nshock e variance 10000\n"
#define LEVEL SHOCKS "state a = a + u\n"

static DrvResult *
fit_nile (const char *text, const char *flags)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  return drv_test_fit (nile, "custom --equations '%s' %s", text, flags);
}

static double
evaluate (const DrvEquations *equations, int node, double a, double b)
{
  g_autoptr (GArray) nodes = g_array_new (FALSE, FALSE, sizeof (int));
  double value;

  g_array_append_val (nodes, node);

  g_autoptr (DrvMachine) machine = drv_machine_new (equations->graph, nodes, FALSE);
  drv_machine_run (machine, (double[]){ a, b }, 1, &value);
  return value;
}

/* Checks both derivatives of a node against central differences, and theirs in turn. */
static void
check_derivatives (DrvEquations *equations, int node, int order)
{
  const double a = 0.7, b = 1.3, h = 1e-5;

  for (int v = 0; v < 2 && order > 0; v++) {
    int derivative = drv_graph_derive (equations->graph, node, v);
    double da = v == 0 ? h : 0, db = v == 1 ? h : 0;
    double difference =
        evaluate (equations, node, a + da, b + db) - evaluate (equations, node, a - da, b - db);

    drv_assert_near (evaluate (equations, derivative, a, b), difference / (2 * h), 1e-6);
    check_derivatives (equations, derivative, order - 1);
  }
}

static void
test_derivatives (void)
{
  static const char *const expressions[] = {
    "a*b - a/b",
    "-a^3 + (-b)^2",
    "a^b + 2^a",
    "log(a*b)",
    "log10(a + b)",
    "exp(a*b)/sqrt(b)",
    "abs(a - b)*a",
    "sin(a)*cos(a*b)",
    "tan(a*b/2) + atan(a/b)",
    "tanh(a*b)",
    "logistic(a - b)",
    "min(a*a, b) + max(a, b*b)",
    "if(a > b, a, a*b*b) + (a <= b)",
  };
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  for (gsize i = 0; i < G_N_ELEMENTS (expressions); i++) {
    g_autofree char *text =
        g_strdup_printf ("state a = a\nstate b = b\nobserve flow = %s", expressions[i]);
    g_autoptr (DrvEquations) equations = drv_equations_new (text, nile, NULL, NULL);

    g_assert_nonnull (drv_equations_find_curved (equations));
    check_derivatives (equations, drv_cells_get (equations->observation.rows, 0)->node, 2);
  }
}

static void
test_linearity (void)
{
  static const struct {
    const char *expression;
    gboolean linear;
  } cases[] = {
    { "exp(p)*a/t - log(t)*e", TRUE },
    { "if(t > 5, a, 2*a) + e", TRUE },
    { "a^1 + 0*a*a + e", TRUE },
    { "(a > 0) + e", FALSE },
    { "a*e", FALSE },
    { "1/a + e", FALSE },
  };
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *text =
        g_strdup_printf (LEVEL "param p = 1\nobserve flow = %s", cases[i].expression);
    g_autoptr (DrvEquations) equations = drv_equations_new (text, nile, NULL, NULL);

    g_assert_cmpint (drv_equations_find_curved (equations) == NULL, ==, cases[i].linear);
  }
}

static void
test_faults (void)
{
  static const struct {
    const char *line, *marked, *message;
  } cases[] = {
    { "observe 2*flow = nível + e", "nível", "“nível”" },
    { "show é = a + * 2", "*", "not expected" },
    { "show b = (a + 1", "1", "closing parenthesis" },
    { "observe flwo = a + e", "flwo", "“flwo”" },
    { "stat b = b", "stat", "A line starts with" },
    { "shock v 1", "1", "shock u variance q" },
    { "shock v variance -1", "-1", "negative" },
    { "shock v variance a^2", "a^2", "not states" },
    { "param q = 0,5", ",5", "decimal point" },
    { "param q = 2 in (0, 1)", "2", "outside the bounds" },
    { "param q = 1/0", "1/0", "finite" },
    { "param u = 1", "u", "by line 1" },
    { "state b = lag(a)", "a", "add a state" },
    { "state b = b + e", "e", "both a state and an observe" },
    { "cov u e = 1", "e", "A covariance joins" },
    { "cov u w = 1", "w", "no shock named" },
    { "start b diffuse", "b", "no state named" },
    { "start a = flow variance 1", "flow", "only numbers and parameters" },
    { "show b = a + u", "u", "is a shock" },
    { "show b = b", "b", "later show lines" },
    { "observe flow = a", "flow", "twice" },
  };
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *text =
        g_strdup_printf (LEVEL "observe flow = a + e  # fine\r\n\n%s\n", cases[i].line);
    g_autoptr (GError) error = NULL;
    DrvFault fault;

    g_assert_null (drv_equations_new (text, nile, &fault, &error));
    drv_assert_contains (error->message, cases[i].message);

    g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
    g_autofree char *marked = g_utf8_substring (lines[fault.line - 1], fault.start, fault.end);
    g_autofree char *place = g_strdup_printf ("line %d", fault.line);

    g_assert_cmpstr (marked, ==, cases[i].marked);
    drv_assert_contains (error->message, place);
  }
}

/* As when it is being typed: every beginning of a text is either accepted or has a fault in it. */
static void
test_partial_text (void)
{
  const char *whole = "param q = 1e3 in [0, inf) # é\n" LEVEL "shock v variance q*t\ncov u v = 1\n"
                      "state b = 0.5*b + v\nstart b stationary\nstart a = mean(flow) variance q\n"
                      "observe log([flow]) = a + lag(flow, 2)*b + e\nshow c = exp(a)";
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  for (gsize length = 0; length <= strlen (whole); length++) {
    g_autofree char *text = g_strndup (whole, length);
    g_autoptr (GError) error = NULL;
    DrvFault fault;
    g_autoptr (DrvEquations) equations = drv_equations_new (text, nile, &fault, &error);

    g_assert_true ((equations == NULL) == (error != NULL));
    g_assert_true (fault.line == 0 || fault.start < fault.end);
    g_assert_true (length < strlen (whole) || equations != NULL);
  }
}

static void
test_limits (void)
{
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");
  g_autoptr (GString) states = g_string_new ("custom --equations '");
  g_autoptr (GString) deep = g_string_new ("custom --equations '" LEVEL "observe flow = e + ");

  for (int i = 0; i <= 400; i++) {
    g_string_append_printf (states, "state a%d = a%d\n", i, i);
    g_string_append (deep, "exp(");
  }
  drv_test_refuse (nile, g_string_append (states, "'")->str,
                   "line 401: A model can have at most 400");
  drv_test_refuse (nile, g_string_append (deep, "a'")->str, "line 4: The expression is nested");
}

static void
test_refusals (void)
{
  static const struct {
    const char *text, *flags, *message;
  } cases[] = {
    { LEVEL, "", "need an observe line" },
    { "shock u variance 50 - t\nshock e variance 1\nstate a = a + u\nobserve flow = a + e", "",
      "line 1, at 1921: The variance is negative" },
    { "param q = 1\nshock u variance q\nstate a = a + u\nobserve flow = a", "--fix q=-1",
      "line 2: The variance is negative" },
    { SHOCKS "shock v variance 1\ncov u v = 40\nstate a = a + u + v\nobserve flow = a + e", "",
      "line 4: The covariance is too large" },
    { LEVEL "start a stationary\nobserve flow = a + e", "", "line 4: With these parameters" },
    { LEVEL "state b = a + b/2\nstart b stationary\nobserve flow = b + e", "", "stationary too" },
    { LEVEL "state b = b\nobserve flow = a + b + e", "", "line 4: The data cannot determine" },
    { LEVEL "observe flow = a + log(t - 3) + e", "", "cannot be computed at 1871" },
    { "state a = a\nobserve flow = a", "", "At 1871: The forecast has no variance" },
    { SHOCKS "state a = exp(a)\nstart a = 2\nobserve flow = a + e", "",
      "line 3, at 1873: The filter diverges" },
    { LEVEL "start a = -1\nobserve flow = log(a) + e", "--filter particle", "At 1871" },
    { LEVEL "start a = 7\nobserve flow = a*a + e", "--filter kalman",
      "line 5: This is not linear" },
    { LEVEL "start a = 7\nobserve flow = a*exp(e)", "--filter particle", "enters linearly" },
    { LEVEL "observe flow = a + e", "--filter ekf", "starts diffuse" },
    { LEVEL "param p = -1 in (-inf, 0)\nobserve flow = p*a + e", "--fix p=1", "at most 0" },
  };
  g_autoptr (DrvDataset) nile = drv_test_load ("nile");

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *command =
        g_strdup_printf ("custom --equations '%s' %s", cases[i].text, cases[i].flags);

    drv_test_refuse (nile, command, cases[i].message);
  }
}

static void
test_names (void)
{
  g_autoptr (DrvResult) plain = fit_nile (LEVEL "observe flow = a + e", "");
  g_autoptr (DrvResult) hidden =
      fit_nile (SHOCKS "param idle = 2\nstate flow = flow + u\nobserve flow = flow + e\n"
                       "show gap = [flow] - flow\nshow twice = idle*gap",
                "--horizon 0");
  double gap = 1120 - drv_test_series (plain, "a")[0];

  drv_assert_near (drv_test_series (hidden, "gap")[0], gap, 1e-8);
  drv_assert_near (drv_test_series (hidden, "twice")[0], 2 * gap, 1e-8);
  g_assert_true (drv_test_has_note (hidden, "“idle” plays no part"));
}

static void
test_observe_instead (void)
{
  const char *text =
      "shock e variance lag(log(y))^2  # y\nobserve x = a\nobserve log(y) = a*lag(log( y ), 2) + y";
  g_autofree char *changed = drv_statements_observe_instead (text, 1, "new y");

  g_assert_cmpstr (changed, ==,
                   "shock e variance lag([new y])^2  # y\nobserve x = a\nobserve [new y] = "
                   "a*lag([new y], 2) + y");
  g_assert_null (drv_statements_observe_instead (text, 2, "z"));
}

/* Durbin and Koopman (2012), section 2.10.3, from starts in the wrong units and of every range. */
static void
test_starting_values (void)
{
  static const char *const starts[] = {
    "param q = 1e-6 in (0, inf)\nparam h = 1e-6 in (0, inf)\nshock e variance h",
    "param q = 1e13 in (0, inf)\nparam h = 1e13 in (0, inf)\nshock e variance h",
    "param q = 1\nparam h = sd(flow)^2\nshock e variance h",
    "param q = 0 in [0, 5000]\nparam h = -1 in (-inf, 0)\nshock e variance -h",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (starts); i++) {
    g_autofree char *text = g_strconcat (
        starts[i], "\nshock u variance q\nstate a = a + u\nobserve flow = a + e", NULL);
    g_autoptr (DrvResult) result = fit_nile (text, "");

    drv_assert_near (drv_result_get_param (result, "q", NULL), 1469.1, 1);
    drv_assert_near (fabs (drv_result_get_param (result, "h", NULL)), 15099, 2);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/custom/language/derivatives", test_derivatives);
  g_test_add_func ("/custom/language/linearity", test_linearity);
  g_test_add_func ("/custom/language/faults", test_faults);
  g_test_add_func ("/custom/language/partial-text", test_partial_text);
  g_test_add_func ("/custom/language/limits", test_limits);
  g_test_add_func ("/custom/language/refusals", test_refusals);
  g_test_add_func ("/custom/language/names", test_names);
  g_test_add_func ("/custom/language/starting-values", test_starting_values);
  g_test_add_func ("/custom/language/observe-instead", test_observe_instead);
  return g_test_run ();
}
