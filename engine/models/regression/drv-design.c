#include "models/regression/drv-design.h"

#include <gsl/gsl_cblas.h>

DrvDesign *
drv_design_new (const DrvSample *sample)
{
  DrvDesign *self = g_new0 (DrvDesign, 1);

  self->sample = sample;
  self->y = drv_doubles_dup (sample->y.values[0], sample->n);
  return self;
}

void
drv_design_free (DrvDesign *self)
{
  if (self == NULL)
    return;
  for (int j = 0; j < self->n_terms; j++) {
    g_free (self->terms[j].name);
    g_free (self->terms[j].values);
  }
  g_free (self->terms);
  g_free (self->x);
  g_free (self->names);
  g_free (self->y);
  g_free (self);
}

void
drv_design_add (DrvDesign *self, const char *name, const double *values, double held)
{
  const DrvSample *sample = self->sample;
  DrvDesignTerm term = { g_strdup (name), drv_doubles_dup (values, sample->n + sample->n_ahead),
                         held, isnan (held) ? self->k : -1 };

  self->terms = g_renew (DrvDesignTerm, self->terms, self->n_terms + 1);
  self->terms[self->n_terms++] = term;
  if (term.column < 0) {
    cblas_daxpy (sample->n, -held, values, 1, self->y, 1);
    return;
  }
  self->k++;
  self->x = g_renew (double *, self->x, self->k);
  self->names = g_renew (char *, self->names, self->k);
  self->x[term.column] = term.values;
  self->names[term.column] = term.name;
}

DrvOls *
drv_design_fit (const DrvDesign *self, const double *weights, GError **error)
{
  return drv_ols_new (self->y, self->x, self->k, self->sample->n, weights, self->names, error);
}

double
drv_design_get_coefficient (const DrvDesign *self, const DrvOls *fit, int term)
{
  int column = self->terms[term].column;

  return column < 0 ? self->terms[term].held : fit->coef[column];
}

double
drv_design_combine (const DrvDesign *self, const DrvOls *fit, const double *c, double *variance)
{
  double mean = 0, sum = 0;

  for (int i = 0; i < self->n_terms; i++) {
    int row = self->terms[i].column;

    mean += c[i] * drv_design_get_coefficient (self, fit, i);
    for (int j = 0; j < self->n_terms && variance != NULL && row >= 0 && c[i] != 0; j++)
      if (self->terms[j].column >= 0)
        sum += c[i] * c[j] * fit->inverse[row * self->k + self->terms[j].column];
  }
  if (variance != NULL)
    *variance = fmax (sum, 0);
  return mean;
}

void
drv_design_predict (const DrvDesign *self,
                    const DrvOls *fit,
                    int first,
                    int count,
                    double *mean,
                    double *variance)
{
  g_autofree double *x = drv_doubles_new (self->n_terms, 0);

  for (int i = 0; i < count; i++) {
    for (int j = 0; j < self->n_terms; j++)
      x[j] = self->terms[j].values[first + i];
    mean[i] = drv_design_combine (self, fit, x, variance ? variance + i : NULL);
  }
}

void
drv_design_report (const DrvDesign *self, const DrvOls *fit, double scale, DrvResult *result)
{
  for (int j = 0; j < self->n_terms; j++) {
    int column = self->terms[j].column;
    gboolean constant = j == 0 && self->sample->has_constant;

    drv_result_add_param (result, self->terms[j].name, constant ? _ ("Constant") : NULL,
                          drv_design_get_coefficient (self, fit, j),
                          column < 0 ? NAN : sqrt (scale * fit->inverse[column * (self->k + 1)]),
                          column < 0 ? DRV_PARAM_HELD : DRV_PARAM_COEFFICIENT);
  }
}

/* Gram-Schmidt twice over, which leaves the basis orthogonal to rounding error. */
void
drv_orthonormalise (double *columns, int k, int n)
{
  for (int j = 0; j < k; j++) {
    double *column = columns + (gsize) j * n;

    for (int i = 0; i < 2 * j; i++) {
      const double *earlier = columns + (gsize) (i % j) * n;

      cblas_daxpy (n, -cblas_ddot (n, earlier, 1, column, 1), earlier, 1, column, 1);
    }
    cblas_dscal (n, 1 / cblas_dnrm2 (n, column, 1), column, 1);
  }
}
