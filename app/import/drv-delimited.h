/* Text with a separator between its cells, quoted as in RFC 4180. All of it must be UTF-8. */
#pragma once

#include <gio/gio.h>

#include "import/drv-grid.h"

/* The separator of a text that has one cell on each line. */
#define DRV_NO_SEPARATOR '\n'

/* The separator that leaves most of the text as numbers and dates. ' ' is any run of spaces. */
char drv_delimited_guess_separator (const char *text, gsize length, gboolean *doubtful);
DrvGrid *drv_delimited_read (const char *text,
                             gsize length,
                             char separator,
                             GCancellable *cancellable,
                             GError **error);
