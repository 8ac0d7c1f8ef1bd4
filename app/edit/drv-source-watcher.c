#include "edit/drv-source-watcher.h"

#include <glib/gstdio.h>

/* Spreadsheet programs save in several steps, by way of other files. */
#define QUIET_MS 400

struct _DrvSourceWatcher {
  GObject parent_instance;

  char *path;
  char *stamp; /* of the version last seen */
  GFileMonitor *monitor;
  guint timeout;
};

G_DEFINE_FINAL_TYPE (DrvSourceWatcher, drv_source_watcher, G_TYPE_OBJECT)

static guint changed_signal;

static char *
dup_stamp (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFileInfo) info =
      g_file_query_info (file, G_FILE_ATTRIBUTE_ETAG_VALUE "," G_FILE_ATTRIBUTE_STANDARD_SIZE,
                         G_FILE_QUERY_INFO_NONE, NULL, NULL);

  return info ? g_strdup_printf ("%s %" G_GOFFSET_FORMAT, g_file_info_get_etag (info),
                                 g_file_info_get_size (info))
              : NULL;
}

static gboolean
quiet_cb (gpointer data)
{
  DrvSourceWatcher *self = data;
  g_autofree char *stamp = dup_stamp (self->path);

  self->timeout = 0;
  if (stamp != NULL && g_strcmp0 (stamp, self->stamp) != 0) {
    g_free (self->stamp);
    self->stamp = g_steal_pointer (&stamp);
    g_signal_emit (self, changed_signal, 0);
  }
  return G_SOURCE_REMOVE;
}

static void
wait_for_quiet (DrvSourceWatcher *self)
{
  g_clear_handle_id (&self->timeout, g_source_remove);
  self->timeout = g_timeout_add (QUIET_MS, quiet_cb, self);
}

static void
let_go (DrvSourceWatcher *self)
{
  if (self->monitor != NULL)
    g_file_monitor_cancel (self->monitor);
  g_clear_object (&self->monitor);
  g_clear_handle_id (&self->timeout, g_source_remove);
  g_clear_pointer (&self->path, g_free);
  g_clear_pointer (&self->stamp, g_free);
}

static void
follow_project (DrvSourceWatcher *self, DrvProject *project)
{
  const char *path = drv_project_get_document (project)->source;

  if (g_strcmp0 (path, self->path) == 0)
    return;
  let_go (self);
  if (path == NULL)
    return;

  g_autoptr (GFile) file = g_file_new_for_path (path);

  self->path = g_strdup (path);
  self->stamp = dup_stamp (path);
  self->monitor = g_file_monitor_file (file, G_FILE_MONITOR_NONE, NULL, NULL);
  if (self->monitor != NULL)
    g_signal_connect_object (self->monitor, "changed", G_CALLBACK (wait_for_quiet), self,
                             G_CONNECT_SWAPPED);
}

static void
drv_source_watcher_dispose (GObject *object)
{
  let_go (DRV_SOURCE_WATCHER (object));
  G_OBJECT_CLASS (drv_source_watcher_parent_class)->dispose (object);
}

static void
drv_source_watcher_class_init (DrvSourceWatcherClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = drv_source_watcher_dispose;
  changed_signal = g_signal_new ("changed", DRV_TYPE_SOURCE_WATCHER, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
}

static void
drv_source_watcher_init (DrvSourceWatcher *self)
{
}

static gboolean
is_newer (const char *path, const char *other)
{
  GStatBuf first, second;

  return path != NULL && other != NULL && g_stat (path, &first) == 0 &&
         g_stat (other, &second) == 0 && first.st_mtime > second.st_mtime;
}

DrvSourceWatcher *
drv_source_watcher_new (DrvProject *project)
{
  DrvSourceWatcher *self = g_object_new (DRV_TYPE_SOURCE_WATCHER, NULL);

  g_signal_connect_object (project, "changed", G_CALLBACK (follow_project), self,
                           G_CONNECT_SWAPPED);
  follow_project (self, project);
  if (is_newer (self->path, drv_project_get_path (project))) {
    g_clear_pointer (&self->stamp, g_free);
    wait_for_quiet (self);
  }
  return self;
}
