#include "statespace/drv-ssm.h"

#include <string.h>

#include "core/drv-number.h"

DrvSsm *
drv_ssm_new (const double *const *y, int n_series, int n)
{
  DrvSsm *self = g_new0 (DrvSsm, 1);

  self->y = y;
  self->n_series = n_series;
  self->n = n;
  return self;
}

void
drv_ssm_free (DrvSsm *self)
{
  if (self == NULL)
    return;
  for (int part = 0; part < DRV_SSM_N_PARTS; part++)
    g_free (self->parts[part].entries);
  g_free (self);
}

void
drv_ssm_clear (DrvSsm *self)
{
  self->n_states = self->n_diffuse = 0;
  for (int part = 0; part < DRV_SSM_N_PARTS; part++)
    self->parts[part].count = self->parts[part].n_rows = self->parts[part].varies = 0;
}

int
drv_ssm_add_states (DrvSsm *self, int count, gboolean diffuse)
{
  int first = self->n_states;

  g_return_val_if_fail (first + count <= DRV_MAX_STATES, 0);

  self->n_states += count;
  for (int i = 0; i < count && diffuse; i++)
    self->diffuse[self->n_diffuse++] = first + i;
  return first;
}

void
drv_ssm_set_path (DrvSsm *self,
                  DrvSsmPart part,
                  int row,
                  int column,
                  double value,
                  const double *path)
{
  DrvEntries *list = &self->parts[part];
  gboolean swap = (part == DRV_SSM_Q || part == DRV_SSM_P1) && column > row;
  DrvEntry entry = { swap ? column : row, swap ? row : column, value, path };

  if (list->count == list->capacity) {
    list->capacity = 2 * list->capacity + 16;
    list->entries = g_renew (DrvEntry, list->entries, list->capacity);
  }

  /* Kept in order of rows; they nearly always arrive so. */
  int at = list->count++;
  for (; at > 0 && list->entries[at - 1].row > entry.row; at--)
    list->entries[at] = list->entries[at - 1];
  list->entries[at] = entry;
  list->n_rows = MAX (list->n_rows, entry.row + 1);
  list->varies |= path != NULL;
}

void
drv_ssm_set (DrvSsm *self, DrvSsmPart part, int row, int column, double value)
{
  drv_ssm_set_path (self, part, row, column, value, NULL);
}

static void
gather (const DrvSsm *self, DrvSsmPart part, const int *position, int m, double *dense)
{
  const DrvEntries *list = &self->parts[part];

  for (const DrvEntry *e = list->entries; e < list->entries + list->count; e++) {
    int i = position[e->row] - 1, j = part == DRV_SSM_C ? 0 : position[e->column] - 1;

    if (i < 0 || j < 0)
      continue;
    dense[part == DRV_SSM_C ? i : i * m + j] += drv_entry_at (e, 0);
    if (part == DRV_SSM_Q && i != j)
      dense[j * m + i] += drv_entry_at (e, 0);
  }
}

/* out += a·b or a·b′, for a of m × m and b with `width` columns. */
static void
add_product (const double *a, const double *b, gboolean transposed, int m, int width, double *out)
{
  for (int i = 0; i < m; i++)
    for (int k = 0; k < m; k++)
      for (int j = 0; j < width && a[i * m + k] != 0; j++)
        out[i * width + j] += a[i * m + k] * (transposed ? b[j * m + k] : b[k * width + j]);
}

/* Doubling: after k rounds the mean and variance sum 2ᵏ terms of Σ Tʲc and Σ TʲQTʲ′. */
gboolean
drv_ssm_start_stationary (DrvSsm *self, const int *states, int count)
{
  int m = count, position[DRV_MAX_STATES] = { 0 };
  gsize square = (gsize) m * m;
  g_autofree double *memory = drv_doubles_new (3 * square + m, 0);
  double *power = memory, *variance = power + square, *scratch = variance + square,
         *mean = scratch + square;
  double size = 1;

  for (int i = 0; i < m; i++)
    position[states[i]] = i + 1;
  gather (self, DRV_SSM_T, position, m, power);
  gather (self, DRV_SSM_Q, position, m, variance);
  gather (self, DRV_SSM_C, position, m, mean);

  for (int round = 0; round < 40 && size > 1e-15 && size < 1e100; round++) {
    memcpy (scratch, mean, m * sizeof (double));
    add_product (power, scratch, FALSE, m, 1, mean);
    memset (scratch, 0, square * sizeof (double));
    add_product (power, variance, FALSE, m, m, scratch);
    add_product (scratch, power, TRUE, m, m, variance);
    memset (scratch, 0, square * sizeof (double));
    add_product (power, power, FALSE, m, m, scratch);
    memcpy (power, scratch, square * sizeof (double));
    size = 0;
    for (gsize i = 0; i < square; i++)
      size += fabs (power[i]);
  }

  gboolean stationary = size <= 1e-15;
  for (int i = 0; i < m; i++) {
    drv_ssm_set (self, DRV_SSM_A1, states[i], 0, stationary ? mean[i] : NAN);
    for (int j = 0; j <= i; j++)
      drv_ssm_set (self, DRV_SSM_P1, states[i], states[j], stationary ? variance[i * m + j] : NAN);
  }
  return stationary;
}
