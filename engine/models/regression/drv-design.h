/* The terms of a linear regression, any of whose coefficients --fix may hold. Least squares sees
 * only the free terms, and y less the held ones. */
#pragma once

#include "core/drv-sample.h"
#include "numeric/drv-ols.h"

typedef struct {
  char *name;
  double *values; /* through the forecast period */
  double held;    /* or NAN */
  int column;     /* among the free terms; −1 if held */
} DrvDesignTerm;

typedef struct {
  const DrvSample *sample;
  int n_terms;
  DrvDesignTerm *terms;
  int k;        /* free terms… */
  double **x;   /* …their values… */
  char **names; /* …and their names, both borrowed from `terms` */
  double *y;
} DrvDesign;

DrvDesign *drv_design_new (const DrvSample *sample);
void drv_design_free (DrvDesign *self);
/* `values` are copied. */
void drv_design_add (DrvDesign *self, const char *name, const double *values, double held);

/* `weights` (inverse variances) are optional. */
DrvOls *drv_design_fit (const DrvDesign *self, const double *weights, GError **error);
double drv_design_get_coefficient (const DrvDesign *self, const DrvOls *fit, int term);
/* c′β for a weight c on each term. `variance` receives c′(X′WX)⁻¹c. */
double
drv_design_combine (const DrvDesign *self, const DrvOls *fit, const double *c, double *variance);
/* x′β for rows first…first + count − 1, and optionally x′(X′WX)⁻¹x. */
void drv_design_predict (const DrvDesign *self,
                         const DrvOls *fit,
                         int first,
                         int count,
                         double *mean,
                         double *variance);
/* A parameter for each term, with the covariance scale·(X′WX)⁻¹. */
void drv_design_report (const DrvDesign *self, const DrvOls *fit, double scale, DrvResult *result);

/* Replaces k independent columns of n, stored one after another, by an orthonormal basis. */
void drv_orthonormalise (double *columns, int k, int n);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDesign, drv_design_free)
