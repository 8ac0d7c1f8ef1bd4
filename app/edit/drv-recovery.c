#include "edit/drv-recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#ifdef G_OS_UNIX
#include <sys/file.h>
#endif

#include "project/drv-files.h"

#define DELAY_MS 1500
#define LOCK_SUFFIX ".lock"
#define KEY "drv-recovery"

/* A copy's files: STEM.deriva, STEM.about (its name and path) and STEM.lock. */
typedef struct {
  char *stem;
  int lock;
} Slot;

static char *
dup_folder (void)
{
  return g_build_filename (g_get_user_state_dir (), "deriva", "recovery", NULL);
}

/* The open lock file, or −1 if somebody holds it. */
static int
take_lock (const char *path)
{
#ifdef G_OS_UNIX
  int file = g_open (path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

  if (file >= 0 && flock (file, LOCK_EX | LOCK_NB) != 0) {
    g_close (file, NULL);
    return -1;
  }
  return file;
#else
  /* Windows does not remove a file that is open. */
  g_unlink (path);
  return g_open (path, O_RDWR | O_CREAT | O_EXCL, 0600);
#endif
}

static Slot *
slot_claim (const char *stem)
{
  g_autofree char *path = g_strconcat (stem, LOCK_SUFFIX, NULL);
  int lock = take_lock (path);

  if (lock < 0)
    return NULL;

  Slot *self = g_new (Slot, 1);
  *self = (Slot){ g_strdup (stem), lock };
  return self;
}

static void
slot_release (Slot *self)
{
  if (self == NULL)
    return;
  g_close (self->lock, NULL);
  g_free (self->stem);
  g_free (self);
}

/* Takes along whatever a write that was cut short left beside the copy. */
static void
slot_remove (Slot *self)
{
  g_autofree char *folder = g_path_get_dirname (self->stem);
  g_autofree char *lock = g_strconcat (self->stem, LOCK_SUFFIX, NULL);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *path = g_build_filename (folder, name, NULL);

    if (g_str_has_prefix (path, self->stem) && !g_str_equal (path, lock))
      g_unlink (path);
  }
  slot_release (self);
  g_unlink (lock);
}

static Slot *
slot_create (GError **error)
{
  g_autofree char *folder = dup_folder ();
  g_autofree char *name = g_uuid_string_random ();
  g_autofree char *stem = g_build_filename (folder, name, NULL);
  Slot *self = g_mkdir_with_parents (folder, 0700) == 0 ? slot_claim (stem) : NULL;

  if (self == NULL)
    drv_set_error (error, NULL, _ ("Could not write “%s”: %s."), folder, g_strerror (errno));
  return self;
}

/* What the worker is to write; no document means that there is nothing to recover. */
typedef struct {
  DrvDocument *document;
  char *about;
} Snapshot;

static void
snapshot_free (Snapshot *self)
{
  if (self == NULL)
    return;
  drv_document_free (self->document);
  g_free (self->about);
  g_free (self);
}

typedef struct {
  DrvProject *project;
  gulong handler;
  guint timeout;
  GThreadPool *worker; /* of one thread, which alone touches what follows while it has work */
  Slot *slot;
  GError *error;
} Recovery;

static gboolean
write_snapshot (const Slot *slot, const Snapshot *snapshot, GError **error)
{
  g_autofree char *about = g_strconcat (slot->stem, ".about", NULL);
  g_autofree char *copy = g_strconcat (slot->stem, DRV_DOCUMENT_SUFFIX, NULL);

  return drv_files_replace (about, snapshot->about, strlen (snapshot->about), error) &&
         drv_document_save (snapshot->document, copy, error);
}

static void
work (gpointer task, gpointer data)
{
  Snapshot *snapshot = task;
  Recovery *self = data;

  g_clear_error (&self->error);
  if (snapshot->document == NULL)
    g_clear_pointer (&self->slot, slot_remove);
  else if (self->slot == NULL)
    self->slot = slot_create (&self->error);
  if (self->slot != NULL)
    write_snapshot (self->slot, snapshot, &self->error);
  snapshot_free (snapshot);
}

static void
queue_snapshot (Recovery *self)
{
  Snapshot *snapshot = g_new0 (Snapshot, 1);

  if (drv_project_is_modified (self->project)) {
    g_autofree char *name = g_strdelimit (drv_project_dup_name (self->project), "\n", ' ');

    snapshot->document = drv_document_copy (drv_project_get_document (self->project));
    snapshot->about = g_strconcat (name, "\n", drv_project_get_path (self->project), NULL);
  }
  if (self->worker == NULL)
    self->worker =
        g_thread_pool_new_full (work, self, (GDestroyNotify) snapshot_free, 1, FALSE, NULL);
  g_thread_pool_push (self->worker, snapshot, NULL);
}

static void
finish_work (Recovery *self)
{
  g_clear_handle_id (&self->timeout, g_source_remove);
  if (self->worker != NULL)
    g_thread_pool_free (g_steal_pointer (&self->worker), FALSE, TRUE);
}

static gboolean
timeout_cb (gpointer data)
{
  Recovery *self = data;

  /* On a slow disk, copies must not pile up behind each other. */
  if (self->worker != NULL && g_thread_pool_unprocessed (self->worker) > 0)
    return G_SOURCE_CONTINUE;
  self->timeout = 0;
  queue_snapshot (self);
  return G_SOURCE_REMOVE;
}

/* Later changes do not put the copy off, or a long drag would never be kept. */
static void
changed_cb (Recovery *self)
{
  if (self->timeout == 0)
    self->timeout = g_timeout_add (DELAY_MS, timeout_cb, self);
}

static void
recovery_free (gpointer data)
{
  Recovery *self = data;

  finish_work (self);
  slot_release (self->slot);
  g_clear_error (&self->error);
  g_free (self);
}

static Recovery *
get_recovery (DrvProject *project)
{
  return g_object_get_data (G_OBJECT (project), KEY);
}

void
drv_recovery_watch (DrvProject *project)
{
  if (get_recovery (project) != NULL)
    return;

  Recovery *self = g_new0 (Recovery, 1);

  self->project = project;
  self->handler = g_signal_connect_swapped (project, "changed", G_CALLBACK (changed_cb), self);
  g_object_set_data_full (G_OBJECT (project), KEY, self, recovery_free);
  if (drv_project_is_modified (project))
    changed_cb (self);
}

gboolean
drv_recovery_flush (DrvProject *project, GError **error)
{
  Recovery *self = get_recovery (project);

  g_return_val_if_fail (self != NULL, FALSE);

  queue_snapshot (self);
  finish_work (self);
  if (self->error == NULL)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->error));
  return FALSE;
}

void
drv_recovery_stop (DrvProject *project)
{
  Recovery *self = get_recovery (project);

  if (self == NULL)
    return;
  finish_work (self);
  g_clear_pointer (&self->slot, slot_remove);
  g_signal_handler_disconnect (project, self->handler);
  g_object_set_data (G_OBJECT (project), KEY, NULL);
}

struct _DrvOrphan {
  Slot *slot;
  char *copy;
  GStrv about; /* the name, then the project's path or "" */
  GDateTime *time;
};

static void
orphan_free (gpointer data)
{
  DrvOrphan *self = data;

  slot_release (self->slot);
  g_free (self->copy);
  g_strfreev (self->about);
  g_date_time_unref (self->time);
  g_free (self);
}

/* Takes the slot over. One whose program never finished a copy is tidied away. */
static DrvOrphan *
orphan_new (Slot *slot)
{
  g_autofree char *copy = g_strconcat (slot->stem, DRV_DOCUMENT_SUFFIX, NULL);
  g_autofree char *path = g_strconcat (slot->stem, ".about", NULL);
  g_autofree char *about = NULL;
  GStatBuf status;

  if (g_stat (copy, &status) != 0) {
    slot_remove (slot);
    return NULL;
  }
  if (!g_file_get_contents (path, &about, NULL, NULL) || strchr (about, '\n') == NULL) {
    g_free (about);
    about = g_strconcat (_ ("Untitled"), "\n", NULL);
  }

  DrvOrphan *self = g_new (DrvOrphan, 1);
  *self = (DrvOrphan){ slot, g_steal_pointer (&copy), g_strsplit (about, "\n", 2),
                       g_date_time_new_from_unix_local (status.st_mtime) };
  return self;
}

static int
compare_newest_first (gconstpointer a, gconstpointer b)
{
  return g_date_time_compare ((*(DrvOrphan *const *) b)->time, (*(DrvOrphan *const *) a)->time);
}

GPtrArray *
drv_recovery_find_orphans (void)
{
  g_autofree char *folder = dup_folder ();
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  GPtrArray *orphans = g_ptr_array_new_with_free_func (orphan_free);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;) {
    if (!g_str_has_suffix (name, LOCK_SUFFIX) || g_str_equal (name, LOCK_SUFFIX))
      continue;

    g_autofree char *stem = g_build_filename (folder, name, NULL);
    stem[strlen (stem) - strlen (LOCK_SUFFIX)] = '\0';

    Slot *slot = slot_claim (stem);
    DrvOrphan *orphan = slot ? orphan_new (slot) : NULL;
    if (orphan != NULL)
      g_ptr_array_add (orphans, orphan);
  }
  g_ptr_array_sort (orphans, compare_newest_first);
  return orphans;
}

const char *
drv_orphan_get_name (const DrvOrphan *self)
{
  return self->about[0];
}

GDateTime *
drv_orphan_get_time (const DrvOrphan *self)
{
  return self->time;
}

DrvProject *
drv_orphan_restore (DrvOrphan *self, GError **error)
{
  g_return_val_if_fail (self->slot != NULL, NULL);

  DrvDocument *document = drv_document_load (self->copy, error);
  if (document == NULL)
    return NULL;

  /* The project carries on with the same copy, so that there is no moment without one. */
  DrvProject *project = drv_project_new (document, *self->about[1] ? self->about[1] : NULL);
  drv_project_set_name (project, drv_orphan_get_name (self));
  drv_project_mark_modified (project);
  drv_recovery_watch (project);
  get_recovery (project)->slot = g_steal_pointer (&self->slot);
  return project;
}

void
drv_orphan_discard (DrvOrphan *self)
{
  g_clear_pointer (&self->slot, slot_remove);
}
