/* One step of the Kalman filter, shared by the likelihood (on vector lanes) and the smoother (on
 * plain doubles). Observations are taken one at a time (Durbin and Koopman 2012, section 6.4).
 *
 * The diffuse start is exact, by augmentation (de Jong 1991; Durbin and Koopman, section 5.7). The
 * unknown start δ stays symbolic: the state's mean is a + Aδ, each prediction error is linear in δ,
 * and δ is found by least squares with Givens rotations (Gentleman 1973). The likelihood is that of
 * P∞ = I. Unlike the P∞ recursion, nothing divides by a tiny F∞, and the test for a new direction
 * only decides which residuals are reported, so a badly conditioned start loses no accuracy.
 *
 * Diffuse states also get a modest finite variance, their `unit`. A flat prior absorbs it without
 * changing any result, and it keeps F positive in models with no irregular. */
#pragma once

#include <string.h>

#include "numeric/drv-lanes.h"
#include "statespace/drv-ssm.h"

/* Squared relative sizes below which a direction of δ is rounding error: in one observation, and
 * summed over the sample or in a reported combination of states. */
#define DRV_FILTER_NOISE 1e-20
#define DRV_FILTER_UNSEEN 1e-15

typedef struct {
  const DrvSsm *systems[DRV_LANES]; /* one to a lane, with their entries in the same places */
  int m, d;
  int stride;                        /* of `state` and `spare` */
  DrvLanes *values[DRV_SSM_N_PARTS]; /* the entries, at the current t */
  int *row_starts;                   /* into T's entries, for m rows and the end */
  int *columns;                      /* of T's entries */
  gboolean still;                    /* T is the identity */
  gboolean shared_paths;             /* Z varies, by the same paths in every lane */
  DrvLanes *loadings;                /* Z's entries, without their paths */
  DrvLanes *state;                   /* m rows of [P | a | A] */
  DrvLanes *spare;
  DrvLanes *row;    /* a combination of those rows; for an observation, [M | −v | V] */
  DrvLanes *rest;   /* 1 + d: what is left of a row's [a | A] after elimination */
  DrvLanes *factor; /* d rows of [θ | U]: the information on δ is U′·diag (pivot)·U */
  DrvLanes *pivot, *norm, *unit; /* d each */
  DrvLanes *scale;               /* a typical F of each series */
  DrvLanes *memory;
  gsize capacity;
} DrvFilter;

static inline void
drv_filter_clear (DrvFilter *f)
{
  g_aligned_free (f->memory);
  g_free (f->row_starts);
}

/* Loads a part's entries at t: all of them, or only those that vary. */
static inline void
drv_filter_load (DrvFilter *f, DrvSsmPart part, int t, gboolean all)
{
  const DrvEntries *list = &f->systems[0]->parts[part];

  for (int e = 0; e < list->count && (all || list->varies); e++) {
    if (!all && list->entries[e].path == NULL)
      continue;

    DrvLanes value = { 0 };
    for (int l = 0; l < DRV_LANES; l++)
      DRV_LANE (value, l) = drv_entry_at (&f->systems[l]->parts[part].entries[e], t);
    f->values[part][e] = value;
  }
}

static inline void
drv_filter_load_time (DrvFilter *f, int t)
{
  const DrvEntries *z = &f->systems[0]->parts[DRV_SSM_Z];

  /* A regressor is the same in every lane, and one product is cheaper than a value for each. */
  for (int e = 0; e < z->count && f->shared_paths; e++)
    if (z->entries[e].path != NULL)
      f->values[DRV_SSM_Z][e] = f->loadings[e] * z->entries[e].path[t];
  for (int part = DRV_SSM_Z + f->shared_paths; part <= DRV_SSM_Q; part++)
    if (f->systems[0]->parts[part].varies)
      drv_filter_load (f, part, t, FALSE);
}

static inline double
drv_entry_largest (const DrvEntry *entry, int n)
{
  double largest = entry->path ? 0 : 1;

  for (int t = 0; entry->path != NULL && t < n; t++)
    if (fabs (entry->path[t]) > largest)
      largest = fabs (entry->path[t]);
  return largest * fabs (entry->value);
}

/* How strongly each state shows in series k, directly or through the states that it moves. */
static inline void
drv_filter_find_reach (const DrvSsm *ssm, int k, double *reach)
{
  const DrvEntries *z = &ssm->parts[DRV_SSM_Z], *t = &ssm->parts[DRV_SSM_T];
  int depth[DRV_MAX_STATES];
  gboolean grew = TRUE;

  memset (reach, 0, ssm->n_states * sizeof (double));
  memset (depth, 0, ssm->n_states * sizeof (int));
  for (const DrvEntry *e = z->entries; e < z->entries + z->count; e++)
    if (e->row == k && (reach[e->column] += drv_entry_largest (e, ssm->n)) > 0)
      depth[e->column] = 1;
  for (int level = 1; grew; level++) {
    grew = FALSE;
    for (const DrvEntry *e = t->entries; e < t->entries + t->count; e++) {
      if (depth[e->row] != level || (depth[e->column] != 0 && depth[e->column] <= level))
        continue;

      double through = reach[e->row] * drv_entry_largest (e, ssm->n);
      if (!(through > reach[e->column]))
        continue;
      reach[e->column] = through;
      depth[e->column] = level + 1;
      grew = TRUE;
    }
  }
}

/* Σ reach²·variance over the diagonal of Q or P1; or, with no reach, series k's H. */
static inline DrvLanes
drv_filter_sum_variances (const DrvFilter *f, DrvSsmPart part, int k, const double *reach)
{
  const DrvEntries *list = &f->systems[0]->parts[part];
  DrvLanes sum = { 0 };

  for (int e = 0; e < list->count; e++) {
    const DrvEntry *entry = &list->entries[e];
    double weight = !reach                        ? entry->row == k
                    : entry->row == entry->column ? reach[entry->row] * reach[entry->row]
                                                  : 0;

    sum += weight * (entry->path ? drv_lanes_all (drv_entry_largest (entry, f->systems[0]->n))
                                 : f->values[part][e]);
  }
  return sum;
}

static inline void
drv_filter_find_units (DrvFilter *f)
{
  const DrvSsm *ssm = f->systems[0];
  double reach[DRV_MAX_STATES];

  for (int j = 0; j < f->d; j++)
    f->unit[j] = drv_lanes_all (INFINITY);
  for (int k = 0; k < ssm->n_series; k++) {
    drv_filter_find_reach (ssm, k, reach);

    DrvLanes scale = drv_filter_sum_variances (f, DRV_SSM_H, k, NULL) +
                     drv_filter_sum_variances (f, DRV_SSM_Q, k, reach);
    scale = drv_lanes_select (scale > 0, scale, drv_filter_sum_variances (f, DRV_SSM_P1, k, reach));
    f->scale[k] = drv_lanes_select (scale > 0, scale, drv_lanes_all (NAN));
    for (int j = 0; j < f->d; j++) {
      DrvLanes unit = f->scale[k] / (reach[ssm->diffuse[j]] * reach[ssm->diffuse[j]]);

      f->unit[j] = drv_lanes_select (unit < f->unit[j], unit, f->unit[j]);
    }
  }
  for (int j = 0; j < f->d; j++)
    f->unit[j] = drv_lanes_select (f->unit[j] < INFINITY, f->unit[j], f->scale[0]);
}

static inline void
drv_filter_allocate (DrvFilter *f)
{
  const DrvSsm *ssm = f->systems[0];
  gsize m = f->m, d = f->d, stride = f->stride;
  DrvLanes **targets[] = { &f->state, &f->factor, &f->pivot, &f->spare, &f->row,
                           &f->rest,  &f->norm,   &f->unit,  &f->scale, &f->loadings };
  gsize sizes[] = { m * stride, d * (d + 1), d, m * stride,    stride,
                    d + 1,      d,           d, ssm->n_series, ssm->parts[DRV_SSM_Z].count };
  gsize total = 1;

  for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
    total += sizes[i];
  for (int part = 0; part < DRV_SSM_N_PARTS; part++)
    total += ssm->parts[part].count;
  if (total > f->capacity) {
    drv_filter_clear (f);
    f->memory = drv_lanes_new (total);
    f->row_starts = g_new (int, total);
    f->capacity = total;
  }

  DrvLanes *next = f->memory;
  for (gsize i = 0; i < G_N_ELEMENTS (sizes); next += sizes[i++])
    *targets[i] = next;
  for (int part = 0; part < DRV_SSM_N_PARTS; next += ssm->parts[part++].count)
    f->values[part] = next;
  memset (f->memory, 0, (sizes[0] + sizes[1] + sizes[2]) * sizeof (DrvLanes));
}

/* Adds a vector part to the state's mean, or a symmetric one to its variance. */
static inline void
drv_filter_add_part (DrvFilter *f, DrvSsmPart part, gboolean to_mean)
{
  const DrvEntries *list = &f->systems[0]->parts[part];

  for (int e = 0; e < list->count; e++) {
    int i = list->entries[e].row, j = to_mean ? f->m : list->entries[e].column;

    f->state[i * f->stride + j] += f->values[part][e];
    if (!to_mean && i != j)
      f->state[j * f->stride + i] += f->values[part][e];
  }
}

static inline void
drv_filter_find_shortcuts (DrvFilter *f)
{
  const DrvEntries *z = &f->systems[0]->parts[DRV_SSM_Z], *t = &f->systems[0]->parts[DRV_SSM_T];

  f->still = t->count == f->m && !t->varies;
  f->shared_paths = z->varies;
  for (int l = 0; l < DRV_LANES; l++) {
    for (int e = 0; e < t->count && f->still; e++)
      f->still = t->entries[e].row == e && t->entries[e].column == e &&
                 DRV_LANE (f->values[DRV_SSM_T][e], l) == 1;
    for (int e = 0; e < z->count && f->shared_paths; e++) {
      const DrvEntry *entry = &f->systems[l]->parts[DRV_SSM_Z].entries[e];

      DRV_LANE (f->loadings[e], l) = entry->value;
      f->shared_paths = entry->path == z->entries[e].path;
    }
  }
}

/* `f` is zeroed, or was started before. Spare lanes repeat the last system. */
static inline void
drv_filter_start (DrvFilter *f, const DrvSsm *const *systems, int count)
{
  const DrvSsm *ssm = systems[0];
  const DrvEntries *t = &ssm->parts[DRV_SSM_T];

  for (int l = 0; l < DRV_LANES; l++)
    f->systems[l] = systems[MIN (l, count - 1)];
  f->m = ssm->n_states;
  f->d = ssm->n_diffuse;
  f->stride = f->m + 1 + f->d;
  drv_filter_allocate (f);
  for (int part = DRV_SSM_Z; part <= DRV_SSM_P1; part++)
    drv_filter_load (f, part, 0, TRUE);

  f->columns = f->row_starts + f->m + 1;
  for (int i = 0, e = 0; i <= f->m; i++) {
    f->row_starts[i] = e;
    for (; e < t->count && t->entries[e].row == i; e++)
      f->columns[e] = t->entries[e].column;
  }

  drv_filter_find_shortcuts (f);
  drv_filter_find_units (f);
  drv_filter_add_part (f, DRV_SSM_A1, TRUE);
  drv_filter_add_part (f, DRV_SSM_P1, FALSE);
  for (int j = 0; j < f->d; j++) {
    DrvLanes *row = f->state + ssm->diffuse[j] * f->stride;

    row[ssm->diffuse[j]] += f->unit[j];
    row[f->m + 1 + j] = drv_lanes_all (1);
    f->norm[j] = 1 / f->unit[j];
  }
}

/* row ← w·[P | a | A], for w the k-th row of Z or OUTPUT. Returns wPw′. */
static inline DrvLanes
drv_filter_combine (DrvFilter *f, DrvSsmPart part, int k)
{
  const DrvEntries *list = &f->systems[0]->parts[part];
  const DrvLanes *values = f->values[part];
  DrvLanes *restrict row = f->row;
  DrvLanes variance = { 0 };
  int width = f->m + 1 + f->d, first = 0, end;

  while (first < list->count && list->entries[first].row < k)
    first++;
  for (int j = 0; j < width; j++)
    row[j] = (DrvLanes){ 0 };
  for (end = first; end < list->count && list->entries[end].row == k; end++) {
    const DrvLanes *restrict source = f->state + list->entries[end].column * f->stride;
    DrvLanes weight = values[end];

    for (int j = 0; j < width; j++)
      row[j] += weight * source[j];
  }
  for (int e = first; e < end; e++)
    variance += values[e] * row[list->entries[e].column];
  return variance;
}

static inline DrvLanes
drv_filter_get_element (const DrvFilter *f, DrvSsmPart part, int k)
{
  const DrvEntries *list = &f->systems[0]->parts[part];
  DrvLanes sum = { 0 };

  for (int e = 0; e < list->count; e++)
    if (list->entries[e].row == k)
      sum += f->values[part][e];
  return sum;
}

/* Predicts series k: row ← [M | forecast | V]. Returns F, given δ. */
static inline DrvLanes
drv_filter_forecast (DrvFilter *f, int k)
{
  DrvLanes variance =
      drv_filter_combine (f, DRV_SSM_Z, k) + drv_filter_get_element (f, DRV_SSM_H, k);

  f->row[f->m] += drv_filter_get_element (f, DRV_SSM_D, k);
  return variance;
}

/* Rotates the row's [−v | V], of this weight, into the information on δ. Returns its share of the
 * residual sum of squares. */
static inline DrvLanes
drv_filter_learn_start (DrvFilter *f, DrvLanes weight)
{
  DrvLanes *restrict x = f->rest;
  const DrvLanes zero = { 0 };
  int d = f->d;

  x[0] = f->row[f->m];
  for (int j = 1; j <= d; j++) {
    x[j] = f->row[f->m + j];
    f->norm[j - 1] += weight * x[j] * x[j];
  }
  for (int j = 1; j <= d; j++) {
    DrvLanes *restrict u = f->factor + (j - 1) * (d + 1);
    DrvLanes before = f->pivot[j - 1];
    DrvLanes xj = drv_lanes_select (
        (before > 0) | (weight * x[j] * x[j] > DRV_FILTER_NOISE * f->norm[j - 1]), x[j], zero);
    DrvLanes after = before + weight * xj * xj;
    DrvLanes inverse = drv_lanes_select (after > 0, 1 / after, zero);
    DrvLanes keep = drv_lanes_select (after > 0, before * inverse, zero + 1);
    DrvLanes take = weight * xj * inverse;

    for (int k = j + 1; k <= d + 1; k++) {
      int at = k <= d ? k : 0;
      DrvLanes old = x[at];

      x[at] = old - xj * u[at];
      u[at] = keep * u[at] + take * old;
    }
    f->pivot[j - 1] = after;
    weight *= keep;
  }
  return weight * x[0] * x[0];
}

/* Updates on y, after drv_filter_forecast() gave 1/weight. Returns as drv_filter_learn_start(). */
static inline DrvLanes
drv_filter_update (DrvFilter *f, double y, DrvLanes weight)
{
  const DrvLanes *restrict row = f->row;
  int width = f->m + 1 + f->d;

  f->row[f->m] -= y;
  for (int i = 0; i < f->m; i++) {
    DrvLanes *restrict target = f->state + i * f->stride;
    DrvLanes gain = row[i] * weight;

    for (int j = 0; j < width; j++)
      target[j] -= gain * row[j];
  }
  return drv_filter_learn_start (f, weight);
}

/* Substitutes what is known of δ into x = [constant | coefficients], in place: x[0] becomes the
 * mean, and the variance from δ is Σ x[j]²/pivot[j − 1]. */
static inline void
drv_filter_eliminate (const DrvFilter *f, DrvLanes *restrict x)
{
  for (int j = 1; j <= f->d; j++) {
    const DrvLanes *restrict u = f->factor + (j - 1) * (f->d + 1);
    DrvLanes xj = x[j];

    x[0] -= xj * u[0];
    for (int k = j + 1; k <= f->d; k++)
      x[k] -= xj * u[k];
  }
}

/* [P | a | A] ← [TPT′ | Ta | TA]. */
static inline void
drv_filter_transform (DrvFilter *f)
{
  const DrvLanes *values = f->values[DRV_SSM_T];
  const int *columns = f->columns, *starts = f->row_starts;
  DrvLanes *restrict state = f->state, *restrict spare = f->spare;
  int m = f->m, stride = f->stride, width = m + 1 + f->d;

  for (int i = 0; i < m; i++) {
    DrvLanes *restrict out = spare + i * stride;
    int e = starts[i], end = starts[i + 1];

    if (e == end)
      memset (out, 0, width * sizeof (DrvLanes));
    /* Most rows have one entry or two, and take a single pass. */
    for (; e < end; e += 2) {
      int other = MIN (e + 1, end - 1);
      const DrvLanes *a = state + columns[e] * stride, *b = state + columns[other] * stride;
      DrvLanes wa = values[e], wb = values[other];

      if (e > starts[i] && other == e)
        for (int j = 0; j < width; j++)
          out[j] += wa * a[j];
      else if (e > starts[i])
        for (int j = 0; j < width; j++)
          out[j] += wa * a[j] + wb * b[j];
      else if (other == e)
        for (int j = 0; j < width; j++)
          out[j] = wa * a[j];
      else
        for (int j = 0; j < width; j++)
          out[j] = wa * a[j] + wb * b[j];
    }
  }
  for (int j = 0; j < m; j++) {
    int first = starts[j], count = starts[j + 1] - first;

    if (count == 1 || count == 2) {
      const DrvLanes *a = spare + columns[first], *b = spare + columns[first + count - 1];
      DrvLanes wa = values[first], wb = count == 2 ? values[first + 1] : (DrvLanes){ 0 };

      for (int i = j; i < m; i++)
        state[j * stride + i] = state[i * stride + j] = wa * a[i * stride] + wb * b[i * stride];
    } else {
      for (int i = j; i < m; i++) {
        DrvLanes sum = { 0 };

        for (int e = first; e < first + count; e++)
          sum += values[e] * spare[i * stride + columns[e]];
        state[j * stride + i] = state[i * stride + j] = sum;
      }
    }
    for (int k = m; k < width; k++)
      state[j * stride + k] = spare[j * stride + k];
  }
}

/* [P | a | A] ← [TPT′ + Q | Ta + c | TA]. */
static inline void
drv_filter_advance (DrvFilter *f, int t)
{
  DrvLanes *state = f->state;
  int m = f->m, stride = f->stride, width = m + 1 + f->d;

  if (f->still) {
    for (int i = 1; i < m; i++)
      for (int j = 0; j < i; j++)
        state[j * stride + i] = state[i * stride + j];
  } else {
    drv_filter_transform (f);
  }
  drv_filter_add_part (f, DRV_SSM_C, TRUE);
  drv_filter_add_part (f, DRV_SSM_Q, FALSE);

  /* A dies away geometrically, and would end among the slow denormal numbers. */
  for (int i = 0; i < m && t % 16 == 15; i++)
    for (DrvLanes *a = state + i * stride + m + 1; a < state + i * stride + width; a++)
      *a = drv_lanes_select (*a * *a < 1e-240, (DrvLanes){ 0 }, *a);
}

static inline DrvLaneMask
drv_filter_has_seen (const DrvFilter *f, int j)
{
  return f->pivot[j] > DRV_FILTER_UNSEEN * f->norm[j];
}
