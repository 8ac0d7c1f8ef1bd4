#include "drv-locale.h"

#include <glib/gi18n-lib.h>
#include <locale.h>

/* The plain C locale, which is also what a locale that is not installed becomes, translates nothing
 * and prints names as question marks. Its UTF-8 twin does better. That is chosen through the
 * environment, because GTK sets the locale again. */
static void
leave_plain_locale (void)
{
  g_autofree char *languages = g_strjoinv (":", (GStrv) g_get_language_names ());

  if (setlocale (LC_ALL, "C.UTF-8") == NULL)
    return;
  g_setenv ("LANGUAGE", languages, FALSE);
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
}

void
drv_locale_init (void)
{
  const char *folder = g_getenv ("DERIVA_LOCALE_DIR");
  const char *locale = setlocale (LC_ALL, "");

  if (locale == NULL || g_str_equal (locale, "C"))
    leave_plain_locale ();
  bindtextdomain (GETTEXT_PACKAGE, folder ? folder : DRV_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
