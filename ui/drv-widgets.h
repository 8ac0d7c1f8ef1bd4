/* Small conveniences for widgets built in code. Labels are always plain text, never markup. */
#pragma once

#include <adwaita.h>

#include "core/drv-error.h"

/* Set left. `classes` are CSS classes with spaces between them, or NULL. */
GtkWidget *drv_label_new (const char *text, const char *classes);
GtkWidget *drv_label_new_wrapped (const char *text, const char *classes);
GtkWidget *drv_label_new_shortened (const char *text, const char *classes);
/* Flat, with `label` as its tooltip and accessible name. */
GtkWidget *drv_icon_button_new (const char *icon, const char *label);
/* Clicking it does the action to the current analysis. It keeps a copy. */
GtkWidget *drv_action_button_new (const DrvAction *action);
/* Does the action to the current analysis of the workspace that the widget is in. */
void drv_widget_apply_action (GtkWidget *widget, const DrvAction *action);
/* Shows a message in the widget's window. */
void drv_widget_toast (GtkWidget *widget, const char *text);

void drv_widget_set_accessible_name (GtkWidget *widget, const char *name);
void drv_widget_set_class (GtkWidget *widget, const char *css_class, gboolean on);
/* So that scrolling a form does not change the spin button or slider under the pointer. */
void drv_widget_ignore_scroll (GtkWidget *widget);
/* Lets a menu button's own child fill it, where GTK would centre it. */
void drv_menu_button_stretch (GtkMenuButton *button);
/* Call before removing what is inside a container. If the focus is there, it moves to the nearest
 * ancestor that takes it; libadwaita 1.2's view stack cannot cope with a focus that has vanished.
 */
void drv_widget_release_focus (GtkWidget *container);
void drv_box_clear (GtkWidget *box);
int drv_widget_get_index (GtkWidget *widget);

/* Gives the child its least height and no more. GTK 4.8 overstates the natural height of wrapped
 * text, and shares out any spare room by it. */
GtkWidget *drv_snug_box_new (GtkWidget *child);

/* A drop-down whose button asks for room for `max_chars` at most. */
GtkWidget *drv_drop_down_new (int max_chars);
/* Changes nothing if the items are already these. */
void drv_drop_down_set_items (GtkWidget *drop_down, const char *const *items);
/* For a list of GtkStringObject, shortened beyond about `max_chars`. */
GtkListItemFactory *drv_string_factory_new (int max_chars);

/* An item whose label is shown as it is, underscores included. */
void drv_menu_append_plain (GMenu *menu, const char *label, const char *action, GVariant *target);
