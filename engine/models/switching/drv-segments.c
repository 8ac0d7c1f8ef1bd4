#include "models/switching/drv-segments.h"

#include <string.h>

/* Stricter than DRV_GRAM_SINGULAR, so that a segment accepted here can be fitted there. */
#define SINGULAR 1e-9

typedef struct {
  const DrvSequence *sequence;
  int most, width;
  double *rows;   /* for each place, the switching regressors and then y */
  double *factor; /* of the segment so far: width × (width + 1) */
  double *row;
  double *costs; /* (n + 1) × most: the least cost of so many segments, less one, before a place */
  int *starts;   /* where the last of those starts */
} Table;

void
drv_sequence_init (DrvSequence *self, const DrvSwitching *data)
{
  double trim = drv_spec_get_number (data->job->spec, "trim", 0);

  *self = (DrvSequence){ data, 0, g_new (int, data->n) };
  for (int t = 0; t < data->n; t++)
    if (!isnan (data->y[t]))
      self->rows[self->n++] = t;
  /* The nudge keeps 0.29 × 100 from rounding down to 28. */
  self->shortest =
      MAX ((int) (trim * self->n + 1e-9), data->n_switching + (data->common_variance ? 1 : 2));
}

void
drv_sequence_clear (DrvSequence *self)
{
  g_free (self->rows);
  g_free (self->bound);
}

/* Rotates a row into the factor, without square roots (Gentleman 1973), and returns what it adds to
 * the residual sum of squares. */
static double
absorb (Table *table, int place)
{
  int m = table->width;
  double *row = table->row, weight = 1;

  for (int j = 0; j <= m; j++)
    row[j] = table->rows[(gsize) place * (m + 1) + j];
  for (int i = 0; i < m; i++) {
    double *factor = table->factor + i * (m + 1);
    double x = row[i], grown = factor[i] + weight * x * x;

    if (grown < 1e-200)
      continue;

    double keep = factor[i] / grown, take = weight * x / grown;
    for (int j = i + 1; j <= m; j++) {
      double was = row[j];

      row[j] -= x * factor[j];
      factor[j] = keep * factor[j] + take * was;
    }
    factor[i] = grown;
    weight *= keep;
  }
  return weight * row[m] * row[m];
}

static gboolean
has_full_rank (const Table *table, int length)
{
  for (int i = 0; i < table->width; i++)
    if (table->factor[i * (table->width + 2)] < SINGULAR * length)
      return FALSE;
  return TRUE;
}

/* Tries every segment from `start`, before which the costs are final. */
static void
extend (Table *table, int start)
{
  const DrvSequence *sequence = table->sequence;
  int most = table->most, n = sequence->n;
  int n_before = MIN (start / sequence->shortest, most - 1);
  const double *before = table->costs + (gsize) start * most;
  double rss = 0;

  memset (table->factor, 0, drv_gram_size (table->width) * sizeof (double));
  for (int end = start + 1; end <= n; end++) {
    int length = end - start;

    rss += absorb (table, end - 1);
    if (length < sequence->shortest || (end < n && n - end < sequence->shortest) ||
        !has_full_rank (table, length))
      continue;

    double cost = sequence->data->common_variance  ? rss
                  : rss > DRV_NO_VARIANCE * length ? length * log (rss / length)
                                                   : INFINITY;
    for (int count = start > 0; count <= n_before; count++) {
      gsize at = (gsize) end * most + count;
      double total = cost + (start > 0 ? before[count - 1] : 0);

      if (total < table->costs[at]) {
        table->costs[at] = total;
        table->starts[at] = start;
      }
    }
  }
}

static double *
gather_rows (const DrvSequence *self, int width, const double *gamma)
{
  const DrvSwitching *data = self->data;
  double *rows = drv_doubles_new ((gsize) self->n * (width + 1), 0);

  for (int place = 0; place < self->n; place++) {
    const double *q = drv_basis_get_row (&data->basis, self->rows[place]);
    double *row = rows + (gsize) place * (width + 1);

    memcpy (row, q, width * sizeof (double));
    row[width] = data->y[self->rows[place]];
    for (int j = width; j < data->k; j++)
      row[width] -= q[j] * gamma[j];
  }
  return rows;
}

void
drv_sequence_divide (const DrvSequence *self,
                     int most,
                     int width,
                     const double *gamma,
                     DrvSegmentEnds ends)
{
  int n = self->n;
  g_autofree double *rows = gather_rows (self, width, gamma);
  g_autofree double *factor = drv_doubles_new (drv_gram_size (width), 0);
  g_autofree double *row = drv_doubles_new (width + 1, 0);
  g_autofree double *costs = drv_doubles_new ((gsize) (n + 1) * most, INFINITY);
  g_autofree int *starts = g_new0 (int, (gsize) (n + 1) * most);
  Table table = { self, most, width, rows, factor, row, costs, starts };

  extend (&table, 0);
  for (int start = self->shortest; start <= n - self->shortest; start++) {
    double left = (double) (n - start) / (n - self->shortest);

    if (drv_job_is_cancelled (self->data->job))
      break;
    extend (&table, start);
    if (start % 256 == 0)
      drv_job_report (self->data->job, _ ("Searching for the break dates"), 1 - left * left);
  }
  for (int last = 0; last < most; last++) {
    int end = isfinite (costs[(gsize) n * most + last]) ? n : 0;

    for (int segment = last; segment >= 0; segment--) {
      ends[last][segment] = end;
      end = starts[(gsize) end * most + segment];
    }
  }
}
