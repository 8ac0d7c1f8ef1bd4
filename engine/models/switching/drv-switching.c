#include "models/switching/drv-switching.h"

#include "core/drv-formula.h"
#include "models/common/drv-suggest.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"

#define MAX_REGRESSORS 50
/* Residuals this small beside y are rounding error. */
#define EXACT_FIT 1e-13

const DrvChoice drv_switching_variances[] = {
  { "switching", N_ ("Switching") },
  { "common", N_ ("Common") },
  { NULL },
};

static gboolean
check_common (const DrvSwitching *self, GError **error)
{
  const DrvSeriesSet *x = &self->sample->x;

  for (const char *const *name = drv_spec_get_list (self->job->spec, "common"); *name; name++) {
    if (x->count > 0 && g_strv_contains ((const char *const *) x->names, *name))
      continue;
    drv_set_error (error, "common",
                   _ ("“%s” is not among the regressors, so it cannot be common to the regimes."),
                   *name);
    drv_error_offer (error, drv_action_new (_ ("Let All Switch"), "common", "", NULL));
    return FALSE;
  }
  return TRUE;
}

static gboolean
arrange_regressors (DrvSwitching *self, double **columns, GError **error)
{
  const char *const *common = drv_spec_get_list (self->job->spec, "common");
  const DrvSeriesSet *x = &self->sample->x;
  int count = 0;

  for (int shared = FALSE; shared <= TRUE; shared++) {
    self->n_switching = count;
    for (int j = 0; j < x->count; j++) {
      if (g_strv_contains (common, x->names[j]) != shared)
        continue;
      self->names[count] = x->names[j];
      columns[count++] = x->values[j];
    }
  }
  return self->n_switching > 0 || !self->common_variance ||
         drv_fail (error, "variance",
                   _ ("Nothing differs between the regimes. Let a coefficient or the variance "
                      "switch."));
}

static gboolean
standardise (DrvSwitching *self, double *const *columns, GError **error)
{
  const double *y = self->sample->y.values[0];
  int n_rows = self->n + self->sample->n_ahead;
  g_autoptr (DrvOls) ols =
      drv_ols_new (y, columns, self->k, self->n, NULL, (char *const *) self->names, error);
  double largest = 0;

  if (ols == NULL)
    return FALSE;
  for (int t = 0; t < self->n; t++)
    largest = fmax (largest, fabs (y[t]));
  self->scale = sqrt (ols->rss / ols->n);
  if (!(self->scale > EXACT_FIT * largest))
    return drv_fail (error, "x",
                     _ ("The regressors explain “%s” exactly, so there is nothing left to model."),
                     self->sample->y.names[0]);

  self->centre = g_steal_pointer (&ols->coef);
  self->y = g_steal_pointer (&ols->residual);
  for (int t = 0; t < self->n; t++)
    self->y[t] /= self->scale;
  self->base = drv_doubles_new (n_rows, 0);
  for (int j = 0; j < self->k; j++)
    for (int t = 0; t < n_rows; t++)
      self->base[t] += self->centre[j] * columns[j][t];
  drv_basis_init (&self->basis, columns, self->k, self->n, n_rows);
  return TRUE;
}

static gboolean
read_z (DrvSwitching *self, GError **error)
{
  const DrvSeriesSet *z = &self->sample->z;
  int n_rows = self->n + self->sample->n_ahead;
  g_autofree double *ones = drv_doubles_new (n_rows, 1);
  double *columns[MAX_REGRESSORS + 1] = { ones };
  char *names[MAX_REGRESSORS + 1] = { NULL };

  for (int j = 0; j < z->count; j++) {
    columns[j + 1] = z->values[j];
    names[j + 1] = z->names[j];
    if (g_str_equal (z->names[j], "const"))
      return drv_fail (
          error, "z",
          _ ("“const” is the name of the model’s own constant. Write the series as [const]."));
    if (!(drv_variance (z->values[j], self->n) > 0))
      return drv_fail (error, "z",
                       _ ("“%s” is constant in the sample, so it cannot move the regime."),
                       z->names[j]);
  }

  g_autoptr (DrvOls) independent =
      drv_ols_new (self->y, columns, z->count + 1, self->n, NULL, names, error);
  if (independent == NULL) {
    drv_error_blame (error, "z");
    return FALSE;
  }
  drv_basis_init (&self->z_basis, columns, z->count + 1, self->n, n_rows);
  return TRUE;
}

gboolean
drv_switching_init (DrvSwitching *self, DrvJob *job, DrvResult *result, GError **error)
{
  double *columns[MAX_REGRESSORS];

  self->job = job;
  self->order = drv_spec_get_int (job->spec, "ar", 0);
  self->common_variance = drv_spec_is (job->spec, "variance", "common");
  self->sample = drv_sample_new (job, DRV_SAMPLE_CONSTANT | (self->order ? 0 : DRV_SAMPLE_GAPS),
                                 result, error);
  if (self->sample == NULL)
    return FALSE;

  self->n = self->sample->n;
  self->k = self->sample->x.count;
  self->n_used = self->sample->n_observed - self->order;
  self->names = g_new0 (const char *, self->k + 1);
  if (MAX (self->k, self->sample->z.count) > MAX_REGRESSORS)
    return drv_fail (error, self->k > MAX_REGRESSORS ? "x" : "z",
                     _ ("A switching regression takes at most %d regressors."), MAX_REGRESSORS);
  return drv_sample_require (self->sample, self->k + 2 * self->order + 4, error) &&
         check_common (self, error) && arrange_regressors (self, columns, error) &&
         standardise (self, columns, error) && (self->sample->z.count == 0 || read_z (self, error));
}

void
drv_switching_clear (DrvSwitching *self)
{
  drv_sample_free (self->sample);
  drv_basis_clear (&self->basis);
  drv_basis_clear (&self->z_basis);
  g_free (self->names);
  g_free (self->centre);
  g_free (self->base);
  g_free (self->y);
}

double
drv_switching_unscale (const DrvSwitching *self, double loglik)
{
  return loglik - self->n_used * log (self->scale);
}

const char *
drv_switching_get_z_name (const DrvSwitching *self, int column)
{
  return column == 0 ? "const" : self->sample->z.names[column - 1];
}

DrvAction *
drv_switching_offer_common (const char *name)
{
  return drv_action_new (_ ("Make It Common"), "common", name, NULL);
}

DrvAction *
drv_switching_offer_common_variance (const DrvSwitching *self)
{
  if (self->common_variance || self->n_switching == 0 ||
      drv_spec_is_set (self->job->spec, "variance-ratio"))
    return NULL;
  return drv_action_new (_ ("Use One Variance"), "variance", "common", NULL);
}

double
drv_switching_suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  const char *name = drv_spec_get (spec, "y");
  g_autofree double *y =
      name ? drv_formula_evaluate (name, dataset, dataset->n_rows, NULL, NULL) : NULL;
  int n_stretches = 0, n_values = 1;
  double persistence = NAN;

  if (y == NULL)
    return NAN;
  for (int t = 0; t < dataset->n_rows; t++)
    n_stretches += !isnan (y[t]) && (t == 0 || isnan (y[t - 1]));

  int n = drv_compact (y, dataset->n_rows, y);
  if (n_stretches == 1 && n > 2)
    drv_acf (y, n, 1, &persistence);
  drv_sort (y, n);
  for (int t = 1; t < n; t++)
    n_values += y[t] != y[t - 1];
  if (n < 50 || n_values < 12)
    drv_spec_set (spec, "variance", "common", NULL);
  return persistence;
}

char *
drv_switching_wrap_y (const DrvSpec *spec,
                      const DrvDataset *dataset,
                      const char *function,
                      const char *rest)
{
  const char *y = drv_spec_get (spec, "y");

  if (y == NULL)
    return NULL;

  g_autofree char *term = drv_suggest_dup_operand (dataset, y);
  return g_strdup_printf ("%s(%s%s)", function, term, rest);
}
