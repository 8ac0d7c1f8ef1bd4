/* Drives the real window, in this process, with pointer and key events from xdotool. Any GTK
 * warning is fatal. */
#pragma once

#include "drv-window.h"
#include "support/drv-test.h"

/* Runs the main loop until the condition holds, and fails if it never does. */
#define drv_ui_await(condition)                                                                    \
  G_STMT_START                                                                                     \
  {                                                                                                \
    gint64 since = g_get_monotonic_time ();                                                        \
                                                                                                   \
    while (!(condition))                                                                           \
      drv_ui_turn (since, G_STRLOC ": " #condition);                                               \
  }                                                                                                \
  G_STMT_END

void drv_ui_turn (gint64 since, const char *waiting_for);

/* In place of g_test_init(). Settings and recent files go to a scratch folder. */
void drv_ui_test_init (int *argc, char ***argv);

/* A new window, on its start page; or on a scratch copy of one of resources/data, fitted. */
DrvWindow *drv_ui_start (void);
DrvWindow *drv_ui_open (const char *data);
/* The same, with an analysis given as for drv_test_fit(). */
DrvWindow *drv_ui_open_with (const char *data, const char *command);
void drv_ui_close (DrvWindow *window);

DrvProject *drv_ui_get_project (DrvWindow *window);
const DrvSpec *drv_ui_get_spec (DrvWindow *window);
/* Waits for the current analysis's complete result. */
const DrvResult *drv_ui_await_result (DrvWindow *window);

/* The first widget on show under `root` (NULL is every window) of this type, with this widget name,
 * label or tooltip; `text` may be NULL. A form's row is named after its option. The first gives
 * NULL if there is none, and the second waits for one. */
GtkWidget *drv_ui_lookup (gpointer root, GType type, const char *text);
GtkWidget *drv_ui_find (gpointer root, GType type, const char *text);

/* These return once the window has handled the events. Points are in the widget's coordinates. */
void drv_ui_click (gpointer widget);
void drv_ui_click_at (gpointer widget, double x, double y);
void drv_ui_drag (gpointer widget, double x, double y, double to_x, double to_y);
/* To the window that holds the widget: keys as xdotool names them, "ctrl+z Return"; and text. */
void drv_ui_press (gpointer widget, const char *keys);
void drv_ui_type (gpointer widget, const char *text);
/* Accepts the file dialog as it stands, or with this path. */
void drv_ui_accept_file (const char *path);
