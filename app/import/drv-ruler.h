/* Where the columns of a printed table end, so that a blank does not shift the numbers after it. */
#pragma once

#include <glib.h>

#define DRV_RULER_SIZE 64

typedef struct {
  int n; /* 0 unless the fullest lines all align on the right */
  gsize ends[DRV_RULER_SIZE];
} DrvRuler;

DrvRuler drv_ruler_measure (const char *text, gsize length);
/* The column of a field that lies from `start` up to `end` in its line, and that would be in
 * `column` if none before it were blank. */
int drv_ruler_place (const DrvRuler *self, int column, gsize start, gsize end);
