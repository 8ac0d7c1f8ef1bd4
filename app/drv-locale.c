#include "drv-locale.h"

#include <glib/gi18n-lib.h>
#include <locale.h>

void
drv_locale_init (void)
{
  const char *folder = g_getenv ("DERIVA_LOCALE_DIR");

  setlocale (LC_ALL, "");
  /* Names and messages are UTF-8, and the plain C locale would print them as question marks. */
  if (!g_get_charset (NULL) && g_strcmp0 (setlocale (LC_CTYPE, NULL), "C") == 0)
    setlocale (LC_CTYPE, "C.UTF-8");
  bindtextdomain (GETTEXT_PACKAGE, folder ? folder : DRV_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
