#include "numeric/drv-params.h"

#include <gsl/gsl_cdf.h>

#include "numeric/drv-polynomial.h"

#define MAX_ORDER 400
/* ABOVE is lower + KNEE·scale·sinh²(u): logarithmic above the knee, a parabola below it. */
#define KNEE 1e-4
/* How near an impossible bound the search may go, as a share of the range. */
#define MARGIN 1e-7

DrvParams *
drv_params_new (void)
{
  DrvParams *self = g_new0 (DrvParams, 1);

  self->strings = g_string_chunk_new (256);
  return self;
}

DrvParams *
drv_params_copy (const DrvParams *self)
{
  DrvParams *copy = drv_params_new ();

  for (int i = 0; i < self->count; i++) {
    drv_params_add (copy, &self->slots[i].info);

    DrvParamInfo own = copy->slots[i].info;
    copy->slots[i] = self->slots[i];
    copy->slots[i].info = own;
  }
  copy->n_free = self->n_free;
  return copy;
}

void
drv_params_free (DrvParams *self)
{
  if (self == NULL)
    return;
  g_string_chunk_free (self->strings);
  g_free (self->slots);
  g_free (self);
}

int
drv_params_add (DrvParams *self, const DrvParamInfo *info)
{
  self->slots = g_renew (DrvParamSlot, self->slots, self->count + 1);

  DrvParamSlot *slot = &self->slots[self->count];
  *slot = (DrvParamSlot){ .info = *info, .coordinate = self->n_free++ };
  slot->info.name = g_string_chunk_insert (self->strings, info->name);
  slot->info.label = g_string_chunk_insert (self->strings, info->label ? info->label : info->name);
  return self->count++;
}

int
drv_params_add_variance (DrvParams *self,
                         const char *name,
                         const char *label,
                         double start,
                         double scale)
{
  return drv_params_add (self, &(DrvParamInfo){ name, label, DRV_RANGE_ABOVE, start, scale });
}

int
drv_params_add_polynomial (DrvParams *self,
                           const char *prefix,
                           const char *label,
                           int order,
                           int sign)
{
  int first = self->count;

  g_return_val_if_fail (order <= MAX_ORDER, first);

  for (int k = 1; k <= order; k++) {
    g_autofree char *name = g_strdup_printf ("%s%d", prefix, k);
    g_autofree char *numbered = g_strdup_printf ("%s %d", label, k);
    int index = drv_params_add (self, &(DrvParamInfo){ name, numbered, DRV_RANGE_STATIONARY, 0, 0.5,
                                                       -1, 1, .open = TRUE, .coefficient = TRUE });

    self->slots[index].first = first;
    self->slots[index].order = order;
    self->slots[index].sign = sign;
  }
  return first;
}

void
drv_params_hold (DrvParams *self, int index, double value)
{
  DrvParamSlot *slot = &self->slots[index];

  slot->value = value;
  if (slot->coordinate < 0)
    return;
  slot->coordinate = -1;
  self->n_free--;
  for (int i = index + 1; i < self->count; i++)
    self->slots[i].coordinate -= self->slots[i].coordinate > 0;
  /* Partial autocorrelations cannot hold one coefficient still, so the others are searched as they
   * are, and drv_params_decode() rejects what is not stationary. */
  for (int k = 0; k < slot->order; k++)
    self->slots[slot->first + k].info.range = DRV_RANGE_FREE;
}

static gboolean
is_stationary (const DrvParamSlot *slot, const double *values)
{
  double partials[MAX_ORDER];

  /* A moving average may have a root on the unit circle. */
  for (int k = 0; k < slot->order; k++)
    partials[k] =
        slot->sign * values[slot->first + k] * (slot->sign < 0 ? pow (1 - MARGIN, k + 1) : 1);
  return drv_polynomial_to_partials (partials, slot->order);
}

static gboolean
check_range (const DrvParamInfo *info, double value, GError **error)
{
  if (info->range == DRV_RANGE_ABOVE && (info->scale < 0 ? -1 : 1) * (value - info->lower) < 0)
    return drv_fail (error, "fix",
                     info->scale < 0 ? _ ("%s must be at most %g, not %s.")
                                     : _ ("%s must be at least %g, not %s."),
                     info->name, info->lower, drv_number_to_text (value).text);
  if (info->range != DRV_RANGE_BETWEEN && info->range != DRV_RANGE_LOG)
    return TRUE;
  if (info->open ? value > info->lower && value < info->upper
                 : value >= info->lower && value <= info->upper)
    return TRUE;
  return drv_fail (error, "fix",
                   info->open ? _ ("%s must be above %.10g and below %.10g, not %s.")
                              : _ ("%s must be from %.10g to %.10g, not %s."),
                   info->name, info->lower, info->upper, drv_number_to_text (value).text);
}

gboolean
drv_params_apply_fixes (DrvParams *self, const DrvJob *job, GError **error)
{
  g_autofree double *values = drv_doubles_new (self->count, 0);

  for (int i = 0; i < self->count; i++) {
    if (!drv_job_get_fixed (job, self->slots[i].info.name, &values[i]))
      continue;
    if (!check_range (&self->slots[i].info, values[i], error))
      return FALSE;
    drv_params_hold (self, i, values[i]);
  }
  drv_params_get_start (self, values);
  for (int i = 0; i < self->count; i++) {
    const DrvParamSlot *slot = &self->slots[i];
    int held = 0;

    for (int k = 0; k < slot->order; k++)
      held += self->slots[slot->first + k].coordinate < 0;
    if (held > 0 && held == slot->order && !is_stationary (slot, values))
      return drv_fail (
          error, "fix",
          slot->sign > 0 ? _ ("With %s held at this value, the autoregression is not stationary.")
                         : _ ("With %s held at this value, the moving average is not invertible."),
          slot->info.name);
  }
  return TRUE;
}

void
drv_params_get_start (const DrvParams *self, double *values)
{
  for (int i = 0; i < self->count; i++)
    values[i] = self->slots[i].coordinate < 0 ? self->slots[i].value : self->slots[i].info.start;
}

static double
decode_one (const DrvParamInfo *info, double u)
{
  if (info->range == DRV_RANGE_FREE)
    return info->start + info->scale * u;
  if (info->range == DRV_RANGE_ABOVE) {
    double root = sinh (CLAMP (u, -60, 60));
    return info->lower + KNEE * info->scale * root * root;
  }

  double share = (1 + sin (u) * (info->open ? 1 - 2 * MARGIN : 1)) / 2;
  if (info->range == DRV_RANGE_LOG)
    return info->lower * pow (info->upper / info->lower, share);
  return info->lower * (1 - share) + info->upper * share;
}

/* A start exactly on a bound would have no slope to leave by, so it is moved just inside. */
static double
encode_one (const DrvParamInfo *info, double value)
{
  if (info->range == DRV_RANGE_FREE)
    return (value - info->start) / info->scale;
  if (info->range == DRV_RANGE_ABOVE)
    return asinh (sqrt (fmax ((value - info->lower) / (KNEE * info->scale), 1e-8)));

  double share = info->range == DRV_RANGE_LOG
                     ? log (value / info->lower) / log (info->upper / info->lower)
                     : (value - info->lower) / (info->upper - info->lower);
  return asin (fmax (fmin (2 * share - 1, 1 - 1e-6), -1 + 1e-6));
}

gboolean
drv_params_decode (const DrvParams *self, const double *coordinates, double *values)
{
  gboolean possible = TRUE;

  for (int i = 0; i < self->count; i++) {
    const DrvParamSlot *slot = &self->slots[i];

    values[i] = slot->coordinate < 0 ? slot->value
                                     : decode_one (&slot->info, coordinates[slot->coordinate]);
    if (i != slot->first + slot->order - 1)
      continue;
    if (slot->info.range == DRV_RANGE_STATIONARY) {
      drv_polynomial_from_partials (values + slot->first, slot->order);
      for (int k = slot->first; k <= i; k++)
        values[k] *= slot->sign;
    } else {
      possible &= is_stationary (slot, values);
    }
  }
  return possible;
}

void
drv_params_encode (const DrvParams *self, const double *values, double *coordinates)
{
  g_autofree double *plain = drv_doubles_dup (values, self->count);

  for (int i = 0; i < self->count; i++) {
    const DrvParamSlot *slot = &self->slots[i];

    /* Roots inside the unit circle are pulled out, until the start is a possible one. */
    for (int pulls = 0; slot->info.range == DRV_RANGE_STATIONARY && i == slot->first; pulls++) {
      for (int k = 0; k < slot->order; k++)
        plain[i + k] = pulls < 30 ? slot->sign * values[i + k] * pow (0.95, pulls * (k + 1)) : 0;
      if (drv_polynomial_to_partials (plain + i, slot->order))
        break;
    }
    if (slot->coordinate >= 0)
      coordinates[slot->coordinate] = encode_one (&slot->info, plain[i]);
  }
}

double
drv_params_spread (const DrvParams *self, int index, double u)
{
  const DrvParamInfo *info = &self->slots[index].info;

  if (info->range == DRV_RANGE_FREE)
    return gsl_cdf_ugaussian_Pinv (u) * (self->slots[index].order > 0 ? 1.5 : 1);
  if (info->range == DRV_RANGE_ABOVE)
    return encode_one (info, info->lower + info->scale * pow (1e-5, (1 - u) * (1 - u / 2)));
  return 1.45 * (2 * u - 1);
}

double
drv_params_find_bound (const DrvParams *self, int index, double coordinate)
{
  DrvRange range = self->slots[index].info.range;

  if (range == DRV_RANGE_ABOVE)
    return 0;
  if (range == DRV_RANGE_FREE || fabs (sin (coordinate)) < 0.998)
    return NAN;
  return copysign (G_PI_2, sin (coordinate));
}
