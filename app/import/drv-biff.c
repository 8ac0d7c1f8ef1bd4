#include "import/drv-biff.h"

#define CONTINUE 0x003c

enum {
  WIDE = 1,
  PHONETIC = 4,
  RICH = 8
};

gboolean
drv_biff_next (DrvBiff *self)
{
  if (self->end > self->size || self->size - self->end < 4)
    return FALSE;

  const guint8 *header = self->data + self->end;
  gsize length = header[2] | header[3] << 8;

  if (self->size - self->end - 4 < length)
    return FALSE;
  self->type = header[0] | header[1] << 8;
  self->position = self->end + 4;
  self->end = self->position + length;
  return TRUE;
}

guint64
drv_biff_read (DrvBiff *self, int n_bytes)
{
  guint64 value = 0;

  if (self->end - self->position < (gsize) n_bytes) {
    self->overrun = TRUE;
    return 0;
  }
  for (int i = 0; i < n_bytes; i++)
    value |= (guint64) self->data[self->position++] << 8 * i;
  return value;
}

void
drv_biff_continue (DrvBiff *self)
{
  DrvBiff next = *self;

  if (self->position == self->end && drv_biff_next (&next) && next.type == CONTINUE)
    *self = next;
}

static void
skip (DrvBiff *self, guint64 n_bytes)
{
  while (n_bytes > 0 && !self->overrun) {
    drv_biff_continue (self);

    gsize step = MIN (n_bytes, self->end - self->position);
    self->overrun = step == 0;
    self->position += step;
    n_bytes -= step;
  }
}

static char *
read_bytes (DrvBiff *self, gsize length)
{
  if (self->end - self->position < length) {
    self->overrun = TRUE;
    return g_strdup ("");
  }

  const char *bytes = (const char *) self->data + self->position;
  char *text = g_convert (bytes, (gssize) length, "UTF-8", self->encoding, NULL, NULL, NULL);

  self->position += length;
  return text ? text : g_utf8_make_valid (bytes, (gssize) length);
}

/* [MS-XLS] 2.5.293: where the characters go on in a new record, their width is stated again. */
static char *
read_characters (DrvBiff *self, int length, gboolean wide)
{
  g_autoptr (GArray) units = g_array_new (TRUE, FALSE, sizeof (gunichar2));

  for (int i = 0; i < length && !self->overrun; i++) {
    if (self->position == self->end) {
      drv_biff_continue (self);
      wide = (drv_biff_read (self, 1) & WIDE) != 0;
    }

    gunichar2 unit = (gunichar2) drv_biff_read (self, wide ? 2 : 1);
    g_array_append_val (units, unit);
  }

  char *text = g_utf16_to_utf8 (&g_array_index (units, gunichar2, 0), -1, NULL, NULL, NULL);
  return text ? text : g_strdup ("\ufffd");
}

char *
drv_biff_read_string (DrvBiff *self, int n_length_bytes)
{
  int length = (int) drv_biff_read (self, n_length_bytes);

  if (!self->unicode || (length == 0 && self->position == self->end))
    return read_bytes (self, length);

  guint64 flags = drv_biff_read (self, 1);
  guint64 n_extra = flags & RICH ? 4 * drv_biff_read (self, 2) : 0;

  n_extra += flags & PHONETIC ? drv_biff_read (self, 4) : 0;

  char *text = read_characters (self, length, (flags & WIDE) != 0);
  skip (self, n_extra);
  return text;
}
