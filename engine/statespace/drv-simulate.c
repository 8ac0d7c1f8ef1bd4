#include "statespace/drv-simulate.h"

#include <string.h>

#include "numeric/drv-dense.h"

/* out[row·step] += part·x, or with no x the vector itself. */
static void
add_part (const DrvSsm *ssm, DrvSsmPart part, int t, const double *x, double *out, int step)
{
  const DrvEntries *list = &ssm->parts[part];

  for (const DrvEntry *e = list->entries; e < list->entries + list->count; e++)
    out[(gsize) e->row * step] += drv_entry_at (e, t) * (x ? x[e->column] : 1);
}

/* The lower Cholesky factor of Q or P1, with a zero column for each direction that has no variance.
 */
static void
factorise (const DrvSsm *ssm, DrvSsmPart part, int t, double *root)
{
  const DrvEntries *list = &ssm->parts[part];
  int m = ssm->n_states;

  memset (root, 0, (gsize) m * m * sizeof (double));
  for (const DrvEntry *e = list->entries; e < list->entries + list->count; e++)
    root[e->row * m + e->column] += drv_entry_at (e, t);
  drv_dense_factorise (root, m, root);
}

static void
add_noise (const double *root, int m, DrvRandom *random, double *x)
{
  for (int j = 0; j < m; j++) {
    double draw = root[j * m + j] > 0 ? drv_random_normal (random) : 0;

    for (int i = j; i < m && draw != 0; i++)
      x[i] += root[i * m + j] * draw;
  }
}

double *
drv_ssm_simulate (const DrvSsm *ssm, const double *start, DrvRandom *random)
{
  int n = ssm->n, m = ssm->n_states, p = ssm->n_series;
  double *out = drv_doubles_new ((gsize) n * (p + ssm->parts[DRV_SSM_OUTPUT].n_rows), 0);
  g_autofree double *state = start ? drv_doubles_dup (start, m) : drv_doubles_new (m, 0);
  g_autofree double *next = drv_doubles_new (m, 0);
  g_autofree double *root = drv_doubles_new ((gsize) m * m, 0);

  if (start == NULL) {
    add_part (ssm, DRV_SSM_A1, 0, NULL, state, 1);
    factorise (ssm, DRV_SSM_P1, 0, root);
    add_noise (root, m, random, state);
  }
  for (int t = 0; t < n; t++) {
    add_part (ssm, DRV_SSM_H, t, NULL, out + t, n);
    for (int k = 0; k < p; k++)
      out[(gsize) k * n + t] = sqrt (out[(gsize) k * n + t]) * drv_random_normal (random);
    add_part (ssm, DRV_SSM_Z, t, state, out + t, n);
    add_part (ssm, DRV_SSM_D, t, NULL, out + t, n);
    add_part (ssm, DRV_SSM_OUTPUT, t, state, out + (gsize) p * n + t, n);

    if (t == 0 || ssm->parts[DRV_SSM_Q].varies)
      factorise (ssm, DRV_SSM_Q, t, root);
    memset (next, 0, m * sizeof (double));
    add_part (ssm, DRV_SSM_T, t, state, next, 1);
    add_part (ssm, DRV_SSM_C, t, NULL, next, 1);
    add_noise (root, m, random, next);
    memcpy (state, next, m * sizeof (double));
  }
  return out;
}

double *
drv_ssm_smooth_start (const DrvSsm *ssm, const DrvJob *job, GError **error)
{
  DrvSsm all = *ssm;

  all.parts[DRV_SSM_OUTPUT] = all.parts[DRV_SSM_SHOCK] = (DrvEntries){ 0 };
  for (int i = 0; i < ssm->n_states; i++)
    drv_ssm_set (&all, DRV_SSM_OUTPUT, i, i, 1);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (&all, job, error);
  g_free (all.parts[DRV_SSM_OUTPUT].entries);
  if (smoothed == NULL)
    return NULL;

  double *start = drv_doubles_new (ssm->n_states, 0);
  for (int i = 0; i < ssm->n_states; i++)
    if (!isnan (smoothed->outputs[i].smoothed.mean[0]))
      start[i] = smoothed->outputs[i].smoothed.mean[0];
  return start;
}
