#pragma once

#include <adwaita.h>

/* Gives a menu button a popover of every model, by family, each with a sentence on when to use it.
 * Choosing one activates `action` (a static string) with the model's name, and whether it
 * was chosen in its second place. */
void drv_model_chooser_attach (GtkMenuButton *button, const char *action);
