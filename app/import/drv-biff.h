/* The records of a binary Excel stream ([MS-XLS] 2.1.4), read within bounds. Past a record's end
 * every read gives zero and sets `overrun`, so callers check once for each record. */
#pragma once

#include <glib.h>

typedef struct {
  const guint8 *data;
  gsize size;
  gsize position, end; /* within the current record */
  int type;
  gboolean overrun;
  gboolean unicode;  /* BIFF8; before it, strings are bytes */
  char encoding[16]; /* of those bytes */
} DrvBiff;

/* Returns FALSE at the end of the stream, or if it ends within the record. */
gboolean drv_biff_next (DrvBiff *self);
/* An unsigned integer of up to 8 bytes. */
guint64 drv_biff_read (DrvBiff *self, int n_bytes);
/* A string whose length takes `n_length_bytes`, as UTF-8. It may run on into Continue records. */
char *drv_biff_read_string (DrvBiff *self, int n_length_bytes);
/* Moves into the next record if this one is used up and that one continues it. */
void drv_biff_continue (DrvBiff *self);
