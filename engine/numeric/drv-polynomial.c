#include "numeric/drv-polynomial.h"

#include <math.h>

/* One Durbin-Levinson step: φᵢ ← (φᵢ + r·φₖ₋ᵢ) / divisor. */
static void
reflect (double *phi, int k, double r, double divisor)
{
  for (int i = 0, j = k - 1; i <= j; i++, j--) {
    double a = phi[i], b = phi[j];

    phi[i] = (a + r * b) / divisor;
    phi[j] = (b + r * a) / divisor;
  }
}

void
drv_polynomial_from_partials (double *values, int order)
{
  for (int k = 1; k < order; k++)
    reflect (values, k, -values[k], 1);
}

gboolean
drv_polynomial_to_partials (double *values, int order)
{
  for (int k = order - 1; k >= 0; k--) {
    if (!(fabs (values[k]) < 1))
      return FALSE;
    reflect (values, k, values[k], 1 - values[k] * values[k]);
  }
  return TRUE;
}
