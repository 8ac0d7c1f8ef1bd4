#pragma once

/* Adopts the user's locale and finds the translations: in DERIVA_LOCALE_DIR if that is set, as it
 * is for a program run from its build folder, or else where they are installed. */
void drv_locale_init (void);
