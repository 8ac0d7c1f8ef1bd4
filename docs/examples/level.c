/* cc level.c $(pkg-config --cflags --libs deriva) */
#include <deriva.h>

int
main (void)
{
  const double flow[] = { 1120, 1160, 963, 1210, 1160, 1160, 813, 1230, 1370, 1140, 995, 935 };
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDataset) data = drv_dataset_new (DRV_FREQUENCY_ANNUAL, "1871", 12, NULL);
  g_autoptr (DrvSpec) spec = drv_spec_new ("structural", NULL);

  drv_dataset_add_series (data, "flow", flow, NULL);
  drv_spec_add (spec, "y", "flow", NULL);

  g_autoptr (DrvResult) result = drv_fit (spec, data, NULL, &error);
  if (result == NULL)
    g_error ("%s", error->message);
  g_print ("Level in 1882: %.1f\n", drv_result_get_series (result, "level", NULL)[11]);
  return 0;
}
