#include "import/drv-ruler.h"

#include <string.h>

/* The ends of the fields in the line at *p, which moves past it. Only lines of numbers count, so
 * `n` is 0 unless the last field ends in a digit. */
static DrvRuler
measure_line (const char **p, const char *end)
{
  const char *start = *p, *q = start;
  DrvRuler line = { 0 };

  for (; q < end && *q != '\n' && *q != '\r'; q++)
    if (*q != ' ' && (q + 1 == end || g_ascii_isspace (q[1])) && line.n < DRV_RULER_SIZE)
      line.ends[line.n++] = q + 1 - start;
  if (line.n > 0 && !g_ascii_isdigit (start[line.ends[line.n - 1] - 1]))
    line.n = 0;
  *p = q < end ? q + 1 : end;
  return line;
}

DrvRuler
drv_ruler_measure (const char *text, gsize length)
{
  DrvRuler fullest = { 0 };
  gboolean aligned = FALSE;

  for (const char *p = text; p < text + length;) {
    DrvRuler line = measure_line (&p, text + length);

    /* The first column may be of labels, aligned on the left. */
    if (line.n > fullest.n) {
      fullest = line;
      aligned = TRUE;
    } else if (line.n == fullest.n && line.n > 1) {
      aligned &= memcmp (line.ends + 1, fullest.ends + 1, (line.n - 1) * sizeof (gsize)) == 0;
    }
  }
  if (!aligned)
    fullest.n = 0;
  return fullest;
}

int
drv_ruler_place (const DrvRuler *self, int column, gsize start, gsize end)
{
  for (int k = column + 1; k < self->n && self->ends[k - 1] < start; k++)
    if (self->ends[k] == end)
      return k;
  return column;
}
