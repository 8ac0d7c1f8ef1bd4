#pragma once

#include "drv-window.h"

typedef struct _DrvWindowJob DrvWindowJob;

struct _DrvWindow {
  AdwApplicationWindow parent_instance;

  AdwWindowTitle *title;
  AdwToastOverlay *toasts;
  GtkStack *stack;
  GtkWidget *start_page;
  GtkWidget *history_buttons;
  GtkWidget *export_button;
  GMenu *examples, *more_examples;
  GtkRevealer *job_bar;
  GtkLabel *job_label;
  GtkProgressBar *job_progress;

  DrvWorkspace *workspace; /* these two are NULL on the start page */
  DrvProject *project;
  GtkNativeDialog *chooser;
  GPtrArray *jobs; /* under way */
  guint job_timer;
  gboolean may_close;
};

/* drv-window.c */
/* Returns the window that shows it: a new one, if this one has unsaved work. */
DrvWindow *drv_window_show_project (DrvWindow *self, DrvProject *project);
void drv_window_toast (DrvWindow *self, const char *text);
void drv_window_show_error (DrvWindow *self, const char *heading, const GError *error);

/* drv-window-jobs.c: slow work off the main thread, with a bar to cancel it. */
struct _DrvWindowJob {
  char *label;
  gboolean (*work) (gpointer data, GCancellable *cancellable, GError **error);
  /* On the main thread, unless it was cancelled. `error` is NULL on success. */
  void (*done) (DrvWindow *window, gpointer data, const GError *error);
  double (*get_progress) (gpointer data); /* optional; negative is unknown */
  gpointer data;
  GDestroyNotify free_data;
};

/* Takes over the label and the data. */
void drv_window_start_job (DrvWindow *self, const DrvWindowJob *job);
void drv_window_cancel_jobs (DrvWindow *self);

/* drv-window-files.c */
typedef void (*DrvChosenFunc) (DrvWindow *window, const char *path, gpointer data);

/* Asks where to save STEM + `suffix`, starting beside the project or its data. */
void drv_window_choose_target (DrvWindow *self,
                               const char *title,
                               const char *stem,
                               const char *suffix,
                               DrvChosenFunc chosen,
                               gpointer data,
                               GDestroyNotify free_data);
/* The project's name without its suffix. */
char *drv_window_dup_stem (DrvWindow *self);
/* Adds a file to the recent ones. */
void drv_window_remember (const char *path);
/* Enters what is being typed in the sheet; FALSE if that was refused. */
gboolean drv_window_finish_editing (DrvWindow *self);
gboolean drv_window_confirm_close (GtkWindow *window);
void drv_window_install_file_actions (GtkWidgetClass *widget_class);

/* import/drv-window-open.c */
/* drv_window_show_project(), with a recovery copy and an eye on the project's source. */
DrvWindow *drv_window_adopt_project (DrvWindow *self, DrvProject *project);
void drv_window_open_path (DrvWindow *self, const char *path);
void drv_window_open_text (DrvWindow *self, const char *text);
/* Reloads it; or with `review` shows how it is read, for overruling. */
void drv_window_read_source (DrvWindow *self, gboolean review);

/* drv-window-export.c */
void drv_window_install_export_actions (GtkWidgetClass *widget_class);
