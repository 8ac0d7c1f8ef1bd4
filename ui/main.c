#include "drv-application.h"
#include "drv-locale.h"

int
main (int argc, char **argv)
{
  drv_locale_init ();

  g_autoptr (DrvApplication) application = drv_application_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
