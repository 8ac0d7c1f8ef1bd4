/* Choosing files, saving and closing. */
#include "drv-window-private.h"
#include "edit/drv-recovery.h"
#include "examples/drv-examples.h"
#include "sheet/drv-sheet-page.h"

typedef struct {
  DrvWindow *window;
  const char *suffix;
  DrvChosenFunc chosen;
  gpointer data;
  GDestroyNotify free_data;
} Choice;

/* A copy of the project, on its way to a file. */
typedef struct {
  DrvProject *project; /* only to be compared with the window's */
  DrvDocument *document;
  guint step;
  char *path;
  char *next_path; /* a save that was asked for meanwhile */
  gboolean then_close;
} Saving;

gboolean
drv_window_finish_editing (DrvWindow *self)
{
  GtkWidget *focus = gtk_window_get_focus (GTK_WINDOW (self));
  GtkWidget *page = focus ? gtk_widget_get_ancestor (focus, DRV_TYPE_SHEET_PAGE) : NULL;

  return page == NULL || drv_sheet_page_finish_editing (DRV_SHEET_PAGE (page));
}

static void
free_choice (gpointer data, GClosure *closure)
{
  Choice *choice = data;

  if (choice->free_data != NULL)
    choice->free_data (choice->data);
  g_free (choice);
}

/* A missing suffix is added, unless that would overwrite a file that the user was not asked about.
 */
static void
chooser_responded (GtkFileChooser *chooser, int response, Choice *choice)
{
  g_autoptr (GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file (chooser) : NULL;
  const char *path = file ? g_file_peek_path (file) : NULL;

  if (path == NULL)
    return;

  g_autofree char *completed =
      g_strconcat (path, g_str_has_suffix (path, choice->suffix) ? "" : choice->suffix, NULL);
  choice->chosen (choice->window, g_file_test (completed, G_FILE_TEST_EXISTS) ? path : completed,
                  choice->data);
}

static GtkFileChooser *
make_chooser (const Choice *choice, const char *title, GtkFileChooserAction action)
{
  DrvWindow *self = choice->window;
  const char *beside = !self->project ? NULL
                       : drv_project_get_path (self->project)
                           ? drv_project_get_path (self->project)
                           : drv_project_get_document (self->project)->source;
  g_autofree char *folder = beside ? g_path_get_dirname (beside) : g_get_current_dir ();

  g_clear_object (&self->chooser);
  self->chooser = GTK_NATIVE_DIALOG (
      gtk_file_chooser_native_new (title, GTK_WINDOW (self), action, NULL, NULL));
  gtk_native_dialog_set_modal (self->chooser, TRUE);
  g_signal_connect_data (self->chooser, "response", G_CALLBACK (chooser_responded),
                         g_memdup2 (choice, sizeof *choice), free_choice, 0);
  if (g_file_test (folder, G_FILE_TEST_IS_DIR)) {
    g_autoptr (GFile) file = g_file_new_for_path (folder);

    gtk_file_chooser_set_current_folder (GTK_FILE_CHOOSER (self->chooser), file, NULL);
  }
  return GTK_FILE_CHOOSER (self->chooser);
}

void
drv_window_choose_target (DrvWindow *self,
                          const char *title,
                          const char *stem,
                          const char *suffix,
                          DrvChosenFunc chosen,
                          gpointer data,
                          GDestroyNotify free_data)
{
  g_autofree char *name = g_strdelimit (g_strconcat (stem, suffix, NULL), "/\\", '-');

  drv_window_finish_editing (self);
  gtk_file_chooser_set_current_name (
      make_chooser (&(Choice){ self, suffix, chosen, data, free_data }, title,
                    GTK_FILE_CHOOSER_ACTION_SAVE),
      name);
  gtk_native_dialog_show (self->chooser);
}

char *
drv_window_dup_stem (DrvWindow *self)
{
  char *name = drv_project_dup_name (self->project);
  char *dot = strrchr (name, '.');

  if (dot != NULL && dot > name)
    *dot = '\0';
  return name;
}

void
drv_window_remember (const char *path)
{
  g_autofree char *uri = g_filename_to_uri (path, NULL, NULL);

  if (uri != NULL)
    gtk_recent_manager_add_item (gtk_recent_manager_get_default (), uri);
}

void
drv_window_open (DrvWindow *self, GFile *file)
{
  if (g_file_peek_path (file) != NULL)
    drv_window_open_path (self, g_file_peek_path (file));
  else
    drv_window_toast (self, _ ("Only files on this computer can be opened."));
}

static void
open_chosen (DrvWindow *self, const char *path, gpointer data)
{
  drv_window_open_path (self, path);
}

static void
open_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  static const char *const suffixes[] = { "deriva", "xlsx", "xlsm", "xls",
                                          "ods",    "csv",  "tsv",  "txt" };
  DrvWindow *self = DRV_WINDOW (widget);
  GtkFileChooser *chooser =
      make_chooser (&(Choice){ self, "", open_chosen }, _ ("Open Data or a Project"),
                    GTK_FILE_CHOOSER_ACTION_OPEN);
  g_autoptr (GtkFileFilter) known = gtk_file_filter_new ();
  g_autoptr (GtkFileFilter) all = gtk_file_filter_new ();

  gtk_file_filter_set_name (known, _ ("Spreadsheets and projects"));
  for (gsize i = 0; i < G_N_ELEMENTS (suffixes); i++)
    gtk_file_filter_add_suffix (known, suffixes[i]);
  gtk_file_filter_set_name (all, _ ("All files"));
  gtk_file_filter_add_pattern (all, "*");
  gtk_file_chooser_add_filter (chooser, known);
  gtk_file_chooser_add_filter (chooser, all);
  gtk_native_dialog_show (self->chooser);
}

static void
open_uri_action (GtkWidget *widget, const char *name, GVariant *uri)
{
  g_autoptr (GFile) file = g_file_new_for_uri (g_variant_get_string (uri, NULL));

  drv_window_open (DRV_WINDOW (widget), file);
}

static void
text_pasted (GObject *clipboard, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvWindow) self = data;
  g_autofree char *text = gdk_clipboard_read_text_finish (GDK_CLIPBOARD (clipboard), result, NULL);

  if (!gtk_widget_get_visible (GTK_WIDGET (self)))
    return;
  if (text == NULL || *text == '\0')
    drv_window_toast (self, _ ("Copy some cells from a spreadsheet first."));
  else
    drv_window_open_text (self, text);
}

static void
paste_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gdk_clipboard_read_text_async (gtk_widget_get_clipboard (widget), NULL, text_pasted,
                                 g_object_ref (widget));
}

static void
example_action (GtkWidget *widget, const char *name, GVariant *index)
{
  const DrvExample *example = &drv_examples[g_variant_get_int32 (index)];
  g_autoptr (GError) error = NULL;
  DrvDocument *document = drv_example_open (example, &error);

  if (document == NULL) {
    drv_window_show_error (DRV_WINDOW (widget), _ ("Could Not Open the Data"), error);
    return;
  }

  g_autoptr (DrvProject) project = drv_project_new (document, NULL);
  drv_project_set_name (project, _ (example->title));
  drv_workspace_show_notice (drv_window_adopt_project (DRV_WINDOW (widget), project)->workspace,
                             _ (example->lesson), NULL, NULL);
}

static void
source_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  drv_window_read_source (DRV_WINDOW (widget), g_str_equal (name, "win.review-reading"));
}

static void
free_saving (gpointer data)
{
  Saving *saving = data;

  drv_document_free (saving->document);
  g_free (saving->path);
  g_free (saving->next_path);
  g_free (saving);
}

static gboolean
write_saving (gpointer data, GCancellable *cancellable, GError **error)
{
  const Saving *saving = data;

  return drv_document_save (saving->document, saving->path, error);
}

static Saving *
find_saving (DrvWindow *self)
{
  for (guint i = 0; i < self->jobs->len; i++) {
    const DrvWindowJob *job = g_task_get_task_data (self->jobs->pdata[i]);

    if (job->work == write_saving && ((Saving *) job->data)->project == self->project)
      return job->data;
  }
  return NULL;
}

static void save_to (DrvWindow *self, const char *path, gpointer then_close);

static void
finish_saving (DrvWindow *self, gpointer data, const GError *error)
{
  const Saving *saving = data;

  if (error != NULL) {
    drv_window_show_error (self, _ ("Could Not Save the Project"), error);
    return;
  }
  drv_window_remember (saving->path);
  if (saving->project != self->project)
    return;
  drv_project_finish_save (self->project, saving->step, saving->path);
  if (saving->next_path != NULL)
    save_to (self, saving->next_path, GINT_TO_POINTER (saving->then_close));
  else if (saving->then_close)
    gtk_window_close (GTK_WINDOW (self));
}

/* One at a time, so that an older version cannot land on top of a newer one. */
static void
save_to (DrvWindow *self, const char *path, gpointer then_close)
{
  Saving *saving = find_saving (self);

  if (saving != NULL) {
    g_free (saving->next_path);
    saving->next_path = g_strdup (path);
    saving->then_close |= then_close != NULL;
    return;
  }
  saving = g_new (Saving, 1);
  *saving = (Saving){
    .project = self->project,
    .document = drv_document_copy (drv_project_get_document (self->project)),
    .step = drv_project_begin_save (self->project),
    .path = g_strdup (path),
    .then_close = then_close != NULL,
  };
  drv_window_start_job (self, &(DrvWindowJob){ g_strdup (_ ("Saving the project…")), write_saving,
                                               finish_saving, NULL, saving, free_saving });
}

static void
save (DrvWindow *self, gboolean ask, gboolean then_close)
{
  const char *path = drv_project_get_path (self->project);
  g_autofree char *stem = drv_window_dup_stem (self);

  if (path != NULL && !ask)
    save_to (self, path, GINT_TO_POINTER (then_close));
  else
    drv_window_choose_target (self, _ ("Save the Project"), stem, DRV_DOCUMENT_SUFFIX, save_to,
                              GINT_TO_POINTER (then_close), NULL);
}

static void
save_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  if (drv_window_finish_editing (DRV_WINDOW (widget)))
    save (DRV_WINDOW (widget), g_str_equal (name, "win.save-as"), FALSE);
}

static void
close_answered (DrvWindow *self, const char *response, GtkWindow *dialog)
{
  /* GTK 4.8 keeps a pointer to a parent that is freed before its dialog. */
  gtk_window_set_transient_for (dialog, NULL);
  self->may_close = g_str_equal (response, "discard");
  if (self->may_close)
    gtk_window_close (GTK_WINDOW (self));
  else if (g_str_equal (response, "save"))
    save (self, FALSE, TRUE);
}

static void
ask_to_save (DrvWindow *self)
{
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (
      GTK_WINDOW (self), _ ("Save Your Work?"), _ ("Changes that are not saved will be lost.")));
  adw_message_dialog_add_responses (dialog, "cancel", _ ("_Cancel"), "discard", _ ("_Discard"),
                                    "save", _ ("_Save"), NULL);
  adw_message_dialog_set_response_appearance (dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_response_appearance (dialog, "save", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "save");
  adw_message_dialog_set_close_response (dialog, "cancel");
  g_signal_connect_object (dialog, "response", G_CALLBACK (close_answered), self,
                           G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (dialog));
}

gboolean
drv_window_confirm_close (GtkWindow *window)
{
  DrvWindow *self = DRV_WINDOW (window);
  Saving *saving = find_saving (self);

  if (self->project == NULL)
    return GDK_EVENT_PROPAGATE;
  drv_window_finish_editing (self);
  if (saving != NULL) {
    saving->then_close = TRUE;
    return GDK_EVENT_STOP;
  }
  if (!self->may_close && drv_project_is_modified (self->project)) {
    ask_to_save (self);
    return GDK_EVENT_STOP;
  }
  drv_recovery_stop (self->project);
  return GDK_EVENT_PROPAGATE;
}

void
drv_window_install_file_actions (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "win.open", NULL, open_action);
  gtk_widget_class_install_action (widget_class, "win.open-uri", "s", open_uri_action);
  gtk_widget_class_install_action (widget_class, "win.open-example", "i", example_action);
  gtk_widget_class_install_action (widget_class, "win.paste", NULL, paste_action);
  gtk_widget_class_install_action (widget_class, "win.reload", NULL, source_action);
  gtk_widget_class_install_action (widget_class, "win.review-reading", NULL, source_action);
  gtk_widget_class_install_action (widget_class, "win.save", NULL, save_action);
  gtk_widget_class_install_action (widget_class, "win.save-as", NULL, save_action);
}
