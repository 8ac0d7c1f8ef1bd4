#include "models/var/drv-var.h"
#include "support/drv-test.h"

#define DANISH "--y lrm --y lry --y ibo --y ide"
#define N_ROWS 400
#define WARM_UP 50

/* Three series with one cycle: Δy = α·(a − b)₋₁ + loadings·(ψ₁′Δy₋₁ + ψ₂′Δy₋₂) + ε. */
typedef struct {
  const char *command;
  double alpha[3];
  gboolean summed; /* FALSE gives the changes themselves */
  int lags, rank, features;
} Process;

static const double loadings[3] = { 1, -0.5, 0.8 };
static const double psi[2][3] = { { 0.4, 0.1, 0.3 }, { -0.2, 0.25, -0.2 } };

static const Process processes[] = {
  { "var", { 0, 0, 0 }, FALSE, 2, 0, 2 },
  { "vecm --form sccf", { -0.2, 0.1, -0.16 }, TRUE, 3, 1, 2 },
  { "vecm --form sccf", { -0.1, 0.3, 0.1 }, TRUE, 3, 1, 1 },
  { "vecm --form wf", { -0.1, 0.3, 0.1 }, TRUE, 3, 1, 2 },
};

static DrvDataset *
draw (const Process *process, int seed)
{
  DrvRandom random = drv_random_make (seed, 0);
  double levels[3][WARM_UP + N_ROWS] = { 0 }, changes[3][WARM_UP + N_ROWS] = { 0 };

  for (int t = 2; t < WARM_UP + N_ROWS; t++) {
    double cycle = 0, shared = drv_random_normal (&random);

    for (int i = 0; i < 3; i++)
      cycle += psi[0][i] * changes[i][t - 1] + psi[1][i] * changes[i][t - 2];
    for (int i = 0; i < 3; i++) {
      changes[i][t] = 0.2 + process->alpha[i] * (levels[0][t - 1] - levels[1][t - 1]) +
                      loadings[i] * cycle + 0.7 * shared + drv_random_normal (&random);
      levels[i][t] = levels[i][t - 1] + changes[i][t];
    }
  }

  double (*y)[WARM_UP + N_ROWS] = process->summed ? levels : changes;
  return drv_test_dataset_new (DRV_FREQUENCY_QUARTERLY, N_ROWS, "a", y[0] + WARM_UP, "b",
                               y[1] + WARM_UP, "c", y[2] + WARM_UP, NULL);
}

static void
test_joint_selection (void)
{
  enum {
    N_SAMPLES = 20
  };

  for (gsize i = 0; i < G_N_ELEMENTS (processes); i++) {
    const Process *process = &processes[i];
    int found = 0;

    for (int seed = 0; seed < N_SAMPLES; seed++) {
      g_autoptr (DrvDataset) data = draw (process, seed);
      g_autoptr (DrvResult) result =
          drv_test_fit (data, "%s --y a --y b --y c --select", process->command);

      found += drv_result_get_stat (result, "lags") == process->lags &&
               (!process->summed || drv_result_get_stat (result, "rank") == process->rank) &&
               drv_result_get_stat (result, "common_features") == process->features;
    }
    g_test_message ("%s: %d of %d", process->command, found, N_SAMPLES);
    g_assert_cmpint (found, >=, 0.8 * N_SAMPLES);
  }
}

/* Skipping hopeless candidates must leave the table as fitting them all would. */
static void
test_selection_is_exhaustive (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvResult) joint = drv_test_fit (data, "vecm " DANISH " --lags 3 --form wf --select");
  g_autoptr (GArray) scores = g_array_new (FALSE, FALSE, sizeof (double));

  for (int rank = 0; rank <= 4; rank++) {
    for (int s = 0; s < 4; s++) {
      g_autoptr (DrvResult) one = drv_test_fit (
          data, "vecm " DANISH " --lags 3 --form wf --rank %d --common-features %d", rank, s);
      double bic = drv_result_get_stat (one, "bic");

      g_array_append_val (scores, bic);
    }
  }
  drv_sort ((double *) scores->data, (int) scores->len);
  for (int row = 0; row < 5; row++)
    drv_assert_near (drv_test_column (joint, "selection", "bic")[row],
                     g_array_index (scores, double, row), 1e-4);
}

static void
check_climb (const DrvVar *model, DrvVarOrder order, DrvRandom *random)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvMat beta = drv_mat_new (pool, model->design.levels.cols, order.rank);
  double start = NAN, before = -INFINITY, loglik;

  for (int i = 0; i < beta.rows * beta.cols; i++)
    beta.data[i] = drv_random_normal (random);
  for (int step = 0; step < 25; step++) {
    double direct = drv_var_estimate_given (pool, &model->design, order, beta).loglik;

    beta = drv_var_switch (pool, &model->design, order, beta, &loglik);
    drv_assert_near (loglik, direct, 1e-8);
    g_assert_cmpfloat (loglik, >=, before - 1e-8);
    before = loglik;
    if (step == 0)
      start = loglik;
  }
  g_assert_cmpfloat (loglik, >, start);
}

static void
test_switching_never_falls (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  DrvRandom random = drv_random_make (1, 0);

  for (DrvVarCase i = DRV_VAR_NONE; i <= DRV_VAR_TREND; i++) {
    g_autoptr (DrvSpec) spec =
        drv_spec_parse_command ("vecm " DANISH " --lags 3 --seasonal-dummies", NULL);
    g_autoptr (DrvResult) result = drv_result_new (drv_spec_get_model (spec), 0.95);
    DrvJob job = { .spec = spec, .dataset = data };
    g_auto (DrvVar) model = { 0 };

    drv_spec_set (spec, "deterministic", drv_var_cases[i].value, NULL);
    g_assert_true (drv_var_fit (&model, &job, result, NULL));
    for (int rank = 1; rank < 4; rank++) {
      for (int s = 1; s < 4; s++) {
        check_climb (&model, (DrvVarOrder){ 3, rank, s, TRUE }, &random);
        if (rank + s <= 4)
          check_climb (&model, (DrvVarOrder){ 3, rank, s, FALSE }, &random);
      }
    }
  }
}

/* The cofeature's sum of columns PREFIXlrm…, in a table or, with none, among the series. */
static double
combine (const DrvResult *result, const char *table, const char *prefix, int row)
{
  static const char *const names[] = { "lrm", "lry", "ibo", "ide" };
  double sum = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree char *name = g_strconcat (prefix, names[i], NULL);

    sum += drv_test_column (result, "cofeatures", "cf2")[i] *
           (table ? drv_test_column (result, table, name) : drv_test_series (result, name))[row];
  }
  return sum;
}

/* Under SCCF the cofeature combination of the levels is a random walk with drift. */
static void
test_restrictions_carry_through (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvResult) result =
      drv_test_fit (data, "vecm " DANISH " --lags 3 --rank 1 --common-features 2 --horizon 8");
  double drift = combine (result, "forecast", "", 1) - combine (result, "forecast", "", 0);

  for (int h = 1; h < 8; h++) {
    drv_assert_near (combine (result, "irf", "lry->", h), combine (result, "irf", "lry->", 0),
                     1e-10);
    drv_assert_near (combine (result, "forecast", "", h) - combine (result, "forecast", "", h - 1),
                     drift, 1e-10);
  }
  for (int t = 2; t < result->n; t++)
    drv_assert_near (combine (result, NULL, "cycle_", t), 0, 1e-10);
}

static void
test_standard_errors (void)
{
  enum {
    N_SAMPLES = 200
  };
  static const char *const names[] = { "a:a.l1", "b:c.l1", "b:b.l2", "c:const" };
  double values[G_N_ELEMENTS (names)][N_SAMPLES], se[G_N_ELEMENTS (names)][N_SAMPLES];

  for (int seed = 0; seed < N_SAMPLES; seed++) {
    g_autoptr (DrvDataset) data = draw (&processes[0], seed);
    g_autoptr (DrvResult) result =
        drv_test_fit (data, "var --y a --y b --y c --lags 2 --common-features 2");

    for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
      values[i][seed] = drv_result_find_param (result, names[i])->value;
      se[i][seed] = drv_result_find_param (result, names[i])->se;
    }
  }
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    drv_assert_near (drv_mean (se[i], N_SAMPLES) / sqrt (drv_variance (values[i], N_SAMPLES)), 1,
                     0.15);
}

/* With one lag there is no short run, and with every feature there is no past at all. */
static void
test_edges (void)
{
  g_autoptr (DrvDataset) data = drv_test_load ("denmark");
  g_autoptr (DrvResult) plain = drv_test_fit (data, "vecm " DANISH " --lags 1 --rank 1");
  g_autoptr (DrvResult) idle =
      drv_test_fit (data, "vecm " DANISH " --lags 1 --rank 1 --common-features 2");
  g_autoptr (DrvResult) noise = drv_test_fit (data, "var " DANISH " --lags 2 --common-features 4");

  drv_assert_near (drv_result_get_stat (idle, "bic"), drv_result_get_stat (plain, "bic"), 1e-9);
  g_assert_true (drv_test_has_note (idle, "restrict nothing"));
  drv_assert_contains (drv_result_find_table (plain, "common_features")->caption, "by themselves");
  g_assert_null (drv_result_find_table (idle, "common_features_wf"));
  drv_assert_near (drv_test_column (noise, "irf", "lrm->lry")[1], 0, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/var/features/joint-selection", test_joint_selection);
  g_test_add_func ("/var/features/selection-is-exhaustive", test_selection_is_exhaustive);
  g_test_add_func ("/var/features/switching-never-falls", test_switching_never_falls);
  g_test_add_func ("/var/features/restrictions-carry-through", test_restrictions_carry_through);
  g_test_add_func ("/var/features/standard-errors", test_standard_errors);
  g_test_add_func ("/var/features/edges", test_edges);
  return g_test_run ();
}
