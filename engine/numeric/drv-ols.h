/* Least squares by Gram-Schmidt orthogonalisation, never the normal equations. */
#pragma once

#include <glib.h>

typedef struct {
  int n, k; /* rows used, and coefficients */
  double *coef;
  double *se;       /* from sigma2 */
  double *inverse;  /* (X′WX)⁻¹, k × k */
  double *residual; /* y − Xβ for every row given; NAN where y is */
  double rss;       /* weighted */
  double sigma2;    /* rss / (n − k) */
  double log_det;   /* of X′WX */
} DrvOls;

/* `x` holds k columns of n. Rows where y is NAN are skipped. `weights` (inverse variances) and
 * `names` are optional. Refuses too few rows, or a column that the earlier ones explain, by name.
 */
DrvOls *drv_ols_new (const double *y,
                     double *const *x,
                     int k,
                     int n,
                     const double *weights,
                     char *const *names,
                     GError **error);
void drv_ols_free (DrvOls *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvOls, drv_ols_free)
