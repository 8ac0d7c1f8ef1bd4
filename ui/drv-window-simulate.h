#pragma once

#include <gtk/gtk.h>

/* The window's "win.simulate" action. */
void drv_window_simulate (GtkWidget *widget, const char *name, GVariant *parameter);
