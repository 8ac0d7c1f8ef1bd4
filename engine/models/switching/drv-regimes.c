#include "models/switching/drv-regimes.h"

#include <string.h>

#include "models/common/drv-terms.h"

/* A handful of points that happen to lie near a line make a high, narrow, meaningless peak (Day
 * 1969). With c values for each of its parameters, and a standard deviation of s times the average,
 * a regime is collapsed if c and s are below the first two of these. It is thin if c, s and c·s are
 * below the other three. */
#define COLLAPSED_VALUES 5
#define COLLAPSED_SD 0.15
#define THIN_VALUES 20
#define THIN_SD 0.5
#define THIN_PRODUCT 2
/* Rounded data puts any number of points exactly on a line, and a climb towards that pole stalls
 * short of it. So a regime is also collapsed if c and s are below the first two of these, or if it
 * is a minority and s is below the third. */
#define ROUNDED_VALUES 10
#define ROUNDED_SD 0.02
#define STALLED_SD 1e-4

/* Regime −1 stands for all of them. */
static int
add_shown (DrvRegimes *self, int regime, DrvParamInfo info)
{
  g_autofree char *name = g_strdup_printf ("%s[%d]", info.name, regime + 1);
  g_autofree char *label = g_strdup_printf (_ ("%s, regime %d"), info.label, regime + 1);

  if (regime >= 0) {
    info.name = name;
    info.label = label;
  }
  return drv_params_add (self->shown, &info);
}

static int
add_coefficient (DrvRegimes *self, int regime, int column)
{
  const char *name = self->data->names[column];
  gboolean constant = self->data->sample->has_constant && g_str_equal (name, "const");

  return add_shown (self, regime,
                    (DrvParamInfo){ name, constant ? _ ("Constant") : name, .coefficient = TRUE });
}

/* Returns the index of each regime's each coefficient. */
static int *
name_params (DrvRegimes *self)
{
  const DrvSwitching *data = self->data;
  int k = data->k, *param = g_new (int, self->count *k + 1);
  DrvParamInfo variance = { "sigma2", _ ("Variance"), DRV_RANGE_ABOVE };

  for (int h = 0; h < self->count; h++)
    for (int j = 0; j < data->n_switching; j++)
      param[h * k + j] = add_coefficient (self, h, j);
  for (int j = data->n_switching; j < k; j++)
    for (int h = 0; h < self->count; h++)
      param[h * k + j] = h == 0 ? add_coefficient (self, -1, j) : param[j];
  for (int h = 0; h < self->count; h++)
    self->variances[h].param = !data->common_variance ? add_shown (self, h, variance)
                               : h == 0               ? add_shown (self, -1, variance)
                                                      : self->variances[0].param;
  return param;
}

/* σ₁ = ratio·σ₂, so holding either variance holds the other. */
static gboolean
hold_by_ratio (DrvRegimes *self, double ratio, GError **error)
{
  int first = self->variances[0].param, second = self->variances[1].param;
  const DrvParamSlot *a = &self->shown->slots[first], *b = &self->shown->slots[second];

  if (self->data->common_variance && ratio != 1) {
    drv_set_error (error, "variance", _ ("A variance ratio needs a variance for each regime."));
    drv_error_offer (error, drv_action_new (_ ("Drop the Ratio"), "variance-ratio", "", NULL));
    return FALSE;
  }
  if (a->coordinate < 0 && b->coordinate < 0)
    return fabs (a->value - ratio * ratio * b->value) <= 1e-6 * a->value ||
           drv_fail (error, "fix", _ ("The held variances contradict the variance ratio."));
  if (a->coordinate < 0)
    drv_params_hold (self->shown, second, a->value / (ratio * ratio));
  else if (b->coordinate < 0)
    drv_params_hold (self->shown, first, b->value * ratio * ratio);
  return TRUE;
}

static gboolean
link_variances (DrvRegimes *self, GError **error)
{
  const DrvSwitching *data = self->data;
  double ratio = drv_spec_get_number (data->job->spec, "variance-ratio", NAN);

  if (!isnan (ratio) && !hold_by_ratio (self, ratio, error))
    return FALSE;
  self->tied |= !isnan (ratio) && (ratio != 1 || self->count > 2);
  for (int h = 0; h < self->count; h++) {
    DrvVariance *variance = &self->variances[h];
    const DrvParamSlot *slot = &self->shown->slots[variance->param];

    variance->factor = 1;
    if (slot->coordinate < 0) {
      variance->slot = -1;
      variance->factor = slot->value / (data->scale * data->scale);
      self->tied |= !data->common_variance;
      if (!(variance->factor > DRV_NO_VARIANCE))
        return drv_fail (error, "fix", _ ("%s cannot be held at zero, or so near it."),
                         slot->info.name);
    } else if (h > 0 && (data->common_variance || (h == 1 && !isnan (ratio)))) {
      variance->slot = self->variances[0].slot;
      variance->factor = data->common_variance ? 1 : 1 / (ratio * ratio);
    } else {
      /* So small a scale makes the search logarithmic all the way down. */
      variance->slot =
          drv_params_add (self->inner, &(DrvParamInfo){ "variance", NULL, DRV_RANGE_ABOVE, 1, 1e-8,
                                                        DRV_NO_VARIANCE / 100 });
    }
  }
  return TRUE;
}

gboolean
drv_regimes_apply_fixes (DrvRegimes *self, GError **error)
{
  return drv_terms_check_names (NULL, self->shown, error) &&
         drv_params_apply_fixes (self->shown, self->data->job, error);
}

gboolean
drv_regimes_init (DrvRegimes *self, const DrvSwitching *data, int count, GError **error)
{
  *self = (DrvRegimes){ data, count, drv_params_new (), drv_params_new () };

  g_autofree int *param = name_params (self);
  if (!drv_regimes_apply_fixes (self, error))
    return FALSE;
  for (int p = 0; p < count * data->n_switching; p++)
    self->tied |= self->shown->slots[p].coordinate < 0;
  drv_coefficients_init (&self->terms, &data->basis, count, g_steal_pointer (&param), self->shown,
                         data->centre, data->scale);
  drv_coefficients_add_coordinates (&self->terms, self->inner);
  return link_variances (self, error);
}

void
drv_regimes_clear (DrvRegimes *self)
{
  drv_params_free (self->shown);
  drv_params_free (self->inner);
  drv_coefficients_clear (&self->terms);
}

static double
get_variance (const DrvVariance *variance, const double *inner)
{
  return variance->factor * (variance->slot < 0 ? 1 : inner[variance->slot]);
}

void
drv_regimes_decode (const DrvRegimes *self, const double *inner, double *laws)
{
  drv_coefficients_decode (&self->terms, inner, laws);
  for (int h = 0; h < self->count; h++)
    laws[self->terms.size + h] = get_variance (&self->variances[h], inner);
}

void
drv_regimes_encode (const DrvRegimes *self, const double *laws, double *inner)
{
  drv_coefficients_encode (&self->terms, laws, inner);
  for (int h = 0; h < self->count; h++)
    if (self->variances[h].slot >= 0)
      inner[self->variances[h].slot] = laws[self->terms.size + h] / self->variances[h].factor;
}

void
drv_regimes_publish (const DrvRegimes *self, const double *inner, double *shown)
{
  drv_coefficients_publish (&self->terms, inner, shown);
  for (int h = 0; h < self->count; h++)
    shown[self->variances[h].param] =
        get_variance (&self->variances[h], inner) * self->data->scale * self->data->scale;
}

void
drv_regimes_renumber (const DrvRegimes *self, const int *from, const double *laws, double *out)
{
  int k = self->data->k, size = self->terms.size;

  for (int h = 0; h < self->count; h++) {
    memcpy (out + h * k, laws + from[h] * k, k * sizeof (double));
    out[size + h] = laws[size + from[h]];
  }
}

double
drv_regimes_get_mean (const DrvRegimes *self, const double *laws, int regime, int t)
{
  const DrvSwitching *data = self->data;

  return data->base[t] + data->scale * drv_basis_apply (&data->basis, t, laws + regime * data->k);
}

double
drv_regimes_get_sd (const DrvRegimes *self, const double *laws, int regime)
{
  return self->data->scale * sqrt (laws[self->terms.size + regime]);
}

void
drv_regimes_fit_variances (const DrvRegimes *self,
                           const double *squares,
                           const double *counts,
                           double *inner)
{
  for (int h = 0; h < self->count; h++) {
    int slot = self->variances[h].slot;
    double sum = 0, count = 0;

    /* Regimes that share a slot are neighbours. */
    if (slot < 0 || (h > 0 && slot == self->variances[h - 1].slot))
      continue;
    for (int other = h; other < self->count && self->variances[other].slot == slot; other++) {
      sum += squares[other] / self->variances[other].factor;
      count += counts[other];
    }
    inner[slot] = fmax (sum / count, DRV_NO_VARIANCE / 10);
  }
}

void
drv_regimes_pool (const DrvRegimes *self,
                  const double *moments,
                  const double *variances,
                  double *pooled)
{
  int k = self->data->k;

  memset (pooled, 0, drv_gram_size (self->terms.n_free) * sizeof (double));
  for (int h = 0; h < self->count; h++)
    drv_coefficients_project (&self->terms, h * k, k, moments + h * drv_gram_size (k),
                              variances ? 1 / variances[h] : 1, pooled);
}

int
drv_regimes_get_fewest (const DrvRegimes *self)
{
  return self->data->n_switching + (self->data->common_variance ? 2 : 4);
}

gboolean
drv_regimes_check_room (const DrvRegimes *self, const char *option, GError **error)
{
  const DrvSwitching *data = self->data;
  int needed = MAX (self->count * drv_regimes_get_fewest (self), self->inner->n_free) + self->count;

  return self->inner->n_free == 0 || data->n_used >= needed ||
         drv_fail (error, option,
                   _ ("There are too few values for %d regimes: the sample has %d, and they need "
                      "at least %d. Use fewer regimes or regressors."),
                   self->count, data->sample->n_observed, needed + data->order);
}

DrvPeakFaults
drv_regimes_judge (const DrvRegimes *self, double count, double variance_share)
{
  double values = count / (self->data->n_switching + 1), sd = sqrt (variance_share);

  if (!(count >= drv_regimes_get_fewest (self)))
    return DRV_PEAK_COLLAPSED;
  if (count < self->data->n_used / 2.0 && sd < STALLED_SD)
    return DRV_PEAK_COLLAPSED;
  if (count >= self->data->n_used / 4.0)
    return DRV_PEAK_SOUND;
  if ((values < COLLAPSED_VALUES && sd < COLLAPSED_SD) ||
      (values < ROUNDED_VALUES && sd < ROUNDED_SD))
    return DRV_PEAK_COLLAPSED;
  return values < THIN_VALUES && sd < THIN_SD && values * sd < THIN_PRODUCT ? DRV_PEAK_THIN
                                                                            : DRV_PEAK_SOUND;
}
