/* Writing files without ever leaving a broken one. */
#pragma once

#include <gio/gio.h>

/* Writes beside the target, syncs and renames, so that a crash or a full disk leaves the old file
 * whole. A link is followed, and the old file's permissions are kept. */
gboolean drv_files_replace (const char *path, const void *contents, gsize length, GError **error);
/* Whether both name one existing file. Either may be NULL. */
gboolean drv_files_are_same (const char *a, const char *b);
/* Any text as a safe part of a file's name, on any system. */
char *drv_files_make_name (const char *text);
