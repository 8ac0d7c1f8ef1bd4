/* Every public function, with the signature that it was released with. Only ever add to this. */
#include <deriva.h>
#include <string.h>

G_STATIC_ASSERT (DRV_ERROR_REFUSED == 0 && DRV_ERROR_UNKNOWN == 1);
G_STATIC_ASSERT (DRV_FREQUENCY_UNDATED == 0 && DRV_FREQUENCY_MONTHLY == 3 &&
                 DRV_FREQUENCY_BUSINESS_DAILY == 6);

/* With a fixed level and a known variance, the estimate is the mean, and its variance σ²/n. */
static void
test_fit (void)
{
  const double y[] = { 1, 2, 3, 6 };
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDataset) data = drv_dataset_new (DRV_FREQUENCY_ANNUAL, "2001", 4, &error);
  g_autoptr (DrvSpec) spec = drv_spec_new ("structural", &error);
  double se = 0;
  int length = 0;

  g_assert_true (drv_dataset_add_series (data, "y", y, &error));
  g_assert_true (drv_spec_add (spec, "y", "y", &error));
  g_assert_true (drv_spec_add (spec, "level", "fixed", &error));
  g_assert_true (drv_spec_add (spec, "fix", "var_irregular=4", &error));
  g_assert_true (drv_spec_add (spec, "horizon", "2", &error));

  g_autoptr (DrvResult) result = drv_fit (spec, data, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpfloat (drv_result_get_stat (result, "nobs"), ==, 4);
  g_assert_cmpfloat (drv_result_get_param (result, "var_irregular", &se), ==, 4);
  g_assert_true (se != se);
  g_assert_cmpfloat_with_epsilon (drv_result_get_series (result, "level_se", &length)[0], 1, 1e-12);
  g_assert_cmpint (length, ==, 4);
  g_assert_cmpfloat_with_epsilon (drv_result_get_column (result, "forecast", "mean", &length)[1], 3,
                                  1e-12);
  g_assert_cmpint (length, ==, 2);
  g_assert_null (drv_result_get_series (result, "absent", NULL));

  g_autofree char *json = drv_result_to_json (result);
  g_assert_nonnull (strstr (json, "\"date\": [\"2005\", \"2006\"]"));
}

static void
test_errors (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GCancellable) cancelled = g_cancellable_new ();
  g_autoptr (DrvDataset) data = drv_dataset_new (DRV_FREQUENCY_UNDATED, "1", 1, NULL);
  g_autoptr (DrvSpec) spec = drv_spec_new ("structural", NULL);

  g_assert_null (drv_spec_new ("oracle", &error));
  g_assert_error (error, DRV_ERROR, DRV_ERROR_UNKNOWN);
  g_clear_error (&error);
  g_assert_false (drv_spec_add (spec, "horizon", "-1", &error));
  g_assert_error (error, DRV_ERROR, DRV_ERROR_REFUSED);
  g_clear_error (&error);
  g_cancellable_cancel (cancelled);
  g_assert_null (drv_fit (spec, data, cancelled, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/public/fit", test_fit);
  g_test_add_func ("/public/errors", test_errors);
  return g_test_run ();
}
