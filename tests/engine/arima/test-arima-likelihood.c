/* The ARMA kernel, on every instruction set, against the general state-space filter. */
#include "models/arima/drv-arima.h"
#include "statespace/drv-likelihood.h"
#include "support/drv-test.h"

static const DrvArimaOrders shapes[] = {
  { { 0, 0, 0, 0 }, 1, 0, 1 }, { { 3, 0, 0, 0 }, 0, 0, 1 },  { { 0, 3, 0, 0 }, 2, 0, 1 },
  { { 2, 2, 0, 0 }, 1, 0, 1 }, { { 0, 1, 0, 1 }, 1, 1, 12 }, { { 1, 2, 2, 1 }, 0, 1, 4 },
  { { 4, 3, 1, 1 }, 1, 0, 3 }, /* regular and seasonal lags overlap */
};

static void
draw_values (const DrvArimaOrders *orders, DrvRandom *random, double *values)
{
  g_autoptr (DrvParams) params = drv_params_new ();
  double coordinates[DRV_ARIMA_MAX_VALUES];

  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    drv_params_add_polynomial (params, drv_arima_prefixes[part], "", orders->order[part],
                               drv_arma_part_is_ar (part) ? 1 : -1);
  for (int i = 0; i < params->count; i++)
    coordinates[i] = 2 * drv_random_uniform (random) - 1;
  g_assert_true (drv_params_decode (params, coordinates, values));
}

static DrvFiltered
filter_generally (const DrvArimaDesign *design,
                  const DrvArimaOrders *orders,
                  const double *values,
                  gboolean with_terms)
{
  g_autoptr (DrvSsm) ssm =
      drv_ssm_new ((const double *const *) &design->y, 1, design->model->sample->n);
  g_autoptr (DrvLikelihood) likelihood = drv_likelihood_new (DRV_ISA_PORTABLE, NULL);
  DrvFiltered filtered;

  drv_arima_build (orders, values, 1, ssm);
  if (with_terms)
    drv_arima_add_terms (design, ssm);
  drv_likelihood_run (likelihood, (const DrvSsm *[]){ ssm }, 1, &filtered);
  return filtered;
}

static void
compare (const DrvArimaDesign *design, const DrvArimaOrders *orders, DrvIsa isa)
{
  const DrvArmaKernel *kernel = drv_arma_kernel_get (isa);
  DrvArmaProblem problem = { &design->data, orders };
  gpointer workspace = kernel->create (&problem);
  DrvRandom random = drv_random_make (1, 0);
  int count = drv_arima_orders_find (orders, DRV_ARMA_N_PARTS), lanes = drv_isa_get_lanes (isa);
  double values[DRV_MAX_LANES * DRV_ARIMA_MAX_VALUES];
  DrvArmaSums sums[DRV_MAX_LANES];

  for (int l = 0; l < lanes; l++)
    draw_values (orders, &random, values + l * count);
  kernel->run (&problem, workspace, lanes, values, sums, NULL);
  for (int l = 0; l < lanes; l++) {
    double squares = filter_generally (design, orders, values + l * count, TRUE).squares;

    drv_assert_near (sums[l].log_det,
                     filter_generally (design, orders, values + l * count, FALSE).log_det, 1e-6);
    drv_assert_near (sums[l].squares / pow (design->recipes[0], 2), squares, 1e-7 * squares);
  }
  g_aligned_free (workspace);
}

static void
test_kernel (gconstpointer name)
{
  g_autoptr (DrvDataset) data = drv_test_load (name);
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (
      "arima --y passengers --log --intervention level@1953-01 --intervention pulse@1960-03", NULL);
  DrvJob job = { spec, data };
  g_autoptr (DrvResult) result = drv_result_new (drv_spec_get_model (spec), 0.95);
  g_autoptr (DrvSample) sample = drv_sample_new (&job, DRV_SAMPLE_GAPS, result, NULL);
  g_autoptr (GPtrArray) terms = drv_terms_new ();
  DrvArima model = { &job, sample, terms, 12, NAN };

  g_assert_true (drv_terms_read (terms, &job, sample, result, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++) {
    g_autoptr (DrvArimaDesign) design = drv_arima_design_new (&model, &shapes[i], NULL);

    g_assert_nonnull (design);
    for (DrvIsa isa = DRV_ISA_PORTABLE; isa <= drv_isa_get (); isa++)
      compare (design, &shapes[i], isa);
  }
}

/* A long horizon goes through the general filter, and a short one through the ARMA recursions. */
static void
test_forecasts_agree (void)
{
  const char *command =
      "arima --y gas --log --to 1965 --order 2,1,1 --seasonal-order 1,1,1 --fix sma1=-0.97";
  g_autoptr (DrvDataset) data = drv_test_load ("uk-gas");
  g_autoptr (DrvResult) quick = drv_test_fit (data, "%s --horizon 30", command);
  g_autoptr (DrvResult) general = drv_test_fit (data, "%s --horizon 600", command);

  for (int h = 0; h < 30; h++) {
    drv_assert_near (drv_test_column (quick, "forecast", "mean")[h],
                     drv_test_column (general, "forecast", "mean")[h], 1e-7);
    drv_assert_near (drv_test_column (quick, "forecast", "se")[h],
                     drv_test_column (general, "forecast", "se")[h], 1e-7);
  }
  for (int t = 5; t < quick->n; t++)
    drv_assert_near (drv_test_series (quick, "std_residual")[t],
                     drv_test_series (general, "std_residual")[t], 1e-6);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/arima/kernel/whole", "airline", test_kernel);
  g_test_add_data_func ("/arima/kernel/gaps", "airline-gaps", test_kernel);
  g_test_add_func ("/arima/forecasts-agree", test_forecasts_agree);
  return g_test_run ();
}
