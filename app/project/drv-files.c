#include "project/drv-files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

#include "core/drv-error.h"

#ifndef O_BINARY
#define O_BINARY 0
#endif

#define MAX_LINKS 20
#define MAX_NAME_CHARS 60

static char *
follow_links (const char *path)
{
  char *target = g_canonicalize_filename (path, NULL);

  for (int i = 0; i < MAX_LINKS; i++) {
    g_autofree char *next = g_file_read_link (target, NULL);
    g_autofree char *folder = g_path_get_dirname (target);

    if (next == NULL)
      break;
    g_free (target);
    target = g_canonicalize_filename (next, folder);
  }
  return target;
}

/* Returns errno, or 0. GLib's own messages would speak of the temporary file. */
static int
write_and_rename (const char *target, const char *contents, gsize length, int mode)
{
  g_autofree char *temporary = g_strconcat (target, ".XXXXXX", NULL);
  int file = g_mkstemp_full (temporary, O_WRONLY | O_BINARY, mode);
  int failure = 0;

  if (file < 0)
    return errno;
  while (length > 0 && failure == 0) {
    gssize written = write (file, contents, MIN (length, G_MAXINT));

    if (written < 0 && errno != EINTR)
      failure = errno;
    contents += MAX (written, 0);
    length -= MAX (written, 0);
  }
  if (failure == 0 && g_fsync (file) != 0 && errno != EINVAL)
    failure = errno;
  if (!g_close (file, NULL) && failure == 0)
    failure = errno;
  if (failure == 0 && g_rename (temporary, target) != 0)
    failure = errno;
  if (failure != 0)
    g_unlink (temporary);
  return failure;
}

gboolean
drv_files_replace (const char *path, const void *contents, gsize length, GError **error)
{
  g_autofree char *target = follow_links (path);
  g_autofree char *shown = g_filename_display_name (path);
  GStatBuf old;
  gboolean exists = g_stat (target, &old) == 0;

  if (exists && !g_file_test (target, G_FILE_TEST_IS_REGULAR))
    return drv_fail (error, NULL, _ ("Could not write “%s”: it is not an ordinary file."), shown);

  int failure =
      exists && g_access (target, W_OK) != 0
          ? errno
          : write_and_rename (target, contents, length, exists ? (int) old.st_mode & 0777 : 0666);
  return failure == 0 ||
         drv_fail (error, NULL, _ ("Could not write “%s”: %s."), shown, g_strerror (failure));
}

static char *
identify (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFileInfo) info =
      g_file_query_info (file, G_FILE_ATTRIBUTE_ID_FILE, G_FILE_QUERY_INFO_NONE, NULL, NULL);

  return info ? g_strdup (g_file_info_get_attribute_string (info, G_FILE_ATTRIBUTE_ID_FILE)) : NULL;
}

gboolean
drv_files_are_same (const char *a, const char *b)
{
  g_autofree char *first = a ? identify (a) : NULL;
  g_autofree char *second = b ? identify (b) : NULL;

  return first != NULL && g_strcmp0 (first, second) == 0;
}

char *
drv_files_make_name (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *name = g_string_new (NULL);
  gboolean gap = FALSE;
  int count = 0;

  for (const char *s = valid; *s != '\0' && count < MAX_NAME_CHARS; s = g_utf8_next_char (s)) {
    gunichar c = g_utf8_get_char (s);
    gboolean safe = g_unichar_isalnum (c) || c == '_';

    if (safe && gap && name->len > 0)
      g_string_append_c (name, '-');
    if (safe)
      g_string_append_unichar (name, c);
    count += safe;
    gap = !safe;
  }
  if (name->len == 0)
    g_string_append (name, "deriva");
  return g_string_free (name, FALSE);
}
