#include "import/drv-source-bar.h"

#include "edit/drv-source-watcher.h"
#include "import/drv-import-flow.h"
#include "sheet/drv-sheet-dialogs.h"

struct _DrvSourceBar {
  AdwBin parent_instance;

  DrvProject *project;
  DrvSourceWatcher *watcher;
  GCancellable *reading;

  GtkInfoBar *bar;
  GtkLabel *message;
  GtkWidget *spinner, *reload, *review;
};

G_DEFINE_FINAL_TYPE (DrvSourceBar, drv_source_bar, ADW_TYPE_BIN)

static const char *
get_source (DrvSourceBar *self)
{
  return drv_project_get_document (self->project)->source;
}

/* `button` is the one to offer, or NULL. */
static void
announce (DrvSourceBar *self, GtkMessageType type, const char *text, GtkWidget *button)
{
  gtk_label_set_text (self->message, text);
  gtk_widget_set_visible (self->reload, button == self->reload);
  gtk_widget_set_visible (self->review, button == self->review && get_source (self) != NULL);
  gtk_info_bar_set_message_type (self->bar, type);
  gtk_info_bar_set_revealed (self->bar, TRUE);
}

static void
source_changed_cb (DrvSourceBar *self)
{
  g_autofree char *name = g_filename_display_basename (get_source (self));
  g_autofree char *text = g_strdup_printf (
      _ ("“%s” has changed. Reloading replaces its series, and keeps your analyses and the columns "
         "you added."),
      name);

  announce (self, GTK_MESSAGE_INFO, text, self->reload);
}

void
drv_source_bar_show_warnings (DrvSourceBar *self, const char *const *warnings)
{
  g_autofree char *text = g_strjoinv (" ", (GStrv) warnings);

  if (*text == '\0')
    gtk_info_bar_set_revealed (self->bar, FALSE);
  else
    announce (self, GTK_MESSAGE_WARNING, text, self->review);
}

static DrvImport *
finish_reading (DrvSourceBar *self, GAsyncResult *result, DrvSpec **reading)
{
  DrvImport *import = drv_import_flow_finish (result, reading, NULL);

  /* Disposal cancels the reading, so there is no import without a project. */
  if (self->project != NULL)
    gtk_spinner_stop (GTK_SPINNER (self->spinner));
  return import;
}

static void
report (DrvSourceBar *self, const DrvImport *import, const GError *error)
{
  if (error != NULL)
    announce (self, GTK_MESSAGE_ERROR, error->message, self->review);
  else
    drv_source_bar_show_warnings (self, (const char *const *) import->warnings);
}

static void
reloaded_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSourceBar) self = data;
  g_autoptr (DrvSpec) reading = NULL;
  g_autoptr (DrvImport) import = finish_reading (self, result, &reading);
  g_autoptr (GError) error = NULL;

  if (import == NULL)
    return;
  drv_project_begin_gesture (self->project);
  drv_edit_set_reading (self->project, reading);
  drv_sheet_combine (GTK_WIDGET (self), self->project, import->dataset, drv_edit_reload, &error);
  drv_project_end_gesture (self->project);
  report (self, import, error);
}

static void
reviewed_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (DrvSourceBar) self = data;
  g_autoptr (DrvSpec) reading = NULL;
  g_autoptr (DrvImport) import = finish_reading (self, result, &reading);
  g_autoptr (GError) error = NULL;

  if (import == NULL)
    return;
  /* Whoever only looked at the reading must not lose their edits by agreeing with it. */
  if (drv_spec_equal (reading, drv_project_get_document (self->project)->reading)) {
    gtk_info_bar_set_revealed (self->bar, gtk_info_bar_get_revealed (self->bar) &&
                                              gtk_widget_get_visible (self->reload));
    return;
  }
  drv_edit_reread (self->project, import->dataset, reading, &error);
  report (self, import, error);
}

static void
start_reading (DrvSourceBar *self, DrvImportAsk ask, GAsyncReadyCallback callback)
{
  g_return_if_fail (get_source (self) != NULL);

  g_cancellable_cancel (self->reading);
  g_clear_object (&self->reading);
  self->reading = g_cancellable_new ();
  gtk_spinner_start (GTK_SPINNER (self->spinner));
  drv_import_flow_read_file (GTK_WIDGET (self), get_source (self),
                             drv_project_get_document (self->project)->reading, ask, self->reading,
                             callback, g_object_ref (self));
}

void
drv_source_bar_reload (DrvSourceBar *self)
{
  start_reading (self, DRV_IMPORT_ASK_IF_AMBIGUOUS, reloaded_cb);
}

void
drv_source_bar_review (DrvSourceBar *self)
{
  start_reading (self, DRV_IMPORT_ASK_ALWAYS, reviewed_cb);
}

static void
dismissed_cb (GtkInfoBar *bar)
{
  gtk_info_bar_set_revealed (bar, FALSE);
}

static void
drv_source_bar_dispose (GObject *object)
{
  DrvSourceBar *self = DRV_SOURCE_BAR (object);

  g_cancellable_cancel (self->reading);
  g_clear_object (&self->reading);
  g_clear_object (&self->watcher);
  g_clear_object (&self->project);
  G_OBJECT_CLASS (drv_source_bar_parent_class)->dispose (object);
}

static void
drv_source_bar_class_init (DrvSourceBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_source_bar_dispose;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/org/deriva/Deriva/ui/drv-sheet-source-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvSourceBar, bar);
  gtk_widget_class_bind_template_child (widget_class, DrvSourceBar, message);
  gtk_widget_class_bind_template_child (widget_class, DrvSourceBar, spinner);
  gtk_widget_class_bind_template_child (widget_class, DrvSourceBar, reload);
  gtk_widget_class_bind_template_child (widget_class, DrvSourceBar, review);
  gtk_widget_class_bind_template_callback (widget_class, dismissed_cb);
  gtk_widget_class_bind_template_callback (widget_class, drv_source_bar_reload);
  gtk_widget_class_bind_template_callback (widget_class, drv_source_bar_review);
}

static void
drv_source_bar_init (DrvSourceBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
drv_source_bar_new (DrvProject *project)
{
  DrvSourceBar *self = g_object_new (DRV_TYPE_SOURCE_BAR, NULL);

  self->project = g_object_ref (project);
  self->watcher = drv_source_watcher_new (project);
  g_signal_connect_swapped (self->watcher, "changed", G_CALLBACK (source_changed_cb), self);
  return GTK_WIDGET (self);
}
